//! The image of a box under two linear forms: a centrally symmetric polygon, held exactly.

use int_rows::Sorting;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::numbers::{Two, cross, dot, negated, two};

/// The points `base + sum of s_j * generator_j` for `0 <= s_j <= 1`.
#[derive(Clone)]
pub(crate) struct Generators {
    pub(crate) base: Two,
    pub(crate) generators: Vec<Two>,
}

impl Generators {
    /// The polygon in the coordinates `x = frame[0] . point` and `y = frame[1] . point`.
    pub(crate) fn in_frame(&self, frame: &[Two; 2]) -> Zonotope {
        let map = |point: &Two| [dot(&frame[0], point), dot(&frame[1], point)];
        Zonotope::new(map(&self.base), self.generators.iter().map(map))
    }

    pub(crate) fn polygon(&self) -> Zonotope {
        Zonotope::new(self.base.clone(), self.generators.iter().cloned())
    }
}

/// Only the right boundary is stored; the left is its image through the centre.
pub(crate) struct Zonotope {
    /// From the bottom up. Each rises.
    edges: Vec<Two>,
    /// One more than edges.
    vertices: Vec<Two>,
    twice_centre: Two,
}

impl Zonotope {
    fn new(mut base: Two, generators: impl Iterator<Item = Two>) -> Self {
        let (mut edges, mut flat) = (Vec::with_capacity(generators.size_hint().0), BigInt::zero());
        for mut edge in generators {
            if edge[1].is_negative() || (edge[1].is_zero() && edge[0].is_negative()) {
                base = [&base[0] + &edge[0], &base[1] + &edge[1]];
                edge = edge.map(|part| -part);
            }
            if edge[1].is_zero() { flat += &edge[0] } else { edges.push(edge) }
        }
        edges.order_by(|a, b| (&b[0] * &a[1]).cmp(&(&a[0] * &b[1])));
        let mut vertices = Vec::with_capacity(edges.len() + 1);
        let mut vertex = [&base[0] + flat, base[1].clone()];
        for edge in &edges {
            let next = [&vertex[0] + &edge[0], &vertex[1] + &edge[1]];
            vertices.push(std::mem::replace(&mut vertex, next));
        }
        let twice_centre = [&base[0] + &vertex[0], &base[1] + &vertex[1]];
        vertices.push(vertex);
        Self { edges, vertices, twice_centre }
    }

    /// The least and the greatest y.
    pub(crate) fn heights(&self) -> [&BigInt; 2] {
        [&self.vertices[0][1], &self.vertices[self.edges.len()][1]]
    }

    /// The right edge at height `y`, or the nearest, and the vertex where it starts.
    fn right_edge(&self, y: &BigInt) -> (Two, &Two) {
        let index = self.vertices[..self.edges.len()].partition_point(|vertex| vertex[1] <= *y).saturating_sub(1);
        (self.edges.get(index).cloned().unwrap_or_else(|| two(0, 1)), &self.vertices[index])
    }

    /// The greatest integer x at a height within the polygon's.
    fn right_end(&self, y: &BigInt) -> BigInt {
        let ([run, rise], start) = self.right_edge(y);
        &start[0] + (run * (y - &start[1])).div_floor(&rise)
    }

    /// The least and the greatest integer x at height `y`. `None` if the line misses the polygon.
    pub(crate) fn chord(&self, y: &BigInt) -> Option<Two> {
        let [bottom, top] = self.heights();
        (bottom <= y && y <= top)
            .then(|| [&self.twice_centre[0] - self.right_end(&(&self.twice_centre[1] - y)), self.right_end(y)])
    }

    /// The greatest values of `-t . point` and of `t . point`.
    pub(crate) fn support(&self, t: &Two) -> Two {
        if t[0].is_negative() {
            let [below, above] = self.support(&negated(t));
            return [above, below];
        }
        let above = dot(t, &self.vertices[self.edges.partition_point(|edge| dot(t, edge).is_positive())]);
        [&above - dot(t, &self.twice_centre), above]
    }

    /// A form that is greater at `point` than anywhere in the polygon, if `point` is outside.
    pub(crate) fn separate(&self, point: &Two) -> Option<Two> {
        let [bottom, top] = self.heights();
        if point[1] < *bottom || point[1] > *top {
            return Some(two(0, if point[1] > *top { 1 } else { -1 }));
        }
        let beyond_right = |point: &Two| {
            let (edge, start) = self.right_edge(&point[1]);
            let outside = cross(point, &edge) > cross(start, &edge);
            let [run, rise] = edge;
            outside.then(|| [rise, -run])
        };
        let mirrored = [&self.twice_centre[0] - &point[0], &self.twice_centre[1] - &point[1]];
        beyond_right(point).or_else(|| beyond_right(&mirrored).map(|form| negated(&form)))
    }

    /// Among forms with a positive first part, those perpendicular to these edges have the least support above, the
    /// least support below, and the least sum of the two.
    pub(crate) fn ideal_edges(&self) -> Vec<Two> {
        let height = &self.twice_centre[1];
        let mut edges: Vec<_> = [&BigInt::zero(), &(height / 2), height].map(|y| self.right_edge(y).0).into();
        edges.dedup();
        edges
    }
}
