//! The output of a solver of the pseudo-Boolean competitions. The first letter of a line tells its kind.
//!
//! ```text
//! c a comment
//! o 6
//! s OPTIMUM FOUND
//! v x1 x2 -x3
//! ```

use super::{Claim, Parser};
use crate::context::Doubt;
use crate::number::exact;
use crate::opb::unquoted;
use crate::{Error, parse_number, text};

const STATUSES: [(&str, Claim); 5] = [
    ("OPTIMUM FOUND", Claim::Optimal),
    ("SATISFIABLE", Claim::Feasible),
    ("UNSATISFIABLE", Claim::Infeasible),
    ("UNKNOWN", Claim::NoSolution),
    ("UNSUPPORTED", Claim::NoSolution),
];

/// The letter that a line starts with, and what follows it.
fn split_kind(line: &str) -> Option<(u8, &str)> {
    let (kind, rest) = line.split_at_checked(1)?;
    rest.bytes().next().is_none_or(text::is_blank).then(|| (kind.as_bytes()[0].to_ascii_lowercase(), rest.trim_ascii()))
}

fn claim(status: &str) -> Option<Claim> {
    let says = |known: &str| text::words(status).map(str::to_ascii_uppercase).eq(known.split(' '));
    STATUSES.into_iter().find(|(known, _)| says(known)).map(|(_, claim)| claim)
}

/// The literals of a `v` line: each one's name, and whether it is true. A name in quotes may hold blanks.
fn literals(mut rest: &str) -> impl Iterator<Item = (&str, bool)> {
    std::iter::from_fn(move || {
        let word = text::words(rest).next()?;
        let bare = word.strip_prefix(['-', '~', '¬']).unwrap_or(word);
        rest = &rest[text::offset(rest, bare)..];
        let quoted = rest.strip_prefix('"').and_then(|inner| inner.find('"')).map(|inner| inner + 2);
        let token;
        (token, rest) = rest.split_at(quoted.unwrap_or(bare.len()));
        Some((unquoted(token).unwrap_or(token), bare.len() == word.len()))
    })
}

impl<'a> Parser<'a> {
    /// Whether a line can only be of this format. In others, `s 1` and `v 0` give the values of columns `s` and `v`.
    pub(super) fn is_competition_line(&self, line: &str) -> bool {
        match split_kind(line) {
            Some((b's', status)) => claim(status).is_some(),
            Some((b'v', values)) => literals(values)
                .filter(|(name, _)| *name != "0")
                .last()
                .is_some_and(|(name, _)| self.places.contains_key(name) && parse_number(name).is_none()),
            _ => false,
        }
    }

    pub(super) fn competition(&mut self, lines: impl Iterator<Item = &'a str>) -> Result<(), Error> {
        let (mut stated, mut follows_values, mut given) = (None, false, Vec::new());
        for line in lines {
            self.context.pass(line)?;
            let kind = split_kind(line);
            match kind {
                Some((b'o', value)) => self.state_objective(text::words(value).next().unwrap_or(value)),
                Some((b's', status)) => {
                    let known = "OPTIMUM FOUND, SATISFIABLE, UNSATISFIABLE, UNKNOWN or UNSUPPORTED";
                    let claim = claim(status).ok_or_else(|| self.context.expected(status, known))?;
                    if stated.replace(claim).is_some() {
                        return Err(self.context.error(line, "this is a second `s` line; keep the output of one run"));
                    }
                }
                Some((b'v', values)) => self.value_line(values, follows_values, &mut given)?,
                // A solver's log may hold anything else.
                _ => {}
            }
            follows_values = matches!(kind, Some((b'v', _)));
        }
        self.claim = match stated {
            // A solver that was stopped may still have printed the best that it had.
            None | Some(Claim::NoSolution) if !given.is_empty() => Claim::Feasible,
            _ => stated.unwrap_or(Claim::NoSolution),
        };
        let (given, all, end) = (given.len(), self.values.len(), text::end_of(self.context.text));
        if self.claim.has_values() && given < all {
            if given == 0 {
                return Err(self.context.expected(end, "`v` lines, which some solvers print only when asked"));
            }
            self.context.warn(Doubt::MissingEnd, end, || {
                format!("the `v` lines give {given} of {all} columns, and the rest are 0; the file may be cut short")
            });
        }
        Ok(())
    }

    /// `given` lists the columns that have a value.
    fn value_line(&mut self, values: &'a str, follows_values: bool, given: &mut Vec<usize>) -> Result<(), Error> {
        for (index, (name, is_true)) in literals(values).enumerate() {
            self.context.pass(name)?;
            // As in the SAT competitions, a 0 may end the list.
            if name == "0" && !self.places.contains_key(name) {
                continue;
            }
            let place = self.place(name, name)?;
            if self.values[place].is_some() {
                // Some solvers print every better solution that they find, with other lines between them.
                if index > 0 || follows_values {
                    return Err(self.context.error(name, "this column already has a value"));
                }
                given.drain(..).for_each(|place| self.values[place] = None);
            }
            self.values[place] = Some(exact(i64::from(is_true)));
            given.push(place);
        }
        Ok(())
    }
}
