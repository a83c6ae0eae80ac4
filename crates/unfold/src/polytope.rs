//! Linear programs over equations in a box, with exact bounds.
//!
//! The floats see each item scaled to `[0, 1]` and each equation to coefficients below 1, so numbers may have any size.

use int_rows::float::scaled;
use int_rows::{Interval, Row, combine};
use num_bigint::BigInt;
use num_traits::{FromPrimitive, One, Signed, Zero};
use run_limits::{Limits, Stop};
use simplex::{Simplex, Status};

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

/// `scale * costs . x = constant + reduced . x` wherever the equations hold. The scale is 0 if none seems to.
pub(super) struct Identity {
    pub(super) scale: BigInt,
    pub(super) constant: BigInt,
    pub(super) reduced: Vec<(usize, BigInt)>,
}

/// The real points of the box that satisfy the equations.
pub(super) struct Polytope<'a> {
    equations: Vec<&'a Equation>,
    pub(super) domains: &'a [Domain],
    /// By equation: the floats hold it divided by 2 to this power.
    shifts: Vec<u64>,
    simplex: Simplex,
}

impl<'a> Polytope<'a> {
    pub(super) fn new(equations: Vec<&'a Equation>, domains: &'a [Domain], limits: &Limits) -> Result<Self, Stop> {
        limits
            .spend(equations.iter().map(|equation| work(&equation.terms)).sum::<u64>() + 100 * domains.len() as u64)?;
        let float_row = |equation: &&Equation| {
            let (terms, shift) = floats(&equation.terms, domains);
            let moved = equation.terms.iter().filter(|term| !domains[term.0].lower.is_zero());
            let rest =
                moved.fold(total(equation).clone(), |rest, (item, factor)| rest - factor * &domains[*item].lower);
            let reach = terms.len() as f64 + 1.0;
            (Row { terms, sides: Interval::point(scaled(&rest, shift as i64).clamp(-reach, reach)) }, shift)
        };
        let (rows, shifts): (Vec<_>, _) = equations.iter().map(float_row).unzip();
        let simplex = Simplex::new(&vec![Interval::between(0.0, 1.0); domains.len()], &rows);
        Ok(Self { equations, domains, shifts, simplex })
    }

    /// A point that seems to minimise the costs, both in the scaled box. `None` if the program fails.
    pub(super) fn vertex(&mut self, costs: &[f64], limits: &Limits) -> Result<Option<Vec<f64>>, Stop> {
        self.simplex.set_costs(costs.iter().copied().enumerate().filter(|term| term.1.abs() > TUNING.negligible));
        let is_optimal = self.simplex.solve(TUNING.program_work, limits)? == Status::Optimal;
        Ok(is_optimal.then(|| (0..costs.len()).map(|item| self.simplex.value(item)).collect()))
    }

    /// The costs less the combination of equations that seems to bound them best from below. It is exact in any case.
    pub(super) fn minimise(&mut self, costs: &Terms, limits: &Limits) -> Result<Identity, Stop> {
        let (float_costs, cost_shift) = floats(costs, self.domains);
        self.simplex.set_costs(float_costs);
        let is_infeasible = self.simplex.solve(TUNING.program_work, limits)? == Status::Infeasible;
        let multipliers = if is_infeasible { self.simplex.farkas_multipliers() } else { self.simplex.multipliers() };
        let common = multipliers.iter().map(|entry| self.shifts[entry.0]).fold(cost_shift, u64::max);
        let whole = |(row, times): (usize, f64)| {
            let times = BigInt::from_f64(-times * 2f64.powi(TUNING.multiplier_bits))? << (common - self.shifts[row]);
            Some((self.equations[row], times))
        };
        let negated: Vec<_> = multipliers.into_iter().filter_map(whole).collect();
        limits.spend(2 * negated.iter().map(|part| work(&part.0.terms)).sum::<u64>() + 3 * work(costs))?;
        let scale = BigInt::from(u8::from(!is_infeasible)) << (common - cost_shift + TUNING.multiplier_bits as u64);
        let parts = negated.iter().map(|(equation, times)| (&equation.terms[..], times));
        let reduced = combine(parts.chain([(costs, &scale)]));
        let constant = -negated.iter().map(|(equation, times)| total(equation) * times).sum::<BigInt>();
        Ok(Identity { scale, constant, reduced })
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
