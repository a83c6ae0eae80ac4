//! Columns that are multiples of each other in every row.
//!
//! If `y` is twice `x` in the objective too, one column `x + 2 y` stands for both. Otherwise weight moves from the
//! dearer to the cheaper, as far as that has room: of two copies of a set in a partitioning model, the dearer goes.

use std::hash::{BuildHasher, Hash};

use ilp_model::record::{Merge, Step};
use int_rows::float::ratio;
use int_rows::{Side, Sorting};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};
use rustc_hash::FxBuildHasher;

use super::Done;
use super::dominated_columns::exchange;
use crate::interval::{Ends, Interval};
use crate::numbers::gcd;
use crate::program::{Activity, Affine, Program};

/// A column, its first coefficient, and its cost for each unit of that.
struct Member {
    column: usize,
    lead: BigInt,
    price: f64,
}

fn mix(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

pub(super) fn reduce(program: &mut Program<'_>, end: u64) -> Done {
    for mut group in groups(program) {
        program.limits.check()?;
        group.order_by(|a, b| a.price.total_cmp(&b.price).then(a.lead.magnitude().cmp(b.lead.magnitude())));
        let (mut previous, last) = (0, group.len() - 1);
        for place in 1..=last {
            if program.work() > end {
                return Ok(());
            }
            let member = &group[place];
            if !trade(program, &group[0], member)? && !merge(program, &group[previous], member) {
                previous = place;
            }
        }
        // The dearest can also make way for all the others, if it may fall far enough.
        for member in &group[..last] {
            trade(program, member, &group[last])?;
        }
    }
    Ok(())
}

/// Sets of columns that look parallel in floats.
fn groups(program: &Program<'_>) -> Vec<Vec<Member>> {
    let mut seen: Vec<(u64, Option<&BigInt>)> = vec![(0, None); program.bounds.len()];
    for row in program.constraints() {
        program.count(program.rows[row].terms.len());
        for (column, factor) in &program.rows[row].terms {
            let (hash, lead) = &mut seen[*column];
            let lead = *lead.get_or_insert(factor);
            *hash = mix((*hash, row, if lead == factor { 1.0 } else { ratio(factor, lead) }.to_bits()));
        }
    }
    let mut columns: Vec<_> =
        seen.into_iter().zip(0..).filter_map(|((hash, lead), column)| Some((hash, column, lead?))).collect();
    columns.order_by_key(|(hash, column, _)| (*hash, *column));
    let member = |(_, column, lead): &(u64, usize, &BigInt)| Member {
        column: *column,
        lead: (*lead).clone(),
        price: ratio(&program.costs[*column], lead) + 0.0,
    };
    columns
        .chunk_by(|a, b| a.0 == b.0)
        .filter(|group| group.len() > 1)
        .map(|group| group.iter().map(member).collect())
        .collect()
}

/// Moves weight from the dearer column to the cheaper. True if the dearer is then fixed.
fn trade(program: &mut Program<'_>, cheaper: &Member, dearer: &Member) -> Result<bool, crate::Halt> {
    if !program.is_fixed(cheaper.column) && !program.is_fixed(dearer.column) {
        let divisor = gcd(&cheaper.lead, &dearer.lead);
        let rise = (cheaper.column, dearer.lead.abs() / &divisor * cheaper.lead.signum());
        let fall = (dearer.column, -cheaper.lead.abs() / &divisor * dearer.lead.signum());
        _ = exchange(program, &rise, &fall)? || exchange(program, &fall, &rise)?;
    }
    Ok(program.is_fixed(dearer.column))
}

/// Merges `member` into `kept`, if it is a whole multiple of it and their sum takes every value of its range.
fn merge(program: &mut Program<'_>, kept: &Member, member: &Member) -> bool {
    let (into, column) = (kept.column, member.column);
    let (times, rest) = member.lead.div_rem(&kept.lead);
    let (own, other) = (&program.bounds[into], &program.bounds[column]);
    let (Some(floor), Some(cap)) = (own.lower.clone(), other.extreme(&times, Side::Upper).cloned()) else {
        return false;
    };
    let has_no_gap = own.width().is_some_and(|width| !width.is_zero() && width + 1 >= times.abs());
    let is_multiple = || {
        let multiple = program.column(into).into_iter().map(|(row, factor)| (row, factor * &times));
        program.costs[column] == &program.costs[into] * &times && multiple.eq(program.column(column))
    };
    if !rest.is_zero() || !has_no_gap || other.is_open() || program.is_fixed(column) || !is_multiple() {
        return false;
    }
    let sum = Activity::of(&[(into, BigInt::ONE), (column, times.clone())], &program.bounds);
    let bounds = Interval { lower: sum.extreme(Side::Lower).cloned(), upper: sum.extreme(Side::Upper).cloned() };
    program.steps.push(Step::Merge(Merge { column, into, times, floor, cap }));
    program.eliminate(column, &Affine { terms: vec![], constant: BigInt::zero() });
    program.replace(into, &Affine { terms: vec![(into, BigInt::ONE)], constant: BigInt::zero() }, bounds);
    true
}
