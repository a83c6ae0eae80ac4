//! A node's flips in order of cost, whether meeting in the middle pays for it, and with how many inner flips.

use super::gap::{LEAST_GAP, MOST_FLIPS};
use crate::dense::lanes::{Lanes, larger};
use crate::dense::node::Node;
use crate::dense::program::{Program, Range};
use crate::dense::tuning::TUNING;

/// The work of one query of the index, apart from the blocks that it reads.
pub(super) const QUERY_WORK: u64 = 15;
/// Sets are counted by their cost in so many steps of the gap.
const STEPS: usize = TUNING.gap_steps;

/// A solved node, and what its bound has shown.
pub(in crate::dense) struct Bounded<'a, const V: usize> {
    pub(in crate::dense) node: &'a Node<V>,
    /// See [`Node::ranges`].
    pub(in crate::dense) noted: &'a [Range],
    /// By variable.
    pub(in crate::dense) reduced_costs: &'a [f32],
    pub(in crate::dense) cutoff: f64,
    /// The cutoff less the bound.
    pub(in crate::dense) gap: f64,
}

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
    /// The forecast for building the index, and for that and all queries.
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
        // The count must be non-basic and fixed.
        let count = node.columns.iter().find(|column| column.variable as usize == Program::<V>::COUNT)?;
        let count = (count.at == count.far).then_some(count.at)?;
        let basis = &node.basis;
        // A basic item's flip counts as free, which can only let more through.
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
        // Only items with two values have flips.
        if moves.iter().any(|item| (item.far - item.at).abs() != 1.0) {
            return None;
        }
        moves[basics..].sort_unstable_by_key(|item| item.cost.to_bits());
        *work += 30 * moves.len() as u64;

        // Flips turn outer from the dearest down. `sets[1][step]` counts the sets of outer flips that cost at most so
        // many steps of the gap. `sets[0]` stays 0, so that a shift by a flip's cost needs no test.
        let rows = Lanes::<V>::LEN - program.first_row;
        let mut sets = [[0.0_f32; STEPS], [1.0; STEPS]];
        let (mut least_work, mut best_inner, mut best_index_work) = (f64::INFINITY, 0, 0.0);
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
                if work < least_work {
                    (least_work, best_inner, best_index_work) = (work, inner, index_work);
                }
            }
        }
        let tree_work = TUNING.tree_work * f64::from(sets[1][STEPS - 1]).powf(TUNING.tree_power);
        (least_work < tree_work.min(TUNING.most_meeting_work)).then_some(Self {
            moves,
            inner: best_inner,
            count,
            index_work: best_index_work as u64,
            work: least_work as u64,
        })
    }
}
