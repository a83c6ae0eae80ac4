//! The three methods against enumeration, one another, and known formulas.

use int_rows::{Interval, Row};
use proptest::collection::vec;
use proptest::prelude::*;
use run_limits::Stop;
use search_core::problem::guide::Guide;
use search_core::problem::system::System;
use test_systems::{points, seeded, small_system};

use super::*;

fn wide(system: &System<i64>) -> System<BigInt> {
    let rows = system.rows.iter().map(|row| row.map(|&number| number.into())).collect();
    System { costs: Vec::new(), bounds: system.bounds.iter().map(|&bound| bound.into()).collect(), rows }
}

/// Items of these weights and bounds, besides one of weight 1 that the capacity alone bounds.
fn change(items: &[(u64, u64)], capacity: &BigInt) -> Problem {
    let items = items.iter().map(|&(weight, bound)| (weight.into(), (capacity / weight).min(bound.into())));
    let items = items.filter(|(_, bound)| bound.bits() > 0).chain([(BigInt::ONE, capacity.clone())]);
    let (weights, bounds): (Vec<_>, _) = items.unzip();
    let costs = vec![BigInt::ZERO; weights.len()];
    Problem::new(weights, costs, bounds, capacity.clone())
}

/// The tables of non-negative integers with these row sums and column sums.
fn contingency(sums: [&[i64]; 2]) -> System<BigInt> {
    let (height, width) = (sums[0].len(), sums[1].len());
    let across = (0..height).map(|i| Row::equation((0..width).map(|j| (i * width + j, 1)), sums[0][i]));
    let down = (0..width).map(|j| Row::equation((0..height).map(|i| (i * width + j, 1)), sums[1][j]));
    let bounds = vec![sums[0].iter().sum(); height * width];
    wide(&System { costs: Vec::new(), bounds, rows: across.chain(down).collect() })
}

fn binomial(n: &BigInt, k: u32) -> BigInt {
    (0..k).fold(BigInt::ONE, |product, i| product * (n - i) / (i + 1))
}

/// Three columns of wide ranges, in rows that pass through the box.
fn wide_system(factors: std::ops::Range<i64>) -> impl Strategy<Value = System<i64>> {
    let row = (vec(factors, 3), proptest::option::of(0..60_i64), proptest::option::of(0..60_i64));
    (vec(1..25_i64, 3), vec(row, 1..4)).prop_map(|(bounds, rows)| {
        let row = |(factors, below, above): (Vec<i64>, Option<i64>, Option<i64>)| {
            let sum: i64 = factors.iter().zip(&bounds).map(|(factor, bound)| factor * (bound / 2)).sum();
            let sides = Interval { lower: below.map(|below| sum - below), upper: above.map(|above| sum + above) };
            Row::new(factors.into_iter().enumerate(), sides)
        };
        System { costs: Vec::new(), rows: rows.into_iter().map(row).collect(), bounds }
    })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn tables_and_cones_agree_with_enumeration(system in prop_oneof![small_system(), wide_system(-3..4)]) {
        let (count, system) = (BigInt::from(points(&system).len()), wide(&system));
        prop_assert_eq!(table::count_system(&system, &Limits::none()), Ok(count.clone()));
        prop_assert_eq!(cones::count_system(&system, &Limits::none()), Ok(count));
    }

    #[test]
    fn cones_of_a_large_index_agree_with_enumeration(system in wide_system(-300..300)) {
        prop_assert_eq!(cones::count_system(&wide(&system), &Limits::none()), Ok(points(&system).len().into()));
    }

    #[test]
    fn every_method_agrees_with_a_plain_table(
        items in vec((1..40_u64, prop_oneof![1..5_u64, 1..300_u64, Just(u64::MAX)]), 1..5), capacity in 1..12_000_usize,
    ) {
        let mut plain = vec![1_u64; capacity + 1];
        for &(weight, bound) in &items {
            // The product with 1 / (1 - z^w), and then with 1 - z^(w (u + 1)).
            let (weight, degree) = (weight as usize, (weight * (bound.min(12_000) + 1)) as usize);
            (weight..=capacity).for_each(|at| plain[at] += plain[at - weight]);
            (degree..=capacity).rev().for_each(|at| plain[at] -= plain[at - degree]);
        }
        for method in [&TABLE, &HALVING, &CONES] {
            prop_assert_eq!((method.count)(&change(&items, &capacity.into()), &Limits::none()), Ok(plain[capacity].into()));
        }
    }
}

#[test]
fn long_lines_slide_across_blocks_in_both_directions() {
    let rows = vec![Row::equation([(0, 3), (1, -2), (2, 5000), (3, -4500), (4, -1), (5, 7)], 11)];
    let system = wide(&System { costs: Vec::new(), bounds: vec![9000, 9000, 5, 6, 7000, 4000], rows });
    let count = table::count_system(&system, &Limits::none()).unwrap();
    assert!(count.bits() > 30 && cones::count_system(&system, &Limits::none()) == Ok(count));
}

#[test]
fn a_sum_of_ones_has_a_binomial_number_of_solutions() {
    let limits = Limits::none();
    let total = BigInt::from(10).pow(18);
    for method in [&HALVING, &CONES] {
        assert_eq!((method.count)(&change(&[(1, u64::MAX); 8], &total), &limits), Ok(binomial(&(&total + 8), 8)));
    }
    let at_most_half: BigInt = (0..=100).map(|taken| binomial(&200.into(), taken)).sum();
    for method in [&TABLE, &HALVING] {
        assert_eq!((method.count)(&change(&[(1, 1); 200], &100.into()), &limits), Ok(at_most_half.clone()));
    }
}

#[test]
fn squares_with_equal_sums_follow_macmahons_formula() {
    let formula = |sum: i64| (2..5).map(|more| binomial(&(sum + more).into(), 4)).sum::<BigInt>();
    assert_eq!(table::count_system(&contingency([&[20; 3]; 2]), &Limits::none()), Ok(formula(20)));
    let sum = 1_000_000_000_000;
    assert_eq!(cones::count_system(&contingency([&[sum; 3]; 2]), &Limits::none()), Ok(formula(sum)));
}

#[test]
fn guides_that_say_less_than_the_equation_change_no_count() {
    // 5 x + 7 y + z = 30 implies this, and nothing follows from it.
    let weak =
        Guide { row: Row::new([(0, 1.into()), (1, 1.into())], Interval::between(0.into(), 6.into())), slack: None };
    let problem = change(&[(5, 9), (7, 9)], &30.into()).with_guides(vec![weak]);
    for method in [&TABLE, &CONES] {
        assert_eq!((method.count)(&problem, &Limits::none()), Ok((7 + 5 + 4 + 2 + 1).into()));
    }
}

#[test]
fn a_limit_gives_no_count() {
    let problem = change(&[(600, u64::MAX), (901, u64::MAX), (2003, u64::MAX)], &1_000_000.into());
    for method in [&TABLE, &HALVING, &CONES] {
        for (limits, stop) in
            [(Limits::none().with_work(5000), Stop::Work), (Limits::none().with_memory(50), Stop::Memory)]
        {
            assert_eq!(method.count(&problem, None, &limits), (BigInt::ZERO, Err(stop.into())));
        }
    }
}
