//! `solve --best`.

use std::time::Instant;

use super::job::Job;
use super::listed::Listed;
use super::report::{Field, Report, Values};
use crate::best::{rank, validate};
use crate::{Error, Ranking, SolveOptions, Status};

impl Job {
    /// Finds the `n` best solutions, as `solve --best` and [`best`](crate::best()) do.
    ///
    /// With a record, its knapsack gives the first. The rest come from the record's model, folded anew.
    pub fn best(&self, n: usize, options: &SolveOptions) -> Result<(Ranking, Report), Error> {
        validate(n, options)?;
        let (start, cutoff) = (Instant::now(), self.cutoff(options));
        let answer = self.answer(options, &self.limits)?;
        let mut ranking = match self.model() {
            Some(model) => rank(model, answer, n, &options.for_variants(cutoff.as_ref()), &self.limits)?,
            None => Ranking { answer, solutions: Vec::new(), proved: 0 },
        };
        let (listed, stop) =
            self.model().map(|model| Listed::all(model, &ranking.solutions, self.grace())).unwrap_or_default();
        if let Some(stop) = stop {
            ranking.solutions.truncate(listed.len());
            ranking.proved = ranking.proved.min(listed.len());
            let reason = format!("{stop} (while writing the solutions)");
            (ranking.answer.status, ranking.answer.reason) = (Status::Limit(stop), Some(reason));
        }
        let Ranking { answer, solutions, proved } = &ranking;
        let mut report = self.tell_answer(answer, options, start.elapsed());
        match self.model().zip(solutions.first()) {
            // People find it at the head of the list.
            Some((model, first)) => {
                report.nested("solution", Field::Values(Values::new(model, &first.values)));
                report.values("ray", None);
            }
            None => self.tell_values(&mut report, answer),
        }
        let found = solutions.len();
        let words = match answer.status {
            Status::Optimal if found == n => format!("the best {found}"),
            Status::Optimal if cutoff.is_some() => format!("{found}, and no other is as good as the cutoff"),
            Status::Optimal => format!("{found}, and there is no other"),
            Status::Limit(_) => format!("{found} so far, with the first {proved} proved best"),
            Status::Unbounded => "none is best".into(),
            _ => "0".into(),
        };
        report.line("solutions", words);
        report.field("proved", *proved);
        report.listed = Some(listed);
        Ok((ranking, report))
    }
}
