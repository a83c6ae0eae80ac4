//! Flags that several commands share.

use std::num::NonZeroUsize;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use ilp_model::{Rational, Sense};
use mps_reader::{MarkedIntegers, Options};

/// A flag whose words stand for the given values.
pub fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    choices: [(&'static str, T); N],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.map(|(word, _)| word)).try_map(move |given| {
        choices.iter().find(|(word, _)| *word == given).map(|(_, value)| *value).ok_or("not a possible value")
    })
}

const SENSE: [(&str, Sense); 2] = [("min", Sense::Minimise), ("max", Sense::Maximise)];
const MARKED: [(&str, MarkedIntegers); 3] = [
    ("binary", MarkedIntegers::Binary),
    ("unbounded", MarkedIntegers::Unbounded),
    ("at-most-one", MarkedIntegers::AtMostOne),
];
/// Whether decimals are read as fractions, and as doubles.
type Decimals = (bool, Option<bool>);
const DECIMALS: [(&str, Decimals); 3] =
    [("doubles", (false, Some(true))), ("exact", (false, None)), ("fractions", (true, None))];
type Switch = [(&'static str, bool); 2];
const OBJECTIVE_RHS: Switch = [("negated", true), ("as-written", false)];
const NEGATIVE_UPPER: Switch = [("free", true), ("keep-zero", false)];
const HUGE_NUMBERS: Switch = [("infinite", true), ("finite", false)];
const REPEATED_BOUNDS: Switch = [("last", true), ("first", false)];
const SETS: Switch = [("first", false), ("merged", true)];
const BINARY_BOUNDS: Switch = [("clipped", true), ("as-written", false)];

#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Reading the model, where solvers disagree")]
#[allow(missing_docs, reason = "clap would print it as the description of the command")]
pub struct ReadArgs {
    /// Minimise or maximise, whatever the file says
    #[arg(long, value_parser = one_of(SENSE))]
    sense: Option<Sense>,
    /// Upper bound of marked MPS integers that have none: 1 if they have no bound at all, none, or always 1
    #[arg(long, value_name = "AS", value_parser = one_of(MARKED))]
    marked_integers: Option<MarkedIntegers>,
    /// 12.345700000000001 is 12.3457 (doubles), or just that (exact); with fractions, 0.333333333333 is also a third
    #[arg(long, value_name = "AS", value_parser = one_of(DECIMALS))]
    decimals: Option<Decimals>,
    /// Move each side of each row out by T times max(1, |side|), such as 1e-9 [default: rows hold exactly]
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = parse_tolerance)]
    tolerance: Option<Rational>,
    /// The MPS row of type N that is the objective
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    objective_row: Option<String>,
    /// How the RHS of the MPS objective row gives the objective's constant
    #[arg(long, value_name = "AS", hide_short_help = true, value_parser = one_of(OBJECTIVE_RHS))]
    objective_rhs: Option<bool>,
    /// What a negative MPS upper bound, given alone, does to the lower bound
    #[arg(long, value_name = "AS", hide_short_help = true, value_parser = one_of(NEGATIVE_UPPER))]
    negative_upper: Option<bool>,
    /// Bounds and right-hand sides of 1e20 or more, written with an exponent
    #[arg(long, value_name = "AS", hide_short_help = true, value_parser = one_of(HUGE_NUMBERS))]
    huge_numbers: Option<bool>,
    /// Which of two MPS records for one bound holds
    #[arg(long, value_name = "WHICH", hide_short_help = true, value_parser = one_of(REPEATED_BOUNDS))]
    repeated_bounds: Option<bool>,
    /// Which of several RHS, RANGES or BOUNDS sets are read
    #[arg(long, value_name = "WHICH", hide_short_help = true, value_parser = one_of(SETS))]
    sets: Option<bool>,
    /// Bounds of an LP binary that are wider than 0 and 1
    #[arg(long, value_name = "AS", hide_short_help = true, value_parser = one_of(BINARY_BOUNDS))]
    binary_bounds: Option<bool>,
}

impl ReadArgs {
    /// What the flags ask of the reader.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.sense = self.sense;
        options.marked_integers = self.marked_integers;
        options.decimals_as_fractions = self.decimals.map(|(fractions, _)| fractions);
        options.decimals_as_doubles = self.decimals.and_then(|(_, doubles)| doubles);
        options.tolerance.clone_from(&self.tolerance);
        options.objective_row.clone_from(&self.objective_row);
        options.negate_objective_rhs = self.objective_rhs;
        options.negative_upper_frees = self.negative_upper;
        options.huge_is_infinite = self.huge_numbers;
        options.last_bound_wins = self.repeated_bounds;
        options.merge_sets = self.sets;
        options.clip_binaries = self.binary_bounds;
        options
    }
}

/// A time from 0 up, with or without `s`.
pub fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok().filter(|seconds: &f64| *seconds >= 0.0);
    let seconds = seconds.ok_or("expected seconds, such as 60 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// Bytes, from a number and a unit. K, M, G and T are powers of 1024, with or without `B` or `iB`.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let lower = text.to_ascii_lowercase();
    let (number, unit) = lower.split_at(lower.find(char::is_alphabetic).unwrap_or(lower.len()));
    let unit = unit.strip_suffix("ib").or(unit.strip_suffix('b')).unwrap_or(unit);
    let power = ["", "k", "m", "g", "t"].iter().zip(0..).find(|(name, _)| **name == unit).map(|(_, power)| power);
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number > 0.0 => Ok((number * 1024f64.powi(power)) as u64),
        _ => Err("expected a size, such as 500M or 4G".into()),
    }
}

/// A number of threads that a machine could have.
pub fn parse_threads(text: &str) -> Result<NonZeroUsize, String> {
    const MOST: usize = 4096;
    let threads = text.parse().ok().filter(|threads: &NonZeroUsize| threads.get() <= MOST);
    threads.ok_or_else(|| format!("expected a number from 1 to {MOST}"))
}

/// A decimal or a fraction.
pub fn parse_exact(text: &str) -> Result<Rational, String> {
    mps_reader::parse_number(text).ok_or_else(|| "expected a number, such as 12, -0.5 or 50/3".into())
}

fn parse_tolerance(text: &str) -> Result<Rational, String> {
    let tolerance = mps_reader::parse_number(text).filter(|tolerance| *tolerance >= Rational::default());
    tolerance.ok_or_else(|| "expected a number from 0 up, such as 1e-9".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_any_spelling_of_their_unit() {
        for text in ["1.5G", "1.5gb", "1.5 GiB", "1536M", "1610612736"] {
            assert_eq!(parse_size(text), Ok(3 << 29), "{text}");
        }
        for text in ["", "G", "-1G", "0", "4 gallons", "nan"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }

    #[test]
    fn seconds_are_not_negative() {
        assert_eq!(parse_seconds("0.5s"), Ok(Duration::from_millis(500)));
        assert_eq!(parse_seconds("inf"), Ok(Duration::MAX));
        assert!(parse_seconds("-1").is_err() && parse_seconds("nan").is_err());
    }
}
