//! `compare`: one model, our routes and the chosen MIP solvers, in one table.

use std::fmt::Write;
use std::fs::File;
use std::io;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use command_base::{failure, output};
use indicatif::ProgressBar;

use super::exchange::Solve;
use super::plan::PlanArgs;
use super::results::{Entry, FORMAT, OURS, ROUTES, Status, Task};
use super::text::{self, or_blank, printable};
use super::{child, inputs, known, trial};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ilp2knap compare plan.lp
  ilp2knap compare split.mps --against highs,scip,cpsat --time-limit 20 --repeats 3
  ilp2knap compare plan.lp --against cbc --on-knapsack --json")]
pub struct Args {
    /// An MPS, LP or OPB file, or - for standard input
    model: PathBuf,
    /// Print one JSON object, in the form of a line of batch results
    #[arg(long)]
    json: bool,
    /// Leave ilp2knap's own routes out
    #[arg(long, conflicts_with = "routes")]
    only_peers: bool,
    #[command(flatten)]
    plan: PlanArgs,
}

/// With `--json`, a refusal too prints an entry, which has the error.
pub(super) fn run(args: Args, solve: Solve) -> Result<ExitCode> {
    let (json, model) = (args.json, args.model.clone());
    let done = compare(args, solve);
    if let (true, Err(error)) = (json, &done) {
        let (name, path) = (inputs::model_name(&model), model.to_string_lossy().into_owned());
        let error = Some(text::first_line(&format!("{error:#}")));
        let entry = Entry { format: FORMAT, name, path, finished: trial::now(), error, ..Entry::default() };
        failure::note_printed();
        output::print(serde_json::to_string(&entry)? + "\n")?;
    }
    done
}

fn compare(args: Args, solve: Solve) -> Result<ExitCode> {
    let known = known::read(&args.plan.solu)?;
    let copy = copy_of_stream(&args.model).with_context(|| format!("cannot read {}", args.model.display()))?;
    let path = copy.as_ref().map_or(args.model.as_path(), |copy| copy.path());
    child::catch_interrupts();
    let plan = args.plan.plan(Task::Compare, !args.only_peers, NonZeroUsize::MIN)?;
    let name = inputs::model_name(&args.model);
    let blank = trial::blank_entry(path, &plan, known.get(&name));
    let mut entry = Entry { name, path: args.model.to_string_lossy().into_owned(), ..blank };
    if let Some(error) = entry.error {
        bail!(error);
    }

    let spinner = ProgressBar::new_spinner();
    spinner.enable_steady_tick(std::time::Duration::from_millis(250));
    let done = trial::run(path, &plan, &mut entry, solve, &|solver| spinner.set_message(format!("running {solver}")));
    spinner.finish_and_clear();
    if child::interrupted() {
        return Ok(text::stopped("interrupted"));
    }
    done?;
    entry.finished = trial::now();
    entry.warnings.iter().for_each(|warning| log::warn!("{}", printable(warning)));
    if args.json {
        entry.skipped.iter().for_each(|skip| log::warn!("{}: {}", skip.solver, skip.reason));
        entry.disagreement.iter().for_each(|what| log::warn!("disagreement: {}", printable(what)));
    }
    output::print(&if args.json { serde_json::to_string(&entry)? + "\n" } else { describe(&entry)? })?;
    let failed = entry.we_are_wrong() || entry.run(OURS).is_some_and(|run| run.status == Status::Error);
    Ok(if failed { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

/// Every solver needs the model, and a pipe gives it only once.
fn copy_of_stream(path: &Path) -> io::Result<Option<tempfile::NamedTempFile>> {
    let stream: Box<dyn io::Read> = match path.to_str() {
        Some("-") => Box::new(io::stdin()),
        _ if path.metadata()?.is_file() => return Ok(None),
        _ => Box::new(File::open(path)?),
    };
    let mut copy = tempfile::NamedTempFile::with_prefix("input-")?;
    io::copy(&mut io::Read::take(stream, mps_reader::MAX_BYTES as u64 + 1), &mut copy)?;
    Ok(Some(copy))
}

fn describe(entry: &Entry) -> Result<String, std::fmt::Error> {
    let mut out = printable(&entry.name);
    let size = |number: Option<u64>, noun| text::counted(number.unwrap_or(0) as usize, noun);
    write!(out, ": {}, {}", size(entry.rows, "row"), size(entry.columns, "column"))?;
    writeln!(out, "; {}\n", entry.settings)?;

    let heading = [
        "solver",
        "route",
        "version",
        "status",
        "objective",
        "read",
        "reduce",
        "solve",
        "total s",
        "peak MB",
        "capacity bits",
    ];
    let mut rows = vec![heading.map(String::from).to_vec()];
    let mut runs: Vec<_> = entry.runs.iter().collect();
    runs.sort_by_key(|run| !ROUTES.contains(&run.solver.as_str()));
    for run in &runs {
        let route = entry.settings.route(&run.solver).into();
        let version = or_blank(entry.settings.versions.get(&run.solver));
        let mut row =
            vec![run.solver.clone(), route, version, run.status.to_string(), or_blank(run.objective.as_ref())];
        let times = [run.phases.read, run.phases.reduce, run.phases.solve, Some(run.seconds)];
        row.extend(times.map(|time| or_blank(time.map(text::seconds))));
        row.push(or_blank(run.peak_memory.map(|bytes| bytes.div_ceil(1_000_000))));
        row.push(or_blank(run.capacity_bits.map(text::bits)));
        rows.push(row);
    }
    out += &text::table(&rows, 4);

    let notes = runs.iter().flat_map(|run| {
        let note = run.note.clone().filter(|_| run.status != Status::Wrong);
        run.how().into_iter().chain(note).map(|remark| format!("{}: {remark}", run.solver))
    });
    let skips = entry.skipped.iter().map(|skip| format!("{} skipped: {}", skip.solver, skip.reason));
    let alarm = entry.disagreement.iter().map(|what| format!("DISAGREEMENT: {what}"));
    for (index, line) in notes.chain(skips).chain(alarm).enumerate() {
        writeln!(out, "{}{}", if index == 0 { "\n" } else { "" }, printable(&line))?;
    }
    Ok(out)
}
