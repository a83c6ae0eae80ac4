//! A bare equation gets its rows back, and the engines then use them.

use knapsack::{Engine, Knapsack, Limits, Status};

use crate::models::{Row, fold};

/// A multi-knapsack of 6 rows and 22 columns as one equation, and the same with its rows as guides.
fn multi_knapsack() -> (Knapsack, Knapsack) {
    let mut numbers = std::iter::successors(Some(1_u64), |state| Some(state * 48_271 % 0x7fff_ffff)).skip(1);
    let mut draw = || -> Vec<u64> { numbers.by_ref().take(22).map(|state| 1 + state % 999).collect() };
    let third = |factors: Vec<u64>| {
        let total = factors.iter().sum::<u64>() / 3;
        Row { factors, total, slack: total }
    };
    let rows: Vec<Row> = (0..6).map(|_| third(draw())).collect();
    let guided = fold(&rows, &draw().into_iter().map(|gain| -(gain as i64)).collect::<Vec<_>>());
    (guided.clone().with_guides(Vec::new()), guided)
}

/// On one thread the engines take turns by counted work, so the same one wins every time.
fn on_one_thread<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(job)
}

#[test]
fn a_bare_equation_is_solved_and_counted_with_recovered_guides() {
    let ((bare, guided), limits) = (multi_knapsack(), Limits::none());
    let [alone, given] =
        [&bare, &guided].map(|knapsack| on_one_thread(|| knapsack.solve(Engine::Auto, &limits)).unwrap());
    assert_eq!((alone.status, alone.recovered_guides, given.recovered_guides), (Status::Optimal, 6, 0));
    assert_eq!(alone.objective, given.objective);
    let [alone, given] =
        [&bare, &guided].map(|knapsack| on_one_thread(|| knapsack.count(Engine::Auto, &limits)).unwrap());
    assert_eq!((alone.count, alone.recovered_guides), (given.count, 6));
}

#[test]
fn unfolding_can_be_switched_off() {
    let (bare, limits) = (multi_knapsack().0.with_unfolding(false), Limits::none().with_work(50_000_000));
    assert_eq!(on_one_thread(|| bare.solve(Engine::Auto, &limits)).unwrap().recovered_guides, 0);
}
