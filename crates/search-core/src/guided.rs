//! The problem and its incumbent, as an engine that works on the guides sees them: without slacks.

use std::sync::atomic::{AtomicBool, Ordering};

use int_rows::Word;
use num_bigint::BigInt;
use num_integer::Integer;

use crate::debug_solution::DebugSolution;
use crate::halt::Halt;
use crate::incumbent::Incumbent;
use crate::problem::Problem;
use crate::problem::ranged::Ranged;
use crate::problem::system::System;

/// Points are those of [`Self::system`], and costs are in its units.
pub struct Guided<'a> {
    ranged: Ranged<'a>,
    incumbent: &'a Incumbent<'a>,
    /// Whether a point of the system was no solution of the equation.
    is_too_weak: AtomicBool,
}

/// Runs `search` on the guides. If they turn out to say less than the equation, runs it again with that as a row.
pub fn run(problem: &Problem, incumbent: &Incumbent, search: impl Fn(&Guided) -> Result<(), Halt>) -> Result<(), Halt> {
    let view = |exact| Guided { ranged: Ranged::new(problem, exact), incumbent, is_too_weak: false.into() };
    let first = view(false);
    let outcome = search(&first);
    if first.is_too_weak.into_inner() { search(&view(true)) } else { outcome }
}

impl Guided<'_> {
    /// The size for which to choose the word of [`Self::system`].
    pub fn bits(&self) -> u64 {
        self.ranged.bits()
    }

    /// The rows over the columns, in a word that holds [`Self::bits`].
    pub fn system<W: Word>(&self) -> System<W> {
        self.ranged.system()
    }

    /// Offers a point that satisfies the system. If it is no solution of the equation, the search must end.
    pub fn offer<W: Word>(&self, point: &[W]) -> Result<(), Halt> {
        if self.incumbent.offer(&self.ranged.with_slacks(point)) {
            return Ok(());
        }
        self.is_too_weak.store(true, Ordering::Relaxed);
        Err(Halt::Unsuited("its solution failed the exact check".into()))
    }

    /// Only cheaper points are of interest.
    pub fn best_cost(&self) -> Option<BigInt> {
        self.incumbent.best_cost().map(|cost| self.own_cost(cost))
    }

    /// The best solution so far, as a point of the system.
    pub fn best_point<W: Word>(&self) -> Option<Vec<W>> {
        self.incumbent.best_values().map(|values| self.ranged.columns_of(&values))
    }

    /// No solution costs less. It may lie below the range of the system's word.
    pub fn bound(&self) -> BigInt {
        self.own_cost(self.incumbent.bound())
    }

    /// Records a proof that no solution costs less than `bound`.
    #[track_caller]
    pub fn raise_bound(&self, bound: BigInt) {
        self.incumbent.raise_bound(&self.ranged.offset + &self.ranged.unit * bound);
    }

    /// See [`Incumbent::debug_solution`].
    pub fn debug_solution<W: Word>(&self) -> DebugSolution<W> {
        self.incumbent.debug_solution().and_then(|values| Some(self.ranged.columns_of(values)))
    }

    fn own_cost(&self, problem_cost: BigInt) -> BigInt {
        (problem_cost - &self.ranged.offset).div_ceil(&self.ranged.unit)
    }
}
