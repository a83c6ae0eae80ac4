//! What a solve returns.

use std::fmt;
use std::io::{self, Write};
use std::ops::AddAssign;
use std::time::Duration;

use num_traits::Zero;
use pairwise::{LiftError, Lifted};

use crate::{BigInt, Engine, Kept, Model, Rational, Record, Reduction, Sense, Stop};

/// How a solve ended. All but `Limit` and `Partial` are proved of the whole model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// No solution is better than the one given.
    Optimal,
    /// There is no solution, or none as good as the cutoff.
    Infeasible,
    /// The solution given improves without end along the ray.
    Unbounded,
    /// The work stopped before it had a proof.
    Limit(Stop),
    /// The solution is as near to the bound as [`SolveOptions::gap`](crate::SolveOptions::gap) asks, and may not be
    /// optimal. It displays as `feasible`.
    WithinGap,
    /// One [shard](crate::command::Job::shard) has been searched whole. The solution, if any, is the best in that shard.
    Partial,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
            Self::Limit(_) => "limit",
            Self::WithinGap => "feasible",
            Self::Partial => "partial",
        })
    }
}

/// Where the rows came from that an engine pruned with, beside the one equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Guides {
    /// They are the rows that were folded.
    Given,
    /// They were found in the equation's weights, and proved.
    Recovered,
    /// The engine had the equation alone.
    Absent,
}

impl Guides {
    pub(crate) fn new(were_used: bool, recovered: usize) -> Self {
        match (were_used, recovered) {
            (false, _) => Self::Absent,
            (true, 0) => Self::Given,
            (true, _) => Self::Recovered,
        }
    }
}

/// A point of the model that has passed the exact check.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solution {
    /// One value for each column.
    pub values: Vec<Rational>,
    /// In the model's own sense and units.
    pub objective: Rational,
}

impl Solution {
    /// Writes it in MIPLIB's format, under the names of the columns of `model`.
    pub fn write(&self, model: &Model, out: impl Write) -> io::Result<()> {
        ilp_model::write_solution(&self.objective, non_zero(model, &self.values), out)
    }

    /// For values that an engine has checked against the equation.
    pub(crate) fn lifted(model: &Model, record: &Record, items: &[BigInt]) -> Result<Self, LiftError> {
        let Lifted { values, objective, .. } = pairwise::lift_to(model, record, items)?;
        Ok(Self { values, objective })
    }
}

pub(crate) fn is_worse(value: &Rational, than: &Rational, sense: Sense) -> bool {
    if sense == Sense::Minimise { value > than } else { value < than }
}

pub(crate) fn non_zero<'a>(model: &'a Model, values: &'a [Rational]) -> impl Iterator<Item = (&'a str, &'a Rational)> {
    model.columns.iter().map(|column| column.name.as_str()).zip(values).filter(|(_, value)| !value.is_zero())
}

/// The size of the equation that a model became.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Folding {
    /// The rows folded; redundant ones are not among them.
    pub rows: usize,
    /// The equation's variables, slacks included.
    pub items: usize,
    /// Its right-hand side.
    pub capacity: BigInt,
    /// Which of the model's solutions it has.
    pub kept: Kept,
    /// What justifies the folds, such as `theorem-2.1`. Empty if there was none to make, or they come from a record.
    pub conditions: Vec<&'static str>,
    /// The knapsacks that it was solved as. There are several where its rows fall into parts that share no item.
    pub parts: usize,
    /// Whether the engines had only the rows of it, or of its largest part, since its weights were never written out.
    pub is_factored: bool,
}

impl From<&Reduction> for Folding {
    fn from(reduction: &Reduction) -> Self {
        let (rows, items) = (reduction.guides().len(), reduction.outline().0.items.len());
        Self {
            rows,
            items,
            capacity: reduction.capacity().clone(),
            kept: reduction.kept(),
            conditions: reduction.conditions(),
            parts: 1,
            is_factored: false,
        }
    }
}

/// The result of [`solve`](crate::solve()). Values are in the model's own sense and units.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// What was proved.
    pub status: Status,
    /// The best solution found, checked exactly against the model.
    pub solution: Option<Solution>,
    /// No solution is better than this.
    pub bound: Option<Rational>,
    /// If unbounded: a direction, by column, that can be added to the solution any number of times.
    pub ray: Option<Vec<Rational>>,
    /// What decided the status, in words, where no engine did.
    pub reason: Option<String>,
    /// `None` if the work ended before there was an equation.
    pub folding: Option<Folding>,
    /// The engine that finished or ran last. [`Engine::Presolve`] if the equation left nothing to search, and `None` if
    /// presolve or a limit ended the work before that.
    pub engine: Option<Engine>,
    /// Whether that engine pruned with the folded rows.
    pub used_guides: bool,
    /// Whether it pruned with those, with recovered rows or with none.
    pub guides: Guides,
    /// The time spent on folding.
    pub reduce_time: Duration,
    /// Why the start was set aside, such as `row cap does not hold`.
    pub start_fault: Option<String>,
    /// What was checked, if [`SolveOptions::check`](crate::SolveOptions::check) is set.
    pub checked: Option<Checked>,
}

impl From<Status> for Answer {
    /// An answer that has nothing but its status.
    fn from(status: Status) -> Self {
        Self {
            status,
            solution: None,
            bound: None,
            ray: None,
            reason: None,
            folding: None,
            engine: None,
            used_guides: false,
            guides: Guides::Absent,
            reduce_time: Duration::ZERO,
            start_fault: None,
            checked: None,
        }
    }
}

/// What [`SolveOptions::check`](crate::SolveOptions::check) has checked. No record covers an engine's search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Checked {
    /// The records that were replayed. Each holds.
    pub records: usize,
    /// The improving rays that presolve gave without a record, and that were checked against the model.
    pub rays: usize,
    /// The verdicts of presolve that the answer rests on, and for which no record could be made.
    pub unproved: usize,
}

impl Checked {
    pub(crate) const RECORD: Self = Self { records: 1, rays: 0, unproved: 0 };
    pub(crate) const RAY: Self = Self { records: 0, rays: 1, unproved: 0 };
    pub(crate) const UNPROVED: Self = Self { records: 0, rays: 0, unproved: 1 };
}

impl AddAssign for Checked {
    fn add_assign(&mut self, other: Self) {
        self.records += other.records;
        self.rays += other.rays;
        self.unproved += other.unproved;
    }
}
