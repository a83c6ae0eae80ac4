//! The options that `compare` and `batch` share, and the plan that they make once the solvers are found.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use anyhow::{Context, Result, ensure};
use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Args, ValueEnum, value_parser};
use command_base::args::{ReadArgs, parse_seconds, parse_size, parse_threads};
use command_base::exit::Usage;
use command_base::fold_args::{EngineArgs, FoldArgs};
use mps_reader::{Reading, Source};
use run_limits::Limits;
use serde::{Deserialize, Serialize};

use super::flags::Forwarded;
use super::peers::{Peer, Solver};
use super::results::{ALONE, KNAPSACK_SUFFIX, OURS, Settings, Skip, Task};

const ALL: &str = "all";

static DEFAULT_PYTHON: OnceLock<PathBuf> = OnceLock::new();

/// Makes `path` the default of `--python`: the interpreter that the package is installed in.
///
/// The first call counts. An empty path, which Python gives where it cannot find itself, changes nothing.
pub fn set_default_python(path: PathBuf) {
    if !path.as_os_str().is_empty() {
        DEFAULT_PYTHON.get_or_init(|| path);
    }
}

fn default_python() -> &'static OsStr {
    DEFAULT_PYTHON.get().map_or("python3".as_ref(), |path| path.as_os_str())
}

#[derive(Args)]
#[command(mut_arg("cutoff", |flag| flag.hide(true)))]
pub(super) struct PlanArgs {
    /// MIP solvers to run on the original model; microlp is built in, and `all` is every one installed
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', ignore_case = true, value_parser = solver_names())]
    pub against: Vec<String>,
    /// Also run them on the folded knapsack
    #[arg(long)]
    pub on_knapsack: bool,
    /// The routes of ilp2knap to time [default: both in a comparison, else guided]
    #[arg(long, value_name = "ROUTE,...", value_delimiter = ',')]
    routes: Vec<Route>,
    /// Seconds for each run
    #[arg(long, value_name = "S", default_value = "60", value_parser = parse_limit)]
    time_limit: f64,
    /// Working memory for each run of ilp2knap [default: half of the machine's, shared among the jobs]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    memory_limit: Option<u64>,
    /// Threads for each run
    #[arg(long, value_name = "N", default_value = "1", value_parser = parse_threads)]
    threads: NonZeroUsize,
    /// Run each solver N times and keep the median
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..))]
    repeats: u16,
    /// A MIPLIB .solu file of known answers to check against
    #[arg(long, value_name = "FILE")]
    pub solu: Vec<PathBuf>,
    /// The Python that has highspy, pyscipopt or ortools
    #[arg(long, value_name = "PROGRAM", default_value = default_python())]
    python: OsString,
    #[command(flatten)]
    folding: Forwarded<FoldArgs>,
    #[command(flatten)]
    solving: Forwarded<EngineArgs>,
    #[command(flatten)]
    reading: Forwarded<ReadArgs>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Route {
    /// `solve` on the model: the engine has the folded rows besides the equation
    Guided,
    /// `reduce`, `solve` and `lift`: the engine has the written equation alone
    Alone,
}

/// Unsolved runs count at the limit, so it is neither zero nor endless.
fn parse_limit(text: &str) -> Result<f64, String> {
    let seconds = parse_seconds(text)?.as_secs_f64();
    if seconds > 0.0 && seconds <= 1e9 { Ok(seconds) } else { Err("expected seconds above 0 and up to 1e9".into()) }
}

fn solver_names() -> PossibleValuesParser {
    let solvers = Solver::value_variants().iter().filter_map(ValueEnum::to_possible_value);
    PossibleValuesParser::new(solvers.chain([PossibleValue::new(ALL)]))
}

/// What to run on each model. A batch hands it to its workers as JSON.
#[derive(Deserialize, Serialize)]
pub(super) struct Plan {
    pub settings: Settings,
    pub peers: Vec<Peer>,
    pub missing: Vec<Skip>,
    /// Bytes for each run of ours.
    pub memory: u64,
    pub reading: Forwarded<ReadArgs>,
    pub folding: Forwarded<FoldArgs>,
    pub solving: Forwarded<EngineArgs>,
}

impl PlanArgs {
    /// Finds the solvers; microlp if a comparison names none. `at_once` runs share the machine's memory.
    pub(super) fn plan(self, task: Task, with_ours: bool, at_once: NonZeroUsize) -> Result<Plan> {
        let cut_off = self.folding.flags().iter().any(|flag| flag.starts_with("--cutoff="));
        ensure!(!cut_off, Usage("--cutoff changes the question that a run answers; use it with solve".into()));
        ensure!(task != Task::Reduce || self.routes.is_empty(), Usage("--task reduce has no --routes".into()));
        let routes: &[_] = match (&self.routes[..], task) {
            _ if !with_ours => &[],
            ([], Task::Compare) => &[Route::Guided, Route::Alone],
            ([], _) => &[Route::Guided],
            (named, _) => named,
        };
        let mut chosen: Vec<Solver> = Vec::new();
        for name in &self.against {
            let named = Solver::from_str(name, true).map_or(Solver::value_variants().to_vec(), |solver| vec![solver]);
            chosen.extend(named.into_iter().filter(|solver| !chosen.contains(solver)).collect::<Vec<_>>());
        }
        chosen.extend((chosen.is_empty() && task == Task::Compare).then_some(Solver::Microlp));

        let (mut peers, mut missing, mut versions) = (Vec::new(), Vec::new(), BTreeMap::new());
        let name = |route: &Route| if matches!(route, Route::Alone) { ALONE } else { OURS };
        versions.extend(routes.iter().map(|route| (name(route).into(), env!("CARGO_PKG_VERSION").into())));
        for solver in chosen {
            match Peer::locate(solver, &self.python) {
                Ok(peer) => {
                    versions.insert(solver.to_string(), peer.version.clone());
                    versions
                        .extend(self.on_knapsack.then(|| (format!("{solver}{KNAPSACK_SUFFIX}"), peer.version.clone())));
                    peers.push(peer);
                }
                Err(reason) => missing.push(Skip { solver: solver.to_string(), reason }),
            }
        }
        let Self { time_limit, memory_limit, threads, repeats, on_knapsack, reading, folding, solving, .. } = self;
        let mut flags = [reading.flags(), folding.flags(), solving.flags()].concat();
        flags.extend(memory_limit.map(|bytes| format!("--memory-limit={bytes}")));
        let memory = memory_limit.unwrap_or_else(|| run_limits::default_memory() / at_once.get() as u64);
        log::info!("each run of ilp2knap may use {memory} bytes");
        let settings = Settings { task, time_limit, threads: threads.get(), repeats, on_knapsack, flags, versions };
        Ok(Plan { settings, peers, missing, memory, reading, folding, solving })
    }
}

impl Plan {
    /// Reads the model as the child that solves it does, and refuses the continuous columns that it refuses:
    /// no peer's values for those could be made exact.
    pub(super) fn read(&self, path: &Path) -> Result<Reading> {
        let limits = Limits::none().with_memory(run_limits::default_memory());
        let reading = Source::open(path, &limits)?.model(&self.reading.parse()?.options(), &limits)?;
        let purified = presolve::continuous::purify(&reading.model, false, &limits);
        purified.map_err(pairwise::Error::from).with_context(|| path.display().to_string())?;
        Ok(reading)
    }
}

#[cfg(test)]
mod tests {
    use clap::FromArgMatches;

    use super::*;

    #[test]
    fn python_is_the_flag_s_else_the_package_s_else_python3() {
        let python = |words: &[&str]| {
            let command = PlanArgs::augment_args(clap::Command::new("compare").no_binary_name(true));
            PlanArgs::from_arg_matches(&command.get_matches_from(words)).unwrap().python
        };
        set_default_python(PathBuf::new());
        assert_eq!(python(&[]), "python3");
        set_default_python("/my env/bin/python".into());
        assert_eq!(python(&[]), "/my env/bin/python");
        assert_eq!(python(&["--python", "pypy"]), "pypy");
    }
}
