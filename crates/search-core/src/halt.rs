//! The ways in which an engine ends without a proof.

use run_limits::Stop;

/// Why an engine ended without a proof.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    /// A limit was reached.
    Limit(Stop),
    /// More time would not help; the text says why.
    Unsuited(String),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Limit(stop)
    }
}

impl From<lattice::Error> for Halt {
    fn from(error: lattice::Error) -> Self {
        match error {
            lattice::Error::Limit(stop) => Self::Limit(stop),
            other => Self::Unsuited(other.to_string()),
        }
    }
}
