//! The work at the root: its relaxation, probing, rounds of cuts, and heuristics from its point.

use int_rows::Word;
use search_core::Halt;
use simplex::Basis;

use super::cuts::Separator;
use super::heuristics::{Heuristics, Method};
use super::relaxation::NODE_WORK;
use super::state::{NOGOODS, State};

/// The first rounds of cuts in a whole search, and in a neighbourhood.
const ROUNDS: (usize, usize) = (50, 3);
/// Those end after so many in a row that gain little.
const STALLS: usize = 2;
/// Little is less than this share of what all rounds have gained, plus this share of the gap.
const LEAST_GAIN: (f64, f64) = (0.02, 0.004);
/// A cut leaves the relaxation after it has been slack for more rounds than this.
const AGE: u32 = 3;
/// Cutting resumes once all work has grown by this factor, and later if the last rounds were in vain.
const PATIENCE: u64 = 3;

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
    if !state.is_done() && state.domain.settle_root(NOGOODS) {
        match state.bound_box(work)? {
            Some(bound) => state.raise_bound(bound),
            None => state.domain.refute(),
        }
    }
    Ok(!state.is_done())
}

impl Root {
    pub(super) fn new(separator: Separator, heuristics: Heuristics) -> Self {
        Self { separator, heuristics, basis: None, due: u64::MAX }
    }

    /// While the relaxation takes long, the methods that do without it get turns.
    pub(super) fn solve(&mut self, state: &mut State) -> Result<(), Halt> {
        let mut work = 1_000_000 + 2000 * state.program.size();
        loop {
            let before = state.limits.work();
            if !bound(state, work)? || state.relaxation.is_optimal || state.limits.work() - before < work {
                return Ok(());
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
            self.separator.implications.probe(domain, &columns, 200_000 + limits.work() / 20);
            domain.spend(limits)?;
            bound(state, NODE_WORK)?;
        }
        self.cut_while_it_gains(state, if is_whole { ROUNDS.0 } else { ROUNDS.1 }, is_small)?;
        for method in [Method::Dive, Method::Neighbourhood] {
            if !is_small(state) {
                self.try_heuristic(state, method)?;
            }
        }
        self.end_cutting(state, if is_whole { PATIENCE } else { u64::MAX });
        Ok(())
    }

    /// The relaxation and rounds of cuts while they gain, without heuristics.
    pub(super) fn cut_only(&mut self, state: &mut State) -> Result<(), Halt> {
        bound(state, NODE_WORK)?;
        self.cut_while_it_gains(state, ROUNDS.0, &|_| false)?;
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
            if stalls >= STALLS || is_small(state) || !self.cut(state)? {
                break;
            }
            let (gain, total) = (state.relaxation.objective - before, state.relaxation.objective - start);
            let gap = state.domain.cutoff().map_or(0.0, |cutoff| cutoff.float() - state.relaxation.objective);
            stalls = if gain > 1e-4 + LEAST_GAIN.0 * total + LEAST_GAIN.1 * gap { 0 } else { stalls + 1 };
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
        let wanted = start + 1e-3 + 0.03 * gap + 0.3 * (known - start - 1.0).max(0.0);
        let is_stuck = known < start + 1.0 && state.domain.cutoff().is_none();
        let (mut goal, mut end) = (wanted, before + if is_stuck { before } else { before / 4 });
        while state.limits.work() < end && self.cut(state)? {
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
        self.end_cutting(state, if has_gained { PATIENCE } else { PATIENCE + 2 });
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
        let is_new =
            self.separator.separate(program, relaxation, domain, limits)? > 0 || domain.has_news_for_root(NOGOODS);
        let goes_on = is_new && bound(state, NODE_WORK)?;
        self.separator.keep(state.relaxation.retire_cuts(AGE));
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
