//! Answers on one model that contradict each other, but come from different batches and so were never judged together.
//!
//! No run is marked `wrong` for them. A peer may be excused by what it cannot represent, and results do not store that.

use std::cmp::Ordering;

use mps_reader::parse_number;

use super::series::Placed;
use crate::results::Status;

/// Names a contradiction for each run that has one. `labels` are by series.
pub(super) fn between_entries(runs: &[Placed<'_>], labels: &[String]) -> Option<String> {
    let maximises = runs.iter().find_map(|placed| placed.entry.maximises);
    let mut pairs: Vec<(&Placed<'_>, &Placed<'_>)> = Vec::new();
    for claim in runs {
        let mut others = runs.iter().filter(|other| !std::ptr::eq(other.entry, claim.entry));
        if let Some(other) = others.find(|other| contradicts(other, claim, maximises))
            && !pairs.iter().any(|pair| (pair.0.series, pair.1.series) == (other.series, claim.series))
        {
            pairs.push((claim, other));
        }
    }
    let says = |&Placed { series, run, .. }: &Placed<'_>| match (run.status, &run.objective) {
        (Status::Optimal, Some(value)) => format!("{} says optimal {value}", labels[series]),
        (Status::Limit | Status::Wrong, Some(value)) => format!("{} found a solution of value {value}", labels[series]),
        (status, _) => format!("{} says {status}", labels[series]),
    };
    let lines: Vec<_> = pairs.iter().map(|(claim, other)| format!("{}, and {}", says(claim), says(other))).collect();
    (!lines.is_empty()).then(|| lines.join("; "))
}

/// Where the sense is not stored, a solution of another value says nothing unless it too is called optimal.
fn contradicts(other: &Placed<'_>, claim: &Placed<'_>, maximises: Option<bool>) -> bool {
    let value = |placed: &Placed<'_>| parse_number(placed.run.objective.as_ref()?);
    match claim.run.status {
        Status::Infeasible => other.run.objective.is_some(),
        Status::Unbounded => matches!(other.run.status, Status::Optimal | Status::Infeasible),
        Status::Optimal => match value(other).zip(value(claim)).map(|(found, claimed)| found.cmp(&claimed)) {
            None | Some(Ordering::Equal) => false,
            Some(order) => other.run.status == Status::Optimal || maximises == Some(order.is_gt()),
        },
        _ => false,
    }
}
