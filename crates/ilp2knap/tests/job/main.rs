//! The commands on one model, through the real binary.

mod dialects;
mod files;
#[path = "../common/interruptible.rs"]
mod interruptible;
mod limits;
mod long_runs;
mod questions;
mod real_solvers;
mod reduce;
mod reports;
#[cfg(unix)]
mod signals;
mod solve;
mod verdicts;
mod workplace;
mod written;
