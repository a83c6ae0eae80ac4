//! Gomory's cuts: mixed-integer rounding on rows of the simplex tableau.
//!
//! The floats only suggest the multipliers. These are made integers, and the combination is formed exactly.

use int_rows::{Sorting, Word};

use super::base::Base;
use super::point::{Cut, Point, Term};
use super::rounding;
use crate::branch::relaxation::{Relaxation, nearest};

/// Multipliers that are fractions over at most this are taken exactly.
const SHORT_DENOMINATOR: i64 = 100_000;
/// Others are rounded over this, and the noise that leaves in the combination is relaxed away.
const DENOMINATOR: i128 = 1 << 56;
const NOISE: i128 = DENOMINATOR >> 32;
const LEAST_FRACTION: f64 = 0.01;

/// The multipliers of the tableau rows of up to `count` fractional columns, the most promising first.
pub(super) fn tableau_rows(relaxation: &mut Relaxation, count: usize) -> Vec<Vec<(usize, f64)>> {
    let fraction = |&(column, below): &(usize, i64)| relaxation.values[column] - below.float();
    let score = |pair: &(usize, i64)| fraction(pair) * (1.0 - fraction(pair)) / relaxation.simplex.edge_weight(pair.0);
    let mut columns = relaxation.fractional();
    columns.retain(|pair| (LEAST_FRACTION..1.0 - LEAST_FRACTION).contains(&fraction(pair)));
    columns.order_by(|a, b| score(b).total_cmp(&score(a)));
    let row_of =
        |&(column, _): &(usize, i64)| relaxation.simplex.multipliers_for(|variable| f64::from(variable == column));
    columns.iter().take(count).map(row_of).collect()
}

/// The least denominator of a fraction within rounding of `value`, by continued fractions.
fn denominator(value: f64, most: i64) -> Option<i64> {
    let (mut rest, mut earlier, mut last) = (value.abs().fract(), 0, 1_i64);
    while (value * last.float() - nearest(value * last.float()).float()).abs()
        > 1e-9 * value.abs().min(1.0) * last.float()
    {
        rest = rest.recip();
        (earlier, last) = (last, (rest as i64).checked_mul(last)?.checked_add(earlier).filter(|&next| next <= most)?);
        rest = rest.fract();
    }
    Some(last)
}

/// Rounds each of the tableau's rows in turn, until `work` is spent.
pub(super) fn separate(point: &mut Point, tableau: &[Vec<(usize, f64)>], work: u64, cuts: &mut Vec<Cut>) {
    let end = point.work + work;
    cuts.extend(tableau.iter().map_while(|row| (point.work < end).then(|| cut_from(point, row))).flatten());
}

fn cut_from(point: &mut Point, multipliers: &[(usize, f64)]) -> Option<Cut> {
    let counts = |&&(row, value): &&(usize, f64)| (value * point.norms[point.columns() + row]).abs() > 1e-10;
    let multipliers: Vec<(usize, f64)> = multipliers.iter().filter(counts).copied().collect();
    let grow = |common: i64, entry: &(usize, f64)| {
        Some(common * denominator(entry.1 * common.float(), SHORT_DENOMINATOR / common)?)
    };
    let divisor = multipliers.iter().try_fold(1, grow).map_or(DENOMINATOR, i128::from);
    let multiples: Vec<Term> =
        multipliers.iter().map(|&(row, value)| (row, (value * divisor.float()).round() as i128)).collect();
    let terms = point.combine(&[], &multiples)?;
    let mut base = Base::new(point, &terms, 1)?;
    if divisor == DENOMINATOR {
        base.relax(|term| term.factor.abs() < NOISE && term.variable < point.columns())?;
    }
    if base.terms.len() > 4 * point.longest_cut() {
        return None;
    }
    rounding::round(point, base, divisor)
}
