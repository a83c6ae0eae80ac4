//! Results as CSV: a line for each run.

use std::io;

use super::join::{Joined, Model};
use crate::results::{Entry, Run};
use crate::text::or_blank;

/// A run, or an entry that has an error in place of runs.
struct Line<'a> {
    model: &'a Model<'a>,
    entry: &'a Entry,
    run: Option<&'a Run>,
}

type Cell = fn(&Line<'_>) -> Option<String>;

const COLUMNS: [(&str, Cell); 26] = [
    ("model", |line| Some(line.entry.name.clone())),
    ("solver", |line| Some(line.run?.solver.clone())),
    ("status", |line| Some(line.run.map_or("error".into(), |run| run.status.to_string()))),
    ("objective", |line| line.run?.objective.clone()),
    ("seconds", |line| Some(line.run?.seconds.to_string())),
    ("read_seconds", |line| Some(line.run?.phases.read?.to_string())),
    ("reduce_seconds", |line| Some(line.run?.phases.reduce?.to_string())),
    ("solve_seconds", |line| Some(line.run?.phases.solve?.to_string())),
    ("peak_memory", |line| Some(line.run?.peak_memory?.to_string())),
    ("engine", |line| line.run?.engine.clone()),
    ("rows", |line| Some(line.entry.rows?.to_string())),
    ("columns", |line| Some(line.entry.columns?.to_string())),
    ("capacity_bits", |line| Some(line.run?.capacity_bits?.to_string())),
    ("known", |line| line.entry.known.clone()),
    ("time_limit", |line| Some(line.entry.settings.time_limit.to_string())),
    ("threads", |line| Some(line.entry.settings.threads.to_string())),
    ("version", |line| line.entry.settings.versions.get(&line.run?.solver).cloned()),
    ("note", |line| line.run.map_or(&line.entry.error, |run| &run.note).clone()),
    ("disagreement", |line| line.model.disagreement.clone()),
    ("path", |line| Some(line.entry.path.clone())),
    ("sha256", |line| line.entry.sha256.clone()),
    ("route", |line| Some(line.entry.settings.route(&line.run?.solver).into())),
    ("guides", |line| line.run?.guides.clone()),
    ("setting", |line| line.run?.setting.clone()),
    ("repeats", |line| Some(line.entry.settings.repeats.to_string())),
    ("flags", |line| Some(line.entry.settings.flags.join(" "))),
];

pub(super) fn write(joined: &Joined<'_>, out: &mut dyn io::Write) -> io::Result<()> {
    // Quotes keep a cell whole in a spreadsheet that splits at semicolons or tabs.
    let mut sheet = csv::WriterBuilder::new().quote_style(csv::QuoteStyle::NonNumeric).from_writer(Vec::new());
    sheet.write_record(COLUMNS.map(|(heading, _)| heading))?;
    for model in &joined.models {
        let runs = model.runs.iter().map(|placed| (placed.entry, Some(placed.run)));
        for (entry, run) in runs.chain(model.failed.iter().map(|&entry| (entry, None))) {
            let line = Line { model, entry, run };
            sheet.write_record(COLUMNS.map(|(_, cell)| inert(or_blank(cell(&line)))))?;
        }
    }
    out.write_all(&sheet.into_inner().map_err(|failure| failure.into_error())?)
}

/// Puts an apostrophe before anything but a number that a spreadsheet would take for a formula.
fn inert(cell: String) -> String {
    let is_formula = cell.starts_with(['\t', '\r']) || cell.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula && !cell.parse::<f64>().is_ok_and(f64::is_finite) { format!("'{cell}") } else { cell }
}
