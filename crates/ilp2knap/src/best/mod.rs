//! The N best solutions, by splitting the box around each one that is found.
//!
//! The solutions not yet listed are shared among disjoint [parts](part) of the box. The next best is the best of the
//! parts' optima, and only its own part is split again. Each part is folded and solved as a model of its own, so
//! presolve and the engines may still drop all but one optimum.
//!
//! This is the partition method of Lawler, with the two parts for each solution of Hamacher and Queyranne.

mod part;

use std::cmp::Ordering;
use std::rc::Rc;

use self::part::Part;
use crate::aim::Aim;
use crate::count::VALUE_BYTES;
use crate::solve::fold_and_solve;
use crate::{Answer, Checked, Error, Limits, Model, Rational, Sense, Solution, SolveOptions, Status, Stop};

/// The result of [`best`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ranking {
    /// As from [`solve`](crate::solve()), for the first solution. Its status is `Limit` if the list is unfinished.
    pub answer: Answer,
    /// Best first, and in lexicographic order among equals. None if the model is unbounded.
    pub solutions: Vec<Solution>,
    /// No solution outside the list is better than any of the first so many. Only at a limit are there more.
    pub proved: usize,
}

/// Finds the `n` best solutions of `model`, or all if there are fewer, or fewer as good as the cutoff.
///
/// They differ in an integer column, and each has the best values of the continuous ones. Where a tie spans the end of
/// the list, any of the tied solutions may fill it. A gap is an error.
pub fn best(model: &Model, n: usize, options: &SolveOptions, limits: &Limits) -> Result<Ranking, Error> {
    validate(n, options)?;
    let first = crate::solve(model, options, limits)?;
    rank(model, first, n, &options.for_variants(options.reduce.cutoff.as_ref()), limits)
}

pub(crate) fn validate(n: usize, options: &SolveOptions) -> Result<(), Error> {
    match (n, &options.gap) {
        (0, _) => Err(Error::Options("at least one best solution must be asked for".into())),
        (_, Some(_)) => Err(Error::Options("a gap cannot be combined with listing the best solutions".into())),
        _ => Ok(()),
    }
}

/// Goes on from the `answer` for the whole model.
pub(crate) fn rank(
    model: &Model,
    mut answer: Answer,
    n: usize,
    options: &SolveOptions,
    limits: &Limits,
) -> Result<Ranking, Error> {
    let first = answer.solution.clone().filter(|_| answer.status != Status::Unbounded);
    let (Status::Optimal, Some(optimum)) = (answer.status, first.clone()) else {
        return Ok(Ranking { answer, solutions: first.into_iter().collect(), proved: 0 });
    };
    let candidates = vec![(optimum, Part::default())];
    let mut search = Search { model, n, listed: Vec::new(), candidates, checked: Checked::default() };
    if let Some(stop) = search.run(options, limits)? {
        (answer.status, answer.reason) = (Status::Limit(stop), Some(format!("{stop} (after the optimum was proved)")));
    }
    let Search { listed, candidates, checked, .. } = search;
    answer.checked.iter_mut().for_each(|all| *all += checked);
    let proved = listed.len();
    let mut solutions: Vec<_> = listed.into_iter().map(Rc::unwrap_or_clone).collect();
    solutions.extend(candidates.into_iter().map(|(solution, _)| solution));
    solutions.sort_by(|a, b| compare(a, b, model.sense).then_with(|| a.values.cmp(&b.values)));
    answer.solution = solutions.first().cloned();
    Ok(Ranking { answer, solutions, proved })
}

fn compare(a: &Solution, b: &Solution, sense: Sense) -> Ordering {
    if sense == Sense::Minimise { a.objective.cmp(&b.objective) } else { b.objective.cmp(&a.objective) }
}

struct Search<'a> {
    model: &'a Model,
    n: usize,
    listed: Vec<Rc<Solution>>,
    /// Solved parts with their optima, worst first. They are no more than the list has room for.
    candidates: Vec<(Solution, Part)>,
    checked: Checked,
}

impl Search<'_> {
    /// Fills the list, unless it returns a limit.
    fn run(&mut self, options: &SolveOptions, limits: &Limits) -> Result<Option<Stop>, Error> {
        // No solution in these is better than the last one listed, so a candidate that ties with it need not wait.
        let mut unsolved = Vec::new();
        while self.listed.len() < self.n {
            let last = self.listed.last().map(|last| last.objective.clone());
            let is_next =
                |(best, _): &mut (Solution, Part)| unsolved.is_empty() || Some(&best.objective) == last.as_ref();
            if let Some((solution, part)) = self.candidates.pop_if(is_next) {
                let solution = Rc::new(solution);
                self.listed.push(Rc::clone(&solution));
                unsolved.push(part.without(solution, self.model));
                continue;
            }
            let Some(parts) = unsolved.last_mut() else { break };
            let Some(part) = parts.next() else {
                unsolved.pop();
                continue;
            };
            if let Some(stop) = self.solve(part, last, options, limits)? {
                return Ok(Some(stop));
            }
        }
        Ok(None)
    }

    /// Makes the best solution of `part` a candidate. None is better than `floor`.
    fn solve(
        &mut self,
        part: Part,
        floor: Option<Rational>,
        options: &SolveOptions,
        limits: &Limits,
    ) -> Result<Option<Stop>, Error> {
        let Some(model) = part.model(self.model) else { return Ok(None) };
        let (listed, room) = (self.listed.len(), self.n - self.listed.len());
        limits.report(format_args!("{listed} of the {} best are proved", self.n));
        // A solution comes with a part, which has up to two bounds for each column.
        let bytes = (listed + self.candidates.len()).saturating_mul(3 * VALUE_BYTES * model.columns.len());
        if let Err(stop) = limits.check().and_then(|()| limits.admit(bytes as u64)) {
            return Ok(Some(stop));
        }
        let mut options = options.clone();
        if self.candidates.len() == room {
            options.reduce.cutoff = Some(self.candidates[0].0.objective.clone());
        }
        let answer = fold_and_solve(&model, &options, limits, Aim { enough: floor, ..Aim::default() })?;
        self.checked += answer.checked.unwrap_or_default();
        if let Some(solution) = answer.solution {
            let place = self.candidates.partition_point(|(other, _)| compare(other, &solution, model.sense).is_gt());
            self.candidates.insert(place, (solution, part));
            self.candidates.drain(..self.candidates.len().saturating_sub(room));
        }
        Ok(if let Status::Limit(stop) = answer.status { Some(stop) } else { None })
    }
}
