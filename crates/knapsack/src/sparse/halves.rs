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

use int_rows::{Word, with_word};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use run_limits::{Limits, Stop};

use crate::engine::Engine;
use crate::problem::system::slowness_at;
use crate::problem::{Problem, dot};
use crate::search::{Halt, Incumbent, Solver};

/// The pieces of both halves together. With more, a list is too long unless nearly all its weights coincide.
const MOST_PIECES: u64 = 200;
/// The states of one half. Longer lists take more time than bounds and lattices are likely to.
const MOST_STATES: usize = 1 << 24;
const STATES_BETWEEN_CHECKS: usize = 1 << 14;
/// The work of one state in a merge or the sweep, in 64-bit words.
const STATE_WORK: u64 = 8;

pub(crate) struct Halves;

impl Halves {
    /// Whether the equation is one row, with costs and few enough items.
    pub(crate) fn suits(problem: &Problem) -> bool {
        let slack = || slack_of(problem);
        let pieces = |slack| {
            (0..problem.len()).filter(|&item| Some(item) != slack).map(|at| problem.bounds[at].bits()).sum::<u64>()
        };
        problem.guides.len() <= 1 && problem.has_objective() && pieces(slack()) <= MOST_PIECES
    }
}

impl Solver for Halves {
    fn engine(&self) -> Engine {
        Engine::Sparse
    }

    fn reads_guides(&self) -> bool {
        false
    }

    fn optimise(&self, problem: &Problem, incumbent: &Incumbent, limits: &Limits) -> Result<(), Halt> {
        let (slack, weights) = (slack_of(problem), &problem.weights);
        // An item displaces its weight in slack, so the slack's cost passes to the others.
        let price = slack.map_or(BigInt::ZERO, |slack| problem.costs[slack].clone());
        let costs: Vec<BigInt> =
            problem.costs.iter().zip(weights).map(|(cost, weight)| cost - &price * weight).collect();
        let sizes: Vec<BigInt> = costs.iter().map(BigInt::abs).collect();
        let bits = problem.total_weight().bits().max(dot(&sizes, &problem.bounds).bits());
        let Some(mut values) = with_word!(bits, cheapest(problem, &costs, slack, bits, limits))? else { return Ok(()) };
        if let Some(slack) = slack {
            values[slack] = &problem.capacity - dot(weights, &values);
        }
        if incumbent.offer(&values) {
            Ok(())
        } else {
            Err(Halt::Unsuited("its solution failed the exact check".into()))
        }
    }
}

/// The widest item of weight 1.
fn slack_of(problem: &Problem) -> Option<usize> {
    (0..problem.len()).filter(|&item| problem.weights[item].is_one()).max_by_key(|&item| &problem.bounds[item])
}

#[derive(Clone)]
struct State<W> {
    weight: W,
    cost: W,
    /// A bit for each of the half's pieces.
    taken: u128,
}

/// The weight that the items other than the slack must have together.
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
        let carefree = window.most.clone() - &self.undecided;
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
                Some(last) if last.weight == state.weight || !has_floor && state.weight <= carefree => {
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

/// The values of a cheapest solution, with the slack at 0. `None` if there is no solution.
fn cheapest<W: Word>(
    problem: &Problem,
    costs: &[BigInt],
    slack: Option<usize>,
    bits: u64,
    limits: &Limits,
) -> Result<Option<Vec<BigInt>>, Halt> {
    let Problem { weights, bounds, capacity, .. } = problem;
    let spare = slack.map_or(BigInt::ZERO, |slack| bounds[slack].clone());
    let window = Window { least: W::narrow(&(capacity - &spare)), most: W::narrow(capacity) };
    let mut halves = [(); 2].map(|()| Half {
        states: vec![State { weight: W::zero(), cost: W::zero(), taken: 0 }],
        pieces: Vec::new(),
        undecided: W::narrow(&(problem.total_weight() - &spare)),
    });
    let work = STATE_WORK * slowness_at(bits);
    let state_bytes = size_of::<State<W>>() as u64 + if bits > 128 { bits / 4 + 32 } else { 0 };
    // Light items lengthen a list most, so they go first, and the heavy ones even the lists out.
    let mut items: Vec<usize> = (0..problem.len()).filter(|&item| Some(item) != slack).collect();
    items.sort_by_key(|&item| &weights[item]);
    for item in items {
        let own = usize::from(halves[1].states.len() < halves[0].states.len());
        let mut left = W::narrow(&bounds[item]);
        while left.is_positive() {
            let (length, other) = (halves[own].states.len(), halves[1 - own].states.len());
            let bit = 1_u128.checked_shl(halves[own].pieces.len() as u32).filter(|_| length <= MOST_STATES);
            let taken = bit.ok_or_else(|| Halt::Unsuited("its halves reach too many weights".into()))?;
            limits.admit((3 * length + 2 * other) as u64 * state_bytes)?;
            // Pieces of half of what is left add up to every number of copies.
            let copies = left.div_ceil(&W::from(2));
            left -= &copies;
            let [weight, cost] = [&weights[item], &costs[item]].map(|number| W::narrow(number) * &copies);
            halves[own].decide(&State { weight, cost, taken }, &window, work, limits)?;
            halves[own].pieces.push((item, copies));
        }
    }
    let Some(pair) = best_pair(&halves[0].states, &halves[1].states, &window, work, limits)? else { return Ok(None) };
    let mut values = vec![BigInt::zero(); problem.len()];
    for (half, taken) in halves.iter().zip(pair) {
        let pieces = half.pieces.iter().enumerate().filter(|(bit, _)| taken >> bit & 1 == 1);
        pieces.for_each(|(_, (item, copies))| values[*item] += copies.wide());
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
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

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
            let problem = Problem {
                weights: items.iter().map(|item| item.0.into()).collect(),
                costs: items.iter().map(|item| BigInt::from(item.1) << shift).collect(),
                bounds: items.iter().map(|item| item.2.into()).collect(),
                capacity: capacity.into(),
                guides: Vec::new(),
            };
            let incumbent = Incumbent::new(&problem);
            prop_assert_eq!(Halves.optimise(&problem, &incumbent, &Limits::none()), Ok(()));
            prop_assert_eq!(incumbent.best_cost(), table[capacity].map(|cost| BigInt::from(cost) << shift));
        }
    }
}
