//! The time after a limit in which results may still be put together.

use std::time::{Duration, Instant};

use crate::{Limits, Rational, Stop};

/// The grace is the time of the work divided by this, from `LEAST` to `MOST`. Slurm kills a job 30 s after it has asked.
const SHARE: u32 = 20;
const LEAST: Duration = Duration::from_millis(100);
const MOST: Duration = Duration::from_secs(5);
/// A number with more bits than this takes far longer to write than it took to compute.
const LONG_BITS: u64 = 4096;

/// Limits that hold only once they have been reached for a while, so that a stopped run still has something to show.
pub(crate) struct Grace {
    limits: Limits,
    length: Duration,
    /// When a limit was first seen.
    since: Option<Instant>,
}

impl Grace {
    /// For the results of work that began at `start`.
    pub(crate) fn new(limits: &Limits, start: Instant) -> Self {
        Self { limits: limits.clone(), length: (start.elapsed() / SHARE).clamp(LEAST, MOST), since: None }
    }

    pub(crate) fn check(&mut self) -> Result<(), Stop> {
        let Err(stop) = self.limits.check() else { return Ok(()) };
        if self.since.get_or_insert_with(Instant::now).elapsed() > self.length { Err(stop) } else { Ok(()) }
    }

    /// Whether there is time to write `value`. There always is for a short one, since those take less than reading did.
    pub(crate) fn admit(&mut self, value: &Rational) -> Result<(), Stop> {
        if value.numer().bits() + value.denom().bits() > LONG_BITS { self.check() } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{BigInt, integer};

    #[test]
    fn a_limit_holds_only_after_the_grace_and_never_for_a_short_value() {
        let limits = Limits::none();
        let mut grace = Grace { length: Duration::MAX, ..Grace::new(&limits, Instant::now()) };
        limits.interrupt();
        assert_eq!(grace.check(), Ok(()));
        grace.length = Duration::ZERO;
        std::thread::sleep(Duration::from_millis(1));
        assert_eq!(grace.admit(&(BigInt::ONE << LONG_BITS).into()), Err(Stop::Interrupted));
        assert_eq!(grace.admit(&integer(i64::MAX)), Ok(()));
    }
}
