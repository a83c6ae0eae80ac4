//! A presolve that folds another model than it was given, as a fault in it would.

use std::cell::Cell;

use super::*;
use crate::{ReadOptions, Source};

type Fault = fn(&mut Model, &mut ReduceOptions);

thread_local! {
    /// The number of folds that go well before the one that has this fault.
    static FAULT: Cell<Option<(usize, Fault)>> = const { Cell::new(None) };
}

pub(super) fn misread(model: &Model, folding: &ReduceOptions) -> (Model, ReduceOptions) {
    let (mut model, mut folding) = (model.clone(), folding.clone());
    match FAULT.take() {
        Some((0, fault)) => fault(&mut model, &mut folding),
        Some((folds, fault)) => FAULT.set(Some((folds - 1, fault))),
        None => {}
    }
    (model, folding)
}

fn model(rows: &str) -> Model {
    let (text, limits) = (format!("max\n 3 x + 2 y\nst\n{rows}\nbounds\n x <= 4\ngen\n x y\nend"), Limits::none());
    Source::read("model.lp", text.as_bytes(), &limits).unwrap().model(&ReadOptions::default(), &limits).unwrap().model
}

/// The fault must change the result of `ask`, and with the check make it an error.
#[track_caller]
fn assert_caught<T: PartialEq>(
    model: &Model,
    fault: (usize, Fault),
    ask: impl Fn(&Model, &SolveOptions, &Limits) -> Result<T, Error>,
) {
    let right = ask(model, &checking(), &Limits::none()).unwrap();
    FAULT.set(Some(fault));
    assert!(ask(model, &SolveOptions::default(), &Limits::none()).unwrap() != right);
    FAULT.set(Some(fault));
    assert!(matches!(ask(model, &checking(), &Limits::none()), Err(Error::Check(_))));
}

const LOSES_THE_OPTIMUM: Fault = |model, _| model.columns[0].upper = Some(integer(3));
const LOSES_ALL: Fault = |model, _| model.columns[0].upper = Some(integer(-1));
const CUTS_OFF: Fault = |_, folding| folding.cutoff = Some(integer(17));

#[test]
fn a_false_reduction_or_verdict_is_an_error_and_no_answer() {
    let plan = model(" 2 x + 3 y <= 15");
    for fault in [LOSES_THE_OPTIMUM, LOSES_ALL, CUTS_OFF] {
        assert_caught(&plan, (0, fault), |m, o, l| crate::solve(m, o, l).map(|answer| answer.solution));
    }
    for fault in [LOSES_THE_OPTIMUM, LOSES_ALL] {
        assert_caught(&plan, (0, fault), |m, o, l| crate::count(m, o, l).map(|census| census.count));
    }
}

#[test]
fn a_false_ray_is_an_error() {
    let drops_the_row: Fault = |model, _| model.rows[0].upper = None;
    assert_caught(&model(" 2 x + 3 y <= 15"), (0, drops_the_row), |m, o, l| crate::solve(m, o, l).map(|a| a.status));
}

#[test]
fn a_fault_in_a_later_solve_is_an_error_too() {
    let plan = model(" 2 x + 3 y <= 15");
    assert_caught(&plan, (1, LOSES_ALL), |m, o, l| crate::best(m, 22, o, l).map(|ranking| ranking.solutions));
    // The first verdict takes one fold, or with the check two. A block is then dropped wrongly in either case.
    let clash = model(" x + y >= 5\n x + 2 y <= 3\n x - y <= 2\n x + 3 y <= 30");
    let conflict = |options: &SolveOptions, folds| {
        FAULT.set(Some((folds, LOSES_ALL)));
        crate::conflict(&clash, options, &Limits::none()).map(|diagnosis| diagnosis.conflict.unwrap().rows)
    };
    assert_eq!(conflict(&SolveOptions::default(), 1).unwrap(), [0_usize; 0]);
    assert!(matches!(conflict(&checking(), 2), Err(Error::Check(_))));
}
