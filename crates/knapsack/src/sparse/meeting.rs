//! Meeting in the middle, for an equation without costs: time grows as the square root of the box.
//!
//! The items are dealt into four quarters, and each quarter's sums are listed. Pairs from the first two are matched
//! against pairs from the last two, one residue class of the left sum at a time, so memory grows only as the fourth
//! root (Schroeppel and Shamir). Sums are compared by their *fingerprints*, their residues modulo a prime. Equal sums
//! have equal classes and fingerprints, so no solution is missed, and each match is checked exactly.

use std::ops::ControlFlow;

use int_rows::Sorting;
use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};
use rayon::prelude::*;
use run_limits::{Limits, Stop};
use search_core::problem::Problem;
use search_core::{Halt, Visitor};

use crate::sparse::tuning::TUNING;

const PRIME: u64 = (1 << 61) - 1;
/// The largest box taken on, in bits, so that its points can be counted in a word.
const LARGEST_BOX: f64 = 62.0;
const PAIRS_BETWEEN_CHECKS: usize = 1 << 16;
const PAIR_WORK: u64 = 6;
/// The memory of a pair in the index, with its slots.
const PAIR_BYTES: u64 = 200;

/// The items of each quarter with their numbers of values, and the product of those.
type Deal = [(Vec<(usize, u64)>, u64); 4];

fn deal(problem: &Problem) -> Option<Deal> {
    let values = |item: usize| {
        Some((item, problem.bounds[item].to_u64().filter(|&bound| bound < TUNING.most_quarter_sums)? + 1))
    };
    let mut items: Vec<(usize, u64)> = (0..problem.len()).map(values).collect::<Option<_>>()?;
    if items.iter().map(|&(_, values)| (values as f64).log2()).sum::<f64>() > LARGEST_BOX {
        return None;
    }
    items.order_by_key(|&(_, values)| std::cmp::Reverse(values));
    let mut deal: Deal = std::array::from_fn(|_| (Vec::new(), 1));
    for (item, values) in items {
        let smallest = [2, 0, 3, 1].into_iter().min_by_key(|&quarter| deal[quarter].1)?;
        deal[smallest].0.push((item, values));
        deal[smallest].1 *= values;
    }
    deal.iter().all(|(_, size)| *size <= TUNING.most_quarter_sums).then_some(deal)
}

fn pairs(deal: &Deal) -> u64 {
    deal[0].1 * deal[1].1 + deal[2].1 * deal[3].1
}

/// Whether the box is small enough.
pub(super) fn suits(problem: &Problem) -> bool {
    deal(problem).is_some()
}

/// One choice of values in a quarter.
#[derive(Clone, Copy)]
struct Sum {
    class: usize,
    fingerprint: u64,
    /// The values as the digits of a number.
    choice: u32,
}

/// A quarter's sums by class.
struct Quarter {
    sums: Vec<Sum>,
    starts: Vec<usize>,
}

impl Quarter {
    /// Lists `start + sign * weights . x`.
    fn new(problem: &Problem, items: &[(usize, u64)], start: &BigInt, sign: i8, classes: usize) -> Self {
        let residue = |number: &BigInt, modulus: u64| {
            num_integer::Integer::mod_floor(number, &modulus.into()).to_u64().unwrap_or_default()
        };
        let mut sums =
            vec![Sum { class: residue(start, classes as u64) as usize, fingerprint: residue(start, PRIME), choice: 0 }];
        for &(item, values) in items {
            let weight = &problem.weights[item] * sign;
            let (class, fingerprint) = (residue(&weight, classes as u64) as usize, residue(&weight, PRIME));
            for index in 0..sums.len() * (values as usize - 1) {
                let (sum, choice) = (sums[index], sums.len() as u32);
                sums.push(Sum {
                    class: (sum.class + class) % classes,
                    fingerprint: add(sum.fingerprint, fingerprint),
                    choice,
                });
            }
        }
        sums.sort_unstable_by_key(|sum| sum.class);
        let starts = (0..=classes).map(|class| sums.partition_point(|sum| sum.class < class)).collect();
        Self { sums, starts }
    }

    /// Calls `each` for the pairs with `other` whose classes add up to `class`.
    fn pair(
        &self,
        other: &Self,
        class: usize,
        limits: &Limits,
        mut each: impl FnMut(u64, [u32; 2]) -> ControlFlow<Option<Stop>>,
    ) -> ControlFlow<Option<Stop>> {
        let mut unchecked = self.sums.len();
        for sum in &self.sums {
            if unchecked >= PAIRS_BETWEEN_CHECKS {
                spend(limits, std::mem::take(&mut unchecked))?;
            }
            let rest = if class >= sum.class { class - sum.class } else { class + other.starts.len() - 1 - sum.class };
            for partner in &other.sums[other.starts[rest]..other.starts[rest + 1]] {
                unchecked += 1;
                each(add(sum.fingerprint, partner.fingerprint), [sum.choice, partner.choice])?;
            }
        }
        spend(limits, unchecked)
    }
}

fn spend(limits: &Limits, pairs: usize) -> ControlFlow<Option<Stop>> {
    limits.spend(PAIR_WORK * pairs as u64).map_or_else(|stop| ControlFlow::Break(Some(stop)), ControlFlow::Continue)
}

fn add(left: u64, right: u64) -> u64 {
    let sum = left + right;
    if sum >= PRIME { sum - PRIME } else { sum }
}

/// The left pairs of one class, chained by their fingerprints.
#[derive(Default)]
struct Index {
    /// A fingerprint, its choices, and the place of the next entry in its chain.
    entries: Vec<(u64, [u32; 2], u32)>,
    heads: Vec<u32>,
}

impl Index {
    const END: u32 = u32::MAX;

    fn slot(&self, fingerprint: u64) -> usize {
        (fingerprint.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - self.heads.len().ilog2())) as usize
    }

    fn link(&mut self) {
        self.heads.clear();
        self.heads.resize((TUNING.slots_per_pair * self.entries.len() + 2).next_power_of_two(), Self::END);
        for place in 0..self.entries.len() {
            let slot = self.slot(self.entries[place].0);
            self.entries[place].2 = std::mem::replace(&mut self.heads[slot], place as u32);
        }
    }
}

/// Visits every solution once.
pub(super) fn list(problem: &Problem, limits: &Limits, visit: &Visitor) -> Result<(), Halt> {
    let deal = deal(problem).ok_or_else(|| Halt::Unsuited("the box is too large to meet in the middle".into()))?;
    let is_prime = |number: &usize| {
        (2..).take_while(|factor| factor * factor <= *number).all(|factor| !number.is_multiple_of(factor))
    };
    let classes = (deal[1].1 as usize / TUNING.sums_per_class + 2..).find(is_prime).unwrap_or(2);
    let zero = BigInt::zero();
    let sides = [(&zero, 1), (&zero, 1), (&problem.capacity, -1), (&zero, -1)];
    let quarters: [Quarter; 4] =
        std::array::from_fn(|at| Quarter::new(problem, &deal[at].0, sides[at].0, sides[at].1, classes));
    let threads = if pairs(&deal) > TUNING.parallel_pairs { rayon::current_num_threads() } else { 1 };
    let most_entries = (limits.memory() / PAIR_BYTES / threads as u64).min(TUNING.most_indexed_pairs) as usize;

    let check = |choices: [[u32; 2]; 2]| {
        let mut values = vec![BigInt::zero(); problem.len()];
        for ((items, _), &choice) in deal.iter().zip(choices.as_flattened()) {
            let mut digits = u64::from(choice);
            for &(item, base) in items {
                (values[item], digits) = ((digits % base).into(), digits / base);
            }
        }
        if problem.is_solution(&values) { visit(&values).map_break(|()| None) } else { ControlFlow::Continue(()) }
    };
    let match_right = |index: &mut Index, class: usize| {
        index.link();
        quarters[2].pair(&quarters[3], class, limits, |fingerprint, right| {
            let mut place = index.heads[index.slot(fingerprint)];
            while let Some(&(other, left, next)) = index.entries.get(place as usize) {
                if other == fingerprint {
                    spend(limits, 8 * problem.len())?;
                    check([left, right])?;
                }
                place = next;
            }
            ControlFlow::Continue(())
        })?;
        index.entries.clear();
        ControlFlow::Continue(())
    };
    let match_class = |index: &mut Index, class: usize| {
        limits.report(format_args!("sparse: meeting in the middle, class {class} of {classes}"));
        quarters[0].pair(&quarters[1], class, limits, |fingerprint, left| {
            index.entries.push((fingerprint, left, Index::END));
            if index.entries.len() > most_entries { match_right(index, class) } else { ControlFlow::Continue(()) }
        })?;
        match_right(index, class)
    };
    let flow = if threads > 1 {
        (0..classes).into_par_iter().try_for_each_init(Index::default, match_class)
    } else {
        let mut index = Index::default();
        (0..classes).try_for_each(|class| match_class(&mut index, class))
    };
    flow.break_value().flatten().map_or(Ok(()), |stop| Err(stop.into()))
}
