//! The rows found so far in echelon form, which takes them out of the long equation.
//!
//! What is left of a fold is known only up to multiples of the rows taken off it. It has no term in their slacks, so
//! clearing those restores it. A row without a slack gets the pivot that leaves the shortest numbers.

use std::cmp::Reverse;
use std::hash::{BuildHasher, Hash};

use int_rows::float::log2;
use int_rows::{Sorting, nearest};
use num_bigint::{BigInt, Sign};
use num_traits::{Signed, Zero};
use run_limits::{Limits, Stop};
use rustc_hash::FxBuildHasher;

use crate::equation::{Equation, bits, less, primitive, sum, work};
use crate::tuning::TUNING;

pub(super) struct Echelon<'a> {
    bounds: &'a [BigInt],
    /// Pivots and their rows. Each row has no term in the pivots of those before it.
    rows: Vec<(usize, Equation)>,
    /// By item, the number of known rows that it stands in.
    uses: Vec<usize>,
    /// Unless 0, it shuffles the pivots.
    seed: usize,
}

impl<'a> Echelon<'a> {
    pub(super) fn new(bounds: &'a [BigInt], seed: usize) -> Self {
        Self { bounds, rows: Vec::new(), uses: vec![0; bounds.len()], seed }
    }

    /// The equation without the pivots, as far as whole multiples of the rows can take them out.
    pub(super) fn reduce(&self, mut equation: Equation, limits: &Limits) -> Result<Equation, Stop> {
        let most_bits = bits(&equation.terms) + TUNING.echelon_growth_bits;
        for (pivot, row) in &self.rows {
            let Some((own, factor)) = equation.coefficient(*pivot).zip(row.coefficient(*pivot)) else { continue };
            let times = nearest(own, factor);
            if !times.is_zero() && bits(&row.terms) <= most_bits {
                limits.spend(2 * work(&equation.terms))?;
                equation = less(&equation, &times, row);
            }
        }
        Ok(equation)
    }

    /// A multiple of the equation without any pivot. It has no terms if it depends on the rows.
    pub(super) fn eliminate(&self, mut equation: Equation, limits: &Limits) -> Result<Equation, Stop> {
        for (pivot, row) in &self.rows {
            let Some((own, factor)) = equation.coefficient(*pivot).zip(row.coefficient(*pivot)) else { continue };
            limits.spend(3 * work(&equation.terms))?;
            equation = primitive(sum([&equation, row], [factor, &-own]));
        }
        Ok(equation)
    }

    /// Notes the items of a known row.
    pub(super) fn count(&mut self, row: &Equation) {
        row.terms.iter().for_each(|term| self.uses[term.0] += 1);
    }

    /// Adds a counted row, with a pivot that suits the `long` equation, which must be reduced. Any pivot is sound.
    pub(super) fn add(&mut self, row: Equation, long: &Equation, limits: &Limits) -> Result<(), Stop> {
        let row = self.eliminate(row, limits)?;
        let mut terms: Vec<_> = row.terms.iter().collect();
        // A slack has a short coefficient, stands in one row, and is wide.
        let rank = |(item, factor): &(usize, BigInt)| (factor.bits(), self.uses[*item] > 1);
        if self.seed == 0 {
            terms.order_by_key(|term| (rank(term), Reverse(&self.bounds[term.0])));
        } else {
            terms.order_by_key(|term| {
                (term.1.bits(), Reverse(self.bounds[term.0].bits()), shuffled((self.seed, term.0)))
            });
        }
        let Some(&first) = terms.first() else { return Ok(()) };
        let trials =
            if self.seed == 0 { (TUNING.pivot_trial_terms / terms.len()).max(TUNING.least_pivot_trials) } else { 1 };
        let own = |item: usize| long.coefficient(item).unwrap_or(&BigInt::ZERO);
        let rising = long.terms.iter().filter(|term| term.1.is_positive()).count();
        let is_odd_one = |factor: &BigInt| match factor.sign() {
            Sign::Plus => TUNING.odd_sign_rarity * rising < long.terms.len(),
            Sign::Minus => TUNING.odd_sign_rarity * (long.terms.len() - rising) < long.terms.len(),
            Sign::NoSign => false,
        };
        let length =
            |factor: BigInt| if is_odd_one(&factor) { TUNING.odd_sign_bits } else { 0.0 } + log2(&(factor * 2));
        // The score of a pivot is about the mean length of the coefficients that clearing it leaves in `long`.
        let (mut best_score, mut best_pivot) = (f64::INFINITY, first.0);
        for (pivot, factor) in terms.iter().take(trials).take_while(|term| rank(term) == rank(first)) {
            limits.spend(3 * work(&row.terms))?;
            let times = nearest(own(*pivot), factor);
            let length: f64 = row.terms.iter().map(|(item, factor)| length(own(*item) - &times * factor)).sum();
            let score = length / terms.len() as f64 - TUNING.pivot_bound_bonus * self.bounds[*pivot].bits() as f64;
            if score < best_score {
                (best_score, best_pivot) = (score, *pivot);
            }
        }
        self.rows.push((best_pivot, row));
        Ok(())
    }
}

fn shuffled(key: impl Hash) -> u64 {
    FxBuildHasher.hash_one(key).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
