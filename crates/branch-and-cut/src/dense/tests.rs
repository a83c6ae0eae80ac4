//! The search against enumeration, with a known optimum passed through every step that prunes.
//!
//! Each test that searches does so with every instruction set of the processor.

use std::collections::BTreeSet;
use std::sync::Mutex;

use fastrand::Rng;
use fearless_simd::Simd;
use int_rows::float::times_power_of_two;
use int_rows::{Interval, Row};
use num_bigint::BigInt;
use num_traits::FromPrimitive;
use proptest::prelude::*;
use run_limits::{Limits, Stop};
use search_core::problem::system::System;
use search_core::{DebugSolution, Halt};
use test_systems::{optimum, points, seeded, small_system};
use vectorise::with_simd;

use super::meeting::{Bounded, Meeting, Met};
use super::node::Node;
use super::program::{Program, Range};
use super::proof::Prover;
use super::simplex::DualStep;
use super::tuning::TUNING;
use super::{pool, solve};
use crate::branch;
use crate::host::Host;

/// Runs `test` with each copy of the search that this processor can run, in a pool of three threads that all use it.
pub(super) fn at_each_level(mut test: impl FnMut() + Send) {
    // The plainest two are all that this engine has.
    for level in vectorise::levels().into_iter().take(2) {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3).start_handler(move |_| vectorise::force(Some(level)));
        pool.build().unwrap().install(&mut test);
    }
}

/// Checks all that it is told against the truth.
struct Judge<'a> {
    system: &'a System<i64>,
    optimum: Option<Vec<i64>>,
    best_cost: Mutex<Option<i64>>,
}

impl<'a> Judge<'a> {
    fn new(system: &'a System<i64>, optimum: Option<Vec<i64>>) -> Self {
        Self { system, optimum, best_cost: Mutex::default() }
    }

    fn best_cost(&self) -> Option<i64> {
        *self.best_cost.lock().unwrap()
    }

    fn least_cost(&self) -> Option<i64> {
        self.optimum.as_ref().map(|point| self.system.cost_of(point))
    }

    /// Solves from nothing, and then from a cutoff that only an optimum meets, where a bound has no room to err.
    fn check(&self, limits: &Limits) {
        at_each_level(|| {
            for start in [None, self.least_cost().map(|least| least + 1)] {
                *self.best_cost.lock().unwrap() = start;
                solve(self.system, self, limits).unwrap();
                assert_eq!(self.best_cost(), self.least_cost(), "{:?}", self.system);
            }
        });
    }
}

impl Host for Judge<'_> {
    fn cutoff(&self) -> Option<i128> {
        self.best_cost().map(|best| i128::from(best) - 1)
    }

    fn best_point(&self) -> Option<Vec<i64>> {
        None
    }

    fn offer(&self, point: &[i64]) -> Result<(), Halt> {
        assert!(self.system.admits(point));
        let mut best = self.best_cost.lock().unwrap();
        *best = best.iter().copied().chain([self.system.cost_of(point)]).min();
        Ok(())
    }

    fn raise_bound(&self, bound: i128) {
        assert!(self.least_cost().is_none_or(|least| bound <= least.into()));
    }

    fn debug_solution(&self) -> DebugSolution<i64> {
        DebugSolution::new(self.optimum.clone().filter(|_| self.best_cost() != self.least_cost()))
    }
}

/// A float in units of `2^-300`, of which all those in these tests are multiples.
pub(super) fn exact(number: impl Into<f64>) -> BigInt {
    let scaled = times_power_of_two(number.into(), 300);
    assert_eq!(scaled.fract(), 0.0);
    BigInt::from_f64(scaled).unwrap()
}

/// Packing rows that take about half of each column's range, with gains that follow the weights.
fn packing(rng: &mut Rng, rows: usize, bounds: Vec<i64>, mut number: impl FnMut(&mut Rng) -> i64) -> System<i64> {
    let mut costs: Vec<i64> = bounds.iter().map(|_| -number(rng) / 2).collect();
    let row = |_| {
        let factors: Vec<i64> = bounds.iter().map(|_| number(rng)).collect();
        costs.iter_mut().zip(&factors).for_each(|(cost, factor)| *cost -= factor / rows as i64);
        let most: i64 = factors.iter().zip(&bounds).map(|(factor, bound)| factor * bound).sum();
        Row::new(factors.into_iter().enumerate(), Interval::at_most(most / 2))
    };
    let rows = (0..rows).map(row).collect();
    System { costs, bounds, rows }
}

/// Too many points to enumerate, so the optimum is that of branch and cut.
fn multi_knapsack(seed: u64, rows: usize, items: usize) -> (System<i64>, Option<Vec<i64>>) {
    let system = packing(&mut Rng::with_seed(seed), rows, vec![1; items], |rng| rng.i64(1..1000));
    let optimum = branch::tests::optimum(&system);
    (system, optimum)
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn ranged_rows_of_mixed_signs_agree_with_enumeration(system in small_system()) {
        Judge::new(&system, optimum(&system)).check(&Limits::none());
    }
}

#[test]
fn every_width_of_tableau_agrees_with_enumeration() {
    for (seed, rows) in (0..).zip([1, 7, 8, 15, 16, 31, 32, 63].repeat(4)) {
        let mut rng = Rng::with_seed(seed);
        let mut system = packing(&mut rng, rows, vec![1, 1, 3, 1, 1, 2, 1, 1, 1, 1], |rng| rng.i64(0..100));
        // One row in four is a demand.
        for row in system.rows.iter_mut().skip(3).step_by(4) {
            row.sides = Interval::at_least(row.sides.upper.unwrap() / 2);
        }
        Judge::new(&system, optimum(&system)).check(&Limits::none());
    }
}

#[test]
fn numbers_that_a_float_cannot_tell_apart_agree_with_enumeration() {
    for (seed, shift) in (0..).zip([20, 23, 24, 30, 45].repeat(12)) {
        let mut rng = Rng::with_seed(seed);
        let mut system = packing(&mut rng, 3, vec![1; 9], |rng| (rng.i64(0..4) << shift) + rng.i64(0..4));
        if seed % 2 == 0 {
            let point: Vec<i64> = (0..9).map(|_| rng.i64(0..2)).collect();
            system.rows[0].sides = Interval::point(system.rows[0].activity(&point) as i64);
        }
        Judge::new(&system, optimum(&system)).check(&Limits::none());
    }
}

#[test]
fn wide_ranges_agree_with_enumeration() {
    for seed in 0..20 {
        let system = packing(&mut Rng::with_seed(seed), 2, vec![400, 9, 4], |rng| rng.i64(1..1000));
        Judge::new(&system, optimum(&system)).check(&Limits::none());
    }
}

#[test]
fn a_bound_holds_whatever_the_tableau_says() {
    at_each_level(|| {
        let mut finite = 0;
        for seed in 0..400 {
            let mut rng = Rng::with_seed(seed);
            let system = packing(&mut rng, 3, vec![1; 6], |rng| (rng.i64(0..4) << 30) + rng.i64(0..99));
            let least = points(&system).iter().map(|point| system.cost_of(point)).min().unwrap();
            let program = Program::<1>::new(&system).unwrap();
            let length = [0.0, 1e-42, rng.f32(), 1e9, f32::MAX, f32::INFINITY, f32::NAN][rng.usize(..7)];
            let step = DualStep { lane: rng.usize(4..8), sign: if rng.bool() { 1.0 } else { -1.0 }, length };
            let bound = with_simd!([as_avx2] simd => {
                Prover::new(&program).bound(simd, &Node::new(simd, &program, &program.ranges), step)
            });
            assert!(!bound.exceeds(least as f64 * program.unit), "{seed}");
            finite += usize::from(bound.finite().is_some());
        }
        assert!((200..400).contains(&finite), "{finite}");
    });
}

/// The solved root with its count fixed, its ranges, its bound and the reduced costs behind that.
fn root(program: &Program<1>, count: f32) -> (Node<1>, Vec<Range>, f64, Vec<f32>) {
    let mut ranges = program.ranges.clone();
    ranges[Program::<1>::COUNT] = (count, count);
    with_simd!([as_avx2] simd => {
        let (mut node, mut prover) = (Node::new(simd, program, &ranges), Prover::new(program));
        while let Some(lane) = node.leaving_lane(simd) {
            let ratio = node.ratio_test(simd, lane, f64::INFINITY, &mut 0);
            node.pivot(simd, ratio.step, ratio.entering.unwrap());
        }
        let bound = prover.bound(simd, &node, DualStep::NONE).get();
        (node, ranges, bound, prover.reduced_costs)
    })
}

#[test]
fn a_point_costs_exactly_at_least_the_bound_and_the_computed_costs_of_its_flips_and_slacks() {
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let system = packing(&mut rng, 1 + seed as usize % 7, vec![1; 10], |rng| rng.i64(1..1 << 45));
        let (program, points) = (Program::<1>::new(&system).unwrap(), points(&system));
        let count = program.integers_of(&optimum(&system).unwrap())[0];
        at_each_level(|| {
            let (node, _, bound, reduced_costs) = root(&program, count);
            for point in points.iter().filter(|point| program.integers_of(point)[0] == count) {
                let value = |variable: usize| match variable.checked_sub(Program::<1>::FIRST_ITEM) {
                    Some(item) => exact(point[item] as f64),
                    None => {
                        let terms = program.exact_columns.iter().zip(point);
                        let activity: BigInt = terms.map(|(column, value)| exact(column[0][variable]) * value).sum();
                        activity - exact(program.sides[0][variable])
                    }
                };
                let added = node.columns.iter().map(|column| {
                    let variable = column.variable as usize;
                    let added = exact(reduced_costs[variable]) * (value(variable) - exact(column.at));
                    added.max(BigInt::ZERO)
                });
                let above = exact(program.unit) * system.cost_of(point) - exact(bound);
                assert!(added.sum::<BigInt>() <= above * exact(1.0), "{seed}");
            }
        });
    }
}

/// The root with its count fixed, met in the middle under `cutoff`. The first `free` items get no reduced cost.
fn meet(program: &Program<1>, count: f32, cutoff: i64, free: usize) -> Met {
    let (node, ranges, bound, mut reduced_costs) = root(program, count);
    reduced_costs[Program::<1>::FIRST_ITEM..][..free].fill(0.0);
    let cutoff = cutoff as f64 * program.unit;
    let bounded = Bounded { node: &node, noted: &ranges, reduced_costs: &reduced_costs, cutoff, gap: cutoff - bound };
    with_simd!([as_avx2] simd => Meeting::new(program, u64::MAX).settle(simd, &bounded, &mut 0))
}

#[test]
fn meeting_in_the_middle_finds_an_optimum_and_nothing_cheaper() {
    let mut met = BTreeSet::new();
    for seed in 0..60 {
        let (mut rng, most) = (Rng::with_seed(seed), [1000, 1 << 40][seed as usize % 2]);
        let mut system = packing(&mut rng, 2 + seed as usize % 5, vec![1; 40], |rng| rng.i64(1..most));
        if seed % 3 == 0 {
            system.rows[0].sides = Interval::at_least(system.rows[0].sides.upper.unwrap());
        }
        // Every third item is complemented.
        system.costs.iter_mut().step_by(3).for_each(|cost| *cost = -*cost);
        for row in &mut system.rows {
            for (_, factor) in row.terms.iter_mut().step_by(3) {
                (*factor, row.sides) = (-*factor, row.sides.map(|side| side - *factor));
            }
        }
        let optimum = branch::tests::optimum(&system).unwrap();
        let (program, least) = (Program::<1>::new(&system).unwrap(), system.cost_of(&optimum));
        let count = program.integers_of(&optimum)[0];
        at_each_level(|| {
            // A reduced cost of 0 only weakens the tests. For an item at its upper bound, it is a flip that costs -0.
            for free in [0, 4] {
                match (meet(&program, count, least, free), meet(&program, count, least - 1, free)) {
                    (Met::Nothing, _) | (_, Met::Point(_)) => panic!("seed {seed}"),
                    (Met::Point(_), Met::Nothing) => _ = met.insert((seed, free)),
                    _ => {}
                }
            }
        });
        Judge::new(&system, Some(optimum)).check(&Limits::none());
    }
    assert!([0, 4].iter().all(|&free| met.iter().filter(|case| case.1 == free).count() >= 20), "{met:?}");
}

#[test]
fn every_thread_of_a_test_uses_its_level_from_the_plainest_to_the_best() {
    let name = || with_simd!([as_avx2] simd => format!("{:?}", simd.level()));
    let mut used = Vec::new();
    at_each_level(|| {
        let names = rayon::broadcast(|_| name());
        assert_eq!(names, vec![name(); 3]);
        used.push(name());
    });
    assert!(used[0].starts_with("Sse2") || !cfg!(target_arch = "x86_64"), "{used:?}");
    assert_eq!(used.pop(), Some(name()));
}

#[test]
fn threads_share_a_search_and_lose_no_branch() {
    for seed in 0..3 {
        let (system, optimum) = multi_knapsack(seed, 8, 60);
        at_each_level(|| {
            let (judge, program) = (Judge::new(&system, optimum.clone()), Program::<2>::new(&system).unwrap());
            let searched = pool::search(&program, 1.0, &judge, &Limits::none()).unwrap();
            assert!(searched.work > TUNING.work_alone, "{}", searched.work);
            assert_eq!(judge.best_cost(), judge.least_cost());
        });
    }
}

#[test]
fn little_memory_keeps_the_search_depth_first_and_none_stops_it() {
    let (system, optimum) = multi_knapsack(1, 5, 50);
    let judge = Judge::new(&system, optimum);
    judge.check(&Limits::none().with_memory(200_000));
    at_each_level(|| {
        assert_eq!(solve(&system, &judge, &Limits::none().with_memory(2_000)), Err(Halt::Limit(Stop::Memory)));
    });
}

#[test]
fn a_limit_is_no_proof() {
    let system = packing(&mut Rng::with_seed(0), 30, vec![1; 200], |rng| rng.i64(1..1000));
    at_each_level(|| {
        let (judge, limits) = (Judge::new(&system, None), Limits::none().with_work(10_000_000));
        assert_eq!(solve(&system, &judge, &limits), Err(Halt::Limit(Stop::Work)));
        assert!(judge.best_cost().is_some() && limits.work() < 11_000_000);
    });
}

#[test]
fn too_many_rows_or_copies_are_refused() {
    for (rows, bound) in [(64, 1), (2, 1 << 23)] {
        let system = packing(&mut Rng::with_seed(0), rows, vec![bound; 4], |rng| rng.i64(1..9));
        assert!(matches!(solve(&system, &Judge::new(&system, None), &Limits::none()), Err(Halt::Unsuited(_))));
    }
}
