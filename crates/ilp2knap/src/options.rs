//! The settings of a solve.

use crate::{Column, Effort, Engine, Method, Model, Order, Rational, ReduceOptions};

/// How a model is folded and its equation solved. Start from [`Self::new`] or `default()`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SolveOptions {
    /// The method that solves the equation.
    pub engine: Engine,
    /// Whether the engine may prune with the rows that were folded. They change no answer.
    pub guides: bool,
    /// Whether an engine that has no such rows may recover some from the equation's weights.
    pub unfold: bool,
    /// How the rows are folded.
    pub reduce: ReduceOptions,
    /// Ends a solve once `|objective - bound| <= gap * |objective|` is proved, with the two not of opposite signs.
    pub gap: Option<Rational>,
    /// A solution to begin with, one value for each column. If it fails the exact check, it is set aside.
    ///
    /// Values within 0.0001 of an integer or, in continuous columns, of an exact completion are corrected first.
    pub start: Option<Vec<Rational>>,
    /// Whether `fold-check` replays every reduction that the answer rests on. A failure is
    /// [`Error::Check`](crate::Error::Check), and the answer's [`Checked`](crate::Checked) says what was checked.
    pub check: bool,
}

impl SolveOptions {
    /// Spends work on a small capacity only where the engine gains from one: in a table, or without guides.
    /// Presolve keeps only an optimum, except when solutions are counted or listed.
    pub fn new(engine: Engine, guides: bool) -> Self {
        let mut reduce = ReduceOptions::default();
        reduce.keep_optimum = true;
        if guides && engine != Engine::Table {
            reduce.effort = Effort::Quick;
        }
        Self { engine, guides, unfold: true, reduce, gap: None, start: None, check: false }
    }

    /// Folds by `method`, with the effort that [`reduce`](crate::reduce) spends by default.
    #[must_use]
    pub fn with_method(mut self, method: Method) -> Self {
        (self.reduce.method, self.reduce.effort) = (method, Effort::Normal);
        self
    }

    /// The options by which `model` is folded.
    ///
    /// One equation in bounded integers is a knapsack already, perhaps one that was folded before. It passes intact:
    /// an LP on its long numbers is slow and tightens nothing, and a substitution would hide the rows in its weights.
    pub(crate) fn folding(&self, model: &Model) -> ReduceOptions {
        let mut options = self.reduce.clone();
        let is_one_equation = matches!(&model.rows[..], [row] if row.lower.is_some() && row.lower == row.upper);
        let is_item = |column: &Column| column.integer && column.lower.is_some() && column.upper.is_some();
        if is_one_equation && model.columns.iter().all(is_item) {
            (options.lp_bounds, options.presolve) = (false, false);
        }
        options
    }

    /// For a model with rows added or left out, where a method's hypotheses or an order of rows may no longer apply.
    pub(crate) fn for_variants(&self, cutoff: Option<&Rational>) -> Self {
        let mut reduce = self.reduce.clone();
        (reduce.method, reduce.c, reduce.order) = (Method::Best, None, Order::Auto);
        (reduce.keep_all, reduce.cutoff) = (false, cutoff.cloned());
        Self { reduce, gap: None, start: None, ..*self }
    }
}

impl Default for SolveOptions {
    fn default() -> Self {
        Self::new(Engine::Auto, true)
    }
}
