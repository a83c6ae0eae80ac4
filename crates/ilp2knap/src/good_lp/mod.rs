//! ilp2knap as a solver for [`good_lp`]. An existing model changes its `using` line.
//!
//! ```
//! use good_lp::{Solution, SolverModel, constraint, variables};
//!
//! variables! { problem: 0 <= x (integer) <= 4; 0 <= y (integer); }
//! let solution = problem
//!     .maximise(3 * x + 2 * y)
//!     .using(ilp2knap::good_lp::solver)
//!     .with(constraint!(0.2 * x + 0.3 * y <= 1.4))
//!     .solve()?;
//! assert_eq!((solution.value(x), solution.value(y)), (4.0, 2.0));
//! # Ok::<(), good_lp::ResolutionError>(())
//! ```
//!
//! A float means what its shortest decimal does in a file: `0.1` is a tenth and `1.1 * 3.0` is 3.3, but `1e30` stays
//! finite. Rows hold without tolerance. Messages call the variables `v0`, `v1` and so on, in the order of their making.

mod capture;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::time::Duration;

use good_lp::constraint::ConstraintReference;
use good_lp::solvers::MipGapError;
use good_lp::variable::UnsolvedProblem;
use good_lp::{Constraint, ProblemVariables, ResolutionError, SolutionStatus, SolverModel, Variable};
use good_lp::{WithInitialSolution, WithMipGap, WithTimeLimit};
use num_traits::ToPrimitive;

use self::capture::Capture;
use crate::command::Resources;
use crate::{Answer, Rational, ReadOptions, SolveOptions, Status, Stop, parse_number};

/// The solver, to be given to [`UnsolvedProblem::using`].
pub fn solver(problem: UnsolvedProblem) -> Problem {
    let (reading, options, resources) = Default::default();
    Problem { capture: Capture::new(problem), reading, options, resources, gap: None, start: None }
}

/// A model that takes constraints and is then solved.
pub struct Problem {
    capture: Capture,
    reading: ReadOptions,
    options: SolveOptions,
    resources: Resources,
    gap: Option<f32>,
    start: Option<HashMap<Variable, f64>>,
}

impl Problem {
    /// Chooses how floats are read. The options on decimals and huge numbers apply, and the tolerance.
    #[must_use]
    pub fn with_reading(self, reading: ReadOptions) -> Self {
        Self { reading, ..self }
    }

    /// Chooses the engine and the way of folding.
    #[must_use]
    pub fn with_options(self, options: SolveOptions) -> Self {
        Self { options, ..self }
    }

    /// Sets the time, memory and threads. By default they are those of the command.
    #[must_use]
    pub fn with_resources(self, resources: Resources) -> Self {
        Self { resources, ..self }
    }
}

impl SolverModel for Problem {
    type Solution = Solution;
    type Error = ResolutionError;

    fn solve(self) -> Result<Solution, ResolutionError> {
        let Self { capture, reading, mut options, resources, gap, start } = self;
        let limits = resources.limits();
        let model = capture.into_model(reading)?;
        // A variable is its place in the order of making, so these equal the user's.
        let variables = ProblemVariables::new().add_vector(good_lp::variable(), model.columns.len());
        if let Some(gap) = gap {
            options.gap = parse_number(&gap.to_string());
        }
        if let Some(start) = start {
            let decimal = |value: f64| {
                parse_number(&format!("{value:e}")).ok_or_else(|| format!("expected a finite number, not {value}"))
            };
            let values = variables.iter().map(|variable| decimal(start.get(variable).copied().unwrap_or(0.0)));
            options.start = Some(values.collect::<Result<_, _>>()?);
        }
        let answer = resources.install(|| crate::solve(&model, &options, &limits)).flatten();
        let answer = answer.map_err(|error| error.to_string())?;
        let status = match answer.status {
            Status::Optimal => SolutionStatus::Optimal,
            Status::WithinGap => SolutionStatus::GapLimit,
            Status::Limit(Stop::Time) if answer.solution.is_some() => SolutionStatus::TimeLimit,
            Status::Limit(stop) => return Err(stop.to_string().into()),
            Status::Partial => unreachable!("no shard was asked for"),
            Status::Infeasible => return Err(ResolutionError::Infeasible),
            Status::Unbounded => return Err(ResolutionError::Unbounded),
        };
        let values = answer.solution.iter().flat_map(|solution| solution.values.iter().cloned());
        Ok(Solution { status, values: variables.into_iter().zip(values).collect(), answer })
    }

    fn add_constraint(&mut self, constraint: Constraint) -> ConstraintReference {
        self.capture.add_constraint(constraint)
    }

    fn name() -> &'static str {
        "ilp2knap"
    }
}

impl WithTimeLimit for Problem {
    fn with_time_limit<T: Into<f64>>(mut self, seconds: T) -> Self {
        self.resources.time = Duration::try_from_secs_f64(seconds.into().max(0.0)).ok();
        self
    }
}

/// The gap is relative to the objective without its constant, which `good_lp` does not pass on.
impl WithMipGap for Problem {
    fn mip_gap(&self) -> Option<f32> {
        self.gap
    }

    fn with_mip_gap(self, gap: f32) -> Result<Self, MipGapError> {
        match gap {
            _ if gap.is_nan() => Err(MipGapError::Other("it is not a number".into())),
            _ if gap < 0.0 => Err(MipGapError::Negative),
            _ if gap.is_infinite() => Err(MipGapError::Infinite),
            _ => Ok(Self { gap: Some(gap), ..self }),
        }
    }
}

/// A variable that is left out starts at 0. A start that is not feasible is set aside.
impl WithInitialSolution for Problem {
    fn with_initial_solution(self, solution: impl IntoIterator<Item = (Variable, f64)>) -> Self {
        Self { start: Some(solution.into_iter().collect()), ..self }
    }
}

/// A point that has passed the exact check. It is proved optimal only if its `status` says so.
#[derive(Clone, Debug)]
pub struct Solution {
    status: SolutionStatus,
    values: HashMap<Variable, Rational>,
    answer: Answer,
}

impl Solution {
    /// The value that `value` rounds to a float. Panics for a variable of another problem.
    pub fn exact_value(&self, variable: Variable) -> &Rational {
        &self.values[&variable]
    }

    /// The bound, the engine and the rest. Objective values there leave out the objective's constant.
    pub fn answer(&self) -> &Answer {
        &self.answer
    }
}

impl good_lp::Solution for Solution {
    fn status(&self) -> SolutionStatus {
        self.status
    }

    fn value(&self, variable: Variable) -> f64 {
        self.exact_value(variable).to_f64().unwrap_or(f64::NAN)
    }
}
