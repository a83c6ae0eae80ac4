//! Exact basis rows, in machine words where they fit.

use int_rows::Row;
use int_rows::float::{nearest, ratio};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::matrix::{Matrix, add_multiple, largest_magnitude, sum_of_magnitudes};
use crate::reduce::ENTRY_LIMIT;
use crate::region::Region;
use crate::tuning::TUNING;

#[derive(Clone, Debug)]
pub(super) enum Rows {
    /// Integers below [`ENTRY_LIMIT`].
    Words(Matrix<f64>),
    Long(Vec<Vec<BigInt>>),
}

impl Rows {
    pub(super) fn from_long(rows: Vec<Vec<BigInt>>, columns: usize) -> Self {
        if rows.iter().flatten().all(|entry| nearest(entry).abs() < ENTRY_LIMIT) {
            Self::Words(Matrix::from_fn(rows.len(), columns, |row, column| nearest(&rows[row][column])))
        } else {
            Self::Long(rows)
        }
    }

    pub(super) fn len(&self) -> usize {
        match self {
            Self::Words(rows) => rows.rows(),
            Self::Long(rows) => rows.len(),
        }
    }

    pub(super) fn long(&self, row: usize, columns: usize) -> Vec<BigInt> {
        match self {
            Self::Words(rows) => rows[row][..columns].iter().map(|&entry| BigInt::from(entry as i64)).collect(),
            Self::Long(rows) => rows[row].clone(),
        }
    }

    pub(super) fn remove(&mut self, row: usize) {
        match self {
            Self::Words(rows) => rows.remove(row),
            Self::Long(rows) => drop(rows.remove(row)),
        }
    }

    /// The rows as steps in the cube, over the given variables, with `spare` more columns of zeros.
    pub(super) fn images(&self, region: &Region, variables: &[usize], spare: usize) -> Matrix<f64> {
        let mut images = Matrix::new(self.len(), variables.len() + spare);
        let scales = region.scales();
        for row in 0..self.len() {
            for (image, &variable) in images[row].iter_mut().zip(variables) {
                *image = match self {
                    Self::Words(rows) => rows[row][variable] * scales[variable],
                    Self::Long(rows) => 2.0 * ratio(&rows[row][variable], &region.width(variable)),
                };
            }
        }
        images
    }

    /// The equation's left side at each row.
    pub(super) fn values(&self, equation: &Row<BigInt>) -> Vec<BigInt> {
        let terms = &equation.terms;
        match self {
            Self::Words(rows) => {
                let factors: Option<Vec<_>> = terms.iter().map(|(_, factor)| factor.to_i128()).collect();
                let value = |row: &[f64]| {
                    let entries = || terms.iter().map(|(variable, _)| row[*variable]);
                    let short = factors.as_ref().and_then(|factors| checked_dot(factors, entries()));
                    short.map_or_else(|| long_dot(terms.iter().map(|(_, factor)| factor), entries()), BigInt::from)
                };
                (0..rows.rows()).map(|row| value(&rows[row])).collect()
            }
            Self::Long(rows) => {
                let value = |row: &Vec<BigInt>| terms.iter().map(|(variable, factor)| factor * &row[*variable]).sum();
                rows.iter().map(value).collect()
            }
        }
    }

    /// Makes all `values` but one 0 by subtracting multiples of that one's row, if it divides them and entries stay small.
    pub(super) fn eliminate(&mut self, values: &mut [BigInt]) {
        let Self::Words(rows) = self else { return };
        let active: Vec<_> = (0..values.len()).filter(|&row| !values[row].is_zero()).collect();
        let size = |row: usize| (values[row].abs(), sum_of_magnitudes(&rows[row]) as u64);
        let Some(pivot) = active.iter().copied().min_by_key(|&row| size(row)) else { return };
        let multiple = |&row: &usize| {
            let (multiple, remainder) = values[row].div_rem(&values[pivot]);
            let multiple = multiple.to_i32().filter(|_| remainder.is_zero())?.into();
            (largest_magnitude(&rows[row]) + f64::abs(multiple) * largest_magnitude(&rows[pivot])
                <= TUNING.most_eliminated_entry)
                .then_some((row, multiple))
        };
        let multiples: Option<Vec<_>> = active.iter().filter(|&&row| row != pivot).map(multiple).collect();
        for (row, multiple) in multiples.into_iter().flatten() {
            let (source, target) = rows.pair(pivot, row);
            add_multiple(target, -multiple, source);
            values[row].set_zero();
        }
    }

    /// Adds the given multiple of each row to `point`.
    pub(super) fn add_to(&self, point: &mut [BigInt], multiples: &[BigInt]) {
        if let Self::Words(rows) = self
            && let Some(steps) = short_combination(rows, multiples)
        {
            return point.iter_mut().zip(steps).for_each(|(value, step)| *value += step as i64);
        }
        for (column, value) in point.iter_mut().enumerate() {
            match self {
                Self::Words(rows) => {
                    *value += long_dot(multiples.iter(), (0..rows.rows()).map(|row| rows[row][column]))
                }
                Self::Long(rows) => rows.iter().zip(multiples).for_each(|(row, times)| *value += times * &row[column]),
            }
        }
    }
}

/// The sum of the given multiples of the rows, if no partial sum can leave the range where `f64` is exact.
fn short_combination(rows: &Matrix<f64>, multiples: &[BigInt]) -> Option<Vec<f64>> {
    let (mut sums, mut ceilings) = (vec![0.0; rows.stride()], vec![0.0; rows.stride()]);
    for (row, multiple) in multiples.iter().enumerate().filter(|(_, multiple)| !multiple.is_zero()) {
        let multiple = multiple.to_i64()? as f64;
        for ((sum, ceiling), entry) in sums.iter_mut().zip(&mut ceilings).zip(&rows[row]) {
            *sum += multiple * entry;
            *ceiling += (multiple * entry).abs();
        }
    }
    ceilings.iter().all(|&ceiling| ceiling < ENTRY_LIMIT).then_some(sums)
}

fn checked_dot(factors: &[i128], entries: impl Iterator<Item = f64>) -> Option<i128> {
    let add = |sum: i128, (factor, entry): (&i128, f64)| sum.checked_add(factor.checked_mul((entry as i64).into())?);
    factors.iter().zip(entries).try_fold(0, add)
}

fn long_dot<'a>(factors: impl Iterator<Item = &'a BigInt>, entries: impl Iterator<Item = f64>) -> BigInt {
    let terms = factors.zip(entries).filter(|(factor, entry)| *entry != 0.0 && !factor.is_zero());
    terms.map(|(factor, entry)| factor * entry as i64).sum()
}
