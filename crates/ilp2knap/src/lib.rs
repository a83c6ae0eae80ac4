//! Folds an integer linear program into one knapsack equation and solves it exactly.
//!
//! [`read`] gives a model from a file, [`solve`] its proved optimum, and [`reduce`] the equation alone. A model can
//! also be built in code:
//!
//! ```
//! use ilp2knap::{Column, Limits, Model, Row, SolveOptions, Status, integer};
//!
//! // The fewest coins of 1, 7 and 10 that make 14.
//! let mut model = Model::default();
//! model.columns = ["ones", "sevens", "tens"].map(Column::integer).into();
//! model.columns.iter_mut().for_each(|column| column.cost = integer(1));
//! let terms = vec![(0, integer(1)), (1, integer(7)), (2, integer(10))];
//! model.rows.push(Row::new("total", terms, Some(integer(14)), Some(integer(14))));
//!
//! let answer = ilp2knap::solve(&model, &SolveOptions::default(), &Limits::none())?;
//! assert_eq!(answer.status, Status::Optimal);
//! assert_eq!(answer.solution.unwrap().values, [0, 2, 0].map(integer));
//! # Ok::<(), ilp2knap::Error>(())
//! ```
//!
//! [`command`] has all that the `ilp2knap` program adds to these: its default limits, warnings and JSON results.
//!
//! Large jobs run on rayon's current thread pool. Reasons for choices go to the `log` crate.

// The program calls the library by its public name.
#[cfg(feature = "cli")]
extern crate self as ilp2knap;

mod aim;
mod answer;
mod best;
mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
pub mod command;
mod conflict;
mod count;
mod digest;
mod equation;
mod error;
#[cfg(feature = "good_lp")]
pub mod good_lp;
mod grace;
mod lift;
mod optimise;
mod options;
mod progress;
mod recorded;
mod solve;
mod start;

use std::path::Path;

pub use answer::{Answer, Checked, Folding, Guides, Solution, Status};
pub use best::{Ranking, best};
pub use conflict::{Conflict, Diagnosis, conflict};
pub use count::{Census, count, list};
pub use error::Error;
pub use fold_check::{Refusal, verify};
pub use ilp_model::record::{Kept, Record};
pub use ilp_model::{Column, Exact, Format, Model, Rational, Row, Sense};
pub use knapsack::{Engine, Extent};
pub use lift::lift;
pub use mps_reader::{Options as ReadOptions, Reading, Source, parse_number};
pub use num_bigint::BigInt;
pub use options::SolveOptions;
pub use pairwise::{C, Effort, Lp, Method, Options as ReduceOptions, Order, Outcome, Reduction};
pub use progress::Progress;
pub use recorded::read_as_recorded;
pub use run_limits::{Limits, Stop};
pub use solve::{solve, solve_record, solve_reduction, solve_watched};

/// Reads a model in MPS, CPLEX-LP or OPB by the usual conventions. [`Source`] offers other conventions, limits and streams.
pub fn read(path: impl AsRef<Path>) -> Result<Reading, Error> {
    let limits = Limits::none();
    Ok(Source::open(path, &limits)?.model(&ReadOptions::default(), &limits)?)
}

/// Folds `model` into one equation, or proves it infeasible or unbounded on the way.
pub fn reduce(model: &Model, options: &ReduceOptions, limits: &Limits) -> Result<Outcome, Error> {
    Ok(pairwise::reduce(model, options, limits)?)
}

/// A whole number, as models hold it. [`parse_number`] makes decimals and fractions.
pub fn integer(value: i64) -> Rational {
    Rational::from_integer(value.into())
}
