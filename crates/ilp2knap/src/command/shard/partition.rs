//! Which solutions belong to which shard.
//!
//! The shards are halved again and again, and each halving cuts the range of one integer column: `x <= t` for the first
//! half and `x >= t + 1` for the second. Any such cuts part the solutions. They are chosen from the model alone, so all
//! machines agree on them. A change to that choice must raise the version of the shards' results.

use std::fmt;
use std::str::FromStr;

use num_traits::{Signed, ToPrimitive, Zero};

use crate::{BigInt, Limits, Model, Rational, Row, Stop};

/// Rounds of bounding the columns by the rows.
const ROUNDS: usize = 2;

/// One of several fixed shares of some work. It reads and displays as `I/N`, with `I` from 1 to `N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// `None` unless `index` is from 1 to `count`.
    pub fn new(index: usize, count: usize) -> Option<Self> {
        (1..=count).contains(&index).then_some(Self { index, count })
    }

    /// From 1.
    pub fn index(self) -> usize {
        self.index
    }

    /// The number of shards.
    pub fn count(self) -> usize {
        self.count
    }

    /// The model with the bounds of this shard. `None` if the earlier shards leave it nothing.
    pub(super) fn narrow(self, model: &Model, limits: &Limits) -> Result<Option<Model>, Stop> {
        let (mut share, mut ranges) = (model.clone(), ranges_to_cut(model, limits)?);
        let (mut before, mut count, mut turn) = (self.index - 1, self.count, 0);
        while count > 1 {
            ranges.retain(|range| range.lower < range.upper);
            if ranges.is_empty() {
                return Ok((before == 0).then_some(share));
            }
            // A range that is used up drops out, and so passes the turn on by itself.
            turn %= ranges.len();
            let (range, first_half) = (&mut ranges[turn], count / 2);
            let values: BigInt = (&range.upper - &range.lower + 1u8) * first_half / count;
            let cut: BigInt = &range.lower + values.max(1.into());
            let column = &mut share.columns[range.column];
            if before < first_half {
                (range.upper, count) = (cut - 1, first_half);
                column.upper = Some(range.upper.clone().into());
            } else {
                (range.lower, count, before) = (cut, count - first_half, before - first_half);
                column.lower = Some(range.lower.clone().into());
            }
            turn += usize::from(range.lower < range.upper);
        }
        Ok(Some(share))
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        command_base::words::parse_shard(text).map(|(index, count)| Self { index, count })
    }
}

/// The values that an integer column can take. They lie within its bounds.
struct Range {
    column: usize,
    lower: BigInt,
    upper: BigInt,
}

/// The finite ranges: the narrowest first, since solutions crowd in a part of a wide one, and then the weightiest.
fn ranges_to_cut(model: &Model, limits: &Limits) -> Result<Vec<Range>, Stop> {
    let mut bounds: Vec<_> = model.columns.iter().map(|column| [column.lower.clone(), column.upper.clone()]).collect();
    (0..ROUNDS).flat_map(|_| &model.rows).try_for_each(|row| limits.check().map(|()| tighten(row, &mut bounds)))?;
    let range = |(column, [lower, upper]): (usize, &[Option<Rational>; 2])| {
        let (lower, upper) = (lower.as_ref()?.ceil().to_integer(), upper.as_ref()?.floor().to_integer());
        model.columns[column].integer.then_some(Range { column, lower, upper })
    };
    let mut ranges: Vec<_> = bounds.iter().enumerate().filter_map(range).collect();

    // A column's weight is its share of each row's coefficients. Sums and quotients of floats are the same everywhere.
    let mut weights = vec![0.0; model.columns.len()];
    for row in &model.rows {
        let size = |factor: &Rational| factor.abs().to_f64().unwrap_or(0.0).min(1e300);
        let total = row.terms.iter().map(|(_, factor)| size(factor)).sum::<f64>().max(f64::MIN_POSITIVE);
        for (column, factor) in &row.terms {
            weights.get_mut(*column).into_iter().for_each(|weight| *weight += size(factor) / total);
        }
    }
    ranges.sort_by(|a, b| weights[b.column].total_cmp(&weights[a.column]));
    ranges.sort_by_cached_key(|range| &range.upper - &range.lower);
    Ok(ranges)
}

/// Bounds each column by the row and the others' bounds, lower then upper, where all those are finite.
fn tighten(row: &Row, bounds: &mut [[Option<Rational>; 2]]) {
    let terms = || row.terms.iter().filter(|(_, factor)| !factor.is_zero());
    for (side, is_upper) in [(&row.lower, false), (&row.upper, true)] {
        // The end of a column's range that leaves the side the most slack.
        let end = |factor: &Rational| usize::from(factor.is_positive() != is_upper);
        let extreme = |(column, factor): &(usize, Rational)| Some(factor * bounds.get(*column)?[end(factor)].as_ref()?);
        let Some((side, activity)) = side.as_ref().zip(terms().map(extreme).sum::<Option<Rational>>()) else {
            continue;
        };
        let slack = side - activity;
        for (column, factor) in terms() {
            let (near, ends) = (end(factor), &mut bounds[*column]);
            let implied = ends[near].as_ref().map(|bound| bound + &slack / factor);
            let both = implied.into_iter().chain(ends[1 - near].take());
            ends[1 - near] = if near == 0 { both.min() } else { both.max() };
        }
    }
}
