//! The search for the multipliers that a condition accepts and that give the least capacity.
//!
//! The multipliers with one value of `t . form` lie on a line, along which the capacity is piecewise convex. The
//! search takes the first few lines past the threshold, and on each the coprime points next to the minima.

use int_rows::Sorting;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::{Condition, Pair};
use crate::numbers::{Two, cross, dot, two};

const LINES: u32 = 8;
const STEPS_ALONG_A_LINE: u32 = 32;

/// The capacity, then the greatest total weight.
pub(crate) type Size = [BigInt; 2];

impl Condition {
    /// Accepted multipliers that give `pair` a small capacity, if the search finds any.
    ///
    /// The capacity is the right-hand side after variables have been complemented to make all coefficients positive.
    /// Ties go to the least total weight. The multipliers themselves may be large, and of opposite signs.
    pub fn smallest(&self, pair: &Pair) -> Option<[BigInt; 2]> {
        self.smallest_with_size(pair).map(|(_, t)| t)
    }

    pub(crate) fn smallest_with_size(&self, pair: &Pair) -> Option<(Size, Two)> {
        // A missing bound ranks as one so large that complementing its variable is the last resort.
        let huge: BigInt = (pair.b[0].abs() + pair.b[1].abs() + 1) << 64;
        let bounds: Vec<_> = pair.bounds.iter().map(|bound| bound.as_ref().unwrap_or(&huge).clone()).collect();
        let deviations = pair.deviations(&bounds);
        let mut best: Option<(Size, Two)> = None;
        for form in self.forms_to_follow() {
            // t = k * across + s * along, where `along` leaves t . form unchanged.
            let bezout = form[0].extended_gcd(&form[1]);
            let frame = [[bezout.x, bezout.y], [-&form[1] / &bezout.gcd, &form[0] / &bezout.gcd]];
            let polygon = deviations.in_frame(&frame);
            let ideal_edges = polygon.ideal_edges();
            let rates: Vec<_> = self
                .inequalities
                .iter()
                .map(|(form, least)| (frame.each_ref().map(|axis| dot(axis, form)), least))
                .collect();
            let parallel = rates.iter().filter(|([across, along], _)| along.is_zero() && across.is_positive());
            let threshold = parallel.map(|([across, _], least)| *least / across).max().unwrap_or_default();
            for k in (1..=LINES).map(|line| &threshold + line) {
                let limits = |rising: bool| {
                    let binding =
                        rates.iter().filter(move |([_, along], _)| !along.is_zero() && along.is_positive() == rising);
                    binding.map(|([across, along], least)| (*least - across * &k).div_floor(&along.abs()) + 1)
                };
                let (least, most): (Option<BigInt>, Option<BigInt>) =
                    (limits(true).max(), limits(false).max().map(|s: BigInt| -s));
                let is_open = |s: &BigInt| {
                    least.as_ref().is_none_or(|least| least <= s) && most.as_ref().is_none_or(|most| s <= most)
                };
                for [run, rise] in &ideal_edges {
                    let ideal = (-&k * run).div_floor(rise);
                    let ideal = least.iter().fold(ideal, |s, least| s.max(least.clone()));
                    let ideal = most.iter().fold(ideal, |s, most| s.min(most.clone()));
                    for (first, step) in [(0, -1), (1, 1)] {
                        let points = (0..STEPS_ALONG_A_LINE).map(|count| &ideal + (first + step * i64::from(count)));
                        let multipliers = |s: &BigInt| [0, 1].map(|part| &k * &frame[0][part] + s * &frame[1][part]);
                        if let Some(s) = points.take_while(is_open).find(|s| self.accepts(&multipliers(s))) {
                            let t = multipliers(&s);
                            let [below, above] = polygon.support(&[k.clone(), s]);
                            let found = ([below.clone().min(above.clone()), below + above], t);
                            best = best.into_iter().chain([found]).min();
                        }
                    }
                }
            }
        }
        best
    }

    /// The first inequality and the two outermost. With more than one, also the axes, for lines of small `t1` or `t2`.
    fn forms_to_follow(&self) -> Vec<Two> {
        let forms = || self.inequalities.iter().map(|(form, _)| form).filter(|form| !form.iter().all(Zero::is_zero));
        let rightmost = forms().reduce(|a, b| if cross(a, b).is_negative() { b } else { a });
        let leftmost = forms().reduce(|a, b| if cross(a, b).is_positive() { b } else { a });
        let mut chosen: Vec<_> = [forms().next(), rightmost, leftmost].into_iter().flatten().cloned().collect();
        if self.inequalities.len() > 1 {
            chosen.extend([two(1, 0), two(0, 1)]);
        }
        chosen.order();
        chosen.dedup();
        chosen
    }
}
