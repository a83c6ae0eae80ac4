//! Steps of every kind that are true or nearly so. Wholly random ones would all be refused, and try nothing.

use ilp_model::Rational;
use ilp_model::record::{Bound, Definition, Inference, Merge, Multiple, Period, Record, Side, Step, Term};
use num_bigint::BigInt;
use num_traits::Zero;

use super::models::INTEGERS;
use super::{Dice, integer, small};
use crate::form::{Consequences, Form, Interval};
use crate::scaling::System;

const SIDES: [Side; 2] = [Side::Lower, Side::Upper];
/// Stands for an infinite end.
const FAR: i64 = 40;

pub(super) struct Guesser<'a> {
    pub(super) dice: &'a mut Dice,
    pub(super) system: &'a System,
    pub(super) record: &'a Record,
}

fn inwards(side: Side) -> i64 {
    if side == Side::Lower { 1 } else { -1 }
}

fn end(interval: &Interval, side: Side) -> i64 {
    interval.end(side).map_or(-FAR * inwards(side), |end| small(end).clamp(-FAR, FAR))
}

fn bound(variable: usize, side: Side, value: i64) -> Bound {
    Bound { variable, side, value: value.into() }
}

fn opposite(case: &Bound) -> Bound {
    let side = if case.side == Side::Lower { Side::Upper } else { Side::Lower };
    bound(case.variable, side, small(&case.value) + inwards(side))
}

impl Guesser<'_> {
    /// `kind` is the step's key in a record.
    pub(super) fn step(&mut self, kind: &str) -> Step {
        match kind {
            "bounds" => {
                let Inference { from, mut bounds } = self.inference(&self.system.bounds);
                bounds.retain(|_| self.dice.one_in(2));
                bounds.extend(self.dice.one_in(4).then(|| self.bound()));
                Step::Bounds { from, bounds }
            }
            "clip" => Step::Clip { row: self.row(), side: self.dice.pick(&SIDES) },
            "drop" => {
                let row = self.row();
                let [lower, upper] = SIDES.map(|_| {
                    let others = self.combination().into_iter().skip(self.dice.below(2));
                    others.chain([Multiple { row, times: 1.into() }]).collect()
                });
                Step::Drop { row, lower, upper }
            }
            "cutoff" => Step::Cutoff { value: integer(self.dice.number(-16..=16)) / integer(2) },
            "incumbent" => Step::Incumbent { values: self.values() },
            "proximity" => Step::Proximity { radius: self.dice.pick(&[0, 1, 3, 10, 100, 100_000]).into() },
            "split" => self.split(),
            "strengthen" => self.strengthen(),
            "substitute" => self.substitute(),
            "stride" => {
                let column = self.column();
                let terms = vec![Term { column, times: self.dice.pick(&[-2, 1, 2, 2, 2, 3, 3, 4]).into() }];
                let value = Definition { column, terms, constant: self.dice.number(-1..=2).into() };
                Step::Stride { row: self.row(), value }
            }
            "add" => Step::Add { row: self.row(), from: self.multiple() },
            "divide" => Step::Divide { row: self.row(), by: self.dice.pick(&[-2, 0, 2, 2, 3, 3, 4, 6]).into() },
            "shift" => self.shift(),
            "merge" => self.merge(),
            "witness" => self.witness(),
            "wrap" => self.wrap(),
            _ => panic!("steps of kind `{kind}` need a guess here"),
        }
    }

    /// Now and then the objective's.
    fn row(&mut self) -> usize {
        let count = self.system.constraints().len() + usize::from(self.dice.one_in(3));
        self.dice.below(count)
    }

    fn column(&mut self) -> usize {
        self.dice.below(self.system.meanings.len())
    }

    fn multiple(&mut self) -> Multiple {
        Multiple { row: self.dice.below(self.system.rows.len()), times: self.dice.pick(&[-2, -1, -1, 1, 1, 2]).into() }
    }

    fn combination(&mut self) -> Vec<Multiple> {
        (0..self.dice.pick(&[1, 1, 1, 2])).map(|_| self.multiple()).collect()
    }

    /// A bound a little inside the present one.
    fn bound_on(&mut self, variable: usize) -> Bound {
        let (side, own) = (self.dice.pick(&SIDES), &self.system.bounds[variable]);
        let start = own.end(side).map_or_else(|| self.dice.number(-4..=4), |_| end(own, side));
        bound(variable, side, start + inwards(side) * self.dice.pick(&[1, 1, 1, 2]))
    }

    /// Mostly on a column.
    fn bound(&mut self) -> Bound {
        let variable = if self.dice.one_in(4) { self.dice.below(self.system.bounds.len()) } else { self.column() };
        self.bound_on(variable)
    }

    /// The tightest bounds that the checker would take from a combination, and at times one that is tighter still.
    fn inference(&mut self, within: &[Interval]) -> Inference {
        let from = self.combination();
        let form = Form::combine(&self.system.rows, &from).unwrap_or_default();
        let (consequences, mut bounds) = (Consequences::new(&form, within), vec![]);
        for (variable, side) in form.terms.keys().flat_map(|variable| SIDES.map(|side| (*variable, side))) {
            let values: Vec<_> = (1..2 * FAR).map(|by| end(&within[variable], side) + by * inwards(side)).collect();
            let implied = values.partition_point(|value| consequences.imply(variable, side, &(*value).into()));
            let taken = implied + usize::from(self.dice.one_in(60));
            bounds.extend(values.iter().take(taken).next_back().map(|value| bound(variable, side, *value)));
        }
        Inference { from, bounds }
    }

    /// A chain for `case` in the box moved by `moves`, and the box that it leaves. At times it assumes the wrong case.
    fn chain(&mut self, case: &Bound, moves: &[(usize, BigInt)]) -> (Vec<Inference>, Vec<Interval>) {
        let case = if self.dice.one_in(12) { opposite(case) } else { case.clone() };
        let mut within = self.system.bounds.clone();
        within[case.variable].tighten(case.side, case.value);
        for (variable, by) in moves {
            let Interval { lower, upper } = &mut within[*variable];
            lower.iter_mut().chain(upper).for_each(|end| *end += by);
        }
        let mut chain = vec![];
        for _ in 0..self.dice.below(4) {
            let link = self.inference(&within);
            link.bounds.iter().for_each(|new| within[new.variable].tighten(new.side, new.value.clone()));
            chain.extend((!link.bounds.is_empty()).then_some(link));
        }
        (chain, within)
    }

    fn split(&mut self) -> Step {
        let case = self.bound();
        let [(first, one), (second, other)] = [case.clone(), opposite(&case)].map(|case| self.chain(&case, &[]));
        let (mut bounds, mut ties) = (vec![], vec![]);
        // Each conclusion is drawn from one case, and may fail in the other.
        for _ in 0..self.dice.pick(&[1, 1, 2]) {
            let within = self.dice.pick(&[&one, &other]);
            if self.dice.one_in(3) {
                let Bound { variable, side, .. } = self.bound();
                bounds.push(bound(variable, side, end(&within[variable], side)));
            } else {
                let (column, to, times) = (self.column(), self.column(), self.dice.pick(&[-2, -1, -1, 0, 1, 1]));
                let constant = end(&within[column], Side::Lower) - times * end(&within[to], Side::Lower);
                let terms = vec![Term { column: to, times: times.into() }];
                ties.push(Definition { column, terms, constant: constant.into() });
            }
        }
        Step::Split { case, chains: [first, second], bounds, ties }
    }

    fn strengthen(&mut self) -> Step {
        let case = self.bound();
        let (chain, by) = (self.chain(&case, &[]).0, self.dice.pick(&[-1, 1, 1, 1, 2, 3]).into());
        Step::Strengthen { row: self.row(), side: self.dice.pick(&SIDES), case, chain, by }
    }

    /// A row solved for a column, as if its activity were at one of its sides and the column's coefficient 1 or -1.
    fn substitute(&mut self) -> Step {
        let (row, column, columns) = (self.row(), self.column(), self.system.meanings.len());
        let form = self.system.rows[row].clone().unwrap_or_default();
        let sign = -form.terms.get(&column).map_or(1, |a| small(a).signum());
        let others = form.terms.range(..columns).filter(|(other, _)| **other != column);
        let terms = others.map(|(other, a)| Term { column: *other, times: a * sign + self.dice.slip() }).collect();
        let activity = end(&self.system.bounds[columns + row], self.dice.pick(&SIDES));
        let constant = (form.constant - activity) * sign + self.dice.slip();
        Step::Substitute { row, value: Definition { column, terms, constant } }
    }

    fn shift(&mut self) -> Step {
        let bound = self.bound();
        let columns = self.system.meanings.len();
        let first = if bound.variable < columns && !self.dice.one_in(6) { bound.variable } else { self.column() };
        let mut direction = vec![Term { column: first, times: (inwards(bound.side) + 2 * self.dice.slip()).into() }];
        if self.dice.one_in(2) {
            direction.push(Term { column: self.column(), times: self.dice.pick(&[-2, -1, 1, 2]).into() });
        }
        let mut moves = vec![];
        for Term { column, times } in &direction {
            moves.push((*column, times.clone()));
            moves.extend(self.system.column(*column).into_iter().map(|(row, a)| (columns + row, a * times)));
        }
        Step::Shift { chain: self.chain(&opposite(&bound), &moves).0, bound, direction }
    }

    fn merge(&mut self) -> Step {
        let any = (self.column(), self.column());
        let (column, into) = self.dice.pick(&[(2, 0), (2, 0), (0, 2), any]);
        let ratio = match (self.system.column(column).first(), self.system.column(into).first()) {
            (Some((_, a)), Some((_, b))) => a / b,
            _ => self.dice.number(-3..=3).into(),
        };
        let greatest = if ratio > BigInt::zero() { Side::Upper } else { Side::Lower };
        let floor = end(&self.system.bounds[into], Side::Lower) + self.dice.slip();
        let cap = end(&self.system.bounds[column], greatest) + self.dice.slip();
        Step::Merge(Merge { column, into, times: ratio, floor: floor.into(), cap: cap.into() })
    }

    fn witness(&mut self) -> Step {
        let costs = &self.system.rows.last().unwrap().as_ref().unwrap().terms;
        let near_its_cheaper_end = |column: usize| {
            let cheaper = costs.get(&column).map(|cost| if *cost > BigInt::zero() { Side::Lower } else { Side::Upper });
            let side = cheaper.unwrap_or_else(|| self.dice.pick(&SIDES));
            end(&self.system.bounds[column], side).clamp(-4, 4) + self.dice.slip()
        };
        let point: Vec<_> = (0..self.system.meanings.len()).map(near_its_cheaper_end).collect();
        let mut bounds = vec![];
        for (column, value) in point.iter().enumerate() {
            let side = self.dice.pick(&SIDES);
            bounds.push(bound(column, side, value + i64::from(self.dice.one_in(10)) * inwards(side)));
        }
        bounds.extend(self.dice.one_in(4).then(|| self.bound()));
        Step::Witness { point: point.into_iter().map(BigInt::from).collect(), bounds }
    }

    /// One or two periods, mostly along two columns that cancel in some row, and a chain for the box that they leave.
    fn wrap(&mut self) -> Step {
        let (columns, mut within, mut periods) = (self.system.meanings.len(), self.system.bounds.clone(), vec![]);
        for _ in 0..self.dice.pick(&[1, 1, 1, 2]) {
            let (column, other, row) = (self.column(), self.column(), self.row());
            let factor = |of: usize| self.system.rows[row].as_ref().and_then(|row| row.terms.get(&of)).map_or(0, small);
            let steps = if other == column { [1, 0] } else { [factor(other), self.dice.slip() - factor(column)] };
            let direction = [column, other].into_iter().zip(steps).filter(|step| step.1 != 0);
            let direction: Vec<_> = direction.map(|(column, times)| Term { column, times: times.into() }).collect();
            let moved = self.system.moves(&direction).unwrap_or_default().terms.into_keys();
            moved.for_each(|variable| within[variable] = Interval { lower: None, upper: None });
            let from = end(&self.system.bounds[column], Side::Lower).max(-3) + self.dice.pick(&[0, 0, 1, 2, 7]);
            periods.push((Period { direction, column, from: from.into() }, steps[0].abs()));
        }
        for (Period { column, from, .. }, step) in periods.iter().filter(|(period, _)| period.column < columns) {
            within[*column] = Interval { lower: Some(from.clone()), upper: Some(from + step - 1) };
        }
        let mut chain = vec![];
        for _ in 0..self.dice.below(9) {
            let link = self.inference(&within);
            link.bounds.iter().for_each(|new| within[new.variable].tighten(new.side, new.value.clone()));
            chain.extend((!link.bounds.is_empty()).then_some(link));
        }
        Step::Wrap { periods: periods.into_iter().map(|period| period.0).collect(), chain }
    }

    /// A point in or near the model's own box, with the slack that its row gives it.
    fn values(&mut self) -> Vec<Rational> {
        let model = &self.record.model;
        let lowest = model.columns[..INTEGERS].iter().map(|column| column.lower.clone().unwrap_or_default());
        let mut values: Vec<_> =
            lowest.map(|lower| lower + integer(self.dice.pick(&[-1, 0, 0, 0, 1, 1, 1, 2]))).collect();
        let slack = model.rows[0].terms[..INTEGERS].iter().map(|(column, a)| a * &values[*column]).sum();
        values.extend((model.columns.len() > INTEGERS).then_some(slack));
        values
    }
}
