//! Solving, ranking, explaining, counting and listing.

use std::path::PathBuf;
use std::sync::Arc;

use ilp2knap::command::{Job, Report};
use ilp2knap::{Answer, BigInt, Extent, Solution, Source, Status};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::raise;
use crate::model::Model;
use crate::numbers::{Number, numbers};
use crate::options::{Keywords, count};
use crate::work::run;

/// An objective value, and a value for each column.
pub(crate) type Point = (Number, Vec<Number>);

pub(crate) fn point(solution: Solution) -> Point {
    (Number(solution.objective), solution.values.into_iter().map(Number).collect())
}

/// What the program would say of a job.
#[derive(IntoPyObject)]
pub(crate) struct Told {
    summary: String,
    warnings: Vec<String>,
    status: Option<String>,
    reason: Option<String>,
    limit: Option<String>,
    engine: Option<String>,
    guides: Option<String>,
    gap: Option<f64>,
}

impl From<Report> for Told {
    fn from(report: Report) -> Self {
        let text = |name: &str| report.get(name)?.as_str().map(String::from);
        Self {
            summary: report.to_string().trim_end().into(),
            warnings: report.warnings().to_vec(),
            status: text("status"),
            reason: text("reason"),
            limit: text("limit"),
            engine: text("engine").filter(|engine| engine != "none"),
            guides: text("guides"),
            gap: report.get("gap").and_then(serde_json::Value::as_f64),
        }
    }
}

#[derive(IntoPyObject)]
pub(crate) struct Solved {
    told: Told,
    point: Option<Point>,
    bound: Option<Number>,
    ray: Option<Vec<Number>>,
    solutions: Vec<Point>,
    proved: usize,
    /// The rows' names, and whether the set is minimal.
    conflict: Option<(Vec<String>, bool)>,
}

impl Solved {
    fn new(answer: Answer, report: Report) -> Self {
        let point = answer.solution.map(point);
        Self {
            told: report.into(),
            solutions: point.iter().cloned().collect(),
            point,
            bound: answer.bound.map(Number),
            ray: answer.ray.as_deref().map(numbers),
            proved: usize::from(answer.status == Status::Optimal),
            conflict: None,
        }
    }
}

fn job(model: &ilp2knap::Model, warnings: Vec<String>, limits: ilp2knap::Limits) -> Job {
    let name = if model.name.is_empty() { "unnamed".into() } else { ilp2knap::command::printable(&model.name) };
    Job::new(name, model.clone(), limits).with_earlier_warnings(warnings)
}

#[pyfunction]
pub(crate) fn solve(py: Python<'_>, model: &Model, options: &Bound<'_, PyDict>) -> PyResult<Solved> {
    let keywords = Keywords::new(options)?;
    let mut options = keywords.solving(model)?;
    options.gap = keywords.number("gap")?;
    let start = keywords.take("start", |start| values_or_file(start))?;
    let best = keywords.take("best", |value| count(value, 1, usize::MAX))?;
    let conflict = keywords.switch("conflict")?.unwrap_or(false);
    if conflict && best.is_some() {
        return Err(PyValueError::new_err("best and conflict cannot be combined"));
    }
    let (model, warnings) = (Arc::clone(&model.inner), model.warnings.clone());
    run(py, &keywords.into_resources()?, move |limits| {
        let mut job = job(&model, warnings, limits.clone());
        options.start = match start {
            Some(Given::Values(values)) => Some(values),
            Some(Given::File(path)) => job.read_start(&Source::open(path, &limits).map_err(raise)?).map_err(raise)?,
            None => None,
        };
        if let Some(best) = best {
            let (ranking, report) = job.best(best, &options).map_err(raise)?;
            let solutions = ranking.solutions.into_iter().map(point).collect();
            Ok(Solved { solutions, proved: ranking.proved, ..Solved::new(ranking.answer, report) })
        } else if conflict {
            let (diagnosis, report) = job.conflict(&options).map_err(raise)?;
            let names = |rows: &[usize]| rows.iter().map(|row| model.rows[*row].name.clone()).collect();
            let conflict = diagnosis.conflict.map(|conflict| (names(&conflict.rows), conflict.is_minimal));
            Ok(Solved { conflict, ..Solved::new(diagnosis.answer, report) })
        } else {
            job.solve(&options).map(|(answer, report)| Solved::new(answer, report)).map_err(raise)
        }
    })
}

/// A solution: a list with a value for each column, or the path of a file.
pub(crate) enum Given {
    Values(Vec<ilp2knap::Rational>),
    File(PathBuf),
}

pub(crate) fn values_or_file(given: &Bound<'_, PyAny>) -> PyResult<Given> {
    let Ok(values) = given.cast::<pyo3::types::PyList>() else { return given.extract().map(Given::File) };
    values.iter().map(|value| Ok(value.extract::<Number>()?.0)).collect::<PyResult<_>>().map(Given::Values)
}

#[derive(IntoPyObject)]
pub(crate) struct Counted {
    told: Told,
    count: Option<BigInt>,
    extent: &'static str,
    solutions: Vec<Point>,
}

/// Lists the solutions if the options have a `cap`, and else counts them.
#[pyfunction]
pub(crate) fn census(py: Python<'_>, model: &Model, options: &Bound<'_, PyDict>) -> PyResult<Counted> {
    let keywords = Keywords::new(options)?;
    let options = keywords.solving(model)?;
    let cap = keywords.take("cap", |value| count(value, 0, usize::MAX))?;
    let (model, warnings) = (Arc::clone(&model.inner), model.warnings.clone());
    run(py, &keywords.into_resources()?, move |limits| {
        let job = job(&model, warnings, limits);
        let (census, report) = cap.map_or_else(|| job.count(&options), |cap| job.list(cap, &options)).map_err(raise)?;
        let extent = match census.extent {
            Extent::Complete => "complete",
            Extent::Capped => "capped",
            Extent::Infinite => "infinite",
            _ => "partial",
        };
        let count = (census.extent != Extent::Infinite).then_some(census.count);
        Ok(Counted { told: report.into(), count, extent, solutions: census.solutions.into_iter().map(point).collect() })
    })
}
