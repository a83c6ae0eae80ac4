//! Every solution, as a leaf of a tree whose cutoff never falls.
//!
//! Counting under a cutoff adds the objective as a row, and few points of a large box may satisfy that. The
//! problem declares that cutoff, so that bounds, reduced costs and cuts prune as they do in a solve. What keeps only an
//! optimum stays out: symmetry and restarts.

use num_bigint::BigInt;
use run_limits::Limits;
use search_core::problem::Problem;
use search_core::problem::ranged::Ranged;
use search_core::{DebugSolution, Halt, Visitor};

use super::cuts::{Backoffs, Separator};
use super::heuristics::Heuristics;
use super::program::Program;
use super::root::Root;
use super::state::State;
use super::tree::Tree;
use super::{long, narrowed};
use crate::host::{Host, within_word};
use crate::shortened::Shortened;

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

/// Sends each solution to `visit`.
pub(super) fn run(problem: &Problem, visit: &Visitor, limits: &Limits) -> Result<(), Halt> {
    let (ranged, limits) = (Ranged::new(problem, false), &limits.clone().with_work(u64::MAX));
    let (mut program, cutoff) = match narrowed(ranged.bits(), || ranged.system()) {
        Some(program) => (program, ranged.cutoff().map(within_word)),
        // Shortened rows keep every solution, and each point is checked below. Their costs have another unit.
        None => match Shortened::of_whole(&ranged.system(), long::BITS) {
            Some(short) if short.has_coarse_column() => {
                return Err(Halt::Unsuited("a column has too many values to visit".into()));
            }
            Some(short) => (Program::from(&short.system), None),
            None => return Ok(()),
        },
    };
    if cutoff.is_none() {
        program.costs.fill(0);
    }
    let host = Fixed(cutoff);
    let mut state = State::new(&program, &host, limits)?;
    let mut root = Root::new(Separator::new(&program, Backoffs::default(), limits), Heuristics::new(None));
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
