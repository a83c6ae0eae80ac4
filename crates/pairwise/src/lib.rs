//! Folds the rows of an integer linear program into one equivalent equation.
//!
//! [`reduce`] scales the rows to integers, bounds every variable, and adds the rows two at a time with coprime
//! multipliers that let no false solution in. The conditions on the multipliers are those of Zhu and Broughan, "On
//! aggregating two linear Diophantine equations" (1998); [`conditions`] has each as a function.
//!
//! ```
//! use ilp_model::{Column, Model, Rational, Row};
//! use pairwise::{Options, Outcome};
//! use run_limits::Limits;
//!
//! let number = |value: i32| Rational::from_integer(value.into());
//! let mut model = Model::default();
//! model.columns = ["a", "b", "c", "d"].map(Column::integer).into();
//! for (name, factors, total) in [("one", [7, 9, 5, 10], 84), ("two", [6, 7, 5, 9], 72)] {
//!     let terms = factors.map(number).into_iter().enumerate().collect();
//!     model.rows.push(Row::new(name, terms, Some(number(total)), Some(number(total))));
//! }
//! let Outcome::Reduced(reduction) = pairwise::reduce(&model, &Options::default(), &Limits::none())? else {
//!     panic!("the model has solutions");
//! };
//! assert!(*reduction.capacity() <= 552.into());
//! # Ok::<(), pairwise::Error>(())
//! ```

mod choices;
pub mod conditions;
mod equation;
mod error;
mod explain;
mod factored;
mod fold;
mod knapsack_equation;
mod lift;
mod numbers;
mod options;
mod parts;
mod reduction;
mod settings;
mod write;
mod zonotope;

use ilp_model::record::Continuous;
use ilp_model::{Model, Rational};
use run_limits::Limits;

pub use choices::{C, Effort, Lp, Method, Order, ParseError};
pub use equation::Equation;
pub use error::Error;
pub use knapsack_equation::KnapsackEquation;
pub use lift::{LiftError, Lifted, lift, lift_to};
pub use options::Options;
pub use parts::{Part, parts};
pub use reduction::Reduction;

use error::Halt;

/// What became of a model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Outcome {
    /// One equation. See [`Reduction::kept`] for what its solutions say of the model.
    Reduced(Box<Reduction>),
    /// The model has no solution, or none as good as the cutoff.
    Infeasible {
        /// What showed it, in words.
        reason: String,
    },
    /// The objective improves without end. The point and the ray have been checked exactly.
    Unbounded {
        /// A solution, by column.
        point: Vec<Rational>,
        /// A direction, by column, that can be added to it any number of times.
        ray: Vec<Rational>,
    },
}

/// Reduces `model` to one knapsack equation. The result does not depend on the number of threads.
pub fn reduce(model: &Model, options: &Options, limits: &Limits) -> Result<Outcome, Error> {
    let outcome = reduce_to_stream(model, options, limits)?;
    if let Outcome::Reduced(reduction) = &outcome {
        reduction.equation.admit(knapsack_equation::COPIES, limits)?;
    }
    Ok(outcome)
}

/// For a caller that only writes files, which need no memory for the weights. So none is set aside for them.
#[doc(hidden)]
pub fn reduce_to_stream(model: &Model, options: &Options, limits: &Limits) -> Result<Outcome, Error> {
    let mut outcome = reduce_without_copy(model, options, limits)?;
    if let Outcome::Reduced(reduction) = &mut outcome {
        reduction.record.model = model.clone();
    }
    Ok(outcome)
}

/// As [`reduce_to_stream`], for a caller that keeps the model: the record's own has only the sense, so solutions need [`lift_to`].
#[doc(hidden)]
pub fn reduce_without_copy(model: &Model, options: &Options, limits: &Limits) -> Result<Outcome, Error> {
    options.validate(model)?;
    let pure = presolve::continuous::purify(model, options.keep_all, limits)?;
    let mut outcome = match run(pure.as_ref().map_or(model, |pure| &pure.model), options, limits) {
        Ok(outcome) => outcome,
        Err(Halt::Infeasible(reason)) => Outcome::Infeasible { reason },
        Err(Halt::Failed(error)) => return Err(error),
    };
    if let Some(pure) = pure {
        outcome.restore(pure.steps);
    }
    if let Outcome::Reduced(reduction) = &mut outcome {
        reduction.record.model.sense = model.sense;
    }
    Ok(outcome)
}

impl Outcome {
    /// Turns what became of the pure model into what became of the original.
    fn restore(&mut self, continuous: Continuous) {
        match self {
            Self::Reduced(reduction) => {
                let record = &mut reduction.record;
                record.ray.iter_mut().for_each(|ray| continuous.restore_direction(ray));
                record.continuous = continuous;
            }
            Self::Unbounded { point, ray } => {
                continuous.restore(point);
                continuous.restore_direction(ray);
            }
            Self::Infeasible { .. } => {}
        }
    }
}

fn run(model: &Model, options: &Options, limits: &Limits) -> Result<Outcome, Halt> {
    match presolve::presolve(model, &settings::for_presolve(model, options), limits)? {
        presolve::Outcome::Bounded(form) => {
            Ok(Outcome::Reduced(Box::new(Reduction::new(*form, model, options, limits)?)))
        }
        presolve::Outcome::Unbounded { point, ray } => Ok(Outcome::Unbounded { point, ray }),
    }
}
