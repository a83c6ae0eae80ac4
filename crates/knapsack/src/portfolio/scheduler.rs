//! Whose turn it is, and who may hold how much memory.
//!
//! Each engine has a *lane* with a clock, which runs with its counted work over its share. The lanes with the earliest
//! clocks get the cores: one each, or all that are left if the engine works in parallel. On one core the order of the
//! turns depends on counted work alone, so it is the same in every run. This is weighted fair queueing.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use int_rows::Sorting;
use run_limits::{Stop, Supervisor};

use super::claim::{Claim, SHORTEST_TURN};

/// The work of a turn is this part of the lane's work so far, from the shortest turn to the longest.
const TURN_DIVISOR: u64 = 4;
const LONGEST_TURN: u64 = 200_000_000;

/// What a lane's threads count without taking the lock.
#[derive(Default)]
struct Meter {
    spent: AtomicU64,
    /// The turn ends at this much work.
    due: AtomicU64,
    /// The most memory that the engine has asked for.
    bytes: AtomicU64,
    /// The worker that last counted work, and whether that has changed in this turn.
    worker: AtomicUsize,
    is_parallel: AtomicBool,
    /// The nanoseconds for which it has waited for a turn. Only the log reads this.
    paused: AtomicU64,
}

#[derive(Default)]
struct Lane {
    has_started: bool,
    has_turn: bool,
    has_ended: bool,
    /// Whether it must end for the sake of the others, and may start again after them.
    must_yield: bool,
}

struct Lanes {
    lanes: Vec<Lane>,
    /// Asking rayon starts its threads, so this waits until a second engine is needed.
    cores: Option<usize>,
    is_over: bool,
}

/// Starts a lane on threads of its own, given the number of cores. False if there are no threads to be had.
pub(super) type Starter = dyn Fn(usize, usize) -> bool + Send + Sync;

pub(super) struct Scheduler {
    start: Box<Starter>,
    claims: Vec<Claim>,
    meters: Vec<Meter>,
    memory: u64,
    state: Mutex<Lanes>,
    changed: Condvar,
}

impl Scheduler {
    /// Lane 0 has started, and has the first turn.
    pub(super) fn new(claims: impl Iterator<Item = Claim>, memory: u64, start: Box<Starter>) -> Arc<Self> {
        let claims: Vec<Claim> = claims.collect();
        let mut lanes: Vec<Lane> = claims.iter().map(|_| Lane::default()).collect();
        let meters: Vec<Meter> = claims.iter().map(|_| Meter::default()).collect();
        (lanes[0].has_started, lanes[0].has_turn) = (true, true);
        meters[0].due.store(if claims.len() == 1 { u64::MAX } else { SHORTEST_TURN }, Relaxed);
        let state = Mutex::new(Lanes { lanes, cores: None, is_over: false });
        Arc::new(Self { start, claims, meters, memory, state, changed: Condvar::new() })
    }

    /// Call it on the thread that runs the lane.
    pub(super) fn seat(self: &Arc<Self>, lane: usize) -> Seat {
        self.meters[lane].worker.store(worker(), Relaxed);
        Seat { pacer: Arc::new(Pacer { scheduler: Arc::clone(self), lane }), ends_all: true }
    }

    pub(super) fn spent(&self, lane: usize) -> u64 {
        self.meters[lane].spent.load(Relaxed)
    }

    pub(super) fn paused(&self, lane: usize) -> Duration {
        Duration::from_nanos(self.meters[lane].paused.load(Relaxed))
    }

    pub(super) fn busiest(&self) -> usize {
        (0..self.meters.len()).rev().max_by_key(|&lane| self.spent(lane)).unwrap_or(0)
    }

    pub(super) fn is_owed_a_run(&self, lane: usize) -> bool {
        self.lock().lanes[lane].must_yield
    }

    /// Waits until one lane has ended all, or each has ended.
    pub(super) fn wait_for_end(&self) {
        let mut state = self.lock();
        while !state.is_over && state.lanes.iter().any(|lane| !lane.has_ended) {
            state = self.wait(state);
        }
    }

    fn end(&self, lane: usize, ends_all: bool) {
        let mut state = self.lock();
        (state.lanes[lane].has_turn, state.lanes[lane].has_ended) = (false, true);
        state.is_over |= ends_all;
        if state.is_over {
            self.meters.iter().for_each(|meter| meter.due.store(0, Relaxed));
        } else {
            self.deal_turns(&mut state);
        }
        self.changed.notify_all();
    }

    /// Ends the lane's turn if that is due, and waits for its next.
    fn next_turn(&self, lane: usize) -> Result<(), Stop> {
        let mut state = self.lock();
        loop {
            if state.is_over {
                return Err(Stop::Interrupted);
            } else if state.lanes[lane].must_yield {
                return Err(Stop::Memory);
            } else if !state.lanes[lane].has_turn {
                let clock = Instant::now();
                state = self.wait(state);
                self.meters[lane].paused.fetch_add(clock.elapsed().as_nanos() as u64, Relaxed);
            } else if self.spent(lane) < self.meters[lane].due.load(Relaxed) {
                return Ok(());
            } else {
                state.lanes[lane].has_turn = false;
                self.deal_turns(&mut state);
            }
        }
    }

    fn deal_turns(&self, state: &mut Lanes) {
        let Lanes { lanes, cores, .. } = state;
        let mut order: Vec<(f64, usize)> = (0..lanes.len())
            .filter(|&lane| !lanes[lane].has_ended && !lanes[lane].must_yield)
            .map(|lane| (self.claims[lane].clock(self.spent(lane)), lane))
            .collect();
        order.order_by(|a, b| a.0.total_cmp(&b.0));
        let cores = *cores.get_or_insert_with(rayon::current_num_threads);
        let (mut left, mut running) = (cores, lanes.iter().filter(|lane| lane.has_turn).count());
        for &(_, lane) in &order {
            let (meter, spent) = (&self.meters[lane], self.spent(lane));
            if left == 0 || running >= cores {
                break;
            } else if self.claims[lane].delay > order[0].0 {
                continue;
            }
            left = if meter.is_parallel.load(Relaxed) { 0 } else { left - 1 };
            if !std::mem::replace(&mut lanes[lane].has_turn, true) {
                meter.is_parallel.store(false, Relaxed);
                meter.due.store(spent + (spent / TURN_DIVISOR).clamp(SHORTEST_TURN, LONGEST_TURN), Relaxed);
                running += 1;
                self.changed.notify_all();
                if !std::mem::replace(&mut lanes[lane].has_started, true) && !(self.start)(lane, cores) {
                    lanes[lane] = Lane { has_ended: true, must_yield: true, ..Lane::default() };
                    return self.deal_turns(state);
                }
            }
        }
    }

    /// Where the lanes together would exceed the limit, the one that holds most for its share must yield.
    fn admit(&self, lane: usize, bytes: u64) -> Result<(), Stop> {
        if bytes <= self.meters[lane].bytes.fetch_max(bytes, Relaxed) {
            return Ok(());
        }
        let held = |lane: usize| self.meters[lane].bytes.load(Relaxed);
        let mut state = self.lock();
        while !state.lanes[lane].must_yield {
            let live = || (0..self.meters.len()).filter(|&other| !state.lanes[other].has_ended);
            if live().map(held).fold(0, u64::saturating_add) <= self.memory {
                return Ok(());
            } else if live().any(|other| state.lanes[other].must_yield) {
                state = self.wait(state);
                continue;
            }
            let greed = |lane: usize| held(lane) as f64 / self.claims[lane].late_share;
            let greediest = live().max_by(|&a, &b| greed(a).total_cmp(&greed(b))).unwrap_or(lane);
            state.lanes[greediest].must_yield = true;
            self.meters[greediest].due.store(0, Relaxed);
            self.changed.notify_all();
        }
        Err(Stop::Memory)
    }

    fn lock(&self) -> MutexGuard<'_, Lanes> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait<'a>(&self, state: MutexGuard<'a, Lanes>) -> MutexGuard<'a, Lanes> {
        self.changed.wait(state).unwrap_or_else(PoisonError::into_inner)
    }
}

/// The present thread's place in its rayon pool.
fn worker() -> usize {
    rayon::current_thread_index().unwrap_or(usize::MAX)
}

/// The supervisor of one lane.
struct Pacer {
    scheduler: Arc<Scheduler>,
    lane: usize,
}

impl Supervisor for Pacer {
    fn spend(&self, work: u64) -> Result<(), Stop> {
        let meter = &self.scheduler.meters[self.lane];
        if meter.worker.load(Relaxed) != worker() {
            meter.worker.store(worker(), Relaxed);
            meter.is_parallel.store(true, Relaxed);
        }
        // No true step is this long, and the sum cannot wrap.
        let work = work.min(1 << 36);
        let is_due = meter.spent.fetch_add(work, Relaxed) + work >= meter.due.load(Relaxed);
        if is_due { self.scheduler.next_turn(self.lane) } else { Ok(()) }
    }

    fn admit(&self, bytes: u64) -> Result<(), Stop> {
        self.scheduler.admit(self.lane, bytes)
    }
}

/// A lane in use. Dropping it ends all lanes, so that a panic leaves none waiting.
pub(super) struct Seat {
    pacer: Arc<Pacer>,
    ends_all: bool,
}

impl Seat {
    pub(super) fn supervisor(&self) -> Arc<dyn Supervisor> {
        self.pacer.clone()
    }

    /// Ends this lane alone.
    pub(super) fn drop_out(mut self) {
        self.ends_all = false;
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        self.pacer.scheduler.end(self.pacer.lane, self.ends_all);
    }
}
