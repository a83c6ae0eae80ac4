//! The inner loops of the table: `table[c] = min(table[c], table[c - weight] + cost)`, for `c` falling.
//!
//! Several pieces share one sweep, each trailing the last by its weight, so that a table far larger than the cache is
//! read from memory once for all of them.

use num_bigint::BigInt;
use run_limits::{Limits, Stop};
use vectorise::vectorised;

// It stands here because the benchmark compiles this file alone.
run_limits::tuning! {
    /// The numbers that steer the `table` engine. They decide how soon an answer comes, never what it is.
    struct Tuning as TUNING {
        /// With fewer cell updates, threads cost more than they save.
        parallel_updates: usize = 1 << 24,
        /// The bytes that one piece updates in its turn. More save turns, until they outgrow the nearest cache.
        block_bytes: usize = 8 << 10,
        /// The stretch of the table that one sweep's pieces may span. More share a sweep, until it outgrows the cache.
        sweep_bytes: usize = 256 << 10,
        /// A sweep of fewer heavy pieces gains little from the cache, and takes long blocks that stream from memory.
        cached_pieces: usize = 4,
        /// A piece that shifts by fewer bytes reads from a copy, which costs less than runs that short.
        shortest_run_bytes: usize = 1 << 10,
    }
}

const BLOCKS_BETWEEN_CHECKS: usize = 256;
/// The bytes of cells that one unit of work updates.
const BYTES_PER_WORK: u64 = 15;
/// How many times longer a byte takes in cells of over 64 bits.
pub(super) const LONG_CELL_SLOWNESS: usize = 10;

/// A number in the table. The caller chooses a type in which no sum can overflow.
pub(crate) trait Cell: Clone + Ord + Default + Send + Sync {
    /// `targets[i] = min(targets[i], sources[i] + cost)`.
    fn relax(targets: &mut [Self], sources: &[Self], cost: &Self);
}

macro_rules! machine_cells {
    ($($cell:ty),*) => {$(
        impl Cell for $cell {
            fn relax(targets: &mut [Self], sources: &[Self], cost: &Self) {
                vectorised! {
                    fn relax(_, targets: &mut [$cell], sources: &[$cell], cost: $cell) {
                        // A store that straddles two cache lines costs double.
                        let head = targets.as_ptr().align_offset(64).min(targets.len());
                        let (first, rest) = targets.split_at_mut(head);
                        for (targets, sources) in [(first, sources), (rest, &sources[head..])] {
                            for (target, source) in targets.iter_mut().zip(sources) {
                                // A checked sum would not vectorise.
                                *target = (*target).min(source.wrapping_add(cost));
                            }
                        }
                    }
                }
                relax(targets, sources, *cost);
            }
        }
    )*};
}
machine_cells!(i16, i32, i64, i128);

impl Cell for BigInt {
    fn relax(targets: &mut [Self], sources: &[Self], cost: &Self) {
        for (target, source) in targets.iter_mut().zip(sources) {
            let candidate = source + cost;
            if candidate < *target {
                *target = candidate;
            }
        }
    }
}

/// One piece's work: update the cells `weight..end`.
pub(crate) struct Update<C> {
    pub(crate) weight: usize,
    pub(crate) cost: C,
    pub(crate) end: usize,
}

/// Applies the updates as if one after the other.
pub(crate) fn apply<C: Cell>(table: &mut [C], mut updates: &[Update<C>], limits: &Limits) -> Result<(), Stop> {
    let mut scratch = Vec::new();
    while !updates.is_empty() {
        let mut span = 0;
        let trailing = updates[1..].iter().take_while(|update| {
            span += update.weight;
            span <= TUNING.sweep_bytes / size_of::<C>()
        });
        let (together, rest) = updates.split_at(1 + trailing.count());
        sweep(table, together, &mut scratch, limits)?;
        updates = rest;
    }
    Ok(())
}

fn sweep<C: Cell>(table: &mut [C], updates: &[Update<C>], scratch: &mut Vec<C>, limits: &Limits) -> Result<(), Stop> {
    // Blocks fall while the cells in each rise, so a piece that streams from memory alone needs long blocks.
    let streams = updates.len() < TUNING.cached_pieces
        && updates.iter().all(|update| update.weight * size_of::<C>() >= TUNING.block_bytes);
    let block = if streams { TUNING.sweep_bytes } else { TUNING.block_bytes } / size_of::<C>();
    let top = updates.iter().map(|update| update.end).max().unwrap_or(0);
    let lag: usize = updates[1..].iter().map(|update| update.weight).sum();
    let mut uncounted = 0;
    // Positions are shifted up by `lag`, so that the last piece can still be at work when the first is past 0.
    for front in (0..top + lag).step_by(block).rev() {
        let mut shifted = front;
        for (index, update) in updates.iter().enumerate() {
            if index > 0 {
                shifted += update.weight;
            }
            let start = shifted.saturating_sub(lag).max(update.weight);
            let end = (shifted + block).saturating_sub(lag).min(update.end);
            if start < end {
                uncounted += (end - start) * size_of::<C>() * if size_of::<C>() > 8 { LONG_CELL_SLOWNESS } else { 1 };
                if uncounted >= BLOCKS_BETWEEN_CHECKS * TUNING.block_bytes {
                    limits.spend(std::mem::take(&mut uncounted) as u64 / BYTES_PER_WORK)?;
                }
                relax_block(&mut table[start - update.weight..end], update, scratch);
            }
        }
    }
    limits.spend(uncounted as u64 / BYTES_PER_WORK)
}

/// Updates all but the first `weight` of `cells`.
fn relax_block<C: Cell>(mut cells: &mut [C], update: &Update<C>, scratch: &mut Vec<C>) {
    let Update { weight, cost, .. } = update;
    if weight * size_of::<C>() < TUNING.shortest_run_bytes {
        scratch.clear();
        scratch.extend_from_slice(&cells[..cells.len() - weight]);
        return C::relax(&mut cells[*weight..], scratch, cost);
    }
    while cells.len() > *weight {
        let start = (cells.len() - weight).max(*weight);
        let (sources, targets) = cells.split_at_mut(start);
        C::relax(targets, &sources[start - weight..], cost);
        cells = sources;
    }
}

/// `bits |= bits << shift`, where `words[0]` is zero padding and bit 0 is in `words[1]`.
pub(crate) fn or_shifted(words: &mut [u64], shift: usize, limits: &Limits) -> Result<(), Stop> {
    const BLOCK: usize = TUNING.block_bytes / 8;
    vectorised! {
        fn or_block(_, targets: &mut [u64], sources: &[u64], bits: u32) {
            for ((target, low), high) in targets.iter_mut().zip(sources).zip(&sources[1..]) {
                *target |= high.wrapping_shl(bits) | (low >> 1).wrapping_shr(63 - bits);
            }
        }
    }
    let (whole, bits) = (shift / 64, (shift % 64) as u32);
    let mut scratch = Vec::new();
    for (index, start) in (whole + 1..words.len()).step_by(BLOCK).rev().enumerate() {
        if index % BLOCKS_BETWEEN_CHECKS == 0 {
            limits.spend(8 * start.min(BLOCKS_BETWEEN_CHECKS * BLOCK) as u64 / BYTES_PER_WORK)?;
        }
        let end = (start + BLOCK).min(words.len());
        let (below, targets) = words[..end].split_at_mut(start);
        if whole >= BLOCK {
            or_block(targets, &below[start - whole - 1..], bits);
        } else {
            scratch.clear();
            scratch.extend_from_slice(&words[start - whole - 1..end - whole]);
            or_block(&mut words[start..end], &scratch, bits);
        }
    }
    Ok(())
}
