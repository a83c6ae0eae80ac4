//! A long equation as short ones, each times a power of two.
//!
//! Written out, `n` weights of `O(m)` bits take quadratic memory. But long equations are folded as the binary digits of
//! a number are, so a weight is a short coefficient, moved left, for each short equation that has the item. With
//! `x + y = 1` as the low digit and `y + z = 1` times 2 as the high one, the weight 3 of `y` is kept as `1 + (1 << 1)`.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use int_rows::Total;
use num_bigint::{BigInt, Sign};
use num_traits::{One, Signed, Zero};

use crate::Equation;
use crate::numbers::{Two, gcd};

/// `factor << shift` is part of the item's coefficient.
#[derive(Clone, Debug)]
struct Term {
    item: usize,
    shift: u64,
    factor: BigInt,
}

impl Term {
    /// Its magnitude is below 2 to this power, and at least half of that.
    fn bits(&self) -> u64 {
        self.shift + self.factor.bits()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Factored {
    /// By item, and then by rising shift. No factor is 0.
    terms: Vec<Term>,
    total: BigInt,
}

impl From<Equation> for Factored {
    fn from(Equation { terms, total }: Equation) -> Self {
        Self { terms: terms.into_iter().map(|(item, factor)| Term { item, shift: 0, factor }).collect(), total }
    }
}

impl Factored {
    /// `t1 * self + t2 * other` without a common divisor. Each multiplier is a power of two, with either sign.
    pub(crate) fn folded(mut self, mut other: Self, t: &Two) -> Self {
        for (equation, times) in [(&mut self, &t[0]), (&mut other, &t[1])] {
            let shift = times.bits() - 1;
            equation.terms.iter_mut().for_each(|term| term.shift += shift);
            equation.total <<= shift;
            if times.is_negative() {
                equation.negate();
            }
        }
        self.terms.append(&mut other.terms);
        // The two halves are sorted already, which this sort makes use of.
        self.terms.sort_by_key(|term| (term.item, term.shift));
        self.total += other.total;
        // The checker divides each sum, so this must too, which writes it out. But a divisor needs the two equations to be
        // proportional modulo it, in every item, so an equation that has one is as a rule too small for that to matter.
        if self.is_primitive() { self } else { self.written().primitive().into() }
    }

    pub(crate) fn negate(&mut self) {
        self.terms.iter_mut().for_each(|term| term.factor = -std::mem::take(&mut term.factor));
        self.total = -std::mem::take(&mut self.total);
    }

    fn by_item(&self) -> impl Iterator<Item = &[Term]> {
        self.terms.chunk_by(|a, b| a.item == b.item)
    }

    /// The shortest coefficients go first. A few of those settle it as a rule, and the long ones are then never written.
    fn is_primitive(&self) -> bool {
        let mut by_length: BinaryHeap<_> = self.lengths().map(|(item, bits)| Reverse((bits, item))).collect();
        let mut coefficients = std::iter::from_fn(|| by_length.pop()).map(|Reverse((_, item))| self.weight(item));
        let mut divisor = gcd(&coefficients.next().unwrap_or_default(), &self.total);
        while !divisor.is_one()
            && let Some(coefficient) = coefficients.next()
        {
            divisor = gcd(&divisor, &coefficient);
        }
        divisor.bits() <= 1
    }

    /// The items with a negative coefficient, rising.
    pub(crate) fn negative_items(&self) -> impl Iterator<Item = usize> {
        self.by_item().filter(|terms| sign(terms) == Sign::Minus).map(|terms| terms[0].item)
    }

    /// How far the left side can fall below the right over the box, and how far it can rise above.
    pub(crate) fn violations(&self, bounds: &[BigInt]) -> Two {
        // The least and the greatest left side, each as a short sum for each shift.
        let mut ends: [BTreeMap<u64, Total>; 2] = Default::default();
        for terms in self.by_item() {
            let end = &mut ends[usize::from(sign(terms) != Sign::Minus)];
            terms.iter().for_each(|term| end.entry(term.shift).or_default().add(&term.factor, &bounds[term.item]));
        }
        let [least, greatest] =
            ends.map(|sums| sums.into_iter().map(|(shift, sum)| BigInt::from(sum) << shift).sum::<BigInt>());
        [&self.total - least, greatest - &self.total]
    }

    /// The item's coefficient without its sign.
    pub(crate) fn weight(&self, item: usize) -> BigInt {
        let rest = &self.terms[self.terms.partition_point(|term| term.item < item)..];
        sum(&rest[..rest.partition_point(|term| term.item == item)]).abs()
    }

    /// About the bits of each coefficient, by item, for the items that have one.
    pub(crate) fn lengths(&self) -> impl Iterator<Item = (usize, u64)> {
        self.by_item().filter(|terms| sign(terms) != Sign::NoSign).map(|terms| (terms[0].item, most_bits(terms)))
    }

    pub(crate) fn written(&self) -> Equation {
        let terms = self.by_item().map(|terms| (terms[0].item, sum(terms))).filter(|term| !term.1.is_zero());
        Equation { terms: terms.collect(), total: self.total.clone() }
    }
}

fn sum(terms: &[Term]) -> BigInt {
    terms.iter().rev().map(|term| &term.factor << term.shift).sum()
}

fn most_bits(terms: &[Term]) -> u64 {
    terms.iter().map(Term::bits).max().unwrap_or(0)
}

/// As a rule the highest term outweighs all the others together, and then the sum need not be written out.
fn sign(terms: &[Term]) -> Sign {
    let Some((highest, rest)) = terms.split_last() else { return Sign::NoSign };
    let bits_of_rest = most_bits(rest) + u64::from(rest.len().next_power_of_two().ilog2());
    if highest.bits() > bits_of_rest { highest.factor.sign() } else { sum(terms).sign() }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1998), failure_persistence: None, ..Config::default() })]

        /// With three items and shifts this small, terms cancel and sums have divisors.
        #[test]
        fn a_factored_equation_agrees_with_its_written_twin(
            rows in vec((vec(-9..=9i64, 3), -9..=9i64, 0..4u32, any::<[bool; 2]>()), 2..=6),
            bounds in vec(0..4i64, 3),
        ) {
            let bounds: Vec<BigInt> = bounds.into_iter().map(BigInt::from).collect();
            let mut twins = None::<(Factored, Equation)>;
            for (factors, total, shift, [is_negated, is_low]) in rows {
                let terms = factors.into_iter().map(BigInt::from).enumerate().filter(|term| !term.1.is_zero());
                let row = Equation { terms: terms.collect(), total: total.into() };
                let mut t = [BigInt::one(), BigInt::from(if is_negated { -1 } else { 1 }) << shift];
                t.rotate_left(is_low.into());
                let (factored, written) = match twins {
                    None => (row.clone().into(), row),
                    Some((factored, written)) => (factored.folded(row.clone().into(), &t), written.folded(&row, &t)),
                };
                prop_assert_eq!(&factored.written(), &written);
                prop_assert_eq!(factored.violations(&bounds), written.violations(&bounds));
                prop_assert!(factored.negative_items().eq(written.terms.iter().filter(|t| t.1.is_negative()).map(|t| t.0)));
                prop_assert!(written.terms.iter().all(|(item, factor)| factored.weight(*item) == factor.abs()));
                twins = Some((factored, written));
            }
        }
    }
}
