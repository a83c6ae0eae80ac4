//! A rough solution of a relaxation that is too large for the simplex method to finish soon.
//!
//! The primal-dual hybrid gradient method takes turns: the point steps against the reduced costs, and the multipliers
//! step towards the rows that the point breaks. Each turn is two passes over the terms, with no factors. Nothing here is
//! trusted: any multipliers give a bound once a [`Proof`](super::Proof) has evaluated them, and the point only suggests.
//!
//! Source: Pock and Chambolle, "Diagonal preconditioning for first order primal-dual algorithms in convex
//! optimization" (2011).

use int_rows::{Row, Word};
use run_limits::{Limits, Stop};

use crate::branch::program::Program;

/// The work of one turn, for each term, row and column.
const TURN_WORK: u64 = 5;

pub(in crate::branch) struct FirstOrder {
    rows: Vec<Row<f64>>,
    /// By column.
    pub(in crate::branch) point: Vec<f64>,
    column_steps: Vec<f64>,
    /// By row.
    multipliers: Vec<f64>,
    row_steps: Vec<f64>,
}

impl FirstOrder {
    pub(in crate::branch) fn new(program: &Program) -> Self {
        let rows: Vec<_> = program.rows.iter().map(|row| row.map(Word::float)).collect();
        let ranges: Vec<f64> = program.bounds.iter().map(|(lower, upper)| (upper - lower).float()).collect();
        // With each column scaled to a range of 1 and each row to an absolute sum of 1, these steps converge whatever the
        // balance is. It should be the size of a multiplier, which is about that of a column's costs.
        let costs = program.costs.iter().zip(&ranges).map(|(cost, range)| cost.float().abs() * range);
        let balance = (costs.sum::<f64>() / ranges.len() as f64).max(1.0);
        let spans: Vec<f64> =
            rows.iter().map(|row| row.terms.iter().map(|(at, factor)| factor.abs() * ranges[*at]).sum()).collect();
        let mut loads = vec![f64::MIN_POSITIVE; ranges.len()];
        for (row, span) in rows.iter().zip(&spans) {
            row.terms.iter().for_each(|(column, factor)| loads[*column] += factor.abs() / span);
        }
        Self {
            point: program.bounds.iter().map(|range| range.0.float()).collect(),
            column_steps: ranges.iter().zip(loads).map(|(range, load)| range / (balance * load)).collect(),
            multipliers: vec![0.0; rows.len()],
            row_steps: spans.iter().map(|span| balance / (span * span).max(1.0)).collect(),
            rows,
        }
    }

    /// Goes on for about `work`, and returns the multipliers.
    pub(in crate::branch) fn run(
        &mut self,
        program: &Program,
        work: u64,
        limits: &Limits,
    ) -> Result<Vec<(usize, f64)>, Stop> {
        let (mut ahead, turn_work) = (vec![0.0; self.point.len()], TURN_WORK * program.size());
        for _ in 0..work / turn_work {
            limits.spend(turn_work)?;
            // The reduced costs, and then in their place the point as it would be one step later still.
            ahead.iter_mut().zip(&program.costs).for_each(|(reduced, cost)| *reduced = cost.float());
            for (row, multiplier) in self.rows.iter().zip(&self.multipliers).filter(|pair| *pair.1 != 0.0) {
                row.terms.iter().for_each(|(column, factor)| ahead[*column] -= multiplier * factor);
            }
            for (column, (value, (lower, upper))) in self.point.iter_mut().zip(&program.bounds).enumerate() {
                // Unlike `clamp`, this takes NaN to a bound.
                let next = (*value - self.column_steps[column] * ahead[column]).max(lower.float()).min(upper.float());
                ahead[column] = 2.0 * next - std::mem::replace(value, next);
            }
            for ((row, multiplier), step) in self.rows.iter().zip(&mut self.multipliers).zip(&self.row_steps) {
                let activity: f64 = row.terms.iter().map(|(column, factor)| factor * ahead[*column]).sum();
                // A multiplier is positive for the lower side, and negative for the upper.
                let towards = |side: Option<f64>| side.map_or(0.0, |side| *multiplier + step * (side - activity));
                *multiplier = towards(row.sides.lower).max(0.0) + towards(row.sides.upper).min(0.0);
            }
        }
        Ok(self.multipliers.iter().copied().enumerate().filter(|entry| entry.1 != 0.0).collect())
    }
}
