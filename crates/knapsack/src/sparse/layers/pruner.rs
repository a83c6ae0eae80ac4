//! Bounds for a stream of states, from a small pool of multipliers that the simplex renews while that pays.
//!
//! Neighbouring states share most of their history, so multipliers that rule out one tend to rule out the next. Any
//! multipliers give a valid bound for any state. Each set of them in the pool is a *lane* of one vector sum.

use int_rows::float::{LowerBound, UpperBound};
use run_limits::{Limits, Stop};

use super::branching::BranchingScores;
use crate::sparse::lagrangian::relaxation::Relaxation;
use crate::sparse::lagrangian::simplex::{Outcome, Simplex};
use crate::sparse::lagrangian::vectors::{LANES, highest};
use crate::sparse::tuning::TUNING;

/// The work of a solve, besides its pivots.
const SOLVE_WORK: u64 = 1000;

#[derive(Clone)]
pub(super) struct Pruner {
    simplex: Simplex,
    /// For each row, its multiplier in each lane.
    rates: Vec<[f64; LANES]>,
    constants: [LowerBound; LANES],
    /// When each lane last gave the highest bound; 0 if not in this layer.
    last_used: [u64; LANES],
    clock: u64,
    /// The simplex's work that has been paid for.
    budget: u64,
    multipliers: Vec<f64>,
    /// Values that seem to complete the last state at its bound, if the simplex came upon some.
    pub(super) completion: Option<Vec<(usize, i64)>>,
}

impl Pruner {
    pub(super) fn new(relaxation: &Relaxation) -> Self {
        let rows = relaxation.least.len();
        Self {
            simplex: Simplex::new(relaxation),
            rates: vec![[0.0; LANES]; rows],
            constants: [LowerBound::NONE; LANES],
            last_used: [0; LANES],
            clock: 0,
            budget: 0,
            multipliers: vec![0.0; rows],
            completion: None,
        }
    }

    /// Moves on to the next layer, keeping the multipliers that the last one used.
    pub(super) fn follow(&mut self, relaxation: &Relaxation, limits: &Limits) -> Result<(), Stop> {
        let lanes = self.last_used.iter().filter(|&&used| used > 0).count();
        limits.spend(relaxation.size() * (lanes as u64 + 2))?;
        self.simplex.shrink(relaxation);
        for lane in 0..LANES {
            self.constants[lane] = LowerBound::NONE;
            if std::mem::take(&mut self.last_used[lane]) > 0 {
                self.multipliers.iter_mut().zip(&self.rates).for_each(|(multiplier, rates)| *multiplier = rates[lane]);
                self.constants[lane] = relaxation.constant(&self.multipliers);
            }
        }
        self.budget = self.simplex.work;
        Ok(())
    }

    /// A lower bound on the cost of completing a state, which matters only up to `limit`.
    ///
    /// A state that survives is added to `scores`, if that is given.
    pub(super) fn bound(
        &mut self,
        relaxation: &Relaxation,
        residuals: &[f64],
        limit: UpperBound,
        scores: Option<&mut BranchingScores>,
        limits: &Limits,
    ) -> Result<LowerBound, Stop> {
        let pooled = self.pooled(relaxation, residuals);
        self.budget +=
            (TUNING.simplex_work_per_row * relaxation.open_rows.len() + TUNING.simplex_work_per_state) as u64;
        if pooled.is_above(limit) || !(scores.is_some() || self.budget > self.simplex.work) {
            return Ok(pooled);
        }
        let before = self.simplex.work;
        self.simplex.work += SOLVE_WORK;
        let outcome = self.simplex.solve(relaxation, residuals, limit.get(), &mut self.multipliers, limits)?;
        limits.spend(relaxation.size())?;
        let constant = relaxation.constant(&self.multipliers);
        let own = relaxation.bound(constant, &self.multipliers, residuals);
        if own > pooled {
            let lane = (0..LANES).min_by_key(|&lane| self.last_used[lane]).unwrap_or(0);
            self.rates.iter_mut().zip(&self.multipliers).for_each(|(rates, &multiplier)| rates[lane] = multiplier);
            (self.constants[lane], self.last_used[lane]) = (constant, self.clock);
        }
        if own.is_above(limit) {
            self.budget += (TUNING.simplex_reward * (self.simplex.work - before) as f64) as u64;
        } else if let Outcome::Optimal(cost) = outcome {
            self.completion = self.simplex.whole_point(relaxation.bounds.len());
            if let Some(scores) = scores {
                scores.add(relaxation, &self.simplex, limit.get() - cost);
            }
        }
        Ok(own.max(pooled))
    }

    fn pooled(&mut self, relaxation: &Relaxation, residuals: &[f64]) -> LowerBound {
        let (bound, lane) = highest(&self.constants, &self.rates, &relaxation.open_rows, residuals);
        self.clock += 1;
        self.last_used[lane] = self.clock;
        bound
    }
}
