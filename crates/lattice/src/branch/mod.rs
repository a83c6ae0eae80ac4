//! The outer search, after Lenstra: fit the box to the solutions, reduce, and branch on hyperplanes until the
//! enumeration tree can take over.
//!
//! Once every wide variable's bounds are those of the linear relaxation, the relaxation is round in the cube. Then the
//! reduced basis either has few hyperplanes to try, or is so fine that the middle one holds a solution.

#[cfg(test)]
mod tests;

use int_rows::Row;
use int_rows::float::{LowerBound, UpperBound};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::float::FloatCore;
use num_traits::{Signed, Zero};
use run_limits::Limits;

use crate::coset::Coset;
use crate::frame::{Frame, frame_work};
use crate::job::{Exit, Job};
use crate::region::Region;
use crate::relaxation::Relaxation;
use crate::resume::{Bookmark, Done, Snapshot, Stage, geometry};
use crate::tuning::TUNING;
use crate::{Error, schedule};

/// A place in the cube is turned into a bound as a fraction with this many bits.
const FRACTION_BITS: u32 = 40;

/// Reports each point of the coset in the region once, from where `bookmark` says that an earlier process left off.
pub(crate) fn explore(
    mut coset: Coset,
    mut region: Region,
    job: &Job<'_>,
    bookmark: Option<&Bookmark<'_>>,
) -> Result<(), Exit> {
    let saved = bookmark.and_then(|bookmark| bookmark.load(region.len()));
    let resumed = saved.and_then(|saved| Some((Frame::new(&saved.coset, &saved.region)?, saved)));
    let (frame, stage) = match resumed {
        Some((frame, Snapshot { region: fitted, coset: reduced, stage })) => {
            log::info!("lattice: going on from the checkpoint");
            (coset, region) = (reduced, fitted);
            (frame, Some(stage))
        }
        None => match fit(&mut coset, &mut region, job)? {
            Some(frame) => (frame, None),
            None => return Ok(()),
        },
    };
    let done = match stage {
        Some(Stage::Hyperplanes(done)) => done,
        _ if schedule::enumerate(&coset, &region, &frame, job, bookmark, stage)? => return Ok(()),
        _ => Done::default(),
    };
    branch(&coset, &region, &frame, job, bookmark, done)
}

/// Fits the region to the solutions and reduces the coset for it. `None` if that ends the search.
fn fit(coset: &mut Coset, region: &mut Region, job: &Job<'_>) -> Result<Option<Frame>, Exit> {
    loop {
        job.limits.spend(frame_work(region.len()))?;
        if coset.rank() <= 1 {
            return walk_line(coset, region, job).map(|()| None);
        }
        let Some(frame) = reduced_frame(coset, region, job.limits)? else { return Ok(None) };
        if coset.rank() <= 1 {
            continue;
        }
        let Some(tightened) = tighten(region, &frame, job.limits)? else { return Ok(None) };
        let has_shrunk =
            |&variable: &usize| tightened.width(variable) * 4 < region.width(variable) * TUNING.refit_quarters;
        if !frame.variables.iter().any(has_shrunk) {
            return Ok(Some(frame));
        }
        for &variable in frame.variables.iter().filter(|&&variable| tightened.width(variable).is_zero()) {
            let fixing = Row::equation([(variable, 1.into())], tightened.lower[variable].clone());
            if !coset.impose(&fixing, region, job.limits)? {
                return Ok(None);
            }
        }
        *region = tightened;
    }
}

/// Explores each hyperplane of the last row that is not `done`.
fn branch(
    coset: &Coset,
    region: &Region,
    frame: &Frame,
    job: &Job<'_>,
    bookmark: Option<&Bookmark<'_>>,
    done: Done,
) -> Result<(), Exit> {
    let found_before = job.count();
    job.replay(&done.tally)?;
    let Some((least, most)) = last_coefficient_range(frame, job.limits)? else { return Ok(()) };
    // Each hyperplane being searched keeps a basis.
    job.limits.admit((size_of::<f64>() * region.len().pow(2) * (region.len() - coset.rank())) as u64)?;
    let mut saved_at = job.limits.work();
    let mut searched =
        done.prefixes.first().zip(done.prefixes.last()).map(|(low, high)| (low[0].clone(), high[0].clone()));
    while let Some(coefficient) = widen(&mut searched, &least, &most) {
        let mut slice = coset.clone();
        slice.work = 0.0;
        slice.fix(coset.rank() - 1, &coefficient);
        let inner = Bookmark::new(job, || geometry(region, &slice));
        explore(slice, region.clone(), job, inner.as_ref())?;
        // The hyperplane's own entry is about to go, and may hold the work of earlier processes.
        let is_due = (job.limits.work() - saved_at) as f64 >= TUNING.saving_work
            || inner.as_ref().is_some_and(Bookmark::has_entry);
        if let Some(bookmark) = bookmark.filter(|_| is_due) {
            let prefixes = searched.iter().flat_map(|(low, high)| [vec![low.clone()], vec![high.clone()]]).collect();
            let done = Done { prefixes, tally: job.since(found_before) };
            bookmark.save(&geometry(region, coset), &Stage::Hyperplanes(done));
            saved_at = job.limits.work();
        }
        inner.iter().for_each(Bookmark::remove);
    }
    Ok(())
}

/// Reduces the coset, exactly if floating point will not do. `None` if it misses the region.
fn reduced_frame(coset: &mut Coset, region: &Region, limits: &Limits) -> Result<Option<Frame>, Exit> {
    if !coset.reduce(region, limits)? {
        return Ok(None);
    }
    let frame = match Frame::new(coset, region) {
        Some(frame) => frame,
        None if coset.reduce_exactly(region, limits)? => {
            Frame::new(coset, region).ok_or(Exit::Failed(Error::Precision))?
        }
        None => return Ok(None),
    };
    Ok((!frame.is_empty()).then_some(frame))
}

/// The region with its wide variables bounded by linear programming. `None` if it holds no solution.
fn tighten(region: &Region, frame: &Frame, limits: &Limits) -> Result<Option<Region>, Exit> {
    let mut tightened = region.clone();
    let mut relaxation = None;
    for (column, &variable) in frame.variables.iter().enumerate() {
        let width = region.width(variable);
        if width.bits() < TUNING.wide_bits {
            continue;
        }
        let direction: Vec<_> = (0..frame.size()).map(|other| f64::from(other == column)).collect();
        let Some((least, most)) = relaxation.get_or_insert_with(|| Relaxation::new(frame)).range(&direction, limits)?
        else {
            return Ok(None);
        };
        // The whole steps that lie within `place` of the cube's face at -1, or a little further.
        let steps = |place: UpperBound| {
            let fraction =
                ((place.get().clamp(-2.0, 1.0) + 1.0) * 2f64.powi(FRACTION_BITS as i32 - 1)).ceil() as i64 + 1;
            (&width * fraction) >> FRACTION_BITS
        };
        let lower = &region.upper[variable] - steps(UpperBound::new(-least.get()));
        if !tightened.narrow(variable, lower, &region.lower[variable] + steps(most)) {
            return Ok(None);
        }
    }
    Ok(Some(tightened))
}

/// The coefficients of the last row whose hyperplanes may meet the relaxation.
fn last_coefficient_range(frame: &Frame, limits: &Limits) -> Result<Option<(BigInt, BigInt)>, Exit> {
    let axis = frame.across;
    let Some((least, most)) = Relaxation::new(frame).range(&frame.axes[axis], limits)? else { return Ok(None) };
    let slack = frame.error + 8.0 * f64::EPSILON * (frame.radius + frame.start[axis].abs());
    let coefficient = |coordinate: f64| (coordinate - frame.start[axis]) / frame.spacing(axis);
    let least = LowerBound::new(coefficient(least.get() - slack)).max(LowerBound::new(frame.ranges[axis].0));
    let most = UpperBound::new(coefficient(most.get() + slack)).min(UpperBound::new(frame.ranges[axis].1));
    let whole = |value: f64| floor(value, frame.shifts[axis]).ok_or(Exit::Failed(Error::Precision));
    let (least, most) = (-whole(-least.get())?, whole(most.get())?);
    Ok((least <= most).then_some((least, most)))
}

/// The floor of `value * 2^shift`, exactly. `None` unless the value is finite.
fn floor(value: f64, shift: u64) -> Option<BigInt> {
    let (mantissa, exponent, sign) = value.is_finite().then(|| FloatCore::integer_decode(value))?;
    let (number, exponent) = (BigInt::from(mantissa) * sign, i64::from(exponent) + shift as i64);
    Some(if exponent < 0 { number >> -exponent } else { number << exponent })
}

/// Adds to the `searched` interval the next integer from `least` to `most`, the middle ones first, and returns it.
fn widen(searched: &mut Option<(BigInt, BigInt)>, least: &BigInt, most: &BigInt) -> Option<BigInt> {
    let Some((low, high)) = searched else {
        let middle: BigInt = (least + most) >> 1;
        return Some(searched.insert((middle.clone(), middle)).0.clone());
    };
    let (below, above) = (&*low - least, most - &*high);
    let (end, step) = if above >= below { (high, 1) } else { (low, -1) };
    above.max(below).is_positive().then(|| {
        *end += step;
        end.clone()
    })
}

/// Reports the points of a coset of rank 0 or 1, exactly.
fn walk_line(coset: &Coset, region: &Region, job: &Job<'_>) -> Result<(), Exit> {
    let mut point = coset.origin().to_vec();
    let direction = if coset.rank() == 0 { Vec::new() } else { coset.row(0) };
    let entries = direction.iter().enumerate().filter(|(_, step)| !step.is_zero()).map(|(variable, step)| {
        let face = if step.is_positive() { &region.lower[variable] } else { &region.upper[variable] };
        (face - &point[variable]).div_ceil(step)
    });
    let Some(first) = entries.max() else {
        return if region.contains(&point) { job.report(&point) } else { Ok(()) };
    };
    point = coset.point(&[first]);
    while region.contains(&point) {
        job.limits.spend(100 * point.len() as u64)?;
        job.report(&point)?;
        point.iter_mut().zip(&direction).for_each(|(value, step)| *value += step);
    }
    Ok(())
}
