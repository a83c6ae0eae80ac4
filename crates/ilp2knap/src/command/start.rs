//! `solve --start`.

use super::job::Job;
use super::report::Report;
use super::words::printable;
use crate::{Answer, Error, Rational, SolveOptions, Source, start};

impl Job {
    /// The values for [`SolveOptions::start`], from a solution file in any format that `lift` reads.
    ///
    /// If the file holds no solution of the model, the result is `None`, and [`Self::warnings`] says why. A file that
    /// cannot be parsed, or that names a column which the model lacks, is an error.
    pub fn read_start(&mut self, file: &Source) -> Result<Option<Vec<Rational>>, Error> {
        let Ok(model) = &self.model else { return Ok(None) };
        let names: Vec<_> = model.columns.iter().map(|column| &column.name).collect();
        let checked = match file.solution(&names, &self.limits) {
            Ok(file) if file.claim.has_values() => {
                self.warnings.extend(file.warnings.iter().map(ToString::to_string));
                start::check(model, &file.values, &self.limits, crate::solve).map_err(|violation| violation.to_string())
            }
            Ok(_) => Err("its file holds no solution".into()),
            Err(mps_reader::Error::Stopped(stop)) => Err(stop.to_string()),
            Err(error) => return Err(error.into()),
        };
        self.has_rejected_start = checked.is_err();
        Ok(checked.map_err(|fault| self.warnings.push(set_aside(&fault))).ok().map(|start| start.values))
    }

    pub(super) fn tell_start(&self, report: &mut Report, answer: &Answer, options: &SolveOptions) {
        answer.start_fault.iter().for_each(|fault| report.warn(set_aside(fault)));
        let verdict = match options.start {
            Some(_) if self.model.is_ok() => Some(if answer.start_fault.is_some() { "rejected" } else { "accepted" }),
            _ => self.has_rejected_start.then_some("rejected"),
        };
        verdict.into_iter().for_each(|verdict| report.line("start", verdict));
        report.field("start", verdict);
    }
}

fn set_aside(fault: &str) -> String {
    format!("the start is set aside: {}", printable(fault))
}
