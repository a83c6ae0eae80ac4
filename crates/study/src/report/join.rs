//! Entries of any number of batches, joined into the newest run of each series on each model.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::conflicts;
use super::series::{Placed, Series, qualified, reading_flags};
use crate::results::{Entry, OURS, Run, Skip};

pub(super) struct Joined<'a> {
    /// Ours first, then the others in the order in which they appear.
    pub series: Vec<Series>,
    /// By series.
    pub labels: Vec<String>,
    /// By name.
    pub models: Vec<Model<'a>>,
}

/// A file's name and content, read with one set of flags.
pub(super) struct Model<'a> {
    /// Its name, and what tells it from others of that name.
    pub label: String,
    /// The oldest first.
    entries: Vec<&'a Entry>,
    pub runs: Vec<Placed<'a>>,
    /// The entries with an error, unless later ones have all that they were to run.
    pub failed: Vec<&'a Entry>,
    pub disagreement: Option<String>,
}

/// Leaves out the entries of one results file whose model has since been edited and run again.
pub(super) fn drop_edited(entries: &mut Vec<Entry>) {
    let contents = entries.iter().filter_map(|entry| Some((entry.path.clone(), entry.sha256.clone()?)));
    let last: HashMap<_, _> = contents.collect();
    entries.retain(|entry| entry.sha256.as_ref().is_none_or(|hash| *hash == last[&entry.path]));
}

impl<'a> Joined<'a> {
    pub(super) fn new(entries: &'a [Entry]) -> Self {
        let groups = by_model(entries);
        let (mut series, mut seen) = (Vec::new(), HashSet::new());
        for entry in groups.iter().flatten() {
            let all = entry.runs.iter().map(|run| Series::new(&run.solver, &entry.settings));
            series.extend(all.filter(|series| seen.insert(series.clone())));
        }
        series.sort_by_key(|series| (series.solver != OURS, !series.is_ours()));
        let labels: Vec<_> = series.iter().map(|one| one.label(&series)).collect();
        let mut models = Vec::new();
        for namesakes in groups.chunk_by(|one, other| one[0].name == other[0].name) {
            let model = |group: &Vec<_>| Model::new(label(group[0], namesakes), group.clone(), &series, &labels);
            models.extend(namesakes.iter().map(model));
        }
        Self { series, labels, models }
    }

    pub(super) fn runs(&self) -> impl Iterator<Item = Placed<'a>> {
        self.models.iter().flat_map(|model| model.runs.iter().copied())
    }

    /// The series that folded some model.
    pub(super) fn with_capacities(&self) -> Vec<usize> {
        let has_one = |series: &usize| self.models.iter().any(|model| model.capacity_bits(*series).is_some());
        (0..self.series.len()).filter(has_one).collect()
    }
}

/// The entries of each model, the oldest first. Of those that finished together, the later in `entries` is the newer.
fn by_model(entries: &[Entry]) -> Vec<Vec<&Entry>> {
    let mut by_age: Vec<_> = entries.iter().collect();
    by_age.sort_by(|one, other| one.finished.total_cmp(&other.finished));
    let (mut groups, mut paths) = (BTreeMap::<_, Vec<_>>::new(), HashSet::new());
    for entry in by_age.into_iter().rev() {
        // A file that could not be read has only its path to go by, and any later entry for that replaces it.
        if paths.insert(&entry.path) || entry.sha256.is_some() {
            let content = entry.sha256.as_ref().ok_or(&entry.path);
            groups.entry((&entry.name, content, reading_flags(&entry.settings))).or_default().insert(0, entry);
        }
    }
    groups.into_values().collect()
}

fn label(entry: &Entry, namesakes: &[Vec<&Entry>]) -> String {
    let (others, flags) = (|| namesakes.iter().map(|group| group[0]), reading_flags(&entry.settings));
    let hash = entry.sha256.iter().filter(|_| others().any(|other| other.sha256 != entry.sha256));
    let mut parts: Vec<String> = hash.map(|hash| hash.chars().take(8).collect()).collect();
    if others().any(|other| reading_flags(&other.settings) != flags) {
        parts.extend(flags);
    }
    qualified(&entry.name, &parts)
}

impl<'a> Model<'a> {
    fn new(label: String, entries: Vec<&'a Entry>, all: &[Series], labels: &[String]) -> Self {
        let (mut runs, mut failed, mut findings) = (Vec::<Placed<'_>>::new(), Vec::new(), Vec::new());
        let mut tried = HashSet::new();
        for (age, &entry) in entries.iter().rev().enumerate() {
            let series = |solver: &String| Series::new(solver, &entry.settings);
            let place = |run: &'a Run| {
                let own = series(&run.solver);
                let series = all.iter().position(|series| *series == own)?;
                runs.iter().all(|newer| newer.series != series).then_some(Placed { series, entry, run })
            };
            let kept: Vec<_> = entry.runs.iter().filter_map(place).collect();
            // What an entry found stands for as long as one of its runs does.
            findings.extend(entry.findings().filter(|what| !kept.is_empty() && !findings.contains(what)));
            runs.splice(..0, kept);
            let tried_before = tried.len();
            tried.extend(entry.settings.versions.keys().map(series));
            failed.extend((entry.error.is_some() && (age == 0 || tried.len() > tried_before)).then_some(entry));
        }
        let conflicts = conflicts::between_entries(&runs, labels);
        findings.extend(conflicts.as_deref());
        let newest = runs.last().filter(|_| !findings.is_empty());
        let disagreement = newest.map(|placed| placed.entry.explained(findings.join("; ")));
        Self { label, entries, runs, failed, disagreement }
    }

    /// From the newest entry that has it.
    pub(super) fn fact<T>(&self, get: impl Fn(&'a Entry) -> Option<T>) -> Option<T> {
        self.entries.iter().rev().copied().find_map(get)
    }

    pub(super) fn run(&self, series: usize) -> Option<Placed<'a>> {
        self.runs.iter().copied().find(|placed| placed.series == series)
    }

    pub(super) fn capacity_bits(&self, series: usize) -> Option<f64> {
        self.run(series)?.run.capacity_bits
    }

    /// The least time of the runs that ended with `run`'s kind of success: a verdict, or a fold.
    pub(super) fn fastest(&self, run: &Run) -> f64 {
        let runs = self.runs.iter().map(|placed| placed.run);
        let rivals =
            runs.filter(|other| other.status.is_solved() && other.status.is_verdict() == run.status.is_verdict());
        rivals.map(|other| other.seconds).fold(run.seconds, f64::min)
    }

    /// The solvers that were skipped and have no run in the same conditions, with those conditions. The newest first.
    pub(super) fn skips(&self, all: &[Series]) -> Vec<(Series, &'a Skip)> {
        let of_entry =
            |&entry: &&'a Entry| entry.skipped.iter().map(|skip| (Series::new(&skip.solver, &entry.settings), skip));
        let has_run = |skipped: &Series| self.runs.iter().any(|placed| all[placed.series].is_like(skipped));
        self.entries.iter().rev().flat_map(of_entry).filter(|(skipped, _)| !has_run(skipped)).collect()
    }
}

impl Placed<'_> {
    /// The time that the run counts for: the limit, unless it solved the model.
    pub(super) fn charged(self) -> f64 {
        if self.run.status.is_solved() { self.run.seconds } else { self.entry.settings.time_limit }
    }
}
