//! Mixed-integer rounding, in integers.
//!
//! Let `sum a_j z_j <= b` hold for integers `z_j >= 0`, and let `r = b mod d` for a divisor d. Then
//! `sum F(a_j) z_j <= F(b)` holds for `F(a) = (d - r) floor(a / d) + max(0, a mod d - r)`. With d = 4,
//! `4 x + 3 y <= 6` gives `2 x + y <= 2`.
//!
//! Source: Marchand and Wolsey, "Aggregation and mixed integer rounding to solve MIPs" (2001).

use int_rows::{Sorting, Word};

use super::base::Base;
use super::point::{Cut, LEAST_EFFICACY, Point};
use crate::branch::label::Derivation;
use crate::branch::relaxation::nearest;
use crate::branch::tuning::TUNING;

/// The remainder of the right-hand side must be this share of the divisor away from both of its ends.
const LEAST_FRACTION: f64 = 0.005;
const INTERIOR: f64 = 1e-6;

/// The cut from rounding by `divisor`. `None` on overflow, or if it does not cut the point off.
pub(super) fn round(point: &mut Point, mut base: Base, divisor: i128) -> Option<Cut> {
    let derivation = base.named(point).map(|base| Derivation::Rounding(base, divisor));
    let remainder = base.limit.rem_euclid(divisor);
    let rounded = |number: i128| {
        let quotient = match (i64::try_from(number), i64::try_from(divisor)) {
            (Ok(number), Ok(divisor)) => number.div_euclid(divisor).into(),
            _ => number.div_euclid(divisor),
        };
        let rest = number.checked_sub(quotient.checked_mul(divisor)?)?;
        quotient.checked_mul(divisor - remainder)?.checked_add((rest - remainder).max(0))
    };
    for term in &mut base.terms {
        term.factor = rounded(term.factor)?;
    }
    base.limit = rounded(base.limit)?;
    base.into_cut(point, derivation)
}

/// A term off its bound, in floats: its place in the base, coefficient, value, range and norm.
type Rough = (usize, f64, f64, f64, f64);

/// The efficacy of the rounded inequality, judged by the terms that are off their bounds.
fn efficacy(terms: &[Rough], limit: f64, divisor: f64) -> f64 {
    let split = |number: f64| {
        let whole = nearest(number / divisor - 0.5 + 1e-9).float();
        (whole, number / divisor - whole)
    };
    let (whole, fraction) = split(limit);
    if !(LEAST_FRACTION..=1.0 - LEAST_FRACTION).contains(&fraction) {
        return 0.0;
    }
    let (mut violation, mut squares) = (-whole, 1e-6);
    for &(_, factor, value, _, norm) in terms {
        let (whole, part) = split(factor);
        let rounded = whole + ((part - fraction) / (1.0 - fraction)).max(0.0);
        violation += rounded * value;
        squares += (rounded * norm).powi(2);
    }
    if violation > 1e-3 { violation / squares.sqrt() } else { 0.0 }
}

/// The best cut over a few divisors and choices of bounds.
pub(super) fn separate(point: &mut Point, mut base: Base) -> Option<Cut> {
    let off_bound = base.terms.iter().enumerate().filter(|(_, term)| term.value > INTERIOR);
    let mut terms: Vec<Rough> = off_bound
        .map(|(at, term)| (at, term.factor.float(), term.value, term.range.float(), point.norms[term.variable]))
        .collect();
    // Columns far from their bounds suggest the divisors, and those of few values first.
    terms.order_by(|a, b| (b.2 / b.3).total_cmp(&(a.2 / a.3)));
    let mut divisors: Vec<i128> = Vec::new();
    let at_bounds = base.terms.iter().filter(|_| base.terms.len() <= TUNING.divisors);
    for term in
        terms.iter().map(|term| &base.terms[term.0]).chain(at_bounds).filter(|term| term.variable < point.columns())
    {
        if divisors.len() < TUNING.divisors && !divisors.contains(&term.factor.abs()) {
            divisors.push(term.factor.abs());
        }
    }
    point.work += 8 * (terms.len() * (divisors.len() + 4)) as u64;
    let mut limit = base.limit.float();
    let best = |a: &(f64, i128), b: &(f64, i128)| a.0.total_cmp(&b.0);
    let (_, divisor) =
        divisors.iter().map(|&divisor| (efficacy(&terms, limit, divisor.float()), divisor)).max_by(best)?;
    let with_times = |times: i128| (efficacy(&terms, limit, divisor.float() / times.float()), times);
    let (mut most, times) = [8, 4, 2, 1].into_iter().map(with_times).max_by(best)?;
    for place in 0..terms.len().min(20) {
        let (at, factor, value, range, norm) = terms[place];
        terms[place] = (at, -factor, range - value, range, norm);
        let trial = efficacy(&terms, limit - factor * range, divisor.float() / times.float());
        if trial > most * 1.001 {
            (most, limit) = (trial, limit - factor * range);
            base.complement(at)?;
        } else {
            terms[place] = (at, factor, value, range, norm);
        }
        point.work += 8 * terms.len() as u64;
    }
    if most < LEAST_EFFICACY {
        return None;
    }
    // Dividing by a fraction of the divisor is dividing a multiple of the inequality by the whole.
    base.scale(times)?;
    round(point, base, divisor)
}
