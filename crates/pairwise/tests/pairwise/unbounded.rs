//! Columns without bounds, cutoffs and unbounded models.

use ilp_model::record::{Kept, Step};
use ilp_model::{Column, Model};
use num_bigint::BigInt;
use num_traits::Signed;
use pairwise::{Effort, Error, Options, Outcome, Reduction, reduce};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use run_limits::Limits;

use crate::models::{Sides, equal, knapsack_solutions, market_split, model, number, options, points, reduced, seeded};

const NATURAL: (Option<i64>, Option<i64>) = (Some(0), None);

/// The optimum is 23, at (3, 2).
fn covering() -> Model {
    model(&[(5, NATURAL), (4, NATURAL)], &[(&[3, 1], (Some(11), None)), (&[2, 5], (Some(16), None))])
}

fn least(reduction: &Reduction) -> Option<ilp_model::Rational> {
    knapsack_solutions(reduction).unwrap().iter().map(|values| reduction.lift(values).unwrap().objective).min()
}

/// Whether the knapsack has the solution with these columns, in a model of equations only.
fn has(reduction: &Reduction, columns: &[i64]) -> bool {
    let mut items = vec![BigInt::ZERO; reduction.items().len()];
    for (source, value) in reduction.record().columns.iter().zip(columns) {
        items[source.item.unwrap()] = ((number(*value) - &source.offset) / &source.factor).to_integer();
    }
    reduction.lift(&items).is_ok()
}

#[test]
fn a_covering_model_is_bounded_by_a_checked_solution() {
    for effort in [Effort::Quick, Effort::Normal] {
        let reduction = reduced(&covering(), &options(|o| o.effort = effort));
        assert!(reduction.record().steps.iter().any(|step| matches!(step, Step::Incumbent { .. })));
        assert_eq!((reduction.kept(), least(&reduction)), (Kept::Optimum, Some(number(23))));
        assert!(reduction.explain().to_string().contains("only an optimum is kept"));
    }
}

#[test]
fn costed_slacks_on_both_sides_are_bounded_by_a_solution() {
    let mut model = market_split(4, 20);
    model.columns.iter_mut().for_each(|column| column.cost = number(0));
    model.columns.extend((0..8).map(|slack| Column::integer(format!("s{slack}"))));
    for slack in 20..28 {
        model.columns[slack].cost = number(1);
        model.rows[slack % 4].terms.push((slack, number(if slack < 24 { 1 } else { -1 })));
    }
    let reduction = reduced(&model, &options(|o| o.effort = Effort::Quick));
    assert!(reduction.items().iter().all(|item| item.bound < 500.into()));
}

#[test]
fn a_cutoff_bounds_a_covering_model() {
    let reduction = reduced(&covering(), &options(|o| o.cutoff = Some(number(30))));
    assert_eq!((reduction.kept(), least(&reduction)), (Kept::OptimumWithin(number(30)), Some(number(23))));
    let outcome = reduce(&covering(), &options(|o| o.cutoff = Some(number(10))), &Limits::none());
    assert!(matches!(outcome, Ok(Outcome::Infeasible { .. })));
}

#[test]
fn all_solutions_of_an_endless_model_cannot_be_kept() {
    let outcome = reduce(&covering(), &options(|o| o.keep_all = true), &Limits::none());
    assert_eq!(outcome.err(), Some(Error::Endless(vec!["c0".into(), "c1".into()])));
}

#[test]
fn free_columns_that_only_the_rows_together_bound_keep_every_solution() {
    let diamond = model(&[(1, (None, None)); 2], &[(&[1, 1], (Some(-2), Some(2))), (&[1, -1], (Some(-2), Some(2)))]);
    let reduction = reduced(&diamond, &options(|o| (o.effort, o.keep_all) = (Effort::Quick, true)));
    assert_eq!((reduction.kept(), knapsack_solutions(&reduction).unwrap().len()), (Kept::All, 13));
}

#[test]
fn a_frobenius_equation_stays_as_it_is() {
    let reduction = reduced(&model(&[(0, NATURAL); 3], &[(&[6, 9, 20], equal(43))]), &Options::default());
    assert_eq!((reduction.kept(), least(&reduction)), (Kept::All, None));
    assert!(*reduction.capacity() <= 43.into());
}

#[test]
fn the_proximity_bound_keeps_a_distant_optimum() {
    let [a, b, c] = [3101, 4102, 5103];
    let optimum = (1i64..).find_map(|x| {
        let z = (0..=a * x / c).find(|z| (a * x - c * z) % b == 0)?;
        Some([x, (a * x - c * z) / b, z])
    });
    let model = model(&[(1, (Some(1), None)), (0, NATURAL), (0, NATURAL)], &[(&[a, -b, -c], equal(0))]);
    let reduction = reduced(&model, &Options::default());
    assert!(reduction.record().steps.iter().any(|step| matches!(step, Step::Proximity { .. })));
    assert!(reduction.kept() == Kept::Optimum && has(&reduction, &optimum.unwrap()));
}

const PERIOD: i64 = 7;

/// Events, each arc's whole periods, and its waiting time, which alone costs: `to - from + PERIOD * turns = wait`.
fn timetable(events: &[Sides], turns: Sides, arcs: &[(usize, usize, i64, i64, i64)]) -> Model {
    let mut columns: Vec<_> = events.iter().map(|&sides| (0, sides)).collect();
    let mut rows = vec![vec![0; events.len() + 2 * arcs.len()]; arcs.len()];
    for (row, &(from, to, least, spare, cost)) in rows.iter_mut().zip(arcs) {
        row[to] += 1;
        row[from] -= 1;
        (row[columns.len()], row[columns.len() + 1]) = (PERIOD, -1);
        columns.extend([(0, turns), (cost, (Some(least), Some(least + spare)))]);
    }
    model(&columns, &rows.iter().map(|row| (&row[..], equal(0))).collect::<Vec<_>>())
}

proptest! {
    #![proptest_config(seeded(150))]

    /// Arcs lead to later events, so earlier ones can be put off until every arc has its turns. Then only the events'
    /// times within the period matter, and the cone of costless directions is no simplex.
    #[test]
    fn a_timetable_without_bounds_gets_a_small_box_with_its_optimum(
        events in vec(select(&[NATURAL, (Some(-3), None), (None, None)][..]), 4),
        turns in select(&[NATURAL, (Some(2), None), (None, None)][..]),
        arcs in vec((0..3_usize, 1..4_usize, 0..PERIOD, 1..5_i64, -2..6_i64), 3..6),
        presolve in any::<bool>(),
    ) {
        let arcs: Vec<_> = arcs.into_iter().map(|(from, by, a, b, c)| (from, (from + by).min(3), a, b, c)).collect();
        let cost = |times: &Vec<i64>| -> Option<i64> {
            let waits = |&(from, to, least, spare, cost): &(usize, usize, i64, i64, i64)| {
                (least..=least + spare).find(|wait| (times[to] - times[from] - wait) % PERIOD == 0).map(|wait| wait * cost)
            };
            arcs.iter().map(waits).sum()
        };
        let optimum = points(&[(0, PERIOD - 1); 4]).iter().filter_map(cost).min();
        let (model, options) = (timetable(&events, turns, &arcs), options(|o| o.presolve = presolve));
        if let Ok(Outcome::Infeasible { .. }) = reduce(&model, &options, &Limits::none()) {
            prop_assert_eq!(optimum, None);
        } else {
            let reduction = reduced(&model, &options);
            prop_assert!(reduction.items().iter().all(|item| item.bound < 200.into()));
            prop_assume!(knapsack_solutions(&reduction).is_some());
            prop_assert_eq!(least(&reduction), optimum.map(number));
        }
    }
}

#[test]
fn only_a_record_with_periods_has_version_3() {
    let version = |model: &Model| {
        let mut text = Vec::new();
        reduced(model, &Options::default()).record().write_json(&mut text).unwrap();
        String::from_utf8(text).unwrap()[..13].to_string()
    };
    let ring = timetable(&[NATURAL; 3], NATURAL, &[(0, 1, 2, 3, 1), (1, 2, 4, 3, 2), (2, 0, 3, 3, 3)]);
    assert_eq!([version(&ring), version(&covering())], [r#"{"version":3,"#, r#"{"version":2,"#]);
}

#[test]
fn an_unbounded_model_comes_with_a_point_and_a_ray() {
    let model = model(&[(-1, NATURAL), (0, NATURAL)], &[(&[3, -5], equal(1))]);
    let Ok(Outcome::Unbounded { point, ray }) = reduce(&model, &Options::default(), &Limits::none()) else {
        panic!("(2, 1) + k (5, 3) are solutions");
    };
    assert!(model.check(&point).unwrap().is_negative());
    assert_eq!(ray, [5, 3].map(number));
}

#[test]
fn a_ray_without_a_point_is_not_called_unbounded() {
    // The last column improves without end, and the first three cannot make 43.
    let columns = [(0, NATURAL), (0, NATURAL), (0, NATURAL), (-1, NATURAL)];
    let reduction = reduced(&model(&columns, &[(&[6, 9, 20, 0], equal(43))]), &Options::default());
    assert_eq!((reduction.kept(), least(&reduction)), (Kept::Feasibility, None));
}
