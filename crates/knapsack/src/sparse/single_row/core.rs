//! The expanding core: dynamic programming over the moves nearest to the break item, from each side in turn.
//!
//! A move's copies come in pieces of 1, 2, 4, ... Once a piece gives no new state, no number of such pieces would, so
//! the rest are skipped.
//!
//! Source: Pisinger, "A minimal algorithm for the 0-1 knapsack problem" (1997).

use search_core::DebugSolution;

use super::instance::Instance;
use super::moves::{Move, Moves, Relaxation, limit_nearest};
use super::states::{State, States, Sums};
use crate::sparse::tuning::TUNING;

/// Rough nanoseconds for a layer, for each state that tries a step and each that is merged, and for pairing one move.
const LAYER_WORK: u64 = 100;
const STATE_WORK: u64 = 4;
const MERGE_WORK: u64 = 8;
const PAIRING_WORK: u64 = 25;

/// The best solution so far.
pub(super) struct Best {
    pub(super) gain: i64,
    /// `None` once the incumbent has it.
    pub(super) point: Option<Vec<i64>>,
}

pub(super) struct Core {
    pub(super) relaxation: Relaxation,
    /// Those that are yet to be decided, in part or whole.
    pub(super) moves: Moves,
    /// The piece of each layer. The others that were decided are not needed.
    pub(super) pieces: Vec<Move>,
    pub(super) states: States,
    pub(super) work: u64,
    capacity: i64,
    /// The side whose last move is being decided, and the size of its next piece.
    side: usize,
    size: i64,
    /// The work at which the states are next paired.
    next_pairing: u64,
    /// The debug solution, if it satisfies the row, with its gain and the sums of its decided part.
    sought: Option<(DebugSolution<i64>, i64, Sums)>,
}

impl Core {
    pub(super) fn new(instance: &Instance, (relaxation, mut moves): (Relaxation, Moves), best: &Best) -> Self {
        moves.iter_mut().for_each(|moves| relaxation.narrow(moves, best.gain + 1));
        let (states, capacity) = (States::new(relaxation.sums), instance.capacity);
        limit_nearest(&mut moves, capacity - relaxation.sums.weight);
        let pieces = Vec::new();
        let mut core = Self {
            relaxation,
            moves,
            pieces,
            states,
            work: 0,
            capacity,
            side: 0,
            size: 1,
            next_pairing: 0,
            sought: None,
        };
        core.next_pairing = core.pairing_work() / TUNING.first_pairing_divisor;
        core
    }

    /// Follows a solution that the row must keep.
    pub(super) fn watching(self, instance: &Instance, solution: &DebugSolution<i64>) -> Self {
        let sought = solution.values().map(|point| (solution.clone(), instance.sums(point).1, self.relaxation.sums));
        Self { sought, ..self }
    }

    /// Whether nothing within the row is better than the best.
    pub(super) fn is_finished(&self, best: &Best) -> bool {
        self.states.list.is_empty() || self.moves.iter().all(Vec::is_empty) || self.relaxation.most_gain() <= best.gain
    }

    /// Whether even the farthest moves have the break item's ratio, so that bounds prune no state.
    pub(super) fn is_flat(&self) -> bool {
        self.moves.iter().filter_map(|moves| moves.first()).all(|farthest| self.relaxation.open_copies(farthest, 0) > 0)
    }

    /// Decides one more piece.
    pub(super) fn expand(&mut self, best: &mut Best) {
        let gap = self.relaxation.gap(best.gain + 1);
        self.work += LAYER_WORK + STATE_WORK * self.states.list.len() as u64;
        if self.moves[self.side].is_empty() {
            self.side = 1 - self.side;
        }
        let Some(mut current) = self.moves[self.side].pop() else { return };
        if self.size == 1 {
            current.copies = self.relaxation.open_copies(&current, gap);
        }
        let piece = Move { copies: current.copies.min(self.size), ..current };
        current.copies -= piece.copies;
        // States are bounded by the next moves that are open, and a fixed one would weaken that.
        for moves in &mut self.moves {
            while moves.pop_if(|next| self.relaxation.open_copies(next, gap) == 0).is_some() {}
        }
        let has_more = current.copies > 0;
        self.moves[self.side].extend(has_more.then_some(current));
        let bound = self.relaxation.bound(&self.moves, best.gain + 1);
        let has_changed =
            piece.copies > 0 && self.states.branch(Sums::default().plus(piece.sums, piece.copies), &bound);
        if has_changed {
            self.pieces.push(piece);
            self.work += MERGE_WORK * self.states.list.len() as u64;
            self.take_best_state(best);
        }
        if has_more && has_changed {
            self.size *= 2;
            return;
        }
        self.moves[self.side].pop_if(|_| has_more);
        (self.side, self.size) = (1 - self.side, 1);
        self.check_sought(&current, best);
    }

    fn pairing_work(&self) -> u64 {
        PAIRING_WORK * self.moves.iter().map(Vec::len).sum::<usize>() as u64
    }

    /// If it is time, tries one copy of each undecided move with the state that suits it best. True if it did.
    pub(super) fn pair(&mut self, best: &mut Best) -> bool {
        if self.work < self.next_pairing {
            return false;
        }
        let paired = self.moves.iter().flatten().filter_map(|outside| {
            let state = self.states.best_within(self.capacity - outside.sums.weight)?;
            Some((state, Move { copies: 1, ..*outside }))
        });
        if let Some((state, outside)) = paired.max_by_key(|(state, outside)| state.sums.gain + outside.sums.gain) {
            self.improve(best, Some(state), Some(outside));
        }
        self.work += self.pairing_work();
        // The move in hand keeps its place.
        let in_hand = self.moves[self.side].pop_if(|_| self.size > 1);
        self.moves.iter_mut().for_each(|moves| self.relaxation.narrow(moves, best.gain + 1));
        self.moves[self.side].extend(in_hand);
        self.next_pairing = self.work + self.pairing_work().max(self.work / TUNING.pairing_divisor);
        true
    }

    /// Takes the best state that fits, if that is better. At the start, it is the break solution.
    pub(super) fn take_best_state(&self, best: &mut Best) {
        self.improve(best, self.states.best_within(self.capacity), None);
    }

    fn improve(&self, best: &mut Best, state: Option<&State>, outside: Option<Move>) {
        let gain = |state: &State| state.sums.gain + outside.map_or(0, |outside| outside.sums.gain);
        let Some(state) = state.filter(|state| gain(state) > best.gain) else { return };
        let mut point = self.relaxation.point.clone();
        let taken = self.pieces.iter().zip(self.states.decisions(state)).filter(|(_, is_taken)| *is_taken);
        taken.map(|(piece, _)| piece).chain(&outside).for_each(|piece| piece.apply(&mut point));
        *best = Best { gain: gain(state), point: Some(point) };
    }

    fn check_sought(&mut self, decided: &Move, best: &Best) {
        let Some((solution, _, sums)) = self.sought.as_mut().filter(|(_, gain, _)| *gain > best.gain) else { return };
        let start = &self.relaxation.point;
        let copies = |point: &[i64], of: &Move| ((point[of.item] - start[of.item]) * of.sums.weight.signum()).max(0);
        *sums = sums.plus(decided.sums, solution.values().map_or(0, |point| copies(point, decided)));
        solution.check("the core's reduced costs", |point| {
            let open = self.moves.iter().flatten();
            let end = open.fold(*sums, |sums, open| sums.plus(open.sums, copies(point, open).min(open.copies)));
            end.weight <= self.capacity && end.gain > best.gain
        });
        solution.check("the core's bound", |_| self.relaxation.bound(&self.moves, best.gain + 1).admits(*sums));
        // Under a surrogate, it may yield to an equal solution that the other side of the split has.
        let is_dominated = self.states.best_within(sums.weight).is_some_and(|state| state.sums.gain >= sums.gain);
        solution.check("dominance in the core", |_| is_dominated || self.relaxation.row.surcharge != 0);
    }
}
