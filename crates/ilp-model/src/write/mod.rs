//! Writing models and solutions.

mod lp;
mod mps;
mod names;
mod solution;

use std::io::{self, Write};
use std::path::Path;

use num_bigint::BigInt;

pub use names::{Alias, Named};
pub use solution::write_solution;

use crate::{Exact, Model, Rational};

/// Among the comments that open a file, this one says that its long decimals were not printed from doubles.
pub const EXACT_COMMENT: &str = "decimals are exact";

/// The text of a row's coefficient, from its column and its value in the model.
type Digits<'a> = dyn Fn(usize, &Rational) -> String + 'a;

/// A file format for models.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Free MPS when written; free or fixed when read.
    #[default]
    Mps,
    /// CPLEX-LP.
    Lp,
}

/// The endings of compressed files, which may follow that of a format.
#[doc(hidden)]
pub const COMPRESSED: &[&str] = &["gz", "bz2", "xz", "zst", "lzma", "lz", "lz4", "z", "zip", "7z"];
/// The endings by which solvers and modelling tools know formats that are not written here.
const FOREIGN: &[&str] = &[
    "opb", "wbo", "pbo", "cnf", "wcnf", "dimacs", "smt2", "nl", "mod", "gmpl", "ampl", "gms", "zpl", "mzn", "fzn",
    "cip", "pip", "osil", "cbf", "qplib", "ptf", "sav", "glp", "lpx", "lng", "ltx", "pb", "pbtxt", "json", "xml",
    "csv", "sol",
];

/// A file name announces a format that is not written here.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the ending .{0} names a format that cannot be written; use .mps or .lp")]
pub struct ForeignEnding(String);

impl Format {
    /// The format that a name such as `plan.lp` or `PLAN.MPS.GZ` announces.
    pub fn of_path(path: impl AsRef<Path>) -> Option<Self> {
        Self::to_write(path).ok().flatten()
    }

    /// As [`Self::of_path`], but an ending that announces some other format is an error.
    ///
    /// ```
    /// use ilp_model::Format;
    ///
    /// assert_eq!(Format::to_write("plan.lp.xz"), Ok(Some(Format::Lp)));
    /// assert_eq!(Format::to_write("plan.txt"), Ok(None));
    /// assert!(Format::to_write("plan.OPB.gz").is_err());
    /// ```
    pub fn to_write(path: impl AsRef<Path>) -> Result<Option<Self>, ForeignEnding> {
        let name = path.as_ref().file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        let mut endings = name.split_once('.').into_iter().flat_map(|(_, endings)| endings.rsplit('.'));
        match endings.find(|ending| !COMPRESSED.contains(ending)) {
            Some("mps") => Ok(Some(Self::Mps)),
            Some("lp") => Ok(Some(Self::Lp)),
            Some(ending) if FOREIGN.contains(&ending) => Err(ForeignEnding(ending.into())),
            _ => Ok(None),
        }
    }
}

impl Model {
    /// Writes the model with every digit. Pass a buffered writer.
    ///
    /// A name that the format cannot hold is replaced, and kept in an [`Alias`] comment. A row without sides is left
    /// out, and LP writes a row with two different sides as two rows. HiGHS, SCIP, CBC and GLPK agree on the file's
    /// meaning if the model minimises, has no constant and has integer bounds on its integer columns.
    ///
    /// # Errors
    ///
    /// Those of `out`, and [`io::ErrorKind::InvalidInput`], before anything is written, for a number such as 1/3 that
    /// has no decimal form, a row whose sides cross, or a term of a column that does not exist.
    pub fn write(&self, format: Format, mut out: impl Write) -> io::Result<()> {
        self.write_with(format, &|_, factor| Exact(factor).to_string(), &mut out)
    }

    /// The same for a model of one row, with the coefficient of each of its terms taken from `integer`, by column.
    #[doc(hidden)]
    pub fn write_with_integers(
        &self,
        format: Format,
        integer: &dyn Fn(usize) -> BigInt,
        mut out: impl Write,
    ) -> io::Result<()> {
        self.write_with(format, &|column, _| integer(column).to_string(), &mut out)
    }

    fn write_with(&self, format: Format, digits: &Digits<'_>, mut out: &mut dyn Write) -> io::Result<()> {
        self.ensure_writable().map_err(|cause| io::Error::new(io::ErrorKind::InvalidInput, cause))?;
        let names = names::Names::new(self, format);
        // MPS writes a range by its width.
        let mut widths = self.rows.iter().filter_map(|row| Some(row.upper.as_ref()? - row.lower.as_ref()?));
        if self.numbers().any(may_pass_for_double) || widths.any(|width| may_pass_for_double(&width)) {
            writeln!(out, "{} {EXACT_COMMENT}", if format == Format::Lp { '\\' } else { '*' })?;
        }
        match format {
            Format::Mps => mps::write(self, &names, digits, &mut out),
            Format::Lp => lp::write(self, &names, digits, &mut out),
        }
    }

    fn numbers(&self) -> impl Iterator<Item = &Rational> {
        let in_columns = self.columns.iter().flat_map(|c| c.lower.iter().chain(&c.upper).chain([&c.cost]));
        let in_rows =
            self.rows.iter().flat_map(|r| r.lower.iter().chain(&r.upper).chain(r.terms.iter().map(|term| &term.1)));
        in_columns.chain(in_rows).chain([&self.constant])
    }

    fn ensure_writable(&self) -> Result<(), String> {
        for row in &self.rows {
            if row.terms.iter().any(|(column, _)| *column >= self.columns.len()) {
                return Err(format!("row {} has a term of a column that does not exist", row.name));
            }
            if matches!((&row.lower, &row.upper), (Some(lower), Some(upper)) if lower > upper) {
                return Err(format!("the sides of row {} cross", row.name));
            }
        }
        match self.numbers().find(|number| !number.is_integer() && Exact(number).places().is_none()) {
            Some(number) => Err(format!("{number} has no exact decimal form")),
            None => Ok(()),
        }
    }
}

/// Whether `number` is a decimal so long that a reader might take its last digits for noise.
fn may_pass_for_double(number: &Rational) -> bool {
    !number.is_integer() && Exact(number).to_string().bytes().filter(u8::is_ascii_digit).count() > 15
}
