//! The portfolio: which engines run on a problem, and what is made of how they end.

mod choice;
mod claim;
mod entrant;
mod race;
mod scheduler;
mod unfolding;

use num_bigint::BigInt;
use run_limits::{Limits, Stop};
use search_core::problem::Problem;
use search_core::{DebugSolution, Halt, Incumbent, Solver};

pub(crate) use self::choice::for_task;
use self::unfolding::Unfolding;
use crate::answer::{Answer, Error, Extent, Solutions, Status};
use crate::engine::Engine;
use crate::sparse::{Classical, Opening};

/// The engine that finished or else did most, and the limit that stopped it if it has no proof.
#[derive(Clone, Copy)]
pub(crate) struct Ending {
    pub(crate) engine: Engine,
    pub(crate) stop: Option<Stop>,
    pub(crate) used_guides: bool,
    pub(crate) recovered_guides: usize,
}

impl Ending {
    /// For a knapsack that needs no search.
    pub(crate) fn at_once(asked: Engine) -> Self {
        log::info!("{asked}: presolve has left nothing to search");
        Self::finished(Engine::Presolve)
    }

    pub(crate) fn finished(engine: Engine) -> Self {
        Self::of(engine, false, 0)
    }

    pub(crate) fn of(engine: Engine, used_guides: bool, recovered_guides: usize) -> Self {
        Self { engine, stop: None, used_guides, recovered_guides }
    }

    pub(crate) fn answer(
        self,
        status: Status,
        values: Option<Vec<BigInt>>,
        objective: Option<BigInt>,
        bound: Option<BigInt>,
    ) -> Answer {
        let Self { engine, used_guides, recovered_guides, .. } = self;
        Answer { status, values, objective, bound, engine, used_guides, recovered_guides }
    }

    pub(crate) fn solutions(self, extent: Extent, count: BigInt, values: Vec<Vec<BigInt>>) -> Solutions {
        let Self { engine, used_guides, recovered_guides, .. } = self;
        Solutions { extent, count, values, engine, used_guides, recovered_guides }
    }
}

/// Runs the engine that was asked for, or those that suit, until the incumbent is proved best or a limit is reached.
pub(crate) fn optimise(
    problem: &Problem,
    incumbent: &Incumbent,
    asked: Engine,
    may_unfold: bool,
    limits: &Limits,
) -> Result<Ending, Error> {
    let limits = incumbent.until_closed(limits);
    let opening = choice::has_one_row_methods(asked).then(|| Classical::open(problem, incumbent, &limits));
    if opening == Some(Opening::Settled) {
        return Ok(Ending::finished(Engine::Sparse));
    }
    let work = |engine: Engine, solver: &dyn Solver, problem: &Problem, limits: &Limits| {
        let outcome = solver.optimise(problem, incumbent, limits);
        if outcome.is_ok() {
            incumbent.debug_solution().check(&format!("the {engine} engine"), |_| false);
        }
        if incumbent.is_closed() { Ok(()) } else { outcome }
    };
    // An engine that is `spent` has had its try already.
    let attempt = |asked: Engine, spent: Option<Engine>| {
        let engines = |problem: &Problem| {
            let mut entrants = choice::to_optimise(problem, asked, opening == Some(Opening::Unfinished), &limits);
            entrants.retain(|entrant| Some(entrant.engine) != spent);
            entrants
        };
        let mut unfolding = Unfolding::new(problem, may_unfold && asked == Engine::Auto);
        let mut finish = unfolding.race(engines, &incumbent.debug_solution(), &limits, work);
        // A bound that meets the best solution interrupts every entrant, and unfolding may be the first to say so.
        if incumbent.is_closed() {
            finish.outcome = Ok(());
        }
        (finish, unfolding)
    };
    let (mut finish, mut unfolding) = attempt(asked, None);
    if let Some(next) = choice::fallback(asked).filter(|_| race::drops_out(&finish.outcome)) {
        (finish, unfolding) = attempt(next, Some(asked));
    }
    ending(&unfolding, finish)
}

/// Runs `count` with the engine that was asked for, or with those that suit, until one of them has seen all.
pub(crate) fn enumerate(
    problem: &Problem,
    asked: Engine,
    may_unfold: bool,
    is_listing: bool,
    limits: &Limits,
    count: impl Fn(&dyn Solver, &Problem, &Limits) -> Result<(), Halt> + Sync,
) -> Result<Ending, Error> {
    let mut unfolding = Unfolding::new(problem, may_unfold && asked == Engine::Auto);
    let engines = |problem: &Problem| choice::to_enumerate(problem, asked, is_listing, limits);
    let work = |_: Engine, solver: &dyn Solver, problem: &Problem, limits: &Limits| count(solver, problem, limits);
    let finish = unfolding.race(engines, &DebugSolution::NONE, limits, work);
    ending(&unfolding, finish)
}

fn ending(unfolding: &Unfolding, race::Finish { engine, outcome, read_guides }: race::Finish) -> Result<Ending, Error> {
    let stop = match outcome {
        Ok(()) => None,
        Err(Halt::Limit(stop)) => Some(stop),
        Err(Halt::Unsuited(reason)) => return Err(Error::Unsuited(engine, reason)),
    };
    Ok(Ending {
        engine,
        stop,
        used_guides: read_guides && !unfolding.problem().guides.is_empty(),
        recovered_guides: unfolding.recovered_guides(),
    })
}
