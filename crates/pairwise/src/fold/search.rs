//! The search over rules and row orders for one block.

use std::cmp::Reverse;

use int_rows::Sorting;

use super::chain::Chain;
use super::folder::{Block, Folder};
use super::projection::{PROGRAM_WORK, Probe};
use super::tight::Measure;
use crate::error::Halt;
use crate::{C, Effort, Method, Order};

/// The work of one beam at normal effort, in units of one term of one pair of rows tried.
const BEAM_WORK: f64 = 2.0e5;
/// At most so much for each row, since the order of a few rows is worth few bits.
const BEAM_WORK_PER_ROW: f64 = 1500.0;
/// The work of one pass over the rows not yet folded at normal effort, in rough nanoseconds.
const PASS_WORK: f64 = 1.5e8;

/// One way to fold all rows over the box.
#[derive(Clone, Copy, Debug)]
enum Plan {
    /// Tight folds, for orders found by a beam search.
    Beam(Measure),
    /// Tight folds, in the order given.
    InOrder(Measure),
    Theorems,
    /// It often ends smaller than greedy tight folds do, on dense rows of like size.
    Theorem41WithB,
}

impl Plan {
    fn is_tight(self) -> bool {
        matches!(self, Self::Beam(_) | Self::InOrder(_))
    }

    fn measure(self) -> Measure {
        match self {
            Self::Beam(measure) | Self::InOrder(measure) => measure,
            Self::Theorems | Self::Theorem41WithB => Measure::Capacity,
        }
    }
}

impl Folder<'_> {
    pub(super) fn search(&self, block: &Block<'_>) -> Result<Chain, Halt> {
        if let [row] = block.rows {
            return Ok(row.clone());
        }
        let work = block.share * BEAM_WORK * self.effort;
        let follow = |plan: &Plan| {
            let chain = self.follow(*plan, block, work)?;
            log::debug!("{plan:?}: {:.1} bits", chain.as_ref().map_or(f64::NAN, Chain::bits));
            Ok(chain.map(|chain| (chain, *plan)))
        };
        let mut found: Vec<_> = self.try_all(&self.plans(block.rows, work), follow)?.into_iter().flatten().collect();
        found.order_by_cached_key(|(chain, _)| block.goal.size(&chain.violations));
        // The best tight plan is refined even if a theorem beats it, so that `best` is never larger than `tight`.
        let tight = found.iter().position(|(_, plan)| plan.is_tight()).expect("tight folds always apply");
        let mut refined = vec![];
        for (chain, plan) in [&found[0]].into_iter().chain(found.get(tight).filter(|_| tight > 0)) {
            refined.extend(self.refold(block, chain, plan.measure())?);
        }
        Ok(refined.into_iter().fold(found.swap_remove(0).0, |best, chain| block.goal.smaller(best, chain)))
    }

    /// The rows folded again over those not yet folded, in as many orders derived from `seed` as the work allows.
    fn refold(&self, block: &Block<'_>, seed: &Chain, measure: Measure) -> Result<Vec<Chain>, Halt> {
        let work = block.share * PASS_WORK * self.effort;
        let affords_programs = work > 4.0 * block.rows.len() as f64 * PROGRAM_WORK;
        let (mut chains, mut spent) = (vec![], 0.0);
        if self.options.effort == Effort::Quick || block.rows.len() + block.standing.len() <= 2 || !affords_programs {
            return Ok(chains);
        }
        let outside = self.outside_helpers(block);
        for round in self.passes(block.rows, seed).chunks(2) {
            if spent < work {
                let pass = |(order, probe): &(Vec<_>, _)| {
                    self.fold_by_projection(block, (order, &outside), (measure, *probe), work)
                };
                for (chain, cost) in self.try_all(round, pass)? {
                    log::debug!("over the rows not yet folded: {:.1} bits, for {cost:.0} of work", chain.bits());
                    chains.push(chain);
                    spent += cost;
                }
            }
        }
        Ok(chains)
    }

    /// The ways to fold over the box that `work` allows.
    fn plans(&self, rows: &[Chain], work: f64) -> Vec<Plan> {
        let terms: usize = rows.iter().map(|row| row.equation.terms.len()).sum();
        let measures = [Measure::Factor, Measure::Capacity, Measure::Width];
        let mut plans = vec![Plan::InOrder(measures[0])];
        if self.options.effort == Effort::Quick {
            return plans;
        }
        if rows.len() > 2 && (terms as f64) < work / 8.0 {
            plans.extend(measures[1..].iter().copied().map(Plan::InOrder));
        }
        if rows.len() > 2 && self.options.order == Order::Auto && (terms as f64) < work {
            plans.extend(measures.map(Plan::Beam));
        }
        if self.options.method == Method::Best && ((rows.len() * self.bounds.len()) as f64) < work / 8.0 {
            plans.extend([Plan::Theorems, Plan::Theorem41WithB]);
        }
        plans
    }

    /// Row orders to fold again, the most promising first. They derive from the best order over the box.
    fn passes<'r>(&self, rows: &'r [Chain], best: &Chain) -> Vec<(Vec<&'r Chain>, Probe)> {
        let indices = [best.row].into_iter().chain(best.history.iter().map(|entry| entry.0.second));
        let order: Vec<_> = indices.filter_map(|index| rows.iter().find(|chain| chain.row == index)).collect();
        if self.options.order != Order::Auto {
            return vec![(order.clone(), Probe::Widely), (order, Probe::Near)];
        }
        // Narrow rows go last, where they restrain the most folds.
        let mut by_width = order.clone();
        by_width.order_by_key(|chain| Reverse(chain.capacity().bits()));
        let reversed = order.iter().rev().copied().collect();
        vec![(reversed, Probe::Widely), (order.clone(), Probe::Near), (by_width, Probe::Near), (order, Probe::Widely)]
    }

    /// `None` if the plan does not apply to these rows.
    fn follow(&self, plan: Plan, block: &Block<'_>, work: f64) -> Result<Option<Chain>, Halt> {
        let rows = block.rows;
        let chain = match plan {
            Plan::Beam(measure) => {
                self.beam(block, measure, work.min(BEAM_WORK_PER_ROW * rows.len() as f64 * self.effort))
            }
            Plan::InOrder(measure) => (1..rows.len()).try_fold(rows[0].clone(), |chain, index| {
                self.limits.report(format_args!("folding row {} of {}", index + 1, rows.len()));
                let step = self.tight_step(&chain, &rows[index], &[], block.measure_at(index, measure))?;
                Ok(chain.folded(&rows[index], step, self.bounds))
            }),
            Plan::Theorems => self.fold_in_order(rows.to_vec(), Method::Theorems, None, 0),
            Plan::Theorem41WithB => self.fold_in_order(rows.to_vec(), Method::Theorem41, Some(&C::B), 0),
        };
        match chain {
            Err(Halt::Failed(crate::Error::Hypothesis { .. })) => Ok(None),
            chain => chain.map(Some),
        }
    }
}
