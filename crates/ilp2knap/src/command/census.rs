//! `solve --count` and `solve --all`.

use std::time::Instant;

use num_traits::Zero;

use super::job::Job;
use super::listed::Listed;
use super::report::Report;
use crate::optimise::MISSED_CUTOFF;
use crate::{BigInt, Census, Error, Exact, Extent, Model, SolveOptions};

/// Whose solutions were counted.
#[derive(Clone, Copy)]
pub(super) enum Scope {
    Model,
    Shard,
    MergedShards,
}

impl Job {
    /// Counts the solutions, as `solve --count` does.
    pub fn count(&self, options: &SolveOptions) -> Result<(Census, Report), Error> {
        self.census(None, options)
    }

    /// Lists up to `cap` solutions, as `solve --all` does.
    pub fn list(&self, cap: usize, options: &SolveOptions) -> Result<(Census, Report), Error> {
        self.census(Some(cap), options)
    }

    fn census(&self, cap: Option<usize>, options: &SolveOptions) -> Result<(Census, Report), Error> {
        let (start, cutoff) = (Instant::now(), options.reduce.cutoff.as_ref());
        if cutoff.is_some() && self.has_record() {
            return Err(Error::Options("a record's knapsack takes no cutoff; count on the model itself".into()));
        }
        let mut census = match (&self.model, cap) {
            _ if let Some(equation) = self.recorded() => {
                crate::count::search(equation, (cap, None), options, &self.limits)?
            }
            (Ok(model), Some(cap)) => crate::list(model, cap, options, &self.limits)?,
            (Ok(model), None) => crate::count(model, options, &self.limits)?,
            (Err(stop), _) => Extent::Limit(*stop).into(),
        };
        let listed = self.model().filter(|_| cap.is_some()).map(|model| self.list_census(model, &mut census));
        let solve_time = start.elapsed().saturating_sub(census.reduce_time);

        let mut report = self.report();
        report.enumeration(&census);
        let count = &census.count;
        match census.extent {
            Extent::Limit(stop) => report.limit(stop, None, None, &self.limits),
            Extent::Complete if count.is_zero() => report.status("infeasible", cutoff.map(|_| MISSED_CUTOFF)),
            _ => report.status("feasible", None),
        }
        if let Some(cutoff) = cutoff {
            report.line("cutoff", format_args!("only solutions as good as {} count", Exact(cutoff)));
        }
        report.extent(census.extent, count, Scope::Model);
        report.times(&self.times(&[("reduce", census.reduce_time), ("solve", solve_time)]));
        report.listed = listed;
        Ok((census, report))
    }

    /// Puts the solutions of `census` into words. If a limit ends that, the census ends there too.
    pub(super) fn list_census(&self, model: &Model, census: &mut Census) -> Vec<Listed> {
        let (listed, stop) = Listed::all(model, &census.solutions, self.grace());
        if let Some(stop) = stop {
            census.solutions.truncate(listed.len());
            (census.extent, census.count) = (Extent::Limit(stop), listed.len().into());
        }
        listed
    }
}

impl Report {
    /// The equation, what counted its solutions and what was checked.
    pub(super) fn enumeration(&mut self, census: &Census) {
        self.folding(census.folding.as_ref());
        self.engine(census.engine, census.guides, census.folding.as_ref(), matches!(census.extent, Extent::Limit(_)));
        self.checked(census.checked);
    }

    /// The number of solutions, and whether that is all of them.
    pub(super) fn extent(&mut self, extent: Extent, count: &BigInt, scope: Scope) {
        let (complete, place, advice) = match scope {
            Scope::Model => ("complete", "", "; raise --cap for the rest, or use --count"),
            Scope::Shard => ("shard", " in this shard", "; raise --cap for the rest"),
            Scope::MergedShards => ("complete", "", ""),
        };
        let (name, words) = match extent {
            Extent::Complete => (complete, format!("{count}{place}")),
            Extent::Capped => ("capped", format!("more than {count}{place}{advice}")),
            Extent::Infinite => ("infinite", "infinitely many".into()),
            _ => ("partial", format!("at least {count}{place}")),
        };
        self.line("solutions", words);
        self.field("count", (extent != Extent::Infinite).then(|| count.to_string()));
        self.field("extent", name);
    }
}
