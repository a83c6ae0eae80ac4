//! The best solution and the best lower bound so far, shared among engines and threads.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use int_rows::Total;
use int_rows::common_divisor;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;
use run_limits::{Limits, Stop, Supervisor};

use crate::checkpoint::Keeper;
use crate::debug_solution::DebugSolution;
use crate::problem::Problem;

/// Hears the best cost and the bound whenever one of them improves.
type Watcher<'a> = dyn Fn(Option<&BigInt>, &BigInt) + Sync + 'a;

/// What is known of one problem so far. Any thread may improve it.
pub struct Incumbent<'a> {
    problem: &'a Problem,
    known: Mutex<Known>,
    closed: Arc<Closed>,
    watcher: Option<&'a Watcher<'a>>,
    keeper: Option<Keeper<'a>>,
    debug_solution: DebugSolution<BigInt>,
}

struct Known {
    /// Only cheaper solutions are of interest. This is the cost of `values`, if there are any.
    cost: Option<BigInt>,
    values: Option<Vec<BigInt>>,
    bound: BigInt,
}

/// Whether the bound has met the best cost, which ends all work.
#[derive(Default)]
struct Closed(AtomicBool);

impl Supervisor for Closed {
    fn spend(&self, _: u64) -> Result<(), Stop> {
        if self.0.load(Ordering::Acquire) { Err(Stop::Interrupted) } else { Ok(()) }
    }
}

impl<'a> Incumbent<'a> {
    /// Without a solution, and with the bound of the box.
    pub fn new(problem: &'a Problem) -> Self {
        let gains = problem.costs.iter().zip(&problem.bounds).filter(|(cost, _)| cost.is_negative());
        let known = Mutex::new(Known { cost: None, values: None, bound: Total::of(gains) });
        Self {
            problem,
            known,
            closed: Arc::default(),
            watcher: None,
            keeper: None,
            debug_solution: DebugSolution::NONE,
        }
    }

    /// Seeks only solutions of at most `cutoff`, as if one of the next higher cost were known.
    ///
    /// Engines may take that cost for one that some point has, so it is a multiple of the costs' common divisor, and
    /// there is none if no point is dearer than the cutoff.
    pub fn with_cutoff(self, cutoff: BigInt) -> Self {
        let Problem { costs, bounds, .. } = self.problem;
        let losses = costs.iter().zip(bounds).filter(|(cost, _)| cost.is_positive());
        if cutoff < losses.map(|(cost, most)| cost * most).sum() {
            let unit = common_divisor(costs).max(BigInt::ONE);
            self.improve(|known| known.cost.replace((cutoff.div_floor(&unit) + 1) * unit).is_none());
        }
        self
    }

    /// Begins with `values` if they are a solution, and no dearer than the cost that a cutoff stands for.
    pub fn with_start(self, values: Vec<BigInt>) -> Self {
        if self.problem.is_solution(&values) {
            let cost = self.problem.cost_of(&values);
            self.improve(|known| {
                let is_kept = known.cost.as_ref().is_none_or(|best| cost <= *best);
                if is_kept {
                    (known.cost, known.values) = (Some(cost), Some(values));
                }
                is_kept
            });
        }
        self
    }

    /// Goes on from what the checkpoint has, if the limits have one, and keeps that up to date. Call it after
    /// [`Self::with_cutoff`], and before [`Self::with_start`]: a bound may rest on a start, but is saved beside it.
    pub fn with_checkpoint(self, limits: &'a Limits) -> Self {
        let Some(checkpoint) = limits.checkpoint() else { return self };
        let keeper = Keeper::new(checkpoint, self.problem, self.best_cost().as_ref());
        // The bound may rest on the solution beside it.
        if let Some((bound, _)) = keeper.load().filter(|(_, values)| values.is_empty() || self.offer(values)) {
            self.raise_bound(bound);
        }
        Self { keeper: Some(keeper), ..self }
    }

    /// Brings the checkpoint up to date, once the search has ended.
    pub fn save(&self) {
        self.keep(&self.known(), true);
    }

    fn keep(&self, known: &Known, is_urgent: bool) {
        let values = known.values.as_deref().unwrap_or_default();
        self.keeper.iter().for_each(|keeper| keeper.save(&known.bound, values, is_urgent));
    }

    /// Calls `watcher` with the best cost and the bound whenever one improves.
    pub fn with_watcher(self, watcher: &'a Watcher<'a>) -> Self {
        Self { watcher: Some(watcher), ..self }
    }

    /// For tests: panics at the first bound that rules out this optimum.
    pub fn with_debug_solution(self, debug_solution: DebugSolution<BigInt>) -> Self {
        debug_solution.check("the preparation of the knapsack", |values| self.problem.is_solution(values));
        Self { debug_solution, ..self }
    }

    /// The debug solution, until one as cheap is known. From then on it may rightly be pruned.
    pub fn debug_solution(&self) -> DebugSolution<BigInt> {
        self.debug_solution.and_then(|values| {
            self.best_cost().is_none_or(|best| self.problem.cost_of(values) < best).then(|| values.to_vec())
        })
    }

    /// Checks `values` exactly and keeps them if they are the best so far. False if they are no solution.
    pub fn offer(&self, values: &[BigInt]) -> bool {
        if !self.problem.is_solution(values) {
            return false;
        }
        let cost = self.problem.cost_of(values);
        self.improve(|known| {
            let is_better = known.cost.as_ref().is_none_or(|best| cost < *best);
            if is_better {
                (known.cost, known.values) = (Some(cost), Some(values.to_vec()));
            }
            is_better
        });
        true
    }

    /// Records a proof that no solution costs less than `bound`.
    #[track_caller]
    pub fn raise_bound(&self, bound: BigInt) {
        self.debug_solution.check("a bound", |values| bound <= self.problem.cost_of(values));
        self.improve(|known| {
            let is_better = bound > known.bound;
            if is_better {
                known.bound = bound;
            }
            is_better
        });
    }

    /// Applies `change`, which tells whether it changed anything.
    fn improve(&self, change: impl FnOnce(&mut Known) -> bool) {
        let mut known = self.known();
        let cost = self.keeper.as_ref().and_then(|_| known.cost.clone());
        if change(&mut known) {
            self.keep(&known, known.cost != cost);
            if known.cost.as_ref().is_some_and(|cost| *cost <= known.bound) {
                self.closed.0.store(true, Ordering::Release);
            }
            self.watcher.inspect(|watcher| watcher(known.values.as_ref().and(known.cost.as_ref()), &known.bound));
        }
    }

    /// No solution that is still of interest costs less.
    pub fn bound(&self) -> BigInt {
        self.known().bound.clone()
    }

    /// Only cheaper solutions are of interest. Under a cutoff, no known solution need have this cost.
    pub fn best_cost(&self) -> Option<BigInt> {
        self.known().cost.clone()
    }

    /// The best solution so far.
    pub fn best_values(&self) -> Option<Vec<BigInt>> {
        self.known().values.clone()
    }

    /// Whether the best solution meets the bound.
    pub fn is_closed(&self) -> bool {
        self.closed.0.load(Ordering::Acquire)
    }

    /// Limits that also end the work once the best solution meets the bound.
    pub fn until_closed(&self, limits: &Limits) -> Limits {
        limits.clone().with_supervisor(self.closed.clone())
    }

    fn known(&self) -> MutexGuard<'_, Known> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// 2 x + 3 y = 6 at a cost of x + y: the optimum is (0, 2).
    fn problem() -> Problem {
        let [weights, costs, bounds] = [[2, 3], [1, 1], [3, 2]].map(|row| row.map(BigInt::from).to_vec());
        Problem::new(weights, costs, bounds, 6.into())
    }

    fn watched(problem: &Problem) -> Incumbent<'_> {
        Incumbent::new(problem).with_debug_solution(DebugSolution::new(Some(vec![0.into(), 2.into()])))
    }

    #[test]
    #[should_panic(expected = "lost by a bound")]
    fn a_bound_above_the_debug_solution_fails_at_once() {
        watched(&problem()).raise_bound(3.into());
    }

    #[test]
    fn the_debug_solution_is_guarded_until_it_is_matched() {
        let problem = problem();
        let incumbent = watched(&problem);
        assert!(incumbent.offer(&[3.into(), 0.into()]) && incumbent.debug_solution().values().is_some());
        assert!(incumbent.offer(&[0.into(), 2.into()]) && incumbent.debug_solution().values().is_none());
    }

    #[test]
    fn work_ends_once_the_bound_meets_a_checked_solution() {
        let problem = problem();
        let incumbent = Incumbent::new(&problem);
        let limits = incumbent.until_closed(&Limits::none());
        incumbent.raise_bound(2.into());
        assert!(!incumbent.offer(&[1.into(), 1.into()]) && limits.check().is_ok());
        assert!(incumbent.offer(&[0.into(), 2.into()]) && limits.check().is_err());
    }
}
