//! The cardinality bound of a classical knapsack, after Martello and Toth.
//!
//! Only so many copies fit, and only so many can gain enough. Where gains follow weights closely, the relaxation with
//! that count as a second row is nearly exact, and the plain one is not.

use int_rows::{Interval, Row, Sorting, Word};
use run_limits::{Limits, Stop};
use search_core::problem::system::{System, activity_bounds};

use crate::sparse::lagrangian::reduced_costs::ReducedCosts;
use crate::sparse::single_row::frontier::capacity;
use crate::sparse::tuning::TUNING;

/// Whether no solution costs at most `cutoff`. The system must [suit](super::frontier::suits) a frontier.
pub(crate) fn rules_out<W: Word>(system: &System<W>, cutoff: &W, limits: &Limits) -> Result<bool, Stop> {
    if system.bounds.len() < TUNING.cardinality_items {
        return Ok(false);
    }
    let row = &system.rows[0];
    let mut weights: Vec<_> = row.terms.iter().map(|(item, factor)| (factor.abs(), &system.bounds[*item])).collect();
    let mut gains: Vec<_> = system.costs.iter().map(W::abs).zip(&system.bounds).collect();
    weights.order();
    gains.order_by(|a, b| b.cmp(a));
    // No choice fits more copies than the lightest do, and none gains enough with fewer than the richest.
    let most = copies_within(&weights, capacity(system));
    let needed = system.most_cost() - cutoff;
    let fewest = if needed.is_positive() { copies_within(&gains, needed - W::one()) + W::one() } else { W::zero() };

    // An item with a negative coefficient counts down from its bound.
    let terms = row.terms.iter().map(|(item, factor)| (*item, factor.signum())).collect();
    let mut count = Row { terms, sides: Interval::between(fewest, most) };
    let least = activity_bounds(&count, &system.bounds).0;
    count.sides = count.sides.map(|side| side.clone() + &least);
    let mut counted = system.clone();
    counted.rows.push(count);
    Ok(ReducedCosts::new(&counted, limits)?
        .is_none_or(|reduced_costs| reduced_costs.least_cost() > Some(cutoff.wide())))
}

/// How many copies, taken in order from pairs of a positive size and a number of copies, add up to at most `residual`.
fn copies_within<W: Word>(items: &[(W, &W)], mut residual: W) -> W {
    let mut count = W::zero();
    for (size, copies) in items {
        let taken = (residual.clone() / size.clone()).min((*copies).clone());
        count += &taken;
        if taken < **copies {
            break;
        }
        residual -= taken * size;
    }
    count
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gain_that_needs_more_items_than_fit_is_ruled_out() {
        // At most 5 items fit, and each gains 10 more than it weighs: 590 + 50.
        let rows = vec![Row::new((0..30).map(|item| (item, 100 + item as i64)), Interval::at_most(590))];
        let system = System { costs: (0..30).map(|item| -110 - item).collect(), bounds: vec![1; 30], rows };
        assert_eq!([-641, -640].map(|cutoff| rules_out(&system, &cutoff, &Limits::none())), [Ok(true), Ok(false)]);
    }
}
