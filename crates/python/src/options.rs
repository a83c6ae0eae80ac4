//! Keyword arguments as the library's options. They are named after the program's flags.

use std::fmt::Display;
use std::num::NonZeroUsize;
use std::str::FromStr;
use std::time::Duration;

use ilp2knap::command::Resources;
use ilp2knap::{Engine, Order, Rational, ReduceOptions, SolveOptions};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use crate::errors::within;
use crate::model::Model;
use crate::numbers::Number;

const MOST_THREADS: usize = 4096;

/// The keywords that nothing has taken yet. A value of `None` is the default.
pub(crate) struct Keywords<'py>(Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    pub(crate) fn new(given: &Bound<'py, PyDict>) -> PyResult<Self> {
        given.copy().map(Self)
    }

    pub(crate) fn take<T>(
        &self,
        name: &str,
        convert: impl FnOnce(&Bound<'py, PyAny>) -> PyResult<T>,
    ) -> PyResult<Option<T>> {
        let value = self.0.call_method1("pop", (name, self.0.py().None()))?;
        (!value.is_none()).then(|| convert(&value).map_err(|error| within(value.py(), name, error))).transpose()
    }

    pub(crate) fn switch(&self, name: &str) -> PyResult<Option<bool>> {
        self.take(name, |value| value.extract())
    }

    pub(crate) fn number(&self, name: &str) -> PyResult<Option<Rational>> {
        self.take(name, |value| Ok(value.extract::<Number>()?.0))
    }

    fn choice<T: FromStr<Err: Display>>(&self, name: &str) -> PyResult<Option<T>> {
        self.take(name, parse)
    }

    /// Takes the limits, which come last: any keyword that is then left is an error.
    pub(crate) fn into_resources(self) -> PyResult<Resources> {
        let mut resources = Resources::default();
        let seconds = |value: &Bound<'_, PyAny>| match value.extract::<f64>()? {
            seconds if seconds >= 0.0 => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
            _ => Err(PyValueError::new_err("expected seconds, from 0 up")),
        };
        let bytes = |value: &Bound<'_, PyAny>| match value.extract::<f64>()? {
            bytes if bytes >= 1.0 => Ok(bytes as u64),
            _ => Err(PyValueError::new_err("expected bytes, from 1 up")),
        };
        resources.time = self.take("time_limit", seconds)?;
        resources.memory = self.take("memory_limit", bytes)?;
        // As for other solvers, 0 is the default.
        resources.threads = self.take("threads", |value| count(value, 0, MOST_THREADS))?.and_then(NonZeroUsize::new);
        match self.0.keys().iter().next() {
            Some(name) => Err(PyTypeError::new_err(format!("there is no option {name:?} here"))),
            None => Ok(resources),
        }
    }

    pub(crate) fn folding(&self, model: &Model, options: &mut ReduceOptions) -> PyResult<()> {
        let order = |value: &Bound<'_, PyAny>| {
            if value.is_instance_of::<PyString>() { parse(value) } else { value.extract().map(Order::Rows) }
        };
        options.method = self.choice("method")?.unwrap_or(options.method);
        options.effort = self.choice("effort")?.unwrap_or(options.effort);
        options.lp = self.choice("lp")?.unwrap_or(options.lp);
        options.c = self.choice("c")?;
        options.order = self.take("order", order)?.unwrap_or(Order::Auto);
        options.presolve = self.switch("presolve")?.unwrap_or(true);
        options.lp_bounds = self.switch("lp_bounds")?.unwrap_or(true);
        // Read as the costs were, so that it admits a cost that is the same float.
        options.cutoff = self.take("cutoff", |value| Ok(model.number(value)?.0))?;
        Ok(())
    }

    pub(crate) fn solving(&self, model: &Model) -> PyResult<SolveOptions> {
        let engine = self.choice("engine")?.unwrap_or(Engine::Auto);
        let mut options = SolveOptions::new(engine, self.switch("guides")?.unwrap_or(true));
        options = self.choice("method")?.into_iter().fold(options, SolveOptions::with_method);
        options.unfold = self.switch("unfold")?.unwrap_or(true);
        options.check = self.switch("check")?.unwrap_or(false);
        self.folding(model, &mut options.reduce)?;
        Ok(options)
    }
}

fn parse<T: FromStr<Err: Display>>(value: &Bound<'_, PyAny>) -> PyResult<T> {
    value.extract::<&str>()?.parse().map_err(|error: T::Err| PyValueError::new_err(error.to_string()))
}

/// An integer from `least` to `most`.
pub(crate) fn count(value: &Bound<'_, PyAny>, least: usize, most: usize) -> PyResult<usize> {
    let count = usize::try_from(value.extract::<ilp2knap::BigInt>()?).ok();
    count.filter(|count| (least..=most).contains(count)).ok_or_else(|| {
        let end = if most == usize::MAX { "up".into() } else { format!("to {most}") };
        PyValueError::new_err(format!("expected an integer from {least} {end}"))
    })
}
