//! What a search of the rows asks of its surroundings.

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use run_limits::Limits;
use search_core::guided::Guided;
use search_core::{DebugSolution, Halt};

/// A column's least and greatest value.
pub(crate) type Range = (i64, i64);

/// Keeps the incumbent of a program, in that program's columns and cost units.
pub(crate) trait Host: Sync {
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

pub(crate) enum Ruling {
    /// The box holds nothing that improves on the incumbent.
    Settled,
    /// Into `column <= below` and `column > below`.
    Split { column: usize, below: i64 },
    /// The host knows no more of the point than the program does.
    Open,
}

impl Host for Guided<'_> {
    fn cutoff(&self) -> Option<i128> {
        self.best_cost().map(|cost| within_word(cost - 1))
    }

    fn best_point(&self) -> Option<Vec<i64>> {
        Guided::best_point(self)
    }

    fn offer(&self, point: &[i64]) -> Result<(), Halt> {
        Guided::offer(self, point)
    }

    fn raise_bound(&self, bound: i128) {
        Guided::raise_bound(self, bound.into());
    }

    fn debug_solution(&self) -> DebugSolution<i64> {
        Guided::debug_solution(self)
    }
}

/// A cutoff in a word. One beyond every cost of a box is as good as one further still.
pub(crate) fn within_word(cutoff: BigInt) -> i128 {
    const FAR: i128 = 1 << 120;
    cutoff.clamp((-FAR).into(), FAR.into()).to_i128().expect("it was clamped")
}
