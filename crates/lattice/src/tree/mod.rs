//! The enumeration tree, in `f32`: one level for each basis row, from the last to the first.
//!
//! A tree exists only if its margin is finite and small. The margin grows with every number that a walk can meet, so
//! none of those overflows. What underflow loses is part of the frame's error.

mod certificates;
mod cube;
mod depth_first;
mod faces;
mod gradient;
mod level;
mod pack;
mod span;
#[cfg(test)]
mod tests;
mod walk;

use int_rows::float::UpperBound;

use crate::frame::{Frame, SAFETY, magnitude, roundoff};
use crate::tuning::TUNING;
use faces::{Face, faces};
use pack::{Pack, Table};

pub(crate) use depth_first::{Itinerary, Subtrees, Walked};
pub(crate) use walk::{CubeTest, Pruning, Walk, Walker};

/// Any margin is sound, but a larger one than this prunes too little.
const MAX_MARGIN: f64 = 0.25;
/// Coefficients, and their number at one node, must be exact in `f32` and in `u16`.
const MAX_COEFFICIENT: f64 = 30_000.0;
/// Keeps squares of coordinates finite.
const MAX_STEP: f64 = 1e15;

/// A frame rounded to `f32`, with the margin that covers the rounding.
pub(crate) struct Tree {
    across: usize,
    axes: Table,
    /// The axes and their transpose, each cut into strips one pack wide.
    strips: Vec<Vec<Pack>>,
    transposed_strips: Vec<Vec<Pack>>,
    /// By axis.
    faces: Vec<Vec<Face>>,
    /// The axes times the trial weight.
    probes: Table,
    start: Table,
    steps: Table,
    spacings: Vec<f32>,
    ranges: Vec<(f32, f32)>,
    /// For each axis, bounds the error of a solution's coordinates up to it as a distance, and that of a certificate `a`
    /// on those axes as a multiple of `|a|`.
    margins: Vec<f32>,
    /// For each axis, no solution has a larger computed squared length up to it.
    pub(crate) ball: Vec<f32>,
}

impl Tree {
    /// `None` if the frame is too fine or too wide for `f32`.
    pub(crate) fn new(frame: &Frame) -> Option<Self> {
        let size = frame.size();
        let gamma = roundoff(size, f32::EPSILON.into());
        let drifts = drifts(frame);
        // Evaluating a certificate errs by `gamma |a|` times `|c|`, `sqrt(n) |Q|_F` and `|y|_1 / |a|`.
        let margin = |drift: &f64| SAFETY * (drift + gamma * (size as f64 + 2.0 * frame.radius + drift));
        let margins: Vec<_> = drifts.iter().map(margin).collect();
        let is_precise = margins.iter().all(|&margin| UpperBound::new(margin).is_below(MAX_MARGIN));

        let suits = |axis: usize| {
            frame.shifts[axis] == 0
                && frame.spacing(axis) >= TUNING.least_tree_spacing
                && magnitude(frame.ranges[axis]) <= MAX_COEFFICIENT
                && frame.steps[axis].iter().all(|step| step.abs() <= MAX_STEP)
        };
        (is_precise && (frame.across..size).all(suits)).then(|| {
            let axes = Table::rounded(&frame.axes);
            Self {
                across: frame.across,
                strips: strips(&axes),
                transposed_strips: strips(&Table::from_fn(size, size, |row, column| frame.axes[column][row])),
                axes,
                faces: faces(frame, &margins),
                probes: Table::from_fn(size, size, |axis, column| {
                    f64::from(TUNING.probe_weight) * frame.axes[axis][column]
                }),
                start: Table::from_fn(1, size, |_, axis| frame.start[axis]),
                steps: Table::rounded(&frame.steps),
                spacings: (0..size).map(|axis| frame.spacing(axis) as f32).collect(),
                ranges: frame.ranges.iter().map(|&(least, most)| (least as f32, most as f32)).collect(),
                margins: margins.iter().map(|&margin| margin as f32).collect(),
                ball: drifts
                    .iter()
                    .map(|drift| ((frame.radius + drift).powi(2) * (1.0 + 2.0 * gamma)) as f32)
                    .collect(),
            }
        })
    }

    #[inline(always)]
    fn size(&self) -> usize {
        self.spacings.len()
    }
}

/// For each axis, how far a solution's coordinates up to it can be from their values in `f32`.
///
/// A coordinate is a running sum, and each addition rounds by a share of the sum so far. That is at most the sum of the
/// terms' magnitudes, at the largest coefficients. A few more such roundings cover the terms and their later use.
fn drifts(frame: &Frame) -> Vec<f64> {
    let mut square = 0.0;
    let drift = |axis: usize| {
        let (mut extent, mut extents) = (frame.start[axis].abs(), 0.0);
        for row in frame.across..=axis {
            extent += magnitude(frame.ranges[row]) * frame.steps[row][axis].abs();
            extents += extent;
        }
        let unit = SAFETY * f64::from(f32::EPSILON) / 2.0;
        square += (unit * extents + roundoff(0, f32::EPSILON.into()) * extent).powi(2);
        frame.error + square.sqrt()
    };
    (0..frame.size()).map(drift).collect()
}

fn strips(table: &Table) -> Vec<Vec<Pack>> {
    (0..table.width).map(|strip| table.packs[strip..].iter().step_by(table.width).copied().collect()).collect()
}
