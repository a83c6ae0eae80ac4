//! Tells the format from the first words of a file, and from its name where those say nothing.

use ilp_model::Sense;

use crate::context::Context;
use crate::{COMPRESSED_EXTENSIONS, Error, text};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Mps,
    Lp,
    Opb,
}

/// The format that a name such as `plan.lp` or `PLAN.MPS.XZ` announces.
fn announced(name: &str) -> Option<Format> {
    let (stem, last) = name.rsplit_once('.')?;
    let extension = if text::is_any(last, COMPRESSED_EXTENSIONS) { stem.rsplit_once('.')?.1 } else { last };
    let formats = [("mps", Format::Mps), ("lp", Format::Lp), ("opb", Format::Opb)];
    formats.into_iter().find(|(known, _)| extension.eq_ignore_ascii_case(known)).map(|(_, format)| format)
}

pub(crate) fn sense(word: &str) -> Option<Sense> {
    if text::is_any(word, &["min", "minimize", "minimise", "minimum"]) {
        Some(Sense::Minimise)
    } else {
        text::is_any(word, &["max", "maximize", "maximise", "maximum"]).then_some(Sense::Maximise)
    }
}

pub(crate) fn format(context: &Context<'_>) -> Result<Format, Error> {
    let mut starts = text::lines(context.text).filter_map(|line| text::words(line).next());
    let Some(first) = starts.find(|word| !word.starts_with(['*', '\\'])) else {
        return Err(Error::in_file(context.file, "the file is empty, or holds only comments"));
    };
    let keyword = &first[..first.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(first.len())];
    let labelled = text::after(context.text, keyword).trim_start().starts_with(':');
    let opens_objective = labelled && sense(keyword).is_some();
    let ends_objective_by_semicolon =
        opens_objective && text::lines(context.text).any(|line| line.trim_end().ends_with(';'));
    let opens_as_opb = opens_objective
        || (labelled && matches!(keyword, "soft" | "models" | "project"))
        || (first.starts_with(|c: char| c.is_ascii_digit() || "+-[".contains(c)) && context.text.contains(';'));
    // One text can be both OPB and lp_solve's LP, where its columns are continuous. Only OPB has comments with `*`.
    if opens_as_opb && (context.text.trim_start().starts_with('*') || announced(context.file) == Some(Format::Opb)) {
        Ok(Format::Opb)
    } else if first.starts_with("/*") || first.starts_with("//") || ends_objective_by_semicolon {
        let message = "this is the LP format of lp_solve, not CPLEX-LP; convert it with `lp_solve -parse -wfmps FILE` \
            (an OPB file needs its first line, `* #variable= ...`, or a name that ends in .opb)";
        Err(context.error(first, message))
    } else if sense(keyword).is_some() || text::is_any(first, &["subject", "such", "st", "s.t.", "st.", "s.t"]) {
        Ok(Format::Lp)
    } else if text::is_any(first, &["NAME", "ROWS", "OBJSENSE", "OBJNAME"]) {
        Ok(Format::Mps)
    } else {
        let starts = "NAME or ROWS (MPS), or Minimize or Maximize (CPLEX-LP), or `* #variable=` (OPB)";
        announced(context.file).ok_or_else(|| context.expected(first, starts))
    }
}
