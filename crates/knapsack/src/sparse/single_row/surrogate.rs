//! A split on the number of copies taken, with a surrogate row for each side.
//!
//! The relaxation takes `b` copies and a fraction, and a solution takes at most `b` or at least `b + 1`. A multiple of
//! that condition is added to the knapsack's row, which puts a *surcharge* on each copy. Where gains follow weights
//! closely, the ratios under that row are the ones that matter, and its relaxation is nearly exact.
//!
//! Items of (weight, gain) = (10, 20), (11, 21) and (12, 22) gain 55.7 in fractions within a capacity of 29. With at most
//! two, and a surcharge of 10, the loads 20, 21 and 22 must stay within 49, and so must the gain. Three do not fit.

use search_core::DebugSolution;

use super::core::{Best, Core};
use super::instance::{Instance, MOST_TOTAL};
use super::moves::{Move, Relaxation, Row};
use super::order::{EXACT, by_ratio};
use super::states::Sums;
use crate::sparse::tuning::TUNING;

/// A core for each side. Between them they have a best solution, if it is better than `best`.
///
/// The instance's items must not all fit. `None` if the numbers are too long.
pub(super) fn split(instance: &Instance, best: &Best, sought: &DebugSolution<i64>) -> Option<[Core; 2]> {
    let (plain, mut moves) = super::moves::relax(instance);
    moves.iter_mut().for_each(|moves| plain.narrow(moves, best.gain + 1));
    let (mut lower, mut widths) = (plain.point.clone(), vec![0; instance.items.len()]);
    moves[1].iter().for_each(|removal| removal.apply(&mut lower));
    moves.iter().flatten().for_each(|a_move| widths[a_move.item] += a_move.copies);
    let open: Vec<usize> = (0..widths.len()).filter(|&item| widths[item] > 0).collect();

    let window = moves.each_ref().map(|moves| &moves[moves.len().saturating_sub(TUNING.surcharge_moves)..]);
    let all_copies: i64 = instance.items.iter().map(|item| item.copies).sum();
    let heaviest = instance.items.iter().map(|item| item.weight).max()?;
    let most_surcharge = Some((MOST_TOTAL / (all_copies + 1)).min(EXACT - 1 - heaviest)).filter(|&most| most > 0)?;
    let count: i64 = plain.point.iter().sum();
    Some([0, 1].map(|more| {
        // With this sign, the surcharge adds a positive multiple of the side's condition, so any size is valid.
        let sign = 1 - 2 * more;
        let surcharge = sign * ((sign as f64 * suggest(window, more, &plain)).round() as i64).clamp(1, most_surcharge);
        let row = Row { surcharge, most_load: instance.capacity + surcharge * (count + more) };
        let item = |at: usize| &instance.items[open[at]];
        let ratio = |at: usize| (item(at).gain, item(at).weight + surcharge);
        let order = by_ratio(open.len() as u32, ratio, |at| sign * item(at).weight);
        let relaxed =
            Relaxation::new(instance, row, lower.clone(), order.iter().map(|&at| (open[at], widths[open[at]])));
        let is_here = |point: &[i64]| (point.iter().sum::<i64>() > count) == (more == 1);
        Core::new(instance, relaxed, best)
            .watching(instance, &sought.and_then(|point| is_here(point).then(|| point.into())))
    }))
}

/// The surcharge that gives the least bound when the moves add `more` copies in all.
///
/// At a price for weight, the best choice is the copies that gain most beyond their price. Between a choice that fits
/// and one that does not, the price at which they tie gives a better one, until there is none.
fn suggest([adding, removing]: [&[Move]; 2], more: i64, plain: &Relaxation) -> f64 {
    let room = plain.room() - removing.iter().map(|removal| removal.sums.weight * removal.copies).sum::<i64>();
    let count = more + removing.iter().map(|removal| removal.copies).sum::<i64>();
    let sizes = |a_move: &Move| Sums::default().plus(a_move.sums, a_move.sums.weight.signum());
    let mut ranked: Vec<_> = adding.iter().chain(removing).map(|a_move| (0.0, sizes(a_move), a_move.copies)).collect();
    // The sums of the best choice, and the worth of its last copy.
    let mut choose = |gain_price: f64, weight_price: f64| {
        let worth = |one: &Sums| gain_price * one.gain as f64 - weight_price * one.weight as f64;
        ranked.iter_mut().for_each(|entry| entry.0 = worth(&entry.1));
        ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let (mut sums, mut left) = (Sums::default(), count);
        for &(worth, one, copies) in &ranked {
            (sums, left) = (sums.plus(one, copies.min(left)), left - copies);
            if left <= 0 {
                return (sums, worth);
            }
        }
        (sums, f64::NEG_INFINITY)
    };
    let ((mut light, last_worth), (mut heavy, _)) = (choose(0.0, 1.0), choose(1.0, 0.0));
    if light.weight > room || !last_worth.is_finite() {
        return last_worth;
    } else if heavy.weight <= room {
        return f64::INFINITY;
    }
    let mut surcharge = 0.0;
    for _ in 0..TUNING.surcharge_rounds {
        let price = (heavy.gain - light.gain) as f64 / (heavy.weight - light.weight) as f64;
        let (chosen, last_worth) = choose(1.0, price);
        surcharge = last_worth / price;
        let progress = (chosen.gain - light.gain) as f64 - price * (chosen.weight - light.weight) as f64;
        if progress <= TUNING.surcharge_tolerance {
            break;
        }
        *(if chosen.weight <= room { &mut light } else { &mut heavy }) = chosen;
    }
    surcharge
}
