//! One run on one model: its clock, its limits and the reader's warnings.

use std::fmt;
use std::io::Read;
use std::time::{Duration, Instant};

use super::report::Report;
use crate::equation::{Equation, verified_rows};
use crate::grace::Grace;
use crate::optimise::record_cutoff;
use crate::progress::{Progress, Watcher};
use crate::{Error, Limits, Model, Rational, ReadOptions, Record, SolveOptions, Source, Stop};

/// A model to solve, count or fold. The times in its reports count from when it was made.
pub struct Job {
    name: String,
    pub(crate) limits: Limits,
    /// The model, or the limit that ended its reading.
    pub(super) model: Result<Model, Stop>,
    pub(super) warnings: Vec<String>,
    /// Warnings that were given before the job was made, and may bear on its verdict.
    earlier_warnings: Vec<String>,
    pub(super) watcher: Option<Box<Watcher<'static>>>,
    /// A verified record of the model, and the rows that it folded.
    record: Option<(Record, Vec<pairwise::Equation>)>,
    /// Whether a start was read and set aside.
    pub(super) has_rejected_start: bool,
    start: Instant,
    read_time: Duration,
}

impl fmt::Debug for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Job").field("name", &self.name).field("limits", &self.limits).finish_non_exhaustive()
    }
}

impl Job {
    /// A job on a model that is in memory. Reports call it `name`.
    pub fn new(name: impl Into<String>, model: Model, limits: Limits) -> Self {
        let (start, read_time) = (Instant::now(), Duration::ZERO);
        Self {
            name: name.into(),
            limits,
            model: Ok(model),
            warnings: Vec::new(),
            earlier_warnings: Vec::new(),
            watcher: None,
            record: None,
            has_rejected_start: false,
            start,
            read_time,
        }
    }

    /// Takes the warnings that reading the model gave. Those on rounded decimals are repeated beside a verdict.
    #[doc(hidden)]
    #[must_use]
    pub fn with_earlier_warnings(self, earlier_warnings: Vec<String>) -> Self {
        Self { earlier_warnings, ..self }
    }

    /// Reads the model from `input`. Reaching a limit is not an error: every report then has the status `limit`.
    pub fn read(name: &str, input: impl Read, options: &ReadOptions, limits: Limits) -> Result<Self, Error> {
        let start = Instant::now();
        let reading = Source::read(name, input, &limits).and_then(|source| source.model(options, &limits));
        let (model, warnings) = match reading {
            Ok(reading) => (Ok(reading.model), reading.warnings.iter().map(ToString::to_string).collect()),
            Err(mps_reader::Error::Stopped(stop)) => (Err(stop), Vec::new()),
            Err(error) => return Err(error.into()),
        };
        Ok(Self {
            name: name.into(),
            limits,
            model,
            warnings,
            earlier_warnings: Vec::new(),
            watcher: None,
            record: None,
            has_rejected_start: false,
            start,
            read_time: start.elapsed(),
        })
    }

    /// Takes the model so far for the knapsack that `record` belongs to, as `solve --record` does.
    ///
    /// The record is verified, which counts as reading. From then on the job's model is the record's, and it is solved
    /// or counted through that knapsack. `record` may be the limit that ended its own reading.
    pub fn with_record(mut self, record: Result<Record, Stop>) -> Result<Self, Error> {
        let Ok(knapsack) = &self.model else { return Ok(self) };
        let verified = record.map_err(|stop| Error::Read(stop.into())).and_then(|record| {
            let rows = verified_rows(knapsack, &record, &self.limits)?;
            Ok((record, rows))
        });
        match verified {
            Ok((record, rows)) => (self.model, self.record) = (Ok(record.model.clone()), Some((record, rows))),
            Err(error) => self.model = Err(error.stop().ok_or(error)?),
        }
        (self.name, self.read_time) = (format!("in the record of {}", self.name), self.start.elapsed());
        Ok(self)
    }

    pub(super) fn has_record(&self) -> bool {
        self.record.is_some()
    }

    /// A record brings its own cutoff or none, since it was made before.
    pub(super) fn cutoff(&self, options: &SolveOptions) -> Option<Rational> {
        self.record.as_ref().map_or_else(|| options.reduce.cutoff.clone(), |(record, _)| record_cutoff(record))
    }

    pub(super) fn recorded(&self) -> Option<Equation<'_>> {
        self.record.as_ref().map(|(record, rows)| Equation::recorded(record, rows))
    }

    /// Makes [`Self::solve`] call `watch` as [`solve_watched`](crate::solve_watched) does.
    #[must_use]
    pub fn watched(self, watch: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { watcher: Some(Box::new(watch)), ..self }
    }

    /// `None` if a limit ended the reading.
    pub fn model(&self) -> Option<&Model> {
        self.model.as_ref().ok()
    }

    /// What was assumed in reading the model and a start. Every report has these too.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A report that opens with the model's size.
    pub(super) fn report(&self) -> Report {
        let mut report = Report::new(self.warnings.clone());
        report.caveats = self
            .earlier_warnings
            .iter()
            .chain(&self.warnings)
            .filter(|warning| warning.contains(mps_reader::AS_WRITTEN))
            .cloned()
            .collect();
        report.model(&self.name, self.model());
        report
    }

    /// For putting its results into words.
    pub(crate) fn grace(&self) -> Grace {
        Grace::new(&self.limits, self.start)
    }

    /// The time of reading, of each later phase, and in all.
    pub(super) fn times<'a>(&self, later: &[(&'a str, Duration)]) -> Vec<(&'a str, Duration)> {
        [&[("read", self.read_time)], later, &[("total", self.start.elapsed())]].concat()
    }
}
