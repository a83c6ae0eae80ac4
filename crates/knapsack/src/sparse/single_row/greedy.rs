//! The greedy bound (Dantzig's): the undecided pieces by falling ratio, and a fraction of the first that does not fit.

use int_rows::Word;
use int_rows::float::{self, UpperBound};

use crate::sparse::lagrangian::unit::Unit;

/// Some copies of an item, moved away from the end of its range at which it weighs least.
pub(super) struct Piece<W> {
    pub(super) item: usize,
    pub(super) copies: W,
    pub(super) weight: W,
    pub(super) gain: W,
}

/// The last filling. Neighbouring states have similar residuals, so the next filling is a few moves away.
pub(super) struct Greedy<'a, W> {
    pieces: &'a [Piece<W>],
    /// That of the bounds which it returns.
    unit: Unit,
    /// The undecided pieces as a ring, closed by one more place after the last piece.
    before: Vec<usize>,
    after: Vec<usize>,
    /// The first piece that is not taken whole, and the sums over those that are.
    split: usize,
    weight: W,
    gain: W,
    /// How often the split has moved.
    pub(super) moves: u64,
}

impl<'a, W: Word> Greedy<'a, W> {
    /// The pieces must come by falling gain for each unit of weight.
    pub(super) fn new(pieces: &'a [Piece<W>], unit: Unit) -> Self {
        let places = pieces.len() + 1;
        let [before, after] = [places - 1, 1].map(|step| (0..places).map(|place| (place + step) % places).collect());
        Self { pieces, unit, before, after, split: 0, weight: W::zero(), gain: W::zero(), moves: 0 }
    }

    /// Leaves out a piece that is now decided.
    pub(super) fn remove(&mut self, piece: usize) {
        let (before, after) = (self.before[piece], self.after[piece]);
        (self.after[before], self.before[after]) = (after, before);
        if piece < self.split {
            self.weight -= &self.pieces[piece].weight;
            self.gain -= &self.pieces[piece].gain;
        } else if piece == self.split {
            self.split = after;
        }
    }

    /// Roughly the most that a state can gain in all, if exactly that is at least `needed`. `residual` is at least 0.
    #[inline]
    pub(super) fn gain_if_enough(&mut self, residual: &W, gained: &W, needed: &W) -> Option<UpperBound> {
        while self.weight > *residual {
            (self.split, self.moves) = (self.before[self.split], self.moves + 1);
            self.weight -= &self.pieces[self.split].weight;
            self.gain -= &self.pieces[self.split].gain;
        }
        let mut spare = residual.clone() - &self.weight;
        while let Some(piece) = self.pieces.get(self.split).filter(|piece| piece.weight <= spare) {
            (self.split, self.moves) = (self.after[self.split], self.moves + 1);
            spare -= &piece.weight;
            self.weight += &piece.weight;
            self.gain += &piece.gain;
        }
        let whole = gained.clone() + &self.gain;
        let Some(split) = self.pieces.get(self.split) else {
            return (whole >= *needed).then(|| UpperBound::new(self.unit.float(&whole)));
        };
        let lacking = needed.clone() - &whole;
        let is_enough = W::compare_products([&spare, &split.gain], [&lacking, &split.weight]).is_ge();
        let fraction = || match split.weight.float() {
            weight if weight.is_finite() => spare.float() / weight,
            _ => float::ratio(&spare.wide(), &split.weight.wide()),
        };
        is_enough.then(|| UpperBound::new(self.unit.float(&whole) + fraction() * self.unit.float(&split.gain)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_filling_follows_the_residual_both_ways_and_skips_decided_pieces() {
        let pieces = [(2, 8), (4, 8), (4, 4_i64)].map(|(weight, gain)| Piece { item: 0, copies: 1, weight, gain });
        let mut greedy = Greedy::new(&pieces, Unit::up_to::<i64>(|| 20.into()));
        let bound = |greedy: &mut Greedy<i64>, residual| greedy.gain_if_enough(&residual, &0, &5).map(UpperBound::get);
        assert_eq!([20, 1, 3, 7].map(|at| bound(&mut greedy, at)), [Some(20.0), None, Some(10.0), Some(17.0)]);
        greedy.remove(1);
        assert_eq!(bound(&mut greedy, 3), Some(9.0));
        greedy.remove(2);
        assert_eq!(bound(&mut greedy, 3), Some(8.0));
    }
}
