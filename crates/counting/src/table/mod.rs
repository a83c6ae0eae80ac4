//! A table of counts, with a cell for each combination of the rows' partial sums.
//!
//! Columns are taken one at a time. A row is *open* from its first column to its last, and only open rows give the
//! table an axis. A column with the coefficients `a` and the bound `u` makes each cell the sum of the old ones at
//! `s, s - a, ..., s - u a`. That window slides along `a`, so the work does not depend on `u`.
//!
//! For `x + 2 y + 3 z = 6` with each up to 2, the table is 1, 1, 1 after `x`, and 1, 1, 2, 1, 2, 1, 1 after `y`. Then
//! `z` adds up the cells 6, 3 and 0, which gives 3.

mod order;
mod plan;
mod sweep;

use int_rows::{Row, combine, common_divisor};
use num_bigint::BigInt;
use run_limits::{Limits, Stop};
use search_core::Halt;
use search_core::problem::Problem;
use search_core::problem::ranged::Ranged;
use search_core::problem::system::{System, activity_bounds, finite_sides};

use self::plan::Plan;
use super::moduli;

/// A rough forecast of the running time, or `None` if the tables do not fit.
pub fn seconds(problem: &Problem, limits: &Limits) -> Option<f64> {
    let system = Ranged::new(problem, false).system();
    let plan = Plan::new(&system, limits.memory())?;
    Some(moduli::seconds(&system.bounds, plan.work()))
}

pub(super) fn count(problem: &Problem, limits: &Limits) -> Result<BigInt, Halt> {
    let mut system = Ranged::new(problem, true).system();
    // The last row is then the equation, whose long numbers no table holds. If the guides imply it, as they usually do,
    // the count is the same without it.
    if problem.has_weights() && !problem.guides.is_empty() && implies_last_row(&system, limits)? {
        system.rows.pop();
    }
    Ok(count_system(&system, limits)?)
}

pub(super) fn count_system(system: &System<BigInt>, limits: &Limits) -> Result<BigInt, Stop> {
    let plan = Plan::new(system, limits.memory()).ok_or(Stop::Memory)?;
    limits.report(format_args!("series: {} tables of up to {} cells", plan.stages.len(), plan.cells()));
    let count =
        moduli::from_residues(moduli::box_bits(&system.bounds), (plan.work(), plan.bytes()), limits, |prime| {
            let (mut old, mut new) = (Vec::with_capacity(plan.cells()), Vec::with_capacity(plan.cells()));
            old.push(1);
            for stage in &plan.stages {
                sweep::run(stage, &old, &mut new, prime, limits)?;
                std::mem::swap(&mut old, &mut new);
            }
            // Every row is closed, so one cell is left.
            Ok(old[0])
        })?;
    Ok(count * plan.factor)
}

/// Whether the last row is an equation, and a linear combination of the other equations. By Gaussian elimination.
fn implies_last_row(system: &System<BigInt>, limits: &Limits) -> Result<bool, Stop> {
    // The side counts as the coefficient of one more column.
    let equation = |row: &Row<BigInt>| {
        let (lower, upper) = finite_sides(row, &activity_bounds(row, &system.bounds));
        (lower == upper)
            .then(|| Row::equation(row.terms.iter().cloned().chain([(system.bounds.len(), upper)]), lower).terms)
    };
    let Some((Some(last), others)) = system.rows.split_last().map(|(last, others)| (equation(last), others)) else {
        return Ok(false);
    };
    // By column, the equation that starts there.
    let mut echelon: Vec<Option<Vec<(usize, BigInt)>>> = vec![None; system.bounds.len() + 1];
    let mut is_dependent = false;
    for mut terms in others.iter().filter_map(equation).chain([last]) {
        while let Some((lead, pivot)) = terms.first().and_then(|lead| Some((&lead.1, echelon[lead.0].as_ref()?))) {
            limits.spend((terms.len() + pivot.len()) as u64 * (100 + lead.bits()))?;
            terms = combine([(&terms[..], &pivot[0].1), (&pivot[..], &-lead)]);
            let divisor = common_divisor(terms.iter().map(|term| &term.1));
            terms.iter_mut().for_each(|term| term.1 /= &divisor);
        }
        is_dependent = terms.is_empty();
        if let Some(&(column, _)) = terms.first() {
            echelon[column] = Some(terms);
        }
    }
    Ok(is_dependent)
}
