//! The built-in peer: `good_lp` with `microlp`, run in a child process like every other.

use std::io;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::Result;
use good_lp::solvers::{SolutionStatus, WithTimeLimit};
use good_lp::{Expression, ProblemVariables, ResolutionError, Solution, SolverModel, variable};

use super::claim::{Claim, MODEL_FILE};
use crate::child;
use crate::exchange::{self, float};

pub(super) fn command(seconds: f64) -> io::Result<Command> {
    let mut command = child::this_program()?;
    command.args(["worker", "microlp", &seconds.to_string()]);
    Ok(command)
}

/// Minimises the model in the working folder.
pub(crate) fn solve(seconds: f64) -> Result<Claim> {
    let start = Instant::now();
    let model = exchange::read_own(Path::new(MODEL_FILE))?;
    let mut problem = ProblemVariables::new();
    let mut variables = Vec::new();
    for column in &model.columns {
        let bounded = variable()
            .min(column.lower.as_ref().map_or(f64::NEG_INFINITY, float))
            .max(column.upper.as_ref().map_or(f64::INFINITY, float));
        variables.push(problem.add(if column.integer { bounded.integer() } else { bounded }));
    }
    let cost: Expression = model.columns.iter().zip(&variables).map(|(column, &x)| float(&column.cost) * x).sum();
    let mut problem = problem.minimise(cost).using(good_lp::microlp).with_time_limit(seconds);
    for row in &model.rows {
        let sum: Expression = row.terms.iter().map(|(column, factor)| float(factor) * variables[*column]).sum();
        problem = problem.with_all(match (row.lower.as_ref().map(float), row.upper.as_ref().map(float)) {
            (Some(lower), Some(upper)) if lower == upper => vec![sum.eq(lower)],
            (lower, upper) => {
                lower.map(|side| sum.clone().geq(side)).into_iter().chain(upper.map(|side| sum.leq(side))).collect()
            }
        });
    }
    let (status, values) = match problem.solve() {
        Ok(found) => {
            let status = if matches!(found.status(), SolutionStatus::Optimal) { "optimal" } else { "time limit" };
            (status.into(), Some(variables.iter().map(|&x| found.value(x)).collect()))
        }
        Err(ResolutionError::Infeasible) => ("infeasible".into(), None),
        Err(ResolutionError::Unbounded) => ("unbounded".into(), None),
        Err(ResolutionError::Other(words)) => (words.into(), None),
        Err(other) => (other.to_string(), None),
    };
    Ok(Claim { status, values, seconds: Some(start.elapsed().as_secs_f64()), written: None })
}
