//! What the parts of one search share.

use std::fmt;

use fastrand::Rng;
use run_limits::Limits;
use search_core::Halt;

use super::domain::{Domain, Failure};
use super::program::Program;
use super::pseudo_costs::PseudoCosts;
use super::relaxation::{Proof, Relaxation, Verdict};
use crate::branch::tuning::TUNING;
use crate::host::Host;

/// Searches a smaller program in the same way, within its limits.
pub(super) type Subsearch = fn(Program, &dyn Host, &Limits) -> Result<(), Halt>;

pub(super) struct State<'a> {
    pub(super) program: &'a Program,
    pub(super) host: &'a dyn Host,
    /// These count the work.
    pub(super) limits: &'a Limits,
    pub(super) domain: Domain,
    pub(super) relaxation: Relaxation,
    pub(super) pseudo_costs: PseudoCosts,
    /// The root's last proof, and the lower bounds that it was made for.
    root_proof: Option<(Proof, Vec<i64>)>,
    /// No point within the cutoff costs less.
    pub(super) bound: i128,
    /// How often this search has improved the incumbent.
    pub(super) improvements: u64,
    pub(super) random: Rng,
}

impl<'a> State<'a> {
    pub(super) fn new(program: &'a Program, host: &'a dyn Host, limits: &'a Limits) -> Result<Self, Halt> {
        limits.admit(program.bytes())?;
        limits.spend(120 * program.size() + 20_000)?;
        let mut domain = Domain::new(program, host.debug_solution());
        domain.set_cutoff(host.cutoff());
        let (relaxation, bound, random) =
            (Relaxation::new(program), domain.least_cost(), Rng::with_seed(program.size()));
        let pseudo_costs = PseudoCosts::new(program.columns());
        Ok(Self {
            program,
            host,
            limits,
            domain,
            relaxation,
            pseudo_costs,
            root_proof: None,
            bound,
            improvements: 0,
            random,
        })
    }

    /// Catches up with the incumbent. True if it is new.
    pub(super) fn poll(&mut self) -> bool {
        let is_new = self.domain.set_cutoff(self.host.cutoff());
        if let Some((proof, lower)) = self.root_proof.as_ref().filter(|_| is_new) {
            for fact in proof.fixings(lower, self.domain.cutoff()) {
                self.domain.add_fact(fact, "reduced-cost fixing at the root");
            }
        }
        is_new
    }

    /// Whether no point is left within the cutoff.
    pub(super) fn is_done(&self) -> bool {
        self.domain.is_refuted() || self.is_past_cutoff(self.bound)
    }

    /// The columns that the root has not fixed.
    pub(super) fn open_at_root(&self) -> usize {
        (0..self.program.columns())
            .map(|column| self.domain.root_range(column))
            .filter(|range| range.0 < range.1)
            .count()
    }

    pub(super) fn is_past_cutoff(&self, bound: i128) -> bool {
        self.domain.cutoff().is_some_and(|cutoff| bound > cutoff)
    }

    pub(super) fn raise_bound(&mut self, bound: i128) {
        if bound > self.bound {
            self.bound = bound;
            self.host.raise_bound(self.domain.cutoff().map_or(bound, |cutoff| bound.min(cutoff + 1)));
        }
    }

    /// Offers the point if it is a solution within the cutoff. True if that lowers the cutoff.
    pub(super) fn try_point(&mut self, point: &[i64]) -> Result<bool, Halt> {
        if self.is_past_cutoff(self.program.cost_of(point)) {
            return Ok(false);
        }
        self.limits.spend(2 * self.program.size())?;
        if !self.program.admits(point) {
            return Ok(false);
        }
        self.host.offer(point)?;
        let is_lower = self.poll();
        self.improvements += u64::from(is_lower);
        Ok(is_lower)
    }

    /// Learns from a box that holds no point within the cutoff.
    pub(super) fn learn(&mut self, failure: Failure) {
        self.domain.learn(failure, 10 + (self.program.columns() / 10).min(100));
    }

    /// Bounds the present box by its relaxation, and shrinks it by the reduced costs. `None` if it is refuted.
    pub(super) fn bound_box(&mut self, work: u64) -> Result<Option<i128>, Halt> {
        let mut bound = self.domain.least_cost();
        for _ in 0..TUNING.resolves {
            let outcome = match self.relaxation.evaluate(&self.domain, work, self.limits)? {
                Verdict::Refuted(failure) => Err(failure),
                Verdict::Bounded(proved) => {
                    bound = bound.max(proved);
                    self.fix_by_reduced_costs()
                }
            };
            let is_refuted = outcome.map_err(|failure| self.learn(failure)).is_err();
            self.domain.spend(self.limits)?;
            if is_refuted {
                return Ok(None);
            }
            let is_integral = self.relaxation.is_optimal && self.relaxation.fractional().is_empty();
            let has_improved = is_integral && self.try_point(&self.relaxation.rounded())?;
            if !has_improved && (!self.relaxation.is_optimal || self.relaxation.is_inside(&self.domain)) {
                break;
            }
        }
        Ok(Some(bound))
    }

    fn fix_by_reduced_costs(&mut self) -> Result<(), Failure> {
        let proof = &self.relaxation.proof;
        if self.domain.depth() == 0 {
            self.root_proof = Some((proof.clone(), self.domain.lower().to_vec()));
        }
        proof
            .fixings(self.domain.lower(), self.domain.cutoff())
            .into_iter()
            .try_for_each(|at| self.domain.imply(at))?;
        self.domain.assert_kept("reduced-cost fixing");
        self.domain.propagate()
    }
}

impl fmt::Display for State<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { program, domain, relaxation, limits, bound, .. } = self;
        write!(f, "{} of {} columns, {} rows, ", self.open_at_root(), program.columns(), program.rows.len())?;
        write!(f, "{} cuts, relaxation {:.2}, bound {bound}, ", relaxation.cuts().len(), relaxation.objective)?;
        domain.cutoff().map_or(Ok(()), |cutoff| write!(f, "cutoff {cutoff}, "))?;
        write!(f, "{} iterations, work {}", relaxation.simplex.iterations(), limits.work())
    }
}
