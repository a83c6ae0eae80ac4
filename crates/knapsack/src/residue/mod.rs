//! The `residue` engine: shortest paths over the residues of one item's weight.
//!
//! One item, the *pivot*, absorbs whatever multiple of its weight the others leave. Items with a better ratio of cost
//! to weight start at their bounds and the rest at 0, so that every move away from there has a loss of at least 0.
//! A solution is then a path of moves that ends in the right residue class, with a sum that leaves the pivot within
//! its bounds. [`classes`] finds the least loss to each class, and [`paths`] uses that to search for the sum.
//!
//! The moves' own bounds are left out, so this is a relaxation: exact when its best path respects them.
//!
//! To pay 14 in the fewest coins of 1, 7 and 10, the pivot is 10, and a 1 loses 0.9 coins and a 7 loses 0.3. Class 4
//! modulo 10 is reached by four 1s at a loss of 3.6, or by two 7s at 0.6. So two 7s are best, and for 1014 too.
//!
//! Sources: Gomory, "On the relation between integer and noninteger solutions to linear programs" (1965); Böcker and
//! Lipták, "A fast and simple algorithm for the money changing problem" (2007).

mod classes;
mod group;
mod paths;

use int_rows::with_word;
use num_integer::Integer;
use num_traits::{One, Zero};
use run_limits::Limits;
use search_core::problem::system::slowness_at;
use search_core::problem::{Problem, dot};
use search_core::{Halt, Incumbent, Solver};

use self::group::{Group, Move};
use self::paths::cheapest;

run_limits::tuning! {
    /// These decide how soon an answer comes and when the engine gives up, never what an answer is.
    struct Tuning as TUNING {
        /// A start at the far end is taken if so many moves bring the pivot within its bounds. More risk long paths.
        nearby_moves: u32 = 64,
        /// The search gives up after so many labels for each class and move. More leave other engines waiting longer.
        labels_per_move: usize = 2,
        /// The labels allowed besides those, so that a search over few classes does not give up at once.
        spare_labels: usize = 1 << 16,
    }
}

/// The time of one move in one class, in 64-bit words.
const VISIT_SECONDS: f64 = 5e-9;

/// A rough forecast of the time for the tables, or `None` if they do not fit or bounds are likely to be in the way.
pub(crate) fn seconds(problem: &Problem, limits: &Limits) -> Option<f64> {
    let roomy = problem.bounds.iter().filter(|bound| !bound.is_one()).count();
    if 2 * roomy <= problem.len() {
        return None;
    }
    let group = Group::choose(problem);
    let visits = group.classes(limits).ok()? as f64 * (group.moves.len() + 2) as f64;
    Some(visits * slowness_at(group.bits()) as f64 * VISIT_SECONDS)
}

pub(crate) struct Residue;

impl Solver for Residue {
    fn reads_guides(&self) -> bool {
        false
    }

    fn optimise(&self, problem: &Problem, incumbent: &Incumbent, limits: &Limits) -> Result<(), Halt> {
        let group = Group::choose(problem);
        let classes = group.classes(limits)?;
        limits.report(format_args!("residue: {} moves over {classes} classes", group.moves.len()));
        let Some(counts) = with_word!(group.bits(), cheapest(&group, classes, limits))? else { return Ok(()) };
        let mut values = group.start;
        for (Move { item, .. }, count) in group.moves.iter().zip(counts) {
            values[*item] = if values[*item].is_zero() { count.into() } else { &values[*item] - count };
        }
        values[group.pivot] = (&problem.capacity - dot(&problem.weights, &values)).div_floor(&group.modulus);
        incumbent.raise_bound(problem.cost_of(&values));
        if incumbent.offer(&values) {
            Ok(())
        } else {
            Err(Halt::Unsuited("its best path breaks an item's bound".into()))
        }
    }
}
