//! SHA-256 digests, by which stored files are tied to their model.

use std::fmt::Write;

pub(crate) use command_base::digest::of_text;

use crate::{Model, Rational, Sense};

/// Of all that decides the solutions and their values: the numbers and their order, but no names.
pub(crate) fn of_model(model: &Model) -> String {
    let side = |side: &Option<Rational>| side.as_ref().map_or("none".into(), Rational::to_string);
    let mut text = format!("{} {}\n", if model.sense == Sense::Minimise { "min" } else { "max" }, model.constant);
    // Writing to a string cannot fail.
    for column in &model.columns {
        let _ =
            writeln!(text, "column {} {} {} {}", column.cost, side(&column.lower), side(&column.upper), column.integer);
    }
    for row in &model.rows {
        row.terms.iter().for_each(|(column, factor)| _ = write!(text, "{column} {factor} "));
        let _ = writeln!(text, "row {} {}", side(&row.lower), side(&row.upper));
    }
    of_text(&text)
}
