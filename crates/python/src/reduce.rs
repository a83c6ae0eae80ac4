//! The equation and its record: folding, lifting and verifying.

use std::fs::File;
use std::path::PathBuf;
use std::sync::Arc;

use ilp2knap::{BigInt, Kept, Limits, Outcome, ReadOptions, Reading, ReduceOptions, Source, command};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{InfeasibleError, ReadError, UnboundedError, VerifyError, raise, within};
use crate::model::{Model, read_options};
use crate::numbers::Number;
use crate::options::Keywords;
use crate::solve::{Given, Point, point, values_or_file};
use crate::work::{run, run_plain};

#[pyclass(frozen, module = "ilp2knap._native")]
pub(crate) struct Record(Arc<ilp2knap::Record>);

#[pymethods]
impl Record {
    /// Each item's name, weight, bound and cost.
    fn items(&self) -> Vec<(&str, &BigInt, &BigInt, &BigInt)> {
        self.0.items.iter().map(|item| (item.name.as_str(), &item.weight, &item.bound, &item.cost)).collect()
    }

    /// The capacity, what is kept, and the objective's unit and offset.
    fn heading(&self) -> (&BigInt, &'static str, Number, Number) {
        let objective = self.0.objective.clone();
        (&self.0.capacity, kept(&self.0.kept()), Number(objective.unit), Number(objective.offset))
    }

    fn model(&self) -> Model {
        self.0.model.clone().into()
    }

    fn to_bytes(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let record = Arc::clone(&self.0);
        run_plain(py, move |_| {
            let mut bytes = Vec::new();
            record.write_json(&mut bytes)?;
            Ok(bytes)
        })
    }
}

#[pyclass(frozen, module = "ilp2knap._native")]
pub(crate) struct Reduction(Box<ilp2knap::Reduction>);

#[pymethods]
impl Reduction {
    fn record(&self) -> Record {
        Record(Arc::new(self.0.record().clone()))
    }

    fn knapsack(&self) -> Model {
        self.0.knapsack().into()
    }

    fn explain(&self) -> String {
        self.0.explain().to_string()
    }
}

fn kept(kept: &Kept) -> &'static str {
    match kept {
        Kept::All => "all",
        Kept::OptimumWithin(_) => "cutoff",
        Kept::Feasibility => "feasibility",
        _ => "optimum",
    }
}

#[pyfunction]
pub(crate) fn reduce(py: Python<'_>, model: &Model, options: &Bound<'_, PyDict>) -> PyResult<Reduction> {
    let (keywords, mut options) = (Keywords::new(options)?, ReduceOptions::default());
    keywords.folding(model, &mut options)?;
    options.keep_all = keywords.switch("keep_all")?.unwrap_or(false);
    options.keep_optimum = keywords.switch("keep_optimum")?.unwrap_or(false);
    let model = Arc::clone(&model.inner);
    run(py, &keywords.into_resources()?, move |limits| {
        match ilp2knap::reduce(&model, &options, &limits).map_err(raise)? {
            Outcome::Reduced(reduction) => Ok(Reduction(reduction)),
            Outcome::Infeasible { reason } => {
                Err(InfeasibleError::new_err(format!("the model is infeasible: {reason}")))
            }
            _ => Err(UnboundedError::new_err("the model is unbounded; solve() gives a solution and a ray")),
        }
    })
}

#[pyfunction]
pub(crate) fn read_record(py: Python<'_>, path: PathBuf) -> PyResult<Record> {
    run_plain(py, move |limits| {
        let name = path.display().to_string();
        let file = File::open(path).map_err(|source| raise(mps_reader::Error::Io { file: name.clone(), source }))?;
        let text = mps_reader::read_text(&name, file, &limits).map_err(raise)?;
        let record = ilp2knap::Record::from_json(text.as_bytes());
        record.map(|record| Record(Arc::new(record))).map_err(|error| ReadError::new_err(format!("{name}: {error}")))
    })
}

/// The model's solution, and warnings.
#[pyfunction]
pub(crate) fn lift(py: Python<'_>, record: &Record, values: &Bound<'_, PyAny>) -> PyResult<(Point, Vec<String>)> {
    let (record, given) = (Arc::clone(&record.0), values_or_file(values).map_err(|error| within(py, "values", error))?);
    run_plain(py, move |limits| match given {
        Given::Values(values) => Ok((point(ilp2knap::lift(&record, &values).map_err(raise)?), Vec::new())),
        Given::File(path) => {
            let items: Vec<_> = record.items.iter().map(|item| &item.name).collect();
            let file =
                Source::open(path, &limits).and_then(|source| source.solution(&items, &limits)).map_err(raise)?;
            let (solution, report) = command::lift(&record, &file).map_err(raise)?;
            Ok((point(solution), report.warnings().to_vec()))
        }
    })
}

/// A model in memory, or the path of its file.
enum Input {
    Model(Arc<ilp2knap::Model>),
    File(PathBuf),
}

impl Input {
    fn new(given: &Bound<'_, PyAny>) -> PyResult<Self> {
        match given.cast::<Model>() {
            Ok(model) => Ok(Self::Model(Arc::clone(&model.get().inner))),
            Err(_) => given.extract().map(Self::File),
        }
    }

    fn load(
        self,
        limits: &Limits,
        warnings: &mut Vec<String>,
        read: impl FnOnce(&Source) -> Result<(Reading, Vec<String>), ilp2knap::Error>,
    ) -> PyResult<Arc<ilp2knap::Model>> {
        match self {
            Self::Model(model) => Ok(model),
            Self::File(path) => {
                let (reading, remarks) = read(&Source::open(path, limits).map_err(raise)?).map_err(raise)?;
                warnings.extend(reading.warnings.iter().map(ToString::to_string).chain(remarks));
                Ok(Arc::new(reading.model))
            }
        }
    }
}

/// What the knapsack is proved to keep, and warnings. `flags` say how to read the model's file.
#[pyfunction]
pub(crate) fn verify(
    py: Python<'_>,
    model: &Bound<'_, PyAny>,
    knapsack: &Bound<'_, PyAny>,
    record: &Record,
    flags: Vec<String>,
) -> PyResult<(&'static str, Vec<String>)> {
    let (model, knapsack, options) = (Input::new(model)?, Input::new(knapsack)?, read_options(&flags)?);
    let record = Arc::clone(&record.0);
    run_plain(py, move |limits| {
        let mut warnings = Vec::new();
        let as_recorded = |source: &Source| ilp2knap::read_as_recorded(source, &options, &record, &limits);
        let as_usual = |source: &Source| Ok((source.model(&ReadOptions::default(), &limits)?, Vec::new()));
        let model = model.load(&limits, &mut warnings, as_recorded)?;
        let knapsack = knapsack.load(&limits, &mut warnings, as_usual)?;
        let verdict = ilp2knap::verify(&model, &knapsack, &record);
        Ok((kept(&verdict.map_err(|refusal| VerifyError::new_err((refusal.step, refusal.cause)))?), warnings))
    })
}
