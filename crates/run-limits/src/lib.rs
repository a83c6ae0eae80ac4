//! Limits on time, counted work and memory, interrupts, progress and checkpoints, for a long computation.
//!
//! ```
//! use run_limits::{Limits, Stop};
//!
//! let limits = Limits::none().with_memory(1 << 20);
//! assert_eq!(limits.check(), Ok(()));
//! assert_eq!(limits.admit(1 << 30), Err(Stop::Memory));
//! limits.clone().interrupt();
//! assert_eq!(limits.check(), Err(Stop::Interrupted));
//! ```

mod checkpoint;
mod machine;
mod tuning;
mod work;

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

pub use checkpoint::Checkpoint;
pub use machine::default_memory;
use work::Budget;
pub use work::Supervisor;

/// What [`Limits::check`] counts as, so that a loop which counts nothing still uses up a budget.
const CHECK_WORK: u64 = 200;

/// Why work ended before it had a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Stop {
    /// The deadline passed.
    #[error("the time limit was reached")]
    Time,
    /// The next step needs more memory than the limit allows.
    #[error("the memory limit was reached")]
    Memory,
    /// [`Limits::interrupt`] was called.
    #[error("interrupted")]
    Interrupted,
    /// The budget of [`Limits::with_work`] is spent.
    #[error("the work limit was reached")]
    Work,
}

type Listener = dyn Fn(fmt::Arguments<'_>) + Send + Sync;

/// The limits of one job. Clones share the interrupt and the progress listener.
#[derive(Clone, Default)]
pub struct Limits {
    deadline: Option<Instant>,
    memory: Option<u64>,
    interrupted: Arc<AtomicBool>,
    listener: Option<Arc<Listener>>,
    checkpoint: Option<Arc<dyn Checkpoint>>,
    /// From the outermost to the innermost.
    supervisors: Vec<Arc<dyn Supervisor>>,
    /// The innermost budget, which is one of the supervisors.
    budget: Option<Arc<Budget>>,
}

impl Limits {
    /// The memory limit, in bytes, where none was set.
    pub const DEFAULT_MEMORY: u64 = machine::FALLBACK;

    /// No deadline, and [`Self::DEFAULT_MEMORY`].
    pub fn none() -> Self {
        Self::default()
    }

    /// Ends `time` from now, or at the present deadline if that is earlier.
    #[must_use]
    pub fn with_time(mut self, time: Duration) -> Self {
        self.deadline = [self.deadline, Instant::now().checked_add(time)].into_iter().flatten().min();
        self
    }

    /// Ends once more than `work` is [spent](Self::spend) from now on. Earlier budgets still hold.
    #[must_use]
    pub fn with_work(mut self, work: u64) -> Self {
        let budget = Arc::new(Budget::new(work));
        self.budget = Some(Arc::clone(&budget));
        self.with_supervisor(budget)
    }

    /// Adds a supervisor to those that these limits have.
    #[must_use]
    pub fn with_supervisor(mut self, supervisor: Arc<dyn Supervisor>) -> Self {
        self.supervisors.push(supervisor);
        self
    }

    /// Allows `bytes` of working memory.
    #[must_use]
    pub fn with_memory(mut self, bytes: u64) -> Self {
        self.memory = Some(bytes);
        self
    }

    /// Sends each line of progress to `listener`, which may be called from any thread.
    #[must_use]
    pub fn with_progress(mut self, listener: impl Fn(fmt::Arguments<'_>) + Send + Sync + 'static) -> Self {
        self.listener = Some(Arc::new(listener));
        self
    }

    /// Lets searches keep their place in `checkpoint`, and go on from what it holds.
    #[must_use]
    pub fn with_checkpoint(mut self, checkpoint: Arc<dyn Checkpoint>) -> Self {
        self.checkpoint = Some(checkpoint);
        self
    }

    /// The same limits, for a search that starts afresh in every run.
    #[must_use]
    pub fn without_checkpoint(self) -> Self {
        Self { checkpoint: None, ..self }
    }

    /// Where searches keep their place, if anywhere.
    pub fn checkpoint(&self) -> Option<&dyn Checkpoint> {
        self.checkpoint.as_deref()
    }

    /// Asks all work under these limits, or a clone of them, to stop.
    pub fn interrupt(&self) {
        self.interrupted.store(true, Ordering::Relaxed);
    }

    /// Fails once the work should stop. Costs one reading of the clock.
    pub fn check(&self) -> Result<(), Stop> {
        self.spend(CHECK_WORK)
    }

    /// Counts `work`, in rough nanoseconds, and fails once the work should stop.
    ///
    /// The figure must be counted and not measured. A [`Supervisor`] may pause the thread here, so hold no lock that
    /// other work needs.
    pub fn spend(&self, work: u64) -> Result<(), Stop> {
        let mut supervised = Ok(());
        for supervisor in &self.supervisors {
            supervised = supervised.and(supervisor.spend(work));
        }
        if self.interrupted.load(Ordering::Relaxed) {
            Err(Stop::Interrupted)
        } else if self.time_left() == Some(Duration::ZERO) {
            Err(Stop::Time)
        } else {
            supervised
        }
    }

    /// The work spent since the last [`Self::with_work`], or 0 without one.
    pub fn work(&self) -> u64 {
        self.budget.as_ref().map_or(0, |budget| budget.spent())
    }

    /// Fails if an estimate of `bytes` exceeds the memory limit. Call it before allocating.
    pub fn admit(&self, bytes: u64) -> Result<(), Stop> {
        if bytes > self.memory() {
            return Err(Stop::Memory);
        }
        self.supervisors.iter().try_for_each(|supervisor| supervisor.admit(bytes))
    }

    /// The memory limit in bytes.
    pub fn memory(&self) -> u64 {
        self.memory.unwrap_or(Self::DEFAULT_MEMORY)
    }

    /// The time until the deadline, if there is one.
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Tells the listener, if any, what the work is doing.
    pub fn report(&self, line: fmt::Arguments<'_>) {
        if let Some(listener) = &self.listener {
            listener(line);
        }
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Limits").field("time_left", &self.time_left()).field("memory", &self.memory()).finish()
    }
}
