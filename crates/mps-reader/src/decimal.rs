//! What a decimal stands for. One rule serves the numbers of a file and the floats of a model built in code.

use ilp_model::Rational;
use num_traits::Zero;

use crate::Options;
use crate::double::{self, Meaning};
use crate::number::Literal;

/// Where a number stands in a model. That decides its warnings, and never its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// A cost, or the objective's constant.
    Objective,
    /// A coefficient or side of a row, which a tolerance widens.
    Row,
    /// A bound of a column, which a tolerance leaves as it is.
    Bound,
}

/// A sign that a decimal was rounded, where the options do not say what to make of that.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rounding {
    /// It is read as this shorter decimal, whose double is next to its own.
    Mended(Rational),
    /// It is read as written, though it is a rounding of this fraction.
    Fraction(Rational),
    /// It is read as written, though it looks like the result of floating-point arithmetic.
    Noise,
}

impl Options {
    /// What the `digits` of a float mean in a file, and their most telling warning there. `None` for NaN or infinity.
    ///
    /// ```
    /// use mps_reader::{Options, Role, Rounding};
    ///
    /// let (value, rounding) = Options::default().read_float(&format!("{:?}", 1.1 * 3.0), Role::Row).unwrap();
    /// assert_eq!(value.to_string(), "33/10");
    /// assert_eq!(rounding, Some(Rounding::Mended(value)));
    /// ```
    pub fn read_float(&self, digits: &str, role: Role) -> Option<(Rational, Option<Rounding>)> {
        let mut roundings = Vec::new();
        let value = read(&Literal::parse(digits).ok()?, role, self, &mut roundings);
        Some((value, roundings.pop()))
    }

    /// Whether a lower and an upper side, given by the digits of their floats, stand for infinity as `1e30` does in a file.
    ///
    /// A file may not have `x >= 1e30`. Here such a side is finite, and then so is the other, which keeps `x = 1e30` whole.
    pub fn infinite_sides(&self, lower: Option<&str>, upper: Option<&str>) -> [bool; 2] {
        let huge = [lower, upper].map(|side| side.filter(|side| Literal::parse(side).is_ok_and(|it| it.is_huge())));
        let faces_out = huge[0].is_none_or(|it| it.starts_with('-')) && huge[1].is_none_or(|it| !it.starts_with('-'));
        huge.map(|side| side.is_some() && faces_out && self.huge_is_infinite != Some(false))
    }
}

/// The value of `literal`. What is worth a warning is added to `roundings`, the most telling last.
pub(crate) fn read(literal: &Literal<'_>, role: Role, options: &Options, roundings: &mut Vec<Rounding>) -> Rational {
    let Options { decimals_as_fractions: fractions, decimals_as_doubles: doubles, .. } = *options;
    if let Some(fraction) = (fractions == Some(true)).then(|| literal.near_fraction()).flatten() {
        return fraction;
    }
    let meaning = doubles.unwrap_or(fractions != Some(false)).then(|| double::meaning(literal)).flatten();
    if let Some(Meaning::Same(text) | Meaning::Near(text)) = &meaning
        && let Ok(short) = Literal::parse(text)
    {
        let value = read(&short, role, options, roundings);
        if doubles.is_none() && matches!(meaning, Some(Meaning::Near(_))) {
            roundings.push(Rounding::Mended(value.clone()));
        }
        return value;
    }
    // A tolerance cannot make up for a rounded bound, but one of 0 says that every number is meant.
    let is_tolerated = options.tolerance.as_ref().is_some_and(|tolerance| role != Role::Bound || tolerance.is_zero());
    if fractions.is_none() && !is_tolerated {
        if role != Role::Objective && doubles.is_none() && (meaning == Some(Meaning::Noise) || literal.is_tiny()) {
            roundings.push(Rounding::Noise);
        }
        roundings.extend(literal.near_fraction().map(Rounding::Fraction));
    }
    literal.value()
}
