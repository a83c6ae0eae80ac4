//! The numbers that divide many weights, and above all those of the widest items, which are the likeliest slacks.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use int_rows::{Sorting, common_divisor};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};
use run_limits::{Limits, Stop};

use crate::tuning::TUNING;

/// The likeliest moduli above `small`. The terms come by falling width.
pub(super) fn moduli(
    terms: &[&(usize, BigInt)],
    bounds: &[BigInt],
    small: u32,
    limits: &Limits,
) -> Result<BTreeSet<BigInt>, Stop> {
    let by_size = |count: usize| {
        let mut factors: Vec<_> = terms[..count].iter().map(|term| &term.1).collect();
        factors.order_by_key(|factor| factor.magnitude());
        factors
    };
    let width = |place: usize| bounds[terms[place].0].bits();
    // The likely slacks: items whose bounds are over half as long as the widest.
    let wide =
        by_size((0..terms.len().min(TUNING.likely_slacks)).take_while(|&place| 2 * width(place) > width(0)).count());
    let all = by_size(terms.len());
    let sample: Vec<_> = all.iter().copied().step_by(all.len().div_ceil(TUNING.divisor_sample).max(1)).collect();

    let (mut kept, mut pool, small) = (BTreeSet::new(), BTreeSet::new(), BigInt::from(small));
    for (starts, numbers) in [(&wide, &wide), (&all, &sample)] {
        for start in starts.iter().take(TUNING.divisor_starts) {
            let found = divisors(start, numbers, &small, limits)?;
            kept.extend(found.iter().take(TUNING.kept_per_start).cloned());
            kept.extend(found.iter().find(|divisor| divisor.bits() > TUNING.chance_bits).cloned());
            pool.extend(found);
        }
    }
    // Divisors that fit a word are cheap to try on all weights.
    for word in kept.iter().filter(|divisor| divisor.bits() <= 64) {
        pool.extend(divisors(word, &all, &small, limits)?);
    }
    let mut words: Vec<_> = pool.iter().map_while(BigInt::to_u64).take(TUNING.moduli_ranked).collect();
    limits.spend((words.len() * terms.len()) as u64 * (10 + all.last().map_or(0, |largest| largest.bits() / 16)))?;
    let divided =
        |word: u64| (0..terms.len()).filter(|&place| residue(&terms[place].1, word) == 0).map(width).sum::<u64>();
    words.order_by_cached_key(|&word| Reverse(divided(word)));
    kept.extend(words.into_iter().take(TUNING.moduli_kept).map(BigInt::from));
    Ok(kept)
}

/// A long divisor of weights that are neighbours in size, as the slacks of a carry group are.
///
/// Those share less and less as the run goes on, so the divisor may shrink by a little at each further weight.
pub(super) fn of_neighbours(terms: &[&(usize, BigInt)], limits: &Limits) -> Result<Option<BigInt>, Stop> {
    let mut sizes: Vec<_> = terms.iter().map(|term| term.1.abs()).collect();
    sizes.order();
    sizes.dedup();
    limits.spend(sizes.last().map_or(0, |largest| TUNING.divisor_sample as u64 * 15 * largest.bits()))?;
    let runs =
        sizes.windows(TUNING.neighbour_run).enumerate().step_by(sizes.len().div_ceil(TUNING.divisor_sample).max(1));
    let longest = runs.map(|(start, run)| (common_divisor(run), start)).max();
    let Some((mut shared, start)) = longest.filter(|run| run.0.bits() > 2 * TUNING.chance_bits) else {
        return Ok(None);
    };
    for size in &sizes[start..] {
        let next = common_divisor([&shared, size]);
        limits.spend(300 + 15 * (shared.bits() - next.bits()))?;
        if next.bits() + TUNING.chance_bits > shared.bits().max(2 * TUNING.chance_bits) {
            shared = next;
        }
    }
    Ok(Some(shared))
}

/// The divisors above `small` that `start` shares with one of the numbers, or with more and more of them.
fn divisors(start: &BigInt, numbers: &[&BigInt], small: &BigInt, limits: &Limits) -> Result<BTreeSet<BigInt>, Stop> {
    limits.spend(numbers.len() as u64 * if start.bits() <= 64 { 100 } else { 15 * start.bits() })?;
    let shared = |number: &BigInt| match start.magnitude().to_u64() {
        Some(word) => residue(number, word).gcd(&word).into(),
        None => common_divisor([start, number]).abs(),
    };
    let mut found: BTreeSet<_> =
        numbers.iter().copied().map(shared).chain([start.abs()]).filter(|divisor| divisor > small).collect();
    let (mut common, mut chain) = (start.abs(), Vec::new());
    // Divisors that are shared by accident are small, so they come last.
    for divisor in found.iter().rev() {
        let next = common_divisor([divisor, &common]);
        if next > *small {
            chain.push(next.clone());
            common = next;
        }
    }
    found.extend(chain);
    Ok(found)
}

/// The magnitude modulo a word.
fn residue(number: &BigInt, word: u64) -> u64 {
    number
        .iter_u64_digits()
        .rev()
        .fold(0, |rest, digit| ((u128::from(rest) << 64 | u128::from(digit)) % u128::from(word)) as u64)
}
