//! The numbers of a model. A float means what its digits do in a file, and gets the like warning in Python's terms.

use ilp2knap::command::printable;
use ilp2knap::{Exact, Rational, ReadOptions};
use mps_reader::{Role, Rounding};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::numbers::{Number, float_digits, not_finite};

type Value<'py> = Bound<'py, PyAny>;

const AS_WRITTEN: &str = "looks like the result of floating-point arithmetic, and is read as written";

pub(crate) struct Reader<'a> {
    options: &'a ReadOptions,
    /// The first warning with each advice.
    warnings: Vec<(&'static str, String)>,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(options: &'a ReadOptions) -> Self {
        Self { options, warnings: Vec::new() }
    }

    pub(crate) fn into_warnings(self) -> Vec<String> {
        self.warnings.into_iter().map(|(advice, finding)| format!("{finding}; {advice}")).collect()
    }

    /// A number of the objective. It gets no warning, since its rounding cannot make a point feasible or infeasible.
    pub(crate) fn cost(&mut self, value: &Value) -> PyResult<Rational> {
        self.number(value, Role::Objective, "")
    }

    /// A finite number in the row or column `name`.
    pub(crate) fn number(&mut self, value: &Value, role: Role, name: &str) -> PyResult<Rational> {
        if let Some(parts) = parts_of_sum(value)? {
            return parts.iter().map(|part| self.number(&part, role, name)).sum();
        }
        let Some(digits) = float_digits(value)? else { return Ok(value.extract::<Number>()?.0) };
        let (number, rounding) = self.options.read_float(&digits, role).ok_or_else(|| not_finite(&digits))?;
        // Whoever gives a tolerance knows that the floats are rounded.
        let is_tolerated = self.options.tolerance.is_some();
        let mut warn = |advice, finding: &dyn Fn() -> String| self.warn(&digits, role, name, advice, finding);
        match rounding {
            _ if role == Role::Objective => {}
            Some(Rounding::Mended(_)) if is_tolerated => {}
            Some(Rounding::Mended(short)) => warn("decimals='exact' takes it as written", &|| {
                format!("is read as {}, from which it differs only by the rounding of a float", Exact(&short))
            }),
            Some(Rounding::Fraction(fraction)) => warn("decimals='fractions' reads it as that", &|| {
                format!("is read as written, though it is close to {fraction}")
            }),
            Some(_) if role == Role::Bound => warn("round it to the number that is meant", &|| AS_WRITTEN.into()),
            Some(_) => warn("tolerance=1e-9 lets rows be missed by that much", &|| AS_WRITTEN.into()),
            None => {}
        }
        Ok(number)
    }

    /// Bounds, or the sides of a row. One is open if it is `None`, the infinity on its side, or a float that stands for that.
    pub(crate) fn sides(
        &mut self,
        lower: &Value,
        upper: &Value,
        role: Role,
        name: &str,
    ) -> PyResult<[Option<Rational>; 2]> {
        let heads = [head(lower)?, head(upper)?];
        let digits = [float_digits(&heads[0])?, float_digits(&heads[1])?];
        let is_huge = self.options.infinite_sides(digits[0].as_deref(), digits[1].as_deref());
        let mut side = |end: usize, value: &Value, open: f64| match &digits[end] {
            Some(digits) if is_huge[end] => {
                if self.options.huge_is_infinite.is_none() {
                    let advice = "huge_numbers='finite' takes it as written";
                    self.warn(digits, role, name, advice, &|| "is read as infinite".into());
                }
                Ok(None)
            }
            _ if heads[end].is_none() || heads[end].eq(open)? => Ok(None),
            _ => self.number(value, role, name).map(Some),
        };
        Ok([side(0, lower, f64::NEG_INFINITY)?, side(1, upper, f64::INFINITY)?])
    }

    fn warn(&mut self, digits: &str, role: Role, name: &str, advice: &'static str, finding: &dyn Fn() -> String) {
        if self.warnings.iter().all(|(earlier, _)| *earlier != advice) {
            let kind = if role == Role::Bound { "the bounds of" } else { "row" };
            self.warnings.push((advice, format!("{digits} in {kind} {} {}", printable(name), finding())));
        }
    }
}

/// The parts, if `value` is a `Sum` that an adapter has made.
fn parts_of_sum<'py>(value: &Value<'py>) -> PyResult<Option<Bound<'py, PyList>>> {
    let Ok(list) = value.cast::<PyList>() else { return Ok(None) };
    Ok(value.is_instance(&value.py().import("ilp2knap._numbers")?.getattr("Sum")?)?.then(|| list.clone()))
}

/// The side as the user gave it, before an adapter moved the row's constant there.
fn head<'py>(side: &Value<'py>) -> PyResult<Value<'py>> {
    parts_of_sum(side)?.map_or_else(|| Ok(side.clone()), |parts| parts.get_item(0))
}
