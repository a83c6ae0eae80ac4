//! Recovered rows against enumeration, and against the rows that were folded.

use std::collections::BTreeSet;

use num_traits::{Signed, Zero};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use test_systems::seeded;

use super::equation::{sum, total};
use super::outcome::Outcome;
use super::polytope::Domain;
use super::proof::refutes;
use super::*;

type Point = Vec<BigInt>;

fn big<T: Into<BigInt>>(numbers: impl IntoIterator<Item = T>) -> Point {
    numbers.into_iter().map(Into::into).collect()
}

fn through(factors: Point, point: &[BigInt], miss: i32) -> Equation {
    let row = Row::equation(factors.into_iter().enumerate(), BigInt::zero());
    Row::equation(row.terms.clone(), row.activity(point) + miss)
}

/// Every point of the box that satisfies all the equations.
fn solutions(equations: &[Equation], bounds: &[BigInt]) -> Vec<Point> {
    let (mut point, mut all) = (vec![BigInt::zero(); bounds.len()], Vec::new());
    loop {
        if equations.iter().all(|equation| equation.holds(&point)) {
            all.push(point.clone());
        }
        let Some(last) = (0..bounds.len()).rfind(|&item| point[item] < bounds[item]) else { return all };
        point[last] += 1;
        point[last + 1..].fill(BigInt::zero());
    }
}

fn recovered(equation: &Equation, bounds: &[BigInt], effort: Effort) -> Option<Vec<Equation>> {
    recover(vec![equation.clone()], bounds, effort, 20_000_000, &Limits::none()).unwrap()
}

/// Both ways to find rows, together and apart, must keep exactly the solutions.
fn assert_equivalent(equation: &Equation, bounds: &[BigInt]) {
    let all = solutions(std::slice::from_ref(equation), bounds);
    let mut reduced = vec![equation.clone()];
    let outcome = hyperplanes::unfold(&mut reduced, bounds, &Limits::none()).unwrap();
    for rows in [recovered(equation, bounds, Effort::Thorough), (outcome != Outcome::Infeasible).then_some(reduced)] {
        assert_eq!(rows.map_or_else(Vec::new, |rows| solutions(&rows, bounds)), all, "{equation:?} in {bounds:?}");
    }
}

/// One more than the furthest that the equation can be off within the box.
fn radix(equation: &Equation, bounds: &[BigInt]) -> BigInt {
    let sum = |sign: fn(&BigInt) -> bool| -> BigInt {
        equation.terms.iter().filter(|term| sign(&term.1)).map(|(item, factor)| factor * &bounds[*item]).sum()
    };
    (sum(Signed::is_positive) - total(equation)).abs().max((sum(Signed::is_negative) - total(equation)).abs()) + 1
}

/// Each row joins as the top digit, or as the bottom digit with a multiplier of its own. `short` spoils each radix.
fn fold(rows: &[Equation], bounds: &[BigInt], is_top: &[bool], short: u32) -> Equation {
    let spoiled = |row: &Equation| (radix(row, bounds) - short).max(2.into());
    rows[1..].iter().zip(is_top).fold(rows[0].clone(), |folded, (row, &is_top)| {
        let low = spoiled(row);
        let times =
            if is_top { [1.into(), -spoiled(&folded)] } else { [low.clone(), low * spoiled(&folded) / 7 * 7 + 1] };
        let times = if num_integer::Integer::gcd(&times[0], &times[1]) == 1.into() {
            times
        } else {
            [times[0].clone(), 1.into()]
        };
        sum([&folded, row], [&times[0], &times[1]])
    })
}

/// Rows `a . x + slack = b` over 0-1 columns, and the bounds. The slacks come last.
fn inequalities(matrix: &[Vec<i32>]) -> (Vec<Equation>, Point) {
    let columns = matrix[0].len();
    let sides: Vec<i32> = matrix.iter().map(|row| row.iter().sum::<i32>() / 2).collect();
    let row = |(index, factors): (usize, &Vec<i32>)| {
        let terms = big(factors.iter().copied()).into_iter().enumerate().chain([(columns + index, 1.into())]);
        Row::equation(terms, sides[index].into())
    };
    (matrix.iter().enumerate().map(row).collect(), big(vec![1; columns].into_iter().chain(sides.clone())))
}

fn as_set(rows: &[Equation]) -> BTreeSet<(Vec<(usize, BigInt)>, BigInt)> {
    let positive = |row: &Equation| if row.terms[0].1.is_positive() { row.clone() } else { row.map(|number| -number) };
    rows.iter().map(positive).map(|row| (row.terms.clone(), total(&row).clone())).collect()
}

fn box_and_point(items: usize) -> impl Strategy<Value = (Point, Point)> {
    vec((select(&[1, 1, 1, 2, 4][..]), 0..60), items).prop_map(|items| {
        items.iter().map(|&(bound, value)| (BigInt::from(bound), BigInt::from(value % (bound + 1)))).unzip()
    })
}

fn miss() -> impl Strategy<Value = i32> {
    select(&[0, 0, 0, 1][..])
}

proptest! {
    #![proptest_config(seeded(60))]

    /// A radix that is short lets false solutions in, and those must be kept too.
    #[test]
    fn rows_from_a_fold_have_exactly_its_solutions(
        (bounds, point) in box_and_point(7),
        matrix in vec(vec(prop_oneof![Just(0), Just(1), -3..9], 7), 2..5),
        is_top in vec(any::<bool>(), 4),
        short in select(&[0, 0, 1, 3, 9][..]),
        miss in miss(),
    ) {
        let rows: Vec<_> = matrix.into_iter().map(|row| through(big(row), &point, miss)).collect();
        assert_equivalent(&fold(&rows, &bounds, &is_top, short), &bounds);
    }

    #[test]
    fn rows_from_a_random_equation_have_exactly_its_solutions(
        (bounds, point) in box_and_point(6),
        parts in vec((0..40_u32, 1..3000_u32), 6),
        shift in select(&[0_u32, 6, 12, 52, 64, 1023, 1500][..]),
        miss in miss(),
    ) {
        let weights = parts.iter().map(|&(high, low)| (BigInt::from(high) << shift) + low).collect();
        assert_equivalent(&through(weights, &point, miss), &bounds);
    }

    /// A `miss` makes the equation something else, which must not be taken for a group.
    #[test]
    fn a_carry_group_comes_back_whole(sets in vec((vec(0..2, 5), 1..3), 2..4), miss in miss(), is_mirrored in any::<bool>()) {
        let bounds = big([1; 5].into_iter().chain(sets.iter().map(|set| set.1)));
        let row = |(index, (members, most)): (usize, &(Vec<i32>, i32))| {
            let terms = big(members.iter().copied()).into_iter().enumerate().chain([(5 + index, 1.into())]);
            Row::equation(terms, BigInt::from(if is_mirrored { members.iter().sum() } else { *most }))
        };
        let rows: Vec<_> = sets.iter().enumerate().map(row).collect();
        let (modulus, mut place) = (sets.iter().map(|set| set.1 + 1).product::<i32>(), 1);
        let mut group = Row::equation([], BigInt::from(miss));
        for (row, set) in rows.iter().zip(&sets) {
            group = sum([&group, row], [&1.into(), &(modulus - place).into()]);
            place *= set.1 + 1;
        }
        let found = carry::rows(&group, &bounds, &Limits::none()).unwrap();
        prop_assert!(miss != 0 || modulus < 12 || found.as_deref().map(as_set) == Some(as_set(&rows)));
        prop_assert!(found.is_none_or(|rows| solutions(&rows, &bounds) == solutions(&[group], &bounds)));
    }

    #[test]
    fn no_equations_with_a_solution_are_refuted(
        (bounds, point) in box_and_point(6),
        row in vec(-2..5, 6),
        powers in vec((-9..9, 0..200_u32), 6),
    ) {
        let objective = through(powers.iter().map(|&(times, power)| BigInt::from(times) << power).collect(), &point, 0);
        let row = through(big(row), &point, 0);
        let refuted = refutes(&[row], &objective, &Domain::from_zero(&bounds), &Limits::none());
        prop_assert_eq!(refuted, Ok(false));
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn dense_inequalities_come_back_as_they_were(matrix in vec(vec(1..1000, 30), 2..7), is_top in vec(any::<bool>(), 6)) {
        let (rows, bounds) = inequalities(&matrix);
        let folded = vec![fold(&rows, &bounds, &is_top, 0)];
        let found = recover(folded, &bounds, Effort::Thorough, TUNING.work, &Limits::none()).unwrap().unwrap();
        prop_assert_eq!(as_set(&found), as_set(&rows));
    }

    #[test]
    fn dense_equations_are_found_by_basis_reduction(matrix in vec(vec(0..100, 30), 3), point in vec(0..2, 30)) {
        let (bounds, point) = (big([1; 30]), big(point));
        let rows: Vec<_> = matrix.into_iter().map(|row| through(big(row), &point, 0)).collect();
        let mut found = vec![fold(&rows, &bounds, &[true, false], 0)];
        prop_assert_eq!(hyperplanes::unfold(&mut found, &bounds, &Limits::none()), Ok(Outcome::Progress));
        prop_assert!(found.len() == 3 && found.iter().all(|row| row.holds(&point) && equation::bits(&row.terms) <= 8));
    }

    #[test]
    fn a_vast_box_keeps_its_planted_point(
        matrix in vec(vec(-5..9, 6), 3),
        sixths in vec(0..7, 6),
        bits in select(&[53_u32, 1023, 1100][..]),
    ) {
        let bounds = vec![BigInt::from(1) << bits; 6];
        let point: Point = sixths.iter().map(|sixths| &bounds[0] * sixths / 6).collect();
        let rows: Vec<_> = matrix.into_iter().map(|row| through(big(row), &point, 0)).collect();
        let found = recovered(&fold(&rows, &bounds, &[true, false], 0), &bounds, Effort::Thorough).unwrap();
        prop_assert!(found.iter().all(|row| row.holds(&point)));
    }
}

#[test]
fn the_example_by_hand_gives_the_one_solution() {
    let (equation, bounds) = (through(big([21, 32, 13]), &big([1, 0, 1]), 0), big([1; 3]));
    let found = recovered(&equation, &bounds, Effort::Quick).unwrap();
    assert!(found.len() > 1);
    assert_eq!(solutions(&found, &bounds), [big([1, 0, 1])]);
}

#[test]
fn a_slack_is_left_in_one_row_even_at_the_price_of_a_term() {
    let (bounds, point) = (big([1, 1, 1, 1, 2, 4]), big([1; 6]));
    let rows = [[1, 1, 1, 0, -1, 0], [1, 1, 1, 1, 0, -1]].map(|row| through(big(row), &point, 0));
    let mixed = [rows[0].clone(), sum([&rows[1], &rows[0]], [&1.into(), &(-1).into()])];
    let found = sparsify::sparsify(&mixed, &bounds, &Limits::none()).unwrap();
    assert!(found.iter().all(|row| row.terms.iter().filter(|term| term.0 > 3).count() == 1), "{found:?}");
}

/// With at most one of each pair, the total is missed by 1 in 2^300.
#[test]
fn a_miss_far_below_the_precision_of_floats_is_refuted() {
    let weight = |item: usize| BigInt::from(2 + item % 2) << (30 * (item / 2));
    let (bounds, heavier) = (big([1; 22]), big((0..22).map(|item| item % 2)));
    let pair = |at: usize| Row::equation([(2 * at, 1.into()), (2 * at + 1, 1.into())], 1.into());
    let pairs: Vec<Equation> = (0..11).map(pair).collect();
    let refuted = |miss| {
        let objective = through((0..22).map(weight).collect(), &heavier, miss);
        refutes(&pairs, &objective, &Domain::from_zero(&bounds), &Limits::none())
    };
    assert_eq!([refuted(1), refuted(0)], [Ok(true), Ok(false)]);
}

#[test]
fn a_knapsack_with_a_slack_is_not_tried() {
    let weights = big([1, 100_003, 200_009, 300_007]);
    let problem = |slack: u32| Problem::new(weights.clone(), big([0; 4]), big([slack, 1, 1, 1]), 400_000.into());
    assert!(!suits(&problem(400_000)) && suits(&problem(50)));
}
