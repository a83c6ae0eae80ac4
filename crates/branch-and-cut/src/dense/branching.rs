//! The choice of a fractional variable to branch on. It only steers.
//!
//! A variable is hard to move if few cheap columns move it. The cost of rounding it is estimated from all the columns
//! of its row, since the cheapest alone is soon used up. The choice is the one whose two subtrees promise to be
//! smallest, if a subtree shrinks steeply with the share of the gap that its rounding takes.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::lanes::{Lanes, larger};
use super::node::{Node, Rates};
use super::program::Program;
use super::tuning::TUNING;

/// An ordinary choice scores this less the sizes of its two subtrees, each at most 1, so that it stays positive.
const ORDINARY_SCORE: f32 = 2.001;
/// Scores above those of ordinary choices.
const COUNT_SCORE: f32 = 3.0;
const FORCED_SCORE: f32 = 4.0;

pub(super) struct Choice {
    pub(super) lane: usize,
    /// 1 if rounding up seems cheaper, and -1 if rounding down does.
    pub(super) sign: f32,
    /// Whether the other rounding seems to cost more than the gap in one pivot. Only a proof may prune by it.
    pub(super) is_forced: bool,
}

impl<const V: usize> Node<V> {
    /// Prefers a variable that can be rounded only one way, and then the count. `None` if all are integral.
    #[inline(always)]
    pub(super) fn choose<S: Simd>(&mut self, simd: S, gap: f32) -> Option<Choice> {
        let zero = f32x8::splat(simd, 0.0);
        // A gap beyond the cost of any one item says little.
        let scale = gap.min(1.0) + TUNING.gap_perturbation;
        // Indexed by whether the column is an item's, which spares the loop a branch.
        let dampings = [TUNING.logical_damping * scale, TUNING.item_damping * scale];
        let (mut rates, mut rises, mut falls) = (Rates::<S, V>::new(simd), [zero; V], [zero; V]);
        for column in &self.columns {
            let damping = dampings[usize::from(column.variable as usize >= Program::<V>::FIRST_ITEM)];
            let weight = column.mobility / (larger(column.cost, 0.0) + damping);
            for part in 0..V {
                let entries = column.entries.get(simd, part);
                rates.add(part, entries * column.inverse_cost);
                let moves = entries * weight;
                let rise = moves.max(zero);
                let fall = moves - rise;
                (rises[part], falls[part]) = (rise.mul_add(rise, rises[part]), fall.mul_add(fall, falls[part]));
            }
        }
        rates.store(&mut self.basis);

        let (basis, count) = (&self.basis, Program::<V>::COUNT as f32);
        // A lane leans to the positive side if rounding up seems cheaper.
        let (mut scores, mut leanings) = (Lanes::<V>::ZERO, Lanes::<V>::ZERO);
        for part in 0..V {
            let (values, variables) = (basis.values.get(simd, part), basis.variables.get(simd, part));
            let down = values - values.floor();
            let up = -down + 1.0;
            let is_inside = values.simd_gt(basis.lower.get(simd, part)) & values.simd_lt(basis.upper.get(simd, part));
            let is_candidate =
                is_inside & variables.simd_ge(count) & down.min(up).simd_gt(TUNING.integrality_tolerance);
            let (least_down, least_up) = (down / basis.fall.get(simd, part), up / basis.rise.get(simd, part));
            let is_forced = least_down.max(least_up).simd_gt(gap);
            let (size_down, size_up) = (size(down, falls[part], scale), size(up, rises[part], scale));
            let score = variables.simd_eq(count).select(zero + COUNT_SCORE, -(size_down + size_up) + ORDINARY_SCORE);
            scores.set(part, is_candidate.select(is_forced.select(zero + FORCED_SCORE, score), zero));
            leanings.set(part, is_forced.select(least_down - least_up, size_up - size_down));
        }
        let lane = scores.highest(simd)?;
        Some(Choice { lane, sign: 1.0_f32.copysign(leanings[lane]), is_forced: scores[lane] == FORCED_SCORE })
    }
}

/// The share of a subtree that is left after moving a variable by `distance`. `squares` sums its squared rates.
#[inline(always)]
fn size<S: Simd>(distance: f32x8<S>, squares: f32x8<S>, gap: f32) -> f32x8<S> {
    let range = squares.sqrt() * (gap / TUNING.subtree_steepness);
    let left = range / (range + distance);
    (left * left) * (left * left)
}
