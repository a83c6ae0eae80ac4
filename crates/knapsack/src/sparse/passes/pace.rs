//! How far the next pass reaches. It only steers.

use num_bigint::BigInt;
use run_limits::Stop;

use crate::sparse::tuning::TUNING;

/// States are numbered in 32 bits.
const WIDEST: usize = 1 << 30;

/// What a pass took.
#[derive(Default)]
pub(super) struct Effort {
    pub(super) items: usize,
    pub(super) states: usize,
    /// Whether states were dropped for the width.
    pub(super) was_truncated: bool,
}

impl Effort {
    pub(super) fn is_costly(&self) -> bool {
        self.states > TUNING.costly_states
    }
}

pub(super) struct Pace {
    /// How far the cutoff lies above the proved bound.
    pub(super) gap: BigInt,
    /// The most states that a layer may keep.
    pub(super) width: usize,
    /// The open items and the states of the last pass.
    last_work: usize,
    /// The bits by which the gap last grew.
    widening: usize,
}

impl Pace {
    pub(super) fn new(gap: BigInt) -> Self {
        Self { gap, width: TUNING.first_width, last_work: 0, widening: 1 }
    }

    /// A truncated pass raises the width. The gap doubles, or grows ever faster while that adds no work.
    pub(super) fn follow(&mut self, effort: &Effort) -> Result<(), Stop> {
        let work = effort.items + effort.states;
        let widening = if effort.was_truncated {
            self.width = Some(TUNING.width_growth * self.width).filter(|&width| width <= WIDEST).ok_or(Stop::Memory)?;
            1
        } else if effort.states == 0 {
            TUNING.empty_widening
        } else if work.abs_diff(self.last_work) <= work / TUNING.flat_work_parts {
            TUNING.flat_speed_up * self.widening
        } else if effort.is_costly() && work <= self.last_work + self.last_work / TUNING.slow_work_parts {
            TUNING.slow_speed_up * self.widening
        } else {
            1
        };
        (self.last_work, self.widening) = (work, widening.min(u64::BITS as usize));
        self.gap <<= self.widening;
        Ok(())
    }
}
