//! What every fold of one reduction needs.

use ilp_model::Model;
use num_bigint::BigInt;
use rayon::prelude::*;
use run_limits::Limits;

use super::chain::{Chain, HalfPlane, Step};
use super::tight::{self, Care, Measure};
use crate::Options;
use crate::error::Halt;

/// With fewer terms than this in all rows, threads cost more than they save.
const PARALLEL_FROM: usize = 100;

pub(crate) struct Folder<'a> {
    pub(super) bounds: &'a [BigInt],
    /// By item: whether only one row has it, as with a slack.
    pub(super) is_singleton: Vec<bool>,
    pub(super) model: &'a Model,
    pub(super) options: &'a Options,
    /// The work that it may spend, as a multiple of that at normal effort.
    pub(super) effort: f64,
    pub(super) limits: &'a Limits,
    /// The memory of folds that write every weight out.
    pub(super) written_bytes: u64,
    terms: usize,
}

/// Rows that become one equation.
pub(super) struct Block<'a> {
    pub(super) rows: &'a [Chain],
    /// Other rows, which are folded later.
    pub(super) standing: &'a [&'a Chain],
    /// Of the work that the effort allows.
    pub(super) share: f64,
    /// What should be small of the equation.
    pub(super) goal: Measure,
}

impl<'a> Block<'a> {
    pub(super) fn whole(rows: &'a [Chain]) -> Self {
        Self { rows, standing: &[], share: 1.0, goal: Measure::Capacity }
    }

    /// The measure for the fold that takes in the row at `index`.
    pub(super) fn measure_at(&self, index: usize, on_the_way: Measure) -> Measure {
        if index + 1 == self.rows.len() { self.goal } else { on_the_way }
    }
}

impl<'a> Folder<'a> {
    /// For `rows` that get a `share` of the work that the options allow. The model gives only their names.
    pub(crate) fn new(
        rows: &[Chain],
        bounds: &'a [BigInt],
        model: &'a Model,
        (options, share): (&'a Options, f64),
        limits: &'a Limits,
    ) -> Self {
        // A single row is not folded, and may be long.
        let mut uses = vec![0; if rows.len() > 1 { bounds.len() } else { 0 }];
        rows.iter().filter(|_| rows.len() > 1).flat_map(|row| &row.equation.terms).for_each(|term| uses[term.0] += 1);
        let (is_singleton, effort) = (uses.iter().map(|uses| *uses == 1).collect(), share * options.effort.factor());
        // The radix rule bounds the length of the weights. They are held about three times, and the proofs are as long.
        let bits: u64 = rows.iter().map(|row| row.violations[0].bits().max(row.violations[1].bits())).sum();
        let written_bytes = (bits / 8 + 32).saturating_mul(3 * (bounds.len() + rows.len()) as u64);
        Self { bounds, is_singleton, model, options, effort, limits, written_bytes, terms: uses.iter().sum() }
    }

    /// The results in the order of the jobs, whatever the number of threads.
    pub(super) fn try_all<T: Sync, U: Send>(
        &self,
        jobs: &[T],
        each: impl Fn(&T) -> Result<U, Halt> + Sync + Send,
    ) -> Result<Vec<U>, Halt> {
        if self.terms < PARALLEL_FROM || jobs.len() == 1 {
            jobs.iter().map(each).collect()
        } else {
            jobs.par_iter().map(each).collect::<Vec<_>>().into_iter().collect()
        }
    }

    /// Theorem 2.1, exact over the box and some half-planes.
    pub(super) fn tight_step(
        &self,
        first: &Chain,
        second: &Chain,
        planes: &[HalfPlane],
        measure: Measure,
    ) -> Result<Step, Halt> {
        self.limits.check()?;
        let deviations = first.deviations(second, self.bounds);
        let polygon = Chain::polygon(&deviations)?;
        // A solution has the deviations (0, 0).
        if planes.iter().any(|plane| plane.greatest < BigInt::ZERO) {
            return Err(Halt::Infeasible("the linear relaxation has no solution".into()));
        }
        let t = tight::multipliers(&deviations, planes, measure, Care::Fine).t;
        Ok(first.exact_step(second, &polygon, planes, t).expect("the search returns only points that are excluded"))
    }
}
