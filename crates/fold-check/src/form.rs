//! Linear forms over integer variables, and their extremes over a box.

use std::borrow::Cow;
use std::collections::BTreeMap;

use ilp_model::record::{Multiple, Side};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::Checked;

/// `None` is infinite.
#[derive(Clone, PartialEq)]
pub(crate) struct Interval {
    pub(crate) lower: Option<BigInt>,
    pub(crate) upper: Option<BigInt>,
}

impl Interval {
    pub(crate) fn point(value: BigInt) -> Self {
        Self { lower: Some(value.clone()), upper: Some(value) }
    }

    pub(crate) fn end(&self, side: Side) -> Option<&BigInt> {
        match side {
            Side::Lower => self.lower.as_ref(),
            Side::Upper => self.upper.as_ref(),
        }
    }

    pub(crate) fn fixed(&self) -> Option<&BigInt> {
        self.lower.as_ref().filter(|_| self.lower == self.upper)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.upper.is_some() && self.lower > self.upper
    }

    /// Whether no value lies past `end` on that side. Nothing lies past an infinite end.
    pub(crate) fn keeps(&self, side: Side, end: Option<&BigInt>) -> bool {
        end.is_none_or(|end| {
            self.end(side).is_some_and(|own| if side == Side::Lower { own >= end } else { own <= end })
        })
    }

    pub(crate) fn is_within(&self, other: &Self) -> bool {
        [Side::Lower, Side::Upper].into_iter().all(|side| self.keeps(side, other.end(side)))
    }

    /// The greatest value of `factor * variable`.
    pub(crate) fn greatest(&self, factor: &BigInt) -> Option<BigInt> {
        self.end(if factor.is_positive() { Side::Upper } else { Side::Lower }).map(|end| factor * end)
    }

    pub(crate) fn tighten(&mut self, side: Side, value: BigInt) {
        match side {
            Side::Lower => self.lower = self.lower.take().into_iter().chain([value]).max(),
            Side::Upper => self.upper = self.upper.take().into_iter().chain([value]).min(),
        }
    }
}

/// `terms + constant`. As a row or an equation, it equals 0. No coefficient is 0.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Form {
    pub(crate) terms: BTreeMap<usize, BigInt>,
    pub(crate) constant: BigInt,
}

impl Form {
    /// The sum of multiples of rows that still stand.
    pub(crate) fn combine(rows: &[Option<Self>], multiples: &[Multiple]) -> Checked<Self> {
        let mut sum = Self::default();
        for Multiple { row, times } in multiples {
            sum.add(standing(rows, *row)?, times);
        }
        Ok(sum)
    }

    /// As [`Self::combine`], but a row on its own is not copied.
    pub(crate) fn of<'a>(rows: &'a [Option<Self>], multiples: &[Multiple]) -> Checked<Cow<'a, Self>> {
        match multiples {
            [Multiple { row, times }] if times.is_one() => standing(rows, *row).map(Cow::Borrowed),
            _ => Self::combine(rows, multiples).map(Cow::Owned),
        }
    }

    pub(crate) fn add(&mut self, other: &Self, times: &BigInt) {
        for (variable, factor) in &other.terms {
            self.add_term(*variable, factor * times);
        }
        self.constant += &other.constant * times;
    }

    pub(crate) fn add_term(&mut self, variable: usize, factor: BigInt) {
        let sum = self.terms.entry(variable).or_default();
        *sum += factor;
        if sum.is_zero() {
            self.terms.remove(&variable);
        }
    }

    pub(crate) fn negated(&self) -> Self {
        Self { terms: self.terms.iter().map(|(variable, a)| (*variable, -a)).collect(), constant: -&self.constant }
    }

    /// Moves the fixed variables into the constant.
    pub(crate) fn without_fixed(mut self, bounds: &[Interval]) -> Self {
        self.terms.retain(|variable, a| bounds[*variable].fixed().map(|value| self.constant += &*a * value).is_none());
        self
    }

    /// Divides by the greatest common divisor of the coefficients and the constant.
    pub(crate) fn primitive(mut self) -> Self {
        let divisor = self.terms.values().chain([&self.constant]).fold(BigInt::zero(), |d, a| gcd(&d, a));
        if divisor.bits() > 1 {
            self.terms.values_mut().chain([&mut self.constant]).for_each(|a| *a /= &divisor);
        }
        self
    }

    /// The least and the greatest value over a box.
    pub(crate) fn range(&self, bounds: &[Interval]) -> Interval {
        Interval { lower: self.negated().greatest(bounds).map(|most| -most), upper: self.greatest(bounds) }
    }

    pub(crate) fn greatest(&self, bounds: &[Interval]) -> Option<BigInt> {
        self.terms.iter().try_fold(self.constant.clone(), |sum, (v, a)| Some(sum + bounds[*v].greatest(a)?))
    }
}

/// Starts with a remainder, which is much the quicker when the two differ in length.
pub(crate) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    if a.is_zero() { b.abs() } else { a.gcd(&(b % a)) }
}

pub(crate) fn standing(rows: &[Option<Form>], row: usize) -> Checked<&Form> {
    rows.get(row).and_then(Option::as_ref).ok_or_else(|| format!("row {row} cannot be used here"))
}

/// What `form = 0` says of each variable, given the bounds of the others.
pub(crate) struct Consequences<'a> {
    form: &'a Form,
    bounds: &'a [Interval],
    /// For the form and for its negation: the sum of the finite greatest terms, and the count of the infinite.
    greatest: [(BigInt, usize); 2],
}

impl<'a> Consequences<'a> {
    pub(crate) fn new(form: &'a Form, bounds: &'a [Interval]) -> Self {
        let mut greatest = [(form.constant.clone(), 0), (-&form.constant, 0)];
        for (variable, a) in &form.terms {
            for (a, (sum, infinite)) in [a, &-a].into_iter().zip(&mut greatest) {
                match bounds[*variable].greatest(a) {
                    Some(term) => *sum += term,
                    None => *infinite += 1,
                }
            }
        }
        Self { form, bounds, greatest }
    }

    /// Whether `value` is a valid bound of `variable` on that side. The variable's own bounds play no part.
    pub(crate) fn imply(&self, variable: usize, side: Side, value: &BigInt) -> bool {
        let Some(a) = self.form.terms.get(&variable) else { return false };
        // If a x + rest = 0, then a x >= -greatest(rest); the first integer past `value` must break that.
        let past = if side == Side::Upper { value + 1 } else { value - 1 };
        let is_negated = a.is_negative() != (side == Side::Upper);
        let (a, (sum, infinite)) = (if is_negated { -a } else { a.clone() }, &self.greatest[usize::from(is_negated)]);
        let own = self.bounds[variable].greatest(&a);
        let rest_is_finite = *infinite == usize::from(own.is_none());
        let reach: BigInt = a * past + sum - own.unwrap_or_default();
        rest_is_finite && reach.is_negative()
    }
}
