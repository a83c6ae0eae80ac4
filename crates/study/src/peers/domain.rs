//! What a peer can represent. One that was asked a different question from the model's is skipped, not called wrong.

use ilp_model::{Model, Rational};

use super::solver::Solver;
use crate::exchange::{self, float};

/// Up to here a double holds every integer.
const WHOLE_DOUBLES: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// CP-SAT's own `mip_max_bound`.
const CPSAT_DEFAULT_BOUND: f64 = 1e7;

/// Exact SCIP takes 1e20 for infinity, and its parallel build cannot move that threshold.
const SCIP_EXACT_DIGITS: usize = 20;

/// The points that a peer searches.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Domain {
    /// It clips every integer column at this magnitude.
    pub largest: f64,
    /// Whether the model may have a solution beyond that.
    pub is_clipped: bool,
    /// Whether it allows a continuous column of the model only whole values.
    pub is_rounded: bool,
}

impl Domain {
    const WHOLE: Self = Self { largest: f64::INFINITY, is_clipped: false, is_rounded: false };

    /// The widest that `solver` can be given. The error is the reason to skip it.
    pub(crate) fn of(solver: Solver, model: &Model) -> Result<Self, String> {
        match solver {
            Solver::Microlp => {
                let (finite, is_open) = implied_magnitude(model);
                let largest = f64::from(i32::MAX);
                if finite > largest {
                    return Err(format!("it holds integers in 32 bits, and a column may reach {finite:.0}"));
                }
                Ok(Self { largest, is_clipped: is_open, ..Self::WHOLE })
            }
            Solver::Cpsat => {
                let (finite, is_open) = implied_magnitude(model);
                // CP-SAT rounds the coefficients of a row whose activity can pass 2^53.
                let open = if is_open { (WHOLE_DOUBLES / longest_row(model)).floor() } else { 0.0 };
                let largest = finite.max(open).clamp(CPSAT_DEFAULT_BOUND, WHOLE_DOUBLES);
                let is_rounded = model.columns.iter().any(exchange::is_continuous);
                Ok(Self { largest, is_clipped: is_open || finite > largest, is_rounded })
            }
            Solver::ScipExact if exchange::longest_number(model) > SCIP_EXACT_DIGITS => {
                Err("it takes numbers of 1e20 and more for infinite".into())
            }
            _ => Ok(Self::WHOLE),
        }
    }

    /// Why a verdict over this domain may not hold for the model; none if it must.
    pub(crate) fn shortcoming(self) -> Option<String> {
        let clipped = self.is_clipped.then(|| format!("clips integer columns at {:.0}", self.largest));
        let rounded = self.is_rounded.then(|| "has no continuous columns".to_owned());
        clipped.into_iter().chain(rounded).reduce(|one, other| format!("{one} and {other}"))
    }

    /// Whether a solution whose largest value is `magnitude` is surely among the points searched.
    pub(crate) fn holds(self, magnitude: f64) -> bool {
        !self.is_rounded && magnitude <= self.largest
    }
}

/// The largest sum of absolute coefficients in a row or the objective, and at least 1.
fn longest_row(model: &Model) -> f64 {
    let costs = model.columns.iter().map(|column| float(&column.cost).abs()).sum();
    let rows = model.rows.iter().map(|row| row.terms.iter().map(|term| float(&term.1).abs()).sum());
    rows.chain([costs]).fold(1.0, f64::max)
}

/// The largest finite bound of an integer column, and whether one has none. A missing bound is taken from the first
/// row that implies one. This only chooses a peer's setting, so floats will do.
fn implied_magnitude(model: &Model) -> (f64, bool) {
    let or = |bound: &Option<Rational>, missing: f64| bound.as_ref().map_or(missing, float);
    let mut ends: Vec<_> = (model.columns.iter())
        .map(|column| [or(&column.lower, f64::NEG_INFINITY), or(&column.upper, f64::INFINITY)])
        .collect();
    for row in &model.rows {
        for (side, sign) in [(&row.upper, 1.0), (&row.lower, -1.0)] {
            let Some(side) = side else { continue };
            // As `sum of terms <= side`, each term is least at one end of its column, and limited at the other.
            let terms = row.terms.iter().map(|(column, factor)| (*column, sign * float(factor)));
            let terms: Vec<_> = terms.filter(|term| term.1 != 0.0).collect();
            let least: f64 = terms.iter().map(|&(column, a)| a * ends[column][usize::from(a < 0.0)]).sum();
            let slack = sign * float(side) - least;
            for (column, a) in terms.into_iter().filter(|_| slack.is_finite()) {
                let near = usize::from(a < 0.0);
                if ends[column][1 - near].is_infinite() {
                    ends[column][1 - near] = ends[column][near] + slack.max(0.0) / a;
                }
            }
        }
    }
    let of_integers = model.columns.iter().zip(ends).filter(|(column, _)| column.integer);
    let (finite, open): (Vec<f64>, _) = of_integers.flat_map(|(_, ends)| ends).partition(|end| end.is_finite());
    (finite.iter().map(|end| end.abs().ceil()).fold(0.0, f64::max), !open.is_empty())
}
