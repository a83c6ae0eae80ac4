//! Depth-first search of one box, with a tableau for each open branch.

mod debug;
mod visit;

use fearless_simd::Simd;
use int_rows::float::LowerBound;
use run_limits::Limits;
use search_core::{DebugSolution, Halt};
use vectorise::with_simd;

use self::debug::contains;
use self::visit::Solved;
use super::branching::Choice;
use super::costs;
use super::meeting::Meeting;
use super::node::{Column, Node};
use super::program::{Program, Range};
use super::proof::Prover;
use super::simplex::{DualStep, step_past};
use super::tuning::TUNING;
use crate::host::Host;

/// A box, as the range of each variable, and a bound on the scaled costs in it.
pub(super) struct Part {
    pub(super) bound: LowerBound,
    pub(super) ranges: Vec<Range>,
}

/// A branch that waits for its turn.
struct Open<const V: usize> {
    node: Node<V>,
    bound: LowerBound,
    /// The work so far when it was made.
    since: u64,
}

pub(super) struct Diver<'a, const V: usize> {
    program: &'a Program<'a, V>,
    host: &'a dyn Host,
    limits: &'a Limits,
    prover: Prover<'a, V>,
    meeting: Meeting<'a, V>,
    /// The share of the gap that a column may use before it is fixed. Below 1, the search proves nothing.
    share: f64,
    /// The branches that wait are `stack[..depth]`. The rest keep their memory.
    stack: Vec<Open<V>>,
    depth: usize,
    /// By variable. Up to date for the items that the present node has fixed.
    ranges: Vec<Range>,
    /// The greatest scaled cost of interest.
    cutoff: f64,
    /// A bound on the whole of the first box.
    pub(super) first_bound: Option<LowerBound>,
    debug_solution: DebugSolution<f32>,
    work: u64,
    /// How much of the work the limits know of.
    counted: u64,
}

impl<'a, const V: usize> Diver<'a, V> {
    pub(super) fn new(program: &'a Program<'a, V>, share: f64, host: &'a dyn Host, limits: &'a Limits) -> Self {
        Self {
            program,
            host,
            limits,
            prover: Prover::new(program),
            meeting: Meeting::new(program, limits.memory() / TUNING.index_memory_divisor),
            share,
            stack: Vec::new(),
            depth: 0,
            ranges: Vec::new(),
            cutoff: program.system.most_cost() as f64 * program.unit,
            first_bound: None,
            debug_solution: DebugSolution::NONE,
            work: 0,
            counted: 0,
        }
    }

    /// Searches `part`, but hands `defer` each branch that has waited for more than `patience`. Returns its work.
    pub(super) fn search(&mut self, part: Part, patience: u64, defer: &dyn Fn(Part)) -> Result<u64, Halt> {
        let (before, mut parts) = (self.work, vec![part]);
        while let Some(part) = parts.pop() {
            self.refresh()?;
            // The incumbent may have improved past the box's bound while it waited.
            if part.bound.exceeds(self.cutoff) {
                self.debug_solution.check("the bound of a deferred branch", |point| !contains(&part.ranges, point));
            } else if self.work - before > patience {
                defer(part);
            } else {
                // There is no copy for AVX-512, since each is large and the lanes are eight wide.
                with_simd!([as_avx2] simd => self.dive(simd, part, patience, defer, &mut parts))?;
            }
        }
        Ok(self.work - before)
    }

    /// Searches one box from a new tableau. Boxes that need another go to `parts`.
    #[inline(always)]
    fn dive<S: Simd>(
        &mut self,
        simd: S,
        Part { mut bound, ranges }: Part,
        patience: u64,
        defer: &dyn Fn(Part),
        parts: &mut Vec<Part>,
    ) -> Result<(), Halt> {
        let mut node = Node::new(simd, self.program, &ranges);
        self.work += 200 + (ranges.len() * (10 + 4 * V)) as u64;
        self.ranges = ranges;
        loop {
            let choice = match self.solve(simd, &mut node)? {
                Solved::CutOff => None,
                Solved::Optimal => self.examine(simd, &mut node, &mut bound, parts)?,
                Solved::Stuck => self.split(&node, bound, parts).map(|()| None)?,
            };
            if let Some(choice) = choice {
                self.branch(simd, &mut node, bound, choice)?;
            } else if self.depth == 0 {
                return Ok(());
            } else {
                self.depth -= 1;
                std::mem::swap(&mut node, &mut self.stack[self.depth].node);
                bound = self.stack[self.depth].bound;
            }
            // The oldest branch is the one nearest to the root. Its slot goes to the end, to be used again.
            if self.depth > 0 && self.work - self.stack[0].since > patience {
                defer(Part {
                    bound: self.stack[0].bound,
                    ranges: self.stack[0].node.ranges(self.program, &self.ranges),
                });
                self.stack[..self.depth].rotate_left(1);
                self.depth -= 1;
            }
        }
    }

    /// Turns the node into its more promising child. The other waits, unless it is refuted at once.
    #[inline(always)]
    fn branch<S: Simd>(&mut self, simd: S, node: &mut Node<V>, bound: LowerBound, choice: Choice) -> Result<(), Halt> {
        let Choice { lane, sign, is_forced } = choice;
        let basis = &mut node.basis;
        let (value, lower, upper) = (basis.values[lane], basis.lower[lane], basis.upper[lane]);
        // These two ranges hold every integer of the old one, whatever the error in `value`.
        let (below, above) = (value.floor(), value.floor() + 1.0);
        let (down, up) = ((lower, below), (above, upper));
        let (first, second, distance, rate) = match sign > 0.0 {
            true => (up, down, value - below, basis.fall[lane]),
            false => (down, up, above - value, basis.rise[lane]),
        };
        // The node stands for the second child first. That is dropped only if one dual step gives a proof.
        (basis.lower[lane], basis.upper[lane]) = second;
        let length = step_past((self.cutoff - basis.cost) as f32, distance).min(1.0 / rate);
        if !(is_forced && self.refutes(simd, node, DualStep { lane, sign: -sign, length })) {
            if self.depth == self.stack.len() {
                self.grow(node)?;
            }
            let open = &mut self.stack[self.depth];
            open.node.copy_from(node);
            (open.bound, open.since) = (bound, self.work);
            self.depth += 1;
        }
        (node.basis.lower[lane], node.basis.upper[lane]) = first;
        Ok(())
    }

    #[cold]
    fn grow(&mut self, node: &Node<V>) -> Result<(), Halt> {
        self.limits.admit(self.bytes())?;
        self.stack.push(Open { node: node.clone(), bound: LowerBound::NONE, since: 0 });
        Ok(())
    }

    /// The memory held, with room for one more branch.
    pub(super) fn bytes(&self) -> u64 {
        let columns: usize = self.stack.iter().map(|open| open.node.columns.capacity()).sum();
        let columns = columns + 2 * self.ranges.len();
        (self.stack.len() * size_of::<Open<V>>() + columns * size_of::<Column<V>>()) as u64 + self.meeting.bytes()
    }

    /// Halves a box without the tableau's help, or checks its only point. So the search ends whatever the floats do.
    #[cold]
    fn split(&mut self, node: &Node<V>, bound: LowerBound, parts: &mut Vec<Part>) -> Result<(), Halt> {
        // If the first node has no bound yet, that of a half must not pass for it.
        self.first_bound.get_or_insert(LowerBound::NONE);
        let ranges = node.ranges(self.program, &self.ranges);
        let items = Program::<V>::FIRST_ITEM..ranges.len();
        let Some(variable) = items.clone().find(|&variable| ranges[variable].0 < ranges[variable].1) else {
            return self.offer(&ranges[items].iter().map(|range| range.0 as i64).collect::<Vec<_>>());
        };
        let (lower, upper) = ranges[variable];
        let middle = (lower / 2.0 + upper / 2.0).floor();
        for half in [(middle + 1.0, upper), (lower, middle)] {
            let mut ranges = ranges.clone();
            ranges[variable] = half;
            parts.push(Part { bound, ranges });
        }
        Ok(())
    }

    /// Passes a point to the host, if it satisfies the rows in integers.
    fn offer(&mut self, point: &[i64]) -> Result<(), Halt> {
        self.work += (8 * V * point.len()) as u64;
        if self.program.system.admits(point) {
            self.host.offer(point)?;
        }
        self.refresh()
    }

    /// Counts the work, and takes up the incumbent.
    fn refresh(&mut self) -> Result<(), Halt> {
        self.limits.spend(self.work - std::mem::replace(&mut self.counted, self.work))?;
        if let Some(best) = costs::best(self.host) {
            // Costs are integers, so a better point is better by at least 1.
            self.cutoff = self.cutoff.min((best - 1) as f64 * self.program.unit);
        }
        // A scout may lose the debug solution.
        if self.share == 1.0 {
            self.debug_solution = self.host.debug_solution().and_then(|point| Some(self.program.integers_of(point)));
        }
        Ok(())
    }
}
