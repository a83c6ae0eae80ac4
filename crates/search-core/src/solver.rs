//! The trait that every engine implements.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};

use num_bigint::BigInt;
use run_limits::Limits;

use crate::halt::Halt;
use crate::incumbent::Incumbent;
use crate::problem::Problem;

/// Takes each solution once, from any thread, and may end the listing.
pub type Visitor<'a> = dyn Fn(&[BigInt]) -> ControlFlow<()> + Sync + 'a;

/// The solutions counted so far, and whether those are all.
pub type Counted = (BigInt, Result<(), Halt>);

/// An engine. It runs until it has a proof, and counts its work with [`Limits::spend`], where it may be paused.
pub trait Solver: Sync {
    /// False if it works from the weights alone.
    fn reads_guides(&self) -> bool {
        true
    }

    /// Whether it cannot take a problem whose equation is kept factored.
    fn needs_weights(&self) -> bool {
        !self.reads_guides()
    }

    /// Proves that no solution is cheaper than the incumbent, or that there is none.
    ///
    /// Other engines may improve the incumbent and its bound at any moment.
    fn optimise(&self, problem: &Problem, incumbent: &Incumbent, limits: &Limits) -> Result<(), Halt>;

    /// Counts the solutions, and sends each to `visit` if there is one.
    fn count(&self, _problem: &Problem, _visit: Option<&Visitor>, _limits: &Limits) -> Counted {
        (
            BigInt::ZERO,
            Err(Halt::Unsuited("only the sparse, lattice and branch engines count and list, and series counts".into())),
        )
    }
}

/// Counts the solutions of `list`, passing each on to `visit` if there is one.
pub fn count_visits(visit: Option<&Visitor>, list: impl FnOnce(&Visitor) -> Result<(), Halt>) -> Counted {
    let count = AtomicU64::new(0);
    let outcome = list(&|values| {
        count.fetch_add(1, Ordering::Relaxed);
        visit.map_or(ControlFlow::Continue(()), |visit| visit(values))
    });
    (count.into_inner().into(), outcome)
}
