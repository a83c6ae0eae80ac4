//! A minimal set of rows that clash, by a deletion filter.
//!
//! Rows are left out in blocks of halving size, for good whenever the rest still has no solution. A solution of the
//! rest is a *witness*: it shows that one of the rows that it breaks must stay. The set is minimal once each row has a
//! witness that breaks no other. For `x >= 3`, `y >= 1` and `x <= 2`, the second row goes, and `x = 2` and `x = 3` are
//! the witnesses of the others.
//!
//! Fewer rows can make a far harder model. So each test has a budget of work, which grows when nothing else is left.

use crate::aim::Aim;
use crate::solve::fold_and_solve;
use crate::{Answer, Checked, Error, Limits, Model, Rational, Row, SolveOptions, Status, Stop};

/// A test's first budget, in rough nanoseconds, besides twice the work of the whole model's proof.
const FIRST_WORK: u64 = 50_000_000;
const WORK_GROWTH: u64 = 8;

/// Rows that have no common solution within the columns' bounds, or none as good as the cutoff.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// Indices of the model's rows, rising. There are none if the bounds suffice.
    pub rows: Vec<usize>,
    /// Whether leaving out any one of them is proved to let a solution in. A smaller set may exist elsewhere.
    pub is_minimal: bool,
    /// The limit that kept it from being minimal. Without one, a smaller set could not be folded or solved as asked.
    pub stop: Option<Stop>,
}

/// The result of [`conflict`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// As from [`solve`](crate::solve()).
    pub answer: Answer,
    /// `None` unless the status is `Infeasible`.
    pub conflict: Option<Conflict>,
}

/// Solves `model` and, if it is infeasible, finds a minimal set of its rows that clash.
///
/// At a limit, the set is the smallest so far that is proved to clash.
pub fn conflict(model: &Model, options: &SolveOptions, limits: &Limits) -> Result<Diagnosis, Error> {
    let counted = limits.clone().with_work(u64::MAX);
    let answer = crate::solve(model, options, &counted)?;
    diagnose(model, answer, counted.work(), &options.for_variants(options.reduce.cutoff.as_ref()), limits)
}

/// Goes on from the `answer` for the whole model, which took `work`.
pub(crate) fn diagnose(
    model: &Model,
    mut answer: Answer,
    work: u64,
    options: &SolveOptions,
    limits: &Limits,
) -> Result<Diagnosis, Error> {
    if answer.status != Status::Infeasible {
        return Ok(Diagnosis { answer, conflict: None });
    }
    let (rows, work) = ((0..model.rows.len()).collect(), work.saturating_mul(2).saturating_add(FIRST_WORK));
    let mut filter = Filter { model, options, limits, rows, witnesses: Vec::new(), work, checked: Checked::default() };
    let stop = match filter.run() {
        Ok(()) => None,
        Err(Halt::Limit(stop)) => Some(stop),
        Err(Halt::Failed(error)) => return Err(error),
    };
    let is_minimal = filter.doubtful().is_empty();
    answer.checked.iter_mut().for_each(|all| *all += filter.checked);
    Ok(Diagnosis {
        answer,
        conflict: Some(Conflict { rows: filter.rows, is_minimal, stop: stop.filter(|_| !is_minimal) }),
    })
}

/// Why the filter ends early.
enum Halt {
    Limit(Stop),
    Failed(Error),
}

/// Every list of rows is rising.
struct Filter<'a> {
    model: &'a Model,
    options: &'a SolveOptions,
    limits: &'a Limits,
    /// These are proved to clash.
    rows: Vec<usize>,
    /// For each witness, those of the rows that it breaks.
    witnesses: Vec<Vec<usize>>,
    work: u64,
    checked: Checked,
}

impl Filter<'_> {
    fn run(&mut self) -> Result<(), Halt> {
        loop {
            let (before, mut size) = (self.rows.len(), self.doubtful().len());
            // The limits that single rows met.
            let mut stops = Vec::new();
            while size > 0 {
                stops.clear();
                for block in self.doubtful().chunks(size) {
                    stops.extend(self.try_without(block)?);
                }
                size = if size == 1 { 0 } else { size.div_ceil(2).min(self.doubtful().len()) };
            }
            if stops.contains(&Stop::Work) {
                self.work = self.work.saturating_mul(WORK_GROWTH);
            } else if self.rows.len() == before {
                return stops.pop().map_or(Ok(()), |stop| Err(Halt::Limit(stop)));
            }
        }
    }

    /// The rows that have no witness of their own.
    fn doubtful(&self) -> Vec<usize> {
        let mut is_needed = vec![false; self.model.rows.len()];
        self.witnesses.iter().filter(|broken| broken.len() == 1).for_each(|broken| is_needed[broken[0]] = true);
        self.rows.iter().copied().filter(|&row| !is_needed[row]).collect()
    }

    /// Drops the block or finds a witness, if it can. Returns the limit of this test, and fails at the caller's.
    fn try_without(&mut self, block: &[usize]) -> Result<Option<Stop>, Halt> {
        self.limits.check().map_err(Halt::Limit)?;
        let is_out = |row: &usize| block.binary_search(row).is_ok();
        if self.witnesses.iter().any(|broken| broken.iter().all(is_out)) {
            return Ok(None);
        }
        self.limits.report(format_args!("{} rows clash; trying without {} of them", self.rows.len(), block.len()));
        let rest: Vec<usize> = self.rows.iter().copied().filter(|row| !is_out(row)).collect();
        let aim = Aim { enough: self.options.reduce.cutoff.clone(), ..Aim::default() };
        let limits = self.limits.clone().with_work(self.work);
        let answer = match fold_and_solve(&self.model_of(&rest), self.options, &limits, aim) {
            Ok(answer) => answer,
            Err(error @ Error::Check(_)) => return Err(Halt::Failed(error)),
            // Without some equation, a continuous column may be one that cannot be folded. The block then stays in doubt.
            Err(_) => return Ok(None),
        };
        self.checked += answer.checked.unwrap_or_default();
        match (answer.status, answer.solution) {
            (Status::Infeasible, _) => {
                self.rows = rest;
                self.witnesses.iter_mut().for_each(|broken| broken.retain(|row| !is_out(row)));
            }
            // On its way to the cutoff, the ray may break any row of the block.
            (Status::Unbounded, _) => self.witnesses.push(block.to_vec()),
            (_, Some(solution)) => {
                let is_broken = |row: &usize| !holds(&self.model.rows[*row], &solution.values);
                self.witnesses.push(block.iter().copied().filter(is_broken).collect());
            }
            (Status::Limit(stop), None) => return self.limits.check().map(|()| Some(stop)).map_err(Halt::Limit),
            (_, None) => unreachable!("every other status comes with a solution"),
        }
        assert!(
            self.witnesses.iter().all(|broken| !broken.is_empty()),
            "rows that were proved to clash have a solution"
        );
        Ok(None)
    }

    /// The objective matters only if there is a cutoff.
    fn model_of(&self, rows: &[usize]) -> Model {
        let (whole, mut model) = (self.model, Model::default());
        (model.sense, model.constant, model.columns) = (whole.sense, whole.constant.clone(), whole.columns.clone());
        model.rows = rows.iter().map(|&row| whole.rows[row].clone()).collect();
        if self.options.reduce.cutoff.is_none() {
            model.columns.iter_mut().for_each(|column| column.cost = Rational::default());
        }
        model
    }
}

fn holds(row: &Row, values: &[Rational]) -> bool {
    let activity: Rational = row.terms.iter().map(|(column, factor)| factor * &values[*column]).sum();
    row.lower.iter().all(|lower| *lower <= activity) && row.upper.iter().all(|upper| activity <= *upper)
}
