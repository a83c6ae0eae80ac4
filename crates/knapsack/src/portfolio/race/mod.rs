//! Engines on threads of their own, until the first of them has a proof.
//!
//! A thread keeps an engine's whole state while the [scheduler](super::scheduler) pauses it, so no work is lost. The
//! engine with the first turn runs on the caller's thread, and the others get one only if their turn comes.

mod loan;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use int_rows::Sorting;
use run_limits::{Limits, Stop};
use search_core::Halt;

use self::loan::Loan;
use super::entrant::Entrant;
use super::scheduler::{Scheduler, Starter};
use crate::engine::Engine;

/// As much as a main thread usually has.
const STACK_BYTES: usize = 8 << 20;

/// Runs an entrant's job.
pub(crate) type Work<'a> = dyn Fn(Entrant, &Limits) -> Result<(), Halt> + Sync + 'a;

pub(super) struct Finish {
    /// The engine that ended the race. At a limit, the one that did most.
    pub(super) engine: Engine,
    pub(super) outcome: Result<(), Halt>,
    /// Whether an engine that reads guides had a turn.
    pub(super) read_guides: bool,
}

/// Whether an engine that ends like this leaves the others to go on.
pub(super) fn drops_out(outcome: &Result<(), Halt>) -> bool {
    matches!(outcome, Err(Halt::Unsuited(_) | Halt::Limit(Stop::Memory)))
}

/// An engine that lacked memory only because others held some starts again once those have all dropped out.
pub(super) fn run(mut entrants: Vec<Entrant>, limits: &Limits, work: &Work) -> Finish {
    let outcome = Err(Halt::Unsuited("no engine suits this equation".into()));
    let mut finish = Finish { engine: Engine::Auto, outcome, read_guides: false };
    entrants.order_by(|a, b| a.claim.clock(0).total_cmp(&b.claim.clock(0)));
    while !entrants.is_empty() && drops_out(&finish.outcome) {
        let loan = Loan::default();
        let scheduler = Scheduler::new(entrants.iter().map(|entrant| entrant.claim), limits.memory(), starter(&loan));
        let heat = Heat { entrants: &entrants, scheduler, limits, work, finish: Mutex::new(&mut finish) };
        heat.run(&loan);
        let again = (0..entrants.len()).filter(|&lane| heat.scheduler.is_owed_a_run(lane));
        entrants = again.map(|lane| entrants[lane]).collect();
    }
    finish
}

/// Runs a lane in a pool of its own, because a paused engine blocks the threads that work for it.
fn starter(loan: &Loan) -> Box<Starter> {
    let loan = loan.clone();
    Box::new(move |lane, cores| {
        let (pool, loan) = (rayon::ThreadPoolBuilder::new().num_threads(cores).stack_size(STACK_BYTES), loan.clone());
        pool.build().map(|pool| pool.spawn(move || loan.call(lane))).is_ok()
    })
}

/// One run of some entrants, each in its lane.
struct Heat<'a> {
    entrants: &'a [Entrant],
    scheduler: Arc<Scheduler>,
    limits: &'a Limits,
    work: &'a Work<'a>,
    finish: Mutex<&'a mut Finish>,
}

impl Heat<'_> {
    fn run(&self, loan: &Loan) {
        let panic = Mutex::new(None);
        let run_elsewhere = |lane| {
            if let Err(payload) = catch_unwind(AssertUnwindSafe(|| self.run_lane(lane))) {
                *panic.lock().unwrap_or_else(PoisonError::into_inner) = Some(payload);
            }
        };
        loan.lend(&run_elsewhere, || {
            self.run_lane(0);
            self.scheduler.wait_for_end();
        });
        if let Some(payload) = panic.into_inner().unwrap_or_else(PoisonError::into_inner) {
            resume_unwind(payload);
        }
    }

    fn run_lane(&self, lane: usize) {
        let entrant = self.entrants[lane];
        let (seat, clock) = (self.scheduler.seat(lane), Instant::now());
        let outcome = (self.work)(entrant, &self.limits.clone().with_supervisor(seat.supervisor()));
        let (engine, spent) = (entrant.engine, self.scheduler.spent(lane) as f64 * 1e-9);
        match &outcome {
            Err(Halt::Unsuited(reason)) => log::info!("the {engine} engine drops out: {reason}"),
            Err(Halt::Limit(Stop::Memory)) => log::info!("the {engine} engine drops out: it needs more memory"),
            _ => {}
        }
        let turns = clock.elapsed().saturating_sub(self.scheduler.paused(lane)).as_secs_f64();
        log::info!("the {engine} engine ends after {spent:.4} s of counted work, which took {turns:.4} s");
        let goes_on = drops_out(&outcome);
        let mut finish = self.finish.lock().unwrap_or_else(PoisonError::into_inner);
        finish.read_guides |= entrant.reads_guides();
        // A lack of memory says more than a refusal, since a higher limit may help.
        let says_less = matches!((&finish.outcome, &outcome), (Err(Halt::Limit(_)), Err(Halt::Unsuited(_))));
        if drops_out(&finish.outcome) && !says_less {
            let is_stopped = !goes_on && matches!(outcome, Err(Halt::Limit(_)));
            finish.engine = self.entrants[if is_stopped { self.scheduler.busiest() } else { lane }].engine;
            finish.outcome = outcome;
        }
        drop(finish);
        if goes_on {
            seat.drop_out();
        }
    }
}

#[cfg(test)]
mod tests;
