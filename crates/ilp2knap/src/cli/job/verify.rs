//! The `verify` command.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, anyhow};
use command_base::args::ReadArgs;
use ilp2knap::command;

use super::input;
use super::progress::Progress;
use super::run::{finish, finish_despite, tell_warning};

pub(super) const EXAMPLES: &str = "\
Example:
  ilp2knap reduce model.mps -o knapsack.mps --record record.json
  ilp2knap verify model.mps knapsack.mps record.json";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The model; give the reading flags that reduce was given, but for --decimals and --tolerance
    model: PathBuf,
    /// The knapsack that reduce wrote
    knapsack: PathBuf,
    /// The record that reduce wrote
    record: PathBuf,
    /// Print one JSON object instead of the summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadArgs,
}

pub(super) fn run(args: &Args) -> Result<ExitCode> {
    input::ensure_one_standard(&[&args.model, &args.knapsack, &args.record])?;
    let progress = Progress::start("verifying");
    let limits = input::default_limits();
    let (model, knapsack) = (input::load(&args.model, &limits)?, input::load(&args.knapsack, &limits)?);
    let record = input::record(&args.record, &limits)?;
    let (verdict, mut report) = command::verify(&model, &args.reading.options(), &knapsack, &record, &limits)?;
    drop(progress);
    report.warnings().iter().for_each(tell_warning);

    let Err(refusal) = verdict else { return finish(&report, args.json, false) };
    let error = anyhow!("{} does not prove the equivalence: {refusal}", input::name(&args.record));
    if args.json { finish_despite(Err(error), &mut report, true, false) } else { Err(error) }
}
