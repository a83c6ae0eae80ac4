//! From a caller's knapsack to the form that engines take, and back.

use int_rows::{Interval, Row, common_divisor, product};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use search_core::DebugSolution;
use search_core::problem::{Problem, guide};

use crate::answer::Error;
use crate::knapsack::{Guide, Item, Knapsack, Sense};

/// What is left to decide once items that weigh nothing or cannot be taken are set aside.
pub(crate) enum Rest {
    Impossible,
    /// The capacity is 0, so the only solution takes nothing.
    Nothing,
    Open(Problem),
}

pub(crate) struct Prepared<'a> {
    knapsack: &'a Knapsack,
    /// The caller's index of each item of the problem.
    kept: Vec<usize>,
    pub(crate) rest: Rest,
}

impl<'a> Prepared<'a> {
    pub(crate) fn new(knapsack: &'a Knapsack) -> Result<Self, Error> {
        validate(knapsack)?;
        let Knapsack { items, capacity, .. } = knapsack;
        let can_be_taken = |item: &Item| {
            item.weight.is_positive() && item.weight <= *capacity && item.bound.as_ref().is_none_or(BigInt::is_positive)
        };
        let kept: Vec<usize> = (0..items.len()).filter(|&index| can_be_taken(&items[index])).collect();
        let rest = if capacity.is_zero() { Rest::Nothing } else { rest_of(knapsack, &kept) };
        Ok(Self { knapsack, kept, rest })
    }

    /// The caller's values for a solution of the problem, with 0 for the items set aside.
    pub(crate) fn expand(&self, values: &[BigInt]) -> Vec<BigInt> {
        let mut all = vec![BigInt::zero(); self.knapsack.items.len()];
        for (&index, value) in self.kept.iter().zip(values) {
            all[index] = value.clone();
        }
        all
    }

    /// The problem's values among the caller's. `None` if those are too few.
    pub(crate) fn select(&self, values: &[BigInt]) -> Option<Vec<BigInt>> {
        self.kept.iter().map(|&index| values.get(index).cloned()).collect()
    }

    pub(crate) fn debug_solution(&self) -> DebugSolution<BigInt> {
        DebugSolution::new(self.knapsack.debug_solution.as_ref().and_then(|values| self.select(values)))
    }

    pub(crate) fn weightless_items(&self) -> impl Iterator<Item = (usize, &'a Item)> {
        self.knapsack.items.iter().enumerate().filter(|(_, item)| item.weight.is_zero())
    }
}

impl Sense {
    /// Turns a cost into one to minimise, and back.
    pub(crate) fn orient(self, cost: &BigInt) -> BigInt {
        match self {
            Self::Minimise => cost.clone(),
            Self::Maximise => -cost,
        }
    }
}

fn validate(knapsack: &Knapsack) -> Result<(), Error> {
    let is_negative = |item: &Item| item.weight.is_negative() || item.bound.as_ref().is_some_and(BigInt::is_negative);
    if let Some(index) = knapsack.items.iter().position(is_negative) {
        return Err(Error::NegativeItem(index));
    }
    let strays = |guide: &Guide| {
        guide.terms.iter().map(|term| term.0).chain(guide.slack).any(|item| item >= knapsack.items.len())
    };
    knapsack.guides.iter().position(strays).map_or(Ok(()), |index| Err(Error::GuideItem(index)))
}

fn rest_of(knapsack: &Knapsack, kept: &[usize]) -> Rest {
    let items = || kept.iter().map(|&index| &knapsack.items[index]);
    let divisor = common_divisor(items().map(|item| &item.weight));
    if kept.is_empty() || !knapsack.capacity.is_multiple_of(&divisor) {
        return Rest::Impossible;
    }
    let bound_of = |item: &Item| match &item.bound {
        Some(bound) if product(bound, &item.weight) <= knapsack.capacity => bound.clone(),
        _ => &knapsack.capacity / &item.weight,
    };
    let mut position = vec![None; knapsack.items.len()];
    for (new, &old) in kept.iter().enumerate() {
        position[old] = Some(new);
    }
    let mut guides: Vec<_> = knapsack.guides.iter().map(|guide| restate(guide, &position)).collect();
    let is_empty = |guide: &guide::Guide| guide.terms_with_slack().next().is_none();
    if guides.iter().any(|guide| is_empty(guide) && !guide.row.sides.contains(&BigInt::ZERO)) {
        return Rest::Impossible;
    }
    guides.retain(|guide| !is_empty(guide));
    let problem = Problem {
        weights: items()
            .map(|item| if divisor.is_one() { item.weight.clone() } else { &item.weight / &divisor })
            .collect(),
        costs: items().map(|item| knapsack.sense.orient(&item.cost)).collect(),
        bounds: items().map(bound_of).collect(),
        capacity: &knapsack.capacity / &divisor,
        guides: Vec::new(),
    };
    if problem.total_weight() < problem.capacity { Rest::Impossible } else { Rest::Open(problem.with_guides(guides)) }
}

/// The guide with the items set aside at 0, which is open to each of them in every solution.
fn restate(guide: &Guide, position: &[Option<usize>]) -> guide::Guide {
    let terms = guide.terms.iter().filter_map(|(item, factor)| Some((position[*item]?, factor.clone())));
    let (slack, (lower, upper)) = (guide.slack.map(|item| position[item]), guide.sides.clone().into_inner());
    let sides = if slack == Some(None) { Interval::point(upper) } else { Interval::between(lower, upper) };
    guide::Guide { row: Row::new(terms, sides), slack: slack.flatten() }
}
