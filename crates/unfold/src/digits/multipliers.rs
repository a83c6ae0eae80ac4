//! Fractions that may take a folded equation close to a row of integers.
//!
//! In `t1 E + t2 R`, with `R` a short row, either `t2` is beyond the range of `E`, and `1 / t2` leaves `R`: the top
//! digit. Or `t1` is beyond the range of `R`, and `k / t1` leaves only `R / t1` over, where `k t2 = 1` modulo `t1`: the
//! bottom digit. An item of `R` alone weighs `t2`, and the items outside `R` weigh multiples of `t1`.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use int_rows::float::scaled;
use int_rows::{Sorting, common_divisor};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};
use run_limits::{Limits, Stop};

use super::moduli::{moduli, of_neighbours};
use crate::equation::{Terms, bits, work};
use crate::tuning::TUNING;

/// What the long equation is multiplied by.
#[derive(Clone)]
pub(super) struct Fraction {
    pub(super) numerator: BigInt,
    pub(super) modulus: BigInt,
}

/// Fractions with one denominator.
pub(super) struct Multipliers {
    pub(super) modulus: BigInt,
    pub(super) numerators: Vec<BigInt>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Digit {
    Top,
    Bottom,
    /// A bottom digit that is itself a fold.
    Half,
}

impl Digit {
    /// All kinds, in the order to try them after a fold of this kind.
    pub(super) fn followers(self) -> [Self; 3] {
        if self == Self::Top { [Self::Top, Self::Bottom, Self::Half] } else { [Self::Bottom, Self::Top, Self::Half] }
    }

    /// The fractions worth trying for a digit of this kind.
    pub(super) fn multipliers(
        self,
        terms: &Terms,
        bounds: &[BigInt],
        limits: &Limits,
    ) -> Result<Vec<Multipliers>, Stop> {
        let mut widest: Vec<_> = terms.iter().collect();
        widest.order_by_key(|(item, factor)| Reverse((bounds[*item].bits(), factor.magnitude())));
        limits.spend(2 * work(terms))?;
        match self {
            Self::Top => top(terms, &widest, bounds, limits),
            Self::Bottom => bottom(&widest, bounds, limits),
            Self::Half if bits(terms) <= 2 * TUNING.chance_bits => Ok(Vec::new()),
            Self::Half => halves(&widest, bounds, limits),
        }
    }
}

/// The reciprocals of those weights that, as the *unit* `t2`, leave the equation nearest to integers.
fn top(
    terms: &Terms,
    widest: &[&(usize, BigInt)],
    bounds: &[BigInt],
    limits: &Limits,
) -> Result<Vec<Multipliers>, Stop> {
    let shift = bits(terms);
    let float = |(item, factor): &(usize, BigInt)| (scaled(factor, shift as i64), scaled(&bounds[*item], 0));
    let floats: Vec<_> = terms.iter().map(float).collect();
    let mut units: Vec<_> = widest
        .iter()
        .map(|term| &term.1)
        .filter(|unit| unit.bits() > 1 && unit.bits() + TUNING.top_bits > shift)
        .collect();
    units.dedup_by_key(|unit| unit.magnitude().clone());
    units.truncate(TUNING.top_units_ranked);
    limits.spend(3 * (units.len() * terms.len()) as u64)?;
    let miss = |unit: &BigInt| {
        let inverse = scaled(unit, shift as i64).recip();
        floats
            .iter()
            .map(|(factor, bound)| (factor * inverse - (factor * inverse).round_ties_even()).abs() * bound)
            .sum::<f64>()
    };
    let mut ranked: Vec<_> = units.into_iter().map(|unit| (miss(unit), unit)).collect();
    ranked.order_by(|a, b| a.0.total_cmp(&b.0));
    let reciprocal = |(_, unit): (f64, &BigInt)| Multipliers { modulus: unit.abs(), numerators: vec![BigInt::one()] };
    Ok(ranked.into_iter().take(TUNING.top_units_kept).map(reciprocal).collect())
}

/// Every fraction with a small denominator, and for each likely `t1` the `k` that some likely `t2` give.
fn bottom(widest: &[&(usize, BigInt)], bounds: &[BigInt], limits: &Limits) -> Result<Vec<Multipliers>, Stop> {
    let every = |modulus: u32| Multipliers {
        modulus: modulus.into(),
        numerators: (1..=modulus / 2).filter(|numerator| numerator.gcd(&modulus) == 1).map(BigInt::from).collect(),
    };
    let mut found: Vec<_> = (2..=TUNING.small_moduli).map(every).collect();
    for modulus in moduli(widest, bounds, TUNING.small_moduli, limits)? {
        let outside = widest.iter().map(|term| &term.1).filter(|weight| !weight.is_multiple_of(&modulus));
        found.push(inverses(outside.take(TUNING.weights_per_unit * TUNING.bottom_units), &modulus, limits)?);
    }
    Ok(found)
}

/// Where both halves of a fold are long, no item need weigh `t2`. But it divides the weights of all items of `R` alone.
fn halves(widest: &[&(usize, BigInt)], bounds: &[BigInt], limits: &Limits) -> Result<Vec<Multipliers>, Stop> {
    let (mut found, shared) = (Vec::new(), of_neighbours(widest, limits)?);
    let moduli = moduli(widest, bounds, TUNING.small_moduli, limits)?;
    for modulus in
        shared.iter().chain(&moduli).filter(|modulus| modulus.bits() > TUNING.chance_bits).take(TUNING.half_moduli)
    {
        found.push(Multipliers { modulus: modulus.clone(), numerators: vec![BigInt::one()] });
        let outside: Vec<_> = widest.iter().copied().filter(|term| !term.1.is_multiple_of(modulus)).collect();
        let others = self::moduli(&outside, bounds, TUNING.small_moduli, limits)?;
        let others: Vec<_> = others.iter().filter(|other| other.bits() > TUNING.chance_bits).collect();
        for units in others.chunks(TUNING.bottom_units) {
            found.push(inverses(units.iter().copied(), modulus, limits)?);
        }
    }
    Ok(found)
}

/// The numerators 1, and those that take the first few `weights` to 1 or -1.
fn inverses<'a>(
    weights: impl Iterator<Item = &'a BigInt>,
    modulus: &BigInt,
    limits: &Limits,
) -> Result<Multipliers, Stop> {
    limits.spend(TUNING.bottom_units as u64 * (2000 + 200 * modulus.bits()))?;
    let units = weights.filter(|weight| common_divisor([modulus, *weight]).is_one()).take(TUNING.bottom_units);
    let inverses = units.filter_map(|unit| unit.mod_floor(modulus).modinv(modulus));
    let numerators: BTreeSet<_> = inverses.map(|k| (modulus - &k).min(k)).chain([BigInt::one()]).collect();
    Ok(Multipliers { numerators: numerators.into_iter().collect(), modulus: modulus.clone() })
}
