//! Exact numbers to and from Python. Integers cross as bytes, so Python's limit on decimal digits does not apply.

use ilp2knap::{BigInt, Exact, Rational, integer, parse_number};
use num_traits::ToPrimitive;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt};

/// Up to 2^53 every integer is a float, and its own shortest decimal.
const SURELY_WHOLE: f64 = (1u64 << 53) as f64;

/// A finite number. It arrives from any numeric type, a float as its shortest decimal, and leaves as an `int` or a `Fraction`.
#[derive(Clone)]
pub(crate) struct Number(pub(crate) Rational);

impl<'py> FromPyObject<'_, 'py> for Number {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if let Some(whole) = whole_float(&value) {
            return Ok(Self(integer(whole)));
        }
        if let Some(digits) = float_digits(&value)? {
            return parse_number(&digits).map(Self).ok_or_else(|| not_finite(&digits));
        }
        if value.is_instance_of::<PyInt>() {
            let small = value.extract().map(integer);
            return small.or_else(|_| value.extract::<BigInt>().map(Rational::from)).map(Self);
        }
        value.py().import("ilp2knap._numbers")?.call_method1("fraction", (value,))?.extract().map(Self)
    }
}

impl<'py> IntoPyObject<'py> for Number {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self.0.numer().to_i64() {
            _ if !self.0.is_integer() => self.0.into_bound_py_any(py),
            Some(small) => small.into_bound_py_any(py),
            None => self.0.numer().into_bound_py_any(py),
        }
    }
}

pub(crate) fn numbers(values: &[Rational]) -> Vec<Number> {
    values.iter().cloned().map(Number).collect()
}

/// The commonest kind of float, which needs no printing.
fn whole_float(value: &Bound<'_, PyAny>) -> Option<i64> {
    let float = value.cast::<PyFloat>().ok()?.value();
    (float.fract() == 0.0 && float.abs() < SURELY_WHOLE).then_some(float as i64)
}

/// The shortest decimal of a float, as Python or NumPy prints it. `None` for a short whole one, and for other types.
pub(crate) fn float_digits(value: &Bound<'_, PyAny>) -> PyResult<Option<String>> {
    if value.is_none() || value.is_instance_of::<PyInt>() || whole_float(value).is_some() {
        return Ok(None);
    }
    match value.cast::<PyFloat>() {
        // A subclass may print itself otherwise, and Rust breaks ties in the last digit otherwise.
        Ok(float) => PyFloat::new(value.py(), float.value()).repr()?.extract().map(Some),
        Err(_) => value.py().import("ilp2knap._numbers")?.call_method1("numpy_digits", (value,))?.extract(),
    }
}

pub(crate) fn not_finite(digits: &str) -> PyErr {
    PyValueError::new_err(format!("expected a finite number, not {digits}"))
}

/// A number in full, as the program prints it.
#[pyfunction]
pub(crate) fn text(number: Number) -> String {
    Exact(&number.0).to_string()
}
