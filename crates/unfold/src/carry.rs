//! Rows from a carry group, `sum of (M - P_i) d_i = 0`. There `d_i` is row `i` less its total, the *place value* `P_i`
//! is the product of the radices before that row, and `M` is that of all.
//!
//! If no `d_i` can be as low as minus its radix, they are all 0. No row can be proved alone, so all are read at once.
//! Where an item has one sign in all its rows, its weight is `M` times the sum of its coefficients, less the number
//! that has those as digits. So an item whose coefficients sum to 1 shows a `P_i`.

use std::collections::{BTreeMap, BTreeSet};

use int_rows::{Row, Sorting, combine, nearest};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use run_limits::{Limits, Stop};

use super::equation::{Equation, total, work};
use super::polytope::{Domain, least};
use super::tuning::TUNING;

/// The rows of the group, if the equation is one. They have exactly its solutions in the box.
pub(super) fn rows(equation: &Equation, bounds: &[BigInt], limits: &Limits) -> Result<Option<Vec<Equation>>, Stop> {
    // Counting an item from its upper bound makes its weight positive.
    let weights: Vec<_> = equation.terms.iter().map(|(item, factor)| (*item, factor.abs())).collect();
    let domains = Domain::from_zero(bounds);
    for side in [equation.clone(), equation.map(|number| -number)] {
        // Each row's total is 1 short of its radix, so the capacity is 1 more than a multiple of M.
        let multiple = total(&side) - least(&side.terms, &domains) - 1;
        limits.spend(
            3 * work(&weights)
                + (TUNING.group_sample as u64 * u64::from(TUNING.most_group_uses)) * 4 * work(&weights[..1]),
        )?;
        for modulus in moduli(&weights, &multiple) {
            limits.spend(4 * work(&weights))?;
            let Some(radices) = radices(&weights, &modulus, bounds) else { continue };
            limits.spend(radices.len() as u64 * work(&weights))?;
            let rows = digits(&side, &modulus, &radices, &domains);
            if is_group(&side, &rows, &radices, &domains) {
                return Ok(Some(rows));
            }
        }
    }
    Ok(None)
}

/// The divisors of `multiple` that some weights are nearly multiples of.
fn moduli(weights: &[(usize, BigInt)], multiple: &BigInt) -> BTreeSet<BigInt> {
    let mut sorted: Vec<_> = weights.iter().map(|term| &term.1).collect();
    sorted.order();
    let sample = sorted.iter().step_by(sorted.len().div_ceil(TUNING.group_sample));
    // A weight is about `uses * M`, so `multiple / M` is about `multiple * uses / weight`.
    let cofactors =
        sample.flat_map(|weight| (1..=TUNING.most_group_uses).map(|uses| nearest(&(multiple * uses), weight)));
    cofactors
        .filter(|times| times.is_positive() && multiple.is_multiple_of(times))
        .map(|times| multiple / times)
        .collect()
}

/// The ratios of the place values that the weights show. `None` unless each place value divides the next.
///
/// Rows that show no place value are taken to have the radix 2, as those of a set partitioning model have.
fn radices(weights: &[(usize, BigInt)], modulus: &BigInt, bounds: &[BigInt]) -> Option<Vec<BigInt>> {
    // For each place value, the largest bound of an item that shows it.
    let mut places = BTreeMap::from([(BigInt::one(), BigInt::one()), (modulus.clone(), BigInt::one())]);
    for (item, weight) in weights.iter().filter(|term| term.1 < *modulus) {
        let widest = places.entry(modulus - weight).or_default();
        *widest = bounds[*item].clone().max(std::mem::take(widest));
    }
    let mut radices = Vec::new();
    for ((place, widest), next) in places.iter().zip(places.keys().skip(1)) {
        let mut radix = Some(next / place).filter(|_| next.is_multiple_of(place))?;
        // A row's slack runs up to its radix less 1. A power of two beyond that stands for rows without a slack.
        let (rest, remainder) = radix.div_rem(&(widest + 1));
        let twos = if remainder.is_zero() && rest.magnitude().count_ones() == 1 { rest.bits() - 1 } else { 0 };
        radix >>= twos;
        radices.push(radix);
        radices.extend((0..twos).map(|_| BigInt::from(2)));
    }
    Some(radices)
}

/// The rows whose coefficients are the digits of the negated weights, with totals as high as the radices allow.
fn digits(equation: &Equation, modulus: &BigInt, radices: &[BigInt], domains: &[Domain]) -> Vec<Equation> {
    let mut rows = vec![Vec::new(); radices.len()];
    for (item, factor) in &equation.terms {
        let mut rest = (-factor.abs()).mod_floor(modulus);
        for (row, radix) in rows.iter_mut().zip(radices) {
            let digit;
            (rest, digit) = rest.div_rem(radix);
            row.extend((!digit.is_zero()).then(|| (*item, digit * factor.signum())));
            if rest.is_zero() {
                break;
            }
        }
    }
    let row = |(terms, radix): (Vec<_>, &BigInt)| {
        let total = least(&terms, domains) + radix - 1;
        Row::equation(terms, total)
    };
    rows.into_iter().zip(radices).map(row).collect()
}

/// The proof: the equation is the group of these rows, and no row can fall short by its radix.
///
/// The group says `sum of P_i d_i = M sum of d_i`. Add up the left side digit by digit: each digit comes to 0, and no
/// carry is negative. The last carry is `sum of d_i`, which is also that carry plus each carry times its radix less 1.
/// So every carry is 0, and then every `d_i`.
fn is_group(equation: &Equation, rows: &[Equation], radices: &[BigInt], domains: &[Domain]) -> bool {
    let (modulus, mut place): (BigInt, _) = (radices.iter().product(), BigInt::one());
    let multiplier = |radix: &BigInt| {
        let next = &place * radix;
        &modulus - std::mem::replace(&mut place, next)
    };
    let multipliers: Vec<_> = radices.iter().map(multiplier).collect();
    let is_digit = |(row, radix): (&Equation, &BigInt)| {
        *radix > BigInt::one() && !row.terms.is_empty() && total(row) - least(&row.terms, domains) < *radix
    };
    rows.len() > 1
        && rows.iter().zip(radices).all(is_digit)
        && combine(rows.iter().map(|row| &row.terms[..]).zip(&multipliers)) == equation.terms
        && rows.iter().zip(&multipliers).map(|(row, times)| total(row) * times).sum::<BigInt>() == *total(equation)
}
