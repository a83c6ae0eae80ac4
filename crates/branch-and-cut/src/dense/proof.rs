//! Bounds that are safe to prune by, from the multipliers that a tableau suggests.
//!
//! For any multipliers `y`, each point of a box that satisfies the rows costs
//!
//! ```text
//! fixed cost + y . residuals + sum over the open variables of (cost[j] - y . column[j]) x[j]
//! ```
//!
//! The bound is the least of that over the box, less a margin for rounding. It is computed from the program's own
//! columns, so errors in the tableau can only weaken it (Neumaier and Shcherbina, 2004).
//!
//! | Source of error | At most |
//! |---|---|
//! | An item's reduced cost, in `f32`, from numbers of magnitude at most 1. A logical's is exact | `(V + 5) 2^-24 (1 + sum of abs(y))` for each copy |
//! | Its product with a bound, in `f32` | `2^-24` of the product |
//! | The sums, in `f64` | `2^-53` of the magnitudes, for each of at most `2^24` terms |
//!
//! The margin is at least 1.2 times that, which also covers underflow. An overflow or a NaN gives no bound.
//!
//! The first line of the table holds at every point, not only at the cheapest. So a point costs at least the bound
//! plus, for each column, the magnitude of its reduced cost *as computed* times its distance from the cheaper end of
//! its range. Reduced-cost fixing and meeting in the middle rest on that.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f64x4};
use int_rows::float::LowerBound;

use super::lanes::{Lanes, larger};
use super::node::Node;
use super::program::{Program, Range};
use super::simplex::DualStep;

/// The most that rounding to `f32` changes a number, as a share of it.
pub(super) const ROUNDING: f64 = f32::EPSILON as f64 / 2.0;
/// The margin's factor over the errors of the table. It covers underflow, and the rounding of the margin itself.
const SAFETY: f64 = 1.25;
/// The roundings charged to the terms' magnitudes: 1 for their products, and over `2^24 2^-53 / 2^-24` for their sum.
const TERM_ROUNDINGS: f64 = 1.1;

pub(super) struct Prover<'a, const V: usize> {
    program: &'a Program<'a, V>,
    /// By variable, the reduced costs that the tableau has. Those of the logicals are the multipliers.
    suggested: Vec<f32>,
    /// By variable, the reduced costs behind the last bound. Only those of that node's columns are up to date.
    pub(super) reduced_costs: Vec<f32>,
    /// What the margin counts on top of the open copies, to pay for summing `fixed cost + y . residuals` in `f64`.
    extra_copies: f64,
}

impl<'a, const V: usize> Prover<'a, V> {
    pub(super) fn new(program: &'a Program<'a, V>) -> Self {
        let variables = program.ranges.len();
        // The fixed cost and each residual are at most `magnitude`, twice the sum of the items' bounds. So their part
        // of the bound errs by at most `variables 2^-53 magnitude (1 + sum of abs(y))`. Each copy adds more than
        // `2^-24 (1 + sum of abs(y))` to the margin, so this is over twice the quotient of the two.
        let magnitude = 2.0 * program.system.bounds.iter().sum::<i64>() as f64;
        let extra_copies = 1.0 + magnitude * variables as f64 * f64::EPSILON / ROUNDING;
        Self { program, suggested: vec![0.0; variables], reduced_costs: vec![0.0; variables], extra_copies }
    }

    /// A bound on the scaled cost of the node's points, from its multipliers after `step`.
    #[inline(always)]
    pub(super) fn bound<S: Simd>(&mut self, simd: S, node: &Node<V>, step: DualStep) -> LowerBound {
        let (program, basis) = (self.program, &node.basis);
        let multipliers = self.multipliers(node, step);
        let (mut sums, mut norms) = (f64x4::splat(simd, 0.0), f32x8::splat(simd, 0.0));
        // The lanes whose basic variable adds a term: the step's and the items'. Other logicals have no multiplier.
        let mut lanes: u64 = 1 << step.lane;
        for (part, residuals) in node.fixed.residuals.iter().enumerate() {
            let (low, high) = simd.widen_f32x8(multipliers.get(simd, part));
            sums += low * f64x4::from_slice(simd, &residuals[..4]) + high * f64x4::from_slice(simd, &residuals[4..]);
            norms += multipliers.get(simd, part).abs();
            lanes |=
                basis.variables.get(simd, part).simd_ge(Program::<V>::FIRST_ITEM as f32).to_bitmask() << (8 * part);
        }
        let (mut sum, mut magnitude) = (0.0, 0.0);
        // Adds the least that a variable can contribute, which is at one end of its range.
        let mut add = |reduced_cost: f32, one_end: f32, other_end: f32| {
            let (one, other) = (reduced_cost * one_end, reduced_cost * other_end);
            let term = f64::from(if one < other { one } else { other });
            (sum, magnitude) = (sum + term, magnitude + term.abs());
        };
        for column in &node.columns {
            let variable = column.variable as usize;
            let reduced_cost = &mut self.reduced_costs[variable];
            *reduced_cost = program.costs[variable] - multipliers.dot(simd, &program.columns[variable]);
            add(*reduced_cost, column.at, column.far);
        }
        while lanes != 0 {
            let lane = lanes.trailing_zeros() as usize;
            lanes &= lanes - 1;
            let variable = basis.variables[lane] as usize;
            let reduced_cost = program.costs[variable] - multipliers.dot(simd, &program.columns[variable]);
            add(reduced_cost, basis.lower[lane], basis.upper[lane]);
        }
        let copies = node.fixed.open_copies as f64 + self.extra_copies;
        let reduced_cost_roundings = (V + 5) as f64 * (1.0 + f64::from(norms.reduce_sum())) * copies;
        let margin = SAFETY * ROUNDING * (reduced_cost_roundings + TERM_ROUNDINGS * magnitude);
        LowerBound::new(node.fixed.cost + sums.reduce_sum() + sum - margin)
    }

    /// The multipliers that the tableau would have after the step, without making its pivot.
    #[inline(always)]
    fn multipliers(&mut self, node: &Node<V>, DualStep { lane, sign, length }: DualStep) -> Lanes<V> {
        self.suggested[..Lanes::<V>::LEN].fill(0.0);
        for column in &node.columns {
            // A cost below 0 is noise and is cut off, unless the column is a fixed logical, which may have any sign.
            let least = (column.mobility - 1.0) * f32::MAX;
            let cost = larger(column.cost - sign * length * column.entries[lane], least);
            self.suggested[column.variable as usize] = column.sign * cost;
        }
        self.suggested[node.basis.variables[lane] as usize] = sign * length;
        let mut multipliers = Lanes::ZERO;
        (0..Lanes::<V>::LEN).for_each(|lane| multipliers[lane] = self.suggested[lane]);
        multipliers
    }

    /// Reduced-cost fixing: no integer column may move so far that it adds more than `gap` to the last bound.
    ///
    /// With the cutoff less that bound as the gap, each point that is removed costs more than the cutoff.
    #[inline(always)]
    pub(super) fn narrow(&self, node: &mut Node<V>, gap: f64, ranges: &mut [Range]) {
        // Eight roundings of `2^-53` cover that of the gap, this one, and that of the product or quotient below.
        let gap = gap * (1.0 + 4.0 * f64::EPSILON);
        // Backwards, since fixing an item moves the last column into its place.
        for place in (0..node.columns.len()).rev() {
            let column = &mut node.columns[place];
            let reduced_cost = f64::from(self.reduced_costs[column.variable as usize]);
            let is_integer = column.variable as usize >= Program::<V>::COUNT;
            // The product is positive only if `at` is the cheaper end, from which the bound measures.
            if is_integer & (reduced_cost * f64::from(column.far - column.at) > gap) {
                if reduced_cost.abs() > gap {
                    node.fix(place, self.program, ranges);
                } else {
                    column.far = column.at + (gap / reduced_cost).trunc() as f32;
                }
            }
        }
    }
}
