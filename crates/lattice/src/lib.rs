//! Lattice reduction, and enumeration of the integer points of equations in a box.
//!
//! The integer solutions of the equations are a translate of a lattice. Its basis is kept exactly and reduced in the
//! metric that makes the box a cube. Floating point then enumerates the basis coefficients, pruning only beyond a
//! bound on its own error, and each point is built and checked exactly.
//!
//! By hand: the integer solutions of `6x + 10y + 15z = 31` are `(1, 1, 1) + a (5, -3, 0) + b (0, 3, -2)`. With each
//! variable from 0 to 5, `x = 1 + 5a` leaves only `a = 0`, and `z = 1 - 2b` with `y = 1 + 3b` only `b = 0`. A short
//! basis is what leaves so few values to each coefficient.
//!
//! The method is from K. Aardal, C. A. J. Hurkens and A. K. Lenstra, "Solving a system of linear Diophantine equations
//! with lower and upper bounds on the variables", Mathematics of Operations Research 25 (2000).
//!
//! ```
//! use lattice::System;
//! use run_limits::Limits;
//!
//! // 6x + 10y + 15z = 31 with each variable from 0 to 5.
//! let mut system = System::new(vec![5.into(); 3]);
//! system.require(vec![(0, 6.into()), (1, 10.into()), (2, 15.into())], 31.into())?;
//! assert_eq!(system.find(&Limits::none())?, Some(vec![1.into(); 3]));
//! # Ok::<(), lattice::Error>(())
//! ```

mod basis;
mod branch;
mod coset;
mod equation;
mod frame;
mod implied;
mod job;
mod leaf;
mod matrix;
mod passes;
mod pruning;
mod reduce;
mod reduced;
mod region;
mod relaxation;
mod resume;
mod schedule;
mod system;
mod tree;
mod tuning;

use run_limits::Stop;

pub use basis::{Basis, orthogonal};
pub use reduced::reduced;
pub use system::System;

/// Why a search gave no verdict.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A limit was reached.
    #[error(transparent)]
    Limit(#[from] Stop),
    /// An equation names a variable that the system lacks.
    #[error("an equation names variable {0}, which does not exist")]
    UnknownVariable(usize),
    /// This many variables are not fixed, which is more than [`System::MAX_VARIABLES`].
    #[error("{0} free variables are too many for lattice reduction (at most {max})", max = System::MAX_VARIABLES)]
    TooLarge(usize),
    /// The rounding error of the enumeration could not be bounded, so nothing is proved.
    #[error("the floating-point error margin cannot be met, so nothing is proved")]
    Precision,
}
