//! The lattice engine: the equation's solutions as the points of a lattice in a box.
//!
//! An objective becomes one more equation, `cost . x + slack = top`, whose slack spans a window of values. Each window
//! either yields a better solution or raises the bound.
//!
//! The integer solutions of `6 x + 10 y + 15 z = 31` are `(1, 1, 1)` plus multiples of `(5, -3, 0)` and `(0, 3, -2)`.
//! These are long beside a box of 0 to 5, so few multiples need be tried, and only `(1, 1, 1)` lies inside.
//!
//! Source: Aardal, Hurkens and Lenstra, "Solving a system of linear Diophantine equations with lower and upper bounds
//! on the variables" (2000).

mod needles;
mod sub_box;
mod tuning;
mod windows;

use int_rows::{Row, common_divisor};
use lattice::System;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;
use run_limits::{Limits, Stop};
use search_core::checkpoint::{entry, key, numbers};
use search_core::problem::face::Face;
use search_core::problem::{Problem, total};
use search_core::{Counted, Halt, Incumbent, Solver, Visitor, count_visits};

use sub_box::WideFace;
pub(crate) use tuning::TUNING;
use windows::Windows;

/// Whether the relaxation cannot tell most items apart, in dense rows: a wide system of equations, or a subset sum.
pub(crate) fn suits_ties(problem: &Problem) -> bool {
    sub_box::may_suit(problem) && {
        let face = Face::new(problem);
        let is_subset_sum = problem.guides.len() <= 1 && problem.has_objective() && 2 * face.tied.len() > problem.len();
        is_subset_sum || WideFace::new(problem, &face).is_some()
    }
}

pub(crate) struct Lattice;

impl Solver for Lattice {
    fn needs_weights(&self) -> bool {
        true
    }

    fn optimise(&self, problem: &Problem, incumbent: &Incumbent, limits: &Limits) -> Result<(), Halt> {
        let face = Face::new(problem);
        incumbent.raise_bound(face.bound.clone());
        if let Some(wide) = WideFace::new(problem, &face) {
            wide.search(incumbent, limits)?;
        }
        if incumbent.is_closed() || needles::settle(problem, incumbent, limits)? {
            return Ok(());
        }
        let is_vast = problem.has_objective() && problem.bounds.iter().any(|bound| bound.bits() > TUNING.vast_bits);
        if incumbent.best_cost().is_none() && !is_vast && !improve(&system(problem, None)?, problem, incumbent, limits)?
        {
            return Ok(());
        }
        if problem.has_objective() {
            Objective::new(problem, incumbent).close(TUNING.long_window_work, limits)
        } else {
            Ok(())
        }
    }

    fn count(&self, problem: &Problem, visit: Option<&Visitor>, limits: &Limits) -> Counted {
        match (system(problem, None), visit) {
            (Ok(system), None) => {
                let (count, outcome) = system.count(limits);
                (count.into(), outcome.map_err(Halt::from))
            }
            (system, _) => count_visits(visit, |visit| Ok(system?.for_each(limits, visit)?)),
        }
    }
}

/// The search by windows. Costs are counted in units of their common divisor.
struct Objective<'a> {
    problem: &'a Problem,
    incumbent: &'a Incumbent<'a>,
    unit: BigInt,
}

impl<'a> Objective<'a> {
    fn new(problem: &'a Problem, incumbent: &'a Incumbent<'a>) -> Self {
        Self { problem, incumbent, unit: common_divisor(problem.costs.iter()) }
    }

    fn least(&self) -> BigInt {
        self.incumbent.bound().div_ceil(&self.unit)
    }

    fn best(&self) -> Option<BigInt> {
        Some(self.incumbent.best_cost()? / &self.unit)
    }

    /// Searches windows until the bound meets the best solution, or passes every cost.
    fn close(&self, long_window: u64, limits: &Limits) -> Result<(), Halt> {
        let spans = self.problem.costs.iter().zip(&self.problem.bounds).map(|(cost, bound)| cost * bound);
        let dearest = spans.filter(Signed::is_positive).sum::<BigInt>() / &self.unit;
        let mut windows = Windows::default();
        let is_open = |(_, top): &(BigInt, BigInt)| *top >= self.least() && self.best().is_none_or(|best| *top < best);
        if let Some((least, top)) = self.saved_window(limits).filter(is_open) {
            self.search(least.min(self.least()), top, limits)?;
        }
        while self.best().is_none() {
            let Some(top) = windows.opening_top(&self.least(), &dearest) else { return Ok(()) };
            self.save_window(&top, limits);
            self.search(self.least(), top, limits)?;
        }
        // The first long window is broken off, since it may never end. That proves nothing, so the bound stays.
        let mut work_limit = long_window;
        while let Some(top) = self.best().and_then(|best| windows.next_top(&self.least(), &best)) {
            self.save_window(&top, limits);
            let counted = limits.clone().with_work(u64::MAX);
            match within(work_limit, &counted, |limits| self.search(self.least(), top, limits))? {
                Some(found) => windows.record(found),
                None => work_limit = u64::MAX,
            }
            if counted.work() >= long_window {
                within(counted.work() / TUNING.descent_work_divisor, limits, |limits| self.descend(limits))?;
            }
        }
        Ok(())
    }

    /// Asks for solutions a little better than the best, which are plentiful while that is poor.
    fn descend(&self, limits: &Limits) -> Result<(), Halt> {
        while let Some(top) = self.best().and_then(|best| windows::descending_top(&self.least(), &best)) {
            self.search(self.least(), top, limits)?;
        }
        Ok(())
    }

    /// Notes the window, since a checkpoint can resume its search only in that very window.
    fn save_window(&self, top: &BigInt, limits: &Limits) {
        if let Some(checkpoint) = limits.checkpoint() {
            checkpoint.save(&key("window", self.problem), Some(entry([&self.least(), top])));
        }
    }

    fn saved_window(&self, limits: &Limits) -> Option<(BigInt, BigInt)> {
        let [least, top] = numbers(&limits.checkpoint()?.load(&key("window", self.problem))?)?.try_into().ok()?;
        Some((least, top))
    }

    /// Finds a solution that costs at most `top`, or else raises the bound past it and returns false.
    ///
    /// `least` must be no more than the proved bound.
    fn search(&self, least: BigInt, top: BigInt, limits: &Limits) -> Result<bool, Halt> {
        let unit = &self.unit;
        if top < least {
            // Another engine has raised the bound.
            return Ok(false);
        }
        log::debug!("lattice: costs from {} to {}", &least * unit, &top * unit);
        let costs = self.problem.costs.iter().map(|cost| cost / unit).chain([1.into()]);
        let window = (Row::equation(costs.enumerate(), top.clone()), &top - least);
        let found = improve(&system(self.problem, Some(window))?, self.problem, self.incumbent, limits)?;
        if !found {
            self.incumbent.raise_bound((top + 1) * unit);
        }
        Ok(found)
    }
}

/// The result of `search`, or `None` if it takes more than `work` but reaches none of the limits.
fn within<T>(work: u64, limits: &Limits, search: impl FnOnce(&Limits) -> Result<T, Halt>) -> Result<Option<T>, Halt> {
    match search(&limits.clone().with_work(work)) {
        Err(Halt::Limit(Stop::Work)) => Ok(limits.check().map(|()| None)?),
        outcome => outcome.map(Some),
    }
}

/// Offers a solution of `system` to the search. False if it has none.
fn improve(system: &System, problem: &Problem, incumbent: &Incumbent, limits: &Limits) -> Result<bool, Halt> {
    match system.find(limits)? {
        None => Ok(false),
        Some(values) if incumbent.offer(&values[..problem.len()]) => Ok(true),
        Some(_) => Err(Halt::Unsuited("a lattice point failed its exact check".into())),
    }
}

/// The problem's equation, and perhaps a row whose slack is one more variable with the given bound.
///
/// The guides go first: they are small, and usually leave the equation nothing to add.
fn system(problem: &Problem, window: Option<(Row<BigInt>, BigInt)>) -> Result<System, lattice::Error> {
    let (objective, slack) = window.unzip();
    let mut system = System::new(problem.bounds.iter().cloned().chain(slack).collect());
    for row in problem.guide_equations().chain([problem.equation()]).chain(objective) {
        let total = total(&row).clone();
        system.require(row.terms, total)?;
    }
    Ok(system)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Making the capacity of 7, 11, 13 and 29 at costs 10, 14, 18 and 44.
    fn change(capacity: u32) -> Problem {
        let numbers = |numbers: [u32; 4]| numbers.map(BigInt::from).to_vec();
        let (weights, costs) = (numbers([7, 11, 13, 29]), numbers([10, 14, 18, 44]));
        let bounds = weights.iter().map(|weight| capacity / weight).collect();
        Problem::new(weights, costs, bounds, capacity.into())
    }

    fn cheapest(problem: &Problem, capacity: usize) -> Option<BigInt> {
        let mut table = vec![Some(BigInt::ZERO)];
        for total in 1..=capacity {
            let with = |(weight, cost): (&BigInt, &BigInt)| {
                Some(table[total.checked_sub(weight.try_into().ok()?)?].as_ref()? + cost)
            };
            table.push(problem.weights.iter().zip(&problem.costs).filter_map(with).min());
        }
        table.pop()?
    }

    #[test]
    fn windows_that_are_broken_off_change_no_optimum() {
        for capacity in (29..45).chain([1000, 54_321]) {
            let problem = change(capacity);
            let incumbent = Incumbent::new(&problem);
            assert_eq!(Objective::new(&problem, &incumbent).close(0, &Limits::none()), Ok(()));
            assert_eq!(incumbent.best_cost(), cheapest(&problem, capacity as usize), "{capacity}");
        }
    }

    #[test]
    fn descending_alone_reaches_the_optimum_and_its_proof() {
        let problem = change(1000);
        let incumbent = Incumbent::new(&problem);
        assert!(incumbent.offer(&[2, 0, 0, 34].map(BigInt::from)));
        assert_eq!(Objective::new(&problem, &incumbent).descend(&Limits::none()), Ok(()));
        assert_eq!(incumbent.best_cost(), cheapest(&problem, 1000));
        assert!(incumbent.is_closed());
    }
}
