//! What is left of a node's gap as flips take their costs from it, in `f32` and never too little.
//!
//! Let `G` be the cutoff less the node's bound, exactly. By [the proof of that bound](crate::dense::proof), each point
//! within the cutoff has
//!
//! ```text
//! sum of the costs of its flips + price * slack in the key row <= G
//! ```
//!
//! with the costs and the price as they are stored, so their own errors are already paid for. No term is negative. So
//! after flips that cost `S`, a further flip costs at most `G - S`, and the slack is at most `(G - S) / price`. The
//! search compares with floats in place of those two. With `g` for the first of those floats, the errors are:
//!
//! | Source of error | At most |
//! |---|---|
//! | The cutoff less the bound, the factor for the margin, and their product, in `f64` | `2^-53 g` each |
//! | The conversion to `f32`, of at least [`LEAST_GAP`] and so without underflow | `2^-24 g` |
//! | Taking a flip's cost, which leaves from 0 to `g` | `2^-24 g`, for each of at most [`MOST_FLIPS`] |
//! | The slack that a unit of cost buys, and its product with what is left | Each as much as `2^-24 g` buys |
//!
//! That is less than `(MOST_FLIPS + 4) 2^-24 g`, and [`GAP_MARGIN`] is 1.25 times as much. The slack is counted in the
//! units of [`super::flips`], in which it has these errors too:
//!
//! | Source of error | At most |
//! |---|---|
//! | A flip's entry, which is rounded down | 1, for each of at most [`MOST_FLIPS`] |
//! | The room, which is a sum in `f64` and is then rounded up | 2 |
//! | Underflow of the product above | 1 |
//! | Adding [`SLACK_MARGIN`], and taking the sum from the room | Nothing: the results are held against integers below `2^24`, and no rounding passes a number that is exact in `f32` |
//!
//! An overflow to infinity lets everything through. Where the price is 0 or tiny, a unit of cost buys `f32::MAX`. The
//! margin's spare fifth is always left, and even of the least gap that buys `10^23`, which is more than any room.

use crate::dense::proof::ROUNDING;

/// The sums of so many flips are still exact in `f32`.
pub(super) const MOST_FLIPS: usize = 128;
/// A node with less is not met in the middle.
pub(super) const LEAST_GAP: f64 = 1e-9;
const GAP_MARGIN: f64 = 1.25 * (MOST_FLIPS + 4) as f64 * ROUNDING;
const SLACK_MARGIN: f32 = (MOST_FLIPS + 4) as f32;

/// At least what the flips so far leave of the exact gap.
#[derive(Clone, Copy)]
pub(super) struct Gap(f32);

/// The slack that a unit of cost buys in the key row.
#[derive(Clone, Copy)]
pub(super) struct SlackForCost(f32);

impl SlackForCost {
    /// For a row that was multiplied by `scale`, and whose slack cost `price` for each unit before that.
    pub(super) fn new(scale: f32, price: f32) -> Self {
        Self((scale / price).min(f32::MAX))
    }
}

impl Gap {
    /// From the cutoff less the bound, which is at least [`LEAST_GAP`].
    pub(super) fn new(gap: f64) -> Self {
        Self((gap * (1.0 + GAP_MARGIN)) as f32)
    }

    /// If so, no point within the cutoff has a further flip of this cost.
    #[inline(always)]
    pub(super) fn is_below(self, cost: f32) -> bool {
        self.0 < cost
    }

    /// After a flip whose cost the gap is not below.
    #[inline(always)]
    pub(super) fn less(self, cost: f32) -> Self {
        Self(self.0 - cost)
    }

    /// The most room that a point within the cutoff leaves in the key lane.
    #[inline(always)]
    pub(super) fn most_slack(self, rate: SlackForCost) -> f32 {
        self.0 * rate.0 + SLACK_MARGIN
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use num_bigint::BigInt;

    use super::*;
    use crate::dense::tests::exact;

    const SCALE: f32 = 16_384.0;

    /// Whether `gap` covers `exact_gap`, and the slack that it buys, after each of the most flips that fit.
    fn covers(mut gap: Gap, mut exact_gap: BigInt, price: f32, mut next_cost: impl FnMut(Gap) -> f32) -> bool {
        let rate = SlackForCost::new(SCALE, price);
        for _ in 0..=MOST_FLIPS {
            // The room that a point leaves is an integer, and below 2^24.
            let bought = if price > 0.0 { &exact_gap * SCALE as i32 / exact(price) } else { BigInt::from(1 << 24) };
            let left = i32::try_from(bought + MOST_FLIPS + 2).unwrap_or(i32::MAX).min(1 << 24);
            if (gap.0.is_finite() && exact(gap.0) < exact_gap) || gap.most_slack(rate) < left as f32 {
                return false;
            }
            let cost = next_cost(gap);
            if exact(cost) <= exact_gap {
                assert!(!gap.is_below(cost));
                (gap, exact_gap) = (gap.less(cost), exact_gap - exact(cost));
            }
        }
        true
    }

    #[test]
    fn gaps_and_slacks_are_never_below_the_exact_ones() {
        for seed in 0..1000 {
            let mut rng = Rng::with_seed(seed);
            let size = if seed % 50 == 0 { 1e39 } else { 2_f64.powi(rng.i32(-29..24)) };
            let cutoff = rng.f64() * 100.0;
            let bound = cutoff - size * (1.0 + rng.f64());
            let usual = (size * 2_f64.powi(rng.i32(-10..14)) * (1.0 + rng.f64())).min(1e38) as f32;
            let price = [0.0, 1e-44, f32::MAX, usual, usual, usual][rng.usize(..6)];
            let share = [1.0, 0.02, 1e-7][rng.usize(..3)];
            let cost = |gap: Gap| gap.0.min(f32::MAX) * share * rng.f32();
            assert!(covers(Gap::new(cutoff - bound), exact(cutoff) - exact(bound), price, cost), "{seed}");
        }
    }

    #[test]
    fn where_every_flip_rounds_down_the_margin_suffices_and_three_quarters_of_it_do_not() {
        // Just above a power of two, a cost of just over half the last place takes a whole one.
        for power in [-29, -3, 0, 20].map(|exponent| 2_f64.powi(exponent)) {
            let (gap, cost) = (power * 1.0001, ((power * ROUNDING) as f32).next_up());
            let price = power as f32 / 999.0;
            assert!(covers(Gap::new(gap), exact(gap), price, |_| cost));
            assert!(!covers(Gap((gap * (1.0 + 0.75 * GAP_MARGIN)) as f32), exact(gap), price, |_| cost));
        }
    }
}
