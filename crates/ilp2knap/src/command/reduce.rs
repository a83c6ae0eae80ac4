//! `reduce`: the equation, and what to know before handing it to another program.

use std::time::{Duration, Instant};

use super::job::Job;
use super::report::Report;
use crate::{BigInt, Error, Limits, Model, Outcome, ReduceOptions, Reduction, Stop};

/// Floating-point solvers can be wrong on numbers from here on.
const SIX_DIGITS: u32 = 100_000;
const DOUBLE_BITS: u32 = 53;

type Reduce = fn(&Model, &ReduceOptions, &Limits) -> Result<Outcome, pairwise::Error>;

/// The result of [`Job::reduce`]. Its report comes apart, so that the time of writing files is in it.
#[derive(Debug)]
pub struct Folded<'a> {
    job: &'a Job,
    /// The error is a limit, and the reason in words.
    outcome: Result<Outcome, (Stop, String)>,
    time: Duration,
}

impl Job {
    /// Folds the model, as `reduce` does.
    pub fn reduce(&self, options: &ReduceOptions) -> Result<Folded<'_>, Error> {
        self.fold(options, pairwise::reduce)
    }

    /// The same for a caller that only writes files, so that the weights need not fit the memory.
    #[cfg(feature = "cli")]
    pub(crate) fn reduce_to_stream(&self, options: &ReduceOptions) -> Result<Folded<'_>, Error> {
        self.fold(options, pairwise::reduce_to_stream)
    }

    fn fold(&self, options: &ReduceOptions, reduce: Reduce) -> Result<Folded<'_>, Error> {
        let start = Instant::now();
        let outcome = match self.model.as_ref().map(|model| reduce(model, options, &self.limits).map_err(Error::from)) {
            Ok(Ok(outcome)) => Ok(outcome),
            Ok(Err(error)) => match error.stop() {
                Some(stop) => Err((stop, format!("{error} (while folding)"))),
                None => return Err(error),
            },
            Err(stop) => Err((*stop, format!("{stop} (while reading)"))),
        };
        Ok(Folded { job: self, outcome, time: start.elapsed() })
    }
}

impl Folded<'_> {
    /// `None` if the model was decided on the way, or a limit was reached.
    pub fn reduction(&self) -> Option<&Reduction> {
        if let Ok(Outcome::Reduced(reduction)) = &self.outcome { Some(reduction) } else { None }
    }

    /// Drops the result, because a limit ended the writing of its files.
    pub fn abandon(&mut self, stop: Stop) {
        self.outcome = Err((stop, format!("{stop} (while writing)")));
    }

    /// The report. If there is a knapsack, it has a line for each of `wrote`, and each fold if `explain` is set.
    pub fn report(&self, wrote: &[String], explain: bool) -> Report {
        let (job, reduction) = (self.job, self.reduction());
        let mut report = job.report();
        report.folding(reduction.map(Into::into).as_ref());
        match &self.outcome {
            Ok(Outcome::Reduced(_)) => report.status("reduced", None),
            Ok(Outcome::Infeasible { reason }) => report.status("infeasible", Some(reason)),
            Ok(Outcome::Unbounded { point, ray }) => {
                report.status("unbounded", None);
                report.values("solution", job.model().zip(Some(point)));
                report.values("ray", job.model().zip(Some(ray)));
            }
            Ok(_) => unreachable!("a reduction has no other outcome"),
            Err((stop, reason)) => {
                let instead = (job.model.is_ok() && *stop != Stop::Memory).then_some("--effort quick");
                report.limit(*stop, Some(reason), instead, &job.limits);
            }
        }
        wrote.iter().filter(|_| reduction.is_some()).for_each(|file| report.line("wrote", file));
        report.times(&job.times(&[("reduce", self.time)]));
        if let Some(reduction) = reduction.filter(|_| explain) {
            let explanation = reduction.explain().to_string();
            report.raw(format_args!("\n{explanation}"));
            report.field("explanation", explanation);
        }
        report
    }
}

/// What to say if other programs may mishandle the knapsack's numbers.
pub fn long_numbers(reduction: &Reduction) -> Option<String> {
    let in_row = &reduction.largest_in_equation();
    let others = reduction.outline().0.items.iter().flat_map(|item| [&item.cost, &item.bound]);
    let longest = others.map(BigInt::magnitude).chain([in_row.magnitude()]).max()?;
    let digits = longest.to_string().len();
    if digits > mps_reader::MAX_DIGITS {
        Some(format!("the knapsack has numbers of {digits} digits, more than any solver or `ilp2knap verify` reads"))
    } else if *longest > num_bigint::BigUint::from(1u64 << DOUBLE_BITS) {
        Some(format!(
            "the knapsack has numbers of {digits} digits, beyond 2^{DOUBLE_BITS}: floating-point solvers such as HiGHS, \
             SCIP, CBC and GLPK will refuse or misread them; `ilp2knap solve` is exact"
        ))
    } else {
        (*in_row >= SIX_DIGITS.into()).then(|| {
            format!(
                "the equation has numbers of {} digits, and floating-point solvers can answer wrongly from about six; \
                 `ilp2knap lift` checks their solution, but not that it is optimal",
                in_row.to_string().len()
            )
        })
    }
}
