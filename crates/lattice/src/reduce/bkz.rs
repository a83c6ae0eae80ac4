//! Block Korkine-Zolotarev reduction: each row in turn gives way to the shortest vector found in its block.

use std::f64::consts::{E, PI};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use run_limits::Stop;
use vectorise::vectorised;

use super::lll::reduce_block;
use super::{Reducer, Setback};
use crate::tuning::TUNING;

/// The largest block, and the length of the search's arrays.
const MAX_BLOCK: usize = TUNING.most_block;
/// Rough nanoseconds for a node.
const NODE_WORK: f64 = 12.0;

/// One pass over the basis with blocks of `size` rows, unless it becomes needless.
pub(crate) fn tour(reducer: &mut Reducer<'_>, size: usize, is_needless: &AtomicBool) -> Result<(), Setback> {
    let (rank, size) = (reducer.rank(), size.min(MAX_BLOCK));
    let mut search = Box::new(Search::new());
    let mut reduced = 0;
    for first in (0..rank.saturating_sub(1)).take_while(|_| !is_needless.load(Ordering::Relaxed)) {
        reducer.charge()?;
        let block = first..rank.min(first + size);
        reduce_block(reducer, block.clone(), reduced, TUNING.bkz_delta)?;
        reduced = block.end;
        if let Some(mut coefficients) = shortest(&mut search, reducer, block.clone())? {
            insert(reducer, first, &mut coefficients)?;
            reduce_block(reducer, block, first, TUNING.bkz_delta)?;
        }
    }
    reducer.lll(TUNING.bkz_delta)
}

vectorised! {
    /// Shuffles the rows and mixes each with some others, so that reducing them again gives another basis.
    pub(crate) fn scramble(simd, reducer: &mut Reducer<'_>, seed: u64) -> Result<(), Setback> {
        let mut state = seed;
        let mut below = |bound: usize| {
            // Knuth's linear congruential generator.
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            (state >> 33) as usize % bound
        };
        for row in 1..reducer.rank() {
            for _ in 0..TUNING.scramble_mixes {
                reducer.subtract(simd, row, [-1.0, 1.0][below(2)], below(row))?;
            }
            (below(row + 1) + 1..=row).rev().for_each(|place| reducer.swap_back(place));
        }
        Ok(())
    }
}

vectorised! {
    /// Makes row `first` the given combination of the rows from there on, by Euclid's algorithm on neighbours.
    fn insert(simd, reducer: &mut Reducer<'_>, first: usize, coefficients: &mut [f64]) -> Result<(), Setback> {
        for place in (1..coefficients.len()).rev() {
            while coefficients[place] != 0.0 {
                let quotient = (coefficients[place - 1] / coefficients[place]).round_ties_even();
                if quotient != 0.0 {
                    reducer.subtract(simd, first + place, -quotient, first + place - 1)?;
                    coefficients[place - 1] -= quotient * coefficients[place];
                }
                reducer.swap_back(first + place);
                coefficients.swap(place - 1, place);
            }
        }
        Ok(())
    }
}

/// The tables of a Schnorr-Euchner search, kept between blocks.
struct Search {
    /// `[level][later]`: the Gram-Schmidt coefficient of the later row.
    coefficients: [[f64; MAX_BLOCK]; MAX_BLOCK],
    /// `[level][later]`: the level's centre as far as the rows from `later` on decide it.
    centres: [[f64; MAX_BLOCK + 1]; MAX_BLOCK],
}

impl Search {
    fn new() -> Self {
        Self { coefficients: [[0.0; MAX_BLOCK]; MAX_BLOCK], centres: [[0.0; MAX_BLOCK + 1]; MAX_BLOCK] }
    }
}

/// The squared length worth searching for: below the first row's, and not far above the Gaussian heuristic.
fn search_radius(squares: &[f64]) -> f64 {
    let size = squares.len() as f64;
    let mean_square = (squares.iter().map(|square| square.ln()).sum::<f64>() / size).exp();
    let heuristic = size / (2.0 * PI * E) * (PI * size).powf(size.recip()) * mean_square;
    if squares.len() > TUNING.gaussian_block {
        (TUNING.bkz_delta * squares[0]).min(TUNING.gaussian_slack * heuristic)
    } else {
        TUNING.bkz_delta * squares[0]
    }
}

/// The share of the radius that the levels from `level` up may use: linear pruning, with some slack.
fn share(level: usize, size: usize) -> f64 {
    ((size - level + TUNING.block_pruning_slack) as f64 / size as f64).min(1.0)
}

vectorised! {
    /// The coefficients of the shortest vector found in the projected block, if it beats the first row.
    fn shortest(_, search: &mut Search, reducer: &mut Reducer<'_>, block: Range<usize>) -> Result<Option<Vec<f64>>, Stop> {
        let size = block.len().min(MAX_BLOCK);
        let [mut squares, mut shares, mut values, mut centres, mut steps] = [[0.0; MAX_BLOCK]; 5];
        for (level, row) in block.clone().enumerate() {
            squares[level] = reducer.triangle[row][row].powi(2);
            shares[level] = share(level, size);
            for later in level + 1..size {
                search.coefficients[level][later] = reducer.triangle[block.start + later][row] * reducer.inverses[row];
            }
            search.centres[level][..=size].fill(0.0);
        }
        let mut radius = search_radius(&squares[..size]);
        let mut norms = [0.0; MAX_BLOCK + 1];
        // The highest row whose value has changed since the centres below the level were summed.
        let mut stale: [usize; MAX_BLOCK] = std::array::from_fn(|level| level);
        let (mut best, mut level, mut nodes) = (None, 0, 0u64);
        values[0] = 1.0;
        loop {
            nodes += 1;
            if nodes % TUNING.block_nodes_per_check == 0 {
                reducer.work += NODE_WORK * TUNING.block_nodes_per_check as f64;
                reducer.charge()?;
            }
            let offset = values[level] - centres[level];
            let norm = norms[level + 1] + offset * offset * squares[level];
            if norm < radius * shares[level] {
                if level > 0 {
                    norms[level] = norm;
                    let (below, highest) = (level - 1, stale[level]);
                    let mut centre = search.centres[below][highest + 1];
                    for later in (level..highest + 1).rev() {
                        centre -= values[later] * search.coefficients[below][later];
                        search.centres[below][later] = centre;
                    }
                    stale[below] = stale[below].max(highest);
                    stale[level] = level;
                    level = below;
                    centres[level] = centre;
                    values[level] = centre.round_ties_even();
                    steps[level] = 1f64.copysign(centre - values[level]);
                    continue;
                }
                radius = norm;
                best = Some(values[..size].to_vec());
            }
            level += 1;
            if level >= size {
                break;
            }
            if norms[level + 1] == 0.0 {
                // Of a vector and its negative, take the one whose last coefficient is positive.
                values[level] += 1.0;
            } else {
                values[level] += steps[level];
                steps[level] = -steps[level] - 1f64.copysign(steps[level]);
            }
        }
        reducer.work += NODE_WORK * (nodes % TUNING.block_nodes_per_check) as f64 + (size * size) as f64;
        Ok(best)
    }
}
