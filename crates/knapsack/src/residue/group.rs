//! The group relaxation: the choice of a pivot, and the moves of the other items.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};
use run_limits::{Limits, Stop};
use search_core::problem::{Problem, dot};

use super::TUNING;

/// Classes are numbered in 32 bits.
const LARGEST_MODULUS: usize = 1 << 31;
/// No path has more moves than there can be labels.
const PATH_BITS: u64 = 32;

/// One more copy of an item that starts at 0, or one fewer of an item that starts at its bound.
pub(super) struct Move {
    pub(super) item: usize,
    /// The change in weight; its sign is flipped if all moves would be negative.
    pub(super) step: BigInt,
    /// The change in cost, the pivot's included, times the pivot's weight.
    pub(super) loss: BigInt,
}

/// Find moves of least loss whose steps sum to `high` less a multiple of `modulus`, and to at least `low`.
pub(super) struct Group {
    pub(super) pivot: usize,
    pub(super) start: Vec<BigInt>,
    pub(super) moves: Vec<Move>,
    pub(super) modulus: BigInt,
    pub(super) low: BigInt,
    pub(super) high: BigInt,
}

impl Group {
    /// The pivot is `order[place]`, and the items before it start at their bounds.
    fn new(problem: &Problem, order: &[usize], place: usize) -> Self {
        let Problem { weights, costs, bounds, capacity, .. } = problem;
        let (pivot, has_objective) = (order[place], problem.has_objective());
        let mut start = vec![BigInt::zero(); problem.len()];
        order[..place].iter().for_each(|&item| start[item] = bounds[item].clone());
        let is_flipped = place + 1 == order.len();
        let moves = order.iter().enumerate().filter(|&(at, _)| at != place).map(|(at, &item)| {
            // Without costs, the lightest path is the likeliest to leave the pivot within its bounds.
            let reduced = &costs[item] * &weights[pivot] - &costs[pivot] * &weights[item];
            let loss = if has_objective { reduced.abs() } else { weights[item].clone() };
            Move { item, step: if at > place || is_flipped { weights[item].clone() } else { -&weights[item] }, loss }
        });
        let high = capacity - dot(weights, &start);
        let low = &high - &weights[pivot] * &bounds[pivot];
        let (low, high) = if is_flipped { (-high, -low) } else { (low, high) };
        Self { pivot, start, moves: moves.collect(), modulus: weights[pivot].clone(), low, high }
    }

    /// The pivot that the linear relaxation leaves fractional, or else the item with the worst ratio.
    pub(super) fn choose(problem: &Problem) -> Self {
        let Problem { weights, bounds, capacity, .. } = problem;
        let order = problem.by_ratio();
        let mut filled = BigInt::zero();
        let fills = |&item: &usize| {
            filled += &weights[item] * &bounds[item];
            // An item that the capacity alone bounds has no bound to start at.
            filled >= *capacity || &weights[item] * (&bounds[item] + 1) > *capacity
        };
        let (place, last) = (order.iter().position(fills).unwrap_or(0), order.len() - 1);
        let ties = |at: usize| at != place && problem.compare_ratios(order[at], order[place]).is_eq();
        // Moves without loss that go both ways would let the search wander. From the far end they all go one way.
        if place > 0 && problem.has_objective() && (0..=last).any(ties) {
            let group = Self::new(problem, &order, last);
            if group.moves.iter().any(|a_move| group.low < &a_move.step * TUNING.nearby_moves) {
                return group;
            }
        }
        Self::new(problem, &order, place)
    }

    pub(super) fn bits(&self) -> u64 {
        let sizes = self.moves.iter().flat_map(|a_move| [a_move.step.bits(), a_move.loss.bits()]);
        PATH_BITS + sizes.fold(self.modulus.bits(), u64::max)
    }

    /// The number of classes, if their tables fit.
    pub(super) fn classes(&self, limits: &Limits) -> Result<usize, Stop> {
        let classes = self.modulus.to_usize().filter(|&classes| classes <= LARGEST_MODULUS).ok_or(Stop::Memory)?;
        limits.admit(2 * self.table_bytes()).map(|()| classes)
    }

    /// Three tables, each with a number for every class.
    pub(super) fn table_bytes(&self) -> u64 {
        self.modulus.to_u64().unwrap_or(u64::MAX).saturating_mul(3 * self.word_bytes())
    }

    pub(super) fn word_bytes(&self) -> u64 {
        match self.bits() {
            ..=60 => 8,
            61..=124 => 16,
            bits => 64 + bits / 8,
        }
    }
}
