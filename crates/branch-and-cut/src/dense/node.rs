//! A box and its simplex tableau, which has a column only for each non-basic variable that is still needed.
//!
//! The box and the sums over fixed items are exact. The tableau is not, and only steers.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, u32x8};

use super::lanes::{Lanes, larger};
use super::program::{Program, Range};
use super::tuning::TUNING;

/// A non-basic variable. Its entries and cost are for each unit that it moves from `at` towards `far`.
#[derive(Clone, Copy)]
pub(super) struct Column<const V: usize> {
    /// What it adds to each basic variable.
    pub(super) entries: Lanes<V>,
    /// Its reduced cost, as the tableau has it.
    pub(super) cost: f32,
    /// How far it can move for a unit of cost: about `1 / cost`, or 0 if it is fixed.
    pub(super) inverse_cost: f32,
    /// 1 if it can move. 0 for a fixed logical, which keeps its column because its cost is the multiplier of its row.
    pub(super) mobility: f32,
    /// 1 at the lower bound, and -1 at the upper.
    pub(super) sign: f32,
    /// The end of its range at which it stands, and the other end.
    pub(super) at: f32,
    pub(super) far: f32,
    pub(super) variable: u32,
}

impl<const V: usize> Column<V> {
    #[inline(always)]
    pub(super) fn new(variable: usize, (lower, upper): Range, sign: f32, entries: Lanes<V>, cost: f32) -> Self {
        let (at, far) = if sign > 0.0 { (lower, upper) } else { (upper, lower) };
        let mobility = if lower < upper { 1.0 } else { 0.0 };
        let mut column = Self { entries, cost, inverse_cost: 0.0, mobility, sign, at, far, variable: variable as u32 };
        column.set_cost(cost);
        column
    }

    #[inline(always)]
    pub(super) fn set_cost(&mut self, cost: f32) {
        (self.cost, self.inverse_cost) = (cost, self.mobility / (larger(cost, 0.0) + TUNING.cost_perturbation));
    }

    #[inline(always)]
    pub(super) fn range(&self) -> Range {
        if self.sign > 0.0 { (self.at, self.far) } else { (self.far, self.at) }
    }
}

/// The basic variables, by lane.
#[derive(Clone, Copy)]
pub(super) struct Basis<const V: usize> {
    pub(super) values: Lanes<V>,
    pub(super) lower: Lanes<V>,
    pub(super) upper: Lanes<V>,
    /// The variables' numbers, as floats so that they can be compared lane by lane.
    pub(super) variables: Lanes<V>,
    /// The most that each can rise, and fall, for a unit of cost.
    pub(super) rise: Lanes<V>,
    pub(super) fall: Lanes<V>,
    /// The cost of the basic solution.
    pub(super) cost: f64,
}

/// Collects [`Basis::rise`] and [`Basis::fall`]: the extremes of `entry * inverse_cost` over the columns seen.
///
/// Floats are compared by their bits, because more of a processor's ports can compare integers. The largest as a signed
/// integer is the most positive, and the largest as an unsigned one is the most negative.
pub(super) struct Rates<S: Simd, const V: usize> {
    rise: [i32x8<S>; V],
    fall: [u32x8<S>; V],
}

impl<S: Simd, const V: usize> Rates<S, V> {
    #[inline(always)]
    pub(super) fn new(simd: S) -> Self {
        Self { rise: [i32x8::splat(simd, 0); V], fall: [u32x8::splat(simd, (-0.0_f32).to_bits()); V] }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, part: usize, rates: f32x8<S>) {
        self.rise[part] = self.rise[part].max(rates.bitcast::<i32x8<S>>());
        self.fall[part] = self.fall[part].max(rates.bitcast::<u32x8<S>>());
    }

    #[inline(always)]
    pub(super) fn store(&self, basis: &mut Basis<V>) {
        // A row that cannot move still has a rate to divide by.
        const LEAST: f32 = 1e-12;
        for part in 0..V {
            basis.rise.set(part, self.rise[part].bitcast::<f32x8<S>>() + LEAST);
            basis.fall.set(part, -self.fall[part].bitcast::<f32x8<S>>() + LEAST);
        }
    }
}

/// What the fixed items leave.
#[derive(Clone, Copy)]
pub(super) struct Fixed<const V: usize> {
    /// By lane, the side less the fixed items' terms.
    pub(super) residuals: [[f64; 8]; V],
    pub(super) cost: f64,
    /// The sum of the other items' bounds.
    pub(super) open_copies: i64,
}

#[derive(Clone)]
pub(super) struct Node<const V: usize> {
    pub(super) basis: Basis<V>,
    pub(super) fixed: Fixed<V>,
    pub(super) columns: Vec<Column<V>>,
}

impl<const V: usize> Node<V> {
    /// The basis of logicals, with each item at its cheaper bound. `ranges` are by variable.
    #[inline(always)]
    pub(super) fn new<S: Simd>(simd: S, program: &Program<V>, ranges: &[Range]) -> Self {
        let zero = Lanes::ZERO;
        let mut node = Self {
            basis: Basis { values: zero, lower: zero, upper: zero, variables: zero, rise: zero, fall: zero, cost: 0.0 },
            fixed: Fixed { residuals: program.sides, cost: 0.0, open_copies: program.system.bounds.iter().sum() },
            columns: Vec::new(),
        };
        // The same sums over all items, each where it starts. They give the basic solution.
        let mut start = node.fixed;
        for (variable, &(lower, upper)) in ranges.iter().enumerate().skip(Program::<V>::FIRST_ITEM) {
            let (cost, mut entries) = (program.costs[variable], program.columns[variable]);
            let sign = if cost < 0.0 { -1.0 } else { 1.0 };
            start.add(program, variable, if cost < 0.0 { upper } else { lower });
            if lower == upper {
                node.fixed.add(program, variable, lower);
            } else {
                entries.scale(simd, sign);
                node.columns.push(Column::new(variable, (lower, upper), sign, entries, cost.abs()));
            }
        }
        let basis = &mut node.basis;
        for (lane, &range) in (0..Lanes::<V>::LEN).zip(ranges).skip(program.first_row) {
            (basis.lower[lane], basis.upper[lane]) = range;
            (basis.values[lane], basis.variables[lane]) = (-start.residuals.as_flattened()[lane] as f32, lane as f32);
        }
        basis.cost = start.cost;
        let mut rates = Rates::<S, V>::new(simd);
        for column in &node.columns {
            for part in 0..V {
                rates.add(part, column.entries.get(simd, part) * column.inverse_cost);
            }
        }
        rates.store(basis);
        node
    }

    #[inline(always)]
    pub(super) fn copy_from(&mut self, other: &Self) {
        (self.basis, self.fixed) = (other.basis, other.fixed);
        self.columns.clear();
        self.columns.extend_from_slice(&other.columns);
    }

    /// Fixes a column where it stands. An item leaves the tableau, and its value goes to `ranges`.
    #[inline(always)]
    pub(super) fn fix(&mut self, place: usize, program: &Program<V>, ranges: &mut [Range]) {
        let column = &mut self.columns[place];
        let (variable, value) = (column.variable as usize, column.at);
        if variable < Program::<V>::FIRST_ITEM {
            (column.far, column.mobility, column.inverse_cost) = (value, 0.0, 0.0);
        } else {
            ranges[variable] = (value, value);
            self.fixed.add(program, variable, value);
            self.columns.swap_remove(place);
        }
    }

    /// The range of each variable, given those that [`Self::fix`] has noted.
    pub(super) fn ranges(&self, program: &Program<V>, noted: &[Range]) -> Vec<Range> {
        let (mut ranges, basis) = (noted.to_vec(), &self.basis);
        self.columns.iter().for_each(|column| ranges[column.variable as usize] = column.range());
        for lane in program.first_row..Lanes::<V>::LEN {
            ranges[basis.variables[lane] as usize] = (basis.lower[lane], basis.upper[lane]);
        }
        ranges
    }

    /// The items' values in the basic solution, rounded, given those that [`Self::fix`] has noted.
    pub(super) fn rounded_point(&self, program: &Program<V>, noted: &[Range]) -> Vec<i64> {
        let mut values: Vec<i64> = noted.iter().map(|range| range.0 as i64).collect();
        self.columns.iter().for_each(|column| values[column.variable as usize] = column.at as i64);
        for lane in program.first_row..Lanes::<V>::LEN {
            values[self.basis.variables[lane] as usize] = self.basis.values[lane].round() as i64;
        }
        values.split_off(Program::<V>::FIRST_ITEM)
    }
}

impl<const V: usize> Fixed<V> {
    #[inline(always)]
    pub(super) fn add(&mut self, program: &Program<V>, variable: usize, value: f32) {
        let (item, value) = (variable - Program::<V>::FIRST_ITEM, f64::from(value));
        let entries = program.exact_columns[item].as_flattened();
        for (residual, entry) in self.residuals.as_flattened_mut().iter_mut().zip(entries) {
            *residual -= entry * value;
        }
        self.cost += program.system.costs[item] as f64 * program.unit * value;
        self.open_copies -= program.system.bounds[item];
    }
}
