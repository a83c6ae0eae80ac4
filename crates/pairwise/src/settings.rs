//! What presolve may do before the rows are folded.

use ilp_model::Model;
use presolve::LpSolver;

use crate::{Effort, Lp, Options};

/// At normal effort, in rough nanoseconds: the work of presolve's slow reductions, and of each stage of bounding by LP.
const WORK: f64 = 2e9;
const LP_WORK: f64 = 2.5e8;
/// The same at quick effort, for each row times each non-zero, and at most.
const QUICK_WORK: f64 = 10.0;
const MOST_QUICK_WORK: f64 = 1.5e8;
const QUICK_LP_WORK: f64 = 4.0;
const MOST_QUICK_LP_WORK: f64 = 2e7;
/// What the slow reductions get besides, so that the cheapest of them run on a model of any size.
const WORK_PER_NONZERO: f64 = 100.0;

/// What presolve may do under these options. A quick job gets work in proportion to its size.
pub(crate) fn for_presolve(model: &Model, options: &Options) -> presolve::Settings {
    let mut settings = presolve::Settings::default();
    let nonzeros = model.rows.iter().map(|row| row.terms.len()).sum::<usize>() as f64;
    let (is_quick, size) = (options.effort == Effort::Quick, nonzeros * model.rows.len() as f64);
    let [work, lp_work] = match is_quick {
        true => [(QUICK_WORK * size).min(MOST_QUICK_WORK), (QUICK_LP_WORK * size).min(MOST_QUICK_LP_WORK)],
        false => [WORK, LP_WORK].map(|work| work * options.effort.factor()),
    };
    settings.work = (work + WORK_PER_NONZERO * nonzeros) as u64;
    settings.lp_work = if options.lp_bounds { lp_work } else { 0.0 };
    settings.lp_solver = if options.lp == Lp::Minilp { LpSolver::Minilp } else { LpSolver::Simplex };
    (settings.reductions, settings.keep_optimum) = (options.presolve, options.keep_optimum);
    (settings.cutoff, settings.keep_all, settings.keep_relaxation) =
        (options.cutoff.clone(), options.keep_all, is_quick);
    settings
}
