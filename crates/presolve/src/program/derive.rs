//! What one combination of rows proves: bounds, or that a row is redundant.
//!
//! A row stands for the equation `terms - activity = 0`. Any multipliers give a valid proof, so a linear program in
//! floats may suggest them.

use ilp_model::record::{self, Inference, Multiple, Step};
use int_rows::{Side, combine};
use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::{Activity, Program, recorded};
use crate::error::Halt;
use crate::interval::{Ends, Interval, passes};
use crate::numbers::Terms;

/// A bound on a column, or on the sum of a row's terms.
#[derive(Clone, Debug)]
pub(crate) struct Bound {
    pub(crate) variable: usize,
    pub(crate) side: Side,
    pub(crate) value: BigInt,
}

/// The combination of one row.
pub(crate) fn just(row: usize) -> Terms {
    vec![(row, BigInt::one())]
}

impl Program<'_> {
    pub(crate) fn recorded_bound(&self, Bound { variable, side, value }: &Bound) -> record::Bound {
        let row = variable.checked_sub(self.bounds.len());
        let value = row.map_or_else(|| value.clone(), |row| value + &self.constants[row]);
        record::Bound { variable: *variable, side: recorded(*side), value }
    }

    /// The inverse of [`Self::recorded_bound`].
    pub(crate) fn own_bound(&self, record::Bound { variable, side, value }: record::Bound) -> Bound {
        let constant = variable.checked_sub(self.bounds.len()).map_or(&BigInt::ZERO, |row| &self.constants[row]);
        Bound {
            variable,
            side: if side == record::Side::Lower { Side::Lower } else { Side::Upper },
            value: value - constant,
        }
    }

    /// The record's objective names the activity of a row with a continuous slack, where ours has that row's terms.
    fn recorded_multiples(&self, from: &[(usize, BigInt)]) -> Vec<Multiple> {
        let mut multiples: Vec<_> =
            from.iter().map(|(row, times)| Multiple { row: *row, times: times.clone() }).collect();
        if let Some((_, times)) = from.iter().find(|(row, _)| *row == self.objective_row()) {
            let costed = self.slack_costs.iter().filter(|(row, cost)| self.stands(**row) && !cost.is_zero());
            multiples.extend(costed.map(|(row, cost)| Multiple { row: *row, times: cost * times }));
        }
        multiples
    }

    pub(crate) fn inference(&self, from: &[(usize, BigInt)], bounds: &[Bound]) -> Inference {
        let bounds = bounds.iter().map(|bound| self.recorded_bound(bound)).collect();
        Inference { from: self.recorded_multiples(from), bounds }
    }

    /// Records and adopts bounds that the caller has derived from a combination.
    pub(crate) fn adopt(&mut self, from: &[(usize, BigInt)], bounds: Vec<Bound>) -> Result<(), Halt> {
        if !bounds.is_empty() {
            let Inference { from, bounds } = self.inference(from, &bounds);
            self.steps.push(Step::Bounds { from, bounds });
        }
        bounds.into_iter().try_for_each(|bound| self.tighten(bound))
    }

    /// The terms of a combination, over all variables, and their activity bounds.
    fn combination(&self, from: &[(usize, BigInt)]) -> (Terms, Activity) {
        self.count(from.iter().map(|(row, _)| 4 * self.rows[*row].terms.len()).sum());
        let mut terms = combine(from.iter().map(|(row, times)| (&self.rows[*row].terms[..], times)));
        terms.extend(from.iter().filter(|part| !part.1.is_zero()).map(|(row, times)| (self.activity(*row), -times)));
        let mut activity = Activity::default();
        terms.iter().for_each(|(variable, factor)| activity.add(factor, self.interval(*variable)));
        (terms, activity)
    }

    /// Adopts every bound on a `wanted` variable that a combination of distinct rows implies. True if one was new.
    pub(crate) fn derive(&mut self, from: &[(usize, BigInt)], wanted: impl Fn(usize) -> bool) -> Result<bool, Halt> {
        let bounds = self.consequences(from, wanted);
        let is_new = !bounds.is_empty();
        self.adopt(from, bounds)?;
        Ok(is_new)
    }

    /// Adopts the bounds that make an inequality an equation.
    pub(crate) fn derive_fixings(&mut self, from: &[(usize, BigInt)]) -> Result<(), Halt> {
        let activities = self.activity(0)..self.activity(self.objective_row());
        let mut bounds = self.consequences(from, |variable| activities.contains(&variable));
        bounds.retain(|bound| self.interval(bound.variable).end(bound.side.opposite()) == Some(&bound.value));
        self.adopt(from, bounds)
    }

    fn consequences(&mut self, from: &[(usize, BigInt)], wanted: impl Fn(usize) -> bool) -> Vec<Bound> {
        if from.iter().any(|part| part.0 == self.objective_row()) {
            self.refresh_objective();
        }
        let ((terms, activity), zero) = (self.combination(from), Interval::point(BigInt::zero()));
        self.count(6 * terms.len());
        let mut bounds = vec![];
        for (variable, factor) in terms.iter().filter(|term| wanted(term.0)) {
            let interval = self.interval(*variable);
            for side in Side::BOTH {
                let implied = activity.implied(&zero, (factor, interval), side);
                let new = implied.filter(|value| interval.is_cut_by(side, value));
                bounds.extend(new.map(|value| Bound { variable: *variable, side, value }));
            }
        }
        bounds
    }

    /// Gives a row the sides that the box implies. They are left out until needed, since they hinder substitution.
    pub(crate) fn bound_activity(&mut self, row: usize) -> Result<(), Halt> {
        let bounds = Side::BOTH.into_iter().filter_map(|side| {
            let value =
                self.activities[row].extreme(side).filter(|value| self.rows[row].sides.is_cut_by(side, value))?;
            Some(Bound { variable: self.activity(row), side, value: value.clone() })
        });
        self.adopt(&just(row), bounds.collect())
    }

    pub(crate) fn bound_activities(&mut self) -> Result<(), Halt> {
        self.constraints().collect::<Vec<_>>().into_iter().try_for_each(|row| self.bound_activity(row))
    }

    /// A row with a continuous slack may go only once that is fixed, and a cost on it has nothing to pass to.
    pub(crate) fn may_drop(&self, row: usize) -> bool {
        let is_spent = |cost: &BigInt| self.is_equation(row) && (cost.is_zero() || self.rows[row].terms.is_empty());
        self.stands(row) && self.slack_costs.get(&row).is_none_or(is_spent)
    }

    /// Drops a row if each side follows from the box or from its combination, which must not use the objective.
    pub(crate) fn drop_if_implied(&mut self, row: usize, proof: impl Fn(Side) -> Option<Terms>) -> bool {
        let proofs = Side::BOTH.map(|side| match self.rows[row].sides.end(side) {
            None => Some(vec![]),
            Some(_) if !self.binds(row, side) => Some(just(row)),
            Some(end) => proof(side).filter(|from| self.implies(from, self.activity(row), side, end)),
        });
        let ([Some(lower), Some(upper)], true) = (proofs, self.may_drop(row)) else { return false };
        let [lower, upper] = [lower, upper].map(|from| self.recorded_multiples(&from));
        self.steps.push(Step::Drop { row, lower, upper });
        self.remove_row(row);
        true
    }

    /// Whether a combination keeps a variable from passing `end`, by the bounds of the others.
    fn implies(&self, from: &[(usize, BigInt)], variable: usize, side: Side, end: &BigInt) -> bool {
        let ((terms, activity), zero) = (self.combination(from), Interval::point(BigInt::zero()));
        let own = terms.iter().rev().find(|term| term.0 == variable);
        let implied = own.and_then(|(_, factor)| activity.implied(&zero, (factor, self.interval(variable)), side));
        implied.is_some_and(|implied| !passes(side, &implied, end))
    }

    /// The first of a column's `entries` whose row alone keeps it from passing its bound on `side`.
    pub(crate) fn implying<'e>(
        &self,
        column: usize,
        side: Side,
        entries: &'e [(usize, BigInt)],
    ) -> Option<&'e (usize, BigInt)> {
        let bounds = &self.bounds[column];
        let end = bounds.end(side)?;
        self.count(3 * entries.len());
        entries.iter().find(|(row, factor)| {
            let implied = self.activities[*row].implied(&self.rows[*row].sides, (factor, bounds), side);
            implied.is_some_and(|implied| !passes(side, &implied, end))
        })
    }
}
