//! The facts that several commands report, each in words and as JSON fields.

use std::fmt::Display;
use std::time::Duration;

use serde_json::json;

use super::report::{Field, Report};
use super::words::{bits, brief, counted, duration, printable, size, widened};
use crate::{Checked, Engine, Exact, Folding, Guides, Kept, Limits, Model, Rational, Stop};

impl Report {
    /// `None` if the reading did not finish.
    pub(super) fn model(&mut self, name: &str, model: Option<&Model>) {
        if let Some(model) = model {
            let entries = model.rows.iter().map(|row| row.terms.len()).sum();
            let sizes = [(model.rows.len(), "row"), (model.columns.len(), "column"), (entries, "non-zero")];
            let sizes = sizes.map(|(count, noun)| counted(count, noun)).join(", ");
            self.line("model", format_args!("{name}: {sizes}"));
        }
        self.field("rows", model.map(|model| model.rows.len()));
        self.field("columns", model.map(|model| model.columns.len()));
        self.tolerance(model.and_then(|model| model.tolerance.as_ref()));
    }

    pub(super) fn tolerance(&mut self, tolerance: Option<&Rational>) {
        if let Some(tolerance) = tolerance {
            self.line("tolerance", widened(tolerance));
        }
        self.nested("tolerance", Field::exact(tolerance));
    }

    pub(super) fn folding(&mut self, folding: Option<&Folding>) {
        if let Some(Folding { rows, items, capacity, conditions, parts, .. }) = folding {
            let (rows, items) = (counted(*rows, "row"), counted(*items, "item"));
            let by = if conditions.is_empty() { String::new() } else { format!(", by {}", conditions.join(" and ")) };
            self.line("folded", format_args!("{rows} into one equation of {items}{by}"));
            self.line("capacity", format_args!("{} ({:.1} bits)", brief(capacity), bits(capacity)));
            if *parts > 1 {
                self.line("parts", format_args!("{parts} that share no row, each solved as a knapsack of its own"));
            }
        }
        self.field("rows_folded", folding.map(|folding| folding.rows));
        self.field("conditions", folding.map(|folding| folding.conditions.clone()));
        self.field("items", folding.map(|folding| folding.items));
        self.field("parts", folding.map(|folding| folding.parts));
        self.field("capacity", folding.map(|folding| folding.capacity.to_string()));
        self.field("capacity_bits", folding.map(|folding| bits(&folding.capacity)));
        match folding {
            Some(folding) if folding.kept != Kept::All => self.kept(&folding.kept),
            _ => self.field("kept", folding.map(|_| "all")),
        }
    }

    pub(super) fn kept(&mut self, kept: &Kept) {
        let (name, words) = match kept {
            Kept::All => ("all", "every solution, one to one".into()),
            Kept::OptimumWithin(cutoff) => {
                ("cutoff", format!("only an optimum, if it is as good as {}", Exact(cutoff)))
            }
            Kept::Feasibility => {
                ("feasibility", "only feasibility: the model is unbounded if it has a solution".into())
            }
            _ => ("optimum", "only an optimum, not every solution".into()),
        };
        self.line("keeps", words);
        self.field("kept", name);
    }

    /// What gave the answer. Without an engine that is presolve, unless the work `is_stopped`.
    pub(super) fn engine(
        &mut self,
        engine: Option<Engine>,
        guides: Guides,
        folding: Option<&Folding>,
        is_stopped: bool,
    ) {
        let is_factored = folding.is_some_and(|folding| folding.is_factored);
        let (name, rows) = match guides {
            Guides::Given => ("given", Some("the folded rows")),
            Guides::Recovered => ("recovered", Some("rows recovered from the equation")),
            Guides::Absent => ("absent", None),
        };
        let source = match (engine, rows) {
            (None, _) if is_stopped => None,
            (None | Some(Engine::Presolve), _) => Some(("presolve", "presolve alone, with no search".into())),
            (Some(engine), Some(rows)) if is_factored || matches!(engine, Engine::Branch | Engine::Dense) => {
                Some(("rows", format!("{engine}, on {rows} and not on the equation")))
            }
            // These read no guides, but share their solutions and bounds with engines that do.
            (Some(engine @ (Engine::Table | Engine::Residue)), Some(rows)) => {
                Some(("equation", format!("{engine}, on the equation, beside engines guided by {rows}")))
            }
            (Some(engine), Some(rows)) => Some(("equation", format!("{engine}, on the equation, guided by {rows}"))),
            (Some(engine), None) => Some(("equation", format!("{engine}, on the equation, without guides"))),
        };
        source.iter().for_each(|(_, words)| self.line("engine", words));
        self.field("engine", engine.map_or("none", Engine::name));
        self.field("answer_from", source.map(|(name, _)| name));
        self.field("used_guides", guides == Guides::Given);
        self.field("guides", name);
    }

    pub(super) fn checked(&mut self, checked: Option<Checked>) {
        let Some(Checked { records, rays, unproved }) = checked else { return self.field("checked", None::<bool>) };
        let parts = [
            (records, "record", "replayed exactly, which does not cover an engine's search"),
            (rays, "ray", "checked exactly"),
            (unproved, "verdict", "of presolve not checked, for want of a record"),
        ];
        let parts = parts.iter().filter(|part| part.0 > 0);
        let words: Vec<_> = parts.map(|(count, noun, how)| format!("{} {how}", counted(*count, noun))).collect();
        self.line("checked", if words.is_empty() { "no record to replay".into() } else { words.join("; ") });
        self.field("checked", json!({ "records": records, "rays": rays, "unproved": unproved }));
    }

    pub(super) fn status(&mut self, status: impl Display, reason: Option<&str>) {
        let (status, start) = (status.to_string(), self.text.len());
        let remark = reason.map(|reason| format!(": {}", printable(reason))).unwrap_or_default();
        self.line("status", format_args!("{status}{remark}"));
        let caveats = if ["limit", "reduced"].contains(&&*status) { Vec::new() } else { self.caveats.clone() };
        caveats.iter().for_each(|caveat| self.line("caveat", printable(caveat)));
        self.verdict = start..self.text.len();
        self.field("status", status);
        self.field("reason", reason);
        self.field("caveats", caveats);
    }

    /// The status `limit`, and what to try: more of what ran out, or else `instead`.
    pub(super) fn limit(&mut self, stop: Stop, reason: Option<&str>, instead: Option<&str>, limits: &Limits) {
        self.status("limit", Some(reason.unwrap_or(&stop.to_string())));
        self.advise(stop, instead, limits);
    }

    /// Marks the work as stopped, whatever the status, and says what to try.
    pub(super) fn advise(&mut self, stop: Stop, instead: Option<&str>, limits: &Limits) {
        self.stopped = true;
        let (name, more) = match stop {
            Stop::Time => ("time", "a longer --time-limit".into()),
            Stop::Memory => ("memory", format!("a higher --memory-limit (it is {})", size(limits.memory()))),
            _ => ("interrupt", "a longer run".into()),
        };
        let advice = instead.map_or(more.clone(), |instead| format!("{more}, or {instead}"));
        self.line("try", &advice);
        self.field("limit", name);
        self.field("advice", advice);
    }

    pub(super) fn times(&mut self, phases: &[(&str, Duration)]) {
        let told: Vec<_> = phases.iter().map(|(phase, time)| format!("{phase} {}", duration(*time))).collect();
        self.line("time", told.join(", "));
        let seconds = phases.iter().map(|(phase, time)| (phase.to_string(), Field::Plain(json!(time.as_secs_f64()))));
        self.nested("seconds", Field::Object(seconds.collect()));
    }
}
