//! The ways in which an engine ends without a proof.

use run_limits::Stop;

/// Why an engine ended without a proof.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Limit(Stop),
    /// More time would not help; the text says why.
    Unsuited(String),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Limit(stop)
    }
}
