//! The `solve` command.

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, ensure};
use command_base::args::ReadArgs;
use command_base::exit::Usage;
use command_base::fold_args::{EngineArgs, FoldArgs};
use command_base::output::Destination;
use ilp2knap::command::{Job, Question, Report, Shard};
use ilp2knap::{Answer, Error, Rational, SolveOptions, Status};

use super::input;
use super::limit_args::LimitArgs;
use super::run::{Run, abandon, about, finish_despite, prepare_json, tell_warning, warn};
use crate::grace::Grace;

pub(super) const EXAMPLES: &str = "\
Examples:
  ilp2knap solve model.mps
  ilp2knap solve model.lp.gz --time-limit 60 --solution model.sol
  ilp2knap solve model.mps --check
  ilp2knap solve knapsack.mps --record record.json
  ilp2knap solve model.mps --start model.sol --gap 1%
  ilp2knap solve model.mps --best 10
  ilp2knap solve model.mps --conflict
  ilp2knap solve model.mps --count --cutoff 120
  ilp2knap solve model.mps --shard 2/8 --checkpoint shard-2.checkpoint --json
  cat model.mps | ilp2knap solve - --json";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// MPS, CPLEX-LP or OPB, plain or compressed; - for standard input
    model: PathBuf,
    /// The model is a knapsack that reduce wrote: verify this record of it, prune by its rows and answer for its model
    #[arg(long, value_name = "FILE", conflicts_with_all = ["FoldArgs", "ReadArgs"])]
    record: Option<PathBuf>,
    /// Write the best solution here, in MIPLIB's format; - for standard output
    #[arg(long, value_name = "FILE.sol")]
    solution: Option<PathBuf>,
    /// Print one JSON object instead of the summary
    #[arg(long)]
    json: bool,
    /// Replay the record of every reduction in exact arithmetic before answering, as verify does
    #[arg(long)]
    check: bool,
    /// Begin with this solution, as CBC, GLPK, HiGHS, SCIP or a pseudo-Boolean solver wrote it or in MIPLIB's format
    #[arg(long, value_name = "FILE.sol")]
    start: Option<PathBuf>,
    /// Stop once |objective - bound| / |objective| is proved to be at most this, such as 0.01 or 1%
    #[arg(long, value_name = "G", allow_hyphen_values = true, value_parser = parse_gap)]
    gap: Option<Rational>,
    /// List the N best solutions, in order
    #[arg(long, value_name = "N", group = "question", conflicts_with = "gap", value_parser = parse_length)]
    best: Option<usize>,
    /// If the model is infeasible, name a minimal set of rows that clash
    #[arg(long, group = "question")]
    conflict: bool,
    /// Count the feasible points; with --cutoff, those that are as good
    #[arg(long, group = "question", conflicts_with_all = ["solution", "start", "gap"])]
    count: bool,
    /// List the feasible points; with --cutoff, those that are as good
    #[arg(long, group = "question", conflicts_with_all = ["solution", "start", "gap"])]
    all: bool,
    /// The most points that --all lists
    #[arg(long, value_name = "N", default_value_t = 1000, requires = "all", conflicts_with_all = ["best", "conflict", "count"])]
    cap: usize,
    /// Search only share I of N, counted from 1; merge combines the shares' JSON results
    #[arg(long, value_name = "I/N", conflicts_with_all = ["record", "start", "gap", "best", "conflict"])]
    shard: Option<Shard>,
    /// Keep the search's place in this file, and go on from there if it exists
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    solving: EngineArgs,
    #[command(flatten)]
    folding: FoldArgs,
    #[command(flatten)]
    reading: ReadArgs,
}

pub(super) fn run(args: &Args) -> Result<ExitCode> {
    let inputs: Vec<_> = [&args.model].into_iter().chain(&args.record).chain(&args.start).collect();
    input::ensure_one_standard(&inputs)?;
    let destination = args.solution.as_deref().map(|path| Destination::new(path, &inputs)).transpose()?;
    let output_is_taken = destination.as_ref().is_some_and(Destination::is_standard);
    ensure!(!(args.json && output_is_taken), Usage("--json and --solution cannot share standard output".into()));
    if let Some(path) = &args.checkpoint {
        let checkpoint = Destination::new(path, &inputs)?;
        let is_shared = checkpoint.is_standard() || destination.iter().any(|other| other.collides_with(&checkpoint));
        ensure!(!is_shared, Usage("--checkpoint needs a file of its own".into()));
    }
    let mut options = SolveOptions::new(args.solving.engine, !args.solving.no_guides);
    options = args.folding.method.into_iter().fold(options, SolveOptions::with_method);
    (options.unfold, options.gap, options.check) = (!args.solving.no_unfold, args.gap.clone(), args.check);
    args.folding.apply(&mut options.reduce);
    let (run, mut job) = Run::start(&args.limits, &args.model, &args.reading)?;
    let failed = |error| about(&args.model, error);
    if let Some(path) = &args.record {
        run.limits.report(format_args!("verifying the record"));
        job = job.with_record(input::record_within(path, &run.limits)?).map_err(|error| about(path, error))?;
    }
    let checkpoint = args.checkpoint.as_ref().map_or(Ok(None), |path| job.checkpoint(path, args.shard))?;
    if let Some(path) = &args.start {
        options.start = read_start(path, &mut job, &run)?;
    }
    let (answer, mut report) = ask(args, &job, &options).map_err(failed)?;
    run.end();
    report.warnings()[job.warnings().len()..].iter().for_each(tell_warning);
    // The answer is printed even if a file cannot be written.
    let kept = checkpoint.map_or(Ok(()), |checkpoint| checkpoint.write());
    let to_save = destination.as_ref().zip(answer.as_ref());
    let mut grace = job.grace();
    let saved =
        to_save.map_or(Ok(()), |(destination, answer)| save(answer, &job, destination, &mut report, &mut grace));
    if args.json {
        prepare_json(&mut report, &job, &mut grace);
    }
    let code = finish_despite(saved.and(kept.map_err(Into::into)), &mut report, args.json, output_is_taken);
    // The process is about to end, which frees these sooner.
    std::mem::forget((answer, report, job));
    code
}

/// Asks the question that the flags choose. A count or a list has no [`Answer`].
fn ask(args: &Args, job: &Job, options: &SolveOptions) -> Result<(Option<Answer>, Report), Error> {
    let question = if args.count {
        Question::Count
    } else if args.all {
        Question::List(args.cap)
    } else {
        Question::Optimum
    };
    match (args.shard, args.best, question) {
        (Some(shard), ..) => job.shard(shard, question, options),
        (_, Some(length), _) => job.best(length, options).map(|(ranking, report)| (Some(ranking.answer), report)),
        (.., Question::Count) => job.count(options).map(|(_, report)| (None, report)),
        (.., Question::List(cap)) => job.list(cap, options).map(|(_, report)| (None, report)),
        _ if args.conflict => job.conflict(options).map(|(diagnosis, report)| (Some(diagnosis.answer), report)),
        _ => job.solve(options).map(|(answer, report)| (Some(answer), report)),
    }
}

fn parse_length(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|length| *length > 0).ok_or("expected a whole number from 1 up")
}

/// Its warnings are told at once, since the search may be long.
fn read_start(path: &Path, job: &mut Job, run: &Run) -> Result<Option<Vec<Rational>>> {
    let told = job.warnings().len();
    let start = match input::load(path, &run.limits) {
        Err(mps_reader::Error::Stopped(stop)) => {
            run.tell_warnings(&[format!("the start is set aside: {stop}")]);
            None
        }
        file => job.read_start(&file?)?,
    };
    run.tell_warnings(&job.warnings()[told..]);
    Ok(start)
}

pub(super) fn save(
    answer: &Answer,
    job: &Job,
    destination: &Destination,
    report: &mut Report,
    grace: &mut Grace,
) -> Result<()> {
    match job.model().zip(answer.solution.as_ref()) {
        Some((model, solution)) => {
            let mut in_time = Ok(());
            let written = destination.write(|out| {
                let values = model.columns.iter().map(|column| &*column.name).zip(&solution.values);
                let values = values.take_while(|(_, value)| {
                    in_time = grace.admit(value);
                    in_time.is_ok()
                });
                ilp_model::write_solution(&solution.objective, values, out)?;
                in_time.map_err(io::Error::other)
            });
            let Err(stop) = in_time else { return written };
            abandon(report, stop, destination.path().display(), job);
            Ok(())
        }
        None if answer.status == Status::Infeasible => destination.write(|out| writeln!(out, "=infeas=")),
        None => {
            warn(report, format_args!("no solution was found, so {} is not written", destination.path().display()));
            Ok(())
        }
    }
}

fn parse_gap(text: &str) -> Result<ilp2knap::Rational, String> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1), |number| (number, 100));
    let gap = mps_reader::parse_number(number).filter(|gap| *gap >= ilp2knap::Rational::default());
    Ok(gap.ok_or("expected a number from 0 up, such as 0.01 or 1%")? / ilp2knap::integer(whole))
}
