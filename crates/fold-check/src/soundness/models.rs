//! Tiny random models, with the structure that the steps need, or nearly so.

use ilp_model::record::{Objective, Record};
use ilp_model::{Column, Model, Rational, Row, Sense};

use super::{Dice, integer};

/// The integer columns of [`varied`]. A continuous slack of the first row may follow them.
pub(super) const INTEGERS: usize = 3;

fn column(cost: i64, lower: Option<i64>, upper: Option<i64>) -> Column {
    let mut column = Column::integer("");
    (column.cost, column.lower, column.upper) = (integer(cost), lower.map(integer), upper.map(integer));
    column
}

fn row(factors: &[i64], lower: Option<i64>, upper: Option<i64>) -> Row {
    Row::new("", factors.iter().copied().map(integer).enumerate().collect(), lower.map(integer), upper.map(integer))
}

fn record(model: Model) -> Record {
    let unit = integer(if model.sense == Sense::Minimise { 1 } else { -1 });
    let scales = vec![integer(1); model.rows.len()];
    Record::new(model, scales, Objective { unit, offset: Rational::default() })
}

/// An equation, an inequality or a range that `point` satisfies.
fn row_around(dice: &mut Dice, factors: &[i64], point: &[i64]) -> Row {
    let at: i64 = factors.iter().zip(point).map(|(a, x)| a * x).sum();
    let (lower, upper) = (Some(at - dice.number(0..=3)), Some(at + dice.number(0..=3)));
    let (lower, upper) = dice.pick(&[(Some(at), Some(at)), (lower, None), (None, upper), (lower, upper)]);
    row(factors, lower, upper)
}

/// A model with few solutions, and at least one.
pub(super) fn varied(dice: &mut Dice) -> Record {
    let ratio = dice.one_in(3).then(|| dice.pick(&[-2, -1, 1, 2, 3]));
    let factors = |dice: &mut Dice| {
        let mut factors = [(); INTEGERS].map(|()| dice.pick(&[-4, -3, -2, -1, -1, 0, 0, 0, 1, 1, 2, 2, 3, 6]));
        factors[2] = ratio.map_or(factors[2], |ratio| ratio * factors[0] + i64::from(dice.one_in(12)));
        factors
    };
    let (mut model, mut point) = (Model::default(), vec![]);
    (model.sense, model.constant) = (dice.pick(&[Sense::Minimise, Sense::Maximise]), integer(dice.number(-2..=2)));
    for cost in factors(dice) {
        let lower = dice.number(-1..=1);
        let upper = lower + dice.pick(&[1, 1, 1, 2, 3]);
        point.push(dice.number(lower..=upper));
        model.columns.push(column(cost, Some(lower), Some(upper)));
    }
    for _ in 0..dice.number(1..=3) {
        let factors = factors(dice);
        model.rows.push(row_around(dice, &factors, &point));
    }
    if dice.one_in(4) {
        // The slack stands for the first row's activity, and takes over its sides.
        let (first, mut slack) = (&mut model.rows[0], column(dice.number(-2..=2), None, None));
        (slack.lower, slack.upper, slack.integer) = (first.lower.take(), first.upper.take(), false);
        (first.lower, first.upper) = (Some(integer(0)), Some(integer(0)));
        first.terms.push((INTEGERS, integer(-1)));
        model.columns.push(slack);
    }
    if dice.one_in(4) {
        // A column loses one bound or both to a row, so the box is infinite and the solutions stay the same.
        let open = &mut model.columns[1];
        model.rows.push(Row::new("", vec![(1, integer(1))], open.lower.clone(), open.upper.take()));
        open.lower.take_if(|_| dice.one_in(2));
    }
    record(model)
}

/// A model of two columns without upper bounds, whose solutions may all be far from the origin.
pub(super) fn open(dice: &mut Dice) -> Record {
    let mut model = Model::default();
    for _ in 0..2 {
        model.columns.push(column(dice.number(-1..=2), dice.pick(&[None, Some(-3), Some(0), Some(0), Some(9)]), None));
    }
    let point = [dice.number(9..=16), dice.number(9..=16)];
    for _ in 0..dice.pick(&[1, 1, 1, 2]) {
        let factors = [dice.number(0..=5), dice.number(-5..=1)];
        model.rows.push(row_around(dice, &factors, &point));
    }
    record(model)
}
