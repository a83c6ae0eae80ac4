//! Which engines take part in a race, and with what claim on the work. Nothing outside this module chooses an engine.
//!
//! [`shares`] has the rules of `Auto` by the kind of model, and [`enumerating`] those that only counting and listing have.

mod enumerating;
mod shares;
#[cfg(test)]
mod tests;

use branch_and_cut::{Branch, Dense};
use run_limits::Limits;
use search_core::Solver;
use search_core::problem::Problem;
use unfold::Effort;

use self::shares::Outlook;
use super::claim::Claim;
use super::entrant::Entrant;
use crate::engine::Engine;
use crate::knapsack::{Knapsack, Task};
use crate::sparse::{Classical, Halves};
use crate::{lattice_engine, residue, sparse, table};

/// An engine, and the rule for its claim on the work under `Auto`.
type Registration = (Engine, &'static dyn Solver, fn(&Outlook) -> Option<Claim>);

/// Of two equal claims, the earlier has the first turn.
const ENGINES: &[Registration] = &[
    (Engine::Dense, &Dense, shares::dense),
    (Engine::Sparse, &sparse::Sparse, shares::sparse),
    (Engine::Lattice, &lattice_engine::Lattice, shares::lattice),
    (Engine::Table, &table::Table, shares::table),
    (Engine::Residue, &residue::Residue, shares::residue),
    (Engine::Branch, &Branch, shares::branch),
];

impl Knapsack {
    /// For a knapsack [of rows](Self::of_rows): whether `engine` would read the weights, or under `Auto` one that has a
    /// chance on such rows. `table` and `residue` have none on an equation long enough to be kept factored.
    #[doc(hidden)]
    pub fn needs_weights(&self, engine: Engine, task: Task) -> bool {
        let slacks = self.guides.iter().filter(|guide| guide.slack.is_some()).count();
        match engine {
            Engine::Table | Engine::Residue | Engine::Lattice => true,
            Engine::Branch | Engine::Dense => false,
            _ => shares::may_read_weights(self.items.len(), slacks, self.guides.len(), task == Task::Optimise),
        }
    }
}

/// The engine that does a `task` for which this one was `asked`.
pub(crate) fn for_task(asked: Engine, task: Task) -> Engine {
    let is_able = asked != Engine::Presolve && (asked != Engine::Series || task == Task::Count);
    if is_able { asked } else { Engine::Auto }
}

/// What goes on once the engine that was asked for has given up. `residue` solves a relaxation, which may not be enough.
pub(super) fn fallback(asked: Engine) -> Option<Engine> {
    (asked == Engine::Residue).then_some(Engine::Auto)
}

/// Whether `sparse` may use its own methods for one row, and so give a classical knapsack a short opening alone.
pub(super) fn has_one_row_methods(asked: Engine) -> bool {
    matches!(asked, Engine::Auto | Engine::Sparse)
}

/// `is_classical` says that such an opening ran out of work.
pub(super) fn to_optimise(problem: &Problem, asked: Engine, is_classical: bool, limits: &Limits) -> Vec<Entrant> {
    let mut entrants = registered(problem, asked, || Outlook::to_optimise(problem, limits));
    if is_classical {
        // It starts afresh, so the passes first get about as long as its opening took.
        entrants.push(Entrant::new(Engine::Sparse, &Classical, Claim::share(2.0).after(0.002)));
    }
    if has_one_row_methods(asked) && Halves::suits(problem) {
        // Meeting in the middle ends or gives up within about a second, and bounds end most rows before it starts.
        entrants.push(Entrant::new(Engine::Sparse, &Halves, Claim::share(1.0).after(0.005)));
    }
    entrants
}

pub(super) fn to_enumerate(problem: &Problem, asked: Engine, is_listing: bool, limits: &Limits) -> Vec<Entrant> {
    let mut entrants = registered(problem, asked, || Outlook::to_enumerate(problem, limits));
    entrants.extend(enumerating::entrants(problem, asked, is_listing, limits));
    entrants
}

/// For a problem that came without guides.
pub(super) fn to_unfold(problem: &Problem) -> Vec<Entrant> {
    if !unfold::suits(problem) {
        return Vec::new();
    }
    // Reading the rows off as digits of the weights succeeds or fails within milliseconds, so it gets most of the work.
    // It starts late enough that an easy knapsack is solved first.
    let quick = Entrant::unfolding(Effort::Quick, Claim::share(8.0).after(0.001));
    // Basis reduction may take seconds and find nothing. It leads only where the engines have little chance without it.
    let share = if unfold::is_pressing(problem) { 2.0 } else { 0.3 };
    let thorough = Entrant::unfolding(Effort::Thorough, Claim::share(share).after(0.01));
    problem.guides.is_empty().then_some(quick).into_iter().chain([thorough]).collect()
}

/// The engine that was asked for, or under `Auto` each whose rule gives it a claim.
fn registered<'a>(problem: &Problem, asked: Engine, outlook: impl FnOnce() -> Outlook<'a>) -> Vec<Entrant> {
    let able = ENGINES.iter().filter(|(_, solver, _)| problem.has_weights() || !solver.needs_weights());
    if asked != Engine::Auto {
        let own = able.filter(|(engine, ..)| *engine == asked);
        return own.map(|&(engine, solver, _)| Entrant::new(engine, solver, Claim::share(1.0))).collect();
    }
    let outlook = outlook();
    let entrant = |&(engine, solver, rule): &Registration| {
        let claim = rule(&outlook)?;
        log::info!("auto: the {engine} engine gets {claim}");
        Some(Entrant::new(engine, solver, claim))
    };
    able.filter_map(entrant).collect()
}
