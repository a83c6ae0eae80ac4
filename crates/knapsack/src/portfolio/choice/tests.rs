//! Which engine leads on each kind of model.

use int_rows::{Interval, Row};
use num_bigint::BigInt;
use search_core::problem::guide::Guide;

use super::*;

/// Each has its terms, its side, and whether that is only an upper one.
type Rows = Vec<(Vec<(usize, u64)>, u64, bool)>;

/// Numbers from 1 to `most`, without a pattern.
fn draws(seed: u64, most: u64) -> impl Iterator<Item = u64> {
    let states = std::iter::successors(Some(seed + 77), |state| Some(state * 48_271 % 0x7fff_ffff));
    states.skip(3).map(move |state| 1 + state % most)
}

/// 0-1 columns, with the rows as the digits of the weights.
fn folded(costs: Vec<i64>, rows: Rows) -> Problem {
    let columns = costs.len();
    let costs = costs.into_iter().map(BigInt::from).collect();
    let mut problem = Problem::new(vec![BigInt::ZERO; columns], costs, vec![BigInt::ONE; columns], BigInt::ZERO);
    let (mut guides, mut digit) = (Vec::new(), BigInt::ONE);
    for (terms, side, has_slack) in rows {
        terms.iter().for_each(|(column, factor)| problem.weights[*column] += &digit * factor);
        problem.capacity += &digit * side;
        let slack = has_slack.then(|| {
            problem.weights.push(digit.clone());
            problem.costs.push(BigInt::ZERO);
            problem.bounds.push(side.into());
            problem.len() - 1
        });
        digit *= 2 * terms.iter().map(|term| term.1).sum::<u64>();
        let sides = Interval::between(if has_slack { 0 } else { side }.into(), side.into());
        guides.push(Guide {
            row: Row::new(terms.into_iter().map(|(column, factor)| (column, factor.into())), sides),
            slack,
        });
    }
    let Problem { weights, costs, bounds, capacity, .. } = problem;
    Problem::new(weights, costs, bounds, capacity).with_guides(guides)
}

fn gains(columns: usize) -> Vec<i64> {
    draws(0, 1000).take(columns).map(|gain| -(gain as i64)).collect()
}

/// Full rows that each take half of their columns.
fn dense_rows(rows: u64, columns: usize, has_slack: bool) -> Rows {
    let row = |seed| {
        let terms: Vec<_> = draws(seed, 99).take(columns).enumerate().collect();
        let half = terms.iter().map(|term| term.1).sum::<u64>() / 2;
        (terms, half, has_slack)
    };
    (1..=rows).map(row).collect()
}

/// Each cell of a square is a column. `line_of` says which of `lines` rows has it, of which each takes one cell.
fn lines(size: usize, lines: usize, has_slack: bool, line_of: fn(usize, usize) -> usize) -> Rows {
    let cells = |line| {
        (0..size * size).filter(|cell| line_of(cell / size, cell % size) == line).map(|cell| (cell, 1)).collect()
    };
    (0..lines).map(|line| (cells(line), 1, has_slack)).collect()
}

fn assignment(size: usize) -> Rows {
    [lines(size, size, false, |rank, _| rank), lines(size, size, false, |_, file| file)].concat()
}

/// The engine that is first to have had a second of work.
fn leader(entrants: Vec<Entrant>) -> Engine {
    let clock = |entrant: &Entrant| entrant.claim.clock(1_000_000_000);
    entrants.iter().min_by(|a, b| clock(a).total_cmp(&clock(b))).unwrap().engine
}

fn optimiser(problem: &Problem) -> Engine {
    leader(to_optimise(problem, Engine::Auto, false, &Limits::none()))
}

#[test]
fn a_market_split_goes_to_the_lattice() {
    assert_eq!(optimiser(&folded(vec![0; 50], dense_rows(6, 50, false))), Engine::Lattice);
}

#[test]
fn a_multi_knapsack_goes_to_the_small_tableau() {
    assert_eq!(optimiser(&folded(gains(100), dense_rows(10, 100, true))), Engine::Dense);
}

#[test]
fn many_sparse_rows_go_to_branch_and_cut() {
    assert_eq!(optimiser(&folded(gains(1600), assignment(40))), Engine::Branch);
}

#[test]
fn a_factored_equation_gets_no_engine_that_reads_weights_and_a_vast_one_only_branch() {
    let engines = |size: usize| {
        let Problem { costs, bounds, guides, .. } = folded(gains(size * size), assignment(size));
        let entrants = to_optimise(&Problem::factored(costs, bounds, guides), Engine::Auto, false, &Limits::none());
        entrants.iter().map(|entrant| entrant.engine).collect::<Vec<_>>()
    };
    assert_eq!(engines(5), [Engine::Dense, Engine::Sparse, Engine::Branch]);
    assert_eq!(engines(230), [Engine::Branch]);
}

#[test]
fn one_row_goes_to_a_table_if_that_fits_and_else_to_the_states_that_are_reached() {
    let with_weights = |most: u64| {
        let terms: Vec<_> = draws(1, most).take(500).enumerate().collect();
        folded(gains(500), vec![(terms, 100 * most, true)]).with_guides(Vec::new())
    };
    // The table is large enough that a second of work does not overrun its forecast.
    assert_eq!([40_000, 1 << 30].map(|most| optimiser(&with_weights(most))), [Engine::Table, Engine::Sparse]);
}

#[test]
fn listing_ten_queens_goes_to_the_lattice() {
    let diagonals = [lines(10, 19, true, |rank, file| rank + file), lines(10, 19, true, |rank, file| 9 + rank - file)];
    let queens = folded(vec![0; 100], [assignment(10), diagonals.concat()].concat());
    assert_eq!(leader(to_enumerate(&queens, Engine::Auto, true, &Limits::none())), Engine::Lattice);
}

#[test]
fn an_engine_that_is_asked_for_runs_alone() {
    let problem = folded(gains(100), dense_rows(10, 100, true));
    for asked in [Engine::Table, Engine::Sparse, Engine::Residue, Engine::Lattice, Engine::Branch, Engine::Dense] {
        let entrants = to_optimise(&problem, asked, false, &Limits::none());
        assert_eq!(entrants.iter().map(|entrant| entrant.engine).collect::<Vec<_>>(), [asked]);
    }
}
