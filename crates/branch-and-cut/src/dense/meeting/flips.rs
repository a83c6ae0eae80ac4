//! A node as inequalities over its flips, in small integers.
//!
//! Each lane reads `sum of entries <= room`, for one side of its row. The count's lane holds the cost instead. Entries
//! are rounded down and the room up, so every point within the cutoff satisfies them. All sums stay below `2^24`, so
//! they are exact in `f32`.

use super::gap::{Gap, MOST_FLIPS, SlackForCost};
use super::plan::{Bounded, Move, Plan};
use crate::dense::lanes::Lanes;
use crate::dense::program::Program;

/// What a row's largest coefficient is scaled to, at most. An entry is at most twice that, once centred.
const SCALE: f64 = 16_384.0;
/// Beyond the sum of all entries, so more room or less changes nothing.
const MOST_ROOM: f64 = 4.0 * SCALE * MOST_FLIPS as f64;

/// A lane's inequality before it is rounded: `sign * sum of entries <= room`.
#[derive(Clone, Copy)]
struct Side {
    /// 1 for the row's upper side, and -1 for its lower.
    sign: f64,
    room: f64,
}

pub(super) struct Flip<const V: usize> {
    pub(super) entries: Lanes<V>,
    /// At least this is added to the node's bound.
    pub(super) cost: f32,
    /// 1 or -1.
    pub(super) count: i32,
}

pub(super) struct Flips<'a, const V: usize> {
    plan: &'a Plan,
    pub(super) inner: Vec<Flip<V>>,
    /// By rising cost.
    pub(super) outer: Vec<Flip<V>>,
    pub(super) room: Lanes<V>,
    pub(super) gap: Gap,
    /// What the flips must add to the count.
    pub(super) count: i32,
    /// The lane whose slack is dearest, and how much of that a unit of cost buys.
    pub(super) key: usize,
    pub(super) slack_for_cost: SlackForCost,
}

impl<'a, const V: usize> Flips<'a, V> {
    pub(super) fn new(program: &Program<V>, bounded: &Bounded<V>, plan: &'a Plan) -> Self {
        let (node, count_lane) = (bounded.node, Program::<V>::COUNT);
        let mut start = node.fixed;
        plan.moves.iter().for_each(|item| start.add(program, item.variable, item.at));
        let residuals = start.residuals.as_flattened();
        let count = (residuals[count_lane] + f64::from(plan.count)) as i32;

        // Each row keeps only the side that the relaxation is nearer to. Leaving out the other only lets more through.
        let mut sides = vec![Side { sign: 1.0, room: bounded.cutoff - start.cost }; Lanes::<V>::LEN];
        let mut take_side = |row: usize, sign: f64, side: f32| {
            sides[row] = Side { sign, room: sign * (residuals[row] + f64::from(side)) }
        };
        let basis = &node.basis;
        for lane in (program.first_row..=count_lane).filter(|&lane| (basis.variables[lane] as usize) < count_lane) {
            let (row, lower, upper) = (basis.variables[lane] as usize, basis.lower[lane], basis.upper[lane]);
            let is_upper_nearer = 2.0 * basis.values[lane] > lower + upper;
            if is_upper_nearer { take_side(row, 1.0, upper) } else { take_side(row, -1.0, lower) }
        }
        let (mut key, mut price) = (count_lane, 0.0);
        for column in node.columns.iter().filter(|column| (column.variable as usize) < count_lane) {
            let row = column.variable as usize;
            take_side(row, f64::from(-column.sign), column.at);
            // What a unit of the row's slack costs. An equation has no slack at any price.
            let own = if column.at == column.far { f32::MAX } else { column.sign * bounded.reduced_costs[row] };
            if own > price {
                (key, price) = (row, own);
            }
        }

        let flip = |item: &Move| {
            let (index, way) = (item.variable - Program::<V>::FIRST_ITEM, f64::from(item.far - item.at));
            let (column, mut entries) = (program.exact_columns[index].as_flattened(), Lanes::ZERO);
            for lane in program.first_row..count_lane {
                entries[lane] = rounded_down(sides[lane].sign * way * column[lane]);
            }
            entries[count_lane] = rounded_down(way * program.system.costs[index] as f64 * program.unit);
            Flip { entries, cost: item.cost, count: (way * column[count_lane]) as i32 }
        };
        let (mut inner, mut room): (Vec<_>, _) = (plan.moves.iter().map(flip).collect(), Lanes::ZERO);
        // The count is fixed, so any multiple of it may be taken from a row. That centres the sums of every count.
        for lane in program.first_row..=count_lane {
            let sum: i32 = inner[..plan.inner].iter().map(|flip| flip.entries[lane] as i32 * flip.count).sum();
            let mean = sum / plan.inner.max(1) as i32;
            inner.iter_mut().for_each(|flip| flip.entries[lane] -= (mean * flip.count) as f32);
            // Adding 1 to the floor rounds up. It also covers the rounding of the room's sum, since entries are whole.
            let exact = (sides[lane].room * SCALE).floor() + 1.0 - f64::from(mean) * f64::from(count);
            room[lane] = exact.clamp(-MOST_ROOM, MOST_ROOM) as f32;
        }
        let outer = inner.split_off(plan.inner);
        debug_assert!(outer.is_sorted_by_key(|flip| flip.cost));
        let (gap, slack_for_cost) = (Gap::new(bounded.gap), SlackForCost::new(SCALE as f32, price));
        Self { plan, inner, outer, room, gap, count, key, slack_for_cost }
    }

    /// The items' values after the inner flips in the bits of `inner`, and the given outer ones.
    #[cold]
    pub(super) fn point(
        &self,
        program: &Program<V>,
        bounded: &Bounded<V>,
        inner: usize,
        outer: impl Iterator<Item = usize>,
    ) -> Vec<i64> {
        let (moves, first_outer) = (&self.plan.moves, self.plan.inner);
        let mut values: Vec<i64> = bounded.noted.iter().map(|range| range.0 as i64).collect();
        moves.iter().for_each(|item| values[item.variable] = item.at as i64);
        for flip in (0..first_outer).filter(|flip| inner >> flip & 1 == 1).chain(outer.map(|flip| first_outer + flip)) {
            values[moves[flip].variable] = moves[flip].far as i64;
        }
        values.split_off(values.len() - program.system.costs.len())
    }
}

/// `floor(number * SCALE)` for a magnitude of at most 1, without the call that `floor` is on older processors.
fn rounded_down(number: f64) -> f32 {
    let cut = (number * SCALE) as i32;
    (cut - i32::from(f64::from(cut) > number * SCALE)) as f32
}
