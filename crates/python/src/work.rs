//! Runs a job on other threads, so that the calling one can give up the interpreter lock and heed Ctrl-C.

use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use ilp2knap::command::Resources;
use ilp2knap::{Error, Limits};
use pyo3::prelude::*;

use crate::errors::raise;

const SIGNAL_POLL: Duration = Duration::from_millis(20);
/// After an interrupt, a step that checks no limit is left to end in the background once this has passed.
const PATIENCE: Duration = Duration::from_secs(1);
/// As much as the program has on its main thread.
const STACK_BYTES: usize = 8 << 20;

/// Runs `job` under `resources`. If a signal handler raises an exception meanwhile, the job is interrupted.
///
/// Each job has a pool of its own: rayon's global one would have no threads in a child that `multiprocessing` forks.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    resources: &Resources,
    job: impl FnOnce(Limits) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let threads = resources.threads.map_or(0, NonZeroUsize::get);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
    let pool = pool.map_err(|error| raise(Error::Threads(error)))?;
    let (limits, (sender, done)) = (resources.limits(), channel());
    let of_job = limits.clone();
    // If the receiver has gone, so has the need for the result.
    pool.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| job(of_job))))));
    py.detach(move || {
        loop {
            match done.recv_timeout(SIGNAL_POLL) {
                Ok(result) => return result.unwrap_or_else(|panic| resume_unwind(panic)),
                Err(RecvTimeoutError::Disconnected) => unreachable!("the job always sends its result"),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if let Some(Err(raised)) = Python::try_attach(|py| py.check_signals()) {
                limits.interrupt();
                drop(done.recv_timeout(PATIENCE));
                return Err(raised);
            }
        }
    })
}

/// For reading, writing and checking, which take one thread and no options.
pub(crate) fn run_plain<T: Send + 'static>(
    py: Python<'_>,
    job: impl FnOnce(Limits) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let mut resources = Resources::default();
    resources.threads = Some(NonZeroUsize::MIN);
    run(py, &resources, job)
}
