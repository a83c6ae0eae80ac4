//! What is stored about one model: a line of a results file, and the output of `compare --json`.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::child::Ended;
use super::text;

/// The version of [`Entry`]. Adding an optional field keeps it; any other change raises it.
///
/// In format 1 every run but [`OURS`] is a peer's. Format 2 adds [`ALONE`].
pub(super) const FORMAT: u32 = 2;

/// Among the solvers, our route in which the engine has the folded rows besides the equation.
pub(super) const OURS: &str = "ilp2knap";

/// Our route from the written equation alone: `reduce`, `solve` and `lift`.
pub(super) const ALONE: &str = "ilp2knap-alone";

pub(super) const ROUTES: [&str; 2] = [OURS, ALONE];

/// Follows a solver's name in its runs on the knapsack.
pub(super) const KNAPSACK_SUFFIX: &str = "-on-knapsack";

/// Joins such a warning to a disagreement.
const CAUSE: &str = "; a possible cause is ";

/// All runs on one model.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub(super) struct Entry {
    /// Stays the first field: it is how a half-written line is recognised.
    pub format: u32,
    pub name: String,
    pub path: String,
    pub sha256: Option<String>,
    /// Seconds since 1970.
    pub finished: f64,
    pub settings: Settings,
    /// The line of a `.solu` file that the runs were held against, without the name.
    pub known: Option<String>,
    pub rows: Option<u64>,
    pub columns: Option<u64>,
    pub maximises: Option<bool>,
    /// Of the first of our routes that folded the model. Reports show each run's own.
    pub capacity_bits: Option<f64>,
    pub runs: Vec<Run>,
    pub skipped: Vec<Skip>,
    /// Where other programs would read the file differently.
    pub warnings: Vec<String>,
    pub disagreement: Option<String>,
    /// Why there are no runs.
    pub error: Option<String>,
}

impl Entry {
    pub(super) fn run(&self, solver: &str) -> Option<&Run> {
        self.runs.iter().find(|run| run.solver == solver)
    }

    /// A disagreement, and after it each warning about a rounded number that it does not yet have. Peers and known
    /// answers allow for rounding and the exact check does not, so such a number can set them at odds.
    pub(super) fn explained(&self, mut disagreement: String) -> String {
        for warning in self.warnings.iter().filter(|warning| warning.contains(mps_reader::AS_WRITTEN)) {
            if !disagreement.contains(warning) {
                disagreement += &format!("{CAUSE}{warning}");
            }
        }
        disagreement
    }

    /// The disagreement without those warnings.
    pub(super) fn findings(&self) -> Option<&str> {
        self.disagreement.as_ref()?.split(CAUSE).next()
    }

    /// Fills in what earlier releases did not store, where it follows from what they did.
    pub(super) fn completed(mut self) -> Self {
        self.disagreement = self.disagreement.take().map(|what| self.explained(what));
        if self.runs.iter().all(|run| run.capacity_bits.is_none()) {
            // The entry's capacity is that of the guided route if that reached an engine, or of the only route.
            let is_only_route = ROUTES.iter().filter(|route| self.run(route).is_some()).count() == 1;
            let mut ours = self.runs.iter_mut().filter(|run| ROUTES.contains(&run.solver.as_str()));
            if let Some(run) = ours.find(|run| {
                is_only_route || (run.solver == OURS && run.engine.as_ref().is_some_and(|name| name != "none"))
            }) {
                run.capacity_bits = self.capacity_bits;
            }
        }
        self
    }

    pub(super) fn we_are_wrong(&self) -> bool {
        self.runs.iter().any(|run| ROUTES.contains(&run.solver.as_str()) && run.status == Status::Wrong)
    }
}

/// Everything besides the model that decides a result.
#[derive(Clone, Debug, Default, Deserialize, PartialEq, Serialize)]
pub(super) struct Settings {
    pub task: Task,
    pub time_limit: f64,
    pub threads: usize,
    pub repeats: u16,
    pub on_knapsack: bool,
    /// Flags passed on to `solve` and `reduce`.
    pub flags: Vec<String>,
    /// The version of each solver that takes part.
    pub versions: BTreeMap<String, String>,
}

impl Settings {
    /// What `solver` works from.
    pub(super) fn route(&self, solver: &str) -> &'static str {
        match solver {
            OURS if self.task == Task::Reduce => "folding only",
            OURS if self.flags.iter().any(|flag| flag == "--no-guides") => "folded rows withheld",
            OURS => "with the folded rows",
            _ if solver == ALONE || solver.ends_with(KNAPSACK_SUFFIX) => "written equation alone",
            _ => "original model",
        }
    }

    /// The time, threads and repeats that every solver gets, in words.
    pub(super) fn limits(&self) -> Vec<String> {
        let mut parts = vec![format!("limit {} s", self.time_limit), text::counted(self.threads, "thread")];
        parts.extend((self.repeats > 1).then(|| format!("median of {} runs", self.repeats)));
        parts
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&[self.limits(), self.flags.clone()].concat().join(", "))
    }
}

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(super) enum Task {
    /// Only fold the model, to measure its capacity
    Reduce,
    /// Fold and solve it
    #[default]
    Solve,
    /// Also run the solvers of --against
    Compare,
}

/// One solver on one model; with repeats, the run of median time.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub(super) struct Run {
    pub solver: String,
    pub status: Status,
    /// The exact value of a solution that passed the check.
    pub objective: Option<String>,
    /// From before reading to the answer.
    pub seconds: f64,
    /// From the start of the child process to its end.
    pub process_seconds: f64,
    /// The `seconds` of every repeat.
    pub samples: Vec<f64>,
    pub phases: Phases,
    pub peak_memory: Option<u64>,
    /// Of the equation that the run was given or made. A peer on the original model has none.
    pub capacity_bits: Option<f64>,
    /// Whatever name `solve` gave.
    pub engine: Option<String>,
    /// Whether our engine's guides were `given`, `recovered` or `absent`.
    pub guides: Option<String>,
    /// Of a peer that is tried in several settings, the one that did best.
    pub setting: Option<String>,
    pub note: Option<String>,
}

impl Run {
    /// What is known from outside a process, with the status of one that gave no answer.
    pub(super) fn of_process(solver: &str, ended: &Ended) -> Self {
        let Ended { seconds, peak_memory, .. } = *ended;
        Self { solver: solver.into(), seconds, process_seconds: seconds, peak_memory, ..Self::default() }
    }

    /// What the solver worked with, where its route does not say.
    pub(super) fn how(&self) -> Option<String> {
        match (self.solver.as_str(), self.guides.as_deref()) {
            (_, Some("recovered")) => Some("guides recovered from the equation".into()),
            (ALONE, Some("absent")) => Some("no guides".into()),
            _ => self.setting.clone(),
        }
    }

    /// An answer that came in the grace after the limit does not count as one.
    pub(super) fn within(self, limit: f64) -> Self {
        if !self.status.is_solved() || self.seconds <= limit {
            return self;
        }
        Self { status: Status::Limit, note: Some(format!("answered {} only after the limit", self.status)), ..self }
    }
}

#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
pub(super) struct Phases {
    pub read: Option<f64>,
    pub reduce: Option<f64>,
    pub solve: Option<f64>,
}

/// A solver that was asked for and not run.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(super) struct Skip {
    pub solver: String,
    pub reason: String,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Status {
    Optimal,
    Infeasible,
    Unbounded,
    Reduced,
    Limit,
    Wrong,
    #[default]
    Error,
}

impl Status {
    /// Whether the run did what it was asked.
    pub(super) fn is_solved(self) -> bool {
        !matches!(self, Self::Limit | Self::Wrong | Self::Error)
    }

    /// Whether it answers the model, and not only folds it.
    pub(super) fn is_verdict(self) -> bool {
        self.is_solved() && self != Self::Reduced
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}
