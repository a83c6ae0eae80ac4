//! The integer solutions of some equations: an origin plus a lattice, both exact.

mod orthogonal;
mod rows;

use std::sync::atomic::AtomicBool;

use int_rows::Row;
use int_rows::float::ratio;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, Signed, Zero};
use run_limits::{Limits, Stop};

use crate::equation::shortfall;
use crate::matrix::{Matrix, dot, length, orthonormalise};
use crate::reduce::{ExactBasis, Reducer, Setback, scramble, tour};
use crate::region::Region;
use crate::tuning::TUNING;
use rows::Rows;

/// Floating point does not steer in a box, or from an origin, with longer numbers than these.
const WIDTH_BITS: u64 = 44;
const ORIGIN_BITS: u64 = 900;
/// A row that is shorter in the cube by more bits than this is magnified.
const FINEST_BITS: u64 = 100;
/// Rough nanoseconds for one entry of the basis in an exact product.
const TERM_WORK: usize = 10;

/// The points `origin + z . rows` for integer `z`. The rows are independent, and zero in the region's fixed variables.
#[derive(Clone, Debug)]
pub(crate) struct Coset {
    origin: Vec<BigInt>,
    rows: Rows,
    /// Work spent on reduction, in rough nanoseconds.
    pub(crate) work: f64,
}

impl Coset {
    pub(crate) fn all_integers(size: usize) -> Self {
        let identity = Matrix::from_fn(size, size, |row, column| f64::from(row == column));
        Self { origin: vec![BigInt::zero(); size], rows: Rows::Words(identity), work: 0.0 }
    }

    pub(crate) fn from_exact(origin: Vec<BigInt>, rows: Vec<Vec<BigInt>>) -> Self {
        Self { rows: Rows::from_long(rows, origin.len()), origin, work: 0.0 }
    }

    /// The rows, if they fit machine words.
    pub(crate) fn words(&self) -> Option<&Matrix<f64>> {
        if let Rows::Words(rows) = &self.rows { Some(rows) } else { None }
    }

    pub(crate) fn rank(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn origin(&self) -> &[BigInt] {
        &self.origin
    }

    pub(crate) fn row(&self, row: usize) -> Vec<BigInt> {
        self.rows.long(row, self.origin.len())
    }

    /// The rows as steps in the cube, over the given variables.
    pub(crate) fn images(&self, region: &Region, variables: &[usize]) -> Matrix<f64> {
        self.rows.images(region, variables, 0)
    }

    /// The same with each row times a power of two, which is also returned, such that no image is in danger of underflow.
    pub(crate) fn magnified_images(&self, region: &Region, variables: &[usize]) -> (Matrix<f64>, Vec<u64>) {
        let widths: Vec<_> = variables.iter().map(|&variable| region.width(variable)).collect();
        if widths.iter().all(|width| width.bits() <= FINEST_BITS) {
            return (self.images(region, variables), vec![0; self.rank()]);
        }
        let (mut images, mut shifts) = (Matrix::new(self.rank(), variables.len()), Vec::new());
        for row in 0..self.rank() {
            let steps = self.row(row);
            let entries = || variables.iter().map(|&variable| &steps[variable]).zip(&widths);
            let gaps = entries()
                .filter(|(step, _)| !step.is_zero())
                .map(|(step, width)| width.bits().saturating_sub(step.bits()));
            let shift = gaps.min().unwrap_or(0).saturating_sub(FINEST_BITS);
            for (image, (step, width)) in images[row].iter_mut().zip(entries()) {
                *image = ratio(&(step << (shift + 1)), width);
            }
            shifts.push(shift);
        }
        (images, shifts)
    }

    pub(crate) fn point(&self, coefficients: &[BigInt]) -> Vec<BigInt> {
        let mut point = self.origin.clone();
        self.rows.add_to(&mut point, coefficients);
        point
    }

    /// The same points in the given variables alone, which must determine the others.
    pub(crate) fn projected(self, variables: &[usize]) -> Self {
        if variables.len() == self.origin.len() {
            return self;
        }
        let project = |point: &[BigInt]| variables.iter().map(|&variable| point[variable].clone()).collect();
        let rows = (0..self.rank()).map(|row| project(&self.row(row))).collect();
        Self { work: self.work, ..Self::from_exact(project(&self.origin), rows) }
    }

    /// Keeps the points that have the given coefficient of `row`.
    pub(crate) fn fix(&mut self, row: usize, coefficient: &BigInt) {
        let steps = self.row(row);
        self.origin.iter_mut().zip(steps).for_each(|(value, step)| *value += step * coefficient);
        self.rows.remove(row);
    }

    /// Keeps the points that satisfy the equation. False if there are none. The region only sets the metric.
    pub(crate) fn impose(&mut self, equation: &Row<BigInt>, region: &Region, limits: &Limits) -> Result<bool, Stop> {
        limits.spend((TERM_WORK * self.rank() * equation.terms.len()) as u64)?;
        let mut values = self.rows.values(equation);
        if self.rank() >= TUNING.elimination_rank {
            limits.spend((self.rank() * region.len()) as u64)?;
            self.rows.eliminate(&mut values);
        }
        if needs_exact(self.isolate(equation, &mut values, region, limits))? {
            values = self.isolate_exactly(equation, region, limits)?;
        }
        let shortfall = shortfall(equation, &self.origin);
        let Some(row) = values.iter().position(|value| !value.is_zero()) else {
            return Ok(shortfall.is_zero());
        };
        let (coefficient, remainder) = shortfall.div_rem(&values[row]);
        self.fix(row, &coefficient);
        if self.origin.iter().any(|value| value.bits() > TUNING.origin_drift_bits) {
            self.centre(region, limits)?;
        }
        Ok(remainder.is_zero())
    }

    /// Changes the basis until the equation's value is zero at all rows but one.
    ///
    /// The values join the rows as one more coordinate, whose weight rises round by round. So the rows stay short and
    /// fit machine words, however long the equation's coefficients are.
    fn isolate(
        &mut self,
        equation: &Row<BigInt>,
        values: &mut Vec<BigInt>,
        region: &Region,
        limits: &Limits,
    ) -> Result<(), Setback> {
        let free = region.free_variables();
        let mut rounds_left = TUNING.spare_feed_rounds + values.iter().map(BigInt::bits).max().unwrap_or(0);
        while !is_isolated(values) {
            rounds_left = rounds_left.checked_sub(1).ok_or(Setback::Precision)?;
            let mut images = self.rows.images(region, &free, 1);
            let active = (0..values.len()).filter(|&row| !values[row].is_zero());
            let weight = TUNING.feed * active.map(|row| length(&images[row])).fold(0.0, f64::max);
            let largest = values.iter().map(Signed::abs).max().unwrap_or_default();
            for (row, value) in values.iter().enumerate() {
                images[row][free.len()] = weight * ratio(value, &largest);
            }
            self.steer(images, region, limits, |reducer| reducer.lll(TUNING.rough_delta))?;
            *values = self.rows.values(equation);
        }
        Ok(())
    }

    fn isolate_exactly(
        &mut self,
        equation: &Row<BigInt>,
        region: &Region,
        limits: &Limits,
    ) -> Result<Vec<BigInt>, Stop> {
        let mut values = self.rows.values(equation);
        let mut shifts = shifts(region);
        let mut weight = shifts.iter().max().unwrap_or(&0) + TUNING.first_exact_feed_bits;
        shifts.push(0);
        while !is_isolated(&values) {
            shifts[region.len()] = weight;
            let extended = values.into_iter().enumerate().map(|(row, value)| [self.row(row), vec![value]].concat());
            let mut rows = ExactBasis::reduce(extended.collect(), shifts.clone(), limits)?.rows;
            values = rows.iter_mut().filter_map(Vec::pop).collect();
            self.rows = Rows::from_long(rows, region.len());
            weight *= 2;
        }
        Ok(values)
    }

    /// LLL-reduces the basis and centres the origin. False if that shows that no point lies in the region.
    pub(crate) fn reduce(&mut self, region: &Region, limits: &Limits) -> Result<bool, Stop> {
        let images = self.images(region, &region.free_variables());
        if needs_exact(self.steer(images, region, limits, |reducer| reducer.lll(TUNING.fine_delta)))?
            || !self.centre(region, limits)?
        {
            return self.reduce_exactly(region, limits);
        }
        Ok(true)
    }

    /// Like [`Self::reduce`], without floating point. It may drop points that lie outside the region.
    pub(crate) fn reduce_exactly(&mut self, region: &Region, limits: &Limits) -> Result<bool, Stop> {
        let rows = (0..self.rank()).map(|row| self.row(row)).collect();
        let mut basis = ExactBasis::reduce(rows, shifts(region), limits)?;
        let doubled: Vec<_> =
            self.origin.iter().enumerate().map(|(at, value)| region.doubled_offset(at, value)).collect();
        let widths: Vec<_> = (0..region.len()).map(|variable| region.width(variable)).collect();
        let possible = basis.confine(&mut self.origin, &doubled, &widths, limits)?;
        self.rows = Rows::from_long(basis.rows, region.len());
        Ok(possible)
    }

    /// One BKZ tour of the basis and one of its dual, with these sizes of block, as far as machine words can take them.
    /// They end early once `is_needless` is set.
    pub(crate) fn improve(
        &mut self,
        blocks: [usize; 2],
        region: &Region,
        limits: &Limits,
        is_needless: &AtomicBool,
    ) -> Result<(), Stop> {
        let images = self.images(region, &region.free_variables());
        needs_exact(self.steer(images, region, limits, |reducer| {
            for block in blocks {
                tour(reducer, block, is_needless)?;
                reducer.dualise();
            }
            reducer.lll(TUNING.fine_delta)
        }))?;
        self.centre(region, limits).map(drop)
    }

    /// Changes to an unrelated LLL-reduced basis, as far as machine words allow.
    pub(crate) fn randomise(&mut self, seed: u64, region: &Region, limits: &Limits) -> Result<(), Stop> {
        let images = |coset: &Self| coset.images(region, &region.free_variables());
        needs_exact(self.steer(images(self), region, limits, |reducer| {
            scramble(reducer, seed).and_then(|()| reducer.lll(TUNING.rough_delta))
        }))?;
        needs_exact(self.steer(images(self), region, limits, |reducer| reducer.lll(TUNING.fine_delta))).map(drop)
    }

    /// Runs a floating-point reduction, if the numbers suit one.
    fn steer(
        &mut self,
        images: Matrix<f64>,
        region: &Region,
        limits: &Limits,
        reduction: impl FnOnce(&mut Reducer<'_>) -> Result<(), Setback>,
    ) -> Result<(), Setback> {
        let is_narrow = (0..region.len()).all(|variable| region.width(variable).bits() <= WIDTH_BITS);
        let (Rows::Words(rows), true) = (&mut self.rows, is_narrow) else {
            return Err(Setback::Precision);
        };
        let mut reducer = Reducer::new(rows, images, limits)?;
        let outcome = reduction(&mut reducer);
        self.work += reducer.work;
        reducer.charge()?;
        outcome
    }

    /// Moves the origin near the middle of the region by Babai's nearest planes. False if rounding got in the way.
    fn centre(&mut self, region: &Region, limits: &Limits) -> Result<bool, Stop> {
        let bits = self.origin.iter().map(BigInt::bits).max().unwrap_or(0);
        if bits > ORIGIN_BITS {
            return Ok(false);
        }
        let mut units = self.images(region, &Vec::from_iter(0..region.len()));
        let triangle = orthonormalise(&mut units);
        for _ in 0..TUNING.base_centring_rounds + bits / TUNING.bits_per_centring_round {
            limits.spend((region.len() * (200 + TERM_WORK * self.rank())) as u64)?;
            let mut place = region.to_cube(&self.origin);
            place.resize(units.stride(), 0.0);
            let mut offsets: Vec<_> = (0..self.rank()).map(|row| dot(&units[row], &place)).collect();
            let mut multiples = vec![0.0; self.rank()];
            for row in (0..self.rank()).rev() {
                multiples[row] = -(offsets[row] / triangle[row][row]).round();
                offsets.iter_mut().zip(&triangle[row]).for_each(|(offset, step)| *offset += multiples[row] * step);
            }
            let Some(exact) = multiples.iter().map(|&times| BigInt::from_f64(times)).collect::<Option<Vec<_>>>() else {
                break;
            };
            self.rows.add_to(&mut self.origin, &exact);
            if multiples.iter().all(|times| times.abs() < TUNING.feed) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn is_isolated(values: &[BigInt]) -> bool {
    values.iter().filter(|value| !value.is_zero()).count() <= 1
}

fn needs_exact(outcome: Result<(), Setback>) -> Result<bool, Stop> {
    match outcome {
        Ok(()) => Ok(false),
        Err(Setback::Precision) => Ok(true),
        Err(Setback::Limit(stop)) => Err(stop),
    }
}

/// The powers of two that make the region nearly a cube.
fn shifts(region: &Region) -> Vec<u64> {
    let bits: Vec<_> = (0..region.len()).map(|variable| region.width(variable).bits()).collect();
    let most = bits.iter().copied().max().unwrap_or(0);
    bits.iter().map(|bits| most - bits).collect()
}
