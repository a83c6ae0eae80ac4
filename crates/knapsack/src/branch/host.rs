//! What the search asks of its surroundings.

use run_limits::Limits;

use super::program::Range;
use crate::search::{DebugSolution, Halt};

/// Keeps the incumbent of a program, in that program's columns and cost units.
pub(super) trait Host {
    /// The greatest cost that would improve on the incumbent.
    fn cutoff(&self) -> Option<i128>;

    /// The incumbent. It may lie outside the program's box.
    fn best_point(&self) -> Option<Vec<i64>>;

    /// Takes a point that satisfies the program.
    fn offer(&self, point: &[i64]) -> Result<(), Halt>;

    /// Takes a proof that no point within the cutoff costs less than `bound`.
    fn raise_bound(&self, bound: i128);

    /// In tests, an optimum that the search must not lose while it is within the cutoff.
    fn debug_solution(&self) -> DebugSolution<i64>;

    /// False if the program is only a relaxation of the host's problem. The host may then turn its points down, so no
    /// step may give one point up for another, and the host has the last word on each box.
    fn is_exact(&self) -> bool {
        true
    }

    /// Whether a value of the column stands for so many of the host's that a fraction of it does not matter.
    fn is_coarse(&self, _column: usize) -> bool {
        false
    }

    /// Rules on a box whose relaxation gives no column to branch on. `point` is the relaxation's, rounded into the box.
    fn rule(&self, _ranges: &[Range], _point: &[i64], _limits: &Limits) -> Result<Ruling, Halt> {
        Ok(Ruling::Open)
    }
}

pub(super) enum Ruling {
    /// The box holds nothing that improves on the incumbent.
    Settled,
    /// Into `column <= below` and `column > below`.
    Split { column: usize, below: i64 },
    /// The host knows no more of the point than the program does.
    Open,
}
