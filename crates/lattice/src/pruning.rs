//! The bounds on partial length that make a pass of given size likeliest to meet a solution.
//!
//! Under the Gaussian heuristic, a node's children are spread evenly along the next axis, and solutions evenly over
//! the ball. Give each node a price and each solution the value 1. The worth of a node then follows from the worth of
//! the level below, and the best pass keeps exactly the nodes whose worth is positive. The price is found by bisection.
//! None of this is relied on for a proof.

use std::f64::consts::PI;

use vectorise::vectorised;

use crate::tuning::TUNING;

/// Squared lengths are rounded to this many steps of the squared radius.
const BINS: usize = TUNING.plan_bins;
/// One coordinate adds at most this many steps; more is too rare to matter.
const LONGEST_STRIDE: usize = TUNING.plan_longest_stride;
/// Rough nanoseconds for one level at one price.
const LEVEL_WORK: usize = 1000;

/// A pruned pass.
pub(crate) struct Plan {
    /// For each level, from the top, the share of the squared radius that its nodes may use.
    pub(crate) shares: Vec<f64>,
    nodes: f64,
}

/// Rough nanoseconds to make a [`plan`] of so many levels.
pub(crate) fn plan_work(levels: usize) -> u64 {
    (LEVEL_WORK * TUNING.plan_bisections * levels) as u64
}

/// The best pass of at most about `nodes` nodes, where `spacings` are the levels' hyperplane distances over the radius.
pub(crate) fn plan(spacings: &[f64], nodes: f64) -> Plan {
    let log_solutions = log_ball_volume(spacings.len()) - spacings.iter().map(|spacing| spacing.ln()).sum::<f64>();
    let (mut cheap, mut dear) = (TUNING.least_log_chance, 0.0);
    let mut best = Plan { shares: vec![0.0; spacings.len()], nodes: 0.0 };
    for _ in 0..TUNING.plan_bisections {
        let middle = (cheap + dear) / 2.0;
        let plan = at_price(spacings, (log_solutions + middle).exp() / nodes);
        if plan.nodes > nodes {
            cheap = middle;
        } else {
            (dear, best) = (middle, plan);
        }
    }
    best
}

/// How many levels down a ball of this radius has the most nodes.
pub(crate) fn widest_depth(spacings: &[f64], radius: f64) -> usize {
    let (mut nodes, mut most, mut widest) = (1.0, 1.0, 0);
    for (depth, spacing) in (1..).zip(spacings) {
        // Nearly the ratio of the unit ball's volume to that in one dimension less.
        nodes *= (2.0 * PI / (depth as f64 + 0.5)).sqrt() * radius / spacing;
        if nodes > most {
            (most, widest) = (nodes, depth);
        }
    }
    widest
}

fn log_ball_volume(dimension: usize) -> f64 {
    let odd = if dimension % 2 == 1 { 2f64.ln() } else { 0.0 };
    odd + (2..=dimension).rev().step_by(2).map(|size| (2.0 * PI / size as f64).ln()).sum::<f64>()
}

vectorised! {
    fn at_price(_, spacings: &[f64], price: f64) -> Plan {
        // The length of axis on which a coordinate adds `stride` steps.
        let edge = |stride: f64| 2.0 * (stride.max(0.0) / BINS as f64).sqrt();
        let lengths: [f64; LONGEST_STRIDE] = std::array::from_fn(|at| edge(at as f64 + 0.5) - edge(at as f64 - 0.5));
        let mut worths = [0.0; BINS + LONGEST_STRIDE];
        worths[..BINS].fill(1.0);
        let (mut sizes, mut kept) = (worths, BINS);
        let mut shares = vec![0.0; spacings.len()];
        for (share, spacing) in shares.iter_mut().zip(spacings).rev() {
            *share = kept as f64 / BINS as f64;
            let (mut worth, mut size) = ([-price; BINS], [1.0; BINS]);
            for (stride, length) in lengths.iter().enumerate().take(kept) {
                let children = length / spacing;
                for bin in 0..BINS {
                    worth[bin] += children * worths[bin + stride];
                    size[bin] += children * sizes[bin + stride];
                }
            }
            kept = worth.iter().take_while(|&&worth| worth > 0.0).count();
            for (old, new) in [(&mut worths, &worth), (&mut sizes, &size)] {
                old.fill(0.0);
                old[..kept].copy_from_slice(&new[..kept]);
            }
        }
        Plan { shares, nodes: sizes[0] }
    }
}
