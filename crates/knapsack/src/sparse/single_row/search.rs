//! The search on a classical knapsack: one core, and two more for a split on the count if that gives a better bound.

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use run_limits::{Limits, Stop};
use search_core::{DebugSolution, Incumbent};

use super::core::{Best, Core};
use super::instance::{Instance, MOST_TOTAL};
use super::moves::{Move, Moves, Relaxation, relax};
use super::{divisibility, step_off, surrogate};
use crate::sparse::tuning::TUNING;

/// The work of setting up, for each item.
const SETUP_WORK: u64 = 60;
/// The split takes this much work at any size.
const SPLIT_WORK: u64 = 200_000;

/// Whether the incumbent is now proved best. False if the knapsack is better left to passes.
pub(super) fn run(instance: &Instance, incumbent: &Incumbent, limits: &Limits) -> Result<bool, Stop> {
    let sought = incumbent.debug_solution().and_then(|values| instance.point(values));
    let best = Best { gain: -1, point: None };
    let mut search = Search { instance, incumbent, best, most_gain: MOST_TOTAL, sought };
    search.share();
    let outcome = search.prove(limits);
    search.share();
    match outcome {
        _ if incumbent.is_closed() => Ok(true),
        Ok(()) | Err(Stop::Memory) => Ok(false),
        Err(stop) => Err(stop),
    }
}

struct Search<'a> {
    instance: &'a Instance,
    incumbent: &'a Incumbent<'a>,
    best: Best,
    /// No solution that is better than the best gains more.
    most_gain: i64,
    sought: DebugSolution<i64>,
}

impl Search<'_> {
    /// Ends when the bound meets the best solution, or there are too many states.
    fn prove(&mut self, limits: &Limits) -> Result<(), Stop> {
        let (instance, length) = (self.instance, self.instance.items.len() as u64);
        let relaxed = relax(instance);
        self.most_gain = relaxed.0.most_gain();
        self.fill_greedily(&relaxed);
        limits.spend(SETUP_WORK * length)?;
        if !self.is_closed() && step_off::suits(instance) {
            limits.report(format_args!("sparse: stepping off with {length} items"));
            if let Some(point) = step_off::solve(instance, limits)? {
                self.most_gain = instance.sums(&point).1;
                self.consider(point);
            }
        }
        let is_coarse = instance.items.iter().any(|item| TUNING.coarse_copies * item.weight > instance.capacity);
        let most_states = if is_coarse { TUNING.most_coarse_core_states } else { TUNING.most_core_states };
        let mut plain = Core::new(instance, relaxed, &self.best).watching(instance, &self.sought);
        let (mut sides, mut may_split) = (Vec::new(), !is_coarse);
        while !self.is_closed() {
            if may_split && plain.work > SPLIT_WORK + TUNING.split_after_work * length {
                limits.spend(SPLIT_WORK + SETUP_WORK * length)?;
                sides.extend(surrogate::split(instance, &self.best, &self.sought).into_iter().flatten());
                sides.iter().for_each(|side| side.take_best_state(&mut self.best));
                may_split = false;
            }
            limits.admit(sides.iter().chain([&plain]).map(|core| core.states.bytes()).sum())?;
            let Some(core) = self.next(&mut plain, &mut sides) else { break };
            let (before, states) = (core.work, core.states.list.len());
            if states > most_states {
                break;
            }
            core.expand(&mut self.best);
            if !self.is_closed() && core.pair(&mut self.best) {
                self.after_pairing(core, limits);
            }
            limits.spend(core.work - before)?;
        }
        Ok(())
    }

    /// The core whose turn it is, or `None` with the bound lowered to the best solution if they have proved that.
    fn next<'c>(&mut self, plain: &'c mut Core, sides: &'c mut [Core]) -> Option<&'c mut Core> {
        let (is_split, split_work) = (!sides.is_empty(), sides.iter().map(|side| side.work).sum::<u64>());
        let open = sides.iter_mut().filter(|side| !side.is_finished(&self.best));
        let side = open.max_by_key(|side| side.relaxation.most_gain());
        if plain.is_finished(&self.best) || is_split && side.is_none() {
            self.most_gain = self.best.gain;
            return None;
        }
        let Some(side) = side else { return Some(plain) };
        self.most_gain = self.most_gain.min(side.relaxation.most_gain());
        // The work of a core grows with its gap. Ratios that all tie prune nothing, however small the gap.
        let [plain_gap, gap] = [&*plain, &*side].map(|core| (core.relaxation.most_gain() - self.best.gain) as f64);
        let most_share = if side.is_flat() { 0.0 } else { TUNING.most_split_share };
        let share = ((plain_gap / gap).powi(TUNING.split_gap_power) - 1.0).min(most_share);
        Some(if (split_work as f64) < share * plain.work as f64 { side } else { plain })
    }

    /// A better solution has closed more moves, and the rest may have more in common.
    fn after_pairing(&mut self, core: &Core, limits: &Limits) {
        if core.relaxation.row.surcharge == 0 && !self.is_closed() {
            let moves = core.pieces.iter().chain(core.moves.iter().flatten());
            self.most_gain =
                divisibility::most_gain(&core.relaxation, moves).into_iter().fold(self.most_gain, i64::min);
        }
        if core.work > TUNING.share_after_work * self.instance.items.len() as u64 {
            limits.report(format_args!(
                "sparse: a core of {} pieces, {} states",
                core.pieces.len(),
                core.states.list.len()
            ));
            self.share();
        }
    }

    fn is_closed(&self) -> bool {
        self.most_gain <= self.best.gain
    }

    /// Adds to the break solution whatever still fits.
    fn fill_greedily(&mut self, (relaxation, [adding, _]): &(Relaxation, Moves)) {
        let (mut point, mut room) = (relaxation.point.clone(), relaxation.room());
        for addition in adding.iter().rev() {
            if addition.sums.weight <= room {
                let copies = addition.copies.min(room / addition.sums.weight);
                room -= copies * addition.sums.weight;
                Move { copies, ..*addition }.apply(&mut point);
            }
        }
        self.consider(point);
    }

    /// Keeps a point that fits, if it is within the bounds and better than the best.
    fn consider(&mut self, point: Vec<i64>) {
        let gain = self.instance.sums(&point).1;
        if gain > self.best.gain && self.instance.items.iter().zip(&point).all(|(item, &copies)| copies <= item.copies)
        {
            self.best = Best { gain, point: Some(point) };
        }
    }

    /// Gives the incumbent the solution and the bound, and takes its solution's gain if that is better.
    fn share(&mut self) {
        let Self { instance, incumbent, best, .. } = self;
        let is_checked = best.point.take().is_none_or(|point| incumbent.offer(&instance.values(&point)));
        assert!(is_checked, "a solution of the classical knapsack failed the exact check");
        incumbent.raise_bound(&instance.empty_cost - self.most_gain.max(best.gain));
        let known = incumbent.best_cost().map(|cost| (&instance.empty_cost - cost).min(BigInt::from(MOST_TOTAL)));
        best.gain = known.and_then(|gain| gain.to_i64()).into_iter().fold(best.gain, i64::max);
    }
}
