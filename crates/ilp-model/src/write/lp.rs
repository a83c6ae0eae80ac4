//! CPLEX-LP, in the subset that solvers agree on: full keywords, short lines and no two-sided rows.

use std::io::{self, Write};

use num_traits::Zero;

use super::Digits;
use super::names::Names;
use crate::{Exact, Model, Rational, Row, Sense};

/// A line is broken before the term that would take it past this length.
const WIDTH: usize = 100;

pub(super) fn write(model: &Model, names: &Names<'_>, digits: &Digits<'_>, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "\\Problem name: {}", names.model)?;
    names.write_aliases(model, '\\', out)?;
    writeln!(out, "{}", if model.sense == Sense::Maximise { "Maximize" } else { "Minimize" })?;
    // Costs of 0 are written too: the first mention of a column fixes its place, and some solution files go by place.
    let costs =
        model.columns.iter().zip(&names.columns).map(|(column, name)| term(&Exact(&column.cost).to_string(), name));
    let constant =
        (!model.constant.is_zero()).then(|| term(&Exact(&model.constant).to_string(), "").trim_end().to_owned());
    write_wrapped(&names.objective, costs.chain(constant), out)?;

    writeln!(out, "Subject To")?;
    for (index, (row, name)) in model.rows.iter().zip(&names.rows).enumerate() {
        match (&row.lower, &row.upper) {
            (None, None) => {}
            (Some(lower), None) => write_row(name, (row, digits), ">=", lower, names, out)?,
            (None, Some(upper)) => write_row(name, (row, digits), "<=", upper, names, out)?,
            (Some(lower), Some(upper)) if lower == upper => write_row(name, (row, digits), "=", upper, names, out)?,
            (Some(lower), Some(upper)) => {
                write_row(name, (row, digits), ">=", lower, names, out)?;
                write_row(&names.upper_half(index), (row, digits), "<=", upper, names, out)?;
            }
        }
    }

    let mut header = "Bounds\n";
    for (column, name) in model.columns.iter().zip(&names.columns) {
        write!(out, "{}", std::mem::take(&mut header))?;
        match (&column.lower, &column.upper) {
            (None, None) => writeln!(out, " {name} free")?,
            (Some(lower), None) => writeln!(out, " {name} >= {}", Exact(lower))?,
            (None, Some(upper)) => writeln!(out, " -inf <= {name} <= {}", Exact(upper))?,
            (Some(lower), Some(upper)) => writeln!(out, " {} <= {name} <= {}", Exact(lower), Exact(upper))?,
        }
    }
    let mut header = "Generals\n";
    for (_, name) in model.columns.iter().zip(&names.columns).filter(|(column, _)| column.integer) {
        writeln!(out, "{} {name}", std::mem::take(&mut header))?;
    }
    writeln!(out, "End")
}

fn term(factor: &str, name: &str) -> String {
    factor.strip_prefix('-').map_or_else(|| format!("+ {factor} {name}"), |size| format!("- {size} {name}"))
}

fn write_row(
    name: &str,
    (row, digits): (&Row, &Digits<'_>),
    relation: &str,
    side: &Rational,
    names: &Names<'_>,
    out: &mut impl Write,
) -> io::Result<()> {
    let terms = row.terms.iter().map(|(column, factor)| term(&digits(*column, factor), &names.columns[*column]));
    let filler = names.columns.first().filter(|_| row.terms.is_empty()).map(|name| term("0", name));
    write_wrapped(name, terms.chain(filler).chain([format!("{relation} {}", Exact(side))]), out)
}

fn write_wrapped(label: &str, pieces: impl Iterator<Item = String>, out: &mut impl Write) -> io::Result<()> {
    write!(out, " {label}:")?;
    let mut length = label.len() + 2;
    for (index, piece) in pieces.enumerate() {
        if index > 0 && length + piece.len() >= WIDTH {
            write!(out, "\n ")?;
            length = 1;
        }
        write!(out, " {piece}")?;
        length += piece.len() + 1;
    }
    writeln!(out)
}
