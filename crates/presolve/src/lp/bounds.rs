//! Bounds and redundant rows, as linear programs suggest and exact arithmetic confirms.
//!
//! Each variable is minimised and maximised over the relaxation, the widest first, from the last basis. A bound that
//! some solution on the way attains needs no program of its own.
//!
//! Source: Zhu and Broughan (1998); Gleixner, Berthold, Müller and Weltge, "Three enhancements for optimization-based
//! bound tightening" (2017).

use std::cmp::Reverse;
use std::ops::Range;

use int_rows::{Interval, Side, Sorting};
use num_bigint::BigInt;
use simplex::{Certificate, Status};

use super::{Lp, LpSolver, minilp};
use crate::error::Halt;
use crate::interval::{Ends, towards};
use crate::numbers::Terms;
use crate::program::{Program, Snapshot};

/// A stage ends early once this share of its work has gone by without a gain.
const PATIENCE: f64 = 0.4;
const TOLERANCE: f64 = 1e-6;
/// A bound of more bits than this is worth one linear program at any effort.
const WIDE_BITS: u64 = 36;

/// A series of programs over one relaxation, within a budget of work.
struct Stage {
    lp: Lp,
    solver: LpSolver,
    budget: u64,
    /// The program's work at the start, the work of `minilp`, and all work at the last gain.
    start: u64,
    other_work: u64,
    last_gain: u64,
    /// How the last solve ended, and its values by variable.
    status: Status,
    values: Vec<f64>,
}

impl Stage {
    fn new(program: &mut Program<'_>, with_objective: bool, solver: LpSolver, budget: u64) -> Option<Self> {
        let start = program.work();
        let lp = Lp::affordable(program, with_objective, budget)?;
        Some(Self {
            lp,
            solver,
            budget,
            start,
            other_work: 0,
            last_gain: 0,
            status: Status::Unfinished,
            values: vec![],
        })
    }

    fn spent(&self, program: &Program<'_>) -> u64 {
        program.work() - self.start + self.lp.relaxation.work() + self.other_work
    }

    fn left(&self, program: &Program<'_>) -> u64 {
        self.budget.min(self.last_gain + (PATIENCE * self.budget as f64) as u64).saturating_sub(self.spent(program))
    }

    /// Drives a variable towards `side` in floats. Returns how far it stays inside `bound`, if the solve finished.
    fn room(&mut self, program: &Program<'_>, variable: usize, side: Side, bound: f64) -> Result<Option<f64>, Halt> {
        let (costs, left) = (self.lp.costs(variable, side), self.left(program));
        self.values.clear();
        if self.solver == LpSolver::Minilp {
            self.other_work += minilp::work(&self.lp.relaxation);
            if minilp::work(&self.lp.relaxation) <= left {
                self.values = minilp::point(&self.lp.relaxation, &costs, program.limits).unwrap_or_default();
            }
            program.limits.check()?;
        } else {
            self.status = self.lp.relaxation.estimate(&costs, left, program.limits)?;
            let simplex = self.lp.relaxation.simplex();
            match self.status {
                Status::Optimal => {
                    self.values.extend((0..simplex.columns() + simplex.rows()).map(|at| simplex.value(at)))
                }
                Status::Infeasible => _ = self.lp.certify(program, &costs, self.status)?,
                _ => {}
            }
        }
        program.spend(1000 + 8 * self.values.len() as u64);
        Ok(self.values.get(variable).map(|value| if side == Side::Lower { value - bound } else { bound - value }))
    }

    /// The combination of the program's rows that proves what [`Self::room`] has just found.
    fn proof(&mut self, program: &Program<'_>, variable: usize, side: Side) -> Result<Option<Terms>, Halt> {
        let costs = self.lp.costs(variable, side);
        let certificate: Option<Certificate> = if self.solver == LpSolver::Minilp {
            self.other_work += minilp::work(&self.lp.relaxation);
            minilp::certificate(&self.lp.relaxation, &costs, program.limits)
        } else {
            self.lp.certify(program, &costs, self.status)?
        };
        let row = self.lp.variable(program, variable).checked_sub(program.bounds.len());
        Ok(certificate.map(|found| self.lp.combination(&found, row.map(|row| (row, towards(side.opposite()))))))
    }

    /// The widest last. Within a width, any stretch samples all parts of the model, since like rows stand together.
    fn ordered(&self, program: &Program<'_>, variables: Range<usize>) -> Vec<usize> {
        let mut variables: Vec<_> = variables.collect();
        variables.order_by_cached_key(|variable| {
            let [lower, upper] = Side::BOTH.map(|side| self.lp.rough_bound(program, *variable, side));
            ((upper - lower).log2() as u32 / 2, Reverse(variable.reverse_bits()))
        });
        variables
    }

    fn tighten(&mut self, program: &mut Program<'_>, variables: Range<usize>) -> Result<(), Halt> {
        let (columns, last) = (self.lp.snapshot.columns.len(), variables.end);
        let wanted = if last > columns { program.activity(program.objective_row()) } else { program.bounds.len() };
        let targets =
            self.ordered(program, variables).into_iter().flat_map(|variable| Side::BOTH.map(|side| (variable, side)));
        let mut targets: Vec<_> =
            targets.map(|(at, side)| (at, side, self.lp.rough_bound(program, at, side))).collect();
        while let Some((variable, side, _)) = targets.pop().filter(|_| self.left(program) > 0) {
            program.limits.report(format_args!("bounding by LP: at most {} to go", targets.len() + 1));
            let own = self.lp.variable(program, variable);
            if program.interval(own).fixed().is_some() {
                continue;
            }
            let Some(room) = self.room(program, variable, side, self.lp.rough_bound(program, variable, side))? else {
                continue;
            };
            targets.retain(|(other, _, bound)| (self.values[*other] - bound).abs() > TOLERANCE);
            if room > TOLERANCE
                && let Some(from) = self.proof(program, variable, side)?
                && program.derive(&from, |variable| variable < wanted)?
            {
                self.last_gain = self.spent(program);
                match variable.checked_sub(columns) {
                    None => self.lp.relaxation.set_bounds(variable, program.interval(own).clone()),
                    Some(row) => {
                        self.lp.relaxation.set_sides(row, Snapshot::sides(program, self.lp.snapshot.rows[row]))
                    }
                }
            }
        }
        Ok(())
    }

    /// The proofs of both sides of a row that the relaxation is now without.
    fn redundancy(
        &mut self,
        program: &Program<'_>,
        place: usize,
        may_round: bool,
    ) -> Result<Option<[Option<Terms>; 2]>, Halt> {
        let (variable, row) = (self.lp.snapshot.columns.len() + place, self.lp.snapshot.rows[place]);
        let mut proofs = [None, None];
        for side in Side::BOTH.into_iter().filter(|side| program.binds(row, *side)) {
            let room = self.room(program, variable, side, self.lp.rough_bound(program, variable, side))?;
            if !room.is_some_and(|room| room > if may_round { TOLERANCE - 1.0 } else { -TOLERANCE }) {
                return Ok(None);
            }
            proofs[side as usize] = self.proof(program, variable, side)?;
        }
        Ok(Some(proofs))
    }
}

/// Every column must be bounded, here and below.
pub(crate) fn tighten_columns(program: &mut Program<'_>, solver: LpSolver, work: u64) -> Result<(), Halt> {
    let Some(mut stage) = Stage::new(program, true, solver, work) else { return Ok(()) };
    stage.tighten(program, 0..stage.lp.snapshot.columns.len())
}

/// A row with two binding sides can no longer be made stronger, so this comes last.
pub(crate) fn tighten_activities(program: &mut Program<'_>, solver: LpSolver, work: u64) -> Result<(), Halt> {
    let Some(mut stage) = Stage::new(program, true, solver, work) else { return Ok(()) };
    let columns = stage.lp.snapshot.columns.len();
    stage.tighten(program, columns..columns + program.constraints().count())
}

/// Drops the rows that the others imply. If `may_round`, they need do so only at integer points.
pub(crate) fn drop_rows(program: &mut Program<'_>, solver: LpSolver, work: u64, may_round: bool) -> Result<(), Halt> {
    let Some(mut stage) = Stage::new(program, false, solver, work) else { return Ok(()) };
    let columns = stage.lp.snapshot.columns.len();
    let mut variables = stage.ordered(program, columns..columns + stage.lp.snapshot.rows.len());
    while let Some(variable) = variables.pop().filter(|_| stage.left(program) > 0) {
        program.limits.report(format_args!("testing rows for redundancy"));
        let (place, row) = (variable - columns, stage.lp.snapshot.rows[variable - columns]);
        if !program.may_drop(row) {
            continue;
        }
        stage.lp.relaxation.set_sides(place, Interval::ALL);
        match stage.redundancy(program, place, may_round)? {
            Some(proofs) if program.drop_if_implied(row, |side| proofs[side as usize].clone()) => {
                stage.last_gain = stage.spent(program);
            }
            _ => stage.lp.relaxation.set_sides(place, Snapshot::sides(program, row)),
        }
    }
    Ok(())
}

/// Bounds the sum of the columns whose bounds are very long, as propagation round a loop leaves them.
pub(crate) fn narrow_wide_columns(program: &mut Program<'_>) -> Result<(), Halt> {
    let is_wide = |end: Option<&BigInt>| end.is_some_and(|end| end.bits() > WIDE_BITS);
    let wide_side = |bounds: &crate::interval::Interval| {
        Side::BOTH.into_iter().find(|side| is_wide(bounds.end(*side)) && !is_wide(bounds.end(side.opposite())))
    };
    if !program.bounds.iter().any(|bounds| wide_side(bounds).is_some()) {
        return Ok(());
    }
    let work = 1_000_000 + 2000 * program.pass_work();
    let Some(mut lp) = Lp::affordable(program, true, work) else { return Ok(()) };
    let mut costs = vec![];
    for place in 0..lp.snapshot.columns.len() {
        let mut bounds = lp.relaxation.bounds()[place].clone();
        let Some(side) = wide_side(&bounds).filter(|_| !bounds.is_open()) else { continue };
        // Floats do better without such a bound than with it.
        *bounds.end_mut(side) = None;
        lp.relaxation.set_bounds(place, bounds);
        costs.push((place, towards(side.opposite())));
    }
    let status = lp.relaxation.estimate(&costs, work, program.limits)?;
    if status != Status::Unbounded
        && let Some(certificate) = lp.certify(program, &costs, status)?
    {
        let columns = program.bounds.len();
        program.derive(&lp.combination(&certificate, None), |variable| variable < columns)?;
    }
    Ok(())
}
