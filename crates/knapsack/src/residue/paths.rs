//! The cheapest path whose sum is within range, by best-first search with the classes' least losses as its estimate.
//!
//! Where the cheapest path to the class is within range, the search walks straight along it. Where that overshoots,
//! the search goes on to dearer and lighter paths. If there are too many of those, it leaves the equation to
//! another engine.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use int_rows::Word;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;
use run_limits::{Limits, Stop};
use rustc_hash::FxHashSet;
use search_core::Halt;
use search_core::problem::system::slowness_at;

use super::TUNING;
use super::classes::shortest;
use super::group::Group;

const LABELS_BETWEEN_CHECKS: usize = 16;

/// A path: its last move, and the place of the path before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Link {
    last_move: u32,
    parent: u32,
}

/// A path that is yet to be extended. The order of the fields is the order of the search.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Label<W> {
    /// The loss so far plus `to_go`.
    estimate: W,
    to_go: W,
    sum: W,
    /// The class that the rest of the path must add.
    needed: usize,
    link: Link,
}

/// How often to make each move, or `None` if no path will do.
pub(super) fn cheapest<W: Word>(group: &Group, classes: usize, limits: &Limits) -> Result<Option<Vec<u64>>, Halt> {
    let class_of = |number: &BigInt| number.mod_floor(&group.modulus).to_usize().unwrap_or_default();
    let moves: Vec<(usize, W, W)> = group
        .moves
        .iter()
        .map(|a_move| (class_of(&a_move.step), W::narrow(&a_move.step), W::narrow(&a_move.loss)))
        .collect();
    let beyond = BigInt::from(1) << group.bits();
    let unreached = W::narrow(&beyond);
    let [low, high] = [&group.low, &group.high].map(|side| W::narrow(side.clamp(&-&beyond, &beyond)));

    let by_loss = moves.iter().map(|(shift, _, loss)| (*shift, loss.clone())).collect();
    let least_loss = shortest(classes, by_loss, &unreached, limits)?;
    let is_rising = moves.iter().all(|(_, step, _)| step.is_positive());
    let by_step = moves.iter().map(|(shift, step, _)| (*shift, step.clone())).collect();
    let own_table = is_rising && moves.iter().any(|(_, step, loss)| step != loss);
    let least_sum = if own_table { Some(shortest(classes, by_step, &unreached, limits)?) } else { None };
    let least_sum = least_sum.as_ref().unwrap_or(&least_loss);
    // The moves of any path can be so ordered that its sums stray no farther than one step.
    let longest = moves.iter().map(|(_, step, _)| step.abs()).max().unwrap_or_else(W::zero);
    let sums = low.clone().min(W::zero()) - &longest..=high.clone().max(W::zero()) + &longest;
    // Some path must add the needed class. If all steps rise, even the lightest such path must not overshoot.
    let can_finish = |sum: &W, needed: usize| {
        least_loss[needed] < unreached
            && if is_rising { sum.clone() + &least_sum[needed] <= high } else { sums.contains(sum) }
    };

    // A class is settled in order of loss, so a later path to it is of use only if it is lighter. That holds once
    // sums rise and have reached `low`. Otherwise only a path with the very same sum is sure to be no better.
    let mut lightest = vec![unreached.clone(); classes];
    let (mut settled, mut links, mut open) = (FxHashSet::default(), Vec::new(), BinaryHeap::new());
    let needed = class_of(&group.high);
    if can_finish(&W::zero(), needed) {
        let (estimate, link) = (least_loss[needed].clone(), Link { last_move: 0, parent: 0 });
        open.push(Reverse(Label { to_go: estimate.clone(), estimate, sum: W::zero(), needed, link }));
    }
    // A step compares and copies a few numbers, and the heap misses the cache as it grows.
    let (slowness, mut work) = (slowness_at(group.bits()), 0);
    let label_bytes = 3 * group.word_bytes() + 16;
    while let Some(Reverse(Label { estimate, to_go, sum, needed, link })) = open.pop() {
        work += 40 + (5 + slowness) * u64::from((open.len() + 1).ilog2());
        if sum >= lightest[needed] {
            continue;
        }
        if is_rising && sum >= low {
            lightest[needed] = sum.clone();
        } else if !settled.insert(sum.clone()) {
            continue;
        }
        if links.len() % LABELS_BETWEEN_CHECKS == 0 {
            limits.spend(std::mem::take(&mut work))?;
            limits.admit(group.table_bytes() + 2 * label_bytes * (open.len() + links.len()) as u64)?;
        }
        if open.len() + links.len() > TUNING.labels_per_move * classes * moves.len() + TUNING.spare_labels {
            return Err(Halt::Unsuited("its cheap paths all overshoot the capacity".into()));
        }
        let parent = u32::try_from(links.len()).ok().filter(|&parent| parent < u32::MAX).ok_or(Stop::Memory)?;
        links.push(link);
        if needed == 0 && low <= sum && sum <= high {
            return Ok(Some(count_moves(&links, moves.len())));
        }
        let loss = estimate - to_go;
        work += (20 + 10 * slowness) * moves.len() as u64;
        for (last_move, (shift, step, move_loss)) in (0..).zip(&moves) {
            let (sum, needed) =
                (sum.clone() + step, if needed >= *shift { needed - shift } else { needed + classes - shift });
            if sum < lightest[needed] && can_finish(&sum, needed) {
                let to_go = least_loss[needed].clone();
                let estimate = loss.clone() + move_loss + &to_go;
                open.push(Reverse(Label { estimate, to_go, sum, needed, link: Link { last_move, parent } }));
            }
        }
    }
    Ok(None)
}

/// The moves of the last path.
fn count_moves(links: &[Link], moves: usize) -> Vec<u64> {
    let (mut counts, mut place) = (vec![0; moves], links.len() - 1);
    while place > 0 {
        counts[links[place].last_move as usize] += 1;
        place = links[place].parent as usize;
    }
    counts
}
