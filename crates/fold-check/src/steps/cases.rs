//! Steps that reason within a changed box: a case of a split, or the box moved along a direction.

use std::collections::BTreeMap;

use ilp_model::record::{Bound, Definition, Inference, Side, Term};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::form::{Form, Interval};
use crate::scaling::System;
use crate::{Checked, require};

/// The intervals that a case has changed, as they were before it.
type Saved = BTreeMap<usize, Interval>;

fn negation(bound: &Bound) -> Bound {
    let (side, value) =
        if bound.side == Side::Lower { (Side::Upper, &bound.value - 1) } else { (Side::Lower, &bound.value + 1) };
    Bound { variable: bound.variable, side, value }
}

impl System {
    fn require_variable(&self, variable: usize) -> Checked {
        require(variable < self.objective_variable(), || format!("variable {variable} cannot be used here"))
    }

    fn save(&self, saved: &mut Saved, variable: usize) {
        saved.entry(variable).or_insert_with(|| self.bounds[variable].clone());
    }

    /// Assumes `case`, moves the box by `moves`, and follows `chain`. If a point is left, asks `question` of the box
    /// reached and of the intervals that it replaced. The box is then put back.
    fn suppose(
        &mut self,
        (case, moves): (&Bound, &Form),
        chain: &[Inference],
        question: impl FnOnce(&Self, &Saved) -> Checked,
    ) -> Checked {
        self.require_variable(case.variable)?;
        let mut saved = Saved::new();
        self.save(&mut saved, case.variable);
        self.bounds[case.variable].tighten(case.side, case.value.clone());
        for (variable, by) in &moves.terms {
            self.save(&mut saved, *variable);
            let Interval { lower, upper } = &mut self.bounds[*variable];
            lower.iter_mut().chain(upper).for_each(|end| *end += by);
        }
        let followed = chain.iter().try_for_each(|Inference { from, bounds }| {
            self.require_bounds(from, bounds)?;
            for bound in bounds {
                self.save(&mut saved, bound.variable);
                self.bounds[bound.variable].tighten(bound.side, bound.value.clone());
            }
            Ok(())
        });
        let is_empty = saved.keys().any(|variable| self.bounds[*variable].is_empty());
        let answer = followed.and_then(|()| if is_empty { Ok(()) } else { question(self, &saved) });
        saved.into_iter().for_each(|(variable, interval)| self.bounds[variable] = interval);
        answer
    }

    pub(crate) fn split(
        &mut self,
        case: &Bound,
        chains: &[Vec<Inference>; 2],
        bounds: &[Bound],
        ties: &[Definition],
    ) -> Checked {
        bounds.iter().try_for_each(|bound| self.require_variable(bound.variable))?;
        let values = ties.iter().map(|tie| self.value_of(tie)).collect::<Checked<Vec<_>>>()?;
        for (case, chain) in [case.clone(), negation(case)].iter().zip(chains) {
            self.suppose((case, &Form::default()), chain, |system, _| {
                for Bound { variable, side, value } in bounds {
                    let holds = system.bounds[*variable].keeps(*side, Some(value));
                    require(holds, || format!("the bound {value} on variable {variable} does not hold in both cases"))?;
                }
                for (tie, value) in ties.iter().zip(&values) {
                    let (own, range) = (system.bounds[tie.column].fixed(), value.range(&system.bounds));
                    let holds = own.is_some() && own == range.fixed();
                    require(holds, || format!("column {} does not have its value in both cases", tie.column))?;
                }
                Ok(())
            })?;
        }
        let tied: Vec<_> = ties.iter().map(|tie| tie.column).collect();
        for (index, (column, value)) in tied.iter().zip(&values).enumerate() {
            let is_apart = !tied[..index].contains(column) && !tied.iter().any(|other| value.terms.contains_key(other));
            require(is_apart, || format!("column {column} is tied twice, or to a column that is tied itself"))?;
        }
        bounds.iter().for_each(|bound| self.bounds[bound.variable].tighten(bound.side, bound.value.clone()));
        for (column, value) in tied.into_iter().zip(&values) {
            let is_within = value.range(&self.bounds).is_within(&self.bounds[column]);
            require(is_within, || format!("the value of column {column} can pass its bounds"))?;
            self.replace(column, value, Interval::point(BigInt::zero()));
        }
        Ok(())
    }

    pub(crate) fn strengthen(
        &mut self,
        (row, side): (usize, Side),
        case: &Bound,
        chain: &[Inference],
        by: &BigInt,
    ) -> Checked {
        let (activity, mut body) = self.rewritable(row)?;
        self.require_column(case.variable)?;
        let (own, sides) = (&self.bounds[case.variable], &self.bounds[activity]);
        let [lower, upper] = [Side::Lower, Side::Upper].map(|side| own.end(side).cloned());
        let (lower, upper) = lower.zip(upper).ok_or("the column lacks a bound")?;
        let (at, other) = if case.side == Side::Lower { (upper, lower) } else { (lower, upper) };
        require(case.value == at && (&at - &other).abs().is_one(), || "the case is not one of two values".into())?;
        require(by.is_positive(), || "the row is not made stronger".into())?;
        let binding = sides.end(side).ok_or("the row has no such side")?.clone();
        let (free_side, outwards) = if side == Side::Upper { (Side::Lower, by.clone()) } else { (Side::Upper, -by) };
        require(body.range(&self.bounds).keeps(free_side, sides.end(free_side)), || "both sides bind".into())?;
        self.suppose((case, &Form::default()), chain, |system, _| {
            let has_room = body.range(&system.bounds).keeps(side, Some(&(&binding - &outwards)));
            require(has_room, || format!("row {row} does not have that much room in the case"))
        })?;
        // `(x - other) * (at - other)` is 1 in the case and 0 otherwise.
        let factor = outwards * (at - &other);
        body.constant -= &factor * other;
        body.add_term(case.variable, factor);
        let mut sides = Interval { lower: None, upper: None };
        sides.tighten(side, binding);
        self.rewrite(row, body, sides);
        Ok(())
    }

    /// How each variable follows a direction over the columns.
    pub(crate) fn moves(&self, direction: &[Term]) -> Checked<Form> {
        let (objective, objective_row) = (self.objective_variable(), self.constraints().len());
        let mut moves = Form::default();
        for Term { column, times } in direction {
            self.require_column(*column)?;
            moves.add_term(*column, times.clone());
            for (row, factor) in self.column(*column) {
                moves.add_term(self.meanings.len() + row, factor * times);
            }
        }
        // The objective's row may also name the activities, which have been moved by now.
        let costs = &self.rows[objective_row].as_ref().ok_or("there is no objective")?.terms;
        let activities = moves.terms.range(self.meanings.len()..objective);
        let of_slacks = activities.filter_map(|(variable, by)| Some(costs.get(variable)? * by)).sum();
        moves.add_term(objective, of_slacks);
        Ok(moves)
    }

    pub(crate) fn shift(&mut self, bound: &Bound, direction: &[Term], chain: &[Inference]) -> Checked {
        let (objective, moves) = (self.objective_variable(), self.moves(direction)?);
        require(!moves.terms.get(&objective).is_some_and(Signed::is_positive), || "the direction is worse".into())?;
        let nears = moves.terms.get(&bound.variable).is_some_and(|by| by.is_positive() == (bound.side == Side::Lower));
        require(nears, || "the direction does not lead to the bound".into())?;
        self.suppose((&negation(bound), &moves), chain, |system, saved| {
            // The objective only falls, and its lower bound follows from the rest.
            saved.iter().filter(|(variable, _)| **variable != objective).try_for_each(|(variable, before)| {
                let stays = system.bounds[*variable].is_within(before);
                require(stays, || format!("the direction can take variable {variable} past a bound"))
            })
        })?;
        self.bounds[bound.variable].tighten(bound.side, bound.value.clone());
        Ok(())
    }
}
