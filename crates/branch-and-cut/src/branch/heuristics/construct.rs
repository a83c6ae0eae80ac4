//! A first solution without the relaxation, in a few passes over the rows. It only finds; a miss proves nothing.
//!
//! The cheapest corner of the box is tried first. Then every column *rests* at one end of its range, and each broken row
//! is mended by the column that does least harm to the others and costs least for the good that it does. A column only
//! ever moves away from its rest, so this ends. If it fails, the dearest corner may do. Last, each column goes as far
//! towards its cheap end as the rows allow.
//!
//! For `x + y >= 1` and `y + z >= 1` at costs 2, 3 and 2, all rest at 0. `y` mends both rows at 1.5 each, and is taken.
//!
//! Sources: Chvátal, "A greedy heuristic for the set-covering problem" (1979); Achterberg, "Constraint Integer
//! Programming" (2007), for shifting and one-opt.

use std::collections::VecDeque;

use int_rows::{Sorting, Word, columns};
use run_limits::Limits;
use search_core::Halt;

use crate::branch::program::{Program, activity};
use crate::branch::relaxation::nearest;
use crate::branch::tuning::TUNING;
use crate::host::Host;

/// The work of visiting a term, and the terms between two looks at the limits.
const TERM_WORK: u64 = 8;
const TERMS_BETWEEN_CHECKS: u64 = 100_000;

/// Offers the solutions that it finds. With a `hint`, the columns start from there, rounded.
pub(in crate::branch) fn run(
    program: &Program,
    hint: Option<&[f64]>,
    host: &dyn Host,
    limits: &Limits,
) -> Result<(), Halt> {
    let offer = |point: &[i64]| {
        limits.spend(TERM_WORK * program.size())?;
        let is_better = host.cutoff().is_none_or(|cutoff| program.cost_of(point) <= cutoff);
        if is_better && program.admits(point) { host.offer(point) } else { Ok(()) }
    };
    let ends = program.bounds.iter().zip(&program.costs);
    let (cheap, dear): (Vec<_>, Vec<_>) =
        ends.map(|(&(lower, upper), &cost)| if cost < 0 { (upper, lower) } else { (lower, upper) }).unzip();
    offer(&cheap)?;
    let mut walk = Walk::new(program, rests(program, &cheap));
    for (column, (&value, &(lower, upper))) in hint.unwrap_or_default().iter().zip(&program.bounds).enumerate() {
        walk.shift(column, nearest(value).clamp(lower, upper) - walk.point[column]);
    }
    if !walk.mend(limits)? {
        if !program.admits(&dear) {
            return Ok(());
        }
        walk = Walk::new(program, dear);
    }
    walk.cheapen(&cheap);
    offer(&walk.point)
}

/// For each column, the end that most of its rows have their sides near, or else the `cheap` one. So the columns of
/// `x + y + z = 1` rest at 0, however they are complemented.
fn rests(program: &Program, cheap: &[i64]) -> Vec<i64> {
    let mut votes_for_upper = vec![0_i64; program.columns()];
    for row in &program.rows {
        let (least, most) = activity(&row.terms, &program.bounds);
        let side = i128::from(row.sides.lower.or(row.sides.upper).unwrap_or(0));
        // A side in the middle third says nothing.
        let (above_least, below_most) = (side - least, most - side);
        let vote = i64::from(above_least > 2 * below_most) - i64::from(below_most > 2 * above_least);
        row.terms.iter().for_each(|&(column, factor)| votes_for_upper[column] += vote * factor.signum());
    }
    let end = |(column, votes): (usize, i64)| match votes {
        0 => cheap[column],
        1.. => program.bounds[column].1,
        _ => program.bounds[column].0,
    };
    votes_for_upper.into_iter().enumerate().map(end).collect()
}

/// A point of the box, with the activity of each row. The program's numbers keep those within 128 bits.
struct Walk<'a> {
    program: &'a Program,
    columns: Vec<Vec<(usize, i64)>>,
    point: Vec<i64>,
    /// By column: 1 if it may rise, and -1 if it may fall.
    ways: Vec<i64>,
    activities: Vec<i128>,
}

impl<'a> Walk<'a> {
    fn new(program: &'a Program, point: Vec<i64>) -> Self {
        let ways = point.iter().zip(&program.bounds).map(|(value, range)| if *value == range.0 { 1 } else { -1 });
        let activities = program.rows.iter().map(|row| row.activity(&point)).collect();
        Self { program, columns: columns(&program.rows, point.len()), ways: ways.collect(), point, activities }
    }

    /// What the activity must gain for the row to hold, after a `change`. Negative if it must lose.
    fn lack(&self, row: usize, change: i128) -> i128 {
        let (sides, activity) = (&self.program.rows[row].sides, self.activities[row] + change);
        let short = sides.lower.map_or(0, |lower| (i128::from(lower) - activity).max(0));
        short + sides.upper.map_or(0, |upper| (i128::from(upper) - activity).min(0))
    }

    fn shift(&mut self, column: usize, by: i64) {
        self.point[column] += by;
        self.columns[column].iter().for_each(|(row, factor)| self.activities[*row] += factor.times(&by));
    }

    /// True if every row holds afterwards.
    fn mend(&mut self, limits: &Limits) -> Result<bool, Halt> {
        let mut broken: VecDeque<usize> = (0..self.activities.len()).filter(|&row| self.lack(row, 0) != 0).collect();
        let (mut left, mut unchecked) = (TUNING.construction_passes * self.program.size(), 0);
        while let Some(&row) = broken.front() {
            if self.lack(row, 0) == 0 {
                broken.pop_front();
                continue;
            }
            let terms = &self.program.rows[row].terms;
            let visits: u64 = terms.iter().map(|term| 1 + self.columns[term.0].len() as u64).sum();
            (left, unchecked) = (left.saturating_sub(visits), unchecked + visits);
            if unchecked > TERMS_BETWEEN_CHECKS {
                limits.spend(TERM_WORK * std::mem::take(&mut unchecked))?;
            }
            let moves = terms.iter().filter_map(|&(column, factor)| self.rate(row, column, factor));
            let best = moves.min_by(|a, b| a.harm.cmp(&b.harm).then(a.price.total_cmp(&b.price)));
            let Some(Move { column, by, .. }) = best.filter(|_| left > 0) else { return Ok(false) };
            let is_broken_by =
                |&&(row, factor): &&(usize, i64)| self.lack(row, 0) == 0 && self.lack(row, factor.times(&by)) != 0;
            broken.extend(self.columns[column].iter().filter(is_broken_by).map(|entry| entry.0));
            self.shift(column, by);
        }
        Ok(true)
    }

    /// The move of a column that mends `row` as far as it can, if it can go that way.
    fn rate(&self, row: usize, column: usize, factor: i64) -> Option<Move> {
        let (lack, way, (lower, upper)) = (self.lack(row, 0), self.ways[column], self.program.bounds[column]);
        let room = if way > 0 { upper - self.point[column] } else { self.point[column] - lower };
        if room == 0 || (lack > 0) != (factor * way > 0) {
            return None;
        }
        let by = way * lack.unsigned_abs().div_ceil(factor.unsigned_abs().into()).min(room as u128) as i64;
        let (mut harm, mut good) = (0, 0.0);
        for &(other, factor) in &self.columns[column] {
            let (before, after) = (self.lack(other, 0), self.lack(other, factor.times(&by)));
            if after.abs() > before.abs() || after.signum() * before.signum() < 0 {
                // Only an exact move mends an equation again, so one counts for more than an inequality.
                harm += 1 + u32::from(self.program.rows[other].sides.fixed().is_some());
            } else if before != 0 {
                good += 1.0 - after.float() / before.float();
            }
        }
        let cost = self.program.costs[column].float() * by.float();
        Some(Move { column, by, harm, price: if cost > 0.0 { cost / good } else { cost } })
    }

    /// Moves each column towards its `cheap` end while all rows hold, the dearest for its rows first.
    fn cheapen(&mut self, cheap: &[i64]) {
        let mut order: Vec<usize> = (0..cheap.len()).filter(|&column| self.point[column] != cheap[column]).collect();
        let saving = |column: usize| self.program.costs[column].float().abs() / (1 + self.columns[column].len()) as f64;
        order.order_by(|&a, &b| saving(b).total_cmp(&saving(a)));
        for column in order {
            let wanted = cheap[column] - self.point[column];
            let room = |&(row, factor): &(usize, i64)| {
                let sides = &self.program.rows[row].sides;
                let side = if (factor > 0) == (wanted > 0) { sides.upper } else { sides.lower }?;
                Some((i128::from(side) - self.activities[row]).abs() / i128::from(factor).abs())
            };
            let steps = self.columns[column].iter().filter_map(room).fold(wanted.abs().into(), i128::min);
            self.shift(column, wanted.signum() * steps as i64);
        }
    }
}

struct Move {
    column: usize,
    by: i64,
    /// The rows that it leaves further from holding.
    harm: u32,
    /// Its cost for each row that it mends.
    price: f64,
}
