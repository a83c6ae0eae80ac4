//! The model as ranged rows of integers in a box, while bounds are tightened and rows simplified.
//!
//! Variables are numbered as in the record: columns, then each row's activity, then the objective. A row's terms
//! and sides here leave out its constant, which the record's activity includes. Whoever changes the program also
//! writes the step that justifies the change.

mod activity;
mod derive;
mod edit;
mod point;
mod propagate;
mod scale;
mod shift;
mod snapshot;
mod standard;

use std::cell::Cell;
use std::collections::BTreeMap;

use ilp_model::record::{self, Step};
use ilp_model::{Model, Rational};
use int_rows::Side;
use num_bigint::BigInt;
use run_limits::Limits;
use smallvec::SmallVec;

pub(crate) use activity::Activity;
pub use activity::BITS_OF_AN_OPEN_ROW;
pub(crate) use derive::{Bound, just};
pub(crate) use edit::{Affine, recorded_terms};
pub(crate) use snapshot::{Snapshot, WORD_BITS};
pub use standard::{Linear, StandardForm};

use crate::error::Halt;
use crate::interval::{Ends, Interval};
use crate::numbers::Terms;
use crate::tally::Tally;
use crate::worklist::Worklist;

pub(crate) type Row = int_rows::Row<BigInt>;

/// The work, in rough nanoseconds, of one operation on a term in big integers.
const TERM_WORK: u64 = 25;

/// A continuous column is `offset + factor * variable`.
#[derive(Clone)]
struct Continuous {
    variable: usize,
    factor: Rational,
    offset: Rational,
}

#[derive(Clone)]
pub(crate) struct Program<'a> {
    pub(crate) model: &'a Model,
    pub(crate) limits: &'a Limits,
    pub(crate) ray: Option<Vec<Rational>>,
    scales: Vec<Rational>,
    /// The model's objective is `base + unit * objective variable`.
    unit: Rational,
    base: Rational,
    /// By column. An eliminated column is fixed at 0.
    pub(crate) bounds: Vec<Interval>,
    /// Over the columns. The last is the objective's, whose terms wait for [`Self::refresh_objective`].
    pub(crate) rows: Vec<Row>,
    /// By row: its activity in the record, less the sum of its terms.
    constants: Vec<BigInt>,
    /// By row, without the objective's.
    pub(crate) activities: Vec<Activity>,
    is_standing: Vec<bool>,
    /// By row: whether a column of it may have been fixed since [`Self::remove_fixed`].
    may_have_fixed: Vec<bool>,
    /// By column: the objective, which is minimised. A substitution changes it in constant time.
    pub(crate) costs: Vec<BigInt>,
    costs_have_changed: bool,
    /// By column: the rows that it stands in, perhaps with repeats and rows that it has left, and their true number.
    rows_of: Vec<SmallVec<[u32; 4]>>,
    lengths: Vec<usize>,
    /// The bound from which each variable counts in standard form.
    start: Vec<Side>,
    pub(crate) steps: Vec<Step>,
    /// By column.
    continuous: BTreeMap<usize, Continuous>,
    /// The rows that give a continuous column its value, and so stay as they are, with their activities' costs.
    slack_costs: BTreeMap<usize, BigInt>,
    pub(crate) changed_rows: Worklist,
    pub(crate) changed_columns: Worklist,
    /// The rows that may tighten a bound.
    unpropagated: Worklist,
    /// By column: how often it has been probed.
    pub(crate) probes: Vec<u8>,
    pub(crate) tally: Tally,
    work: Cell<u64>,
}

impl Program<'_> {
    /// A copy without the steps so far, in which to try something out.
    pub(crate) fn trial(&mut self) -> Self {
        let steps = std::mem::take(&mut self.steps);
        let trial = Self { tally: Tally::new(vec![0.0; self.activities.len()], self.bounds.len()), ..self.clone() };
        self.steps = steps;
        trial
    }

    pub(crate) fn objective_row(&self) -> usize {
        self.rows.len() - 1
    }

    /// The variable that is a row's activity.
    pub(crate) fn activity(&self, row: usize) -> usize {
        self.bounds.len() + row
    }

    pub(crate) fn stands(&self, row: usize) -> bool {
        self.is_standing[row]
    }

    /// The rows that still stand, without the objective's.
    pub(crate) fn constraints(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.objective_row()).filter(|row| self.is_standing[*row])
    }

    pub(crate) fn nonzeros(&self) -> usize {
        self.lengths.iter().sum()
    }

    /// The number of rows that a column stands in.
    pub(crate) fn length(&self, column: usize) -> usize {
        self.lengths[column]
    }

    pub(crate) fn is_fixed(&self, column: usize) -> bool {
        self.bounds[column].fixed().is_some()
    }

    pub(crate) fn is_binary(&self, column: usize) -> bool {
        let bounds = &self.bounds[column];
        bounds.short_width().map_or_else(|| bounds.width() == Some(BigInt::ONE), |width| width == 1)
    }

    pub(crate) fn has_open_column(&self) -> bool {
        self.bounds.iter().any(Ends::is_open)
    }

    pub(crate) fn is_equation(&self, row: usize) -> bool {
        self.stands(row) && self.rows[row].sides.fixed().is_some()
    }

    /// Whether a row's activity may be given a new meaning.
    pub(crate) fn may_rewrite(&self, row: usize) -> bool {
        self.stands(row) && !self.slack_costs.contains_key(&row)
    }

    /// Whether the box lets a row pass that side.
    pub(crate) fn binds(&self, row: usize, side: Side) -> bool {
        self.activities[row].binds(&self.rows[row].sides, side)
    }

    /// The side that binds, if only one does.
    pub(crate) fn only_binding_side(&self, row: usize) -> Option<Side> {
        let [lower, upper] = Side::BOTH.map(|side| self.binds(row, side));
        (lower != upper).then_some(if lower { Side::Lower } else { Side::Upper })
    }

    /// The bounds of a column, or the sides of a row.
    pub(crate) fn interval(&self, variable: usize) -> &Interval {
        self.bounds.get(variable).unwrap_or_else(|| &self.rows[variable - self.bounds.len()].sides)
    }

    /// A bound that is known to be finite.
    pub(crate) fn finite(&self, variable: usize, side: Side) -> &BigInt {
        self.interval(variable).end(side).expect("the caller has seen that this bound is finite")
    }

    /// The rows that a column stands in, with its coefficients, in any order and perhaps with repeats.
    pub(crate) fn entries(&self, column: usize) -> impl Iterator<Item = (usize, &BigInt)> {
        let entry = move |row: &u32| Some((*row as usize, self.rows[*row as usize].coefficient(column)?));
        self.rows_of[column].iter().inspect(|_| self.count(2)).filter_map(entry)
    }

    /// The rows that a column stands in, rising, with its coefficients.
    pub(crate) fn column(&self, column: usize) -> Terms {
        let mut entries: Terms = self.entries(column).map(|(row, factor)| (row, factor.clone())).collect();
        entries.sort_by_key(|entry| entry.0);
        entries.dedup_by_key(|entry| entry.0);
        self.count(2);
        entries
    }

    /// Counts operations on terms as work.
    pub(crate) fn count(&self, terms: usize) {
        self.spend(TERM_WORK * terms as u64);
    }

    pub(crate) fn spend(&self, work: u64) {
        self.work.set(self.work.get() + work);
    }

    /// The work of one pass over the matrix.
    pub(crate) fn pass_work(&self) -> u64 {
        TERM_WORK * (self.nonzeros() + self.rows.len() + self.bounds.len() / 4) as u64
    }

    /// The work so far, in rough nanoseconds.
    pub(crate) fn work(&self) -> u64 {
        self.work.get()
    }

    /// Credits what has been removed since the last call to the reduction `name`.
    pub(crate) fn credit(&mut self, name: &'static str) {
        let bits =
            |row: usize| if self.is_standing[row] { self.activities[row].bits(&self.rows[row].sides) } else { 0.0 };
        self.tally.credit(name, self.steps.len(), bits);
    }

    fn require_a_value(&self, variable: usize) -> Result<(), Halt> {
        if self.interval(variable).is_empty() { Err(self.contradiction(variable)) } else { Ok(()) }
    }

    /// The verdict that no value is left for a variable.
    pub(crate) fn contradiction(&self, variable: usize) -> Halt {
        let row = variable.checked_sub(self.bounds.len()).map(|row| self.model.rows.get(row));
        Halt::Infeasible(match row {
            None => format!("no integer is left for column {}", self.model.columns[variable].name),
            Some(Some(row)) => format!("row {} cannot hold", row.name),
            Some(None) => "no solution is as good as the cutoff".into(),
        })
    }

    /// The greatest sum of the objective's terms that is no worse than `value`.
    fn worst_sum(&self, value: &Rational) -> BigInt {
        ((value - &self.base) / &self.unit).floor().to_integer() - &self.constants[self.objective_row()]
    }

    /// Whether an objective value would be a tighter bound on the objective.
    pub(crate) fn is_improved_by(&self, value: &Rational) -> bool {
        self.rows[self.objective_row()].sides.is_cut_by(Side::Upper, &self.worst_sum(value))
    }

    /// Lets the objective be no worse than `value`, for the reason that `step` gives.
    pub(crate) fn bound_objective(&mut self, step: Step, value: &Rational) -> Result<(), Halt> {
        self.steps.push(step);
        let variable = self.activity(self.objective_row());
        self.tighten(Bound { variable, side: Side::Upper, value: self.worst_sum(value) })
    }
}

/// A side as the record names it.
pub(crate) fn recorded(side: Side) -> record::Side {
    if side == Side::Lower { record::Side::Lower } else { record::Side::Upper }
}
