//! Cutting off children that the cube cannot reach.
//!
//! Take any weights `a` on the fixed axes `Q`, and `y = a Q`. A point `v` of the cube with coordinates `c` has
//! `a . c = y . v <= |y|_1`. The weights are the node's *certificate*. With `a = c` this is Hölder's inequality, and the best
//! `a` gives the strength of linear programming. Trying the weights `+p` and `-p` on the next axis `q` bounds the next
//! coordinate for all children at once:
//!
//! `p c_next <= |y + p q|_1 - a . c`, and `-p c_next <= |y - p q|_1 - a . c`.

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x16};
use vectorise::vectorised;

use super::Tree;
use super::certificates::Certificates;
use super::level::Level;
use super::pack::{LANES, cells, load, unrolled};
use crate::tuning::TUNING;

/// Nodes whose sums are totalled together.
const GROUP: usize = 4;
/// A ceiling below every coordinate.
const NOWHERE: f32 = -1e20;

vectorised! {
    /// Gives each node Hölder's certificate, from its parent's and its own coordinate on `axis`, and [`probe`]s with it.
    pub(super) fn inherit_and_probe(simd, tree: &Tree, axis: usize, above: &Level, level: &mut Level) {
        let (spacing, width, zero) = (tree.spacings[axis], tree.axes.width, f32x16::splat(simd, -0.0));
        let (nodes, own) = (level.nodes.len(), &mut level.certificates);
        cells(&mut own.activities, nodes).copy_from_slice(&level.norms[..nodes]);
        cells(&mut own.squares, nodes).copy_from_slice(&level.norms[..nodes]);
        own.normals.reserve(nodes + GROUP, width);
        let [falls, supports, rises] = [&mut own.floors, &mut own.supports, &mut own.ceilings].map(|column| groups(column, nodes));
        let mut links = above.children.links(&level.nodes);
        unrolled!(width, {
            let (direction, trial) = (&tree.axes.row(axis)[..width], &tree.probes.row(axis + 1)[..width]);
            let (bases, groups) = (&above.certificates.normals.packs[..], own.normals.packs.chunks_exact_mut(GROUP * width));
            for (((falls, rises), supports), normals) in falls.iter_mut().zip(rises).zip(supports).zip(groups) {
                let [mut downs, mut flats, mut ups] = [[quarter(zero); GROUP]; 3];
                for member in 0..GROUP {
                    let Some((parent, coefficient)) = links.next() else { break };
                    let (coordinate, base) = (above.offsets[parent] + coefficient * spacing, &bases[parent * width..][..width]);
                    let (normal, mut down, mut flat, mut up) = (&mut normals[member * width..][..width], zero, zero, zero);
                    for at in 0..width {
                        let (entries, step) = (direction[at].load(simd).mul_add(coordinate, base[at].load(simd)), trial[at].load(simd));
                        normal[at].store(entries);
                        down += (entries - step).abs();
                        flat += entries.abs();
                        up += (entries + step).abs();
                    }
                    (downs[member], flats[member], ups[member]) = (quarter(down), quarter(flat), quarter(up));
                }
                totals(downs).store_array(falls);
                totals(flats).store_array(supports);
                totals(ups).store_array(rises);
            }
        });
        turn_into_bounds(simd, tree.margins[axis + 1], nodes, own);
        // A node that its own certificate refutes has no child. The trial weight can hide that where `y` is sparse.
        for start in (0..nodes).step_by(LANES) {
            let allowance = load(simd, &own.squares, start).sqrt() * tree.margins[axis];
            let is_refuted = (load(simd, &own.activities, start) - allowance).simd_gt(load(simd, &own.supports, start));
            let ceilings = is_refuted.select(f32x16::splat(simd, NOWHERE), load(simd, &own.ceilings, start));
            ceilings.store_slice(&mut own.ceilings[start..start + LANES]);
        }
    }
}

vectorised! {
    /// Bounds each node's coordinate on `axis`, the next one, by trying the weights `+p` and `-p` on it.
    pub(super) fn probe(simd, tree: &Tree, axis: usize, level: &mut Level) {
        let (width, zero) = (tree.axes.width, f32x16::splat(simd, -0.0));
        let (nodes, own) = (level.nodes.len(), &mut level.certificates);
        let [falls, rises] = [&mut own.floors, &mut own.ceilings].map(|column| groups(column, nodes));
        unrolled!(width, {
            let (trial, groups) = (&tree.probes.row(axis)[..width], own.normals.packs.chunks_exact(GROUP * width));
            for ((falls, rises), normals) in falls.iter_mut().zip(rises).zip(groups) {
                let [mut downs, mut ups] = [[quarter(zero); GROUP]; 2];
                for member in 0..GROUP {
                    let (normal, mut down, mut up) = (&normals[member * width..][..width], zero, zero);
                    for at in 0..width {
                        let (entries, step) = (normal[at].load(simd), trial[at].load(simd));
                        down += (entries - step).abs();
                        up += (entries + step).abs();
                    }
                    (downs[member], ups[member]) = (quarter(down), quarter(up));
                }
                totals(downs).store_array(falls);
                totals(ups).store_array(rises);
            }
        });
        turn_into_bounds(simd, tree.margins[axis], nodes, own);
    }
}

/// From `|y - p q|_1` in the floors and `|y + p q|_1` in the ceilings to the bounds that they imply.
#[inline(always)]
fn turn_into_bounds<S: Simd>(simd: S, margin: f32, nodes: usize, own: &mut Certificates) {
    let inverse = TUNING.probe_weight.recip();
    for start in (0..nodes).step_by(LANES) {
        let allowance = (load(simd, &own.squares, start) + TUNING.probe_weight * TUNING.probe_weight).sqrt() * margin;
        let (activities, place) = (load(simd, &own.activities, start) - allowance, start..start + LANES);
        ((activities - load(simd, &own.floors, start)) * inverse).store_slice(&mut own.floors[place.clone()]);
        ((load(simd, &own.ceilings, start) - activities) * inverse).store_slice(&mut own.ceilings[place]);
    }
}

/// The cells of a column, in whole groups.
#[inline(always)]
fn groups(column: &mut Vec<f32>, nodes: usize) -> &mut [[f32; GROUP]] {
    cells(column, nodes.next_multiple_of(GROUP)).as_chunks_mut().0
}

/// Four lanes with the same total.
#[inline(always)]
fn quarter<S: Simd>(values: f32x16<S>) -> f32x4<S> {
    let (low, high) = values.split();
    let (low, high) = (low + high).split();
    low + high
}

/// The total of each vector, in a lane of its own.
#[inline(always)]
fn totals<S: Simd>([a, b, c, d]: [f32x4<S>; GROUP]) -> f32x4<S> {
    let (first, second) = (a.unzip_low(b) + a.unzip_high(b), c.unzip_low(d) + c.unzip_high(d));
    first.unzip_low(second) + first.unzip_high(second)
}
