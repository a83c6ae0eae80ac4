//! The multipliers for the smallest equation, by a `Measure`, that Theorem 2.1 allows over the box.
//!
//! The deviations of two equations over the box fill a polygon. Coprime `t` is valid if neither `d = (t2, -t1)` nor
//! `-d` lies in it. The search takes coordinates in which the polygon is flat, and on each of some horizontal lines
//! the valid points nearest to where the folded equation would be smallest.

use int_rows::Sorting;
use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::chain::{Chain, HalfPlane};
use crate::numbers::{Two, cross, gcd, two};
use crate::zonotope::{Generators, Zonotope};

/// What counts as small, of how far an equation can be off below and above.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Measure {
    /// The shorter, which is what counts at the end.
    Capacity,
    /// Their sum.
    Width,
    /// The longer, which is what counts if the equation becomes a low digit.
    Radix,
    /// The longer or twice the shorter, whichever is less: the factor by which a fold in closed form multiplies.
    Factor,
}

impl Measure {
    /// The first, if they tie.
    pub(super) fn smaller(self, first: Chain, second: Chain) -> Chain {
        if self.size(&second.violations) < self.size(&first.violations) { second } else { first }
    }

    /// The measure, and what breaks a tie.
    pub(super) fn size(self, [below, above]: &Two) -> Two {
        match self {
            Self::Capacity => [below.min(above).clone(), below.max(above).clone()],
            Self::Width => [below + above, below.min(above).clone()],
            Self::Radix => [below.max(above).clone(), below.min(above).clone()],
            Self::Factor => [(below.min(above) * 2u8).min(below.max(above).clone()), below + above],
        }
    }
}

/// How many lines are tried.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Care {
    Rough,
    Fine,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Found {
    pub(super) size: Two,
    pub(super) t: Two,
}

pub(super) fn multipliers(deviations: &Generators, planes: &[HalfPlane], measure: Measure, care: Care) -> Found {
    let [long, short] = reduced_frame(deviations);
    let lines = Lines::new(deviations, planes, [long.clone(), short.clone()], measure);
    let (mut found, is_complete) = lines.search(care);
    // Lines the other way are worth trying unless the polygon is very flat.
    let [left, right] = lines.polygon.support(&two(1, 0));
    if !is_complete && (left + right).bits() <= lines.last.bits() + 4 {
        found = found.min(Lines::new(deviations, planes, [short, long], measure).search(care).0);
    }
    if found.t[0].is_negative() || (found.t[0].is_zero() && found.t[1].is_negative()) {
        found.t = found.t.map(|part| -part);
    }
    found
}

/// Gauss's reduction of the two rows as a lattice basis: two integer combinations of them, the shorter last.
pub(super) fn reduced_frame(deviations: &Generators) -> [Two; 2] {
    let mut frame = [two(1, 0), two(0, 1)];
    let product = |i: usize, j: usize| deviations.generators.iter().map(|g| &g[i] * &g[j]).sum::<BigInt>();
    let mut short = product(1, 1);
    let only_in_first = deviations.generators.iter().filter(|g| g[1].is_zero()).map(|g| g[0].bits()).max();
    if only_in_first.is_some_and(|bits| 2 * bits > short.bits() + 2) {
        return frame;
    }
    let (mut long, mut mixed) = (product(0, 0), product(0, 1));
    while !short.is_zero() {
        let times = (&mixed * 2u8 + &short).div_floor(&(&short * 2u8));
        long += &times * (&times * &short - &mixed * 2);
        mixed -= &times * &short;
        frame[0] = [0, 1].map(|part| &frame[0][part] - &times * &frame[1][part]);
        if long >= short {
            break;
        }
        frame.reverse();
        std::mem::swap(&mut long, &mut short);
    }
    frame
}

struct Lines {
    frame: [Two; 2],
    polygon: Zonotope,
    /// Each reads `form . (x, y) <= greatest`.
    planes: Vec<(Two, BigInt)>,
    ideal_edges: Vec<Two>,
    measure: Measure,
    /// The first line that misses the polygon or its mirror image.
    past_nearer_end: BigInt,
    /// The first line that misses both the polygon and its mirror image.
    last: BigInt,
}

impl Lines {
    fn new(deviations: &Generators, planes: &[HalfPlane], frame: [Two; 2], measure: Measure) -> Self {
        let is_identity = frame == [two(1, 0), two(0, 1)];
        let polygon = if is_identity { deviations.polygon() } else { deviations.in_frame(&frame) };
        let in_frame = |plane: &HalfPlane| {
            let form = [cross(&plane.form, &frame[1]), cross(&frame[0], &plane.form)];
            (form.map(|part| part * cross(&frame[0], &frame[1])), plane.greatest.clone())
        };
        let planes: Vec<_> = planes.iter().map(in_frame).collect();
        let mut heights = polygon.heights().map(BigInt::abs);
        for ([_, rise], greatest) in planes.iter().filter(|([run, rise], _)| run.is_zero() && !rise.is_zero()) {
            let height = &mut heights[usize::from(rise.is_positive())];
            *height = greatest.div_floor(&rise.abs()).clamp(BigInt::zero(), height.clone());
        }
        heights.order();
        let [past_nearer_end, last] = heights.map(|height| height + 1);
        Self { frame, planes, ideal_edges: polygon.ideal_edges(), polygon, measure, past_nearer_end, last }
    }

    /// The least and the greatest integer x at height `y` in the polygon and in every half-plane.
    fn chord(&self, y: &BigInt) -> Option<Two> {
        let [mut left, mut right] = self.polygon.chord(y)?;
        for ([run, rise], greatest) in &self.planes {
            let room = greatest - rise * y;
            match run.sign() {
                Sign::Plus => right = right.min(room.div_floor(run)),
                Sign::Minus => left = left.max(room.div_ceil(run)),
                Sign::NoSign if room.is_negative() => return None,
                Sign::NoSign => {}
            }
        }
        Some([left, right])
    }

    /// The best point, and whether every line was tried.
    fn search(&self, care: Care) -> (Found, bool) {
        let (few, parts, zooms) = if care == Care::Rough { (6, 2u32, 0) } else { (64, 12, 4) };
        let mut best = self.best_on(self.last.clone());
        let try_line = |best: &mut (Found, BigInt), y: BigInt| {
            if y.is_positive() {
                let found = self.best_on(y);
                if found.0 < best.0 {
                    *best = found;
                }
            }
        };
        let complete = self.last.to_u32().filter(|last| *last <= few);
        if let Some(last) = complete {
            (1..last).for_each(|y| try_line(&mut best, y.into()));
        } else {
            let spread = (1..parts).map(|part| &self.last * part / parts);
            spread.chain([1.into(), self.past_nearer_end.clone()]).for_each(|y| try_line(&mut best, y));
            let mut stride = &self.last / parts;
            for _ in 0..zooms {
                stride = (stride / 3u32).max(BigInt::one());
                let middle = best.1.clone();
                [-2, -1, 1, 2].into_iter().for_each(|strides| try_line(&mut best, &middle + &stride * strides));
            }
        }
        // On the line y = 0 only (1, 0) is primitive. It is valid if one equation implies the other.
        let holds = |[left, right]: Two| [1, -1].map(BigInt::from).iter().any(|x| left <= *x && *x <= right);
        let implied = !self.chord(&BigInt::zero()).is_some_and(holds);
        let found = if implied { best.0.min(self.found(&1.into(), &0.into())) } else { best.0 };
        (found, complete.is_some())
    }

    fn best_on(&self, y: BigInt) -> (Found, BigInt) {
        let mirrored = self.chord(&-&y).map(|[left, right]| [-right, -left]);
        let blocked = [self.chord(&y), mirrored];
        // The first valid x from `x` on, going one way.
        let next_valid = |mut x: BigInt, step: i8| loop {
            match blocked.iter().flatten().find(|[left, right]| *left <= x && x <= *right) {
                Some(chord) => x = &chord[usize::from(step > 0)] + step,
                None if gcd(&x, &y).is_one() => break x,
                None => x += step,
            }
        };
        let ideals = self.ideal_edges.iter().map(|[run, rise]| (run * &y).div_floor(rise));
        let mut points: Vec<_> = ideals.flat_map(|x| [next_valid(&x + 1, 1), next_valid(x, -1)]).collect();
        points.order();
        points.dedup();
        let best = points.iter().map(|x| self.found(x, &y)).min();
        (best.expect("a polygon has an ideal edge"), y)
    }

    fn found(&self, x: &BigInt, y: &BigInt) -> Found {
        let t = [0, 1].map(|part| y * &self.frame[0][part] - x * &self.frame[1][part]);
        Found { size: self.measure.size(&self.polygon.support(&[y.clone(), -x])), t }
    }
}
