//! Records as JSON. Exact numbers are strings.

use std::fmt::Display;
use std::io::{self, Write};
use std::str::FromStr;

use num_bigint::BigInt;
use serde::de::{Error as _, IgnoredAny};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Continuous, Digit, Fold, Item, Objective, Record, Source, Step};
use crate::{Model, Rational};

/// The version of the format that this release writes wherever that can hold the record, so that release 0.2 reads it.
pub const VERSION: u64 = 2;
/// The version that can hold every record.
const LATEST: u64 = 3;

/// Longer numbers are refused, since reading one takes quadratic time.
const MOST_DIGITS: usize = 1_000_000;

/// Why a text is not a record.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RecordError {
    /// The cause, with its line and column.
    #[error("not a record: {0}")]
    Syntax(String),
    /// The record has a version that this release does not know.
    #[error("the record has version {0}, and this release reads versions 1 to {LATEST}")]
    Version(u64),
}

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    version: u64,
    record: T,
}

/// The fields of a [`Record`], as they are written.
#[derive(Serialize)]
struct Written<'a> {
    #[serde(with = "model")]
    model: &'a Model,
    #[serde(skip_serializing_if = "Continuous::is_empty")]
    continuous: &'a Continuous,
    #[serde(with = "optional_list")]
    ray: &'a Option<Vec<Rational>>,
    #[serde(with = "list")]
    scales: &'a [Rational],
    steps: &'a [Step],
    folds: &'a [Fold],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    carry: &'a [Digit],
    items: Weighed<'a>,
    #[serde(with = "text")]
    capacity: &'a BigInt,
    objective: &'a Objective,
    columns: &'a [Source],
}

/// Items, and the source of their weights.
struct Weighed<'a>(&'a [Item], &'a dyn Fn(usize) -> BigInt);

impl Serialize for Weighed<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().enumerate().map(|(at, item)| Item { weight: self.1(at), ..item.clone() }))
    }
}

impl Record {
    /// Writes the record as one line of JSON. Give it a buffered writer.
    pub fn write_json(&self, writer: impl Write) -> io::Result<()> {
        self.write_json_with_weights(&|item| self.items[item].weight.clone(), writer)
    }

    /// The same, with each item's weight taken from `weight` as it is written.
    #[doc(hidden)]
    pub fn write_json_with_weights(&self, weight: &dyn Fn(usize) -> BigInt, mut writer: impl Write) -> io::Result<()> {
        let Self { model, continuous, ray, scales, steps, folds, carry, items, capacity, objective, columns } = self;
        let items = Weighed(items, weight);
        let record =
            Written { model, continuous, ray, scales, steps, folds, carry, items, capacity, objective, columns };
        let version = if steps.iter().any(Step::needs_version_3) { LATEST } else { VERSION };
        serde_json::to_writer(&mut writer as &mut dyn Write, &Versioned { version, record })?;
        writeln!(writer)
    }

    /// Reads what [`Self::write_json`] wrote. It checks the syntax, not the proof.
    pub fn from_json(text: &[u8]) -> Result<Self, RecordError> {
        let syntax = |error: serde_json::Error| RecordError::Syntax(error.to_string());
        let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
        match serde_json::from_slice::<Versioned<IgnoredAny>>(text).map_err(syntax)?.version {
            1..=LATEST => Ok(serde_json::from_slice::<Versioned<Self>>(text).map_err(syntax)?.record),
            other => Err(RecordError::Version(other)),
        }
    }
}

/// A number written as a string.
struct Text<T>(T);

impl<T: Display> Serialize for Text<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl<'de, T: FromStr> Deserialize<'de> for Text<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        if text.len() > MOST_DIGITS {
            return Err(D::Error::custom(format_args!("a number has more than {MOST_DIGITS} digits")));
        }
        text.parse().map(Text).map_err(|_| D::Error::custom(format_args!("`{text:.40}` is not an exact number")))
    }
}

pub(super) mod text {
    use super::*;

    pub(crate) fn serialize<S: Serializer>(value: &impl Display, serializer: S) -> Result<S::Ok, S::Error> {
        Text(value).serialize(serializer)
    }

    pub(crate) fn deserialize<'de, T: FromStr, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
        Ok(Text::deserialize(deserializer)?.0)
    }
}

pub(super) mod list {
    use super::*;

    pub(crate) fn serialize<S: Serializer>(values: &[impl Display], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(values.iter().map(Text))
    }

    pub(crate) fn deserialize<'de, T: FromStr, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<T>, D::Error> {
        Ok(Vec::<Text<T>>::deserialize(deserializer)?.into_iter().map(|text| text.0).collect())
    }
}

pub(super) mod optional_list {
    use super::*;
    use crate::Rational;

    type Values = Option<Vec<Rational>>;

    pub(crate) fn serialize<S: Serializer>(values: &Values, serializer: S) -> Result<S::Ok, S::Error> {
        values.as_ref().map(|values| values.iter().map(Text).collect::<Vec<_>>()).serialize(serializer)
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Values, D::Error> {
        let texts = Option::<Vec<Text<Rational>>>::deserialize(deserializer)?;
        Ok(texts.map(|texts| texts.into_iter().map(|text| text.0).collect()))
    }
}

pub(super) mod model {
    use super::*;
    use crate::{Column, Model, Rational, Row, Sense};

    type Number = Text<Rational>;

    #[derive(Serialize, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Stored {
        name: String,
        maximise: bool,
        constant: Number,
        columns: Vec<StoredColumn>,
        rows: Vec<StoredRow>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        tolerance: Option<Number>,
    }

    #[derive(Serialize, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct StoredColumn {
        name: String,
        cost: Number,
        lower: Option<Number>,
        upper: Option<Number>,
        integer: bool,
    }

    #[derive(Serialize, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct StoredRow {
        name: String,
        terms: Vec<(usize, Number)>,
        lower: Option<Number>,
        upper: Option<Number>,
    }

    pub(crate) fn serialize<S: Serializer>(model: &Model, serializer: S) -> Result<S::Ok, S::Error> {
        let model = model.clone();
        let columns = model.columns.into_iter().map(|column| StoredColumn {
            name: column.name,
            cost: Text(column.cost),
            lower: column.lower.map(Text),
            upper: column.upper.map(Text),
            integer: column.integer,
        });
        let rows = model.rows.into_iter().map(|row| StoredRow {
            name: row.name,
            terms: row.terms.into_iter().map(|(column, factor)| (column, Text(factor))).collect(),
            lower: row.lower.map(Text),
            upper: row.upper.map(Text),
        });
        let stored = Stored {
            name: model.name,
            maximise: model.sense == Sense::Maximise,
            constant: Text(model.constant),
            columns: columns.collect(),
            rows: rows.collect(),
            tolerance: model.tolerance.map(Text),
        };
        stored.serialize(serializer)
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Model, D::Error> {
        let stored = Stored::deserialize(deserializer)?;
        let side = |side: Option<Number>| side.map(|text| text.0);
        let columns = stored.columns.into_iter().map(|column| Column {
            name: column.name,
            cost: column.cost.0,
            lower: side(column.lower),
            upper: side(column.upper),
            integer: column.integer,
        });
        let rows = stored.rows.into_iter().map(|row| {
            let terms = row.terms.into_iter().map(|(column, factor)| (column, factor.0)).collect();
            Row::new(row.name, terms, side(row.lower), side(row.upper))
        });
        Ok(Model {
            name: stored.name,
            sense: if stored.maximise { Sense::Maximise } else { Sense::Minimise },
            constant: stored.constant.0,
            columns: columns.collect(),
            rows: rows.collect(),
            tolerance: side(stored.tolerance),
        })
    }
}
