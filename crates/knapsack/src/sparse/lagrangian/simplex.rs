//! A dense dual simplex that suggests multipliers. Nothing it returns is trusted.
//!
//! It restarts from the last state's basis several times faster than the `simplex` crate: see the benchmark below.
//! Every variable has two bounds, so any basis is dual feasible once the non-basic ones sit on the right side.

use run_limits::{Limits, Stop};

use crate::sparse::lagrangian::relaxation::Relaxation;
use crate::sparse::lagrangian::vectors::{add_multiple, argmax, dot, ratio_test};

const TOLERANCE: f64 = 1e-9;
/// Flips that are each found by a scan, before the rest are sorted.
const SCANNED_FLIPS: usize = 24;
/// Rounding errors pile up, so the tableau is built anew after this many pivots for each row.
const PIVOTS_BETWEEN_RESETS: usize = 200;

/// The tableau entries that count as one unit of work.
const ENTRIES_PER_WORK: u64 = 2;

/// How a solve ended.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Outcome {
    /// The relaxation's least cost.
    Optimal(f64),
    /// The cost is past the limit, or there is no point, or the pivots ran out.
    Other,
}

/// An item's value at the optimum, and the least cost of each unit by which it falls or rises.
pub(crate) struct Sensitivity {
    pub(crate) item: usize,
    pub(crate) value: f64,
    pub(crate) fall: f64,
    pub(crate) rise: f64,
}

/// The variables are the items, then the rows' sums. Each basic variable is its tableau row times the non-basic.
#[derive(Clone, Default)]
pub(crate) struct Simplex {
    tableau: Vec<f64>,
    stride: usize,
    basic: Vec<usize>,
    basic_values: Vec<f64>,
    non_basic: Vec<usize>,
    non_basic_values: Vec<f64>,
    reduced: Vec<f64>,
    /// 1 where a variable may rise from its value, -1 where it may fall, 0 where it is fixed.
    sides: Vec<f64>,
    ranges: Vec<(f64, f64)>,
    row_scales: Vec<f64>,
    cost_scale: f64,
    pivots: usize,
    /// The tableau entries touched so far.
    pub(crate) work: u64,
}

impl Simplex {
    pub(crate) fn new(relaxation: &Relaxation) -> Self {
        let Relaxation { costs, columns, open_items, open_rows, least, .. } = relaxation;
        let mut row_scales = vec![f64::MIN_POSITIVE; least.len()];
        for &(row, factor) in open_items.iter().flat_map(|&item| &columns[item]) {
            row_scales[row] = row_scales[row].max(factor.abs());
        }
        let cost_scale = open_items.iter().map(|&item| costs[item].abs()).fold(1.0, f64::max);
        let mut place = vec![0; least.len()];
        open_rows.iter().enumerate().for_each(|(index, &row)| place[row] = index);
        let stride = open_items.len();
        let mut tableau = vec![0.0; open_rows.len() * stride];
        for (column, &item) in open_items.iter().enumerate() {
            for &(row, factor) in &columns[item] {
                tableau[place[row] * stride + column] = factor / row_scales[row];
            }
        }
        // Unequal nudges keep ties from stalling the method.
        let nudged = |&item: &usize| costs[item] / cost_scale + 1e-9 * (1.0 + (item as f64 * 0.618_034).fract());
        Self {
            tableau,
            stride,
            basic: open_rows.iter().map(|row| costs.len() + row).collect(),
            basic_values: vec![0.0; open_rows.len()],
            non_basic: open_items.clone(),
            non_basic_values: vec![0.0; stride],
            reduced: open_items.iter().map(nudged).collect(),
            sides: vec![1.0; stride],
            ranges: vec![(0.0, 0.0); costs.len() + least.len()],
            row_scales,
            cost_scale,
            ..Self::default()
        }
    }

    fn row(&self, row: usize) -> &[f64] {
        &self.tableau[row * self.stride..][..self.non_basic.len()]
    }

    /// The work of going through the tableau once.
    fn size(&self) -> u64 {
        ((self.basic.len() + 4) * (self.non_basic.len() + 32)) as u64
    }

    /// Drops the decided items and finished rows that the basis allows.
    pub(crate) fn shrink(&mut self, relaxation: &Relaxation) {
        let items = relaxation.costs.len();
        for row in (0..self.basic.len()).rev() {
            if self.basic[row].checked_sub(items).is_some_and(|row| relaxation.open_rows.binary_search(&row).is_err()) {
                self.basic.swap_remove(row);
                self.basic_values.pop();
                let last = self.basic.len() * self.stride;
                self.tableau.copy_within(last.., row * self.stride);
                self.tableau.truncate(last);
            }
        }
        for column in (0..self.non_basic.len()).rev() {
            if relaxation.bounds.get(self.non_basic[column]) == Some(&0.0) {
                self.non_basic.swap_remove(column);
                self.reduced.swap_remove(column);
                self.sides.swap_remove(column);
                self.non_basic_values.pop();
                self.tableau.chunks_mut(self.stride).for_each(|row| row[column] = row[self.non_basic.len()]);
            }
        }
    }

    /// Seeks the least cost for a state's residuals, stopping once it passes `limit`, and writes the rows' multipliers.
    pub(crate) fn solve(
        &mut self,
        relaxation: &Relaxation,
        residuals: &[f64],
        limit: f64,
        multipliers: &mut [f64],
        limits: &Limits,
    ) -> Result<Outcome, Stop> {
        if self.pivots > PIVOTS_BETWEEN_RESETS * (self.basic.len() + 1) {
            *self = Self { work: self.work, ..Self::new(relaxation) };
        }
        let mut counted = self.work;
        self.load(relaxation, residuals);
        // The nudges and the margin must not decide a close call.
        let limit = limit / self.cost_scale;
        let past_limit = limit + 1e-6 * (1.0 + limit.abs());
        let (mut outcome, mut ray) = (Outcome::Other, None);
        for pivots in 1..20 * (self.basic.len() + 5) {
            if pivots % 16 == 0 {
                limits.spend((self.work - std::mem::replace(&mut counted, self.work)) / ENTRIES_PER_WORK)?;
            }
            let cost = dot(&self.reduced, &self.non_basic_values);
            if cost > past_limit {
                break;
            }
            let Some((row, excess)) = self.leaving() else {
                outcome = Outcome::Optimal(cost * self.cost_scale);
                break;
            };
            match self.entering(row, excess) {
                Ok(column) => self.pivot(row, column, excess > 0.0),
                Err((step, slope)) => {
                    ray = Some((row, (step + 8.0 * (past_limit - cost + 1.0) / slope).copysign(excess)));
                    break;
                }
            }
        }
        limits.spend((self.work - counted) / ENTRIES_PER_WORK)?;
        multipliers.fill(0.0);
        for (column, variable) in self.non_basic.iter().enumerate() {
            if let Some(row) = variable.checked_sub(relaxation.costs.len()) {
                let along_ray = ray.map_or(0.0, |(leaving, step)| step * self.row(leaving)[column]);
                multipliers[row] = (self.reduced[column] + along_ray) * self.cost_scale / self.row_scales[row];
            }
        }
        Ok(outcome)
    }

    fn load(&mut self, relaxation: &Relaxation, residuals: &[f64]) {
        let (items, sums) = self.ranges.split_at_mut(relaxation.bounds.len());
        items.iter_mut().zip(&relaxation.bounds).for_each(|(range, &bound)| range.1 = bound);
        sums.fill((-1.0, 1.0));
        for &row in &relaxation.open_rows {
            let high = relaxation.least[row] + residuals[row];
            sums[row] = ((high - relaxation.widths[row]) / self.row_scales[row], high / self.row_scales[row]);
        }
        for column in 0..self.non_basic.len() {
            let reduced = self.reduced[column];
            self.place(column, if reduced.abs() < 1e-13 { self.sides[column] < 0.0 } else { reduced < 0.0 });
        }
        for row in 0..self.basic.len() {
            self.basic_values[row] = dot(self.row(row), &self.non_basic_values);
        }
        self.work += self.size();
    }

    fn place(&mut self, column: usize, on_top: bool) {
        let (low, high) = self.ranges[self.non_basic[column]];
        self.non_basic_values[column] = if on_top { high } else { low };
        self.sides[column] = f64::from(low < high) * if on_top { -1.0 } else { 1.0 };
    }

    /// The row farthest outside its range for its length, and by how much its value is too large.
    fn leaving(&self) -> Option<(usize, f64)> {
        let mut best = (0.0, None);
        for (row, (&variable, &value)) in self.basic.iter().zip(&self.basic_values).enumerate() {
            let (low, high) = self.ranges[variable];
            let excess = value - value.max(low).min(high);
            if excess.abs() > TOLERANCE * (1.0 + value.abs()) {
                let steepness = excess * excess / (1.0 + dot(self.row(row), self.row(row)));
                if steepness > best.0 {
                    best = (steepness, Some((row, excess)));
                }
            }
        }
        best.1
    }

    /// Flips the cheapest variables to their other bound while that helps, and returns the first that suffices.
    /// If none does, returns the last step and the slope that remains.
    fn entering(&mut self, row: usize, excess: f64) -> Result<usize, (f64, f64)> {
        let mut ratios = vec![0.0; self.non_basic.len()];
        ratio_test(self.row(row), &self.sides, &self.reduced, -excess.signum(), &mut ratios);
        let (mut slope, mut last, mut sorted) = (excess.abs(), 0.0, Vec::new());
        for flips in 0.. {
            if flips == SCANNED_FLIPS {
                sorted = ratios.iter().copied().zip(0..).filter(|(ratio, _)| *ratio > 0.0).collect();
                sorted.sort_unstable_by(|a: &(f64, usize), b| a.0.total_cmp(&b.0));
            }
            let best = if flips < SCANNED_FLIPS { Some(argmax(&ratios)) } else { sorted.pop() };
            let Some((ratio, column)) = best.filter(|(ratio, _)| *ratio > 0.0) else { break };
            ratios[column] = 0.0;
            self.work += (self.non_basic.len() + 4 * self.basic.len()) as u64;
            let (low, high) = self.ranges[self.non_basic[column]];
            let help = self.row(row)[column].abs() * (high - low);
            if help >= slope - TOLERANCE {
                return Ok(column);
            }
            (slope, last) = (slope - help, 1.0 / ratio);
            let change = self.sides[column] * (high - low);
            self.place(column, change > 0.0);
            for (value, entries) in self.basic_values.iter_mut().zip(self.tableau.chunks(self.stride)) {
                *value += entries[column] * change;
            }
        }
        Err((last, slope))
    }

    fn pivot(&mut self, row: usize, column: usize, leaves_on_top: bool) {
        let (low, high) = self.ranges[self.basic[row]];
        let pivot = self.row(row)[column];
        let change = (if leaves_on_top { high } else { low } - self.basic_values[row]) / pivot;
        let mut solved: Vec<f64> = self.row(row).iter().map(|entry| -entry / pivot).collect();
        solved[column] = 1.0 / pivot;
        let substitute = |entries: &mut [f64]| {
            let factor = std::mem::take(&mut entries[column]);
            if factor.abs() > 1e-14 {
                add_multiple(entries, factor, &solved);
            }
            factor
        };
        for (entries, value) in self.tableau.chunks_mut(self.stride).zip(&mut self.basic_values) {
            *value += substitute(entries) * change;
        }
        substitute(&mut self.reduced);
        self.tableau[row * self.stride..][..solved.len()].copy_from_slice(&solved);
        self.basic_values[row] = self.non_basic_values[column] + change;
        std::mem::swap(&mut self.basic[row], &mut self.non_basic[column]);
        self.place(column, leaves_on_top);
        self.pivots += 1;
        self.work += self.size();
    }

    /// The items' values, if an optimal solve left them all near integers.
    pub(crate) fn whole_point(&self, items: usize) -> Option<Vec<(usize, i64)>> {
        let values = self.basic.iter().zip(&self.basic_values).chain(self.non_basic.iter().zip(&self.non_basic_values));
        let round = |(&item, value): (&usize, &f64)| {
            ((value - value.round()).abs() < 1e-6).then(|| (item, value.round() as i64))
        };
        values.filter(|(item, _)| **item < items).map(round).collect()
    }

    /// For each item still in the tableau, after an optimal solve.
    pub(crate) fn sensitivities(&self, items: usize) -> impl Iterator<Item = Sensitivity> {
        let others =
            self.non_basic.iter().enumerate().filter(move |(_, item)| **item < items).map(|(column, &item)| {
                let rate = self.reduced[column].abs() * self.cost_scale;
                Sensitivity { item, value: self.non_basic_values[column], fall: rate, rise: rate }
            });
        let mut ratios = vec![0.0; self.non_basic.len()];
        let basic = self.basic.iter().enumerate().filter(move |(_, item)| **item < items).map(move |(row, &item)| {
            let [fall, rise] = [-1.0, 1.0].map(|direction| {
                ratio_test(self.row(row), &self.sides, &self.reduced, direction, &mut ratios);
                self.cost_scale / argmax(&ratios).0.max(1e-100)
            });
            Sensitivity { item, value: self.basic_values[row], fall, rise }
        });
        others.chain(basic)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use int_rows::{Interval, Row};
    use search_core::problem::system::System;

    use super::*;
    use crate::sparse::states::residuals::Residuals;

    /// Solves a multi-knapsack's relaxation for a stream of nearby right-hand sides, by this simplex and by the sparse
    /// one, which must agree. Returns the microseconds that each took for one solve.
    fn solve_both_ways(rows: usize, items: usize, states: usize) -> [f64; 2] {
        let next = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
        let mut numbers = std::iter::successors(Some(1), next).map(|state| 1 + (state >> 33) as i64 % 1000);
        let side = 250 * items as i64;
        let row = |_| Row::new((0..items).zip(&mut numbers), Interval::at_most(side));
        let rows: Vec<Row<i64>> = (0..rows).map(row).collect();
        let mean = |item: usize| rows.iter().map(|row| row.terms[item].1).sum::<i64>() / rows.len() as i64;
        let costs = (0..items).zip(&mut numbers).map(|(item, noise)| -mean(item) - noise / 8).collect();
        let sides = |_| numbers.by_ref().take(rows.len()).map(|used| (side - used) as f64).collect();
        let stream: Vec<Vec<f64>> = (0..states).map(sides).collect();
        let (system, limits) = (System { costs, bounds: vec![1; items], rows }, Limits::none());

        let relaxation = Relaxation::new(&system, &Residuals::new(&system).unwrap());
        let (mut dense, mut multipliers, start) = (Simplex::new(&relaxation), stream[0].clone(), Instant::now());
        let solve = |sides: &Vec<f64>| dense.solve(&relaxation, sides, 0.0, &mut multipliers, &limits).unwrap();
        let outcomes: Vec<Outcome> = stream.iter().map(solve).collect();
        let dense_time = start.elapsed();

        let rows: Vec<_> = system.rows.iter().map(|row| row.map(|&number| number as f64)).collect();
        let (mut sparse, start) =
            (simplex::Simplex::new(&vec![Interval::between(0.0, 1.0); items], &rows), Instant::now());
        sparse.set_costs(relaxation.costs.iter().copied().enumerate());
        for (sides, outcome) in stream.iter().zip(outcomes) {
            (items..).zip(sides).for_each(|(variable, &side)| sparse.set_bounds(variable, f64::NEG_INFINITY, side));
            sparse.solve(u64::MAX, &limits).unwrap();
            assert!(!sparse.multipliers().is_empty());
            let cost: f64 = (0..items).map(|item| relaxation.costs[item] * sparse.value(item)).sum();
            assert!(matches!(outcome, Outcome::Optimal(own) if (own - cost).abs() < 1e-6 * cost.abs()));
        }
        [dense_time, start.elapsed()].map(|time| time.as_secs_f64() * 1e6 / states as f64)
    }

    #[test]
    fn warm_starts_agree_with_the_sparse_simplex() {
        solve_both_ways(5, 20, 300);
    }

    #[test]
    #[ignore = "a benchmark, whose ratios stand in docs/engines.md"]
    fn time_against_the_sparse_simplex() {
        for (rows, items) in [(5, 25), (10, 40), (30, 60)] {
            let [dense, sparse] = solve_both_ways(rows, items, 20_000);
            println!("{rows} by {items}: dense {dense:.1} us, sparse {sparse:.1} us, ratio {:.1}", sparse / dense);
        }
    }
}
