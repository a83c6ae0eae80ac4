//! A problem as its guides alone, over the items that are not slacks. Those items are called columns.

use std::borrow::Cow;

use int_rows::{Interval, Row, Word, common_divisor};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::problem::guide::Guide;
use crate::problem::system::{System, activity_bounds};
use crate::problem::{Problem, dot};

/// The rows of a problem, with the way from their points and costs to the problem's.
pub struct Ranged<'a> {
    problem: &'a Problem,
    guides: Cow<'a, [Guide]>,
    /// The equation, with the slacks substituted out.
    remainder: Option<Row<BigInt>>,
    /// The item of each column.
    items: Vec<usize>,
    /// By item, with those of the slacks moved on to the columns.
    costs: Vec<BigInt>,
    /// The problem's cost is `offset + unit * cost` for the system's.
    pub offset: BigInt,
    /// The common divisor of the columns' costs.
    pub unit: BigInt,
}

impl<'a> Ranged<'a> {
    /// The guides, or the equation if there are none. `exact` adds what the guides may leave unsaid of the equation.
    pub fn new(problem: &'a Problem, exact: bool) -> Self {
        let mut guides = Cow::from(&problem.guides);
        if guides.is_empty() {
            let mut equation = Guide { row: problem.equation(), slack: None };
            problem.slack.into_iter().for_each(|item| equation.declare_slack(item, &problem.bounds));
            guides.to_mut().push(equation);
        }
        let (mut costs, offset) = without_slacks(&problem.costs, &guides);
        let unit = common_divisor(&costs).max(BigInt::one());
        if !unit.is_one() {
            costs.iter_mut().for_each(|cost| *cost /= &unit);
        }
        let remainder = (exact && problem.has_weights() && !problem.guides.is_empty()).then(|| {
            let (weights, used) = without_slacks(&problem.weights, &guides);
            Row::equation(weights.into_iter().enumerate(), &problem.capacity - used)
        });
        let is_slack = problem.slacks();
        let items = (0..problem.len()).filter(|&item| !is_slack[item]).collect();
        Self { problem, guides, remainder, items, costs, offset, unit }
    }

    fn rows(&self) -> impl Iterator<Item = &Row<BigInt>> {
        self.guides.iter().map(|guide| &guide.row).chain(&self.remainder)
    }

    /// The length of the largest bound, side, range of a row's activity, or range of the cost.
    pub fn bits(&self) -> u64 {
        let bounds = &self.problem.bounds;
        let row_bits = self.rows().map(|row| {
            let (least, most) = activity_bounds(row, bounds);
            row.sides.lower.iter().chain(&row.sides.upper).map(BigInt::bits).fold((most - least).bits(), u64::max)
        });
        let costs: Vec<BigInt> = self.costs.iter().map(BigInt::abs).collect();
        row_bits.chain(self.items.iter().map(|&item| bounds[item].bits())).fold(dot(&costs, bounds).bits(), u64::max)
    }

    /// The rows over the columns, in a word that holds [`Self::bits`]. A side that cannot fail is left out.
    pub fn system<W: Word>(&self) -> System<W> {
        let mut column_of = vec![usize::MAX; self.problem.len()];
        self.items.iter().enumerate().for_each(|(column, &item)| column_of[item] = column);
        let bounds = self.columns_of(&self.problem.bounds);
        let rows = self.rows().map(|row| {
            let terms = row.terms.iter().map(|(item, factor)| (column_of[*item], W::narrow(factor))).collect();
            let mut row = Row { terms, sides: row.sides.map(W::narrow) };
            let (least, most) = activity_bounds(&row, &bounds);
            let Interval { lower, upper } = row.sides;
            row.sides = Interval { lower: lower.filter(|low| *low > least), upper: upper.filter(|high| *high < most) };
            row
        });
        System { costs: self.columns_of(&self.costs), rows: rows.collect(), bounds }
    }

    /// The problem's [cutoff](Problem::cutoff), as a cost of the system.
    pub fn cutoff(&self) -> Option<BigInt> {
        Some((self.problem.cutoff.as_ref()? - &self.offset).div_floor(&self.unit))
    }

    /// From a number for each item, those of the columns.
    pub fn columns_of<W: Word>(&self, numbers: &[BigInt]) -> Vec<W> {
        self.items.iter().map(|&item| W::narrow(&numbers[item])).collect()
    }

    /// The problem's values for a point of the system.
    pub fn with_slacks<W: Word>(&self, point: &[W]) -> Vec<BigInt> {
        let mut values = vec![BigInt::zero(); self.problem.len()];
        self.items.iter().zip(point).for_each(|(&item, value)| values[item] = value.wide());
        for guide in self.guides.iter() {
            if let Some(slack) = guide.slack {
                values[slack] = guide.upper() - guide.row.activity(&values);
            }
        }
        values
    }
}

/// Substitutes each slack out of a linear form, which leaves other coefficients and a constant.
fn without_slacks(form: &[BigInt], guides: &[Guide]) -> (Vec<BigInt>, BigInt) {
    let (mut form, mut constant) = (form.to_vec(), BigInt::zero());
    for guide in guides {
        let multiple = guide.slack.map(|slack| std::mem::take(&mut form[slack])).unwrap_or_default();
        if !multiple.is_zero() {
            guide.row.terms.iter().for_each(|(item, factor)| form[*item] -= &multiple * factor);
            constant += multiple * guide.upper();
        }
    }
    (form, constant)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cost_of_a_slack_moves_on_to_the_columns() {
        // 2 x + 4 y + (7 - 2 x - 3 y) * 2 = 14 + 2 (-x - y).
        let [weights, costs, bounds] = [[2, 3, 1], [2, 4, 2], [2, 2, 7]].map(|row| row.map(BigInt::from).to_vec());
        let problem = Problem::new(weights, costs, bounds, 7.into());
        let ranged = Ranged::new(&problem, false);
        let system = ranged.system::<i64>();
        assert_eq!((&system.costs[..], &ranged.offset, &ranged.unit), (&[-1, -1][..], &14.into(), &2.into()));
        assert_eq!(system.rows, [Row::new([(0, 2), (1, 3)], Interval::at_most(7))]);
        assert_eq!(ranged.with_slacks(&[1_i64, 1]), [1, 1, 2].map(BigInt::from));
    }
}
