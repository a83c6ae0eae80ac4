//! Folded rows against a walk over every 0-1 point, and the searching engines against each other beyond that.

use knapsack::{Engine, Extent, Limits, Status};
use num_bigint::BigInt;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::models::{Row, fold, seeded};

const ITEMS: usize = 14;

/// The cost of every solution, and its values with the slacks.
fn enumerate(rows: &[Row], costs: &[i64]) -> Vec<(i64, Vec<BigInt>)> {
    let taken = |point: u32| (0..ITEMS).filter(move |item| point >> item & 1 == 1);
    let sum = |row: &Row, point: u32| taken(point).map(|item| row.factors[item]).sum::<u64>();
    let holds = |row: &Row, point: u32| row.total.checked_sub(sum(row, point)).is_some_and(|slack| slack <= row.slack);
    let values = |point: u32| {
        let slacks = rows.iter().map(|row| row.total - sum(row, point));
        (0..ITEMS).map(|item| u64::from(point >> item & 1)).chain(slacks).map(BigInt::from).collect()
    };
    let solutions = (0..1 << ITEMS).filter(|&point| rows.iter().all(|row| holds(row, point)));
    solutions.map(|point| (taken(point).map(|item| costs[item]).sum(), values(point))).collect()
}

/// Dense or sparse, and an equation, a narrow range or an inequality.
fn row() -> impl Strategy<Value = Row> {
    let factors = prop_oneof![vec(0..50_u64, ITEMS), vec(select(&[0, 0, 0, 1][..]), ITEMS)];
    (factors, 3..7_u64, select(&[0, 3, 1_000, 1_000][..])).prop_map(|(factors, tenths, slack)| {
        let total = factors.iter().sum::<u64>() * tenths / 10;
        Row { factors, total, slack }
    })
}

fn market_split(items: usize, rows: usize) -> impl Strategy<Value = Vec<Row>> {
    let half = |factors: Vec<u64>| Row { total: factors.iter().sum::<u64>() / 2, factors, slack: 0 };
    vec(vec(0..100_u64, items).prop_map(half), rows)
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn optima_and_counts_agree_with_every_point(rows in vec(row(), 2..7), costs in vec(-90..30_i64, ITEMS)) {
        let (knapsack, all) = (fold(&rows, &costs), enumerate(&rows, &costs));
        let knapsack = all.iter().min().into_iter().fold(knapsack, |knapsack, (_, values)| knapsack.with_debug_solution(values.clone()));
        for engine in [Engine::Sparse, Engine::Dense, Engine::Auto] {
            let answer = knapsack.solve(engine, &Limits::none()).unwrap();
            assert_eq!(answer.status, if all.is_empty() { Status::Infeasible } else { Status::Optimal });
            assert_eq!(answer.objective, all.iter().min().map(|&(least, _)| least.into()));
            if engine != Engine::Dense {
                assert_eq!(knapsack.count(engine, &Limits::none()).unwrap().count, all.len().into());
            }
        }
        assert_eq!(knapsack.count(Engine::Branch, &Limits::none()).unwrap().count, all.len().into());
    }

    #[test]
    fn meeting_in_the_middle_and_the_lattice_list_the_same_market_splits(rows in market_split(26, 3)) {
        let knapsack = fold(&rows, &[0; 26]);
        let [met, enumerated] = [Engine::Sparse, Engine::Lattice].map(|engine| knapsack.list(10_000, engine, &Limits::none()).unwrap());
        assert_eq!((met.extent, enumerated.extent), (Extent::Complete, Extent::Complete));
        assert_eq!(met.values, enumerated.values);
    }

    #[test]
    fn sparse_and_lattice_find_the_same_cheapest_market_split(rows in market_split(22, 2), costs in vec(-50..50_i64, 22)) {
        let knapsack = fold(&rows, &costs);
        let [sparse, lattice] = [Engine::Sparse, Engine::Lattice].map(|engine| knapsack.solve(engine, &Limits::none()).unwrap());
        assert_eq!((sparse.status, sparse.objective), (lattice.status, lattice.objective));
    }
}

proptest! {
    #![proptest_config(seeded(4))]

    // The lattice engine refuses so many items, unless a sub-box has a solution.
    #[test]
    fn wide_rows_are_solved_in_a_sub_box(mut rows in market_split(500, 4), divisor in 1..6_u64) {
        rows.iter_mut().for_each(|row| row.total /= divisor);
        let values = fold(&rows, &[0; 500]).solve(Engine::Lattice, &Limits::none()).unwrap().values.unwrap();
        for row in rows {
            let sum: BigInt = row.factors.iter().zip(&values).map(|(factor, value)| value * factor).sum();
            assert_eq!(sum, row.total.into());
        }
    }

    #[test]
    fn a_wide_subset_sum_fills_its_capacity(factors in vec(1..1_i64 << 36, 500)) {
        let total = factors.iter().sum::<i64>() as u64 / 3;
        let gains: Vec<_> = factors.iter().map(|factor| -factor).collect();
        let row = Row { factors: factors.into_iter().map(i64::unsigned_abs).collect(), total, slack: total };
        let answer = fold(&[row], &gains).solve(Engine::Auto, &Limits::none()).unwrap();
        assert_eq!((answer.status, answer.objective), (Status::Optimal, Some(-BigInt::from(total))));
    }

    #[test]
    fn a_miss_in_every_sub_box_is_no_proof(halves in vec(1..1_u64 << 20, 500)) {
        // Every solution takes the one odd item, which no optimum of the relaxation does.
        let mut factors: Vec<_> = halves.iter().map(|half| 2 * half).collect();
        factors[499] += 1;
        let mut costs = [0; 500];
        costs[499] = 1;
        let row = Row { factors, total: halves.iter().sum::<u64>() | 1, slack: 0 };
        let refusal = fold(&[row], &costs).solve(Engine::Lattice, &Limits::none()).unwrap_err();
        assert!(refusal.to_string().contains("too many"), "{refusal}");
    }
}
