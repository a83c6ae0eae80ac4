//! Commands that measure: compare, batch and report.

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

pub use self::child::set_launcher;
pub use self::plan::set_default_python;
use crate::cli::job::{STOPPED, output};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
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
pub(crate) enum Worker {
    Model { order: String, path: PathBuf },
    Microlp { seconds: f64 },
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<ExitCode> {
        let answer = match self {
            Self::Compare(args) => return compare::run(args),
            Self::Batch(args) => return batch::run(args),
            Self::Report(args) => return report::run(args),
            Self::Worker(Worker::Model { order, path }) => serde_json::to_string(&batch::work(&order, &path)?)?,
            Self::Worker(Worker::Microlp { seconds }) => serde_json::to_string(&peers::microlp::solve(seconds)?)?,
        };
        output::print(&answer)?;
        Ok(ExitCode::SUCCESS)
    }
}

fn tell(line: &str) {
    output::tell(text::printable(line));
}

fn stopped(why: &str) -> ExitCode {
    tell(why);
    ExitCode::from(STOPPED)
}
