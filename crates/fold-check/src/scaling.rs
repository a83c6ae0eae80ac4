//! The model as equations over integer variables in a box.

use std::collections::BTreeSet;

use ilp_model::record::Record;
use ilp_model::{Rational, Row, Sense};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::form::{Form, Interval};
use crate::{Checked, require};

/// A column's value is `offset + factor * variable`.
#[cfg_attr(test, derive(Clone, PartialEq))]
pub(crate) struct Meaning {
    pub(crate) variable: usize,
    pub(crate) factor: Rational,
    pub(crate) offset: Rational,
}

/// Variables are the columns, the rows' activities and the objective. The last row defines the objective.
#[cfg_attr(test, derive(Clone, PartialEq))]
pub(crate) struct System {
    pub(crate) bounds: Vec<Interval>,
    /// `None` once dropped.
    pub(crate) rows: Vec<Option<Form>>,
    /// By column: the rows that it stands in or has stood in.
    pub(crate) rows_of: Vec<BTreeSet<usize>>,
    pub(crate) meanings: Vec<Meaning>,
    /// By row: whether a continuous column is computed from its activity.
    pub(crate) has_slack: Vec<bool>,
    /// The model's objective where the objective variable is 0.
    pub(crate) base: Rational,
}

pub(crate) fn scale(record: &Record) -> Checked<System> {
    let model = &record.model;
    let n = model.columns.len();
    require(record.scales.len() == model.rows.len(), || "there is not one scale for each row".into())?;
    let base = model.constant.clone();
    let mut system = System {
        bounds: vec![],
        rows: vec![],
        rows_of: vec![BTreeSet::new(); n],
        meanings: vec![],
        has_slack: vec![],
        base,
    };
    let mut pending = vec![false; n];
    for (variable, column) in model.columns.iter().enumerate() {
        let mut meaning = Meaning { variable, factor: Rational::zero(), offset: Rational::zero() };
        match (&column.lower, &column.upper) {
            _ if column.integer => meaning.factor = Rational::one(),
            (Some(lower), Some(upper)) if lower == upper => meaning.offset = lower.clone(),
            _ => pending[variable] = true,
        }
        let unused = Interval::point(BigInt::zero());
        system.bounds.push(if column.integer { inwards(column.lower.clone(), column.upper.clone()) } else { unused });
        system.meanings.push(meaning);
    }
    for (row, scale) in model.rows.iter().zip(&record.scales) {
        system.add_row(record, row, scale, &mut pending).map_err(|cause| format!("row {} {cause}", row.name))?;
    }
    if let Some(column) = pending.iter().position(|pending| *pending) {
        return Err(format!("column {} is continuous and no slack", model.columns[column].name));
    }
    system.add_objective(record)?;
    for (row, form) in system.rows.iter().flatten().enumerate() {
        form.terms.range(..n).for_each(|(column, _)| _ = system.rows_of[*column].insert(row));
    }
    Ok(system)
}

impl System {
    fn add_row(&mut self, record: &Record, row: &Row, scale: &Rational, pending: &mut [bool]) -> Checked {
        require(scale.is_positive(), || "has a scale that is not positive".into())?;
        let activity = self.bounds.len();
        let (mut form, mut fixed, mut slack) = (Form::default(), Rational::zero(), None);
        for (index, factor) in row.terms.iter().filter(|(_, factor)| !factor.is_zero()) {
            let column = record.model.columns.get(*index).ok_or("names a column that does not exist")?;
            if column.integer {
                form.add_term(*index, whole(factor * scale).ok_or("is not scaled to integers")?);
            } else if column.lower.is_some() && column.lower == column.upper {
                fixed += factor * &self.meanings[*index].offset;
            } else {
                let is_slack = pending[*index] && slack.is_none() && row.lower.is_some() && row.lower == row.upper;
                require(is_slack, || format!("has the continuous column {}, which is no slack", column.name))?;
                pending[*index] = false;
                slack = Some((*index, factor));
            }
        }
        let [mut lower, mut upper] = [&row.lower, &row.upper].map(|side| side.as_ref().map(|side| side - &fixed));
        if let (Some((index, a)), Some(total)) = (slack, lower.clone()) {
            // activity / scale + a * slack = total
            self.meanings[index] = Meaning { variable: activity, factor: -(a * scale).recip(), offset: &total / a };
            let column = &record.model.columns[index];
            let ends = if a.is_positive() { [&column.upper, &column.lower] } else { [&column.lower, &column.upper] };
            [lower, upper] = ends.map(|end| end.as_ref().map(|end| &total - a * end));
        }
        form.add_term(activity, -BigInt::one());
        self.rows.push(Some(form));
        self.has_slack.push(slack.is_some());
        self.bounds.push(inwards(lower.map(|side| side * scale), upper.map(|side| side * scale)));
        Ok(())
    }

    fn add_objective(&mut self, record: &Record) -> Checked {
        let unit = &record.objective.unit;
        let sense_holds = if record.model.sense == Sense::Minimise { unit.is_positive() } else { unit.is_negative() };
        require(sense_holds, || "the objective's unit has the wrong sign".into())?;
        let mut form = Form::default();
        for (column, meaning) in record.model.columns.iter().zip(&self.meanings).filter(|_| record.ray.is_none()) {
            let cost = whole(&column.cost * &meaning.factor / unit).ok_or("the objective is not scaled to integers")?;
            form.add_term(meaning.variable, cost);
            self.base += &column.cost * &meaning.offset;
        }
        form.add_term(self.bounds.len(), -BigInt::one());
        self.rows.push(Some(form));
        self.bounds.push(Interval { lower: None, upper: None });
        Ok(())
    }
}

fn whole(number: Rational) -> Option<BigInt> {
    number.is_integer().then(|| number.to_integer())
}

fn inwards(lower: Option<Rational>, upper: Option<Rational>) -> Interval {
    Interval { lower: lower.map(|end| end.ceil().to_integer()), upper: upper.map(|end| end.floor().to_integer()) }
}
