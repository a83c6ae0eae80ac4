//! The portfolio: which engines run on a problem, and what is made of how they end.

mod claim;
mod counting;
mod race;
mod scheduler;
mod shares;
mod unfolding;

use run_limits::{Limits, Stop};

use self::claim::Claim;
use self::race::Entrant;
use self::shares::Outlook;
use self::unfolding::Unfolding;
use crate::answer::Error;
use crate::engine::Engine;
use crate::problem::Problem;
use crate::search::checkpoint::keeping_incumbent;
use crate::search::{Halt, Incumbent, Solver};
use crate::sparse::{Classical, Halves, Opening};
use crate::{branch, dense, lattice_engine, residue, sparse, table};

/// An engine, and the rule for its claim on the work under `Auto`.
type Registration = (&'static dyn Solver, fn(&Outlook) -> Option<Claim>);

/// Of two equal claims, the earlier has the first turn.
const ENGINES: &[Registration] = &[
    (&dense::Dense, shares::dense),
    (&sparse::Sparse, shares::sparse),
    (&lattice_engine::Lattice, shares::lattice),
    (&table::Table, shares::table),
    (&residue::Residue, shares::residue),
    (&branch::Branch, shares::branch),
];

/// The engine that finished or else did most, and the limit that stopped it if it has no proof.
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

    fn finished(engine: Engine) -> Self {
        Self { engine, stop: None, used_guides: false, recovered_guides: 0 }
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
    keeping_incumbent(problem, incumbent, limits, || run_engines(problem, incumbent, asked, may_unfold, limits))
}

fn run_engines(
    problem: &Problem,
    incumbent: &Incumbent,
    asked: Engine,
    may_unfold: bool,
    limits: &Limits,
) -> Result<Ending, Error> {
    let limits = incumbent.until_closed(limits);
    let classical =
        match matches!(asked, Engine::Auto | Engine::Sparse).then(|| Classical::open(problem, incumbent, &limits)) {
            Some(Opening::Settled) => return Ok(Ending::finished(Engine::Sparse)),
            Some(Opening::Unfinished) => Some(Entrant { solver: &Classical, claim: Claim::share(2.0).after(0.002) }),
            Some(Opening::Unsuited) | None => None,
        };
    let work = |solver: &dyn Solver, problem: &Problem, limits: &Limits| {
        let outcome = solver.optimise(problem, incumbent, limits);
        if outcome.is_ok() {
            incumbent.debug_solution().check(&format!("the {} engine", solver.engine()), |_| false);
        }
        if incumbent.is_closed() { Ok(()) } else { outcome }
    };
    let attempt = |asked: Engine, spent: Option<Engine>| {
        let engines = |problem: &Problem| {
            let mut entrants = entrants(asked, || Outlook::to_optimise(problem, &limits));
            entrants.retain(|entrant| Some(entrant.solver.engine()) != spent);
            entrants.extend(classical);
            if matches!(asked, Engine::Auto | Engine::Sparse) && Halves::suits(problem) {
                entrants.push(Entrant { solver: &Halves, claim: shares::halves() });
            }
            entrants
        };
        let mut unfolding = Unfolding::new(problem, may_unfold && asked == Engine::Auto);
        (unfolding.race(engines, &limits, work), unfolding)
    };
    let (mut finish, mut unfolding) = attempt(asked, None);
    if asked == Engine::Residue && matches!(finish.outcome, Err(Halt::Unsuited(_) | Halt::Limit(Stop::Memory))) {
        (finish, unfolding) = attempt(Engine::Auto, Some(asked));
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
    let engines = |problem: &Problem| {
        let mut entrants = entrants(asked, || Outlook::to_enumerate(problem, limits));
        entrants.extend(counting::entrants(problem, asked, is_listing, limits));
        entrants
    };
    let finish = unfolding.race(engines, limits, count);
    ending(&unfolding, finish)
}

fn entrants<'a>(asked: Engine, outlook: impl FnOnce() -> Outlook<'a>) -> Vec<Entrant> {
    if asked != Engine::Auto {
        let own = ENGINES.iter().filter(|(solver, _)| solver.engine() == asked);
        return own.map(|&(solver, _)| Entrant { solver, claim: Claim::share(1.0) }).collect();
    }
    let outlook = outlook();
    let entrant = |&(solver, rule): &Registration| {
        let claim = rule(&outlook)?;
        log::info!("auto: the {} engine gets {claim}", solver.engine());
        Some(Entrant { solver, claim })
    };
    ENGINES.iter().filter_map(entrant).collect()
}

fn ending(unfolding: &Unfolding, race::Finish { engine, outcome, read_guides }: race::Finish) -> Result<Ending, Error> {
    let stop = match outcome {
        Ok(()) => None,
        Err(Halt::Limit(stop)) => Some(stop),
        Err(Halt::Unsuited(reason)) => return Err(Error::Unsuited(engine, reason)),
        Err(Halt::Guides(_)) => return Err(Error::Unsuited(engine, "it only recovers guides".into())),
    };
    Ok(Ending {
        engine,
        stop,
        used_guides: read_guides && !unfolding.problem().guides.is_empty(),
        recovered_guides: unfolding.recovered_guides(),
    })
}
