//! The power of two in which floats count, so that long numbers do not overflow them.

use int_rows::Word;
use int_rows::float::{self, LowerBound};
use num_bigint::BigInt;
use num_traits::FromPrimitive;
use search_core::problem::system::System;

/// The bits left to the largest number. A product of three such still fits a float.
const MOST_BITS: u64 = 300;

/// The exponent. It is 0 for all but very long numbers.
#[derive(Clone, Copy)]
pub(crate) struct Unit(u64);

impl Unit {
    /// For numbers up to `largest`, which is asked for only if the word can hold long ones.
    pub(crate) fn up_to<W: Word>(largest: impl FnOnce() -> BigInt) -> Self {
        Self(if Self::is_needless::<W>() { 0 } else { largest().bits().saturating_sub(MOST_BITS) })
    }

    /// For the cost of any point of the system.
    pub(crate) fn of_costs<W: Word>(system: &System<W>) -> Self {
        let terms = system.costs.iter().zip(&system.bounds);
        Self::up_to::<W>(|| terms.map(|(cost, bound)| cost.abs().wide() * bound.wide()).sum())
    }

    const fn is_needless<W>() -> bool {
        size_of::<W>() <= size_of::<i128>()
    }

    /// The number in these units, as good as rounded once unless it underflows.
    #[inline]
    pub(crate) fn float<W: Word>(self, number: &W) -> f64 {
        if Self::is_needless::<W>() || self.0 == 0 {
            number.float()
        } else {
            float::scaled(&number.wide(), self.0 as i64)
        }
    }

    /// About the integer that a float stands for.
    pub(crate) fn integer(self, value: f64) -> Option<BigInt> {
        BigInt::from_f64(value).map(|whole| whole << self.0)
    }

    /// The bound on an integer that a bound in these units gives.
    pub(crate) fn least(self, bound: LowerBound) -> Option<BigInt> {
        if self.0 == 0 { bound.ceil() } else { self.integer(bound.get().floor()) }
    }
}
