//! The best solution and the bound in a checkpoint. Every engine goes on from those.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use num_bigint::BigInt;
use run_limits::Limits;

use super::incumbent::Incumbent;
use crate::problem::Problem;

/// How often the incumbent is looked at.
const PAUSE: Duration = Duration::from_millis(200);

/// The key of an entry of this `kind`, which states the whole problem.
pub fn key(kind: &str, problem: &Problem) -> String {
    let Problem { weights, costs, bounds, capacity, .. } = problem;
    format!("{kind}; {}; {}; {}; {capacity}", entry(weights), entry(costs), entry(bounds))
}

/// Numbers as the text of an entry.
pub fn entry<'a>(numbers: impl IntoIterator<Item = &'a BigInt>) -> String {
    numbers.into_iter().map(BigInt::to_string).collect::<Vec<_>>().join(" ")
}

/// Reads an [`entry`].
pub fn numbers(entry: &str) -> Option<Vec<BigInt>> {
    entry.split_whitespace().map(|number| number.parse().ok()).collect()
}

/// Runs `search` from the incumbent in the checkpoint, if the limits have one, and keeps that up to date.
pub fn keeping_incumbent<T>(
    problem: &Problem,
    incumbent: &Incumbent,
    limits: &Limits,
    search: impl FnOnce() -> T,
) -> T {
    let Some(checkpoint) = limits.checkpoint() else { return search() };
    // A bound may hold only for solutions below the cost that the search began with, so the key has that too.
    let key = key(&format!("incumbent below {}", entry(&incumbent.best_cost())), problem);
    if let Some([bound, values @ ..]) = checkpoint.load(&key).and_then(|entry| numbers(&entry)).as_deref()
        && (values.is_empty() || values.len() == problem.len() && incumbent.offer(values))
    {
        incumbent.raise_bound(bound.clone());
    }
    let (is_running, ending) = mpsc::channel::<()>();
    let keep = move || {
        let mut has_ended = false;
        while !has_ended {
            has_ended = ending.recv_timeout(PAUSE) != Err(RecvTimeoutError::Timeout);
            // The bound is read first, since it may rest on the best solution of its time.
            let (bound, values) = (incumbent.bound(), incumbent.best_values().unwrap_or_default());
            checkpoint.save(&key, Some(entry([&bound].into_iter().chain(&values))));
        }
    };
    thread::scope(|scope| {
        if let Err(error) = thread::Builder::new().spawn_scoped(scope, keep) {
            log::warn!("the checkpoint will lack the best solution, since no thread can be started: {error}");
        }
        let _is_running = is_running;
        search()
    })
}
