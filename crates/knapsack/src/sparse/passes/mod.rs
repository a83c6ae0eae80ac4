//! Passes with a rising cutoff and a growing width, until one is a proof.
//!
//! A *pass* seeks a solution that costs at most a *cutoff*, and keeps at most a *width* of states in each layer. A low
//! cutoff fixes most items by their reduced costs, and a small width finds a good solution quickly. Once passes are
//! costly, a beam search (a narrow pass with a far cutoff) looks for a solution, so that a limit has one to show.

mod core;
mod pace;

use int_rows::Word;
use num_bigint::BigInt;
use run_limits::Limits;
use search_core::Halt;
use search_core::guided::Guided;

pub(super) use self::core::with_upper_side;
use self::core::{Core, Narrower};
use self::pace::{Effort, Pace};
use crate::sparse::lagrangian::reduced_costs::ReducedCosts;
use crate::sparse::lagrangian::unit::Unit;
use crate::sparse::layers;
use crate::sparse::single_row::{cardinality, frontier};
use crate::sparse::states::pass::{Pass, Passed};
use crate::sparse::tuning::TUNING;

pub(super) fn run<W: Word>(view: &Guided, limits: &Limits) -> Result<(), Halt> {
    let Some(root) = Core::of_box(&view.system::<W>(), &view.debug_solution()) else { return Ok(()) };
    let system = &root.system;
    let most_cost = system.most_cost().wide();
    let full_cost: BigInt = system.costs.iter().zip(&system.bounds).map(|(cost, most)| cost.times(most).wide()).sum();
    view.raise_bound(root.cost.wide() + full_cost - &most_cost);
    let Some(reduced_costs) = ReducedCosts::new(system, limits)? else { return Ok(()) };
    let mut passes = Passes { view, root: &root, narrower: Narrower::new(system), reduced_costs, most_cost };
    passes.reduced_costs.least_cost().into_iter().for_each(|bound| passes.raise(bound));

    let mut pace = Pace::new(passes.reduced_costs.first_gap(system.rows.len()));
    while passes.floor() <= passes.ceiling() {
        let (cutoff, width) = (passes.floor() + &pace.gap, pace.width);
        let effort = passes.attempt(&cutoff, width, limits)?;
        pace.follow(&effort)?;
        if effort.is_costly() && cutoff < passes.ceiling() {
            let gap = passes.reduced_costs.gap_that_opens(TUNING.beam_opening * effort.items, system.rows.len());
            let far = gap.map_or_else(|| passes.ceiling(), |gap| cutoff + gap);
            if effort.was_truncated || view.best_cost().is_none() || far < passes.ceiling() {
                passes.attempt(&far, width / TUNING.beam_narrowing, limits)?;
            }
        }
    }
    Ok(())
}

/// What all passes share. Costs are those of the root's system.
struct Passes<'a, W: Word> {
    view: &'a Guided<'a>,
    root: &'a Core<W>,
    narrower: Narrower<'a, W>,
    reduced_costs: ReducedCosts,
    most_cost: BigInt,
}

impl<W: Word> Passes<'_, W> {
    /// No solution costs less.
    fn floor(&self) -> BigInt {
        self.view.bound() - self.root.cost.wide()
    }

    /// No solution that is still of interest costs more.
    fn ceiling(&self) -> BigInt {
        let below_best = self.view.best_cost().map(|best| best - self.root.cost.wide() - 1);
        below_best.into_iter().fold(self.most_cost.clone(), BigInt::min)
    }

    #[track_caller]
    fn raise(&self, floor: BigInt) {
        self.view.raise_bound(self.root.cost.wide() + floor);
    }

    /// One pass. Passes on the solution that it finds and the bound that it proves.
    fn attempt(&mut self, cutoff: &BigInt, width: usize, limits: &Limits) -> Result<Effort, Halt> {
        let (root, cutoff) = (self.root, self.ceiling().min(cutoff.clone()));
        if cutoff < self.floor() {
            return Ok(Effort::default());
        }
        let mut proved = &cutoff + 1;
        let cutoff = W::narrow(&cutoff);
        let sought = root.debug_solution.and_then(|point| (root.system.cost_of(point) <= cutoff).then(|| point.into()));
        let bounds = self.reduced_costs.narrow(&root.system, &cutoff);
        sought.check("reduced-cost fixing", |point| core::is_within(point, &bounds));
        let Some(core) = self.narrower.core(bounds, sought, limits)? else {
            self.raise(proved);
            return Ok(Effort::default());
        };
        let items = core.system.bounds.len();
        limits.report(format_args!("sparse: {items} items open, up to {width} states"));
        let pass = Pass { cutoff: cutoff - &core.cost, width, debug_solution: &core.debug_solution };
        let Passed { best, lowest_dropped, states } = if !frontier::suits(&core.system) {
            layers::run(&core.system, &pass, limits)?
        } else if cardinality::rules_out(&core.system, &pass.cutoff, limits)? {
            pass.debug_solution.check("the cardinality bound", |_| false);
            Passed::default()
        } else {
            frontier::run(&core.system, &pass, limits)?
        };
        log::debug!("sparse: gap {}, {items} items, {states} states, width {width}", &proved - self.floor() - 1);
        if let Some(best) = best {
            let point = core.lift(&best);
            self.view.offer(&root.lift(&point))?;
            proved = root.system.cost_of(&point).wide();
        }
        // The pass has seen the best solution within the cutoff, unless that goes through a state that was dropped for
        // the width. Then it costs at least the lowest bound of those.
        match lowest_dropped.map(|lowest| Unit::of_costs(&core.system).least(lowest)) {
            None => self.raise(proved),
            Some(Some(lowest)) => self.raise(proved.min(lowest + core.cost.wide())),
            Some(None) => {}
        }
        Ok(Effort { items, states, was_truncated: lowest_dropped.is_some() })
    }
}
