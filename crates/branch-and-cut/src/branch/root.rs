//! The work at the root: its relaxation, probing, rounds of cuts, and heuristics from its point.

use int_rows::Word;
use search_core::Halt;
use simplex::Basis;

use super::cuts::Separator;
use super::heuristics::{Heuristics, Method, construct};
use super::relaxation::{FirstOrder, NODE_WORK, NOISE};
use super::state::State;
use crate::branch::tuning::TUNING;

pub(super) struct Root {
    pub(super) separator: Separator,
    pub(super) heuristics: Heuristics,
    /// Where the last rounds of cuts ended, and the work at which more are due.
    basis: Option<Basis>,
    due: u64,
}

/// Bounds the root's box. False if that ends the search.
fn bound(state: &mut State, work: u64) -> Result<bool, Halt> {
    state.poll();
    if !state.is_done() && state.domain.settle_root(TUNING.nogoods) {
        match state.bound_box(work)? {
            Some(bound) => state.raise_bound(bound),
            None => state.domain.refute(),
        }
    }
    Ok(!state.is_done())
}

/// Raises the bound by the multipliers of a rough relaxation, and constructs a solution near its point.
fn estimate(first_order: &mut FirstOrder, state: &mut State, work: u64) -> Result<(), Halt> {
    let multipliers = first_order.run(state.program, work, state.limits)?;
    state.raise_bound(state.relaxation.bound_from(&multipliers, &state.domain));
    construct::run(state.program, Some(&first_order.point), state.host, state.limits)?;
    state.poll();
    Ok(())
}

impl Root {
    pub(super) fn new(separator: Separator, heuristics: Heuristics) -> Self {
        Self { separator, heuristics, basis: None, due: u64::MAX }
    }

    /// While the relaxation takes long, the methods that do without it get turns.
    pub(super) fn solve(&mut self, state: &mut State) -> Result<(), Halt> {
        let mut first_order = None;
        let mut work = TUNING.first_relaxation_work.at(state.program.size());
        loop {
            let before = state.limits.work();
            if !bound(state, work)? || state.relaxation.is_optimal || state.limits.work() - before < work {
                return Ok(());
            }
            if state.program.rows.len() >= TUNING.first_order_rows && state.program.has_costs() {
                estimate(first_order.get_or_insert_with(|| FirstOrder::new(state.program)), state, work)?;
            }
            self.heuristics.run(Method::Jump, state, work / 4)?;
            self.heuristics.run(Method::Clauses, state, work / 2)?;
            work += work / 2;
        }
    }

    /// The first rounds of cuts, with heuristics before and after. They end early once `is_small` asks for a restart.
    pub(super) fn strengthen(
        &mut self,
        state: &mut State,
        is_whole: bool,
        is_small: &dyn Fn(&State) -> bool,
    ) -> Result<(), Halt> {
        self.try_heuristic(state, Method::Dive)?;
        if is_whole && !state.is_done() && !is_small(state) {
            let State { program, relaxation, domain, limits, .. } = state;
            let columns: Vec<usize> =
                relaxation.fractional().iter().map(|pair| pair.0).chain(0..program.columns()).collect();
            self.separator.implications.probe(
                domain,
                &columns,
                TUNING.probing_work + limits.work() / TUNING.probing_divisor,
            );
            domain.spend(limits)?;
            bound(state, NODE_WORK)?;
        }
        self.cut_while_it_gains(state, if is_whole { TUNING.rounds } else { TUNING.neighbourhood_rounds }, is_small)?;
        for method in [Method::Dive, Method::Neighbourhood] {
            if !is_small(state) {
                self.try_heuristic(state, method)?;
            }
        }
        self.end_cutting(state, if is_whole { TUNING.patience } else { u64::MAX });
        Ok(())
    }

    /// The relaxation and rounds of cuts while they gain, without heuristics.
    pub(super) fn cut_only(&mut self, state: &mut State) -> Result<(), Halt> {
        bound(state, NODE_WORK)?;
        self.cut_while_it_gains(state, TUNING.rounds, &|_| false)?;
        self.end_cutting(state, u64::MAX);
        Ok(())
    }

    fn cut_while_it_gains(
        &mut self,
        state: &mut State,
        rounds: usize,
        is_small: &dyn Fn(&State) -> bool,
    ) -> Result<(), Halt> {
        let (start, mut stalls) = (state.relaxation.objective, 0);
        for _ in 0..rounds {
            let before = state.relaxation.objective;
            if stalls >= TUNING.stalls || is_small(state) || !self.cut(state)? {
                break;
            }
            let (gain, total) = (state.relaxation.objective - before, state.relaxation.objective - start);
            let gap = state.domain.cutoff().map_or(0.0, |cutoff| cutoff.float() - state.relaxation.objective);
            let little = NOISE + TUNING.stall_share_of_gain * total + TUNING.stall_share_of_gap * gap;
            stalls = if gain > little { 0 } else { stalls + 1 };
        }
        self.separator.keep(state.relaxation.retire_cuts(0));
        Ok(())
    }

    pub(super) fn is_due(&self, state: &State) -> bool {
        state.limits.work() > self.due
    }

    /// More rounds, whatever each gains, for a part of all the work so far. On a degenerate relaxation the bound moves
    /// only after many. The cuts stay if it does.
    pub(super) fn strengthen_again(&mut self, state: &mut State) -> Result<(), Halt> {
        self.basis.iter().for_each(|basis| state.relaxation.simplex.set_basis(basis));
        let (before, known) = (state.limits.work(), state.bound.float());
        bound(state, NODE_WORK)?;
        let start = state.relaxation.objective;
        // What counts is a share of the gap, and of what the tree has gained by itself.
        let gap = state.domain.cutoff().map_or(0.0, |cutoff| cutoff.float() + 1.0 - start);
        let wanted = start
            + 10.0 * NOISE
            + TUNING.later_share_of_gap * gap
            + TUNING.later_share_of_tree * (known - start - 1.0).max(0.0);
        // A search with neither a solution nor a better bound has nothing else to go on, so cuts may double its work.
        let is_stuck = known < start + 1.0 && state.domain.cutoff().is_none();
        let (mut goal, mut end) = (wanted, before + if is_stuck { before } else { before / 4 });
        while state.limits.work() < end && self.cut(state)? {
            // Each time that the bound gains as much again, the rounds earn another eighth of the work.
            if state.relaxation.objective > goal {
                (goal, end) = (
                    state.relaxation.objective + wanted - start,
                    end.max(state.limits.work() + state.limits.work() / 8),
                );
            }
        }
        let has_gained = state.relaxation.objective > wanted;
        self.separator.keep(if has_gained { state.relaxation.retire_cuts(0) } else { state.relaxation.drop_cuts() });
        if has_gained {
            self.try_heuristic(state, Method::Dive)?;
        } else {
            self.basis.iter().for_each(|basis| state.relaxation.simplex.set_basis(basis));
        }
        self.end_cutting(state, if has_gained { TUNING.patience } else { TUNING.patience_in_vain });
        Ok(())
    }

    fn end_cutting(&mut self, state: &mut State, patience: u64) {
        state.relaxation.pin_cuts();
        (self.basis, self.due) = (Some(state.relaxation.simplex.basis()), state.limits.work().saturating_mul(patience));
    }

    /// One round. False if there is no use in another.
    fn cut(&mut self, state: &mut State) -> Result<bool, Halt> {
        if state.is_done() || !state.relaxation.is_optimal {
            return Ok(false);
        }
        let State { program, relaxation, domain, limits, .. } = state;
        let is_new = self.separator.separate(program, relaxation, domain, limits)? > 0
            || domain.has_news_for_root(TUNING.nogoods);
        let goes_on = is_new && bound(state, NODE_WORK)?;
        self.separator.keep(state.relaxation.retire_cuts(TUNING.cut_age));
        Ok(goes_on)
    }

    /// Runs a method from the root's point if it is due, and comes back to that point.
    fn try_heuristic(&mut self, state: &mut State, method: Method) -> Result<(), Halt> {
        let is_wanted = state.domain.cutoff().is_none() || self.heuristics.is_due(method, state);
        if is_wanted && bound(state, NODE_WORK)? {
            let (basis, work) = (state.relaxation.simplex.basis(), state.limits.work());
            self.heuristics.run(method, state, work / 2)?;
            state.relaxation.simplex.set_basis(&basis);
            bound(state, NODE_WORK)?;
        }
        Ok(())
    }
}
