//! Counting and listing solutions.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use int_rows::Sorting;
use num_bigint::BigInt;
use num_traits::{One, Zero};
use run_limits::{Limits, Stop};
use search_core::Visitor;

use crate::answer::{Error, Extent, Solutions};
use crate::engine::Engine;
use crate::knapsack::{Form, Item, Knapsack, Task};
use crate::parts;
use crate::portfolio::{self, Ending};
use crate::prepare::{Prepared, Rest};

/// The memory of one listed value: a big integer and its smallest allocation.
const VALUE_BYTES: u64 = 64;
/// So many values are written out whatever the limits say, so that a search which met one still has a list to show.
const VALUES_PAST_A_LIMIT: usize = 1 << 20;

impl Knapsack {
    /// Counts the solutions, whatever their cost. Only `Series`, `Sparse`, `Lattice` and `Branch` can, or `Auto` with them.
    pub fn count(&self, engine: Engine, limits: &Limits) -> Result<Solutions, Error> {
        match &self.form {
            Form::Parts(own) => parts::count(self, own, engine, limits),
            _ => self.count_within(self.cutoff.as_ref(), engine, limits),
        }
    }

    /// Counts a knapsack that is not in parts, and whose solutions are all within `cutoff`.
    pub(crate) fn count_within(
        &self,
        cutoff: Option<&BigInt>,
        engine: Engine,
        limits: &Limits,
    ) -> Result<Solutions, Error> {
        let prepared = Prepared::new(self)?.with_cutoff(cutoff);
        let engine = portfolio::for_task(engine, Task::Count);
        let choices: Option<BigInt> =
            prepared.weightless_items().map(|(_, item)| Some(item.bound.as_ref()? + 1)).product();
        let Some(choices) = choices else {
            return Ok(Solutions { values: Vec::new(), ..self.list(1, engine, limits)? });
        };
        let (ending, count) = enumerate(&prepared, engine, self.may_unfold, None, limits)?;
        Ok(ending.solutions(ending.stop.map_or(Extent::Complete, Extent::Limit), count * choices, Vec::new()))
    }

    /// Lists up to `cap` solutions, whatever their cost. Only `Sparse`, `Lattice` and `Branch` can, or `Auto` with them.
    pub fn list(&self, cap: usize, engine: Engine, limits: &Limits) -> Result<Solutions, Error> {
        if matches!(self.form, Form::Parts(_)) {
            return Err(Error::Unsuited(engine, "a knapsack in parts is not listed".into()));
        }
        let (prepared, engine) =
            (Prepared::new(self)?.with_cutoff(self.cutoff.as_ref()), portfolio::for_task(engine, Task::List));
        let affordable = limits.memory() / 2 / (VALUE_BYTES * (self.items.len() as u64 + 1));
        let held = cap.min(usize::try_from(affordable).unwrap_or(usize::MAX));
        // One more than is held shows whether the list is complete.
        let wanted = held.saturating_add(1);
        // Several engines may meet the same solution.
        let found = Mutex::new(BTreeSet::new());
        let collect = |values: &[BigInt]| {
            let mut found = found.lock().unwrap_or_else(PoisonError::into_inner);
            found.insert(values.to_vec());
            if found.len() < wanted { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let (ending, _) = enumerate(&prepared, engine, self.may_unfold, Some(&collect), limits)?;
        let found = found.into_inner().unwrap_or_else(PoisonError::into_inner);

        let weightless: Vec<_> = prepared.weightless_items().collect();
        let variations = |values: Vec<BigInt>| {
            std::iter::successors(Some(prepared.expand(&values)), |values| next_variation(values, &weightless))
        };
        let (mut values, mut stop) = (Vec::new(), ending.stop);
        for solution in found.into_iter().flat_map(variations).take(wanted) {
            if values.len() * self.items.len() > VALUES_PAST_A_LIMIT
                && let Err(reached) = limits.check()
            {
                stop = Some(reached);
                break;
            }
            values.push(solution);
        }
        let extent = if !values.is_empty() && weightless.iter().any(|(_, item)| item.bound.is_none()) {
            Extent::Infinite
        } else if values.len() > held {
            if held < cap { Extent::Limit(Stop::Memory) } else { Extent::Capped }
        } else {
            stop.map_or(Extent::Complete, Extent::Limit)
        };
        values.truncate(held);
        values.order();
        Ok(ending.solutions(extent, values.len().into(), values))
    }
}

/// The next values of the weightless items, counted like an odometer.
fn next_variation(values: &[BigInt], weightless: &[(usize, &Item)]) -> Option<Vec<BigInt>> {
    let mut next = values.to_vec();
    for &(index, item) in weightless {
        if item.bound.as_ref().is_none_or(|bound| next[index] < *bound) {
            next[index] += BigInt::one();
            return Some(next);
        }
        next[index].set_zero();
    }
    None
}

/// The most solutions that any engine counted. Each engine sends its own to `visit`, if there is one.
fn enumerate(
    prepared: &Prepared,
    engine: Engine,
    may_unfold: bool,
    visit: Option<&Visitor>,
    limits: &Limits,
) -> Result<(Ending, BigInt), Error> {
    let problem = match &prepared.rest {
        Rest::Impossible => return Ok((Ending::at_once(engine), BigInt::zero())),
        Rest::Nothing => {
            visit.into_iter().for_each(|visit| _ = visit(&[]));
            return Ok((Ending::at_once(engine), BigInt::one()));
        }
        Rest::Open(problem) => problem,
    };
    let most = Mutex::new(BigInt::zero());
    let ending =
        portfolio::enumerate(problem, engine, may_unfold, visit.is_some(), limits, |solver, problem, limits| {
            let (count, outcome) = solver.count(problem, visit, limits);
            let mut most = most.lock().unwrap_or_else(PoisonError::into_inner);
            *most = count.max(std::mem::take(&mut most));
            outcome
        })?;
    Ok((ending, most.into_inner().unwrap_or_else(PoisonError::into_inner)))
}
