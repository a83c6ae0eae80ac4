//! The `reduce` command.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use command_base::args::ReadArgs;
use command_base::fold_args::FoldArgs;
use command_base::output::Destination;
use ilp2knap::ReduceOptions;
use ilp2knap::command::long_numbers;

use super::limit_args::LimitArgs;
use super::reduce_files::{FileArgs, Files};
use super::run::{Run, about, finish, prepare_json, tell_warning, warn};

pub(super) const EXAMPLES: &str = "\
Examples:
  ilp2knap reduce model.mps -o knapsack.mps --record record.json
  ilp2knap reduce model.mps --method theorem-5.1 --c b --explain
  ilp2knap reduce model.mps --all-methods";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// MPS, CPLEX-LP or OPB, plain or compressed; - for standard input
    model: PathBuf,
    #[command(flatten)]
    files: FileArgs,
    /// Print one JSON object instead of the summary
    #[arg(long)]
    json: bool,
    /// Show what presolve removed, each fold, and for a small model the equations
    #[arg(long)]
    explain: bool,
    /// Show the capacity that each method reaches, side by side
    #[arg(long, conflicts_with_all = ["method", "output", "record", "explain"])]
    all_methods: bool,
    /// Fail rather than write a knapsack that keeps only an optimum
    #[arg(long, conflicts_with = "cutoff")]
    keep_all: bool,
    /// Also use the reductions that keep only an optimum, for a smaller equation
    #[arg(long, conflicts_with_all = ["keep_all", "no_presolve"])]
    keep_optimum: bool,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    folding: FoldArgs,
    #[command(flatten)]
    reading: ReadArgs,
}

pub(super) fn run(args: &Args) -> Result<ExitCode> {
    let files = Files::new(&args.files, &args.model, args.json)?;
    let mut options = ReduceOptions::default();
    args.folding.apply(&mut options);
    (options.keep_all, options.keep_optimum) = (args.keep_all, args.keep_optimum);
    let (mut run, job) = Run::start(&args.limits, &args.model, &args.reading)?;
    let failed = |error| about(&args.model, error);
    if args.all_methods {
        let report = job.try_methods(&options).map_err(failed)?;
        run.end();
        return finish(&report, args.json, false);
    }

    let mut folded = job.reduce_to_stream(&options).map_err(failed)?;
    let output_is_taken = files.all().any(Destination::is_standard);
    if output_is_taken {
        run.hide_progress();
    }
    let notice = folded.reduction().and_then(|reduction| files.notice(reduction));
    notice.iter().for_each(tell_warning);
    run.limits.report(format_args!("writing"));
    let has_begun = folded.reduction().is_some();
    if let Some(Err(stop)) = folded.reduction().map(|reduction| files.write(reduction, &run.limits)).transpose()? {
        folded.abandon(stop);
    }
    run.end();

    let mut wrote: Vec<_> =
        files.all().filter(|file| !file.is_standard()).map(|file| file.path().display().to_string()).collect();
    if files.all().next().is_none() && !args.explain {
        wrote.push("nothing; -o FILE writes the knapsack, and --record FILE what lift and verify need".into());
    }
    let mut report = folded.report(&wrote, args.explain);
    notice.iter().for_each(|notice| report.warn(notice));
    let warnings: Vec<_> = match folded.reduction() {
        Some(reduction) => files.knapsack.iter().filter_map(|_| long_numbers(reduction)).collect(),
        None => (files.all().map(|file| (file.path().display(), has_begun && file.is_stream())))
            .map(|(name, may_be_cut)| match may_be_cut {
                true => format!("the writing was stopped, so discard whatever {name} has received"),
                false => format!("there is no knapsack, so {name} is not written"),
            })
            .collect(),
    };
    warnings.iter().for_each(|warning| warn(&mut report, warning));
    if args.json {
        prepare_json(&mut report, &job, &mut job.grace());
    }
    finish(&report, args.json, output_is_taken)
}
