//! Bounds for columns that propagation leaves without one.
//!
//! Linear programs give those that the relaxation has. Where the relaxation itself is unbounded, the bounds keep only
//! an optimum: they come from a solution's value, from a solution that is optimal, from directions that cost
//! nothing, or at worst from proximity.

mod cover;
mod periods;
mod proximity;
mod witness;

use ilp_model::record::Step;
use ilp_model::{Rational, Sense};
use int_rows::Side;
use num_bigint::BigInt;
use num_traits::Zero;

use crate::Error;
use crate::error::Halt;
use crate::interval::{Ends, signed, towards};
use crate::lp::Lp;
use crate::program::{Program, just};
use crate::reductions::Presolver;

const NAME: &str = "bounding open columns";
/// The work allowed to a dive when a solution is known, and when none is: a constant, and passes over the matrix.
const DIVE_WORK: [[u64; 2]; 2] = [[5_000_000, 200], [200_000_000, 2000]];

/// An improving ray, and a solution if one was found.
pub(crate) struct Unbounded {
    pub(crate) point: Option<Vec<Rational>>,
    pub(crate) ray: Vec<Rational>,
}

/// A solution by column of the program and of the model, and its objective value.
struct Found {
    point: Vec<BigInt>,
    values: Vec<Rational>,
    objective: Rational,
}

/// Leaves every column bounded, unless it returns a ray.
pub(crate) fn bound_every_column(
    program: &mut Program<'_>,
    presolver: &Presolver,
    keep_all: bool,
) -> Result<Option<Unbounded>, Halt> {
    bound_by_lp(program)?;
    if !program.has_open_column() {
        return Ok(None);
    }
    if keep_all {
        let open = program.model.columns.iter().zip(&program.bounds).filter(|(_, bound)| bound.is_open());
        return Err(Error::Endless(open.map(|(column, _)| column.name.clone()).collect()).into());
    }
    // Each further round has fewer open directions, so a dive that failed may succeed.
    while program.has_open_column() {
        let mut lp = Lp::new(program, false);
        if let Some(ray) = bound_objective(program, &mut lp)? {
            return Ok(Some(Unbounded { point: solution(program, &lp, false)?.map(|found| found.values), ray }));
        }
        bound_by_solution(program, &lp)?;
        program.credit(NAME);
        presolver.simplify(program)?;
        if program.has_open_column() && !periods::wrap(program)? {
            proximity::enclose(program)?;
        }
        bound_by_lp(program)?;
        program.credit(NAME);
    }
    Ok(None)
}

fn bound_by_solution(program: &mut Program<'_>, lp: &Lp) -> Result<(), Halt> {
    let has_costs = program.costs.iter().any(|cost| !cost.is_zero());
    let Some(Found { point, values, objective }) = solution(program, lp, has_costs)? else { return Ok(()) };
    if has_costs {
        program.bound_objective(Step::Incumbent { values }, &objective)?;
        program.propagate()?;
        bound_by_lp(program)?;
    }
    witness::enclose(program, point)
}

/// For each column and side, whether it can go that way for ever with only the activities of `rows` following.
fn free_ways(program: &Program<'_>, rows: impl Iterator<Item = usize>) -> Vec<[bool; 2]> {
    let mut is_free: Vec<_> =
        program.bounds.iter().map(|bound| Side::BOTH.map(|side| bound.end(side).is_none())).collect();
    for row in rows.map(|row| &program.rows[row]) {
        for (column, factor) in &row.terms {
            for side in Side::BOTH {
                is_free[*column][side as usize] &= row.sides.extreme(factor, side).is_none();
            }
        }
    }
    is_free
}

/// Finds every missing bound on a column that the relaxation has.
fn bound_by_lp(program: &mut Program<'_>) -> Result<(), Halt> {
    if !program.has_open_column() {
        return Ok(());
    }
    program.refresh_objective();
    let mut is_endless = free_ways(program, program.constraints().chain([program.objective_row()]));
    let (columns, mut lp) = (program.bounds.len(), None);
    loop {
        let ways = (0..columns).flat_map(|column| Side::BOTH.map(|side| (column, side)));
        let open = ways.filter(|(column, side)| {
            !is_endless[*column][*side as usize] && program.bounds[*column].end(*side).is_none()
        });
        // Columns that have their other bound are bounded together, by their sum. Free ones go one at a time.
        let (half, free): (Vec<_>, Vec<_>) =
            open.partition(|(column, side)| program.bounds[*column].end(side.opposite()).is_some());
        let targets = if half.is_empty() { &free[..free.len().min(1)] } else { &half[..] };
        if targets.is_empty() {
            program.credit(NAME);
            return Ok(());
        }
        program.limits.report(format_args!("bounding columns: {} to go", half.len() + free.len()));
        let mut own = lp.take().unwrap_or_else(|| Lp::new(program, true));
        let cost = |(column, side): &(usize, Side)| Some((own.snapshot.place(*column)?, towards(side.opposite())));
        let costs = targets.iter().filter_map(cost).collect();
        match own.decide(program, &costs)? {
            Ok(certificate) => {
                program.derive(&own.combination(&certificate, None), |variable| variable < columns)?;
                // Propagation may take fixed columns out of the rows, which the multipliers do not mind.
                program.propagate()?;
            }
            Err(ray) => {
                for (column, step) in own.snapshot.columns.iter().zip(&ray).filter(|(_, step)| !step.is_zero()) {
                    is_endless[*column][signed(Side::Upper, step) as usize] = true;
                }
            }
        }
        lp = Some(own);
    }
}

/// Gives the objective a lower bound, or returns a ray along which it falls.
fn bound_objective(program: &mut Program<'_>, lp: &mut Lp) -> Result<Option<Vec<Rational>>, Halt> {
    let (row, costs) = (program.objective_row(), lp.objective(program));
    let objective = program.activity(row);
    let from = match lp.decide(program, &costs)? {
        Ok(certificate) => lp.combination(&certificate, Some((row, BigInt::ONE))),
        Err(ray) => {
            let ray = program.direction(lp.spread(program, ray, |_| BigInt::zero()));
            let ray = ray.filter(|ray| program.model.check_ray(ray).is_ok());
            return Ok(Some(ray.expect("no reduction adds a ray, and this one was checked exactly")));
        }
    };
    for from in [from, just(row)] {
        program.derive(&from, |variable| variable == objective)?;
    }
    Ok(None)
}

/// The better of what two heuristics find, checked against the model.
fn solution(program: &Program<'_>, lp: &Lp, seek_cheap: bool) -> Result<Option<Found>, Halt> {
    let checked =
        |point: Vec<BigInt>| program.solution(&point).map(|(values, objective)| Found { point, values, objective });
    let covered = cover::cover(program)?.and_then(checked);
    if covered.is_some() && !seek_cheap {
        return Ok(covered);
    }
    let [constant, passes] = DIVE_WORK[usize::from(covered.is_none())];
    let work = constant + passes * program.pass_work();
    let mut dived = lp.dive(program, !seek_cheap, work)?.and_then(checked);
    if dived.is_none() && covered.is_none() && seek_cheap {
        dived = lp.dive(program, true, work)?.and_then(checked);
    }
    let minimises = program.model.sense == Sense::Minimise;
    let order =
        |a: &Found, b: &Found| if minimises { a.objective.cmp(&b.objective) } else { b.objective.cmp(&a.objective) };
    Ok(covered.into_iter().chain(dived).min_by(order))
}
