//! What runs beside the tree, each within a share of the work that grows with its success.

mod dive;
mod jump;
mod neighbourhood;

use search_core::Halt;

use super::clause_search::ClauseSearch;
use super::state::{State, Subsearch};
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
        let luck = 1.0 / (1.0 + f64::from(self.accounts[method as usize].misses) / 4.0);
        match method {
            Method::Dive if has_solution => 0.02 + 0.1 * luck,
            Method::Dive => 0.05 + 0.3 * luck,
            _ if self.neighbourhoods.is_none() => 0.0,
            Method::Neighbourhood => 0.02 + 0.3 * luck,
            Method::Jump if has_solution => 0.005 + 0.03 * luck,
            Method::Jump => 0.03 + 0.1 * luck,
            Method::Clauses => {
                let levels = self.clauses.as_ref().map_or(10.0, |clauses| clauses.levels);
                let most = if has_solution && state.program.has_costs() { 0.2 } else { 0.4 };
                most * (12.0 / levels).powi(2).clamp(0.05, 1.0)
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
            (Method::Dive, _) => dive::run(state, Rule::ALL[runs % Rule::ALL.len()], work + 2000 * size)?,
            (_, None) => {}
            (Method::Neighbourhood, Some(all)) => {
                all.run(state, (work / 2).min(300_000_000) + 2_000_000 + 1000 * size)?
            }
            (Method::Jump, _) => self.jump.get_or_insert_with(|| Jump::new(state)).run(state, work / 4 + 100 * size)?,
            (Method::Clauses, _) => {
                self.clauses.get_or_insert_with(|| ClauseSearch::new(state)).run(state, work / 4 + 200 * size)?;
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
