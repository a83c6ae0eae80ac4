//! Telling in floats whether a rounded row is likely to be constant. The vertices met so far refute most at once.

use int_rows::Sorting;
use run_limits::{Limits, Stop};

use super::rounding::Rounding;
use crate::polytope::Polytope;
use crate::tuning::TUNING;

/// A filter before the exact proof. A row that it turns down is only not tried.
pub(super) struct Screen<'a> {
    pub(super) polytope: Polytope<'a>,
    bounds: &'a [f64],
    vertices: Vec<Vec<f64>>,
}

impl<'a> Screen<'a> {
    pub(super) fn new(polytope: Polytope<'a>, bounds: &'a [f64]) -> Self {
        Self { polytope, bounds, vertices: Vec::new() }
    }

    /// Whether the row has at most one value well between those at the vertices met so far.
    pub(super) fn may_pass(&self, rounding: &Rounding) -> bool {
        let (least, most) = ends(self.values(rounding).into_iter());
        self.vertices.is_empty() || (most - TUNING.border).floor() <= (least + TUNING.border).ceil()
    }

    /// The same over the whole polytope. Where the programs fail, the exact proof is left to decide.
    pub(super) fn passes(&mut self, rounding: &Rounding, limits: &Limits) -> Result<bool, Stop> {
        for sign in [1.0, -1.0] {
            let costs: Vec<_> =
                rounding.errors.iter().zip(self.bounds).map(|(error, bound)| sign * error * bound).collect();
            let Some(vertex) = self.polytope.vertex(&costs, limits)? else { return Ok(true) };
            self.vertices.push(vertex.iter().zip(self.bounds).map(|(share, bound)| share * bound).collect());
            if !self.may_pass(rounding) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the item is nearer to 0 than to its bound, on average.
    pub(super) fn is_low(&self, item: usize) -> bool {
        2.0 * self.mean(item) <= self.bounds[item]
    }

    /// The roundings that differ by 1 in one 0-1 item and may pass.
    ///
    /// These find a coefficient of more than half the modulus, such as a big M, which is not its nearest residue.
    pub(super) fn neighbours(&self, rounding: &Rounding, most: usize) -> Vec<Rounding> {
        let values = self.values(rounding);
        let items = (0..self.bounds.len()).filter(|&item| self.bounds[item] == 1.0 && rounding.errors[item] != 0.0);
        let after = |&(item, step): &(usize, f64)| {
            values.iter().zip(&self.vertices).map(move |(value, vertex)| value + step * vertex[item])
        };
        let mut moves: Vec<_> =
            items.flat_map(|item| [(item, 1.0), (item, -1.0)]).filter(|step| excess(after(step)) == 0.0).collect();
        // Steps against the error's sign come first, and then items with small errors.
        moves.order_by_cached_key(|&(item, step)| {
            (step * rounding.errors[item] > 0.0, rounding.errors[item].abs().to_bits())
        });
        let moved = |(item, step): (usize, f64)| {
            let mut other = rounding.clone();
            other.errors[item] += step;
            other
        };
        moves.into_iter().take(most).map(moved).collect()
    }

    /// A tabu search that rounds items the other way until the row may pass. False if it finds no such rounding.
    pub(super) fn repair(&self, rounding: &mut Rounding, limits: &Limits) -> Result<bool, Stop> {
        let items: Vec<_> =
            (0..self.bounds.len()).filter(|&item| rounding.errors[item].abs() > TUNING.least_tabu_error).collect();
        let (mut values, mut moved) = (self.values(rounding), Vec::new());
        for _ in 0..TUNING.tabu_moves {
            limits.spend((6 * items.len() * values.len()) as u64)?;
            let errors = &rounding.errors;
            let after = |item: usize| {
                values
                    .iter()
                    .zip(&self.vertices)
                    .map(move |(value, vertex)| value - errors[item].signum() * vertex[item])
            };
            let cost = |item: usize| {
                excess(after(item)) + TUNING.widening_penalty * self.bounds[item] * (1.0 - 2.0 * errors[item].abs())
            };
            let tabu = &moved[moved.len().saturating_sub(TUNING.tabu_tenure.min(items.len() / 2))..];
            let costs = items.iter().filter(|item| !tabu.contains(*item)).map(|&item| (cost(item), item));
            let Some((_, item)) = costs.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            values = after(item).collect();
            rounding.errors[item] -= rounding.errors[item].signum();
            moved.push(item);
            if excess(values.iter().copied()) == 0.0 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn mean(&self, item: usize) -> f64 {
        self.vertices.iter().map(|vertex| vertex[item]).sum::<f64>() / self.vertices.len() as f64
    }

    /// At each vertex, the negated row up to an integer.
    fn values(&self, rounding: &Rounding) -> Vec<f64> {
        let errors = &rounding.errors;
        let value = |vertex: &Vec<f64>| vertex.iter().zip(errors).map(|(value, error)| value * error).sum::<f64>();
        self.vertices.iter().map(|vertex| value(vertex) - errors[self.bounds.len()]).collect()
    }
}

fn ends(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(least, most), value| (value.min(least), value.max(most)))
}

/// By how much in all the values lie further than 1 from the integer in their middle. At 0, the row may pass.
fn excess(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let (least, most) = ends(values.clone());
    let middle = ((least + most) / 2.0).round();
    values.map(|value| ((value - middle).abs() - 1.0 - TUNING.border).max(0.0)).sum()
}
