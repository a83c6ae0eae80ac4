//! The system as dense columns, with a logical variable for each row and a row that counts the items taken.
//!
//! Row `i` reads `A x - v[i] = side[i]`. Variables are numbered with the logicals first, one for each lane, and then
//! the items. Unused lanes come first and the count last, so the integer variables are those from [`Program::COUNT`].
//!
//! Each row, and the costs, are scaled by a power of two to a largest magnitude of at most 1. Sums of their terms are
//! exact in `f64`, since a system has at most [`MOST_BITS`].

use search_core::problem::system::{System, activity_bounds, finite_sides};

use super::lanes::Lanes;
use super::tuning::TUNING;

/// A system's sums have no more bits, so they are exact in `f64`.
pub(super) const MOST_BITS: u64 = 52;
/// The most *copies*, which is the sum of the items' bounds. So each value and the count are exact in `f32`.
pub(super) const MOST_COPIES: i64 = 1 << 23;
/// The widest tableau has 64 lanes, of which the count takes one.
pub(super) const MOST_ROWS: usize = 63;

/// A variable's least and greatest value.
pub(super) type Range = (f32, f32);

pub(super) struct Program<'a, const V: usize> {
    pub(super) system: &'a System<i64>,
    /// The first lane that holds a row.
    pub(super) first_row: usize,
    /// By variable, rounded to `f32`.
    pub(super) columns: Vec<Lanes<V>>,
    pub(super) costs: Vec<f32>,
    pub(super) ranges: Vec<Range>,
    /// By item, without rounding.
    pub(super) exact_columns: Vec<[[f64; 8]; V]>,
    /// By lane, the side that the row's logical is measured from.
    pub(super) sides: [[f64; 8]; V],
    /// What a cost of 1 is scaled to.
    pub(super) unit: f64,
}

impl<'a, const V: usize> Program<'a, V> {
    pub(super) const COUNT: usize = Lanes::<V>::LEN - 1;
    pub(super) const FIRST_ITEM: usize = Lanes::<V>::LEN;

    /// `None` if a row cannot hold.
    pub(super) fn new(system: &'a System<i64>) -> Option<Self> {
        let first_row = Self::COUNT - system.rows.len();
        let (mut exact_columns, mut sides) = (vec![[[0.0; 8]; V]; system.costs.len()], [[0.0; 8]; V]);
        let mut ranges = vec![(0.0, 0.0); Self::FIRST_ITEM];
        for (lane, row) in (first_row..).zip(&system.rows) {
            let (lower, upper) = finite_sides(row, &activity_bounds(row, &system.bounds));
            if lower > upper {
                return None;
            }
            let scale = scale_of(row.terms.iter().map(|term| term.1));
            for &(item, factor) in &row.terms {
                exact_columns[item].as_flattened_mut()[lane] = factor as f64 * scale;
            }
            // The logical is 0, and so exact, at a side that can bind. Its other end rounds outwards: no point is lost.
            let width = if lower == upper { 0.0 } else { (((upper - lower) as f64 * scale) as f32).next_up() };
            let (side, range) = if row.sides.upper.is_some() { (upper, (-width, 0.0)) } else { (lower, (0.0, width)) };
            (sides.as_flattened_mut()[lane], ranges[lane]) = (side as f64 * scale, range);
        }
        for (item, sign) in count_signs(&exact_columns).into_iter().enumerate() {
            exact_columns[item].as_flattened_mut()[Self::COUNT] = sign;
            let (least, most) = &mut ranges[Self::COUNT];
            *(if sign < 0.0 { least } else { most }) += sign as f32 * system.bounds[item] as f32;
        }
        ranges.extend(system.bounds.iter().map(|&bound| (0.0, bound as f32)));

        let mut columns = vec![Lanes::ZERO; ranges.len()];
        for lane in first_row..Self::FIRST_ITEM {
            columns[lane][lane] = -1.0;
            for (column, exact) in columns[Self::FIRST_ITEM..].iter_mut().zip(&exact_columns) {
                column[lane] = exact.as_flattened()[lane] as f32;
            }
        }
        let unit = scale_of(system.costs.iter().copied());
        let mut costs = vec![0.0; Self::FIRST_ITEM];
        costs.extend(system.costs.iter().map(|&cost| (cost as f64 * unit) as f32));
        Some(Self { system, first_row, columns, costs, ranges, exact_columns, sides, unit })
    }

    /// The count of a point, and then its items.
    pub(super) fn integers_of(&self, point: &[i64]) -> Vec<f32> {
        let items = point.iter().map(|&value| value as f32);
        let terms = items.clone().zip(&self.columns[Self::FIRST_ITEM..]);
        [terms.map(|(value, column)| value * column[Self::COUNT]).sum()].into_iter().chain(items).collect()
    }
}

/// The power of two that brings the largest magnitude to at most 1.
fn scale_of(numbers: impl Iterator<Item = i64>) -> f64 {
    1.0 / numbers.map(i64::unsigned_abs).max().unwrap_or(1).next_power_of_two() as f64
}

/// Whether each item counts as 1 or as -1, so that an item which was complemented counts like the others.
///
/// The signs follow the direction that the columns have most in common, found by power iteration. Any are valid.
fn count_signs<const V: usize>(columns: &[[[f64; 8]; V]]) -> Vec<f64> {
    let mut direction = columns.first().copied().unwrap_or([[0.0; 8]; V]);
    let mut signs = vec![1.0; columns.len()];
    for _ in 0..TUNING.sign_iterations {
        let last = std::mem::replace(&mut direction, [[0.0; 8]; V]);
        for (sign, column) in signs.iter_mut().zip(columns) {
            let column = column.as_flattened();
            let agreement: f64 = column.iter().zip(last.as_flattened()).map(|(entry, along)| entry * along).sum();
            *sign = if agreement < 0.0 { -1.0 } else { 1.0 };
            direction.as_flattened_mut().iter_mut().zip(column).for_each(|(along, entry)| *along += *sign * entry);
        }
    }
    signs
}
