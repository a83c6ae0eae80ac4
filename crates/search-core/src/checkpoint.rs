//! The best solution and the bound in a checkpoint. Every engine goes on from those.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use num_bigint::BigInt;
use run_limits::Checkpoint;

use crate::problem::Problem;

/// A bound may rise at every node, so it is saved at most this often. A kill then loses only what a search soon regains.
const PAUSE: Duration = Duration::from_millis(200);

/// The key of an entry of this `kind`, which states the whole problem.
pub fn key(kind: &str, problem: &Problem) -> String {
    let Problem { weights, costs, bounds, capacity, guides, .. } = problem;
    let mut key = format!("{kind}; {}; {}; {}; {capacity}", entry(weights), entry(costs), entry(bounds));
    for guide in guides.iter().filter(|_| !problem.has_weights()) {
        key.extend(guide.terms_with_slack().map(|(item, factor)| format!("; {factor} {item}")));
        key += &format!("; in {}", entry(guide.row.sides.lower.iter().chain(&guide.row.sides.upper)));
    }
    key
}

/// Numbers as the text of an entry.
pub fn entry<'a>(numbers: impl IntoIterator<Item = &'a BigInt>) -> String {
    numbers.into_iter().map(BigInt::to_string).collect::<Vec<_>>().join(" ")
}

/// Reads an [`entry`].
pub fn numbers(entry: &str) -> Option<Vec<BigInt>> {
    entry.split_whitespace().map(|number| number.parse().ok()).collect()
}

/// The entry that has the incumbent's bound and best solution.
pub(crate) struct Keeper<'a> {
    checkpoint: &'a dyn Checkpoint,
    key: String,
    /// When it last saved.
    saved: Mutex<Instant>,
}

impl<'a> Keeper<'a> {
    /// A bound may hold only for solutions below the `cost` that the search began with, so the key has that too.
    pub(crate) fn new(checkpoint: &'a dyn Checkpoint, problem: &Problem, cost: Option<&BigInt>) -> Self {
        Self {
            checkpoint,
            key: key(&format!("incumbent below {}", entry(cost)), problem),
            saved: Instant::now().into(),
        }
    }

    /// The bound, and the values of the best solution, which are none if there was none.
    pub(crate) fn load(&self) -> Option<(BigInt, Vec<BigInt>)> {
        let mut numbers = numbers(&self.checkpoint.load(&self.key)?)?.into_iter();
        Some((numbers.next()?, numbers.collect()))
    }

    /// Unless it `is_urgent`, it does nothing soon after the last time.
    pub(crate) fn save(&self, bound: &BigInt, values: &[BigInt], is_urgent: bool) {
        let mut saved = self.saved.lock().unwrap_or_else(PoisonError::into_inner);
        if is_urgent || saved.elapsed() >= PAUSE {
            self.checkpoint.save(&self.key, Some(entry([bound].into_iter().chain(values))));
            *saved = Instant::now();
        }
    }
}
