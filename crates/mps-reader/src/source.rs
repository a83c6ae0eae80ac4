//! A file in memory, and the ways to read it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use ilp_model::EXACT_COMMENT;
use num_traits::Signed;
use run_limits::Limits;

use crate::context::Context;
use crate::detect::Format;
use crate::{Error, Options, Reading, SolutionFile, decode, detect, lp, mps, opb, solution, text};

/// The text of a file, decompressed and decoded.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
}

impl Source {
    /// Loads the file at `path`, as [`Self::read`] does.
    pub fn open(path: impl AsRef<Path>, limits: &Limits) -> Result<Self, Error> {
        let name = path.as_ref().display().to_string();
        match File::open(path) {
            Ok(file) => Self::read(name, file, limits),
            Err(source) => Err(Error::Io { file: name, source }),
        }
    }

    /// Loads `input`, plain or compressed by gzip, bzip2, xz or zstd, in UTF-8, UTF-16 or Latin-1. Messages call it `name`.
    pub fn read(name: impl Into<String>, input: impl Read, limits: &Limits) -> Result<Self, Error> {
        let name = name.into();
        let text = decode::load(&name, input, limits)?;
        Ok(Self { name, text })
    }

    /// The decoded text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Reads the text as a model in MPS, CPLEX-LP or OPB, whichever it is.
    ///
    /// What is not a pure integer program is refused. A continuous column passes if it is fixed, or if it stands in
    /// no row but one equation.
    pub fn model(&self, options: &Options, limits: &Limits) -> Result<Reading, Error> {
        if options.tolerance.as_ref().is_some_and(Signed::is_negative) {
            return Err(Error::in_file(&self.name, "the tolerance is negative"));
        }
        let mut options = options.clone();
        if self.says_it_is_exact() {
            options.decimals_as_fractions.get_or_insert(false);
            options.decimals_as_doubles.get_or_insert(false);
        }
        let context = Context::new(&self.name, &self.text, &options, limits);
        let mut reading = match detect::format(&context)? {
            Format::Mps => mps::read(context),
            Format::Lp => lp::read(context),
            Format::Opb => opb::read(context),
        }?;
        if let Some(tolerance) = &options.tolerance {
            reading.model.widen(tolerance);
        }
        Ok(reading)
    }

    fn says_it_is_exact(&self) -> bool {
        let mut heading = text::lines(&self.text).map_while(|line| line.strip_prefix(['*', '\\']));
        heading.any(|comment| comment.trim() == EXACT_COMMENT)
    }

    /// Reads the text as a solution, written by CBC, GLPK, HiGHS, SCIP or a pseudo-Boolean solver or in MIPLIB's
    /// format, of a model with these `columns`.
    pub fn solution(&self, columns: &[impl AsRef<str>], limits: &Limits) -> Result<SolutionFile, Error> {
        let options = Options { decimals_as_fractions: Some(false), ..Options::default() };
        let columns: Vec<&str> = columns.iter().map(AsRef::as_ref).collect();
        solution::read(Context::new(&self.name, &self.text, &options, limits), &columns)
    }
}
