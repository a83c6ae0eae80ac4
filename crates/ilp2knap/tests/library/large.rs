//! Models that fall into parts, and equations that stay factored.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use ilp2knap::{BigInt, Column, Effort, Engine, Extent, Format, Limits, Model, Outcome, Rational, ReduceOptions, Row};
use ilp2knap::{Sense, SolveOptions, Status, Stop, integer};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::models::{enumerate, model, tenths};

/// The models side by side, all minimised.
fn joined(parts: &[Model]) -> Model {
    let mut whole = Model::default();
    for (index, part) in parts.iter().enumerate() {
        let first = whole.columns.len();
        whole.columns.extend(part.columns.iter().cloned());
        whole.columns[first..].iter_mut().for_each(|column| column.name += &format!("_{index}"));
        whole.constant += &part.constant;
        for row in &part.rows {
            let terms = row.terms.iter().map(|(column, factor)| (first + column, factor.clone())).collect();
            whole.rows.push(Row::new(format!("{}_{index}", row.name), terms, row.lower.clone(), row.upper.clone()));
        }
    }
    whole
}

/// Without presolve, which would settle most of these parts by itself.
fn searching() -> SolveOptions {
    let mut options = SolveOptions::default();
    (options.reduce.presolve, options.reduce.lp_bounds) = (false, false);
    options
}

fn binary(cost: i64, index: usize) -> Column {
    let mut column = Column::integer(format!("x{index}"));
    (column.cost, column.upper) = (integer(cost), Some(integer(1)));
    column
}

/// A path of 0-1 columns, of which no two neighbours are taken. Each row has numbers of about `bits` bits.
fn path(columns: usize, bits: usize) -> Model {
    let mut model = Model::default();
    model.sense = Sense::Maximise;
    model.columns = (0..columns).map(|at| binary(gain(at), at)).collect();
    let long = |plus: usize| Rational::from((BigInt::ONE << bits) + plus);
    let row = |at| Row::new(format!("r{at}"), vec![(at - 1, long(at)), (at, long(at + 1))], None, Some(long(9 * at)));
    model.rows = (1..columns).map(row).collect();
    model
}

fn gain(column: usize) -> i64 {
    (column * column % 17 + 1) as i64
}

/// The best gain of a path, and the number of its solutions, by the textbook recurrences.
fn truth(columns: usize) -> (Rational, BigInt) {
    let (mut gains, mut counts) = ([0, 0], [BigInt::ONE, BigInt::ONE]);
    for column in 0..columns {
        gains = [gains[1], gains[1].max(gains[0] + gain(column))];
        counts = [counts[1].clone(), &counts[0] + &counts[1]];
    }
    (integer(gains[1]), counts[1].clone())
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(19), failure_persistence: None, ..Config::default() })]

    #[test]
    fn costs_add_up_and_counts_multiply_over_parts(
        parts in vec(model(), 2..4),
        offset in proptest::option::of(-12..12i64),
        has_start: bool,
        check: bool,
    ) {
        let (whole, points): (_, Vec<_>) = (joined(&parts), parts.iter().map(enumerate).collect());
        let least = |points: &Vec<(_, Rational)>| points.iter().map(|point| point.1.clone()).min();
        let best: Option<Rational> = points.iter().map(least).sum();
        let counted = ilp2knap::count(&whole, &searching(), &Limits::none()).unwrap();
        let count: usize = points.iter().map(Vec::len).product();
        prop_assert_eq!((counted.extent, counted.count), (Extent::Complete, count.into()));

        let (mut options, seen) = (crate::checking(searching(), check), Mutex::new(Vec::new()));
        options.reduce.cutoff = offset.map(|offset| best.clone().unwrap_or_default() + tenths(offset));
        options.start = (has_start && count > 0).then(|| points.iter().flat_map(|all| all[0].0.clone()).collect());
        let watch = |progress: &ilp2knap::Progress| seen.lock().unwrap().push(progress.clone());
        let answer = ilp2knap::solve_watched(&whole, &options, &Limits::none(), watch).unwrap();
        prop_assert_eq!(answer.solution.map(|found| found.objective), best.clone().filter(|_| offset >= Some(0) || offset.is_none()));
        for (progress, best) in seen.into_inner().unwrap().iter().zip(best.iter().cycle()) {
            prop_assert!(progress.bound <= *best && progress.objective.iter().all(|objective| objective >= best));
        }
    }
}

#[test]
fn a_part_to_which_some_theorem_does_not_apply_is_folded_by_another() {
    let text = "max\n a - 2 b - c - 9 d - 8 e - 8 f - 6 g + 4 h - 4 i + 3 j - 8 l + 8 m + 8 n - o\nst\n \
                13 a + 19 b + c + 15 d <= 79\n -9 a + 5 c - 8 d + 2 e = -24\n 12 a + 7 c + 4 d + 5 e >= 28\n \
                9 f + 15 g + 3 h - 7 i + 19 k = 10\n 6 l - 7 o >= 4\n\
                bounds\n a <= 2\n 2 <= b <= 3\n c <= 2\n d <= 1\n e <= 1\n f <= 2\n -1 <= g <= 0\n 2 <= h <= 3\n \
                i <= 2\n 2 <= j <= 3\n k <= 3\n l <= 3\n -1 <= m <= 1\n -1 <= n <= 0\n o <= 3\n\
                gen\n a b c d e f g h i j k l m n o\nend";
    let source = ilp2knap::Source::read("parts.lp", text.as_bytes(), &Limits::none()).unwrap();
    let model = source.model(&Default::default(), &Limits::none()).unwrap().model;
    let mut options = SolveOptions::new(Engine::Table, true);
    options.reduce.presolve = false;
    let answer = ilp2knap::solve(&model, &options, &Limits::none()).unwrap();
    assert!(answer.folding.unwrap().parts > 1);
    let whole = ilp2knap::solve(&model, &SolveOptions::new(Engine::Auto, false), &Limits::none()).unwrap();
    assert_eq!(answer.solution.unwrap().objective, whole.solution.unwrap().objective);
}

#[test]
fn every_engine_solves_each_part_apart() {
    let mut whole = joined(&vec![path(4, 5); 40]);
    whole.sense = Sense::Maximise;
    for &engine in Engine::ALL {
        let mut options = SolveOptions::new(engine, true);
        options.reduce.presolve = false;
        let answer = ilp2knap::solve(&whole, &options, &Limits::none()).unwrap();
        assert_eq!((answer.status, answer.folding.unwrap().parts), (Status::Optimal, 40), "{engine}");
        assert_eq!(answer.solution.unwrap().objective, truth(4).0 * integer(40), "{engine}");
    }
}

/// A market split without slack that no engine ends soon, but for which taking nothing is a solution.
fn hard_part() -> Model {
    let mut model = Model::default();
    model.columns = (0..90).map(|at| binary(-gain(at), at)).collect();
    let factor =
        |row: usize, at: usize| integer(((at + 3) * (at + 7 * row + 5) * (2 * row + at + 11) % 199) as i64 - 99);
    let row = |row| (0..90).map(|at| (at, factor(row, at))).filter(|term| term.1 != integer(0)).collect();
    model.rows = (0..10).map(|at| Row::new(format!("r{at}"), row(at), Some(integer(0)), Some(integer(0)))).collect();
    model
}

#[test]
fn a_hard_part_does_not_hide_that_a_larger_one_has_no_solution() {
    // An odd cycle cannot have exactly one of each two neighbours.
    let mut cycle = Model::default();
    cycle.columns = (0..101).map(|at| binary(1, at)).collect();
    let terms = |at: usize| vec![(at, integer(1)), ((at + 1) % 101, integer(1))];
    cycle.rows = (0..101).map(|at| Row::new(format!("r{at}"), terms(at), Some(integer(1)), Some(integer(1)))).collect();
    let (whole, limits) = (joined(&[hard_part(), cycle]), || Limits::none().with_work(20_000_000_000));
    let answer = ilp2knap::solve(&whole, &searching(), &limits()).unwrap();
    assert_eq!((answer.status, answer.folding.unwrap().parts), (Status::Infeasible, 2));
    let counted = ilp2knap::count(&whole, &searching(), &limits()).unwrap();
    assert_eq!((counted.extent, counted.count), (Extent::Complete, 0.into()));
}

#[derive(Default)]
struct Store(Mutex<HashMap<String, String>>);

impl run_limits::Checkpoint for Store {
    fn load(&self, key: &str) -> Option<String> {
        self.0.lock().unwrap().get(key).cloned()
    }

    fn save(&self, key: &str, entry: Option<String>) {
        entry.into_iter().for_each(|entry| _ = self.0.lock().unwrap().insert(key.into(), entry));
    }
}

#[test]
fn hard_parts_each_get_a_solution_early_and_a_checkpoint_keeps_their_best() {
    // Multi-knapsacks whose gains follow their weights.
    let part = |seed: i64| {
        let weight = |row: i64, at: i64| ((1000 * (row + seed) + at + 1).pow(3) % 1_000_003).pow(3) % 997 + 1;
        let gain = |at: i64| (0..10).map(|row| weight(row, at)).sum::<i64>() / 10 + weight(10, at) / 2;
        let terms = |row| (0..200).map(|at| (at as usize, integer(weight(row, at)))).collect();
        let mut part = Model::default();
        part.columns = (0..200).map(|at| binary(-gain(at), at as usize)).collect();
        part.rows = (0..10).map(|row| Row::new(format!("r{row}"), terms(row), None, Some(integer(25_000)))).collect();
        part
    };
    let (whole, store) = (joined(&[part(0), part(20), part(40)]), Arc::new(Store::default()));
    let objective = |limits: Limits| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        let answer = pool.install(|| ilp2knap::solve(&whole, &searching(), &limits)).unwrap();
        (answer.status, answer.solution.unwrap().objective)
    };
    // Less than the first turns of the three would take.
    let short = || Limits::none().with_work(25_000_000);
    let (status, early) = objective(short());
    assert_eq!(status, Status::Limit(Stop::Work));
    let (_, later) = objective(Limits::none().with_work(300_000_000).with_checkpoint(store.clone()));
    assert!(later < early && objective(short().with_checkpoint(store)).1 <= later);

    // The bounds of the parts add up to more than this, though no part could tell alone.
    let mut options = searching();
    let bound = ilp2knap::solve(&whole, &options, &Limits::none().with_work(300_000_000)).unwrap().bound.unwrap();
    options.reduce.cutoff = Some(bound - integer(1000));
    let limits = Limits::none().with_work(2_000_000_000).with_checkpoint(Arc::new(Store::default()));
    let answer = ilp2knap::solve(&whole, &options, &limits).unwrap();
    assert!(answer.status == Status::Infeasible && limits.work() < 1_000_000_000, "{}", limits.work());
}

#[test]
fn a_limit_on_parts_keeps_the_start_and_proves_nothing() {
    let (whole, mut options) = (joined(&[hard_part(), hard_part()]), searching());
    options.start = Some(vec![integer(0); 180]);
    let answer = ilp2knap::solve(&whole, &options, &Limits::none().with_work(100_000_000)).unwrap();
    assert_eq!((answer.status, answer.folding.unwrap().parts), (Status::Limit(Stop::Work), 2));
    assert!(answer.bound.unwrap() < answer.solution.unwrap().objective);
}

#[test]
fn a_factored_equation_is_solved_and_counted_in_less_memory_than_its_weights_take() {
    let (model, limits) = (path(2500, 40), Limits::none().with_memory(24 << 20));
    let mut options = searching();
    let refusal = ilp2knap::reduce(&model, &options.reduce, &limits).unwrap_err();
    assert_eq!(refusal.stop(), Some(Stop::Memory));
    let answer = ilp2knap::solve(&model, &options, &limits).unwrap();
    assert_eq!((answer.status, answer.solution.unwrap().objective), (Status::Optimal, truth(2500).0));
    let Ok(Outcome::Reduced(reduction)) = ilp2knap::reduce(&model, &options.reduce, &Limits::none()) else { panic!() };
    let folding = answer.folding.unwrap();
    assert_eq!((&folding.capacity, folding.is_factored), (reduction.capacity(), true));

    options.engine = Engine::Lattice;
    assert_eq!(ilp2knap::solve(&model, &options, &limits).unwrap().status, Status::Limit(Stop::Memory));
    let counted = ilp2knap::count(&path(1100, 20), &searching(), &Limits::none()).unwrap();
    assert_eq!((counted.extent, counted.count), (Extent::Complete, truth(1100).1));
}

#[test]
fn a_part_of_many_rows_is_solved_and_counted_by_those_beside_a_small_one() {
    let mut whole = joined(&[path(1100, 20), path(4, 5)]);
    whole.sense = Sense::Maximise;
    let answer = ilp2knap::solve(&whole, &searching(), &Limits::none()).unwrap();
    assert!(answer.folding.is_some_and(|folding| folding.parts == 2 && folding.is_factored));
    assert_eq!(answer.solution.unwrap().objective, truth(1100).0 + truth(4).0);
    assert_eq!(ilp2knap::count(&whole, &searching(), &Limits::none()).unwrap().count, truth(1100).1 * truth(4).1);
}

#[test]
fn the_files_of_a_factored_equation_are_those_of_the_written_one_and_verify() {
    let (model, mut options) = (path(160, 100), ReduceOptions::default());
    (options.presolve, options.effort) = (false, Effort::Quick);
    let Ok(Outcome::Reduced(reduction)) = ilp2knap::reduce(&model, &options, &Limits::none()) else { panic!() };
    assert!(reduction.outline().1.is_factored());
    let (knapsack, record) = (reduction.knapsack(), reduction.record());
    ilp2knap::verify(&model, &knapsack, record).unwrap();
    for format in [Format::Mps, Format::Lp] {
        let (mut streamed, mut whole) = (Vec::new(), Vec::new());
        reduction.write_knapsack(format, &mut streamed).unwrap();
        knapsack.write(format, &mut whole).unwrap();
        assert!(streamed == whole);
        assert!(reduction.file_bytes().abs_diff(whole.len() as u64) < whole.len() as u64 / 10);
    }
    let mut streamed = Vec::new();
    reduction.write_record(&mut streamed).unwrap();
    let text = format!("{{\"version\":2,\"record\":{}}}\n", serde_json::to_string(record).unwrap());
    assert!(streamed == text.as_bytes());
}
