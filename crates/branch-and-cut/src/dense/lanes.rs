//! A number for each row, held in vector registers.

use std::ops::{Index, IndexMut};

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

/// `8 V` numbers.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Lanes<const V: usize>([[f32; 8]; V]);

impl<const V: usize> Lanes<V> {
    pub(super) const LEN: usize = 8 * V;
    pub(super) const ZERO: Self = Self([[0.0; 8]; V]);

    #[inline(always)]
    pub(super) fn get<S: Simd>(&self, simd: S, part: usize) -> f32x8<S> {
        f32x8::load_array_ref(simd, &self.0[part])
    }

    #[inline(always)]
    pub(super) fn set<S: Simd>(&mut self, part: usize, numbers: f32x8<S>) {
        numbers.store_array(&mut self.0[part]);
    }

    #[inline(always)]
    pub(super) fn add_multiple<S: Simd>(&mut self, simd: S, factor: f32, other: &Self) {
        for part in 0..V {
            self.set(part, other.get(simd, part).mul_add(factor, self.get(simd, part)));
        }
    }

    #[inline(always)]
    pub(super) fn scale<S: Simd>(&mut self, simd: S, factor: f32) {
        for part in 0..V {
            self.set(part, self.get(simd, part) * factor);
        }
    }

    /// Each product passes through at most `V + 3` roundings.
    #[inline(always)]
    pub(super) fn dot<S: Simd>(&self, simd: S, other: &Self) -> f32 {
        let mut sums = self.get(simd, 0) * other.get(simd, 0);
        for part in 1..V {
            sums = self.get(simd, part).mul_add(other.get(simd, part), sums);
        }
        let (low, high) = sums.split();
        (low + high).reduce_sum()
    }

    #[inline(always)]
    pub(super) fn is_at_most<S: Simd>(&self, simd: S, other: &Self) -> bool {
        let mut holds = self.get(simd, 0).simd_le(other.get(simd, 0));
        for part in 1..V {
            holds &= self.get(simd, part).simd_le(other.get(simd, part));
        }
        holds.all_true()
    }

    /// The first lane with the largest number, if that is positive.
    #[inline(always)]
    pub(super) fn highest<S: Simd>(&self, simd: S) -> Option<usize> {
        let mut highs = self.get(simd, 0);
        for part in 1..V {
            highs = highs.max(self.get(simd, part));
        }
        let (high, mut lanes) = (highs.reduce_max(), 0);
        for part in 0..V {
            lanes |= self.get(simd, part).simd_eq(high).to_bitmask() << (8 * part);
        }
        (high > 0.0 && lanes != 0).then_some(lanes.trailing_zeros() as usize)
    }
}

impl<const V: usize> Index<usize> for Lanes<V> {
    type Output = f32;

    #[inline(always)]
    fn index(&self, lane: usize) -> &f32 {
        &self.0.as_flattened()[lane]
    }
}

impl<const V: usize> IndexMut<usize> for Lanes<V> {
    #[inline(always)]
    fn index_mut(&mut self, lane: usize) -> &mut f32 {
        &mut self.0.as_flattened_mut()[lane]
    }
}

/// The larger number, in one instruction. `other` if either is NaN.
#[inline(always)]
pub(super) fn larger(number: f32, other: f32) -> f32 {
    if number > other { number } else { other }
}
