//! A vertex of a polytope as a simplex dictionary in integers.
//!
//! Every inequality's slack is written in terms of the slacks that are 0 at the vertex, over one determinant. At the
//! vertex (0, 0) of `x, y >= 0` and `s = 4 - 2 x - y >= 0`, the edge on which `x` grows ends where `s` is 0. The pivot
//! there gives `x = (4 - s - y) / 2`. All divisions are exact, as in the elimination of Bareiss.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use run_limits::{Limits, Stop};

/// A constant, then a coefficient for each dimension.
pub(super) type Form = Vec<BigInt>;

pub(super) struct Dictionary {
    slacks: Vec<Form>,
    /// Forms of any sign, which are only kept up to date.
    pub(super) carried: Vec<Form>,
    /// Positive.
    pub(super) determinant: BigInt,
    /// For each edge, the inequality that it leaves.
    pub(super) tight: Vec<usize>,
}

impl Dictionary {
    /// `None` if no point makes every slack at least 0. Their coefficients must have full rank.
    pub(super) fn at_a_vertex(slacks: Vec<Form>, carried: Vec<Form>, limits: &Limits) -> Result<Option<Self>, Stop> {
        let dimension = slacks[0].len() - 1;
        let mut dictionary = Self { slacks, carried, determinant: BigInt::ONE, tight: vec![0; dimension] };
        // Replaces each coordinate by a slack, which gives a basis that may not be feasible.
        for edge in 0..dimension {
            let row = dictionary.slacks.iter().position(|form| !form[edge + 1].is_zero());
            dictionary.pivot(row.expect("a bounded polytope has inequalities of full rank"), edge, limits)?;
        }
        // The dual simplex method without costs. Bland's rule, the least index, keeps it from cycling.
        while let Some(row) = dictionary.slacks.iter().position(|form| form[0].is_negative()) {
            let raising = (0..dimension).filter(|edge| dictionary.slacks[row][edge + 1].is_positive());
            // If no edge raises this negative slack, it is negative wherever the tight ones are at least 0.
            let Some(edge) = raising.min_by_key(|&edge| dictionary.tight[edge]) else { return Ok(None) };
            dictionary.pivot(row, edge, limits)?;
        }
        Ok(Some(dictionary))
    }

    /// Whether more inequalities are tight than there are dimensions.
    pub(super) fn is_degenerate(&self) -> bool {
        self.slacks.iter().filter(|form| form[0].is_zero()).count() > self.tight.len()
    }

    /// The inequality at which `edge` ends.
    pub(super) fn ratio_test(&self, edge: usize) -> usize {
        let falling = self.slacks.iter().enumerate().filter(|(_, form)| form[edge + 1].is_negative());
        let first = falling.min_by(|(_, a), (_, b)| (&b[0] * &a[edge + 1]).cmp(&(&a[0] * &b[edge + 1])));
        first.expect("every edge of a bounded polytope ends").0
    }

    /// Moves along `edge` until the slack of `row` is 0.
    pub(super) fn pivot(&mut self, row: usize, edge: usize, limits: &Limits) -> Result<(), Stop> {
        let (column, sign) = (edge + 1, self.slacks[row][edge + 1].signum());
        let pivot: Form = self.slacks[row].iter().map(|entry| entry * &sign).collect();
        let mut entries = 0;
        for form in self.slacks.iter_mut().chain(&mut self.carried) {
            // Otherwise the pivot leaves the form as it is.
            if !form[column].is_zero() || pivot[column] != self.determinant {
                let factor = &form[column] * &sign;
                entries += eliminate(form, &pivot, column, &self.determinant);
                form[column] = factor;
            }
        }
        (self.determinant, self.tight[edge]) = (pivot[column].clone(), row);
        limits.spend((entries + 4 * self.slacks.len() as u64) * entry_work(&self.determinant))
    }
}

/// Makes each entry `(pivot[at] * entry - row[at] * the pivot's entry) / divisor`, but leaves the one `at` as it is.
///
/// Returns the number of entries that changed.
pub(super) fn eliminate(row: &mut [BigInt], pivot: &[BigInt], at: usize, divisor: &BigInt) -> u64 {
    let (factor, is_scaled, mut changed) = (row[at].clone(), pivot[at] != *divisor, 0);
    for (place, (entry, other)) in row.iter_mut().zip(pivot).enumerate() {
        if place != at && (is_scaled || !other.is_zero()) {
            *entry = (&*entry * &pivot[at] - &factor * other) / divisor;
            changed += 1;
        }
    }
    changed
}

/// The rough nanoseconds of one such entry.
pub(super) fn entry_work(determinant: &BigInt) -> u64 {
    60 + 10 * (determinant.bits() / 64).pow(2)
}
