//! Which values an integer combination of the items can take at a solution. All that decides here is exact.

use int_rows::float::ratio;
use int_rows::{Interval, Propagator, Row};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};
use run_limits::{Limits, Stop};
use simplex::Certificate;

use super::equation::{Equation, Terms, total, work};
use super::polytope::{Domain, Polytope, least};
use super::tuning::TUNING;

/// `terms . x = total + step * z`, for an integer `z` that is not yet known.
#[derive(Clone, Debug)]
pub(super) struct Family {
    pub(super) equation: Equation,
    pub(super) step: BigInt,
}

/// A value that `z` may have.
pub(super) struct Value {
    pub(super) z: BigInt,
    /// Whether the relaxation only just allows it, as it does the false values of a tight fold.
    pub(super) is_borderline: bool,
}

impl Family {
    pub(super) fn at(&self, z: &BigInt) -> Equation {
        Row { terms: self.equation.terms.clone(), sides: Interval::point(total(&self.equation) + &self.step * z) }
    }

    /// The least and the greatest `z` over the box. The step is not 0.
    pub(super) fn range_in_box(&self, domains: &[Domain]) -> [BigInt; 2] {
        let least_of = |side: Self| (least(&side.equation.terms, domains) - total(&side.equation)).div_ceil(&side.step);
        let [rising, falling] = self.directions();
        [least_of(rising), -least_of(falling)]
    }

    /// Every `z` that the polytope allows, unless there are more than `most`. The step is not 0.
    pub(super) fn values(
        &self,
        polytope: &mut Polytope,
        most: usize,
        limits: &Limits,
    ) -> Result<Option<Vec<Value>>, Stop> {
        let mut ends = Vec::new();
        for side in self.directions() {
            let Certificate { scale, least, .. } = polytope.minimise(&side.equation.terms, limits)?;
            // scale (total + step z) >= least
            let bound = least - &scale * total(&side.equation);
            // The polytope seems empty. If `0 >= bound` is false, that is proved; otherwise nothing is known.
            if scale.is_zero() {
                return Ok(bound.is_positive().then(Vec::new));
            }
            let unit = scale * side.step;
            let z = bound.div_ceil(&unit);
            ends.push(Value { is_borderline: ratio(&(&z * &unit - bound), &unit) < TUNING.border, z });
        }
        // The least `z`, and the least `-z`.
        let (low, high) = (&ends[0], &ends[1]);
        let (first, last) = (&low.z, -&high.z);
        let count = (&last - first + 1_u8).max(BigInt::zero()).to_usize().filter(|count| *count <= most);
        let value = |z: BigInt| Value {
            is_borderline: (low.is_borderline && z == *first) || (high.is_borderline && z == last),
            z,
        };
        Ok(count.map(|count| (0..count).map(|offset| value(first + offset)).collect()))
    }

    /// The family with a positive step, for `z` and for `-z`.
    fn directions(&self) -> [Self; 2] {
        let (step, own, opposite) = (self.step.abs(), self.equation.clone(), self.equation.map(|number| -number));
        let equations = if self.step.is_positive() { [own, opposite] } else { [opposite, own] };
        equations.map(|equation| Self { equation, step: step.clone() })
    }
}

/// Whether it is proved that no integer point of the box satisfies both the equations and the `objective`.
///
/// A tight fold misses its false solutions by one unit in hundreds of bits, which floats cannot see. So each round
/// fixes the items whose reduced costs exceed the gap, and the next looks at what is left of the objective.
pub(super) fn refutes(
    equations: &[Equation],
    objective: &Equation,
    domains: &[Domain],
    limits: &Limits,
) -> Result<bool, Stop> {
    let (mut domains, mut objective) = (domains.to_vec(), nearer_side(objective, domains));
    let mut has_propagated = false;
    // Once the rounds stall, propagation gets one try, unless the first round did not come close either.
    for turn in 0..TUNING.spare_rounds + span_bits(&objective.terms, &domains) / TUNING.round_bits {
        let mut polytope = Polytope::new(equations.into(), &domains, limits)?;
        let mut round = Round::new(&mut polytope, &objective, limits)?;
        // The total may lie at the other end of the objective's range over the polytope.
        if turn == 0 && !round.is_close {
            round = Round::new(&mut polytope, &objective.map(|number| -number), limits)?;
        }
        // Even the least value of the objective is above its total.
        if round.gap.is_negative() {
            return Ok(true);
        }
        round.fix(&mut domains);
        if round.is_close {
            // Where the equations hold, this is a multiple of the objective, so it has the same solutions.
            objective = round.reduced;
        } else if turn == 0 || std::mem::replace(&mut has_propagated, true) {
            return Ok(false);
        } else if !propagate(equations.iter().chain([&objective]), &mut domains, limits)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The equation or its negative, whichever has its total nearer to its least value in the box.
fn nearer_side(equation: &Equation, domains: &[Domain]) -> Equation {
    let gap = |side: &Equation| total(side) - least(&side.terms, domains);
    std::cmp::min_by_key(equation.clone(), equation.map(|number| -number), gap)
}

/// An objective equation, scaled and less multiples of the other equations, so that its terms are the reduced costs.
struct Round {
    reduced: Equation,
    /// How far its total lies above its least value in the box.
    gap: BigInt,
    /// Whether the gap is negative, or far less than the objective can vary by.
    is_close: bool,
}

impl Round {
    fn new(polytope: &mut Polytope, objective: &Equation, limits: &Limits) -> Result<Self, Stop> {
        let Certificate { scale, reduced_costs, least: bound, .. } = polytope.minimise(&objective.terms, limits)?;
        let gap = &scale * total(objective) - bound;
        let reduced =
            Row { sides: Interval::point(least(&reduced_costs, polytope.domains) + &gap), terms: reduced_costs };
        let span = scale.bits() + span_bits(&objective.terms, polytope.domains);
        let has_shrunk = !scale.is_zero() && span > scale.bits() && gap.bits() + TUNING.round_bits < span;
        let is_close = gap.is_negative() || has_shrunk;
        Ok(Self { reduced, gap, is_close })
    }

    /// Reduced-cost fixing: no item moves further from its cheaper bound than the gap pays for.
    ///
    /// At a solution, the items' distances from those bounds times their costs add up to the gap, and none is negative.
    fn fix(&self, domains: &mut [Domain]) {
        for (item, cost) in &self.reduced.terms {
            let Domain { lower, width } = &mut domains[*item];
            if width.is_zero() {
                continue;
            }
            let steps = &self.gap / cost.abs();
            if steps < *width {
                if cost.is_negative() {
                    *lower += &*width - &steps;
                }
                *width = steps;
            }
        }
    }
}

/// About the length of the most that one item can change the terms by.
fn span_bits(terms: &Terms, domains: &[Domain]) -> u64 {
    let free = terms.iter().filter(|term| !domains[term.0].width.is_zero());
    free.map(|(item, factor)| factor.bits() + domains[*item].width.bits()).max().unwrap_or(0)
}

/// Tightens the box by the equations. False if it holds no solution.
fn propagate<'a>(
    equations: impl Iterator<Item = &'a Equation>,
    domains: &mut [Domain],
    limits: &Limits,
) -> Result<bool, Stop> {
    let mut propagator = Propagator::new(&Domain::intervals(domains));
    for equation in equations {
        limits.spend(8 * work(&equation.terms))?;
        propagator.add_row(equation);
    }
    if propagator.propagate(TUNING.changes_per_item * domains.len()).is_err() {
        return Ok(false);
    }
    for (item, domain) in domains.iter_mut().enumerate() {
        if let Interval { lower: Some(lower), upper: Some(upper) } = propagator.interval(item) {
            *domain = Domain { width: upper - &lower, lower };
        }
    }
    Ok(true)
}
