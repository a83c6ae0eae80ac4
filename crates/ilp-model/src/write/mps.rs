//! Free MPS, in the subset that solvers agree on: one pair to a line, and both bounds of every column.

use std::io::{self, Write};

use num_traits::Zero;

use super::Digits;
use super::names::Names;
use crate::{Exact, Model, Rational, Row, Sense};

pub(super) fn write(model: &Model, names: &Names<'_>, digits: &Digits<'_>, out: &mut impl Write) -> io::Result<()> {
    let rows: Vec<(&str, &Row)> = (names.rows.iter().map(AsRef::as_ref).zip(&model.rows))
        .filter(|(_, row)| row.lower.is_some() || row.upper.is_some())
        .collect();
    names.write_aliases(model, '*', out)?;
    writeln!(out, "NAME {} FREE", names.model)?;
    if model.sense == Sense::Maximise {
        writeln!(out, "OBJSENSE\n MAX")?;
    }
    writeln!(out, "ROWS\n N {}", names.objective)?;
    for (name, row) in &rows {
        let kind = match &row.lower {
            None => 'L',
            Some(_) if row.lower == row.upper => 'E',
            Some(_) => 'G',
        };
        writeln!(out, " {kind} {name}")?;
    }
    write_columns(model, names, &rows, digits, out)?;
    write_sides(model, names, &rows, out)?;
    write_bounds(model, names, out)?;
    writeln!(out, "ENDATA")
}

fn write_columns(
    model: &Model,
    names: &Names<'_>,
    rows: &[(&str, &Row)],
    digits: &Digits<'_>,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut entries: Vec<Vec<(&str, &Rational)>> = vec![Vec::new(); model.columns.len()];
    for (name, row) in rows {
        for (column, factor) in &row.terms {
            entries[*column].push((name, factor));
        }
    }
    writeln!(out, "COLUMNS")?;
    let mut marked = false;
    for (index, ((column, name), entries)) in model.columns.iter().zip(&names.columns).zip(entries).enumerate() {
        if column.integer != marked {
            marked = column.integer;
            writeln!(out, " MARKER 'MARKER' '{}'", if marked { "INTORG" } else { "INTEND" })?;
        }
        if !column.cost.is_zero() || entries.is_empty() {
            writeln!(out, " {name} {} {}", names.objective, Exact(&column.cost))?;
        }
        for (row, factor) in entries {
            writeln!(out, " {name} {row} {}", digits(index, factor))?;
        }
    }
    if marked {
        writeln!(out, " MARKER 'MARKER' 'INTEND'")?;
    }
    Ok(())
}

fn write_sides(model: &Model, names: &Names<'_>, rows: &[(&str, &Row)], out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "RHS")?;
    if !model.constant.is_zero() {
        writeln!(out, " rhs {} {}", names.objective, Exact(&-&model.constant))?;
    }
    for (name, row) in rows {
        if let Some(side) = row.lower.as_ref().or(row.upper.as_ref()) {
            writeln!(out, " rhs {name} {}", Exact(side))?;
        }
    }
    let mut header = "RANGES\n";
    for (name, row) in rows {
        if let (Some(lower), Some(upper)) = (&row.lower, &row.upper)
            && lower != upper
        {
            writeln!(out, "{} ranges {name} {}", std::mem::take(&mut header), Exact(&(upper - lower)))?;
        }
    }
    Ok(())
}

fn write_bounds(model: &Model, names: &Names<'_>, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "BOUNDS")?;
    for (column, name) in model.columns.iter().zip(&names.columns) {
        match (&column.lower, &column.upper) {
            (None, None) => writeln!(out, " FR bound {name}")?,
            (Some(lower), Some(upper)) if lower == upper => writeln!(out, " FX bound {name} {}", Exact(lower))?,
            (lower, upper) => {
                match lower {
                    Some(lower) => writeln!(out, " LO bound {name} {}", Exact(lower))?,
                    None => writeln!(out, " MI bound {name}")?,
                }
                match upper {
                    Some(upper) => writeln!(out, " UP bound {name} {}", Exact(upper))?,
                    None => writeln!(out, " PL bound {name}")?,
                }
            }
        }
    }
    Ok(())
}
