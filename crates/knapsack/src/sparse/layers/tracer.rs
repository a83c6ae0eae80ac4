//! Follows the debug solution from layer to layer.

use int_rows::Word;
use int_rows::float::LowerBound;
use search_core::DebugSolution;
use search_core::problem::system::System;

use super::layer::{Label, Layer};
use crate::sparse::lagrangian::unit::Unit;
use crate::sparse::states::residuals::Step;

/// The state that the debug solution's decisions lead to.
pub(super) struct Tracer<'a, W> {
    solution: &'a DebugSolution<W>,
    state: Vec<u64>,
    undecided: Vec<W>,
    cost_so_far: W,
    cost: W,
    unit: Unit,
}

impl<'a, W: Word> Tracer<'a, W> {
    /// `None` outside tests.
    pub(super) fn new(solution: &'a DebugSolution<W>, system: &System<W>, start: &[u64]) -> Option<Self> {
        let undecided = solution.values()?.to_vec();
        let cost = system.cost_of(&undecided);
        Some(Self {
            solution,
            state: start.to_vec(),
            undecided,
            cost_so_far: W::zero(),
            cost,
            unit: Unit::of_costs(system),
        })
    }

    fn label<'b>(&self, layer: &'b Layer<W>) -> Option<&'b Label<W>> {
        layer.states().find(|(state, _)| *state == self.state).map(|(_, label)| label)
    }

    /// After `step` has decided some copies of `item`, which together cost `cost`.
    pub(super) fn expanded(&mut self, layer: &Layer<W>, item: usize, step: &Step<W>, cost: &W) {
        let mut taken = W::zero();
        if self.undecided[item] >= step.copies {
            taken = step.copies.clone();
            self.undecided[item] -= &taken;
            self.cost_so_far += cost;
        }
        let holds = step.apply(&mut self.state, &taken);
        self.solution.check("the residual of a row", |_| holds);
        self.solution.check("merging states", |_| self.label(layer).is_some_and(|at| at.cost <= self.cost_so_far));
    }

    /// After the states were bounded.
    pub(super) fn bounded(&self, layer: &Layer<W>) {
        let bound = self.label(layer).and_then(|label| self.unit.least(label.bound));
        self.solution.check("the bound of a state", |_| bound.is_none_or(|bound| bound <= self.cost.wide()));
    }

    /// After beam selection. `None` once the solution is matched, or is covered by the bound on the dropped states.
    pub(super) fn selected(self, layer: &Layer<W>, cutoff: &W, lowest_dropped: Option<LowerBound>) -> Option<Self> {
        if self.cost > *cutoff {
            return None;
        } else if self.label(layer).is_some() {
            return Some(self);
        }
        let covers = |lowest: LowerBound| self.unit.least(lowest).is_none_or(|lowest| lowest <= self.cost.wide());
        self.solution.check("beam selection", |_| lowest_dropped.is_some_and(covers));
        None
    }
}
