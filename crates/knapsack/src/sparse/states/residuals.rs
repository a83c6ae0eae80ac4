//! A state's residuals, packed into words.
//!
//! A row's *residual* is its residual slack: how far the undecided items may raise it above their least activity. Its
//! *span* is the most they can raise it by, and its *width* is the distance between its sides. The row can still hold
//! while `0 <= residual <= width + span`. Once `span <= residual <= width` it cannot fail, and the residual is cut to
//! the span so that such states merge.

use int_rows::Word;
use search_core::problem::system::{System, activity_bounds, finite_sides};

/// Where a row's residual lies in a state: some bits of one word, or several whole words.
#[derive(Clone, Copy)]
struct Field {
    word: usize,
    words: usize,
    shift: u32,
    mask: u64,
}

impl Field {
    fn get<W: Word>(self, state: &[u64]) -> W {
        if self.words == 1 {
            W::from((state[self.word] >> self.shift & self.mask) as i64)
        } else {
            W::load(&state[self.word..][..self.words])
        }
    }

    fn set<W: Word>(self, state: &mut [u64], residual: &W) {
        if self.words == 1 {
            let mut limb = [0];
            residual.store(&mut limb);
            state[self.word] = state[self.word] & !(self.mask << self.shift) | limb[0] << self.shift;
        } else {
            residual.store(&mut state[self.word..][..self.words]);
        }
    }
}

/// What all states of a layer share.
pub(crate) struct Residuals<W> {
    fields: Vec<Field>,
    pub(crate) widths: Vec<W>,
    pub(crate) spans: Vec<W>,
    /// For each item, its rows and coefficients.
    pub(crate) columns: Vec<Vec<(usize, W)>>,
    /// The state in which nothing is decided.
    pub(crate) start: Vec<u64>,
}

impl<W: Word> Residuals<W> {
    /// `None` if a row is out of reach.
    pub(crate) fn new(system: &System<W>) -> Option<Self> {
        let columns = vec![Vec::new(); system.bounds.len()];
        let mut residuals = Self { fields: Vec::new(), widths: Vec::new(), spans: Vec::new(), columns, start: vec![0] };
        let mut used_bits = 0_usize;
        for (index, row) in system.rows.iter().enumerate() {
            let activity = activity_bounds(row, &system.bounds);
            let ((low, high), (least, most)) = (finite_sides(row, &activity), activity);
            if low > high {
                return None;
            }
            let residual = high.clone() - &least;
            let bits = residual.wide().bits().max(1) as usize;
            let words = bits / 64 + 1;
            let taken = if words == 1 { bits } else { words * 64 };
            if used_bits % 64 + taken > 64 {
                used_bits = used_bits.next_multiple_of(64);
            }
            let mask = (1_u64 << bits.min(63)) - 1;
            let field = Field { word: used_bits / 64, words, shift: (used_bits % 64) as u32, mask };
            used_bits += taken;
            residuals.start.resize(used_bits.div_ceil(64), 0);
            field.set(&mut residuals.start, &residual);
            residuals.fields.push(field);
            residuals.widths.push(high - low);
            residuals.spans.push(most - least);
            for (item, factor) in &row.terms {
                residuals.columns[*item].push((index, factor.clone()));
            }
        }
        Some(residuals)
    }

    pub(crate) fn residual(&self, state: &[u64], row: usize) -> W {
        self.fields[row].get(state)
    }

    /// Moves on to the layer in which `copies` more copies of `item` are decided.
    pub(crate) fn decide(&mut self, item: usize, copies: &W) -> Step<W> {
        let changes = self.columns[item].iter().map(|(row, factor)| {
            self.spans[*row] -= factor.abs() * copies;
            let (span, width) = (self.spans[*row].clone(), self.widths[*row].clone());
            Change { field: self.fields[*row], factor: factor.clone(), most: span.clone() + &width, span, width }
        });
        Step { changes: changes.collect(), copies: copies.clone() }
    }
}

struct Change<W> {
    field: Field,
    factor: W,
    span: W,
    width: W,
    most: W,
}

/// The way from one layer to the next: how many of some copies of an item to take.
pub(crate) struct Step<W> {
    changes: Vec<Change<W>>,
    pub(crate) copies: W,
}

impl<W: Word> Step<W> {
    /// The number of rows that the item stands in.
    pub(crate) fn rows(&self) -> usize {
        self.changes.len()
    }

    /// Takes `taken` of the copies and leaves the rest. If that breaks a row, returns false and spoils the state.
    pub(crate) fn apply(&self, state: &mut [u64], taken: &W) -> bool {
        let left = taken.clone() - &self.copies;
        self.changes.iter().all(|change| {
            let residual = change.field.get::<W>(state)
                - change.factor.clone() * if change.factor.is_positive() { taken } else { &left };
            if residual.is_negative() || residual > change.most {
                return false;
            }
            change
                .field
                .set(state, if change.span <= residual && residual <= change.width { &change.span } else { &residual });
            true
        })
    }

    /// The fewest and the most copies for which [`Self::apply`] succeeds.
    pub(crate) fn choices(&self, state: &[u64]) -> (W, W) {
        let (mut fewest, mut most) = (W::zero(), self.copies.clone());
        for change in &self.changes {
            let (residual, size) = (change.field.get::<W>(state), change.factor.abs());
            let (from, to) = ((residual.clone() - &change.most).div_ceil(&size), residual / size);
            let (from, to) = if change.factor.is_positive() {
                (from, to)
            } else {
                (self.copies.clone() - to, self.copies.clone() - from)
            };
            (fewest, most) = (fewest.max(from), most.min(to));
        }
        (fewest, most)
    }
}

#[cfg(test)]
mod tests {
    use int_rows::{Interval, Row};
    use num_bigint::BigInt;

    use super::*;

    #[test]
    fn states_in_which_a_row_cannot_fail_are_equal() {
        let rows = vec![Row::new([(0, 1_i64), (1, 6), (2, 2)], Interval::at_most(7))];
        let mut residuals = Residuals::new(&System { costs: vec![0; 3], bounds: vec![1; 3], rows }).unwrap();
        let steps = [0, 1].map(|item| residuals.decide(item, &1));
        let after = |taken: [i64; 2]| {
            let mut state = residuals.start.clone();
            assert!(steps.iter().zip(taken).all(|(step, taken)| step.apply(&mut state, &taken)));
            residuals.residual(&state, 0)
        };
        assert_eq!([[0, 0], [1, 0], [0, 1], [1, 1]].map(after), [2, 2, 1, 0]);
    }

    #[test]
    fn residuals_of_any_length_share_a_state_unharmed() {
        let sides = [3_u32, 62, 63, 64, 5, 200, 1].map(|bits| (BigInt::from(1) << bits) - 1_u8);
        let rows = sides.iter().map(|side| Row::equation([(0, 1.into())], side.clone())).collect();
        let system = System { costs: vec![BigInt::ZERO], bounds: vec![BigInt::from(1) << 201], rows };
        let residuals = Residuals::new(&system).unwrap();
        assert_eq!((0..7).map(|row| residuals.residual(&residuals.start, row)).collect::<Vec<_>>(), sides);
    }
}
