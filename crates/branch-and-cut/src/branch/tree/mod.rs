//! Branch and bound: plunges from the node of least bound.
//!
//! When the waiting nodes fill their share of the memory, each plunge runs to its end, which needs no more than a path.

mod branching;
mod node;

use std::rc::Rc;

use int_rows::Word;
use search_core::Halt;

use super::domain::{Failure, Literal};
use super::relaxation::NODE_WORK;
use super::state::State;
use crate::branch::tuning::TUNING;
use crate::host::Ruling;
use branching::Split;
use node::{Node, Path, Queue};

pub(super) struct Tree {
    queue: Queue,
    /// The nodes of the present plunge, the next one last.
    stack: Vec<Node>,
    leaves: u64,
    made: u64,
    pub(super) searched: u64,
    /// The last box that was one point.
    pub(super) last_point: Option<Vec<i64>>,
    /// The simplex method's iterations in nodes, its work in trials, and its iterations at the last split.
    node_iterations: u64,
    trial_work: u64,
    last_split: u64,
}

impl Tree {
    pub(super) fn new(state: &State) -> Self {
        Self {
            queue: Queue::default(),
            stack: vec![Node { bound: state.bound, ..Node::default() }],
            leaves: 0,
            made: 0,
            searched: 0,
            last_point: None,
            node_iterations: 0,
            trial_work: 0,
            last_split: 0,
        }
    }

    pub(super) fn open(&self) -> usize {
        self.queue.len() + self.stack.len()
    }

    pub(super) fn bytes(&self) -> u64 {
        self.queue.bytes + 200 * self.stack.len() as u64
    }

    /// Searches one node. True if it was split, and the state is still at it.
    pub(super) fn step(&mut self, state: &mut State) -> Result<bool, Halt> {
        if state.poll() {
            self.queue.retain(|node| Self::may_improve(node, state));
        }
        let Some(node) = self.next(state) else { return Ok(false) };
        if !Self::may_improve(&node, state) {
            return Ok(false);
        }
        self.searched += 1;
        let bound = self.bound(&node, state)?.filter(|&bound| !state.is_past_cutoff(bound));
        if let Some(path) = &node.path {
            state.pseudo_costs.note_outcome(path.literal.variable, bound.is_none());
        }
        let is_split = match bound {
            Some(bound) => self.split(&node, bound.max(node.bound).max(state.bound), state)?,
            None => false,
        };
        self.leaves += u64::from(!is_split);
        state.limits.spend(1000 + 6 * state.program.columns() as u64)?;
        Ok(is_split)
    }

    /// A node whose proved bound is past the cutoff has no point that beats the incumbent.
    fn may_improve(node: &Node, state: &State) -> bool {
        let is_kept = !state.is_past_cutoff(node.bound);
        let is_outside = |point: &[i64]| node.decisions().iter().any(|literal| !literal.holds_at(point));
        state.domain.debug_solution().check("a node's bound", |point| is_kept || is_outside(point));
        is_kept
    }

    fn is_full(&self, state: &State) -> bool {
        self.queue.bytes > state.limits.memory() / TUNING.queue_divisor
    }

    fn next(&mut self, state: &mut State) -> Option<Node> {
        // Bounds rise along a plunge, so its first node has the least.
        state.raise_bound(self.stack.first().map(|node| node.bound).into_iter().chain(self.queue.least_bound()).min()?);
        let is_near = |node: &Node| {
            let rise = (node.bound - state.bound).float();
            state.domain.cutoff().is_none_or(|cutoff| rise <= TUNING.plunge_gap * (cutoff - state.bound).float())
        };
        if !self.is_full(state) && (self.leaves > TUNING.plunge_leaves || !self.stack.last().is_some_and(is_near)) {
            self.stack.drain(..).for_each(|node| self.queue.push(node));
            self.leaves = 0;
        }
        self.stack.pop().or_else(|| self.queue.pop())
    }

    /// Takes the node's decisions, keeping those that the domain has already.
    fn enter(&mut self, node: &Node, state: &mut State) -> Result<(), Failure> {
        let (decisions, domain) = (node.decisions(), &mut state.domain);
        if self.stack.is_empty() && domain.has_news_for_root(TUNING.nogoods) && !domain.settle_root(TUNING.nogoods) {
            return Err(Failure::Crossed);
        }
        let shared =
            (0..domain.depth().min(decisions.len())).take_while(|&at| domain.decision(at) == decisions[at]).count();
        domain.backtrack(shared.min(decisions.len().saturating_sub(1)));
        domain.propagate()?;
        let mut length = 0;
        for &literal in &decisions[domain.depth()..] {
            length = domain.propagator().trail().len();
            domain.decide(literal)?;
        }
        if let Some(last) = decisions.last() {
            state.pseudo_costs.note_inferences(last.variable, domain.propagator().trail().len() - length);
        }
        Ok(())
    }

    /// `None` if the node is refuted.
    fn bound(&mut self, node: &Node, state: &mut State) -> Result<Option<i128>, Halt> {
        if let Err(failure) = self.enter(node, state) {
            state.learn(failure);
            state.domain.backtrack(state.domain.depth().saturating_sub(1));
            state.domain.spend(state.limits)?;
            return Ok(None);
        }
        let simplex = &mut state.relaxation.simplex;
        let iterations = simplex.iterations();
        // A child of the last split starts from the present basis, which is still close to its parent's.
        let is_near = node.number + 2 > self.made && iterations - self.last_split < 20;
        node.basis.iter().filter(|_| !is_near).for_each(|basis| simplex.set_basis(basis));
        let bound = state.bound_box(NODE_WORK)?;
        let relaxation = &state.relaxation;
        self.node_iterations += relaxation.simplex.iterations() - iterations;
        if let (Some(path), Some((objective, distance))) = (&node.path, node.parent) {
            let cutoff = state.domain.cutoff().map(|cutoff| cutoff.float() + 1.0);
            let reached = if bound.is_some() { relaxation.is_optimal.then_some(relaxation.objective) } else { cutoff };
            reached
                .inspect(|reached| state.pseudo_costs.note_gain(path.literal.variable, reached - objective, distance));
        }
        Ok(bound)
    }

    /// False if the box is one point, which is then offered, or if the host has settled it.
    fn split(&mut self, node: &Node, bound: i128, state: &mut State) -> Result<bool, Halt> {
        // Trials get a start in proportion to the program, and then a share of the other solves.
        let before = state.relaxation.simplex.work();
        let allowed = (before - self.trial_work) / 2 + TUNING.strong_branching_work.at(state.program.size());
        let (fewest, most) = TUNING.strong_branching_iterations;
        let iterations = (2 * self.node_iterations / self.searched).clamp(fewest, most) as usize;
        let work = allowed.saturating_sub(self.trial_work).min(allowed / 4);
        let mut split = branching::choose(state, work, iterations);
        let simplex = &mut state.relaxation.simplex;
        self.trial_work += simplex.work() - before;
        simplex.spend(state.limits)?;
        if split.is_none() && !state.host.is_exact() {
            let ranges = state.domain.ranges();
            let inside = |(value, range): (i64, &(i64, i64))| value.clamp(range.0, range.1);
            let point: Vec<i64> = state.relaxation.rounded().into_iter().zip(&ranges).map(inside).collect();
            match state.host.rule(&ranges, &point, state.limits)? {
                Ruling::Settled => return Ok(false),
                Ruling::Split { column, below } => split = Some(Split::blind(column, below, &point)),
                Ruling::Open => {}
            }
        }
        let Some(Split { column, below, distances, gains, rest }) =
            split.or_else(|| branching::without_guidance(state))
        else {
            let point = self.last_point.insert(state.domain.ranges().iter().map(|range| range.0).collect());
            state.try_point(point)?;
            state.poll();
            state.domain.assert_empty("a box of one point");
            return Ok(false);
        };
        let simplex = &state.relaxation.simplex;
        self.last_split = simplex.iterations();
        let basis = Rc::new(simplex.basis());
        let basis = (!self.is_full(state)).then_some(basis);
        let is_up_first = if gains.iter().any(|gain| gain.is_infinite()) {
            gains[1].is_infinite()
        } else {
            distances[1] < TUNING.up_first_distance
        };
        let (literals, objective) =
            ([Literal::at_most(column, below), Literal::at_least(column, below + 1)], state.relaxation.objective);
        for child in [usize::from(!is_up_first), usize::from(is_up_first)] {
            self.made += 1;
            self.stack.push(Node {
                path: Some(Rc::new(Path { literal: literals[child], parent: node.path.clone() })),
                bound,
                estimate: objective + gains[child] + rest,
                parent: state.relaxation.is_optimal.then_some((objective, distances[child])),
                basis: basis.clone(),
                number: self.made,
            });
        }
        Ok(true)
    }
}
