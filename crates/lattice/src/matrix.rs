//! Matrices whose rows start on cache lines, and the few vector operations on them.

use std::ops::{Index, IndexMut};

use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use vectorise::vectorised;

const CACHE_LINE: usize = 64;
/// The `f64`s in a cache line.
pub(crate) const DOUBLES: usize = 8;

/// A matrix of zeros at first. Rows are padded with zeros to whole cache lines.
#[derive(Debug)]
pub(crate) struct Matrix<T> {
    cells: Vec<T>,
    start: usize,
    rows: usize,
    stride: usize,
}

impl<T: Copy + Default> Matrix<T> {
    pub(crate) fn new(rows: usize, columns: usize) -> Self {
        let line = CACHE_LINE / size_of::<T>();
        let stride = columns.max(1).next_multiple_of(line);
        let cells = vec![T::default(); rows * stride + line];
        let start = cells.as_ptr().align_offset(CACHE_LINE).min(line);
        Self { cells, start, rows, stride }
    }

    pub(crate) fn from_fn(rows: usize, columns: usize, mut cell: impl FnMut(usize, usize) -> T) -> Self {
        let mut matrix = Self::new(rows, columns);
        for row in 0..rows {
            matrix[row][..columns].iter_mut().enumerate().for_each(|(column, value)| *value = cell(row, column));
        }
        matrix
    }

    #[inline(always)]
    pub(crate) fn rows(&self) -> usize {
        self.rows
    }

    #[inline(always)]
    pub(crate) fn stride(&self) -> usize {
        self.stride
    }

    /// All rows, end to end.
    #[inline(always)]
    pub(crate) fn flat(&self) -> &[T] {
        &self.cells[self.start..][..self.rows * self.stride]
    }

    #[inline(always)]
    pub(crate) fn flat_mut(&mut self) -> &mut [T] {
        &mut self.cells[self.start..][..self.rows * self.stride]
    }

    /// Two different rows at once.
    #[inline(always)]
    pub(crate) fn pair(&mut self, first: usize, second: usize) -> (&mut [T], &mut [T]) {
        let (head, tail) = self.cells.split_at_mut(self.start + first.max(second) * self.stride);
        let earlier = &mut head[self.start + first.min(second) * self.stride..][..self.stride];
        let later = &mut tail[..self.stride];
        if first < second { (earlier, later) } else { (later, earlier) }
    }

    pub(crate) fn remove(&mut self, row: usize) {
        let stride = self.stride;
        self.flat_mut().copy_within((row + 1) * stride.., row * stride);
        self.rows -= 1;
    }
}

impl<T: Copy + Default> Clone for Matrix<T> {
    fn clone(&self) -> Self {
        let mut copy = Self::new(self.rows, self.stride);
        copy.flat_mut().copy_from_slice(self.flat());
        copy
    }
}

impl<T> Index<usize> for Matrix<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, row: usize) -> &[T] {
        &self.cells[self.start + row * self.stride..][..self.stride]
    }
}

impl<T> IndexMut<usize> for Matrix<T> {
    #[inline(always)]
    fn index_mut(&mut self, row: usize) -> &mut [T] {
        &mut self.cells[self.start + row * self.stride..][..self.stride]
    }
}

#[inline(always)]
pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

#[inline(always)]
pub(crate) fn length(row: &[f64]) -> f64 {
    dot(row, row).sqrt()
}

/// `target += factor * source`.
#[inline(always)]
pub(crate) fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

/// [`dot`] for padded rows.
#[inline(always)]
pub(crate) fn wide_dot<S: Simd>(simd: S, left: &[f64], right: &[f64]) -> f64 {
    let mut sums = f64x8::splat(simd, 0.0);
    for (left, right) in left.as_chunks::<DOUBLES>().0.iter().zip(right.as_chunks::<DOUBLES>().0) {
        sums = f64x8::load_array_ref(simd, left).mul_add(f64x8::load_array_ref(simd, right), sums);
    }
    sums.reduce_sum()
}

/// [`add_multiple`] for padded rows.
#[inline(always)]
pub(crate) fn wide_add_multiple<S: Simd>(simd: S, target: &mut [f64], factor: f64, source: &[f64]) {
    for (target, source) in target.as_chunks_mut::<DOUBLES>().0.iter_mut().zip(source.as_chunks::<DOUBLES>().0) {
        f64x8::load_array_ref(simd, source).mul_add(factor, f64x8::load_array_ref(simd, target)).store_array(target);
    }
}

#[inline(always)]
pub(crate) fn sum_of_magnitudes(row: &[f64]) -> f64 {
    row.iter().map(|value| value.abs()).sum()
}

#[inline]
pub(crate) fn largest_magnitude(row: &[f64]) -> f64 {
    row.iter().fold(0.0, |most, value| if value.abs() > most { value.abs() } else { most })
}

vectorised! {
    /// Modified Gram-Schmidt: makes the rows orthonormal, and gives the old rows in terms of the new, a lower triangle.
    pub(crate) fn orthonormalise(simd, vectors: &mut Matrix<f64>) -> Matrix<f64> {
        let count = vectors.rows();
        let mut triangle = Matrix::new(count, count);
        for pivot in 0..count {
            let norm = wide_dot(simd, &vectors[pivot], &vectors[pivot]).sqrt();
            triangle[pivot][pivot] = norm;
            let inverse = norm.recip();
            vectors[pivot].iter_mut().for_each(|value| *value *= inverse);
            for later in pivot + 1..count {
                let (unit, vector) = vectors.pair(pivot, later);
                let along = wide_dot(simd, unit, vector);
                wide_add_multiple(simd, vector, -along, unit);
                triangle[later][pivot] = along;
            }
        }
        triangle
    }
}

vectorised! {
    /// The inner product of each row of `left` with each row of `right`.
    pub(crate) fn products(simd, left: &Matrix<f64>, right: &Matrix<f64>) -> Matrix<f64> {
        let mut table = Matrix::new(left.rows(), right.rows());
        for row in 0..left.rows() {
            for column in 0..right.rows() {
                table[row][column] = wide_dot(simd, &left[row], &right[column]);
            }
        }
        table
    }
}
