//! What a peer reads, and what it answers.

use anyhow::{Context, Result};
use ilp_model::Rational;
use serde::{Deserialize, Serialize};

use crate::results::Status;

/// The file that every peer reads, in its working folder.
pub(super) const MODEL_FILE: &str = "model.mps";

/// What a solver says, before any check.
#[derive(Debug, Default, Deserialize, Serialize)]
pub(crate) struct Claim {
    /// In the solver's own words.
    pub status: String,
    /// One for each column.
    pub values: Option<Vec<f64>>,
    /// In place of `values`, from a solution file, whose numbers a double may not hold.
    #[serde(skip)]
    pub written: Option<Vec<Rational>>,
    /// By the solver's own clock, where it has a fine one.
    pub seconds: Option<f64>,
}

impl Claim {
    /// Words that are neither a clear verdict nor a limit, such as "infeasible or unbounded", are an error.
    pub(crate) fn verdict(&self) -> Status {
        match self.status.to_lowercase().as_str() {
            "optimal" | "optimal solution found" => Status::Optimal,
            "infeasible" | "integer infeasible" => Status::Infeasible,
            "unbounded" => Status::Unbounded,
            words if words.contains("limit") || words.starts_with("stopped on time") => Status::Limit,
            _ => Status::Error,
        }
    }

    /// The values of its solution, if it gave one.
    pub(crate) fn point(self) -> Option<Result<Vec<Rational>>> {
        let exact = |value| Rational::from_float(value).context("a value is not finite");
        self.written.map(Ok).or_else(|| Some(self.values?.into_iter().map(exact).collect()))
    }
}
