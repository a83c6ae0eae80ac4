//! Messages, tables and figures as a person reads them.

use std::process::ExitCode;

use command_base::exit::STOPPED;
use command_base::output;
pub(super) use command_base::words::{counted, printable};

/// Lines of aligned cells. The first `words` columns are aligned left, and the rest right.
pub(super) fn table(rows: &[Vec<String>], words: usize) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let cell = |(column, text): (usize, &String)| match (printable(text), width(column)) {
        (text, width) if column < words => format!("{text:<width$}"),
        (text, width) => format!("{text:>width$}"),
    };
    let line = |row: &Vec<String>| row.iter().enumerate().map(cell).collect::<Vec<_>>().join("  ");
    rows.iter().map(|row| line(row).trim_end().to_owned() + "\n").collect()
}

/// Seconds, to about three digits.
pub(super) fn seconds(seconds: f64) -> String {
    let decimals = [100.0, 10.0, 1.0, 0.1].iter().filter(|&&step| seconds < step).count();
    format!("{seconds:.decimals$}")
}

/// The bits of a capacity.
pub(super) fn bits(bits: f64) -> String {
    format!("{bits:.1}")
}

/// A diagnostic without the quoted line of the file that follows it.
pub(super) fn first_line(text: &str) -> String {
    text.lines().next().unwrap_or_default().into()
}

pub(super) fn or_blank(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

pub(super) fn tell(line: &str) {
    output::tell(printable(line));
}

pub(super) fn stopped(why: &str) -> ExitCode {
    tell(why);
    ExitCode::from(STOPPED)
}
