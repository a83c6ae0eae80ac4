//! Meeting in the middle with costs, for one row of few items where no bound prunes.
//!
//! The items are dealt into two halves. Each half lists the weights that it can reach, with the least cost of each, and
//! one sweep over both lists finds the cheapest pair that fills the capacity up to the slack. The time is that of the
//! lists, which are short where few copies fit, however long the numbers are.
//!
//! To come nearest to 20 from below with 3, 5, 9 and 11, the halves reach 0, 3, 9, 12 and 0, 5, 11, 16. The best
//! partners of 0, 3, 9 and 12 are 16, 16, 11 and 5, and 9 + 11 is exact.
//!
//! Source: Horowitz and Sahni, "Computing partitions with applications to the knapsack problem" (1974).

use std::collections::VecDeque;

use int_rows::{Row, Sorting, Word, with_word};
use run_limits::{Limits, Stop};
use search_core::guided::{self, Guided};
use search_core::problem::Problem;
use search_core::problem::system::{activity_bounds, finite_sides, slowness_at};
use search_core::{Halt, Incumbent, Solver};

use crate::sparse::passes::with_upper_side;
use crate::sparse::tuning::TUNING;

const STATES_BETWEEN_CHECKS: usize = 1 << 14;
/// The work of one state in a merge or the sweep, in 64-bit words.
const STATE_WORK: u64 = 8;

pub(crate) struct Halves;

impl Halves {
    /// Whether there are costs and few enough items, in one row or in one that has far longer numbers than the rest.
    pub(crate) fn suits(problem: &Problem) -> bool {
        let columns = problem.bounds.iter().zip(problem.slacks()).filter(|(_, is_slack)| !is_slack);
        let long_rows = || problem.guides.iter().filter(|guide| longest(&guide.row) > TUNING.long_row_bits).count();
        columns.map(|(bound, _)| bound.bits()).sum::<u64>() <= TUNING.most_halves_pieces
            && problem.has_objective()
            && (problem.guides.len() <= 1 || long_rows() == 1)
    }
}

impl Solver for Halves {
    fn optimise(&self, problem: &Problem, incumbent: &Incumbent, limits: &Limits) -> Result<(), Halt> {
        guided::run(problem, incumbent, |view| with_word!(view.bits(), solve(view, limits)))
    }
}

fn longest<W: Word>(row: &Row<W>) -> u64 {
    row.terms.iter().map(|term| term.1.wide().bits()).max().unwrap_or(0)
}

/// Solves for the row with the longest numbers alone. That bounds the whole, and settles it if the other rows hold too.
fn solve<W: Word>(view: &Guided, limits: &Limits) -> Result<(), Halt> {
    let system = view.system::<W>();
    // Dominance needs the free side to be the lower.
    let row = with_upper_side(system.rows.iter().max_by_key(|row| longest(row)).expect("a view has a row").clone());
    // Each item counts from the end at which it weighs least, so that all weights are positive.
    let start = |(item, cost): (usize, &W)| {
        let is_full = row.coefficient(item).unwrap_or(cost).is_negative();
        if is_full { system.bounds[item].clone() } else { W::zero() }
    };
    let mut point: Vec<W> = system.costs.iter().enumerate().map(start).collect();
    let item = |(item, factor): &(usize, W)| Item {
        weight: factor.abs(),
        cost: system.costs[*item].clone() * factor.signum(),
        copies: system.bounds[*item].clone(),
    };
    let items: Vec<Item<W>> = row.terms.iter().map(item).collect();
    let activity = activity_bounds(&row, &system.bounds);
    let (lower, upper) = finite_sides(&row, &activity);
    let window = Window { least: lower - &activity.0, most: upper - &activity.0 };
    let Some(copies) = cheapest(&items, &window, view.bits(), limits)? else { return Ok(()) };
    row.terms.iter().zip(copies).for_each(|((item, factor), copies)| point[*item] += copies * factor.signum());
    view.raise_bound(system.cost_of(&point).wide());
    if system.admits(&point) {
        view.offer(&point)
    } else {
        Err(Halt::Unsuited("the best point of one row breaks another".into()))
    }
}

/// Its weight is positive.
struct Item<W> {
    weight: W,
    cost: W,
    copies: W,
}

#[derive(Clone)]
struct State<W> {
    weight: W,
    cost: W,
    /// A bit for each of the half's pieces.
    taken: u128,
}

/// The weight that the items must have together.
struct Window<W> {
    least: W,
    most: W,
}

struct Half<W> {
    /// By rising weight.
    states: Vec<State<W>>,
    /// Each is an item and some copies of it.
    pieces: Vec<(usize, W)>,
    /// The weight of all pieces of either half that this one has not decided.
    undecided: W,
}

impl<W: Word> Half<W> {
    /// Takes or leaves one more piece in every state.
    fn decide(&mut self, piece: &State<W>, window: &Window<W>, work: u64, limits: &Limits) -> Result<(), Stop> {
        self.undecided -= &piece.weight;
        let (room, needed) = (window.most.clone() - &piece.weight, window.least.clone() - &self.undecided);
        // Whatever the other pieces do, a state up to this weight stays within the capacity.
        let always_fits = window.most.clone() - &self.undecided;
        let (leavers, has_floor) = (&self.states, window.least.is_positive());
        let takers = leavers[..leavers.partition_point(|state| state.weight <= room)].iter().map(|state| State {
            weight: state.weight.clone() + &piece.weight,
            cost: state.cost.clone() + &piece.cost,
            taken: state.taken | piece.taken,
        });
        let mut next: Vec<State<W>> = Vec::with_capacity(leavers.len() + takers.len());
        let (mut leavers, mut takers) = (leavers.iter().cloned().peekable(), takers.peekable());
        for count in 0.. {
            if count % STATES_BETWEEN_CHECKS == 0 {
                limits.spend(work * (leavers.len() + takers.len()).min(STATES_BETWEEN_CHECKS) as u64)?;
            }
            let is_first = |taker: &State<W>| leavers.peek().is_none_or(|leaver| taker.weight < leaver.weight);
            let is_taker = takers.peek().is_some_and(is_first);
            let Some(state) = (if is_taker { takers.next() } else { leavers.next() }) else { break };
            match next.last_mut() {
                // It cannot reach the window even with all that is undecided.
                _ if state.weight < needed => {}
                // The two have the same completions, so only the cheaper matters.
                Some(last) if last.weight == state.weight || !has_floor && state.weight <= always_fits => {
                    if state.cost < last.cost {
                        *last = state;
                    }
                }
                // Without a least weight, the lighter has all completions of the heavier.
                Some(last) if !has_floor && last.cost <= state.cost => {}
                _ => next.push(state),
            }
        }
        self.states = next;
        Ok(())
    }
}

/// The copies of each item in a cheapest choice within the window, if there is one. No sum has more than `bits`.
fn cheapest<W: Word>(
    items: &[Item<W>],
    window: &Window<W>,
    bits: u64,
    limits: &Limits,
) -> Result<Option<Vec<W>>, Halt> {
    let mut halves = [(); 2].map(|()| Half {
        states: vec![State { weight: W::zero(), cost: W::zero(), taken: 0 }],
        pieces: Vec::new(),
        undecided: items.iter().fold(W::zero(), |sum, item| sum + item.weight.clone() * &item.copies),
    });
    let work = STATE_WORK * slowness_at(bits);
    let state_bytes = size_of::<State<W>>() as u64 + if bits > 128 { bits / 4 + 32 } else { 0 };
    // Light items lengthen a list most, so they go first, and the heavy ones even the lists out.
    let mut order: Vec<usize> = (0..items.len()).collect();
    order.order_by_key(|&item| &items[item].weight);
    for item in order {
        let own = usize::from(halves[1].states.len() < halves[0].states.len());
        let mut left = items[item].copies.clone();
        while left.is_positive() {
            let (length, other) = (halves[own].states.len(), halves[1 - own].states.len());
            let bit = 1_u128.checked_shl(halves[own].pieces.len() as u32).filter(|_| length <= TUNING.most_half_states);
            let taken = bit.ok_or_else(|| Halt::Unsuited("its halves reach too many weights".into()))?;
            limits.admit((3 * length + 2 * other) as u64 * state_bytes)?;
            // Pieces of half of what is left add up to every number of copies.
            let copies = left.div_ceil(&W::from(2));
            left -= &copies;
            let [weight, cost] = [&items[item].weight, &items[item].cost].map(|number| number.clone() * &copies);
            halves[own].decide(&State { weight, cost, taken }, window, work, limits)?;
            halves[own].pieces.push((item, copies));
        }
    }
    let Some(pair) = best_pair(&halves[0].states, &halves[1].states, window, work, limits)? else { return Ok(None) };
    let mut values = vec![W::zero(); items.len()];
    for (half, taken) in halves.iter().zip(pair) {
        let pieces = half.pieces.iter().enumerate().filter(|(bit, _)| taken >> bit & 1 == 1);
        pieces.for_each(|(_, (item, copies))| values[*item] += copies);
    }
    Ok(Some(values))
}

/// What the cheapest two states take whose weights add up to one in the window.
fn best_pair<W: Word>(
    left: &[State<W>],
    right: &[State<W>],
    window: &Window<W>,
    work: u64,
    limits: &Limits,
) -> Result<Option<[u128; 2]>, Stop> {
    // As the left state gets lighter, the window slides up the right list. `partners` holds those of its states that
    // no heavier one undercuts, so the first is the cheapest.
    let (mut partners, mut unseen) = (VecDeque::<&State<W>>::new(), right.iter().peekable());
    let mut best: Option<(W, [u128; 2])> = None;
    for (count, state) in left.iter().rev().enumerate() {
        if count % STATES_BETWEEN_CHECKS == 0 {
            limits.spend(2 * work * (left.len() - count).min(STATES_BETWEEN_CHECKS) as u64)?;
        }
        let (least, most) = (window.least.clone() - &state.weight, window.most.clone() - &state.weight);
        while let Some(partner) = unseen.next_if(|partner| partner.weight <= most) {
            while partners.pop_back_if(|last| last.cost >= partner.cost).is_some() {}
            partners.push_back(partner);
        }
        while partners.pop_front_if(|first| first.weight < least).is_some() {}
        if let Some(partner) = partners.front() {
            let cost = state.cost.clone() + &partner.cost;
            if best.as_ref().is_none_or(|best| cost < best.0) {
                best = Some((cost, [state.taken, partner.taken]));
            }
        }
    }
    Ok(best.map(|best| best.1))
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;
    use proptest::collection::vec;
    use proptest::prelude::*;
    use test_systems::seeded;

    use super::*;

    proptest! {
        #![proptest_config(seeded(600))]

        /// The slack is missing, short, or as long as the capacity.
        #[test]
        fn the_halves_agree_with_a_table_of_every_weight(
            mut items in vec((2..40_usize, -30..30_i64, 1..6_usize), 1..8),
            (tenths, slack, price) in (1..11_usize, prop_oneof![Just(0), 1..6_usize, Just(usize::MAX)], -2..3_i64),
            shift in prop_oneof![Just(0), Just(70), Just(200_u32)],
        ) {
            let capacity = (items.iter().map(|item| item.0 * item.2).sum::<usize>() * tenths / 10).max(1);
            items.extend((slack > 0).then_some((1, price, slack.min(capacity))));
            let mut table: Vec<Option<i64>> = (0..=capacity).map(|weight| (weight == 0).then_some(0)).collect();
            for &(weight, cost, bound) in &items {
                for at in (0..bound).flat_map(|_| (weight..=capacity).rev()) {
                    table[at] = table[at].into_iter().chain(table[at - weight].map(|before| before + cost)).min();
                }
            }
            let problem = Problem::new(
                items.iter().map(|item| item.0.into()).collect(),
                items.iter().map(|item| BigInt::from(item.1) << shift).collect(),
                items.iter().map(|item| item.2.into()).collect(),
                capacity.into(),
            );
            let incumbent = Incumbent::new(&problem);
            prop_assert_eq!(Halves.optimise(&problem, &incumbent, &Limits::none()), Ok(()));
            prop_assert_eq!(incumbent.best_cost(), table[capacity].map(|cost| BigInt::from(cost) << shift));
        }
    }
}
