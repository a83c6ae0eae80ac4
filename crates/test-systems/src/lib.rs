//! What the unit tests of the engines share: small random systems, and their points by enumeration.

use int_rows::{Interval, Row};
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use search_core::problem::system::System;

const COLUMNS: usize = 6;

/// So many cases, the same in every run.
pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() }
}

/// A few rows of mixed signs, with sides near their activity at one point, and a box small enough to enumerate.
pub fn small_system() -> impl Strategy<Value = System<i64>> {
    let margin = || option::weighted(0.7, prop_oneof![3 => Just(0), 6 => 0..6_i64, 1 => Just(-1)]);
    let row = (vec(prop_oneof![Just(0), -6..7_i64], COLUMNS), margin(), margin());
    (vec(row, 1..4), vec((-9..10_i64, 1..4_i64, 0..4_i64), COLUMNS)).prop_map(|(rows, columns)| {
        let row = |(factors, below, above): (Vec<i64>, Option<i64>, Option<i64>)| {
            let sum: i64 = factors.iter().zip(&columns).map(|(factor, column)| factor * column.1.min(column.2)).sum();
            let sides = Interval { lower: below.map(|below| sum - below), upper: above.map(|above| sum + above) };
            Row::new(factors.into_iter().enumerate(), sides)
        };
        let (costs, bounds) = columns.iter().map(|&(cost, bound, _)| (cost, bound)).unzip();
        System { costs, bounds, rows: rows.into_iter().map(row).collect() }
    })
}

/// Every point of the box that satisfies the rows.
pub fn points(system: &System<i64>) -> Vec<Vec<i64>> {
    let mut points = vec![Vec::new()];
    for &bound in &system.bounds {
        let longer = |point: Vec<i64>| (0..=bound).map(move |value| [&point[..], &[value]].concat());
        points = points.into_iter().flat_map(longer).collect();
    }
    points.retain(|point| system.rows.iter().all(|row| row.holds(point)));
    points
}

/// A cheapest one of those.
pub fn optimum(system: &System<i64>) -> Option<Vec<i64>> {
    points(system).into_iter().min_by_key(|point| system.cost_of(point))
}
