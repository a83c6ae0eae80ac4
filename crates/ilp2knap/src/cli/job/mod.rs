//! Commands on one model: reduce, solve, lift, verify and merge.

mod heap;
mod input;
mod lift;
mod limit_args;
mod merge;
mod progress;
mod reduce;
mod reduce_files;
mod run;
mod solve;
mod verify;

use std::process::ExitCode;

// Only the command that runs has its flags built, which shortens a small job.
#[derive(clap::Subcommand)]
#[command(defer = true)]
pub(crate) enum Command {
    /// Fold a model, solve the equation and give the proved optimum
    #[command(after_help = solve::EXAMPLES)]
    Solve(solve::Args),
    /// Fold a model into one knapsack equation, as small as can be found
    #[command(after_help = reduce::EXAMPLES)]
    Reduce(reduce::Args),
    /// Turn a solution of the knapsack into one of the model
    #[command(after_help = lift::EXAMPLES)]
    Lift(lift::Args),
    /// Prove in exact arithmetic that a knapsack is equivalent to its model
    #[command(after_help = verify::EXAMPLES)]
    Verify(verify::Args),
    /// Combine the results of solve --shard into the answer for the whole model
    #[command(after_help = merge::EXAMPLES)]
    Merge(merge::Args),
}

impl Command {
    pub(crate) fn run(&self) -> anyhow::Result<ExitCode> {
        match self {
            Self::Solve(args) => solve::run(args),
            Self::Reduce(args) => reduce::run(args),
            Self::Lift(args) => lift::run(args),
            Self::Verify(args) => verify::run(args),
            Self::Merge(args) => merge::run(args),
        }
    }
}
