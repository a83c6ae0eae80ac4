//! Many homogeneous equations in one reduction.

use int_rows::Row;
use num_bigint::BigInt;
use run_limits::{Limits, Stop};

use super::rows::Rows;
use super::{Coset, needs_exact};
use crate::matrix::{Matrix, largest_magnitude, length, products, sum_of_magnitudes};
use crate::reduce::{ENTRY_LIMIT, Setback};
use crate::region::Region;
use crate::tuning::TUNING;

impl Coset {
    /// The integer vectors that are orthogonal to the independent `vectors`. The region only sets the metric.
    pub(crate) fn orthogonal_to(vectors: &[Vec<BigInt>], region: &Region, limits: &Limits) -> Result<Self, Stop> {
        let mut coset = Self::all_integers(region.len());
        let has_failed = match Rows::from_long(vectors.to_vec(), region.len()) {
            Rows::Words(words) => needs_exact(coset.keep_orthogonal(&words, region, limits))?,
            Rows::Long(_) => true,
        };
        for vector in vectors.iter().filter(|_| has_failed) {
            coset.impose(&Row::equation(vector.iter().cloned().enumerate(), BigInt::ZERO), region, limits)?;
        }
        Ok(coset)
    }

    /// As [`Self::isolate`] does with one more coordinate, this does with one for each vector.
    fn keep_orthogonal(&mut self, vectors: &Matrix<f64>, region: &Region, limits: &Limits) -> Result<(), Setback> {
        let (size, count) = (region.len(), vectors.rows());
        for _ in 0..TUNING.joint_feed_rounds {
            let Rows::Words(rows) = &self.rows else { break };
            let entry = largest_magnitude(rows.flat());
            // Below this limit the products are exact.
            if (0..count).any(|vector| entry * sum_of_magnitudes(&vectors[vector]) >= ENTRY_LIMIT) {
                break;
            }
            let values = products(rows, vectors);
            let active: Vec<_> = (0..size).filter(|&row| sum_of_magnitudes(&values[row]) > 0.0).collect();
            if active.len() <= count {
                active.iter().rev().for_each(|&row| self.rows.remove(row));
                return Ok(());
            }
            let mut images = self.rows.images(region, &Vec::from_iter(0..size), count);
            let weight = TUNING.feed * active.iter().map(|&row| length(&images[row])).fold(0.0, f64::max)
                / largest_magnitude(values.flat());
            for row in 0..size {
                (0..count).for_each(|vector| images[row][size + vector] = weight * values[row][vector]);
            }
            self.steer(images, region, limits, |reducer| reducer.lll(TUNING.rough_delta))?;
        }
        Err(Setback::Precision)
    }
}
