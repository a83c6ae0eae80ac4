//! The box, and the map that takes the box to the cube `[-1, 1]^n`.

use int_rows::float::ratio;
use int_rows::{Interval, Propagator, Row};
use num_bigint::BigInt;
use num_traits::Zero;
use run_limits::{Limits, Stop};

use crate::tuning::TUNING;

/// Rough nanoseconds for each term that propagation takes in or visits.
const TERM_WORK: u64 = 150;

/// The box `lower <= x <= upper`.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub(crate) lower: Vec<BigInt>,
    pub(crate) upper: Vec<BigInt>,
}

impl Region {
    pub(crate) fn from_zero(upper: Vec<BigInt>) -> Self {
        Self { lower: vec![BigInt::zero(); upper.len()], upper }
    }

    pub(crate) fn len(&self) -> usize {
        self.lower.len()
    }

    pub(crate) fn width(&self, variable: usize) -> BigInt {
        &self.upper[variable] - &self.lower[variable]
    }

    pub(crate) fn free_variables(&self) -> Vec<usize> {
        (0..self.len()).filter(|&variable| self.lower[variable] < self.upper[variable]).collect()
    }

    pub(crate) fn contains(&self, point: &[BigInt]) -> bool {
        point.iter().zip(&self.lower).zip(&self.upper).all(|((value, lower), upper)| lower <= value && value <= upper)
    }

    /// Twice the step from the middle of the box to `value`.
    pub(crate) fn doubled_offset(&self, variable: usize, value: &BigInt) -> BigInt {
        value + value - &self.lower[variable] - &self.upper[variable]
    }

    /// What a unit step of each variable measures in the cube; 0 for a fixed one.
    pub(crate) fn scales(&self) -> Vec<f64> {
        (0..self.len()).map(|variable| ratio(&2.into(), &self.width(variable))).collect()
    }

    /// Where `point` lies in the cube; fixed variables map to 0.
    pub(crate) fn to_cube(&self, point: &[BigInt]) -> Vec<f64> {
        let place = |(variable, value)| ratio(&self.doubled_offset(variable, value), &self.width(variable));
        point.iter().enumerate().map(place).collect()
    }

    /// Tightens the box by the rows. False if it holds no solution.
    pub(crate) fn propagate(&mut self, rows: &[Row<BigInt>], limits: &Limits) -> Result<bool, Stop> {
        if self.upper.iter().zip(&self.lower).any(|(upper, lower)| upper < lower) {
            return Ok(false);
        }
        let interval = |(lower, upper): (&BigInt, &BigInt)| Interval::between(lower.clone(), upper.clone());
        let mut propagator = Propagator::new(&Vec::from_iter(self.lower.iter().zip(&self.upper).map(interval)));
        for row in rows {
            limits.spend(2 * TERM_WORK * row.terms.len() as u64)?;
            propagator.add_row(row);
        }
        let holds = propagator.propagate(TUNING.changes_per_variable * self.len()).is_ok();
        limits.spend(TERM_WORK * propagator.work())?;
        for variable in (0..self.len()).filter(|_| holds) {
            if let Interval { lower: Some(lower), upper: Some(upper) } = propagator.interval(variable) {
                (self.lower[variable], self.upper[variable]) = (lower, upper);
            }
        }
        Ok(holds)
    }

    /// Intersects the variable's range with another. False if nothing is left.
    pub(crate) fn narrow(&mut self, variable: usize, lower: BigInt, upper: BigInt) -> bool {
        if lower > self.lower[variable] {
            self.lower[variable] = lower;
        }
        if upper < self.upper[variable] {
            self.upper[variable] = upper;
        }
        self.lower[variable] <= self.upper[variable]
    }
}
