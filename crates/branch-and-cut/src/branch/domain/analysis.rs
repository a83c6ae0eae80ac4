//! Conflict analysis: from a failure back to the first unique implication point.
//!
//! A failure is explained by entries of the trail. The latest is replaced by its own explanation until it alone stands
//! on its level. Slack in an explanation is used to leave entries out, or to ask less of them.
//!
//! Source: Achterberg, "Constraint Integer Programming" (2007), chapter 11.

use std::collections::BinaryHeap;

use int_rows::{Reason, Signed};

use super::{Domain, FROM_DECISIONS, Failure, Literal};
use crate::branch::tuning::TUNING;

/// An entry of the trail, and the bound that is needed of it.
type Cause = (u32, i64);

pub(super) struct Analysis {
    /// By entry of the trail.
    needed: Vec<Option<i64>>,
    /// Entries with their coefficient and the most that they could give up.
    candidates: Vec<(u32, i128, i128)>,
    /// By column: how often it was in recent conflicts.
    activities: Vec<f64>,
    weight: f64,
    conflicts: u64,
    pub(super) work: u64,
}

impl Analysis {
    pub(super) fn new(columns: usize) -> Self {
        Self {
            needed: Vec::new(),
            candidates: Vec::new(),
            activities: vec![0.0; columns],
            weight: 1.0,
            conflicts: 0,
            work: 0,
        }
    }
}

/// What a conflict taught.
pub(in crate::branch) struct Lesson {
    /// The number of decisions after which the nogood implies something.
    pub(in crate::branch) depth: usize,
    /// The decision levels among its literals.
    pub(in crate::branch) levels: u32,
    /// The columns whose activity rose, or `None` if all were scaled.
    pub(in crate::branch) columns: Option<Vec<usize>>,
}

impl Domain {
    /// How much each column took part in recent conflicts.
    pub(in crate::branch) fn activities(&self) -> &[f64] {
        &self.analysis.activities
    }

    /// Learns a nogood of at most `longest` literals from the failure. It acts after the next backtrack.
    pub(in crate::branch) fn learn(&mut self, failure: Failure, longest: usize) -> Lesson {
        if matches!(failure, Failure::Crossed) {
            return Lesson { depth: self.depth().saturating_sub(1), levels: 0, columns: Some(Vec::new()) };
        }
        self.analysis.conflicts += 1;
        self.analysis.needed.resize(self.propagator.trail().len(), None);
        let (mut open, mut touched, mut causes) = (BinaryHeap::new(), Vec::new(), Vec::new());
        self.explain_failure(failure, &mut causes);
        loop {
            for (entry, value) in causes.drain(..) {
                let needed = &mut self.analysis.needed[entry as usize];
                if needed.is_none() {
                    open.push(entry);
                    touched.push(entry);
                }
                *needed = (*needed).max(Some(value));
            }
            let Some(last) = open.pop() else { break };
            // An entry that is alone on the latest level is the first unique implication point.
            if open.peek().is_none_or(|&next| self.level(next) < self.level(last)) {
                open.push(last);
                break;
            }
            self.explain(last, &mut causes);
        }
        let mut entries = open.into_sorted_vec();
        entries.reverse();
        if entries.len() <= longest.saturating_mul(2) {
            self.minimise(&mut entries);
        }
        let lesson = self.keep(&entries, longest);
        let columns: Vec<usize> = touched.iter().map(|&entry| self.variable(entry).column()).collect();
        touched.iter().for_each(|&entry| self.analysis.needed[entry as usize] = None);
        self.analysis.work += 12 * touched.len() as u64 + 100;
        Lesson { columns: self.bump(columns), ..lesson }
    }

    fn variable(&self, entry: u32) -> Signed {
        self.propagator.trail()[entry as usize].variable
    }

    /// The number of decisions up to an entry.
    fn level(&self, entry: u32) -> usize {
        self.decisions.partition_point(|decision| decision.1 <= entry as usize)
    }

    /// Drops each entry whose causes are all needed already, at bounds as tight. The first stays, since it is the one
    /// that the nogood will deny, and so do decisions, which have no causes.
    ///
    /// That is sound because such a cause is in the nogood, or was itself replaced by causes that are. Causes stand
    /// earlier on the trail than what they explain, so no two entries are dropped on each other's account. The entries
    /// that stay then still imply those that go, and with them the failure.
    fn minimise(&mut self, entries: &mut Vec<u32>) {
        let (first, mut causes) = (entries.first().copied(), Vec::new());
        entries.retain(|&entry| {
            if Some(entry) == first || self.propagator.trail()[entry as usize].reason == Reason::Decision {
                return true;
            }
            causes.clear();
            self.explain(entry, &mut causes);
            causes.iter().any(|&(cause, value)| self.analysis.needed[cause as usize] < Some(value))
        });
    }

    /// Stores the nogood of these entries, the latest first.
    fn keep(&mut self, entries: &[u32], longest: usize) -> Lesson {
        let mut levels: Vec<usize> = entries.iter().map(|&entry| self.level(entry)).collect();
        levels.dedup();
        let literal = |&entry: &u32| {
            let change = &self.propagator.trail()[entry as usize];
            Literal { variable: change.variable, value: self.analysis.needed[entry as usize].unwrap_or(change.value) }
        };
        let mut literals: Vec<Literal> = entries.iter().map(literal).collect();
        literals.sort_unstable_by(|a, b| b.cmp(a));
        literals.dedup_by_key(|literal| literal.variable);
        self.debug_solution.0.check("a nogood", |point| literals.iter().any(|literal| !literal.holds_at(point)));
        let depth = if literals.len() > 1 { levels.get(1).copied().unwrap_or(0) } else { 0 };
        match literals[..] {
            // A failure that needs no entry holds at the root, and one that needs a single bound denies it there.
            [] => self.is_refuted = true,
            [only] => self.facts.push(!only),
            _ if literals.len() <= longest => self.nogoods.add(literals, levels.len() as u32, self.analysis.conflicts),
            _ => {}
        }
        Lesson { depth, levels: levels.len() as u32, columns: None }
    }

    fn bump(&mut self, columns: Vec<usize>) -> Option<Vec<usize>> {
        let Analysis { activities, weight, .. } = &mut self.analysis;
        columns.iter().for_each(|&column| activities[column] += *weight);
        *weight *= TUNING.conflict_growth;
        if *weight < 1e100 {
            return Some(columns);
        }
        activities.iter_mut().chain([weight]).for_each(|activity| *activity *= 1e-100);
        None
    }

    fn explain_failure(&mut self, failure: Failure, causes: &mut Vec<Cause>) {
        let end = self.propagator.trail().len() as u32;
        match failure {
            Failure::Inequality(index) => self.explain_inequality(index, None, end, causes),
            Failure::Nogood(index) => self.explain_nogood(index, None, causes),
            Failure::Decisions | Failure::Crossed => self.explain_by_decisions(end, causes),
            Failure::Sum { terms, surplus } => {
                self.analysis.work += 2 * terms.len() as u64;
                for (variable, factor) in terms {
                    if let Some(entry) = self.propagator.latest(variable) {
                        let rise = self.lower()[variable.index()] - self.root_lower(variable);
                        self.analysis.candidates.push((entry, factor, factor * i128::from(rise)));
                    }
                }
                self.relax(surplus, causes);
            }
        }
    }

    /// The earlier entries that imply what is needed of this one, which is no decision.
    fn explain(&mut self, entry: u32, causes: &mut Vec<Cause>) {
        let change = &self.propagator.trail()[entry as usize];
        let value = self.analysis.needed[entry as usize].unwrap_or(change.value);
        let denied = !Literal { variable: change.variable, value };
        match change.reason {
            Reason::Inequality(index) => self.explain_inequality(index, Some(denied), entry, causes),
            Reason::External(FROM_DECISIONS) | Reason::Decision => self.explain_by_decisions(entry, causes),
            Reason::External(index) => self.explain_nogood(index, Some(denied.variable), causes),
        }
    }

    fn explain_by_decisions(&mut self, before: u32, causes: &mut Vec<Cause>) {
        let starts = self.decisions.iter().map(|decision| decision.1).filter(|&start| start < before as usize);
        let entries = starts.map(|start| (start as u32, &self.propagator.trail()[start]));
        causes
            .extend(entries.filter(|entry| entry.1.reason == Reason::Decision).map(|(at, change)| (at, change.value)));
        self.analysis.work += self.decisions.len() as u64;
    }

    fn explain_nogood(&mut self, index: u32, implied: Option<Signed>, causes: &mut Vec<Cause>) {
        let literals = self.nogoods.recall(index, self.analysis.conflicts);
        self.analysis.work += 2 * literals.len() as u64;
        for literal in literals.iter().filter(|literal| Some(literal.variable) != implied) {
            let entry = earliest(self.propagator.trail(), self.propagator.latest(literal.variable), literal.value);
            causes.extend(entry.map(|entry| (entry, literal.value)));
        }
    }

    /// Why the inequality fails at the bounds before entry `before`, given the literal `assumed`.
    fn explain_inequality(&mut self, index: u32, assumed: Option<Literal>, before: u32, causes: &mut Vec<Cause>) {
        let (inequality, trail) = (self.propagator.inequality(index), self.propagator.trail());
        let mut surplus = -inequality.limit - 1;
        for term in &inequality.terms {
            let factor = i128::from(term.factor);
            if let Some(assumed) = assumed.filter(|assumed| assumed.variable == term.variable) {
                surplus += factor * i128::from(assumed.value);
                continue;
            }
            let mut entry = self.propagator.latest(term.variable);
            while let Some(later) = entry.filter(|&entry| entry >= before) {
                entry = trail[later as usize].previous;
            }
            let root = self.root_lower(term.variable);
            let value = entry.map_or(root, |entry| trail[entry as usize].value);
            surplus += factor * i128::from(value);
            self.analysis.candidates.extend(entry.map(|entry| (entry, factor, factor * i128::from(value - root))));
        }
        self.analysis.work += 2 * inequality.terms.len() as u64;
        assert!(surplus >= 0, "a reason must imply its consequence");
        self.relax(surplus, causes);
    }

    /// Turns the candidates into causes, giving up as many as `surplus` pays for, the lightest first. The sum
    /// still fails with a bound set back towards the root's, as long as all that is given up stays within the surplus.
    fn relax(&mut self, mut surplus: i128, causes: &mut Vec<Cause>) {
        let (Analysis { candidates, needed, work, .. }, trail) = (&mut self.analysis, self.propagator.trail());
        if surplus > 0 {
            candidates.sort_unstable_by_key(|&(entry, _, most)| (most, std::cmp::Reverse(entry)));
            *work += 6 * candidates.len() as u64;
        }
        for (entry, factor, most) in candidates.drain(..) {
            let mut value = trail[entry as usize].value;
            if factor <= surplus && needed[entry as usize] < Some(value) {
                let given = if most <= surplus { most } else { surplus / factor * factor };
                surplus -= given;
                if given == most {
                    continue;
                }
                value -= (given / factor) as i64;
            }
            causes.extend(earliest(trail, Some(entry), value).map(|entry| (entry, value)));
        }
    }
}

/// The first of a variable's entries, up to `entry`, that reaches `value`. `None` if the root's bound does.
fn earliest(trail: &[int_rows::Change<i64>], mut entry: Option<u32>, value: i64) -> Option<u32> {
    while let Some(change) = entry.map(|entry| &trail[entry as usize]).filter(|change| change.before >= Some(value)) {
        entry = change.previous;
    }
    entry
}
