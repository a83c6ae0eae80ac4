//! Which range of objective values to search next.
//!
//! Windows start at the lower bound and are narrow at first, because a narrow window shrinks the box and the optimum
//! of a hard equation tends to lie at or near the bound. They widen until they halve the gap. After an empty half comes
//! the whole rest, which ends the search at once if the best solution is already optimal.

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::tuning::TUNING;

#[derive(Default)]
pub(super) struct Windows {
    openings: u32,
    empty_ones: u64,
    last_was_empty: bool,
}

impl Windows {
    /// The highest value of the next window while no solution is known; `None` if no value is left up to `dearest`.
    pub(super) fn opening_top(&mut self, least: &BigInt, dearest: &BigInt) -> Option<BigInt> {
        // Each has twice the bits of the last.
        let width = BigInt::one() << (TUNING.opening_bits << self.openings);
        self.openings += 1;
        (least <= dearest).then(|| (least + width).min(dearest.clone()))
    }

    /// The highest value of the next window above `least`; `None` if no value is left below `best`.
    pub(super) fn next_top(&self, least: &BigInt, best: &BigInt) -> Option<BigInt> {
        let gap: BigInt = best - 1 - least;
        if gap.is_negative() {
            return None;
        }
        let width: BigInt = (BigInt::one() << (self.empty_ones.pow(2) / TUNING.widening_divisor).min(gap.bits())) - 1;
        let half = &gap >> 1;
        Some(least + if width >= half && self.last_was_empty { gap } else { width.min(half) })
    }

    pub(super) fn record(&mut self, found: bool) {
        self.empty_ones += u64::from(!found);
        self.last_was_empty = !found;
    }
}

/// The highest value of a window that asks for a part of the gap; `None` if no value is left below `best`.
pub(super) fn descending_top(least: &BigInt, best: &BigInt) -> Option<BigInt> {
    (least < best).then(|| best - 1 - (best - least) / TUNING.descent_step_divisor)
}
