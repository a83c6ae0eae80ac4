//! Rows from a reduced basis of the integer solutions, for folds whose digits cannot be read.
//!
//! Every integer solution is `origin + sum z[i] b[i]`. Steps that keep the folded rows are short, and those that break
//! them are long, so reduction puts the latter last. The search fixes the `z` from the last down, and keeps every
//! choice that the box allows. Wherever only one choice is left, all solutions lie in the span of the earlier steps.

use int_rows::{Row, combine};
use lattice::{Error, System, orthogonal};
use num_bigint::BigInt;
use num_traits::{One, Zero};
use run_limits::{Limits, Stop};
use search_core::problem::dot;

use super::equation::{Equation, primitive, total};
use super::outcome::{Outcome, within};
use super::polytope::{Domain, Polytope};
use super::proof::{Family, refutes};
use super::tuning::TUNING;

type Vector = Vec<BigInt>;

/// One way to fix the coefficients of the last steps.
struct Choice {
    /// The rows' values at one of its points.
    values: Vector,
    /// The equations that hold in it.
    fixed: Vec<Equation>,
}

/// Replaces the equations by more, with the same solutions in the box, if it can.
pub(super) fn unfold(equations: &mut Vec<Equation>, bounds: &[BigInt], limits: &Limits) -> Result<Outcome, Stop> {
    let mut system = System::new(bounds.to_vec());
    let required =
        equations.iter().try_for_each(|equation| system.require(equation.terms.clone(), total(equation).clone()));
    let basis = match required.and_then(|()| system.basis(limits)) {
        Ok(Some(basis)) => basis,
        Ok(None) => return Ok(Outcome::Infeasible),
        Err(Error::Limit(stop)) if stop != Stop::Memory => return Err(stop),
        Err(_) => return Ok(Outcome::Stuck),
    };
    // From the last step down, those before the spacing drops are taken to break the rows. A wrong guess only fails.
    let mut least = basis.spacings.last().copied().unwrap_or_default();
    let is_long = |&&spacing: &&f64| {
        let has_dropped =
            spacing < TUNING.least_spacing || (spacing < TUNING.wide_spacing && spacing * TUNING.spacing_drop < least);
        least = least.min(spacing);
        !has_dropped
    };
    let long = basis.spacings.iter().rev().take_while(is_long).count();
    let (short, long) = basis.rows.split_at(basis.rows.len() - long);
    if long.is_empty() {
        return Ok(Outcome::Stuck);
    }
    // The short steps change none of these rows, so the search needs only their values.
    let rows = orthogonal(short, bounds, limits)?;
    let values = |point: &Vector| rows.iter().map(|row| dot(row, point)).collect::<Vector>();
    let steps: Vec<_> = long.iter().map(values).collect();
    let sparse = |row: &Vector| Row::equation(row.iter().cloned().enumerate(), BigInt::zero()).terms;
    let terms: Vec<_> = rows.iter().map(sparse).collect();
    // A combination of the rows, as the equation that holds where they have these values.
    let through = |times: &Vector, values: &Vector| {
        Row::equation(combine(terms.iter().map(Vec::as_slice).zip(times)), dot(times, values))
    };

    let mut only = None;
    let start = Choice { values: values(&basis.origin), fixed: equations.clone() };
    let search = |limits: &Limits| search(start, &steps, through, bounds, &mut only, limits);
    if within(TUNING.hyperplane_work, limits, search)? == Some(Outcome::Infeasible) {
        return Ok(Outcome::Infeasible);
    }
    let Some((depth, values)) = only else { return Ok(Outcome::Stuck) };
    // The combinations of the rows that no free step changes are constant on the one choice, which has all solutions in
    // the box. They imply the old equations, which hold at a point of the choice and are kept by every step.
    let combinations = orthogonal(&steps[..depth], &vec![BigInt::one(); values.len()], limits)?;
    *equations = combinations.iter().map(|times| through(times, &values)).collect();
    Ok(Outcome::Progress)
}

/// Fixes the coefficients of the steps, breadth first. Every solution in the box lies in one of the choices kept.
///
/// Whenever one choice is left, `only` gets the number of steps still free, and the rows' values in that choice.
fn search(
    start: Choice,
    steps: &[Vector],
    through: impl Fn(&Vector, &Vector) -> Equation,
    bounds: &[BigInt],
    only: &mut Option<(usize, Vector)>,
    limits: &Limits,
) -> Result<Outcome, Stop> {
    let (normals, domains) = (normals(steps, limits)?, Domain::from_zero(bounds));
    let mut choices = vec![start];
    for (depth, (normal, step)) in normals.iter().zip(steps).enumerate().rev() {
        let mut next = Vec::new();
        for Choice { values, fixed } in &choices {
            limits.spend((100 * values.len() * bounds.len()) as u64)?;
            // No earlier step moves along the normal, so its product with a point shows this step's coefficient `z`.
            let family = Family { equation: through(normal, values), step: dot(normal, step) };
            let mut polytope = Polytope::new(fixed.into(), &domains, limits)?;
            let Some(allowed) = family.values(&mut polytope, TUNING.most_choices - next.len(), limits)? else {
                return Ok(Outcome::Stuck);
            };
            let is_alone = choices.len() == 1 && allowed.len() == 1;
            for value in allowed {
                let equation = family.at(&value.z);
                // Only a proof drops a value. It is sought where it is likely, and where there is a choice to narrow.
                if is_alone || !value.is_borderline || !refutes(fixed, &equation, &domains, limits)? {
                    let moved = values.iter().zip(step).map(|(own, step)| own + step * &value.z).collect();
                    next.push(Choice { values: moved, fixed: [&fixed[..], &[primitive(equation)]].concat() });
                }
            }
        }
        log::trace!("unfold: {} choices with {depth} steps left", next.len());
        match &next[..] {
            [] => return Ok(Outcome::Infeasible),
            [choice] => *only = Some((depth, choice.values.clone())),
            _ => {}
        }
        choices = next;
    }
    Ok(Outcome::Stuck)
}

/// Gram-Schmidt in integers: for each step, a vector orthogonal to those before it, whose product with it is positive.
fn normals(steps: &[Vector], limits: &Limits) -> Result<Vec<Vector>, Stop> {
    let (mut normals, mut determinants) = (Vec::<Vector>::new(), vec![BigInt::one()]);
    for step in steps {
        let mut normal = step.clone();
        for (earlier, pair) in normals.iter().zip(determinants.windows(2)) {
            limits.spend(step.len() as u64 * (300 + pair[1].bits()))?;
            let along = dot(earlier, step);
            normal
                .iter_mut()
                .zip(earlier)
                .for_each(|(own, other)| *own = (&*own * &pair[1] - &along * other) / &pair[0]);
        }
        determinants.push(dot(&normal, step));
        normals.push(normal);
    }
    Ok(normals)
}
