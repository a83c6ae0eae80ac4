//! The folded equation as the engines get it, from a reduction or from a stored record.
//!
//! It comes with the rows that were folded. Where those fall into parts that share nothing, each part is a knapsack of
//! its own. Long weights are written out only for an engine that reads them.

use std::borrow::Cow;

use knapsack::{Guide, Item, Knapsack, Part, Task};
use pairwise::{Equation as FoldedRow, KnapsackEquation};

use crate::{BigInt, Error, Folding, Limits, Method, Model, Order, Record, Reduction, SolveOptions};

/// A part with more rows would have a long equation, so it is not even folded unless an engine needs its weights.
const MANY_ROWS: usize = 1000;

/// A record that is known to hold, with the rows that it folded.
pub(crate) struct Equation<'a> {
    /// It lacks its weights if there is a `folded`.
    pub(crate) record: &'a Record,
    /// Where this is borrowed from the caller, the record's own has only its sense.
    pub(crate) model: &'a Model,
    pub(crate) folding: Folding,
    folded: Option<&'a KnapsackEquation>,
    rows: Cow<'a, [FoldedRow]>,
}

impl<'a> From<&'a Reduction> for Equation<'a> {
    fn from(reduction: &'a Reduction) -> Self {
        let ((record, folded), rows) = (reduction.outline(), reduction.guides().into());
        Self { record, model: &record.model, folding: reduction.into(), folded: Some(folded), rows }
    }
}

/// The rows that `record` folded into `knapsack`. A false guide would hide solutions, so the whole record is verified.
pub(crate) fn verified_rows(knapsack: &Model, record: &Record, limits: &Limits) -> Result<Vec<FoldedRow>, Error> {
    match fold_check::folded_rows(knapsack, record, || limits.check().is_ok()) {
        Ok(rows) => Ok(rows.into_iter().map(|(terms, total)| FoldedRow::new(terms, total)).collect()),
        Err(refusal) => Err(limits.check().map_or_else(|stop| Error::Read(stop.into()), |()| Error::Record(refusal))),
    }
}

impl<'a> Equation<'a> {
    /// `rows` come from [`verified_rows`].
    pub(crate) fn recorded(record: &'a Record, rows: &'a [FoldedRow]) -> Self {
        let (items, capacity, kept) = (record.items.len(), record.capacity.clone(), record.kept());
        let folding =
            Folding { rows: rows.len(), items, capacity, kept, conditions: Vec::new(), parts: 1, is_factored: false };
        Self { record, model: &record.model, folding, folded: None, rows: rows.into() }
    }

    /// Replaces the rows by those from [`verified_rows`].
    pub(crate) fn with_verified(self, rows: Vec<FoldedRow>) -> Self {
        Self { rows: rows.into(), ..self }
    }

    /// The knapsack for this `task`. It notes its form in `folding`.
    pub(crate) fn knapsack(&mut self, task: Task, options: &SolveOptions, limits: &Limits) -> Result<Knapsack, Error> {
        let (record, parts) = (self.record, self.parts(task, options));
        if parts.is_empty() {
            let whole = Items { record, places: None };
            let knapsack = match self.folded {
                Some(folded) => whole.folded(&self.rows, folded, task, options, limits)?,
                None => {
                    let weights = record.items.iter().map(|item| item.weight.clone()).collect();
                    whole.written(&self.rows, weights, &record.capacity, options)
                }
            };
            self.folding.is_factored = knapsack.is_factored();
            return Ok(knapsack);
        }
        self.folding.parts = parts.len();
        log::info!("the rows fall into {} parts that share no item", parts.len());
        let part = |mut part: pairwise::Part| {
            let mut places: Vec<_> = part.items.iter().map(|&item| (item, false)).collect();
            let items = Items { record, places: Some(&places) };
            let knapsack = match (part.rows.len() > MANY_ROWS).then(|| items.of_rows(&part.rows, task, options)) {
                Some(Some(knapsack)) => knapsack,
                _ => {
                    let bounds: Vec<_> = part.items.iter().map(|&item| record.items[item].bound.clone()).collect();
                    let equation = part.fold(&bounds, options.reduce.effort, limits)?;
                    places.iter_mut().zip(&equation.complemented).for_each(|(place, &is_so)| place.1 = is_so);
                    Items { record, places: Some(&places) }.folded(&part.rows, &equation, task, options, limits)?
                }
            };
            // The last part is the largest.
            self.folding.is_factored = knapsack.is_factored();
            Ok(Part::new(places, knapsack))
        };
        Ok(Knapsack::of_parts(parts.into_iter().map(part).collect::<Result<_, Error>>()?))
    }

    /// Frees the rows, which the knapsack has by now.
    pub(crate) fn into_folding(self) -> Folding {
        self.folding
    }

    /// None where the equation is to stay whole.
    fn parts(&self, task: Task, options: &SolveOptions) -> Vec<pairwise::Part> {
        // No record covers the folds of the parts. A false one could only let in false solutions, which the exact check
        // of each would find. But a count checks none, so one that is to rest on a verified record stays whole.
        let is_verified = options.check || self.folded.is_none();
        // One who names a method or an order wants the engine to have that equation.
        let is_any_fold = options.reduce.method == Method::Best && options.reduce.order == Order::Auto;
        let may_split =
            options.guides && is_any_fold && (task == Task::Optimise || task == Task::Count && !is_verified);
        if may_split && self.rows.len() > 1 { pairwise::parts(&self.rows, self.record.items.len()) } else { Vec::new() }
    }
}

/// The items of a record, or those of a part.
struct Items<'a> {
    record: &'a Record,
    /// For a part: each item's index in the record, and whether it counts down from its bound.
    places: Option<&'a [(usize, bool)]>,
}

impl Items<'_> {
    fn len(&self) -> usize {
        self.places.map_or(self.record.items.len(), <[_]>::len)
    }

    fn recorded(&self, item: usize) -> (&ilp_model::record::Item, bool) {
        let (place, is_complemented) = self.places.map_or((item, false), |places| places[item]);
        (&self.record.items[place], is_complemented)
    }

    /// Those that are not among the `weights` weigh 0.
    fn weighed(&self, weights: Vec<BigInt>) -> Vec<Item> {
        let mut weights = weights.into_iter();
        let item = |(own, is_complemented): (&ilp_model::record::Item, bool)| {
            let cost = if is_complemented { -&own.cost } else { own.cost.clone() };
            Item::new(weights.next().unwrap_or_default(), cost, Some(own.bound.clone()))
        };
        (0..self.len()).map(|at| self.recorded(at)).map(item).collect()
    }

    /// The term of the slack that presolve gave the row: an item that stands for an activity, and for no column.
    fn slack<'r>(&self, row: &'r FoldedRow) -> Option<&'r (usize, BigInt)> {
        row.terms.iter().rfind(|term| self.recorded(term.0).0.variable >= self.record.columns.len())
    }

    /// A folded row, as the ranged row that it was before it gained a slack.
    fn guide(&self, row: &FoldedRow) -> Guide {
        let Some((slack, sign)) = self.slack(row).filter(|term| term.1.bits() == 1) else {
            return Guide::new(row.terms.clone(), row.total.clone());
        };
        let terms = row.terms.iter().filter(|(item, _)| item != slack).map(|(item, factor)| (*item, factor * sign));
        let upper = &row.total * sign;
        Guide::ranged(terms.collect(), &upper - &self.recorded(*slack).0.bound..=upper).with_slack(*slack)
    }

    fn written(&self, rows: &[FoldedRow], weights: Vec<BigInt>, capacity: &BigInt, options: &SolveOptions) -> Knapsack {
        let knapsack = Knapsack::new(self.weighed(weights), capacity.clone(), knapsack::Sense::Minimise);
        match rows {
            // A single row is the equation itself. As a guide it would add nothing, and keep it from being unfolded.
            [row] => knapsack.with_slack(self.slack(row).map(|term| term.0)),
            _ if options.guides => knapsack.with_guides(rows.iter().map(|row| self.guide(row)).collect()),
            _ => knapsack,
        }
        .with_unfolding(options.unfold)
    }

    /// The knapsack without weights, unless an engine would read them.
    fn of_rows(&self, rows: &[FoldedRow], task: Task, options: &SolveOptions) -> Option<Knapsack> {
        let knapsack = Knapsack::of_rows(self.weighed(Vec::new()), rows.iter().map(|row| self.guide(row)).collect());
        (!knapsack.needs_weights(options.engine, task)).then(|| {
            log::info!("no engine that reads weights suits these rows, so the equation stays factored");
            knapsack
        })
    }

    fn folded(
        &self,
        rows: &[FoldedRow],
        equation: &KnapsackEquation,
        task: Task,
        options: &SolveOptions,
        limits: &Limits,
    ) -> Result<Knapsack, Error> {
        match (equation.is_factored() && options.guides).then(|| self.of_rows(rows, task, options)) {
            Some(Some(knapsack)) => Ok(knapsack),
            _ => Ok(self.written(rows, equation.weights(limits)?, &equation.capacity, options)),
        }
    }
}
