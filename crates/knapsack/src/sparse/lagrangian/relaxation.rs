//! Lower bounds on the cost of the undecided items, from any multipliers on the rows.
//!
//! With `reduced = cost - multipliers . column`, every completion of a state costs at least
//!
//! ```text
//! sum over items of min(0, reduced * bound) + sum over rows of y * (least + residual) - max(y, 0) * width
//! ```
//!
//! That holds for any multipliers `y`, so the simplex that suggests them is not trusted. The sum is taken in floats.
//! Each of its terms passes through fewer than `2 (items + rows + 8)` roundings, each of relative size `2^-53`, so its
//! error is below that share of the terms' absolute sum. Twice as much is subtracted as a margin.
//!
//! - **Overflow.** The margin is a fixed share of the absolute sum, so a margin below [`LARGEST_MARGIN`] shows that
//!   every multiplier and every product with a coefficient is finite. Any other overflow leaves the sum infinite or
//!   NaN, which [`LowerBound`] takes for no bound.
//! - **Underflow.** A product that underflows is off by less than `2^-1074`, and is then multiplied by at most an item's
//!   bound. So the margin is raised by `2^-1022` for each row and each unit of each bound.
//! - **Long numbers.** The costs and each row count in a [`Unit`] of their own. A coefficient that underflows there moves
//!   the row's activity by less than `2^-50`, where the row's margin is above `2^240`.

use int_rows::Word;
use int_rows::float::LowerBound;
use search_core::problem::system::{System, activity_bounds};

use crate::sparse::lagrangian::unit::Unit;
use crate::sparse::states::residuals::Residuals;

const LARGEST_MARGIN: f64 = 1e280;

/// A layer's undecided items and rows, in floats.
pub(crate) struct Relaxation {
    pub(crate) costs: Vec<f64>,
    pub(crate) bounds: Vec<f64>,
    pub(crate) columns: Vec<Vec<(usize, f64)>>,
    /// The least that the undecided items add to each row.
    pub(crate) least: Vec<f64>,
    pub(crate) widths: Vec<f64>,
    pub(crate) open_items: Vec<usize>,
    pub(crate) open_rows: Vec<usize>,
    pub(crate) cost_unit: Unit,
    pub(crate) row_units: Vec<Unit>,
    terms: usize,
    /// The margin for the costs, and for a multiplier of 1 on each row.
    cost_margin: f64,
    row_margins: Vec<f64>,
}

impl Relaxation {
    pub(crate) fn new<W: Word>(system: &System<W>, residuals: &Residuals<W>) -> Self {
        let cost_unit = Unit::of_costs(system);
        let units: Vec<Unit> = residuals.spans.iter().map(|span| Unit::up_to::<W>(|| span.wide())).collect();
        let costs: Vec<f64> = system.costs.iter().map(|cost| cost_unit.float(cost)).collect();
        let bounds: Vec<f64> = system.bounds.iter().map(W::float).collect();
        let spans: Vec<f64> = residuals.spans.iter().zip(&units).map(|(span, unit)| unit.float(span)).collect();
        let share = 2.0 * (costs.len() + system.rows.len() + 8) as f64 * f64::EPSILON;
        // The cost of a state and the cutoff are each at most the absolute sum of the costs.
        let all_costs: f64 = costs.iter().zip(&bounds).map(|(cost, bound)| cost.abs() * bound).sum();
        let underflow = f64::MIN_POSITIVE * (units.len() + 1) as f64 * (1.0 + bounds.iter().sum::<f64>());
        let cost_margin = 3.0 * share * all_costs + underflow;
        // The columns, least and residual are each at most the span, and the width below at most twice that.
        let row_margins = spans.iter().map(|span| 5.0 * share * span).collect();
        // A lower side at the least activity cannot fail. Yet the simplex would often find it tight and give it a
        // multiplier, which suits no other state. So it is lowered by the row's span.
        let width = |(row, width): (usize, &W)| {
            let is_one_sided = *width == residuals.residual(&residuals.start, row);
            units[row].float(width) + if is_one_sided { spans[row] } else { 0.0 }
        };
        let column =
            |column: &Vec<(usize, W)>| column.iter().map(|(row, factor)| (*row, units[*row].float(factor))).collect();
        Self {
            columns: residuals.columns.iter().map(column).collect(),
            least: system
                .rows
                .iter()
                .zip(&units)
                .map(|(row, unit)| unit.float(&activity_bounds(row, &system.bounds).0))
                .collect(),
            widths: residuals.widths.iter().enumerate().map(width).collect(),
            open_items: (0..costs.len()).collect(),
            open_rows: (0..system.rows.len()).collect(),
            terms: system.rows.iter().map(|row| row.terms.len()).sum(),
            costs,
            bounds,
            cost_unit,
            row_units: units,
            cost_margin,
            row_margins,
        }
    }

    /// Follows a decision that left `bounds` undecided, of which those of `item` have changed.
    pub(crate) fn follow<W: Word>(&mut self, item: usize, bounds: &[W], system: &System<W>, residuals: &Residuals<W>) {
        self.bounds[item] = bounds[item].float();
        for (row, _) in residuals.columns[item].iter().filter(|(_, factor)| factor.is_negative()) {
            self.least[*row] = self.row_units[*row].float(&activity_bounds(&system.rows[*row], bounds).0);
        }
        self.open_items.retain(|&item| !bounds[item].is_zero());
        self.open_rows.retain(|&row| !residuals.spans[row].is_zero());
    }

    /// Writes the residuals of the open rows.
    pub(crate) fn unpack<W: Word>(&self, residuals: &Residuals<W>, state: &[u64], unpacked: &mut [f64]) {
        for &row in &self.open_rows {
            unpacked[row] = self.row_units[row].float(&residuals.residual(state, row));
        }
    }

    /// The work of going through the open columns and rows once.
    pub(crate) fn size(&self) -> u64 {
        (self.open_items.len() * (3 + self.terms / self.costs.len().max(1)) + 4 * self.open_rows.len()) as u64
    }

    pub(crate) fn reduced_cost(&self, item: usize, multipliers: &[f64]) -> f64 {
        self.costs[item] - self.columns[item].iter().map(|&(row, factor)| multipliers[row] * factor).sum::<f64>()
    }

    pub(crate) fn margin(&self, multipliers: &[f64]) -> f64 {
        self.cost_margin + self.open_rows.iter().map(|&row| multipliers[row].abs() * self.row_margins[row]).sum::<f64>()
    }

    /// The bound for residuals of 0, less the margin.
    pub(crate) fn constant(&self, multipliers: &[f64]) -> LowerBound {
        let item_part = |&item: &usize| self.reduced_cost(item, multipliers).min(0.0) * self.bounds[item];
        let row_part = |&row: &usize| multipliers[row] * self.least[row] - multipliers[row].max(0.0) * self.widths[row];
        let Some(margin) = Some(self.margin(multipliers)).filter(|&margin| margin < LARGEST_MARGIN) else {
            return LowerBound::NONE;
        };
        let items: f64 = self.open_items.iter().map(item_part).sum();
        LowerBound::new(items + self.open_rows.iter().map(row_part).sum::<f64>() - margin)
    }

    /// The bound for a state's residuals, from the [constant](Self::constant) of the same multipliers.
    pub(crate) fn bound(&self, constant: LowerBound, multipliers: &[f64], residuals: &[f64]) -> LowerBound {
        constant.plus(self.open_rows.iter().map(|&row| multipliers[row] * residuals[row]).sum())
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::select;
    use test_systems::{optimum, seeded, small_system};

    use super::*;

    fn multiplier() -> impl Strategy<Value = f64> {
        let sizes = [0.0, 5e-324, 1e-310, 1e-17, 0.1, 1.0, 1.0, 1e17, 1e275, f64::MAX, f64::INFINITY, f64::NAN];
        (select(sizes.to_vec()), -3..4).prop_map(|(size, times)| size * f64::from(times))
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn no_multipliers_give_a_bound_above_the_optimum(system in small_system(), multipliers in vec(multiplier(), 3)) {
            if let Some((point, residuals)) = optimum(&system).zip(Residuals::new(&system)) {
                let (relaxation, mut unpacked) = (Relaxation::new(&system, &residuals), [0.0; 3]);
                relaxation.unpack(&residuals, &residuals.start, &mut unpacked);
                let bound = relaxation.bound(relaxation.constant(&multipliers), &multipliers, &unpacked);
                prop_assert!(!bound.exceeds(system.cost_of(&point) as f64));
            }
        }
    }
}
