//! The problem as a caller states it.

use std::ops::RangeInclusive;

use num_bigint::BigInt;

/// The direction of the objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    /// The smallest total cost is best.
    Minimise,
    /// The largest total cost is best.
    Maximise,
}

/// A variable that takes the values `0..=bound`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    pub(crate) weight: BigInt,
    pub(crate) cost: BigInt,
    pub(crate) bound: Option<BigInt>,
}

impl Item {
    /// An item with a weight of at least 0 and a cost of any sign. A bound of `None` is infinite.
    pub fn new(weight: BigInt, cost: BigInt, bound: Option<BigInt>) -> Self {
        Self { weight, cost, bound }
    }
}

/// An equation or a ranged row that every solution of the knapsack satisfies, such as a row that was folded into it.
///
/// Guides make the search faster and change no answer. That they hold is the caller's promise: a false guide can hide
/// solutions, though every solution returned is still checked against the knapsack.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Guide {
    pub(crate) terms: Vec<(usize, BigInt)>,
    pub(crate) sides: RangeInclusive<BigInt>,
    pub(crate) slack: Option<usize>,
}

impl Guide {
    /// The equation `sum of coefficient * x[item] = total`, from pairs of item and coefficient.
    pub fn new(terms: Vec<(usize, BigInt)>, total: BigInt) -> Self {
        Self::ranged(terms, total.clone()..=total)
    }

    /// The row whose `sum of coefficient * x[item]` lies within `sides`.
    pub fn ranged(terms: Vec<(usize, BigInt)>, sides: RangeInclusive<BigInt>) -> Self {
        Self { terms, sides, slack: None }
    }

    /// Adds that in every solution, `x[item]` is the upper side less the sum.
    ///
    /// Engines then leave that item out of their search. Without it, a ranged row is of no use to a lattice.
    #[must_use]
    pub fn with_slack(self, item: usize) -> Self {
        Self { slack: Some(item), ..self }
    }
}

/// What is asked of a knapsack.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Task {
    /// [`Knapsack::solve`].
    Optimise,
    /// [`Knapsack::count`].
    Count,
    /// [`Knapsack::list`].
    List,
}

/// Some items of a knapsack whose rows share none with the rest, as a knapsack of their own.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Part {
    pub(crate) items: Vec<(usize, bool)>,
    pub(crate) knapsack: Knapsack,
}

impl Part {
    /// For each item of `knapsack`, `items` has its index in the whole, and whether it counts down from its bound there.
    pub fn new(items: Vec<(usize, bool)>, knapsack: Knapsack) -> Self {
        Self { items, knapsack }
    }
}

/// What states the solutions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// The weights and the capacity.
    Written,
    /// The guides. The caller keeps the equation that they were folded into.
    Factored,
    Parts(Vec<Part>),
}

/// Items whose weights must sum to exactly the capacity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Knapsack {
    pub(crate) items: Vec<Item>,
    pub(crate) capacity: BigInt,
    pub(crate) sense: Sense,
    pub(crate) guides: Vec<Guide>,
    pub(crate) form: Form,
    pub(crate) slack: Option<usize>,
    pub(crate) cutoff: Option<BigInt>,
    pub(crate) may_unfold: bool,
    pub(crate) value_to_beat: Option<BigInt>,
    pub(crate) start: Option<Vec<BigInt>>,
    pub(crate) debug_solution: Option<Vec<BigInt>>,
}

impl Knapsack {
    /// A knapsack without guides.
    pub fn new(items: Vec<Item>, capacity: BigInt, sense: Sense) -> Self {
        let (guides, slack, cutoff, value_to_beat, start, debug_solution) = Default::default();
        let (form, may_unfold) = (Form::Written, true);
        Self { items, capacity, sense, guides, form, slack, cutoff, may_unfold, value_to_beat, start, debug_solution }
    }

    /// A minimisation whose equation is kept factored: the `guides` have exactly its solutions, and every item has a
    /// bound. The weights of the items are not read. Ask [`Self::needs_weights`] whether that will do.
    #[doc(hidden)]
    pub fn of_rows(items: Vec<Item>, guides: Vec<Guide>) -> Self {
        Self { guides, form: Form::Factored, ..Self::new(items, BigInt::ZERO, Sense::Minimise) }
    }

    /// A minimisation over the items of the `parts`, each of which has a bound. It can be solved and counted.
    #[doc(hidden)]
    pub fn of_parts(parts: Vec<Part>) -> Self {
        Self { form: Form::Parts(parts), ..Self::new(Vec::new(), BigInt::ZERO, Sense::Minimise) }
    }

    /// Whether it is one [of rows](Self::of_rows).
    #[doc(hidden)]
    pub fn is_factored(&self) -> bool {
        self.form == Form::Factored
    }

    /// Names the item that is the slack of the equation itself.
    #[doc(hidden)]
    #[must_use]
    pub fn with_slack(self, slack: Option<usize>) -> Self {
        Self { slack, ..self }
    }

    /// Promises that no solution has a worse total cost, because a row says so. Counts and lists then prune by the costs.
    #[doc(hidden)]
    #[must_use]
    pub fn with_cutoff(self, cutoff: Option<BigInt>) -> Self {
        Self { cutoff, ..self }
    }

    /// Replaces the guides.
    #[must_use]
    pub fn with_guides(mut self, guides: Vec<Guide>) -> Self {
        self.guides = guides;
        self
    }

    /// Whether [`Engine::Auto`](crate::Engine::Auto) may recover guides from the equation when none are given, as it
    /// does by default. Each is proved before it is used.
    #[must_use]
    pub fn with_unfolding(mut self, may_unfold: bool) -> Self {
        self.may_unfold = may_unfold;
        self
    }

    /// Makes [`Self::solve`] seek only solutions with a better total cost than this. If there is none, it answers with
    /// a [start](Self::with_start) that is no worse, or else [`Status::Infeasible`](crate::Status::Infeasible).
    #[must_use]
    pub fn with_value_to_beat(self, total_cost: BigInt) -> Self {
        Self { value_to_beat: Some(total_cost), ..self }
    }

    /// Makes [`Self::solve`] begin with one value for each item. Those of the guides' slacks are worked out from the
    /// rest. Values that are no solution are ignored.
    #[must_use]
    pub fn with_start(self, values: Vec<BigInt>) -> Self {
        Self { start: Some(values), ..self }
    }

    /// For tests of the engines: names an optimum, and makes a solve panic at the first step that rules it out.
    #[doc(hidden)]
    #[must_use]
    pub fn with_debug_solution(self, values: Vec<BigInt>) -> Self {
        Self { debug_solution: Some(values), ..self }
    }
}
