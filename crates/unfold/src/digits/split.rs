//! One fold undone: from an integer row that is constant to the two equations that were folded.

use int_rows::{Row, Sorting, nearest};
use num_bigint::BigInt;
use num_traits::{One, Zero};
use run_limits::{Limits, Stop};

use super::echelon::Echelon;
use super::multipliers::Fraction;
use crate::equation::{Equation, Terms, less, sum, work};
use crate::polytope::{Domain, Polytope};
use crate::proof::{Family, refutes};
use crate::tuning::TUNING;

/// Two equations in an unknown `z`, which together say that the long equation holds and the integer row equals `z`.
pub(super) struct Split {
    short: Family,
    long: Family,
    /// The multiple of the equation less the row, over the same denominator. It follows from the other two.
    errors: Family,
}

pub(super) enum Verdict {
    /// Every solution satisfies these, the shorter first.
    Proved(Box<[Equation; 2]>),
    /// No solution lies in the box.
    Infeasible,
    /// The row may have several values.
    Open,
}

impl Split {
    /// Gauss's reduction of the equation and the row, as a lattice basis.
    ///
    /// Each step swaps the two or takes a multiple of one from the other, which keeps their solutions for every `z`.
    pub(super) fn new(
        equation: &Equation,
        row: &Equation,
        Fraction { numerator, modulus }: &Fraction,
        bounds: &[BigInt],
        limits: &Limits,
    ) -> Result<Self, Stop> {
        // Each item is weighted by about its bound, so that short means varying little over the box.
        let product = |left: &Terms, right: &Equation| -> BigInt {
            left.iter()
                .filter_map(|(item, factor)| Some((right.coefficient(*item)? * factor) << (2 * bounds[*item].bits())))
                .sum()
        };
        let mut long = Family { equation: equation.clone(), step: BigInt::zero() };
        let mut short = Family { equation: row.clone(), step: BigInt::one() };
        let (mut long_square, mut short_square) = (product(&equation.terms, equation), product(&row.terms, row));
        while !short_square.is_zero() {
            limits.spend(4 * work(&long.equation.terms))?;
            let mixed = product(&short.equation.terms, &long.equation);
            let times = nearest(&mixed, &short_square);
            long = Family {
                equation: less(&long.equation, &times, &short.equation),
                step: long.step - &times * &short.step,
            };
            long_square += &times * (&times * &short_square - mixed * 2);
            if long_square >= short_square {
                break;
            }
            std::mem::swap(&mut long, &mut short);
            std::mem::swap(&mut long_square, &mut short_square);
        }
        let step = -modulus;
        Ok(Self { short, long, errors: Family { equation: sum([equation, row], [numerator, &step]), step } })
    }

    /// Whether the two are independent of each other and of the known rows.
    pub(super) fn is_new(&self, known: &Echelon, limits: &Limits) -> Result<bool, Stop> {
        let short = known.eliminate(self.short.equation.clone(), limits)?;
        let long = known.eliminate(self.long.equation.clone(), limits)?;
        let Some((item, factor)) = short.terms.first() else { return Ok(false) };
        Ok(match long.coefficient(*item) {
            Some(own) if long.terms.len() == short.terms.len() => {
                !sum([&long, &short], [factor, &-own]).terms.is_empty()
            }
            _ => !long.terms.is_empty(),
        })
    }

    /// What the box alone says of `z`, which is all that a plain radix fold needs.
    ///
    /// All three families hold at a solution, so its `z` lies in the range of each.
    pub(super) fn in_box(&self, domains: &[Domain]) -> Verdict {
        let ranges = [&self.short, &self.long, &self.errors].into_iter().filter(|family| !family.step.is_zero());
        let ranges = ranges.map(|family| family.range_in_box(domains));
        match ranges.reduce(|[least, most], [lower, upper]| [least.max(lower), most.min(upper)]) {
            Some([least, most]) if least > most => Verdict::Infeasible,
            Some([least, most]) if least == most => self.at(&least),
            _ => Verdict::Open,
        }
    }

    /// What the polytope of the `known` rows and the long equation says of `z`.
    pub(super) fn prove(&self, polytope: &mut Polytope, known: &[Equation], limits: &Limits) -> Result<Verdict, Stop> {
        let family = if self.short.step.is_zero() { &self.long } else { &self.short };
        let Some(mut values) = family.values(polytope, TUNING.most_values, limits)? else { return Ok(Verdict::Open) };
        // Every value but one must be refuted. Borderline ones go first, and the last needs no try if it alone is left.
        values.order_by_key(|value| !value.is_borderline);
        let (mut left, count) = (None, values.len());
        for (place, value) in values.into_iter().enumerate() {
            if left.is_some() || place + 1 < count {
                let (short, long) = (self.short.at(&value.z), self.long.at(&value.z));
                if refutes(&[known, &[short]].concat(), &long, polytope.domains, limits)? {
                    continue;
                }
            }
            if left.replace(value.z).is_some() {
                return Ok(Verdict::Open);
            }
        }
        Ok(left.map_or(Verdict::Infeasible, |z| self.at(&z)))
    }

    fn at(&self, z: &BigInt) -> Verdict {
        Verdict::Proved(Box::new([self.short.at(z), self.long.at(z)]))
    }
}

/// The row as an equation with the total 0, to which [`Split::new`] adds `z`.
pub(super) fn unknown(terms: Vec<(usize, BigInt)>) -> Equation {
    Row::equation(terms, BigInt::zero())
}
