//! An equation whose slack can take up the whole capacity, as a classical knapsack in machine words.
//!
//! An item that is a multiple of another joins it, if their sum then takes every value of its range. Two copies of
//! (weight, gain) = (2, 5) and one of (6, 15) become five copies of (2, 5).

use int_rows::short;
use num_bigint::BigInt;
use search_core::problem::Problem;

use super::order::{EXACT, by_ratio};
use super::times;

/// No sum of all weights, gains or loads is greater, so a few such sums fit a word.
pub(super) const MOST_TOTAL: i64 = 1 << 60;

/// All three are positive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Item {
    pub(super) weight: i64,
    pub(super) gain: i64,
    pub(super) copies: i64,
}

/// One of the problem's items, each copy of which counts as `multiple` copies of `item`.
struct Member {
    index: usize,
    item: usize,
    multiple: i64,
    copies: i64,
}

pub(super) struct Instance {
    /// By falling ratio, and then by rising weight.
    pub(super) items: Vec<Item>,
    pub(super) capacity: i64,
    /// The problem's cost is this less the gain.
    pub(super) empty_cost: BigInt,
    /// In the order in which they joined.
    members: Vec<Member>,
    slack: usize,
    length: usize,
}

impl Instance {
    /// `None` if the problem has another form, or numbers that are too long.
    pub(super) fn new(problem: &Problem) -> Option<Self> {
        let Problem { weights, costs, bounds, .. } = problem;
        let capacity = short(&problem.capacity).filter(|&capacity| capacity <= MOST_TOTAL)?;
        let slack = problem.slack.filter(|&slack| bounds[slack] == problem.capacity)?;
        let slack_cost = short(&costs[slack])?;
        let (mut gainful, mut total) = (Vec::with_capacity(problem.len()), 0);
        for index in 0..problem.len() {
            let (weight, copies) = (short(&weights[index])?, short(&bounds[index])?);
            // An item displaces its weight in slack. One that gains nothing by that can stay at 0 in an optimum.
            let gain = times(slack_cost, weight) - i128::from(short(&costs[index])?);
            if gain > 0 {
                let gain = i64::try_from(gain).ok().filter(|&gain| gain.max(weight) < EXACT)?;
                total = Some(total + times(gain.max(weight), copies)).filter(|&total| total <= MOST_TOTAL.into())?;
                gainful.push((Item { weight, gain, copies }, index));
            }
        }
        let item = |at: usize| gainful[at].0;
        let order =
            by_ratio(gainful.len().try_into().ok()?, |at| (item(at).gain, item(at).weight), |at| item(at).weight);
        let (items, members) = merged(order.iter().map(|&at| gainful[at]));
        Some(Self {
            items,
            capacity,
            empty_cost: times(slack_cost, capacity).into(),
            members,
            slack,
            length: problem.len(),
        })
    }

    /// The problem's values for so many copies of each item.
    pub(super) fn values(&self, point: &[i64]) -> Vec<BigInt> {
        let (mut values, mut left) = (vec![BigInt::ZERO; self.length], point.to_vec());
        for member in self.members.iter().rev() {
            if left[member.item] >= member.multiple {
                let taken = member.copies.min(left[member.item] / member.multiple);
                left[member.item] -= taken * member.multiple;
                values[member.index] = taken.into();
            }
        }
        values[self.slack] = (self.capacity - self.sums(point).0).into();
        values
    }

    /// The copies of each item in a solution of the problem.
    pub(super) fn point(&self, values: &[BigInt]) -> Option<Vec<i64>> {
        let mut point = vec![0; self.items.len()];
        for member in &self.members {
            point[member.item] += member.multiple * short(&values[member.index])?;
        }
        Some(point)
    }

    /// The weight and the gain of a point.
    pub(super) fn sums(&self, point: &[i64]) -> (i64, i64) {
        let add =
            |(weight, gain), (item, copies): (&Item, &i64)| (weight + item.weight * copies, gain + item.gain * copies);
        self.items.iter().zip(point).fold((0, 0), add)
    }
}

/// Joins each item to an equal one before it, or to the lightest of its ratio.
fn merged(sorted: impl ExactSizeIterator<Item = (Item, usize)>) -> (Vec<Item>, Vec<Member>) {
    let (mut items, mut members) = (Vec::<Item>::with_capacity(sorted.len()), Vec::with_capacity(sorted.len()));
    let mut lightest = 0;
    for (new, index) in sorted {
        if items.get(lightest).is_some_and(|old| times(old.gain, new.weight) != times(new.gain, old.weight)) {
            lightest = items.len();
        }
        let takes = |&at: &usize| {
            let old = items[at];
            new.weight <= old.weight * (old.copies + 1) && new.weight % old.weight == 0
        };
        let (item, multiple) =
            match (lightest < items.len()).then(|| [lightest, items.len() - 1].into_iter().find(takes)) {
                Some(Some(at)) => (at, new.weight / items[at].weight),
                _ => {
                    items.push(Item { copies: 0, ..new });
                    (items.len() - 1, 1)
                }
            };
        items[item].copies += multiple * new.copies;
        members.push(Member { index, item, multiple, copies: new.copies });
    }
    (items, members)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn multiples_merge_unless_they_leave_a_gap_and_every_sum_splits_again() {
        let rows = [[6, 2, 20, 2, 1], [-15, -5, -50, -5, 0], [1, 1, 1, 1, 30]];
        let [weights, costs, bounds] = rows.map(|row| row.map(BigInt::from).to_vec());
        let problem = Problem::new(weights, costs, bounds, 30.into());
        let instance = Instance::new(&problem).unwrap();
        assert_eq!(instance.items, [Item { weight: 2, gain: 5, copies: 5 }, Item { weight: 20, gain: 50, copies: 1 }]);
        for copies in 0..=5 {
            let values = instance.values(&[copies, 1]);
            assert!(problem.is_solution(&values) && instance.point(&values) == Some(vec![copies, 1]));
        }
    }
}
