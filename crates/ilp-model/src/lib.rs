//! Exact integer linear programs, their solutions and their file formats.

mod check;
mod model;
mod number;
pub mod record;
mod write;

pub use check::Violation;
pub use model::{Column, Model, Row, Sense};
pub use number::Exact;
pub use write::{Alias, COMPRESSED, EXACT_COMMENT, ForeignEnding, Format, Named, write_solution};

/// An exact number of any size.
pub type Rational = num_rational::BigRational;
