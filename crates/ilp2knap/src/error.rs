//! What can go wrong in any phase.

use run_limits::Stop;

/// Why a call gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read.
    #[error(transparent)]
    Read(#[from] mps_reader::Error),
    /// The model could not be folded.
    #[error(transparent)]
    Reduce(#[from] pairwise::Error),
    /// The engine that was asked for cannot take the equation.
    #[error(transparent)]
    Solve(#[from] knapsack::Error),
    /// The values do not solve the knapsack.
    #[error(transparent)]
    Lift(#[from] pairwise::LiftError),
    /// The named item of the knapsack has a value that is not near an integer.
    #[error("item {0} is not an integer; is this the solution of the relaxation?")]
    Fractional(String),
    /// The record is not that of the knapsack, or its proof fails.
    #[error("the record does not hold for this knapsack")]
    Record(#[source] fold_check::Refusal),
    /// [`SolveOptions::check`](crate::SolveOptions::check) found this fault in a reduction, so there is no answer.
    #[error("the check failed, which is a fault of ilp2knap: {0}")]
    Check(String),
    /// The record's knapsack lacks some solutions of the model, so it cannot count or list them.
    #[error("this knapsack does not keep every solution of its model; count on the model itself")]
    NotAllKept,
    /// The options contradict each other, or one is out of its range.
    #[error("{0}")]
    Options(String),
    /// A solution file holds no solution, for this reason.
    #[error("no solution to lift: {0}")]
    NothingToLift(&'static str),
    /// A checkpoint or a shard's result cannot be used.
    #[error("{file}: {cause}")]
    #[non_exhaustive]
    Stored {
        /// Its name.
        file: String,
        /// What is wrong with it.
        cause: String,
    },
    /// The system refused the threads that were asked for.
    #[error("cannot start the threads")]
    Threads(#[source] rayon::ThreadPoolBuildError),
}

impl Error {
    /// The limit that ended the call, if it was one.
    pub fn stop(&self) -> Option<Stop> {
        match self {
            Self::Read(mps_reader::Error::Stopped(stop)) | Self::Reduce(pairwise::Error::Limit(stop)) => Some(*stop),
            Self::Reduce(pairwise::Error::TooLarge { .. }) => Some(Stop::Memory),
            _ => None,
        }
    }
}
