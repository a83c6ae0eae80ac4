//! The range of each row's partial sum, and orders of the columns that keep those ranges small.

use crate::tuning::TUNING;

/// A column that stands in some row.
pub(super) struct Column {
    /// Rows and coefficients.
    pub(super) terms: Vec<(usize, i64)>,
    pub(super) bound: i64,
}

/// An equation `terms + slack = upper side`, of which some columns are taken. The slack comes last.
#[derive(Clone, Copy)]
pub(super) struct Partial {
    /// The least and the most that the taken columns add up to.
    pub(super) taken: [i64; 2],
    /// The least and the most sum from which the rest can reach the side.
    pub(super) needed: [i64; 2],
    pub(super) columns_left: usize,
    pub(super) slack: i64,
}

impl Partial {
    /// The least partial sum that can lead to a solution, and the number of those from there on.
    pub(super) fn range(&self) -> (i64, i64) {
        let least = self.taken[0].max(self.needed[0]);
        (least, self.taken[1].min(self.needed[1]) - least + 1)
    }

    pub(super) fn after(mut self, factor: i64, bound: i64) -> Self {
        let side = usize::from(factor > 0);
        self.taken[side] += factor * bound;
        self.needed[1 - side] += factor * bound;
        Self { columns_left: self.columns_left.saturating_sub(1), ..self }
    }
}

/// The given order, which often follows the model's structure; narrow columns at both ends; and a greedy order.
pub(super) fn candidates(columns: &[Column], rows: &[Partial]) -> Vec<Vec<usize>> {
    let given: Vec<usize> = (0..columns.len()).collect();
    let mut by_span = given.clone();
    let span = |column: &Column| column.terms.iter().map(|(_, factor)| factor.abs() * column.bound).max();
    by_span.sort_by_cached_key(|&column| span(&columns[column]));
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
