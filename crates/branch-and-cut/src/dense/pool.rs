//! The boxes that wait for a dive, lowest bound first, and the threads that take them.
//!
//! A dive gives up each branch that has waited long. So the search never stays in a poor corner of the tree, its bound
//! rises, there is work for other threads, and each tableau is made afresh before rounding errors pile up.
//!
//! Source: Allouche, de Givry, Katsirelos, Schiex and Zytnicki, "Anytime hybrid best-first search with tree
//! decomposition for weighted CSP" (2015).

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use int_rows::float::LowerBound;
use run_limits::Limits;
use search_core::Halt;

use super::costs;
use super::dive::{Diver, Part};
use super::program::{Program, Range};
use super::tuning::TUNING;
use crate::host::Host;

#[derive(Default)]
struct State {
    /// By bound, and then the latest first.
    waiting: BTreeMap<(LowerBound, Reverse<u64>), Vec<Range>>,
    /// The number of boxes added so far.
    added: u64,
    /// The bounds of the boxes that are being searched.
    taken: Vec<LowerBound>,
    threads: usize,
    work: u64,
    halt: Option<Halt>,
}

impl State {
    /// Boxes still wait after a halt. If each thread then started another as it left, the search might never return.
    fn wants_thread(&self, most_threads: usize) -> bool {
        self.halt.is_none() && self.waiting.len() > 1 && self.threads < most_threads
    }
}

/// One search of the whole box. See [`search`] for the `share`.
struct Pool<'a, const V: usize> {
    program: &'a Program<'a, V>,
    share: f64,
    host: &'a dyn Host,
    limits: &'a Limits,
    state: Mutex<State>,
}

/// What a search of the whole box took, and the bound of its first node.
pub(super) struct Searched {
    pub(super) work: u64,
    pub(super) first_bound: LowerBound,
}

/// Offers better points, fixing each column that would use more than `share` of a gap. With 1, none is left.
pub(super) fn search<const V: usize>(
    program: &Program<V>,
    share: f64,
    host: &dyn Host,
    limits: &Limits,
) -> Result<Searched, Halt> {
    let pool = Pool { program, share, host, limits, state: Mutex::new(State { threads: 1, ..State::default() }) };
    pool.add(Part { bound: LowerBound::NONE, ranges: program.ranges.clone() });
    let mut diver = Diver::new(program, share, host, limits);
    while pool.search_next(&mut diver) {
        // Even an empty scope starts rayon's threads.
        if pool.lock().work > TUNING.work_alone {
            rayon::in_place_scope(|scope| pool.work(scope));
        }
    }
    let State { work, halt, .. } = std::mem::take(&mut *pool.lock());
    halt.map_or(Ok(Searched { work, first_bound: diver.first_bound.unwrap_or(LowerBound::NONE) }), Err)
}

impl<const V: usize> Pool<'_, V> {
    /// Searches until no box waits, and starts other threads for those that it leaves waiting.
    fn work<'scope>(&'scope self, scope: &rayon::Scope<'scope>) {
        let mut diver = Diver::new(self.program, self.share, self.host, self.limits);
        loop {
            let mut state = self.lock();
            if state.wants_thread(rayon::current_num_threads()) {
                state.threads += 1;
                scope.spawn(|scope| self.work(scope));
            }
            drop(state);
            if !self.search_next(&mut diver) {
                self.lock().threads -= 1;
                return;
            }
        }
    }

    /// False if no box waits, or the search has halted.
    fn search_next(&self, diver: &mut Diver<V>) -> bool {
        let mut state = self.lock();
        let next = if state.halt.is_none() { state.waiting.pop_first() } else { None };
        let Some(((bound, _), ranges)) = next else { return false };
        state.taken.push(bound);
        // Each point of interest lies in a box that is taken or waits, and none that waits has a lower bound.
        let lowest = state.taken.iter().copied().fold(bound, Ord::min);
        let bytes = (state.waiting.len() * (size_of_val(&ranges[..]) + 64)) as u64;
        let patience = if bytes > TUNING.most_pool_bytes.min(self.limits.memory() / TUNING.pool_memory_divisor) {
            u64::MAX
        } else {
            (state.work / TUNING.patience_divisor).clamp(TUNING.least_patience, TUNING.most_patience)
        };
        let bytes = bytes + state.threads as u64 * diver.bytes();
        drop(state);

        // A scout has discarded points of interest, so its boxes bound nothing.
        if self.share == 1.0 {
            costs::report(self.host, self.program, lowest);
        }
        let admitted = self.limits.admit(bytes).map_err(Halt::from);
        let outcome = admitted.and_then(|()| diver.search(Part { bound, ranges }, patience, &|part| self.add(part)));
        let mut state = self.lock();
        match outcome {
            Ok(work) => {
                state.work += work;
                let place = state.taken.iter().position(|&taken| taken == bound).expect("the box was taken");
                state.taken.swap_remove(place);
            }
            Err(halt) => _ = state.halt.get_or_insert(halt),
        }
        true
    }

    fn add(&self, Part { bound, ranges }: Part) {
        let mut state = self.lock();
        state.added += 1;
        let key = (bound, Reverse(state.added));
        state.waiting.insert(key, ranges);
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use run_limits::Stop;

    use super::*;

    #[test]
    fn a_halted_search_starts_no_thread_for_the_boxes_that_still_wait() {
        let waiting = (0..2).map(|added| ((LowerBound::NONE, Reverse(added)), Vec::new())).collect();
        let state = State { waiting, threads: 1, ..State::default() };
        assert!(state.wants_thread(3));
        assert!(!State { halt: Some(Halt::Limit(Stop::Time)), ..state }.wants_thread(3));
    }
}
