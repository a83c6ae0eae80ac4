//! The subtrees that a complete pass has finished. A solution is saved only together with a subtree that holds it.

use std::collections::{BTreeSet, HashMap};
use std::sync::Mutex;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::{Bookmark, Done, Stage};
use crate::job::{Tally, lock};
use crate::tree::{Subtrees, Walked};
use crate::tuning::TUNING;

/// A prefix, last row first. The branches within a subtree then start with its own, and follow it in sorted order.
type Branch = Vec<i32>;

pub(crate) struct Ledger<'a> {
    bookmark: &'a Bookmark<'a>,
    geometry: String,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// The length of the prefixes that threads take.
    depth: usize,
    /// None lies within another.
    finished: BTreeSet<Branch>,
    /// The solutions of the finished subtrees.
    tally: Tally,
    /// The other solutions of the subtrees that threads have taken.
    pending: HashMap<Branch, Tally>,
    unsaved_work: f64,
    has_saved: bool,
}

impl<'a> Ledger<'a> {
    /// `geometry` is that of the basis that the pass walks.
    pub(crate) fn new(bookmark: &'a Bookmark<'a>, geometry: String, Done { prefixes, tally }: Done) -> Self {
        // A tree has no node with a longer coefficient.
        let finished = prefixes.iter().filter_map(|prefix| prefix.iter().rev().map(BigInt::to_i32).collect()).collect();
        let state = State { finished, tally, has_saved: !prefixes.is_empty(), ..State::default() };
        Self { bookmark, geometry, state: Mutex::new(state) }
    }

    /// Notes the solution at `leaf`, with its point if that must be kept.
    pub(crate) fn note(&self, leaf: &[f32], point: Option<Vec<BigInt>>) {
        let mut state = lock(&self.state);
        let taken = branch(&leaf[leaf.len() - state.depth..]);
        state.pending.entry(taken).or_default().add(Tally { count: 1, points: point.into_iter().collect() });
    }

    fn save(&self, state: &mut State) {
        let prefixes = state.finished.iter().map(|branch| branch.iter().rev().map(|&at| at.into()).collect()).collect();
        self.bookmark.save(&self.geometry, &Stage::Subtrees(Done { prefixes, tally: state.tally.clone() }));
        (state.unsaved_work, state.has_saved) = (0.0, true);
    }
}

impl State {
    fn first_within(&self, subtree: &Branch) -> Option<&Branch> {
        self.finished.range::<Branch, _>(subtree..).next().filter(|next| next.starts_with(subtree))
    }
}

impl Subtrees for Ledger<'_> {
    fn begin(&self, depth: usize) {
        lock(&self.state).depth = depth;
    }

    fn walked(&self, prefix: &[f32]) -> Walked {
        let (state, subtree) = (lock(&self.state), branch(prefix));
        if state.finished.range::<Branch, _>(..=&subtree).next_back().is_some_and(|above| subtree.starts_with(above)) {
            Walked::Wholly
        } else if state.first_within(&subtree).is_some() {
            Walked::Partly
        } else {
            Walked::Not
        }
    }

    fn finish(&self, taken: &[Vec<f32>], finished: &[Vec<f32>], work: f64) {
        let mut state = lock(&self.state);
        for prefix in taken {
            let tally = state.pending.remove(&branch(prefix)).unwrap_or_default();
            state.tally.add(tally);
        }
        for subtree in finished.iter().map(|prefix| branch(prefix)) {
            while let Some(within) = state.first_within(&subtree).cloned() {
                state.finished.remove(&within);
            }
            state.finished.insert(subtree);
        }
        state.unsaved_work += work;
        // A longer entry takes longer to write, so it is renewed less often.
        let length = state.finished.len() + state.tally.points.len();
        if state.unsaved_work >= TUNING.saving_work * (1.0 + length as f64 / TUNING.records_per_saving_work) {
            self.save(&mut state);
        }
    }
}

/// However a long pass ends, what it finished is saved.
impl Drop for Ledger<'_> {
    fn drop(&mut self) {
        let mut state = lock(&self.state);
        if state.unsaved_work > if state.has_saved { 0.0 } else { TUNING.saving_work } {
            self.save(&mut state);
        }
    }
}

fn branch(prefix: &[f32]) -> Branch {
    prefix.iter().rev().map(|&coefficient| coefficient as i32).collect()
}
