//! The states of one layer: how they expand and merge, and how they are bounded.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use int_rows::Word;
use int_rows::float::{LowerBound, UpperBound};
use rayon::prelude::*;
use run_limits::{Limits, Stop};
use rustc_hash::FxBuildHasher;
use search_core::problem::system::slowness;

use super::branching::BranchingScores;
use super::pruner::Pruner;
use crate::sparse::lagrangian::relaxation::Relaxation;
use crate::sparse::states::decisions::History;
use crate::sparse::states::pass::Beam;
use crate::sparse::states::residuals::{Residuals, Step};
use crate::sparse::tuning::TUNING;

const BOUNDS_BETWEEN_CHECKS: usize = 256;

#[derive(Clone)]
pub(super) struct Label<W> {
    pub(super) cost: W,
    /// No solution through this state costs less.
    pub(super) bound: LowerBound,
    pub(super) history: History,
}

/// The states of a layer: `stride` words of residuals and a label for each.
pub(super) struct Layer<W> {
    stride: usize,
    words: Vec<u64>,
    pub(super) labels: Vec<Label<W>>,
}

/// Values for the undecided items that seem to complete a state.
pub(super) struct Completion {
    cost: LowerBound,
    pub(super) history: History,
    pub(super) values: Vec<(usize, i64)>,
}

/// What the simplex saw while a layer was bounded.
#[derive(Default)]
pub(super) struct Findings {
    pub(super) scores: BranchingScores,
    pub(super) completion: Option<Completion>,
}

impl Findings {
    fn offer(&mut self, completion: Completion) {
        if self.completion.as_ref().is_none_or(|best| completion.cost < best.cost) {
            self.completion = Some(completion);
        }
    }

    fn merge(mut self, other: Self) -> Self {
        other.completion.into_iter().for_each(|completion| self.offer(completion));
        Self { scores: self.scores.merge(other.scores), ..self }
    }
}

impl<W: Word> Layer<W> {
    /// The layer of the one state in which nothing is decided.
    pub(super) fn first(start: &[u64]) -> Self {
        let label = Label { cost: W::zero(), bound: LowerBound::NONE, history: History::default() };
        Self { stride: start.len(), words: start.to_vec(), labels: vec![label] }
    }

    pub(super) fn states(&self) -> impl Iterator<Item = (&[u64], &Label<W>)> {
        self.words.chunks_exact(self.stride).zip(&self.labels)
    }

    pub(super) fn state_bytes(&self) -> usize {
        8 * self.stride + size_of::<Label<W>>()
    }

    /// The next layer. Equal residuals have the same completions, so of two such states only the cheaper is kept.
    /// A child starts with its parent's bound, since its solutions are among the parent's.
    pub(super) fn expand(&self, step: &Step<W>, cost: &W, limits: &Limits) -> Result<Self, Stop> {
        let (stride, most) = (self.stride, 2 * self.labels.len());
        let (mut words, mut labels) = (Vec::with_capacity(most * stride), Vec::<Label<W>>::with_capacity(most));
        let mut index = HashTable::<u32>::with_capacity(most);
        let choices = [(false, W::zero(), W::zero()), (true, step.copies.clone(), cost.clone())];
        for (number, (state, parent)) in self.states().enumerate() {
            if number % TUNING.chunk_states == 0 {
                let state_work = 60 + 4 * stride as u64 + 8 * slowness::<W>() * step.rows() as u64;
                limits.spend(state_work * TUNING.chunk_states.min(self.labels.len() - number) as u64)?;
            }
            for (taken, copies, cost) in &choices {
                let end = labels.len() * stride;
                words.truncate(end);
                words.extend_from_slice(state);
                let (known, child) = words.split_at_mut(end);
                if !step.apply(child, copies) {
                    continue;
                }
                let label = Label { cost: parent.cost.clone() + cost, history: parent.history.then(*taken), ..*parent };
                let state_at = |place: &u32| &known[*place as usize * stride..][..stride];
                let rehash = |place: &u32| FxBuildHasher.hash_one(state_at(place));
                match index.entry(FxBuildHasher.hash_one(&*child), |place| state_at(place) == child, rehash) {
                    Entry::Occupied(twin) => {
                        let twin = &mut labels[*twin.get() as usize];
                        if label.cost < twin.cost {
                            *twin = label;
                        }
                    }
                    Entry::Vacant(place) => {
                        place.insert(labels.len() as u32);
                        labels.push(label);
                    }
                }
            }
        }
        words.truncate(labels.len() * stride);
        Ok(Self { stride, words, labels })
    }

    /// Raises each state's bound. With `sample`, also estimates the growth that each item would bring.
    pub(super) fn prune(
        &mut self,
        residuals: &Residuals<W>,
        relaxation: &Relaxation,
        pruner: &mut Pruner,
        cutoff: UpperBound,
        sample: bool,
        limits: &Limits,
    ) -> Result<Findings, Stop> {
        let stride = self.stride;
        let spacing =
            (self.labels.len() as f64).powf(TUNING.sample_spacing_power).max(TUNING.least_sample_spacing) as usize;
        let prune_chunk = |words: &[u64], labels: &mut [Label<W>], pruner: &mut Pruner| {
            let mut unpacked = vec![0.0; relaxation.least.len()];
            let mut findings = Findings::default();
            let mut next_sample = if sample { 0 } else { usize::MAX };
            let (count, rows) = (labels.len(), relaxation.open_rows.len() as u64);
            let state_work = 30 + (3 + 2 * slowness::<W>()) * rows;
            for (number, (state, label)) in words.chunks_exact(stride).zip(labels).enumerate() {
                if number % BOUNDS_BETWEEN_CHECKS == 0 {
                    limits.spend(state_work * (count - number).min(BOUNDS_BETWEEN_CHECKS) as u64)?;
                }
                relaxation.unpack(residuals, state, &mut unpacked);
                let (cost, samples) = (relaxation.cost_unit.float(&label.cost), findings.scores.samples);
                let scores_if_due = (number >= next_sample).then_some(&mut findings.scores);
                let rest =
                    pruner.bound(relaxation, &unpacked, UpperBound::new(cutoff.get() - cost), scores_if_due, limits)?;
                label.bound = label.bound.max(rest.plus(cost));
                if let Some(values) = pruner.completion.take() {
                    findings.offer(Completion { cost: label.bound, history: label.history, values });
                }
                if findings.scores.samples > samples {
                    next_sample = number + spacing;
                }
            }
            Ok(findings)
        };
        if self.labels.len() <= 2 * TUNING.chunk_states {
            return prune_chunk(&self.words, &mut self.labels, pruner);
        }
        let (first_words, words) = self.words.split_at(TUNING.chunk_states * stride);
        let (first_labels, labels) = self.labels.split_at_mut(TUNING.chunk_states);
        let first = prune_chunk(first_words, first_labels, pruner)?;
        let chunks = words.par_chunks(TUNING.chunk_states * stride).zip(labels.par_chunks_mut(TUNING.chunk_states));
        let others = chunks.map(|(words, labels)| prune_chunk(words, labels, &mut pruner.clone()));
        Ok(others.collect::<Result<Vec<_>, Stop>>()?.into_iter().fold(first, Findings::merge))
    }

    pub(super) fn retain(&mut self, mut beam: Beam) {
        let (mut read, mut written) = (0, 0);
        self.labels.retain(|label| {
            let is_kept = beam.keeps(label.bound);
            if is_kept {
                self.words.copy_within(read..read + self.stride, written);
                written += self.stride;
            }
            read += self.stride;
            is_kept
        });
        self.words.truncate(written);
    }
}
