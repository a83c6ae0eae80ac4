//! Arithmetic modulo primes of 62 bits, and the Chinese remainder theorem.
//!
//! A count below 15 that leaves 2 modulo 3 and 1 modulo 5 is 11. So a count of any length is found in machine words.

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};
use rayon::prelude::*;
use run_limits::{Limits, Stop};
use vectorise::vectorised;

use super::tuning::TUNING;

/// Every prime has more bits than this.
const BITS: u64 = 61;
/// Rough nanoseconds to find a prime.
const PRIME_WORK: u64 = 20_000;
/// No composite number below 2^64 is a strong probable prime to all of these.
const WITNESSES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// Below 2^62. Its methods take and give residues from 0 up.
#[derive(Clone, Copy)]
pub(super) struct Prime(u64);

impl Prime {
    pub(super) fn add(self, a: u64, b: u64) -> u64 {
        (a + b) - if a + b >= self.0 { self.0 } else { 0 }
    }

    pub(super) fn negate(self, a: u64) -> u64 {
        if a == 0 { 0 } else { self.0 - a }
    }

    pub(super) fn multiply(self, a: u64, b: u64) -> u64 {
        (u128::from(a) * u128::from(b) % u128::from(self.0)) as u64
    }

    /// The sum of the products of the pairs.
    pub(super) fn dot(self, pairs: impl Iterator<Item = (u64, u64)>) -> u64 {
        let modulus = u128::from(self.0);
        // A product has 124 bits, so the sum seldom needs a division.
        let add =
            |sum: u128, (a, b)| (if sum >> 127 == 0 { sum } else { sum % modulus }) + u128::from(a) * u128::from(b);
        (pairs.fold(0, add) % modulus) as u64
    }

    fn power(self, base: u64, exponent: u64) -> u64 {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |power, bit| {
            let square = self.multiply(power, power);
            if exponent >> bit & 1 == 1 { self.multiply(square, base) } else { square }
        })
    }

    /// By Fermat's little theorem. It is 0 for 0.
    pub(super) fn inverse(self, a: u64) -> u64 {
        self.power(a, self.0 - 2)
    }

    pub(super) fn residue(self, number: &BigInt) -> u64 {
        let size = (number.magnitude() % self.0).to_u64().expect("a remainder is below its modulus");
        if number.is_negative() { self.negate(size) } else { size }
    }

    /// Adds `terms` to `sums`, or subtracts them, as far as both go.
    pub(super) fn add_all(self, sums: &mut [u64], terms: &[u64], subtracts: bool) {
        add_all(sums, terms, self.0, subtracts);
    }

    /// The test of Miller and Rabin, for an odd number above the witnesses.
    fn is_prime(self) -> bool {
        let twos = (self.0 - 1).trailing_zeros();
        WITNESSES.iter().all(|&witness| {
            let first = self.power(witness, (self.0 - 1) >> twos);
            let squares = std::iter::successors(Some(first), |&last| Some(self.multiply(last, last)));
            first == 1 || squares.take(twos as usize).any(|power| power == self.0 - 1)
        })
    }
}

vectorised! {
    fn add_all(_, sums: &mut [u64], terms: &[u64], prime: u64, subtracts: bool) {
        // The difference lies between -prime and prime, and wrapping only spares the loop its overflow checks.
        let raise = |difference: u64| difference.wrapping_add(prime & (difference as i64 >> 63) as u64);
        let pairs = sums.iter_mut().zip(terms);
        if subtracts {
            pairs.for_each(|(sum, term)| *sum = raise(sum.wrapping_sub(*term)));
        } else {
            pairs.for_each(|(sum, term)| *sum = raise(sum.wrapping_add(*term).wrapping_sub(prime)));
        }
    }
}

/// A box with these bounds has at most two to this power of points.
pub(super) fn box_bits(bounds: &[BigInt]) -> u64 {
    bounds.iter().map(BigInt::bits).sum()
}

/// The number of primes whose product exceeds `2^bits`.
pub(super) fn needed(bits: u64) -> usize {
    (bits / BITS + 1) as usize
}

/// A forecast for a count within these bounds that takes `work` for each prime.
pub(super) fn seconds(bounds: &[BigInt], work: f64) -> f64 {
    needed(box_bits(bounds)) as f64 * work * 1e-9
}

/// From the largest down.
pub(super) fn primes() -> impl Iterator<Item = Prime> {
    (1 << BITS..1 << (BITS + 1)).rev().step_by(2).map(Prime).filter(|number| number.is_prime())
}

/// The least number, from 0 up, that has these residues.
pub(super) fn combine(residues: impl IntoIterator<Item = (Prime, u64)>) -> BigInt {
    let (mut number, mut modulus) = (BigInt::zero(), BigInt::one());
    for (prime, residue) in residues {
        // Adding a multiple of the modulus keeps the earlier residues, and this multiple sets the new one.
        let lack = prime.add(residue, prime.negate(prime.residue(&number)));
        number += &modulus * prime.multiply(lack, prime.inverse(prime.residue(&modulus)));
        modulus *= prime.0;
    }
    number
}

/// A number of at most `2^bits`, from a `residue` that takes about `work` and `bytes` for each prime.
///
/// Primes are shared among as many threads as the memory allows.
pub(super) fn from_residues(
    bits: u64,
    (work, bytes): (f64, u64),
    limits: &Limits,
    residue: impl Fn(Prime) -> Result<u64, Stop> + Sync,
) -> Result<BigInt, Stop> {
    let count = needed(bits);
    // Asking rayon starts its threads.
    let threads =
        if count > 1 && work * count as f64 > TUNING.parallel_work { rayon::current_num_threads() } else { 1 };
    let threads =
        threads.min(count).min((limits.memory() / TUNING.thread_memory_divisor / bytes.max(1)) as usize).max(1);
    limits.admit(threads as u64 * bytes)?;
    let found = |prime: Prime| limits.spend(PRIME_WORK).map(|()| prime);
    let primes: Vec<Prime> = primes().take(count).map(found).collect::<Result<_, _>>()?;
    let run = |primes: &[Prime]| primes.iter().map(|&prime| residue(prime)).collect::<Result<Vec<_>, _>>();
    let residues = match threads {
        1 => run(&primes)?,
        _ => primes.par_chunks(count.div_ceil(threads)).map(run).collect::<Result<Vec<_>, _>>()?.concat(),
    };
    Ok(combine(primes.into_iter().zip(residues)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_test_for_primes_agrees_with_trial_division_and_sees_through_a_pseudoprime() {
        for number in (39..20_000_u64).step_by(2) {
            assert_eq!(Prime(number).is_prime(), (3..=number.isqrt()).all(|factor| number % factor != 0));
        }
        // It passes for every witness up to 23.
        assert!(!Prime(149_491 * 747_451 * 34_233_211).is_prime());
    }

    #[test]
    fn a_long_number_comes_back_from_its_residues() {
        for number in [BigInt::zero(), BigInt::from(3).pow(500), BigInt::one() << 61, BigInt::one() << 122] {
            let bits = (&number - 1_u8).bits();
            assert_eq!(
                from_residues(bits, (TUNING.parallel_work, 1), &Limits::none(), |prime| Ok(prime.residue(&number))),
                Ok(number)
            );
        }
    }
}
