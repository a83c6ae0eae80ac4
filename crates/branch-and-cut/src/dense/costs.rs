//! The host's cutoff and bound, in the numbers of the tableau.

use int_rows::float::LowerBound;

use super::program::{MOST_BITS, Program};
use crate::host::Host;

/// The incumbent's cost: only points that cost less are of interest.
///
/// Every cost in the box has at most [`MOST_BITS`], so clamping to that changes no comparison.
pub(super) fn best(host: &dyn Host) -> Option<i64> {
    host.cutoff().map(|cutoff| (cutoff + 1).clamp(-1 << MOST_BITS, 1 << MOST_BITS) as i64)
}

/// Passes on a bound on the scaled costs of the points that beat the incumbent.
pub(super) fn report<const V: usize>(host: &dyn Host, program: &Program<V>, bound: LowerBound) {
    if let Some(bound) = bound.finite() {
        // Costs are integers, so the bound rounds up. It says nothing of points that cost `best` or more.
        let best = best(host).unwrap_or_else(|| program.system.most_cost());
        host.raise_bound(best.min((bound / program.unit).ceil() as i64).into());
    }
}
