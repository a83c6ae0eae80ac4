//! One pass of dynamic programming over several rows.
//!
//! Each layer takes or leaves the larger half of an item's undecided copies. States with equal residuals merge, and
//! those whose bound exceeds the cutoff are dropped. The next item is the one that promises the smallest search.

mod branching;
mod layer;
mod pruner;
mod tracer;

use int_rows::Word;
use int_rows::float::UpperBound;
use run_limits::{Limits, Stop};
use search_core::problem::system::System;

use self::branching::BranchingScores;
use self::layer::Layer;
use self::pruner::Pruner;
use self::tracer::Tracer;
use crate::sparse::lagrangian::relaxation::Relaxation;
use crate::sparse::states::decisions::Decisions;
use crate::sparse::states::pass::{Beam, Pass, Passed};
use crate::sparse::states::residuals::Residuals;
use crate::sparse::tuning::TUNING;

pub(super) fn run<W: Word>(system: &System<W>, pass: &Pass<W>, limits: &Limits) -> Result<Passed<W>, Stop> {
    // The dense tableau, and its copies for other threads.
    let tableau_bytes = 32 * system.bounds.len() as u64 * system.rows.len() as u64;
    limits.admit(tableau_bytes)?;
    limits.spend(tableau_bytes / 16)?;
    let mut passed = Passed::default();
    let Some(mut residuals) = Residuals::new(system) else { return Ok(passed) };
    let mut relaxation = Relaxation::new(system, &residuals);
    let mut pruner = Pruner::new(&relaxation);
    let mut layer = Layer::first(&residuals.start);
    let mut tracer = Tracer::new(pass.debug_solution, system, &residuals.start);
    let (mut undecided, mut decisions, mut pieces) = (system.bounds.clone(), Decisions::default(), Vec::new());
    let (mut cutoff, unit) = (pass.cutoff.clone(), relaxation.cost_unit);
    let (mut scores, mut is_stale) = (BranchingScores::default(), true);
    loop {
        let findings = layer.prune(
            &residuals,
            &relaxation,
            &mut pruner,
            UpperBound::new(unit.float(&cutoff)),
            is_stale,
            limits,
        )?;
        tracer.iter().for_each(|tracer| tracer.bounded(&layer));
        if is_stale {
            scores = findings.scores;
        }
        let last = layer.labels.first().filter(|_| relaxation.open_items.is_empty());
        let candidate = last
            .map(|label| (label.history, Vec::new()))
            .or(findings.completion.map(|found| (found.history, found.values)));
        if let Some((history, rest)) = candidate {
            let mut point = Passed::point(system, &pieces, &decisions.of(history));
            for (item, value) in rest {
                point[item] += W::from(value).clamp(W::zero(), undecided[item].clone());
            }
            let cost = system.cost_of(&point);
            if cost <= cutoff && system.admits(&point) {
                (passed.best, cutoff) = (Some(point), cost - W::one());
            }
        }
        let bounds = layer.labels.iter().map(|label| label.bound);
        let beam = Beam::new(bounds, UpperBound::new(unit.float(&cutoff)), pass.width, &mut passed.lowest_dropped);
        layer.retain(beam);
        tracer = tracer.and_then(|tracer| tracer.selected(&layer, &cutoff, passed.lowest_dropped));
        passed.states += layer.labels.len();
        let next = relaxation.open_items.iter().copied().min_by(|&a, &b| scores.of(a).total_cmp(&scores.of(b)));
        let Some(item) = next.filter(|_| !layer.labels.is_empty()) else { break };

        // The parents, twice as many children, and the index of those.
        limits.admit(tableau_bytes + decisions.bytes + (layer.labels.len() * (5 * layer.state_bytes() + 32)) as u64)?;
        let copies = undecided[item].div_ceil(&W::from(2));
        undecided[item] -= &copies;
        let (step, cost) = (residuals.decide(item, &copies), copies.clone() * &system.costs[item]);
        layer = layer.expand(&step, &cost, limits)?;
        tracer.iter_mut().for_each(|tracer| tracer.expanded(&layer, item, &step, &cost));
        decisions.end_layer(layer.labels.iter_mut().map(|label| &mut label.history));
        relaxation.follow(item, &undecided, system, &residuals);
        pruner.follow(&relaxation, limits)?;
        // A decision that the bounds had already made changes none of the samples.
        is_stale = !undecided[item].is_zero() || !TUNING.forced_scores.contains(&scores.of(item));
        pieces.push((item, copies));
    }
    Ok(passed)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use search_core::DebugSolution;
    use test_systems::{optimum, seeded, small_system};

    use super::*;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_pass_finds_the_optimum_or_bounds_what_it_dropped(mut system in small_system(), width in 1..40_usize) {
            system.rows.retain(|row| !row.terms.is_empty());
            let debug_solution = &DebugSolution::new(optimum(&system));
            let least = debug_solution.values().map(|point| system.cost_of(point));
            let pass = Pass { cutoff: system.most_cost(), width, debug_solution };
            let passed = run(&system, &pass, &Limits::none()).unwrap();
            if passed.best.map(|point| system.cost_of(&point)) != least {
                prop_assert!(!passed.lowest_dropped.unwrap().exceeds(least.unwrap() as f64));
            }
        }
    }
}
