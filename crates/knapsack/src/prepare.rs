//! From a caller's knapsack to the form that engines take, and back.

use int_rows::{Interval, Row, common_divisor, product};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use search_core::DebugSolution;
use search_core::problem::{Problem, guide};

use crate::answer::Error;
use crate::knapsack::{Form, Guide, Item, Knapsack, Sense};

/// What is left to decide once items that weigh nothing or cannot be taken are set aside.
pub(crate) enum Rest {
    Impossible,
    /// The only solution takes nothing, as where the capacity is 0.
    Nothing,
    Open(Problem),
}

pub(crate) struct Prepared<'a> {
    knapsack: &'a Knapsack,
    /// By the caller's index: whether the equation, or a guide that stands for it, has the item.
    is_weighed: Vec<bool>,
    /// The caller's index of each item of the problem.
    kept: Vec<usize>,
    pub(crate) rest: Rest,
}

impl<'a> Prepared<'a> {
    pub(crate) fn new(knapsack: &'a Knapsack) -> Result<Self, Error> {
        validate(knapsack)?;
        let Knapsack { items, capacity, guides, form, .. } = knapsack;
        let is_written = *form == Form::Written;
        let mut is_weighed: Vec<bool> = items.iter().map(|item| is_written && item.weight.is_positive()).collect();
        guides.iter().filter(|_| !is_written).flat_map(Guide::items).for_each(|item| is_weighed[item] = true);
        let can_be_taken = |&index: &usize| {
            let Item { weight, bound, .. } = &items[index];
            is_weighed[index] && (!is_written || weight <= capacity) && bound.as_ref().is_none_or(BigInt::is_positive)
        };
        let kept: Vec<usize> = (0..items.len()).filter(can_be_taken).collect();
        let rest = if is_written && capacity.is_zero() { Rest::Nothing } else { rest_of(knapsack, &kept) };
        Ok(Self { knapsack, is_weighed, kept, rest })
    }

    /// Tells the problem that no solution has a worse total cost than this.
    pub(crate) fn with_cutoff(mut self, cutoff: Option<&BigInt>) -> Self {
        // Every solution stays one with the weightless items at 0, so the cutoff holds of the other items alone.
        if let Rest::Open(problem) = &mut self.rest {
            problem.cutoff = cutoff.map(|cost| self.knapsack.sense.orient(cost));
        }
        self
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
        self.knapsack.items.iter().enumerate().filter(|(index, _)| !self.is_weighed[*index])
    }
}

impl Guide {
    fn items(&self) -> impl Iterator<Item = usize> {
        self.terms.iter().map(|term| term.0).chain(self.slack)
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
    let strays = |guide: &Guide| guide.items().any(|item| item >= knapsack.items.len());
    knapsack.guides.iter().position(strays).map_or(Ok(()), |index| Err(Error::GuideItem(index)))
}

fn rest_of(knapsack: &Knapsack, kept: &[usize]) -> Rest {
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
    let items = || kept.iter().map(|&index| &knapsack.items[index]);
    let costs = items().map(|item| knapsack.sense.orient(&item.cost)).collect();
    if knapsack.form != Form::Written {
        let bounds = items().map(|item| item.bound.clone().unwrap_or_default()).collect();
        return if kept.is_empty() { Rest::Nothing } else { Rest::Open(Problem::factored(costs, bounds, guides)) };
    }

    let divisor = common_divisor(items().map(|item| &item.weight));
    if kept.is_empty() || !knapsack.capacity.is_multiple_of(&divisor) {
        return Rest::Impossible;
    }
    let bound_of = |item: &Item| match &item.bound {
        Some(bound) if product(bound, &item.weight) <= knapsack.capacity => bound.clone(),
        _ => &knapsack.capacity / &item.weight,
    };
    let weights = items().map(|item| if divisor.is_one() { item.weight.clone() } else { &item.weight / &divisor });
    let mut problem =
        Problem::new(weights.collect(), costs, items().map(bound_of).collect(), &knapsack.capacity / &divisor);
    let declared = knapsack.slack.and_then(|item| *position.get(item)?).filter(|&item| problem.weights[item].is_one());
    problem.slack = declared.or(problem.slack);
    if problem.total_weight() < problem.capacity { Rest::Impossible } else { Rest::Open(problem.with_guides(guides)) }
}

/// The guide with the items set aside at 0, which is open to each of them in every solution.
fn restate(guide: &Guide, position: &[Option<usize>]) -> guide::Guide {
    let terms = guide.terms.iter().filter_map(|(item, factor)| Some((position[*item]?, factor.clone())));
    let (slack, (lower, upper)) = (guide.slack.map(|item| position[item]), guide.sides.clone().into_inner());
    let sides = if slack == Some(None) { Interval::point(upper) } else { Interval::between(lower, upper) };
    guide::Guide { row: Row::new(terms, sides), slack: slack.flatten() }
}
