//! Two equations, and the quantities that several conditions share.

use int_rows::Sorting;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::{Range, Unmet, require};
use crate::Equation;
use crate::numbers::{Two, coefficient, cross, dot, negated};
use crate::zonotope::Generators;

/// Two equations over the same non-negative integer variables, any of which may have an upper bound.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pair {
    pub(super) columns: Vec<Two>,
    pub(crate) b: Two,
    pub(super) bounds: Vec<Option<BigInt>>,
}

/// A variable on which `S` or `-S` rises, with the rate.
pub(super) struct Gain<'a> {
    pub(super) rate: BigInt,
    pub(super) column: &'a Two,
    bound: Option<&'a BigInt>,
}

impl Pair {
    /// `a1 . x = b1` and `a2 . x = b2`, without upper bounds. The shorter row is filled up with zeros.
    pub fn new<T: Into<BigInt>>(
        a1: impl IntoIterator<Item = T>,
        b1: T,
        a2: impl IntoIterator<Item = T>,
        b2: T,
    ) -> Self {
        let (mut a1, mut a2) = (a1.into_iter().map(T::into).fuse(), a2.into_iter().map(T::into).fuse());
        let next = || Some([a1.next(), a2.next()]).filter(|column| column.iter().any(Option::is_some));
        let columns: Vec<_> = std::iter::from_fn(next).map(|column| column.map(Option::unwrap_or_default)).collect();
        Self { bounds: vec![None; columns.len()], columns, b: [b1.into(), b2.into()] }
    }

    /// Gives the first variables these upper bounds, as the paper does. A negative bound is taken as 0.
    #[must_use]
    pub fn with_bounds<T: Into<BigInt>>(mut self, bounds: impl IntoIterator<Item = T>) -> Self {
        self.bounds.iter_mut().zip(bounds).for_each(|(slot, bound)| *slot = Some(bound.into().max(BigInt::zero())));
        self
    }

    /// Over the items that either equation has.
    pub(crate) fn of(first: &Equation, second: &Equation, bounds: &[BigInt]) -> Self {
        let mut items: Vec<_> = first.terms.iter().chain(&second.terms).map(|term| term.0).collect();
        items.order();
        items.dedup();
        let column =
            |item: &usize| [first, second].map(|row| coefficient(&row.terms, *item).cloned().unwrap_or_default());
        Self {
            columns: items.iter().map(column).collect(),
            b: [first.total.clone(), second.total.clone()],
            bounds: items.iter().map(|item| Some(bounds[*item].clone())).collect(),
        }
    }

    /// The coefficients and the right-hand side of `t1` times the first equation plus `t2` times the second.
    pub fn sum(&self, t: &[BigInt; 2]) -> (Vec<BigInt>, BigInt) {
        (self.columns.iter().map(|column| dot(t, column)).collect(), dot(t, &self.b))
    }

    pub(crate) fn row_sums(&self) -> Two {
        [0, 1].map(|row| self.columns.iter().map(|column| &column[row]).sum())
    }

    /// Applies `change` to every column and to the right-hand sides.
    pub(crate) fn transform(&mut self, change: impl Fn(&mut Two)) {
        self.columns.iter_mut().chain([&mut self.b]).for_each(change);
    }

    pub(crate) fn is_positive(&self, row: usize) -> bool {
        self.columns.iter().chain([&self.b]).all(|column| column[row].is_positive())
    }

    pub(super) fn require_non_homogeneous(&self) -> Result<(), Unmet> {
        require(!self.b.iter().any(Signed::is_negative), Unmet::NonNegativeSides)?;
        require(!self.b.iter().all(Zero::is_zero), Unmet::NonHomogeneous)
    }

    /// `|w_j|` for each variable.
    pub(super) fn magnitudes<'a>(&'a self, c: &'a Two) -> impl Iterator<Item = BigInt> + 'a {
        self.columns.iter().map(|column| cross(c, column).abs())
    }

    /// `L = w0 - most(variables with w_j < 0)` and `U = w0 + most(variables with w_j > 0)`.
    pub(super) fn range(&self, c: &Two, most: impl Fn(Vec<Gain<'_>>) -> Result<BigInt, Unmet>) -> Result<Range, Unmet> {
        let (mut falling, mut rising) = (vec![], vec![]);
        for (column, bound) in self.columns.iter().zip(&self.bounds) {
            let w = cross(c, column);
            if !w.is_zero() {
                let side = if w.is_positive() { &mut rising } else { &mut falling };
                side.push(Gain { rate: w.abs(), column, bound: bound.as_ref() });
            }
        }
        let w0 = cross(&self.b, c);
        Ok(Range { c: c.clone(), lower: &w0 - most(falling)?, upper: w0 + most(rising)? })
    }

    /// (3.5): for positive rows and multipliers, the sum of these variables is at most `max_i floor(b_i / min_j a_ij)`.
    pub(super) fn most_items<'a>(&self, columns: impl Iterator<Item = &'a Two> + Clone) -> BigInt {
        let fitting = |row: usize| columns.clone().map(|column| &column[row]).min().map(|least| &self.b[row] / least);
        fitting(0).max(fitting(1)).unwrap_or_default()
    }

    /// The deviations `(a1 . x - b1, a2 . x - b2)` for `x` from 0 to `bounds`.
    pub(super) fn deviations(&self, bounds: &[BigInt]) -> Generators {
        let generators = self.columns.iter().zip(bounds).map(|([a1, a2], bound)| [a1 * bound, a2 * bound]);
        Generators { base: negated(&self.b), generators: generators.collect() }
    }
}

/// The greatest total gain within the bounds, if the variables add up to at most `count`.
pub(super) fn greatest_gain(mut gains: Vec<Gain<'_>>, mut count: Option<BigInt>) -> Result<BigInt, Unmet> {
    if count.is_some() {
        gains.order_by(|a, b| b.rate.cmp(&a.rate));
    }
    let mut total = BigInt::zero();
    for gain in gains {
        let taken = gain.bound.into_iter().chain(&count).min().ok_or(Unmet::Bounded)?.clone();
        total += gain.rate * &taken;
        count = count.map(|count| count - taken);
    }
    Ok(total)
}
