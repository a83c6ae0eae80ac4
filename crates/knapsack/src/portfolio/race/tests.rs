//! Races between stand-ins, which do nothing but count work and ask for memory.

use std::sync::Barrier;

use super::*;
use crate::portfolio::claim::Claim;
use crate::sparse::Sparse;

/// A millisecond of counted work.
const STEP: u64 = 1_000_000;

/// Races `sparse` with a share of 1 against `lattice` with `claim`, both played by `work`.
fn race(
    cores: usize,
    claim: Claim,
    limits: &Limits,
    work: impl Fn(Engine, &Limits) -> Result<(), Halt> + Sync,
) -> Finish {
    let entrants =
        vec![Entrant::new(Engine::Sparse, &Sparse, Claim::share(1.0)), Entrant::new(Engine::Lattice, &Sparse, claim)];
    let pool = rayon::ThreadPoolBuilder::new().num_threads(cores).build().unwrap();
    pool.install(|| run(entrants, limits, &|entrant, limits| work(entrant.engine, limits)))
}

/// The engine of each step, in order, until `sparse` has made 400.
fn steps(claim: Claim) -> Vec<Engine> {
    let log = Mutex::new(Vec::new());
    let finish = race(1, claim, &Limits::none(), |engine, limits| {
        for _ in 0..400 {
            log.lock().unwrap().push(engine);
            limits.spend(STEP)?;
        }
        Ok(())
    });
    assert_eq!((finish.engine, finish.outcome), (Engine::Sparse, Ok(())));
    log.into_inner().unwrap()
}

#[test]
fn on_one_thread_engines_resume_and_work_by_their_shares_in_one_order() {
    let log = steps(Claim::share(0.25));
    let count = |engine| log.iter().filter(|&&other| other == engine).count();
    assert_eq!(count(Engine::Sparse), 400);
    assert!((75..=130).contains(&count(Engine::Lattice)), "{}", count(Engine::Lattice));
    assert!(log.windows(2).filter(|pair| pair[0] != pair[1]).count() > 10);
    assert_eq!(log, steps(Claim::share(0.25)));
}

#[test]
fn a_delayed_engine_waits_until_the_others_have_worked_that_long() {
    let first = steps(Claim::share(0.5).after(0.1)).iter().position(|&engine| engine == Engine::Lattice);
    assert!(first.is_some_and(|first| (100..130).contains(&first)), "{first:?}");
}

#[test]
fn on_two_cores_engines_run_at_the_same_time() {
    let both = Barrier::new(2);
    let finish = race(2, Claim::share(0.5), &Limits::none(), |engine, limits| {
        if engine == Engine::Sparse {
            limits.spend(STEP)?;
        }
        both.wait();
        Ok(())
    });
    assert_eq!(finish.outcome, Ok(()));
}

#[test]
fn a_limit_ends_the_paused_engines_too() {
    for cores in [1, 2] {
        let finish = race(cores, Claim::share(0.1), &Limits::none().with_work(100 * STEP), |_, limits| {
            loop {
                limits.spend(STEP)?;
            }
        });
        assert_eq!(finish.outcome, Err(Stop::Work.into()));
    }
}

#[test]
fn engines_share_the_memory_limit_and_one_that_had_to_yield_starts_again() {
    let held = Mutex::new(Vec::new());
    let finish = race(1, Claim::share(0.5), &Limits::none().with_memory(100), |engine, limits| {
        limits.admit(60)?;
        held.lock().unwrap().push(engine);
        (0..20).try_for_each(|_| limits.spend(STEP))?;
        if engine == Engine::Sparse { Err(Halt::Unsuited("it gives up".into())) } else { Ok(()) }
    });
    assert_eq!((finish.engine, finish.outcome), (Engine::Lattice, Ok(())));
    assert_eq!(held.into_inner().unwrap(), [Engine::Sparse, Engine::Lattice]);
}

#[test]
fn an_engine_with_a_small_share_gives_its_memory_to_one_with_a_large_share() {
    let finish = race(1, Claim::share(0.5), &Limits::none().with_memory(100), |engine, limits| {
        if engine == Engine::Sparse {
            (0..20).try_for_each(|_| limits.spend(STEP))?;
            return Ok(limits.admit(60)?);
        }
        limits.admit(60)?;
        loop {
            limits.spend(STEP)?;
        }
    });
    assert_eq!((finish.engine, finish.outcome), (Engine::Sparse, Ok(())));
}

#[test]
#[should_panic(expected = "a bug")]
fn a_panic_in_one_engine_ends_the_others_and_reaches_the_caller() {
    race(1, Claim::share(0.5), &Limits::none(), |engine, limits| {
        assert!(engine == Engine::Sparse, "a bug");
        loop {
            limits.spend(STEP)?;
        }
    });
}
