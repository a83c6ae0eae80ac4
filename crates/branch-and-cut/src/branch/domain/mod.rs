//! The box at a node: decisions, what the rows and nogoods make of them, and what is learned when they fail.
//!
//! Everything derived here holds for the points within the cutoff, and need not for dearer ones.

mod analysis;
mod literal;
mod nogoods;

use int_rows::{Conflict, Interval, Propagator, Reason, Row, Side, Signed};
use run_limits::{Limits, Stop};
use search_core::DebugSolution;

use super::program::{Program, Range, activity};
use crate::branch::tuning::TUNING;
use analysis::Analysis;
pub(super) use literal::Literal;
use nogoods::Nogoods;

/// The reason of a bound that follows from the decisions above it, in a way that is not kept.
const FROM_DECISIONS: u32 = u32::MAX;
/// The nanoseconds for each term visited.
const TERM_WORK: u64 = 3;

/// Why the box holds no point within the cutoff.
pub(super) enum Failure {
    Inequality(u32),
    Nogood(u32),
    /// The sum of these positive multiples is too large at the lower bounds, and would still be with `surplus` less.
    Sum {
        terms: Vec<(Signed, i128)>,
        surplus: i128,
    },
    /// No narrower cause than the decisions is known.
    Decisions,
    /// The last decision was false already, which teaches nothing.
    Crossed,
}

pub(super) struct Domain {
    propagator: Propagator<i64>,
    nogoods: Nogoods,
    analysis: Analysis,
    /// Each decision, and the length of the trail before it.
    decisions: Vec<(Literal, usize)>,
    /// The entries of the trail that the nogoods have seen.
    seen: usize,
    /// The inequality that holds the costs to the cutoff.
    objective: u32,
    cutoff: Option<i128>,
    /// Bounds that hold at the root, and wait for the search to return there.
    facts: Vec<Literal>,
    /// The root's box holds no point within the cutoff.
    is_refuted: bool,
    /// With its cost.
    debug_solution: (DebugSolution<i64>, i128),
    spent: u64,
}

impl Domain {
    pub(super) fn new(program: &Program, debug_solution: DebugSolution<i64>) -> Self {
        let bounds: Vec<_> = program.bounds.iter().map(|&(lower, upper)| Interval::between(lower, upper)).collect();
        let mut propagator = Propagator::new(&bounds);
        let costs = Row { terms: program.objective(), sides: Interval::at_most(0) };
        let row = propagator.add_row(&costs);
        let objective = propagator.inequality_of(row, Side::Upper).expect("the row has an upper side");
        propagator.set_limit(objective, activity(&costs.terms, &program.bounds).1);
        program.rows.iter().for_each(|row| _ = propagator.add_row(row));
        let cost = debug_solution.values().map_or(0, |point| program.cost_of(point));
        Self {
            propagator,
            nogoods: Nogoods::new(bounds.len()),
            analysis: Analysis::new(bounds.len()),
            decisions: Vec::new(),
            seen: 0,
            objective,
            cutoff: None,
            facts: Vec::new(),
            is_refuted: false,
            debug_solution: (debug_solution, cost),
            spent: 0,
        }
    }

    pub(super) fn propagator(&self) -> &Propagator<i64> {
        &self.propagator
    }

    /// The lower bounds of the signed columns.
    #[inline]
    pub(super) fn lower(&self) -> &[i64] {
        self.propagator.lower_bounds()
    }

    #[inline]
    pub(super) fn range(&self, column: usize) -> Range {
        (self.lower()[2 * column], -self.lower()[2 * column + 1])
    }

    #[inline]
    pub(super) fn is_fixed(&self, column: usize) -> bool {
        let (lower, upper) = self.range(column);
        lower == upper
    }

    pub(super) fn ranges(&self) -> Vec<Range> {
        (0..self.propagator.columns()).map(|column| self.range(column)).collect()
    }

    pub(super) fn open_columns(&self) -> usize {
        (0..self.propagator.columns()).filter(|&column| !self.is_fixed(column)).count()
    }

    /// The lower bound of a signed column at the root.
    #[inline]
    pub(super) fn root_lower(&self, variable: Signed) -> i64 {
        *self.propagator.committed(variable).expect("every column is bounded")
    }

    pub(super) fn root_range(&self, column: usize) -> Range {
        let variable = Signed::new(column, Side::Lower);
        (self.root_lower(variable), -self.root_lower(!variable))
    }

    pub(super) fn depth(&self) -> usize {
        self.decisions.len()
    }

    pub(super) fn decision(&self, level: usize) -> Literal {
        self.decisions[level].0
    }

    pub(super) fn cutoff(&self) -> Option<i128> {
        self.cutoff
    }

    pub(super) fn is_refuted(&self) -> bool {
        self.is_refuted
    }

    /// Takes another search's proof that no point is within the cutoff.
    pub(super) fn refute(&mut self) {
        self.is_refuted = true;
    }

    /// The length of the trail after `depth` decisions and what they imply.
    pub(super) fn trail_length(&self, depth: usize) -> usize {
        self.decisions.get(depth).map_or(self.propagator.trail().len(), |decision| decision.1)
    }

    /// Counts a caller's own work, as so many terms visited.
    pub(super) fn charge(&mut self, terms: u64) {
        self.analysis.work += terms;
    }

    /// The least cost in the box.
    pub(super) fn least_cost(&self) -> i128 {
        self.propagator.inequality(self.objective).limit - self.propagator.slack(self.objective).unwrap_or(&0)
    }

    /// True if that lowers the cutoff.
    pub(super) fn set_cutoff(&mut self, cutoff: Option<i128>) -> bool {
        let Some(cutoff) = cutoff.filter(|&new| self.cutoff.is_none_or(|old| new < old)) else { return false };
        self.cutoff = Some(cutoff);
        self.propagator.set_limit(self.objective, cutoff);
        if self.debug_solution.1 > cutoff {
            self.debug_solution.0 = DebugSolution::NONE;
        }
        true
    }

    /// Notes a bound that holds at the root. It takes effect when the search is next there.
    pub(super) fn add_fact(&mut self, literal: Literal, step: &str) {
        self.debug_solution.0.check(step, |point| literal.holds_at(point));
        if self.root_lower(literal.variable) < literal.value {
            self.facts.push(literal);
        }
    }

    /// Has propagation use a row that every point within the cutoff satisfies. Only at the root.
    pub(super) fn add_row(&mut self, row: &Row<i64>) {
        self.propagator.add_row(row);
    }

    /// Returns to the root, brings in the facts, and keeps at most about `most` nogoods. False if the root is refuted.
    pub(super) fn settle_root(&mut self, most: usize) -> bool {
        self.backtrack(0);
        if self.nogoods.len() > most || self.nogoods.literals > 100 * most {
            self.nogoods.keep_best(self.nogoods.len() / 2, self.propagator.lower_bounds());
        }
        let facts = std::mem::take(&mut self.facts);
        self.is_refuted |=
            facts.into_iter().try_for_each(|fact| self.imply(fact)).is_err() || self.propagate().is_err();
        if self.is_refuted {
            self.assert_empty("propagation at the root");
        }
        !self.is_refuted
    }

    /// Whether [`Self::settle_root`] has something to do.
    pub(super) fn has_news_for_root(&self, most: usize) -> bool {
        !self.facts.is_empty() || self.nogoods.len() > most || self.nogoods.literals > 100 * most
    }

    /// Opens a level with a decision, and propagates it.
    pub(super) fn decide(&mut self, literal: Literal) -> Result<(), Failure> {
        self.decisions.push((literal, self.propagator.trail().len()));
        if self.propagator.raise(literal.variable, literal.value, Reason::Decision).is_err() {
            return Err(Failure::Crossed);
        }
        self.propagate()
    }

    /// Tightens a bound that follows from the present box, without propagating it.
    pub(super) fn imply(&mut self, literal: Literal) -> Result<(), Failure> {
        let raised = self.propagator.raise(literal.variable, literal.value, Reason::External(FROM_DECISIONS));
        raised.map(drop).map_err(|_| Failure::Decisions)
    }

    /// After `Ok`, no row fails at the bounds. So a box of one point is a solution within the cutoff.
    pub(super) fn propagate(&mut self) -> Result<(), Failure> {
        let outcome = self.reach_fixed_point();
        match outcome {
            Ok(()) => self.assert_kept("propagation"),
            Err(_) => self.assert_empty("propagation"),
        }
        if self.decisions.is_empty() {
            self.is_refuted |= outcome.is_err();
            self.propagator.commit();
            self.seen = 0;
        }
        outcome
    }

    fn reach_fixed_point(&mut self) -> Result<(), Failure> {
        let end = self.propagator.trail().len() + TUNING.changes_per_column * self.propagator.columns() + 100;
        self.nogoods.watch_new(&mut self.propagator).map_err(Failure::Nogood)?;
        loop {
            while self.seen < self.propagator.trail().len() {
                self.seen += 1;
                self.nogoods.propagate(&mut self.propagator, self.seen - 1).map_err(Failure::Nogood)?;
            }
            self.propagator.propagate(end.saturating_sub(self.seen)).map_err(|conflict| match conflict {
                Conflict::Inequality(index) => Failure::Inequality(index),
                Conflict::Crossed => Failure::Decisions,
            })?;
            if self.seen == self.propagator.trail().len() {
                return Ok(());
            }
        }
    }

    /// Keeps the first `depth` decisions.
    pub(super) fn backtrack(&mut self, depth: usize) {
        if let Some(&(_, length)) = self.decisions.get(depth) {
            self.decisions.truncate(depth);
            self.propagator.undo(length);
            self.seen = self.seen.min(length);
            self.propagator.wake(self.objective);
        }
    }

    /// What a decision implies, itself included, or `None` if it fails. The box is left as it was.
    pub(super) fn implications(&mut self, literal: Literal) -> Option<Vec<Literal>> {
        let (depth, length) = (self.depth(), self.propagator.trail().len());
        let implied = self.decide(literal).ok().map(|()| {
            let changes = self.propagator.trail()[length..].iter();
            let last = changes.filter(|change| change.value == self.lower()[change.variable.index()]);
            last.map(|change| Literal { variable: change.variable, value: change.value }).collect()
        });
        self.backtrack(depth);
        implied
    }

    pub(super) fn bytes(&self) -> u64 {
        (self.nogoods.literals * size_of::<Literal>() + 200 * self.nogoods.len() + 64 * self.propagator.trail().len())
            as u64
    }

    /// Charges `limits` with the work since the last time.
    pub(super) fn spend(&mut self, limits: &Limits) -> Result<(), Stop> {
        let work = TERM_WORK * (self.propagator.work() + self.nogoods.work + self.analysis.work);
        limits.spend(work - std::mem::replace(&mut self.spent, work) + 100)
    }

    /// The optimum that tests pass through the search, while it is within the cutoff.
    pub(super) fn debug_solution(&self) -> &DebugSolution<i64> {
        &self.debug_solution.0
    }

    /// In tests: the decisions rule out the known optimum.
    pub(super) fn assert_empty(&self, step: &str) {
        self.debug_solution.0.check(step, |point| self.decisions.iter().any(|decision| !decision.0.holds_at(point)));
    }

    /// In tests: the box holds the known optimum, unless the decisions rule it out.
    pub(super) fn assert_kept(&self, step: &str) {
        let is_inside =
            |point: &[i64]| self.ranges().iter().zip(point).all(|(range, at)| (range.0..=range.1).contains(at));
        if self.debug_solution.0.values().is_some_and(|point| !is_inside(point)) {
            self.assert_empty(step);
        }
    }
}
