//! What every parser needs: errors and warnings by token, numbers, and the job's limits.

use ilp_model::{Exact, Rational};
use run_limits::Limits;

use crate::AS_WRITTEN;
use crate::decimal::{self, Role, Rounding};
use crate::diagnostic::quote;
use crate::number::{Literal, Malformed, exact, without_idle_plus};
use crate::{Diagnostic, Error, MAX_DIGITS, MAX_EXPONENT, Options, text};

/// Bytes that a number takes in a model before its digits, with room for its vector to grow.
const NUMBER_BYTES: usize = 2 * size_of::<(usize, Rational)>();
/// The limits are checked after this many bytes of new memory.
const CHECK_EVERY: usize = 256 << 10;

/// A kind of doubt. Each is reported once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Doubt {
    BinaryBounds,
    ColumnCount,
    EquationCount,
    FortranExponent,
    Huge,
    LaterSet,
    LostDigits,
    MarkedLowerOnly,
    MarkedWithoutBounds,
    MissingEnd,
    NearDecimal,
    NearFraction,
    NegativeUpper,
    Noise,
    NoisyBound,
    ObjectiveName,
    ObjectiveOffset,
    ObjectiveRhs,
    ObjectiveScale,
    RepeatedBound,
    SenseComment,
    TwoSidedRow,
    UnusedColumn,
}

/// A bound or a side.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Extended {
    MinusInfinity,
    Finite(Rational),
    Infinity,
}

impl Extended {
    pub(crate) fn negated(self) -> Self {
        match self {
            Self::MinusInfinity => Self::Infinity,
            Self::Finite(value) => Self::Finite(-value),
            Self::Infinity => Self::MinusInfinity,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Context<'a> {
    pub(crate) file: &'a str,
    pub(crate) text: &'a str,
    pub(crate) options: &'a Options,
    /// The numbers being read are costs, which no tolerance applies to.
    pub(crate) in_objective: bool,
    /// The numbers being read are bounds, which a tolerance leaves as they are.
    pub(crate) in_bounds: bool,
    limits: &'a Limits,
    warnings: Vec<(Doubt, Diagnostic)>,
    bytes: usize,
    next_check: usize,
}

impl<'a> Context<'a> {
    pub(crate) fn new(file: &'a str, text: &'a str, options: &'a Options, limits: &'a Limits) -> Self {
        Self {
            file,
            text,
            options,
            in_objective: false,
            in_bounds: false,
            limits,
            warnings: Vec::new(),
            bytes: text.len(),
            next_check: 0,
        }
    }

    pub(crate) fn error(&self, token: &str, message: impl Into<String>) -> Error {
        Error::Invalid(Box::new(Diagnostic::at_token(self.file, self.text, token, message.into())))
    }

    /// An empty `token` marks a place where something is missing.
    pub(crate) fn expected(&self, token: &str, what: &str) -> Error {
        let found = if token.is_empty() { "nothing".into() } else { quote(token) };
        self.error(token, format!("expected {what}, found {found}"))
    }

    pub(crate) fn not_integer_linear(&self, token: &str, what: &str) -> Error {
        self.error(token, format!("the model has {what}; only pure integer linear programs can be folded"))
    }

    pub(crate) fn warn(&mut self, doubt: Doubt, token: &str, message: impl FnOnce() -> String) {
        if !self.has_warned(doubt) {
            self.warnings.push((doubt, Diagnostic::on_line(self.file, self.text, token, message())));
        }
    }

    fn has_warned(&self, doubt: Doubt) -> bool {
        self.warnings.iter().any(|(earlier, _)| *earlier == doubt)
    }

    /// The user's choice if there is one; else `usual`, with a warning.
    pub(crate) fn choose<T>(
        &mut self,
        choice: Option<T>,
        usual: T,
        doubt: Doubt,
        token: &str,
        message: impl FnOnce() -> String,
    ) -> T {
        choice.unwrap_or_else(|| {
            self.warn(doubt, token, message);
            usual
        })
    }

    pub(crate) fn into_warnings(mut self) -> Vec<Diagnostic> {
        self.warnings.sort_by_key(|(_, warning)| warning.line);
        self.warnings.into_iter().map(|(_, warning)| warning).collect()
    }

    /// Counts new memory, and now and then checks the limits.
    pub(crate) fn spend(&mut self, bytes: usize) -> Result<(), Error> {
        self.bytes = self.bytes.saturating_add(bytes);
        if self.bytes >= self.next_check {
            self.next_check = self.bytes.saturating_add(CHECK_EVERY);
            self.limits.check()?;
            self.limits.admit(self.bytes as u64)?;
        }
        Ok(())
    }

    /// Checks the limits as `token` is passed, for stretches of a file that take time but no memory.
    pub(crate) fn pass(&self, token: &str) -> Result<(), Error> {
        let start = text::offset(self.text, token);
        if (start + token.len() + 2) / CHECK_EVERY != start / CHECK_EVERY {
            self.limits.check()?;
        }
        Ok(())
    }

    pub(crate) fn literal<'t>(&mut self, token: &'t str) -> Result<Literal<'t>, Error> {
        let literal = Literal::parse(token).map_err(|malformed| match malformed {
            Malformed::Syntax if token.contains(',') => {
                self.expected(token, "a number with a decimal point, not a comma")
            }
            Malformed::Syntax => self.expected(token, "a number"),
            Malformed::Digits => {
                self.error(token, format!("this number has more than the limit of {MAX_DIGITS} digits"))
            }
            Malformed::Exponent => self.error(token, format!("this exponent is beyond the limit of {MAX_EXPONENT}")),
        })?;
        if literal.fortran {
            self.warn(Doubt::FortranExponent, token, || {
                format!("the D in {} is read as the exponent letter E; some solvers misread it", quote(token))
            });
        }
        self.spend(NUMBER_BYTES + literal.bytes())?;
        Ok(literal)
    }

    /// The commonest kind of number, in a word. Handing on a rational takes longer than reading it.
    #[inline]
    pub(crate) fn small_integer(&mut self, token: &str) -> Result<Option<i64>, Error> {
        let Some(small) = crate::number::small_integer(token) else { return Ok(None) };
        self.spend(NUMBER_BYTES).map(|()| Some(small))
    }

    /// A finite number.
    pub(crate) fn number(&mut self, token: &str) -> Result<Rational, Error> {
        if let Some(small) = self.small_integer(token)? {
            return Ok(exact(small));
        }
        let literal = self.literal(token)?;
        Ok(self.value(&literal, token))
    }

    /// A number that may be infinite.
    pub(crate) fn extended(&mut self, token: &str) -> Result<Extended, Error> {
        if let Some(small) = self.small_integer(token)? {
            return Ok(Extended::Finite(exact(small)));
        }
        let token = without_idle_plus(token);
        let infinite = if token.starts_with('-') { Extended::MinusInfinity } else { Extended::Infinity };
        if is_infinity(token.strip_prefix(['+', '-']).unwrap_or(token)) {
            return Ok(infinite);
        }
        let literal = self.literal(token)?;
        let message = || format!("{} is read as infinite; `--huge-numbers finite` takes it as written", quote(token));
        if literal.is_huge() && self.choose(self.options.huge_is_infinite, true, Doubt::Huge, token, message) {
            return Ok(infinite);
        }
        Ok(Extended::Finite(self.value(&literal, token)))
    }

    fn value(&mut self, literal: &Literal<'_>, token: &str) -> Rational {
        let role = if self.in_objective {
            Role::Objective
        } else if self.in_bounds {
            Role::Bound
        } else {
            Role::Row
        };
        let mut roundings = Vec::new();
        let value = decimal::read(literal, role, self.options, &mut roundings);
        for rounding in roundings.into_iter().rev() {
            match rounding {
                Rounding::Mended(short) => self.warn(Doubt::NearDecimal, token, || {
                    format!(
                        "{} is read as {}, from which it differs only by the rounding of a double; `--decimals exact` takes it as written",
                        quote(token),
                        Exact(&short)
                    )
                }),
                Rounding::Fraction(fraction) => self.warn(Doubt::NearFraction, token, || {
                    let token = quote(token);
                    format!("{token} {AS_WRITTEN}, with no tolerance; `--decimals fractions` reads it as {fraction}")
                }),
                Rounding::Noise if role == Role::Bound => self.warn(Doubt::NoisyBound, token, || {
                    format!(
                        "the bound {} looks like the result of floating-point arithmetic, and {AS_WRITTEN}; round it to the number that is meant",
                        quote(token)
                    )
                }),
                Rounding::Noise => self.warn(Doubt::Noise, token, || {
                    format!(
                        "{} looks like the result of floating-point arithmetic, and {AS_WRITTEN}; `--tolerance 1e-9` lets rows be missed by that much",
                        quote(token)
                    )
                }),
            }
        }
        value
    }

    /// `value`, read from `token`, as a lower bound.
    pub(crate) fn lower(&self, value: Extended, token: &str) -> Result<Option<Rational>, Error> {
        match value {
            Extended::MinusInfinity => Ok(None),
            Extended::Finite(value) => Ok(Some(value)),
            Extended::Infinity => Err(self.error(token, "nothing can be at least infinity; expected a finite number")),
        }
    }

    /// `value`, read from `token`, as an upper bound.
    pub(crate) fn upper(&self, value: Extended, token: &str) -> Result<Option<Rational>, Error> {
        match value {
            Extended::Infinity => Ok(None),
            Extended::Finite(value) => Ok(Some(value)),
            Extended::MinusInfinity => {
                Err(self.error(token, "nothing can be at most minus infinity; expected a finite number"))
            }
        }
    }
}

pub(crate) fn is_infinity(word: &str) -> bool {
    text::is_any(word, &["inf", "infinity"])
}
