//! What the opening comments say of the model: the counts of the first line, and SCIP's notes on the objective.

use ilp_model::{Column, Rational};
use num_traits::{One, Zero};

use super::Parser;
use crate::context::Doubt;
use crate::diagnostic::quote;
use crate::draft::ENTITY_BYTES;
use crate::{Error, parse_number, text};

/// A count in the first line, such as that after `#variable=`, and its token.
fn declared<'a>(file: &'a str, key: &str) -> Option<(usize, &'a str)> {
    let heading = text::lines(file.trim_start()).next()?.strip_prefix('*')?;
    let token = text::words(heading.split_once(key)?.1).next()?;
    Some((token.parse().ok()?, token))
}

impl Parser<'_> {
    pub(super) fn apply_heading(&mut self) -> Result<(), Error> {
        self.compare_rows();
        self.doubt_objective()?;
        self.compare_columns()
    }

    fn compare_rows(&mut self) {
        let rows = &self.draft.model.rows;
        let equations = rows.iter().filter(|row| row.lower.is_some() && row.upper.is_some()).count();
        for (key, what, found, doubt) in [
            ("#constraint=", "constraints", rows.len(), Doubt::MissingEnd),
            ("#equal=", "equations", equations, Doubt::EquationCount),
        ] {
            if let Some((count, token)) = declared(self.context.text, key).filter(|(count, _)| *count != found) {
                let hint = if found < count { "; the file may be cut short" } else { "" };
                let message = || format!("this line announces {count} {what}, but there are {found}{hint}");
                self.context.warn(doubt, token, message);
            }
        }
    }

    /// If the names are among x1 to xN, the count says that the others of those exist too.
    fn compare_columns(&mut self) -> Result<(), Error> {
        let found = self.draft.mentions.len();
        let Some((count, token)) = declared(self.context.text, "#variable=").filter(|(count, _)| *count != found)
        else {
            return Ok(());
        };
        let is_numbered = |name: &&str| {
            let digits = name.strip_prefix('x').filter(|digits| !digits.starts_with(['0', '+']));
            digits.and_then(|digits| digits.parse::<usize>().ok()).is_some_and(|number| number <= count)
        };
        let are_numbered = self.draft.mentions.iter().all(is_numbered);
        self.context.warn(Doubt::ColumnCount, token, || {
            let hint = if are_numbered { format!("; the others up to x{count} are added") } else { String::new() };
            format!("this line announces {count} variables, but {found} are used{hint}")
        });
        if !are_numbered {
            return Ok(());
        }
        self.context.spend((count - found).saturating_mul(ENTITY_BYTES))?;
        for name in (1..=count).map(|number| format!("x{number}")) {
            self.context.spend(name.len())?;
            if self.draft.column(&name).is_none() {
                let mut column = Column::integer(name);
                column.upper = Some(Rational::one());
                self.draft.model.columns.push(column);
                self.draft.mentions.push(token);
            }
        }
        Ok(())
    }

    /// SCIP writes an objective that is minimised, integral and without a constant, and notes the change in comments.
    fn doubt_objective(&mut self) -> Result<(), Error> {
        let lines = text::lines(self.context.text).map(str::trim_ascii).filter(|line| !line.is_empty());
        for comment in lines.map_while(|line| line.strip_prefix('*')) {
            self.context.pass(comment)?;
            let Some((key, value)) = comment.split_once(':') else { continue };
            let (key, value) = (key.trim_ascii(), value.trim_ascii());
            let (doubt, neutral) = match key {
                _ if key.eq_ignore_ascii_case("Obj. scale") => (Doubt::ObjectiveScale, Rational::one()),
                _ if key.eq_ignore_ascii_case("Obj. offset") => (Doubt::ObjectiveOffset, Rational::zero()),
                _ => continue,
            };
            if parse_number(value) != Some(neutral) {
                self.context.warn(doubt, key, || {
                    format!(
                        "SCIP's {} of {} is only a comment and is not applied, so objective values may differ from those of the model that SCIP wrote out",
                        quote(key),
                        quote(value)
                    )
                });
            }
        }
        Ok(())
    }
}
