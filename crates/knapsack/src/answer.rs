//! What the solvers return.

use std::str::FromStr;

use num_bigint::BigInt;
use run_limits::Stop;

use crate::engine::Engine;

/// How a solve ended. All but `Limit` are proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// No solution is better than the one given.
    Optimal,
    /// There is no solution.
    Infeasible,
    /// The solution given improves without end along an item that has no weight and no bound.
    Unbounded,
    /// The work stopped before it had a proof.
    Limit(Stop),
}

/// The result of [`Knapsack::solve`](crate::Knapsack::solve).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// What was proved.
    pub status: Status,
    /// The best solution found, checked exactly: one value for each item.
    pub values: Option<Vec<BigInt>>,
    /// The total cost of `values`.
    pub objective: Option<BigInt>,
    /// No solution is better than this. `None` if infeasible or unbounded.
    pub bound: Option<BigInt>,
    /// The engine that finished, or else did most; `Presolve` if there was nothing to search. Never `Auto`.
    pub engine: Engine,
    /// Whether an engine that reads guides had some, given or recovered.
    pub used_guides: bool,
    /// The number of guides that were recovered from the equation. It is 0 if any were given.
    pub recovered_guides: usize,
}

/// How far [`Knapsack::solve_watched`](crate::Knapsack::solve_watched) has come.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The total cost of the best solution so far.
    pub objective: Option<BigInt>,
    /// No solution is better than this.
    pub bound: BigInt,
}

/// How much of the solution set a count or list covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extent {
    /// All of it.
    Complete,
    /// There are more solutions than the cap.
    Capped,
    /// There are infinitely many solutions.
    Infinite,
    /// The work stopped early.
    Limit(Stop),
}

/// The result of [`Knapsack::count`](crate::Knapsack::count) and [`Knapsack::list`](crate::Knapsack::list).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solutions {
    /// Whether `count` is the whole number of solutions.
    pub extent: Extent,
    /// The number of solutions counted or listed; a lower bound unless the extent is `Complete`.
    pub count: BigInt,
    /// The solutions in lexicographic order; empty for a count.
    pub values: Vec<Vec<BigInt>>,
    /// The engine that finished, or else did most; `Presolve` if there was nothing to search. Never `Auto`.
    pub engine: Engine,
    /// Whether an engine that reads guides had some, given or recovered.
    pub used_guides: bool,
    /// The number of guides that were recovered from the equation. It is 0 if any were given.
    pub recovered_guides: usize,
}

/// Why a knapsack was not attempted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The item with this index has a negative weight or bound.
    #[error("item {0} has a negative weight or bound")]
    NegativeItem(usize),
    /// The guide with this index names an item that does not exist.
    #[error("guide {0} names an item that does not exist")]
    GuideItem(usize),
    /// No engine has this name.
    #[error("there is no engine named '{0}'; the engines are {names}", names = engine_names())]
    UnknownEngine(String),
    /// The engine cannot prove an answer to this knapsack, however long it runs.
    #[error("the {0} engine cannot do this: {1}")]
    Unsuited(Engine, String),
}

fn engine_names() -> String {
    let names: Vec<&str> = Engine::ALL.iter().map(|engine| engine.name()).collect();
    format!("{} and {}", names[..names.len() - 1].join(", "), names[names.len() - 1])
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL
            .iter()
            .copied()
            .chain([Self::Presolve])
            .find(|engine| engine.name() == name)
            .ok_or_else(|| Error::UnknownEngine(name.into()))
    }
}
