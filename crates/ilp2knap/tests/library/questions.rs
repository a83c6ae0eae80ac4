//! The best N, counts under a cutoff, starts, gaps and conflicts.

use std::cell::Cell;

use ilp2knap::{Engine, Error, Extent, Limits, Model, Outcome, Rational, SolveOptions, Status, Stop, integer};
use num_traits::Signed;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::models::{Case, Extra, OPEN_VALUES, case, enumerate, is_as_good, model, packing, packing_values, tenths};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(15), failure_persistence: None, ..Config::default() }
}

fn options() -> impl Strategy<Value = SolveOptions> {
    let engine = select(&[Engine::Auto, Engine::Sparse, Engine::Lattice, Engine::Branch][..]);
    (engine, any::<bool>(), any::<bool>()).prop_map(|(engine, presolve, check)| {
        let mut options = SolveOptions::new(engine, true);
        (options.reduce.presolve, options.check) = (presolve, check);
        options
    })
}

/// A value up to `3.5` worse than the optimum, or a little better.
fn cutoff_near(case: &Case, worse_by: i64) -> Rational {
    let sign = if is_as_good(&integer(0), &integer(1), &case.model) { 1 } else { -1 };
    case.solutions.first().map_or(integer(0), |best| best.1.clone()) + tenths(sign * worse_by)
}

fn reaching(case: &Case, cutoff: Option<&Rational>) -> Vec<(Vec<Rational>, Rational)> {
    let reaches = |value| cutoff.is_none_or(|cutoff| is_as_good(value, cutoff, &case.model));
    case.solutions.iter().filter(|(_, value)| reaches(value)).cloned().collect()
}

/// The rows of three models over the columns of the first, so that most sets of them clash.
fn crowded() -> impl Strategy<Value = Model> {
    (model(), model(), model()).prop_map(|(mut model, second, third)| {
        model.rows.extend(second.rows.into_iter().chain(third.rows));
        model.rows.iter_mut().enumerate().for_each(|(index, row)| row.name = format!("r{index}"));
        model
    })
}

fn has_solution(model: &Model, rows: impl Iterator<Item = usize>, cutoff: Option<&Rational>) -> bool {
    let mut part = model.clone();
    part.rows = rows.map(|row| model.rows[row].clone()).collect();
    enumerate(&part).iter().any(|(_, value)| cutoff.is_none_or(|cutoff| is_as_good(value, cutoff, model)))
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_best_are_the_head_of_all_solutions_in_order(
        case in case(), mut options in options(), n in 1..=OPEN_VALUES, worse_by in proptest::option::of(-3..35i64),
    ) {
        options.reduce.cutoff = worse_by.map(|by| cutoff_near(&case, by));
        let all = reaching(&case, options.reduce.cutoff.as_ref());
        let ranking = ilp2knap::best(&case.model, n, &options, &Limits::none()).unwrap();
        let found: Vec<_> = ranking.solutions.iter().map(|each| (each.values.clone(), each.objective.clone())).collect();
        prop_assert!(found.iter().map(|each| &each.1).eq(all.iter().take(n).map(|each| &each.1)));
        prop_assert!(found.iter().all(|each| all.contains(each)));
        prop_assert!(found.windows(2).all(|pair| pair[0].1 != pair[1].1 || pair[0].0 < pair[1].0));
        prop_assert_eq!((ranking.proved, ranking.answer.solution.as_ref()), (found.len(), ranking.solutions.first()));
        prop_assert_eq!(ranking.answer.status, if all.is_empty() { Status::Infeasible } else { Status::Optimal });
    }

    #[test]
    fn a_cutoff_counts_and_lists_the_solutions_that_reach_it(case in case(), mut options in options(), worse_by in -3..35i64) {
        let limits = Limits::none();
        options.reduce.cutoff = Some(cutoff_near(&case, worse_by));
        let counted = ilp2knap::count(&case.model, &options, &limits);
        if case.extra == Extra::Makespan {
            prop_assert!(matches!(counted, Err(Error::Reduce(_))), "a makespan has a continuum of values");
            return Ok(());
        }
        let (mut all, counted) = (reaching(&case, options.reduce.cutoff.as_ref()), counted.unwrap());
        all.sort();
        prop_assert_eq!((counted.extent, counted.count), (Extent::Complete, all.len().into()));
        let listed = ilp2knap::list(&case.model, 9999, &options, &limits).unwrap().solutions;
        prop_assert_eq!(listed.into_iter().map(|each| (each.values, each.objective)).collect::<Vec<_>>(), all);
    }

    #[test]
    fn no_start_changes_the_optimum_and_an_optimal_one_stays(
        case in case(), mut options in options(), pick: Index, worse_by in proptest::option::of(0..35i64),
    ) {
        let Some((_, optimum)) = case.solutions.first() else { return Ok(()) };
        let (values, value) = pick.get(&case.solutions[..case.solutions.len().min(12)]);
        (options.start, options.reduce.cutoff) = (Some(values.clone()), worse_by.map(|by| cutoff_near(&case, by)));
        let is_accepted = options.reduce.cutoff.iter().all(|cutoff| is_as_good(value, cutoff, &case.model));
        let limits = Limits::none();
        let Outcome::Reduced(reduction) = ilp2knap::reduce(&case.model, &options.reduce, &limits).unwrap() else {
            panic!("the model has an optimum");
        };
        let recorded = ilp2knap::solve_record(&reduction.knapsack(), reduction.record(), &options, &limits);
        for answer in [ilp2knap::solve(&case.model, &options, &limits).unwrap(), recorded.unwrap()] {
            let solution = answer.solution.unwrap();
            prop_assert_eq!((answer.status, &solution.objective, answer.bound.as_ref()), (Status::Optimal, optimum, Some(optimum)));
            prop_assert_eq!(answer.start_fault.is_none(), is_accepted);
            prop_assert!(value != optimum || solution.values == *values);
        }
        let stopped = ilp2knap::solve(&case.model, &options, &limits.with_work(0)).unwrap();
        prop_assert!(!is_accepted || is_as_good(&stopped.solution.unwrap().objective, value, &case.model));
    }

    #[test]
    fn a_start_that_fails_is_set_aside_with_its_cause(case in case(), steps in proptest::collection::vec(0..3i64, 5)) {
        let columns = case.model.columns.iter().zip(steps);
        let values: Vec<_> = columns.map(|(column, step)| column.lower.clone().unwrap_or_default() + integer(step)).collect();
        let mut options = SolveOptions::default();
        options.start = Some(values.clone());
        let answer = ilp2knap::solve(&case.model, &options, &Limits::none()).unwrap();
        prop_assert_eq!(answer.start_fault, case.model.check(&values).err().map(|fault| fault.to_string()));
        prop_assert_eq!(answer.solution.map(|best| best.objective), case.solutions.first().map(|best| best.1.clone()));
    }

    #[test]
    fn a_conflict_clashes_and_no_row_can_leave_it(
        model in crowded(), mut options in options(), cutoff in proptest::option::of(-100..100i64),
        work in proptest::option::of(0..300_000u64),
    ) {
        options.reduce.cutoff = cutoff.map(tenths);
        let (cutoff, limits) = (options.reduce.cutoff.as_ref(), work.into_iter().fold(Limits::none(), Limits::with_work));
        let diagnosis = ilp2knap::conflict(&model, &options, &limits).unwrap();
        let Some(conflict) = diagnosis.conflict else {
            let is_stopped = diagnosis.answer.status == Status::Limit(Stop::Work);
            prop_assert!(is_stopped && work.is_some() || has_solution(&model, 0..model.rows.len(), cutoff));
            return Ok(());
        };
        let rows = || conflict.rows.iter().copied();
        prop_assert!(!has_solution(&model, rows(), cutoff));
        prop_assert_eq!(conflict.stop, (!conflict.is_minimal).then_some(Stop::Work));
        prop_assert!(conflict.is_minimal || work.is_some());
        let is_needed = |left_out| has_solution(&model, rows().filter(|row| *row != left_out), cutoff);
        prop_assert!(!conflict.is_minimal || rows().all(is_needed));
    }
}

#[test]
fn a_gap_ends_the_search_only_with_a_true_bound_that_is_near_enough() {
    let early = Cell::new(0);
    let cases = (packing(), options(), select(&[0, 1, 5, 30, 100, 250][..]), any::<bool>());
    let outcome = TestRunner::new(seeded(40)).run(&cases, |(model, mut options, percent, has_start)| {
        let (gap, optimum) = (integer(percent) / integer(100), packing_values(&model).swap_remove(0));
        (options.gap, options.start) = (Some(gap.clone()), has_start.then(|| vec![integer(0); 12]));
        let answer = ilp2knap::solve(&model, &options, &Limits::none()).unwrap();
        let (value, bound) = (answer.solution.unwrap().objective, answer.bound.unwrap());
        prop_assert!(is_as_good(&bound, &optimum, &model) && (&value - &bound).abs() <= gap * value.abs());
        prop_assert_eq!(answer.status, if value == bound { Status::Optimal } else { Status::WithinGap });
        early.set(early.get() + u32::from(value != bound));
        Ok(())
    });
    outcome.unwrap();
    assert!(early.get() >= 5, "{} searches ended early", early.get());
}

#[test]
fn at_a_limit_the_proved_head_of_the_best_is_right() {
    let partial = Cell::new(0);
    let outcome = TestRunner::new(seeded(20)).run(&(packing(), 1..10u64), |(model, tenths)| {
        let (options, counted) = (SolveOptions::default(), Limits::none().with_work(u64::MAX));
        let whole = ilp2knap::best(&model, 8, &options, &counted).unwrap();
        let values = packing_values(&model);
        prop_assert!(whole.solutions.iter().map(|each| &each.objective).eq(&values[..8]));
        let ranking =
            ilp2knap::best(&model, 8, &options, &Limits::none().with_work(counted.work() * tenths / 10)).unwrap();
        prop_assert!(
            ranking.solutions[..ranking.proved].iter().map(|each| &each.objective).eq(&values[..ranking.proved])
        );
        prop_assert_eq!(ranking.answer.status == Status::Optimal, ranking.proved == 8);
        partial.set(partial.get() + u32::from((1..8).contains(&ranking.proved)));
        Ok(())
    });
    outcome.unwrap();
    assert!(partial.get() >= 5, "{} lists were cut short", partial.get());
}

#[test]
fn every_engine_counts_the_packings_that_reach_a_cutoff() {
    let outcome = TestRunner::new(seeded(12)).run(&(packing(), 0..150usize), |(model, place)| {
        let values = packing_values(&model);
        let count = values.partition_point(|value| is_as_good(value, &values[place], &model));
        for engine in [Engine::Auto, Engine::Branch, Engine::Sparse] {
            let mut options = SolveOptions::new(engine, true);
            options.reduce.cutoff = Some(values[place].clone());
            prop_assert_eq!(ilp2knap::count(&model, &options, &Limits::none()).unwrap().count, count.into());
        }
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn options_out_of_range_are_errors() {
    let (model, mut options, limits) = (Model::default(), SolveOptions::default(), Limits::none());
    assert!(matches!(ilp2knap::best(&model, 0, &options, &limits), Err(Error::Options(_))));
    options.gap = Some(integer(-1));
    assert!(matches!(ilp2knap::solve(&model, &options, &limits), Err(Error::Options(_))));
    options.gap = Some(integer(1));
    assert!(matches!(ilp2knap::best(&model, 2, &options, &limits), Err(Error::Options(_))));
}
