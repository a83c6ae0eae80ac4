//! A box of a system with numbers of any length, relaxed to one whose numbers fit a machine word.
//!
//! A long row loses the low bits of its coefficients, and its sides move out by the most that those bits can add up to.
//! So every point of the box that satisfies the row satisfies the short one. Over 0-1 columns, dropping two digits of
//! `1234 x + 5678 y >= 1250` leaves `12 x + 56 y >= 12`, since `34 x + 78 y` is at most 112. The costs are shortened
//! alike, to a lower bound. A *coarse* column has too many values, and counts in blocks of a power of two.
//!
//! Whatever an engine proves of the short system holds for the box. The converse is false, as `x = 1` shows above, so
//! each point that an engine finds is decided on the exact rows.

use int_rows::{Interval, Row, Word};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use search_core::problem::system::{System, activity_bounds, finite_sides};

/// A column whose range has more bits is coarse.
pub(crate) const FINE_BITS: u64 = 40;
/// The bits of a coarse column's number of blocks: few enough that a float tells each block from the next.
const BLOCK_BITS: u64 = 28;

/// The least and the greatest value of each column.
#[derive(Clone)]
pub(crate) struct Region {
    pub(crate) lower: Vec<BigInt>,
    pub(crate) upper: Vec<BigInt>,
}

impl Region {
    pub(crate) fn whole(system: &System<BigInt>) -> Self {
        Self { lower: vec![BigInt::ZERO; system.bounds.len()], upper: system.bounds.clone() }
    }

    pub(crate) fn range(&self, column: usize) -> BigInt {
        &self.upper[column] - &self.lower[column]
    }

    pub(crate) fn contains(&self, point: &[BigInt]) -> bool {
        point.iter().enumerate().all(|(column, value)| (&self.lower[column]..=&self.upper[column]).contains(&value))
    }

    /// The least and the greatest sum of the terms.
    pub(crate) fn activity(&self, terms: &[(usize, BigInt)]) -> (BigInt, BigInt) {
        terms.iter().fold(Default::default(), |(least, most), (column, factor)| {
            let [a, b] = [&self.lower, &self.upper].map(|end| factor * &end[*column]);
            if factor.is_negative() { (least + b, most + a) } else { (least + a, most + b) }
        })
    }

    /// The bits that the terms must lose, for the range of their sum to have at most `bits`.
    pub(crate) fn excess_bits(&self, terms: &[(usize, BigInt)], bits: u64) -> u64 {
        let (least, most) = self.activity(terms);
        (most - least).bits().saturating_sub(bits)
    }
}

/// Terms in short: the exact sum is `2^shift` times the short one, plus a rest between the two ends of `rest`.
struct Form {
    terms: Vec<(usize, i64)>,
    shift: u64,
    rest: (BigInt, BigInt),
}

pub(crate) struct Shortened {
    /// Its columns count from the region's lower bounds.
    pub(crate) system: System<i64>,
    pub(crate) region: Region,
    /// By column: the bits of a block, which are 0 unless it is coarse.
    pub(crate) blocks: Vec<u64>,
    /// The bits that each row has lost, and that the costs have.
    pub(crate) row_shifts: Vec<u64>,
    pub(crate) cost_shift: u64,
    /// The least exact cost of a point whose short cost is 0.
    pub(crate) cost_floor: BigInt,
}

impl Shortened {
    /// No row's activity, nor the cost, has a range of more than `bits`, which is at most 60. `None` if a row cannot hold.
    pub(crate) fn new(exact: &System<BigInt>, region: Region, bits: u64) -> Option<Self> {
        let ranges: Vec<BigInt> = (0..exact.bounds.len()).map(|column| region.range(column)).collect();
        let block = |range: &BigInt| if range.bits() > FINE_BITS { range.bits() - BLOCK_BITS } else { 0 };
        let blocks: Vec<u64> = ranges.iter().map(block).collect();
        let bounds: Vec<i64> =
            ranges.iter().zip(&blocks).map(|(range, block)| i64::narrow(&(range >> block))).collect();
        let shorten = |terms: &[(usize, BigInt)]| {
            let mut form = Form { terms: Vec::new(), shift: region.excess_bits(terms, bits), rest: Default::default() };
            let mut constant = BigInt::zero();
            for (column, factor) in terms {
                constant += factor * &region.lower[*column];
                if bounds[*column] == 0 {
                    continue;
                }
                // Rounding towards 0 keeps the range of the short sum within its bits.
                let of_block = factor << blocks[*column];
                let short = (of_block.abs() >> form.shift) * factor.signum();
                // Left over are the dropped bits of each whole block, and the part of a block beyond those.
                let dropped = (of_block - (&short << form.shift)) * bounds[*column];
                let within_block = factor * ((BigInt::one() << blocks[*column]) - 1);
                *(if factor.is_negative() { &mut form.rest.0 } else { &mut form.rest.1 }) += dropped + within_block;
                form.terms.extend((!short.is_zero()).then(|| (*column, i64::narrow(&short))));
            }
            Form { rest: (form.rest.0 + &constant, form.rest.1 + &constant), ..form }
        };
        let (mut rows, mut row_shifts) = (Vec::new(), Vec::new());
        for row in &exact.rows {
            let form = shorten(&row.terms);
            row_shifts.push(form.shift);
            rows.extend(relaxed(form, &row.sides, &bounds)?);
        }
        let Form { terms, shift: cost_shift, rest } = shorten(&exact.objective());
        let mut costs = vec![0; bounds.len()];
        terms.into_iter().for_each(|(column, cost)| costs[column] = cost);
        let system = System { costs, bounds, rows };
        Some(Self { system, region, blocks, row_shifts, cost_shift, cost_floor: rest.0 })
    }

    pub(crate) fn of_whole(exact: &System<BigInt>, bits: u64) -> Option<Self> {
        Self::new(exact, Region::whole(exact), bits)
    }

    pub(crate) fn has_coarse_column(&self) -> bool {
        self.blocks.iter().any(|&block| block > 0)
    }

    /// Whether nothing was lost, so that the short system has the region's points and costs.
    pub(crate) fn is_exact(&self) -> bool {
        self.cost_shift == 0 && self.row_shifts.iter().all(|&shift| shift == 0) && !self.has_coarse_column()
    }

    /// The exact point at the start of each block.
    pub(crate) fn exact_point(&self, point: &[i64]) -> Vec<BigInt> {
        let value =
            |(column, &short): (usize, &i64)| &self.region.lower[column] + (short.wide() << self.blocks[column]);
        point.iter().enumerate().map(value).collect()
    }

    /// The exact points that a box of the short system stands for.
    pub(crate) fn exact_region(&self, ranges: &[(i64, i64)]) -> Region {
        let (first, beyond): (Vec<i64>, Vec<i64>) = ranges.iter().map(|&(lower, upper)| (lower, upper + 1)).unzip();
        let ends = self.exact_point(&beyond).into_iter().zip(&self.region.upper);
        let upper = ends.map(|(beyond, most)| (beyond - BigInt::one()).min(most.clone())).collect();
        Region { lower: self.exact_point(&first), upper }
    }

    /// The short point that stands for the point of the region nearest to `exact`.
    pub(crate) fn short_point(&self, exact: &[BigInt]) -> Vec<i64> {
        let Region { lower, upper } = &self.region;
        let inside = |at: usize| (&exact[at]).clamp(&lower[at], &upper[at]) - &lower[at];
        (0..exact.len()).map(|at| i64::narrow(&(inside(at) >> self.blocks[at]))).collect()
    }
}

/// The short row that every point satisfies whose exact sum is within `sides`. `None` if no point does, and no row if
/// all do.
fn relaxed(Form { terms, shift, rest }: Form, sides: &Interval<BigInt>, bounds: &[i64]) -> Option<Option<Row<i64>>> {
    // `>>` rounds down, so the negations round the lower side up.
    let lower = sides.lower.as_ref().map(|side| -((&rest.1 - side) >> shift));
    let upper = sides.upper.as_ref().map(|side| (side - &rest.0) >> shift);
    let mut row = Row { terms, sides: Interval::ALL };
    let (least, most) = activity_bounds(&row, bounds);
    let wide = Row { terms: Vec::new(), sides: Interval { lower, upper } };
    let (lower, upper) = finite_sides(&wide, &(least.wide(), most.wide()));
    if lower > upper {
        return None;
    }
    let (lower, upper) = (i64::narrow(&lower), i64::narrow(&upper));
    row.sides = Interval { lower: (lower > least).then_some(lower), upper: (upper < most).then_some(upper) };
    Some((row.sides != Interval::ALL).then_some(row))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use test_systems::{points, seeded, small_system};

    use super::*;

    fn wide(numbers: &[i64]) -> Vec<BigInt> {
        numbers.iter().map(Word::wide).collect()
    }

    #[test]
    fn the_sides_move_out_by_what_the_dropped_bits_can_add() {
        // Two bits go. They add at most 3 + 1, so 4 (3 x + 2 y) >= 16 - 4.
        let rows = vec![Row::new([(0, 15.into()), (1, 9.into())], Interval::at_least(16.into()))];
        let exact = System { costs: wide(&[1, 1]), bounds: wide(&[1, 1]), rows };
        let short = Shortened::of_whole(&exact, 3).unwrap();
        assert_eq!(short.system.rows, [Row::new([(0, 3), (1, 2)], Interval::at_least(3))]);
        assert_eq!((short.is_exact(), short.row_shifts, short.cost_shift), (false, vec![2], 0));
    }

    proptest! {
        #![proptest_config(seeded(400))]

        /// Each column is stretched by `2^stretch`, which makes it coarse from 40 on.
        #[test]
        fn every_exact_point_has_a_short_one_that_costs_no_more(
            small in small_system(),
            bits in 1..9_u64,
            stretch in prop_oneof![Just(0), 38..45_u32, Just(300)],
        ) {
            let times = (BigInt::one() << stretch) + BigInt::from(stretch);
            let stretched = |numbers: &[i64]| numbers.iter().map(|number| number * &times).collect::<Vec<_>>();
            let row = |row: &Row<i64>| Row { sides: row.sides.map(|side| side * &times), ..row.map(Word::wide) };
            let rows = small.rows.iter().map(row).collect();
            let exact = System { costs: wide(&small.costs), bounds: stretched(&small.bounds), rows };
            let short = Shortened::of_whole(&exact, if stretch == 0 { bits } else { 52 + bits });
            for point in points(&small).iter().map(|point| stretched(point)) {
                let short = short.as_ref().unwrap();
                let own = short.short_point(&point);
                prop_assert!(short.system.admits(&own));
                prop_assert!(&short.cost_floor + (short.system.cost_of(&own).wide() << short.cost_shift) <= exact.cost_of(&point));
                prop_assert!(short.exact_region(&own.iter().map(|&at| (at, at)).collect::<Vec<_>>()).contains(&point));
            }
        }
    }
}
