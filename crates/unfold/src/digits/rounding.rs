//! A multiple of the equation, rounded to a row of integers. All of this only suggests.
//!
//! The rounded row differs from a combination of the equations by the rounding errors. So it is constant over the
//! solutions if those errors vary by little.

use int_rows::Sorting;
use int_rows::float::{nearest, ratio};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};

use super::multipliers::{Fraction, Multipliers};
use crate::equation::{Equation, total};
use crate::tuning::TUNING;

/// Products of two residues below this are exact in floats.
const FLOAT_MODULUS: u32 = 1 << 26;
/// The bits of a known row's coefficients, and of its total, that leave a float enough for the fractions of multiples.
const FLOAT_FACTOR_BITS: u64 = 24;
const FLOAT_TOTAL_BITS: u64 = 32;
/// An error this near to a half counts as one, so that its sign does not hang on rounding.
const HALF_TOLERANCE: f64 = 1e-9;

/// A short known row in floats. The total is one more term, after the items.
pub(super) type FloatRow = Vec<(usize, f64)>;

/// The terms and then the total.
fn entries(equation: &Equation, items: usize) -> impl Iterator<Item = (usize, &BigInt)> {
    equation.terms.iter().map(|(item, factor)| (*item, factor)).chain([(items, total(equation))])
}

/// `None` if floats cannot hold its multiples.
pub(super) fn float_row(equation: &Equation, items: usize) -> Option<FloatRow> {
    let most_bits = |at: usize| if at == items { FLOAT_TOTAL_BITS } else { FLOAT_FACTOR_BITS };
    entries(equation, items)
        .map(|(at, number)| (number.bits() <= most_bits(at)).then(|| (at, nearest(number))))
        .collect()
}

#[derive(Clone)]
pub(super) struct Rounding {
    pub(super) multiplier: Fraction,
    /// By item and then for the total: the combination of the equations less the integer that it is rounded to.
    pub(super) errors: Vec<f64>,
    /// `first` plus the multiples of known rows that were added, without rounding again.
    unwrapped: Vec<f64>,
    /// The errors of the long equation's multiple alone.
    first: Vec<f64>,
}

impl Rounding {
    /// One for each of the multipliers.
    pub(super) fn all(
        equation: &Equation,
        items: usize,
        Multipliers { modulus, numerators }: &Multipliers,
    ) -> Vec<Self> {
        let residues: Vec<_> = entries(equation, items).map(|(at, number)| (at, number.mod_floor(modulus))).collect();
        let small = modulus.to_u32().filter(|modulus| *modulus < FLOAT_MODULUS).map(f64::from);
        let rounding = |numerator: &BigInt| {
            let (mut errors, times) = (vec![0.0; items + 1], nearest(numerator));
            for (at, residue) in residues.iter().filter(|entry| !entry.1.is_zero()) {
                errors[*at] = wrap(if let Some(modulus) = small {
                    (times * nearest(residue)) % modulus / modulus
                } else {
                    let rest = residue * numerator % modulus;
                    ratio(&if &rest * 2 > *modulus { rest - modulus } else { rest }, modulus)
                });
            }
            Self {
                multiplier: Fraction { numerator: numerator.clone(), modulus: modulus.clone() },
                unwrapped: errors.clone(),
                first: errors.clone(),
                errors,
            }
        };
        numerators.iter().map(rounding).collect()
    }

    /// How far the errors vary over the box.
    pub(super) fn width(&self, bounds: &[f64]) -> f64 {
        self.errors.iter().zip(bounds).map(|(error, bound)| error.abs() * bound).sum()
    }

    /// Adds real multiples of known rows while that brings the combination nearer to integers. False if none does.
    pub(super) fn descend(&mut self, rows: &[FloatRow], bounds: &[f64]) -> bool {
        let mut has_moved = false;
        for sweep in 0..TUNING.descent_sweeps {
            let gains = rows
                .iter()
                .enumerate()
                .filter_map(|(index, row)| Some((self.best_multiple(row, bounds, sweep)?.0, index)));
            let mut gains: Vec<_> = gains.collect();
            if gains.is_empty() {
                break;
            }
            gains.order_by(|a, b| b.0.total_cmp(&a.0));
            for (_, index) in gains {
                let Some((_, times)) = self.best_multiple(&rows[index], bounds, sweep) else { continue };
                self.add(times, &rows[index]);
            }
            has_moved = true;
        }
        has_moved
    }

    /// Adds a multiple of a known row, and rounds its entries again.
    pub(super) fn add(&mut self, times: f64, row: &FloatRow) {
        for &(at, factor) in row {
            self.unwrapped[at] += times * factor;
            self.errors[at] = wrap(self.errors[at] + times * factor);
        }
    }

    /// What adding a multiple of the row takes off the width.
    pub(super) fn gain(&self, times: f64, row: &FloatRow, bounds: &[f64]) -> f64 {
        let saved = |&(item, factor): &(usize, f64)| {
            (self.errors[item].abs() - wrap(self.errors[item] + times * factor).abs()) * bounds[item]
        };
        row[..row.len() - 1].iter().map(saved).sum()
    }

    /// What the best of a few multiples of the row gains, and that multiple.
    fn best_multiple(&self, row: &FloatRow, bounds: &[f64], sweep: usize) -> Option<(f64, f64)> {
        let terms = &row[..row.len() - 1];
        // Each sweep starts at other entries.
        let (head, tail) = terms.split_at(sweep * TUNING.descent_multiples % terms.len().max(1));
        let trials = tail
            .iter()
            .chain(head)
            .filter(|term| self.errors[term.0].abs() > TUNING.whole_error)
            .take(TUNING.entries_per_multiple * TUNING.descent_multiples);
        let gain = |times: f64| (self.gain(times, row, bounds), times);
        let modulus = self.multiplier.modulus.to_u32().filter(|modulus| *modulus < FLOAT_MODULUS).map(i64::from);
        // With a small modulus the multiple is a fraction of the same kind, and may pass over any number of integers.
        let clearing = |&(item, factor): &(usize, f64)| {
            let Some(modulus) = modulus else { return Some(-self.errors[item] / factor) };
            let (residue, euclid) =
                ((self.errors[item] * modulus as f64).round() as i64, (factor as i64).extended_gcd(&modulus));
            (euclid.gcd == 1).then(|| (-residue * euclid.x % modulus) as f64 / modulus as f64)
        };
        trials
            .filter_map(clearing)
            .take(TUNING.descent_multiples)
            .map(gain)
            .filter(|found| found.0 > TUNING.least_descent_gain)
            .max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// Rounds the other way where the error is above `least` and does not have the sign that the item `wants`.
    pub(super) fn towards(&self, least: f64, wants_positive: impl Fn(usize) -> bool) -> Option<Self> {
        let mut other = self.clone();
        let items = other.errors.len() - 1;
        for (item, error) in other.errors[..items].iter_mut().enumerate() {
            if error.abs() > least && error.is_sign_positive() != wants_positive(item) {
                *error -= error.signum();
            }
        }
        (other.errors != self.errors).then_some(other)
    }

    /// The terms of the integer row.
    pub(super) fn integers(&self, equation: &Equation) -> Vec<(usize, BigInt)> {
        let Fraction { numerator, modulus } = &self.multiplier;
        let whole = |value: f64| BigInt::from_f64(value.round()).unwrap_or_default();
        let integer = |item: usize| {
            // The multiple is `quotient + rest / modulus`, and the added rows are `unwrapped - first`. Less the errors,
            // they make an integer. Should floats miss it, the row is merely another candidate.
            let (quotient, rest) = equation
                .coefficient(item)
                .map(|factor| (factor * numerator).div_mod_floor(modulus))
                .unwrap_or_default();
            (
                item,
                quotient + whole(ratio(&rest, modulus) - self.first[item] + self.unwrapped[item] - self.errors[item]),
            )
        };
        (0..self.errors.len() - 1).map(integer).filter(|term| !term.1.is_zero()).collect()
    }
}

/// The distance from the nearest integer, with a half counted as positive.
fn wrap(value: f64) -> f64 {
    value - (value - 0.5 - HALF_TOLERANCE).ceil()
}
