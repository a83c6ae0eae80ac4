//! What runs beside the tree, each within a share of the work that grows with its success.

pub(super) mod construct;
mod dive;
mod jump;
mod neighbourhood;

use search_core::Halt;

use super::clause_search::ClauseSearch;
use super::state::{State, Subsearch};
use crate::branch::tuning::TUNING;
use dive::Rule;
use jump::Jump;
use neighbourhood::Neighbourhoods;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    Dive,
    Neighbourhood,
    Jump,
    Clauses,
}

#[derive(Clone, Copy, Default)]
struct Account {
    spent: u64,
    runs: u32,
    /// The runs since it last improved the incumbent.
    misses: u32,
}

pub(super) struct Heuristics {
    accounts: [Account; 4],
    /// `None` in a neighbourhood, which gets dives alone.
    neighbourhoods: Option<Neighbourhoods>,
    jump: Option<Jump>,
    clauses: Option<ClauseSearch>,
}

impl Heuristics {
    pub(super) fn new(subsearch: Option<Subsearch>) -> Self {
        Self {
            accounts: Default::default(),
            neighbourhoods: subsearch.map(Neighbourhoods::new),
            jump: None,
            clauses: None,
        }
    }

    /// Keeps the accounts for a restart, and drops what belongs to the old program.
    pub(super) fn restarted(self) -> Self {
        Self { jump: None, clauses: None, ..self }
    }

    /// Whether a method is behind its share of the work.
    pub(super) fn is_due(&self, method: Method, state: &State) -> bool {
        (self.accounts[method as usize].spent as f64) < self.share(method, state) * state.limits.work() as f64
    }

    pub(super) fn bytes(&self) -> u64 {
        self.clauses.as_ref().map_or(0, ClauseSearch::bytes)
    }

    /// The share of all work that a method may have had.
    fn share(&self, method: Method, state: &State) -> f64 {
        let has_solution = state.domain.cutoff().is_some();
        let misses = self.accounts[method as usize].misses;
        match method {
            Method::Dive => TUNING.dive_shares[usize::from(has_solution)].after(misses),
            _ if self.neighbourhoods.is_none() => 0.0,
            Method::Neighbourhood => TUNING.neighbourhood_share.after(misses),
            Method::Jump => TUNING.jump_shares[usize::from(has_solution)].after(misses),
            Method::Clauses => {
                let levels = self.clauses.as_ref().map_or(TUNING.useful_levels, |clauses| clauses.levels);
                let most = TUNING.clause_shares[usize::from(has_solution && state.program.has_costs())];
                most * (TUNING.useful_levels / levels).powi(2).clamp(0.05, 1.0)
            }
        }
    }

    /// Runs the first method that is behind its share. The relaxation must have been solved for the present box, and
    /// neither is left as it was.
    pub(super) fn run_due(&mut self, state: &mut State) -> Result<(), Halt> {
        let is_due = |&method: &Method| self.is_due(method, state);
        let due = [Method::Dive, Method::Neighbourhood, Method::Clauses, Method::Jump].into_iter().find(is_due);
        due.map_or(Ok(()), |method| self.run(method, state, state.limits.work() / 8))
    }

    /// Runs a method, for about `work` or as long as it needs to be of use.
    pub(super) fn run(&mut self, method: Method, state: &mut State, work: u64) -> Result<(), Halt> {
        let (start, improvements, size) = (state.limits.work(), state.improvements, state.program.size());
        let runs = self.accounts[method as usize].runs as usize;
        match (method, &mut self.neighbourhoods) {
            _ if state.is_done() => {}
            (Method::Dive, _) => dive::run(state, Rule::ALL[runs % Rule::ALL.len()], work + TUNING.dive_work.at(size))?,
            (_, None) => {}
            (Method::Neighbourhood, Some(all)) => {
                all.run(state, (work / 2).min(TUNING.most_neighbourhood_work) + TUNING.neighbourhood_work.at(size))?
            }
            (Method::Jump, _) => {
                self.jump.get_or_insert_with(|| Jump::new(state)).run(state, work / 4 + TUNING.jump_work.at(size))?
            }
            (Method::Clauses, _) => {
                self.clauses
                    .get_or_insert_with(|| ClauseSearch::new(state))
                    .run(state, work / 4 + TUNING.clause_work.at(size))?;
            }
        }
        let account = &mut self.accounts[method as usize];
        account.spent += state.limits.work() - start + 1000;
        account.runs += 1;
        account.misses = if state.improvements > improvements { 0 } else { account.misses + 1 };
        if account.misses == 0 && self.neighbourhoods.is_some() {
            log::debug!(
                "branch: {method:?} lowers the cutoff to {:?} at work {}",
                state.domain.cutoff(),
                state.limits.work()
            );
        }
        Ok(())
    }
}
