//! Where the debug solution lies. Outside tests there is none.

use int_rows::float::LowerBound;

use super::Diver;
use crate::dense::node::Node;
use crate::dense::program::Range;

impl<const V: usize> Diver<'_, V> {
    #[inline(always)]
    pub(super) fn holds_debug_solution(&self, node: &Node<V>) -> bool {
        self.debug_solution.values().is_some_and(|point| contains(&node.ranges(self.program, &self.ranges), point))
    }

    /// Whether the bound is above the debug solution's cost. Its first value is the count, which costs nothing.
    pub(super) fn exceeds_debug_solution(&self, bound: LowerBound) -> bool {
        let cost = |point: &[f32]| {
            let items: Vec<i64> = point[1..].iter().map(|&value| value as i64).collect();
            self.program.system.cost_of(&items) as f64 * self.program.unit
        };
        self.debug_solution.values().is_some_and(|point| bound.exceeds(cost(point)))
    }
}

/// Whether a box holds a point, which is given by its integer variables.
pub(super) fn contains(ranges: &[Range], point: &[f32]) -> bool {
    ranges.iter().rev().zip(point.iter().rev()).all(|((lower, upper), value)| (lower..=upper).contains(&value))
}
