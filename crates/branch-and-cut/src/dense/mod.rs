//! The `dense` engine: branch and bound for a few dense guides, on a simplex tableau small enough for the first-level
//! cache.
//!
//! Cuts and conflicts gain little on such rows, so all that counts is the time of a node. Reduced costs fix most items,
//! and their columns leave the tableau. The search splits on the number of items taken before it splits on any item.
//!
//! To maximise `5 x + 5 y + 4 z` over 0-1 items with `4 x + 4 y + 3 z <= 10` and `3 x + 4 y + 4 z <= 10`, the
//! relaxation takes 2.75 items, for 12.75. Three do not fit. With at most two, it gives `x = y = 1`, which is optimal.
//!
//! | Module | Job |
//! |---|---|
//! | [`passes`] | Heuristic passes that look for an optimum, and then the one that proves it |
//! | [`pool`], [`dive`] | Best-first search over boxes on all threads, and depth-first search within one |
//! | [`proof`] | The bounds that prune and fix |
//! | [`meeting`] | Settles a node with few enough points by meeting in the middle |
//! | [`simplex`], [`branching`] | Suggest the multipliers, and the variable to split |
//! | [`program`], [`node`], [`lanes`] | The rows, a box with its tableau, and vectors with a *lane* for each row |
//! | [`costs`], [`tuning`] | The host's cutoff and bound; the numbers that only steer |
//!
//! Source: Vimont, Boussier and Vasquez, "Reduced costs propagation in an efficient implicit enumeration for the 01
//! multidimensional knapsack problem" (2008).

mod branching;
mod costs;
mod dive;
mod lanes;
mod meeting;
mod node;
mod passes;
mod pool;
mod program;
mod proof;
mod simplex;
#[cfg(test)]
mod tests;
mod tuning;

use num_bigint::BigInt;
use run_limits::Limits;
use search_core::guided;
use search_core::problem::Problem;
use search_core::problem::guide::Guide;
use search_core::problem::system::System;
use search_core::{Halt, Incumbent, Solver};

use self::program::{MOST_BITS, MOST_COPIES, MOST_ROWS};
use self::tuning::TUNING;
use crate::branch::long::Long;
use crate::host::Host;
use crate::shortened::Shortened;

/// Branch and bound on a small tableau, with safe bounds.
pub struct Dense;

impl Solver for Dense {
    fn optimise(&self, problem: &Problem, incumbent: &Incumbent, limits: &Limits) -> Result<(), Halt> {
        guided::run(problem, incumbent, |view| {
            if view.bits() <= MOST_BITS {
                return solve(&view.system(), view, limits);
            }
            // Longer rows are shortened to a relaxation, and `Long` checks each point against the exact ones. That
            // loses no optimum, since this search discards points only by bounds, never in favour of another point.
            let exact = &view.system();
            match Shortened::of_whole(exact, MOST_BITS) {
                Some(short) if short.has_coarse_column() => Err(too_many_copies()),
                Some(short) => {
                    let own = Long::new(view, exact, short);
                    solve(&own.short.system, &own, limits)
                }
                None => Ok(()),
            }
        })
    }
}

impl Dense {
    /// Whether the guides are few enough, and the numbers of each row and of the costs alike enough for floats.
    pub fn takes(problem: &Problem) -> bool {
        fn are_alike<'a>(numbers: impl Iterator<Item = &'a BigInt> + Clone) -> bool {
            let lengths = numbers.map(BigInt::bits).filter(|&bits| bits > 0);
            lengths.clone().max().zip(lengths.min()).is_none_or(|(most, least)| most - least < TUNING.spread_bits)
        }
        let is_alike = |guide: &Guide| are_alike(guide.row.terms.iter().map(|term| &term.1));
        problem.guides.len() <= MOST_ROWS && problem.guides.iter().all(is_alike) && are_alike(problem.costs.iter())
    }
}

fn too_many_copies() -> Halt {
    Halt::Unsuited(format!("its items' bounds must add up to at most {MOST_COPIES}"))
}

/// Runs the passes on the narrowest tableau that has a lane for each row and for the count.
fn solve(system: &System<i64>, host: &dyn Host, limits: &Limits) -> Result<(), Halt> {
    if system.bounds.iter().fold(0_i64, |sum, &bound| sum.saturating_add(bound)) > MOST_COPIES {
        return Err(too_many_copies());
    }
    match system.rows.len() {
        0..8 => passes::run::<1>(system, host, limits),
        8..16 => passes::run::<2>(system, host, limits),
        16..32 => passes::run::<4>(system, host, limits),
        32..=MOST_ROWS => passes::run::<8>(system, host, limits),
        _ => Err(Halt::Unsuited(format!("it takes at most {MOST_ROWS} guides"))),
    }
}
