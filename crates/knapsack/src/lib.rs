//! Exact solvers for one linear equation in non-negative integers.
//!
//! A [`Knapsack`] asks for the best `cost . x` with `weight . x = capacity` and `0 <= x <= bound`. Numbers may have any
//! size. For the classical `weight . x <= capacity`, add an item of weight 1 and cost 0.
//!
//! ```
//! use knapsack::{Engine, Item, Knapsack, Limits, Sense, Status};
//!
//! // The fewest coins of 1, 7 and 10 that make 14.
//! let coins = [1, 7, 10].map(|value| Item::new(value.into(), 1.into(), None));
//! let answer = Knapsack::new(coins.to_vec(), 14.into(), Sense::Minimise).solve(Engine::Auto, &Limits::none())?;
//! assert_eq!(answer.status, Status::Optimal);
//! assert_eq!(answer.values, Some(vec![0.into(), 2.into(), 0.into()]));
//! # Ok::<(), knapsack::Error>(())
//! ```

mod answer;
mod engine;
mod knapsack;
mod lattice_engine;
mod listing;
mod parts;
mod portfolio;
mod prepare;
mod residue;
mod solve;
mod sparse;
mod table;

pub use answer::{Answer, Error, Extent, Progress, Solutions, Status};
pub use engine::Engine;
pub use knapsack::{Guide, Item, Knapsack, Part, Sense, Task};
pub use run_limits::{Limits, Stop};
