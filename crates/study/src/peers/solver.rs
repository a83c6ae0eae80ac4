//! The names of the peers.

use std::fmt;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Solver {
    Microlp,
    Highs,
    Scip,
    ScipExact,
    #[value(alias = "cp-sat", alias = "ortools")]
    Cpsat,
    Cbc,
    #[value(alias = "glpsol")]
    Glpk,
}

impl fmt::Display for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}
