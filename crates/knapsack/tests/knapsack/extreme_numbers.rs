//! Numbers at which floats stop being exact, overflow, or cannot come near.

use knapsack::{Engine, Guide, Item, Knapsack, Limits, Sense, Status};
use num_bigint::BigInt;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::models::{Inequalities, item, near_float_edge, seeded};

const ITEMS: usize = 8;

/// Three digits of `scale`, and a little more so that there is no common divisor.
fn numbers(scale: impl Strategy<Value = BigInt>) -> impl Strategy<Value = Vec<BigInt>> {
    (scale, vec((1..1000_u32, 0..4_u32), ITEMS))
        .prop_map(|(scale, parts)| parts.into_iter().map(|(size, noise)| &scale * size + noise).collect())
}

fn small_or_extreme() -> impl Strategy<Value = BigInt> {
    prop_oneof![Just(BigInt::from(1)), near_float_edge()]
}

/// Packing or covering rows that take about half the items.
fn inequalities(rows: usize) -> impl Strategy<Value = Inequalities> {
    let rows = vec((numbers(near_float_edge()), 3..7_u32), rows);
    (rows, numbers(small_or_extreme()), vec(select(&[1, 1, 1, 2][..]), ITEMS), select(&[1, -1][..])).prop_map(
        |(rows, gains, bounds, sign)| {
            let row = |(factors, tenths): (Vec<BigInt>, u32)| {
                let most: BigInt = factors.iter().zip(&bounds).map(|(factor, bound)| factor * bound).sum();
                (factors.iter().map(|factor| factor * sign).collect(), most * tenths / 10 * sign)
            };
            let rows = rows.into_iter().map(row).collect();
            Inequalities { rows, costs: gains.iter().map(|gain| gain * -sign).collect(), bounds }
        },
    )
}

/// Numbers of three small digits, far apart, with each side the exact activity of some point. So the leading digits tie
/// all the time, and many columns are alike but for their last.
fn layered() -> impl Strategy<Value = Inequalities> {
    let form = || vec(vec(0..3_u32, 3), ITEMS);
    (select(&[30_u32, 70, 400][..]), vec((form(), vec(any::<bool>(), ITEMS)), 2..4), form()).prop_map(
        |(gap, rows, gains)| {
            let numbers = |form: Vec<Vec<u32>>| -> Vec<BigInt> {
                form.iter().map(|digits| digits.iter().fold(BigInt::ZERO, |sum, digit| (sum << gap) + digit)).collect()
            };
            let row = |(form, point): (_, Vec<bool>)| {
                let factors = numbers(form);
                let side = factors.iter().zip(point).filter(|pair| pair.1).map(|pair| pair.0).sum();
                (factors, side)
            };
            let costs = numbers(gains).iter().map(|gain| -gain).collect();
            Inequalities { rows: rows.into_iter().map(row).collect(), costs, bounds: vec![1; ITEMS] }
        },
    )
}

#[test]
fn a_long_row_whose_costs_are_its_weights_is_settled_beside_a_short_one() {
    // The weights have no pattern, so no bound prunes. Every third item fills the capacity exactly.
    let weights: Vec<BigInt> =
        (2..36_u32).map(|seed| BigInt::from(seed).modpow(&65_537.into(), &((BigInt::ONE << 61) - 1))).collect();
    let capacity: BigInt = weights.iter().step_by(3).sum();
    let costs = weights.iter().map(|weight| -weight).collect();
    let rows = vec![(weights, capacity.clone()), (vec![BigInt::ONE; 34], 30.into())];
    let knapsack = Inequalities { rows, costs, bounds: vec![1; 34] }.fold();
    let thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let answer = thread.install(|| knapsack.solve(Engine::Sparse, &Limits::none().with_work(200_000_000))).unwrap();
    assert_eq!((answer.status, answer.objective), (Status::Optimal, Some(-capacity)));
}

fn extreme_costs() -> impl Strategy<Value = Inequalities> {
    (vec(1..40_u32, ITEMS), numbers(near_float_edge())).prop_map(|(weights, gains)| {
        let row = (weights.iter().map(|&weight| weight.into()).collect(), (weights.iter().sum::<u32>() / 2).into());
        Inequalities { rows: vec![row], costs: gains.iter().map(|gain| -gain).collect(), bounds: vec![1; ITEMS] }
    })
}

fn check(model: &Inequalities, engines: &[Engine]) {
    let optimum = model.enumerate();
    let least = optimum.as_ref().map(|point| model.cost_of(point));
    for &engine in engines {
        let answer = model.fold_guarding(optimum.as_deref()).solve(engine, &Limits::none()).unwrap();
        assert_eq!((answer.status, &answer.objective), (Status::Optimal, &least), "{engine}");
    }
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn one_inequality_agrees_with_enumeration(model in inequalities(1)) {
        check(&model, &[Engine::Sparse, Engine::Branch, Engine::Auto]);
    }

    #[test]
    fn several_inequalities_agree_with_enumeration(model in (2..4_usize).prop_flat_map(inequalities)) {
        check(&model, &[Engine::Sparse, Engine::Branch, Engine::Dense, Engine::Auto]);
    }

    #[test]
    fn digits_that_shortening_drops_still_decide(model in layered()) {
        check(&model, &[Engine::Branch, Engine::Dense]);
        let [branch, sparse] = [Engine::Branch, Engine::Sparse].map(|engine| model.fold().count(engine, &Limits::none()).unwrap());
        prop_assert_eq!(branch.count, sparse.count);
    }

    #[test]
    fn extreme_costs_on_small_weights_agree_with_enumeration(model in extreme_costs()) {
        check(&model, &[Engine::Sparse, Engine::Table, Engine::Residue]);
    }
}

proptest! {
    // The lattice engine searches a window for each bit of the costs.
    #![proptest_config(seeded(3))]

    #[test]
    fn the_lattice_agrees_with_enumeration(costs in extreme_costs(), weights in inequalities(1)) {
        check(&costs, &[Engine::Lattice, Engine::Auto]);
        let costs = weights.costs.iter().map(|cost| cost % 1009).collect();
        check(&Inequalities { costs, ..weights }, &[Engine::Lattice]);
    }
}

proptest! {
    #![proptest_config(seeded(32))]

    /// `a x + b y + c z = capacity` at a cost of `-a x`, where `x` and `y` have vast bounds and `z` a small one.
    #[test]
    fn vast_bounds_give_the_optimum_or_a_limit_that_brackets_it(
        (a, b, c) in (2..30_u32, 2..30_u32, 2..30_u32),
        scale in near_float_edge(),
        rest in 0..1000_u32,
    ) {
        let capacity: BigInt = &scale * a + rest;
        let most: BigInt = &scale / 3;
        // The residues modulo b repeat within b steps of x.
        let points = (0..=b).flat_map(|fewer| (0..3_u32).map(move |z| (fewer, z))).filter_map(|(fewer, z)| {
            let left = &capacity - (&most - fewer) * a - c * z;
            (&left % b == BigInt::ZERO).then(|| vec![&most - fewer, left / b, z.into()])
        });
        let optimum = points.max();
        let items = vec![Item::new(a.into(), -BigInt::from(a), Some(most)), item(b, 0, None), item(c, 0, Some(2))];
        let knapsack = Knapsack::new(items, capacity, Sense::Minimise);
        let least = optimum.as_ref().map(|point| -&point[0] * a);
        let knapsack = optimum.into_iter().fold(knapsack, Knapsack::with_debug_solution);
        for engine in [Engine::Auto, Engine::Sparse, Engine::Lattice, Engine::Residue, Engine::Branch] {
            let answer = knapsack.solve(engine, &Limits::none().with_work(10_000_000)).unwrap();
            if matches!(answer.status, Status::Limit(_)) && engine != Engine::Residue {
                assert!(least.is_none() || answer.bound <= least && answer.objective.is_none_or(|cost| Some(cost) >= least));
            } else {
                assert_eq!(answer.objective, least, "{engine}");
            }
        }
    }
}

#[test]
fn branch_narrows_columns_of_a_thousand_bits_down_to_their_optimum() {
    // Maximise 3 x + 2 y with 2 x + y <= 4 n + 1 and x + 2 y <= 5 n + 1. Three times the objective is at most
    // 4 (4 n + 1) + (5 n + 1), so it is at most 7 n + 1, which (n + 1, 2 n - 1) reaches.
    for bits in [62_u32, 130, 1000] {
        let n: BigInt = (BigInt::from(1) << bits) + 12345;
        let rows = [([2, 1], &n * 4 + 1), ([1, 2], &n * 5 + 1)];
        let digit: BigInt = &n * 100;
        let weight = |column: usize| &digit * rows[1].0[column] + rows[0].0[column];
        let mut items =
            vec![Item::new(weight(0), 3.into(), Some(&n * 3)), Item::new(weight(1), 2.into(), Some(&n * 3))];
        items.extend(
            [(1.into(), &rows[0].1), (digit.clone(), &rows[1].1)]
                .map(|(weight, most): (_, &BigInt)| Item::new(weight, 0.into(), Some(most.clone()))),
        );
        let guide = |(row, (factors, side)): (usize, &([i32; 2], BigInt))| {
            Guide::ranged(factors.iter().map(|&factor| factor.into()).enumerate().collect(), 0.into()..=side.clone())
                .with_slack(2 + row)
        };
        let knapsack = Knapsack::new(items, &rows[0].1 + &digit * &rows[1].1, Sense::Maximise);
        let knapsack = knapsack.with_guides(rows.iter().enumerate().map(guide).collect());
        let answer = knapsack.solve(Engine::Branch, &Limits::none().with_work(2_000_000_000)).unwrap();
        assert_eq!((answer.status, answer.objective), (Status::Optimal, Some(n * 7 + 1)), "{bits}");
    }
}

#[test]
fn the_lattice_finds_the_cheapest_needle_beside_long_costs_and_a_long_inequality() {
    // Items 0 and 1 are alike in the equation, as are 2 and 3, so four points solve it. The inequality bars item 0.
    let long = |seed: u32| BigInt::from(seed + 3).modpow(&97.into(), &(BigInt::from(10).pow(60) + 7));
    let weights: Vec<BigInt> = (0..30).map(|item| long(if item < 4 { item / 2 } else { item })).collect();
    let total: BigInt = weights.iter().step_by(2).sum();
    let (most, digit) = (BigInt::from(10).pow(70), BigInt::from(10).pow(80));
    let loads: Vec<BigInt> = (0..30).map(|item| if item == 0 { most.clone() } else { long(100 + item) }).collect();
    let costs: Vec<BigInt> = (0..30).map(|item| long(200 + item)).collect();
    let items = (0..30).map(|at| item(&weights[at] * &digit + &loads[at], costs[at].clone(), Some(1)));
    let items = items.chain([Item::new(1.into(), 0.into(), Some(most.clone()))]).collect();
    let guides = vec![
        Guide::new(weights.into_iter().enumerate().collect(), total.clone()),
        Guide::ranged(loads.into_iter().enumerate().collect(), 0.into()..=most.clone()).with_slack(30),
    ];
    let knapsack = Knapsack::new(items, total * digit + most, Sense::Minimise).with_guides(guides);
    let least = &costs[1] + (&costs[2]).min(&costs[3]) + costs[4..].iter().step_by(2).sum::<BigInt>();
    let answer = knapsack.solve(Engine::Lattice, &Limits::none().with_work(200_000_000)).unwrap();
    assert_eq!((answer.status, answer.objective), (Status::Optimal, Some(least)));
}

#[test]
fn a_span_just_under_the_largest_float_is_no_proof_of_infeasibility() {
    let unit = BigInt::from(10).pow(307);
    let items = [(3, 4), (4, 5), (5, 7)].map(|(weight, gain)| item(&unit * weight + 1, gain, Some(1)));
    let items = items.into_iter().chain([item(1, 0, None)]).collect();
    let knapsack = Knapsack::new(items, &unit * 7 + 5, Sense::Maximise);
    assert_eq!(knapsack.solve(Engine::Sparse, &Limits::none()).unwrap().objective, Some(9.into()));
}
