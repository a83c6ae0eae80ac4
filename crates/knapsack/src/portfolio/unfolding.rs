//! Races in which unfolding runs beside the engines, and which start again whenever it recovers guides.

use std::borrow::Cow;
use std::sync::OnceLock;

use num_bigint::BigInt;
use run_limits::Limits;
use search_core::problem::Problem;
use search_core::problem::guide::Guide;
use search_core::{DebugSolution, Halt, Solver};

use super::choice;
use super::entrant::{Entrant, Job};
use super::race::{self, Finish};
use crate::engine::Engine;

/// A problem, with the guides recovered so far.
pub(super) struct Unfolding<'a> {
    problem: Cow<'a, Problem>,
    is_wanted: bool,
}

impl<'a> Unfolding<'a> {
    /// A problem that comes with guides is left as it is.
    pub(super) fn new(problem: &'a Problem, is_wanted: bool) -> Self {
        Self { problem: Cow::Borrowed(problem), is_wanted: is_wanted && problem.guides.is_empty() }
    }

    pub(super) fn problem(&self) -> &Problem {
        &self.problem
    }

    pub(super) fn recovered_guides(&self) -> usize {
        if self.is_wanted { self.problem.guides.len() } else { 0 }
    }

    /// Races the `engines` until one has a proof or a limit is reached.
    pub(super) fn race(
        &mut self,
        engines: impl Fn(&Problem) -> Vec<Entrant>,
        debug_solution: &DebugSolution<BigInt>,
        limits: &Limits,
        work: impl Fn(Engine, &dyn Solver, &Problem, &Limits) -> Result<(), Halt> + Sync,
    ) -> Finish {
        loop {
            let mut entrants = engines(&self.problem);
            let first = entrants.first().map_or(Engine::Auto, |entrant| entrant.engine);
            if self.is_wanted {
                entrants.extend(choice::to_unfold(&self.problem));
            }
            let recovered = OnceLock::new();
            let finish = race::run(entrants, limits, &|entrant, limits| match entrant.job {
                Job::Solve(solver) => work(entrant.engine, solver, &self.problem, limits),
                Job::Unfold(effort) => match unfold::more_rows(&self.problem, effort, limits)? {
                    Some(rows) => {
                        recovered.get_or_init(|| rows);
                        Ok(())
                    }
                    None => Err(Halt::Unsuited("unfolding found no further row".into())),
                },
            });
            // If an engine ended the race first, its proof stands and the rows come too late.
            let has_unfolded = finish.engine == Engine::Auto && finish.outcome.is_ok();
            let Some(rows) = recovered.into_inner().filter(|_| has_unfolded) else {
                // Unfolding is no engine, so it takes neither credit nor blame.
                return Finish { engine: if finish.engine == Engine::Auto { first } else { finish.engine }, ..finish };
            };
            log::info!("unfolding recovered {} rows", rows.len());
            debug_solution.check("unfolding", |point| rows.iter().all(|row| row.holds(point)));
            let guides = rows.into_iter().map(|row| Guide { row, slack: None }).collect();
            self.problem = Cow::Owned(Problem::clone(&self.problem).with_guides(guides));
        }
    }
}
