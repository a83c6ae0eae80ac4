use good_lp::{Expression, Solution as _, variable, variables};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

const COLUMNS: usize = 4;

fn dot(factors: &[i32], point: &[i32]) -> i32 {
    factors.iter().zip(point).map(|(factor, value)| factor * value).sum()
}

fn tenths(factors: &[i32], variables: &[Variable]) -> Expression {
    factors.iter().zip(variables).map(|(factor, variable)| f64::from(*factor) / 10.0 * *variable).sum()
}

proptest! {
    #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    /// Tenths have no exact float, so an equation holds only if each float is read as its decimal.
    #[test]
    fn models_in_tenths_agree_with_enumeration(
        costs in vec(-9..=9i32, COLUMNS),
        rows in vec((vec(-9..=9i32, COLUMNS), -1..=1i32, -12..=12i32), 0..4),
        maximise: bool,
    ) {
        let mut problem = ProblemVariables::new();
        // good_lp strips these names of their digits, and numbers the repeats.
        let x = ["x2", "x", "", "x 2"].map(|name| problem.add(variable().name(name).integer().clamp(-1, 2)));
        let objective = tenths(&costs, &x) + 7;
        let problem = if maximise { problem.maximise(objective) } else { problem.minimise(objective) };
        let constraints = rows.iter().map(|(factors, relation, side)| {
            let (sum, side) = (tenths(factors, &x), f64::from(*side) / 10.0);
            match relation { -1 => sum.leq(side), 0 => sum.eq(side), _ => sum.geq(side) }
        });
        let solved = problem.using(solver).with_all(constraints).solve();

        let holds = |point: &[i32; COLUMNS]| {
            rows.iter().all(|(factors, relation, side)| [0, *relation].contains(&(dot(factors, point) - side).signum()))
        };
        let points = (0..256).map(|code| [0, 2, 4, 6].map(|shift| (code >> shift & 3) - 1));
        let values = points.filter(holds).map(|point| dot(&costs, &point));
        match if maximise { values.max() } else { values.min() } {
            None => prop_assert_eq!(solved.err(), Some(ResolutionError::Infeasible)),
            Some(best) => {
                let solution = solved.unwrap();
                let point = x.map(|variable| solution.value(variable) as i32);
                prop_assert!(holds(&point) && matches!(solution.status(), SolutionStatus::Optimal));
                prop_assert_eq!(dot(&costs, &point), best);
            }
        }
    }
}

/// The largest integer x with `factor * x <= side` and `0 <= x <= upper`.
fn largest([factor, side, upper]: [f64; 3], reading: &ReadOptions) -> Result<f64, ResolutionError> {
    variables! { problem: 0 <= x (integer) <= upper; }
    let problem = problem.maximise(x).using(solver).with_reading(reading.clone());
    problem.with((factor * x).leq(side)).solve().map(|solution| solution.value(x))
}

#[test]
fn a_float_means_what_its_digits_do_in_a_file() {
    let (usual, mut exact) = (ReadOptions::default(), ReadOptions::default());
    (exact.decimals_as_fractions, exact.huge_is_infinite) = (Some(false), Some(false));
    for (numbers, meant, written) in [
        ([1.1 * 3.0, 33.0, 99.0], Ok(10.0), 9.0),
        ([1.0, 0.29 * 100.0, 99.0], Ok(29.0), 28.0),
        ([1.0, 99.0, 0.3 / 0.1], Ok(3.0), 2.0),
        ([1e19, 1e20, 100.0], Ok(10.0), 10.0),
    ] {
        assert_eq!((largest(numbers, &usual), largest(numbers, &exact)), (meant, Ok(written)), "{numbers:?}");
    }
}

#[test]
fn a_huge_side_is_none_only_on_request() {
    let mut reading = ReadOptions::default();
    assert_eq!(largest([1.0, 1e30, 1e20], &reading), Ok(1e20));
    reading.huge_is_infinite = Some(true);
    assert_eq!(largest([1.0, 1e30, 1e20], &reading), Err(ResolutionError::Unbounded));
}

#[test]
fn a_tolerance_absorbs_noise_that_cannot_be_undone() {
    let (numbers, mut reading) = ([1.0, 2.999_999_999_999_995, 99.0], ReadOptions::default());
    assert_eq!(largest(numbers, &reading), Ok(2.0));
    reading.tolerance = parse_number("1e-9");
    assert_eq!(largest(numbers, &reading), Ok(3.0));
}

#[test]
fn an_equation_with_a_huge_side_stays_an_equation() {
    variables! { problem: x (integer); }
    assert_eq!(problem.maximise(x).using(solver).with((1.0 * x).eq(1e25)).solve().unwrap().value(x), 1e25);
}

#[test]
fn values_keep_digits_that_a_float_would_lose() {
    variables! { problem: 0 <= x (integer); 0 <= y (integer); }
    let solution = problem.maximise(y).using(solver).with(x << 16_777_217).with((y - 1e20 * x).leq(1)).solve().unwrap();
    assert_eq!(solution.value(x), 16_777_217.0);
    assert_eq!(solution.exact_value(y).to_string(), "1677721700000000000000000001");
}

#[test]
fn what_has_no_optimum_is_an_error_that_says_why() {
    let failure = |factor: f64, integer: bool| {
        let mut problem = ProblemVariables::new();
        let definition = if integer { variable().integer() } else { variable() };
        let [x, y] = [(); 2].map(|()| problem.add(definition.clone().min(0)));
        let rows = [(factor * x + 3 * y).leq(7), (factor * x + factor * x + 5 * y).leq(13)];
        problem.maximise(x + 2 * y).using(solver).with_all(rows).solve().unwrap_err()
    };
    assert_eq!(failure(-2.0, true), ResolutionError::Unbounded);
    assert!(failure(f64::NAN, true).to_string().contains("constraint 0: v0 has the coefficient NaN"));
    assert!(failure(f64::INFINITY, true).to_string().contains("v0 has the coefficient +inf"));
    assert!(failure(2.0, false).to_string().contains("not a pure integer program"));
}

/// Fill eight rows as far as can be. Good solutions are easy to find, and a proof is out of reach.
fn packing() -> (Problem, Vec<Variable>) {
    let mut problem = ProblemVariables::new();
    let x = problem.add_vector(variable().binary(), 100);
    let weight = |row: u32, column: u32| f64::from((row * 100 + column).pow(3) % 9973);
    let sums = [0, 1, 2, 3, 4, 5, 6, 7].map(|row| (0..).zip(&x).map(|(j, x)| weight(row, j) * *x).sum::<Expression>());
    let problem = problem.maximise(sums.iter().sum::<Expression>()).using(solver);
    (problem.with_all(sums.map(|sum| sum.leq(200_000))), x)
}

#[test]
fn a_gap_ends_the_search_and_is_not_called_optimal() {
    let near = packing().0.with_mip_gap(0.5).unwrap().solve().unwrap();
    assert!(matches!(near.status(), SolutionStatus::GapLimit));
    assert!(matches!(packing().0.with_mip_gap(-1.0), Err(MipGapError::Negative)));
}

#[test]
fn a_start_is_the_solution_if_there_is_no_time_for_another() {
    let (problem, x) = packing();
    let solution = problem.with_initial_solution([(x[3], 1.0)]).with_time_limit(0).solve().unwrap();
    assert!(matches!(solution.status(), SolutionStatus::TimeLimit));
    assert_eq!((solution.value(x[2]), solution.value(x[3])), (0.0, 1.0));
}

#[test]
fn a_limit_before_any_solution_is_an_error() {
    let error = packing().0.with_time_limit(0).solve().unwrap_err();
    assert_eq!(error, ResolutionError::Str("the time limit was reached".into()));
}
