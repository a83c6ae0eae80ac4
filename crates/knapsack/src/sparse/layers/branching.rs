//! Branching scores: how much the search grows if a given item is decided next. They only steer.
//!
//! The search below a state is taken to grow as a power of the gap between its bound and the cutoff. Each of an
//! item's two choices uses up some of that gap, by the simplex's sensitivities at a few sampled states.

use crate::sparse::lagrangian::relaxation::Relaxation;
use crate::sparse::lagrangian::simplex::{Sensitivity, Simplex};
use crate::sparse::tuning::TUNING;

#[derive(Default)]
pub(super) struct BranchingScores {
    sums: Vec<f64>,
    pub(super) samples: usize,
}

impl BranchingScores {
    /// From 0 where both choices fail, to 2 where neither costs anything.
    pub(super) fn of(&self, item: usize) -> f64 {
        self.sums.get(item).map_or(2.0, |sum| sum / self.samples as f64)
    }

    /// Adds the state that `simplex` has just solved, whose bound is `gap` below the cutoff.
    pub(super) fn add(&mut self, relaxation: &Relaxation, simplex: &Simplex, gap: f64) {
        let size = |distance: f64, rate: f64, is_split: bool| {
            // Half a unit of cost keeps the share finite where no gap is left.
            let used = distance.max(0.0) * rate / (gap.max(0.0) + 0.5);
            let used = if !is_split {
                used
            } else if used < TUNING.degenerate_below {
                TUNING.degenerate_gap_share
            } else {
                used.max(TUNING.least_gap_share)
            };
            (1.0 - used).max(0.0).powi(TUNING.growth_power)
        };
        self.sums.resize(relaxation.bounds.len(), 0.0);
        self.samples += 1;
        for Sensitivity { item, value, fall, rise } in simplex.sensitivities(self.sums.len()) {
            let half = (relaxation.bounds[item] / 2.0).ceil();
            let (above, below) = (value - (relaxation.bounds[item] - half), half - value);
            let is_split = above > TUNING.least_fraction && below > TUNING.least_fraction;
            self.sums[item] += size(above, fall, is_split) + size(below, rise, is_split);
        }
    }

    pub(super) fn merge(mut self, other: Self) -> Self {
        self.sums.resize(self.sums.len().max(other.sums.len()), 0.0);
        self.sums.iter_mut().zip(other.sums).for_each(|(sum, more)| *sum += more);
        self.samples += other.samples;
        self
    }
}
