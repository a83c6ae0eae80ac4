//! Counting and listing the feasible points of a model: all of them, or those as good as a cutoff.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use knapsack::Task;

use crate::check::{self, require_objective};
use crate::equation::Equation;
use crate::grace::Grace;
use crate::optimise::total_cost;
use crate::{BigInt, Engine, Error, Extent, Folding, Kept, Limits, Model, Outcome, Rational, Solution};
use crate::{Checked, Guides, SolveOptions, Status};

/// A small value in a listed solution, with its digits and its text.
pub(crate) const VALUE_BYTES: usize = 4 * size_of::<Rational>();

/// The result of [`count`] and [`list`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Census {
    /// Whether `count` is the whole number of solutions.
    pub extent: Extent,
    /// The solutions counted or listed; a lower bound unless the extent is `Complete`.
    pub count: BigInt,
    /// In lexicographic order, each checked exactly. Empty for a count.
    pub solutions: Vec<Solution>,
    /// `None` if the work ended before there was an equation.
    pub folding: Option<Folding>,
    /// As in an [`Answer`](crate::Answer::engine).
    pub engine: Option<Engine>,
    /// Whether that engine pruned with the folded rows.
    pub used_guides: bool,
    /// Whether it pruned with those, with recovered rows or with none.
    pub guides: Guides,
    /// The time spent on folding.
    pub reduce_time: Duration,
    /// What was checked, if [`SolveOptions::check`] is set.
    pub checked: Option<Checked>,
}

impl From<Extent> for Census {
    /// A census that has found nothing.
    fn from(extent: Extent) -> Self {
        Self {
            extent,
            count: BigInt::ZERO,
            solutions: Vec::new(),
            folding: None,
            engine: None,
            used_guides: false,
            guides: Guides::Absent,
            reduce_time: Duration::ZERO,
            checked: None,
        }
    }
}

/// Counts the solutions of `model`, or with `options.reduce.cutoff` those that are at least as good as that.
pub fn count(model: &Model, options: &SolveOptions, limits: &Limits) -> Result<Census, Error> {
    census(model, None, options, limits)
}

/// Lists up to `cap` of the solutions that [`count`] counts, or one if they are infinitely many.
pub fn list(model: &Model, cap: usize, options: &SolveOptions, limits: &Limits) -> Result<Census, Error> {
    census(model, Some(cap), options, limits)
}

fn census(model: &Model, cap: Option<usize>, options: &SolveOptions, limits: &Limits) -> Result<Census, Error> {
    let (mut options, mut model) = (options.clone(), Cow::Borrowed(model));
    (options.gap, options.start) = (None, None);
    let cutoff = options.reduce.cutoff.take();
    cutoff.iter().for_each(|cutoff| require_objective(model.to_mut(), cutoff));
    let (model, options) = (&*model, &options);
    let mut keeping_all = options.folding(model);
    keeping_all.keep_all = true;
    let start = Instant::now();
    let outcome = check::fold(model, &keeping_all, limits);
    let mut reduce_time = start.elapsed();
    let endless = |checked: Result<Option<Checked>, Error>| {
        let (checked, mut census) = (checked?, none_or_endless(model, cap, options, limits)?);
        // Only the claim of infinitely many rests on the ray.
        if let (Extent::Infinite, Some(all), Some(ray)) = (census.extent, &mut census.checked, checked) {
            *all += ray;
        }
        Ok(census)
    };
    let census = match outcome {
        Ok(Outcome::Reduced(reduction)) => {
            check::equation((model, None), &reduction, options, limits).and_then(|equation| {
                reduce_time = start.elapsed();
                search(equation, (cap, cutoff.as_ref()), options, limits)
            })
        }
        Ok(Outcome::Infeasible { .. }) => {
            let checked = options.check.then(|| check::infeasible(model, None, limits, crate::solve)).transpose();
            checked.map(|checked| Census { checked, ..Extent::Complete.into() })
        }
        Ok(Outcome::Unbounded { ray, .. }) => endless(options.check.then(|| check::ray(model, &ray)).transpose()),
        Err(Error::Reduce(pairwise::Error::Endless(names))) => {
            endless(options.check.then(|| check::endless(model, names.first(), limits)).transpose())
        }
        Ok(_) => unreachable!("a reduction has no other outcome"),
        Err(error) => Err(error),
    };
    let census = match census {
        Ok(census) => census,
        Err(error) => {
            Census { checked: options.check.then(Checked::default), ..Extent::Limit(error.stop().ok_or(error)?).into() }
        }
    };
    Ok(Census { reduce_time: reduce_time + census.reduce_time, ..census })
}

/// With `options.check`, the equation's record must have been replayed. A `cutoff` must be a row of its model.
pub(crate) fn search(
    mut equation: Equation<'_>,
    (cap, cutoff): (Option<usize>, Option<&Rational>),
    options: &SolveOptions,
    limits: &Limits,
) -> Result<Census, Error> {
    let (record, model, start) = (equation.record, equation.model, Instant::now());
    if record.kept() != Kept::All {
        return Err(Error::NotAllKept);
    }
    let cutoff = cutoff.and_then(|value| total_cost(record, value)).map(|cost| cost.floor().to_integer());
    let task = if cap.is_some() { Task::List } else { Task::Count };
    let knapsack = match equation.knapsack(task, options, limits) {
        Ok(knapsack) => knapsack.with_cutoff(cutoff),
        Err(error) => return Ok(Extent::Limit(error.stop().ok_or(error)?).into()),
    };
    let folding = equation.into_folding();
    let found = match cap {
        Some(cap) => knapsack.list(cap, options.engine, limits)?,
        None => knapsack.count(options.engine, limits)?,
    };
    let guides = Guides::new(found.used_guides, found.recovered_guides);
    let mut census = Census {
        count: found.count,
        folding: Some(folding),
        engine: Some(found.engine),
        used_guides: guides == Guides::Given,
        guides,
        checked: options.check.then_some(Checked::RECORD),
        ..found.extent.into()
    };
    let bytes_each = (VALUE_BYTES * record.columns.len()) as u64;
    let mut grace = Grace::new(limits, start);
    for (lifted, items) in found.values.into_iter().enumerate() {
        if let Err(stop) = grace.check().and_then(|()| limits.admit(bytes_each.saturating_mul(lifted as u64))) {
            (census.extent, census.count) = (Extent::Limit(stop), lifted.into());
            break;
        }
        census.solutions.push(Solution::lifted(model, record, &items)?);
    }
    census.solutions.sort_by(|first, second| first.values.cmp(&second.values));
    Ok(census)
}

/// The relaxation has a rational ray, so one solution gives infinitely many.
fn none_or_endless(
    model: &Model,
    cap: Option<usize>,
    options: &SolveOptions,
    limits: &Limits,
) -> Result<Census, Error> {
    let (mut without_costs, mut options) = (model.clone(), options.clone());
    without_costs.columns.iter_mut().for_each(|column| column.cost = Rational::default());
    options.reduce.keep_all = false;
    let answer = crate::solve(&without_costs, &options, limits)?;
    let extent = match answer.status {
        _ if answer.solution.is_some() => Extent::Infinite,
        Status::Limit(stop) => Extent::Limit(stop),
        _ => Extent::Complete,
    };
    let mut census = Census {
        folding: answer.folding,
        engine: answer.engine,
        used_guides: answer.used_guides,
        guides: answer.guides,
        reduce_time: answer.reduce_time,
        checked: answer.checked,
        ..extent.into()
    };
    if let Some(Solution { values, .. }) = answer.solution {
        census.count = 1.into();
        let objective = model.check(&values).map_err(pairwise::LiftError::Damaged)?;
        census.solutions.extend(cap.filter(|cap| *cap > 0).map(|_| Solution { values, objective }));
    }
    Ok(census)
}
