//! Integral LLL: Gram-Schmidt in exact arithmetic, for numbers that floating point cannot steer.
//!
//! With `d[i]` the Gram determinant of the first `i` rows, `lambda[i][j] = d[j + 1] * mu[i][j]` is an integer, and
//! every division below is exact (de Weger's form of the algorithm).

use int_rows::nearest;
use num_bigint::BigInt;
use num_traits::{One, Zero};
use run_limits::{Limits, Stop};

use crate::tuning::TUNING;

/// Rough nanoseconds for taking a short multiple of one entry from another.
const ENTRY_WORK: u64 = 100;

/// An LLL-reduced basis with its Gram-Schmidt data, in the metric that multiplies coordinate `j` by `2^shifts[j]`.
pub(crate) struct ExactBasis {
    pub(crate) rows: Vec<Vec<BigInt>>,
    shifts: Vec<u64>,
    d: Vec<BigInt>,
    lambda: Vec<Vec<BigInt>>,
}

impl ExactBasis {
    /// Reduces independent `rows`.
    pub(crate) fn reduce(rows: Vec<Vec<BigInt>>, shifts: Vec<u64>, limits: &Limits) -> Result<Self, Stop> {
        let mut basis = Self { rows, shifts, d: vec![BigInt::one()], lambda: Vec::new() };
        let mut row = 0;
        while row < basis.rows.len() {
            // A swap takes a few products for each later row that is known. Size reduction has short multiples.
            let products = 4 + 4 * basis.lambda.len().saturating_sub(row) as u64;
            limits.spend(basis.product_work() * products + ENTRY_WORK * (basis.rows[row].len() + 2 * row) as u64)?;
            if row == basis.lambda.len() {
                let (lambda, determinant) = basis.project(&basis.rows[row], limits)?;
                basis.lambda.push(lambda);
                basis.d.push(determinant);
            }
            if row > 0 {
                basis.size_reduce(row, row - 1);
                if basis.swap_if_shorter(row) {
                    row -= 1;
                    continue;
                }
                (0..row - 1).rev().for_each(|earlier| basis.size_reduce(row, earlier));
            }
            row += 1;
        }
        Ok(basis)
    }

    /// Moves `origin` by lattice vectors towards a centre, from which `doubled` is twice its offset, and drops the last
    /// rows while no other multiple of them reaches the ball around that centre with the vector `diameter` across.
    /// False if no point lies in the ball.
    pub(crate) fn confine(
        &mut self,
        origin: &mut [BigInt],
        doubled: &[BigInt],
        diameter: &[BigInt],
        limits: &Limits,
    ) -> Result<bool, Stop> {
        let squared_diameter = self.inner(diameter, diameter);
        let (mut lambda, determinant) = self.project(doubled, limits)?;
        if determinant > &squared_diameter * &self.d[self.rows.len()] {
            return Ok(false);
        }
        for row in (0..self.rows.len()).rev() {
            let multiple = nearest(&lambda[row], &(&self.d[row + 1] * 2));
            subtract(origin, &multiple, &self.rows[row]);
            let twice = multiple * 2;
            subtract(&mut lambda, &twice, &self.lambda[row]);
            lambda[row] -= twice * &self.d[row + 1];
            // Any other multiple leaves a doubled offset of at least the row's Gram-Schmidt length.
            if row + 1 == self.rows.len() && self.d[row + 1] > &squared_diameter * &self.d[row] {
                if lambda[row].pow(2) > &squared_diameter * &self.d[row] * &self.d[row + 1] {
                    return Ok(false);
                }
                self.rows.pop();
                self.lambda.pop();
                self.d.pop();
            }
        }
        Ok(true)
    }

    /// Rough nanoseconds for a product of two determinants.
    fn product_work(&self) -> u64 {
        60 + (self.d[self.d.len() / 2].bits() / 64).pow(2)
    }

    fn inner(&self, left: &[BigInt], right: &[BigInt]) -> BigInt {
        left.iter().zip(right).zip(&self.shifts).map(|((left, right), shift)| (left * right) << (2 * shift)).sum()
    }

    /// The `lambda` and `d` that `vector` would have as the next row.
    fn project(&self, vector: &[BigInt], limits: &Limits) -> Result<(Vec<BigInt>, BigInt), Stop> {
        let eliminate = |product: BigInt, left: &[BigInt], right: &[BigInt]| {
            let steps = left.iter().zip(right).zip(self.d.windows(2));
            steps.fold(product, |product, ((left, right), d)| (product * &d[1] - left * right) / &d[0])
        };
        let mut lambda = Vec::with_capacity(self.lambda.len());
        for (row, known) in self.rows.iter().zip(&self.lambda) {
            limits.spend(self.product_work() * (vector.len() + 3 * lambda.len()) as u64)?;
            lambda.push(eliminate(self.inner(vector, row), &lambda, known));
        }
        let determinant = eliminate(self.inner(vector, vector), &lambda, &lambda);
        Ok((lambda, determinant))
    }

    fn size_reduce(&mut self, row: usize, earlier: usize) {
        let multiple = nearest(&self.lambda[row][earlier], &self.d[earlier + 1]);
        if multiple.is_zero() {
            return;
        }
        for table in [&mut self.rows, &mut self.lambda] {
            let (head, tail) = table.split_at_mut(row);
            subtract(&mut tail[0], &multiple, &head[earlier]);
        }
        self.lambda[row][earlier] -= multiple * &self.d[earlier + 1];
    }

    /// Swaps `row` with the one before it if they fail Lovász's condition.
    fn swap_if_shorter(&mut self, row: usize) -> bool {
        let before = row - 1;
        let link = self.lambda[row][before].clone();
        let swapped = (&self.d[before] * &self.d[row + 1] + &link * &link) / &self.d[row];
        if &swapped * 10 >= &self.d[row] * TUNING.exact_delta_tenths {
            return false;
        }
        self.rows.swap(before, row);
        self.lambda.swap(before, row);
        self.lambda[before].pop();
        for later in &mut self.lambda[row + 1..] {
            let old = later[row].clone();
            later[row] = (&self.d[row + 1] * &later[before] - &link * &old) / &self.d[row];
            later[before] = (&swapped * old + &link * &later[row]) / &self.d[row + 1];
        }
        self.lambda[row].push(link);
        self.d[row] = swapped;
        true
    }
}

fn subtract(target: &mut [BigInt], multiple: &BigInt, source: &[BigInt]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target -= multiple * source);
}
