//! The two engines of ilp2knap that search the folded rows, and not the equation. It is internal to that project, and
//! promises nothing.
//!
//! [`Branch`] is branch and cut for many sparse rows, and [`Dense`] branch and bound for a few dense ones. Both work in
//! machine words, on shortened rows where the numbers are long, and report to a host that keeps the incumbent.

mod branch;
mod dense;
mod host;
mod shortened;

pub use branch::Branch;
pub use dense::Dense;
