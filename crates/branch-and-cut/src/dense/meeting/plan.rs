//! A node's flips in order of cost, whether meeting in the middle pays for it, and with how many inner flips.

use super::Bounded;
use super::gap::LEAST_GAP;
use crate::dense::lanes::{Lanes, larger};
use crate::dense::program::Program;
use crate::dense::tuning::TUNING;

/// The sums of so many flips are still exact in `f32`.
pub(super) const MOST_FLIPS: usize = 128;
pub(super) const QUERY_WORK: u64 = 15;
/// Sets are counted by their cost in so many steps of the gap.
const STEPS: usize = TUNING.gap_steps;

/// An open item that may move from `at` to `far`, and at least what that adds to the node's bound.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) variable: usize,
    pub(super) at: f32,
    pub(super) far: f32,
    pub(super) cost: f32,
}

pub(super) struct Plan {
    /// The basic items, and then the others by rising cost.
    pub(super) moves: Vec<Move>,
    /// So many of those are inner flips.
    pub(super) inner: usize,
    /// The number of items taken.
    pub(super) count: f32,
    pub(super) index_work: u64,
    pub(super) work: u64,
}

impl Plan {
    /// `None` if the node does not suit, or a tree should be quicker.
    pub(super) fn new<const V: usize>(
        program: &Program<V>,
        &Bounded { node, reduced_costs, gap, .. }: &Bounded<V>,
        most_inner: usize,
        work: &mut u64,
    ) -> Option<Self> {
        if !(TUNING.fewest_meeting_columns..MOST_FLIPS - TUNING.most_inner_flips).contains(&node.columns.len())
            || gap < LEAST_GAP
        {
            return None;
        }
        let count = node.columns.iter().find(|column| column.variable as usize == Program::<V>::COUNT)?;
        let count = (count.at == count.far).then_some(count.at)?;
        let basis = &node.basis;
        let basic = (program.first_row..Lanes::<V>::LEN).map(|lane| Move {
            variable: basis.variables[lane] as usize,
            at: basis.lower[lane],
            far: basis.upper[lane],
            cost: 0.0,
        });
        let is_item = |item: &Move| item.variable >= Program::<V>::FIRST_ITEM;
        let mut moves = Vec::with_capacity(MOST_FLIPS);
        moves.extend(basic.filter(is_item));
        let basics = moves.len();
        if basics > most_inner {
            return None;
        }
        let others = node.columns.iter().map(|column| {
            let variable = column.variable as usize;
            // Costs are sorted by their bits. `f32::max` may return -0, which would come after the dearest.
            let cost = larger(column.sign * reduced_costs[variable], 0.0);
            Move { variable, at: column.at, far: column.far, cost }
        });
        moves.extend(others.filter(is_item));
        if moves.iter().any(|item| (item.far - item.at).abs() != 1.0) {
            return None;
        }
        moves[basics..].sort_unstable_by_key(|item| item.cost.to_bits());
        *work += 30 * moves.len() as u64;

        // From the dearest flip down, the sets of outer flips that fit each part of the gap.
        let rows = Lanes::<V>::LEN - program.first_row;
        let (mut sets, mut best) = ([[0.0_f32; STEPS], [1.0; STEPS]], (f64::INFINITY, 0, 0.0));
        for inner in (basics..=moves.len()).rev() {
            if let Some(item) = moves.get(inner) {
                let steps = ((f64::from(item.cost) / gap * STEPS as f64 + 0.5) as usize).min(STEPS);
                let with: [f32; STEPS] = std::array::from_fn(|step| sets.as_flattened()[STEPS - steps + step]);
                sets[1].iter_mut().zip(with).for_each(|(sets, with)| *sets += with);
            }
            if inner <= most_inner {
                let index_work = (2000 + ((5 + rows) << inner)) as f64;
                let query_work = QUERY_WORK as f64 + (rows << inner) as f64 / 8192.0;
                let work = index_work + query_work * f64::from(sets[1][STEPS - 1]);
                if work < best.0 {
                    best = (work, inner, index_work);
                }
            }
        }
        let (work, inner, index_work) = best;
        let tree_work = TUNING.tree_work * f64::from(sets[1][STEPS - 1]).powf(TUNING.tree_power);
        (work < tree_work.min(TUNING.most_meeting_work)).then_some(Self {
            moves,
            inner,
            count,
            index_work: index_work as u64,
            work: work as u64,
        })
    }
}
