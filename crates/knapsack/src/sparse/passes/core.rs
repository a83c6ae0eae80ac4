//! The *core*: the part of a system that is still open within narrower bounds. It is exact, and keeps an optimum.
//!
//! Bound propagation and dual fixing take turns, and then the rows are [restricted](search_core::restrict).

use int_rows::{Interval, Propagator, Reason, Row, Side, Word};
use run_limits::{Limits, Stop};
use search_core::DebugSolution;
use search_core::problem::system::{System, slowness};
use search_core::restrict::{OpenColumns, RestrictedRow, fix_unlocked};

use crate::sparse::tuning::TUNING;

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
        Self::within(whole, &whole_box(whole), debug_solution)
    }

    fn within(whole: &System<W>, bounds: &[(W, W)], debug_solution: &DebugSolution<W>) -> Option<Self> {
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
type Bounds<W> = Vec<(W, W)>;

fn whole_box<W: Word>(system: &System<W>) -> Bounds<W> {
    system.bounds.iter().map(|bound| (W::zero(), bound.clone())).collect()
}

pub(super) fn is_within<W: Word>(point: &[W], bounds: &[(W, W)]) -> bool {
    point.iter().zip(bounds).all(|(value, (lower, upper))| lower <= value && value <= upper)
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
        let holds = propagator.propagate(TUNING.core_rounds * whole.bounds.len()).is_ok();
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
        Ok(narrowed.and_then(|bounds| Core::within(whole, &bounds, &debug_solution)))
    }
}

/// Narrows the bounds by propagation, which keeps every solution, and dual fixing, which keeps an optimum.
fn narrow<W: Word>(
    system: &System<W>,
    propagator: &mut Propagator<W>,
    mut bounds: Bounds<W>,
    debug_solution: &mut DebugSolution<W>,
) -> Option<Bounds<W>> {
    for _ in 0..TUNING.core_rounds {
        for (item, (lower, upper)) in bounds.iter().enumerate() {
            propagator.tighten(item, Side::Lower, lower.clone(), Reason::Decision).ok()?;
            propagator.tighten(item, Side::Upper, upper.clone(), Reason::Decision).ok()?;
        }
        propagator.propagate(TUNING.core_rounds * bounds.len()).ok()?;
        for (item, range) in bounds.iter_mut().enumerate() {
            let interval = propagator.interval(item);
            *range = interval.lower.zip(interval.upper).expect("every item has both bounds");
        }
        debug_solution.check("bound propagation", |point| is_within(point, &bounds));

        let follow = |item, value: &W| debug_solution.set(item, value.clone());
        let has_fixed = fix_unlocked(&system.rows, &system.costs, &mut bounds, follow)?;
        debug_solution.check("dual fixing", |point| system.admits(point));
        if !has_fixed {
            break;
        }
    }
    Some(bounds)
}

/// The system over the items that can still vary, each counted from its lower bound.
fn restrict<W: Word>(whole: &System<W>, bounds: &[(W, W)], debug: &DebugSolution<W>) -> Option<Core<W>> {
    let (open, mut rows) = (OpenColumns::new(bounds, None), Vec::new());
    for row in &whole.rows {
        match open.restrict(row, W::from_sum) {
            RestrictedRow::Open(row) => rows.push(with_upper_side(row)),
            RestrictedRow::Redundant => {}
            RestrictedRow::Infeasible => return None,
            RestrictedRow::TooLarge => unreachable!("the word holds every activity, and so each side that can fail"),
        }
    }
    let OpenColumns { columns: items, bounds, origin: base, .. } = open;
    let costs = items.iter().map(|&item| whole.costs[item].clone()).collect();
    let system = System { costs, bounds: bounds.into_iter().map(|(_, upper)| upper).collect(), rows };
    let above_base = |point: &[W]| Some(items.iter().map(|&item| point[item].clone() - &base[item]).collect());
    Some(Core { system, cost: whole.cost_of(&base), debug_solution: debug.and_then(above_base), items, base })
}

/// The row, negated if it has no upper side.
pub(in crate::sparse) fn with_upper_side<W: Word>(mut row: Row<W>) -> Row<W> {
    if row.sides.upper.is_none() {
        row.terms.iter_mut().for_each(|(_, factor)| *factor = -factor.clone());
        row.sides = Interval { lower: None, upper: row.sides.lower.map(W::neg) };
    }
    row
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use search_core::restrict::tightened;
    use test_systems::{optimum, points, seeded, small_system};

    use super::*;

    fn root(system: &System<i64>, debug_solution: Option<Vec<i64>>) -> Option<Core<i64>> {
        Narrower::new(system).core(whole_box(system), DebugSolution::new(debug_solution), &Limits::none()).unwrap()
    }

    /// The system's points within a smaller box.
    fn points_within(system: &System<i64>, bounds: &[(i64, i64)]) -> Vec<Vec<i64>> {
        points(system).into_iter().filter(|point| is_within(point, bounds)).collect()
    }

    /// A system, a box within its own, and a point that may lie outside that.
    fn boxed_system() -> impl Strategy<Value = (System<i64>, Bounds<i64>, Vec<i64>)> {
        let trim = || prop_oneof![3 => Just(0), 1 => 1..3_i64];
        (small_system(), vec((trim(), trim(), -1..5_i64), 6)).prop_map(|(system, draws)| {
            let range = |(&bound, &(raise, cut, _)): (&i64, &(i64, i64, i64))| {
                (raise.min(bound), (bound - cut).max(raise.min(bound)))
            };
            let bounds = system.bounds.iter().zip(&draws).map(range).collect();
            (system, bounds, draws.iter().map(|draw| draw.2).collect())
        })
    }

    #[test]
    fn a_coefficient_beyond_the_excess_is_cut_to_it() {
        let row = tightened(vec![(0, 5_i64), (1, 2), (2, 2)], Interval::at_most(7), &[(0, 1); 3], i64::from_sum);
        assert_eq!(row, Some(Row::new([(0, 1), (1, 1), (2, 1)], Interval::at_most(2))));
    }

    #[test]
    fn a_side_that_outgrows_its_word_is_reported() {
        let row = Row::new([(0, 1_i64 << 40), (1, 1 - (1 << 40))], Interval::point(0));
        let open = OpenColumns::new(&[(0, 1 << 40); 2], Some(&[1 << 40, 0]));
        assert!(matches!(open.restrict(&row, i64::from_sum), RestrictedRow::TooLarge));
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
        fn a_restricted_row_holds_at_the_same_points_of_the_box((system, bounds, centre) in boxed_system()) {
            let open = OpenColumns::new(&bounds, Some(&centre));
            for point in points_within(&System { rows: Vec::new(), ..system.clone() }, &bounds) {
                let own: Vec<i64> = open.columns.iter().map(|&column| point[column] - open.origin[column]).collect();
                prop_assert!(is_within(&own, &open.bounds));
                for row in &system.rows {
                    let holds = match open.restrict(row, i64::from_sum) {
                        RestrictedRow::Open(row) => row.holds(&own),
                        RestrictedRow::Redundant => true,
                        RestrictedRow::Infeasible => false,
                        RestrictedRow::TooLarge => panic!("the numbers are small"),
                    };
                    prop_assert_eq!(holds, row.holds(&point));
                    let sides = row.sides.map(|&side| side.into());
                    let tight = tightened(row.terms.clone(), sides, &bounds, i64::from_sum);
                    prop_assert_eq!(tight.unwrap().holds(&point), holds);
                }
            }
        }

        #[test]
        fn dual_fixing_keeps_the_least_cost_of_the_box((system, mut bounds, _) in boxed_system()) {
            let least = |bounds: &[_]| points_within(&system, bounds).iter().map(|at| system.cost_of(at)).min();
            let before = least(&bounds);
            let outcome = fix_unlocked(&system.rows, &system.costs, &mut bounds, |_, _| {});
            prop_assert_eq!(outcome.and_then(|_| least(&bounds)), before);
        }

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
