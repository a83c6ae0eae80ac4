//! A solution that the user brings: its exact check, and its place among the knapsack's items.

use ilp_model::Violation;
use ilp_model::record::Step;
use num_traits::{Signed, Zero};

use crate::aim::Solve;
use crate::{BigInt, Limits, Model, Rational, Record, Solution, SolveOptions, integer};

/// Solvers print values that are off by up to about one part in ten times this many.
const NEARNESS: i64 = 10_000;

/// The solution that `values` are, or stand for but for the errors of floating point.
pub(crate) fn check(model: &Model, values: &[Rational], limits: &Limits, solve: Solve) -> Result<Solution, Violation> {
    let mut values = values.to_vec();
    for (value, _) in values.iter_mut().zip(&model.columns).filter(|(_, column)| column.integer) {
        if !value.is_integer() && (&*value - value.round()).abs() * integer(NEARNESS) <= integer(1) {
            *value = value.round();
        }
    }
    match model.check(&values) {
        Ok(objective) => Ok(Solution { values, objective }),
        Err(violation @ (Violation::Row(_) | Violation::Bound(_))) => {
            complete(model, &values, limits, solve).ok_or(violation)
        }
        Err(violation) => Err(violation),
    }
}

/// Solves for the continuous columns, since a decimal cannot give a value such as 7/3. They must come out near `values`.
fn complete(model: &Model, values: &[Rational], limits: &Limits, solve: Solve) -> Option<Solution> {
    if model.columns.iter().all(|column| column.integer) {
        return None;
    }
    let mut fixed = model.clone();
    for (column, value) in fixed.columns.iter_mut().zip(values).filter(|(column, _)| column.integer) {
        (column.lower, column.upper) = (Some(value.clone()), Some(value.clone()));
    }
    let exact = solve(&fixed, &SolveOptions::default(), limits).ok()?.solution?.values;
    let is_near = |(exact, given): (&Rational, &Rational)| {
        (exact - given).abs() * integer(NEARNESS) <= exact.abs().max(integer(1))
    };
    let objective = model.check(&exact).ok()?;
    exact.iter().zip(values).all(is_near).then_some(Solution { values: exact, objective })
}

/// The items for a solution of the record's model, with 0 for those that no column gives, which are slacks.
///
/// Presolve may have cut that solution off, so this is only a guess, which the knapsack checks.
pub(crate) fn items(record: &Record, values: &[Rational]) -> Option<Vec<BigInt>> {
    let divide = |number: Rational, by: &Rational| (!by.is_zero()).then(|| number / by);
    let mut values = values.to_vec();
    for grid in record.continuous.grids() {
        let value = values.get_mut(grid.column)?;
        *value = divide(&*value - &grid.offset, &grid.unit)?;
    }
    for step in &record.steps {
        match step {
            Step::Merge(merge) => {
                let added = values.get(merge.column)? * &merge.times;
                *values.get_mut(merge.into)? += added;
            }
            Step::Stride { value: old, .. } => {
                let value = values.get_mut(old.column)?;
                *value = divide(&*value - &old.constant, &old.terms.first()?.times.clone().into())?;
            }
            _ => {}
        }
    }
    let mut items = vec![BigInt::zero(); record.items.len()];
    for (source, value) in record.columns.iter().zip(values) {
        if let Some(item) = source.item {
            *items.get_mut(item)? = divide(value - &source.offset, &source.factor)?.to_integer();
        }
    }
    Some(items)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Outcome, ReadOptions, Source};

    #[test]
    fn a_solution_finds_its_items_through_merges_strides_and_grids() {
        // Presolve merges a and b, and finds that e is odd. The continuous column goes on a grid.
        let text = "max\n 5 a + 5 b + 7 c + 3 d + e + load\nst\n 3 a + 3 b + 5 c + 2 d + 4 e <= 41\n \
                    4 c + 6 d - 3 e - 10 f = 1\n 2 load - 3 c - 5 d = 1\n load + 2 a + 2 b <= 23\n\
                    bounds\n a <= 4\n b <= 4\n c <= 6\n d <= 6\n e <= 9\n f <= 5\ngen\n a b c d e f\nend";
        let (options, limits) = (SolveOptions::default(), Limits::none());
        let source = Source::read("model.lp", text.as_bytes(), &limits).unwrap();
        let model = source.model(&ReadOptions::default(), &limits).unwrap().model;
        let Ok(Outcome::Reduced(reduction)) = crate::reduce(&model, &options.reduce, &limits) else { panic!() };
        let record = reduction.record();
        assert!(record.steps.iter().any(|step| matches!(step, Step::Merge(_))));
        assert!(record.steps.iter().any(|step| matches!(step, Step::Stride { .. })));
        assert!(record.continuous.grids().next().is_some());

        let mut equation = crate::equation::Equation::from(&*reduction);
        let knapsack = equation.knapsack(knapsack::Task::Optimise, &options, &limits).unwrap();
        let best = knapsack.solve(options.engine, &limits).unwrap();
        let start = items(record, &reduction.lift(best.values.as_ref().unwrap()).unwrap().values).unwrap();
        let again =
            knapsack.with_value_to_beat(best.objective.unwrap()).with_start(start).solve(options.engine, &limits);
        assert_eq!(again.unwrap().values, best.values);
    }
}
