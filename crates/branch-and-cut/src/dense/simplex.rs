//! The dual simplex method with bound flipping, on a node's tableau. It only steers.
//!
//! The sweep that updates the columns also makes the ratio test of every row. So the row that leaves is the one that
//! raises the cost most, and the last pivot of a node that is cut off is never made.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::lanes::{Lanes, larger};
use super::node::{Column, Node, Rates};
use super::tuning::TUNING;

/// A step of the dual simplex method: a basic variable that breaks a bound gets the reduced cost `sign * length`.
#[derive(Clone, Copy)]
pub(super) struct DualStep {
    pub(super) lane: usize,
    /// 1 if the variable must rise, and -1 if it must fall.
    pub(super) sign: f32,
    pub(super) length: f32,
}

impl DualStep {
    pub(super) const NONE: Self = Self { lane: 0, sign: 0.0, length: 0.0 };
}

/// The end of a ratio test.
pub(super) struct Ratio {
    pub(super) step: DualStep,
    /// The place of the column that enters, if any can.
    pub(super) entering: Option<usize>,
    /// Whether the step seems to take the cost past the limit. Only a proof may prune by it.
    pub(super) cuts_off: bool,
}

impl<const V: usize> Node<V> {
    /// The lane whose variable is dearest to bring into its range. `None` at an optimum.
    #[inline(always)]
    pub(super) fn leaving_lane<S: Simd>(&self, simd: S) -> Option<usize> {
        let (basis, mut penalties) = (&self.basis, Lanes::<V>::ZERO);
        for part in 0..V {
            let values = basis.values.get(simd, part);
            let (below, above) = (basis.lower.get(simd, part) - values, values - basis.upper.get(simd, part));
            let rates = below.simd_gt(above).select(basis.rise.get(simd, part), basis.fall.get(simd, part));
            penalties.set(part, (below.max(above) - TUNING.feasibility_tolerance) / rates);
        }
        penalties.highest(simd)
    }

    /// Flips the columns that cannot repair `lane` alone, cheapest first, until one can or the cost passes `limit`.
    ///
    /// Adds the number of its sweeps over the columns to `sweeps`.
    #[inline(always)]
    pub(super) fn ratio_test<S: Simd>(&mut self, simd: S, lane: usize, limit: f64, sweeps: &mut u64) -> Ratio {
        let basis = &mut self.basis;
        let is_below = basis.values[lane] < basis.lower[lane];
        let (sign, target) = if is_below { (1.0, basis.lower[lane]) } else { (-1.0, basis.upper[lane]) };
        // The best column has the highest rate: entry over cost. The bits of a positive float rise with it, so one
        // integer holds both the rate, in its high half, and the column's place.
        let key = |(place, column): (usize, &Column<V>)| {
            let rate = (sign * column.entries[lane] - TUNING.smallest_pivot) * column.inverse_cost;
            i64::from(rate.to_bits().cast_signed()) << 32 | place as i64
        };
        let (mut flips, mut sorted) = (0, Vec::new());
        loop {
            let best = if flips < TUNING.flips_before_sorting {
                *sweeps += 1;
                let mut best = 0;
                for column in self.columns.iter().enumerate() {
                    best = key(column).max(best);
                }
                best
            } else {
                if flips == TUNING.flips_before_sorting {
                    *sweeps += TUNING.flips_before_sorting;
                    sorted.extend(self.columns.iter().enumerate().map(key).filter(|&key| key > 0));
                    sorted.sort_unstable();
                }
                sorted.pop().unwrap_or(0)
            };
            let (distance, gap) = (sign * (target - basis.values[lane]), (limit - basis.cost) as f32);
            let mut step = DualStep { lane, sign, length: step_past(gap, distance) };
            // No column can repair the row, so the node seems to be infeasible.
            if best >> 32 == 0 {
                return Ratio { step, entering: None, cuts_off: true };
            }
            let place = best as u32 as usize;
            let column = &mut self.columns[place];
            let (entry, width) = (sign * column.entries[lane], (column.far - column.at).abs());
            let (cuts_off, falls_short) =
                (distance * column.cost > gap * entry, entry * width <= distance - TUNING.feasibility_tolerance);
            if cuts_off || !falls_short {
                step.length = step.length.min(larger(column.cost, 0.0) / entry);
                return Ratio { step, entering: Some(place), cuts_off };
            }
            // The bound flip: the column goes to its other end, and from there it can only move back.
            basis.values.add_multiple(simd, width, &column.entries);
            basis.cost += f64::from(width * column.cost);
            column.entries.scale(simd, -1.0);
            (column.at, column.far, column.sign, column.cost) = (column.far, column.at, -column.sign, -column.cost);
            flips += 1;
        }
    }

    /// Swaps the basic variable of the step's lane, which goes to the bound that it broke, with the column at `place`.
    #[inline(always)]
    pub(super) fn pivot<S: Simd>(&mut self, simd: S, DualStep { lane, sign, .. }: DualStep, place: usize) {
        let (basis, entering) = (&mut self.basis, self.columns[place]);
        let (range, inverse) = ((basis.lower[lane], basis.upper[lane]), 1.0 / entering.entries[lane]);
        let distance = (if sign > 0.0 { range.0 } else { range.1 } - basis.values[lane]) * inverse;
        basis.cost += f64::from(distance * entering.cost);
        basis.values.add_multiple(simd, distance, &entering.entries);
        basis.values[lane] = entering.at + entering.sign * distance;
        (basis.lower[lane], basis.upper[lane]) = entering.range();
        let leaving = std::mem::replace(&mut basis.variables[lane], entering.variable as f32) as usize;

        // The sweep makes the new column from one that only moves the leaving variable.
        let mut entries = Lanes::ZERO;
        entries[lane] = -sign;
        self.columns[place] = Column::new(leaving, range, sign, entries, 0.0);
        let mut change = entering.entries;
        change[lane] = 0.0;
        change.scale(simd, -inverse);
        let (mut kept, cost_change) = ([f32x8::splat(simd, 0.0); V], -inverse * entering.cost);
        change[lane] = -inverse * entering.sign - 1.0;
        for (part, kept) in kept.iter_mut().enumerate() {
            *kept = change.get(simd, part);
        }
        let mut rates = Rates::<S, V>::new(simd);
        for column in &mut self.columns {
            let factor = column.entries[lane];
            column.set_cost(column.cost + factor * cost_change);
            for (part, change) in kept.iter().enumerate() {
                let entries = change.mul_add(factor, column.entries.get(simd, part));
                column.entries.set(part, entries);
                rates.add(part, entries * column.inverse_cost);
            }
        }
        rates.store(basis);
    }
}

/// A length of step that takes the cost well past a limit `gap` away, if it rises by `distance` for each unit.
#[inline(always)]
pub(super) fn step_past(gap: f32, distance: f32) -> f32 {
    (TUNING.overshoot_factor * larger(gap, 0.0) + TUNING.overshoot_cost) / distance
}
