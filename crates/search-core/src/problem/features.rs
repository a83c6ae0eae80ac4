//! Cheap measures of an equation that tell which engine suits it.

use std::fmt;

use int_rows::Word;
use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use crate::problem::Problem;

/// The measures. They only steer, so floats will do.
pub struct Features {
    /// The items other than slacks.
    pub dimension: usize,
    /// The base-2 logarithm of the number of points in the box of those items.
    pub box_bits: f64,
    /// The same for the slacks.
    pub slack_bits: f64,
    /// Whether any item other than a slack has a cost.
    pub has_costs: bool,
    /// The bits of the rows' spread that slacks without costs do not absorb: about one point in `2^bits` is a solution.
    pub strict_bits: f64,
    /// The share of the guides' coefficients that are not 0, slacks apart.
    pub density: f64,
    /// Whether there are guides, and most of them have no slack.
    pub is_mostly_equations: bool,
}

impl Features {
    /// Takes one pass over the guides.
    pub fn new(problem: &Problem) -> Self {
        let slacks = problem.slacks();
        let is_slack = |item: usize| slacks[item];
        let bits = |item: usize| {
            let bound = &problem.bounds[item];
            bound.to_u64().map_or(bound.bits() as f64, |bound| (bound as f64 + 1.0).log2())
        };
        let others: Vec<usize> = (0..problem.len()).filter(|&item| !is_slack(item)).collect();
        let is_free = |item: &usize| problem.costs[*item].is_zero();
        let strictness = |terms: &mut dyn Iterator<Item = (usize, &BigInt)>| {
            let (mut spread, mut absorbed) = (0.0_f64, 0.0);
            for (item, factor) in terms {
                if is_slack(item) && is_free(&item) {
                    absorbed += bits(item);
                } else {
                    spread = spread.hypot(factor.float() * problem.bounds[item].float()).min(f64::MAX);
                }
            }
            (spread.log2() - absorbed).max(0.0)
        };
        let strict_bits = match &problem.guides[..] {
            [] => strictness(&mut problem.weights.iter().enumerate()),
            guides => guides
                .iter()
                .filter(|guide| guide.is_equation())
                .map(|guide| strictness(&mut guide.terms_with_slack()))
                .sum(),
        };
        let equations = problem.guides.iter().filter(|guide| guide.slack.is_none() && guide.is_equation());
        let terms: usize = problem.guides.iter().map(|guide| guide.row.terms.len()).sum();
        Self {
            dimension: others.len(),
            box_bits: others.iter().copied().map(bits).sum(),
            slack_bits: (0..problem.len()).filter(|&item| is_slack(item)).map(bits).sum(),
            has_costs: !others.iter().all(is_free),
            strict_bits,
            is_mostly_equations: 2 * equations.count() > problem.guides.len(),
            density: (terms + 1) as f64 / (others.len() * problem.guides.len() + 1) as f64,
        }
    }

    /// Whether solutions are needles: the rows are dense equations, and too strict for states to merge.
    pub fn is_needle(&self) -> bool {
        self.density > 0.5 && 2.0 * self.strict_bits > self.box_bits.min(40.0)
    }
}

impl fmt::Display for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { dimension, box_bits, strict_bits, .. } = self;
        let costs = if self.has_costs { "with costs" } else { "without costs" };
        write!(f, "{dimension} items besides slacks, {costs}, a box of {box_bits:.0} bits, ")?;
        write!(f, "{strict_bits:.0} bits of strict equations")
    }
}
