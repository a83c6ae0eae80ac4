//! A program within a smaller box, less what that box settles. Restarts and neighbourhoods search these.

use int_rows::{Interval, Row, common_divisor};
use run_limits::Limits;
use search_core::restrict::{self, OpenColumns, RestrictedRow, fix_unlocked};
use search_core::{DebugSolution, Halt};

use super::program::{Program, Range, narrow};
use crate::branch::tuning::TUNING;
use crate::host::{Host, Ruling};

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

/// The row with shorter coefficients and the same integer points in the box. `None` if a side is too large.
pub(super) fn tightened(terms: Vec<(usize, i64)>, sides: Interval<i128>, bounds: &[Range]) -> Option<Row<i64>> {
    restrict::tightened(terms, sides, bounds, narrow)
}

/// Restricts `program` to `bounds`, with more `cuts`. Each column counts from `centre`, or else from its lower bound.
pub(super) fn restrict<'a>(
    (program, parent): (&Program, &'a dyn Host),
    mut bounds: Vec<Range>,
    cuts: &[Row<i64>],
    centre: Option<&[i64]>,
) -> Restricted<'a> {
    // In a mere relaxation, a column that seems free to move may be held by what was left out.
    for _ in 0..if parent.is_exact() { TUNING.dual_fixing_rounds } else { 0 } {
        match fix_unlocked(&program.rows, &program.costs, &mut bounds, |_, _| {}) {
            None => return Restricted::Infeasible,
            Some(false) => break,
            Some(true) => {}
        }
    }
    let open = OpenColumns::new(&bounds, centre);
    let (mut own_rows, mut own_cuts) = (Vec::new(), Vec::new());
    for (row, is_cut) in program.rows.iter().map(|row| (row, false)).chain(cuts.iter().map(|cut| (cut, true))) {
        match open.restrict(row, narrow) {
            RestrictedRow::Open(row) if is_cut => own_cuts.push(row),
            RestrictedRow::Open(row) => own_rows.push(row),
            RestrictedRow::Infeasible => return Restricted::Infeasible,
            RestrictedRow::TooLarge if !is_cut => return Restricted::TooLarge,
            // The rows and the cutoff imply each cut, so one may be left out.
            RestrictedRow::TooLarge | RestrictedRow::Redundant => {}
        }
    }
    let OpenColumns { columns, bounds, origin, .. } = open;
    let unit = common_divisor(columns.iter().map(|&column| &program.costs[column])).max(1);
    let costs = columns.iter().map(|&column| program.costs[column] / unit).collect();
    let part = Program { costs, bounds, rows: own_rows, cuts: own_cuts };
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
            // The box may have left out points above the cutoff, so a bound says nothing beyond that.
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
