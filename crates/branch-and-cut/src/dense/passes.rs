//! Scouting passes that look for good points, and then the pass that proves.
//!
//! The proof's time grows as about the tenth power of the gap, so it should start from an optimum. An optimum seldom
//! spends much of a node's gap on one column. A scout therefore fixes each column that would take more than a small
//! share of the gap, which makes it many times quicker. The share grows from pass to pass.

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
    let first = pool::search(program, 0.0, host, limits)?;
    let Some(root) = first.first_bound.finite() else { return Ok(()) };
    costs::report(host, program, first.first_bound);
    let (mut price, mut last_work) = (TUNING.first_price, first.work);
    let cheap_work = TUNING.cheap_work + TUNING.cheap_first_passes * first.work;
    // No item costs more than 1.
    while price < 1.0 {
        let best = costs::best(host);
        let gap = best.map_or(program.system.most_cost(), |best| best - 1) as f64 * program.unit - root;
        if price > TUNING.price_growth * TUNING.last_share * gap {
            break;
        }
        let work = pool::search(program, TUNING.last_share.min(price / gap), host, limits)?.work;
        // Where a higher price adds little work, the fixing saves little.
        if work > cheap_work && 100 * work < TUNING.stalled_work_percent * last_work && costs::best(host) == best {
            break;
        }
        (price, last_work) =
            (price * if work < cheap_work { TUNING.cheap_price_growth } else { TUNING.price_growth }, work);
    }
    Ok(())
}
