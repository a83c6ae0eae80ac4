//! Barvinok's method: a closed form for the points of a polytope, whatever its size.
//!
//! The sum of `z^y` over the integer points `y` of a polytope equals the sum, over its vertices, of the rational
//! functions that do the same for the cones there (Brion). For `0 <= y <= 9`, the cones `y >= 0` and `y <= 9` give
//! `1 / (1 - z) + z^9 / (1 - 1/z) = (1 - z^10) / (1 - z)`, which tends to 10 as `z` tends to 1.
//!
//! | Module | Job |
//! |---|---|
//! | `polytope` | Solves the equations, and drops the inequalities that no integer point needs |
//! | `dictionary` | Exact pivots from vertex to vertex |
//! | `cone` | Splits a cone into unimodular ones, each of which has a function as simple as those above |
//! | `limit` | Adds up their constant terms at `z = 1` |
//!
//! Source: Barvinok and Pommersheim, "An algorithmic theory of lattice points in polyhedra" (1999).

mod cone;
mod dictionary;
mod limit;
mod polytope;

use fastrand::Rng;
use num_bigint::BigInt;
use run_limits::Limits;
use rustc_hash::FxHashSet;
use search_core::Halt;
use search_core::problem::Problem;
use search_core::problem::ranged::Ranged;
use search_core::problem::system::System;

use self::cone::Cone;
use self::dictionary::{Dictionary, Form};
use self::limit::Limit;
use super::moduli;
use super::tuning::TUNING;

/// The most columns for which cones are worth a try.
pub const MOST_COLUMNS: usize = TUNING.most_cone_columns;
/// The most rows for which cones are worth a try.
pub const MOST_ROWS: usize = TUNING.most_cone_rows;
/// Constants are scaled by two to this power and raised by a random number of 64 bits, which loosens them by under 1.
const SCALE_BITS: u32 = 96;
/// The primes cover so many bits more than the count needs. That is a check: a wrong sum would hardly fit the box.
const CHECK_BITS: u64 = 64;

pub(super) fn count(problem: &Problem, limits: &Limits) -> Result<BigInt, Halt> {
    count_system(&Ranged::new(problem, true).system(), limits)
}

pub(super) fn count_system(system: &System<BigInt>, limits: &Limits) -> Result<BigInt, Halt> {
    // One row more than the guides is the equation itself.
    if system.bounds.len() > MOST_COLUMNS || system.rows.len() > MOST_ROWS + 1 {
        return Err(Halt::Unsuited("there are too many columns or rows to visit every vertex".into()));
    }
    let Some(forms) = polytope::inequalities(system, limits)? else { return Ok(BigInt::ZERO) };
    let Some(dimension) = forms.first().map(|form| form.len() - 1) else { return Ok(BigInt::ONE) };
    let bits = moduli::box_bits(&system.bounds);
    let mut sums: Vec<_> =
        moduli::primes().take(moduli::needed(bits + CHECK_BITS)).map(|prime| Limit::new(prime, dimension)).collect();
    for_each_cone(&forms, limits, |cone| {
        cone.split(limits, |term| {
            sums.iter_mut().for_each(|sum| sum.add(term));
            limits.spend((sums.len() * (100 + 40 * dimension + 4 * dimension * dimension)) as u64)
        })
    })?;
    let count = moduli::combine(sums.iter().map(Limit::value).collect::<Option<Vec<_>>>().ok_or_else(not_generic)?);
    if count > BigInt::ONE << bits {
        return Err(Halt::Unsuited("its sum of cones failed the check".into()));
    }
    Ok(count)
}

/// The chance of this is about 2^-60 for each vertex and ray.
fn not_generic() -> Halt {
    Halt::Unsuited("its random numbers were not generic".into())
}

/// Visits the cone at each vertex, depth first.
///
/// Each inequality is first loosened by a random amount below 1. That keeps the integer points, of the polytope and of
/// each cone, and leaves every vertex on exactly as many facets as there are dimensions.
fn for_each_cone(
    forms: &[Form],
    limits: &Limits,
    mut visit: impl FnMut(Cone) -> Result<(), run_limits::Stop>,
) -> Result<(), Halt> {
    let (dimension, mut random) = (forms[0].len() - 1, Rng::with_seed(0));
    let mut loosened = forms.to_vec();
    loosened.iter_mut().for_each(|form| form[0] = (&form[0] << SCALE_BITS) + random.u64(..));
    // The dictionary carries a generic direction along, and the coordinates.
    let direction = (0..=dimension).map(|_| random.u64(..).into()).collect();
    let unit = |axis: usize| (0..=dimension).map(|at| u8::from(at == axis).into()).collect();
    let carried = [direction].into_iter().chain((1..=dimension).map(unit)).collect();
    let Some(mut dictionary) = Dictionary::at_a_vertex(loosened, carried, limits)? else { return Ok(()) };

    let mut seen = FxHashSet::from_iter([sorted(dictionary.tight.clone())]);
    // For each step from the first vertex: the edge, and the inequality that it left.
    let mut path: Vec<(usize, usize)> = Vec::new();
    let mut next_edge = 0;
    loop {
        if next_edge == 0 {
            if dictionary.is_degenerate() {
                return Err(not_generic());
            }
            limits.admit(seen.len() as u64 * (100 + 8 * dimension as u64))?;
            if seen.len().is_multiple_of(TUNING.vertices_per_report) {
                limits.report(format_args!("series: {} vertices so far", seen.len()));
            }
            visit(Cone::at(&dictionary, forms))?;
        }
        // The inequality at which an edge ends, unless that vertex has been seen. Edges connect all vertices.
        let end = |edge: usize| {
            let mut tight = dictionary.tight.clone();
            tight[edge] = dictionary.ratio_test(edge);
            let row = tight[edge];
            seen.insert(sorted(tight)).then_some((edge, row))
        };
        if let Some((edge, row)) = (next_edge..dimension).find_map(end) {
            path.push((edge, dictionary.tight[edge]));
            dictionary.pivot(row, edge, limits)?;
            next_edge = 0;
        } else {
            let Some((edge, row)) = path.pop() else { return Ok(()) };
            dictionary.pivot(row, edge, limits)?;
            next_edge = edge + 1;
        }
    }
}

fn sorted(mut rows: Vec<usize>) -> Vec<usize> {
    rows.sort_unstable();
    rows
}
