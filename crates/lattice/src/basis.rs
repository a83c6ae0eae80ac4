//! Reduced bases, for callers that want the lattice itself rather than its points.

use std::sync::atomic::AtomicBool;

use int_rows::Row;
use num_bigint::BigInt;
use num_traits::One;
use run_limits::{Limits, Stop};

use crate::coset::Coset;
use crate::matrix::orthonormalise;
use crate::region::Region;
use crate::tuning::TUNING;

/// The integer solutions of some equations, within the box or not: exactly the points `origin + sum z[i] rows[i]`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Basis {
    /// One solution.
    pub origin: Vec<BigInt>,
    /// Independent steps between solutions, reduced in the metric that makes the box the cube `[-1, 1]^n`.
    pub rows: Vec<Vec<BigInt>>,
    /// The rows' Gram-Schmidt lengths in that metric. They are estimates, which prove nothing.
    pub spacings: Vec<f64>,
}

impl Basis {
    /// `None` if the equations have no integer solution. The bounds are at least 1.
    pub(crate) fn new(bounds: &[BigInt], equations: &[Row<BigInt>], limits: &Limits) -> Result<Option<Self>, Stop> {
        let region = Region::from_zero(bounds.to_vec());
        let mut coset = Coset::all_integers(bounds.len());
        for equation in equations {
            if !coset.impose(equation, &region, limits)? {
                return Ok(None);
            }
        }
        coset.improve([TUNING.basis_block; 2], &region, limits, &AtomicBool::new(false))?;
        let triangle = orthonormalise(&mut coset.magnified_images(&region, &region.free_variables()).0);
        let (rows, spacings) = (0..coset.rank()).map(|row| (coset.row(row), triangle[row][row])).unzip();
        Ok(Some(Self { origin: coset.origin().to_vec(), rows, spacings }))
    }
}

/// A basis of all integer rows that vanish on the independent `vectors`, short as linear forms over a box of `bounds`.
///
/// ```
/// # use run_limits::Limits;
/// let rows = lattice::orthogonal(&[vec![2.into(), 6.into()]], &[1.into(), 1.into()], &Limits::none())?;
/// assert!(rows == [[3.into(), (-1).into()]] || rows == [[(-3).into(), 1.into()]]);
/// # Ok::<(), run_limits::Stop>(())
/// ```
///
/// # Panics
///
/// If a vector does not have one entry for each bound.
pub fn orthogonal(vectors: &[Vec<BigInt>], bounds: &[BigInt], limits: &Limits) -> Result<Vec<Vec<BigInt>>, Stop> {
    assert!(vectors.iter().all(|vector| vector.len() == bounds.len()), "a vector has the wrong length");
    let one = BigInt::one();
    let widest: BigInt = bounds.iter().fold(&one, Ord::max) * TUNING.orthogonal_least_width;
    let region = Region::from_zero(bounds.iter().map(|bound| &widest / bound.max(&one)).collect());
    let coset = Coset::orthogonal_to(vectors, &region, limits)?;
    Ok((0..coset.rank()).map(|row| coset.row(row)).collect())
}
