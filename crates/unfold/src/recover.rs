//! The order in which the ways to find rows are tried.

use int_rows::Sorting;
use num_bigint::BigInt;
use run_limits::{Limits, Stop};
use rustc_hash::FxHashMap;

use super::equation::{Equation, bits, may_split};
use super::outcome::{Effort, Outcome, within};
use super::sparsify::sparsify;
use super::tuning::TUNING;
use super::{carry, digits, hyperplanes};

/// Equations with the same integer solutions in the box as those given, in about `work`. `None` if there are none.
pub(super) fn recover(
    mut equations: Vec<Equation>,
    bounds: &[BigInt],
    effort: Effort,
    work: u64,
    limits: &Limits,
) -> Result<Option<Vec<Equation>>, Stop> {
    match within(work, limits, |limits| split_all(&mut equations, bounds, effort, limits))? {
        Some(Outcome::Infeasible) => Ok(None),
        Some(_) => Ok(Some(equations)),
        // The work ran out. The equations are replaced only by equivalent ones, so those found so far stand.
        None => Ok(Some(
            within(work / TUNING.last_sparsify_divisor, limits, |limits| sparsify(&equations, bounds, limits))?
                .unwrap_or(equations),
        )),
    }
}

/// Whether one of the equations may have more rows in it.
pub(super) fn has_fold(equations: &[Equation], bounds: &[BigInt]) -> bool {
    !folds(equations, bounds).is_empty()
}

/// Each way is tried on all folds before the next, and any success starts again with the cheapest.
fn split_all(
    equations: &mut Vec<Equation>,
    bounds: &[BigInt],
    effort: Effort,
    limits: &Limits,
) -> Result<Outcome, Stop> {
    let (mut failed, mut reduced_at) = (FxHashMap::default(), 0);
    loop {
        let mut outcome = read_folds(equations, bounds, effort, 0, &mut failed, limits)?;
        if outcome == Outcome::Stuck && effort == Effort::Thorough && has_fold(equations, bounds) {
            // Basis reduction is tried again only once there are more equations than it last left.
            if reduced_at < equations.len() {
                outcome =
                    within(TUNING.reduction_work, limits, |limits| hyperplanes::unfold(equations, bounds, limits))?
                        .unwrap_or(Outcome::Stuck);
                reduced_at = equations.len();
            }
            for seed in 1..TUNING.pivot_seeds {
                if outcome == Outcome::Stuck && equations.len() > 1 {
                    outcome = read_folds(equations, bounds, effort, seed, &mut FxHashMap::default(), limits)?;
                }
            }
        }
        if outcome != Outcome::Progress {
            return Ok(outcome);
        }
        *equations = sparsify(equations, bounds, limits)?;
    }
}

/// Reads digits off the first fold that has any. See [`digits::unfold`] for the `seed`.
///
/// `failed` has the folds that had none, with the number of equations then. Only the longest is tried again, with more.
fn read_folds(
    equations: &mut Vec<Equation>,
    bounds: &[BigInt],
    effort: Effort,
    seed: usize,
    failed: &mut FxHashMap<Equation, usize>,
    limits: &Limits,
) -> Result<Outcome, Stop> {
    let count = equations.len();
    let mut folds = folds(equations, bounds);
    let longest = folds.first().copied();
    folds.retain(|&index| failed.get(&equations[index]).is_none_or(|then| Some(index) == longest && *then < count));
    for index in folds.into_iter().take(TUNING.most_folds) {
        if equations[index].terms.len() >= TUNING.least_group_terms
            && let Some(rows) = carry::rows(&equations[index], bounds, limits)?
        {
            log::trace!("unfold: a carry group of {} rows", rows.len());
            equations.splice(index..=index, rows);
            return Ok(Outcome::Progress);
        }
        // Digits are read off the last equation.
        equations[index..].rotate_left(1);
        let outcome = digits::unfold(equations, bounds, effort, seed, limits)?;
        let [.., before, last] = &equations[..] else { return Ok(outcome) };
        // Reading goes on until it fails, so what it leaves has failed, unless the fold came apart in long halves.
        if outcome == Outcome::Stuck || bits(&before.terms) <= TUNING.row_bits {
            failed.extend([last.clone(), last.map(|number| -number)].map(|rest| (rest, equations.len())));
        }
        if outcome != Outcome::Stuck {
            return Ok(outcome);
        }
        equations[index..].rotate_right(1);
    }
    Ok(Outcome::Stuck)
}

/// The equations that look like folds, the longest first.
fn folds(equations: &[Equation], bounds: &[BigInt]) -> Vec<usize> {
    let mut lengths: Vec<_> = equations.iter().map(|equation| bits(&equation.terms)).zip(0..).collect();
    lengths.order();
    let usual = if lengths.len() >= TUNING.least_rows_for_median { lengths[(lengths.len() - 1) / 2].0 } else { 0 };
    let is_fold = |&(length, index): &(u64, usize)| {
        let terms = &equations[index].terms;
        // Several items that are not 0-1 may be the slacks of several rows.
        let wide_items = terms.iter().filter(|term| bounds[term.0].bits() > 1).count();
        (length > TUNING.row_bits || length >= usual + TUNING.surplus_bits.min(usual) || wide_items > 1)
            && may_split(terms, bounds)
    };
    lengths.into_iter().rev().filter(is_fold).map(|length| length.1).collect()
}
