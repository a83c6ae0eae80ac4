//! What the commands of `ilp2knap` and `study` share. The feature `cli` adds flags, output, signals and exit codes.
//!
//! This crate is internal and promises nothing: any item may change or go in any release.

#[cfg(feature = "cli")]
pub mod args;
#[cfg(feature = "cli")]
mod descriptor;
pub mod digest;
pub mod draft;
#[cfg(feature = "cli")]
pub mod exit;
#[cfg(feature = "cli")]
pub mod failure;
#[cfg(feature = "cli")]
pub mod fold_args;
#[cfg(feature = "cli")]
pub mod output;
#[cfg(feature = "cli")]
pub mod signals;
pub mod words;
