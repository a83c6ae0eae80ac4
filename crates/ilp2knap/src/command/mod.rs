//! What the commands decide and report, for programs that want the same results without the command line.
//!
//! ```
//! use ilp2knap::command::{Job, Resources};
//! use ilp2knap::{ReadOptions, SolveOptions, Status};
//!
//! let text = "Maximize\n 3 x + 2 y\nSubject To\n 2 x + 3 y <= 15\nBounds\n x <= 4\nGeneral\n x y\nEnd\n";
//! let mut resources = Resources::default();
//! resources.threads = Some(1.try_into()?);
//! let job = Job::read("plan.lp", text.as_bytes(), &ReadOptions::default(), resources.limits())?;
//! let (answer, report) = resources.install(|| job.solve(&SolveOptions::default()))??;
//! assert_eq!(answer.status, Status::Optimal);
//! assert_eq!(serde_json::to_value(&report)?["objective"], "16");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod best;
mod census;
mod checkpoint;
mod conflict;
mod facts;
mod job;
mod lift;
mod listed;
mod methods;
mod reduce;
mod report;
mod resources;
mod shard;
mod solve;
mod start;
mod values;
mod verify;
mod words;

pub use checkpoint::Checkpoint;
pub use job::Job;
pub use lift::lift;
pub use reduce::{Folded, long_numbers};
pub use report::Report;
pub use resources::Resources;
pub use shard::{Question, Shard};
pub use verify::verify;
pub use words::{counted, printable};
