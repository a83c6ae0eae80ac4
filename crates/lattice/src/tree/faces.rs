//! Cutting off children that lie beyond one face of the cube.
//!
//! In a lattice with sparse rows, the upper levels decide some variables outright. Hölder's inequality sums over all
//! variables, and hardly notices when one of those is out of bounds. So they get a certificate of their own: the weights
//! `a = Q e` for the variable's unit vector `e`. Then `a . c` is the variable's entry of the node's own `y`, and `|a Q|_1`
//! is the same for all nodes of a level. It is 1 once the variable is decided.

use int_rows::Sorting;

use super::Tree;
use super::level::Level;
use super::pack::LANES;
use crate::frame::Frame;
use crate::matrix::{add_multiple, sum_of_magnitudes};
use crate::tuning::TUNING;

/// Bounds a node's next coordinate to within `reach` of `pull * y[variable]`.
#[derive(Clone, Copy)]
pub(super) struct Face {
    variable: usize,
    pull: f32,
    reach: f32,
}

/// The faces to test on each axis. Rounding is charged at twice the margin of a certificate of length 1.
pub(super) fn faces(frame: &Frame, margins: &[f64]) -> Vec<Vec<Face>> {
    let (axes, size) = (&frame.axes, frame.size());
    let mut decided = vec![0.0; size];
    let of_axis = |axis: usize| {
        decided.iter_mut().zip(&axes[axis]).for_each(|(square, entry)| *square += entry * entry);
        let is_promising = |&variable: &usize| {
            axis >= frame.across
                && decided[variable] >= TUNING.face_decided_share
                && axes[axis][variable].abs() >= TUNING.least_face_slope
        };
        let face = |variable: usize| {
            let mut normal = vec![0.0; size];
            (0..=axis).for_each(|fixed| add_multiple(&mut normal, axes[fixed][variable], &axes[fixed]));
            let (support, slope) = (sum_of_magnitudes(&normal), axes[axis][variable]);
            let reach = ((support + 2.0 * margins[axis]) / slope.abs()) as f32;
            (support <= TUNING.loosest_face).then_some(Face { variable, pull: -slope.recip() as f32, reach })
        };
        let mut promising: Vec<_> = (0..size).filter(is_promising).collect();
        promising.order_by(|&a, &b| decided[b].total_cmp(&decided[a]));
        promising.into_iter().take(TUNING.most_faces).filter_map(face).collect()
    };
    (0..size).map(of_axis).collect()
}

/// Narrows each node's bounds on `axis`. Its `y` must be the sum of the fixed axes times its coordinates.
pub(super) fn confine(tree: &Tree, axis: usize, level: &mut Level) {
    let (nodes, own) = (level.nodes.len(), &mut level.certificates);
    for &Face { variable, pull, reach } in &tree.faces[axis] {
        let ends = own.floors[..nodes].iter_mut().zip(&mut own.ceilings[..nodes]);
        for ((floor, ceiling), normal) in ends.zip(own.normals.packs.chunks_exact(own.normals.width)) {
            let middle = pull * normal[variable / LANES].0[variable % LANES];
            *floor = if middle - reach > *floor { middle - reach } else { *floor };
            *ceiling = if middle + reach < *ceiling { middle + reach } else { *ceiling };
        }
    }
}
