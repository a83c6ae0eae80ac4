//! Common divisors of all, or nearly all, of a row's coefficients.
//!
//! For binaries, `15 x + 15 y + 7 z + 3 w <= 26` is `x + y <= 1`, since the remainders never decide it. In
//! `2 x + 3 y + 6 z = 7`, `x` is 2 modulo 3, so `x = 2 + 3 x'` and the row becomes `2 x' + y + 2 z = 1`.

use std::cmp::Reverse;

use ilp_model::record::Step;
use int_rows::{Side, Sorting};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::Done;
use crate::interval::{Ends, Interval};
use crate::numbers::{common_divisor, gcd};
use crate::program::{Activity, Affine, Program, Row};

pub(super) fn reduce(program: &mut Program<'_>, row: usize) -> Done {
    let terms = &program.rows[row].terms;
    if !program.may_rewrite(row) || terms.len() < 2 || terms.iter().all(|term| term.1.bits() == 1) {
        return Ok(());
    }
    let divisor = common_divisor(terms.iter().map(|term| &term.1));
    if !divisor.is_one() {
        divide(program, row, &divisor, &Activity::default())?;
    }
    if program.is_equation(row) { stride(program, row) } else { drop_remainders(program, row) }
}

/// Tries the common divisors of the largest coefficients.
fn drop_remainders(program: &mut Program<'_>, row: usize) -> Done {
    let mut terms: Vec<_> = program.rows[row].terms.iter().collect();
    program.count(terms.len());
    let Some(largest) = terms.iter().map(|term| term.1.magnitude()).max() else { return Ok(()) };
    // The smaller terms together must span less than the divisor, so those of half the largest or more are divided.
    let large = terms.iter().filter(|term| term.1.bits() == largest.bits()).map(|term| &term.1);
    if common_divisor(large).is_one() {
        return Ok(());
    }
    terms.order_by_key(|term| Reverse(term.1.magnitude()));
    let (mut divisor, mut rest) = (BigInt::zero(), program.activities[row].clone());
    for pair in terms.windows(2) {
        let (column, factor) = pair[0];
        divisor = gcd(&divisor, factor);
        rest.remove(factor, &program.bounds[*column]);
        if divisor.is_one() {
            break;
        }
        if pair[1].1.magnitude() < divisor.magnitude() && divided_sides(program, row, &divisor, &rest).is_some() {
            return divide(program, row, &divisor, &rest);
        }
    }
    Ok(())
}

/// The sides of the quotient, unless they depend on the remainder, whose range is `rest`.
fn divided_sides(program: &Program<'_>, row: usize, by: &BigInt, rest: &Activity) -> Option<Interval> {
    let mut sides = Interval::ALL;
    let [least, greatest] = [rest.extreme(Side::Lower)?, rest.extreme(Side::Upper)?];
    for side in Side::BOTH.into_iter().filter(|side| program.binds(row, *side)) {
        let end = program.finite(program.activity(row), side);
        let rounded =
            |rest: &BigInt| if side == Side::Lower { (end - rest).div_ceil(by) } else { (end - rest).div_floor(by) };
        *sides.end_mut(side) = Some(Some(rounded(least)).filter(|value| *value == rounded(greatest))?);
    }
    Some(sides)
}

fn divide(program: &mut Program<'_>, row: usize, by: &BigInt, rest: &Activity) -> Done {
    let Some(sides) = divided_sides(program, row, by, rest) else { return Ok(()) };
    if sides.is_empty() {
        let is_whole = program.rows[row].terms.iter().all(|term| term.1.is_multiple_of(by));
        return Err(if is_whole { program.indivisible(row) } else { program.contradiction(program.activity(row)) });
    }
    let terms = Row::new(program.rows[row].terms.iter().map(|(column, factor)| (*column, factor / by)), sides);
    program.steps.push(Step::Divide { row, by: by.clone() });
    program.rewrite(row, terms, BigInt::zero());
    Ok(())
}

/// Where all coefficients of an equation but one share a divisor, that column's values lie so far apart.
fn stride(program: &mut Program<'_>, row: usize) -> Done {
    let Row { terms, sides } = &program.rows[row];
    let Some(total) = sides.fixed() else { return Ok(()) };
    // The odd one out stands no later than where the running divisor falls to 1.
    let mut before = BigInt::zero();
    for (place, (column, factor)) in terms.iter().enumerate() {
        let stride = common_divisor([&before].into_iter().chain(terms[place + 1..].iter().map(|term| &term.1)));
        let (column, bounds) = (*column, &program.bounds[*column]);
        // An open column could take strides for ever, unless substitution then takes the equation away.
        let comes_to_an_end = !bounds.is_open() || terms.len() == 2;
        if comes_to_an_end && stride.bits() > 1 && gcd(factor, &stride).is_one() {
            let inverse = factor.mod_floor(&stride).extended_gcd(&stride).x;
            let constant = (inverse * total).mod_floor(&stride);
            let bounds = Interval {
                lower: bounds.lower.as_ref().map(|end| (end - &constant).div_ceil(&stride)),
                upper: bounds.upper.as_ref().map(|end| (end - &constant).div_floor(&stride)),
            };
            if bounds.is_empty() {
                return Err(program.contradiction(column));
            }
            let value = Affine { terms: vec![(column, stride.clone())], constant };
            program.steps.push(Step::Stride { row, value: value.defining(column) });
            program.replace(column, &value, bounds);
            program.remove_fixed(row);
            return divide(program, row, &stride, &Activity::default());
        }
        before = gcd(&before, factor);
        if before.is_one() {
            break;
        }
    }
    Ok(())
}
