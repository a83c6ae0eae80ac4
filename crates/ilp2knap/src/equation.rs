//! The folded equation as the engines get it, from a reduction or from a stored record.

use knapsack::{Guide, Item, Knapsack};

use crate::{BigInt, Error, Folding, Limits, Model, Record, Reduction, SolveOptions};

/// A record that is known to hold, with the rows that it folded.
pub(crate) struct Equation<'a> {
    pub(crate) record: &'a Record,
    /// Where this is borrowed from the caller, the record's own has only its sense.
    pub(crate) model: &'a Model,
    pub(crate) folding: Folding,
    rows: Vec<Guide>,
}

impl<'a> From<&'a Reduction> for Equation<'a> {
    fn from(reduction: &'a Reduction) -> Self {
        // A single row is never passed on as a guide.
        let (record, rows) = (reduction.record(), reduction.guides());
        let rows = rows.iter().filter(|_| rows.len() > 1).map(|row| guide(record, &row.terms, &row.total));
        Self { record, model: &record.model, folding: reduction.into(), rows: rows.collect() }
    }
}

/// A folded row, as the ranged row that it was before it gained a slack.
fn guide(record: &Record, terms: &[(usize, BigInt)], total: &BigInt) -> Guide {
    let (items, columns) = (&record.items, record.columns.len());
    let is_slack = |(item, factor): &&(usize, BigInt)| items[*item].variable >= columns && factor.bits() == 1;
    let Some((slack, sign)) = terms.iter().rfind(is_slack) else {
        return Guide::new(terms.to_vec(), total.clone());
    };
    let terms = terms.iter().filter(|(item, _)| item != slack).map(|(item, factor)| (*item, factor * sign));
    let upper = total * sign;
    Guide::ranged(terms.collect(), &upper - &items[*slack].bound..=upper).with_slack(*slack)
}

/// The rows that `record` folded into `knapsack`. A false guide would hide solutions, so the whole record is verified.
pub(crate) fn verified_rows(knapsack: &Model, record: &Record, limits: &Limits) -> Result<Vec<Guide>, Error> {
    match fold_check::folded_rows(knapsack, record, || limits.check().is_ok()) {
        Ok(rows) => Ok(rows.iter().map(|(terms, total)| guide(record, terms, total)).collect()),
        Err(refusal) => Err(limits.check().map_or_else(|stop| Error::Read(stop.into()), |()| Error::Record(refusal))),
    }
}

impl<'a> Equation<'a> {
    /// `rows` come from [`verified_rows`].
    pub(crate) fn recorded(record: &'a Record, rows: Vec<Guide>) -> Self {
        let (items, capacity, kept) = (record.items.len(), record.capacity.clone(), record.kept());
        Self {
            record,
            model: &record.model,
            folding: Folding { rows: rows.len(), items, capacity, kept, conditions: Vec::new() },
            rows,
        }
    }

    /// Replaces the rows by those from [`verified_rows`].
    pub(crate) fn with_verified(self, rows: Vec<Guide>) -> Self {
        Self { rows, ..self }
    }

    pub(crate) fn into_parts(self, options: &SolveOptions) -> (Knapsack, Folding) {
        let items = self.record.items.iter();
        let items = items.map(|item| Item::new(item.weight.clone(), item.cost.clone(), Some(item.bound.clone())));
        // A single row is the equation itself. As a guide it would add nothing, and keep it from being unfolded.
        let guides = if options.guides && self.rows.len() > 1 { self.rows } else { Vec::new() };
        let knapsack = Knapsack::new(items.collect(), self.record.capacity.clone(), knapsack::Sense::Minimise);
        (knapsack.with_guides(guides).with_unfolding(options.unfold), self.folding)
    }
}
