//! Ranged rows over a box that starts at 0, in the narrowest integers that hold them.

use int_rows::{Interval, Row, Word, with_word};

/// Minimise `costs . x` subject to the rows and `0 <= x <= bounds`.
#[derive(Clone, Debug)]
pub struct System<W> {
    /// By column.
    pub costs: Vec<W>,
    /// By column: the greatest value.
    pub bounds: Vec<W>,
    /// Over the columns.
    pub rows: Vec<Row<W>>,
}

impl<W: Word> System<W> {
    /// The range of each column.
    pub fn intervals(&self) -> Vec<Interval<W>> {
        self.bounds.iter().map(|bound| Interval::between(W::zero(), bound.clone())).collect()
    }

    /// Whether a point is within the bounds and satisfies the rows.
    pub fn admits(&self, point: &[W]) -> bool {
        point.iter().zip(&self.bounds).all(|(value, bound)| !value.is_negative() && value <= bound)
            && self.rows.iter().all(|row| row.holds(point))
    }

    /// The cost of a point of the box.
    pub fn cost_of(&self, point: &[W]) -> W {
        self.costs.iter().zip(point).fold(W::zero(), |sum, (cost, value)| sum + cost.clone() * value)
    }

    /// The costs that are not 0, as terms.
    pub fn objective(&self) -> Vec<(usize, W)> {
        self.costs.iter().cloned().enumerate().filter(|term| !term.1.is_zero()).collect()
    }

    /// The cost of the dearest point of the box.
    pub fn most_cost(&self) -> W {
        let dear = self.costs.iter().zip(&self.bounds).filter(|(cost, _)| cost.is_positive());
        dear.fold(W::zero(), |sum, (cost, bound)| sum + cost.clone() * bound)
    }
}

/// The least and the most that a row's terms can sum to, for `0 <= x <= bounds`.
pub fn activity_bounds<W: Word>(row: &Row<W>, bounds: &[W]) -> (W, W) {
    let (mut least, mut most) = (W::zero(), W::zero());
    for (item, factor) in &row.terms {
        *(if factor.is_negative() { &mut least } else { &mut most }) += factor.clone() * &bounds[*item];
    }
    (least, most)
}

/// A row's sides, each moved in to its activity bound if that is nearer. They cross if the row cannot hold.
pub fn finite_sides<W: Word>(row: &Row<W>, (least, most): &(W, W)) -> (W, W) {
    let Interval { lower, upper } = &row.sides;
    (lower.iter().fold(least, Ord::max).clone(), upper.iter().fold(most, Ord::min).clone())
}

/// How many times longer arithmetic takes on numbers of so many bits than in 64 bits, roughly.
pub fn slowness_at(bits: u64) -> u64 {
    with_word!(bits, slowness()) + bits / 256
}

/// How many times longer arithmetic takes in this word than in 64 bits, roughly.
pub fn slowness<W: Word>() -> u64 {
    match size_of::<W>() {
        8 => 1,
        16 => 2,
        _ => 25,
    }
}
