//! What every engine of ilp2knap stands on. It is internal to that project, and promises nothing.
//!
//! An engine is a [`Solver`]. It takes a [`Problem`](problem::Problem), which is one equation with the rows that were
//! folded into it, and improves the [`Incumbent`] that all engines share, until it has a proof or must [`Halt`].
//! Engines that search the rows see both through [`guided`].

pub mod checkpoint;
mod debug_solution;
pub mod guided;
mod halt;
mod incumbent;
pub mod problem;
pub mod restrict;
mod solver;

pub use debug_solution::DebugSolution;
pub use halt::Halt;
pub use incumbent::Incumbent;
pub use solver::{Counted, Solver, Visitor, count_visits};
