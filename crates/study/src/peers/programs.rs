//! Solvers run as programs. Their exit codes mean little, so a claim is read from the files that they write.

use std::path::Path;
use std::process::Command;
use std::{fs, io};

use anyhow::{Context, Result};
use mps_reader::Source;
use run_limits::Limits;
use serde::{Deserialize, Serialize};

use super::claim::{Claim, MODEL_FILE};
use crate::child::{self, Ended};
use crate::exchange::column_name;

const SOLUTION_FILE: &str = "solution.txt";
const CBC_VALUES_FILE: &str = "solution.bin";
const OPTIONS_FILE: &str = "options.txt";
const EXACT_MODE: &str = "exact/enable = TRUE";

#[derive(Clone, Copy, Deserialize, Serialize)]
pub(super) enum Program {
    Highs,
    Scip,
    ScipExact,
    Cbc,
    Glpsol,
}

impl Program {
    fn start(self) -> Command {
        Command::new(match self {
            Self::Highs => "highs",
            Self::Scip | Self::ScipExact => "scip",
            Self::Cbc => "cbc",
            Self::Glpsol => "glpsol",
        })
    }

    /// The version and the seconds it took to tell. Another program of the same name has none.
    pub(super) fn version(self, allowance: f64) -> Option<(String, f64)> {
        let (flags, lead): (&[_], _) = match self {
            Self::Highs => (&["--version"], "HiGHS version"),
            Self::Scip => (&["--version"], "SCIP version"),
            Self::ScipExact => (&["-c", "set exact enable TRUE", "-c", "quit"], "SCIP version"),
            Self::Cbc => (&["-quit"], "Version:"),
            Self::Glpsol => (&["--version"], "LP/MIP Solver"),
        };
        let ended = child::run(self.start().args(flags), allowance).ok()?;
        // Before SCIP 10, and in a build without GMP, there is no such parameter.
        if matches!(self, Self::ScipExact) && !ended.stdout.contains(EXACT_MODE) {
            return None;
        }
        let version = ended.stdout.split_once(lead)?.1.split_whitespace().next()?;
        Some((version.trim_matches([',', 'v']).into(), ended.seconds))
    }

    /// The limit that the program can be given, which is no shorter than `seconds` where that is possible.
    pub(super) fn limit(self, seconds: f64) -> f64 {
        // GLPK takes whole seconds, and counts them as milliseconds in 32 bits.
        if matches!(self, Self::Glpsol) { seconds.ceil().min(2e6) } else { seconds }
    }

    pub(super) fn command(self, folder: &Path, seconds: f64, threads: usize) -> io::Result<Command> {
        let mut command = self.start();
        match self {
            Self::Highs => {
                let options =
                    format!("mip_rel_gap = 0\nmip_abs_gap = 0\ntime_limit = {seconds}\nthreads = {threads}\n");
                fs::write(folder.join(OPTIONS_FILE), options)?;
                command.args(["--options_file", OPTIONS_FILE, "--solution_file", SOLUTION_FILE, MODEL_FILE]);
            }
            Self::Scip | Self::ScipExact => {
                // The exact mode has no concurrent solve.
                let (mode, threads) = if matches!(self, Self::ScipExact) { (EXACT_MODE, 1) } else { ("", threads) };
                let optimise = if threads > 1 { "concurrentopt" } else { "optimize" };
                let options = format!(
                    "{mode}\nlimits/gap = 0\nlimits/absgap = 0\nlimits/time = {seconds}\nlp/threads = {threads}\n\
                     parallel/minnthreads = {threads}\nparallel/maxnthreads = {threads}\ntiming/reading = TRUE\n"
                );
                fs::write(folder.join(OPTIONS_FILE), options)?;
                let script = format!("read {MODEL_FILE} {optimise} write solution {SOLUTION_FILE} quit");
                command.args(["-s", OPTIONS_FILE, "-c", &script]);
            }
            Self::Cbc => {
                // CBC counts the threads besides its main one, which only waits once there are any.
                let threads = if threads > 1 { threads } else { 0 };
                command.args([MODEL_FILE, "-ratioGap", "0", "-allowableGap", "0", "-timeMode", "elapsed"]);
                command.args(["-seconds", &seconds.to_string(), "-threads", &threads.to_string(), "-solve"]);
                command.args(["-solution", SOLUTION_FILE, "-saveSolution", CBC_VALUES_FILE]);
            }
            Self::Glpsol => {
                let seconds = seconds.to_string();
                command.args(["--freemps", MODEL_FILE, "--mipgap", "0", "--tmlim", &seconds, "-w", SOLUTION_FILE]);
            }
        }
        Ok(command)
    }

    pub(super) fn claim(self, folder: &Path, columns: usize, ended: &Ended) -> Result<Claim> {
        if matches!(self, Self::Highs) && ended.stdout.contains("Parser reached timeout") {
            return Ok(Claim { status: "time limit while reading".into(), ..Claim::default() });
        }
        let limits = Limits::none();
        let source = Source::open(folder.join(SOLUTION_FILE), &limits).ok().with_context(|| ended.complaint())?;
        let mut lines = source.text().lines();
        if let Self::Cbc = self {
            let binary = fs::read(folder.join(CBC_VALUES_FILE)).unwrap_or_default();
            return lines.next().and_then(|heading| cbc(heading, &binary)).context("its solution is cut short");
        }
        let file = source.solution(&(0..columns).map(column_name).collect::<Vec<_>>(), &limits)?;
        let status = match self {
            Self::Highs => lines.nth(1),
            Self::Scip | Self::ScipExact => lines.next().and_then(|line| line.strip_prefix("solution status: ")),
            _ => glpsol_status(file.claim, &ended.stdout),
        };
        let written = file.claim.has_values().then_some(file.values);
        let seconds = scip_seconds(&ended.stdout).map(|seconds| seconds.min(ended.seconds));
        Ok(Claim { status: status.with_context(|| ended.complaint())?.into(), written, seconds, values: None })
    }
}

/// Starting SCIP takes longer than solving a small model, so its own clock counts. That is rounded to hundredths, and
/// its zero stands for anything up to half of one.
fn scip_seconds(log: &str) -> Option<f64> {
    let printed = log.lines().rev().find_map(|line| line.strip_prefix("Solving Time (sec) :"))?;
    Some(printed.trim().parse::<f64>().ok()?.max(0.005))
}

/// CBC's text has only eight digits, so values come from its binary file: the counts of rows and columns, the
/// objective, each row's activity and dual, and then the columns.
fn cbc(heading: &str, binary: &[u8]) -> Option<Claim> {
    let mut claim = Claim { status: heading.rsplit_once(" - objective value")?.0.into(), ..Claim::default() };
    if ["Optimal", "Stopped on time"].contains(&claim.status.as_str()) {
        let count = |at: usize| Some(u32::from_ne_bytes(*binary.get(at..)?.first_chunk()?) as usize);
        let numbers = binary.get(16 + 16 * count(0)?..)?.as_chunks().0.get(..count(4)?)?;
        claim.values = Some(numbers.iter().copied().map(f64::from_ne_bytes).collect());
    }
    Some(claim)
}

/// GLPK's file says "undefined" for whatever ends it before the search has a result; its log says what did.
fn glpsol_status(claim: mps_reader::Claim, log: &str) -> Option<&'static str> {
    match claim {
        mps_reader::Claim::Optimal => Some("optimal"),
        mps_reader::Claim::Infeasible => Some("infeasible"),
        _ if log.contains("TIME LIMIT EXCEEDED") => Some("time limit"),
        _ if log.contains("HAS NO PRIMAL FEASIBLE") => Some("infeasible"),
        _ if log.contains("HAS UNBOUNDED") || log.contains("HAS NO DUAL FEASIBLE") => Some("infeasible or unbounded"),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::Status;

    #[test]
    fn a_relaxation_that_cbc_returns_at_its_limit_is_no_solution() {
        let claim = cbc("Stopped on time (no integer solution - continuous used) - objective value 0.0", &[0; 64]);
        assert_eq!(claim.map(|claim| (claim.verdict(), claim.values)), Some((Status::Limit, None)));
    }

    #[test]
    fn scip_is_timed_by_its_own_clock_but_never_at_zero() {
        let logs = ["Presolving Time: 0.01\nSolving Time (sec) : 0.31\n", "Solving Time (sec) : 0.00", "no problem"];
        assert_eq!(logs.map(scip_seconds), [Some(0.31), Some(0.005), None]);
    }

    #[test]
    fn a_cut_off_file_of_cbc_is_refused() {
        assert!(cbc("Optimal - objective value 9.0", &[1, 0, 0, 1, 1, 0, 0, 1, 0, 0]).is_none());
    }
}
