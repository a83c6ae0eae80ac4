//! The undominated states of a core, as a list that rises in both weight and gain.
//!
//! A state is *dominated* by one that weighs no more and gains no less: any further moves do as well from there.

use super::times;
use crate::sparse::states::decisions::{Decisions, History};
use crate::sparse::tuning::TUNING;

/// The sums over some items.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Sums {
    pub(super) weight: i64,
    pub(super) gain: i64,
    /// The copies taken, where a [surrogate](super::surrogate) counts them, or else 0.
    pub(super) count: i64,
}

impl Sums {
    /// These sums and `copies` times the others.
    #[inline]
    pub(super) fn plus(self, other: Self, copies: i64) -> Self {
        Self {
            weight: self.weight + other.weight * copies,
            gain: self.gain + other.gain * copies,
            count: self.count + other.count * copies,
        }
    }

    /// The weight, with a surcharge on each copy.
    #[inline]
    pub(super) fn load(self, surcharge: i64) -> i64 {
        self.weight + surcharge * self.count
    }
}

/// Whether a state can reach the target, if it fills its room at one ratio or sheds its excess at another.
///
/// Moves are decided in order of ratio, so no undecided one adds more gain for its load, or sheds load for less.
pub(super) struct Bound {
    pub(super) target: i64,
    pub(super) most_load: i64,
    pub(super) surcharge: i64,
    /// The gain and load of the best item to add, and of the worst to remove.
    pub(super) ratios: [(i64, i64); 2],
}

impl Bound {
    #[inline]
    pub(super) fn admits(&self, sums: Sums) -> bool {
        let room = self.most_load - sums.load(self.surcharge);
        let (gain, load) = self.ratios[usize::from(room < 0)];
        times(room, gain) >= times(self.target - sums.gain, load)
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct State {
    pub(super) sums: Sums,
    history: History,
}

#[derive(Default)]
pub(super) struct States {
    pub(super) list: Vec<State>,
    moved: Vec<State>,
    spare: Vec<State>,
    decisions: Decisions,
    /// The steps that gave no new state.
    idle: usize,
}

impl States {
    pub(super) fn new(sums: Sums) -> Self {
        Self { list: vec![State { sums, history: History::default() }], ..Self::default() }
    }

    /// The most memory that the next layer takes.
    pub(super) fn bytes(&self) -> u64 {
        let held = [(&self.list, 2), (&self.moved, 1), (&self.spare, 2)];
        let states: usize = held.iter().map(|(list, growth)| list.capacity().max(growth * self.list.len())).sum();
        self.decisions.bytes + (states * size_of::<State>()) as u64
    }

    /// The state of most gain among those that weigh at most `weight`.
    pub(super) fn best_within(&self, weight: i64) -> Option<&State> {
        self.list[..self.list.partition_point(|state| state.sums.weight <= weight)].last()
    }

    /// For each layer, whether the state took its step.
    pub(super) fn decisions(&self, state: &State) -> Vec<bool> {
        self.decisions.of(state.history)
    }

    /// Adds a layer, in which each state takes the step or not. Does not, and is false, if that gives no new state.
    pub(super) fn branch(&mut self, step: Sums, bound: &Bound) -> bool {
        self.find_new(step, bound);
        if self.moved.is_empty() {
            self.idle += 1;
            if self.idle.is_multiple_of(TUNING.pruning_period) {
                self.list.retain(|state| bound.admits(state.sums));
            }
            return false;
        }
        self.merge(bound);
        self.decisions.end_layer(self.list.iter_mut().map(|state| &mut state.history));
        true
    }

    /// Of two states with the same weight and gain, the lower count stays, and else the older.
    fn find_new(&mut self, step: Sums, bound: &Bound) {
        self.moved.clear();
        let (mut rivals, mut rival) = (&self.list[..], Sums { gain: i64::MIN, ..Sums::default() });
        for state in &self.list {
            let sums = state.sums.plus(step, 1);
            while let [next, rest @ ..] = rivals
                && next.sums.weight <= sums.weight
            {
                (rival, rivals) = (next.sums, rest);
            }
            let wins_tie = || sums.gain == rival.gain && sums.weight == rival.weight && sums.count < rival.count;
            if (sums.gain > rival.gain || wins_tie()) && bound.admits(sums) {
                self.moved.push(State { sums, history: state.history.then(true) });
            }
        }
    }

    /// Puts the new states among the old ones that they do not dominate and that the bound admits.
    fn merge(&mut self, bound: &Bound) {
        self.spare.clear();
        self.spare.reserve(self.list.len() + self.moved.len());
        let (mut waiting, mut record) = (&self.moved[..], i64::MIN);
        for old in &self.list {
            while let [new, rest @ ..] = waiting
                && new.sums.weight <= old.sums.weight
            {
                self.spare.push(*new);
                (record, waiting) = (new.sums.gain, rest);
            }
            if old.sums.gain > record && bound.admits(old.sums) {
                self.spare.push(State { sums: old.sums, history: old.history.then(false) });
            }
        }
        self.spare.extend_from_slice(waiting);
        std::mem::swap(&mut self.list, &mut self.spare);
    }
}
