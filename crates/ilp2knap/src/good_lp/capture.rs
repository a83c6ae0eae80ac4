//! Gets the model out of `good_lp`.
//!
//! Its `UnsolvedProblem` is opaque to other crates. The one way in is `LpSolver`, its wrapper for external programs,
//! which shows the model to any `SolverTrait`. That route returns values as `f32`, so it only fetches the model here.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::fmt;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, OnceLock};

use good_lp::constraint::ConstraintReference;
use good_lp::solvers::lp_solvers as external;
use good_lp::variable::UnsolvedProblem;
use good_lp::{Constraint, ResolutionError, SolverModel};
use lp_solvers::lp_format::{AsVariable, LpObjective, LpProblem, WriteToLpFileFormat};
use mps_reader::Role;
use num_traits::Zero;

use crate::{Column, Model, Rational, ReadOptions, Row, Sense};

pub(super) struct Capture {
    problem: external::Model<Courier>,
    reading: Arc<OnceLock<ReadOptions>>,
    delivered: Receiver<Model>,
}

impl Capture {
    pub(super) fn new(problem: UnsolvedProblem) -> Self {
        let (sender, delivered) = channel();
        let reading = Arc::default();
        let courier = Courier { reading: Arc::clone(&reading), sender };
        Self { problem: problem.using(external::LpSolver(courier)), reading, delivered }
    }

    pub(super) fn add_constraint(&mut self, constraint: Constraint) -> ConstraintReference {
        self.problem.add_constraint(constraint)
    }

    pub(super) fn into_model(self, reading: ReadOptions) -> Result<Model, ResolutionError> {
        self.reading.get_or_init(|| reading);
        self.problem.solve()?;
        self.delivered.try_recv().map_err(|_| ResolutionError::Other("good_lp did not hand over the model"))
    }
}

/// Stands in for an external program, and sends on the model that it is shown.
#[derive(Clone)]
struct Courier {
    /// Known only once the user has asked for the solution.
    reading: Arc<OnceLock<ReadOptions>>,
    sender: Sender<Model>,
}

impl external::SolverTrait for Courier {
    fn run<'a, P: LpProblem<'a>>(&self, problem: &'a P) -> Result<external::Solution, String> {
        let reading = self.reading.get_or_init(ReadOptions::default);
        self.sender.send(model(problem, reading)?).map_err(|error| error.to_string())?;
        Ok(external::Solution::new(external::Status::SubOptimal, HashMap::new()))
    }
}

fn model<'a>(problem: &'a impl LpProblem<'a>, reading: &ReadOptions) -> Result<Model, String> {
    let (mut model, mut places) = (Model::default(), HashMap::new());
    for (place, variable) in problem.variables().enumerate() {
        let mut column = Column::integer(format!("v{place}"));
        [column.lower, column.upper] = sides(variable.lower_bound(), variable.upper_bound(), reading)
            .map_err(|cause| format!("the bounds of v{place}: {cause}"))?;
        column.integer = variable.is_integer();
        model.columns.push(column);
        if places.insert(variable.name().to_owned(), place).is_some() {
            return Err(format!("good_lp gave two variables the name {}", variable.name()));
        }
    }
    model.sense = if problem.sense() == LpObjective::Maximize { Sense::Maximise } else { Sense::Minimise };
    let costs = terms(&problem.objective(), &places, reading).map_err(|cause| format!("the objective: {cause}"))?;
    for (place, cost) in costs {
        model.columns[place].cost = cost;
    }
    for (place, row) in problem.constraints().enumerate() {
        let within = |cause| format!("constraint {place}: {cause}");
        let lower = if row.operator == Ordering::Less { f64::NEG_INFINITY } else { row.rhs };
        let upper = if row.operator == Ordering::Greater { f64::INFINITY } else { row.rhs };
        let terms = terms(&row.lhs, &places, reading).map_err(within)?;
        let [lower, upper] = sides(lower, upper, reading).map_err(within)?;
        model.rows.push(Row::new(format!("c{place}"), terms, lower, upper));
    }
    if let Some(tolerance) = &reading.tolerance {
        model.widen(tolerance);
    }
    Ok(model)
}

/// An expression comes as text such as `+2 x -0.5 y`, with each float as its shortest decimal.
fn terms(
    expression: &impl WriteToLpFileFormat,
    places: &HashMap<String, usize>,
    reading: &ReadOptions,
) -> Result<Vec<(usize, Rational)>, String> {
    let text = fmt::from_fn(|f| expression.to_lp_file_format(f)).to_string();
    let (mut words, mut terms) = (text.split_whitespace(), Vec::new());
    while let Some(factor) = words.next() {
        let place = words.next().and_then(|name| places.get(name)).ok_or("good_lp wrote a term in an unknown form")?;
        terms.push((*place, number(factor, reading).ok_or_else(|| format!("v{place} has the coefficient {factor}"))?));
    }
    terms.retain(|(_, factor)| !factor.is_zero());
    terms.sort_unstable_by_key(|(place, _)| *place);
    Ok(terms)
}

/// Bounds, or the sides of a row. One is `None` where it is open.
fn sides(lower: f64, upper: f64, reading: &ReadOptions) -> Result<[Option<Rational>; 2], String> {
    let [low, high] = [lower, upper].map(|side| format!("{side:e}"));
    // There is no place for a warning, so a huge side is dropped only on request.
    let is_asked = reading.huge_is_infinite == Some(true);
    let [is_low_huge, is_high_huge] =
        reading.infinite_sides(Some(&low), Some(&high)).map(|is_huge| is_huge && is_asked);
    let side = |digits: &str, is_open: bool| {
        let finite = || number(digits, reading).ok_or_else(|| format!("expected a finite number, not {digits}"));
        (!is_open).then(finite).transpose()
    };
    Ok([side(&low, is_low_huge || lower == f64::NEG_INFINITY)?, side(&high, is_high_huge || upper == f64::INFINITY)?])
}

/// `good_lp` has no place for warnings, so the role is of no account.
fn number(digits: &str, reading: &ReadOptions) -> Option<Rational> {
    reading.read_float(digits, Role::Objective).map(|(value, _)| value)
}
