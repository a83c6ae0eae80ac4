//! Each part of the search against enumeration, with a known optimum passed through every step that prunes.

mod programs;

use std::sync::Mutex;

use fastrand::Rng;
use int_rows::Row;
use run_limits::{Limits, Stop};
use search_core::problem::system::System;
use search_core::{DebugSolution, Halt};

use super::clause_search::ClauseSearch;
use super::cuts::{Rests, Separator};
use super::program::Program;
use super::relaxation::NODE_WORK;
use super::state::{NOGOODS, State};
use super::tree::Tree;
use super::{run, symmetry};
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
        let mut separator = Separator::new(&program, Rests::default(), &limits);
        for _ in 0..5 {
            let is_open = state.domain.settle_root(NOGOODS) && state.bound_box(NODE_WORK).unwrap().is_some();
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
