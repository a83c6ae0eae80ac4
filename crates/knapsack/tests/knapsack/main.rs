//! The solvers through their public interface.

mod against_enumeration;
mod against_plain_table;
mod checkpoint;
mod edge_cases;
mod extreme_numbers;
mod invariance;
mod limits;
mod models;
mod several_rows;
mod unfolding;
