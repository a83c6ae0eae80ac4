//! Sparse rows of exact integers, and what follows from them within a box.
//!
//! ```
//! use int_rows::{Interval, Propagator, Row};
//!
//! // 3 x + 5 y <= 12 with x, y >= 0 gives x <= 4 and y <= 2.
//! let mut propagator = Propagator::new(&[Interval::at_least(0_i64), Interval::at_least(0)]);
//! propagator.add_row(&Row::new([(0, 3), (1, 5)], Interval::at_most(12)));
//! propagator.propagate(100).unwrap();
//! assert_eq!(propagator.interval(1), Interval::between(0, 2));
//! ```

pub mod float;
mod interval;
mod propagator;
mod row;
mod sorting;
mod total;
mod word;

pub use interval::{Interval, Side};
pub use propagator::{Change, Conflict, Inequality, Propagator, Reason, Signed, Term};
pub use row::{Row, columns, combine, common_divisor};
pub use sorting::Sorting;
pub use total::{Total, difference, nearest, product, short};
pub use word::Word;
