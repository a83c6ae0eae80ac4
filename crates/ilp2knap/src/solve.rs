//! From a model to its optimum: fold, solve the equation, lift.

use std::time::Instant;

use num_traits::Signed;

use crate::aim::Aim;
use crate::answer::{Checked, is_worse};
use crate::equation::{Equation, verified_rows};
use crate::optimise::{optimise, record_cutoff};
use crate::progress::{Progress, Watcher};
use crate::{Answer, Error, Kept, Limits, Model, Outcome, Record, Reduction, Solution, SolveOptions, Status};
use crate::{Exact, Rational, check, start};

/// Finds an optimum of `model` and proves it, or proves that there is none.
///
/// Reaching a limit is not an error: the answer then has the best solution and bound so far.
pub fn solve(model: &Model, options: &SolveOptions, limits: &Limits) -> Result<Answer, Error> {
    solve_model(model, options, limits, None)
}

/// Like [`solve`], and calls `watch` whenever the best solution or the bound improves.
///
/// The calls come in order, from any thread, and hold up the search while they last.
pub fn solve_watched(
    model: &Model,
    options: &SolveOptions,
    limits: &Limits,
    watch: impl Fn(&Progress) + Send + Sync,
) -> Result<Answer, Error> {
    solve_model(model, options, limits, Some(&watch))
}

/// The second half of [`solve`], for an equation that [`reduce`](crate::reduce) made. `options.reduce` is not used.
pub fn solve_reduction(reduction: &Reduction, options: &SolveOptions, limits: &Limits) -> Result<Answer, Error> {
    let (record, _) = reduction.outline();
    let (model, cutoff) = (&record.model, record_cutoff(record));
    match check::equation((model, cutoff.as_ref()), reduction, options, limits) {
        Ok(equation) => solve_equation(equation, options, limits, None),
        Err(error) => stopped(error, options),
    }
}

/// Solves a written `knapsack` with the guides of its `record`, and answers for the record's model.
///
/// The record is verified first, against the knapsack and its own model. `options.reduce` is not used.
pub fn solve_record(
    knapsack: &Model,
    record: &Record,
    options: &SolveOptions,
    limits: &Limits,
) -> Result<Answer, Error> {
    match verified_rows(knapsack, record, limits) {
        Ok(rows) => solve_equation(Equation::recorded(record, &rows), options, limits, None),
        Err(error) => stopped(error, options),
    }
}

/// The start and the gap of `options`, checked.
fn checked_aim<'a>(
    model: &Model,
    cutoff: Option<&Rational>,
    options: &SolveOptions,
    limits: &Limits,
    watcher: Option<&'a Watcher<'a>>,
) -> Result<Aim<'a>, Error> {
    if options.gap.as_ref().is_some_and(Signed::is_negative) {
        return Err(Error::Options("the gap is negative".into()));
    }
    let (start, start_fault) = match options.start.as_ref().map(|values| start::check(model, values, limits, solve)) {
        None => (None, None),
        Some(Err(violation)) => (None, Some(violation.to_string())),
        Some(Ok(start)) if cutoff.is_some_and(|cutoff| is_worse(&start.objective, cutoff, model.sense)) => {
            (None, Some(format!("its objective value, {}, misses the cutoff", Exact(&start.objective))))
        }
        Some(Ok(start)) => (Some(start), None),
    };
    Ok(Aim { start, start_fault, gap: options.gap.clone(), enough: None, watcher })
}

/// The answer if `error` is a limit.
fn stopped(error: Error, options: &SolveOptions) -> Result<Answer, Error> {
    Ok(Answer { checked: options.check.then(Checked::default), ..Status::Limit(error.stop().ok_or(error)?).into() })
}

/// With `options.check`, the equation's record must have been replayed.
pub(crate) fn solve_equation(
    equation: Equation<'_>,
    options: &SolveOptions,
    limits: &Limits,
    watcher: Option<&Watcher<'_>>,
) -> Result<Answer, Error> {
    let aim = checked_aim(equation.model, record_cutoff(equation.record).as_ref(), options, limits, watcher)?;
    optimise(equation, options, limits, aim)
}

pub(crate) fn solve_model(
    model: &Model,
    options: &SolveOptions,
    limits: &Limits,
    watcher: Option<&Watcher<'_>>,
) -> Result<Answer, Error> {
    fold_and_solve(
        model,
        options,
        limits,
        checked_aim(model, options.reduce.cutoff.as_ref(), options, limits, watcher)?,
    )
}

/// The start and the gap are those of `aim`.
pub(crate) fn fold_and_solve(
    model: &Model,
    options: &SolveOptions,
    limits: &Limits,
    aim: Aim,
) -> Result<Answer, Error> {
    let mut folding = options.folding(model);
    // A start is a cutoff that is known to be reached, so presolve keeps an optimum with it.
    let known = aim.start.as_ref().filter(|_| !folding.keep_all).map(|start| start.objective.clone());
    folding.cutoff = known.clone().or(folding.cutoff);
    let clock = Instant::now();
    let outcome = check::fold(model, &folding, limits);
    let (cutoff, mut phase) = (folding.cutoff.as_ref(), "checking");
    let verdict = match outcome {
        Ok(Outcome::Reduced(reduction)) => match check::equation((model, cutoff), &reduction, options, limits) {
            Ok(mut equation) => {
                if known.is_some() && equation.folding.kept != Kept::Feasibility {
                    equation.folding.kept = Kept::Optimum;
                }
                let reduce_time = clock.elapsed();
                return Ok(Answer { reduce_time, ..optimise(equation, options, limits, aim)? });
            }
            Err(error) => Err(error),
        },
        Ok(Outcome::Infeasible { reason }) if aim.start.is_some() => {
            Err(Error::Check(format!("presolve refuted a model that has a checked solution: {reason}")))
        }
        Ok(Outcome::Infeasible { reason }) => {
            let checked = options.check.then(|| check::infeasible(model, cutoff, limits, solve)).transpose();
            checked.map(|checked| Answer { reason: Some(reason), checked, ..Status::Infeasible.into() })
        }
        Ok(Outcome::Unbounded { point, ray }) => {
            let objective = model.check(&point).map_err(pairwise::LiftError::Damaged)?;
            let solution = Solution { values: point, objective };
            let checked = options.check.then(|| check::ray(model, &ray)).transpose()?;
            Ok(Answer { solution: Some(solution), ray: Some(ray), checked, ..Status::Unbounded.into() })
        }
        Ok(_) => unreachable!("a reduction has no other outcome"),
        Err(error) => {
            phase = "folding";
            Err(error)
        }
    };
    let answer = verdict.or_else(|error| {
        let reason = Some(format!("{error} (while {phase})"));
        stopped(error, options).map(|answer| Answer { reason, solution: aim.start, ..answer })
    })?;
    Ok(Answer { reduce_time: clock.elapsed(), start_fault: aim.start_fault, ..answer })
}
