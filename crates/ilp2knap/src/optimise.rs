//! Solving a folded equation, with every value told in the model's terms.

use std::sync::Arc;

use ilp_model::record::Objective;
use knapsack::{Knapsack, Task};
use num_traits::Zero;

use crate::aim::{Aim, Met};
use crate::answer::{Checked, is_worse};
use crate::equation::Equation;
use crate::progress::Progress;
use crate::{Answer, Error, Guides, Kept, Limits, Model, Rational, Record, Solution, SolveOptions, Status, start};

pub(crate) const MISSED_CUTOFF: &str = "no solution is as good as the cutoff";

/// With `options.check`, the equation's record must have been replayed.
pub(crate) fn optimise(
    mut equation: Equation<'_>,
    options: &SolveOptions,
    limits: &Limits,
    aim: Aim,
) -> Result<Answer, Error> {
    let (record, model) = (equation.record, equation.model);
    let knapsack = equation.knapsack(Task::Optimise, options, limits);
    let folding = equation.into_folding();
    let mut answer = match knapsack {
        Ok(knapsack) if folding.kept == Kept::Feasibility => {
            seek_any(&knapsack, model, record, options, limits, aim.start)?
        }
        Ok(knapsack) => seek_best(knapsack, (model, record), options, limits, &aim)?,
        Err(error) => {
            let reason = Some(format!("{error} (while folding)"));
            Answer { reason, solution: aim.start, ..Status::Limit(error.stop().ok_or(error)?).into() }
        }
    };
    (answer.folding, answer.start_fault) = (Some(folding), aim.start_fault);
    answer.checked = options.check.then_some(Checked::RECORD);
    Ok(answer)
}

fn seek_best(
    knapsack: Knapsack,
    (model, record): (&Model, &Record),
    options: &SolveOptions,
    limits: &Limits,
    aim: &Aim,
) -> Result<Answer, Error> {
    let sense = model.sense;
    let cutoff = record_cutoff(record);
    let start = aim.start.as_ref().map(|start| &start.objective);
    // The knapsack may lack the solutions that are worse than this, so no bound beyond it is proved.
    let horizon = start.or(cutoff.as_ref());
    let clamp = |bound: Rational| horizon.filter(|at| is_worse(&bound, at, sense)).cloned().unwrap_or(bound);
    let met = Arc::new(Met::default());
    let watch = |found: &knapsack::Progress| {
        if aim.watcher.is_none() && !aim.may_end_early() {
            return;
        }
        let objective = found.objective.as_ref().map(|cost| record.objective.value(cost)).or(start.cloned());
        let bound = clamp(record.objective.value(&found.bound));
        if objective.as_ref().is_some_and(|objective| aim.is_met(objective, &bound, sense)) {
            met.set();
        }
        aim.watcher.inspect(|watcher| watcher(&Progress { objective, bound }));
    };
    let limits = if aim.may_end_early() { limits.clone().with_supervisor(met.clone()) } else { limits.clone() };
    let knapsack = narrowed(knapsack, record, aim.start.as_ref(), cutoff.as_ref());
    let mut answer = translate(knapsack.solve_watched(options.engine, &limits, watch)?, model, record)?;
    if let Some(start) = &aim.start {
        keep_start(&mut answer, start, record);
    } else if let Some(cutoff) = &cutoff {
        apply_cutoff(&mut answer, cutoff, record);
    }
    if let (Status::Limit(_), Some(solution), Some(bound)) = (answer.status, &answer.solution, &answer.bound)
        && aim.is_met(&solution.objective, bound, sense)
    {
        (answer.status, answer.reason) = (Status::WithinGap, aim.reason());
    }
    Ok(answer)
}

pub(crate) fn record_cutoff(record: &Record) -> Option<Rational> {
    match record.kept() {
        Kept::OptimumWithin(cutoff) => Some(cutoff),
        _ => None,
    }
}

/// The knapsack has no objective, and any solution shows that the model is unbounded.
fn seek_any(
    knapsack: &Knapsack,
    model: &Model,
    record: &Record,
    options: &SolveOptions,
    limits: &Limits,
    start: Option<Solution>,
) -> Result<Answer, Error> {
    let answer = match start {
        Some(_) => Answer { solution: start, ..Status::Unbounded.into() },
        None => Answer { bound: None, ..translate(knapsack.solve(options.engine, limits)?, model, record)? },
    };
    let is_unbounded = answer.solution.is_some();
    Ok(if is_unbounded { Answer { status: Status::Unbounded, ray: record.ray.clone(), ..answer } } else { answer })
}

/// Has the engines seek only what beats the start, or else what reaches the cutoff.
fn narrowed(knapsack: Knapsack, record: &Record, start: Option<&Solution>, cutoff: Option<&Rational>) -> Knapsack {
    let value = start.map(|start| &start.objective).or(cutoff);
    match (start, value.and_then(|value| total_cost(record, value))) {
        (Some(start), Some(cost)) => {
            let knapsack = knapsack.with_value_to_beat(cost.ceil().to_integer());
            start::items(record, &start.values).into_iter().fold(knapsack, Knapsack::with_start)
        }
        (None, Some(cost)) => knapsack.with_value_to_beat(cost.floor().to_integer() + 1),
        (_, None) => knapsack,
    }
}

/// The total cost of the items at this objective value. `None` if all points have the same value.
pub(crate) fn total_cost(record: &Record, value: &Rational) -> Option<Rational> {
    let Objective { offset, unit } = &record.objective;
    (!unit.is_zero()).then(|| (value - offset) / unit)
}

fn translate(found: knapsack::Answer, model: &Model, record: &Record) -> Result<Answer, Error> {
    let guides = Guides::new(found.used_guides, found.recovered_guides);
    let status = match found.status {
        knapsack::Status::Optimal => Status::Optimal,
        knapsack::Status::Infeasible => Status::Infeasible,
        knapsack::Status::Limit(stop) => Status::Limit(stop),
        _ => unreachable!("every item of a reduction has a bound"),
    };
    Ok(Answer {
        solution: found.values.map(|values| Solution::lifted(model, record, &values)).transpose()?,
        bound: found.bound.map(|bound| record.objective.value(&bound)),
        engine: Some(found.engine),
        used_guides: guides == Guides::Given,
        guides,
        ..status.into()
    })
}

/// The start stays unless it was beaten, and is optimal if nothing can beat it.
fn keep_start(answer: &mut Answer, start: &Solution, record: &Record) {
    let beats_start = |value: &Rational| is_worse(&start.objective, value, record.model.sense);
    if !answer.solution.as_ref().is_some_and(|found| beats_start(&found.objective)) {
        answer.solution = Some(start.clone());
    }
    if answer.status == Status::Infeasible || answer.bound.as_ref().is_some_and(|bound| !beats_start(bound)) {
        (answer.status, answer.bound) = (Status::Optimal, Some(start.objective.clone()));
    }
}

/// A bound beyond the cutoff proves only that no solution reaches the cutoff.
fn apply_cutoff(answer: &mut Answer, cutoff: &Rational, record: &Record) {
    let misses = |bound: &Rational| is_worse(bound, cutoff, record.model.sense);
    if answer.status == Status::Infeasible || answer.bound.as_ref().is_some_and(misses) {
        (answer.status, answer.solution, answer.bound) = (Status::Infeasible, None, None);
        answer.reason = Some(MISSED_CUTOFF.into());
    }
}
