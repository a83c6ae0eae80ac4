//! The least length of a path to each residue class, by the round robin of Böcker and Lipták.
//!
//! Moves are added one at a time. A move's step splits the classes into cycles, and one turn round each cycle, carried
//! on while it improves anything, settles them.

use int_rows::{Sorting, Word};
use num_integer::Integer;
use run_limits::{Limits, Stop};
use search_core::problem::system::slowness_at;

const CLASSES_BETWEEN_CHECKS: usize = 1 << 16;

/// From class 0, for moves given as a shift of the class and a length of at least 0. `unreached` exceeds every path.
pub(super) fn shortest<W: Word>(
    classes: usize,
    mut moves: Vec<(usize, W)>,
    unreached: &W,
    limits: &Limits,
) -> Result<Vec<W>, Stop> {
    let (mut lengths, visit_work) = (Vec::new(), 4 * slowness_at(unreached.wide().bits() - 1));
    lengths.try_reserve_exact(classes).map_err(|_| Stop::Memory)?;
    while lengths.len() < classes {
        limits.spend(visit_work * CLASSES_BETWEEN_CHECKS.min(classes) as u64)?;
        lengths.resize(classes.min(lengths.len() + CLASSES_BETWEEN_CHECKS), unreached.clone());
    }
    lengths[0] = W::zero();
    // Short moves first, so that long ones are often no gain.
    moves.order_by(|a, b| a.1.cmp(&b.1));
    let mut visits = 0;
    for (shift, length) in moves {
        // Earlier moves make the same shift at no greater length, so they can replace this one in any path.
        if lengths[shift] <= length {
            continue;
        }
        let cycles = shift.gcd(&classes);
        let lap = classes / cycles;
        for start in 0..cycles {
            let mut class = start;
            let mut here = lengths[class].clone();
            for turn in 1.. {
                visits += 1;
                if visits % CLASSES_BETWEEN_CHECKS == 0 {
                    limits.spend(visit_work * CLASSES_BETWEEN_CHECKS as u64)?;
                }
                class = if class + shift >= classes { class + shift - classes } else { class + shift };
                here += &length;
                if turn >= lap && here >= lengths[class] {
                    break;
                }
                here = here.min(lengths[class].clone());
                lengths[class].clone_from(&here);
            }
        }
    }
    Ok(lengths)
}
