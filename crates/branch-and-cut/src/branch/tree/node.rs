//! An open box of the tree, and the queue of them.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;

use simplex::Basis;

use crate::branch::domain::Literal;

/// The last decision on the way from the root, and the way before it.
pub(super) struct Path {
    pub(super) literal: Literal,
    pub(super) parent: Option<Rc<Path>>,
}

impl Drop for Path {
    /// In a loop, since a long path would overflow the stack.
    fn drop(&mut self) {
        while let Some(mut parent) = self.parent.take().and_then(Rc::into_inner) {
            self.parent = parent.parent.take();
        }
    }
}

#[derive(Default)]
pub(super) struct Node {
    pub(super) path: Option<Rc<Path>>,
    /// Exact: no point of the box within the cutoff costs less.
    pub(super) bound: i128,
    /// A guess at the cost of its best point.
    pub(super) estimate: f64,
    /// The parent's relaxed cost, and how far the last decision moves the parent's point.
    pub(super) parent: Option<(f64, f64)>,
    pub(super) basis: Option<Rc<Basis>>,
    /// Nodes are numbered as they are made.
    pub(super) number: u64,
}

impl Node {
    /// From the root down.
    pub(super) fn decisions(&self) -> Vec<Literal> {
        let steps = std::iter::successors(self.path.as_deref(), |step| step.parent.as_deref());
        let mut literals: Vec<Literal> = steps.map(|step| step.literal).collect();
        literals.reverse();
        literals
    }

    /// With its share of the path and of its parent's basis.
    fn bytes(&self) -> u64 {
        (2 * size_of::<Self>() + 4 * size_of::<Path>() + self.basis.as_ref().map_or(0, |basis| basis.bytes())) as u64
    }
}

impl Ord for Node {
    /// The greater is searched first: the lower bound, then the lower estimate, then the newer.
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.cmp(&self.bound).then(other.estimate.total_cmp(&self.estimate)).then(self.number.cmp(&other.number))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}

/// The nodes that wait, by their bounds.
#[derive(Default)]
pub(super) struct Queue {
    heap: BinaryHeap<Node>,
    pub(super) bytes: u64,
}

impl Queue {
    pub(super) fn push(&mut self, node: Node) {
        self.bytes += node.bytes();
        self.heap.push(node);
    }

    pub(super) fn pop(&mut self) -> Option<Node> {
        self.heap.pop().inspect(|node| self.bytes -= node.bytes())
    }

    pub(super) fn least_bound(&self) -> Option<i128> {
        self.heap.peek().map(|node| node.bound)
    }

    pub(super) fn len(&self) -> usize {
        self.heap.len()
    }

    pub(super) fn retain(&mut self, keep: impl Fn(&Node) -> bool) {
        self.heap.retain(keep);
        self.bytes = self.heap.iter().map(Node::bytes).sum();
    }
}
