//! Many rows in one step, each at the price of its shorter violation alone.
//!
//! Sign row i so that its deviation `d_i` is at least `1 - w_i` within the box, for a radix `w_i >= 2`. Let `P_i` be
//! the product of the radices before it, and `M` that of all. The rows are then equivalent to
//!
//! ```text
//! sum of (M - P_i) d_i = 0.
//! ```
//!
//! Modulo `M`, that is a number with the digits `d_i`. So each digit passes a whole carry `q_i` to the next:
//! `q_(i-1) + d_i = w_i q_i`, with `q_0 = 0`. No carry is negative, since no digit is as low as `-w_i`. In carries the
//! equation reads `M * sum of (w_i - 1) q_i = 0`, so all are 0, and so are the deviations.
//!
//! Three rows such as `x + y + z = 1` have the radix 2, and the multipliers 7, 6 and 4. Each further one costs about
//! 1 bit, where a fold in a pair over the box needs 1.58.

use std::collections::HashMap;

use ilp_model::record::Digit;
use int_rows::Sorting;
use int_rows::float::log2;
use num_bigint::BigInt;
use num_traits::{One, Zero};
use run_limits::{Limits, Stop};

use super::chain::Chain;
use super::closed_form::oriented;
use crate::Equation;

/// The bits that a row must save to join. One that costs about the same in pairs may owe that to rows that join.
const LEAST_SAVING: f64 = -0.05;

fn radix(row: &Chain) -> (i64, BigInt) {
    let (sign, [shorter, _]) = oriented(row);
    (sign, shorter.max(BigInt::one()) + 1)
}

/// For each row, whether it should join the group. `bits` has what rows were seen to cost in pairs.
pub(super) fn worthwhile(rows: &[Chain], bits: &HashMap<usize, f64>) -> Vec<bool> {
    let saving = |row: &Chain| bits.get(&row.row).copied().unwrap_or_else(|| row.factor_bits()) - log2(&radix(row).1);
    let mut candidates: Vec<_> = (0..rows.len()).filter(|index| saving(&rows[*index]) > LEAST_SAVING).collect();
    candidates.order_by_cached_key(|index| radix(&rows[*index]).1);
    // The capacity is about M times the sum of the shorter violations, so wide rows cost the whole group.
    let (mut saved, mut sum, mut best) = (0.0, BigInt::zero(), (0.0, 0));
    for (place, index) in candidates.iter().enumerate() {
        saved += saving(&rows[*index]);
        sum += radix(&rows[*index]).1 - 1;
        if saved - log2(&sum) > best.0 {
            best = (saved - log2(&sum), place + 1);
        }
    }
    let mut is_in_group = vec![false; rows.len()];
    candidates[..best.1].iter().for_each(|index| is_in_group[*index] = true);
    is_in_group
}

/// There must be at least one row.
pub(super) fn fold(rows: &[&Chain], bounds: &[BigInt], limits: &Limits) -> Result<Chain, Stop> {
    let radices: Vec<_> = rows.iter().map(|row| radix(row)).collect();
    let modulus: BigInt = radices.iter().map(|(_, radix)| radix).product();
    let (mut place, mut weights, mut total) = (BigInt::one(), vec![BigInt::zero(); bounds.len()], BigInt::zero());
    for (row, (sign, radix)) in rows.iter().zip(&radices) {
        limits.check()?;
        let times = (&modulus - &place) * sign;
        row.equation.terms.iter().for_each(|(item, factor)| weights[*item] += factor * &times);
        total += &row.equation.total * times;
        place *= radix;
    }
    let terms = weights.into_iter().enumerate().filter(|term| !term.1.is_zero()).collect();
    let mut chain = Chain::new(rows[0].row, Equation { terms, total }.primitive(), bounds);
    let digit = |(row, (sign, radix)): (&&Chain, (i64, BigInt))| Digit { row: row.row, radix: radix * sign };
    chain.carry = rows.iter().zip(radices).map(digit).collect();
    Ok(chain)
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1998), failure_persistence: None, ..Config::default() })]

        #[test]
        fn a_group_holds_exactly_where_all_its_rows_do(rows in vec((vec(-1..=2i64, 7), -1..=2i64), 1..=4)) {
            let bounds = vec![BigInt::one(); 7];
            let chain = |(row, (factors, total)): (usize, (Vec<i64>, i64))| {
                let terms = factors.into_iter().map(BigInt::from).enumerate().filter(|term| !term.1.is_zero());
                Chain::new(row, Equation { terms: terms.collect(), total: total.into() }, &bounds)
            };
            let rows: Vec<_> = rows.into_iter().enumerate().map(chain).collect();
            let group = fold(&rows.iter().collect::<Vec<_>>(), &bounds, &Limits::none()).unwrap();
            for point in 0..1 << 7 {
                let holds = |Chain { equation, .. }: &Chain| {
                    let taken = equation.terms.iter().filter(|term| point >> term.0 & 1 == 1);
                    taken.map(|term| &term.1).sum::<BigInt>() == equation.total
                };
                prop_assert_eq!(holds(&group), rows.iter().all(holds));
            }
        }
    }
}
