//! CPLEX-LP: the sections and their keywords.

mod bounds;
mod lexer;
mod rows;

use rustc_hash::FxHashMap;

use self::lexer::{Kind, Lexer, Token};
use crate::context::{Context, Doubt};
use crate::draft::Draft;
use crate::{Error, Reading, detect, text};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Rows,
    Bounds,
    Generals,
    Binaries,
    End,
    /// Harmless while it is empty.
    Beyond(&'static str),
}

/// The words of each header; where two start alike, the longer stands first.
const KEYWORDS: [(&[&str], &[&str], Section); 13] = [
    (&["subject"], &["to"], Section::Rows),
    (&["such"], &["that"], Section::Rows),
    (&["st", "s.t.", "st.", "s.t"], &[], Section::Rows),
    (&["lazy"], &["constraints"], Section::Rows),
    (&["user"], &["cuts"], Section::Rows),
    (&["bounds", "bound"], &[], Section::Bounds),
    (&["general"], &["constraints"], Section::Beyond("general constraints")),
    (&["general", "generals", "gen", "integer", "integers", "int"], &[], Section::Generals),
    (&["binary", "binaries", "bin"], &[], Section::Binaries),
    (&["semi", "semis"], &[], Section::Beyond("semi-continuous columns (section Semi-Continuous)")),
    (&["sos"], &[], Section::Beyond("special ordered sets (section SOS)")),
    (&["pwlobj", "pwl"], &[], Section::Beyond("a piecewise linear function")),
    (&["end"], &[], Section::End),
];

/// What is known of a column beyond the model.
#[derive(Clone, Copy, Default)]
struct Notes<'a> {
    /// Its place in the expression being read, if it is there.
    term: usize,
    /// Its mention under Binaries.
    binary: Option<&'a str>,
    has_upper: bool,
}

struct Parser<'a> {
    context: Context<'a>,
    draft: Draft<'a>,
    lexer: Lexer<'a>,
    token: Token<'a>,
    notes: Vec<Notes<'a>>,
    labels: FxHashMap<&'a str, &'a str>,
}

pub(crate) fn read(context: Context<'_>) -> Result<Reading, Error> {
    let mut lexer = Lexer::new(context.text);
    let token = lexer.next();
    let mut parser =
        Parser { context, draft: Draft::default(), lexer, token, notes: Vec::new(), labels: FxHashMap::default() };
    parser.heading();
    parser.objective()?;
    parser.sections()?;
    parser.settle_binaries();
    parser.name_rows();
    parser.draft.finish(parser.context)
}

impl<'a> Parser<'a> {
    /// Moves on, and returns the token passed.
    fn advance(&mut self) -> Token<'a> {
        std::mem::replace(&mut self.token, self.lexer.next())
    }

    fn peek(&self) -> Token<'a> {
        self.lexer.clone().next()
    }

    fn expected(&self, what: &str) -> Error {
        match self.token.text {
            "[" | "^" => self.context.not_integer_linear(self.token.text, "a quadratic term"),
            "->" => self.context.not_integer_linear(self.token.text, "an indicator constraint"),
            found => self.context.expected(found, what),
        }
    }

    /// The comments before the first token may name the model and hold aliases.
    fn heading(&mut self) {
        let heading = &self.context.text[..text::offset(self.context.text, self.token.text)];
        for comment in text::lines(heading).filter_map(|line| line.trim_start().strip_prefix('\\')) {
            if let Some(name) = text::without_prefix(comment.trim_start(), "Problem name:") {
                self.draft.model.name = name.trim().into();
            }
            self.draft.comment(comment);
        }
    }

    fn objective(&mut self) -> Result<(), Error> {
        if self.header().is_some() {
            return Ok(());
        }
        let sense = detect::sense(self.token.text);
        self.draft.model.sense = sense.ok_or_else(|| self.expected("Minimize, Maximize or Subject To"))?;
        self.advance();
        if self.token.kind == Kind::Colon {
            self.advance();
        }
        if self.header().is_none() {
            self.label();
        }
        self.context.in_objective = true;
        let expression = self.expression()?;
        self.context.in_objective = false;
        for (column, cost) in expression.terms {
            self.draft.model.columns[column].cost = cost;
        }
        self.draft.model.constant = expression.constant;
        Ok(())
    }

    fn sections(&mut self) -> Result<(), Error> {
        let mut current = None;
        while self.token.kind != Kind::End {
            self.context.spend(self.token.text.len())?;
            if let Some((section, lexer)) = self.header() {
                if section == Section::End {
                    return Ok(());
                }
                (current, self.lexer) = (Some((section, self.token.text)), lexer);
                self.advance();
                continue;
            }
            match current {
                Some((Section::Rows, _)) => self.row()?,
                Some((Section::Bounds, _)) => {
                    self.context.in_bounds = true;
                    self.bound()?;
                    self.context.in_bounds = false;
                }
                Some((Section::Beyond(what), header)) => return Err(self.context.not_integer_linear(header, what)),
                Some((section, _)) => self.integer(section == Section::Binaries)?,
                None => return Err(self.expected("`+`, `-` or Subject To")),
            }
        }
        self.context
            .warn(Doubt::MissingEnd, self.token.text, || "there is no End, so the file may be cut short".into());
        Ok(())
    }

    /// The section that opens at the current token, and the place after its header.
    ///
    /// A keyword starts its line. It is a name instead if a colon or an operator follows, or if it is indented and a
    /// column has that name.
    fn header(&self) -> Option<(Section, Lexer<'a>)> {
        let word = self.token.text;
        if self.token.kind != Kind::Name || !self.token.starts_line {
            return None;
        }
        let mut candidates = KEYWORDS.iter().filter(|(first, ..)| text::is_any(word, first)).peekable();
        candidates.peek()?;
        let mut ahead = self.lexer;
        let next = ahead.next();
        let next = (!next.starts_line).then_some(next);
        let follows = |words: &[&str]| next.is_some_and(|next| text::is_any(next.text, words));
        let &(_, second, section) = candidates.find(|(_, second, _)| second.is_empty() || follows(second))?;
        if !second.is_empty() {
            let mut past_colon = ahead;
            return Some((section, if past_colon.next().kind == Kind::Colon { past_colon } else { ahead }));
        }
        if word.eq_ignore_ascii_case("semi") && follows(&["-"]) && text::is_any(ahead.next().text, &["continuous"]) {
            return Some((section, ahead));
        }
        let is_column = self.draft.column(word).is_some();
        let is_name = match next.map(|next| next.kind) {
            Some(Kind::Colon | Kind::Relation(_)) => true,
            Some(Kind::Plus | Kind::Minus) => is_column || !matches!(section, Section::Rows | Section::Bounds),
            _ => is_column && (self.token.indented || follows(&["free"])),
        };
        (!is_name).then_some((section, self.lexer))
    }

    /// Passes `name:` and returns the name, if that comes next.
    fn label(&mut self) -> Option<&'a str> {
        let rest = &self.context.text[text::offset(self.context.text, self.token.text)..];
        // Labels such as `1a` and `c-1` are outside the format, but have only one meaning.
        let length =
            rest.bytes().position(|byte| text::is_blank(byte) || b":<=>".contains(&byte)).unwrap_or(rest.len());
        let length = length.max(self.token.text.len());
        let mut ahead = Lexer::new(&rest[length..]);
        if length == 0 || ahead.next().kind != Kind::Colon {
            return None;
        }
        self.lexer = ahead;
        self.advance();
        Some(&rest[..length])
    }

    /// The column called `name`, which is added if it is new.
    fn column(&mut self, name: &'a str) -> Result<usize, Error> {
        if let Some(column) = self.draft.column(name) {
            return Ok(column);
        }
        self.notes.push(Notes::default());
        self.draft.add_column(name, false, &mut self.context)
    }

    fn name_rows(&mut self) {
        for (index, row) in self.draft.model.rows.iter_mut().enumerate().filter(|(_, row)| row.name.is_empty()) {
            row.name = format!("R{}", index + 1);
            while self.labels.contains_key(row.name.as_str()) {
                row.name.push('_');
            }
        }
    }
}
