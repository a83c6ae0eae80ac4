//! The commands of `ilp2knap` that measure: compare, batch and report. They time the program in child processes.
//!
//! This crate is internal and promises nothing: any item may change or go in any release.

mod batch;
mod child;
mod compare;
mod exchange;
mod flags;
mod inputs;
mod journal;
mod judge;
mod known;
mod peers;
mod plan;
mod report;
mod results;
mod route;
mod target;
mod text;
mod trial;

use std::path::PathBuf;
use std::process::ExitCode;

use command_base::output;

pub use self::child::set_launcher;
pub use self::exchange::Solve;
pub use self::plan::set_default_python;

#[derive(clap::Subcommand)]
#[allow(missing_docs, reason = "clap would print it as the description of the command")]
pub enum Command {
    /// Time ilp2knap and MIP solvers on one model, and check every answer exactly
    Compare(compare::Args),
    /// Reduce, solve or compare many models, with results that resume
    Batch(batch::Args),
    /// Summarise batch results on the terminal, as CSV or as an HTML page
    Report(report::Args),
    /// For the child processes of compare and batch; not a stable interface
    #[command(subcommand, hide = true)]
    Worker(Worker),
}

#[derive(clap::Subcommand)]
#[allow(missing_docs, reason = "clap would print it as the description of the command")]
pub enum Worker {
    Model { order: String, path: PathBuf },
    Microlp { seconds: f64 },
}

impl Command {
    /// Runs it. `solve` finds the continuous columns of the peers' solutions.
    pub fn run(self, solve: Solve) -> anyhow::Result<ExitCode> {
        let answer = match self {
            Self::Compare(args) => return compare::run(args, solve),
            Self::Batch(args) => return batch::run(args),
            Self::Report(args) => return report::run(args),
            Self::Worker(Worker::Model { order, path }) => serde_json::to_string(&batch::work(&order, &path, solve)?)?,
            Self::Worker(Worker::Microlp { seconds }) => serde_json::to_string(&peers::microlp::solve(seconds)?)?,
        };
        output::print(&answer)?;
        Ok(ExitCode::SUCCESS)
    }
}
