//! Guides in the one form that engines take: a ranged row, and perhaps the item that is its slack.

use int_rows::{Interval, Row, Total};
use num_bigint::BigInt;
use num_traits::{One, Signed};

/// A row that every solution of the knapsack satisfies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Guide {
    /// Both sides are finite. The slack is not among the terms.
    pub row: Row<BigInt>,
    /// An item that equals the upper side less the sum of the terms. It stands in no other guide.
    pub slack: Option<usize>,
}

impl Guide {
    /// The upper side of the row.
    pub fn upper(&self) -> &BigInt {
        self.row.sides.upper.as_ref().expect("a guide has both sides")
    }

    /// The row's terms, then the slack's.
    pub fn terms_with_slack(&self) -> impl Iterator<Item = (usize, &BigInt)> {
        static ONE: std::sync::LazyLock<BigInt> = std::sync::LazyLock::new(BigInt::one);
        self.row.terms.iter().map(|(item, factor)| (*item, factor)).chain(self.slack.map(|slack| (slack, &*ONE)))
    }

    /// Whether the guide, with its slack, is an equation.
    pub fn is_equation(&self) -> bool {
        self.slack.is_some() || self.row.sides.fixed().is_some()
    }

    /// The guide with its slack as a term. It must [be an equation](Self::is_equation).
    pub fn equation(&self) -> Row<BigInt> {
        Row::equation(self.terms_with_slack().map(|(item, factor)| (item, factor.clone())), self.upper().clone())
    }

    /// Whether the row holds, and the slack takes up the rest.
    pub fn holds(&self, values: &[BigInt]) -> bool {
        let sum = Total::of(self.row.terms.iter().map(|(item, factor)| (factor, &values[*item])));
        self.row.sides.contains(&sum) && self.slack.is_none_or(|slack| sum + &values[slack] == *self.upper())
    }

    /// Makes an item of this equation, with coefficient 1 or -1, its slack.
    pub(super) fn declare_slack(&mut self, item: usize, bounds: &[BigInt]) {
        let place = self.row.terms.partition_point(|term| term.0 < item);
        let (_, sign) = self.row.terms.remove(place);
        let mut total = self.upper().clone();
        if sign.is_negative() {
            self.row.terms.iter_mut().for_each(|(_, factor)| *factor = -std::mem::take(factor));
            total = -total;
        }
        (self.row.sides, self.slack) = (Interval::between(&total - &bounds[item], total), Some(item));
    }
}

/// The one rule for an equation that comes without a slack, as a user's or a recovered one does. Any item with
/// coefficient 1 or -1 follows from the others, and the widest leaves the engines the smallest box.
pub(super) fn widest_unit<'a>(terms: impl Iterator<Item = (usize, &'a BigInt)>, bounds: &[BigInt]) -> Option<usize> {
    terms.filter(|term| term.1.magnitude().is_one()).map(|term| term.0).max_by_key(|&item| &bounds[item])
}

/// For each item, the number of guides that it stands in, as a term or as the slack.
fn uses(guides: &[Guide], items: usize) -> Vec<usize> {
    let mut uses = vec![0; items];
    guides.iter().flat_map(Guide::terms_with_slack).for_each(|(item, _)| uses[item] += 1);
    uses
}

/// Makes each row keep its slack within bounds, and finds slacks for equations that came without one.
///
/// An item that was named as a slack, but stands in another guide too, becomes a term.
pub fn settle_slacks(guides: &mut [Guide], bounds: &[BigInt]) {
    let uses = uses(guides, bounds.len());
    for guide in guides {
        if guide.slack.is_some_and(|slack| uses[slack] > 1) {
            *guide = Guide { row: guide.equation(), slack: None };
        }
        match guide.slack {
            Some(slack) => {
                let at_bound = guide.upper() - &bounds[slack];
                guide.row.sides.lower = guide.row.sides.lower.take().max(Some(at_bound));
            }
            None if guide.is_equation() => {
                let own = guide.terms_with_slack().filter(|term| uses[term.0] == 1);
                widest_unit(own, bounds).into_iter().for_each(|item| guide.declare_slack(item, bounds));
            }
            None => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn guide(terms: &[(usize, i32)], [lower, upper]: [i32; 2], slack: Option<usize>) -> Guide {
        let terms = terms.iter().map(|&(item, factor)| (item, factor.into()));
        Guide { row: Row::new(terms, Interval::between(lower.into(), upper.into())), slack }
    }

    fn settled<const N: usize>(mut guides: [Guide; N]) -> [Guide; N] {
        settle_slacks(&mut guides, &[1, 1, 4].map(BigInt::from));
        guides
    }

    #[test]
    fn a_surplus_becomes_the_slack_of_the_negated_row() {
        let surplus = guide(&[(0, 3), (1, 1), (2, -1)], [2, 2], None);
        assert_eq!(settled([surplus]), [guide(&[(0, -3), (1, -1)], [-6, -2], Some(2))]);
    }

    #[test]
    fn the_bound_of_a_slack_raises_the_lower_side() {
        assert_eq!(settled([guide(&[(0, 9)], [0, 9], Some(2))]), [guide(&[(0, 9)], [5, 9], Some(2))]);
    }

    #[test]
    fn a_slack_that_stands_in_two_guides_becomes_a_term() {
        let other = guide(&[(1, 2), (2, 2)], [0, 4], None);
        let expected = [guide(&[(0, 3), (2, 1)], [4, 4], None), other.clone()];
        assert_eq!(settled([guide(&[(0, 3)], [0, 4], Some(2)), other]), expected);
    }
}
