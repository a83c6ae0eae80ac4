//! A depth-first search for any solution, with propagation. It only finds; a miss proves nothing.
//!
//! Layers see a dead end only once they reach it, so on many tight rows a narrow pass ends empty. Here every item rests
//! at its cheap end, and each step mends the broken row that has the fewest items left to mend it.

use std::hash::BuildHasher;

use int_rows::{Change, Propagator, Reason, Side, Signed, Word, columns};
use run_limits::{Limits, Stop};
use rustc_hash::FxBuildHasher;
use search_core::problem::system::{System, slowness};

/// Wide bounds can creep towards each other for very long.
const CHANGES_PER_ITEM: usize = 4;
/// The work of visiting a term.
const TERM_WORK: u64 = 4;

/// A new lower bound for an item or for its negative.
type Choice<W> = (Signed, W);

struct Dive<'a, W: Word> {
    system: &'a System<W>,
    columns: Vec<Vec<(usize, W)>>,
    propagator: Propagator<W>,
    /// Where each item rests, and each row's activity there.
    point: Vec<W>,
    activities: Vec<W>,
    /// The terms visited so far, besides the propagator's.
    visits: usize,
}

/// A solution, if one turns up within about `budget` visits of a term. Each budget breaks ties in its own way.
pub(super) fn run<W: Word>(system: &System<W>, budget: usize, limits: &Limits) -> Result<Option<Vec<W>>, Stop> {
    let mut dive = Dive::new(system);
    // For each decision, the length of the trail before it and the choice not yet tried.
    let mut untried: Vec<(usize, Choice<W>)> = Vec::new();
    let (mut holds, mut counted) = (dive.take(None), 0);
    while counted <= budget as u64 {
        let visits = dive.visits as u64 + dive.propagator.work();
        limits.spend(TERM_WORK * slowness::<W>() * (visits - std::mem::replace(&mut counted, visits)))?;
        limits.admit((dive.propagator.trail().len() * 4 * size_of::<Change<W>>()) as u64)?;
        let choice = if holds {
            let Some(row) = dive.most_urgent_row() else { return Ok(Some(dive.point)) };
            let Some([first, second]) = dive.choices(row, budget) else {
                holds = false;
                continue;
            };
            untried.push((dive.propagator.trail().len(), second));
            first
        } else {
            let Some((length, second)) = untried.pop() else { break };
            let changed = dive.changed_since(length);
            dive.propagator.undo(length);
            dive.settle(changed);
            second
        };
        holds = dive.take(Some(choice));
    }
    Ok(None)
}

impl<'a, W: Word> Dive<'a, W> {
    fn new(system: &'a System<W>) -> Self {
        let mut propagator = Propagator::new(&system.intervals());
        system.rows.iter().for_each(|row| _ = propagator.add_row(row));
        let (items, activities) = (system.bounds.len(), vec![W::zero(); system.rows.len()]);
        let (columns, point) = (columns(&system.rows, items), vec![W::zero(); items]);
        let mut dive = Self { system, columns, propagator, point, activities, visits: 0 };
        dive.settle((0..items).collect());
        dive
    }

    /// The item, or its negative if it rests on top, so that the lower bound is where it rests.
    fn resting(&self, item: usize) -> Signed {
        Signed::new(item, if self.rests_on_top(item) { Side::Upper } else { Side::Lower })
    }

    fn rests_on_top(&self, item: usize) -> bool {
        self.system.costs[item].is_negative()
    }

    fn lower(&self, variable: Signed) -> &W {
        &self.propagator.lower_bounds()[variable.index()]
    }

    /// How far the item can still move.
    fn range(&self, item: usize) -> W {
        let variable = Signed::new(item, Side::Lower);
        -(self.lower(variable).clone() + self.lower(!variable))
    }

    fn changed_since(&self, length: usize) -> Vec<usize> {
        self.propagator.trail()[length..].iter().map(|change| change.variable.column()).collect()
    }

    /// Moves these items to the cheap ends of their present ranges.
    fn settle(&mut self, items: Vec<usize>) {
        for item in items {
            let end = self.lower(self.resting(item)).abs();
            let change = end.clone() - std::mem::replace(&mut self.point[item], end);
            if !change.is_zero() {
                self.columns[item].iter().for_each(|(row, factor)| self.activities[*row] += change.clone() * factor);
                self.visits += self.columns[item].len();
            }
        }
    }

    /// Takes the choice, if any, and propagates. False if a row cannot hold.
    fn take(&mut self, choice: Option<Choice<W>>) -> bool {
        let length = self.propagator.trail().len();
        let holds = choice.is_none_or(|(at, value)| self.propagator.raise(at, value, Reason::Decision).is_ok())
            && self.propagator.propagate(CHANGES_PER_ITEM * self.point.len()).is_ok();
        if holds {
            self.settle(self.changed_since(length));
        }
        holds
    }

    /// By how much the resting point must raise the row, or lower it if negative.
    fn lack(&self, index: usize) -> W {
        let (sides, activity) = (&self.system.rows[index].sides, &self.activities[index]);
        sides.upper.iter().fold(sides.lower.iter().fold(activity, Ord::max), Ord::min).clone() - activity
    }

    /// The terms of a broken row whose items can move towards mending it.
    fn menders(&self, index: usize) -> impl Iterator<Item = &'a (usize, W)> {
        let must_rise = self.lack(index).is_positive();
        self.system.rows[index].terms.iter().filter(move |(item, factor)| {
            self.range(*item).is_positive() && (factor.is_positive() != self.rests_on_top(*item)) == must_rise
        })
    }

    fn most_urgent_row(&mut self) -> Option<usize> {
        let rows = &self.system.rows;
        let broken: Vec<usize> = (0..rows.len()).filter(|&row| !self.lack(row).is_zero()).collect();
        self.visits += rows.len() + broken.iter().map(|&row| rows[row].terms.len()).sum::<usize>();
        broken.into_iter().min_by_key(|&row| self.menders(row).count())
    }

    /// Moving the item that mends the row most cheaply as far as is needed, or else less far.
    fn choices(&self, row: usize, seed: usize) -> Option<[Choice<W>; 2]> {
        let price = |(item, factor): &(usize, W)| (self.system.costs[*item].float() / factor.float()).abs();
        let luck = |(item, _): &(usize, W)| FxBuildHasher.hash_one((seed, item));
        let (item, factor) =
            self.menders(row).min_by(|a, b| price(a).total_cmp(&price(b)).then(luck(a).cmp(&luck(b))))?;
        let variable = self.resting(*item);
        let split = self.lack(row).abs().div_ceil(&factor.abs()).min(self.range(*item)) + self.lower(variable);
        Some([(variable, split.clone()), (!variable, W::one() - split)])
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use test_systems::{optimum, seeded, small_system};

    use super::*;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn a_dive_without_a_budget_finds_a_point_wherever_there_is_one(system in small_system()) {
            prop_assume!(system.rows.iter().all(|row| row.sides.upper.is_none() || row.sides.lower <= row.sides.upper));
            let found = run(&system, usize::MAX, &Limits::none()).unwrap();
            prop_assert_eq!(found.map(|point| system.admits(&point)), optimum(&system).map(|_| true));
        }
    }
}
