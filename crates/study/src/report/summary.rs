//! The figures of a set of results: share solved and mean time for each series, and what needs attention.

use std::collections::{BTreeMap, BTreeSet};

use super::join::{Joined, Model};
use crate::results::Status;
use crate::text;

/// exp(mean(ln(t + shift))) - shift
fn shifted_geometric_mean(times: &[f64], shift: f64) -> f64 {
    (times.iter().map(|time| (time + shift).ln()).sum::<f64>() / times.len() as f64).exp() - shift
}

/// A heading, then a row for each series. The first three columns are words.
pub(super) fn table(joined: &Joined<'_>, shift: f64) -> Vec<Vec<String>> {
    let heading = ["solver", "route", "version", "models", "solved", "share", "limit", "wrong", "error", "mean s"];
    let mut rows = vec![heading.map(String::from).to_vec()];
    for (index, series) in joined.series.iter().enumerate() {
        let runs: Vec<_> = joined.runs().filter(|placed| placed.series == index).collect();
        let with = |status| runs.iter().filter(|placed| placed.run.status == status).count().to_string();
        let solved = runs.iter().filter(|placed| placed.run.status.is_solved()).count();
        let times: Vec<_> = runs.iter().map(|placed| placed.charged()).collect();
        rows.push(vec![
            joined.labels[index].clone(),
            series.route.into(),
            series.version.clone(),
            runs.len().to_string(),
            solved.to_string(),
            format!("{}%", 100 * solved / runs.len()),
            with(Status::Limit),
            with(Status::Wrong),
            with(Status::Error),
            text::seconds(shifted_geometric_mean(&times, shift)),
        ]);
    }
    rows
}

/// For each series whose setting or guides differ by model, and each solver that was skipped, a line on how often.
pub(super) fn remarks(joined: &Joined<'_>) -> Vec<String> {
    let ran = joined.runs().filter_map(|placed| Some((&joined.labels[placed.series], placed.run.how()?)));
    let skipped_on = |model: &Model<'_>| -> BTreeSet<_> {
        model.skips(&joined.series).into_iter().map(|(skipped, _)| skipped.solver).collect()
    };
    let skipped: Vec<_> = joined.models.iter().flat_map(skipped_on).collect();
    let mut counts: BTreeMap<_, BTreeMap<String, usize>> = BTreeMap::new();
    for (solver, how) in ran.chain(skipped.iter().map(|solver| (solver, "skipped".into()))) {
        *counts.entry(solver).or_default().entry(how).or_default() += 1;
    }
    let share = |(how, count)| format!("{how} for {}", text::counted(count, "model"));
    let shares = |counts: BTreeMap<_, _>| counts.into_iter().map(share).collect::<Vec<_>>().join("; ");
    counts.into_iter().map(|(solver, counts)| format!("{solver}: {}", shares(counts))).collect()
}

/// The conditions of the runs, and how the mean was taken.
pub(super) fn caption(joined: &Joined<'_>, shift: f64) -> String {
    let failed = joined.models.iter().flat_map(|model| model.failed.iter().copied());
    let entries = joined.runs().map(|placed| placed.entry).chain(failed);
    let conditions: BTreeSet<_> = entries.map(|entry| entry.settings.to_string()).collect();
    let differ = joined.series.iter().zip(&joined.labels).any(|(series, label)| series.solver != *label);
    let has_gaps = joined.models.iter().any(|model| (1..joined.series.len()).contains(&model.runs.len()));
    let caution = match (differ, has_gaps) {
        (true, _) => " These results differ in settings or versions, so their means may not be comparable.",
        (_, true) => " Not every solver ran on every model, so their means may not be comparable.",
        _ => "",
    };
    format!(
        "{}; {}. The mean is geometric, shifted by {shift} s, with unsolved runs at the limit.{caution}",
        text::counted(joined.models.len(), "model"),
        Vec::from_iter(conditions).join(" or "),
    )
}

/// A line for each model on which answers disagree or one is wrong.
pub(super) fn disagreements(joined: &Joined<'_>) -> Vec<String> {
    let line = |model: &Model<'_>| Some(format!("{}: {}", model.label, model.disagreement.as_ref()?));
    joined.models.iter().filter_map(line).collect()
}

/// A line for each reason that kept a batch from running a model.
pub(super) fn failures(joined: &Joined<'_>) -> Vec<String> {
    let lines = |model: &Model<'_>| -> BTreeSet<_> {
        model.failed.iter().flat_map(|entry| &entry.error).map(|error| format!("{}: {error}", model.label)).collect()
    };
    joined.models.iter().flat_map(lines).collect()
}
