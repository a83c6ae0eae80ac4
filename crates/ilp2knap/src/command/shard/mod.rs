//! `solve --shard`: the answer for one share of the solutions, which claims nothing of the rest.

mod merge;
mod partition;

use std::time::Instant;

use num_traits::Zero;
use serde::{Deserialize, Serialize};

use super::census::Scope;
use super::job::Job;
use super::report::{Field, Report};
use crate::solve::solve_model;
use crate::{Answer, Census, Error, Exact, Extent, Model, SolveOptions, Status, digest};

pub use partition::Shard;

/// Of [`Share`], and of the rule that parts the solutions.
const VERSION: u32 = 1;
const UNPROVED: &str = "a proof needs every shard, and `ilp2knap merge`";

/// What each shard is asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Question {
    /// Its best solution.
    Optimum,
    /// Its number of solutions.
    Count,
    /// Up to so many of its solutions.
    List(usize),
}

/// The field `shard` of a result: which share was searched, and what was proved of that share alone.
#[derive(Serialize, Deserialize)]
struct Share {
    version: u32,
    index: usize,
    count: usize,
    /// The digest of the whole model.
    model: String,
    cutoff: Option<String>,
    /// `optimum`, `count` or `list`.
    question: String,
    /// A [`Status`] for an optimum, and otherwise `complete`, `capped`, `infinite` or `limit`.
    status: String,
    bound: Option<String>,
}

impl Job {
    /// Searches one share of the model's solutions, as `solve --shard` does. A count or a list has no answer.
    ///
    /// Answer and report claim nothing of the other shares: see [`Status::Partial`]. [`Self::merge`] takes the JSON of all.
    pub fn shard(
        &self,
        shard: Shard,
        question: Question,
        options: &SolveOptions,
    ) -> Result<(Option<Answer>, Report), Error> {
        if self.has_record() || options.gap.is_some() || options.start.is_some() {
            return Err(Error::Options("a shard takes no record, gap or start".into()));
        }
        let mut report = self.report();
        let model = match &self.model {
            Ok(model) => model,
            Err(stop) => {
                report.limit(*stop, Some(&format!("{stop} (while reading)")), None, &self.limits);
                return Ok(((question == Question::Optimum).then(|| Status::Limit(*stop).into()), report));
            }
        };
        let (clock, narrowed) = (Instant::now(), shard.narrow(model, &self.limits));
        let bounds = match &narrowed {
            Ok(Some(narrowed)) => cuts(model, narrowed),
            Ok(None) => "nothing, as there are too few values to share".into(),
            Err(_) => "its bounds are not yet chosen".into(),
        };
        report.line("shard", format_args!("{} of {}: {bounds}", shard.index(), shard.count()));
        let (name, cap) = match question {
            Question::Optimum => ("optimum", None),
            Question::Count => ("count", None),
            Question::List(cap) => ("list", Some(cap)),
        };
        let mut share = Share {
            version: VERSION,
            index: shard.index(),
            count: shard.count(),
            model: digest::of_model(model),
            cutoff: options.reduce.cutoff.as_ref().map(|cutoff| Exact(cutoff).to_string()),
            question: name.into(),
            status: String::new(),
            bound: None,
        };
        let times = |reduce_time| {
            self.times(&[("reduce", reduce_time), ("solve", clock.elapsed().saturating_sub(reduce_time))])
        };
        let mut best = None;
        if question == Question::Optimum {
            let answer = match &narrowed {
                Ok(Some(narrowed)) => solve_model(narrowed, options, &self.limits, self.watcher.as_deref())?,
                Ok(None) => Status::Infeasible.into(),
                Err(stop) => Status::Limit(*stop).into(),
            };
            share.bound = answer.bound.as_ref().map(|bound| Exact(bound).to_string());
            share.status = answer.status.to_string();
            let answer = for_whole(model, answer);
            self.tell_share_of_optimum(&mut report, &answer);
            report.times(&times(answer.reduce_time));
            self.tell_values(&mut report, &answer);
            best = Some(answer);
        } else {
            let mut census = match (&narrowed, cap) {
                (Err(stop), _) => Extent::Limit(*stop).into(),
                (Ok(None), _) => Extent::Complete.into(),
                (Ok(Some(narrowed)), None) => crate::count(narrowed, options, &self.limits)?,
                (Ok(Some(narrowed)), Some(cap)) => crate::list(narrowed, cap, options, &self.limits)?,
            };
            report.listed = cap.map(|_| self.list_census(model, &mut census));
            share.status = self.tell_share_of_count(&mut report, &census).into();
            report.times(&times(census.reduce_time));
        }
        report.nested("shard", Field::Plain(serde_json::json!(share)));
        Ok((best, report))
    }

    fn tell_share_of_optimum(&self, report: &mut Report, answer: &Answer) {
        report.search(answer);
        match answer.status {
            Status::Limit(stop) => report.limit(stop, answer.reason.as_deref(), Some("more shards"), &self.limits),
            status => report.status(status, answer.reason.as_deref()),
        }
        let objective = answer.solution.as_ref().filter(|_| answer.ray.is_none()).map(|solution| &solution.objective);
        report.number("objective", objective);
        report.nested("bound", Field::exact(answer.bound.as_ref()));
        report.field("gap", answer.bound.as_ref().map(|_| 0.0));
    }

    /// Returns the share's own status.
    fn tell_share_of_count(&self, report: &mut Report, census: &Census) -> &'static str {
        report.enumeration(census);
        let count = &census.count;
        match census.extent {
            Extent::Limit(stop) => report.limit(stop, None, Some("more shards"), &self.limits),
            _ if count.is_zero() => {
                report.status(Status::Partial, Some(&format!("no solution in this shard; {UNPROVED}")))
            }
            _ => report.status("feasible", None),
        }
        report.extent(census.extent, count, Scope::Shard);
        match census.extent {
            Extent::Complete => "complete",
            Extent::Capped => "capped",
            Extent::Infinite => "infinite",
            _ => "limit",
        }
    }
}

/// What the answer for a share says of the whole model.
fn for_whole(model: &Model, answer: Answer) -> Answer {
    let partial = |what: &str| (Status::Partial, Some(format!("{what} in this shard; {UNPROVED}")));
    let (status, reason) = match answer.status {
        // Without costs, any solution is an optimum.
        Status::Optimal if model.columns.iter().all(|column| column.cost.is_zero()) => return answer,
        Status::Unbounded => return answer,
        Status::Limit(_) => (answer.status, answer.reason.clone()),
        Status::Infeasible => partial("no solution"),
        _ => partial("the best solution"),
    };
    Answer { status, reason, bound: None, ..answer }
}

/// The bounds in which `narrowed` differs, in words.
fn cuts(model: &Model, narrowed: &Model) -> String {
    let mut cuts = Vec::new();
    for (old, new) in model.columns.iter().zip(&narrowed.columns) {
        let name = super::words::printable(&new.name);
        for (sign, was, is) in [(">=", &old.lower, &new.lower), ("<=", &old.upper, &new.upper)] {
            cuts.extend(is.as_ref().filter(|_| was != is).map(|bound| format!("{name} {sign} {}", Exact(bound))));
        }
    }
    if cuts.is_empty() { "the whole model".into() } else { cuts.join(", ") }
}
