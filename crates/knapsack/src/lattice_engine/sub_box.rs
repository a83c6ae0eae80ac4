//! A search for an optimum in a small part of a wide box. A miss proves nothing.
//!
//! A few dense rows over hundreds of items have a vast number of solutions, and too many dimensions to reduce. So all
//! but some items are fixed, such that the rest are left the middle of their range, where their sums are densest.

use int_rows::{Row, Sorting, Word};
use lattice::System;
use num_bigint::BigInt;
use num_traits::Zero;
use run_limits::Limits;
use search_core::problem::face::Face;
use search_core::problem::{Problem, total};
use search_core::{Halt, Incumbent};

use super::tuning::TUNING;

/// Whole numbers up to here are exact as floats.
const HIGHEST_START: f64 = 1e15;
/// Squares of longer numbers could overflow a float.
const LONGEST_BITS: u64 = 400;

/// The rows over the tied items of a face, in floats.
pub(super) struct WideFace<'a> {
    problem: &'a Problem,
    face: &'a Face,
    rows: Vec<Row<BigInt>>,
    /// By row, then by tied item. The last entry is the total.
    factors: Vec<Vec<f64>>,
    bounds: Vec<f64>,
}

impl<'a> WideFace<'a> {
    /// `None` unless the rows are few and dense, and the face is much larger than a solution needs.
    pub(super) fn new(problem: &'a Problem, face: &'a Face) -> Option<Self> {
        if !may_suit(problem) {
            return None;
        }
        let mut rows: Vec<_> = problem.guide_equations().collect();
        if rows.is_empty() {
            rows.push(problem.equation());
        }
        let over_face = |row: &Row<BigInt>| {
            let factor = |item: &usize| row.coefficient(*item);
            let used: BigInt = face.full.iter().filter_map(|item| Some(factor(item)? * &problem.bounds[*item])).sum();
            let total = total(row) - used;
            let numbers = face.tied.iter().map(|item| factor(item).unwrap_or(&BigInt::ZERO)).chain([&total]);
            numbers.map(|number| (number.bits() <= LONGEST_BITS).then(|| number.float())).collect()
        };
        let factors = rows.iter().map(over_face).collect::<Option<_>>()?;
        let bound = |&item: &usize| problem.bounds[item].float().min(HIGHEST_START);
        let wide = Self { problem, face, rows, factors, bounds: face.tied.iter().map(bound).collect() };
        wide.widths(0).map(|_| wide)
    }

    /// Offers a solution on the face to `incumbent`, if one of a few sub-boxes has one.
    pub(super) fn search(&self, incumbent: &Incumbent, limits: &Limits) -> Result<(), Halt> {
        for widths in (0..TUNING.surplus_bits.len()).map_while(|attempt| self.widths(attempt)) {
            let mut values = vec![BigInt::zero(); self.problem.len()];
            let mut ranges = values.clone();
            self.face.full.iter().for_each(|&item| values[item] = self.problem.bounds[item].clone());
            for ((&item, start), width) in self.face.tied.iter().zip(self.starts(&widths, limits)?).zip(widths) {
                (values[item], ranges[item]) = ((start as u64).into(), (width as u64).into());
            }
            let free = ranges.iter().filter(|range| !range.is_zero()).count();
            log::debug!("lattice: a sub-box of {free} of the {} items", ranges.len());
            let mut system = System::new(ranges);
            for row in &self.rows {
                system.require(row.terms.clone(), total(row) - row.activity(&values))?;
            }
            let Some(steps) = system.find(limits)? else { continue };
            values.iter_mut().zip(steps).for_each(|(value, step)| *value += step);
            if incumbent.offer(&values) {
                break;
            }
        }
        Ok(())
    }

    /// The range of each tied item in one attempt's sub-box, which is 0 for most. `None` if too many would be free.
    fn widths(&self, attempt: usize) -> Option<Vec<f64>> {
        let items = self.bounds.len();
        let mut order: Vec<usize> = (0..items).collect();
        // Neighbours tend to be alike, so the free items are spread over the whole face.
        order.order_by_key(|&item| ((item + attempt * items + 1) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let (mut widths, mut variances, mut bits) = (vec![0.0; items], vec![0.0; self.rows.len()], 0.0);
        for item in order.into_iter().take(TUNING.most_items.min((items as f64 / TUNING.least_shrinking) as usize)) {
            let width = self.bounds[item].min(TUNING.widest_range);
            widths[item] = width;
            bits += (width + 1.0).log2();
            for (variance, row) in variances.iter_mut().zip(&self.factors) {
                *variance += row[item].powi(2) * width * (width + 2.0) / 12.0;
            }
            let sum_bits = variances.iter().map(|variance| (std::f64::consts::TAU * variance).max(1.0).log2() / 2.0);
            if bits >= sum_bits.sum::<f64>() + TUNING.surplus_bits[attempt] {
                return Some(widths);
            }
        }
        None
    }

    /// The low end of each item's range, chosen by coordinate descent so that the rows nearly hold at the middle.
    fn starts(&self, widths: &[f64], limits: &Limits) -> Result<Vec<f64>, Halt> {
        let rows = orthonormal(&self.factors);
        let at_middle = |row: &Vec<f64>| row[widths.len()] - dot(row, widths) / 2.0;
        let mut lacking: Vec<f64> = rows.iter().map(at_middle).collect();
        let mut starts = vec![0.0; widths.len()];
        for _ in 0..TUNING.centring_sweeps {
            limits.check()?;
            let mut has_moved = false;
            for (item, start) in starts.iter_mut().enumerate() {
                let pull: f64 = rows.iter().zip(&lacking).map(|(row, lack)| row[item] * lack).sum();
                let length: f64 = rows.iter().map(|row| row[item].powi(2)).sum();
                let step = (pull / length).round().clamp(-*start, self.bounds[item] - widths[item] - *start);
                if step.abs() >= 1.0 {
                    *start += step;
                    lacking.iter_mut().zip(&rows).for_each(|(lack, row)| *lack -= row[item] * step);
                    has_moved = true;
                }
            }
            if !has_moved {
                break;
            }
        }
        Ok(starts)
    }
}

/// Whether the rows are few and dense, which is quicker to tell than the face is to find.
pub(super) fn may_suit(problem: &Problem) -> bool {
    let terms: usize = problem.guides.iter().map(|guide| guide.terms_with_slack().count()).sum();
    let is_dense = terms as f64 >= TUNING.sub_box_density * (problem.guides.len() * problem.len()) as f64;
    problem.has_weights() && problem.guides.len() <= TUNING.sub_box_rows && is_dense
}

/// The same equations with orthonormal left sides, less those that depend on the others.
fn orthonormal(equations: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let mut done: Vec<Vec<f64>> = Vec::new();
    for equation in equations {
        let (mut row, items) = (equation.clone(), equation.len() - 1);
        for earlier in &done {
            let share = dot(&row[..items], earlier);
            row.iter_mut().zip(earlier).for_each(|(entry, other)| *entry -= share * other);
        }
        let [length, before] = [&row, equation].map(|row| dot(&row[..items], row).sqrt());
        if length > TUNING.least_independence * before {
            done.push(row.iter().map(|entry| entry / length).collect());
        }
    }
    done
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
