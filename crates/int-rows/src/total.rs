//! Arithmetic on big integers that stays in machine words while the numbers are short, as most are.

use num_bigint::{BigInt, Sign};
use num_integer::Integer;

/// The number, if its magnitude is below 2⁶³.
#[inline]
pub fn short(number: &BigInt) -> Option<i64> {
    let mut digits = number.iter_u64_digits();
    let magnitude = i64::try_from(digits.next().unwrap_or(0)).ok().filter(|_| digits.len() == 0)?;
    Some(if number.sign() == Sign::Minus { -magnitude } else { magnitude })
}

/// `a - b`.
#[inline]
pub fn difference(a: &BigInt, b: &BigInt) -> BigInt {
    short(a).zip(short(b)).and_then(|(a, b)| a.checked_sub(b)).map_or_else(|| a - b, BigInt::from)
}

/// `a * b`.
#[inline]
pub fn product(a: &BigInt, b: &BigInt) -> BigInt {
    short(a).zip(short(b)).and_then(|(a, b)| a.checked_mul(b)).map_or_else(|| a * b, BigInt::from)
}

/// The integer nearest to a fraction with a positive denominator.
#[doc(hidden)]
pub fn nearest(numerator: &BigInt, denominator: &BigInt) -> BigInt {
    (numerator + numerator + denominator).div_floor(&(denominator * 2))
}

/// An exact sum of products.
#[derive(Clone, Debug, Default)]
pub struct Total {
    short: i128,
    long: BigInt,
}

impl Total {
    /// The sum over `pairs`.
    pub fn of<'a>(pairs: impl IntoIterator<Item = (&'a BigInt, &'a BigInt)>) -> BigInt {
        let mut total = Self::default();
        pairs.into_iter().for_each(|(a, b)| total.add(a, b));
        total.into()
    }

    /// Adds `a * b`.
    #[inline]
    pub fn add(&mut self, a: &BigInt, b: &BigInt) {
        match short(a).zip(short(b)).and_then(|(a, b)| self.short.checked_add(i128::from(a) * i128::from(b))) {
            Some(sum) => self.short = sum,
            None => self.add_long(a, b),
        }
    }

    #[inline(never)]
    fn add_long(&mut self, a: &BigInt, b: &BigInt) {
        // Most bounds and values are 0 or 1, and a product would be allocated.
        match short(b) {
            Some(0) => {}
            Some(1) => self.long += a,
            _ => self.long += a * b,
        }
    }
}

impl From<Total> for BigInt {
    fn from(total: Total) -> Self {
        total.long + total.short
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_are_those_of_big_integers_on_both_sides_of_every_word_size() {
        let sizes = [0_u32, 1, 31, 32, 62, 63, 64, 127, 128].map(|bits| BigInt::from(1) << bits);
        let numbers: Vec<BigInt> = sizes.iter().flat_map(|size| [size - 1, size.clone(), 1 - size, -size]).collect();
        for (a, b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
            assert_eq!([difference(a, b), product(a, b), Total::of([(a, b); 5])], [a - b, a * b, a * b * 5]);
        }
    }
}
