//! Lifted cover inequalities.
//!
//! Of 0-1 items that together weigh more than the limit, one must stay out: `5 x + 5 y + 6 z <= 9` gives `x + y <= 1`.
//! Any other item counts as many of the cover as it outweighs, which makes that `x + y + z <= 1`.
//!
//! Source: Letchford and Souli, "On lifted cover inequalities: a new lifting procedure with unusual properties" (2019).

use int_rows::Sorting;

use super::base::Base;
use super::point::{Cut, Point};
use crate::branch::label::Derivation;

/// So that sums and products of weights fit.
const HEAVIEST: i128 = 1 << 80;

pub(super) fn separate(point: &mut Point, mut base: Base) -> Option<Cut> {
    // A wide variable at its upper bound is dropped there, at no loss.
    base.relax(|term| term.range > 1)?;
    for place in 0..base.terms.len() {
        if base.terms[place].factor < 0 {
            base.complement(place)?;
        }
    }
    if !(0..HEAVIEST).contains(&base.limit) || base.terms.iter().any(|term| term.factor > HEAVIEST) {
        return None;
    }
    let mut order: Vec<usize> = (0..base.terms.len()).filter(|&place| base.terms[place].value > 1e-6).collect();
    let (value, weight) = (|place: usize| base.terms[place].value, |place: usize| base.terms[place].factor);
    order.order_by(|&a, &b| value(b).total_cmp(&value(a)).then(weight(b).cmp(&weight(a))));
    point.work += 20 * order.len() as u64 + 6 * base.terms.len() as u64;
    let mut excess = -base.limit;
    let size = 1 + order.iter().position(|&place| {
        excess += weight(place);
        excess > 0
    })?;
    // The cover is made minimal, the least used items going first.
    let mut cover: Vec<usize> = Vec::new();
    for &place in order[..size].iter().rev() {
        if weight(place) < excess { excess -= weight(place) } else { cover.push(place) }
    }
    cover.order_by_key(|&place| std::cmp::Reverse(weight(place)));

    // The heaviest are cut down to a common level, `level / count`, at which the cover weighs exactly the limit.
    let mut level = -excess;
    let count = 1
        + (0..cover.len()).position(|rank| {
            level += weight(cover[rank]);
            cover.get(rank + 1).is_none_or(|&next| weight(next) * (rank as i128 + 1) <= level)
        })? as i128;
    let mut total = 0;
    let sums: Vec<i128> = (cover.iter().map(|&place| (weight(place) * count).min(level)))
        .map(|weight| {
            total += weight;
            total
        })
        .collect();
    let members = || cover.iter().map(|&place| point.named(base.terms[place].variable)).collect();
    let derivation = base.named(point).map(|base| Derivation::Cover(base, members()));
    let mut is_in_cover = vec![false; base.terms.len()];
    cover.iter().for_each(|&place| is_in_cover[place] = true);
    let mut sum = 0.0;
    for (term, is_in_cover) in base.terms.iter_mut().zip(is_in_cover) {
        let outweighed = sums.partition_point(|&sum| sum < term.factor * count);
        term.factor = outweighed.max(is_in_cover.into()) as i128;
        sum += term.factor as f64 * term.value;
    }
    base.limit = cover.len() as i128 - 1;
    (sum > base.limit as f64 + 1e-3).then(|| base.into_cut(point, derivation))?
}
