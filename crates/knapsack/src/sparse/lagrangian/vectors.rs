//! Vector arithmetic, with the instructions chosen at run time. The order of the sums is the same on every machine.

use int_rows::float::LowerBound;
use vectorise::vectorised;

/// The number of bounds evaluated together.
pub(crate) const LANES: usize = 32;

vectorised! {
    pub(crate) fn dot(_, left: &[f64], right: &[f64]) -> f64 {
        let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<8>(), right.as_chunks::<8>());
        let mut sums = [0.0; 8];
        for (left, right) in left.iter().zip(right) {
            for lane in 0..8 {
                sums[lane] += left[lane] * right[lane];
            }
        }
        sums.iter().sum::<f64>() + left_rest.iter().zip(right_rest).map(|(left, right)| left * right).sum::<f64>()
    }
}

vectorised! {
    pub(crate) fn add_multiple(_, targets: &mut [f64], factor: f64, sources: &[f64]) {
        for (target, source) in targets.iter_mut().zip(sources) {
            *target += factor * source;
        }
    }
}

vectorised! {
    /// The largest lane of `constants + sum over rows of residuals[row] * rates[row]`, and its index.
    pub(crate) fn highest(
        _,
        constants: &[LowerBound; LANES],
        rates: &[[f64; LANES]],
        rows: &[usize],
        residuals: &[f64],
    ) -> (LowerBound, usize) {
        let mut sums = [0.0; LANES];
        for lane in 0..LANES {
            sums[lane] = constants[lane].get();
        }
        for &row in rows {
            let (residual, rates) = (residuals[row], &rates[row]);
            for lane in 0..LANES {
                sums[lane] += residual * rates[lane];
            }
        }
        // A lane that overflowed stays infinite or NaN. It is passed over, or else gives no bound.
        let (high, lane) = first_highest(&sums);
        (LowerBound::new(high), lane)
    }
}

vectorised! {
    /// The largest of the values and its first index.
    pub(crate) fn argmax(_, values: &[f64]) -> (f64, usize) {
        first_highest(values)
    }
}

/// Inlined so that it takes its caller's instructions.
#[inline(always)]
fn first_highest(values: &[f64]) -> (f64, usize) {
    let higher = |high: f64, value: f64| if value > high { value } else { high };
    let (chunks, rest) = values.as_chunks::<8>();
    let mut highs = [f64::NEG_INFINITY; 8];
    for chunk in chunks {
        for lane in 0..8 {
            highs[lane] = higher(highs[lane], chunk[lane]);
        }
    }
    let high = highs.iter().chain(rest).copied().fold(f64::NEG_INFINITY, higher);
    let holds_it = |chunk: &[f64; 8]| chunk.iter().fold(false, |found, &value| found | (value == high));
    let start = 8 * chunks.iter().position(holds_it).unwrap_or(chunks.len());
    (high, values[start..].iter().position(|&value| value == high).map_or(0, |offset| start + offset))
}

vectorised! {
    /// For each column of a tableau row, how far it moves the row in `direction` for each unit of cost.
    /// Columns that barely move it, or move it the other way, get 0.
    pub(crate) fn ratio_test(_, entries: &[f64], sides: &[f64], reduced: &[f64], direction: f64, ratios: &mut [f64]) {
        const SMALLEST_PIVOT: f64 = 1e-8;
        for (((ratio, entry), side), reduced) in ratios.iter_mut().zip(entries).zip(sides).zip(reduced) {
            let (effect, cost) = (direction * entry * side, reduced * side);
            *ratio = if effect > SMALLEST_PIVOT { effect } else { 0.0 } / (if cost > 0.0 { cost } else { 0.0 } + 1e-12);
        }
    }
}
