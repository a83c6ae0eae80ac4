//! One search: the root, then the tree, and a restart on what is left whenever the root has fixed enough.

use int_rows::Word;
use run_limits::Limits;
use search_core::Halt;

use super::cuts::{Backoffs, Separator};
use super::heuristics::{Heuristics, construct};
use super::program::Program;
use super::pseudo_costs::PseudoCosts;
use super::restriction::{Restricted, Restriction, restrict};
use super::root::Root;
use super::state::State;
use super::symmetry;
use super::tree::Tree;
use crate::branch::tuning::TUNING;
use crate::host::Host;

/// Beyond this a float no longer shows whether a value is an integer, so the columns are counted from the point.
const FAR: f64 = 1e6;

/// What a search passes on when it restarts.
struct Experience {
    /// False in a neighbourhood.
    is_whole: bool,
    restarts: u32,
    heuristics: Heuristics,
    pseudo_costs: PseudoCosts,
    backoffs: Backoffs,
}

impl Experience {
    fn none(program: &Program, is_whole: bool) -> Self {
        let (heuristics, pseudo_costs) =
            (Heuristics::new(is_whole.then_some(subsearch)), PseudoCosts::new(program.columns()));
        Self { is_whole, restarts: 0, heuristics, pseudo_costs, backoffs: Backoffs::default() }
    }
}

/// Proves that `program` has no point within the host's cutoff, after offering all those that lower it.
pub(super) fn solve(mut program: Program, host: &dyn Host, limits: &Limits) -> Result<(), Halt> {
    let limits = &limits.clone().with_work(u64::MAX);
    if program.size() >= TUNING.large_size {
        construct::run(&program, None, host, limits)?;
    }
    limits.admit(program.bytes())?;
    let (unbroken, work) = (program.rows.len(), TUNING.symmetry_work.at(program.size()));
    // Rows that are alike once shortened may differ in the bits that were dropped.
    if host.is_exact()
        && let Some(breaking) = symmetry::find(&program, host.debug_solution(), work, limits)?
    {
        log::debug!("branch: symmetry is broken, with {} more rows", breaking.rows.len());
        program.rows.extend(breaking.rows);
        match restrict((&program, host), breaking.bounds, &[], None) {
            Restricted::Open(part, host) => {
                return search(Experience::none(&part, true), part, &host.into_whole(&breaking.debug_solution), limits);
            }
            Restricted::Infeasible => return Ok(()),
            Restricted::TooLarge => program.rows.truncate(unbroken),
        }
    }
    search(Experience::none(&program, true), program, host, limits)
}

fn subsearch(program: Program, host: &dyn Host, limits: &Limits) -> Result<(), Halt> {
    search(Experience::none(&program, false), program, host, limits)
}

fn search(experience: Experience, program: Program, host: &dyn Host, limits: &Limits) -> Result<(), Halt> {
    let restart = search_until_restart(experience, &program, host, limits)?;
    drop(program);
    restart.map_or(Ok(()), |(experience, part, host)| search(experience, part, &host, limits))
}

/// `None` once there is a proof, or else what to go on with.
fn search_until_restart<'a>(
    Experience { is_whole, restarts, heuristics, pseudo_costs, backoffs }: Experience,
    program: &Program,
    host: &'a dyn Host,
    limits: &Limits,
) -> Result<Option<(Experience, Program, Restriction<'a>)>, Halt> {
    let (mut state, mut root) =
        (State::new(program, host, limits)?, Root::new(Separator::new(program, backoffs, limits), heuristics));
    let (mut tree, mut can_restart) = (Tree::new(&state), restarts < TUNING.most_restarts);
    state.pseudo_costs = pseudo_costs;
    let log = |state: &State, what: &str| is_whole.then(|| log::debug!("branch: {what}: {state}"));
    let is_far = |state: &State| restarts < TUNING.recentrings && state.domain.depth() == 0 && is_far(state);
    root.solve(&mut state)?;
    log(&state, "the root");
    let is_small =
        |state: &State| can_restart && (fixed_share(state) > TUNING.restart_share_before_cuts || is_far(state));
    if !is_small(&state) {
        root.strengthen(&mut state, is_whole, &is_small)?;
        log(&state, "with cuts");
    }
    while !state.is_done() && tree.open() > 0 {
        let needed = if tree.searched == 0 {
            TUNING.restart_share_before_tree
        } else {
            TUNING.restart_share_in_tree + tree.searched as f64 / TUNING.old_tree
        };
        let is_worth = tree.searched.is_multiple_of(16) && (fixed_share(&state) > needed || is_far(&state));
        if can_restart && is_worth && state.domain.settle_root(TUNING.nogoods) {
            let State { domain, relaxation, .. } = &state;
            limits.spend(60 * program.size())?;
            let centre = is_far(&state).then(|| relaxation.rounded());
            match restrict((program, host), domain.ranges(), relaxation.cuts(), centre.as_deref()) {
                Restricted::Open(part, host) => {
                    let pseudo_costs = state.pseudo_costs.restricted(&host.columns, host.unit.float());
                    let (heuristics, backoffs) = (root.heuristics.restarted(), root.separator.backoffs);
                    let experience =
                        Experience { is_whole, restarts: restarts + 1, heuristics, pseudo_costs, backoffs };
                    return Ok(Some((experience, part, host.into_whole(domain.debug_solution()))));
                }
                Restricted::Infeasible => break,
                Restricted::TooLarge => can_restart = false,
            }
        } else if root.is_due(&state) {
            root.strengthen_again(&mut state)?;
            log(&state, "with more cuts");
        } else if tree.step(&mut state)? {
            root.heuristics.run_due(&mut state)?;
        }
        if tree.searched.is_multiple_of(64) {
            let bytes = state.domain.bytes() + tree.bytes() + root.separator.bytes() + root.heuristics.bytes();
            limits.admit(program.bytes() + bytes)?;
            if tree.searched.is_power_of_two() {
                log(&state, &format!("{} nodes, {} open", tree.searched, tree.open()));
            }
        }
    }
    log(&state, &format!("proved after {} nodes", tree.searched));
    Ok(None)
}

fn is_far(State { relaxation, .. }: &State) -> bool {
    let is_far = |variable: usize| relaxation.values.get(variable).is_some_and(|value| value.abs() > FAR);
    relaxation.simplex.basic_variables().any(is_far)
}

fn fixed_share(state: &State) -> f64 {
    1.0 - (state.open_at_root() + 1) as f64 / (state.program.columns() + 1) as f64
}
