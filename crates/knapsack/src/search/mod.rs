//! What all engines have in common: one trait, the incumbent that they share, and the ways in which they end.

pub(crate) mod checkpoint;
mod debug_solution;
pub(crate) mod guided;
mod halt;
mod incumbent;
pub(crate) mod shortened;
mod solver;

pub(crate) use debug_solution::DebugSolution;
pub(crate) use halt::Halt;
pub(crate) use incumbent::Incumbent;
pub(crate) use solver::{Counted, Solver, Visitor, count_visits};
