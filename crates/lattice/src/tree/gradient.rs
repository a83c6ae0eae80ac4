//! Improving all the weights of a certificate at once, by gradient steps.
//!
//! A step costs two products with the fixed axes, some ten nodes' worth. That does not pay for 0-1 variables. It
//! pays several times over for wider ones, whose solutions lie well inside the ball.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use vectorise::vectorised;

use super::Tree;
use super::level::Level;
use super::pack::{LANES, Pack, Table, cells};
use crate::tuning::TUNING;

/// Nodes that share each load of the axes.
const GROUP: usize = 4;

vectorised! {
    /// Gives each node its parent's certificate, with a weight on `axis` for how far the node is from its middle sibling.
    pub(super) fn inherit_weights(simd, tree: &Tree, axis: usize, above: &Level, level: &mut Level) {
        let (nodes, known, own) = (level.nodes.len(), &above.certificates, &mut level.certificates);
        let (activities, squares) = (cells(&mut own.activities, nodes), cells(&mut own.squares, nodes));
        own.weights.reserve(nodes, axis / LANES + 1);
        own.normals.reserve(nodes + LANES, tree.axes.width);
        for (node, (parent, coefficient)) in above.children.links(&level.nodes).enumerate() {
            let coordinate = above.offsets[parent] + coefficient * tree.spacings[axis];
            let weight = coordinate - TUNING.recentring * (known.floors[parent] + known.ceilings[parent]) / 2.0;
            activities[node] = known.activities[parent] + weight * coordinate;
            squares[node] = known.squares[parent] + weight * weight;
            for ((normal, base), along) in own.normals.row_mut(node).iter_mut().zip(known.normals.row(parent)).zip(tree.axes.row(axis)) {
                normal.store(along.load(simd).mul_add(weight, base.load(simd)));
            }
            let weights = own.weights.row_mut(node);
            weights.iter_mut().zip(known.weights.row(parent)).for_each(|(pack, old)| pack.store(old.load(simd)));
            weights[axis / LANES].0[axis % LANES] = weight;
        }
    }
}

vectorised! {
    /// Takes up to `rounds` steps for each node that is nearly refuted. Returns the number of steps.
    pub(super) fn strengthen(simd, tree: &Tree, fixed: usize, rounds: usize, level: &mut Level) -> usize {
        let mut hopeful: Vec<_> = (0..level.nodes.len()).collect();
        let mut nearest = Table::default();
        nearest.reserve(GROUP, tree.axes.width);
        let mut steps = 0;
        for round in 0..rounds {
            let promise = (TUNING.first_promise + round as f32 * TUNING.promise_rise).min(TUNING.last_promise);
            let mut kept = 0;
            for place in 0..hopeful.len() {
                let (node, mut magnitudes) = (hopeful[place], f32x16::splat(simd, 0.0));
                for normal in level.certificates.normals.row(node) {
                    magnitudes += normal.load(simd).abs();
                }
                let (support, activity) = (magnitudes.reduce_sum(), level.certificates.activities[node]);
                hopeful[kept] = node;
                kept += usize::from((promise * support <= activity) & (activity <= TUNING.refuted_ratio * support));
            }
            hopeful.truncate(kept);
            steps += kept;
            for group in hopeful.chunks(GROUP) {
                step(simd, tree, fixed, group, level, &mut nearest);
            }
        }
        steps
    }
}

/// `a += rate (c - Q clip(y))`, the gradient of `a . c` less a smoothed `|y|_1`, for up to [`GROUP`] nodes.
#[inline(always)]
fn step<S: Simd>(simd: S, tree: &Tree, fixed: usize, group: &[usize], level: &mut Level, nearest: &mut Table) {
    let (own, zero) = (&mut level.certificates, f32x16::splat(simd, 0.0));
    for (member, &node) in group.iter().enumerate() {
        for (nearest, normal) in nearest.row_mut(member).iter_mut().zip(own.normals.row(node)) {
            nearest.store(normal.load(simd).max(-1.0).min(1.0));
        }
    }
    let [mut activities, mut squares] = [[zero; GROUP]; 2];
    for pack in 0..fixed.div_ceil(LANES) {
        let reached = combine(simd, nearest, [0, 1, 2, 3], &tree.transposed_strips[pack]);
        let is_fixed = f32x16::from_fn(simd, |lane| lane as f32).simd_lt((fixed - pack * LANES) as f32);
        for (member, &node) in (0..GROUP).zip(group) {
            let (wanted, stored) = (level.coordinates.row(node)[pack].load(simd), &mut own.weights.row_mut(node)[pack]);
            let weights =
                is_fixed.select((wanted - reached[member]).mul_add(TUNING.gradient_rate, stored.load(simd)), zero);
            stored.store(weights);
            activities[member] = weights.mul_add(wanted, activities[member]);
            squares[member] = weights.mul_add(weights, squares[member]);
        }
    }
    let mut nodes = [group[0]; GROUP];
    nodes[..group.len()].copy_from_slice(group);
    for (pack, strip) in tree.strips.iter().enumerate() {
        let normals = combine(simd, &own.weights, nodes, &strip[..fixed]);
        for member in 0..GROUP {
            own.normals.row_mut(nodes[member])[pack].store(normals[member]);
        }
    }
    for (member, &node) in (0..GROUP).zip(group) {
        own.activities[node] = activities[member].reduce_sum();
        own.squares[node] = squares[member].reduce_sum();
    }
}

/// For each of the `rows` of `factors`, the sum of the strip's packs, each times the factor of the same index.
#[inline(always)]
fn combine<S: Simd>(simd: S, factors: &Table, rows: [usize; GROUP], strip: &[Pack]) -> [f32x16<S>; GROUP] {
    let mut sums = [f32x16::splat(simd, 0.0); GROUP];
    for (pack, part) in strip.chunks(LANES).enumerate() {
        let mut packs = [&factors.row(rows[0])[pack].0; GROUP];
        for member in 1..GROUP {
            packs[member] = &factors.row(rows[member])[pack].0;
        }
        for (lane, row) in (0..LANES).zip(part) {
            for member in 0..GROUP {
                sums[member] = row.load(simd).mul_add(packs[member][lane], sums[member]);
            }
        }
    }
    sums
}
