//! A linear equation over variables that start at 0.

use int_rows::Total;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::numbers::{Two, add_product, content};

/// `terms = total`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Equation {
    /// Items, rising, with their non-zero coefficients.
    pub terms: Vec<(usize, BigInt)>,
    /// The right-hand side.
    pub total: BigInt,
}

impl Equation {
    #[doc(hidden)]
    pub fn new(terms: Vec<(usize, BigInt)>, total: BigInt) -> Self {
        Self { terms, total }
    }

    /// `t1 * self + t2 * other`.
    pub(crate) fn combined(mut self, other: &Self, [t1, t2]: &Two) -> Self {
        if !t1.is_one() {
            self.terms.iter_mut().for_each(|term| term.1 *= t1);
        }
        // A merge that moves the terms of `self`, which are often many and long.
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        let mut own = self.terms.into_iter().peekable();
        for (item, factor) in &other.terms {
            terms.extend(std::iter::from_fn(|| own.next_if(|term| term.0 < *item)));
            let mut sum = own.next_if(|term| term.0 == *item).map(|term| term.1).unwrap_or_default();
            add_product(&mut sum, t2, factor);
            terms.push((*item, sum));
        }
        terms.extend(own);
        terms.retain(|term| !term.1.is_zero());
        Self { terms, total: self.total * t1 + &other.total * t2 }
    }

    /// The combination without a common divisor.
    pub(crate) fn folded(self, other: &Self, t: &Two) -> Self {
        self.combined(other, t).primitive()
    }

    pub(crate) fn primitive(mut self) -> Self {
        // The two ends go first, as they are the least likely to share a divisor.
        let ends = self.terms.last().map(|term| &term.1).into_iter().chain([&self.total]);
        let divisor = content(ends.chain(self.terms.iter().map(|term| &term.1)));
        if divisor.bits() > 1 {
            self.terms.iter_mut().for_each(|term| term.1 /= &divisor);
            self.total /= divisor;
        }
        self
    }

    /// How far the left side can fall below the right over the box, and how far it can rise above.
    pub(crate) fn violations(&self, bounds: &[BigInt]) -> Two {
        let [mut least, mut greatest] = <[Total; 2]>::default();
        for (item, factor) in &self.terms {
            if factor.is_negative() { &mut least } else { &mut greatest }.add(factor, &bounds[*item]);
        }
        [&self.total - BigInt::from(least), BigInt::from(greatest) - &self.total]
    }

    pub(crate) fn negate(&mut self) {
        self.terms.iter_mut().for_each(|term| term.1 = -std::mem::take(&mut term.1));
        self.total = -std::mem::take(&mut self.total);
    }

    /// Replaces each chosen item by its bound minus itself.
    pub(crate) fn complement(&mut self, chosen: &[bool], bounds: &[BigInt]) {
        for (item, factor) in self.terms.iter_mut().filter(|term| chosen[term.0]) {
            self.total -= &*factor * &bounds[*item];
            *factor = -std::mem::take(factor);
        }
    }
}
