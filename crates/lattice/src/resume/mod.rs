//! Keeping a search's place in a checkpoint, and going on from there.
//!
//! Each region that the outer search visits has an entry, whose key states the region's problem in full.

mod ledger;
mod snapshot;
#[cfg(test)]
mod tests;

use std::fmt::Display;

use run_limits::Checkpoint;

use crate::job::Job;

pub(crate) use ledger::Ledger;
pub(crate) use snapshot::{Done, Snapshot, Stage, geometry};

/// One region's entry in the checkpoint.
pub(crate) struct Bookmark<'a> {
    checkpoint: &'a dyn Checkpoint,
    key: String,
}

impl<'a> Bookmark<'a> {
    /// `None` if the job has no checkpoint.
    pub(crate) fn new<T: Display>(job: &Job<'a>, problem: impl FnOnce() -> T) -> Option<Self> {
        let checkpoint = job.limits.checkpoint()?;
        Some(Self { checkpoint, key: format!("lattice {:?} {}", job.goal, problem()) })
    }

    pub(crate) fn load(&self, size: usize) -> Option<Snapshot> {
        Snapshot::parse(&self.checkpoint.load(&self.key)?, size)
    }

    pub(crate) fn has_entry(&self) -> bool {
        self.checkpoint.load(&self.key).is_some()
    }

    pub(crate) fn save(&self, geometry: &str, stage: &Stage) {
        self.checkpoint.save(&self.key, Some(stage.text(geometry)));
    }

    pub(crate) fn remove(&self) {
        self.checkpoint.save(&self.key, None);
    }
}
