//! Known answers, from MIPLIB `.solu` files.

use std::collections::HashMap;
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use ilp_model::Rational;
use mps_reader::parse_number;
use num_traits::{One, Signed, Zero};

/// What a `.solu` file says of a model.
pub(super) enum Known {
    /// A solution of this value exists.
    Value {
        value: Rational,
        rounding: Rational,
        optimal: bool,
    },
    Infeasible,
    Unbounded,
    /// Nothing that an answer can contradict.
    Open,
}

impl Known {
    /// Reads a line without its name, such as `=opt= 3089`.
    pub(super) fn parse(text: &str) -> Option<Self> {
        match text.split_whitespace().collect::<Vec<_>>()[..] {
            [tag @ ("=opt=" | "=best="), written] => {
                let value = parse_number(written)?;
                // An integer is taken as exact. Anything else was rounded, after a solver's own error.
                let rounding = if written.contains(['.', 'e', 'E']) {
                    let noise = value.abs().max(Rational::one()) / Rational::from_integer(100_000_000.into());
                    noise.max(half_of_last_digit(written)?)
                } else {
                    Rational::zero()
                };
                Some(Self::Value { value, rounding, optimal: tag == "=opt=" })
            }
            ["=inf=", ..] => Some(Self::Infeasible),
            ["=unbd=", ..] => Some(Self::Unbounded),
            ["=unkn=" | "=feas=" | "=bestdual=", ..] => Some(Self::Open),
            _ => None,
        }
    }
}

/// `0.005e3` for `-1.25e3`.
fn half_of_last_digit(written: &str) -> Option<Rational> {
    let (digits, exponent) = written.split_once(['e', 'E']).unwrap_or((written, "0"));
    let places = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    parse_number(&format!("0.{}5e{exponent}", "0".repeat(places)))
}

/// By model name, each line without the name.
pub(super) fn read<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Result<HashMap<String, String>> {
    let mut answers = HashMap::new();
    for path in paths {
        let text = std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
        for (index, line) in text.trim_start_matches('\u{feff}').lines().enumerate() {
            let mut words: Vec<_> = line.split_whitespace().collect();
            if words.first().is_none_or(|word| word.starts_with('#')) {
                continue;
            }
            let name = (words.len() > 1).then(|| words.remove(1));
            // What follows the answer is a remark.
            words.truncate(if matches!(words[0], "=opt=" | "=best=") { 2 } else { 1 });
            let answer = words.join(" ");
            match (name, Known::parse(&answer)) {
                (Some(_), Some(Known::Open)) => {}
                (Some(name), Some(_)) => drop(answers.insert(name.to_owned(), answer)),
                _ => bail!("{}, line {}: expected a line such as `=opt= p0033 3089`", path.display(), index + 1),
            }
        }
    }
    Ok(answers)
}
