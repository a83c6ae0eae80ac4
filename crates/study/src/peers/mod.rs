//! The MIP solvers that we compare with: finding them, running them and reading what they claim.

mod claim;
mod domain;
pub(super) mod microlp;
mod programs;
mod solver;

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use self::claim::{Claim, MODEL_FILE};
pub(super) use self::domain::Domain;
use self::programs::Program;
pub(super) use self::solver::Solver;
use super::child::{self, Ended};
use super::exchange::PlainModel;
use super::text::counted;

/// Seconds past the limit in which a solver may write its best solution before it is killed.
pub(super) const GRACE: f64 = 0.5;

/// Seconds for a solver to tell its version. A first import from a network disk is slow.
const PROBE_ALLOWANCE: f64 = 60.0;

/// With fewer workers CP-SAT leaves out strategies of its portfolio, and with one it has no portfolio.
const CPSAT_PORTFOLIO: usize = 8;

const ADAPTER: &str = include_str!("adapter.py");

/// A solver that is installed here.
#[derive(Clone, Deserialize, Serialize)]
pub(super) struct Peer {
    pub solver: Solver,
    pub version: String,
    route: Route,
    /// Seconds that it took to start, which do not count against its limit.
    start_up: f64,
}

#[derive(Clone, Deserialize, Serialize)]
enum Route {
    BuiltIn,
    /// `pins` says whether it can keep a process on chosen cores.
    Package {
        python: PathBuf,
        pins: bool,
    },
    Program(Program),
}

/// How a peer is to run.
#[derive(Clone, Copy)]
pub(super) struct Order {
    pub seconds: f64,
    pub threads: usize,
    pub domain: Domain,
    /// CP-SAT's. Where there are more than `threads`, they are pinned to that many cores.
    pub workers: Option<usize>,
}

impl Order {
    pub(super) fn setting(self) -> Option<String> {
        Some(format!("{} on {}", counted(self.workers?, "worker"), counted(self.threads, "core")))
    }
}

impl Peer {
    /// Looks for the pip package, then for the program. The error says how to install the solver.
    pub(super) fn locate(solver: Solver, python: &OsStr) -> Result<Self, String> {
        let package = |name| Self::package(solver, name, python);
        let program = |program| Self::program(solver, program);
        let (found, advice) = match solver {
            Solver::Microlp => {
                let version = concat!("in ilp2knap ", env!("CARGO_PKG_VERSION")).into();
                return Ok(Self { solver, version, route: Route::BuiltIn, start_up: 0.0 });
            }
            Solver::Highs => (
                package("highspy").or_else(|| program(Program::Highs)),
                "`pip install highspy`, or put `highs` on PATH",
            ),
            Solver::Scip => (
                package("pyscipopt").or_else(|| program(Program::Scip)),
                "`pip install pyscipopt`, or put `scip` on PATH",
            ),
            Solver::ScipExact => (
                program(Program::ScipExact),
                "`conda install -c conda-forge 'scip>=10'`: it takes a `scip` on PATH that has the exact mode",
            ),
            Solver::Cpsat => (package("ortools"), "`pip install ortools`"),
            Solver::Cbc => (program(Program::Cbc), "`apt install coinor-cbc` or `brew install cbc`"),
            Solver::Glpk => (program(Program::Glpsol), "`apt install glpk-utils` or `brew install glpk`"),
        };
        found.ok_or_else(|| format!("not found; install it with {advice}"))
    }

    fn package(solver: Solver, package: &str, python: &OsStr) -> Option<Self> {
        #[derive(Deserialize)]
        struct Probe {
            version: String,
            python: PathBuf,
            pins: bool,
        }

        let ended = child::run(&mut adapter(python, solver), PROBE_ALLOWANCE).ok()?;
        let probe = last_line(&ended).inspect_err(|error| log::info!("{package}: {error}"));
        let Probe { version, python, pins } = probe.ok()?;
        let version = format!("{version} ({package})");
        Some(Self { solver, version, route: Route::Package { python, pins }, start_up: ended.seconds })
    }

    fn program(solver: Solver, program: Program) -> Option<Self> {
        let (version, start_up) = program.version(PROBE_ALLOWANCE)?;
        Some(Self { solver, version, route: Route::Program(program), start_up })
    }

    /// The settings to try, of which the best counts. There is at least one.
    pub(super) fn orders(&self, seconds: f64, threads: usize, domain: Domain) -> Vec<Order> {
        let workers = match (self.solver, &self.route) {
            (Solver::Cpsat, Route::Package { pins: true, .. }) if threads < CPSAT_PORTFOLIO => {
                vec![Some(CPSAT_PORTFOLIO), Some(threads)]
            }
            (Solver::Cpsat, _) => vec![Some(threads)],
            _ => vec![None],
        };
        workers.into_iter().map(|workers| Order { seconds, threads, domain, workers }).collect()
    }

    /// Solves with a gap of 0, in a new folder, so that no settings file or earlier solution is found there.
    pub(super) fn run(&self, model: &PlainModel, order: Order) -> Result<(Ended, Result<Claim>)> {
        let Order { threads, domain, workers, .. } = order;
        let seconds =
            if let Route::Program(program) = &self.route { program.limit(order.seconds) } else { order.seconds };
        let scratch = tempfile::tempdir().context("cannot make a temporary folder")?;
        let folder = scratch.path();
        std::fs::write(folder.join(MODEL_FILE), &model.mps).context("cannot write to the temporary folder")?;
        let mut command = match &self.route {
            Route::BuiltIn => microlp::command(seconds)?,
            Route::Package { python, .. } => {
                let mut command = adapter(python.as_os_str(), self.solver);
                command.args([seconds.to_string(), threads.to_string()]);
                command.args(workers.iter().flat_map(|workers| [workers.to_string(), domain.largest.to_string()]));
                command
            }
            Route::Program(program) => program.command(folder, seconds, threads)?,
        };
        command
            .current_dir(folder)
            .envs(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"].map(|name| (name, threads.to_string())));
        let ended = child::run(&mut command, seconds + GRACE + 2.0 * self.start_up)
            .with_context(|| format!("cannot run {}", self.solver))?;
        let claim = match &self.route {
            _ if ended.killed => Ok(Claim { status: "killed at the limit".into(), ..Claim::default() }),
            Route::Program(program) => program.claim(folder, model.columns, &ended),
            _ => last_line(&ended),
        };
        Ok((ended, claim))
    }
}

fn adapter(python: &OsStr, solver: Solver) -> Command {
    let mut command = Command::new(python);
    command.args(["-c", ADAPTER, &solver.to_string()]);
    command
}

/// The last line of JSON, since a solver's native code may print around it.
fn last_line<T: DeserializeOwned>(ended: &Ended) -> Result<T> {
    ended.stdout.lines().rev().find_map(|line| serde_json::from_str(line).ok()).with_context(|| ended.complaint())
}
