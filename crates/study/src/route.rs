//! Our own routes, run as a user runs them, in child processes: `solve` on the model, or `reduce` and then `solve` on
//! the equation that it wrote.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use ilp_model::record::{Kept, Record};
use ilp_model::{Model, Rational};
use mps_reader::parse_number;
use serde::Deserialize;
use tempfile::TempDir;

use super::judge::{Attempt, Checked};
use super::peers::GRACE;
use super::plan::Plan;
use super::results::{ALONE, OURS, Phases, Run, Status};
use super::{child, exchange};

/// The fields of `--json` that matter here.
#[derive(Deserialize)]
struct Printed {
    status: Status,
    objective: Option<String>,
    solution: Option<Values>,
    engine: Option<String>,
    guides: Option<String>,
    capacity_bits: Option<f64>,
    seconds: Times,
}

/// By name, the values that are not zero.
type Values = HashMap<String, String>;

#[derive(Deserialize)]
struct Times {
    total: f64,
    #[serde(flatten)]
    phases: Phases,
}

/// A run whose solution is not yet checked.
pub(super) struct Outcome {
    pub run: Run,
    solution: Option<(String, Values)>,
    /// Present where the solution is one of this knapsack, and has yet to be lifted.
    written: Option<Written>,
}

/// A temporary folder with the knapsack and the record that `reduce` wrote.
pub(super) struct Written(TempDir);

impl Written {
    /// The files exist if the outcome is `reduced`.
    pub(super) fn new(model: &Path, plan: &Plan) -> Result<(Outcome, Self)> {
        let written = Self(tempfile::tempdir().context("cannot make a temporary folder")?);
        let (knapsack, record) = (written.knapsack(), written.record_path());
        let outputs = ["-o".as_ref(), knapsack.as_os_str(), "--record".as_ref(), record.as_os_str()];
        Ok((reduce(model, plan, &outputs)?, written))
    }

    pub(super) fn knapsack(&self) -> PathBuf {
        self.0.path().join("knapsack.mps")
    }

    fn record_path(&self) -> PathBuf {
        self.0.path().join("record.json")
    }

    pub(super) fn record(&self) -> Result<Record> {
        Ok(Record::from_json(&std::fs::read(self.record_path())?)?)
    }
}

/// The engine gets the equation with the folded rows as guides.
pub(super) fn guided(model: &Path, plan: &Plan) -> Result<Outcome> {
    let flags = [plan.reading.flags(), plan.folding.flags(), plan.solving.flags()];
    run("solve", model, plan, plan.settings.time_limit, flags.concat())
}

/// The engine gets nothing but the written equation. Both processes share the one time limit.
pub(super) fn alone(model: &Path, plan: &Plan) -> Result<Outcome> {
    let (mut outcome, written) = Written::new(model, plan)?;
    let reduction = outcome.run.clone();
    if reduction.status == Status::Reduced {
        let left = (plan.settings.time_limit - reduction.seconds).max(0.0);
        let solved = run("solve", &written.knapsack(), plan, left, plan.solving.flags())?;
        let solve = solved.run.seconds;
        let reduce = reduction.phases.read.map(|read| reduction.seconds - read);
        let run = Run {
            seconds: reduction.seconds + solve,
            process_seconds: reduction.process_seconds + solved.run.process_seconds,
            phases: Phases { reduce, solve: Some(solve), ..reduction.phases },
            peak_memory: reduction.peak_memory.max(solved.run.peak_memory),
            capacity_bits: reduction.capacity_bits,
            ..solved.run
        };
        outcome = Outcome { run, solution: solved.solution, written: Some(written) };
    }
    outcome.run.solver = ALONE.into();
    Ok(outcome)
}

pub(super) fn reduce(model: &Path, plan: &Plan, outputs: &[&OsStr]) -> Result<Outcome> {
    let flags = plan.reading.flags().iter().chain(plan.folding.flags()).map(OsStr::new);
    run("reduce", model, plan, plan.settings.time_limit, flags.chain(outputs.iter().copied()))
}

fn run(
    verb: &str,
    model: &Path,
    plan: &Plan,
    limit: f64,
    flags: impl IntoIterator<Item: AsRef<OsStr>>,
) -> Result<Outcome> {
    let mut command = child::this_program()?;
    command.args([verb, "--json", &format!("--time-limit={limit}"), &format!("--threads={}", plan.settings.threads)]);
    command.arg(format!("--memory-limit={}", plan.memory)).args(flags).arg("--").arg(model);
    let ended = child::run(&mut command, limit + GRACE).with_context(|| format!("cannot run `ilp2knap {verb}`"))?;
    let run = Run::of_process(OURS, &ended);
    let printed = serde_json::from_str::<Printed>(&ended.stdout).ok();
    let Some(printed) = printed.filter(|printed| printed.status != Status::Error) else {
        let (status, note) = if ended.killed {
            (Status::Limit, "killed at the limit".into())
        } else {
            (Status::Error, ended.complaint())
        };
        let run = Run { status, note: Some(note), ..run };
        return Ok(Outcome { run, solution: None, written: None });
    };
    let Printed { status, objective, solution, engine, guides, capacity_bits, seconds } = printed;
    let run = Run { status, seconds: seconds.total, phases: seconds.phases, capacity_bits, engine, guides, ..run };
    Ok(Outcome { run, solution: objective.zip(solution), written: None })
}

impl Outcome {
    /// Checks our solution as any other solver's.
    pub(super) fn check(self, model: &Model) -> Attempt {
        let Self { mut run, solution, written, .. } = self;
        let check = solution.map(|(objective, values)| match written {
            Some(written) => Checked::new(model, &lift(&written, &values, &mut run)?),
            None => {
                let checked = Checked::new(model, &point(model.columns.iter().map(|column| &column.name), &values)?)?;
                ensure!(checked.value == number(&objective)?, "its value is not {objective}");
                Ok(checked)
            }
        });
        Attempt::new(run, check)
    }
}

/// The last step of the route, whose time and conclusion go into `run`.
fn lift(written: &Written, values: &Values, run: &mut Run) -> Result<Vec<Rational>> {
    let start = Instant::now();
    let record = written.record()?;
    let solution = exchange::lift(&record, &point(record.items.iter().map(|item| &item.name), values)?)?;
    run.seconds += start.elapsed().as_secs_f64();
    if record.kept() == Kept::Feasibility {
        run.status = Status::Unbounded;
    }
    Ok(solution.values)
}

fn point<'a>(names: impl Iterator<Item = &'a String>, values: &Values) -> Result<Vec<Rational>> {
    names.map(|name| values.get(name).map_or(Ok(Rational::default()), |text| number(text))).collect()
}

fn number(text: &str) -> Result<Rational> {
    parse_number(text).context("a value is not a number")
}
