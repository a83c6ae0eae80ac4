//! The `sparse` engine: dynamic programming over the residuals that are reached, pruned by bounds.
//!
//! Items are decided one at a time. A *state* is what the decided items leave of each guide, and of two ways to one
//! state only the cheaper goes on. For `2 x + 3 y + 5 z + 4 w = 9` over 0-1 items, deciding `x`, `y` and `z` leaves 4
//! both by `x = y = 1` and by `z = 1`, so these merge. Every other state leaves a residual that `w` cannot fill.
//!
//! | Module | Job |
//! |---|---|
//! | [`passes`] | Raises a cutoff and a width until a pass is a proof |
//! | [`layers`], [`single_row`] | One pass over several rows, or over a classical knapsack |
//! | [`lagrangian`] | Lower bounds for states, and reduced-cost fixing |
//! | [`states`] | Packed residuals, their decisions, and beam selection |
//! | [`meeting`], [`halves`] | Meeting in the middle: without costs, or with costs on one row |
//! | [`walk`] | Counting and listing |
//!
//! Source: Morin and Marsten, "Branch-and-bound strategies for dynamic programming" (1976).

mod halves;
mod lagrangian;
mod layers;
mod meeting;
mod passes;
mod single_row;
mod states;
mod tuning;
mod walk;

use std::ops::ControlFlow;

use int_rows::with_word;
use num_bigint::BigInt;
use run_limits::Limits;
use search_core::problem::Problem;
use search_core::problem::features::Features;
use search_core::problem::ranged::Ranged;
use search_core::{Counted, Halt, Incumbent, Solver, Visitor, count_visits, guided};

pub(crate) use self::halves::Halves;
use self::passes::run as run_passes;
pub(crate) use self::single_row::{Classical, Opening};
use self::tuning::TUNING;
use self::walk::run as run_walk;

pub(crate) struct Sparse;

/// Whether to meet in the middle: the box is small, and few of its points solve the equation, so states rarely merge.
fn should_meet(problem: &Problem) -> bool {
    let pays = |features: Features| {
        features.is_needle() && features.slack_bits < TUNING.meeting_slack_share * features.box_bits
    };
    problem.has_weights() && meeting::suits(problem) && pays(Features::new(problem))
}

impl Solver for Sparse {
    fn optimise(&self, problem: &Problem, incumbent: &Incumbent, limits: &Limits) -> Result<(), Halt> {
        if !problem.has_objective() && should_meet(problem) {
            return meeting::list(problem, limits, &|values| {
                if incumbent.offer(values) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
        }
        guided::run(problem, incumbent, |view| with_word!(view.bits(), run_passes(view, limits)))
    }

    fn count(&self, problem: &Problem, visit: Option<&Visitor>, limits: &Limits) -> Counted {
        if should_meet(problem) {
            return count_visits(visit, |visit| meeting::list(problem, limits, visit));
        }
        let ranged = Ranged::new(problem, true);
        let mut count = BigInt::default();
        let outcome = with_word!(ranged.bits(), run_walk(&ranged, visit, &mut count, limits));
        (count, outcome.map_err(Halt::from))
    }
}
