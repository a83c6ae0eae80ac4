//! What a peer is asked to solve, the model or its knapsack, and its attempt at that.

use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};
use ilp_model::record::{Kept, Record};
use ilp_model::{Model, Rational};

use super::exchange::{self, MOST_DIGITS, PlainModel, Solve};
use super::judge::{Attempt, Checked};
use super::peers::{Domain, Order, Peer, Solver};
use super::plan::Plan;
use super::results::{Phases, Run, Status};
use super::route::Written;

pub(super) struct Target {
    plain: PlainModel,
    folded: Option<Folded>,
    solve: Solve,
}

struct Folded {
    knapsack: Model,
    record: Record,
    reduction: Run,
}

impl Target {
    pub(super) fn original(model: &Model, solve: Solve) -> Result<Self> {
        Ok(Self { plain: PlainModel::new(model)?, folded: None, solve })
    }

    /// The error is the reason to skip.
    pub(super) fn knapsack(path: &Path, plan: &Plan, solve: Solve) -> Result<Self> {
        let (outcome, written) = Written::new(path, plan)?;
        let reduction = outcome.run;
        if reduction.status != Status::Reduced {
            bail!("there is no knapsack, as the reduction ended with `{}`", reduction.status);
        }
        let (knapsack, record) = (exchange::read_own(&written.knapsack())?, written.record()?);
        ensure!(record.kept() != Kept::Feasibility, "the model has an improving ray, so its knapsack has no objective");
        ensure!(!record.items.is_empty(), "the reduction fixed every column");
        Ok(Self { plain: PlainModel::new(&knapsack)?, folded: Some(Folded { knapsack, record, reduction }), solve })
    }

    /// An attempt by `peer` for each repeat, under the name `solver`. The error is the reason to skip it.
    pub(super) fn attempts(&self, solver: &str, peer: &Peer, model: &Model, plan: &Plan) -> Result<Vec<Attempt>> {
        if let Some(Folded { knapsack, .. }) = self.folded.as_ref().filter(|_| peer.solver != Solver::ScipExact) {
            let digits = exchange::longest_number(knapsack);
            ensure!(
                digits <= MOST_DIGITS,
                "the knapsack has numbers of {digits} digits, and a double holds {MOST_DIGITS}"
            );
        }
        let given = self.folded.as_ref().map_or(model, |folded| &folded.knapsack);
        let domain = Domain::of(peer.solver, given).map_err(|reason| anyhow!(reason))?;
        let orders = peer.orders(plan.settings.time_limit, plan.settings.threads, domain);
        let best_of_orders = |_| {
            let mut best = self.attempt(solver, peer, orders[0], model, plan);
            for &order in &orders[1..] {
                // Only a faster answer could change the result.
                let seconds = if best.run.status.is_solved() { best.run.seconds } else { order.seconds };
                let next = self.attempt(solver, peer, Order { seconds, ..order }, model, plan);
                best = if next.beats(&best, model.sense) { next } else { best };
            }
            best
        };
        Ok((0..plan.settings.repeats).map(best_of_orders).collect())
    }

    fn attempt(&self, solver: &str, peer: &Peer, order: Order, model: &Model, plan: &Plan) -> Attempt {
        let capacity_bits = self.folded.as_ref().and_then(|folded| folded.reduction.capacity_bits);
        let failed = |run, error: anyhow::Error| {
            Attempt::new(Run { note: Some(format!("{error:#}")), capacity_bits, ..run }, None)
        };
        let (mut run, claim) = match peer.run(&self.plain, order) {
            Ok((ended, Ok(claim))) => (Run::of_process(solver, &ended), claim),
            Ok((ended, Err(error))) => return failed(Run::of_process(solver, &ended), error),
            Err(error) => return failed(Run { solver: solver.into(), ..Run::default() }, error),
        };
        (run.status, run.seconds) = (claim.verdict(), claim.seconds.unwrap_or(run.seconds));
        (run.setting, run.capacity_bits) = (order.setting(), capacity_bits);
        if let Some(Folded { reduction, .. }) = &self.folded {
            run.phases = Phases { solve: Some(run.seconds), ..reduction.phases };
            run.seconds += reduction.seconds;
        }
        run.note = (run.status == Status::Error).then(|| format!("no verdict: it says \"{}\"", claim.status));
        let point = claim.point().filter(|_| matches!(run.status, Status::Optimal | Status::Limit));
        let check = point.map(|values| self.check(&values?, model));
        // Before any judging: CBC says "infeasible" when its limit strikes in preprocessing.
        Attempt { domain: Some(order.domain), ..Attempt::new(run.within(plan.settings.time_limit), check) }
    }

    /// A peer's solution, as a solution of the original model.
    fn check(&self, values: &[Rational], model: &Model) -> Result<Checked> {
        let Some(Folded { knapsack, record, .. }) = &self.folded else {
            return Checked::new(model, &exchange::exact_point(model, values, self.solve)?);
        };
        let point = exchange::exact_point(knapsack, values, self.solve)?;
        let on_knapsack = Checked::new(knapsack, &point)?;
        Ok(Checked { value: exchange::lift(record, &point)?.objective, ..on_knapsack })
    }
}
