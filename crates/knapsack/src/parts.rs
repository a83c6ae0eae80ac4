//! A knapsack whose rows fall into parts that share no item. Each part is a knapsack of its own.
//!
//! Costs add up over the parts and counts multiply, so ten parts of 20 items are ten searches of 2^20 points, and not one
//! of 2^200. The parts get turns with a growing budget, first until each has a solution and then until each has a
//! proof. So a hard part keeps neither a limit from having a solution to show, nor an easy part from proving that there
//! is none.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, PoisonError};

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use run_limits::{Limits, Stop, Supervisor};

use crate::answer::{Answer, Error, Extent, Progress, Solutions, Status};
use crate::engine::Engine;
use crate::knapsack::{Item, Knapsack, Part};
use crate::portfolio::Ending;

/// The work of a part's first turn, in rough nanoseconds, and more for each of its items.
const FIRST_WORK: u64 = 20_000_000;
const FIRST_WORK_PER_ITEM: u64 = 200_000;
/// Each turn has this many times the work of the last. It starts afresh, but for the best solution so far.
const GROWTH: u64 = 4;

/// While others wait for a solution, a part that has one gets only this much work, which is enough to prove most.
const HURRIED_WORK: u64 = 1_000_000;

/// Ends a turn soon after its part has a solution, or at once when the whole has none that is sought.
#[derive(Default)]
struct Hurry {
    has_solution: AtomicBool,
    is_refuted: AtomicBool,
    spent: AtomicU64,
}

impl Supervisor for Hurry {
    fn spend(&self, work: u64) -> Result<(), Stop> {
        let spent = self.spent.fetch_add(work.min(HURRIED_WORK), Relaxed);
        let has_found = spent >= HURRIED_WORK && self.has_solution.load(Relaxed);
        if has_found || self.is_refuted.load(Relaxed) { Err(Stop::Work) } else { Ok(()) }
    }
}

/// What a turn has shown.
enum Turn {
    Settled,
    /// The part has its first solution, and makes way until the others have theirs.
    Found,
    /// The part has no solution, so the whole has none.
    Empty,
    Stopped(Stop),
}

/// Gives the parts turns until all are settled or one is empty. The ending is that of the part with most work.
///
/// `turn` is told whether the part should make way at its first solution.
fn take_turns(
    parts: &[Part],
    limits: &Limits,
    mut turn: impl FnMut(usize, bool, &Limits) -> Result<(Turn, Ending), Error>,
) -> Result<Ending, Error> {
    let (mut open, mut waiting, mut factor): (Vec<usize>, _, u64) = ((0..parts.len()).collect(), Vec::new(), 1);
    let (mut busiest, mut most_work, mut stop) = (Ending::finished(Engine::Presolve), None, None);
    let mut seeks_solutions = true;
    while !open.is_empty() {
        let mut unsettled = Vec::new();
        for (place, &index) in open.iter().enumerate() {
            // The last open part needs no budget, and if none is waiting, it has nothing to make way for.
            let is_last = unsettled.is_empty() && place + 1 == open.len();
            let is_alone = is_last && waiting.is_empty();
            let first = FIRST_WORK + FIRST_WORK_PER_ITEM * parts[index].items.len() as u64;
            let own = limits.clone().with_work(if is_last { u64::MAX } else { first.saturating_mul(factor) });
            let (outcome, ending) = turn(index, seeks_solutions && !is_alone, &own)?;
            if matches!(outcome, Turn::Empty) {
                return Ok(ending);
            } else if ending.engine != Engine::Presolve && Some(own.work()) > most_work {
                (busiest, most_work) = (ending, Some(own.work()));
            }
            let is_all_settled = is_alone && matches!(outcome, Turn::Settled);
            match (limits.check(), outcome) {
                (Err(stop), _) if !is_all_settled => return Ok(Ending { stop: Some(stop), ..busiest }),
                (_, Turn::Found) => waiting.push(index),
                (_, Turn::Stopped(Stop::Work)) => unsettled.push(index),
                // More work would not help it, but the others may still improve.
                (_, Turn::Stopped(own)) => stop = Some(own),
                _ => {}
            }
        }
        (open, factor) = (unsettled, factor.saturating_mul(GROWTH));
        if open.is_empty() {
            (open, factor, seeks_solutions) = (std::mem::take(&mut waiting), 1, false);
        }
    }
    Ok(Ending { stop, ..busiest })
}

impl Part {
    /// The part's values among the whole's.
    fn select(&self, values: &[BigInt]) -> Option<Vec<BigInt>> {
        let own = |(&(item, is_complemented), own): (&(usize, bool), &Item)| {
            Some(if is_complemented { own.bound.as_ref()? - values.get(item)? } else { values.get(item)?.clone() })
        };
        self.items.iter().zip(&self.knapsack.items).map(own).collect()
    }

    fn place(&self, own: Vec<BigInt>, values: &mut [BigInt]) {
        for ((&(item, is_complemented), Item { bound, .. }), value) in
            self.items.iter().zip(&self.knapsack.items).zip(own)
        {
            values[item] = match bound {
                Some(bound) if is_complemented => bound - value,
                _ => value,
            };
        }
    }

    /// The whole's cost of these items less the part's own, which is the same at every point.
    fn offset(&self) -> BigInt {
        let complemented = self.items.iter().zip(&self.knapsack.items).filter(|(place, _)| place.1);
        -complemented.filter_map(|(_, item)| Some(&item.cost * item.bound.as_ref()?)).sum::<BigInt>()
    }

    /// The least cost of the part's box.
    fn least_cost(&self) -> BigInt {
        let gains = self.knapsack.items.iter().filter(|item| item.cost.is_negative());
        gains.filter_map(|item| Some(&item.cost * item.bound.as_ref()?)).sum()
    }
}

/// What is known of each part, in its own costs, and the sums for the whole.
struct Standings {
    bounds: Vec<BigInt>,
    best_costs: Vec<Option<BigInt>>,
    bound: BigInt,
    /// Of the parts that have a solution, with the offsets of all.
    best_cost: BigInt,
    without_solution: usize,
}

impl Standings {
    fn new(parts: &[Part]) -> Self {
        let (bounds, offset): (Vec<_>, BigInt) =
            (parts.iter().map(Part::least_cost).collect(), parts.iter().map(Part::offset).sum());
        let (bound, best_costs) = (bounds.iter().sum::<BigInt>() + &offset, vec![None; parts.len()]);
        Self { bounds, best_costs, bound, best_cost: offset, without_solution: parts.len() }
    }

    /// What a cost of the whole leaves for one part, with each other at its bound.
    fn allowance(&self, part: usize, whole: &BigInt) -> BigInt {
        whole - &self.bound + &self.bounds[part]
    }

    /// True if either is news.
    fn note(&mut self, part: usize, cost: Option<&BigInt>, bound: Option<&BigInt>) -> bool {
        let bound = bound.filter(|bound| **bound > self.bounds[part]);
        let cost = cost.filter(|cost| self.best_costs[part].as_ref().is_none_or(|best| *cost < best));
        if let Some(bound) = bound {
            self.bound += bound - std::mem::replace(&mut self.bounds[part], bound.clone());
        }
        if let Some(cost) = cost {
            let before = self.best_costs[part].replace(cost.clone());
            self.without_solution -= usize::from(before.is_none());
            self.best_cost += cost - before.unwrap_or_default();
        }
        cost.is_some() || bound.is_some()
    }

    /// The cost of the parts' best solutions together, if it is of interest.
    fn objective(&self, to_beat: Option<&BigInt>) -> Option<BigInt> {
        let is_sought = self.without_solution == 0 && to_beat.is_none_or(|value| self.best_cost < *value);
        is_sought.then(|| self.best_cost.clone())
    }
}

pub(crate) fn solve(
    whole: &Knapsack,
    parts: &[Part],
    engine: Engine,
    limits: &Limits,
    watch: &(dyn Fn(&Progress) + Sync),
) -> Result<Answer, Error> {
    let (standings, to_beat) = (Mutex::new(Standings::new(parts)), whole.value_to_beat.as_ref());
    let lock = || standings.lock().unwrap_or_else(PoisonError::into_inner);
    let note = |index: usize, cost: Option<&BigInt>, bound: Option<&BigInt>| {
        let mut standings = lock();
        if standings.note(index, cost, bound) {
            watch(&Progress { objective: standings.objective(to_beat), bound: standings.bound.clone() });
        }
    };
    let (mut best, mut is_empty) = (vec![None::<Vec<BigInt>>; parts.len()], false);
    // Each part's bound holds for the solutions that are sought, so if they add up to the value to beat, there is none.
    let is_refuted = || to_beat.is_some_and(|value| lock().bound >= *value);
    // A checkpoint knows a search by its value to beat, so that must be the same in every turn and run.
    let fixed = limits.checkpoint().map(|_| Standings::new(parts));
    let ending = take_turns(parts, limits, |index, should_hurry, limits| {
        let (part, hurry) = (&parts[index], Arc::new(Hurry::default()));
        let start = best[index].clone().or_else(|| part.select(whole.start.as_ref()?));
        // A dearer solution of this part cannot beat the value, however well the others do.
        let allowance = to_beat.map(|value| fixed.as_ref().unwrap_or(&lock()).allowance(index, value));
        let watcher = |found: &Progress| {
            hurry.has_solution.store(should_hurry && found.objective.is_some(), Relaxed);
            note(index, found.objective.as_ref(), Some(&found.bound));
            hurry.is_refuted.store(is_refuted(), Relaxed);
        };
        let limits = limits.clone().with_supervisor(hurry.clone());
        let answer = part.knapsack.search((allowance.as_ref(), start.as_deref()), engine, &limits, &watcher)?;
        note(index, answer.objective.as_ref(), answer.bound.as_ref());
        is_empty = answer.status == Status::Infeasible || is_refuted();
        let turn = match answer.status {
            _ if is_empty => Turn::Empty,
            Status::Optimal => Turn::Settled,
            Status::Limit(Stop::Work) if should_hurry && answer.values.is_some() => Turn::Found,
            Status::Limit(stop) => Turn::Stopped(stop),
            _ => unreachable!("every item of a part has a bound"),
        };
        best[index] = answer.values.or(best[index].take());
        Ok((turn, Ending::of(answer.engine, answer.used_guides, answer.recovered_guides)))
    })?;

    let objective = lock().objective(to_beat).filter(|_| !is_empty);
    let values = objective.as_ref().map(|_| {
        let mut values = vec![BigInt::zero(); parts.iter().map(|part| part.items.len()).sum()];
        parts.iter().zip(best.into_iter().flatten()).for_each(|(part, own)| part.place(own, &mut values));
        values
    });
    let (status, bound) = match (ending.stop, &objective) {
        (Some(stop), _) => (Status::Limit(stop), Some(lock().bound.clone())),
        (None, Some(_)) => (Status::Optimal, objective.clone()),
        (None, None) => (Status::Infeasible, None),
    };
    Ok(ending.answer(status, values, objective, bound))
}

pub(crate) fn count(whole: &Knapsack, parts: &[Part], engine: Engine, limits: &Limits) -> Result<Solutions, Error> {
    let (mut counts, standings) = (vec![BigInt::zero(); parts.len()], Standings::new(parts));
    let ending = take_turns(parts, limits, |index, _, limits| {
        // The whole's cutoff holds at every combination of the parts' solutions. If a part has none, no count matters.
        let cutoff = whole.cutoff.as_ref().map(|cutoff| standings.allowance(index, cutoff));
        let found = parts[index].knapsack.count_within(cutoff.as_ref(), engine, limits)?;
        let turn = match found.extent {
            Extent::Limit(stop) => Turn::Stopped(stop),
            _ if found.count.is_zero() => Turn::Empty,
            _ => Turn::Settled,
        };
        counts[index] = found.count.max(std::mem::take(&mut counts[index]));
        Ok((turn, Ending::of(found.engine, found.used_guides, found.recovered_guides)))
    })?;
    Ok(ending.solutions(ending.stop.map_or(Extent::Complete, Extent::Limit), product(&counts), Vec::new()))
}

/// By halves, since one long number times each short one would take quadratic time.
fn product(numbers: &[BigInt]) -> BigInt {
    match numbers {
        [] => BigInt::one(),
        [only] => only.clone(),
        _ => product(&numbers[..numbers.len() / 2]) * product(&numbers[numbers.len() / 2..]),
    }
}
