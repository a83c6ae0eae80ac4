//! Counting and listing by a depth-first walk that remembers how many solutions each state leads to.

use int_rows::{Sorting, Word};
use num_bigint::BigInt;
use num_traits::Zero;
use run_limits::{Limits, Stop};
use rustc_hash::FxHashMap;
use search_core::Visitor;
use search_core::problem::ranged::Ranged;
use search_core::problem::system::slowness;

use crate::sparse::states::residuals::Residuals;
use crate::sparse::tuning::TUNING;

const STEPS_BETWEEN_CHECKS: u64 = 1 << 10;
/// The memory of a remembered count, besides its state.
const ENTRY_BYTES: u64 = 200;

/// A state on the current path.
struct Frame<W> {
    state: Vec<u64>,
    /// The values of this depth's item that are yet to be tried.
    next: W,
    last: W,
    /// The solutions counted before this state was entered.
    before: BigInt,
}

/// Adds the solutions to `count` as it goes, and sends each to `visit` if there is one.
pub(super) fn run<W: Word>(
    ranged: &Ranged,
    visit: Option<&Visitor>,
    count: &mut BigInt,
    limits: &Limits,
) -> Result<(), Stop> {
    let system = ranged.system::<W>();
    let Some(mut residuals) = Residuals::new(&system) else { return Ok(()) };
    if system.bounds.is_empty() {
        *count += 1;
        visit.into_iter().for_each(|visit| _ = visit(&ranged.with_slacks::<W>(&[])));
        return Ok(());
    }
    // Items with large coefficients go first, as they narrow the rows most.
    let mut order: Vec<usize> = (0..system.bounds.len()).collect();
    order.order_by_cached_key(|&item| {
        std::cmp::Reverse(residuals.columns[item].iter().map(|(_, factor)| factor.abs()).max())
    });
    let steps: Vec<_> = order.iter().map(|&item| residuals.decide(item, &system.bounds[item])).collect();
    let enter = |state: Vec<u64>, depth: usize, before: &BigInt| {
        let (next, last) = steps[depth].choices(&state);
        Frame { state, next, last, before: before.clone() }
    };

    let mut known: Vec<FxHashMap<Vec<u64>, BigInt>> = vec![FxHashMap::default(); steps.len()];
    let mut places_left = limits.memory().min(TUNING.walk_memory) / (8 * residuals.start.len() as u64 + ENTRY_BYTES);
    let mut point = vec![W::zero(); order.len()];
    let mut path = vec![enter(residuals.start.clone(), 0, count)];
    let mut work = 0;
    for moves in 0_u64.. {
        if moves % STEPS_BETWEEN_CHECKS == 0 {
            limits.spend(std::mem::take(&mut work))?;
            limits.report(format_args!("sparse: {count} solutions so far"));
        }
        let Some(mut frame) = path.pop() else { break };
        let depth = path.len();
        // A move copies and hashes the state, and divides twice in each row of its item.
        work += 100 + 10 * residuals.start.len() as u64 + (30 + 15 * steps[depth].rows() as u64) * slowness::<W>();
        if frame.next > frame.last {
            let found = &*count - frame.before;
            // Equal states have the same completions. A listing must still visit those, so it only skips dead ends.
            if places_left > 0 && (visit.is_none() || found.is_zero()) {
                places_left -= 1;
                known[depth].insert(frame.state, found);
            }
            continue;
        }
        let is_last = depth + 1 == steps.len();
        if is_last && visit.is_none() {
            *count += (frame.last - frame.next).wide() + 1;
            continue;
        }
        let mut state = frame.state.clone();
        let holds = steps[depth].apply(&mut state, &frame.next);
        debug_assert!(holds, "every value among the choices keeps the rows within reach");
        point[order[depth]] = frame.next.clone();
        frame.next += W::one();
        path.push(frame);
        if is_last {
            *count += 1;
            if visit.is_some_and(|visit| visit(&ranged.with_slacks(&point)).is_break()) {
                break;
            }
        } else if let Some(found) = known[depth + 1].get(&state) {
            *count += found;
        } else {
            path.push(enter(state, depth + 1, count));
        }
    }
    Ok(())
}
