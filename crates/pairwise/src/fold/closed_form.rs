//! Multipliers from nothing but how far each equation can be off within the box, below and above.
//!
//! A false solution of the sum has the deviations `(q t2, -q t1)`. With `x + y + z = 1` as the first equation, over
//! 0 and 1, the first deviation lies in `-1..=2`. Two arguments then rule out every `q` but 0:
//!
//! - **Theorem 4.1 with c = (0, 1)**, which is the radix rule: `t = (1, 3)` puts both 3 and -3 out of that range.
//! - **Theorem 2.1**: for positive `t`, one of the two deviations is negative. So `t2 = 2` will do, if `t1` likewise
//!   exceeds how far the second equation can fall short. However far either can overshoot then plays no part.

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::chain::{Chain, Step, range_of_ratios};
use super::folder::Folder;
use super::tight::Measure;
use crate::Method;
use crate::conditions::Range;
use crate::error::Halt;
use crate::numbers::{Two, gcd, two};

/// Between two equations longer than this, the radix rule serves, and its multiplier is rounded up to a power of two.
/// That costs a bit at most, and makes each product a shift.
const LONG_BITS: u64 = 2048;

/// The sign that makes an equation's shorter violation the one below, and the two violations in that order.
pub(super) fn oriented(chain: &Chain) -> (i64, Two) {
    let [below, above] = chain.violations.each_ref().map(|violation| violation.max(&BigInt::ZERO).clone());
    if below <= above { (1, [below, above]) } else { (-1, [above, below]) }
}

pub(super) fn are_long(pair: [&Chain; 2]) -> bool {
    pair.iter().all(|chain| chain.capacity().bits() > LONG_BITS)
}

/// The equation at place `low`, 0 or 1, is the low digit. The other counts in units of one more than that can be off.
pub(super) fn radix(pair: [&Chain; 2], low: usize, method: Method) -> Step {
    digits(pair, low, method, |longer| longer + 1)
}

/// The radix rule with a power of two, and the better of the two as the low digit.
pub(super) fn binary_step(pair: [&Chain; 2], measure: Measure) -> Step {
    digits(pair, better_low(pair, measure).0, Method::Theorem41, |longer| BigInt::one() << longer.bits())
}

/// `unit` gives a number that exceeds the low digit's longer violation.
fn digits(pair: [&Chain; 2], low: usize, method: Method, unit: fn(BigInt) -> BigInt) -> Step {
    let (own_sign, [_, longer]) = oriented(pair[low]);
    // The shorter sides of the two go together, since the capacity is the shorter side of the sum.
    let sign = own_sign * oriented(pair[1 - low]).0;
    let (mut t, mut c) = ([BigInt::one(), unit(longer) * sign], two(0, sign));
    if low == 1 {
        t.reverse();
        c.reverse();
    }
    // S = c1 * second - c2 * first, and at a false solution -S = (t . c) q.
    let minus_s = |way: i64| [&c[1] * way, &c[0] * -way];
    let [below, above] = pair[low].violations.clone();
    let (lower, upper) = if (sign == 1) == (low == 0) { (-above, below) } else { (-below, above) };
    let proofs = [1, -1].map(|way| pair[0].exclusion(pair[1], minus_s(way), false));
    Step { t, proofs, method, range: Range { c, lower, upper } }
}

/// Each multiplier exceeds the other equation's shorter violation.
fn by_shorter_sides(first: &Chain, second: &Chain) -> Step {
    let [(sign1, [short1, _]), (sign2, [short2, _])] = [first, second].map(oriented);
    let mut sizes: Two = [&short2 + 1, &short1 + 1];
    let larger = usize::from(sizes[0] <= sizes[1]);
    while !gcd(&sizes[0], &sizes[1]).is_one() {
        sizes[larger] += 1;
    }
    let mut ratios = [[short2, sizes[0].clone()], [short1, sizes[1].clone()]];
    let mut proofs = [two(0, -sign2), two(-sign1, 0)].map(|form| first.exclusion(second, form, false));
    if sign1 != sign2 {
        ratios.reverse();
        proofs.reverse();
    }
    let t = [&sizes[0] * sign1, &sizes[1] * sign2];
    Step { range: range_of_ratios(&t, &ratios), t, proofs, method: Method::Theorem21 }
}

/// The size of `t1 * first + t2 * second`, judged as if no terms cancelled. Each has its violations, the shorter first.
fn size([one, other]: &[Two; 2], [t1, t2]: Two, measure: Measure) -> Two {
    measure.size(&[0, 1].map(|side| &t1 * &one[side] + &t2 * &other[side]))
}

/// The place of the equation that makes the better low digit, and the size of the fold then.
fn better_low(pair: [&Chain; 2], measure: Measure) -> (usize, Two) {
    let ranges = pair.map(|chain| oriented(chain).1);
    let first = size(&ranges, [BigInt::one(), &ranges[0][1] + 1], measure);
    let second = size(&ranges, [&ranges[1][1] + 1, BigInt::one()], measure);
    if second < first { (1, second) } else { (0, first) }
}

/// The better of the two arguments.
pub(super) fn step(first: &Chain, second: &Chain, measure: Measure) -> Step {
    let pair = [first, second];
    if are_long(pair) {
        return binary_step(pair, measure);
    }
    let (ranges, (low, as_digits)) = (pair.map(|chain| oriented(chain).1), better_low(pair, measure));
    let is_smaller = |t: Two| size(&ranges, t, measure) < as_digits;
    // The multipliers of Theorem 2.1 are at least these, and larger where they are not coprime.
    let crossed = is_smaller([&ranges[1][0] + 1, &ranges[0][0] + 1]).then(|| by_shorter_sides(first, second));
    let crossed = crossed.filter(|step| is_smaller(step.t.each_ref().map(Signed::abs)));
    crossed.unwrap_or_else(|| radix(pair, low, Method::Theorem41))
}

impl Folder<'_> {
    pub(super) fn closed_form_chain(&self, rows: Vec<Chain>, goal: Measure) -> Result<Chain, Halt> {
        let mut rows = rows.into_iter();
        let mut chain = rows.next().unwrap_or_default();
        while let Some(next) = rows.next() {
            self.limits.check()?;
            let step = step(&chain, &next, if rows.len() == 0 { goal } else { Measure::Factor });
            chain = chain.folded(&next, step, self.bounds);
        }
        Ok(chain)
    }
}
