//! Bounds on a linear function over the part of the cube that the coset's span passes through.
//!
//! For any multipliers `a` of the axes `Q` across the lattice, `g . v <= a . Q v + |g - a Q|_1` over the cube. The dual
//! simplex method suggests them, and the bound is then evaluated with its error, so a poor suggestion is only weak.

use int_rows::float::{LowerBound, UpperBound};
use int_rows::{Interval, Row};
use run_limits::{Limits, Stop};
use simplex::{Simplex, Status};

use crate::frame::{Frame, SAFETY, roundoff};
use crate::matrix::{add_multiple, sum_of_magnitudes};
use crate::tuning::TUNING;

/// The cube, cut by one equation for each axis across the lattice.
pub(crate) struct Relaxation<'a> {
    frame: &'a Frame,
    simplex: Simplex,
}

impl<'a> Relaxation<'a> {
    pub(crate) fn new(frame: &'a Frame) -> Self {
        let row = |axis: usize| {
            let entries = frame.axes[axis][..frame.size()].iter().copied().enumerate();
            Row {
                terms: entries.filter(|term| term.1.abs() > TUNING.axis_noise).collect(),
                sides: Interval::point(frame.start[axis]),
            }
        };
        let rows: Vec<_> = (0..frame.across).map(row).collect();
        Self { frame, simplex: Simplex::new(&vec![Interval::between(-1.0, 1.0); frame.size()], &rows) }
    }

    /// Bounds on `direction . v` over all solutions, for a unit `direction`. `None` if there is no solution.
    pub(crate) fn range(
        &mut self,
        direction: &[f64],
        limits: &Limits,
    ) -> Result<Option<(LowerBound, UpperBound)>, Stop> {
        let opposite: Vec<_> = direction.iter().map(|value| -value).collect();
        let least = self.maximum(&opposite, limits)?.map(|most| LowerBound::new(-most.get()));
        Ok(least.zip(self.maximum(direction, limits)?))
    }

    fn maximum(&mut self, objective: &[f64], limits: &Limits) -> Result<Option<UpperBound>, Stop> {
        self.simplex.set_costs(objective[..self.frame.size()].iter().map(|value| -value).enumerate());
        if self.simplex.solve(u64::MAX, limits)? == Status::Infeasible {
            let multipliers = self.simplex.farkas_multipliers();
            if self.bound(&[], &multipliers).is_below(0.0) {
                return Ok(None);
            }
        }
        let multipliers = self.simplex.multipliers();
        Ok(Some(self.bound(objective, &multipliers).min(UpperBound::new(SAFETY * sum_of_magnitudes(objective)))))
    }

    /// The bound on `objective . v`, with its error, from multipliers for the least of its negative.
    fn bound(&self, objective: &[f64], multipliers: &[(usize, f64)]) -> UpperBound {
        let frame = self.frame;
        let mut rest = objective.to_vec();
        rest.resize(frame.axes.stride(), 0.0);
        let mut known = 0.0;
        for &(axis, multiplier) in multipliers {
            add_multiple(&mut rest, multiplier, &frame.axes[axis]);
            known -= multiplier * frame.start[axis];
        }
        let weight: f64 = multipliers.iter().map(|entry| entry.1.abs()).sum();
        let extent = 2.0 * frame.radius + frame.squared_distance().sqrt();
        let unit_error = frame.error + roundoff(frame.size(), f64::EPSILON) * extent;
        UpperBound::new(known + sum_of_magnitudes(&rest) + SAFETY * unit_error * (1.0 + weight))
    }
}
