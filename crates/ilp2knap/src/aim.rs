//! What a solve begins with, and what ends it before the optimum is proved.

use std::sync::atomic::{AtomicBool, Ordering};

use num_traits::Signed;
use run_limits::Supervisor;

use crate::answer::is_worse;
use crate::progress::Watcher;
use crate::{Answer, Error, Exact, Limits, Model, Rational, Sense, Solution, SolveOptions, Stop, integer};

/// [`solve`](crate::solve()), handed to those of its steps that solve a model of their own.
pub(crate) type Solve = fn(&Model, &SolveOptions, &Limits) -> Result<Answer, Error>;

#[derive(Default)]
pub(crate) struct Aim<'a> {
    /// Checked against the model and the cutoff.
    pub(crate) start: Option<Solution>,
    pub(crate) start_fault: Option<String>,
    pub(crate) gap: Option<Rational>,
    /// Any solution as good as this ends the search, as one within the gap does.
    pub(crate) enough: Option<Rational>,
    pub(crate) watcher: Option<&'a Watcher<'a>>,
}

impl Aim<'_> {
    pub(crate) fn may_end_early(&self) -> bool {
        self.gap.is_some() || self.enough.is_some()
    }

    /// Once true, it stays so as the two draw together. That is why opposite signs meet no gap: a better objective
    /// value would lie nearer to 0, and could widen it.
    pub(crate) fn is_met(&self, objective: &Rational, bound: &Rational, sense: Sense) -> bool {
        let is_within =
            |gap: &Rational| !(objective * bound).is_negative() && (objective - bound).abs() <= gap * objective.abs();
        self.gap.as_ref().is_some_and(is_within)
            || self.enough.as_ref().is_some_and(|enough| !is_worse(objective, enough, sense))
    }

    /// Why a search ended that met this aim.
    pub(crate) fn reason(&self) -> Option<String> {
        self.gap.as_ref().map(|gap| format!("the gap is proved to be at most {}%", Exact(&(gap * integer(100)))))
    }
}

/// Ends the work once the aim is met.
#[derive(Default)]
pub(crate) struct Met(AtomicBool);

impl Met {
    pub(crate) fn set(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Supervisor for Met {
    fn spend(&self, _: u64) -> Result<(), Stop> {
        if self.0.load(Ordering::Relaxed) { Err(Stop::Interrupted) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse_number;

    #[test]
    fn a_gap_is_met_exactly_and_never_across_zero() {
        for (gap, objective, bound, is_met) in [
            ("0.1", 100, 90, true),
            ("0.1", 100, 89, false),
            ("0.1", -100, -110, true),
            ("0.1", -100, -111, false),
            ("1", 5, 0, true),
            ("1000", 0, -1, false),
            ("1000", 5, -1, false),
            ("0", 0, 0, true),
        ] {
            let aim = Aim { gap: parse_number(gap), ..Aim::default() };
            assert_eq!(aim.is_met(&integer(objective), &integer(bound), Sense::Minimise), is_met);
            assert_eq!(aim.is_met(&integer(-objective), &integer(-bound), Sense::Maximise), is_met);
        }
    }
}
