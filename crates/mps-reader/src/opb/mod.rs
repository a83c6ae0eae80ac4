//! OPB, the linear part of the pseudo-Boolean competitions' general format of 2024. Every column is 0 or 1, and `~x`
//! stands for `1 - x`.
//!
//! ```text
//! * #variable= 3 #constraint= 1
//! min: +4 x1 +2 x2 ;
//! +2 x1 +3 ~x3 >= 2 ;
//! ```

mod heading;
mod lexer;

use ilp_model::{Rational, Row};
use num_traits::{One, Zero};

pub(crate) use self::lexer::unquoted;
use self::lexer::{is_name, is_negation};
use crate::context::Context;
use crate::diagnostic::quote;
use crate::draft::{Draft, ENTITY_BYTES};
use crate::number::exact;
use crate::{Error, Reading, detect, text};

struct Parser<'a> {
    context: Context<'a>,
    draft: Draft<'a>,
    /// Empty at the end of the file.
    token: &'a str,
    rest: &'a str,
    /// For each column, its place in the sum being read, if it is there.
    places: Vec<usize>,
}

pub(crate) fn read(context: Context<'_>) -> Result<Reading, Error> {
    let rest = context.text;
    let mut parser = Parser { context, draft: Draft::default(), token: &rest[..0], rest, places: Vec::new() };
    parser.advance();
    parser.objective()?;
    while !parser.token.is_empty() {
        parser.row()?;
    }
    parser.apply_heading()?;
    parser.draft.finish(parser.context)
}

fn starts_literal(token: &str) -> bool {
    is_name(token) || is_negation(token)
}

/// One over the common denominator of the coefficients, so that every value of their sum is a multiple of it.
fn grid(terms: &[(usize, Rational)]) -> Rational {
    let fractions = terms.iter().map(|(_, factor)| factor).filter(|factor| !factor.is_integer());
    fractions.fold(Rational::one(), |step, factor| &step / (factor / &step).denom())
}

impl<'a> Parser<'a> {
    /// Moves on, and returns the token passed.
    fn advance(&mut self) -> &'a str {
        let is_blank = |c: char| c <= ' ';
        // A star opens a comment at the start of a line or after a statement. Elsewhere it is a times sign.
        let mut may_comment = self.token.is_empty() || self.token == ";";
        loop {
            let visible = self.rest.trim_start_matches(is_blank);
            may_comment |= self.rest[..self.rest.len() - visible.len()].contains(['\n', '\r']);
            self.rest = visible;
            if !(may_comment && visible.starts_with('*')) {
                break;
            }
            self.rest = &visible[text::line_length(visible)..];
        }
        if self.rest.is_empty() {
            return std::mem::replace(&mut self.token, text::end_of(self.context.text));
        }
        let (token, rest) = self.rest.split_at(lexer::token_length(self.rest));
        self.rest = rest;
        std::mem::replace(&mut self.token, token)
    }

    fn pass(&mut self, token: &str) -> bool {
        self.token == token && !self.advance().is_empty()
    }

    fn expect(&mut self, token: &str, what: &str) -> Result<(), Error> {
        if self.pass(token) { Ok(()) } else { Err(self.context.expected(self.token, what)) }
    }

    fn objective(&mut self) -> Result<(), Error> {
        let Some(sense) = detect::sense(self.token) else { return Ok(()) };
        self.advance();
        self.expect(":", "`:`")?;
        self.context.in_objective = true;
        let (terms, constant) = self.sum()?;
        self.context.in_objective = false;
        self.expect(";", "a coefficient or `;`")?;
        let model = &mut self.draft.model;
        (model.sense, model.constant) = (sense, constant);
        terms.into_iter().for_each(|(column, cost)| model.columns[column].cost = cost);
        Ok(())
    }

    fn row(&mut self) -> Result<(), Error> {
        self.refuse_other_statement()?;
        self.context.spend(ENTITY_BYTES)?;
        let (terms, constant) = self.sum()?;
        let relation = self.advance();
        let (has_lower, has_upper) = match relation {
            ">=" | "≥" | ">" => (true, false),
            "<=" | "≤" | "<" => (false, true),
            "=" | "==" => (true, true),
            "!=" | "≠" => {
                let what = format!("a disequality ({}), which is no linear row", quote(relation));
                return Err(self.context.not_integer_linear(relation, &what));
            }
            _ => return Err(self.context.expected(relation, "a coefficient, or a relation such as `>=`")),
        };
        let mut side = self.number()?;
        if !constant.is_zero() {
            side -= constant;
        }
        if matches!(relation, ">" | "<") {
            // The sum takes no value between the side and the next point of the grid.
            let step = grid(&terms);
            let steps = side / &step;
            side = step * if has_lower { steps.floor() + exact(1) } else { steps.ceil() - exact(1) };
        }
        self.expect(";", "`;`")?;
        let rows = &mut self.draft.model.rows;
        let name = format!("R{}", rows.len() + 1);
        rows.push(Row::new(name, terms, has_lower.then(|| side.clone()), has_upper.then_some(side)));
        Ok(())
    }

    fn refuse_other_statement(&self) -> Result<(), Error> {
        let (context, token) = (&self.context, self.token);
        Err(match token {
            "soft" | "[" => context.not_integer_linear(token, "soft constraints (the WBO format)"),
            "models" => context.error(token, "`models:` is not read; remove it, and use `--count` or `--all`"),
            "project" => context.error(token, "`project:` is not read; solutions are counted over all variables"),
            _ => return Ok(()),
        })
    }

    /// A number, whose sign may stand apart.
    fn number(&mut self) -> Result<Rational, Error> {
        let negative = !self.pass("+") && self.pass("-");
        let token = self.advance();
        let value = match self.context.small_integer(token.strip_prefix('+').unwrap_or(token))? {
            Some(small) => exact(small),
            None => self.context.number(token)?,
        };
        Ok(if negative { -value } else { value })
    }

    /// Reads terms for as long as they come. Returns each column once, and the constant.
    fn sum(&mut self) -> Result<(Vec<(usize, Rational)>, Rational), Error> {
        let (mut terms, mut constant) = (Vec::<(usize, Rational)>::new(), Rational::zero());
        while self.token.starts_with(|first: char| first.is_ascii_digit() || "+-.".contains(first)) {
            let mut factor = self.number()?;
            if self.context.in_objective && self.token != "*" && !starts_literal(self.token) {
                constant += factor;
                continue;
            }
            self.pass("*");
            if is_negation(self.token) {
                self.advance();
                constant += &factor;
                factor = -factor;
            }
            let column = self.column()?;
            if starts_literal(self.token) || self.token == "*" {
                return Err(self.context.not_integer_linear(self.token, "a product of variables"));
            }
            match terms.get_mut(self.places[column]) {
                Some((earlier, total)) if *earlier == column => *total += factor,
                _ => {
                    self.places[column] = terms.len();
                    terms.push((column, factor));
                }
            }
        }
        terms.retain(|(_, factor)| !factor.is_zero());
        Ok((terms, constant))
    }

    /// Reads a name, and returns its column, which is added if it is new.
    fn column(&mut self) -> Result<usize, Error> {
        let token = self.advance();
        if !is_name(token) {
            return Err(self.context.expected(token, "a variable such as x1 or ~x1"));
        }
        let is_quoted = token.starts_with('"');
        let name = if is_quoted { unquoted(token) } else { Some(token) };
        let name =
            name.ok_or_else(|| self.context.expected(token, "a printable name between two quotes on one line"))?;
        if let Some(column) = self.draft.column(name) {
            return Ok(column);
        }
        if !is_quoted && let Some(stray) = lexer::stray_character(name) {
            let message = format!(
                "{} cannot stand there in the name {}; part terms by a blank, or put the name in double quotes",
                quote(stray),
                quote(name)
            );
            return Err(self.context.error(stray, message));
        }
        self.places.push(0);
        let column = self.draft.add_column(name, true, &mut self.context)?;
        self.draft.model.columns[column].upper = Some(Rational::one());
        Ok(column)
    }
}
