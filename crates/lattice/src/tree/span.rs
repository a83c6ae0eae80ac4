//! Intervals in sixteen lanes, which a broken bound cannot narrow.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

/// The values that a coordinate may take in each lane. No end is NaN.
#[derive(Clone, Copy)]
pub(super) struct Span<S: Simd> {
    low: f32x16<S>,
    high: f32x16<S>,
}

impl<S: Simd> Span<S> {
    /// The values whose square is at most `square`, only 0 if that is negative, and all if it is not finite.
    #[inline(always)]
    pub(super) fn of_square(simd: S, square: f32x16<S>) -> Self {
        let high = is_finite(square).select(square.max(0.0).sqrt(), f32x16::splat(simd, f32::INFINITY));
        Self { low: -high, high }
    }

    /// The part between `floor` and `ceiling`. One that is not finite counts as no bound.
    #[inline(always)]
    pub(super) fn within(self, floor: f32x16<S>, ceiling: f32x16<S>) -> Self {
        Self {
            low: (is_finite(floor) & floor.simd_gt(self.low)).select(floor, self.low),
            high: (is_finite(ceiling) & ceiling.simd_lt(self.high)).select(ceiling, self.high),
        }
    }

    /// The least and the greatest value.
    #[inline(always)]
    pub(super) fn ends(self) -> (f32x16<S>, f32x16<S>) {
        (self.low, self.high)
    }
}

#[inline(always)]
fn is_finite<S: Simd>(values: f32x16<S>) -> fearless_simd::mask32x16<S> {
    values.abs().simd_lt(f32::INFINITY)
}

#[cfg(test)]
mod tests {
    use vectorise::vectorised;

    use super::*;

    vectorised! {
        fn ends(simd, square: f32, floor: f32, ceiling: f32) -> (f32, f32) {
            let span = Span::of_square(simd, f32x16::splat(simd, square));
            let (low, high) = span.within(f32x16::splat(simd, floor), f32x16::splat(simd, ceiling)).ends();
            (low[0], high[0])
        }
    }

    #[test]
    fn a_bound_that_is_not_finite_narrows_nothing() {
        assert_eq!(ends(9.0, -1.0, 5.0), (-1.0, 3.0));
        for broken in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY] {
            assert_eq!(ends(9.0, broken, broken), (-3.0, 3.0));
            assert_eq!(ends(broken, -1.0, 5.0), (-1.0, 5.0));
        }
    }
}
