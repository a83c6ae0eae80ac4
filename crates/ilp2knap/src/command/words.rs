//! Names, numbers and sizes as people read them.

use std::time::Duration;

use num_traits::{Signed, ToPrimitive};

use crate::{BigInt, Exact, Rational};

/// Longer numbers are shown by their size alone.
const LONGEST_SHOWN_BITS: u64 = 200;

/// The same for the value of a column: about 10,000 digits.
const LONGEST_VALUE_BITS: u64 = 1 << 15;

/// A name from a file, without characters that a terminal would act on.
pub fn printable(name: &str) -> String {
    command_base::words::printable(name)
}

/// Such as `1 row` or `2 rows`.
pub fn counted(count: usize, noun: &str) -> String {
    command_base::words::counted(count, noun)
}

/// The logarithm to base 2, or 0 for a number below 1.
pub(super) fn bits(number: &BigInt) -> f64 {
    let dropped = number.bits().saturating_sub(64);
    (number >> dropped).to_f64().unwrap_or(1.0).max(1.0).log2() + dropped as f64
}

pub(super) fn brief(number: &BigInt) -> String {
    if number.bits() <= LONGEST_SHOWN_BITS {
        number.to_string()
    } else {
        format!("about 10^{:.0}", bits(number) * std::f64::consts::LOG10_2)
    }
}

pub(super) fn brief_value(value: &Rational) -> String {
    if value.numer().bits().max(value.denom().bits()) <= LONGEST_VALUE_BITS {
        return Exact(value).to_string();
    }
    let power = (bits(&value.numer().abs()) - bits(value.denom())) * std::f64::consts::LOG10_2;
    format!(
        "about {}10^{power:.0}; --json or a solution file has the digits",
        if value.is_negative() { "-" } else { "" }
    )
}

/// Bytes, as `--memory-limit` takes them.
pub(super) fn size(bytes: u64) -> String {
    let units = [("G", 30), ("M", 20), ("K", 10)];
    let unit = units.into_iter().find(|(_, shift)| bytes >> shift > 0);
    unit.map_or(format!("{bytes} bytes"), |(unit, shift)| format!("{:.1}{unit}", bytes as f64 / 2f64.powi(shift)))
}

pub(super) fn duration(time: Duration) -> String {
    let seconds = time.as_secs_f64();
    if seconds < 1.0 { format!("{:.1} ms", 1e3 * seconds) } else { format!("{seconds:.2} s") }
}

pub(super) fn widened(tolerance: &Rational) -> String {
    format!("each side of each row is moved out by {} * max(1, |side|)", Exact(tolerance))
}
