//! What a command found: labelled lines for people, and the same facts as JSON.

use std::fmt::{self, Display, Write};
use std::ops::Range;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::Value;

use super::listed::Listed;
use crate::{Exact, Rational};

/// The result of a command. It displays as the summary, and serialises as the object that `--json` prints.
#[derive(Clone, Debug)]
pub struct Report {
    pub(super) text: String,
    /// The status's lines in the text.
    pub(super) verdict: Range<usize>,
    /// The reader's warnings that are repeated beside a verdict.
    pub(super) caveats: Vec<String>,
    pub(super) fields: Vec<(&'static str, Field)>,
    /// These can be many, so they are held once for the summary and the JSON.
    pub(super) listed: Option<Vec<Listed>>,
    warnings: Vec<String>,
    pub(super) stopped: bool,
}

impl Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)?;
        self.listed.iter().flatten().try_for_each(|solution| writeln!(f, "  {solution}"))
    }
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        self.fields.iter().try_for_each(|(name, field)| map.serialize_entry(name, field))?;
        self.listed.iter().try_for_each(|listed| map.serialize_entry("solutions", listed))?;
        map.serialize_entry("warnings", &self.warnings)?;
        map.end()
    }
}

/// A JSON value whose objects keep their order.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub(super) enum Field {
    Plain(Value),
    Object(#[serde(serialize_with = "as_map")] Vec<(String, Field)>),
    Values(Values),
}

/// The values that are not zero, by column name. Only the JSON has them all, so they are put into words late.
#[derive(Clone, Debug)]
pub(super) struct Values(pub(super) Vec<(String, Rational)>);

impl Serialize for Values {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, Exact(value).to_string())))
    }
}

fn as_map<S: Serializer>(pairs: &[(String, impl Serialize)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(name, value)| (name, value)))
}

impl Field {
    pub(super) fn exact(value: Option<&Rational>) -> Self {
        Self::Plain(value.map(|value| Exact(value).to_string()).into())
    }
}

impl Report {
    pub(super) fn new(warnings: Vec<String>) -> Self {
        let (text, verdict, caveats, fields) = Default::default();
        Self { text, verdict, caveats, fields, listed: None, warnings, stopped: false }
    }

    /// Whether the command stopped at a limit.
    pub fn is_stopped(&self) -> bool {
        self.stopped
    }

    /// A field of the JSON, without the cost of writing the solutions. `None` for those, `seconds` and `warnings`.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.fields.iter().find_map(|(own, field)| match field {
            Field::Plain(value) if *own == name => Some(value),
            _ => None,
        })
    }

    /// The JSON has these, and the summary does not.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Adds a warning of the caller's own, such as one about a file.
    pub fn warn(&mut self, warning: impl Display) {
        self.warnings.push(warning.to_string());
    }

    pub(super) fn line(&mut self, label: &str, text: impl Display) {
        self.raw(format_args!("{label:<10} {text}\n"));
    }

    pub(super) fn raw(&mut self, text: impl Display) {
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{text}");
    }

    pub(crate) fn field(&mut self, name: &'static str, value: impl Into<Value>) {
        self.nested(name, Field::Plain(value.into()));
    }

    pub(super) fn nested(&mut self, name: &'static str, field: Field) {
        match self.fields.iter_mut().find(|(own, _)| *own == name) {
            Some((_, old)) => *old = field,
            None => self.fields.push((name, field)),
        }
    }

    pub(super) fn number(&mut self, name: &'static str, value: Option<&Rational>) {
        if let Some(value) = value {
            self.line(name, Exact(value));
        }
        self.nested(name, Field::exact(value));
    }
}
