//! Small programs of the kinds that need cuts, learning and symmetry, and their optima by enumeration.

use fastrand::Rng;
use int_rows::{Interval, Row};

use crate::branch::program::{Program, Range, activity};

pub(super) const KINDS: [fn(&mut Rng) -> Program; 6] = [knapsacks, bins, fixed_charges, schedule, graph, equations];

fn program(costs: Vec<i64>, tops: impl IntoIterator<Item = i64>, rows: Vec<Row<i64>>) -> Program {
    Program { costs, bounds: tops.into_iter().map(|top| (0, top)).collect(), rows, cuts: Vec::new() }
}

fn numbers(random: &mut Rng, count: usize, range: std::ops::Range<i64>) -> Vec<i64> {
    (0..count).map(|_| random.i64(range.clone())).collect()
}

fn knapsacks(random: &mut Rng) -> Program {
    let row = |_| {
        let weights = numbers(random, 11, -8..40);
        let limit = weights.iter().sum::<i64>() / 2;
        Row::new(weights.into_iter().enumerate(), Interval::at_most(limit))
    };
    let rows = (0..3).map(row).collect();
    program(numbers(random, 11, -30..5), (0..11).map(|column| 1 + i64::from(column < 2)), rows)
}

/// Column `4 item + bin`, and then one for each bin.
fn bins(random: &mut Rng) -> Program {
    let sizes = numbers(random, 6, 2..8);
    let once = (0..6).map(|item| Row::equation((0..4).map(|bin| (4 * item + bin, 1)), 1));
    let load =
        |bin: usize| (0..6).map(|item| (4 * item + bin, sizes[item])).chain([(24 + bin, -9)]).collect::<Vec<_>>();
    let rows = once.chain((0..4).map(|bin| Row::new(load(bin), Interval::at_most(0)))).collect();
    program((0..28).map(|column| i64::from(column >= 24)).collect(), [1; 28], rows)
}

/// Lot sizing: for each period, what is made, what is kept, and whether the machine is set up.
fn fixed_charges(random: &mut Rng) -> Program {
    let mut rows = Vec::new();
    for period in 0..5 {
        let kept_before = (period > 0).then(|| (3 * period - 2, 1));
        rows.push(Row::equation(
            [(3 * period, 1), (3 * period + 1, -1)].into_iter().chain(kept_before),
            random.i64(0..4),
        ));
        rows.push(Row::new([(3 * period, 1), (3 * period + 2, -7)], Interval::at_most(0)));
    }
    let costs = (0..15).map(|column| random.i64(0..if column % 3 == 2 { 20 } else { 4 })).collect();
    program(costs, (0..15).map(|column| [7, 5, 1][column % 3]), rows)
}

/// Four jobs on one machine: their starts, then which of each pair goes first.
fn schedule(random: &mut Rng) -> Program {
    let (lengths, mut rows) = (numbers(random, 4, 1..5), Vec::new());
    for (pair, (a, b)) in (0..4).flat_map(|a| (0..a).map(move |b| (a, b))).enumerate() {
        rows.push(Row::new([(a, 1), (b, -1), (4 + pair, 50)], Interval::at_most(50 - lengths[a])));
        rows.push(Row::new([(b, 1), (a, -1), (4 + pair, -50)], Interval::at_most(-lengths[b])));
    }
    program([numbers(random, 4, 1..6), vec![0; 6]].concat(), [8, 8, 8, 8, 1, 1, 1, 1, 1, 1], rows)
}

/// Clauses of two and three literals.
fn graph(random: &mut Rng) -> Program {
    let row = |index: usize| {
        let terms: Vec<_> =
            (0..2 + index % 2).map(|_| (random.usize(..14), if random.u8(..5) == 0 { -1 } else { 1 })).collect();
        let most = terms.iter().filter(|term| term.1 > 0).count() as i64 - 1;
        Row::new(terms, Interval::at_most(most))
    };
    let rows = (0..30).map(row).collect();
    let most = random.i64(1..9);
    program(numbers(random, 14, -most..0), [1; 14], rows)
}

/// Often infeasible, and not by its relaxation.
fn equations(random: &mut Rng) -> Program {
    let row = |_| Row::equation(numbers(random, 8, -6..9).into_iter().enumerate(), random.i64(5..25));
    let rows = (0..3).map(row).collect();
    program(numbers(random, 8, -3..4), [3; 8], rows)
}

/// Every point that satisfies the rows.
pub(super) fn points(program: &Program) -> Vec<Vec<i64>> {
    fn extend(program: &Program, bounds: &mut [Range], column: usize, found: &mut Vec<Vec<i64>>) {
        let may_hold = |row: &Row<i64>| {
            let (least, most) = activity(&row.terms, bounds);
            row.sides.lower.is_none_or(|side| most >= side.into())
                && row.sides.upper.is_none_or(|side| least <= side.into())
        };
        if !program.rows.iter().all(may_hold) {
            return;
        }
        let Some(&(lower, upper)) = bounds.get(column) else {
            return found.push(bounds.iter().map(|range| range.0).collect());
        };
        for value in lower..=upper {
            bounds[column] = (value, value);
            extend(program, bounds, column + 1, found);
        }
        bounds[column] = (lower, upper);
    }
    let mut found = Vec::new();
    extend(program, &mut program.bounds.clone(), 0, &mut found);
    found
}
