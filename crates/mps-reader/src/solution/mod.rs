//! Solution files. Their content tells which program wrote one.

mod cbc;
mod competition;
mod glpk;
mod highs;
mod plain;

use ilp_model::Rational;
use num_traits::Zero;
use rustc_hash::FxHashMap;

use crate::context::{Context, Doubt};
use crate::diagnostic::quote;
use crate::{Diagnostic, Error, parse_number, text};

/// What a solution file says of itself. Nothing here is checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// The values are said to be optimal.
    Optimal,
    /// There are values, with no claim that they are optimal.
    Feasible,
    /// The model is said to have no solution.
    Infeasible,
    /// The objective is said to be unbounded.
    Unbounded,
    /// The solver ended without a solution or a verdict.
    NoSolution,
}

impl Claim {
    /// Whether the file's values are meant as a solution.
    pub fn has_values(self) -> bool {
        matches!(self, Self::Optimal | Self::Feasible)
    }

    /// Reads a status in any solver's words.
    fn of(status: &str) -> Self {
        let status = status.to_ascii_lowercase();
        let says = |words: &[&str]| words.iter().any(|word| status.contains(word));
        if says(&["no integer solution", "undefined", " or "]) {
            Self::NoSolution
        } else if says(&["infeasible", "empty"]) {
            Self::Infeasible
        } else if says(&["unbounded"]) {
            Self::Unbounded
        } else if says(&["optimal"]) && !says(&["non-optimal"]) {
            Self::Optimal
        } else {
            Self::Feasible
        }
    }
}

/// The content of a solution file, with its numbers exactly as written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SolutionFile {
    /// The writer's verdict.
    pub claim: Claim,
    /// The objective value, if the file states one.
    pub objective: Option<Rational>,
    /// One for each column, 0 where the file leaves it out. Meaningless unless [`Claim::has_values`].
    pub values: Vec<Rational>,
    /// Doubts, such as a value printed with too few digits.
    pub warnings: Vec<Diagnostic>,
}

struct Parser<'a> {
    context: Context<'a>,
    places: FxHashMap<&'a str, usize>,
    claim: Claim,
    objective: Option<Rational>,
    values: Vec<Option<Rational>>,
}

pub(crate) fn read<'a>(context: Context<'a>, columns: &[&'a str]) -> Result<SolutionFile, Error> {
    let mut lines = text::lines(context.text).map(str::trim_ascii).filter(|line| !line.is_empty());
    let Some(first) = lines.clone().next() else {
        return Err(Error::in_file(context.file, "the file is empty"));
    };
    let places = columns.iter().copied().zip(0..).collect();
    let mut parser =
        Parser { context, places, claim: Claim::Feasible, objective: None, values: vec![None; columns.len()] };
    let starts = |prefix| text::without_prefix(first, prefix).is_some();
    if lines.clone().any(|line| parser.is_competition_line(line)) {
        parser.competition(&mut lines)?;
    } else if first.eq_ignore_ascii_case("Model status") {
        parser.highs_raw(&mut lines)?;
    } else if first.eq_ignore_ascii_case("Columns") {
        parser.highs_pretty(&mut lines)?;
    } else if first.contains(highs::OLD_HEADING) {
        parser.highs_old(&mut lines)?;
    } else if cbc::is_csv_heading(first) {
        parser.cbc_csv(&mut lines)?;
    } else if starts("Problem:") {
        parser.glpk_printed(&mut lines)?;
    } else if starts("c Problem:") || starts("s mip ") || starts("s bas ") {
        parser.glpk_raw(&mut lines)?;
    } else if cbc::split_heading(first).is_some() {
        parser.cbc(&mut lines)?;
    } else if starts("<?xml") {
        return Err(parser
            .context
            .expected(first, "a solution as CBC, GLPK, HiGHS or SCIP writes it, or names and values"));
    } else {
        parser.plain(&mut lines)?;
    }
    let Parser { context, claim, objective, values, .. } = parser;
    let values = values.into_iter().map(|value| value.unwrap_or_else(Rational::zero)).collect();
    Ok(SolutionFile { claim, objective, values, warnings: context.into_warnings() })
}

/// The next word of `line`, or the empty token at its end.
fn next_word<'a>(words: &mut impl Iterator<Item = &'a str>, line: &'a str) -> &'a str {
    words.next().unwrap_or(text::end_of(line))
}

impl Parser<'_> {
    /// A decimal, or a fraction as exact solvers write them.
    fn number(&mut self, token: &str) -> Result<Rational, Error> {
        if !token.contains('/') {
            return self.context.number(token);
        }
        self.context.spend(token.len())?;
        parse_number(token).ok_or_else(|| self.context.expected(token, "a number"))
    }

    /// Keeps the objective value if `token` is one; a solver without a solution writes anything there.
    fn state_objective(&mut self, token: &str) {
        self.objective = self.number(token).ok();
    }

    /// The column called `name`, which was read from `token`.
    fn place(&self, name: &str, token: &str) -> Result<usize, Error> {
        self.places.get(name).copied().ok_or_else(|| {
            self.context
                .error(token, format!("there is no column {}; is this the solution of another model?", quote(name)))
        })
    }

    fn assign(&mut self, name: &str, value: &str) -> Result<(), Error> {
        self.assign_at(self.place(name, name)?, value)
    }

    fn assign_at(&mut self, place: usize, token: &str) -> Result<(), Error> {
        let value = self.number(token)?;
        if self.context.literal(token).is_ok_and(|literal| literal.hides_digits()) {
            self.context.warn(Doubt::LostDigits, token, || {
                format!("{} may have lost digits in printing; `glpsol -w`, HiGHS and SCIP write more", quote(token))
            });
        }
        match self.values[place].replace(value) {
            Some(_) => Err(self.context.error(token, "this column already has a value")),
            None => Ok(()),
        }
    }

    /// For the formats that list every column.
    fn expect_all_columns(&self) -> Result<(), Error> {
        let (given, all) = (self.values.iter().flatten().count(), self.values.len());
        if given < all && self.claim.has_values() {
            let message = format!("expected {all} columns, found {given}; the file is cut short, or of another model");
            return Err(self.context.error(text::end_of(self.context.text), message));
        }
        Ok(())
    }
}
