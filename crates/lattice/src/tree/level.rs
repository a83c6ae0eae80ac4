//! A batch of nodes at one depth, and the two loops that take a batch to the next depth.
//!
//! Working on batches keeps the loops in vectors, and free of branches that depend on the data.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, u32x16};
use vectorise::vectorised;

use super::Tree;
use super::certificates::Certificates;
use super::pack::{LANES, Table, cells, load, unrolled};
use super::span::Span;

/// Nodes whose coordinates before some axis are fixed.
#[derive(Clone, Debug, Default)]
pub(super) struct Level {
    /// Which children of the level above the nodes are.
    pub(super) nodes: Range<usize>,
    /// The squared length of the fixed coordinates.
    pub(super) norms: Vec<f32>,
    /// The coordinate on this level's axis, before its own coefficient is chosen.
    pub(super) offsets: Vec<f32>,
    /// All coordinates so far. Packs that are wholly fixed are left out, unless gradient steps need them.
    pub(super) coordinates: Table,
    pub(super) certificates: Certificates,
    pub(super) children: Children,
}

/// The children of a batch. The columns may be longer than `count`.
#[derive(Clone, Debug, Default)]
pub(super) struct Children {
    pub(super) count: usize,
    /// Places in the batch.
    pub(super) parents: Vec<u32>,
    pub(super) coefficients: Vec<f32>,
    pub(super) norms: Vec<f32>,
}

impl Children {
    /// The parent and coefficient of each child in the range.
    #[inline(always)]
    pub(super) fn links(&self, range: &Range<usize>) -> impl Iterator<Item = (usize, f32)> {
        let links = self.parents[range.clone()].iter().zip(&self.coefficients[range.clone()]);
        links.map(|(&parent, &coefficient)| (parent as usize, coefficient))
    }

    /// Keeps the children at `places`, in that order.
    pub(super) fn keep(&mut self, places: &[usize]) {
        self.count = places.len();
        self.parents = places.iter().map(|&place| self.parents[place]).collect();
        self.coefficients = places.iter().map(|&place| self.coefficients[place]).collect();
        self.norms = places.iter().map(|&place| self.norms[place]).collect();
    }

    #[cold]
    fn enlarge(&mut self, length: usize) {
        self.parents.resize(length, 0);
        self.coefficients.resize(length, 0.0);
        self.norms.resize(length, 0.0);
    }
}

vectorised! {
    /// Lists the children whose squared length can be within `bound`, and that the certificates allow if `by_cube`.
    pub(super) fn expand(simd, tree: &Tree, axis: usize, bound: f32, by_cube: bool, level: &mut Level) {
        let (spacing, (least, most), margin) = (tree.spacings[axis], tree.ranges[axis], tree.margins[axis]);
        let (nodes, inverse, children) = (level.nodes.len(), spacing.recip(), &mut level.children);
        let lanes = u32x16::from_fn(simd, |lane| lane as u32);
        let mut count = 0;
        for start in (0..nodes).step_by(LANES) {
            let (norms, offsets) = (load(simd, &level.norms, start), load(simd, &level.offsets, start));
            let square = bound - norms;
            let mut span = Span::of_square(simd, square);
            if by_cube {
                span = span.within(load(simd, &level.certificates.floors, start), load(simd, &level.certificates.ceilings, start));
            }
            let (low, high) = span.ends();
            let mut coefficients = ((low - margin - offsets) * inverse).ceil().max(least);
            let last = ((high + margin - offsets) * inverse).floor().min(most);
            let parents = lanes + start as u32;
            let mut has_child = !square.simd_lt(0.0) & parents.simd_lt(nodes as u32) & coefficients.simd_le(last);
            // Every node's first child, then every second child, and so on.
            while has_child.any_true() {
                if children.parents.len() < count + LANES {
                    children.enlarge(2 * (count + LANES));
                }
                let coordinates = coefficients.mul_add(spacing, offsets);
                let child_norms: f32x16<S> = coordinates.mul_add(coordinates, norms);
                parents.compress(has_child).store_slice(&mut children.parents[count..count + LANES]);
                coefficients.compress(has_child).store_slice(&mut children.coefficients[count..count + LANES]);
                child_norms.compress(has_child).store_slice(&mut children.norms[count..count + LANES]);
                count += has_child.to_bitmask().count_ones() as usize;
                coefficients += 1.0;
                has_child &= coefficients.simd_le(last);
            }
        }
        children.count = count;
    }
}

vectorised! {
    /// Fills in the nodes of `level`, children of `above` by their coefficient for `axis`.
    pub(super) fn fill_nodes(simd, tree: &Tree, axis: usize, keep_fixed: bool, above: &Level, level: &mut Level) {
        let nodes = level.nodes.len();
        let next = axis + 1;
        let dropped = if keep_fixed { 0 } else { next / LANES };
        let (step, width) = (&tree.steps.row(axis)[dropped..], tree.steps.width - dropped);
        let (pack, lane) = (next / LANES - dropped, next % LANES);
        let slope = step[pack].0[lane];
        let (bases, stride) = (&above.coordinates.packs[above.coordinates.width - width..], above.coordinates.width);

        cells(&mut level.norms, nodes).copy_from_slice(&above.children.norms[level.nodes.clone()]);
        let offsets = cells(&mut level.offsets, nodes);
        level.coordinates.reserve(nodes, width);
        unrolled!(width, {
            let (step, rows) = (&step[..width], level.coordinates.packs.chunks_exact_mut(width));
            for (((parent, coefficient), offset), row) in above.children.links(&level.nodes).zip(offsets).zip(rows) {
                let base = &bases[parent * stride..][..width];
                *offset = base[pack].0[lane] + coefficient * slope;
                for at in 0..width {
                    row[at].store(step[at].load(simd).mul_add(coefficient, base[at].load(simd)));
                }
            }
        });
    }
}
