//! The library's errors as the package's exceptions.

use std::fmt::Display;

use ilp2knap::Error;
use pyo3::exceptions::{PyOSError, PyTypeError, PyValueError};
use pyo3::{PyErr, Python, import_exception};

import_exception!(ilp2knap._errors, InfeasibleError);
import_exception!(ilp2knap._errors, LiftError);
import_exception!(ilp2knap._errors, LimitError);
import_exception!(ilp2knap._errors, ModelError);
import_exception!(ilp2knap._errors, ReadError);
import_exception!(ilp2knap._errors, UnboundedError);
import_exception!(ilp2knap._errors, VerifyError);

pub(crate) fn raise(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let causes = std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source());
    let message = causes.map(ToString::to_string).collect::<Vec<_>>().join(": ");
    match error {
        _ if error.stop().is_some() => LimitError::new_err(message),
        // Given the number, Python chooses the subclass, such as `FileNotFoundError`.
        Error::Read(mps_reader::Error::Io { file, source }) => match source.raw_os_error().filter(|_| cfg!(unix)) {
            Some(number) => {
                let cause = source.to_string().replace(&format!(" (os error {number})"), "");
                PyOSError::new_err((number, cause, file))
            }
            None => std::io::Error::new(source.kind(), message).into(),
        },
        Error::Read(_) => ReadError::new_err(message),
        Error::Options(_) | Error::Reduce(pairwise::Error::Options(_)) => PyValueError::new_err(message),
        Error::Lift(_) | Error::Fractional(_) | Error::NothingToLift(_) => LiftError::new_err(message),
        Error::Threads(_) => PyOSError::new_err(message),
        _ => ModelError::new_err(message),
    }
}

/// A complaint about a value, with the value's `place` before it.
pub(crate) fn within(py: Python<'_>, place: impl Display, error: PyErr) -> PyErr {
    let message = format!("{place}: {}", error.value(py));
    if error.is_instance_of::<PyTypeError>(py) {
        PyTypeError::new_err(message)
    } else if error.is_instance_of::<PyValueError>(py) {
        PyValueError::new_err(message)
    } else {
        error
    }
}
