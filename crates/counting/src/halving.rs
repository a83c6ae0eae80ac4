//! One coefficient of a rational function, by halving its index.
//!
//! The generating function is `P(z) / Q(z)`, where `Q` is the product of `1 - z^w` over the weights. Multiplying both
//! by `1 + z^w` for each odd weight leaves only even powers in `Q`. So only the terms of `P` with the index's parity
//! matter, and all exponents are halved. `P` stays as short as the sum of the weights, whatever the capacity.
//!
//! For `x + 2 y = 4`: `[z^4] 1 / (1 - z)(1 - z^2) = [z^4] (1 + z) / (1 - z^2)^2 = [z^2] 1 / (1 - z)^2`, which is
//! `[z^2] (1 + z)^2 / (1 - z^2)^2 = [z] (1 + z) / (1 - z)^2 = 3`.
//!
//! This is the method of Bostan and Mori. Keeping `Q` as a product turns its multiplications into additions.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};
use run_limits::{Limits, Stop};
use search_core::Halt;
use search_core::problem::Problem;

use super::moduli::{self, Prime};
use super::tuning::TUNING;

/// A bound `u` is the factor `1 - z^(w (u + 1))` of the numerator.
struct Fraction {
    weights: Vec<usize>,
    /// The degrees of the short factors, which are multiplied out.
    short: Vec<usize>,
    /// The other factors, by inclusion and exclusion: the count is the sum of these multiples of the coefficients at
    /// these indices. Each takes one *run* of halving.
    runs: BTreeMap<BigInt, BigInt>,
    /// No numerator has more terms.
    length: usize,
}

impl Fraction {
    /// `None` if it is too long, as one with factored weights is.
    fn new(problem: &Problem, limits: &Limits) -> Option<Self> {
        if !problem.has_weights() {
            return None;
        }
        let weights: Vec<usize> = problem.weights.iter().map(BigInt::to_usize).collect::<Option<_>>()?;
        let total = weights.iter().try_fold(0_usize, |total, weight| total.checked_add(*weight))?;
        let (mut short, mut runs) = (Vec::new(), BTreeMap::from([(problem.capacity.clone(), BigInt::one())]));
        let degrees = problem.weights.iter().zip(&problem.bounds).map(|(weight, bound)| weight * (bound + 1));
        // A power above the capacity cannot reach its coefficient, so such a factor counts as 1.
        for degree in degrees.filter(|degree: &BigInt| *degree <= problem.capacity) {
            if let Some(degree) = degree.to_usize().filter(|degree| degree / TUNING.short_factor_ratio <= total) {
                short.push(degree);
                continue;
            }
            // Times `1 - z^degree`. The coefficient at a negative index is 0.
            let lowered = runs.iter().map(|(index, times)| (index - &degree, times.clone()));
            for (index, times) in lowered.filter(|(index, _)| !index.is_negative()).collect::<Vec<_>>() {
                *runs.entry(index).or_default() -= times;
            }
            runs.retain(|_, times| !times.is_zero());
            if runs.len() > TUNING.most_runs {
                return None;
            }
        }
        // A round adds at most `total` to the degree and then halves it, so it never gains twice `total`.
        let length = short.iter().chain([&total, &total, &1]).fold(0_usize, |sum, term| sum.saturating_add(*term));
        let length = length.min((&problem.capacity + 1_u8).to_usize().unwrap_or(usize::MAX));
        let fraction = Self { weights, short, runs, length };
        (fraction.bytes() <= limits.memory()).then_some(fraction)
    }

    fn bytes(&self) -> u64 {
        (self.length as u64).saturating_mul(16)
    }

    /// In rough nanoseconds, for one prime.
    fn work(&self, capacity: &BigInt) -> f64 {
        // Once the index is below the length, the rounds halve too.
        let rounds = (capacity / self.length).bits() as usize + 2;
        (self.runs.len() * (self.short.len() + self.weights.len() * rounds)) as f64 * (50.0 + self.length as f64 / 2.0)
    }

    fn coefficient(&self, index: &BigInt, prime: Prime, limits: &Limits) -> Result<u64, Stop> {
        let (mut terms, mut copy) = (Vec::with_capacity(self.length), Vec::with_capacity(self.length));
        terms.push(1);
        // Times `1 + z^degree` or `1 - z^degree`. Powers above `last`, the present index, cannot affect it and go.
        let mut multiply = |terms: &mut Vec<u64>, degree: usize, subtracts: bool, last: usize| {
            if degree <= last {
                copy.clone_from(terms);
                terms.resize((terms.len() + degree - 1).min(last) + 1, 0);
                prime.add_all(&mut terms[degree..], &copy, subtracts);
            }
            limits.spend(50 + terms.len() as u64)
        };
        let last = |bit: u64| (index >> bit).to_usize().unwrap_or(usize::MAX);
        self.short.iter().try_for_each(|&degree| multiply(&mut terms, degree, true, last(0)))?;
        let mut weights = self.weights.clone();
        for bit in 0..index.bits() {
            let last = last(bit);
            for weight in &mut weights {
                // An odd weight's factor becomes `1 - z^(2 w)`, which halving turns back into `1 - z^w`.
                if weight.is_multiple_of(2) {
                    *weight /= 2;
                } else {
                    multiply(&mut terms, *weight, false, last)?;
                }
            }
            // The denominator is now even, so only the terms with the index's parity can reach it.
            let mut is_kept = index.bit(bit);
            terms.retain(|_| {
                is_kept = !is_kept;
                is_kept
            });
            if terms.is_empty() {
                return Ok(0);
            }
        }
        // The index is 0, and the denominator's constant term is 1.
        Ok(terms[0])
    }
}

/// A rough forecast of the running time, or `None` if the polynomials do not fit.
pub fn seconds(problem: &Problem, limits: &Limits) -> Option<f64> {
    let work = Fraction::new(problem, limits)?.work(&problem.capacity);
    Some(moduli::seconds(&problem.bounds, work))
}

pub(super) fn count(problem: &Problem, limits: &Limits) -> Result<BigInt, Halt> {
    let fraction = Fraction::new(problem, limits).ok_or(Stop::Memory)?;
    limits.report(format_args!("series: halving the capacity, with up to {} terms", fraction.length));
    let cost = (fraction.work(&problem.capacity), fraction.bytes());
    Ok(moduli::from_residues(moduli::box_bits(&problem.bounds), cost, limits, |prime| {
        fraction.runs.iter().try_fold(0, |sum, (index, times)| {
            Ok(prime.add(sum, prime.multiply(prime.residue(times), fraction.coefficient(index, prime, limits)?)))
        })
    })?)
}
