//! The claims that only counting and listing have: those of the `series` engine's methods, and of `branch`.

use branch_and_cut::Branch;
use counting::cones;
use run_limits::Limits;
use search_core::Solver;
use search_core::problem::Problem;
use search_core::problem::features::Features;

use crate::engine::Engine;
use crate::portfolio::claim::Claim;
use crate::portfolio::entrant::Entrant;

/// The share of a method whose time can be foreseen, and the part of that time which the others get first.
const FORESEEN: f64 = 16.0;
const HEAD_START: f64 = 0.1;
/// Cones pay where ranges are wide. Their share, by the least mean number of bits in a range.
const CONE_SHARES: [(f64, f64); 3] = [(5.0, 4.0), (3.5, 2.0), (2.5, 0.3)];

pub(super) fn entrants(problem: &Problem, asked: Engine, is_listing: bool, limits: &Limits) -> Vec<Entrant> {
    let mut entrants = Vec::new();
    let mut enter = |engine: Engine, solver: &'static dyn Solver, name: &str, claim: Claim| {
        log::info!("{asked}: counting by {name} gets {claim}");
        entrants.push(Entrant::new(engine, solver, claim));
    };
    let features = Features::new(problem);
    if let Some(claim) = (asked == Engine::Auto).then(|| branch_claim(problem, &features)).flatten() {
        enter(Engine::Branch, &Branch, "branch and cut", claim);
    }
    if !is_listing && matches!(asked, Engine::Auto | Engine::Series) {
        let forecasts = [
            (&counting::HALVING, "halving", counting::halving::seconds(problem, limits)),
            (&counting::TABLE, "a table", counting::table::seconds(problem, limits)),
        ];
        let fitting = forecasts.into_iter().filter_map(|(solver, name, seconds)| Some((solver, name, seconds?)));
        if let Some((solver, name, seconds)) = fitting.min_by(|a, b| a.2.total_cmp(&b.2)) {
            enter(Engine::Series, solver, name, Claim::share(FORESEEN).after(HEAD_START * seconds));
        } else if asked == Engine::Series {
            // It will say that it lacks the memory, should cones not suit either.
            enter(Engine::Series, &counting::TABLE, "a table", Claim::share(1.0));
        }
        if let Some(share) = cone_share(problem, &features).or((asked == Engine::Series).then_some(1.0)) {
            enter(Engine::Series, &counting::CONES, "cones", Claim::share(share));
        }
    }
    entrants
}

/// It visits each solution, so it pays only where they are rare. A walk ends most small counts before it has set up.
fn branch_claim(problem: &Problem, features: &Features) -> Option<Claim> {
    if problem.cutoff.is_some() && problem.has_objective() && problem.guides.len() > 1 {
        // A cutoff leaves few solutions, and its bounds prune the rest of the box, so it leads.
        return Some(Claim::share(4.0).after(0.002).fading(1.0, 1.0));
    }
    // Otherwise it has only propagation and feasibility to prune by, and equations suit the lattice better.
    (problem.guides.len() > 1 && !features.is_mostly_equations).then(|| Claim::share(0.5).after(0.01))
}

fn cone_share(problem: &Problem, &Features { dimension, box_bits, .. }: &Features) -> Option<f64> {
    let is_small = dimension <= cones::MOST_COLUMNS && problem.guides.len() <= cones::MOST_ROWS;
    CONE_SHARES.iter().find(|(bits, _)| is_small && box_bits >= bits * dimension as f64).map(|(_, share)| *share)
}
