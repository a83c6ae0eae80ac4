//! `merge`: the answer for a model from the results of its shards.
//!
//! Every solution is checked against the model again. What a shard says that it proved is taken on trust.

use std::collections::{BTreeMap, HashMap};

use num_traits::Zero;
use serde::Deserialize;

use super::{Share, VERSION};
use crate::answer::is_worse;
use crate::command::census::Scope;
use crate::command::job::Job;
use crate::command::listed::Listed;
use crate::command::report::Report;
use crate::optimise::MISSED_CUTOFF;
use crate::{Answer, BigInt, Error, Extent, Model, Rational, Solution, Status, Stop, digest, parse_number};

/// The missing shards that a report names.
const MOST_NAMED: usize = 20;

type Values = BTreeMap<String, String>;

/// What `solve --shard --json` printed, as far as it matters here.
#[derive(Deserialize)]
struct Printed {
    shard: Option<Share>,
    solution: Option<Values>,
    ray: Option<Values>,
    count: Option<String>,
    #[serde(default)]
    solutions: Vec<PrintedSolution>,
}

#[derive(Deserialize)]
struct PrintedSolution {
    solution: Values,
}

/// One shard's result, checked.
struct Part {
    share: Share,
    bound: Option<Rational>,
    count: BigInt,
    solutions: Vec<Solution>,
    ray: Option<Vec<Rational>>,
}

impl Job {
    /// Combines the JSON results of [shards](Self::shard) of this model, as `merge` does. Each comes with its file's name.
    ///
    /// The answer is `None` for a count or a list. Unless every shard is there and has finished, the report is that of
    /// a limit, and names the shards that are wanting.
    pub fn merge(&self, results: &[(String, Vec<u8>)]) -> Result<(Option<Answer>, Report), Error> {
        let model = self.model.as_ref().map_err(|stop| Error::Read((*stop).into()))?;
        let (digest, mut parts) = (digest::of_model(model), BTreeMap::<usize, Part>::new());
        for (file, json) in results {
            let fault = |cause| Error::Stored { file: file.clone(), cause };
            let part = Part::read(json, model, &digest).map_err(fault)?;
            let (new, first) = (&part.share, parts.values().next().map_or(&part.share, |first| &first.share));
            if (new.count, &new.question, &new.cutoff) != (first.count, &first.question, &first.cutoff) {
                return Err(fault(
                    "its number of shards, question or cutoff is not that of the results before it".into(),
                ));
            } else if parts.contains_key(&new.index) {
                return Err(fault(format!("shard {}/{} is given twice", new.index, new.count)));
            }
            parts.insert(new.index, part);
        }
        let first = &parts.values().next().ok_or(Error::Options("there are no results to merge".into()))?.share;
        let is_finished = |index: &usize| parts.get(index).is_some_and(|part| part.share.status != "limit");
        let finished = parts.keys().filter(|index| is_finished(index)).count();
        let wanting: Vec<_> = (1..=first.count).filter(|index| !is_finished(index)).take(MOST_NAMED).collect();

        let mut report = self.report();
        report.line("shards", format_args!("{finished} of {} finished", first.count));
        report.field("shards", serde_json::json!({ "count": first.count, "finished": finished, "wanting": wanting }));
        let tell_status = |report: &mut Report, status: Option<&str>| match status {
            Some("infeasible") => report.status("infeasible", first.cutoff.as_ref().map(|_| MISSED_CUTOFF)),
            Some(status) => report.status(status, None),
            None => {
                let names: Vec<_> = wanting.iter().map(usize::to_string).collect();
                let more = if finished + wanting.len() < first.count { " and more" } else { "" };
                report.status("limit", Some(&format!("shards missing or unfinished: {}{more}", names.join(", "))));
                report.stopped = true;
            }
        };
        let (parts, has_all) = (Vec::from_iter(parts.values()), parts.len() == first.count);
        if first.question == "optimum" {
            let answer = optimum(model, &parts, has_all);
            let is_proved = !matches!(answer.status, Status::Limit(_));
            tell_status(&mut report, is_proved.then(|| answer.status.to_string()).as_deref());
            let best = answer.solution.as_ref().filter(|_| answer.ray.is_none());
            report.number("objective", best.map(|solution| &solution.objective));
            report.number("bound", answer.bound.as_ref());
            self.tell_values(&mut report, &answer);
            return Ok((Some(answer), report));
        }
        let count: BigInt = parts.iter().map(|part| &part.count).sum();
        let any = |status: &str| parts.iter().any(|part| part.share.status == status);
        let (status, extent) = match () {
            () if any("infinite") => (Some("feasible"), Extent::Infinite),
            () if !wanting.is_empty() => (None, Extent::Limit(Stop::Interrupted)),
            () if any("capped") => (Some("feasible"), Extent::Capped),
            () => (Some(if count.is_zero() { "infeasible" } else { "feasible" }), Extent::Complete),
        };
        tell_status(&mut report, status);
        report.extent(extent, &count, Scope::MergedShards);
        if first.question == "list" {
            let mut solutions: Vec<_> = parts.iter().flat_map(|part| &part.solutions).collect();
            solutions.sort_by(|first, second| first.values.cmp(&second.values));
            let (listed, stop) = Listed::all(model, solutions, self.grace());
            stop.map_or(Ok(()), |stop| Err(Error::Read(stop.into())))?;
            report.listed = Some(listed);
        }
        Ok((None, report))
    }
}

fn optimum(model: &Model, parts: &[&Part], has_all: bool) -> Answer {
    if let Some(part) = parts.iter().find(|part| part.share.status == "unbounded") {
        return Answer { solution: part.solutions.first().cloned(), ray: part.ray.clone(), ..Status::Unbounded.into() };
    }
    let is_better = |value: &Rational, than: &Rational| is_worse(than, value, model.sense);
    let solutions = parts.iter().flat_map(|part| &part.solutions);
    let best = solutions.reduce(|best, other| if is_better(&other.objective, &best.objective) { other } else { best });
    // The weakest bound of the shards that may have a solution, if each has one.
    let open: Vec<_> = parts.iter().filter(|part| part.share.status != "infeasible").collect();
    let bounds: Option<Vec<_>> = open.iter().map(|part| part.bound.as_ref()).collect();
    let weakest =
        |bounds: Vec<&Rational>| bounds.into_iter().reduce(|a, b| if is_better(b, a) { b } else { a }).cloned();
    let has_costs = model.columns.iter().any(|column| !column.cost.is_zero());
    let bound = if has_costs { bounds.filter(|_| has_all).and_then(weakest) } else { Some(model.constant.clone()) };
    let (status, bound) = match best.zip(bound.as_ref()) {
        Some((best, bound)) if !is_better(bound, &best.objective) => (Status::Optimal, Some(best.objective.clone())),
        None if has_all && open.is_empty() => (Status::Infeasible, None),
        _ => (Status::Limit(Stop::Interrupted), bound),
    };
    Answer { solution: best.cloned(), bound, ..status.into() }
}

impl Part {
    fn read(json: &[u8], model: &Model, digest: &str) -> Result<Self, String> {
        let foreign = |cause: String| format!("this is not what `solve --shard I/N --json` prints ({cause})");
        let printed: Printed = serde_json::from_slice(json).map_err(|error| foreign(error.to_string()))?;
        let share = printed.shard.ok_or_else(|| foreign("it has no field `shard`".into()))?;
        let statuses = match share.question.as_str() {
            "optimum" => &["optimal", "infeasible", "unbounded", "limit"][..],
            "count" | "list" => &["complete", "capped", "infinite", "limit"],
            _ => &[],
        };
        if share.version != VERSION {
            return Err(format!("this result has version {}, which needs a later ilp2knap", share.version));
        } else if !statuses.contains(&share.status.as_str()) || !(1..=share.count).contains(&share.index) {
            return Err(foreign("its shard has an unknown number, question or status".into()));
        } else if share.model != digest {
            return Err("this is the result for another model, or for this one read with other flags".into());
        }
        let number = |text: &str| parse_number(text).ok_or_else(|| foreign(format!("{text:?} is not a number")));
        let columns: HashMap<_, _> = model.columns.iter().map(|column| &column.name).zip(0..).collect();
        let values = |named: &Values| {
            let mut values = vec![Rational::zero(); model.columns.len()];
            for (name, value) in named {
                values[*columns.get(name).ok_or_else(|| format!("the model has no column {name:?}"))?] = number(value)?;
            }
            Ok::<_, String>(values)
        };
        let solution = |named: &Values| {
            let values = values(named)?;
            let objective = model.check(&values).map_err(|violation| format!("its solution is false: {violation}"))?;
            Ok::<_, String>(Solution { values, objective })
        };
        let count = match &printed.count {
            None if share.question != "optimum" && share.status != "infinite" => {
                return Err(foreign("it has no count".into()));
            }
            None => BigInt::ZERO,
            Some(count) => {
                BigInt::from(count.parse::<num_bigint::BigUint>().map_err(|error| foreign(error.to_string()))?)
            }
        };
        let named = printed.solution.iter().chain(printed.solutions.iter().map(|each| &each.solution));
        Ok(Self {
            bound: share.bound.as_deref().map(number).transpose()?,
            solutions: named.map(solution).collect::<Result<_, _>>()?,
            ray: printed.ray.as_ref().map(values).transpose()?,
            count,
            share,
        })
    }
}
