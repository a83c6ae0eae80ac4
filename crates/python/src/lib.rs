//! `ilp2knap._native`: the library's calls in plain Python values. The package's Python files give them their
//! signatures and result types, and `_native.pyi` declares what is here.

#![cfg(feature = "bindings")]

mod errors;
mod floats;
mod model;
mod numbers;
mod options;
mod reduce;
mod solve;
mod work;

use std::ffi::OsString;
use std::process::ExitCode;

use pyo3::prelude::*;

/// Runs the program and returns its exit code. `interpreter` with `arguments` starts another copy of it.
///
/// `interpreter` is also the default of `--python`, since the solvers' packages are likely installed beside this one.
#[pyfunction]
fn run_program(py: Python<'_>, words: Vec<OsString>, interpreter: OsString, arguments: Vec<OsString>) -> u8 {
    ilp2knap::cli::set_default_python(interpreter.clone().into());
    ilp2knap::cli::set_launcher(interpreter, arguments);
    let code = py.detach(|| ilp2knap::cli::main(words));
    // An exit code can be compared, but not read.
    (0..=u8::MAX).find(|number| ExitCode::from(*number) == code).unwrap_or(1)
}

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::{
        model::{Model, read},
        numbers::text,
        reduce::{Record, Reduction, lift, read_record, reduce, verify},
        run_program,
        solve::{census, solve},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
