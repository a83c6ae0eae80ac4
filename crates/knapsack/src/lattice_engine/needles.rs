//! *Needles*, as in a haystack: equations with few solutions, beside costs or inequalities with long numbers.
//!
//! Windows would take a search for each bit of the costs, and a slack with a vast range makes each search slow. So the
//! lattice lists the solutions of the equations alone, which include all of the problem's, and each is checked exactly.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use int_rows::float::log2;
use lattice::System;
use num_bigint::BigInt;
use run_limits::Limits;
use search_core::problem::ranged::Ranged;
use search_core::problem::system::activity_bounds;
use search_core::problem::{Problem, total};
use search_core::{Halt, Incumbent};

use super::tuning::TUNING;

/// The work for each item of a point that is checked.
const ITEM_WORK: u64 = 200;

/// True if that has proved the incumbent best, or that there is no solution.
pub(super) fn settle(problem: &Problem, incumbent: &Incumbent, limits: &Limits) -> Result<bool, Halt> {
    let is_long = problem.costs.iter().chain(&problem.bounds).any(|number| number.bits() > TUNING.listing_long_bits);
    if !is_long {
        return Ok(false);
    }
    let ranged = Ranged::new(problem, false);
    let mut own = ranged.system::<BigInt>();
    own.rows.retain(|row| row.sides.fixed().is_some());
    let spreads =
        own.rows.iter().map(|row| activity_bounds(row, &own.bounds)).map(|(least, most)| log2(&(most - least)));
    // About one point of the box in the product of the rows' spreads satisfies them all.
    let box_bits: f64 = own.bounds.iter().map(|bound| log2(&(bound + 1))).sum();
    if spreads.sum::<f64>() + TUNING.listing_expected_bits < box_bits {
        return Ok(false);
    }
    let mut system = System::new(own.bounds);
    for row in own.rows {
        let total = total(&row).clone();
        system.require(row.terms, total)?;
    }
    let (listed, is_cut_short) = (AtomicU64::new(0), AtomicBool::new(false));
    // A resumed list would skip the points of the earlier run, whose best may not have reached the checkpoint.
    system.for_each(&limits.clone().without_checkpoint(), |point| {
        incumbent.offer(&ranged.with_slacks(point));
        if listed.fetch_add(1, Ordering::Relaxed) < TUNING.most_listed
            && limits.spend(ITEM_WORK * point.len() as u64).is_ok()
        {
            return ControlFlow::Continue(());
        }
        is_cut_short.store(true, Ordering::Relaxed);
        ControlFlow::Break(())
    })?;
    Ok(!is_cut_short.into_inner())
}
