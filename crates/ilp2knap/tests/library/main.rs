//! The library's answers on small random models, against enumeration.

mod large;
mod models;
mod questions;

use std::sync::Mutex;

use ilp2knap::{Engine, Extent, Limits, Model, Rational, Sense, SolveOptions, Status};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::models::{enumerate, model, tenths};

fn checking(mut options: SolveOptions, check: bool) -> SolveOptions {
    options.check = check;
    options
}

fn best(model: &Model) -> Option<Rational> {
    let values = enumerate(model).into_iter().map(|(_, value)| value);
    if model.sense == Sense::Minimise { values.min() } else { values.max() }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Config::default() })]

    #[test]
    fn solve_finds_the_best_of_all_points(model in model(), guides: bool, check: bool) {
        let options = checking(SolveOptions::new(Engine::Auto, guides), check);
        let answer = ilp2knap::solve(&model, &options, &Limits::none()).unwrap();
        prop_assert_eq!(answer.checked.map(|checked| checked.unproved), check.then_some(0));
        let best = best(&model);
        prop_assert_eq!(answer.status, if best.is_some() { Status::Optimal } else { Status::Infeasible });
        prop_assert_eq!(&answer.bound, &best);
        prop_assert_eq!(answer.solution.map(|solution| solution.objective), best);
    }

    #[test]
    fn progress_encloses_the_optimum_in_the_terms_of_the_model(model in model(), offset in proptest::option::of(-12..12i64)) {
        let (best, seen) = (best(&model), Mutex::new(Vec::new()));
        let mut options = SolveOptions::default();
        options.reduce.cutoff = offset.map(|offset| best.clone().unwrap_or_default() + tenths(offset));
        let watch = |progress: &ilp2knap::Progress| seen.lock().unwrap().push(progress.clone());
        let answer = ilp2knap::solve_watched(&model, &options, &Limits::none(), watch).unwrap();
        let values: Vec<_> = enumerate(&model).into_iter().map(|(_, value)| value).collect();
        let seen = seen.into_inner().unwrap();
        for progress in &seen {
            prop_assert!(progress.objective.iter().all(|objective| values.contains(objective)));
            let is_bound = |value| if model.sense == Sense::Minimise { &progress.bound <= value } else { &progress.bound >= value };
            prop_assert!(values.iter().all(is_bound));
        }
        if let Some((last, solution)) = seen.last().zip(answer.solution) {
            prop_assert_eq!(&last.objective, &Some(solution.objective));
        }
    }

    #[test]
    fn the_rows_of_a_record_lose_no_optimum(model in model()) {
        let (options, limits) = (SolveOptions::default(), Limits::none());
        if let ilp2knap::Outcome::Reduced(reduction) = ilp2knap::reduce(&model, &options.reduce, &limits).unwrap() {
            let answer = ilp2knap::solve_record(&reduction.knapsack(), reduction.record(), &options, &limits).unwrap();
            prop_assert_eq!(answer.folding.unwrap().rows, reduction.guides().len());
            prop_assert_eq!(answer.solution.map(|solution| solution.objective), best(&model));
        }
    }

    #[test]
    fn a_cutoff_hides_only_an_optimum_that_misses_it(model in model(), offset in -12..12i64, check: bool) {
        let best = best(&model);
        let mut options = checking(SolveOptions::default(), check);
        options.reduce.cutoff = Some(best.clone().unwrap_or_default() + tenths(offset));
        let is_reached = if model.sense == Sense::Minimise { offset >= 0 } else { offset <= 0 };
        let answer = ilp2knap::solve(&model, &options, &Limits::none()).unwrap();
        prop_assert_eq!(answer.solution.map(|solution| solution.objective), best.filter(|_| is_reached));
    }

    #[test]
    fn count_and_list_give_every_point(model in model(), check: bool) {
        let (options, limits, all) = (checking(SolveOptions::default(), check), Limits::none(), enumerate(&model));
        let counted = ilp2knap::count(&model, &options, &limits).unwrap();
        prop_assert_eq!((counted.extent, counted.count), (Extent::Complete, all.len().into()));
        let listed = ilp2knap::list(&model, 256, &options, &limits).unwrap().solutions;
        prop_assert_eq!(listed.into_iter().map(|each| (each.values, each.objective)).collect::<Vec<_>>(), all);
    }
}
