//! The equation in the form that every engine takes.

pub mod face;
pub mod features;
pub mod guide;
pub mod ranged;
pub mod system;

use std::cmp::Ordering;

use int_rows::{Interval, Row, Sorting, Total, Word};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use self::guide::Guide;

/// Minimise `costs . x` subject to `weights . x = capacity` and `0 <= x <= bounds`.
///
/// There is at least one item. Weights are positive with no common divisor, and `1 <= bound <= capacity / weight`.
///
/// Where the equation is kept [factored](Self::factored) there are no weights, and the guides stand for it.
#[derive(Clone, Debug)]
pub struct Problem {
    /// By item, or empty.
    pub weights: Vec<BigInt>,
    /// By item.
    pub costs: Vec<BigInt>,
    /// By item: the most copies.
    pub bounds: Vec<BigInt>,
    /// The right-hand side, or 0 without weights.
    pub capacity: BigInt,
    /// These follow from the equation. The converse is usual, but promised only where there are no weights.
    pub guides: Vec<Guide>,
    /// The slack of the equation itself, of weight 1. Where there are guides, theirs count instead.
    pub slack: Option<usize>,
    /// No solution costs more, because one of the guides says so.
    pub cutoff: Option<BigInt>,
}

impl Problem {
    /// One equation, whose slack is the widest item of weight 1.
    pub fn new(weights: Vec<BigInt>, costs: Vec<BigInt>, bounds: Vec<BigInt>, capacity: BigInt) -> Self {
        let slack = guide::widest_unit(weights.iter().enumerate(), &bounds);
        Self { weights, costs, bounds, capacity, guides: Vec::new(), slack, cutoff: None }
    }

    /// A problem whose `guides` have exactly the solutions of its equation. Only engines that read no weights take it.
    pub fn factored(costs: Vec<BigInt>, bounds: Vec<BigInt>, guides: Vec<Guide>) -> Self {
        Self::new(Vec::new(), costs, bounds, BigInt::ZERO).with_guides(guides)
    }

    /// The same problem with other guides.
    pub fn with_guides(self, mut guides: Vec<Guide>) -> Self {
        guide::settle_slacks(&mut guides, &self.bounds);
        Self { guides, ..self }
    }

    /// False where the equation is kept factored.
    pub fn has_weights(&self) -> bool {
        !self.weights.is_empty()
    }

    /// By item: whether it is the slack of a guide, or without guides that of the equation.
    pub fn slacks(&self) -> Vec<bool> {
        let mut is_slack = vec![false; self.len()];
        let own = self.slack.filter(|_| self.guides.is_empty());
        self.guides.iter().filter_map(|guide| guide.slack).chain(own).for_each(|slack| is_slack[slack] = true);
        is_slack
    }

    /// The number of items, which is never 0.
    #[allow(clippy::len_without_is_empty, reason = "a problem has at least one item")]
    pub fn len(&self) -> usize {
        self.bounds.len()
    }

    /// Whether some item has a cost.
    pub fn has_objective(&self) -> bool {
        self.costs.iter().any(|cost| !cost.is_zero())
    }

    /// The equation itself, as a row.
    pub fn equation(&self) -> Row<BigInt> {
        Row { terms: self.weights.iter().cloned().enumerate().collect(), sides: Interval::point(self.capacity.clone()) }
    }

    /// The guides that are equations, each with its slack as a term.
    pub fn guide_equations(&self) -> impl Iterator<Item = Row<BigInt>> {
        self.guides.iter().filter(|guide| guide.is_equation()).map(Guide::equation)
    }

    /// The weight of all items at their bounds.
    pub fn total_weight(&self) -> BigInt {
        dot(&self.weights, &self.bounds)
    }

    /// Compares two items by their cost for each unit of weight.
    pub fn compare_ratios(&self, a: usize, b: usize) -> Ordering {
        BigInt::compare_products([&self.costs[a], &self.weights[b]], [&self.costs[b], &self.weights[a]])
    }

    /// The items by rising cost for each unit of weight, and then by weight.
    pub fn by_ratio(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.len()).collect();
        order.order_by(|&a, &b| self.compare_ratios(a, b).then_with(|| self.weights[a].cmp(&self.weights[b])));
        order
    }

    /// The total cost of so many copies of each item.
    pub fn cost_of(&self, values: &[BigInt]) -> BigInt {
        dot(&self.costs, values)
    }

    /// Whether the values keep their bounds and solve the equation, exactly.
    pub fn is_solution(&self, values: &[BigInt]) -> bool {
        values.len() == self.len()
            && values.iter().zip(&self.bounds).all(|(value, bound)| !value.is_negative() && value <= bound)
            && match self.has_weights() {
                true => dot(&self.weights, values) == self.capacity,
                false => self.guides.iter().all(|guide| guide.holds(values)),
            }
    }
}

/// The sum of the products.
pub fn dot(factors: &[BigInt], values: &[BigInt]) -> BigInt {
    Total::of(factors.iter().zip(values))
}

/// The right-hand side of an equation.
pub fn total(equation: &Row<BigInt>) -> &BigInt {
    equation.sides.fixed().expect("the row is an equation")
}
