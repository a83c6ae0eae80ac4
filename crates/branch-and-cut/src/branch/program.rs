//! The rows, box and costs that a search works on.

use int_rows::{Row, Word};
use search_core::problem::system::System;
use search_core::restrict;

pub(super) use crate::host::Range;

/// No coefficient, bound or side is larger, so a range or a difference of two fits 64 bits.
pub(super) const LARGEST_NUMBER: i128 = 1 << 61;
/// No [`mass`] of a row or of the costs is larger, so every activity fits 128 bits.
pub(super) const LARGEST_MASS: f64 = 1e33;

/// Minimise `costs . x` over the integer points of a box that satisfy the rows.
#[derive(Clone, Debug)]
pub(super) struct Program {
    pub(super) costs: Vec<i64>,
    pub(super) bounds: Vec<Range>,
    pub(super) rows: Vec<Row<i64>>,
    /// Rows that every point within the cutoff satisfies anyway.
    pub(super) cuts: Vec<Row<i64>>,
}

impl From<&System<i64>> for Program {
    /// For a system of at most 60 bits.
    fn from(System { costs, bounds, rows }: &System<i64>) -> Self {
        let bounds = bounds.iter().map(|&bound| (0, bound)).collect();
        Self { costs: costs.clone(), bounds, rows: rows.clone(), cuts: Vec::new() }
    }
}

impl Program {
    pub(super) fn columns(&self) -> usize {
        self.costs.len()
    }

    /// The terms, rows and columns together.
    pub(super) fn size(&self) -> u64 {
        (self.rows.iter().map(|row| row.terms.len() + 1).sum::<usize>() + self.columns()) as u64
    }

    /// About the memory that a search needs before it has a tree: copies of the rows, cuts, factors and a subsearch.
    pub(super) fn bytes(&self) -> u64 {
        600 * self.size() + 1000 * (self.columns() + self.rows.len()) as u64
    }

    pub(super) fn has_costs(&self) -> bool {
        self.costs.iter().any(|&cost| cost != 0)
    }

    pub(super) fn objective(&self) -> Vec<(usize, i64)> {
        self.costs.iter().copied().enumerate().filter(|term| term.1 != 0).collect()
    }

    pub(super) fn cost_of(&self, point: &[i64]) -> i128 {
        self.costs.iter().zip(point).map(|(cost, value)| cost.times(value)).sum()
    }

    pub(super) fn admits(&self, point: &[i64]) -> bool {
        point.iter().zip(&self.bounds).all(|(value, (lower, upper))| (lower..=upper).contains(&value))
            && self.rows.iter().all(|row| row.holds(point))
    }

    /// Whether no sum over the box can overflow.
    pub(super) fn is_small_enough(&self) -> bool {
        let rows = self.rows.iter().chain(&self.cuts).map(|row| &row.terms);
        rows.chain([&self.objective()]).all(|terms| mass(terms, &self.bounds) < LARGEST_MASS)
    }
}

/// The least and the greatest sum of the terms over a box.
pub(super) fn activity(terms: &[(usize, i64)], bounds: &[Range]) -> (i128, i128) {
    restrict::activity(terms.iter().map(|(column, factor)| (*column, factor)), bounds)
}

/// About the most that the terms' magnitudes add up to, at a point of the box or across its ranges.
pub(super) fn mass(terms: &[(usize, i64)], bounds: &[Range]) -> f64 {
    let size = |(lower, upper): Range| 1.0 + lower.float().abs() + upper.float().abs();
    terms.iter().map(|&(column, factor)| factor.float().abs() * size(bounds[column])).sum()
}

/// The number as a coefficient, bound or side, unless it is too large.
pub(super) fn narrow(number: i128) -> Option<i64> {
    (number.unsigned_abs() <= LARGEST_NUMBER.unsigned_abs()).then_some(number as i64)
}
