//! A model, read from a file or built from Python's values.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use ilp2knap::command::printable;
use ilp2knap::{Column, Format, Rational, ReadOptions, Row, Sense, Source};
use mps_reader::Role;
use num_traits::Zero;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{ModelError, raise, within};
use crate::floats::Reader;
use crate::numbers::Number;
use crate::work::run_plain;

type Value<'py> = Bound<'py, PyAny>;
/// Name, cost, lower, upper, integer.
type ColumnParts<Cost, Side> = (String, Cost, Side, Side, bool);
/// Name, terms, lower, upper.
type RowParts<Terms, Side> = (String, Terms, Side, Side);
type Terms<'a> = Vec<(&'a str, Number)>;

#[pyclass(frozen, module = "ilp2knap._native")]
pub(crate) struct Model {
    pub(crate) inner: Arc<ilp2knap::Model>,
    /// How its floats were read. `None` if it was not built from Python's values.
    reading: Option<ReadOptions>,
    #[pyo3(get)]
    pub(crate) warnings: Vec<String>,
}

impl From<ilp2knap::Model> for Model {
    fn from(model: ilp2knap::Model) -> Self {
        Self { inner: Arc::new(model), reading: None, warnings: Vec::new() }
    }
}

#[pymethods]
impl Model {
    #[new]
    fn new<'py>(
        py: Python<'py>,
        name: String,
        maximise: bool,
        constant: Value<'py>,
        columns: Vec<ColumnParts<Value<'py>, Value<'py>>>,
        rows: Vec<RowParts<Bound<'py, PyDict>, Value<'py>>>,
        flags: Vec<String>,
    ) -> PyResult<Self> {
        let reading = read_options(&flags)?;
        let (model, places, row_names) = Default::default();
        let mut builder = Builder { model, places, row_names, reader: Reader::new(&reading) };
        builder.model.name = name;
        builder.model.sense = if maximise { Sense::Maximise } else { Sense::Minimise };
        builder.model.constant = builder.reader.cost(&constant).map_err(|error| within(py, "the constant", error))?;
        for column in &columns {
            builder
                .add_column(column)
                .map_err(|error| within(py, format!("column {}", printable(&column.0)), error))?;
        }
        for row in &rows {
            builder.add_row(row).map_err(|error| within(py, format!("row {}", printable(&row.0)), error))?;
        }
        if let Some(tolerance) = &reading.tolerance {
            builder.model.widen(tolerance);
        }
        let (inner, warnings) = (Arc::new(builder.model), builder.reader.into_warnings());
        Ok(Self { inner, reading: Some(reading), warnings })
    }

    /// What `value` would have meant in this model.
    pub(crate) fn number(&self, value: &Value) -> PyResult<Number> {
        self.reading.as_ref().map_or_else(|| value.extract(), |reading| Reader::new(reading).cost(value).map(Number))
    }

    /// Name, whether it maximises, constant, and the numbers of columns and rows.
    fn heading(&self) -> (&str, bool, Number, usize, usize) {
        let ilp2knap::Model { name, sense, constant, columns, rows, .. } = &*self.inner;
        (name, *sense == Sense::Maximise, Number(constant.clone()), columns.len(), rows.len())
    }

    fn names(&self) -> Vec<&str> {
        self.inner.columns.iter().map(|column| column.name.as_str()).collect()
    }

    fn columns(&self) -> Vec<ColumnParts<Number, Option<Number>>> {
        let parts = |Column { name, cost, lower, upper, integer, .. }| {
            (name, Number(cost), lower.map(Number), upper.map(Number), integer)
        };
        self.inner.columns.iter().cloned().map(parts).collect()
    }

    fn rows(&self) -> Vec<RowParts<Terms<'_>, Option<Number>>> {
        let names = self.names();
        let parts = |Row { name, terms, lower, upper, .. }| {
            let terms = terms.into_iter().map(|(column, factor)| (names[column], Number(factor)));
            (name, terms.collect(), lower.map(Number), upper.map(Number))
        };
        self.inner.rows.iter().cloned().map(parts).collect()
    }

    /// The content of an LP or MPS file, in the format that `name` announces.
    fn to_bytes(&self, py: Python<'_>, name: std::path::PathBuf) -> PyResult<Vec<u8>> {
        let format =
            Format::to_write(name).map_err(|error| pyo3::exceptions::PyValueError::new_err(error.to_string()))?;
        let model = Arc::clone(&self.inner);
        run_plain(py, move |_| {
            let mut bytes = Vec::new();
            let written = model.write(format.unwrap_or(Format::Mps), &mut bytes);
            written.map(|()| bytes).map_err(|error| ModelError::new_err(format!("cannot write the model: {error}")))
        })
    }
}

struct Builder<'a> {
    model: ilp2knap::Model,
    places: HashMap<&'a str, usize>,
    row_names: HashSet<&'a str>,
    reader: Reader<'a>,
}

impl<'a> Builder<'a> {
    fn add_column(&mut self, (name, cost, lower, upper, integer): &'a ColumnParts<Value, Value>) -> PyResult<()> {
        if self.places.insert(name, self.model.columns.len()).is_some() {
            return Err(PyValueError::new_err("an earlier column has this name"));
        }
        let mut column = Column::integer(name);
        (column.cost, column.integer) = (self.reader.cost(cost)?, *integer);
        [column.lower, column.upper] = self.reader.sides(lower, upper, Role::Bound, name)?;
        self.model.columns.push(column);
        Ok(())
    }

    fn add_row(&mut self, (name, given, lower, upper): &'a RowParts<Bound<'_, PyDict>, Value>) -> PyResult<()> {
        if !self.row_names.insert(name) {
            return Err(PyValueError::new_err("an earlier row has this name"));
        }
        let mut terms = Vec::<(usize, Rational)>::with_capacity(given.len());
        for (column, factor) in given {
            let place = column.extract().ok().and_then(|column: &str| self.places.get(column).copied());
            let place = place.ok_or_else(|| PyValueError::new_err(format!("there is no column {column:?}")))?;
            terms.push((place, self.reader.number(&factor, Role::Row, name)?));
        }
        terms.retain(|(_, factor)| !factor.is_zero());
        terms.sort_unstable_by_key(|(place, _)| *place);
        let [lower, upper] = self.reader.sides(lower, upper, Role::Row, name)?;
        self.model.rows.push(Row::new(name, terms, lower, upper));
        Ok(())
    }
}

pub(crate) fn read_options(flags: &[String]) -> PyResult<ReadOptions> {
    ilp2knap::cli::read_options(flags).map_err(PyValueError::new_err)
}

/// The model and the reader's warnings. `flags` are the program's.
#[pyfunction]
pub(crate) fn read(py: Python<'_>, path: PathBuf, flags: Vec<String>) -> PyResult<(Model, Vec<String>)> {
    let options = read_options(&flags)?;
    run_plain(py, move |limits| {
        let reading = Source::open(path, &limits).and_then(|source| source.model(&options, &limits)).map_err(raise)?;
        let warnings: Vec<String> = reading.warnings.iter().map(ToString::to_string).collect();
        Ok((Model { warnings: warnings.clone(), ..reading.model.into() }, warnings))
    })
}
