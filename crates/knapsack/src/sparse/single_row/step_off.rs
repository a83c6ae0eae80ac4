//! The unbounded knapsack, by the ordered step-off with dominance and a bound on reduced costs.
//!
//! Weights are visited in rising order. One that gains more than every lighter one *steps off*: it is extended by its
//! last item and by those of less reduced cost, so that each set of items is built in one order. The item of best
//! ratio comes last, and fills whatever room is left. With (weight, gain) of (5, 10) and (3, 5) and a capacity of 13,
//! weight 0 is filled to a gain of 20 and weight 3 to 25. A second (3, 5) would lose more than the gap of 1.
//!
//! The items' own bounds are left out, so this is a relaxation: exact when its best solution respects them.
//!
//! Source: Gilmore and Gomory, "The theory and computation of knapsack functions" (1966).

use int_rows::Sorting;
use run_limits::{Limits, Stop};

use super::instance::{Instance, Item, MOST_TOTAL};
use super::times;
use crate::sparse::tuning::TUNING;

/// Rough nanoseconds to step off, and for each cell that is visited or tried, which is often out of cache.
const STEP_WORK: u64 = 60;
const CELL_WORK: u64 = 5;
const WORK_BETWEEN_CHECKS: u64 = 100_000;

/// The best way to one weight: its last item, and the place of the weight that it stepped off from.
#[derive(Clone, Copy, Default)]
struct Cell {
    gain: i64,
    last: u32,
    parent: u32,
}

/// Whether the capacity is the only bound on the best item and on most others.
pub(super) fn suits(instance: &Instance) -> bool {
    let Instance { items, capacity, .. } = instance;
    let is_unbounded = |item: &Item| item.weight * (item.copies + 1) > *capacity;
    items
        .first()
        .is_some_and(|best| is_unbounded(best) && times(best.gain, capacity / best.weight + 1) <= MOST_TOTAL.into())
        && items.iter().all(|item| item.weight < TUNING.step_off_heaviest)
        && 2 * items.iter().filter(|item| is_unbounded(item)).count() > items.len()
}

/// The copies of each item in a best solution without bounds, or `None` if that is too far.
pub(super) fn solve(instance: &Instance, limits: &Limits) -> Result<Option<Vec<i64>>, Stop> {
    let (filler, capacity) = (instance.items[0], instance.capacity);
    let loss = |weight: i64, gain: i64| times(weight, filler.gain) - times(gain, filler.weight);
    let filled = |weight: i64, gain: i64| gain + (capacity - weight) / filler.weight * filler.gain;
    let mut order = undominated(&instance.items);
    order.order_by_cached_key(|&at| (loss(instance.items[at].weight, instance.items[at].gain), at));
    let items: Vec<_> = order.iter().map(|&at| (instance.items[at].weight, instance.items[at].gain)).collect();
    let losses: Vec<_> = items.iter().map(|&(weight, gain)| loss(weight, gain)).collect();

    // A ring, since no step is longer than the heaviest item.
    let length = (items.iter().map(|item| item.0).fold(0, i64::max) as usize + 1).next_power_of_two();
    limits.admit((length * size_of::<Cell>()) as u64)?;
    let mut cells = vec![Cell::default(); length];
    cells[0].last = items.len() as u32 - 1;
    let mut stepped: Vec<[u32; 2]> = Vec::new();
    // The best filled gain, with its weight and place before filling. One item gives a target from the start.
    let mut best = (items.iter().map(|&(weight, gain)| filled(weight, gain)).fold(0, i64::max) - 1, 0, 0);
    // The horizon is the last weight that another item than the filler has reached.
    let (mut weight, mut horizon, mut record, mut work) = (0, 0, -1, 0);
    while weight <= horizon {
        let Cell { gain, last, parent } = cells[weight as usize & (length - 1)];
        // Otherwise a lighter weight gains as much, and whatever fits on this one fits on that.
        if gain > record {
            let place = stepped.len() as u32;
            stepped.push([last, parent]);
            record = gain;
            if filled(weight, gain) > best.0 {
                best = (filled(weight, gain), weight, place);
            }
            // Even with the rest filled at the best ratio, an item that loses more than this cannot beat the best.
            let gap = loss(capacity - weight, best.0 + 1 - gain);
            let open = losses[..=last as usize].partition_point(|&loss| loss <= gap);
            for (last, &(step, step_gain)) in (0..).zip(&items[..open]).filter(|(_, item)| weight + item.0 <= capacity)
            {
                let cell = &mut cells[(weight + step) as usize & (length - 1)];
                if (gain + step_gain, cell.last) > (cell.gain, last) {
                    *cell = Cell { gain: gain + step_gain, last, parent: place };
                    horizon = horizon.max(if last > 0 { weight + step } else { 0 });
                }
            }
            work += STEP_WORK + CELL_WORK * open as u64;
        }
        (weight, work) = (weight + 1, work + CELL_WORK);
        if work > WORK_BETWEEN_CHECKS {
            limits.spend(std::mem::take(&mut work))?;
            limits.admit((size_of_val(&cells[..]) + 2 * size_of_val(&stepped[..])) as u64)?;
            if weight > TUNING.step_off_farthest {
                return Ok(None);
            }
        }
    }
    let (mut point, mut place) = (vec![0; instance.items.len()], best.2);
    point[0] = (capacity - best.1) / filler.weight;
    while place > 0 {
        let [last, parent] = stepped[place as usize];
        point[order[last as usize]] += 1;
        place = parent;
    }
    Ok(Some(point))
}

/// The items that gain more than all lighter ones. The first of `items` is among them.
/// Without bounds, a lighter one can replace each copy of any other.
fn undominated(items: &[Item]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..items.len()).collect();
    order.order_by_key(|&at| (items[at].weight, at));
    let mut record = 0;
    order.retain(|&at| {
        let is_richer = items[at].gain > record;
        record = record.max(items[at].gain);
        is_richer
    });
    order
}
