//! LLL on an exact basis of machine words, steered by a floating-point triangular factor.
//!
//! The integers are held in `f64`, which multiplies and adds them exactly below 2^53 and does so in vectors. A running
//! ceiling on each row refuses any step that could leave that range. Only swaps and subtractions of whole rows touch
//! the integers, so rounding can spoil the quality of the basis but never the lattice.

use std::ops::Range;

use fearless_simd::Simd;
use run_limits::{Limits, Stop};
use vectorise::vectorised;

use super::Setback;
use crate::matrix::{DOUBLES, Matrix, add_multiple, largest_magnitude, orthonormalise, wide_add_multiple};
use crate::tuning::TUNING;

/// Entries and their intermediate products stay below this.
pub(crate) const ENTRY_LIMIT: f64 = (1u64 << 52) as f64;

/// A basis under reduction.
pub(crate) struct Reducer<'a> {
    rows: &'a mut Matrix<f64>,
    /// No entry of the row is larger.
    ceilings: Vec<f64>,
    /// The rows in their own orthonormal frame: lower triangular, with the Gram-Schmidt lengths on the diagonal.
    pub(super) triangle: Matrix<f64>,
    /// The reciprocals of the diagonal.
    pub(super) inverses: Vec<f64>,
    /// Whether the triangle describes the dual basis, in reverse order.
    is_dual: bool,
    limits: &'a Limits,
    /// Work so far, in rough nanoseconds, counted rather than timed so that runs repeat.
    pub(crate) work: f64,
    /// How much of the work the limits know of.
    charged: f64,
}

impl<'a> Reducer<'a> {
    /// Prepares to reduce `rows` so that `images`, a linear map of them, become short.
    pub(crate) fn new(rows: &'a mut Matrix<f64>, mut images: Matrix<f64>, limits: &'a Limits) -> Result<Self, Setback> {
        let triangle = orthonormalise(&mut images);
        let inverses: Vec<_> = (0..rows.rows()).map(|row| triangle[row][row].recip()).collect();
        if !inverses.iter().all(|inverse| inverse.is_normal()) {
            return Err(Setback::Precision);
        }
        let ceilings = (0..rows.rows()).map(|row| largest_magnitude(&rows[row])).collect();
        let work = (rows.rows().pow(2) * rows.stride()) as f64 / 4.0;
        let mut reducer = Self { rows, ceilings, triangle, inverses, is_dual: false, limits, work, charged: 0.0 };
        reducer.charge()?;
        Ok(reducer)
    }

    /// Tells the limits of the work since the last call.
    pub(crate) fn charge(&mut self) -> Result<(), Stop> {
        self.limits.spend((self.work - std::mem::replace(&mut self.charged, self.work)) as u64)
    }

    /// Turns to the dual basis. Shortening its first rows lengthens the last Gram-Schmidt vectors of the basis itself.
    pub(crate) fn dualise(&mut self) {
        let last = self.rank().saturating_sub(1);
        let mut inverse = Matrix::new(self.rank(), self.rank());
        for row in 0..self.rank() {
            inverse[row][row] = self.inverses[row];
            for earlier in 0..row {
                let (known, target) = inverse.pair(earlier, row);
                add_multiple(target, -self.triangle[row][earlier] * self.inverses[row], &known[..=earlier]);
            }
        }
        self.inverses = (0..self.rank()).rev().map(|row| self.triangle[row][row]).collect();
        self.triangle = Matrix::from_fn(self.rank(), self.rank(), |row, column| inverse[last - column][last - row]);
        self.is_dual = !self.is_dual;
    }

    pub(super) fn rank(&self) -> usize {
        self.inverses.len()
    }

    /// LLL with Lovász constant `delta`.
    pub(crate) fn lll(&mut self, delta: f64) -> Result<(), Setback> {
        let rank = self.rank();
        reduce_block(self, 0..rank, 1, delta)
    }

    /// Subtracts `multiple` times row `earlier` from row `later`.
    #[inline(always)]
    pub(super) fn subtract<S: Simd>(
        &mut self,
        simd: S,
        later: usize,
        multiple: f64,
        earlier: usize,
    ) -> Result<(), Setback> {
        let last = self.rank() - 1;
        let (target, factor, source) =
            if self.is_dual { (last - earlier, multiple, last - later) } else { (later, -multiple, earlier) };
        let mut ceiling = self.ceilings[target] + factor.abs() * self.ceilings[source];
        if ceiling >= ENTRY_LIMIT {
            ceiling = self.measured_ceiling(target, factor, source)?;
        }
        self.ceilings[target] = ceiling;
        let (source, target) = self.rows.pair(source, target);
        wide_add_multiple(simd, target, factor, source);
        let (source, target) = self.triangle.pair(earlier, later);
        wide_add_multiple(simd, target, -multiple, &source[..(earlier / DOUBLES + 1) * DOUBLES]);
        self.work += 20.0;
        Ok(())
    }

    #[cold]
    fn measured_ceiling(&mut self, target: usize, factor: f64, source: usize) -> Result<f64, Setback> {
        self.ceilings[source] = largest_magnitude(&self.rows[source]);
        let ceiling = largest_magnitude(&self.rows[target]) + factor.abs() * self.ceilings[source];
        if ceiling < ENTRY_LIMIT { Ok(ceiling) } else { Err(Setback::Precision) }
    }

    /// Shortens `row` by the rows `against`, last first.
    #[inline(always)]
    pub(super) fn size_reduce<S: Simd>(&mut self, simd: S, row: usize, against: Range<usize>) -> Result<(), Setback> {
        for earlier in against.rev() {
            let coefficient = self.triangle[row][earlier] * self.inverses[earlier];
            if coefficient.abs() > TUNING.reduced_coefficient {
                self.subtract(simd, row, coefficient.round_ties_even(), earlier)?;
            }
        }
        Ok(())
    }

    /// Swaps `row` with the one before it, and restores the triangle by a Givens rotation.
    #[inline(always)]
    pub(super) fn swap_back(&mut self, row: usize) {
        let before = row - 1;
        let exact_row = if self.is_dual { self.rank() - row } else { row };
        self.ceilings.swap(exact_row - 1, exact_row);
        let (first, second) = self.rows.pair(exact_row - 1, exact_row);
        first.swap_with_slice(second);
        let (first, second) = self.triangle.pair(before, row);
        first.swap_with_slice(second);

        let (along, across) = (first[before], first[row]);
        let inverse = (along * along + across * across).sqrt().recip();
        let (cosine, sine) = (along * inverse, across * inverse);
        let stride = self.triangle.stride();
        for later in self.triangle.flat_mut()[before * stride..].chunks_exact_mut(stride) {
            let (x, y) = (later[before], later[row]);
            (later[before], later[row]) = (cosine * x + sine * y, sine * x - cosine * y);
        }
        self.triangle[before][row] = 0.0;
        self.inverses[before] = inverse;
        self.inverses[row] = self.triangle[row][row].recip();
        self.work += 100.0;
    }
}

vectorised! {
    /// LLL on the projection of the rows `block`, of which those before `start` are reduced already.
    pub(super) fn reduce_block(simd, reducer: &mut Reducer<'_>, block: Range<usize>, start: usize, delta: f64) -> Result<(), Setback> {
        let most_swaps = TUNING.swaps_per_pair * (block.len() as u64).pow(2);
        let (mut row, mut swaps) = (start.max(block.start + 1), 0);
        let mut first_changed = start;
        while row < block.end {
            reducer.size_reduce(simd, row, row - 1..row)?;
            let previous = reducer.triangle[row - 1][row - 1];
            let (along, across) = (reducer.triangle[row][row - 1], reducer.triangle[row][row]);
            if along * along + across * across < delta * previous * previous {
                reducer.swap_back(row);
                first_changed = first_changed.min(row - 1);
                row = (row - 1).max(block.start + 1);
                swaps += 1;
                if swaps % TUNING.swaps_per_check == 0 {
                    reducer.charge()?;
                    if swaps > most_swaps {
                        return Err(Setback::Precision);
                    }
                }
            } else {
                reducer.size_reduce(simd, row, block.start..row - 1)?;
                row += 1;
            }
        }
        for row in first_changed..block.end {
            reducer.size_reduce(simd, row, 0..block.start)?;
        }
        Ok(())
    }
}
