//! The *core*: the part of a system that is still open within narrower bounds. It is exact, and keeps an optimum.
//!
//! Bound propagation and dual fixing take turns, and then coefficients are tightened. For `5 x + 2 y + 2 z <= 7` over
//! 0-1 items, the activity can exceed the side by 2 at most. So any one item at 0 satisfies the row, which becomes
//! `x + y + z <= 2`.
//!
//! Source: Savelsbergh, "Preprocessing and probing techniques for mixed integer programming problems" (1994).

use int_rows::{Interval, Propagator, Reason, Row, Side, Word, common_divisor};
use run_limits::{Limits, Stop};
use search_core::DebugSolution;
use search_core::problem::system::{System, activity_bounds, finite_sides, slowness};

/// Propagation can creep, and more rounds rarely pay.
const ROUNDS: usize = 8;
/// The work for each term and item of the system.
const TERM_WORK: u64 = 60;

/// A system in which every item can vary and every side can fail. A row with one side has it on top.
pub(super) struct Core<W> {
    pub(super) system: System<W>,
    /// The cost of `base`.
    pub(super) cost: W,
    pub(super) debug_solution: DebugSolution<W>,
    /// The whole system's index of each item.
    items: Vec<usize>,
    /// The whole system's point where the core's is 0.
    base: Vec<W>,
}

impl<W: Word> Core<W> {
    /// The core of the whole box, without propagation, which each pass does for itself. `None` if a row cannot hold.
    pub(super) fn of_box(whole: &System<W>, debug_solution: &DebugSolution<W>) -> Option<Self> {
        Self::within(whole, (vec![W::zero(); whole.bounds.len()], whole.bounds.clone()), debug_solution)
    }

    fn within(whole: &System<W>, bounds: Bounds<W>, debug_solution: &DebugSolution<W>) -> Option<Self> {
        let core = restrict(whole, bounds, debug_solution);
        debug_solution.check("coefficient tightening", |_| {
            core.as_ref().is_some_and(|core| core.debug_solution.values().is_some_and(|at| core.system.admits(at)))
        });
        core
    }

    /// The whole system's point for one of the core.
    pub(super) fn lift(&self, point: &[W]) -> Vec<W> {
        let mut whole = self.base.clone();
        for (&item, value) in self.items.iter().zip(point) {
            whole[item] += value;
        }
        whole
    }
}

/// The lower and upper bound of each item.
type Bounds<W> = (Vec<W>, Vec<W>);

pub(super) fn is_between<W: Word>(point: &[W], lower: &[W], upper: &[W]) -> bool {
    (0..point.len()).all(|item| lower[item] <= point[item] && point[item] <= upper[item])
}

/// Makes the cores of one system.
pub(super) struct Narrower<'a, W: Word> {
    whole: &'a System<W>,
    /// `None` if no point satisfies the rows.
    propagator: Option<Propagator<W>>,
}

impl<'a, W: Word> Narrower<'a, W> {
    pub(super) fn new(whole: &'a System<W>) -> Self {
        let mut propagator = Propagator::new(&whole.intervals());
        whole.rows.iter().for_each(|row| _ = propagator.add_row(row));
        let holds = propagator.propagate(ROUNDS * whole.bounds.len()).is_ok();
        propagator.commit();
        Self { whole, propagator: holds.then_some(propagator) }
    }

    /// `None` if no point within the bounds satisfies the rows.
    pub(super) fn core(
        &mut self,
        bounds: Bounds<W>,
        mut debug_solution: DebugSolution<W>,
        limits: &Limits,
    ) -> Result<Option<Core<W>>, Stop> {
        let whole = self.whole;
        let size = whole.rows.iter().map(|row| row.terms.len()).sum::<usize>() + whole.bounds.len();
        limits.spend(TERM_WORK * slowness::<W>() * size as u64)?;
        let narrowed = self.propagator.as_mut().and_then(|propagator| {
            let narrowed = narrow(whole, propagator, bounds, &mut debug_solution);
            propagator.undo(0);
            narrowed
        });
        debug_solution.check("bound propagation", |_| narrowed.is_some());
        Ok(narrowed.and_then(|bounds| Core::within(whole, bounds, &debug_solution)))
    }
}

/// Propagates, and fixes each item at its cheap end if no row that can still fail locks it in that direction.
fn narrow<W: Word>(
    system: &System<W>,
    propagator: &mut Propagator<W>,
    (mut lower, mut upper): Bounds<W>,
    debug_solution: &mut DebugSolution<W>,
) -> Option<Bounds<W>> {
    for _ in 0..ROUNDS {
        for item in 0..lower.len() {
            propagator.tighten(item, Side::Lower, lower[item].clone(), Reason::Decision).ok()?;
            propagator.tighten(item, Side::Upper, upper[item].clone(), Reason::Decision).ok()?;
        }
        propagator.propagate(ROUNDS * lower.len()).ok()?;
        for item in 0..lower.len() {
            let interval = propagator.interval(item);
            (lower[item], upper[item]) = interval.lower.zip(interval.upper).expect("every item has both bounds");
        }
        debug_solution.check("bound propagation", |point| is_between(point, &lower, &upper));

        let [down_locks, up_locks] = locks(system, &lower, &upper);
        let mut has_fixed = false;
        for (item, cost) in system.costs.iter().enumerate() {
            if lower[item] == upper[item] {
                continue;
            } else if !cost.is_negative() && !down_locks[item] {
                upper[item] = lower[item].clone();
            } else if !cost.is_positive() && !up_locks[item] {
                lower[item] = upper[item].clone();
            } else {
                continue;
            }
            debug_solution.set(item, lower[item].clone());
            has_fixed = true;
        }
        debug_solution.check("dual fixing", |point| system.admits(point));
        if !has_fixed {
            break;
        }
    }
    Some((lower, upper))
}

/// For each item, whether its fall, and whether its rise, can make some row fail.
fn locks<W: Word>(system: &System<W>, lower: &[W], upper: &[W]) -> [Vec<bool>; 2] {
    let mut locks = [vec![false; lower.len()], vec![false; lower.len()]];
    for Row { terms, sides } in &system.rows {
        let can_fail = |is_top: bool, side: &W| {
            let end =
                |item: usize, factor: &W| if factor.is_positive() == is_top { &upper[item] } else { &lower[item] };
            let extreme = terms.iter().fold(W::zero(), |sum, (item, factor)| sum + factor.clone() * end(*item, factor));
            if is_top { extreme > *side } else { extreme < *side }
        };
        for (is_top, side) in [(false, &sides.lower), (true, &sides.upper)] {
            if side.as_ref().is_some_and(|side| can_fail(is_top, side)) {
                terms
                    .iter()
                    .for_each(|(item, factor)| locks[usize::from(factor.is_positive() == is_top)][*item] = true);
            }
        }
    }
    locks
}

/// The system over the items that can still vary, each counted from its lower bound.
fn restrict<W: Word>(whole: &System<W>, (lower, upper): Bounds<W>, debug: &DebugSolution<W>) -> Option<Core<W>> {
    let items: Vec<usize> = (0..lower.len()).filter(|&item| lower[item] < upper[item]).collect();
    let above_lower = |values: &[W]| items.iter().map(|&item| values[item].clone() - &lower[item]).collect::<Vec<_>>();
    let (bounds, debug_solution) = (above_lower(&upper), debug.and_then(|point| Some(above_lower(point))));
    let mut position = vec![None; lower.len()];
    for (new, &old) in items.iter().enumerate() {
        position[old] = Some(new);
    }
    let mut rows = Vec::new();
    for row in &whole.rows {
        let used = row.terms.iter().fold(W::zero(), |sum, (item, factor)| sum + factor.clone() * &lower[*item]);
        let terms = row.terms.iter().filter_map(|(item, factor)| Some((position[*item]?, factor.clone())));
        let mut row = Row { terms: terms.collect(), sides: row.sides.map(|side| side.clone() - &used) };
        if tighten(&mut row, &bounds)? {
            rows.push(row);
        }
    }
    let costs = items.iter().map(|&item| whole.costs[item].clone()).collect();
    Some(Core {
        system: System { costs, bounds, rows },
        cost: whole.cost_of(&lower),
        debug_solution,
        items,
        base: lower,
    })
}

/// Gives the row its smallest coefficients and closest sides. Tells whether it can fail; `None` if it must.
fn tighten<W: Word>(row: &mut Row<W>, bounds: &[W]) -> Option<bool> {
    let activity = activity_bounds(row, bounds);
    let ((low, mut high), (least, most)) = (finite_sides(row, &activity), activity);
    if low > high {
        return None;
    }
    let (low, excess) = match (low > least, high < most) {
        (false, false) => return Some(false),
        (true, true) => (Some(low), None),
        (false, true) => (None, Some(most - &high)),
        (true, false) => {
            row.terms.iter_mut().for_each(|(_, factor)| *factor = -factor.clone());
            high = -low.clone();
            (None, Some(low - least))
        }
    };
    if let Some(excess) = excess {
        // One step of an item with a larger coefficient satisfies the row, whatever the others are.
        for (item, factor) in row.terms.iter_mut().filter(|(_, factor)| factor.abs() > excess) {
            if factor.is_positive() {
                high -= (factor.clone() - &excess) * &bounds[*item];
            }
            *factor = factor.signum() * &excess;
        }
    }
    let divisor = common_divisor(row.terms.iter().map(|(_, factor)| factor));
    row.terms.iter_mut().for_each(|(_, factor)| *factor /= &divisor);
    row.sides = Interval { lower: low.map(|low| low.div_ceil(&divisor)), upper: Some(high.div_floor(&divisor)) };
    (row.sides.lower <= row.sides.upper).then_some(true)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use test_systems::{optimum, points, seeded, small_system};

    use super::*;

    fn root(system: &System<i64>, debug_solution: Option<Vec<i64>>) -> Option<Core<i64>> {
        let bounds = (vec![0; system.bounds.len()], system.bounds.clone());
        Narrower::new(system).core(bounds, DebugSolution::new(debug_solution), &Limits::none()).unwrap()
    }

    #[test]
    fn a_coefficient_beyond_the_excess_is_cut_to_it() {
        let mut row = Row::new([(0, 5_i64), (1, 2), (2, 2)], Interval::at_most(7));
        assert_eq!(tighten(&mut row, &[1; 3]), Some(true));
        assert_eq!(row, Row::new([(0, 1), (1, 1), (2, 1)], Interval::at_most(2)));
    }

    #[test]
    #[should_panic(expected = "lost by bound propagation")]
    fn a_point_that_propagation_cuts_off_is_reported_there() {
        let rows = vec![Row::new([(0, 2), (1, 1)], Interval::at_most(1))];
        root(&System { costs: vec![-1, -1], bounds: vec![1, 1], rows }, Some(vec![1, 0]));
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_core_keeps_the_least_cost_and_adds_no_point(system in small_system()) {
            let best = optimum(&system);
            let lifted = root(&system, best.clone()).map(|core| points(&core.system).iter().map(|at| core.lift(at)).collect());
            let lifted: Vec<Vec<i64>> = lifted.unwrap_or_default();
            prop_assert!(lifted.iter().all(|point| system.admits(point)));
            prop_assert_eq!(lifted.iter().map(|at| system.cost_of(at)).min(), best.map(|at| system.cost_of(&at)));
        }
    }
}
