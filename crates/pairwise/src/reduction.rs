//! The finished knapsack.

use std::sync::OnceLock;

use ilp_model::record::{Item, Kept, Record, Side};
use ilp_model::{Column, Model, Rational, Row};
use num_bigint::BigInt;
use num_traits::Zero;
use presolve::StandardForm;
use run_limits::Limits;

use crate::error::Halt;
use crate::fold::{Chain, Folder, Note};
use crate::knapsack_equation::COPIES;
use crate::lift::value_at;
use crate::{Equation, Error, KnapsackEquation, LiftError, Lifted, Method, Options};

/// Minimise the items' costs so that their weights add up to the capacity.
///
/// The weights are written out when [`Self::items`], [`Self::record`] or [`Self::knapsack`] asks for them. On a large
/// model they take far more memory than all the rest.
#[derive(Clone, Debug)]
pub struct Reduction {
    /// Complete but for the weights.
    pub(crate) record: Record,
    pub(crate) equation: KnapsackEquation,
    /// The record with its weights, once that has been asked for.
    written: OnceLock<Record>,
    pub(crate) guides: Vec<Equation>,
    /// The model's row behind each guide.
    pub(crate) rows: Vec<usize>,
    pub(crate) notes: Vec<Note>,
    pub(crate) savings: Vec<presolve::Saving>,
}

impl Reduction {
    /// Folds the rows of `form`, which presolve made of `model`.
    pub(crate) fn new(form: StandardForm, model: &Model, options: &Options, limits: &Limits) -> Result<Self, Halt> {
        let StandardForm { mut record, equations, savings, .. } = form;
        let bounds: Vec<_> = record.items.iter().map(|item| item.bound.clone()).collect();
        let (rows, mut guides): (Vec<_>, Vec<_>) =
            equations.into_iter().map(|(row, own)| (row, Equation::new(own.terms, own.total))).unzip();
        let chains: Vec<_> =
            rows.iter().zip(&guides).map(|(row, own)| Chain::new(*row, own.clone(), &bounds)).collect();
        let mut tree = Folder::new(&chains, &bounds, model, (options, 1.0), limits).fold_all(chains)?;
        let notes;
        (record.folds, notes) = tree.chain.take_history().unzip();
        record.carry = std::mem::take(&mut tree.chain.carry);

        let equation = KnapsackEquation::new(tree, bounds.len());
        guides.iter_mut().for_each(|guide| guide.complement(&equation.complemented, &bounds));
        complement(&mut record, &equation.complemented);
        record.capacity = equation.capacity.clone();
        if record.items.is_empty() {
            // Solvers refuse a file without columns.
            let objective = record.columns.len() + record.scales.len();
            record.items.push(Item::new("none".into(), objective, Side::Lower, BigInt::zero()));
        }
        Ok(Self { record, equation, written: OnceLock::new(), guides, rows, notes, savings })
    }

    /// The variables, each with its weight, cost and bound. If the bounds fix every column, there is one of bound 0.
    pub fn items(&self) -> &[Item] {
        &self.record().items
    }

    /// The right-hand side, at most half of the greatest total weight.
    pub fn capacity(&self) -> &BigInt {
        &self.record.capacity
    }

    /// The rows that were folded, over the items. Within the bounds they hold exactly when the equation does.
    pub fn guides(&self) -> &[Equation] {
        &self.guides
    }

    /// The conditions that justify the folds, each named once, as a [`Method`] or as `carry` for a carry group.
    pub fn conditions(&self) -> Vec<&'static str> {
        // A tight fold is Theorem 2.1, with better values of L and U.
        let used = |note: &Note| if note.method == Method::Tight { Method::Theorem21 } else { note.method };
        let methods = Method::ALL.iter().filter(|method| self.notes.iter().any(|note| used(note) == **method));
        methods.map(|method| method.name()).chain(self.record.carry.first().map(|_| "carry")).collect()
    }

    /// The model's objective value for a total cost of items, or the bound on it for a bound on that cost.
    pub fn objective(&self, cost: &BigInt) -> Rational {
        self.record.objective.value(cost)
    }

    /// Which of the model's solutions the knapsack has.
    pub fn kept(&self) -> Kept {
        self.record.kept()
    }

    /// The proof, which also suffices to lift a solution later.
    pub fn record(&self) -> &Record {
        self.written.get_or_init(|| {
            let mut record = self.record.clone();
            record.items.iter_mut().enumerate().for_each(|(index, item)| item.weight = self.equation.weight(index));
            record
        })
    }

    /// The knapsack and the record for the checker, written out within the limits.
    #[doc(hidden)]
    pub fn to_check(&self, limits: &Limits) -> Result<(Model, Record), Error> {
        // These two have the weights, and the checker's last fold holds them several times more.
        self.equation.admit(2 * COPIES, limits)?;
        let mut record = self.record.clone();
        record.items.iter_mut().zip(self.equation.weights(limits)?).for_each(|(item, weight)| item.weight = weight);
        let weights = record.items.iter().map(|item| item.weight.clone()).enumerate();
        let knapsack = self.knapsack_with(weights.take_while(|_| limits.check().is_ok()));
        limits.check()?;
        Ok((knapsack, record))
    }

    /// The record with every weight at 0, and the equation that has them.
    #[doc(hidden)]
    pub fn outline(&self) -> (&Record, &KnapsackEquation) {
        (&self.record, &self.equation)
    }

    /// Turns one value for each item into a solution of the model.
    pub fn lift(&self, items: &[BigInt]) -> Result<Lifted, LiftError> {
        crate::lift(self.record(), items)
    }

    /// The knapsack as a model of one row, for writing to a file.
    pub fn knapsack(&self) -> Model {
        self.knapsack_with((0..self.record.items.len()).map(|item| (item, self.equation.weight(item))))
    }

    /// The same with these weights, by rising item.
    pub(crate) fn knapsack_with(&self, weights: impl Iterator<Item = (usize, BigInt)>) -> Model {
        let exact = |number: &BigInt| Rational::from(number.clone());
        let mut model = Model::default();
        model.name = "knapsack".into();
        for item in &self.record.items {
            let mut column = Column::integer(&item.name);
            column.cost = exact(&item.cost);
            column.upper = Some(exact(&item.bound));
            model.columns.push(column);
        }
        let terms = weights.filter(|term| !term.1.is_zero()).map(|(item, weight)| (item, weight.into()));
        let capacity = Some(exact(self.capacity()));
        model.rows.push(Row::new("fold", terms.collect(), capacity.clone(), capacity));
        model
    }
}

/// Lets each chosen item count from its other bound.
fn complement(record: &mut Record, chosen: &[bool]) {
    let mut cost_at_bounds = BigInt::zero();
    for (item, _) in record.items.iter_mut().zip(chosen).filter(|(_, chosen)| **chosen) {
        item.name.push('c');
        item.from = if item.from == Side::Lower { Side::Upper } else { Side::Lower };
        cost_at_bounds += &item.cost * &item.bound;
        item.cost = -std::mem::take(&mut item.cost);
    }
    record.objective.offset = record.objective.value(&cost_at_bounds);
    for source in &mut record.columns {
        let Some(item) = source.item.filter(|item| chosen[*item]) else { continue };
        source.offset = value_at(source, &record.items[item].bound);
        source.factor = -std::mem::take(&mut source.factor);
    }
}
