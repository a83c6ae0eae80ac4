//! From another solver's solution of the knapsack to a solution of the model.

use num_traits::Signed;

use crate::{Error, Rational, Record, Solution};

/// Solvers take a value within 1/100,000 of an integer for that integer; this allows ten times as much.
const NEARNESS: i32 = 10_000;

/// Turns one value for each of the record's items into a solution of its model.
///
/// A value within 0.0001 of an integer is rounded to it. The result is then checked without tolerance, against the
/// knapsack and against the model.
pub fn lift(record: &Record, values: &[Rational]) -> Result<Solution, Error> {
    if values.len() != record.items.len() {
        return Err(pairwise::LiftError::Length.into());
    }
    let tolerance = Rational::new(1.into(), NEARNESS.into());
    let rounded = record.items.iter().zip(values).map(|(item, value)| {
        let nearest = value.round();
        let is_near = value.is_integer() || (value - &nearest).abs() <= tolerance;
        if is_near { Ok(nearest.to_integer()) } else { Err(Error::Fractional(item.name.clone())) }
    });
    let lifted = pairwise::lift(record, &rounded.collect::<Result<Vec<_>, _>>()?)?;
    Ok(Solution { values: lifted.values, objective: lifted.objective })
}
