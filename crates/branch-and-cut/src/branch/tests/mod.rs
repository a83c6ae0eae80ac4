//! Each part of the search against enumeration, with a known optimum passed through every step that prunes.

mod programs;

use std::collections::{HashMap, HashSet};
use std::sync::Mutex;

use fastrand::Rng;
use int_rows::Row;
use run_limits::{Limits, Stop};
use search_core::problem::system::System;
use search_core::{DebugSolution, Halt};

use super::clause_search::ClauseSearch;
use super::cuts::{Backoffs, Separator};
use super::heuristics::construct;
use super::label::{Base, Derivation, Name, Variable};
use super::program::Program;
use super::relaxation::{FirstOrder, NODE_WORK, Verdict};
use super::state::State;
use super::tree::Tree;
use super::{run, symmetry};
use crate::branch::tuning::TUNING;
use crate::host::Host;
use programs::{KINDS, points};

/// Checks all that it is told against the truth.
struct Judge<'a> {
    program: &'a Program,
    optimum: Option<Vec<i64>>,
    best: Mutex<Option<Vec<i64>>>,
}

impl<'a> Judge<'a> {
    /// Starts with the second best cost if `is_warm`, where reduced costs fix most and only an optimum will do.
    fn new(program: &'a Program, is_warm: bool) -> Self {
        let mut points = points(program);
        points.sort_by_key(|point| program.cost_of(point));
        points.dedup_by_key(|point| program.cost_of(point));
        Self { program, optimum: points.first().cloned(), best: points.get(1).filter(|_| is_warm).cloned().into() }
    }

    fn assert_solved(&self) {
        let cost = |point: &Option<Vec<i64>>| point.as_ref().map(|point| self.program.cost_of(point));
        assert_eq!(cost(&self.best.lock().unwrap()), cost(&self.optimum), "{:?}", self.program);
    }
}

impl Host for Judge<'_> {
    fn cutoff(&self) -> Option<i128> {
        self.best.lock().unwrap().as_ref().map(|best| self.program.cost_of(best) - 1)
    }

    fn best_point(&self) -> Option<Vec<i64>> {
        self.best.lock().unwrap().clone()
    }

    fn offer(&self, point: &[i64]) -> Result<(), Halt> {
        assert!(self.program.admits(point));
        if self.cutoff().is_none_or(|cutoff| self.program.cost_of(point) <= cutoff) {
            *self.best.lock().unwrap() = Some(point.to_vec());
        }
        Ok(())
    }

    fn raise_bound(&self, bound: i128) {
        assert!(self.optimum.iter().all(|optimum| bound <= self.program.cost_of(optimum)));
    }

    fn debug_solution(&self) -> DebugSolution<i64> {
        DebugSolution::new(self.optimum.clone())
    }
}

/// An optimum of a system that is too large to enumerate, for the tests of `dense`.
pub(crate) fn optimum(system: &System<i64>) -> Option<Vec<i64>> {
    let program = Program::from(system);
    let judge = Judge { program: &program, optimum: None, best: None.into() };
    run::solve(program.clone(), &judge, &Limits::none()).unwrap();
    judge.best.into_inner().unwrap()
}

/// The programs, each with its seed.
fn samples(count: u64) -> impl Iterator<Item = (u64, Program)> {
    (0..count).flat_map(|seed| KINDS.map(|kind| (seed, kind(&mut Rng::with_seed(seed)))))
}

fn counting() -> Limits {
    Limits::none().with_work(u64::MAX)
}

/// The same program with each column counted from about `origin`, and rows and costs scaled by about `times`.
fn distorted(mut program: Program, origin: i64, times: i64) -> Program {
    let shift: Vec<i64> = (0..program.columns() as i64).map(|column| origin + column).collect();
    program.bounds.iter_mut().zip(&shift).for_each(|(range, by)| *range = (range.0 + by, range.1 + by));
    program.costs.iter_mut().zip(0..).for_each(|(cost, noise)| *cost = *cost * times + noise % 3);
    for row in &mut program.rows {
        let moved = row.activity(&shift) as i64;
        *row = Row { sides: row.sides.map(|side| side + moved), ..row.clone() }.map(|number| number * times);
    }
    program
}

#[test]
fn the_whole_search_finds_the_optimum_and_never_loses_it() {
    for (seed, program) in samples(40) {
        let judge = Judge::new(&program, seed % 2 == 1);
        run::solve(program.clone(), &judge, &Limits::none()).unwrap();
        judge.assert_solved();
    }
}

#[test]
fn numbers_beyond_the_precision_of_floats_change_no_verdict() {
    for (seed, program) in samples(12) {
        let (origin, times) = [(1 << 52, 1), (0, (1 << 52) + 1), (1 << 26, (1 << 26) + 1)][seed as usize % 3];
        let program = distorted(program, origin, times);
        let judge = Judge::new(&program, seed % 2 == 1);
        run::solve(program.clone(), &judge, &Limits::none()).unwrap();
        judge.assert_solved();
    }
}

#[test]
fn the_tree_alone_proves_the_optimum_even_with_no_room_for_a_queue() {
    let mut nodes = 0;
    for (seed, program) in samples(30) {
        let (judge, limits, cramped) = (Judge::new(&program, seed % 2 == 1), counting(), counting().with_memory(0));
        let mut state = State::new(&program, &judge, &limits).unwrap();
        state.limits = if seed % 3 == 0 { &cramped } else { &limits };
        let mut tree = Tree::new(&state);
        while tree.open() > 0 && !state.is_done() {
            tree.step(&mut state).unwrap();
            assert!(seed % 3 > 0 || tree.open() <= 3 * program.columns() + 30);
        }
        nodes += tree.searched;
        judge.assert_solved();
    }
    assert!(nodes > 2000, "only {nodes} nodes");
}

#[test]
fn learning_alone_proves_the_optimum() {
    for (seed, program) in samples(30) {
        let (judge, limits) = (Judge::new(&program, seed % 2 == 1), counting());
        let mut state = State::new(&program, &judge, &limits).unwrap();
        ClauseSearch::new(&state).run(&mut state, 1 << 60).unwrap();
        assert!(state.is_done());
        judge.assert_solved();
    }
}

#[test]
fn no_cut_removes_any_solution_and_each_kind_of_program_gets_some() {
    let mut counts = [0; KINDS.len()];
    for (index, (_, program)) in samples(25).enumerate() {
        let (judge, limits, points) = (Judge::new(&program, false), counting(), points(&program));
        let mut state = State::new(&program, &judge, &limits).unwrap();
        let mut separator = Separator::new(&program, Backoffs::default(), &limits);
        for _ in 0..5 {
            let is_open = state.domain.settle_root(TUNING.nogoods) && state.bound_box(NODE_WORK).unwrap().is_some();
            if !is_open || judge.cutoff().is_some() {
                break;
            }
            let State { relaxation, domain, .. } = &mut state;
            counts[index % KINDS.len()] += separator.separate(&program, relaxation, domain, &limits).unwrap();
            assert!(points.iter().all(|point| relaxation.cuts().iter().all(|cut| cut.holds(point))));
        }
    }
    assert!(counts.iter().all(|&count| count >= 10), "{counts:?}");
}

#[test]
fn each_cut_has_a_name_of_its_own_and_follows_from_the_rows_that_it_names() {
    let mut kinds = HashSet::new();
    for (_, program) in samples(10) {
        let (judge, limits, points) = (Judge::new(&program, false), counting(), points(&program));
        let mut state = State::new(&program, &judge, &limits).unwrap();
        let mut separator = Separator::new(&program, Backoffs::default(), &limits);
        separator.keeps_derivations = true;
        let mut named: HashMap<Name, Row<i64>> = program.rows.iter().cloned().enumerate().collect();
        for _ in 0..5 {
            let is_open = state.domain.settle_root(TUNING.nogoods) && state.bound_box(NODE_WORK).unwrap().is_some();
            if !is_open || judge.cutoff().is_some() {
                break;
            }
            let State { relaxation, domain, .. } = &mut state;
            separator.keep(relaxation.retire_cuts(0));
            separator.separate(&program, relaxation, domain, &limits).unwrap();
            for (label, cut) in relaxation.labels().iter().zip(relaxation.rows()).skip(program.rows.len()) {
                if let Some(earlier) = named.insert(label.name, cut.clone()) {
                    assert_eq!(&earlier, cut);
                    continue;
                }
                let derivation = label.derivation.as_deref().unwrap();
                kinds.insert(std::mem::discriminant(derivation));
                match derivation {
                    Derivation::Rounding(base, _) | Derivation::Cover(base, _) => assert_combines(base, &named),
                    Derivation::Clique(literals) => {
                        assert!(points.iter().all(|at| literals.iter().filter(|one| one.holds_at(at)).count() <= 1));
                    }
                    Derivation::Implication(cause, effect) => {
                        assert!(points.iter().all(|at| !cause.holds_at(at) || effect.holds_at(at)));
                    }
                }
            }
        }
    }
    assert_eq!(kinds.len(), 4);
}

/// Each factor that the base has kept is that of its combination of the rows.
fn assert_combines(base: &Base, rows: &HashMap<Name, Row<i64>>) {
    for &(variable, factor, is_complemented) in &base.terms {
        let part = |&(name, times): &(Name, i128)| match variable {
            Variable::Column(column) => times * i128::from(*rows[&name].coefficient(column).unwrap_or(&0)),
            Variable::Activity(own) => -times * i128::from(own == name),
        };
        assert_eq!(base.multiples.iter().map(part).sum::<i128>(), if is_complemented { -factor } else { factor });
    }
}

#[test]
fn the_construction_offers_only_solutions_and_often_finds_one() {
    let (mut found, mut feasible) = (0, 0);
    for (seed, program) in samples(30) {
        let program = if seed % 3 == 0 { distorted(program, 1 << 26, (1 << 26) + 1) } else { program };
        let (judge, hint) = (Judge::new(&program, false), [f64::NAN, 0.6, -1e300, 1e300].repeat(program.columns()));
        construct::run(&program, (seed % 5 == 0).then_some(&hint), &judge, &counting()).unwrap();
        (found, feasible) = (found + usize::from(judge.cutoff().is_some()), feasible + judge.optimum.iter().len());
    }
    assert!(2 * found > feasible, "{found} of {feasible}");
}

#[test]
fn first_order_multipliers_prove_nearly_the_bound_of_the_simplex_method() {
    let (mut near, mut all) = (0, 0);
    for (_, program) in samples(10) {
        let (judge, limits) = (Judge::new(&program, false), counting());
        let mut state = State::new(&program, &judge, &limits).unwrap();
        let multipliers = FirstOrder::new(&program).run(&program, 50_000 * program.size(), &limits).unwrap();
        let bound = state.relaxation.bound_from(&multipliers, &state.domain);
        judge.raise_bound(bound);
        if let Verdict::Bounded(best) = state.relaxation.evaluate(&state.domain, NODE_WORK, &limits).unwrap() {
            (near, all) = (near + usize::from(best - bound <= 1), all + 1);
        }
    }
    assert!(10 * near >= 9 * all, "{near} of {all}");
}

#[test]
fn breaking_the_symmetry_of_bins_keeps_each_cost_and_few_points() {
    let (mut before, mut after) = (0, 0);
    for mut program in (0..20).map(|seed| KINDS[1](&mut Rng::with_seed(seed))) {
        let costs = |program: &Program| points(program).iter().map(|point| program.cost_of(point)).collect::<Vec<_>>();
        let all = costs(&program);
        let breaking = symmetry::find(&program, DebugSolution::NONE, u64::MAX, &Limits::none()).unwrap().unwrap();
        program.bounds = breaking.bounds;
        program.rows.extend(breaking.rows);
        let kept = costs(&program);
        assert!(all.iter().all(|cost| kept.contains(cost)));
        (before, after) = (before + all.len(), after + kept.len());
    }
    assert!(after * 10 < before, "{after} of {before}");
}

#[test]
fn a_limit_is_no_proof() {
    let program = KINDS[0](&mut Rng::with_seed(1));
    let judge = Judge::new(&program, false);
    for (limits, stop) in
        [(Limits::none().with_work(1000), Stop::Work), (Limits::none().with_memory(100), Stop::Memory)]
    {
        assert_eq!(run::solve(program.clone(), &judge, &limits), Err(Halt::Limit(stop)));
    }
}
