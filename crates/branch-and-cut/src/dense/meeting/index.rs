//! All sets of the inner flips, indexed to find those that fit a given room in every lane.
//!
//! Each lane's sums fall into [`LEVELS`] levels. The sets are sorted by their count and their level in the key lane,
//! so a query concerns one short stretch of them. For each lane and level, a bitmap marks the sets at or below that
//! level. A query intersects one bitmap for each lane, 256 sets at a time.

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, u8x32};

use super::flips::{Flip, Flips};
use crate::dense::lanes::Lanes;
use crate::dense::tuning::TUNING;

/// A power of two, so that a cell's number is the bits of its count and of its level.
const LEVELS: usize = 32;
/// The sets that one vector has a bit for.
const BLOCK: usize = 256;
const _: () = assert!(TUNING.most_inner_flips <= u16::BITS as usize, "sets are numbered in `u16`");

/// For one block of sets and one lane, a bitmap for each level.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Bitmaps([[u8; BLOCK / 8]; LEVELS]);

/// The sums of a set of flips.
#[derive(Clone, Copy)]
struct Sums<const V: usize> {
    entries: Lanes<V>,
    count: i32,
}

pub(super) struct Index<const V: usize> {
    /// The lane that the sets are sorted by. See [`Flips::key`].
    key: usize,
    /// A sum's level is `(sum - origin) * steepness`, cut to an integer in range. That never falls as the sum rises.
    origin: Lanes<V>,
    steepness: Lanes<V>,
    /// The sums of each set of the first `low_bits` flips, and of the others.
    low_sums: Vec<Sums<V>>,
    high_sums: Vec<Sums<V>>,
    low_bits: usize,
    least_count: i32,
    /// The sets in order, and where those of each count and level start.
    sets: Vec<u16>,
    starts: Vec<u32>,
    /// By set, the place in `starts`.
    cells: Vec<u16>,
    /// By block and lane.
    blocks: Vec<[[Bitmaps; 8]; V]>,
}

impl<const V: usize> Default for Index<V> {
    fn default() -> Self {
        Self {
            key: 0,
            origin: Lanes::ZERO,
            steepness: Lanes::ZERO,
            low_sums: Vec::new(),
            high_sums: Vec::new(),
            low_bits: 0,
            least_count: 0,
            sets: Vec::new(),
            starts: Vec::new(),
            cells: Vec::new(),
            blocks: Vec::new(),
        }
    }
}

impl<const V: usize> Index<V> {
    pub(super) fn bytes_for(flips: usize) -> u64 {
        ((4 + V * LEVELS) << flips) as u64
    }

    pub(super) fn bytes(&self) -> u64 {
        (self.blocks.capacity() * size_of::<[[Bitmaps; 8]; V]>() + 4 * self.sets.capacity()) as u64
    }

    /// Indexes all sets of the inner flips.
    #[inline(always)]
    pub(super) fn build<S: Simd>(&mut self, simd: S, flips: &Flips<V>, first_row: usize) {
        let inner = &flips.inner;
        (self.key, self.low_bits) = (flips.key, inner.len() / 2);
        for lane in first_row..Lanes::<V>::LEN {
            // Over all sets, the sum has the mean `sum of entries / 2` and the deviation `length of entries / 2`.
            let entries = inner.iter().map(|flip| flip.entries[lane]);
            let span = TUNING.level_span * entries.clone().map(|entry| entry * entry).sum::<f32>().sqrt() / 2.0 + 1.0;
            (self.origin[lane], self.steepness[lane]) = ((entries.sum::<f32>() - span) / 2.0, LEVELS as f32 / span);
        }
        list_sums(simd, &inner[..self.low_bits], &mut self.low_sums);
        list_sums(simd, &inner[self.low_bits..], &mut self.high_sums);
        self.least_count = inner.iter().map(|flip| flip.count.min(0)).sum();
        self.sort(inner.len());

        let mut blocks = std::mem::take(&mut self.blocks);
        // A lane without a row lets all through.
        let mut unused = [[Bitmaps([[0; BLOCK / 8]; LEVELS]); 8]; V];
        unused.as_flattened_mut()[..first_row].fill(Bitmaps([[u8::MAX; BLOCK / 8]; LEVELS]));
        blocks.resize(blocks.len().max(self.sets.len().div_ceil(BLOCK)), unused);
        for (block, sets) in blocks.iter_mut().zip(self.sets.chunks(BLOCK)) {
            let lanes = &mut block.as_flattened_mut()[first_row..];
            lanes.iter_mut().for_each(|bitmaps| bitmaps.0.as_flattened_mut().fill(0));
            let mut levels = [[[0; 8]; V]; BLOCK];
            for (levels, &set) in levels.iter_mut().zip(sets) {
                *levels = self.levels(simd, &self.sums(simd, set.into()));
            }
            for (lane, Bitmaps(bitmaps)) in (first_row..Lanes::<V>::LEN).zip(lanes) {
                let mut mark = |place: usize, byte: usize, bit: usize| {
                    bitmaps[levels[place].as_flattened()[lane] as usize % LEVELS][byte] |= 1 << bit;
                };
                if sets.len() == BLOCK {
                    (0..BLOCK / 8).for_each(|byte| (0..8).for_each(|bit| mark(8 * byte + bit, byte, bit)));
                } else {
                    (0..sets.len()).for_each(|place| mark(place, place / 8, place % 8));
                }
                // From the sets at each level to those at or below it.
                let mut below = u8x32::splat(simd, 0);
                for bitmap in bitmaps {
                    below |= u8x32::load_array_ref(simd, bitmap);
                    below.store_array(bitmap);
                }
            }
        }
        self.blocks = blocks;
    }

    /// A counting sort of the sets, by their count and then their level in the key lane.
    #[inline(always)]
    fn sort(&mut self, flips: usize) {
        let mut cells = std::mem::take(&mut self.cells);
        cells.clear();
        for high in &self.high_sums {
            cells.extend(self.low_sums.iter().map(|low| {
                let class = low.count.wrapping_add(high.count).wrapping_sub(self.least_count) as u16;
                class.wrapping_mul(LEVELS as u16)
                    | self.key_level(low.entries[self.key] + high.entries[self.key]) as u16
            }));
        }
        self.starts.clear();
        self.starts.resize((flips + 1) * LEVELS + 1, 0);
        cells.iter().for_each(|&cell| self.starts[usize::from(cell)] += 1);
        (1..self.starts.len()).for_each(|cell| self.starts[cell] += self.starts[cell - 1]);
        self.sets.resize(cells.len(), 0);
        for (set, &cell) in cells.iter().enumerate() {
            let start = &mut self.starts[usize::from(cell)];
            *start -= 1;
            self.sets[*start as usize] = set as u16;
        }
        self.cells = cells;
    }

    /// Adds to `fitting` at least the sets of this count that fit `room`, and reach `least` in the key lane.
    ///
    /// Returns the work.
    #[inline(always)]
    pub(super) fn find<S: Simd>(
        &self,
        simd: S,
        room: &Lanes<V>,
        least: f32,
        count: i32,
        fitting: &mut Vec<usize>,
    ) -> u64 {
        // No inner set has a count outside the table.
        let class = usize::try_from(count - self.least_count).ok();
        let Some(starts) = class.and_then(|class| self.starts.get(class * LEVELS..=(class + 1) * LEVELS)) else {
            return 0;
        };
        // Levels never fall as sums rise. So a set that fits is at or below the room's level in every lane, and at or
        // above the level of `least` in the key lane.
        let levels = self.levels(simd, room);
        let (first, end) = (starts[self.key_level(least)], starts[self.key_level(room[self.key]) + 1]);
        let mut work = 0;
        for block in first as usize / BLOCK..(end as usize).div_ceil(BLOCK) {
            let mut marks = u8x32::splat(simd, u8::MAX);
            for (bitmaps, &level) in self.blocks[block].as_flattened().iter().zip(levels.as_flattened()) {
                marks &= u8x32::load_array_ref(simd, &bitmaps.0[level as usize % LEVELS]);
            }
            let mut bytes = !marks.simd_eq(0).to_bitmask() as u32;
            while bytes != 0 {
                let byte = bytes.trailing_zeros() as usize;
                let mut bits = marks.to_array()[byte];
                while bits != 0 {
                    let set = self.sets[BLOCK * block + 8 * byte + bits.trailing_zeros() as usize].into();
                    if self.sums(simd, set).is_at_most(simd, room) {
                        fitting.push(set);
                    }
                    (bits, work) = (bits & (bits - 1), work + 15);
                }
                bytes &= bytes - 1;
            }
            work += 4 * V as u64;
        }
        work
    }

    #[inline(always)]
    fn sums<S: Simd>(&self, simd: S, set: usize) -> Lanes<V> {
        let mut sums = self.low_sums[set & ((1 << self.low_bits) - 1)].entries;
        sums.add_multiple(simd, 1.0, &self.high_sums[set >> self.low_bits].entries);
        sums
    }

    #[inline(always)]
    fn key_level(&self, sum: f32) -> usize {
        (((sum - self.origin[self.key]) * self.steepness[self.key]) as i32).clamp(0, LEVELS as i32 - 1) as usize
    }

    #[inline(always)]
    fn levels<S: Simd>(&self, simd: S, sums: &Lanes<V>) -> [[i32; 8]; V] {
        let mut levels = [[0; 8]; V];
        for (part, levels) in levels.iter_mut().enumerate() {
            let heights = (sums.get(simd, part) - self.origin.get(simd, part)) * self.steepness.get(simd, part);
            *levels = heights.max(0.0).min((LEVELS - 1) as f32).to_int::<i32x8<S>>().to_array();
        }
        levels
    }
}

/// The sums of each set of `flips`, whose bits number it.
#[inline(always)]
fn list_sums<S: Simd, const V: usize>(simd: S, flips: &[Flip<V>], sums: &mut Vec<Sums<V>>) {
    sums.clear();
    sums.push(Sums { entries: Lanes::ZERO, count: 0 });
    for flip in flips {
        for set in 0..sums.len() {
            let Sums { mut entries, count } = sums[set];
            entries.add_multiple(simd, 1.0, &flip.entries);
            sums.push(Sums { entries, count: count + flip.count });
        }
    }
}
