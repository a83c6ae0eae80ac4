//! One node of a dive: its relaxation, and all that may prune it.

use fearless_simd::Simd;
use int_rows::float::LowerBound;
use search_core::Halt;

use super::{Diver, Part};
use crate::dense::branching::Choice;
use crate::dense::meeting::{Bounded, Met};
use crate::dense::node::Node;
use crate::dense::simplex::DualStep;
use crate::dense::tuning::TUNING;

pub(super) enum Solved {
    CutOff,
    Optimal,
    /// Rounding errors left the simplex method without a way on.
    Stuck,
}

impl<const V: usize> Diver<'_, V> {
    /// Pivots until the node is solved or refuted.
    #[inline(always)]
    pub(super) fn solve<S: Simd>(&mut self, simd: S, node: &mut Node<V>) -> Result<Solved, Halt> {
        for _ in 0..TUNING.base_pivots + TUNING.pivots_per_vector * V {
            if self.work - self.counted > TUNING.work_per_check {
                self.refresh()?;
            }
            let Some(lane) = node.leaving_lane(simd) else { return Ok(Solved::Optimal) };
            let mut sweeps = 0;
            let ratio = node.ratio_test(simd, lane, self.cutoff + TUNING.proof_leeway, &mut sweeps);
            self.work += 30 + (sweeps + 1 + V as u64 / 2) * node.columns.len() as u64;
            if ratio.cuts_off && self.refutes(simd, node, ratio.step) {
                return Ok(Solved::CutOff);
            }
            let Some(place) = ratio.entering else { break };
            node.pivot(simd, ratio.step, place);
            // The variable that left the basis has only one value, so fixing it loses nothing.
            if node.columns[place].mobility == 0.0 {
                node.fix(place, self.program, &mut self.ranges);
            }
        }
        Ok(Solved::Stuck)
    }

    /// Whether the multipliers after `step` prove that the node has no point within the cutoff.
    #[inline(always)]
    pub(super) fn refutes<S: Simd>(&mut self, simd: S, node: &Node<V>, step: DualStep) -> bool {
        self.work += Self::sweep_work(node);
        let is_refuted = self.prover.bound(simd, node, step).exceeds(self.cutoff);
        assert!(!(is_refuted && self.holds_debug_solution(node)), "the debug solution was lost by a dual step");
        is_refuted
    }

    /// Bounds a solved node and narrows its box. Returns where to branch, unless the node is dealt with.
    #[inline(always)]
    pub(super) fn examine<S: Simd>(
        &mut self,
        simd: S,
        node: &mut Node<V>,
        bound: &mut LowerBound,
        parts: &mut Vec<Part>,
    ) -> Result<Option<Choice>, Halt> {
        self.work += 2 * Self::sweep_work(node);
        let (own, held) = (self.prover.bound(simd, node, DualStep::NONE), self.holds_debug_solution(node));
        // The bound of an ancestor holds here too, and rounding may leave it the higher.
        *bound = own.max(*bound);
        self.first_bound.get_or_insert(own);
        assert!(!held || !self.exceeds_debug_solution(own), "the debug solution was lost by a node's bound");
        if own.exceeds(self.cutoff) {
            return Ok(None);
        }
        if let Some(own) = own.finite() {
            node.basis.cost = own;
            self.prover.narrow(node, self.share * (self.cutoff - own), &mut self.ranges);
            assert!(!held || self.holds_debug_solution(node), "the debug solution was lost by reduced-cost fixing");
            // Wider tableaus have too many basic items for meeting in the middle to pay. It searches all of the gap,
            // which would be no saving for a scout.
            if V == 1 && self.share == 1.0 {
                let (reduced_costs, cutoff) = (&self.prover.reduced_costs[..], self.cutoff);
                let bounded = Bounded { node, noted: &self.ranges, reduced_costs, cutoff, gap: cutoff - own };
                match self.meeting.settle(simd, &bounded, &mut self.work) {
                    Met::Nothing => {
                        assert!(!held, "the debug solution was lost by meeting in the middle");
                        return Ok(None);
                    }
                    // The node may hold a better point still, so it is branched on as usual.
                    Met::Point(point) => self.offer(&point)?,
                    Met::Declined => {}
                }
            }
        }
        let choice = node.choose(simd, (self.cutoff + TUNING.proof_leeway - node.basis.cost) as f32);
        // A solution that looks integral in floats closes nothing. Only the bound, against the new cutoff, can.
        if choice.is_none() {
            self.offer(&node.rounded_point(self.program, &self.ranges))?;
            if !own.exceeds(self.cutoff) {
                self.split(node, *bound, parts)?;
            }
        }
        Ok(choice)
    }

    #[inline(always)]
    fn sweep_work(node: &Node<V>) -> u64 {
        20 + (node.columns.len() + 8 * V) as u64 * (3 + V as u64) / 2
    }
}
