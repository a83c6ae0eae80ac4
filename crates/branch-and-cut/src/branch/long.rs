//! Systems whose numbers fit no word. The search runs on [shortened](crate::shortened) rows, and the exact ones
//! decide each box that those leave in doubt.
//!
//! A box is in doubt if the short relaxation has an integer optimum that breaks an exact row, or that only seems cheaper
//! than the incumbent. Such a box is split on its largest term of the form at fault. As it shrinks, fewer bits of that
//! form need be dropped, and once that gains enough the box is shortened afresh and searched on its own. So costs of
//! `10^40 x + y` are searched for `x` first and then for `y`. Coarse columns are narrowed round the point likewise.

use int_rows::Word;
use num_bigint::BigInt;
use num_traits::Signed;
use run_limits::{Limits, Stop};
use search_core::guided::Guided;
use search_core::problem::system::System;
use search_core::{DebugSolution, Halt};

use super::program::{Program, Range};
use super::run;
use crate::branch::tuning::TUNING;
use crate::host::{Host, Ruling, within_word};
use crate::shortened::{FINE_BITS, Region, Shortened};

/// The range of a short row's activity, which leaves every side within the program's 61 bits.
pub(super) const BITS: u64 = 60;
/// A coarse column is narrowed to no fewer blocks on either side of the point, since shortening blurs a few.
const LEAST_REACH: i64 = 1 << 8;
/// Searches within searches. Each gains about 18 bits of a coarse column.
const MOST_DEPTH: u64 = 1000;
/// A search and its restarts hold up to about 200 kB of stack, so every few go on in a thread with a stack of its own.
const SEARCHES_PER_STACK: u64 = 4;
const STACK_BYTES: usize = 4 << 20;
/// The work for each term, and for each 64 bits of it, in exact arithmetic.
const TERM_WORK: (u64, u64) = (100, 10);

/// Proves that the view's system has no point cheaper than the incumbent, after offering those that it has.
pub(super) fn solve(view: &Guided, limits: &Limits) -> Result<(), Halt> {
    let exact = view.system::<BigInt>();
    let terms = exact.rows.iter().map(|row| row.terms.len()).sum::<usize>() + exact.costs.len();
    let pass_work = terms as u64 * (TERM_WORK.0 + TERM_WORK.1 * (view.bits() / 64));
    log::debug!("branch: numbers of {} bits are shortened", view.bits());
    search(view, &exact, Region::whole(&exact), Level { depth: 0, pass_work }, limits)
}

#[derive(Clone, Copy, Default)]
struct Level {
    /// The searches that wait for this one.
    depth: u64,
    /// The work of one pass over the exact rows.
    pass_work: u64,
}

fn search(view: &Guided, exact: &System<BigInt>, region: Region, level: Level, limits: &Limits) -> Result<(), Halt> {
    if level.depth > MOST_DEPTH {
        return Err(Halt::Unsuited("the ranges of its columns have over 18,000 bits".into()));
    }
    limits.spend(4 * level.pass_work)?;
    let Some(short) = Shortened::new(exact, region, BITS) else { return Ok(()) };
    let program = Program::from(&short.system);
    limits.admit((level.depth + 1).saturating_mul(program.bytes()))?;
    run::solve(program, &Long { level, ..Long::new(view, exact, short) }, limits)
}

/// The host of one shortened box.
pub(crate) struct Long<'a> {
    view: &'a Guided<'a>,
    /// The view's system.
    exact: &'a System<BigInt>,
    pub(crate) short: Shortened,
    is_exact: bool,
    level: Level,
}

impl<'a> Long<'a> {
    /// For the whole box of the view.
    pub(crate) fn new(view: &'a Guided<'a>, exact: &'a System<BigInt>, short: Shortened) -> Self {
        Self { view, exact, is_exact: short.is_exact(), short, level: Level::default() }
    }

    fn search_afresh(&self, region: Region, limits: &Limits) -> Result<Ruling, Halt> {
        let level = Level { depth: self.level.depth + 1, ..self.level };
        let settle = || search(self.view, self.exact, region, level, limits).map(|()| Ruling::Settled);
        if !level.depth.is_multiple_of(SEARCHES_PER_STACK) {
            return settle();
        }
        let thread = rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(STACK_BYTES).build();
        thread.map_err(|_| Stop::Memory)?.install(settle)
    }

    /// A split that cuts off values of a coarse column far from the point. Without any, each has fewer bits than it had.
    fn narrowing(&self, ranges: &[Range], point: &[i64]) -> Option<Ruling> {
        self.short.blocks.iter().enumerate().filter(|(_, block)| **block > 0).find_map(|(column, &block)| {
            // As many blocks as a fine column can hold, so that few boxes are needed.
            let reach = LEAST_REACH.max(1 << (FINE_BITS - 2).saturating_sub(block));
            let ((lower, upper), at) = (ranges[column], point[column]);
            let below = (lower < at - reach).then_some(at - reach - 1).or((upper > at + reach).then_some(at + reach))?;
            Some(Ruling::Split { column, below })
        })
    }

    /// Where no column is coarse.
    fn rule_on_point(&self, ranges: &[Range], point: &[i64], limits: &Limits) -> Result<Ruling, Halt> {
        let Self { view, exact, short, .. } = self;
        let (region, exact_point, objective) =
            (short.exact_region(ranges), short.exact_point(point), exact.objective());
        // A box is empty if a row's activity cannot reach its sides there, or its least cost is no improvement.
        let (terms, shift, is_empty) = match exact.rows.iter().position(|row| !row.holds(&exact_point)) {
            Some(broken) => {
                let (row, (least, most)) = (&exact.rows[broken], region.activity(&exact.rows[broken].terms));
                let misses = row.sides.lower.as_ref().is_some_and(|side| most < *side)
                    || row.sides.upper.as_ref().is_some_and(|side| least > *side);
                (&row.terms, short.row_shifts[broken], misses)
            }
            None => {
                view.offer(&exact_point)?;
                (
                    &objective,
                    short.cost_shift,
                    view.best_cost().is_some_and(|best| region.activity(&objective).0 >= best),
                )
            }
        };
        if is_empty {
            view.debug_solution().check("the exact rows of a box", |point| !region.contains(point));
            return Ok(Ruling::Settled);
        } else if shift == 0 {
            return Ok(Ruling::Open);
        } else if region.excess_bits(terms, BITS) <= shift.saturating_sub(TUNING.reshortening_bits) {
            return self.search_afresh(region, limits);
        }
        let largest = terms.iter().max_by_key(|(column, factor)| factor.abs() * region.range(*column));
        let column = largest.expect("a form that must lose bits has an open column").0;
        // Halving gains a bit with each split, whatever the point does.
        let (lower, upper) = ranges[column];
        Ok(Ruling::Split { column, below: lower + (upper - lower) / 2 })
    }
}

impl Host for Long<'_> {
    /// The greatest short cost of a point that may be cheaper than the incumbent.
    fn cutoff(&self) -> Option<i128> {
        Some(within_word((self.view.best_cost()? - 1 - &self.short.cost_floor) >> self.short.cost_shift))
    }

    fn best_point(&self) -> Option<Vec<i64>> {
        self.view.best_point().map(|point| self.short.short_point(&point))
    }

    /// Takes the point if it satisfies the exact rows. Even then the cutoff may stay above its short cost.
    fn offer(&self, point: &[i64]) -> Result<(), Halt> {
        let point = self.short.exact_point(point);
        if self.exact.admits(&point) { self.view.offer(&point) } else { Ok(()) }
    }

    fn raise_bound(&self, bound: i128) {
        // A bound on a part of the box is none on the whole.
        if self.level.depth == 0 {
            let bound = &self.short.cost_floor + (bound.wide() << self.short.cost_shift);
            self.view.raise_bound(self.view.best_cost().into_iter().fold(bound, BigInt::min));
        }
    }

    fn debug_solution(&self) -> DebugSolution<i64> {
        let inside = |point: &[BigInt]| self.short.region.contains(point).then(|| self.short.short_point(point));
        self.view.debug_solution().and_then(inside)
    }

    fn is_exact(&self) -> bool {
        self.is_exact
    }

    fn is_coarse(&self, column: usize) -> bool {
        self.short.blocks[column] > 0
    }

    fn rule(&self, ranges: &[Range], point: &[i64], limits: &Limits) -> Result<Ruling, Halt> {
        if !self.short.has_coarse_column() {
            limits.spend(self.level.pass_work)?;
            return self.rule_on_point(ranges, point, limits);
        }
        self.narrowing(ranges, point).map_or_else(|| self.search_afresh(self.short.exact_region(ranges), limits), Ok)
    }
}
