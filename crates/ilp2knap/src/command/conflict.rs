//! `solve --conflict`.

use std::time::Instant;

use super::job::Job;
use super::report::Report;
use super::words::{counted, printable};
use crate::conflict::diagnose;
use crate::{Conflict, Diagnosis, Error, SolveOptions};

impl Job {
    /// Solves the model and names rows that clash, as `solve --conflict` and [`conflict`](crate::conflict()) do.
    ///
    /// With a record, its knapsack gives the verdict. The rows are those of the record's model.
    pub fn conflict(&self, options: &SolveOptions) -> Result<(Diagnosis, Report), Error> {
        let (start, cutoff) = (Instant::now(), self.cutoff(options));
        let limits = self.limits.clone().with_work(u64::MAX);
        let answer = self.answer(options, &limits)?;
        let diagnosis = match self.model() {
            Some(model) => {
                diagnose(model, answer, limits.work(), &options.for_variants(cutoff.as_ref()), &self.limits)?
            }
            None => Diagnosis { answer, conflict: None },
        };
        let mut report = self.tell_answer(&diagnosis.answer, options, start.elapsed());
        self.tell_values(&mut report, &diagnosis.answer);
        let found = self.model().zip(diagnosis.conflict.as_ref());
        let names: Option<Vec<&str>> =
            found.map(|(model, conflict)| conflict.rows.iter().map(|&row| &*model.rows[row].name).collect());
        if let Some((model, conflict)) = found {
            conflict.stop.into_iter().for_each(|stop| report.advise(stop, None, &self.limits));
            report.line("conflict", words(conflict, model.rows.len(), cutoff.is_some()));
            names.iter().flatten().for_each(|name| report.raw(format_args!("  {}\n", printable(name))));
        }
        report.field("conflict", names);
        report.field("conflict_minimal", found.map(|(_, conflict)| conflict.is_minimal));
        Ok((diagnosis, report))
    }
}

fn words(conflict: &Conflict, rows: usize, has_cutoff: bool) -> String {
    let given = if has_cutoff { "the columns' bounds and the cutoff" } else { "the columns' bounds" };
    if conflict.rows.is_empty() {
        return format!("no row: {given} leave no solution");
    }
    let extent = match conflict.stop {
        _ if conflict.is_minimal => "minimal".into(),
        Some(stop) => format!("not proved minimal: {stop}"),
        None => "not proved minimal: some smaller sets could not be folded or solved as asked".to_string(),
    };
    format!("{} of {}, given {given}; {extent}", conflict.rows.len(), counted(rows, "row"))
}
