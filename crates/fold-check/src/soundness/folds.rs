//! Random folds and carry groups.

use ilp_model::record::{Digit, Exclusion, Fold, Multiple, Objective, Record, Side};
use ilp_model::{Column, Model, Rational, Row};
use num_traits::One;
use proptest::collection::vec;
use proptest::prelude::*;

use super::{Dice, Point, grid, integer, small, value};
use crate::folds::Equations;
use crate::scaling::{System, scale};

const COLUMNS: usize = 3;
const ROWS: usize = 3;

/// A record without steps, for a model whose rows have sides near their value at (1, 1, 1).
fn records(room: impl Strategy<Value = Option<i64>> + Clone) -> impl Strategy<Value = Record> {
    let row = (vec(-4..=6i64, COLUMNS), room.clone(), room);
    (vec((-3..=3i64, -1..=1i64, 1..=2i64), COLUMNS), vec(row, ROWS)).prop_map(|(columns, rows)| {
        let mut model = Model::default();
        for (cost, lower, upper) in columns {
            let mut column = Column::integer("");
            (column.cost, column.lower, column.upper) = (integer(cost), Some(integer(lower)), Some(integer(upper)));
            model.columns.push(column);
        }
        for (factors, below, above) in rows {
            let at: i64 = factors.iter().sum();
            let terms = factors.into_iter().map(integer).enumerate().collect();
            model.rows.push(Row::new("", terms, below.map(|by| integer(at - by)), above.map(|by| integer(at + by))));
        }
        Record::new(model, vec![Rational::one(); ROWS], Objective { unit: integer(1), offset: integer(0) })
    })
}

fn combinations(rows: usize) -> impl Strategy<Value = Vec<Multiple>> {
    vec((0..rows, -2..=2i64).prop_map(|(row, times)| Multiple { row, times: times.into() }), 1..=3)
}

/// Every integer point within the bounds of the columns and the activities.
fn points(system: &System) -> Vec<Point> {
    grid(system.bounds[..COLUMNS + ROWS].iter().map(|bound| {
        let [lower, upper] = [Side::Lower, Side::Upper].map(|side| small(bound.end(side).unwrap()));
        lower..=upper
    }))
}

#[test]
fn accepted_folds_let_no_false_solution_in() {
    let records = records(prop_oneof![3 => Just(Some(0)), 1 => Just(Some(1))]);
    let proof = (combinations(ROWS), any::<bool>()).prop_map(|(from, counted)| Exclusion { from, counted });
    let folds = (-9..=9i64, -9..=9i64, proof);
    let (mut dice, mut accepted) = (Dice::new(), [0; 2]);
    for _ in 0..400 {
        let record = dice.draw(&records);
        let system = scale(&record).unwrap();
        let points = points(&system);
        let rows: Vec<_> = system.constraints().iter().map(|row| row.clone().unwrap()).collect();
        let rows: Vec<_> = rows.into_iter().map(|row| row.without_fixed(&system.bounds).primitive()).collect();
        for _ in 0..100 {
            let (t1, t2, above) = dice.draw(&folds);
            let from = above.from.iter().map(|part| Multiple { row: part.row, times: -&part.times }).collect();
            let below = Exclusion { from, counted: above.counted };
            let fold = Fold { first: 0, second: 1, t1: t1.into(), t2: t2.into(), above, below };
            if Equations::new(&system).unwrap().fold(&fold).is_ok() {
                for point in &points {
                    let [first, second, other] = [0, 1, 2].map(|row| value(&rows[row], point));
                    let is_false = t1 * first + t2 * second == 0 && other == 0 && (first, second) != (0, 0);
                    assert!(!is_false, "{fold:?} in {:?}", record.model);
                }
                accepted[usize::from(fold.above.counted)] += 1;
            }
        }
    }
    assert!(accepted.iter().all(|count| *count > 100), "{accepted:?}");
}

#[test]
fn accepted_carry_groups_let_no_false_solution_in() {
    let records = records(prop_oneof![3 => Just(Some(0)), 1 => Just(Some(1))]);
    let (mut dice, mut accepted) = (Dice::new(), 0);
    for _ in 0..400 {
        let record = dice.draw(&records);
        let system = scale(&record).unwrap();
        let points = points(&system);
        let rows: Vec<_> = system.constraints().iter().map(|row| row.clone().unwrap()).collect();
        for _ in 0..100 {
            let radices = dice.draw(&vec(-7..=7i64, ROWS)).into_iter().enumerate();
            let digits: Vec<_> = radices.map(|(row, radix)| Digit { row, radix: radix.into() }).collect();
            let mut equations = Equations::new(&system).unwrap();
            if equations.carry(&digits).is_ok() {
                let sum = equations.into_last().unwrap();
                for point in &points {
                    let all_hold = rows.iter().all(|row| value(row, point) == 0);
                    assert_eq!(value(&sum, point) == 0, all_hold, "{digits:?} in {:?}", record.model);
                }
                accepted += 1;
            }
        }
    }
    assert!(accepted > 100, "{accepted}");
}
