//! Conflict-driven search, without the relaxation.
//!
//! It decides the column most active in recent conflicts, learns a nogood from each failure, jumps back to where that
//! implies something, and restarts often. It wins where the relaxation says little: in scheduling with big-M rows, and
//! in puzzles without an objective.
//!
//! Source: Stuckey, "Lazy clause generation: combining the power of SAT and CP (and MIP?) solving" (2010).

use std::collections::BinaryHeap;

use int_rows::Signed;
use search_core::Halt;

use super::domain::{Domain, Failure, Literal};
use super::state::State;
use crate::branch::tuning::TUNING;

/// Eight times the bytes of a long one, so that nogoods take a small part of the limit.
const MEMORY_PER_NOGOOD: u64 = 16_000;

const BYTES_BETWEEN_CHECKS: u64 = 1 << 20;

/// Whether the column is narrow, the bits of its activity, and the column.
type Candidate = (bool, u64, usize);

pub(super) struct ClauseSearch {
    domain: Domain,
    /// An entry is stale unless it is the one in `queued`.
    candidates: BinaryHeap<Candidate>,
    queued: Vec<Option<u64>>,
    /// The value that each column last had.
    phases: Vec<i64>,
    restarts: u64,
    /// The mean number of decision levels in recent nogoods. Few mean that learning pays.
    pub(super) levels: f64,
}

/// The sequence 1, 1, 2, 1, 1, 2, 4, ... of Luby, Sinclair and Zuckerman, from index 1.
fn luby(index: u64) -> u64 {
    let power = (index + 1).next_power_of_two();
    if power == index + 1 { power / 2 } else { luby(index + 1 - power / 2) }
}

impl ClauseSearch {
    pub(super) fn new(state: &State) -> Self {
        let domain = Domain::new(state.program, state.domain.debug_solution().clone());
        let phases = state.relaxation.rounded();
        let mut search =
            Self { domain, candidates: BinaryHeap::new(), queued: Vec::new(), phases, restarts: 0, levels: 10.0 };
        search.queue_all();
        search
    }

    pub(super) fn bytes(&self) -> u64 {
        self.domain.bytes()
    }

    /// Searches for about `work`. What it proves at its root passes to the state's, and back.
    pub(super) fn run(&mut self, state: &mut State, work: u64) -> Result<(), Halt> {
        let end = state.limits.work() + work;
        share_root(&state.domain, &mut self.domain);
        while state.limits.work() < end && !state.is_done() {
            self.restarts += 1;
            state.poll();
            if self.domain.set_cutoff(state.domain.cutoff()) || self.restarts.is_multiple_of(16) {
                state.host.best_point().inspect(|best| self.phases.clone_from(best));
            }
            let most = (TUNING.first_clause_nogoods + 20 * self.restarts)
                .min(TUNING.most_clause_nogoods)
                .min(state.limits.memory() / MEMORY_PER_NOGOOD);
            if self.domain.settle_root(most as usize) {
                self.search(state, TUNING.restart_conflicts * luby(self.restarts), end + work)?;
            }
            self.backtrack(0);
            if self.domain.is_refuted() {
                state.domain.refute();
            }
        }
        share_root(&self.domain, &mut state.domain);
        Ok(())
    }

    fn search(&mut self, state: &mut State, conflicts: u64, end: u64) -> Result<(), Halt> {
        for _ in 0..conflicts {
            let mut outcome = self.descend(state, end)?;
            if outcome.is_ok() {
                return Ok(());
            }
            while let Err(failure) = outcome {
                let lesson = self.domain.learn(failure, usize::MAX);
                self.levels += 0.001 * (f64::from(lesson.levels) - self.levels);
                match lesson.columns {
                    Some(columns) if self.candidates.len() < 8 * self.queued.len() => {
                        columns.into_iter().for_each(|column| self.queued[column].map_or((), |_| self.queue(column)));
                    }
                    _ => self.queue_all(),
                }
                self.backtrack(lesson.depth);
                self.domain.spend(state.limits)?;
                if lesson.depth == 0 && !self.domain.settle_root(TUNING.most_clause_nogoods as usize) {
                    return Ok(());
                }
                outcome = self.domain.propagate();
            }
            if state.limits.work() > end {
                break;
            }
        }
        Ok(())
    }

    /// Decides until a failure, or until the box is one point, which is offered. It gives up at the work `end`, and
    /// once the trail has outgrown its share of the memory, as where each decision moves a long chain of bounds.
    fn descend(&mut self, state: &mut State, end: u64) -> Result<Result<(), Failure>, Halt> {
        while let Some(&(_, activity, column)) = self.candidates.peek() {
            let is_current = self.queued[column] == Some(activity);
            if is_current && !self.domain.is_fixed(column) {
                let before = self.domain.bytes();
                if let Err(failure) = self.domain.decide(self.choice(column, state.program.costs[column])) {
                    return Ok(Err(failure));
                }
                if self.domain.depth().is_multiple_of(64) || self.domain.bytes() > before + BYTES_BETWEEN_CHECKS {
                    self.domain.spend(state.limits)?;
                    if state.limits.work() > end
                        || self.domain.bytes() > state.limits.memory() / TUNING.clause_memory_divisor
                    {
                        return Ok(Ok(()));
                    }
                }
            } else {
                self.candidates.pop();
                self.queued[column].take_if(|_| is_current);
                self.domain.charge(25);
            }
        }
        state.try_point(&self.domain.ranges().iter().map(|range| range.0).collect::<Vec<_>>())?;
        self.domain.spend(state.limits)?;
        Ok(Ok(()))
    }

    fn choice(&self, column: usize, cost: i64) -> Literal {
        let ((lower, upper), phase) = (self.domain.range(column), self.phases[column]);
        if upper - lower > TUNING.narrow_range {
            let middle = lower + (upper - lower) / 2;
            let is_down = cost > 0 || cost == 0 && phase <= middle;
            if is_down { Literal::at_most(column, middle) } else { Literal::at_least(column, middle + 1) }
        } else if phase <= lower {
            Literal::at_most(column, lower)
        } else {
            Literal::at_least(column, phase.min(upper))
        }
    }

    fn backtrack(&mut self, depth: usize) {
        for place in self.domain.trail_length(depth)..self.domain.propagator().trail().len() {
            let column = self.domain.propagator().trail()[place].variable.column();
            let (lower, upper) = self.domain.range(column);
            self.phases[column] = self.phases[column].clamp(lower, upper);
            if self.queued[column].is_none() {
                self.queue(column);
            }
        }
        self.domain.backtrack(depth);
    }

    fn queue(&mut self, column: usize) {
        // The bits of a float that is not negative rise with it.
        let (activity, (lower, upper)) = (self.domain.activities()[column].to_bits(), self.domain.root_range(column));
        if self.queued[column].replace(activity) != Some(activity) {
            self.candidates.push((upper - lower <= TUNING.narrow_range, activity, column));
            self.domain.charge(8);
        }
    }

    fn queue_all(&mut self) {
        self.candidates.clear();
        self.queued = vec![None; self.phases.len()];
        (0..self.phases.len()).for_each(|column| self.queue(column));
    }
}

fn share_root(from: &Domain, to: &mut Domain) {
    to.set_cutoff(from.cutoff());
    for variable in (0..from.lower().len()).map(Signed::from_index) {
        to.add_fact(Literal { variable, value: from.root_lower(variable) }, "the root of another search");
    }
}
