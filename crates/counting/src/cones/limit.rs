//! The value at `z = 1` of a sum of unimodular cones' generating functions, modulo a prime.
//!
//! Each has a pole there. Along a generic direction `z = e^t`, a cone's function is
//! `e^(shift t) / Π (1 - e^(slope t))`. The poles cancel in the sum, so it is the sum of the constant terms. With
//! `x / (e^x - 1) = exp(Σ l[k] x^k)`, the constant term in `d` dimensions is
//!
//! `[t^d] exp(shift t + Σ l[k] t^k Σ slope^k) / Π (-slope)`.
//!
//! For `y >= 0` that is `l[1] / -1 = 1/2`, and for `y <= 9` it is `9 - l[1] = 19/2`.

use num_bigint::BigInt;

use crate::moduli::Prime;

/// One unimodular cone's generating function.
pub(super) struct Term {
    pub(super) is_negated: bool,
    /// The generic direction times the cone's first point, and times each of its rays.
    pub(super) shift: BigInt,
    pub(super) slopes: Vec<BigInt>,
}

pub(super) struct Limit {
    prime: Prime,
    /// `1 / k` and `k l[k]`, by `k`.
    reciprocals: Vec<u64>,
    weights: Vec<u64>,
    /// The sum so far, as a fraction, which spares each term an inverse.
    numerator: u64,
    denominator: u64,
}

impl Limit {
    pub(super) fn new(prime: Prime, dimension: usize) -> Self {
        let reciprocals: Vec<u64> = (0..dimension as u64 + 2).map(|k| prime.inverse(k)).collect();
        // f = (e^x - 1) / x has f[k] = 1 / (k + 1)!, and f' = -f l' gives k f[k] = -Σ j l[j] f[k - j].
        let (mut series, mut weights) = (vec![1], vec![0]);
        for k in 1..=dimension {
            series.push(prime.multiply(series[k - 1], reciprocals[k + 1]));
            let known = (1..k).map(|j| (weights[j], series[k - j]));
            weights.push(prime.negate(prime.dot(known.chain([(k as u64, series[k])]))));
        }
        Self { prime, reciprocals, weights, numerator: 0, denominator: 1 }
    }

    pub(super) fn add(&mut self, term: &Term) {
        let (prime, dimension) = (self.prime, term.slopes.len());
        // `k` times the coefficients of the exponent. Beyond the first, only even ones are not 0.
        let mut exponent = vec![0; dimension + 1];
        let mut denominator = if term.is_negated { prime.negate(1) } else { 1 };
        for slope in term.slopes.iter().map(|slope| prime.residue(slope)) {
            denominator = prime.multiply(denominator, prime.negate(slope));
            exponent[1] = prime.add(exponent[1], slope);
            let (square, mut power) = (prime.multiply(slope, slope), 1);
            for sum in exponent.iter_mut().step_by(2).skip(1) {
                power = prime.multiply(power, square);
                *sum = prime.add(*sum, power);
            }
        }
        exponent.iter_mut().zip(&self.weights).for_each(|(sum, weight)| *sum = prime.multiply(*sum, *weight));
        exponent[1] = prime.add(exponent[1], prime.residue(&term.shift));
        // The exponential e of a series g has e' = e g'.
        let mut series = vec![1];
        for k in 1..=dimension {
            series.push(prime.multiply(prime.dot((1..=k).map(|j| (exponent[j], series[k - j]))), self.reciprocals[k]));
        }
        self.numerator = prime.dot([(self.numerator, denominator), (series[dimension], self.denominator)].into_iter());
        self.denominator = prime.multiply(self.denominator, denominator);
    }

    /// `None` if the prime divides a slope.
    pub(super) fn value(&self) -> Option<(Prime, u64)> {
        (self.denominator != 0)
            .then(|| (self.prime, self.prime.multiply(self.numerator, self.prime.inverse(self.denominator))))
    }
}
