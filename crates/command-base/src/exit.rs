//! The ways in which a command can end, other than well.

/// The exit code of a command that stopped at a limit.
pub const STOPPED: u8 = 3;

/// Arguments that do not fit together, found only after parsing.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Usage(pub String);
