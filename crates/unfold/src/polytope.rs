//! Linear programs over equations in a box, with exact bounds.
//!
//! The floats see each item scaled to `[0, 1]` and each equation to coefficients below 1, so numbers may have any size.
//! That is what [`simplex::Relaxation`] lacks: it hands the box to the floats as it is.

use std::borrow::Cow;

use int_rows::float::scaled;
use int_rows::{Interval, Row};
use num_bigint::BigInt;
use num_traits::{FromPrimitive, One, Signed, Zero};
use run_limits::{Limits, Stop};
use simplex::{Certificate, Simplex, Status};

use super::equation::{Equation, Terms, total, work};
use super::tuning::TUNING;

/// The integers from `lower` to `lower + width`.
#[derive(Clone, Debug)]
pub(super) struct Domain {
    pub(super) lower: BigInt,
    pub(super) width: BigInt,
}

impl Domain {
    pub(super) fn from_zero(bounds: &[BigInt]) -> Vec<Self> {
        bounds.iter().map(|bound| Self { lower: BigInt::zero(), width: bound.clone() }).collect()
    }

    pub(super) fn intervals(domains: &[Self]) -> Vec<Interval<BigInt>> {
        domains.iter().map(|Self { lower, width }| Interval::between(lower.clone(), lower + width)).collect()
    }
}

/// The least value of the terms over the box.
pub(super) fn least(terms: &Terms, domains: &[Domain]) -> BigInt {
    let mut least = BigInt::zero();
    for (item, factor) in terms {
        let Domain { lower, width } = &domains[*item];
        if factor.is_negative() {
            least += factor * (lower + width);
        } else if !lower.is_zero() {
            least += factor * lower;
        }
    }
    least
}

/// The real points of the box that satisfy the equations.
pub(super) struct Polytope<'a> {
    equations: Cow<'a, [Equation]>,
    pub(super) domains: &'a [Domain],
    /// The same box, as certificates take it.
    intervals: Vec<Interval<BigInt>>,
    /// By equation: the floats hold it divided by 2 to this power.
    shifts: Vec<u64>,
    simplex: Simplex,
}

impl<'a> Polytope<'a> {
    pub(super) fn new(equations: Cow<'a, [Equation]>, domains: &'a [Domain], limits: &Limits) -> Result<Self, Stop> {
        limits
            .spend(equations.iter().map(|equation| work(&equation.terms)).sum::<u64>() + 100 * domains.len() as u64)?;
        let float_row = |equation: &Equation| {
            let (terms, shift) = floats(&equation.terms, domains);
            let moved = equation.terms.iter().filter(|term| !domains[term.0].lower.is_zero());
            let rest =
                moved.fold(total(equation).clone(), |rest, (item, factor)| rest - factor * &domains[*item].lower);
            // Each term is below 1, so a total beyond this is as impossible as one at it, and would only overflow.
            let beyond = terms.len() as f64 + 1.0;
            (Row { terms, sides: Interval::point(scaled(&rest, shift as i64).clamp(-beyond, beyond)) }, shift)
        };
        let (rows, shifts): (Vec<_>, _) = equations.iter().map(float_row).unzip();
        let simplex = Simplex::new(&vec![Interval::between(0.0, 1.0); domains.len()], &rows);
        Ok(Self { equations, domains, intervals: Domain::intervals(domains), shifts, simplex })
    }

    /// A point that seems to minimise the costs, both in the scaled box. `None` if the program fails.
    pub(super) fn vertex(&mut self, costs: &[f64], limits: &Limits) -> Result<Option<Vec<f64>>, Stop> {
        self.simplex.set_costs(costs.iter().copied().enumerate().filter(|term| term.1.abs() > TUNING.negligible));
        let is_optimal = self.simplex.solve(TUNING.program_work, limits)? == Status::Optimal;
        Ok(is_optimal.then(|| (0..costs.len()).map(|item| self.simplex.value(item)).collect()))
    }

    /// An exact lower bound on the costs, from the multipliers that the floats suggest. Any would give a valid one.
    ///
    /// Its scale is 0 if the polytope seems empty. Only a positive `least` then proves that it is.
    pub(super) fn minimise(&mut self, costs: &Terms, limits: &Limits) -> Result<Certificate, Stop> {
        let (float_costs, cost_shift) = floats(costs, self.domains);
        self.simplex.set_costs(float_costs);
        let is_infeasible = self.simplex.solve(TUNING.program_work, limits)? == Status::Infeasible;
        let multipliers = if is_infeasible { self.simplex.farkas_multipliers() } else { self.simplex.multipliers() };
        // Undoing each row's shift relative to the largest keeps all multipliers whole.
        let common = multipliers.iter().map(|entry| self.shifts[entry.0]).fold(cost_shift, u64::max);
        let whole = |(row, times): (usize, f64)| {
            Some((row, BigInt::from_f64(times * 2f64.powi(TUNING.multiplier_bits))? << (common - self.shifts[row])))
        };
        let multipliers: Vec<_> = multipliers.into_iter().filter_map(whole).collect();
        let row_work: u64 = multipliers.iter().map(|(row, _)| work(&self.equations[*row].terms)).sum();
        limits.spend(2 * row_work + 3 * work(costs))?;
        let scale = BigInt::from(u8::from(!is_infeasible)) << (common - cost_shift + TUNING.multiplier_bits as u64);
        Ok(Certificate::new((&self.equations, &self.intervals), costs, scale, multipliers).expect("the box is bounded"))
    }
}

/// The coefficients in the scaled box, and the power of two that takes them below 1.
fn floats(terms: &Terms, domains: &[Domain]) -> (Vec<(usize, f64)>, u64) {
    let free =
        || terms.iter().map(|(item, factor)| (*item, factor, &domains[*item].width)).filter(|term| !term.2.is_zero());
    let shift =
        free().map(|(_, factor, width)| factor.bits() + width.bits() - u64::from(width.is_one())).max().unwrap_or(0);
    let float = |(item, factor, width): (usize, &BigInt, &BigInt)| {
        let bits = width.bits() as i64;
        (item, scaled(factor, shift as i64 - bits) * scaled(width, bits))
    };
    (free().map(float).filter(|term| term.1.abs() > TUNING.negligible).collect(), shift)
}
