//! What takes part in a race.

use search_core::Solver;
use unfold::Effort;

use super::claim::Claim;
use crate::engine::Engine;

#[derive(Clone, Copy)]
pub(super) enum Job {
    Solve(&'static dyn Solver),
    /// It ends the race with more guides for the next, or drops out.
    Unfold(Effort),
}

#[derive(Clone, Copy)]
pub(crate) struct Entrant {
    /// What is credited with its answer. Unfolding is no engine, and has `Auto`.
    pub(super) engine: Engine,
    pub(super) job: Job,
    pub(super) claim: Claim,
}

impl Entrant {
    pub(super) fn new(engine: Engine, solver: &'static dyn Solver, claim: Claim) -> Self {
        Self { engine, job: Job::Solve(solver), claim }
    }

    pub(super) fn unfolding(effort: Effort, claim: Claim) -> Self {
        Self { engine: Engine::Auto, job: Job::Unfold(effort), claim }
    }

    pub(super) fn reads_guides(&self) -> bool {
        matches!(self.job, Job::Solve(solver) if solver.reads_guides())
    }
}
