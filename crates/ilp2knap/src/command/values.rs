//! Solutions in a report. Their digits can take longer to write than to find, so that is done under the limits too.

use serde_json::Value;

use super::report::{Field, Report, Values};
use super::words::{brief_value, counted, printable};
use crate::answer::non_zero;
use crate::grace::Grace;
use crate::{Limits, Model, Rational, Stop};

/// Columns listed in a summary.
const MOST_SHOWN: usize = 100;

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
