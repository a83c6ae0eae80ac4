//! The break solution of a relaxation, and the moves away from it that its reduced costs leave open.

use super::instance::{Instance, Item};
use super::states::{Bound, Sums};
use super::times;

/// Copies of an item that may be added to the break solution, or with negative sums removed from it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub(super) item: usize,
    /// Of one copy.
    pub(super) sums: Sums,
    pub(super) copies: i64,
}

impl Move {
    pub(super) fn apply(&self, point: &mut [i64]) {
        point[self.item] += self.sums.weight.signum() * self.copies;
    }
}

/// The row `weight + surcharge * count <= most_load`. Without a surcharge, it is the knapsack's own.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    pub(super) surcharge: i64,
    pub(super) most_load: i64,
}

impl Row {
    pub(super) fn sums(self, item: &Item) -> Sums {
        Sums { weight: item.weight, gain: item.gain, count: i64::from(self.surcharge != 0) }
    }
}

/// The optimum of a row in fractions.
pub(super) struct Relaxation {
    pub(super) row: Row,
    /// The break solution. It is below the row's side, unless nothing is.
    pub(super) point: Vec<i64>,
    pub(super) sums: Sums,
    /// The gain and load of the break item; (0, 1) if all items fit.
    pub(super) ratio: (i64, i64),
}

/// The moves that add and those that remove, each with the nearest to the break item last.
pub(super) type Moves = [Vec<Move>; 2];

impl Relaxation {
    /// From `point`, fills the row with `open`: items by falling ratio, and how many more copies each may have.
    pub(super) fn new(
        instance: &Instance,
        row: Row,
        mut point: Vec<i64>,
        open: impl ExactSizeIterator<Item = (usize, i64)>,
    ) -> (Self, Moves) {
        let taken = instance.items.iter().zip(&point);
        let mut sums = taken.fold(Sums::default(), |sums, (item, &copies)| sums.plus(row.sums(item), copies));
        let (mut ratio, [mut adding, mut removing]) = (None, [(); 2].map(|()| Vec::with_capacity(open.len())));
        for (item, copies) in open {
            let one = row.sums(&instance.items[item]);
            let (load, room) = (one.load(row.surcharge), row.most_load - sums.load(row.surcharge));
            let taken = match ratio {
                Some(_) => 0,
                None if load <= 0 || load * copies <= room => copies,
                None => {
                    ratio = Some((one.gain, load));
                    room.max(0) / load
                }
            };
            if taken > 0 {
                (sums, point[item]) = (sums.plus(one, taken), point[item] + taken);
                removing.push(Move { item, sums: Sums::default().plus(one, -1), copies: taken });
            }
            if taken < copies {
                adding.push(Move { item, sums: one, copies: copies - taken });
            }
        }
        adding.reverse();
        (Self { row, point, sums, ratio: ratio.unwrap_or((0, 1)) }, [adding, removing])
    }

    pub(super) fn room(&self) -> i64 {
        self.row.most_load - self.sums.load(self.row.surcharge)
    }

    /// No point that satisfies the row gains more. It is -1 if there is none.
    pub(super) fn most_gain(&self) -> i64 {
        if self.room() < 0 { -1 } else { self.sums.gain + (self.gap(self.sums.gain) / i128::from(self.ratio.1)) as i64 }
    }

    /// How far the optimum lies above `target`, times the break item's load.
    pub(super) fn gap(&self, target: i64) -> i128 {
        times(self.room(), self.ratio.0) - times(target - self.sums.gain, self.ratio.1)
    }

    /// The copies of a move whose reduced costs stay within the gap. Each lowers the relaxation's optimum by its
    /// `loss`, so no point with more of them reaches the target.
    #[inline]
    pub(super) fn open_copies(&self, a_move: &Move, gap: i128) -> i64 {
        let loss = times(a_move.sums.load(self.row.surcharge), self.ratio.0) - times(a_move.sums.gain, self.ratio.1);
        match a_move.copies {
            _ if loss > gap => 0,
            copies if copies == 1 || loss == 0 => copies,
            copies => (gap / loss).min(copies.into()) as i64,
        }
    }

    /// Leaves each move its open copies, and drops those without any.
    pub(super) fn narrow(&self, moves: &mut Vec<Move>, target: i64) {
        let gap = self.gap(target);
        moves.retain_mut(|a_move| {
            a_move.copies = self.open_copies(a_move, gap);
            a_move.copies > 0
        });
    }

    /// The bound on states that have yet to decide these moves.
    pub(super) fn bound(&self, [adding, removing]: &Moves, target: i64) -> Bound {
        let Row { surcharge, most_load } = self.row;
        let filling = adding.last().map_or((0, 1), |next| (next.sums.gain, next.sums.load(surcharge)));
        let shedding = removing.last().map_or((1, 0), |next| (-next.sums.gain, (-next.sums.load(surcharge)).max(0)));
        Bound { target, most_load, surcharge, ratios: [filling, shedding] }
    }
}

/// The break item has no reduced cost. But an optimum moves it only as far as the other moves leave or lack `room`:
/// more copies would not fit after every removal, and with fewer, one more would fit after every addition.
pub(super) fn limit_nearest(moves: &mut Moves, room: i64) {
    for side in 0..2 {
        let Some(&Move { item, sums, copies }) = moves[side].last() else { continue };
        let others = moves[1 - side].iter().filter(|other| other.item != item);
        let (weight, offset) = (sums.weight.abs(), others.map(|other| other.sums.weight * other.copies).sum::<i64>());
        let most = if side == 0 { room - offset } else { offset - room + weight - 1 } / weight;
        moves[side].pop();
        moves[side].extend((most > 0).then_some(Move { item, sums, copies: copies.min(most) }));
    }
}

/// The relaxation of the knapsack's own row.
pub(super) fn relax(instance: &Instance) -> (Relaxation, Moves) {
    let (row, items) = (Row { surcharge: 0, most_load: instance.capacity }, &instance.items);
    Relaxation::new(instance, row, vec![0; items.len()], items.iter().map(|item| item.copies).enumerate())
}
