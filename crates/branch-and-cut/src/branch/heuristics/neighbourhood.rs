//! Large neighbourhood search: fix most columns, and search what is left as a program of its own.
//!
//! The share of columns left open adapts, so that about half of the neighbourhoods are settled within their budget.
//!
//! Sources: Danna, Rothberg and Le Pape, "Exploring relaxation induced neighborhoods to improve MIP solutions" (2005);
//! Berthold, "RENS: the optimal rounding" (2014).

use int_rows::{Side, Signed, Word};
use run_limits::Stop;
use search_core::Halt;

use crate::branch::domain::Literal;
use crate::branch::restriction::{Restricted, restrict};
use crate::branch::state::{State, Subsearch};
use crate::branch::tuning::TUNING;

/// Which columns are fixed first, and where.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    /// Those that are integral in the relaxation, there (RENS).
    Rounding,
    /// Those on which the relaxation and the incumbent agree (RINS).
    Agreement,
    /// Those furthest, row by row, from a random column, at the incumbent.
    Rows,
}

pub(super) struct Neighbourhoods {
    /// For each kind, the share of the columns that it leaves open.
    shares: [(Kind, f64); 3],
    runs: usize,
    subsearch: Subsearch,
}

impl Neighbourhoods {
    pub(super) fn new(subsearch: Subsearch) -> Self {
        let shares = [(Kind::Rounding, 0.3), (Kind::Agreement, 0.3), (Kind::Rows, 0.2)];
        Self { shares, runs: 0, subsearch }
    }

    /// Searches one neighbourhood of the relaxation's last point or of the incumbent. Leaves the domain at its root.
    pub(super) fn run(&mut self, state: &mut State, work: u64) -> Result<(), Halt> {
        let best = state.host.best_point();
        let (kind, share) = &mut self.shares[if best.is_some() { [0, 1, 2, 1][self.runs % 4] } else { 0 }];
        self.runs += 1;
        state.domain.backtrack(0);
        let target = best.filter(|_| *kind != Kind::Rounding).unwrap_or_else(|| state.relaxation.rounded());
        let order = if *kind == Kind::Rows { by_distance(state, &target) } else { by_agreement(state, &target) };
        fix(state, &order, &target, *share);
        let bounds = state.domain.ranges();
        state.domain.backtrack(0);
        state.domain.spend(state.limits)?;
        state.limits.spend(40 * state.program.size())?;

        let cuts = state.relaxation.cuts();
        let before = state.domain.cutoff();
        let is_settled = match restrict((state.program, state.host), bounds, cuts, Some(&target)) {
            Restricted::Open(part, host) => {
                match (self.subsearch)(part, &host, &state.limits.clone().with_work(work)) {
                    // Its own budget ends only the neighbourhood, unless one of the caller's limits is reached too.
                    Err(Halt::Limit(Stop::Work | Stop::Memory)) => state.limits.spend(0).map(|()| false)?,
                    outcome => outcome.map(|()| true)?,
                }
            }
            _ => true,
        };
        state.poll();
        if state.domain.cutoff() == before {
            *share = (*share * if is_settled { 1.4 } else { 0.7 }).clamp(0.005, 0.8);
        } else {
            state.improvements += 1;
        }
        Ok(())
    }
}

/// Fixes columns in order, with propagation, until `share` of them are open.
fn fix(state: &mut State, order: &[usize], target: &[i64], share: f64) {
    let domain = &mut state.domain;
    let (mut open, mut failures) = (domain.open_columns(), 0);
    let (wanted, mut is_counted) = ((share * open as f64) as usize, vec![false; target.len()]);
    for &column in order {
        if open <= wanted || failures > TUNING.fixing_failures {
            break;
        }
        let ((lower, upper), depth) = (domain.range(column), domain.depth());
        let value = target[column].clamp(lower, upper);
        let literals =
            [(value > lower, Literal::at_least(column, value)), (value < upper, Literal::at_most(column, value))];
        if literals.into_iter().filter(|pair| pair.0).try_for_each(|pair| domain.decide(pair.1)).is_err() {
            domain.backtrack(depth);
            failures += 1;
        }
        for change in &domain.propagator().trail()[domain.trail_length(depth)..] {
            let column = change.variable.column();
            open -= usize::from(domain.is_fixed(column) && !std::mem::replace(&mut is_counted[column], true));
        }
    }
}

/// The columns by how near the relaxation has them to the target, and then by how firmly. Wide ones come last, since
/// they tend to follow from the others.
fn by_agreement(state: &mut State, target: &[i64]) -> Vec<usize> {
    let mut rate = |column: usize| {
        let ((lower, upper), distance) =
            (state.domain.range(column), state.relaxation.values[column] - target[column].float());
        let firmness = (1.0 + state.relaxation.proof.reduced_cost(column).abs()) * (0.3 + state.random.f64());
        (
            distance.abs() > 1e-6,
            upper - lower > 1,
            (distance.abs() * 20.0) as i64,
            u64::MAX - firmness.to_bits(),
            column,
        )
    };
    let mut rated: Vec<_> = (0..target.len()).map(&mut rate).collect();
    rated.sort_unstable();
    state.domain.charge(30 * rated.len() as u64);
    rated.into_iter().map(|rated| rated.4).collect()
}

/// The columns in the reverse of a random walk over the rows. It goes on mostly from columns that the target uses.
fn by_distance(state: &mut State, target: &[i64]) -> Vec<usize> {
    let (State { program, domain, random, .. }, columns) = (state, target.len());
    let propagator = domain.propagator();
    let (mut is_seen, mut is_row_seen) = (vec![false; columns], vec![false; program.rows.len() + 1]);
    // The first row is the costs.
    is_row_seen[0] = true;
    let (mut order, mut starts): (Vec<usize>, Vec<usize>) = (Vec::new(), (0..columns).collect());
    let (mut frontiers, mut visited) = ([Vec::new(), Vec::new()], 0);
    random.shuffle(&mut starts);
    loop {
        let frontier = frontiers.iter_mut().find(|frontier: &&mut Vec<u32>| !frontier.is_empty());
        let found: Vec<usize> = match frontier.map(|frontier| frontier.swap_remove(random.usize(..frontier.len()))) {
            Some(index) if std::mem::replace(&mut is_row_seen[propagator.inequality(index).row], true) => continue,
            Some(index) => propagator.inequality(index).terms.iter().map(|term| term.variable.column()).collect(),
            None if starts.is_empty() => break,
            None => starts.pop().into_iter().collect(),
        };
        for column in found.into_iter().filter(|&column| !std::mem::replace(&mut is_seen[column], true)) {
            order.push(column);
            let uses = Side::BOTH.map(|side| propagator.uses(Signed::new(column, side)));
            visited += (uses[0].len() + uses[1].len()) as u64;
            let is_idle = target[column] <= domain.range(column).0;
            frontiers[usize::from(is_idle)].extend(uses.into_iter().flatten().map(|entry| entry.0));
        }
    }
    domain.charge(4 * visited);
    order.reverse();
    order
}
