//! Changes to the box and the matrix. They keep the activity bounds, the columns' lists and the worklists true.

use ilp_model::record::{Definition, Inference, Step, Term};
use int_rows::Side;
use num_bigint::BigInt;
use num_traits::Zero;

use super::{Activity, Bound, Program, Row, recorded};
use crate::error::Halt;
use crate::interval::{Ends, Interval, signed, towards};
use crate::numbers::Terms;

/// `terms + constant`, over columns.
pub(crate) struct Affine {
    pub(crate) terms: Terms,
    pub(crate) constant: BigInt,
}

impl Affine {
    /// The record's statement that `column` has this value.
    pub(crate) fn defining(&self, column: usize) -> Definition {
        Definition { column, terms: recorded_terms(&self.terms), constant: self.constant.clone() }
    }
}

pub(crate) fn recorded_terms(terms: &[(usize, BigInt)]) -> Vec<Term> {
    terms.iter().map(|(column, times)| Term { column: *column, times: times.clone() }).collect()
}

impl Program<'_> {
    fn touch(&mut self, row: usize) {
        self.may_have_fixed[row] = true;
        self.changed_rows.push(row);
        self.unpropagated.push(row);
        self.tally.unmeasured.push(row);
    }

    /// Replaces a bound by a tighter one, which the last step must justify.
    pub(crate) fn tighten(&mut self, Bound { variable, side, value }: Bound) -> Result<(), Halt> {
        if !self.interval(variable).is_cut_by(side, &value) {
            return Ok(());
        }
        if let Some(row) = variable.checked_sub(self.bounds.len()) {
            *self.rows[row].sides.end_mut(side) = Some(value);
            if row == self.objective_row() {
                self.unpropagated.push(row);
            } else if self.binds(row, side) || self.is_equation(row) {
                self.touch(row);
            }
        } else {
            for (row, factor) in self.tidy_column(variable) {
                let (activity, moved) = (&mut self.activities[row], signed(side, &factor));
                activity.count(moved, &factor, self.bounds[variable].end(side), false);
                activity.count(moved, &factor, Some(&value), true);
                self.touch(row);
            }
            *self.bounds[variable].end_mut(side) = Some(value);
            self.changed_columns.push(variable);
            self.unpropagated.push(self.objective_row());
            if self.is_fixed(variable) {
                self.tally.columns += 1;
                self.costs_have_changed = true;
            }
        }
        self.require_a_value(variable)
    }

    /// Takes a variable's bounds away, which only a [trial](Self::trial) may do.
    pub(crate) fn release(&mut self, variable: usize) {
        match variable.checked_sub(self.bounds.len()) {
            Some(row) => self.rows[row].sides = Interval::ALL,
            None => {
                for (row, factor) in self.column(variable) {
                    self.activities[row].remove(&factor, &self.bounds[variable]);
                    self.activities[row].add(&factor, &Interval::ALL);
                }
                self.bounds[variable] = Interval::ALL;
            }
        }
    }

    /// As [`Self::column`], which is then quicker for a while.
    fn tidy_column(&mut self, column: usize) -> Terms {
        let entries = self.column(column);
        if self.rows_of[column].len() != entries.len() {
            self.rows_of[column] = entries.iter().map(|entry| entry.0 as u32).collect();
        }
        entries
    }

    fn add_constant(&mut self, row: usize, constant: &BigInt) {
        if !constant.is_zero() {
            self.rows[row].sides.translate(&-constant);
            self.constants[row] += constant;
        }
    }

    /// Moves the fixed columns of a row into its constant. The record does not notice.
    pub(crate) fn remove_fixed(&mut self, row: usize) {
        if !std::mem::take(&mut self.may_have_fixed[row]) {
            return;
        }
        let mut constant = BigInt::zero();
        self.count(self.rows[row].terms.len() / 2);
        self.rows[row].terms.retain(|(column, factor)| {
            let Some(value) = self.bounds[*column].fixed() else { return true };
            constant += factor * value;
            self.activities[row].remove(factor, &self.bounds[*column]);
            self.lengths[*column] -= 1;
            false
        });
        self.add_constant(row, &constant);
    }

    /// Brings the terms of the objective's row up to date, without the fixed columns.
    pub(crate) fn refresh_objective(&mut self) {
        if !std::mem::take(&mut self.costs_have_changed) {
            return;
        }
        let (mut terms, mut constant) = (vec![], BigInt::zero());
        for (column, cost) in self.costs.iter_mut().enumerate().filter(|(_, cost)| !cost.is_zero()) {
            match self.bounds[column].fixed() {
                Some(value) => constant += std::mem::take(cost) * value,
                None => terms.push((column, cost.clone())),
            }
        }
        self.count(terms.len() + self.costs.len() / 8);
        let row = self.objective_row();
        self.rows[row].terms = terms;
        self.add_constant(row, &constant);
    }

    fn add_term(&mut self, row: usize, column: usize, more: BigInt) {
        let (terms, activity) = (&mut self.rows[row].terms, &mut self.activities[row]);
        let place = terms.binary_search_by_key(&column, |term| term.0).unwrap_or_else(|place| {
            terms.insert(place, (column, BigInt::zero()));
            self.rows_of[column].push(row as u32);
            self.lengths[column] += 1;
            place
        });
        let factor = &mut terms[place].1;
        if !factor.is_zero() {
            activity.remove(factor, &self.bounds[column]);
        }
        *factor += more;
        if factor.is_zero() {
            terms.remove(place);
            self.lengths[column] -= 1;
        } else {
            activity.add(factor, &self.bounds[column]);
        }
        self.changed_columns.push(column);
        self.count(4 + self.rows[row].terms.len() / 40);
    }

    /// Adds `times * value` to the form that a row's activity equals.
    pub(crate) fn add_to_row(&mut self, row: usize, value: &Affine, times: &BigInt) {
        value.terms.iter().for_each(|(column, factor)| self.add_term(row, *column, factor * times));
        self.add_constant(row, &(&value.constant * times));
        self.touch(row);
    }

    /// Gives a row new terms and sides, with its activity `constant` above the sum of the terms.
    pub(crate) fn rewrite(&mut self, row: usize, new: Row, constant: BigInt) {
        let old = std::mem::take(&mut self.rows[row]);
        for (column, _) in &old.terms {
            self.lengths[*column] -= 1;
            self.changed_columns.push(*column);
        }
        for (column, _) in &new.terms {
            self.lengths[*column] += 1;
            if old.coefficient(*column).is_none() {
                self.rows_of[*column].push(row as u32);
            }
        }
        self.count(old.terms.len() + 3 * new.terms.len());
        self.activities[row] = Activity::of(&new.terms, &self.bounds);
        (self.rows[row], self.constants[row]) = (new, constant);
        self.touch(row);
    }

    /// Takes a row out. A fixed activity keeps its value.
    pub(super) fn remove_row(&mut self, row: usize) {
        let value = self.rows[row].sides.fixed().map(|side| side + &self.constants[row]).unwrap_or_default();
        self.rewrite(row, Row { terms: vec![], sides: Interval::point(BigInt::zero()) }, value);
        self.is_standing[row] = false;
        self.tally.rows += 1;
    }

    /// Lets a row's activity be counted from the side that binds, where it has only one.
    pub(crate) fn count_from_side(&mut self, row: usize) {
        let activity = self.activity(row);
        self.start[activity] = if self.rows[row].sides.lower.is_some() { Side::Lower } else { Side::Upper };
    }

    /// Puts `value` for `column` in every row and the objective. The variable then has the given bounds.
    pub(crate) fn replace(&mut self, column: usize, value: &Affine, bounds: Interval) {
        let entries = self.column(column);
        entries.iter().for_each(|(row, factor)| self.add_term(*row, column, -factor));
        self.rows_of[column].clear();
        self.tally.columns += usize::from(bounds.fixed().is_some() && !self.is_fixed(column));
        self.bounds[column] = bounds;
        entries.iter().for_each(|(row, factor)| self.add_to_row(*row, value, factor));
        let cost = std::mem::take(&mut self.costs[column]);
        if !cost.is_zero() {
            for (other, factor) in &value.terms {
                self.costs[*other] += factor * &cost;
                self.changed_columns.push(*other);
            }
            self.add_constant(self.objective_row(), &(&value.constant * cost));
            self.costs_have_changed = true;
        }
    }

    /// Replaces a column by a value without it.
    pub(crate) fn eliminate(&mut self, column: usize, value: &Affine) {
        self.replace(column, value, Interval::point(BigInt::zero()));
    }

    /// The part of a row's activity that its terms leave out.
    pub(crate) fn constant(&self, row: usize) -> &BigInt {
        &self.constants[row]
    }

    /// Lets an inequality take up the room that `chain` shows it to have when `case` fixes a binary.
    pub(crate) fn strengthen(&mut self, (row, side): (usize, Side), case: &Bound, chain: Vec<Inference>, by: BigInt) {
        let factor = towards(side) * towards(case.side.opposite()) * &by;
        let elsewhere = &case.value + towards(case.side);
        self.steps.push(Step::Strengthen { row, side: recorded(side), case: self.recorded_bound(case), chain, by });
        *self.rows[row].sides.end_mut(side.opposite()) = None;
        self.add_to_row(row, &Affine { terms: vec![(case.variable, BigInt::ONE)], constant: -elsewhere }, &factor);
    }
}
