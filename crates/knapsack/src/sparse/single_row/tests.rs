//! Every method against a plain table, on small knapsacks of each published class.

use num_bigint::BigInt;
use proptest::collection::vec;
use proptest::prelude::*;
use run_limits::Limits;
use search_core::problem::Problem;
use search_core::{DebugSolution, Incumbent};
use test_systems::seeded;

use super::core::{Best, Core};
use super::instance::Instance;
use super::{Classical, Opening, search, step_off, surrogate};
use crate::{Engine, Item, Knapsack, Sense, Status};

/// A weight and a gain, from two draws between 1 and 60.
fn item(class: usize, a: i64, b: i64) -> (i64, i64) {
    match class {
        0 => (a, b),
        1 => (a, (a + b / 5 - 6).max(1)),
        2 => (a, a + 10),
        3 => (a + 10, a),
        4 => (a + 20, 3 * a + 90 + b % 4),
        5 => (2 * a, 2 * a),
        6 => [(3, 7), (5, 11), (4, 9)].map(|(weight, gain)| (weight * (a % 6 + 1), gain * (a % 6 + 1)))[b as usize % 3],
        7 => (a, a + if a % 6 == 0 { 18 } else { 12 }),
        8 => (a, (a + 2) / 3 * 3),
        9 => (a, (14_400 - (a - 120).pow(2)).isqrt()),
        _ => (a, b - 10),
    }
}

/// Up to 30 items with up to so many copies, and a slack that may have a cost.
fn knapsacks(copies: impl Strategy<Value = i64>) -> impl Strategy<Value = Problem> {
    (0..11_usize, vec((1..=60_i64, 1..=60_i64, copies), 1..30), 0..900_i64, -1..2_i64).prop_map(
        |(class, draws, room, price)| {
            let items: Vec<_> = draws.iter().map(|&(a, b, copies)| (item(class, a, b), copies)).collect();
            let capacity = room + items.iter().map(|((weight, _), _)| *weight).fold(0, i64::max);
            let rows = items
                .iter()
                .map(|&((weight, gain), copies)| [weight, price * weight - gain, copies.min(capacity / weight)]);
            let rows: Vec<_> = rows.chain([[1, price, capacity]]).collect();
            let [weights, costs, bounds] = [0, 1, 2].map(|field| rows.iter().map(|row| row[field].into()).collect());
            Problem::new(weights, costs, bounds, capacity.into())
        },
    )
}

fn bounded() -> impl Strategy<Value = Problem> {
    prop_oneof![knapsacks(Just(1)), knapsacks(1..5_i64), knapsacks(prop_oneof![Just(1), 1..40_i64])]
}

/// An optimum, by a table with a row for each item.
fn optimum(problem: &Problem) -> Vec<BigInt> {
    let small = |number: &BigInt| i64::try_from(number).unwrap();
    let mut left = small(&problem.capacity);
    let mut tables = vec![(0..=left).map(|weight| (weight == 0).then_some((0, 0))).collect::<Vec<_>>()];
    for item in 0..problem.len() {
        let [weight, cost, bound] = [&problem.weights, &problem.costs, &problem.bounds].map(|row| small(&row[item]));
        let with = |total: i64, copies: i64| {
            Some((tables[item][(total - copies * weight) as usize]?.0 + copies * cost, copies))
        };
        let ends = if item + 1 == problem.len() { left } else { 0 }..=left;
        let cell = |total| (0..=bound.min(total / weight)).filter_map(|copies| with(total, copies)).min();
        tables.push((0..=left).map(|total| ends.contains(&total).then(|| cell(total)).flatten()).collect());
    }
    let mut values = vec![BigInt::ZERO; problem.len()];
    for item in (0..problem.len()).rev() {
        let copies = tables[item + 1][left as usize].unwrap().1;
        (values[item], left) = (copies.into(), left - copies * small(&problem.weights[item]));
    }
    values
}

fn finish(mut core: Core, best: &mut Best) {
    core.take_best_state(best);
    while !core.is_finished(best) {
        core.expand(best);
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_search_proves_the_optimum_at_any_scale(problem in bounded(), bits in prop_oneof![Just(0_u32), 20..36_u32]) {
        let (mut values, mut problem) = (optimum(&problem), problem);
        let slack = problem.len() - 1;
        problem.weights[..slack].iter_mut().chain(&mut problem.costs[..slack]).for_each(|number| *number <<= bits);
        for number in [&mut problem.capacity, &mut problem.bounds[slack], &mut values[slack]] {
            *number <<= bits;
        }
        let least = problem.cost_of(&values);
        let incumbent = Incumbent::new(&problem).with_debug_solution(DebugSolution::new(Some(values)));
        prop_assert_eq!(search::run(&Instance::new(&problem).unwrap(), &incumbent, &Limits::none()), Ok(true));
        prop_assert_eq!(incumbent.best_cost(), Some(least));
    }

    /// Without heuristics, and from a solution that is just short, so that bounds prune all that they can.
    #[test]
    fn a_core_alone_and_a_split_alone_each_find_the_optimum(problem in bounded(), shortfall in prop_oneof![Just(1), 1..99_i64]) {
        let instance = Instance::new(&problem).unwrap();
        let point = instance.point(&optimum(&problem)).unwrap();
        let (gain, sought) = (instance.sums(&point).1, DebugSolution::new(Some(point)));
        let [mut plain, mut split] = [(); 2].map(|()| Best { gain: (gain - shortfall).max(-1), point: None });
        finish(Core::new(&instance, super::moves::relax(&instance), &plain).watching(&instance, &sought), &mut plain);
        prop_assume!(!instance.items.is_empty());
        surrogate::split(&instance, &split, &sought).unwrap().into_iter().for_each(|side| finish(side, &mut split));
        for best in [plain, split] {
            let point = best.point.unwrap();
            prop_assert!(problem.is_solution(&instance.values(&point)));
            prop_assert_eq!((best.gain, instance.sums(&point).1), (gain, gain));
        }
    }

    #[test]
    fn stepping_off_solves_an_unbounded_knapsack(problem in knapsacks(Just(i64::MAX))) {
        let instance = Instance::new(&problem).unwrap();
        prop_assume!(step_off::suits(&instance));
        let (weight, gain) = instance.sums(&step_off::solve(&instance, &Limits::none()).unwrap().unwrap());
        prop_assert!(weight <= instance.capacity);
        prop_assert_eq!(&instance.empty_cost - gain, problem.cost_of(&optimum(&problem)));
    }
}

/// 400 items with weights of up to a million, whose gains are given by their weights and a draw.
fn large(gain: impl Fn(i64, i64) -> i64) -> Problem {
    let draws = std::iter::successors(Some(1_i64), |draw| Some(draw * 48_271 % 2_147_483_647)).skip(9);
    let mut rows: Vec<_> = draws
        .take(400)
        .map(|draw| (draw % 1_000_000 + 1, draw / 1_000_000))
        .map(|(weight, draw)| [weight, -gain(weight, draw), 1])
        .collect();
    let capacity = rows.iter().map(|row| row[0]).sum::<i64>() / 2;
    rows.push([1, 0, capacity]);
    let [weights, costs, bounds] = [0, 1, 2].map(|field| rows.iter().map(|row| row[field].into()).collect());
    Problem::new(weights, costs, bounds, capacity.into())
}

#[test]
fn correlated_knapsacks_are_settled_in_the_opening() {
    let premiums: [fn(i64) -> i64; 3] = [|_| 0, |_| 100_000, |draw| 100_000 + draw];
    for premium in premiums {
        let problem = large(|weight, draw| weight + premium(draw));
        assert_eq!(Classical::open(&problem, &Incumbent::new(&problem), &Limits::none()), Opening::Settled);
    }
}

#[test]
fn a_limit_leaves_a_solution_and_a_bound_and_no_proof() {
    let problem = large(|weight, _| weight + 100_000);
    let (short, small) = (Limits::none().with_work(30_000), Limits::none().with_memory(999));
    for (limits, outcome) in [(short, Opening::Unfinished), (small, Opening::Unsuited)] {
        let incumbent = Incumbent::new(&problem);
        assert_eq!(Classical::open(&problem, &incumbent, &limits), outcome);
        let gap = incumbent.best_cost().unwrap() - incumbent.bound();
        assert!(gap > BigInt::ZERO && gap < 1_000_000.into());
    }
}

#[test]
fn passes_go_on_beside_a_step_off_that_is_too_long() {
    // Coins of up to a million, and 1. A hundred of the largest are too few, so 101 are best if they can be found.
    let mut coins = large(|_, _| 0).weights[200..].to_vec();
    coins.sort();
    let amount = &coins[200] * 100 + 500_000;
    let items = coins.into_iter().map(|coin| Item::new(coin, 1.into(), None)).collect();
    let answer =
        Knapsack::new(items, amount, Sense::Minimise).solve(Engine::Sparse, &Limits::none().with_work(1 << 30));
    assert_eq!(answer.map(|answer| (answer.status, answer.objective)), Ok((Status::Optimal, Some(101.into()))));
}
