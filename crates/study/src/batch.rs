//! `batch`: many models, each in a worker process of its own, with results that resume.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Mutex, mpsc};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use command_base::exit::Usage;
use command_base::words::parse_shard;
use indicatif::{ProgressBar, ProgressStyle};

use super::exchange::Solve;
use super::inputs::{self, Inputs};
use super::journal::{self, Journal};
use super::plan::{Plan, PlanArgs};
use super::report::Outputs;
use super::results::{Entry, Task};
use super::text::{self, printable};
use super::{child, known, trial};

/// Seconds that a worker may spend on each run besides the run's limit: starting it, reading and checking.
const OVERHEAD: f64 = 120.0;

/// A scheduler signals every process of a job, and a worker may die of it this much before the batch hears of it.
const SIGNAL_DELAY: Duration = Duration::from_millis(200);

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ilp2knap batch instances --against microlp --time-limit 2 --out results.jsonl --html report.html
  ilp2knap batch miplib/ --solu miplib.solu --against highs,scip -j 4 --out results.jsonl
  ilp2knap batch miplib/ --task reduce --shard 2/8 --out sizes-2.jsonl")]
pub struct Args {
    /// Models, folders of .mps, .lp, .opb and .solu files, and lists (.txt, .list, .lst, .test) with a path on each line
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The results file. Models that it already has, with the same content and settings, are not run again
    #[arg(long, value_name = "RESULTS.jsonl")]
    out: PathBuf,
    /// What to do with each model [default: compare with --against, else solve]
    #[arg(long)]
    task: Option<Task>,
    /// Models to work on at a time
    #[arg(long, short, value_name = "N", default_value = "1")]
    jobs: NonZeroUsize,
    /// Batches that run on this machine at a time, and so share the default memory limit
    #[arg(long, value_name = "N", default_value = "1")]
    batches: NonZeroUsize,
    /// Take only part I of N, counted from 1
    #[arg(long, value_name = "I/N", value_parser = parse_shard)]
    shard: Option<(usize, usize)>,
    #[command(flatten)]
    outputs: Outputs,
    #[command(flatten)]
    plan: PlanArgs,
}

impl Args {
    fn task(&self) -> Result<Task> {
        match (self.task, self.plan.on_knapsack || !self.plan.against.is_empty()) {
            (None | Some(Task::Compare), true) => Ok(Task::Compare),
            (task, false) => Ok(task.unwrap_or_default()),
            _ => bail!(Usage("--against and --on-knapsack need --task compare".into())),
        }
    }
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let task = args.task()?;
    let Inputs { mut models, solu_files } = Inputs::collect(&args.paths)?;
    ensure!(models.iter().any(|path| path.exists()), "found no model in {}", listed(&args.paths));
    let known = known::read(solu_files.iter().chain(&args.plan.solu))?;
    let (mut journal, earlier) = Journal::open(&args.out)?;
    let sources = [&models[..], &solu_files, &args.plan.solu, &args.paths, std::slice::from_ref(&args.out)].concat();
    let outputs = args.outputs.prepare(&sources)?;
    if let Some(shard) = args.shard {
        models = inputs::select(shard, models);
    }

    child::catch_interrupts();
    let plan = args.plan.plan(task, true, args.jobs.saturating_mul(args.batches))?;
    plan.missing.iter().for_each(|skip| log::warn!("{}: {}", skip.solver, skip.reason));
    let earlier = journal::latest(earlier);
    let by_content: HashMap<_, _> = earlier.iter().map(|entry| ((&entry.name, &entry.sha256), entry)).collect();
    let (mut entries, mut waiting) = (Vec::new(), Vec::new());
    for path in models {
        let blank = trial::blank_entry(&path, &plan, known.get(&inputs::model_name(&path)));
        match by_content.get(&(&blank.name, &blank.sha256)) {
            Some(&old) if old.sha256.is_some() && old.settings == blank.settings && old.known == blank.known => {
                entries.push(old.clone());
            }
            _ => waiting.push((path, blank)),
        }
    }
    if !entries.is_empty() {
        let total = text::counted(entries.len() + waiting.len(), "model");
        text::tell(&format!("{} of {total} are already in {}", entries.len(), args.out.display()));
    }

    entries.extend(work_through(waiting, &plan, args.jobs.get(), &mut journal)?);
    if child::interrupted() {
        return Ok(text::stopped("interrupted; the same command resumes"));
    }
    let entries = journal::latest(entries);
    outputs.write(&entries)?;
    Ok(if entries.iter().any(Entry::we_are_wrong) { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

fn listed(paths: &[PathBuf]) -> String {
    paths.iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>().join(", ")
}

/// Appends each entry as it is finished. Entries that an interrupt may have cut short are dropped.
fn work_through(waiting: Vec<(PathBuf, Entry)>, plan: &Plan, jobs: usize, journal: &mut Journal) -> Result<Vec<Entry>> {
    let total = waiting.len();
    let bar = ProgressBar::new(total as u64);
    bar.set_style(ProgressStyle::with_template("{bar:30} {pos}/{len}  {elapsed}, about {eta} left  {wide_msg}")?);
    bar.enable_steady_tick(Duration::from_millis(500));
    let queue = Mutex::new(waiting.into_iter());
    let next = || queue.lock().ok()?.next();
    let kept = std::thread::scope(|scope| {
        let (sender, finished) = mpsc::channel();
        for sender in std::iter::repeat_n(sender, jobs.min(total)) {
            let (bar, next) = (&bar, &next);
            scope.spawn(move || {
                while let Some((path, blank)) = next() {
                    bar.set_message(printable(&blank.name));
                    let entry = in_worker(&path, plan, blank);
                    if child::interrupted() || sender.send(entry).is_err() {
                        break;
                    }
                }
            });
        }
        let mut entries = Vec::new();
        for entry in finished {
            let entry = entry.and_then(|entry| journal.append(&entry).map(|()| entry));
            let entry = entry.inspect_err(|_| child::interrupt())?;
            bar.inc(1);
            bar.suspend(|| {
                entry.warnings.iter().for_each(|warning| log::warn!("{}", printable(warning)));
                text::tell(&format!("[{}/{total}] {}", entries.len() + 1, progress_line(&entry)));
            });
            entries.push(entry);
        }
        Ok(entries)
    });
    bar.finish_and_clear();
    kept
}

fn progress_line(entry: &Entry) -> String {
    let runs = entry.runs.iter().map(|run| format!("{} {} {} s", run.solver, run.status, text::seconds(run.seconds)));
    format!("{}: {}", entry.name, runs.chain(entry.error.clone()).collect::<Vec<_>>().join(", "))
}

/// A worker that dies or hangs gives an entry with an error. One that cannot be started ends the batch, since that
/// says nothing about the model.
fn in_worker(path: &Path, plan: &Plan, mut entry: Entry) -> Result<Entry> {
    if entry.error.is_none() {
        // The worker's temporary files go in here, so that they are removed even if it is killed.
        let scratch = tempfile::tempdir().context("cannot make a temporary folder")?;
        let mut command = child::this_program()?;
        command.args(["worker", "model", "--", &serde_json::to_string(&(plan, &entry))?]).arg(path);
        // A peer runs on the model and on the knapsack, in up to two settings.
        let runs = 4.0 * (plan.peers.len() + 1) as f64 * f64::from(plan.settings.repeats);
        let ended = child::run(command.env("TMPDIR", scratch.path()), runs * (plan.settings.time_limit + OVERHEAD))
            .context("cannot start a worker")?;
        match serde_json::from_str(&ended.stdout) {
            Ok(filled) => entry = filled,
            Err(_) => {
                std::thread::sleep(SIGNAL_DELAY);
                entry.error = Some(ended.complaint());
            }
        }
    }
    Ok(Entry { finished: trial::now(), ..entry })
}

/// The worker's side of [`in_worker`].
pub(super) fn work(order: &str, path: &Path, solve: Solve) -> Result<Entry> {
    let (plan, mut entry): (Plan, Entry) = serde_json::from_str(order)?;
    if let Err(error) = trial::run(path, &plan, &mut entry, solve, &|_| {}) {
        entry.error = Some(text::first_line(&format!("{error:#}")));
    }
    Ok(entry)
}
