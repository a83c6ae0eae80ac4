//! `report`: results files as a summary, a CSV and a page.

mod conflicts;
mod join;
mod page;
mod plots;
mod series;
mod sheet;
mod summary;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use command_base::output::{self, Destination};

use self::join::Joined;
use super::journal;
use super::results::Entry;
use super::text::{self, printable};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ilp2knap report results.jsonl
  ilp2knap report highs.jsonl scip.jsonl
  ilp2knap report shard-*.jsonl --html report.html --csv report.csv")]
pub struct Args {
    /// Results of `batch`. Of several runs with the same model, solver and settings, the newest counts
    #[arg(required = true, value_name = "RESULTS.jsonl")]
    results: Vec<PathBuf>,
    #[command(flatten)]
    outputs: Outputs,
}

/// The forms of a report.
#[derive(clap::Args)]
pub(super) struct Outputs {
    /// Write one self-contained page with tables and plots
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write a line for each run
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Seconds added to each time in the geometric mean, so that trivial models do not decide it
    #[arg(long, value_name = "S", default_value = "1", value_parser = parse_shift)]
    shift: f64,
}

fn parse_shift(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|shift| (0.0..=1e6).contains(shift)).ok_or("expected seconds from 0 to 1000000")
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let outputs = args.outputs.prepare(&args.results)?;
    let (mut entries, mut all_runs) = (Vec::new(), 0);
    for path in &args.results {
        let mut read = journal::read(path)?;
        all_runs += read.iter().map(|entry| entry.runs.len()).sum::<usize>();
        join::drop_edited(&mut read);
        entries.extend(read);
    }
    ensure!(!entries.is_empty(), "there are no results in {}", args.results[0].display());
    let joined = Joined::new(&entries);
    if let replaced @ 1.. = all_runs - joined.runs().count() {
        text::tell(&format!("left out {}, replaced by newer ones", text::counted(replaced, "run")));
    }
    outputs.write_joined(&joined)?;
    Ok(ExitCode::SUCCESS)
}

/// [`Outputs`] whose files can be written.
pub(super) struct Report {
    html: Option<Destination>,
    csv: Option<Destination>,
    shift: f64,
}

impl Outputs {
    /// Refuses, before any work, a file that cannot be written or is one of `inputs`.
    pub(super) fn prepare(self, inputs: &[PathBuf]) -> Result<Report> {
        let [html, csv] =
            [self.html, self.csv].map(|path| path.map(|path| Destination::new(&path, inputs)).transpose());
        let (html, csv) = (html?, csv?);
        let collide = html.as_ref().zip(csv.as_ref()).is_some_and(|(html, csv)| html.collides_with(csv));
        ensure!(!collide, "--html and --csv name the same file");
        Ok(Report { html, csv, shift: self.shift })
    }
}

impl Report {
    pub(super) fn write(&self, entries: &[Entry]) -> Result<()> {
        self.write_joined(&Joined::new(entries))
    }

    fn write_joined(&self, joined: &Joined<'_>) -> Result<()> {
        if let Some(file) = &self.html {
            let page = page::render(joined, self.shift)?;
            file.write(|out| out.write_all(page.as_bytes()))?;
        }
        if let Some(file) = &self.csv {
            file.write(|out| sheet::write(joined, out))?;
        }
        let summary = terminal(joined, self.shift);
        if self.html.iter().chain(&self.csv).any(Destination::is_standard) {
            output::tell(summary.trim_end());
            return Ok(());
        }
        output::print(summary)
    }
}

fn terminal(joined: &Joined<'_>, shift: f64) -> String {
    let mut out = format!("{}\n\n", printable(&summary::caption(joined, shift)));
    out += &text::table(&summary::table(joined, shift), 3);
    for (title, lines) in [
        ("Remarks:", summary::remarks(joined)),
        ("Not run:", summary::failures(joined)),
        ("DISAGREEMENTS:", summary::disagreements(joined)),
    ] {
        if !lines.is_empty() {
            out += &format!("\n{title}\n");
            out.extend(lines.iter().map(|line| format!("  {}\n", printable(line))));
        }
    }
    out
}
