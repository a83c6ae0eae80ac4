//! Optimising.

use int_rows::Total;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use run_limits::Limits;
use search_core::Incumbent;
use search_core::problem::Problem;
use search_core::problem::ranged::Ranged;

use crate::answer::{Answer, Error, Progress, Status};
use crate::engine::Engine;
use crate::knapsack::{Form, Knapsack, Task};
use crate::parts;
use crate::portfolio::{self, Ending};
use crate::prepare::{Prepared, Rest};

impl Knapsack {
    /// Finds a best solution and proves it, or proves that there is none.
    ///
    /// It keeps about as many cores busy as rayon's current pool has threads. If that is one, the same knapsack gives
    /// the same solution in every run. Reaching a limit is not an error: see [`Status::Limit`].
    pub fn solve(&self, engine: Engine, limits: &Limits) -> Result<Answer, Error> {
        self.solve_watched(engine, limits, |_| {})
    }

    /// Like [`Self::solve`], and calls `watch` whenever the best solution or the bound improves.
    ///
    /// The calls come in order, from any thread, and hold up the search while they last.
    pub fn solve_watched(
        &self,
        engine: Engine,
        limits: &Limits,
        watch: impl Fn(&Progress) + Sync,
    ) -> Result<Answer, Error> {
        match &self.form {
            Form::Parts(own) => parts::solve(self, own, engine, limits, &watch),
            _ => self.search((self.value_to_beat.as_ref(), self.start.as_deref()), engine, limits, &watch),
        }
    }

    /// Solves a knapsack that is not in parts, with this value to beat and this start in place of its own.
    pub(crate) fn search(
        &self,
        (to_beat, start): (Option<&BigInt>, Option<&[BigInt]>),
        engine: Engine,
        limits: &Limits,
        watch: &(dyn Fn(&Progress) + Sync),
    ) -> Result<Answer, Error> {
        let (mut prepared, engine) = (Prepared::new(self)?, portfolio::for_task(engine, Task::Optimise));
        let gainful: Vec<_> =
            prepared.weightless_items().filter(|(_, item)| self.sense.orient(&item.cost).is_negative()).collect();
        let is_endless = gainful.iter().any(|(_, item)| item.bound.is_none());
        let free_gain: BigInt = gainful.iter().filter_map(|(_, item)| Some(&item.cost * item.bound.as_ref()?)).sum();
        let own_cost = |cost: &BigInt| self.sense.orient(cost) + &free_gain;
        let watcher = |best: Option<&BigInt>, bound: &BigInt| {
            if !is_endless {
                watch(&Progress { objective: best.map(own_cost), bound: own_cost(bound) });
            }
        };
        let debug_solution = prepared.debug_solution();
        let to_beat = to_beat.filter(|_| !is_endless);
        let to_beat = to_beat.map(|value| self.sense.orient(&(value - &free_gain)));
        let start = start.and_then(|values| prepared.select(values));
        let (ending, best, bound) = match &mut prepared.rest {
            Rest::Impossible => {
                debug_solution.check("the preparation of the knapsack", |_| false);
                (Ending::at_once(engine), None, BigInt::zero())
            }
            Rest::Nothing => {
                let is_sought = to_beat.is_none_or(|cost| cost.is_positive() || cost.is_zero() && start.is_some());
                (Ending::at_once(engine), is_sought.then(Vec::new), BigInt::zero())
            }
            Rest::Open(problem) => {
                if is_endless {
                    problem.costs.fill(BigInt::zero());
                }
                let incumbent =
                    to_beat.iter().map(|cost| cost - 1).fold(Incumbent::new(problem), Incumbent::with_cutoff);
                let incumbent = incumbent.with_watcher(&watcher).with_debug_solution(debug_solution);
                let start = start.map(|values| with_slacks(problem, &values));
                let start = start.filter(|values| to_beat.is_none_or(|cost| problem.cost_of(values) <= cost));
                let incumbent = start.into_iter().fold(incumbent.with_checkpoint(limits), Incumbent::with_start);
                let ending = portfolio::optimise(problem, &incumbent, engine, self.may_unfold, limits);
                incumbent.save();
                (ending?, incumbent.best_values(), incumbent.bound())
            }
        };

        let mut values = best.map(|best| prepared.expand(&best));
        if let Some(values) = &mut values {
            gainful.iter().for_each(|(index, item)| values[*index] = item.bound.clone().unwrap_or_default());
        }
        let objective: Option<BigInt> =
            values.as_ref().map(|values| Total::of(self.items.iter().map(|item| &item.cost).zip(values)));
        let (status, bound) = match (ending.stop, &objective) {
            (_, Some(_)) if is_endless => (Status::Unbounded, None),
            (Some(stop), _) => (Status::Limit(stop), (!is_endless).then(|| own_cost(&bound))),
            (None, Some(_)) => (Status::Optimal, objective.clone()),
            (None, None) => (Status::Infeasible, None),
        };
        Ok(ending.answer(status, values, objective, bound))
    }
}

fn with_slacks(problem: &Problem, values: &[BigInt]) -> Vec<BigInt> {
    let ranged = Ranged::new(problem, false);
    ranged.with_slacks::<BigInt>(&ranged.columns_of(values))
}
