//! `compare`, `batch` and `report`, through the real binary.

mod batch;
#[cfg(unix)]
mod browser;
mod compare;
mod decimals;
#[path = "../common/interruptible.rs"]
mod interruptible;
mod joining;
mod lab;
#[cfg(unix)]
mod misbehaving;
#[cfg(unix)]
mod real_solvers;
#[cfg(unix)]
mod recipes;
mod report;
mod routes;
