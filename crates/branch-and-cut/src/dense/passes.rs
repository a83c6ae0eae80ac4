//! Scouting passes that look for good points, and then the pass that proves.
//!
//! The proof's time grows as about the tenth power of the gap, so it should start from an optimum. An optimum seldom
//! spends much of a node's gap on one column. A *scout* is a heuristic search that therefore fixes each column which
//! would take more than a small share of the gap. It is many times quicker, and proves nothing.
//!
//! The share grows from scout to scout. It follows from a *price*: the reduced cost, at the root, up to which a column
//! stays open. The gap is the cutoff less the bound.

use run_limits::Limits;
use search_core::Halt;
use search_core::problem::system::System;

use super::costs;
use super::pool;
use super::program::Program;
use super::tuning::TUNING;
use crate::host::Host;

/// Offers better points until none is left. The system's rows and the count must fit `8 V` lanes.
pub(super) fn run<const V: usize>(system: &System<i64>, host: &dyn Host, limits: &Limits) -> Result<(), Halt> {
    limits.admit(128 * (V * system.costs.len()) as u64)?;
    limits.spend(100 * (V * system.costs.len()) as u64)?;
    let Some(program) = Program::<V>::new(system) else { return Ok(()) };
    if system.costs.iter().any(|&cost| cost != 0) {
        scout(&program, host, limits)?;
    }
    pool::search(&program, 1.0, host, limits).map(drop)
}

fn scout<const V: usize>(program: &Program<V>, host: &dyn Host, limits: &Limits) -> Result<(), Halt> {
    // A share of 0 fixes all that has a reduced cost. The root is bounded before that, so its bound is valid.
    let first = pool::search(program, 0.0, host, limits)?;
    let Some(root) = first.first_bound.finite() else { return Ok(()) };
    costs::report(host, program, first.first_bound);
    let (mut price, mut last_work) = (TUNING.first_price, first.work);
    let cheap_work = TUNING.cheap_work + TUNING.cheap_first_passes * first.work;
    // No item has a scaled cost above 1.
    while price < 1.0 {
        let best = costs::best(host);
        let gap = best.map_or(program.system.most_cost(), |best| best - 1) as f64 * program.unit - root;
        // The scout before this one has had the largest share.
        if price > TUNING.price_growth * TUNING.last_share * gap {
            break;
        }
        let work = pool::search(program, TUNING.last_share.min(price / gap), host, limits)?.work;
        // If a higher price adds little work, the fixing saves little, and the proof may as well begin.
        if work > cheap_work && 100 * work < TUNING.stalled_work_percent * last_work && costs::best(host) == best {
            break;
        }
        (price, last_work) =
            (price * if work < cheap_work { TUNING.cheap_price_growth } else { TUNING.price_growth }, work);
    }
    Ok(())
}
