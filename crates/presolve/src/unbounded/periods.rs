//! Bounds from the directions that cost nothing and never leave the relaxation, as in a timetable that repeats.
//!
//! With `e - 60 k = w` over `e, k >= 0` and a cost on `w` alone, adding (60, 1) to (e, k) changes nothing that matters.
//! Going far enough that way mends `e >= 0` and `k >= 0` at any point, so those bounds can be set aside. The direction
//! can then be taken backwards too, and brings any solution to `k = 0`: it is a *period*. That leaves a small box, which
//! is moved along the direction until it lies within the bounds that were set aside.
//!
//! In general the bounds set aside are those that some such direction moves away from, and the periods are a basis of
//! the directions that no other bound resists.

use std::collections::BTreeMap;

use ilp_model::record::{self, Inference, Period, Step};
use int_rows::{Side, Sorting, combine};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::bound_by_lp;
use crate::error::Halt;
use crate::interval::{Interval, signed, towards};
use crate::lp::Lp;
use crate::numbers::{Terms, coefficient, common_divisor};
use crate::program::{Bound, Program, recorded_terms};

/// Bounds the columns that move along such directions. False if there are none, or they cannot be used.
///
/// The objective must have a lower bound.
pub(super) fn wrap(program: &mut Program<'_>) -> Result<bool, Halt> {
    let ray = widest_ray(program)?;
    // While directions that do cost are open, no box may be small enough to move. Free columns need no moving.
    let stays = vec![BigInt::zero(); ray.len()];
    Ok(wrap_along(program, &ray)? || ray != stays && wrap_along(program, &stays)?)
}

/// The one end that a variable has, if it has just one.
fn only_end(interval: &Interval) -> Option<Side> {
    Side::BOTH.into_iter().find(|side| interval.end(*side).is_some() && interval.end(side.opposite()).is_none())
}

/// How each variable but the objective's follows a direction over the columns.
fn steps_of(program: &Program<'_>, direction: &[(usize, BigInt)]) -> Terms {
    let columns: Vec<Terms> = direction.iter().map(|(column, _)| program.column(*column)).collect();
    let rows = combine(columns.iter().zip(direction).map(|(entries, (_, step))| (&entries[..], step)));
    direction.iter().cloned().chain(rows.into_iter().map(|(row, step)| (program.activity(row), step))).collect()
}

/// By variable: a direction without cost or end that leaves every bound which any such direction leaves.
fn widest_ray(program: &mut Program<'_>) -> Result<Vec<BigInt>, Halt> {
    let mut lp = Lp::of_costless_rays(program);
    let mut sum = vec![BigInt::zero(); program.activity(program.objective_row())];
    loop {
        // No ray moves a variable towards its bound, so one that raises the total distance moves at least one away.
        let costs = lp.towards(program, |variable| {
            only_end(program.interval(variable)).filter(|_| sum[variable].is_zero()).map(Side::opposite)
        });
        let Err(ray) = lp.decide(program, &costs)? else { return Ok(sum) };
        let direction: Terms = lp.snapshot.columns.iter().copied().zip(ray).filter(|step| !step.1.is_zero()).collect();
        steps_of(program, &direction).into_iter().for_each(|(variable, step)| sum[variable] += step);
    }
}

/// Sets aside the bounds that `ray` leaves.
fn wrap_along(program: &mut Program<'_>, ray: &[BigInt]) -> Result<bool, Halt> {
    let is_loose: Vec<bool> =
        (0..ray.len()).map(|at| !ray[at].is_zero() || *program.interval(at) == Interval::ALL).collect();
    let periods = periods(program, &is_loose)?;
    if periods.is_empty() {
        return Ok(false);
    }
    // The box is first worked out with each period's window at 0.
    let mut trial = program.trial();
    let moved: Vec<usize> = (0..ray.len()).filter(|&variable| !ray[variable].is_zero()).collect();
    moved.iter().for_each(|&variable| trial.release(variable));
    for (column, direction) in &periods {
        confine(&mut trial, *column, direction, BigInt::zero())?;
    }
    trial.propagate()?;
    bound_by_lp(&mut trial)?;
    let mut needs = Vec::new();
    for variable in moved {
        let side = signed(Side::Lower, &ray[variable]);
        let Some(end) = program.interval(variable).end(side) else { continue };
        if let Some(row) = variable.checked_sub(program.bounds.len()) {
            trial.bound_activity(row)?;
        }
        let Some(reached) = trial.interval(variable).end(side) else { return Ok(false) };
        // As the record has them, since the two programs may have moved different constants out of a row.
        let [end, reached] = [(&*program, end), (&trial, reached)]
            .map(|(own, value)| own.recorded_bound(&Bound { variable, side, value: value.clone() }).value);
        needs.push((end - reached).div_ceil(&ray[variable]));
    }
    // Every bound on a variable that the ray moves comes from the windows, so the proofs move along with them.
    let times = needs.into_iter().max().unwrap_or_default();
    let shift = |variable: usize| ray.get(variable).map_or_else(BigInt::zero, |step| step * &times);
    let link = |step: Step| {
        let Step::Bounds { from, mut bounds } = step else { unreachable!("the trial only derives bounds") };
        bounds.iter_mut().for_each(|bound| bound.value += shift(bound.variable));
        Inference { from, bounds }
    };
    let chain: Vec<Inference> = trial.steps.into_iter().map(link).collect();
    let bounds: Vec<record::Bound> = chain.iter().flat_map(|link| link.bounds.clone()).collect();
    let recorded = |(column, direction): (&usize, &Terms)| Period {
        direction: recorded_terms(direction),
        column: *column,
        from: shift(*column),
    };
    program.steps.push(Step::Wrap { periods: periods.iter().map(recorded).collect(), chain });
    for (column, direction) in &periods {
        confine(program, *column, direction, shift(*column))?;
    }
    bounds.into_iter().try_for_each(|bound| program.tighten(program.own_bound(bound)))?;
    Ok(true)
}

/// Gives a period's column as many values as its step, starting at `from`.
fn confine(program: &mut Program<'_>, column: usize, direction: &Terms, from: BigInt) -> Result<(), Halt> {
    let last = &from + coefficient(direction, column).expect("a period moves its own column") + towards(Side::Lower);
    program.tighten(Bound { variable: column, side: Side::Lower, value: from })?;
    program.tighten(Bound { variable: column, side: Side::Upper, value: last })
}

/// A basis of the directions that move only loose variables and keep the objective. Each comes with a column that it
/// raises, and that no other moves.
fn periods(program: &mut Program<'_>, is_loose: &[bool]) -> Result<BTreeMap<usize, Terms>, Halt> {
    program.refresh_objective();
    let held = program.constraints().filter(|row| !is_loose[program.activity(*row)]).chain([program.objective_row()]);
    // Gauss-Jordan elimination: each of these rows is the only one with its pivot, where its coefficient is positive.
    let mut reduced = BTreeMap::<usize, Terms>::new();
    for row in held {
        program.limits.check()?;
        let mut terms: Terms = program.rows[row].terms.iter().filter(|term| is_loose[term.0]).cloned().collect();
        while let Some((pivot, other)) = terms.iter().find_map(|term| reduced.get_key_value(&term.0)) {
            terms = without(*pivot, &terms, other);
        }
        // A small pivot keeps the steps, and so the windows, small.
        let Some((pivot, factor)) = terms.iter().min_by_key(|term| term.1.magnitude()).cloned() else { continue };
        let terms = divided(terms, &factor.signum());
        for other in reduced.values_mut().filter(|other| coefficient(other, pivot).is_some()) {
            *other = without(pivot, other, &terms);
        }
        reduced.insert(pivot, terms);
        program.limits.admit(reduced.values().map(|terms| 128 * terms.len() as u64).sum())?;
    }
    // Each other column can take a step, with the pivots following: by `-factor / own` for each unit.
    let others = (0..program.bounds.len()).filter(|column| is_loose[*column] && !reduced.contains_key(column));
    let mut followers: BTreeMap<usize, Vec<_>> = others.map(|column| (column, Vec::new())).collect();
    for (pivot, terms) in &reduced {
        let own = coefficient(terms, *pivot).expect("a row has its pivot");
        for (column, factor) in terms {
            followers.entry(*column).and_modify(|list| list.push((*pivot, factor, own)));
        }
    }
    let period = |(column, list): (usize, Vec<(usize, &BigInt, &BigInt)>)| {
        let step = list.iter().fold(BigInt::one(), |step, (_, factor, own)| step.lcm(&(*own / own.gcd(factor))));
        let mut direction: Terms = list.iter().map(|(pivot, factor, own)| (*pivot, -&step * *factor / *own)).collect();
        direction.push((column, step));
        direction.order_by_key(|term| term.0);
        (column, direction)
    };
    Ok(followers.into_iter().map(period).collect())
}

/// A positive multiple of `terms`, less the multiple of `other` that cancels its pivot.
fn without(pivot: usize, terms: &Terms, other: &Terms) -> Terms {
    let [own, others] = [terms, other].map(|terms| coefficient(terms, pivot).expect("both rows have the pivot"));
    divided(combine([(&terms[..], others), (&other[..], &-own)]), &BigInt::one())
}

/// Divides by the common divisor, taken with this sign.
fn divided(mut terms: Terms, sign: &BigInt) -> Terms {
    let divisor = common_divisor(terms.iter().map(|term| &term.1)) * sign;
    terms.iter_mut().for_each(|term| term.1 /= &divisor);
    terms
}
