//! Solutions in a report. Their digits can take longer to write than to find, so that is done under the limits too.

use std::fmt::{self, Display};
use std::sync::Arc;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::Value;

use super::job::Job;
use super::report::{Field, Report};
use super::words::{brief_value, counted, printable};
use crate::answer::non_zero;
use crate::grace::Grace;
use crate::{Census, Exact, Extent, Limits, Model, Rational, Solution, Stop};

/// Columns listed in a summary.
const MOST_SHOWN: usize = 100;

/// The values that are not zero, by column name. Only the JSON has them all, so they are put into words late.
#[derive(Clone, Debug)]
pub(super) struct Values(Vec<(String, Rational)>);

impl Values {
    pub(super) fn new(model: &Model, values: &[Rational]) -> Self {
        Self(non_zero(model, values).map(|(name, value)| (name.into(), value.clone())).collect())
    }

    fn into_words(self, grace: &mut Grace) -> Result<Field, Stop> {
        let words =
            self.0.into_iter().map(|(name, value)| grace.admit(&value).map(|()| (name, Field::exact(Some(&value)))));
        words.collect::<Result<_, _>>().map(Field::Object)
    }
}

impl Serialize for Values {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, Exact(value).to_string())))
    }
}

/// One of the solutions of `--all` or `--best`.
#[derive(Clone, Debug)]
pub(super) struct Listed {
    objective: String,
    /// Of all columns, and shared by the list.
    names: Arc<[String]>,
    /// The columns that are not zero, and their values, each followed by a blank.
    columns: Vec<usize>,
    digits: String,
}

impl Listed {
    /// Puts the solutions into words, in order, as far as the grace allows. With the limit, if that is not all of them.
    pub(super) fn all<'a>(
        model: &Model,
        solutions: impl IntoIterator<Item = &'a Solution>,
        mut grace: Grace,
    ) -> (Vec<Self>, Option<Stop>) {
        let (names, mut listed) = (model.columns.iter().map(|column| column.name.clone()).collect(), Vec::new());
        let add = |solution| Self::new(&names, solution, &mut grace).map(|solution| listed.push(solution));
        let stop = solutions.into_iter().try_for_each(add).err();
        (listed, stop)
    }

    fn new(names: &Arc<[String]>, solution: &Solution, grace: &mut Grace) -> Result<Self, Stop> {
        grace.check()?;
        let (mut columns, mut digits) = (Vec::new(), String::new());
        for (column, value) in solution.values.iter().enumerate().filter(|(_, value)| value.numer().bits() > 0) {
            grace.admit(value)?;
            columns.push(column);
            // Writing to a string cannot fail.
            let _ = fmt::write(&mut digits, format_args!("{} ", Exact(value)));
        }
        Ok(Self { objective: Exact(&solution.objective).to_string(), names: Arc::clone(names), columns, digits })
    }

    fn values(&self) -> impl Iterator<Item = (&str, &str)> {
        self.columns.iter().map(|&column| self.names[column].as_str()).zip(self.digits.split(' '))
    }
}

impl Display for Listed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "objective {}:{}", self.objective, if self.columns.is_empty() { " all zero" } else { "" })?;
        let mut values = self.values().enumerate();
        values.try_for_each(|(at, (name, value))| {
            write!(f, "{} {} = {value}", if at == 0 { "" } else { "," }, printable(name))
        })
    }
}

impl Serialize for Listed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        struct ByName<'a>(&'a Listed);

        impl Serialize for ByName<'_> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_map(self.0.values())
            }
        }

        let mut map = serializer.serialize_map(Some(2))?;
        map.serialize_entry("objective", &self.objective)?;
        map.serialize_entry("solution", &ByName(self))?;
        map.end()
    }
}

impl Job {
    /// Puts the solutions of `census` into words. If a limit ends that, the census ends there too.
    pub(super) fn list_census(&self, model: &Model, census: &mut Census) -> Vec<Listed> {
        let (listed, stop) = Listed::all(model, &census.solutions, self.grace());
        if let Some(stop) = stop {
            census.solutions.truncate(listed.len());
            (census.extent, census.count) = (Extent::Limit(stop), listed.len().into());
        }
        listed
    }
}

impl Report {
    /// Values by column, under `name`. People see those that are not zero, up to a screenful or two.
    pub(super) fn values(&mut self, name: &'static str, of: Option<(&Model, &[Rational])>) {
        let Some((model, values)) = of else { return self.field(name, Value::Null) };
        let values = Values::new(model, values);
        let shown: Vec<_> = values.0.iter().take(MOST_SHOWN).map(|(name, value)| (printable(name), value)).collect();
        let count = values.0.len();
        self.line(name, format_args!("{count} of {} not zero", counted(model.columns.len(), "column")));
        let width = shown.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0).min(40);
        for (name, value) in &shown {
            self.raw(format_args!("  {name:<width$}  {}\n", brief_value(value)));
        }
        if count > shown.len() {
            self.raw(format_args!("  and {} more, which --json or a solution file has\n", count - shown.len()));
        }
        self.nested(name, Field::Values(values));
    }

    /// Writes out the digits of the solution and the ray, for the JSON. If a limit ends that, it has neither.
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the program prints"))]
    pub(crate) fn put_into_words(&mut self, grace: &mut Grace) -> Result<(), Stop> {
        let outcome = self.fields.iter_mut().try_for_each(|(_, field)| {
            *field = match std::mem::replace(field, Field::Plain(Value::Null)) {
                Field::Values(values) => values.into_words(grace)?,
                other => other,
            };
            Ok(())
        });
        let values = self.fields.iter_mut().filter(|(name, _)| outcome.is_err() && ["solution", "ray"].contains(name));
        values.for_each(|(_, field)| *field = Field::Plain(Value::Null));
        outcome
    }

    /// Makes the status `limit`, since a limit has kept the solution from being written. Objective and bound still hold.
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the program prints"))]
    pub(crate) fn abandon(&mut self, stop: Stop, limits: &Limits) {
        if self.stopped {
            return;
        }
        let after = self.text.split_off(self.verdict.end);
        self.text.truncate(self.verdict.start);
        self.limit(stop, Some(&format!("{stop} (while writing the solution)")), None, limits);
        self.text += &after;
        // `merge` must not take the shard for finished.
        if let Some((_, Field::Plain(share))) = self.fields.iter_mut().find(|(name, _)| *name == "shard") {
            share["status"] = "limit".into();
        }
    }
}
