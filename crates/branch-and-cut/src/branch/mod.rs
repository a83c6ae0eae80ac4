//! The `branch` engine: branch and cut on the guides, with every bound and cut exact.
//!
//! The relaxation of a box, solved in floats, suggests multipliers. Rounded to integers, they give a combination of
//! the guides that bounds the costs exactly. A box whose bound passes the incumbent is dropped, and any other is split.
//!
//! To maximise `x + y + z` over 0-1 columns with `x + y <= 1`, `y + z <= 1` and `x + z <= 1`, the relaxation puts all
//! three at 1/2. The sum of the rows proves `2 (x + y + z) <= 3`, so no integer point beats 1, and `x = 1` is optimal.
//!
//! Source: Achterberg, "Constraint Integer Programming" (2007).

mod clause_search;
mod cuts;
mod domain;
mod enumerate;
mod heuristics;
mod label;
pub(crate) mod long;
mod program;
mod pseudo_costs;
mod relaxation;
mod restriction;
mod root;
mod run;
mod state;
mod symmetry;
#[cfg(test)]
pub(crate) mod tests;
mod tree;
mod tuning;

use int_rows::{Interval, Row};
use run_limits::Limits;
use search_core::guided;
use search_core::problem::Problem;
use search_core::problem::system::System;
use search_core::{Counted, Halt, Incumbent, Solver, Visitor, count_visits};

use program::{Program, narrow};

/// A system of more bits has a number that no word of the search holds.
const MOST_BITS: u64 = 124;

/// Branch and cut, with exact bounds, cuts and conflicts.
pub struct Branch;

impl Solver for Branch {
    fn optimise(&self, problem: &Problem, incumbent: &Incumbent, limits: &Limits) -> Result<(), Halt> {
        guided::run(problem, incumbent, |view| match narrowed(view.bits(), || view.system()) {
            Some(program) => run::solve(program, view, limits),
            None => long::solve(view, limits),
        })
    }

    fn count(&self, problem: &Problem, visit: Option<&Visitor>, limits: &Limits) -> Counted {
        count_visits(visit, |visit| enumerate::run(problem, visit, limits))
    }
}

/// The program of a system of so many bits, unless a number is too large.
fn narrowed(bits: u64, system: impl FnOnce() -> System<i128>) -> Option<Program> {
    (bits <= MOST_BITS).then(|| program_of(&system())).flatten()
}

/// `None` if a number is too large.
fn program_of(system: &System<i128>) -> Option<Program> {
    let row = |row: &Row<i128>| {
        let terms = row.terms.iter().map(|&(column, factor)| Some((column, narrow(factor)?))).collect::<Option<_>>()?;
        let [lower, upper] =
            [row.sides.lower, row.sides.upper].map(|side| side.map_or(Some(None), |at| narrow(at).map(Some)));
        Some(Row { terms, sides: Interval { lower: lower?, upper: upper? } })
    };
    let program = Program {
        costs: system.costs.iter().copied().map(narrow).collect::<Option<_>>()?,
        bounds: system.bounds.iter().map(|&bound| Some((0, narrow(bound)?))).collect::<Option<_>>()?,
        rows: system.rows.iter().map(row).collect::<Option<_>>()?,
        cuts: Vec::new(),
    };
    program.is_small_enough().then_some(program)
}
