//! Reduced-cost fixing: how far each item can stray in a solution below a cutoff.

use int_rows::float::{LowerBound, UpperBound};
use int_rows::{Row, Sorting, Word};
use num_bigint::BigInt;
use num_traits::One;
use run_limits::{Limits, Stop};
use search_core::problem::system::System;
use simplex::{Simplex, Status};

use crate::sparse::lagrangian::relaxation::Relaxation;
use crate::sparse::lagrangian::unit::Unit;
use crate::sparse::states::residuals::Residuals;
use crate::sparse::tuning::TUNING;

/// The memory, and the work of setting up, for each term, row and item.
const TERM_BYTES: u64 = 160;
const TERM_WORK: u64 = 40;

/// The bound at the root, and what each unit of an item adds to it.
pub(crate) struct ReducedCosts {
    /// This and the reduced costs count in `unit`.
    bound: LowerBound,
    unit: Unit,
    /// Nearer to 0 than the true reduced costs, by their margin. Finite, and all 0 if there is no bound.
    reduced: Vec<f64>,
}

impl ReducedCosts {
    /// `None` if a row is out of reach.
    pub(crate) fn new<W: Word>(system: &System<W>, limits: &Limits) -> Result<Option<Self>, Stop> {
        let (items, rows) = (system.bounds.len(), system.rows.len());
        let Some(residuals) = Residuals::new(system) else { return Ok(None) };
        let relaxation = Relaxation::new(system, &residuals);
        let mut unpacked = vec![0.0; rows];
        relaxation.unpack(&residuals, &residuals.start, &mut unpacked);
        let bounded = |multipliers: Vec<f64>| {
            (relaxation.bound(relaxation.constant(&multipliers), &multipliers, &unpacked), multipliers)
        };
        let candidates = suggest_multipliers(system, &relaxation, limits)?.into_iter().map(bounded);
        let (bound, multipliers) = candidates.max_by_key(|(bound, _)| *bound).expect("there is a suggestion");
        let unit = relaxation.cost_unit;
        if bound == LowerBound::NONE {
            return Ok(Some(Self { bound, unit, reduced: vec![0.0; items] }));
        }
        let margin = relaxation.margin(&multipliers);
        let reduced = (0..items).map(|item| {
            let reduced = relaxation.reduced_cost(item, &multipliers);
            // The quotient may underflow.
            let size = LowerBound::new(reduced.abs() - (margin / relaxation.bounds[item] + f64::MIN_POSITIVE));
            size.get().max(0.0).copysign(reduced)
        });
        Ok(Some(Self { bound, unit, reduced: reduced.collect() }))
    }

    /// No solution costs less.
    pub(crate) fn least_cost(&self) -> Option<BigInt> {
        self.unit.least(self.bound)
    }

    /// The gap that leaves about `items` open besides those without a price, of which `rows` are to be expected.
    /// `None` if there are not so many.
    pub(crate) fn gap_that_opens(&self, items: usize, rows: usize) -> Option<BigInt> {
        let mut sizes: Vec<f64> = self.reduced.iter().map(|reduced| reduced.abs()).collect();
        sizes.order_by(f64::total_cmp);
        let unpriced = sizes.partition_point(|&size| size < TUNING.least_reduced_cost).min(rows);
        self.unit.integer(*sizes.get(unpriced + items)?)
    }

    /// A gap for the first pass.
    pub(crate) fn first_gap(&self, rows: usize) -> BigInt {
        let dearest = || self.unit.integer(self.reduced.iter().fold(0.0, |most, reduced| reduced.abs().max(most)));
        self.gap_that_opens(TUNING.first_open_items, rows).or_else(dearest).unwrap_or_default().max(BigInt::one())
    }

    /// The bounds within which every solution of at most `cutoff` lies.
    ///
    /// Each step of an item from its cheap end adds its reduced cost to the bound, so at most `gap / reduced` fit.
    pub(crate) fn narrow<W: Word>(&self, system: &System<W>, cutoff: &W) -> Vec<(W, W)> {
        // The factor covers the roundings of this difference and of the quotient, each at most 2^-53 of its size.
        let gap = UpperBound::new((self.unit.float(cutoff) - self.bound.get()) * (1.0 + 1e-12)).get().max(0.0);
        let range = |(reduced, bound): (&f64, &W)| {
            // A quotient that underflows is below 1 either way.
            let steps = match UpperBound::new(gap / reduced.abs()) {
                steps if steps.is_below(1e18) => W::from(steps.get() as i64).min(bound.clone()),
                steps => steps.floor().map_or_else(|| bound.clone(), |steps| W::narrow(&steps.min(bound.wide()))),
            };
            if *reduced > 0.0 { (W::zero(), steps) } else { (bound.clone() - steps, bound.clone()) }
        };
        self.reduced.iter().zip(&system.bounds).map(range).collect()
    }
}

/// One or more sets of multipliers, from the linear relaxation. None of them is trusted.
fn suggest_multipliers<W: Word>(
    system: &System<W>,
    relaxation: &Relaxation,
    limits: &Limits,
) -> Result<Vec<Vec<f64>>, Stop> {
    let size = (system.rows.iter().map(|row| row.terms.len() + 1).sum::<usize>() + system.bounds.len()) as u64;
    limits.admit(TERM_BYTES * size)?;
    limits.spend(TERM_WORK * size)?;
    let bounds: Vec<_> = system.intervals().iter().map(|bounds| bounds.map(W::float)).collect();
    let in_floats = |(row, unit): (&Row<W>, &Unit)| row.map(|number| unit.float(number));
    let mut simplex =
        Simplex::new(&bounds, &system.rows.iter().zip(&relaxation.row_units).map(in_floats).collect::<Vec<_>>());
    simplex.set_costs(relaxation.costs.iter().copied().enumerate());
    let dense = |pairs: &[(usize, f64)], scale: f64| {
        let mut multipliers = vec![0.0; system.rows.len()];
        pairs.iter().for_each(|&(row, multiplier)| multipliers[row] = scale * multiplier);
        multipliers
    };
    let sweeps = TUNING.root_sweeps_per_row * (system.rows.len() as u64 + TUNING.root_spare_rows);
    let work = (TERM_WORK * size).saturating_mul(sweeps);
    if simplex.solve(work, limits)? != Status::Infeasible {
        return Ok(vec![dense(&simplex.multipliers(), 1.0), dense(&[], 0.0)]);
    }
    let range: f64 = relaxation.costs.iter().zip(&relaxation.bounds).map(|(cost, most)| cost.abs() * most).sum();
    let farkas = simplex.farkas_multipliers();
    Ok(TUNING.farkas_scales.iter().map(|scale| dense(&farkas, scale * (range + 1.0))).collect())
}

#[cfg(test)]
mod tests {
    use int_rows::Interval;

    use super::*;

    #[test]
    fn an_item_strays_as_far_as_the_gap_pays_for() {
        // The relaxation takes 10 of the first item, and each unit of the others adds 2 and 5.
        let rows = vec![Row::new([(0, 1_i64), (1, 1), (2, 1)], Interval::at_least(10))];
        let system = System { costs: vec![1, 3, 6], bounds: vec![20; 3], rows };
        let reduced_costs = ReducedCosts::new(&system, &Limits::none()).unwrap().unwrap();
        assert_eq!(reduced_costs.least_cost(), Some(10.into()));
        assert_eq!(reduced_costs.narrow(&system, &14), [(0, 20), (0, 2), (0, 0)]);
    }

    #[test]
    fn an_infeasible_relaxation_is_bounded_above_every_cost() {
        let rows = [Interval::at_least(7), Interval::at_most(6)].map(|sides| Row::new([(0, 1_i64), (1, 1)], sides));
        let system = System { costs: vec![1, -3], bounds: vec![9; 2], rows: rows.into() };
        assert!(ReducedCosts::new(&system, &Limits::none()).unwrap().unwrap().bound.exceeds(9.0));
    }

    #[test]
    fn numbers_beyond_the_largest_float_fix_as_much_as_short_ones() {
        let long = |number: i64| BigInt::from(number) << 5000_u32;
        let rows = vec![Row::new((0..3).map(|item| (item, long(1))), Interval::at_least(long(10)))];
        let system = System { costs: [1, 3, 6].map(long).into(), bounds: vec![20.into(); 3], rows };
        let reduced_costs = ReducedCosts::new(&system, &Limits::none()).unwrap().unwrap();
        assert!((long(9)..=long(10)).contains(&reduced_costs.least_cost().unwrap()));
        assert_eq!(reduced_costs.narrow(&system, &long(14)), [20, 2, 0].map(|upper| (BigInt::ZERO, upper.into())));
    }

    #[test]
    fn without_a_bound_nothing_is_fixed() {
        let rows = vec![Row::new([(0, BigInt::from(3)), (1, 1.into())], Interval::at_most(BigInt::one() << 1100))];
        let system = System { costs: vec![(-1).into(); 2], bounds: vec![BigInt::one() << 1100; 2], rows };
        let reduced_costs = ReducedCosts::new(&system, &Limits::none()).unwrap().unwrap();
        assert_eq!(reduced_costs.narrow(&system, &(-1).into()), vec![(BigInt::ZERO, BigInt::one() << 1100); 2]);
    }
}
