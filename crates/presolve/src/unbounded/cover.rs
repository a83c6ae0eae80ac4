//! A greedy solution of a covering model, whose value then bounds the objective.

use int_rows::{Side, Sorting};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use super::free_ways;
use crate::error::Halt;
use crate::interval::{Ends, passes};
use crate::program::Program;

/// Mends each broken row by the cheapest column that no other row opposes, then takes back what is not needed.
pub(super) fn cover(program: &Program<'_>) -> Result<Option<Vec<BigInt>>, Halt> {
    let is_free = free_ways(program, program.constraints());
    let mut point: Vec<_> = program.bounds.iter().map(Ends::origin).collect();
    let mut activities: Vec<_> = program.rows.iter().map(|row| row.activity(&point)).collect();
    let mut shift = |activities: &mut [BigInt], column: usize, by: &BigInt| {
        point[column] += by;
        program.column(column).into_iter().for_each(|(row, factor)| activities[row] += factor * by);
    };
    let mut moves = vec![];
    for row in program.constraints() {
        program.limits.check()?;
        let (activity, sides) = (&activities[row], &program.rows[row].sides);
        let passed = |side| sides.end(side).filter(|end| passes(side, activity, end));
        let Some(end) = Side::BOTH.into_iter().find_map(passed) else { continue };
        let gap = end - activity;
        let mends = program.rows[row].terms.iter().filter_map(|(column, factor)| {
            let by = gap.abs().div_ceil(&factor.abs()) * gap.signum() * factor.signum();
            let bounds = &program.bounds[*column];
            let is_own_slack = program.length(*column) == 1
                && bounds.contains(&(bounds.origin() + &by))
                && sides.contains(&(activity + factor * &by));
            let may_move = is_own_slack || is_free[*column][usize::from(by.is_positive())];
            may_move.then(|| (&program.costs[*column] * &by, *column, by))
        });
        let Some(mend) = mends.min() else { return Ok(None) };
        shift(&mut activities, mend.1, &mend.2);
        moves.push(mend);
    }
    moves.order();
    for (_, column, by) in moves.into_iter().rev().filter(|(cost, ..)| cost.is_positive()) {
        let rooms = program.entries(column).filter_map(|(row, factor)| {
            let end = program.rows[row].sides.extreme(&(factor * &by), Side::Lower)?;
            Some((&activities[row] - end).abs() / factor.abs())
        });
        let back = rooms.fold(by.abs(), BigInt::min) * -by.signum();
        shift(&mut activities, column, &back);
    }
    Ok(Some(point))
}
