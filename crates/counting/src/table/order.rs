//! The range of each row's partial sum, and orders of the columns that keep those ranges small.

use int_rows::Sorting;

use crate::tuning::TUNING;

/// A column that stands in some row.
pub(super) struct Column {
    /// Rows and coefficients.
    pub(super) terms: Vec<(usize, i64)>,
    pub(super) bound: i64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    pub(super) least: i64,
    pub(super) most: i64,
}

/// An equation `terms + slack = upper side`, of which some columns are taken. The slack comes last.
#[derive(Clone, Copy)]
pub(super) struct Partial {
    /// What the taken columns can add up to.
    pub(super) taken: Span,
    /// The sums from which the rest can reach the side. Others lead to no solution, and get no cell.
    pub(super) needed: Span,
    pub(super) columns_left: usize,
    /// The slack's bound.
    pub(super) slack: i64,
}

impl Partial {
    /// The least partial sum that can lead to a solution, and the number of those from there on.
    pub(super) fn range(&self) -> (i64, i64) {
        let least = self.taken.least.max(self.needed.least);
        (least, self.taken.most.min(self.needed.most) - least + 1)
    }

    /// With one more column taken: what it can add is no longer the rest's to add.
    pub(super) fn after(mut self, factor: i64, bound: i64) -> Self {
        let Self { taken, needed, .. } = &mut self;
        let ends = if factor > 0 { [&mut taken.most, &mut needed.least] } else { [&mut taken.least, &mut needed.most] };
        ends.into_iter().for_each(|end| *end += factor * bound);
        Self { columns_left: self.columns_left.saturating_sub(1), ..self }
    }
}

/// The given order, which often follows the model's structure; narrow columns at both ends; and a greedy order.
///
/// Every order gives the same count.
pub(super) fn candidates(columns: &[Column], rows: &[Partial]) -> Vec<Vec<usize>> {
    let given: Vec<usize> = (0..columns.len()).collect();
    let mut by_span = given.clone();
    let span = |column: &Column| column.terms.iter().map(|(_, factor)| factor.abs() * column.bound).max();
    by_span.order_by_cached_key(|&column| span(&columns[column]));
    let peaked = by_span.iter().step_by(2).chain(by_span.iter().skip(1).step_by(2).rev()).copied().collect();
    let terms: usize = columns.iter().map(|column| column.terms.len()).sum();
    let is_worth = rows.len() > 1 && terms.saturating_mul(columns.len()) <= TUNING.most_greedy_visits;
    [given, peaked].into_iter().chain(is_worth.then(|| greedy(columns, rows.to_vec()))).collect()
}

/// Always takes the column that makes the next table smallest.
fn greedy(columns: &[Column], mut rows: Vec<Partial>) -> Vec<usize> {
    let (mut order, mut left) = (Vec::new(), Vec::from_iter(0..columns.len()));
    let growth = |Column { terms, bound }: &Column, rows: &[Partial]| {
        let ratio = |&(row, factor): &(usize, i64)| {
            let after = rows[row].after(factor, *bound);
            (if after.columns_left == 0 { 1 } else { after.range().1 }) as f64 / rows[row].range().1 as f64
        };
        terms.iter().map(ratio).product::<f64>()
    };
    while let Some((_, place)) =
        left.iter().map(|&column| growth(&columns[column], &rows)).zip(0..).min_by(|a, b| a.0.total_cmp(&b.0))
    {
        order.push(left.remove(place));
        let Column { terms, bound } = &columns[order[order.len() - 1]];
        terms.iter().for_each(|&(row, factor)| rows[row] = rows[row].after(factor, *bound));
    }
    order
}
