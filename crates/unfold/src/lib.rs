//! Unfolding: the rows that an equation was folded from, recovered from its weights, bounds and capacity alone.
//!
//! Take `21 x + 32 y + 13 z = 34` with each item 0 or 1. A tenth of it is
//! `(2 x + 3 y + z) + (x + 2 y + 3 z) / 10 = 3.4`. The second part lies between 0 and 0.6, so the first, an integer,
//! lies between 2.8 and 3.4. Hence `2 x + 3 y + z = 3` and `x + 2 y + 3 z = 4`. That is the proof of a fold, read
//! backwards. A row that comes off in this way is a *digit* of the equation.
//!
//! `digits` and `hyperplanes` suggest such integer rows, `proof` decides exactly which values they can take, and
//! `sparsify` makes the result as sparse as it can. `carry` reads a group of rows that were folded in one step.
//! At every moment the equations have exactly the solutions of the knapsack, so a search that is cut short still leaves
//! good guides.
//!
//! Source: Zhu and Broughan, "On aggregating two linear Diophantine equations" (1998), Theorem 2.1.
//!
//! This crate is internal to ilp2knap, and promises nothing.

mod carry;
mod digits;
mod equation;
mod hyperplanes;
mod outcome;
mod polytope;
mod proof;
mod recover;
mod sparsify;
#[cfg(test)]
mod tests;
mod tuning;

use int_rows::Row;
use num_bigint::BigInt;
use run_limits::{Limits, Stop};
use search_core::problem::Problem;

use self::equation::{Equation, bits, has_wide_slack};
pub use self::outcome::Effort;
use self::recover::{has_fold, recover};
use self::tuning::TUNING;

/// The copies of the equation that a search may hold, and the bytes of a term beside its digits.
const COPIES: u64 = 16;
const TERM_BYTES: u64 = 200;

/// Whether more rows may be found. Any guides must have been recovered.
pub fn suits(problem: &Problem) -> bool {
    if !problem.guides.is_empty() {
        return has_fold(&equations(problem), &problem.bounds);
    }
    let is_long = problem.capacity.bits() > TUNING.least_capacity_power * u64::from(problem.len().ilog2());
    problem.len() > 2 && is_long && !has_wide_slack(problem.weights.iter().enumerate(), &problem.bounds)
}

/// Whether the engines are left with numbers too long for them.
pub fn is_pressing(problem: &Problem) -> bool {
    if problem.guides.is_empty() {
        return problem.capacity.bits() > TUNING.pressing_capacity_bits && problem.has_objective();
    }
    problem.guides.iter().any(|guide| bits(&guide.row.terms) > TUNING.pressing_guide_bits)
}

fn equations(problem: &Problem) -> Vec<Equation> {
    if problem.guides.is_empty() { vec![problem.equation()] } else { problem.guide_equations().collect() }
}

/// Equations with exactly the problem's solutions, and more of them than it has as guides. `None` if none were found.
pub fn more_rows(problem: &Problem, effort: Effort, limits: &Limits) -> Result<Option<Vec<Row<BigInt>>>, Stop> {
    limits.admit(COPIES * problem.weights.iter().map(|weight| TERM_BYTES + weight.bits() / 8).sum::<u64>())?;
    let equations = equations(problem);
    let before = equations.len();
    let Some(equations) = recover(equations, &problem.bounds, effort, TUNING.work, limits)? else {
        log::info!("unfolding shows that there is no solution");
        // No point has both `x[0] = 0` and `x[0] = 1`.
        return Ok(Some([0, 1].map(|total| Row::equation([(0, 1.into())], total.into())).into()));
    };
    Ok((equations.len() > before).then_some(equations))
}
