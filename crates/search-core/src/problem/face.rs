//! The linear relaxation of the one equation, solved exactly by filling the capacity in order of cost for each weight.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use crate::problem::Problem;

/// The optima of the relaxation: the items of `full` are at their bounds, those of `tied` are free, and the rest are 0.
///
/// A solution in that face is optimal.
pub struct Face {
    /// The items that cost less for each unit of weight than the one at which the capacity is reached.
    pub full: Vec<usize>,
    /// Those that cost the same as that one.
    pub tied: Vec<usize>,
    /// The cost on the face, rounded up.
    pub bound: BigInt,
}

impl Face {
    /// Solves the relaxation.
    pub fn new(problem: &Problem) -> Self {
        let Problem { weights, costs, bounds, capacity, .. } = problem;
        let order = problem.by_ratio();
        let mut filled = BigInt::zero();
        let fills = |&item: &usize| {
            filled += &weights[item] * &bounds[item];
            filled >= *capacity
        };
        let critical = order.iter().copied().find(fills).expect("the items can fill the capacity");
        let with =
            |ordering| (0..problem.len()).filter(move |&item| problem.compare_ratios(item, critical) == ordering);
        let (full, tied): (Vec<_>, _) = (with(Ordering::Less).collect(), with(Ordering::Equal).collect());
        let sum = |factors: &[BigInt]| full.iter().map(|&item| &factors[item] * &bounds[item]).sum::<BigInt>();
        let bound = sum(costs) + ((capacity - sum(weights)) * &costs[critical]).div_ceil(&weights[critical]);
        Self { full, tied, bound }
    }
}
