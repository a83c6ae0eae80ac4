//! The `series` engine: counts solutions as a coefficient of their generating function, without visiting any.
//!
//! An item of weight `w` and bound `u` is the polynomial `1 + z^w + ... + z^(u w)`, and the count is the coefficient of
//! `z^capacity` in the product of them all. For `x + 2 y = 4`, that of `z^4` in `(1 + z + z^2 + ...)(1 + z^2 + ...)`
//! is 3.
//!
//! | Method | Rows | Time grows with |
//! |---|---|---|
//! | [`table`] | Few open at once | Items times the product of the open rows' ranges |
//! | [`halving`] | The equation | Items times their total weight times the capacity's length |
//! | [`cones`] | Any | The columns, exponentially, and the length of the numbers |
//!
//! All three work modulo primes whose product exceeds the number of points in the box.
//!
//! This crate is internal to ilp2knap, and promises nothing.

pub mod cones;
pub mod halving;
mod moduli;
pub mod table;
#[cfg(test)]
mod tests;
mod tuning;

use num_bigint::BigInt;
use run_limits::Limits;
use search_core::problem::Problem;
use search_core::{Counted, Halt, Incumbent, Solver, Visitor};

/// One way to the coefficient.
pub struct Method {
    count: fn(&Problem, &Limits) -> Result<BigInt, Halt>,
    reads_guides: bool,
}

/// Counts by a [`table`].
pub static TABLE: Method = Method { count: table::count, reads_guides: true };
/// Counts by [`halving`].
pub static HALVING: Method = Method { count: halving::count, reads_guides: false };
/// Counts by [`cones`].
pub static CONES: Method = Method { count: cones::count, reads_guides: true };

fn only_counts() -> Halt {
    Halt::Unsuited("it only counts".into())
}

impl Solver for Method {
    fn reads_guides(&self) -> bool {
        self.reads_guides
    }

    fn optimise(&self, _: &Problem, _: &Incumbent, _: &Limits) -> Result<(), Halt> {
        Err(only_counts())
    }

    fn count(&self, problem: &Problem, visit: Option<&Visitor>, limits: &Limits) -> Counted {
        let counted = if visit.is_some() { Err(only_counts()) } else { (self.count)(problem, limits) };
        counted.map_or_else(|halt| (BigInt::ZERO, Err(halt)), |count| (count, Ok(())))
    }
}
