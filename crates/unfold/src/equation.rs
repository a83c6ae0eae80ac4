//! Arithmetic on equations, and measures of their size.

use int_rows::{Row, combine, common_divisor};
use num_bigint::BigInt;
use num_traits::{One, Zero};
pub(super) use search_core::problem::total;

pub(super) type Equation = Row<BigInt>;
pub(super) type Terms = [(usize, BigInt)];

/// Rough nanoseconds for an operation on one term of a few words.
const TERM_WORK: u64 = 100;

/// `times[0] * first + times[1] * second`.
pub(super) fn sum([first, second]: [&Equation; 2], times: [&BigInt; 2]) -> Equation {
    let terms = combine([(&first.terms[..], times[0]), (&second.terms[..], times[1])]);
    Row::equation(terms, total(first) * times[0] + total(second) * times[1])
}

/// `equation - times * other`.
pub(super) fn less(equation: &Equation, times: &BigInt, other: &Equation) -> Equation {
    sum([equation, other], [&BigInt::one(), &-times])
}

/// The equation divided by the common divisor of its coefficients and its total.
pub(super) fn primitive(equation: Equation) -> Equation {
    let divisor = common_divisor(equation.terms.iter().map(|term| &term.1).chain([total(&equation)]));
    if divisor.is_one() || divisor.is_zero() { equation } else { equation.map(|number| number / &divisor) }
}

/// The length of the largest coefficient.
pub(super) fn bits(terms: &Terms) -> u64 {
    terms.iter().map(|term| term.1.bits()).max().unwrap_or(0)
}

/// Rough nanoseconds for one pass over the terms.
pub(super) fn work(terms: &Terms) -> u64 {
    terms.iter().map(|term| TERM_WORK + term.1.bits() / 16).sum()
}

/// Whether an item of coefficient 1 or -1 can make up for a step of any other. A fold has no such slack.
pub(super) fn has_wide_slack<'a>(
    mut terms: impl Iterator<Item = (usize, &'a BigInt)> + Clone,
    bounds: &[BigInt],
) -> bool {
    let largest = terms.clone().map(|term| term.1.magnitude()).max();
    terms.any(|(item, factor)| factor.bits() == 1 && Some(bounds[item].magnitude()) >= largest)
}

/// Whether the equation is worth a look: it is no sum of items, and has no wide slack.
pub(super) fn may_split(terms: &Terms, bounds: &[BigInt]) -> bool {
    bits(terms) > 1 && !has_wide_slack(terms.iter().map(|(item, factor)| (*item, factor)), bounds)
}
