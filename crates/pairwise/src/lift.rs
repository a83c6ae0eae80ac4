//! From a solution of the knapsack to one of the model.

use ilp_model::record::{Record, Source};
use ilp_model::{Model, Rational, Violation};
use int_rows::{Total, product};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

/// A solution of the model, checked exactly.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lifted {
    /// One value for each column.
    pub values: Vec<Rational>,
    /// In the model's own sense and units.
    pub objective: Rational,
}

/// Why values do not lift.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LiftError {
    /// There is not one value for each item.
    #[error("the solution does not have one value for each item of the knapsack")]
    Length,
    /// The named item is outside its bounds.
    #[error("item {0} is outside its bounds")]
    Bound(String),
    /// The items weigh this much more than the capacity.
    #[error("the values do not solve the knapsack: their weight differs from the capacity by {0}")]
    Weight(BigInt),
    /// The values solve the knapsack and not the model, so the record is damaged.
    #[error("the record is damaged: in the lifted solution, {0}")]
    Damaged(Violation),
}

/// Turns one value for each of the record's items into a solution of its model.
pub fn lift(record: &Record, items: &[BigInt]) -> Result<Lifted, LiftError> {
    keep_bounds(record, items)?;
    let excess = Total::of(record.items.iter().map(|item| &item.weight).zip(items)) - &record.capacity;
    if excess.is_zero() { restore(&record.model, record, items) } else { Err(LiftError::Weight(excess)) }
}

fn keep_bounds(record: &Record, items: &[BigInt]) -> Result<(), LiftError> {
    if items.len() != record.items.len() {
        return Err(LiftError::Length);
    }
    let outside = record.items.iter().zip(items).find(|(item, value)| value.is_negative() || **value > item.bound);
    outside.map_or(Ok(()), |(item, _)| Err(LiftError::Bound(item.name.clone())))
}

/// The same for a record that lacks its `model`, and perhaps its weights. The result is checked against the model alone.
#[doc(hidden)]
pub fn lift_to(model: &Model, record: &Record, items: &[BigInt]) -> Result<Lifted, LiftError> {
    keep_bounds(record, items)?;
    restore(model, record, items)
}

/// For items that keep their bounds.
fn restore(model: &Model, record: &Record, items: &[BigInt]) -> Result<Lifted, LiftError> {
    let mut values = Vec::with_capacity(record.columns.len());
    for source in &record.columns {
        let item = source.item.map_or(Some(&BigInt::ZERO), |item| items.get(item));
        values.push(value_at(source, item.ok_or(LiftError::Damaged(Violation::Length))?));
    }
    presolve::undo(&record.steps, &mut values).ok_or(LiftError::Damaged(Violation::Length))?;
    record.continuous.restore(&mut values);
    let objective = model.check(&values).map_err(LiftError::Damaged)?;
    Ok(Lifted { values, objective })
}

/// A column's value when its item has this one. Whole numbers skip the divisions of rational arithmetic.
pub(crate) fn value_at(Source { factor, offset, .. }: &Source, item: &BigInt) -> Rational {
    if item.is_zero() {
        offset.clone()
    } else if !(factor.is_integer() && offset.is_integer()) {
        factor * item + offset
    } else if offset.is_zero() {
        product(factor.numer(), item).into()
    } else {
        (product(factor.numer(), item) + offset.numer()).into()
    }
}
