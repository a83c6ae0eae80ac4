//! The roundings of half the equation, with half of any known rows added, from the narrowest up.
//!
//! A row of a set partitioning model is the bottom digit modulo 2, but it shows only as the sum of itself and some of
//! the known rows. It need not be the sparsest such sum.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use rustc_hash::FxHashSet;

use super::rounding::{FloatRow, Rounding};

/// A best-first search over the sets of rows.
pub(super) fn halves<'a>(
    start: &'a Rounding,
    rows: &'a [FloatRow],
    bounds: &'a [f64],
) -> impl Iterator<Item = Rounding> + 'a {
    let mut open = BinaryHeap::from([(Reverse(0), BTreeSet::<usize>::new())]);
    let mut seen = FxHashSet::from_iter([BTreeSet::new()]);
    std::iter::from_fn(move || {
        let (_, set) = open.pop()?;
        let mut rounding = start.clone();
        set.iter().for_each(|&row| rounding.add(0.5, &rows[row]));
        let width = rounding.width(bounds);
        for (index, row) in rows.iter().enumerate() {
            let gain = rounding.gain(0.5, row, bounds);
            // Each error is 0 or a half, so only a row that meets a half can narrow the rounding.
            let overlaps = row[..row.len() - 1].iter().any(|term| rounding.errors[term.0].abs() > 0.25);
            let next = &set ^ &BTreeSet::from([index]);
            if overlaps && seen.insert(next.clone()) {
                open.push((Reverse((2.0 * (width - gain)).round() as u64), next));
            }
        }
        Some(rounding)
    })
}
