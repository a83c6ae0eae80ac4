//! The classical knapsack's search as the portfolio sees it: a short opening alone, then one more entrant in the race.

use run_limits::Limits;
use search_core::problem::Problem;
use search_core::{Halt, Incumbent, Solver};

use super::instance::Instance;
use super::search;
use crate::sparse::tuning::TUNING;

pub(crate) struct Classical;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Opening {
    /// The incumbent is proved best.
    Settled,
    /// More work may prove it.
    Unfinished,
    Unsuited,
}

impl Classical {
    /// Most classical knapsacks end in less time than it takes to weigh up the engines.
    pub(crate) fn open(problem: &Problem, incumbent: &Incumbent, limits: &Limits) -> Opening {
        let limits = limits.clone().with_work(TUNING.opening_work * problem.len() as u64);
        match Self.optimise(problem, incumbent, &limits) {
            Err(Halt::Unsuited(_)) => Opening::Unsuited,
            Err(_) => Opening::Unfinished,
            Ok(()) => {
                log::info!("the sparse engine ends at once: this is a classical knapsack");
                Opening::Settled
            }
        }
    }
}

impl Solver for Classical {
    fn reads_guides(&self) -> bool {
        false
    }

    fn optimise(&self, problem: &Problem, incumbent: &Incumbent, limits: &Limits) -> Result<(), Halt> {
        let suits = problem.guides.is_empty() && problem.len() > TUNING.classical_items;
        match suits.then(|| Instance::new(problem)).flatten() {
            Some(instance) if search::run(&instance, incumbent, limits)? => Ok(()),
            _ => Err(Halt::Unsuited("its core leaves this equation to its passes".into())),
        }
    }
}
