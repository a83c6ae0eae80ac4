//! The `merge` command.

use std::io::Read;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use command_base::args::ReadArgs;
use command_base::exit::Usage;
use command_base::output::Destination;
use ilp2knap::command::Job;

use super::run::{finish_despite, tell_warning};
use super::{input, solve};

pub(super) const EXAMPLES: &str = "\
Example:
  ilp2knap solve model.mps --count --shard 1/2 --json > shard-1.json
  ilp2knap solve model.mps --count --shard 2/2 --json > shard-2.json
  ilp2knap merge model.mps shard-*.json";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The model that the shards were given
    model: PathBuf,
    /// What solve --shard I/N --json printed, a file for each shard
    #[arg(required = true, value_name = "RESULT.json")]
    results: Vec<PathBuf>,
    /// Write the best solution here, in MIPLIB's format; - for standard output
    #[arg(long, value_name = "FILE.sol")]
    solution: Option<PathBuf>,
    /// Print one JSON object instead of the summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadArgs,
}

pub(super) fn run(args: &Args) -> Result<ExitCode> {
    let inputs: Vec<_> = [&args.model].into_iter().chain(&args.results).collect();
    input::ensure_one_standard(&inputs)?;
    let destination = args.solution.as_deref().map(|path| Destination::new(path, &inputs)).transpose()?;
    let output_is_taken = destination.as_ref().is_some_and(Destination::is_standard);
    ensure!(!(args.json && output_is_taken), Usage("--json and --solution cannot share standard output".into()));

    let (limits, name) = (input::default_limits(), input::name(&args.model));
    let job = Job::read(&name, input::open(&args.model)?, &args.reading.options(), limits.clone())?;
    job.warnings().iter().for_each(tell_warning);
    let read = |path: &PathBuf| {
        let mut json = Vec::new();
        let whole = input::open(path)?.take(limits.memory() / 4).read_to_end(&mut json);
        whole.with_context(|| format!("cannot read {}", input::name(path)))?;
        Ok((input::name(path), json))
    };
    let (answer, mut report) = job.merge(&args.results.iter().map(read).collect::<Result<Vec<_>>>()?)?;
    let saved = match (destination, &answer) {
        (None, _) => Ok(()),
        (Some(_), None) => return Err(Usage("--solution needs shards that sought an optimum".into()).into()),
        (Some(destination), Some(answer)) => solve::save(answer, &job, &destination, &mut report, &mut job.grace()),
    };
    finish_despite(saved, &mut report, args.json, output_is_taken)
}
