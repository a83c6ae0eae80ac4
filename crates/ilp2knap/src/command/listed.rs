//! The solutions of a list, in words. Writing their digits is done under the limits.

use std::fmt::{self, Display};
use std::sync::Arc;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::words::printable;
use crate::grace::Grace;
use crate::{Exact, Model, Solution, Stop};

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
