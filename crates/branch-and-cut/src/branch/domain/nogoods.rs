//! Learned sets of literals that cannot all hold, each watched at two literals that do not hold yet.

use int_rows::{Propagator, Reason, Sorting};

use super::Literal;
use crate::branch::tuning::TUNING;

struct Nogood {
    /// The watched ones first.
    literals: Vec<Literal>,
    levels: u32,
    /// The conflict that it last took part in.
    used: u64,
}

#[derive(Clone, Copy)]
struct Watch {
    nogood: u32,
    /// The watched literal holds from this bound on.
    value: i64,
    /// While this literal is false, the nogood needs no visit.
    blocker: Literal,
}

pub(super) struct Nogoods {
    all: Vec<Nogood>,
    /// By signed column.
    watches: Vec<Vec<Watch>>,
    /// Those added since the last propagation, which have no watches yet.
    unwatched: Vec<u32>,
    pub(super) literals: usize,
    pub(super) work: u64,
}

impl Nogoods {
    pub(super) fn new(columns: usize) -> Self {
        Self { all: Vec::new(), watches: vec![Vec::new(); 2 * columns], unwatched: Vec::new(), literals: 0, work: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    /// Takes two literals or more, no two of one signed column.
    pub(super) fn add(&mut self, literals: Vec<Literal>, levels: u32, now: u64) {
        self.unwatched.push(self.all.len() as u32);
        self.literals += literals.len();
        self.all.push(Nogood { literals, levels, used: now });
    }

    /// The literals of a nogood that takes part in conflict number `now`.
    pub(super) fn recall(&mut self, index: u32, now: u64) -> &[Literal] {
        let nogood = &mut self.all[index as usize];
        nogood.used = now;
        &nogood.literals
    }

    /// Watches the new nogoods. Fails with one that is broken.
    pub(super) fn watch_new(&mut self, propagator: &mut Propagator<i64>) -> Result<(), u32> {
        while let Some(index) = self.unwatched.pop() {
            let (literals, lower) = (&mut self.all[index as usize].literals, propagator.lower_bounds());
            // Of literals that hold, the latest is the first to be undone.
            let rank = |literal: &Literal| (!literal.is_true(lower), propagator.latest(literal.variable));
            for place in 0..2 {
                let best = (place..literals.len()).max_by_key(|&other| rank(&literals[other])).unwrap_or(place);
                literals.swap(place, best);
            }
            self.work += 4 * literals.len() as u64;
            let [first, second] = [literals[0], literals[1]];
            for (watched, blocker) in [(first, second), (second, first)] {
                self.watches[watched.variable.index()].push(Watch { nogood: index, value: watched.value, blocker });
            }
            if second.is_true(lower) {
                deny(propagator, first, index)?;
            }
        }
        Ok(())
    }

    /// Visits the nogoods that the trail's entry at `place` may have left with one open literal.
    pub(super) fn propagate(&mut self, propagator: &mut Propagator<i64>, place: usize) -> Result<(), u32> {
        let change = &propagator.trail()[place];
        let (variable, before, value) = (change.variable, change.before.unwrap_or(i64::MIN), change.value);
        let mut watches = std::mem::take(&mut self.watches[variable.index()]);
        self.work += 1 + watches.len() as u64;
        let mut outcome = Ok(());
        watches.retain_mut(|watch| {
            let lower = propagator.lower_bounds();
            if watch.value > value || watch.value <= before || watch.blocker.is_false(lower) || outcome.is_err() {
                return true;
            }
            let literals = &mut self.all[watch.nogood as usize].literals;
            if literals[0].variable == variable {
                literals.swap(0, 1);
            }
            watch.blocker = literals[0];
            self.work += 6;
            if watch.blocker.is_false(lower) {
                return true;
            }
            let open = (2..literals.len()).find(|&other| !literals[other].is_true(lower));
            self.work += open.unwrap_or(literals.len()) as u64 / 2;
            match open {
                Some(open) => {
                    literals.swap(1, open);
                    self.watches[literals[1].variable.index()].push(Watch { value: literals[1].value, ..*watch });
                }
                None => outcome = deny(propagator, literals[0], watch.nogood),
            }
            open.is_none()
        });
        self.watches[variable.index()] = watches;
        outcome
    }

    /// Keeps the `count` most useful nogoods. Renumbers them, so the trail must be empty.
    pub(super) fn keep_best(&mut self, count: usize, lower: &[i64]) {
        self.all.retain(|nogood| !nogood.literals.iter().any(|literal| literal.is_false(lower)));
        self.all.order_by_key(|nogood| (nogood.levels > TUNING.few_levels, std::cmp::Reverse(nogood.used)));
        self.all.truncate(count);
        self.watches.iter_mut().for_each(Vec::clear);
        self.unwatched = (0..self.all.len() as u32).collect();
        self.work += self.literals as u64;
        self.literals = self.all.iter().map(|nogood| nogood.literals.len()).sum();
    }
}

/// Makes the last open literal of a nogood false.
fn deny(propagator: &mut Propagator<i64>, literal: Literal, nogood: u32) -> Result<(), u32> {
    let Literal { variable, value } = !literal;
    propagator.raise(variable, value, Reason::External(nogood)).map(drop).map_err(|_| nogood)
}
