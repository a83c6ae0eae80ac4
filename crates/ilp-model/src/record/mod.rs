//! The record of a reduction: what lifts a knapsack solution, and the proof that knapsack and model are equivalent.
//!
//! In a model of `n` columns and `m` rows, variable `j < n` is column `j`, variable `n + i` is the scaled activity of
//! row `i`, and variable `n + m` is the scaled objective. Row `i` reads `scaled terms - variable(n + i) = 0`, and
//! row `m` defines the objective in the same way. `docs/record.md` has the format and the argument.

mod continuous;
mod json;
mod ray;
mod step;

use num_bigint::BigInt;
use serde::{Deserialize, Serialize};

pub use continuous::{Continuous, ContinuousStep, DualBound, Grid, Network, Partner, Peeled};
pub use json::{RecordError, VERSION};
pub use ray::RayFault;
pub use step::{Bound, Definition, Inference, Merge, Multiple, Period, Side, Step, Term};

use crate::{Model, Rational};

/// Everything between a model and its knapsack.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Record {
    /// The model, so that a lifted solution can be checked against it.
    #[serde(with = "json::model")]
    pub model: Model,
    /// What made its continuous columns integer. All that follows, but for the ray, is about the resulting pure model.
    #[serde(default, skip_serializing_if = "Continuous::is_empty")]
    pub continuous: Continuous,
    /// A direction, by column, in which the objective improves without end. The knapsack then has no costs.
    #[serde(with = "json::optional_list")]
    pub ray: Option<Vec<Rational>>,
    /// For each row, the positive factor that makes its coefficients integers.
    #[serde(with = "json::list")]
    pub scales: Vec<Rational>,
    /// What was done to bounds and rows before folding, in order.
    pub steps: Vec<Step>,
    /// The folds, in order.
    pub folds: Vec<Fold>,
    /// Rows that become one equation in a single step, just before the last fold. It takes the index of the first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub carry: Vec<Digit>,
    /// The knapsack's variables.
    pub items: Vec<Item>,
    /// The knapsack's right-hand side.
    #[serde(with = "json::text")]
    pub capacity: BigInt,
    /// How the knapsack's objective gives the model's.
    pub objective: Objective,
    /// How the items give each column as the steps leave it. Undoing the steps gives the model's own.
    pub columns: Vec<Source>,
}

/// Which of the model's solutions the knapsack has. Each of its own solutions is always one of the model's.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kept {
    /// All of them, one to one.
    All,
    /// An optimal one, if the model is feasible.
    Optimum,
    /// An optimal one, if that is at least as good as this cutoff. A worse optimum of the knapsack proves only that
    /// the model has no solution so good.
    OptimumWithin(Rational),
    /// One, if the model is feasible, and the model is then unbounded.
    Feasibility,
}

impl Record {
    /// A record in which nothing has been done yet but the scaling.
    pub fn new(model: Model, scales: Vec<Rational>, objective: Objective) -> Self {
        let (continuous, ray, steps, folds, carry, items, capacity, columns) = Default::default();
        Self { model, continuous, ray, scales, steps, folds, carry, items, capacity, objective, columns }
    }

    /// What the record claims. Only a verification proves it.
    pub fn kept(&self) -> Kept {
        let cutoffs = self.steps.iter().filter_map(|step| match step {
            Step::Cutoff { value } => Some(value),
            _ => None,
        });
        let strictest = if self.model.sense == crate::Sense::Minimise { cutoffs.min() } else { cutoffs.max() };
        if self.ray.is_some() {
            Kept::Feasibility
        } else if let Some(value) = strictest {
            Kept::OptimumWithin(value.clone())
        } else if !self.continuous.keeps_all() || self.steps.iter().any(Step::keeps_only_an_optimum) {
            Kept::Optimum
        } else {
            Kept::All
        }
    }
}

/// Two equations become `t1 * first + t2 * second`, which takes the index of the first.
///
/// At an integer solution of the sum, the two are off by `q * t2` and `-q * t1` for some integer `q`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Fold {
    /// The index of the first equation.
    pub first: usize,
    /// The index of the second.
    pub second: usize,
    /// The multiplier of the first.
    #[serde(with = "json::text")]
    pub t1: BigInt,
    /// The multiplier of the second, coprime to `t1`.
    #[serde(with = "json::text")]
    pub t2: BigInt,
    /// Rules out `q >= 1`.
    pub above: Exclusion,
    /// Rules out `q <= -1`.
    pub below: Exclusion,
}

/// A combination of equations that cannot reach, within the bounds, the value that a false solution would give it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Exclusion {
    /// The two equations being folded, and any others that still stand.
    pub from: Vec<Multiple>,
    /// Whether the proof also counts how many items fit in the folded equation, as Theorems 3.2 and 5.1 do.
    pub counted: bool,
}

/// A row of a carry group. Its multiplier is the product of all radices less that of the earlier ones, in magnitudes,
/// with the sign of its own.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Digit {
    /// The index of the row.
    pub row: usize,
    /// At least 2 in magnitude, and more than the row can be off within the box: below if positive, else above.
    #[serde(with = "json::text")]
    pub radix: BigInt,
}

/// A variable of the knapsack, from 0 to `bound`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Item {
    /// Its name in the written knapsack, safe in every format.
    pub name: String,
    /// The variable that it stands for.
    pub variable: usize,
    /// The bound of that variable from which it counts.
    pub from: Side,
    /// Its coefficient in the equation, never negative.
    #[serde(with = "json::text")]
    pub weight: BigInt,
    /// Its coefficient in the objective, which is minimised.
    #[serde(with = "json::text")]
    pub cost: BigInt,
    /// Its greatest value.
    #[serde(with = "json::text")]
    pub bound: BigInt,
}

impl Item {
    /// An item without weight or cost.
    pub fn new(name: String, variable: usize, from: Side, bound: BigInt) -> Self {
        Self { name, variable, from, weight: BigInt::ZERO, cost: BigInt::ZERO, bound }
    }
}

/// The model's objective is `offset + unit * cost`, for the total cost of the items.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Objective {
    /// Negative if the model maximises.
    #[serde(with = "json::text")]
    pub unit: Rational,
    /// The objective when all items are 0.
    #[serde(with = "json::text")]
    pub offset: Rational,
}

impl Objective {
    /// The model's objective value for a total cost in the knapsack.
    pub fn value(&self, cost: &BigInt) -> Rational {
        &self.unit * cost + &self.offset
    }
}

/// A column's value is `offset + factor * item`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Source {
    /// The index of the item; `None` for a column that has one value only.
    pub item: Option<usize>,
    /// Zero if there is no item.
    #[serde(with = "json::text")]
    pub factor: Rational,
    /// The value when the item is 0.
    #[serde(with = "json::text")]
    pub offset: Rational,
}
