//! How one attempt to find rows ends.

use run_limits::{Limits, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    /// There are more equations than before.
    Progress,
    Stuck,
    /// It is proved that the box holds no solution.
    Infeasible,
}

/// How hard to look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// Digits, for as long as they come easily.
    Quick,
    /// Digits in any case, then basis reduction and other pivots.
    Thorough,
}

/// The result of `job`, or `None` if it needs more than `work`.
pub(super) fn within<T>(
    work: u64,
    limits: &Limits,
    job: impl FnOnce(&Limits) -> Result<T, Stop>,
) -> Result<Option<T>, Stop> {
    match job(&limits.clone().with_work(work)) {
        Err(Stop::Work) => limits.check().map(|()| None),
        outcome => outcome.map(Some),
    }
}
