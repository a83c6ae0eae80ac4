//! The steps before folding, each with its proof.

use num_bigint::BigInt;
use serde::{Deserialize, Serialize};

use super::json;
use crate::Rational;

/// One row of a linear combination.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Multiple {
    /// The index of the row.
    pub row: usize,
    /// Its multiplier.
    #[serde(with = "json::text")]
    pub times: BigInt,
}

/// An end of an interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Side {
    /// The least value.
    Lower,
    /// The greatest value.
    Upper,
}

/// A new bound on a variable.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Bound {
    /// The index of the variable.
    pub variable: usize,
    /// Which of its bounds.
    pub side: Side,
    /// The bound.
    #[serde(with = "json::text")]
    pub value: BigInt,
}

/// A change to bounds or rows, with its proof.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Step {
    /// Bounds that follow from one combination of rows and the bounds so far.
    Bounds {
        /// The combination.
        from: Vec<Multiple>,
        /// What follows.
        bounds: Vec<Bound>,
    },
    /// An inequality gets smaller coefficients and keeps its integer solutions.
    Clip {
        /// The index of the row.
        row: usize,
        /// The side that binds. The other follows from the bounds.
        side: Side,
    },
    /// A row follows from the others and is left out.
    Drop {
        /// The index of the row.
        row: usize,
        /// A combination that implies its lower side, if it has one.
        lower: Vec<Multiple>,
        /// A combination that implies its upper side, if it has one.
        upper: Vec<Multiple>,
    },
    /// The user has no interest in solutions worse than a value.
    Cutoff {
        /// In the model's own sense and units.
        #[serde(with = "json::text")]
        value: Rational,
    },
    /// No optimum is worse than a known solution.
    Incumbent {
        /// The solution, by column.
        #[serde(with = "json::list")]
        values: Vec<Rational>,
    },
    /// Some optimum has each unbounded variable within a radius of its one bound, or of 0 if it has none.
    Proximity {
        /// At least the bound that Hadamard's inequality gives.
        #[serde(with = "json::text")]
        radius: BigInt,
    },
    /// Bounds and definitions that hold on both sides of a split on one variable.
    Split {
        /// The first case. The second is its negation.
        case: Bound,
        /// What follows in each of the two cases.
        chains: [Vec<Inference>; 2],
        /// Bounds that hold in both.
        bounds: Vec<Bound>,
        /// Columns that both cases tie to others, and which are eliminated.
        ties: Vec<Definition>,
    },
    /// An inequality has room to spare while a column of two values takes one of them, and takes that room up.
    Strengthen {
        /// The index of the row.
        row: usize,
        /// The side that binds. The other follows from the bounds.
        side: Side,
        /// The bound that fixes the column at that value.
        case: Bound,
        /// What follows in that case.
        chain: Vec<Inference>,
        /// The room to spare.
        #[serde(with = "json::text")]
        by: BigInt,
    },
    /// An equation gives a column, which is eliminated. The row then states that column's bounds.
    Substitute {
        /// The index of the equation.
        row: usize,
        /// The equation, solved for the column.
        value: Definition,
    },
    /// An equation lets a column take only every so many values, and the column counts those from now on.
    Stride {
        /// The index of the equation.
        row: usize,
        /// The old column as a multiple of the new one, plus a constant.
        value: Definition,
    },
    /// A multiple of an equation is added to another row.
    Add {
        /// The index of the row that changes.
        row: usize,
        /// The equation.
        from: Multiple,
    },
    /// A row is divided, and the remainders of its coefficients, which never decide it, are left out.
    Divide {
        /// The index of the row.
        row: usize,
        /// The divisor.
        #[serde(with = "json::text")]
        by: BigInt,
    },
    /// A direction moves any solution past a bound to one that is nearer and no worse.
    Shift {
        /// The new bound.
        bound: Bound,
        /// The direction.
        direction: Vec<Term>,
        /// Brings the shifted box back within the present one.
        chain: Vec<Inference>,
    },
    /// Two parallel columns become one.
    Merge(Merge),
    /// A solution meets the objective's lower bound, so bounds that it keeps also keep an optimum.
    Witness {
        /// The solution, by column as the steps so far have left them.
        #[serde(with = "json::list")]
        point: Vec<BigInt>,
        /// The new bounds.
        bounds: Vec<Bound>,
    },
    /// Directions that cost nothing bring any solution into a box, which lies within the present one.
    Wrap {
        /// The directions. The variables that they move lose their bounds.
        periods: Vec<Period>,
        /// Derives those bounds again, or tighter ones.
        chain: Vec<Inference>,
    },
}

impl Step {
    /// Whether the step may give up solutions although the user gave no cutoff.
    pub(crate) fn keeps_only_an_optimum(&self) -> bool {
        matches!(
            self,
            Self::Incumbent { .. }
                | Self::Proximity { .. }
                | Self::Shift { .. }
                | Self::Merge(_)
                | Self::Witness { .. }
                | Self::Wrap { .. }
        )
    }

    /// Whether version 2 of the format lacks this kind of step.
    pub(super) fn needs_version_3(&self) -> bool {
        matches!(self, Self::Wrap { .. })
    }
}

/// One link of a chain of bounds: those that follow from a combination of rows and the links before.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Inference {
    /// The combination.
    pub from: Vec<Multiple>,
    /// What follows.
    pub bounds: Vec<Bound>,
}

/// A direction, and the window of one column into which whole multiples of it bring any point.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Period {
    /// The direction.
    pub direction: Vec<Term>,
    /// The index of the column. Its window has as many values as the direction's step in it.
    pub column: usize,
    /// The least value of the window.
    #[serde(with = "json::text")]
    pub from: BigInt,
}

/// A multiple of a column.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Term {
    /// The index of the column.
    pub column: usize,
    /// Its multiplier.
    #[serde(with = "json::text")]
    pub times: BigInt,
}

/// The value of a column before a step is `terms + constant`, over the columns after it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Definition {
    /// The index of the column.
    pub column: usize,
    /// The terms.
    pub terms: Vec<Term>,
    /// The constant.
    #[serde(with = "json::text")]
    pub constant: BigInt,
}

/// Column `into` stands for `into + times * column` from now on, and `column` is eliminated.
///
/// To part them again, `column` takes as much as it can without passing `cap` or taking `into` below `floor`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Merge {
    /// The index of the column that goes.
    pub column: usize,
    /// The index of the column that stays.
    pub into: usize,
    /// The ratio of their coefficients, in every row and the objective.
    #[serde(with = "json::text")]
    pub times: BigInt,
    /// The lower bound that `into` had.
    #[serde(with = "json::text")]
    pub floor: BigInt,
    /// The bound at which `times * column` was greatest.
    #[serde(with = "json::text")]
    pub cap: BigInt,
}
