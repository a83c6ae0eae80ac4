//! The linear relaxation of the program. Floats suggest multipliers, and the program derives from them exactly.

mod bounds;
mod cone;
mod dive;
mod minilp;
mod reduced_costs;
#[cfg(test)]
mod tests;

use int_rows::Side;
use int_rows::float::nearest;
use num_bigint::BigInt;
use simplex::{Certificate, Outcome, Relaxation, Status};

pub(crate) use bounds::{drop_rows, narrow_wide_columns, tighten_activities, tighten_columns};
pub(crate) use reduced_costs::fix_by_reduced_costs;

use crate::error::Halt;
use crate::interval::{Interval, towards};
use crate::numbers::Terms;
use crate::program::{Program, Snapshot};

/// The solver that suggests tighter bounds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LpSolver {
    /// The sparse dual simplex method of the `simplex` crate.
    #[default]
    Simplex,
    /// `good_lp` with its `minilp` back end, which starts each program afresh.
    Minilp,
}

/// Setting up and solving a relaxation costs at least so many passes over the matrix, and so much work besides.
const SETUP_PASSES: u64 = 10;
const SETUP_WORK: u64 = 30_000;
/// The work after which a solve that must have an answer goes on in exact arithmetic.
const MOST_WORK: u64 = 20_000_000_000;

/// Its variables are the snapshot's columns, then its rows.
pub(crate) struct Lp {
    pub(crate) snapshot: Snapshot,
    relaxation: Relaxation,
}

impl Lp {
    pub(crate) fn new(program: &mut Program<'_>, with_objective: bool) -> Self {
        let snapshot = program.snapshot(with_objective);
        let rows = snapshot.rows.iter().map(|row| snapshot.row(program, *row)).collect();
        Self { relaxation: Relaxation::new(rows, snapshot.bounds(program)), snapshot }
    }

    /// The cone of the directions that no bound or side ends, and that keep the objective, whose row comes last.
    pub(crate) fn of_costless_rays(program: &mut Program<'_>) -> Self {
        let mut snapshot = program.snapshot(false);
        let at_zero = |interval: &Interval| interval.map(|_| BigInt::ZERO);
        let row = |row: usize, sides| int_rows::Row { terms: snapshot.terms(&program.rows[row].terms), sides };
        let mut rows: Vec<_> = snapshot.rows.iter().map(|own| row(*own, at_zero(&program.rows[*own].sides))).collect();
        rows.push(row(program.objective_row(), Interval::point(BigInt::ZERO)));
        let bounds = snapshot.columns.iter().map(|column| at_zero(&program.bounds[*column])).collect();
        snapshot.rows.push(program.objective_row());
        Self { relaxation: Relaxation::new(rows, bounds), snapshot }
    }

    /// `None` if the work would not pay for one solve, or there is only one row, which propagation has dealt with.
    fn affordable(program: &mut Program<'_>, with_objective: bool, work: u64) -> Option<Self> {
        let has_cutoff = with_objective && program.rows[program.objective_row()].sides.upper.is_some();
        let has_rows = program.constraints().take(2).count() + usize::from(has_cutoff) > 1;
        (has_rows && work >= SETUP_WORK + SETUP_PASSES * program.pass_work())
            .then(|| Self::new(program, with_objective))
    }

    /// The program's variable behind one of the relaxation.
    fn variable(&self, program: &Program<'_>, variable: usize) -> usize {
        let Snapshot { columns, rows, .. } = &self.snapshot;
        columns.get(variable).copied().unwrap_or_else(|| program.activity(rows[variable - columns.len()]))
    }

    /// The costs that drive a variable towards `side`.
    fn costs(&self, variable: usize, side: Side) -> Terms {
        let sign = towards(side.opposite());
        match variable.checked_sub(self.snapshot.columns.len()) {
            None => vec![(variable, sign)],
            Some(row) => self.relaxation.rows()[row].terms.iter().map(|(column, a)| (*column, a * &sign)).collect(),
        }
    }

    /// The costs that drive each of the program's variables but the objective's towards the side that `wish` names.
    pub(crate) fn towards(&self, program: &Program<'_>, wish: impl Fn(usize) -> Option<Side>) -> Terms {
        let own =
            (0..self.snapshot.columns.len() + self.snapshot.rows.len()).map(|at| (at, self.variable(program, at)));
        let others = own.filter(|(_, variable)| *variable != program.activity(program.objective_row()));
        let costs = others.filter_map(|(at, variable)| Some(self.costs(at, wish(variable)?)));
        int_rows::Row::new(costs.flatten(), Interval::ALL).terms
    }

    /// The objective over the relaxation's columns. Nothing may have been fixed since the snapshot.
    pub(crate) fn objective(&self, program: &Program<'_>) -> Terms {
        self.snapshot.terms(&program.rows[program.objective_row()].terms)
    }

    /// A certificate's combination of the program's rows. If the costs were `sign` times a row, that is taken off.
    pub(crate) fn combination(&self, certificate: &Certificate, costs: Option<(usize, BigInt)>) -> Terms {
        let of_rows = certificate.multipliers.iter().map(|(row, times)| (self.snapshot.rows[*row], times.clone()));
        let of_costs = costs.map(|(row, sign)| (row, -sign * &certificate.scale));
        int_rows::Row::new(of_rows.chain(of_costs), Interval::ALL).terms
    }

    /// Bounds the costs from below, or else gives a ray, whatever the size of the numbers.
    pub(crate) fn decide(
        &mut self,
        program: &Program<'_>,
        costs: &Terms,
    ) -> Result<Result<Certificate, Vec<BigInt>>, Halt> {
        match self.relaxation.minimise(costs, MOST_WORK, program.limits)? {
            Outcome::Bounded(certificate) => Ok(Ok(certificate)),
            Outcome::Ray(ray) => Ok(Err(ray)),
            Outcome::Infeasible(_) => Err(self.infeasible(program)),
            _ => cone::decide(&self.relaxation, costs, program.limits),
        }
    }

    /// Finishes a solve in floats with a proof, if there is one.
    fn certify(&mut self, program: &Program<'_>, costs: &Terms, status: Status) -> Result<Option<Certificate>, Halt> {
        match self.relaxation.certify(costs, status, program.limits)? {
            Outcome::Bounded(certificate) => Ok(Some(certificate)),
            Outcome::Infeasible(_) => Err(self.infeasible(program)),
            _ => Ok(None),
        }
    }

    fn infeasible(&self, program: &Program<'_>) -> Halt {
        let has_cutoff = self.snapshot.rows.last() == Some(&program.objective_row());
        let cutoff = || program.contradiction(program.activity(program.objective_row()));
        if has_cutoff { cutoff() } else { Halt::Infeasible("the linear relaxation has no solution".into()) }
    }

    /// One value for each column of the program, from one for each of the relaxation. The others get `rest`.
    pub(crate) fn spread(
        &self,
        program: &Program<'_>,
        values: Vec<BigInt>,
        rest: impl Fn(usize) -> BigInt,
    ) -> Vec<BigInt> {
        let mut all: Vec<_> = (0..program.bounds.len()).map(rest).collect();
        self.snapshot.columns.iter().zip(values).for_each(|(column, value)| all[*column] = value);
        all
    }

    /// The bound of a variable on `side`, roughly.
    fn rough_bound(&self, program: &Program<'_>, variable: usize, side: Side) -> f64 {
        let own = self.variable(program, variable);
        let row = own.checked_sub(program.bounds.len()).filter(|row| !program.binds(*row, side));
        row.map_or(program.interval(own).end(side), |row| program.activities[row].extreme(side))
            .map_or(f64::NAN, nearest)
    }
}
