//! `solve`: the proved optimum, or the best so far and what to try next.

use std::time::{Duration, Instant};

use super::job::Job;
use super::report::{Field, Report};
use crate::progress::{Progress, percent};
use crate::solve::{solve_equation, solve_model};
use crate::{Answer, Engine, Error, Guides, Limits, SolveOptions, Status};

impl Job {
    /// Solves the model, as `solve` does.
    pub fn solve(&self, options: &SolveOptions) -> Result<(Answer, Report), Error> {
        let start = Instant::now();
        let answer = self.answer(options, &self.limits)?;
        let mut report = self.tell_answer(&answer, options, start.elapsed());
        self.tell_values(&mut report, &answer);
        Ok((answer, report))
    }

    pub(super) fn answer(&self, options: &SolveOptions, limits: &Limits) -> Result<Answer, Error> {
        match &self.model {
            _ if let Some(equation) = self.recorded() => {
                solve_equation(equation, options, limits, self.watcher.as_deref())
            }
            Ok(model) => solve_model(model, options, limits, self.watcher.as_deref()),
            Err(stop) => Ok(Answer { reason: Some(format!("{stop} (while reading)")), ..Status::Limit(*stop).into() }),
        }
    }

    /// All of the report but the values. `time` is that of folding and solving.
    pub(super) fn tell_answer(&self, answer: &Answer, options: &SolveOptions, time: Duration) -> Report {
        let mut report = self.report();
        report.search(answer);
        self.tell_start(&mut report, answer, options);
        match answer.status {
            Status::Limit(stop) => report.limit(
                stop,
                answer.reason.as_deref(),
                alternative(options, answer, self.has_record()),
                &self.limits,
            ),
            status => report.status(status, answer.reason.as_deref()),
        }
        let solution = answer.solution.as_ref();
        report.number("objective", solution.filter(|_| answer.ray.is_none()).map(|solution| &solution.objective));
        if answer.status == Status::Optimal {
            report.nested("bound", Field::exact(answer.bound.as_ref()));
        } else {
            report.number("bound", answer.bound.as_ref());
        }
        let objective = solution.map(|solution| solution.objective.clone());
        let gap = answer.bound.clone().and_then(|bound| Progress { objective, bound }.gap());
        if let Some(gap) = gap.filter(|_| answer.status != Status::Optimal) {
            report.line("gap", percent(gap));
        }
        report.field("gap", gap);
        report
            .times(&self.times(&[("reduce", answer.reduce_time), ("solve", time.saturating_sub(answer.reduce_time))]));
        report
    }

    pub(super) fn tell_values(&self, report: &mut Report, answer: &Answer) {
        report.values("solution", self.model().zip(answer.solution.as_ref().map(|solution| &solution.values[..])));
        report.values("ray", self.model().zip(answer.ray.as_deref()));
    }
}

impl Report {
    /// The equation, what solved it and what was checked.
    pub(super) fn search(&mut self, answer: &Answer) {
        self.folding(answer.folding.as_ref());
        self.engine(answer.engine, answer.guides, answer.folding.as_ref(), matches!(answer.status, Status::Limit(_)));
        self.checked(answer.checked);
    }
}

/// What else to try after a limit, besides more of it.
fn alternative(options: &SolveOptions, answer: &Answer, has_record: bool) -> Option<&'static str> {
    let folding = answer.folding.as_ref()?;
    Some(if options.engine != Engine::Auto {
        "--engine auto"
    } else if !options.guides {
        "leaving out --no-guides"
    } else if !options.unfold && answer.guides == Guides::Absent {
        "leaving out --no-unfold"
    } else if has_record {
        "solve on the model itself"
    } else if folding.rows == 1 && folding.capacity.bits() > WORD_BITS {
        "--record with its record, if reduce wrote this knapsack"
    } else if folding.rows > MANY_ROWS {
        "a MIP solver, since folding pays on models with few rows"
    } else {
        "--cutoff with a known objective value, or tighter bounds on the columns"
    })
}

/// One row with longer numbers than this was likely folded from several.
const WORD_BITS: u64 = 64;
/// Beyond about this many rows, branch and cut usually wins.
const MANY_ROWS: usize = 30;
