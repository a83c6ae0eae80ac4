//! A program within a smaller box, less what that box settles. Restarts and neighbourhoods search these.

use int_rows::{Interval, Row, Side, Word, common_divisor};
use num_integer::Integer;
use run_limits::Limits;
use search_core::{DebugSolution, Halt};

use super::program::{Program, Range, activity, narrow};
use crate::host::{Host, Ruling};

const DUAL_FIXING_ROUNDS: usize = 3;

/// What is left of a program.
#[allow(clippy::large_enum_variant, reason = "it is taken apart at once")]
pub(super) enum Restricted<'a> {
    Open(Program, Restriction<'a>),
    Infeasible,
    /// Some number would outgrow its word.
    TooLarge,
}

/// The host of a restricted program, which passes everything on to the host of the whole.
pub(super) struct Restriction<'a> {
    parent: &'a dyn Host,
    /// The parent's index of each column.
    pub(super) columns: Vec<usize>,
    /// The parent's point where every column is 0.
    origin: Vec<i64>,
    /// The parent's cost is `offset + unit * cost`.
    offset: i128,
    pub(super) unit: i128,
    /// Whether the box holds all that the parent still seeks, so that a bound here is one there.
    is_whole: bool,
    debug_solution: DebugSolution<i64>,
}

/// The sides of a row that some point of the box breaks. `None` if all points do.
fn live_sides(row: &Row<i64>, bounds: &[Range]) -> Option<Interval<i128>> {
    let ((least, most), sides) = (activity(&row.terms, bounds), row.sides.map(|&side| i128::from(side)));
    let is_possible = sides.lower.is_none_or(|lower| lower <= most) && sides.upper.is_none_or(|upper| upper >= least);
    let (lower, upper) = (sides.lower.filter(|&lower| lower > least), sides.upper.filter(|&upper| upper < most));
    is_possible.then_some(Interval { lower, upper })
}

/// Fixes each column that no row keeps from moving to its cheap end. That keeps an optimum.
fn fix_unlocked(program: &Program, bounds: &mut [Range]) -> Option<bool> {
    let mut is_locked = vec![[false; 2]; bounds.len()];
    for row in &program.rows {
        let sides = live_sides(row, bounds)?;
        for &(column, factor) in &row.terms {
            is_locked[column][usize::from(factor < 0)] |= sides.lower.is_some();
            is_locked[column][usize::from(factor > 0)] |= sides.upper.is_some();
        }
    }
    let mut has_fixed = false;
    for ((range, [down, up]), &cost) in bounds.iter_mut().zip(is_locked).zip(&program.costs) {
        let end = (!down && cost >= 0).then_some(range.0).or((!up && cost <= 0).then_some(range.1));
        if let Some(end) = end.filter(|_| range.0 < range.1) {
            (*range, has_fixed) = ((end, end), true);
        }
    }
    Some(has_fixed)
}

/// Shortens the coefficients of a one-sided row that are longer than the row can be broken by, and divides by the
/// common divisor. The integer points of the box that satisfy it stay the same.
pub(super) fn tightened(mut terms: Vec<(usize, i64)>, mut sides: Interval<i128>, bounds: &[Range]) -> Option<Row<i64>> {
    if sides.lower.is_some() != sides.upper.is_some() {
        let side = if sides.upper.is_some() { Side::Upper } else { Side::Lower };
        let ((least, most), end) = (activity(&terms, bounds), sides.end_mut(side).as_mut()?);
        let excess = narrow(if side == Side::Upper { most - *end } else { *end - least }).filter(|&excess| excess > 0);
        for (column, factor) in &mut terms {
            let clipped = excess.map_or(*factor, |excess| (*factor).clamp(-excess, excess));
            let worst = if (*factor > 0) == (side == Side::Upper) { bounds[*column].1 } else { bounds[*column].0 };
            *end -= (*factor - clipped).times(&worst);
            *factor = clipped;
        }
    }
    let divisor = common_divisor(terms.iter().map(|term| &term.1)).max(1);
    terms.iter_mut().for_each(|term| term.1 /= divisor);
    let divisor = i128::from(divisor);
    let lower = sides.lower.map_or(Some(None), |lower| narrow(Integer::div_ceil(&lower, &divisor)).map(Some))?;
    let upper = sides.upper.map_or(Some(None), |upper| narrow(Integer::div_floor(&upper, &divisor)).map(Some))?;
    Some(Row { terms, sides: Interval { lower, upper } })
}

/// Restricts `program` to `bounds`, with more `cuts`. Each column counts from `centre`, or else from its lower bound.
pub(super) fn restrict<'a>(
    (program, parent): (&Program, &'a dyn Host),
    mut bounds: Vec<Range>,
    cuts: &[Row<i64>],
    centre: Option<&[i64]>,
) -> Restricted<'a> {
    // In a mere relaxation, a column that seems free to move may be held by what was left out.
    for _ in 0..if parent.is_exact() { DUAL_FIXING_ROUNDS } else { 0 } {
        match fix_unlocked(program, &mut bounds) {
            None => return Restricted::Infeasible,
            Some(false) => break,
            Some(true) => {}
        }
    }
    let start = |(column, &(lower, upper)): (usize, &Range)| centre.map_or(lower, |at| at[column].clamp(lower, upper));
    let origin: Vec<i64> = bounds.iter().enumerate().map(start).collect();
    let columns: Vec<usize> = (0..bounds.len()).filter(|&column| bounds[column].0 < bounds[column].1).collect();
    let mut place = vec![None; bounds.len()];
    columns.iter().enumerate().for_each(|(new, &old)| place[old] = Some(new));
    let unit = common_divisor(columns.iter().map(|&column| &program.costs[column])).max(1);
    let mut part = Program {
        costs: columns.iter().map(|&column| program.costs[column] / unit).collect(),
        bounds: columns.iter().map(|&at| (bounds[at].0 - origin[at], bounds[at].1 - origin[at])).collect(),
        rows: Vec::new(),
        cuts: Vec::new(),
    };
    for (row, is_cut) in program.rows.iter().map(|row| (row, false)).chain(cuts.iter().map(|cut| (cut, true))) {
        let Some(sides) = live_sides(row, &bounds) else { return Restricted::Infeasible };
        if sides == Interval::ALL {
            continue;
        }
        let terms = row.terms.iter().filter_map(|&(column, factor)| Some((place[column]?, factor))).collect();
        let at_origin = row.activity(&origin);
        match tightened(terms, sides.map(|side| side - at_origin), &part.bounds) {
            Some(row) if row.sides.upper.is_some() && row.sides.lower > row.sides.upper => {
                return Restricted::Infeasible;
            }
            Some(row) if is_cut => part.cuts.push(row),
            Some(row) => part.rows.push(row),
            None if is_cut => {}
            None => return Restricted::TooLarge,
        }
    }
    if !part.is_small_enough() {
        return Restricted::TooLarge;
    }
    let offset = program.cost_of(&origin);
    let (unit, debug_solution) = (unit.into(), DebugSolution::NONE);
    Restricted::Open(part, Restriction { parent, columns, origin, offset, unit, is_whole: false, debug_solution })
}

impl Restriction<'_> {
    /// Declares that the box holds an optimum of the parent, if one is within the cutoff. In tests it holds this one.
    pub(super) fn into_whole(self, debug_solution: &DebugSolution<i64>) -> Self {
        Self { is_whole: true, debug_solution: debug_solution.and_then(|point| Some(self.own_point(point))), ..self }
    }

    fn parent_point(&self, point: impl Iterator<Item = i64>) -> Vec<i64> {
        let mut whole = self.origin.clone();
        self.columns.iter().zip(point).for_each(|(&column, value)| whole[column] += value);
        whole
    }

    fn own_point(&self, point: &[i64]) -> Vec<i64> {
        self.columns.iter().map(|&column| point[column] - self.origin[column]).collect()
    }
}

impl Host for Restriction<'_> {
    fn cutoff(&self) -> Option<i128> {
        self.parent.cutoff().map(|cutoff| (cutoff - self.offset).div_euclid(self.unit))
    }

    fn best_point(&self) -> Option<Vec<i64>> {
        self.parent.best_point().map(|point| self.own_point(&point))
    }

    fn offer(&self, point: &[i64]) -> Result<(), Halt> {
        self.parent.offer(&self.parent_point(point.iter().copied()))
    }

    fn raise_bound(&self, bound: i128) {
        let bound = bound.checked_mul(self.unit).and_then(|bound| bound.checked_add(self.offset));
        if let Some(bound) = bound.filter(|_| self.is_whole) {
            self.parent.raise_bound(self.parent.cutoff().map_or(bound, |cutoff| bound.min(cutoff + 1)));
        }
    }

    fn debug_solution(&self) -> DebugSolution<i64> {
        self.debug_solution.clone()
    }

    fn is_exact(&self) -> bool {
        self.parent.is_exact()
    }

    fn is_coarse(&self, column: usize) -> bool {
        self.parent.is_coarse(self.columns[column])
    }

    fn rule(&self, ranges: &[Range], point: &[i64], limits: &Limits) -> Result<Ruling, Halt> {
        let lower = self.parent_point(ranges.iter().map(|range| range.0));
        let ranges: Vec<Range> = lower.into_iter().zip(self.parent_point(ranges.iter().map(|range| range.1))).collect();
        Ok(match self.parent.rule(&ranges, &self.parent_point(point.iter().copied()), limits)? {
            Ruling::Split { column, below } => {
                let own = self.columns.binary_search(&column).expect("a column that is split is open");
                Ruling::Split { column: own, below: below - self.origin[column] }
            }
            ruling => ruling,
        })
    }
}
