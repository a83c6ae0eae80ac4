//! [`SolveOptions::check`]: each reduction is replayed by `fold-check` before an engine sees its equation.
//!
//! Where presolve finds a model infeasible it leaves no record, so the verdict is proved on an *elastic* model. That has
//! one more column, a 0-1 `relief` which moves every row just so far that some point of the box satisfies it. For
//! `2 x = 1` and the point 0, the row becomes `2 x + relief = 1`. The elastic model has a solution, and hence a record, and
//! the least relief is 1 exactly if the model is infeasible.

use num_traits::Zero;

use crate::aim::Solve;
use crate::equation::{Equation, verified_rows};
use crate::optimise::record_cutoff;
use crate::{Checked, Row, Status, integer};
use crate::{Column, Error, Limits, Model, Outcome, Rational, ReduceOptions, Reduction, Sense, SolveOptions};

/// The work that an elastic model gets, in rough nanoseconds, and more for each non-zero.
const ELASTIC_WORK: u64 = 2_000_000_000;
const ELASTIC_WORK_PER_NONZERO: u64 = 100_000;

/// Folds `model`. The record of the reduction lacks the model, which [`equation`] adds.
pub(crate) fn fold(model: &Model, folding: &ReduceOptions, limits: &Limits) -> Result<Outcome, Error> {
    #[cfg(test)]
    let (model, folding) = &tests::misread(model, folding);
    Ok(pairwise::reduce_without_copy(model, folding, limits)?)
}

/// The equation of a `reduction` of `model`, which was asked to keep an optimum as good as `cutoff`.
///
/// If it is to be checked, its rows are those that the checker derives, since a false guide would hide solutions.
pub(crate) fn equation<'a>(
    (model, cutoff): (&'a Model, Option<&Rational>),
    reduction: &'a Reduction,
    options: &SolveOptions,
    limits: &Limits,
) -> Result<Equation<'a>, Error> {
    let mut equation = Equation::from(reduction);
    equation.model = model;
    if !options.check {
        return Ok(equation);
    }
    limits.report(format_args!("replaying the record"));
    let (knapsack, mut record) = reduction.to_check(limits)?;
    record.model = model.clone();
    // The checker takes a cutoff on trust, as part of the claim.
    if record_cutoff(&record).is_some_and(|recorded| Some(&recorded) != cutoff) {
        return Err(Error::Check("the record has a cutoff that was not asked for".into()));
    }
    match verified_rows(&knapsack, &record, limits) {
        Ok(rows) => Ok(equation.with_verified(rows)),
        Err(Error::Record(refusal)) => Err(Error::Check(refusal.to_string())),
        Err(error) => Err(error),
    }
}

pub(crate) fn ray(model: &Model, ray: &[Rational]) -> Result<Checked, Error> {
    model.check_ray(ray).map_err(|fault| Error::Check(fault.to_string()))?;
    Ok(Checked::RAY)
}

/// Checks presolve's verdict that the column `name` is unbounded, by an objective that drives it up, and then down.
pub(crate) fn endless(model: &Model, name: Option<&String>, limits: &Limits) -> Result<Checked, Error> {
    let (mut driven, options) = (model.clone(), checking());
    driven.columns.iter_mut().for_each(|column| column.cost = integer((Some(&column.name) == name).into()));
    for sense in [Sense::Maximise, Sense::Minimise] {
        driven.sense = sense;
        match fold(&driven, &options.reduce, limits) {
            Ok(Outcome::Unbounded { ray: found, .. }) => return ray(&driven, &found),
            Ok(Outcome::Reduced(ref reduction)) if let Some(found) = &reduction.outline().0.ray => {
                return ray(&driven, found);
            }
            Err(error) if error.stop().is_some() => return Err(error),
            _ => {}
        }
    }
    Ok(Checked::UNPROVED)
}

/// Checks presolve's verdict that `model` has no solution, or none as good as `cutoff`.
pub(crate) fn infeasible(
    model: &Model,
    cutoff: Option<&Rational>,
    limits: &Limits,
    solve: Solve,
) -> Result<Checked, Error> {
    limits.report(format_args!("checking the verdict of presolve"));
    let mut model = model.clone();
    cutoff.into_iter().for_each(|cutoff| require_objective(&mut model, cutoff));
    // Bounds or sides that cross need no proof.
    let Some(start) = make_elastic(&mut model) else { return Ok(Checked::default()) };
    let nonzeros: usize = model.rows.iter().map(|row| row.terms.len()).sum();
    let budget = limits.clone().with_work(ELASTIC_WORK + ELASTIC_WORK_PER_NONZERO * nonzeros as u64);
    let answer = match solve(&model, &SolveOptions { start: Some(start), ..checking() }, &budget) {
        Ok(answer) => answer,
        // The cutoff's row can leave a continuous column that cannot be folded.
        Err(Error::Reduce(_)) => return Ok(Checked::UNPROVED),
        Err(error) => return Err(error),
    };
    if answer.solution.is_some_and(|solution| solution.objective.is_zero()) {
        Err(Error::Check("presolve finds no solution, and there is one".into()))
    } else if answer.status == Status::Optimal {
        Ok(answer.checked.unwrap_or(Checked::UNPROVED))
    } else {
        limits.check().map_err(pairwise::Error::Limit)?;
        Ok(Checked::UNPROVED)
    }
}

/// Makes the cutoff a row. Presolve's own cutoff would keep some solutions that miss it.
pub(crate) fn require_objective(model: &mut Model, cutoff: &Rational) {
    let terms = model.columns.iter().map(|column| column.cost.clone()).enumerate().filter(|term| !term.1.is_zero());
    let side = Some(cutoff - &model.constant);
    let (lower, upper) = if model.sense == Sense::Minimise { (None, side) } else { (side, None) };
    model.rows.push(Row::new("(the cutoff)", terms.collect(), lower, upper));
}

fn checking() -> SolveOptions {
    SolveOptions { check: true, ..SolveOptions::default() }
}

/// Adds the relief, as the only cost, and returns a solution. `None` if a column or a row has no value at all.
fn make_elastic(model: &mut Model) -> Option<Vec<Rational>> {
    let mut point = Vec::new();
    for column in &mut model.columns {
        column.cost = Rational::zero();
        let inwards = |bound: &Option<Rational>, round: fn(&Rational) -> Rational| {
            if column.integer { bound.as_ref().map(round) } else { bound.clone() }
        };
        let (lower, upper) = (inwards(&column.lower, Rational::ceil), inwards(&column.upper, Rational::floor));
        point.push(nearest(&Rational::zero(), &lower, &upper)?);
    }
    for row in &mut model.rows {
        let activity: Rational = row.terms.iter().map(|(column, factor)| factor * &point[*column]).sum();
        let shortfall = nearest(&activity, &row.lower, &row.upper)? - activity;
        row.terms.extend((!shortfall.is_zero()).then_some((point.len(), shortfall)));
    }
    let mut relief = Column::integer("(the relief)");
    (relief.cost, relief.upper) = (integer(1), Some(integer(1)));
    model.columns.push(relief);
    (model.sense, model.constant) = (Sense::Minimise, Rational::zero());
    point.push(integer(1));
    Some(point)
}

/// The nearest value from `lower` to `upper`, unless those cross.
fn nearest(value: &Rational, lower: &Option<Rational>, upper: &Option<Rational>) -> Option<Rational> {
    let value = lower.iter().fold(upper.iter().fold(value, Ord::min), Ord::max);
    upper.iter().all(|upper| value <= upper).then(|| value.clone())
}

#[cfg(test)]
mod tests;
