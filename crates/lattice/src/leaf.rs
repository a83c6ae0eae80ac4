//! The exact test of a leaf: whether its point lies in the box. It runs in machine words where those cannot round.

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use vectorise::vectorised;

use crate::coset::Coset;
use crate::frame::{Frame, magnitude};
use crate::matrix::{Matrix, wide_add_multiple};
use crate::reduce::ENTRY_LIMIT;
use crate::region::Region;

/// The rows of [`LeafTest::words`] that come after those of the basis.
const ORIGIN: usize = 0;
const LOWER: usize = 1;
const UPPER: usize = 2;

pub(crate) struct LeafTest {
    pub(crate) coset: Coset,
    /// The basis, the origin and the bounds, if no partial sum of a leaf can leave the range where `f64` is exact.
    words: Option<Matrix<f64>>,
}

impl LeafTest {
    /// For leaves whose coefficients lie within the ranges of `frame`.
    pub(crate) fn new(coset: &Coset, region: &Region, frame: &Frame) -> Self {
        let rank = coset.rank();
        let words = coset.words().map(|basis| {
            let others = [coset.origin(), &region.lower, &region.upper];
            Matrix::from_fn(rank + others.len(), region.len(), |row, column| match row.checked_sub(rank) {
                Some(other) => others[other][column].to_f64().unwrap_or(f64::INFINITY),
                None => basis[row][column],
            })
        });
        let times = |row: usize| if row < rank { magnitude(frame.ranges[frame.size() - 1 - row]) } else { 1.0 };
        let is_exact = |words: &Matrix<f64>| {
            let extent =
                |column: usize| (0..words.rows()).map(|row| times(row) * words[row][column].abs()).sum::<f64>();
            (0..region.len()).all(|column| extent(column) < ENTRY_LIMIT)
        };
        Self { coset: coset.clone(), words: words.filter(is_exact) }
    }

    pub(crate) fn is_solution(&self, region: &Region, leaf: &[f32]) -> bool {
        match &self.words {
            Some(words) => is_in_box(words, leaf),
            None => region.contains(&self.point(leaf)),
        }
    }

    pub(crate) fn point(&self, leaf: &[f32]) -> Vec<BigInt> {
        self.coset.point(&Vec::from_iter(leaf.iter().map(|&coefficient| BigInt::from(coefficient as i32))))
    }
}

vectorised! {
    fn is_in_box(simd, words: &Matrix<f64>, leaf: &[f32]) -> bool {
        let rank = leaf.len();
        let mut point = words[rank + ORIGIN].to_vec();
        for (row, &coefficient) in leaf.iter().enumerate().filter(|(_, coefficient)| **coefficient != 0.0) {
            wide_add_multiple(simd, &mut point, coefficient.into(), &words[row]);
        }
        let ends = words[rank + LOWER].iter().zip(&words[rank + UPPER]);
        point.iter().zip(ends).fold(true, |all, (value, (lower, upper))| all & (lower <= value) & (value <= upper))
    }
}
