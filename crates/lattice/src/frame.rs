//! The coset in floating point, with a bound on the error of doing so.
//!
//! The box is the cube `[-1, 1]^n`, and a solution is `v = origin + sum z[i] b[i]`. The *axes* `q[p]` are nearly
//! orthonormal: first those across the lattice, on which all solutions agree, then the Gram-Schmidt directions from the
//! last row to the first. So choosing coefficients from the last row down fixes the coordinates `q[p] . v` in order.
//!
//! The axes count as exact numbers, and nothing is assumed of how well they were computed. What they miss of being
//! orthonormal and triangular is measured, and charged at the largest coefficients that a point of the cube can have.
//!
//! A frame exists only if all its numbers are finite. Underflow costs a product at most `2^-1022`, and rows are between
//! `2^-400` and `2^400` long, so that is far less than the roundings charged to each length and each defect.

use int_rows::float::{LowerBound, UpperBound};
use vectorise::vectorised;

use crate::coset::Coset;
use crate::matrix::{Matrix, dot, length, orthonormalise, products, sum_of_magnitudes, wide_add_multiple, wide_dot};
use crate::region::Region;

/// A measured defect above this means that the floats no longer describe the lattice.
const MAX_DEFECT: f64 = 1e-4;
/// Every error bound is raised by this factor, which covers the defects and the rounding of the bound itself.
pub(crate) const SAFETY: f64 = 1.01;
/// The lengths of rows at which no square or quotient underflows or overflows.
const ROW_LENGTHS: std::ops::Range<f64> = 1e-120..1e120;
/// More than underflow can take from a coordinate, even in `f32`: `2^-149` for each of 400 terms, times `2^15`.
const UNDERFLOW: f64 = 1e-30;

pub(crate) struct Frame {
    /// The variables that are not fixed; the cube's coordinates.
    pub(crate) variables: Vec<usize>,
    /// The number of axes across the lattice. The coefficient of the last row fixes the next axis.
    pub(crate) across: usize,
    pub(crate) axes: Matrix<f64>,
    /// The coordinates of the origin.
    pub(crate) start: Vec<f64>,
    /// For each axis, the coordinates of the row that fixes it, taken as zero on the earlier axes.
    pub(crate) steps: Matrix<f64>,
    /// For each axis, the least and greatest coefficient of that row at a point of the cube.
    pub(crate) ranges: Vec<(f64, f64)>,
    /// For each axis, the power of two by which its row is magnified. Steps and ranges are those of the magnified row.
    pub(crate) shifts: Vec<u64>,
    /// For a solution, `start + sum z steps` is within this distance of the true coordinates.
    pub(crate) error: f64,
    /// No point of the cube has longer coordinates.
    pub(crate) radius: f64,
}

/// A bound on the relative error of a sum of `terms` products of rounded numbers, with unit roundoff `epsilon / 2`.
pub(crate) fn roundoff(terms: usize, epsilon: f64) -> f64 {
    (terms + 8) as f64 * epsilon / 2.0 * SAFETY
}

/// Rough nanoseconds to make a frame of `size` variables.
pub(crate) fn frame_work(size: usize) -> u64 {
    (size * (500 + size * (20 + size))) as u64
}

impl Frame {
    /// `None` if the error cannot be bounded.
    pub(crate) fn new(coset: &Coset, region: &Region) -> Option<Self> {
        let variables = region.free_variables();
        let (size, rank) = (variables.len(), coset.rank());
        let (across, gamma) = (size - rank, roundoff(size, f64::EPSILON));
        let (rows, shifts) = coset.magnified_images(region, &variables);
        if !(0..rank).all(|row| ROW_LENGTHS.contains(&length(&rows[row]))) {
            return None;
        }
        let place = region.to_cube(coset.origin());
        let origin = Matrix::from_fn(1, size, |_, column| place[variables[column]]);

        let units = complete_axes(&rows, size);
        let skew = largest_row_sum(&products(&units, &units), size, |_, _| 1.0) + size as f64 * gamma;
        let coordinates = products(&rows, &units);
        let mut row_ranges = coefficient_ranges(&rows, &dual_rows(&coordinates, &units), &origin[0], gamma)?;
        // The coefficient of a magnified row need not be whole.
        for ((least, most), _) in row_ranges.iter_mut().zip(&shifts).filter(|(_, shift)| **shift == 0) {
            (*least, *most) = (least.ceil(), most.floor());
        }

        let mut error = gamma * length(&origin[0]) * (size as f64).sqrt();
        for (row, &range) in row_ranges.iter().enumerate() {
            let ignored = sum_of_magnitudes(&coordinates[row][row + 1..]);
            error += magnitude(range) * (ignored + gamma * length(&rows[row]) * (size as f64).sqrt());
        }
        let row_of = |axis: usize| size - 1 - axis;
        let step =
            |axis, later| if axis >= across && later >= axis { coordinates[row_of(axis)][row_of(later)] } else { 0.0 };
        let frame = Self {
            across,
            axes: Matrix::from_fn(size, size, |axis, column| units[row_of(axis)][column]),
            start: (0..size).map(|axis| dot(&units[row_of(axis)], &origin[0])).collect(),
            steps: Matrix::from_fn(size, size, step),
            ranges: (0..size).map(|axis| row_ranges.get(row_of(axis)).copied().unwrap_or_default()).collect(),
            shifts: (0..size).map(|axis| shifts.get(row_of(axis)).copied().unwrap_or(0)).collect(),
            error: UpperBound::new(SAFETY * error + UNDERFLOW).finite()?,
            radius: UpperBound::new((size as f64 * (1.0 + SAFETY * skew)).sqrt()).finite()?,
            variables,
        };
        let is_oriented = (across..size).all(|axis| frame.spacing(axis) > 0.0);
        let is_finite = frame.start.iter().chain(frame.steps.flat()).all(|number| number.is_finite());
        (UpperBound::new(skew).is_below(MAX_DEFECT) && is_finite && is_oriented).then_some(frame)
    }

    pub(crate) fn size(&self) -> usize {
        self.variables.len()
    }

    /// The distance between the hyperplanes that the coefficient for `axis` chooses among.
    pub(crate) fn spacing(&self, axis: usize) -> f64 {
        self.steps[axis][axis]
    }

    /// The squared distance from the middle of the cube to the span of the coset.
    pub(crate) fn squared_distance(&self) -> f64 {
        self.start[..self.across].iter().map(|coordinate| coordinate * coordinate).sum()
    }

    /// Whether the coset plainly misses the cube.
    pub(crate) fn is_empty(&self) -> bool {
        self.ranges.iter().any(|(least, most)| least > most)
            || LowerBound::new(self.squared_distance().sqrt()).exceeds(SAFETY * (self.radius + self.error))
    }
}

/// The largest absolute value in a range.
pub(crate) fn magnitude((least, most): (f64, f64)) -> f64 {
    least.abs().max(most.abs())
}

vectorised! {
    /// The Gram-Schmidt directions of `rows`, then more unit vectors up to a basis of the space.
    fn complete_axes(simd, rows: &Matrix<f64>, size: usize) -> Matrix<f64> {
        let mut spanning = rows.clone();
        orthonormalise(&mut spanning);
        let mut units = Matrix::new(size, size);
        let mut covered = vec![0.0_f64; size];
        for next in 0..size {
            if next < rows.rows() {
                units[next].copy_from_slice(&spanning[next]);
            } else {
                let least = (0..size).min_by(|&a, &b| covered[a].total_cmp(&covered[b])).unwrap_or(0);
                units[next][least] = 1.0;
            }
            for earlier in 0..next {
                let (unit, vector) = units.pair(earlier, next);
                wide_add_multiple(simd, vector, -wide_dot(simd, unit, vector), unit);
            }
            let inverse = length(&units[next]).recip();
            for (value, covered) in units[next].iter_mut().zip(&mut covered) {
                *value *= inverse;
                *covered += *value * *value;
            }
        }
        units
    }
}

vectorised! {
    /// Nearly the dual basis: vectors whose products with the rows form the identity.
    fn dual_rows(simd, coordinates: &Matrix<f64>, units: &Matrix<f64>) -> Matrix<f64> {
        let rank = coordinates.rows();
        let mut duals = Matrix::new(rank, units.stride());
        for row in (0..rank).rev() {
            let inverse = coordinates[row][row].recip();
            wide_add_multiple(simd, &mut duals[row], inverse, &units[row]);
            for later in row + 1..rank {
                let (dual, known) = duals.pair(row, later);
                wide_add_multiple(simd, dual, -coordinates[later][row] * inverse, known);
            }
        }
        duals
    }
}

/// The largest weighted row sum of `|table - identity|`; infinite if the table is not finite.
fn largest_row_sum(table: &Matrix<f64>, size: usize, weight: impl Fn(usize, usize) -> f64) -> f64 {
    let defect =
        |row: usize, column: usize| (table[row][column] - f64::from(row == column)).abs() * weight(row, column);
    let sums = (0..size).map(|row| (0..size).map(|column| defect(row, column)).sum::<f64>());
    largest(sums)
}

/// The largest of some magnitudes; infinite unless all are finite.
fn largest(magnitudes: impl Iterator<Item = f64>) -> f64 {
    magnitudes.map(UpperBound::new).max().map_or(0.0, UpperBound::get)
}

/// The range of each row's coefficient over the cube.
///
/// `dual[i] . (v - origin) = z[i] + (E z)[i]`, where `E` is what the duals miss. The left side is bounded over the cube.
/// With each `z[i]` weighted by its row's length, `E` is a contraction, and that bounds `z` itself.
fn coefficient_ranges(rows: &Matrix<f64>, duals: &Matrix<f64>, origin: &[f64], gamma: f64) -> Option<Vec<(f64, f64)>> {
    let rank = rows.rows();
    let lengths: Vec<_> = (0..rank).map(|row| length(&rows[row])).collect();
    let condition = largest((0..rank).map(|row| length(&duals[row]) * lengths[row]));
    let measured = largest_row_sum(&products(duals, rows), rank, |row, column| lengths[row] / lengths[column]);
    let defect = measured + rank as f64 * gamma * condition;

    let spread = |row: usize| {
        let (dual, half_width) = (&duals[row], sum_of_magnitudes(&duals[row]));
        (-dot(dual, origin), half_width + 2.0 * gamma * (half_width + length(dual) * length(origin)))
    };
    let spreads: Vec<_> = (0..rank).map(spread).collect();
    let weighted =
        spreads.iter().zip(&lengths).map(|((middle, half_width), length)| (middle.abs() + half_width) * length);
    let leak = SAFETY * defect * weighted.sum::<f64>();
    let range = |((middle, half_width), length): (&(f64, f64), &f64)| {
        let (least, most) = (middle - half_width - leak / length, middle + half_width + leak / length);
        LowerBound::new(least).finite().zip(UpperBound::new(most).finite())
    };
    UpperBound::new(defect).is_below(MAX_DEFECT).then(|| spreads.iter().zip(&lengths).map(range).collect())?
}
