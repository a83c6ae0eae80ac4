//! The `lift` command.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use command_base::exit::Usage;
use command_base::output::Destination;
use ilp2knap::{Error, command};

use super::input;
use super::run::{finish, tell_warning};

pub(super) const EXAMPLES: &str = "\
Example:
  ilp2knap reduce model.mps -o knapsack.mps --record record.json
  cbc knapsack.mps solve solution knapsack.sol
  ilp2knap lift record.json knapsack.sol -o model.sol";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The record that reduce wrote
    record: PathBuf,
    /// A solution of the knapsack, as CBC, GLPK, HiGHS, SCIP or a pseudo-Boolean solver wrote it or in MIPLIB's format; - for standard input
    #[arg(value_name = "KNAPSACK.sol")]
    solution: PathBuf,
    /// Write the model's solution here, in MIPLIB's format [default: standard output]
    #[arg(short, long, value_name = "MODEL.sol")]
    output: Option<PathBuf>,
    /// Print one JSON object instead of the solution file or the summary
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args) -> Result<ExitCode> {
    let inputs = [&args.record, &args.solution];
    input::ensure_one_standard(&inputs)?;
    let path = args.output.as_deref().or((!args.json).then_some(Path::new("-")));
    let destination = path.map(|path| Destination::new(path, &inputs)).transpose()?;
    let output_is_taken = destination.as_ref().is_some_and(Destination::is_standard);
    ensure!(!(args.json && output_is_taken), Usage("--json and -o cannot share standard output".into()));

    let limits = input::default_limits();
    let record = input::record(&args.record, &limits)?;
    let items: Vec<_> = record.items.iter().map(|item| &item.name).collect();
    let file = input::load(&args.solution, &limits)?.solution(&items, &limits)?;
    let name = input::name(&args.solution);
    // Lost digits may be why the lifting fails, so they are told first.
    file.warnings.iter().for_each(tell_warning);
    let (solution, report) = match command::lift(&record, &file) {
        Err(error @ Error::NothingToLift(_)) => bail!("{name} has {error}"),
        lifted => lifted.context(name)?,
    };
    report.warnings()[file.warnings.len()..].iter().for_each(tell_warning);

    if let Some(destination) = &destination {
        destination.write(|out| solution.write(&record.model, out))?;
    }
    if output_is_taken { Ok(ExitCode::SUCCESS) } else { finish(&report, args.json, false) }
}
