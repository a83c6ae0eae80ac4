//! Every solution, as a leaf of a tree whose cutoff never falls.
//!
//! Counting under a cutoff adds the objective as a row, and few points of a large box may satisfy that. The row then
//! serves as the objective again, so that bounds, reduced costs and cuts prune as they do in a solve. What keeps only an
//! optimum stays out: symmetry and restarts.

use std::cmp::Reverse;

use int_rows::{Row, Word};
use num_bigint::BigInt;
use run_limits::Limits;
use search_core::problem::Problem;
use search_core::problem::ranged::Ranged;
use search_core::{DebugSolution, Halt, Visitor};

use super::cuts::{Rests, Separator};
use super::heuristics::Heuristics;
use super::program::Program;
use super::root::Root;
use super::state::State;
use super::tree::Tree;
use super::{long, narrowed};
use crate::host::Host;
use crate::shortened::Shortened;

/// A row stands for the objective if their angle has at least this cosine. Presolve may have changed it a little.
const PARALLEL: f64 = 0.9;
const CANDIDATES: usize = 8;
/// The passes over the equations in a projection, and the length below which its result is taken for noise.
const SWEEPS: usize = 8;
const LEAST_LENGTH: f64 = 1e-3;

/// Holds the cutoff, and keeps no point.
struct Fixed(Option<i128>);

impl Host for Fixed {
    fn cutoff(&self) -> Option<i128> {
        self.0
    }

    fn best_point(&self) -> Option<Vec<i64>> {
        None
    }

    fn offer(&self, _: &[i64]) -> Result<(), Halt> {
        Ok(())
    }

    fn raise_bound(&self, _: i128) {}

    fn debug_solution(&self) -> DebugSolution<i64> {
        DebugSolution::NONE
    }
}

pub(super) fn has_cutoff(problem: &Problem) -> bool {
    let is_possible = problem.has_objective() && problem.guides.len() > 1;
    is_possible && {
        let ranged = Ranged::new(problem, false);
        narrowed(ranged.bits(), || ranged.system()).is_some_and(|mut program| take_objective(&mut program).is_some())
    }
}

/// Sends each solution to `visit`.
pub(super) fn run(problem: &Problem, visit: &Visitor, limits: &Limits) -> Result<(), Halt> {
    let (ranged, limits) = (Ranged::new(problem, false), &limits.clone().with_work(u64::MAX));
    let mut program = match narrowed(ranged.bits(), || ranged.system()) {
        Some(program) => program,
        // Shortened rows keep every solution, and each point is checked below.
        None => match Shortened::of_whole(&ranged.system(), long::BITS) {
            Some(short) if short.has_coarse_column() => {
                return Err(Halt::Unsuited("a column has too many values to visit".into()));
            }
            Some(short) => Program::from(&short.system),
            None => return Ok(()),
        },
    };
    let host = Fixed(take_objective(&mut program));
    let mut state = State::new(&program, &host, limits)?;
    let mut root = Root::new(Separator::new(&program, Rests::default(), limits), Heuristics::new(None));
    root.cut_only(&mut state)?;
    let (mut tree, mut count) = (Tree::new(&state), 0_u64);
    while !state.is_done() && tree.open() > 0 {
        tree.step(&mut state)?;
        if let Some(point) = tree.last_point.take() {
            // The guides may say less than the equation.
            let values: Vec<BigInt> = ranged.with_slacks(&point);
            limits.spend(40 * program.size())?;
            if problem.is_solution(&values) {
                count += 1;
                if visit(&values).is_break() {
                    break;
                }
            }
        }
        if tree.searched.is_multiple_of(64) {
            limits.admit(program.bytes() + state.domain.bytes() + tree.bytes() + root.separator.bytes())?;
            limits.report(format_args!("branch: {count} solutions so far"));
        }
    }
    Ok(())
}

/// Replaces the costs by the side of a row that bounds them, and returns that bound. Without one, there are no costs.
///
/// Floats only choose the row. Any choice leaves the same points within the cutoff.
fn take_objective(program: &mut Program) -> Option<i128> {
    let costs = direction(&program.objective(), program);
    program.costs.fill(0);
    // A cutoff is the last row, unless presolve has merged it with a parallel one, which is then long as a rule.
    let mut candidates: Vec<usize> = (0..program.rows.len()).collect();
    candidates.sort_by_key(|&row| Reverse((row + 1 == program.rows.len(), program.rows[row].terms.len())));
    let rated = candidates.into_iter().take(CANDIDATES).filter_map(|place| {
        let Row { terms, sides } = &program.rows[place];
        let cosine: f64 = direction(terms, program).iter().zip(&costs).map(|(a, b)| a * b).sum();
        let side = if cosine > 0.0 { sides.upper } else { sides.lower };
        (cosine.abs() >= PARALLEL && side.is_some()).then_some((cosine, place))
    });
    let (cosine, place) = rated.max_by(|a, b| a.0.abs().total_cmp(&b.0.abs()))?;
    let row = &mut program.rows[place];
    let (sign, side) = if cosine > 0.0 { (1, row.sides.upper.take()?) } else { (-1, row.sides.lower.take()?) };
    row.terms.iter().for_each(|&(column, factor)| program.costs[column] = sign * factor);
    program.rows.retain(|row| row.sides.lower.is_some() || row.sides.upper.is_some());
    Some((sign * side).into())
}

/// The unit vector of `terms`, less about its part along the equations, which presolve may have added to it.
fn direction(terms: &[(usize, i64)], program: &Program) -> Vec<f64> {
    let mut vector = vec![0.0; program.columns()];
    terms.iter().for_each(|(column, factor)| vector[*column] = factor.float());
    let equations = program.rows.iter().filter(|row| row.sides.fixed().is_some() && !row.terms.is_empty());
    for Row { terms, .. } in (0..SWEEPS).flat_map(|_| equations.clone()) {
        let square: f64 = terms.iter().map(|(_, factor)| factor.float().powi(2)).sum();
        let part = terms.iter().map(|(column, factor)| factor.float() * vector[*column]).sum::<f64>() / square;
        terms.iter().for_each(|(column, factor)| vector[*column] -= part * factor.float());
    }
    let length = vector.iter().map(|entry| entry * entry).sum::<f64>().sqrt().max(LEAST_LENGTH);
    vector.into_iter().map(|entry| entry / length).collect()
}
