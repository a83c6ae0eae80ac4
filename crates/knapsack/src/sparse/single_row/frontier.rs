//! One pass of dynamic programming over a single inequality, the classical knapsack.
//!
//! A state that is no lighter and gains no more than another is dropped, since whatever completes it does as well on
//! the other. So a layer is a list that rises in both weight and gain. Each state is bounded by filling its residual
//! greedily with the undecided pieces and a fraction of one more. The test against the cutoff is exact.
//!
//! Source: Nemhauser and Ullmann, "Discrete dynamic programming and capital allocation" (1969).

use int_rows::float::{LowerBound, UpperBound};
use int_rows::{Sorting, Word};
use run_limits::{Limits, Stop};
use search_core::problem::system::{System, activity_bounds, slowness};

use super::greedy::{Greedy, Piece};
use crate::sparse::lagrangian::unit::Unit;
use crate::sparse::states::decisions::{Decisions, History};
use crate::sparse::states::pass::{Beam, Pass, Passed};

const STATES_BETWEEN_CHECKS: usize = 1 << 16;
/// The work of merging a state, and of one move of the greedy filling, in 64-bit words.
const STATE_WORK: u64 = 15;
const MOVE_WORK: u64 = 3;

#[derive(Clone)]
struct State<W> {
    weight: W,
    gain: W,
    history: History,
}

/// Whether the system has one row, with one side, which every item's cheap direction fills.
pub(crate) fn suits<W: Word>(system: &System<W>) -> bool {
    let [row] = &system.rows[..] else { return false };
    row.sides.lower.is_none()
        && row.sides.upper.is_some()
        && row.terms.len() == system.bounds.len()
        && row.terms.iter().all(|(item, factor)| factor.signum() == -system.costs[*item].signum())
}

/// How far the row of a system that [`suits`] may rise above its least activity.
pub(crate) fn capacity<W: Word>(system: &System<W>) -> W {
    let row = &system.rows[0];
    row.sides.upper.clone().expect("the row has an upper side") - activity_bounds(row, &system.bounds).0
}

pub(crate) fn run<W: Word>(system: &System<W>, pass: &Pass<W>, limits: &Limits) -> Result<Passed<W>, Stop> {
    let residual = capacity(system);
    let pieces = pieces_by_ratio(system);
    // Items with negative coefficients start at their bounds, where the cost is at its highest.
    let needed = system.most_cost() - &pass.cutoff;
    let unit = Unit::of_costs(system);
    let highest_cost = unit.float(&system.most_cost());
    let mut order: Vec<usize> = (0..pieces.len()).collect();
    // Heavy pieces go first: the light ones that remain make the greedy bound close.
    order.order_by(|&a, &b| pieces[b].weight.cmp(&pieces[a].weight));

    let (mut passed, mut decisions) = (Passed::default(), Decisions::default());
    let mut greedy = Greedy::new(&pieces, unit);
    let mut states = vec![State { weight: W::zero(), gain: W::zero(), history: History::default() }];
    let (mut next, mut bounds) = (Vec::new(), Vec::new());
    // The weight and gain of the debug solution so far, and the pieces that it takes.
    let mut sought = pass.debug_solution.values().map(|point| (W::zero(), W::zero(), taken_by(point, system, &pieces)));
    for &piece in &order {
        limits.admit(decisions.bytes + (states.len() * 6 * (size_of::<State<W>>() + 8)) as u64)?;
        limits.spend(MOVE_WORK * slowness::<W>() * std::mem::take(&mut greedy.moves))?;
        greedy.remove(piece);
        next.clear();
        bounds.clear();
        merge(&states, &pieces[piece], &residual, limits, |state| {
            if let Some(gain) = greedy.gain_if_enough(&(residual.clone() - &state.weight), &state.gain, &needed) {
                // The margin covers the roundings of both floats. Its 1 covers a fraction that underflowed, which takes
                // less than 2^-1074 of a finite gain.
                bounds.push(LowerBound::new(highest_cost - gain.get() - 1e-14 * (highest_cost + gain.get() + 1.0)));
                next.push(state);
            }
        })?;
        std::mem::swap(&mut states, &mut next);
        if let Some((weight, gain, _)) = sought.as_mut().filter(|(_, _, takes)| takes[piece]) {
            *weight += &pieces[piece].weight;
            *gain += &pieces[piece].gain;
        }
        let is_dominated = |states: &[State<W>]| {
            sought.iter().all(|(weight, gain, _)| states.iter().any(|at| at.weight <= *weight && at.gain >= *gain))
        };
        pass.debug_solution.check("dominance or the greedy bound", |_| is_dominated(&states));
        if states.len() > pass.width {
            let mut beam = Beam::new(bounds.iter().copied(), UpperBound::NONE, pass.width, &mut passed.lowest_dropped);
            let mut bounds = bounds.iter();
            states.retain(|_| bounds.next().is_some_and(|&bound| beam.keeps(bound)));
            if !is_dominated(&states) {
                let lowest = passed.lowest_dropped.map(|lowest| unit.least(lowest));
                let covers = |point: &[W]| lowest.is_some_and(|lowest| lowest <= Some(system.cost_of(point).wide()));
                pass.debug_solution.check("beam selection", covers);
                sought = None;
            }
        }
        decisions.end_layer(states.iter_mut().map(|state| &mut state.history));
        passed.states += states.len();
        if states.is_empty() {
            break;
        }
    }
    if let Some(state) = states.last() {
        let moves: Vec<_> = order.iter().map(|&piece| (pieces[piece].item, pieces[piece].copies.clone())).collect();
        let mut point = Passed::point(system, &moves, &decisions.of(state.history));
        count_down(&mut point, system);
        passed.best = Some(point);
    }
    Ok(passed)
}

/// For each piece, whether `point` takes it. An item's pieces come by falling size.
fn taken_by<W: Word>(point: &[W], system: &System<W>, pieces: &[Piece<W>]) -> Vec<bool> {
    let mut left = point.to_vec();
    count_down(&mut left, system);
    let takes = |piece: &Piece<W>| {
        let takes = left[piece.item] >= piece.copies;
        if takes {
            left[piece.item] -= &piece.copies;
        }
        takes
    };
    pieces.iter().map(takes).collect()
}

/// Counts the items with negative coefficients down from their bounds, or up again.
fn count_down<W: Word>(point: &mut [W], system: &System<W>) {
    for (item, _) in system.rows[0].terms.iter().filter(|(_, factor)| factor.is_negative()) {
        point[*item] = system.bounds[*item].clone() - &point[*item];
    }
}

/// By falling gain for each unit of weight.
fn pieces_by_ratio<W: Word>(system: &System<W>) -> Vec<Piece<W>> {
    let mut pieces = Vec::new();
    for (item, factor) in &system.rows[0].terms {
        let mut left = system.bounds[*item].clone();
        while left.is_positive() {
            let copies = left.div_ceil(&W::from(2));
            left -= &copies;
            let (weight, gain) = (factor.abs() * &copies, system.costs[*item].abs() * &copies);
            pieces.push(Piece { item: *item, copies, weight, gain });
        }
    }
    pieces.order_by(|a, b| W::compare_products([&b.gain, &a.weight], [&a.gain, &b.weight]));
    pieces
}

/// Sends to `keep`, by rising weight, the undominated states that take or leave the piece.
fn merge<W: Word>(
    states: &[State<W>],
    piece: &Piece<W>,
    residual: &W,
    limits: &Limits,
    mut keep: impl FnMut(State<W>),
) -> Result<(), Stop> {
    let fitting = states.partition_point(|state| state.weight.clone() + &piece.weight <= *residual);
    let (mut leaving, mut taking) = (0, 0);
    let mut record = -W::one();
    while leaving < states.len() || taking < fitting {
        if (leaving + taking) % STATES_BETWEEN_CHECKS == 0 {
            let left = states.len() + fitting - leaving - taking;
            limits.spend(STATE_WORK * slowness::<W>() * left.min(STATES_BETWEEN_CHECKS) as u64)?;
        }
        let taker = states[..fitting].get(taking).map(|state| State {
            weight: state.weight.clone() + &piece.weight,
            gain: state.gain.clone() + &piece.gain,
            history: state.history.then(true),
        });
        let comes_first = |taker: &State<W>| {
            states.get(leaving).is_none_or(|leaver| (&taker.weight, &leaver.gain) < (&leaver.weight, &taker.gain))
        };
        let state = if let Some(taker) = taker.filter(comes_first) {
            taking += 1;
            taker
        } else {
            leaving += 1;
            let leaver = &states[leaving - 1];
            State { history: leaver.history.then(false), ..leaver.clone() }
        };
        if state.gain > record {
            record = state.gain.clone();
            keep(state);
        }
    }
    Ok(())
}
