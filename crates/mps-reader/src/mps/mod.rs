//! MPS, free and fixed: the sections and their headers.

mod bounds;
mod fields;
mod matrix;
mod sides;

use ilp_model::Sense;
use rustc_hash::FxHashMap;

use self::bounds::BoundRecords;
use self::fields::{Fields, Layout};
use self::matrix::DeclaredRow;
use crate::context::{Context, Doubt};
use crate::diagnostic::quote;
use crate::draft::Draft;
use crate::{Error, Reading, detect, text};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    Rhs,
    Ranges,
    Bounds,
    End,
    Beyond(&'static str),
}

const SECTIONS: [(&str, Section); 23] = [
    ("NAME", Section::Name),
    ("OBJSENSE", Section::Sense),
    ("OBJSENS", Section::Sense),
    ("OBJNAME", Section::ObjectiveName),
    ("ROWS", Section::Rows),
    ("LAZYCONS", Section::Rows),
    ("USERCUTS", Section::Rows),
    ("COLUMNS", Section::Columns),
    ("RHS", Section::Rhs),
    ("RANGES", Section::Ranges),
    ("BOUNDS", Section::Bounds),
    ("ENDATA", Section::End),
    ("SOS", Section::Beyond("special ordered sets")),
    ("SETS", Section::Beyond("special ordered sets")),
    ("QUADOBJ", Section::Beyond("a quadratic objective")),
    ("QMATRIX", Section::Beyond("a quadratic objective")),
    ("QSECTION", Section::Beyond("quadratic terms")),
    ("QCMATRIX", Section::Beyond("a quadratic constraint")),
    ("CSECTION", Section::Beyond("a cone")),
    ("INDICATORS", Section::Beyond("indicator constraints")),
    ("GENCONS", Section::Beyond("general constraints")),
    ("PWLOBJ", Section::Beyond("a piecewise linear objective")),
    ("SCENARIOS", Section::Beyond("scenarios")),
];

/// Reads the file as free MPS or, failing that, by the fixed columns.
pub(crate) fn read(context: Context<'_>) -> Result<Reading, Error> {
    let line = |error: &Error| match error {
        Error::Invalid(diagnostic) => diagnostic.line,
        _ => None,
    };
    let parser = match Parser::run(context.clone(), Layout::Free) {
        // If both fail, the layout that got further is the one that was meant.
        Err(free @ Error::Invalid(_)) => Parser::run(context, Layout::Fixed)
            .map_err(|fixed| if line(&fixed).is_none() || line(&fixed) > line(&free) { fixed } else { free }),
        done => done,
    };
    parser?.finish()
}

struct Parser<'a> {
    context: Context<'a>,
    draft: Draft<'a>,
    layout: Layout,
    has_dollar: bool,
    section: Section,
    rows: Vec<DeclaredRow<'a>>,
    row_places: FxHashMap<&'a str, usize>,
    objective: Option<usize>,
    objective_name: Option<&'a str>,
    sense: Option<Sense>,
    /// A comment that asks to maximise.
    sense_comment: Option<&'a str>,
    between_markers: bool,
    bounds: Vec<BoundRecords<'a>>,
    /// The column after that of the last bound, since bounds mostly come in order.
    next_bounded: usize,
    /// The first set of RHS, of RANGES and of BOUNDS.
    first_sets: [Option<&'a str>; 3],
}

impl<'a> Parser<'a> {
    fn run(context: Context<'a>, layout: Layout) -> Result<Self, Error> {
        let mut parser = Self {
            has_dollar: memchr::memchr(b'$', context.text.as_bytes()).is_some(),
            context,
            draft: Draft::default(),
            layout,
            section: Section::Name,
            rows: Vec::new(),
            row_places: FxHashMap::default(),
            objective: None,
            objective_name: None,
            sense: None,
            sense_comment: None,
            between_markers: false,
            bounds: Vec::new(),
            next_bounded: 0,
            first_sets: [None; 3],
        };
        let mut fields = Fields::default();
        for line in text::lines(parser.context.text) {
            parser.context.pass(line)?;
            fields.split(parser.context.text, line, layout);
            parser.line(line, &mut fields)?;
            if parser.section == Section::End {
                return Ok(parser);
            }
        }
        let end = text::end_of(parser.context.text);
        Err(parser.context.error(end, "expected ENDATA, found the end of the file; it may be cut short"))
    }

    fn line(&mut self, line: &'a str, fields: &mut Fields<'a>) -> Result<(), Error> {
        let Some(&first) = fields.first() else { return Ok(()) };
        let indented = text::offset(line, first) > 0;
        if first.starts_with('*') && (!indented || first == "*" || self.section == Section::Name) {
            self.comment(text::after(line, &first[..1]));
            return Ok(());
        }
        if self.has_dollar {
            self.drop_dollar_comment(fields);
        }
        if (!indented || fields.len() == 1 || self.rows.is_empty()) && self.header(line, fields, indented)? {
            return Ok(());
        }
        match self.section {
            Section::Columns => {
                if let (Layout::Fixed, Some(last)) = (self.layout, self.draft.mentions.last()) {
                    fields.fill_blank_name(line, last);
                }
                self.column_record(fields)
            }
            Section::Rows => self.row_record(fields),
            Section::Rhs | Section::Ranges => self.side_record(fields),
            Section::Bounds => {
                self.context.in_bounds = true;
                let read = self.bound_record(fields);
                self.context.in_bounds = false;
                read
            }
            Section::Sense | Section::ObjectiveName => self.setting(fields, 0),
            _ => Err(self.context.expected(first, "a section name such as ROWS")),
        }
    }

    fn comment(&mut self, comment: &'a str) {
        let asked = text::without_prefix(comment.trim(), "SENSE:").and_then(|sense| detect::sense(sense.trim()));
        if asked == Some(Sense::Maximise) {
            self.sense_comment = Some(comment);
        }
        self.draft.comment(comment);
    }

    /// A field that starts with `$` opens a comment, unless it is a name.
    fn drop_dollar_comment(&self, fields: &mut Fields<'a>) {
        let from =
            if matches!(self.section, Section::Rows | Section::Bounds) && fields.at(0).len() <= 2 { 2 } else { 1 };
        let is_comment = |field: &str| {
            field.starts_with('$') && !self.row_places.contains_key(field) && self.draft.column(field).is_none()
        };
        if let Some(index) = (from..fields.len()).find(|&index| is_comment(fields[index])) {
            fields.truncate(index);
        }
    }

    /// Opens a section if the line is a header. Records need not be indented, nor headers in the first column.
    fn header(&mut self, line: &'a str, fields: &Fields<'a>, indented: bool) -> Result<bool, Error> {
        let word = fields[0];
        let awaits_value = match self.section {
            Section::Sense => self.sense.is_none() && detect::sense(word).is_some(),
            Section::ObjectiveName => self.objective_name.is_none(),
            _ => false,
        };
        let section = match SECTIONS.iter().find(|(name, _)| word.eq_ignore_ascii_case(name)) {
            _ if awaits_value => return Ok(false),
            Some(&(_, section)) => section,
            None if fields.len() == 1 && !indented && self.section != Section::Sense => {
                return Err(self.context.expected(word, "a section name such as ROWS, COLUMNS, RHS, BOUNDS or ENDATA"));
            }
            None => return Ok(false),
        };
        match section {
            Section::Name if self.rows.is_empty() => {
                let name = text::after(line, word).trim();
                self.draft.model.name = name.strip_suffix(" FREE").unwrap_or(name).trim_end().into();
            }
            Section::Beyond(what) => {
                return Err(self.context.not_integer_linear(word, &format!("{what} (section {word})")));
            }
            _ if fields.len() > 2 => return Ok(false),
            _ => {}
        }
        if self.section == Section::Sense && self.sense.is_none() {
            return Err(self.context.expected(word, "MIN or MAX"));
        }
        self.section = section;
        if matches!(section, Section::Sense | Section::ObjectiveName) && fields.len() > 1 {
            self.setting(fields, 1)?;
        }
        Ok(true)
    }

    /// The value of OBJSENSE or OBJNAME, in field `index`.
    fn setting(&mut self, fields: &Fields<'a>, index: usize) -> Result<(), Error> {
        let value = fields[index];
        self.no_more_than(index + 1, fields)?;
        if self.section == Section::Sense {
            let sense = detect::sense(value).ok_or_else(|| self.context.expected(value, "MIN or MAX"))?;
            if self.sense.replace(sense).is_some_and(|earlier| earlier != sense) {
                return Err(self.context.error(value, "this contradicts an earlier OBJSENSE"));
            }
        } else if !self.rows.is_empty() || self.objective_name.replace(value).is_some() {
            return Err(self.context.error(value, "expected one OBJNAME, before ROWS"));
        } else if self.context.options.objective_row.is_none() {
            self.context.warn(Doubt::ObjectiveName, value, || {
                let value = quote(value);
                format!("OBJNAME makes {value} the objective, though HiGHS takes the first N row; `--objective-row NAME` chooses")
            });
        }
        Ok(())
    }

    fn no_more_than(&self, count: usize, fields: &Fields<'a>) -> Result<(), Error> {
        fields.get(count).map_or(Ok(()), |surplus| Err(self.context.expected(surplus, "the end of the line")))
    }

    /// Whether a record of `set` counts, and whether that is the first set of its section.
    fn set_counts(&mut self, set: &'a str) -> (bool, bool) {
        let (slot, section) = match self.section {
            Section::Rhs => (0, "RHS"),
            Section::Ranges => (1, "RANGES"),
            _ => (2, "BOUNDS"),
        };
        // A record without a set name belongs to whichever set is read.
        if set.is_empty() || *self.first_sets[slot].get_or_insert(set) == set {
            return (true, true);
        }
        let message = || format!("only the first {section} set is read, not {}; `--sets merged` reads all", quote(set));
        (self.context.choose(self.context.options.merge_sets, false, Doubt::LaterSet, set, message), false)
    }

    fn finish(mut self) -> Result<Reading, Error> {
        if self.objective.is_none() {
            if let Some(name) = &self.context.options.objective_row {
                return Err(Error::in_file(self.context.file, format!("there is no N row named {}", quote(name))));
            }
            if let Some(name) = self.objective_name {
                return Err(self.context.expected(name, "the name of an N row"));
            }
        }
        if let (Some(comment), None, None) = (self.sense_comment, self.sense, self.context.options.sense) {
            self.context.warn(Doubt::SenseComment, comment, || {
                "only a comment says to maximise, so the objective is minimised; `--sense max` maximises it".into()
            });
        }
        self.draft.model.sense = self.sense.unwrap_or_default();
        self.settle_bounds();
        self.settle_rows()?;
        self.draft.finish(self.context)
    }
}
