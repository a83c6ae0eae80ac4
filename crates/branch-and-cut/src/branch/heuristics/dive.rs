//! Diving: round one column, propagate, solve the relaxation again, and turn back only one step at a time.
//!
//! Source: Berthold, "Primal heuristics for mixed integer programs" (2006).

use int_rows::{Side, Signed, Sorting, Word};
use search_core::Halt;
use simplex::Status;

use crate::branch::domain::Literal;
use crate::branch::state::State;
use crate::branch::tuning::TUNING;

/// How the next column and its direction are chosen.
#[derive(Clone, Copy, Debug)]
pub(super) enum Rule {
    /// Up, the column nearest to the integer above. Suits choices of one among many.
    Largest,
    /// The direction that fewer rows resist, for the column nearest there.
    Locks,
    /// The least rise in cost for each row that the column stands in.
    VectorLength,
    /// Towards the incumbent, or else the nearest integer.
    Guided,
    /// The cheaper direction, for the column whose other direction is dearest beside it.
    PseudoCost,
}

impl Rule {
    pub(super) const ALL: [Self; 6] =
        [Self::Largest, Self::VectorLength, Self::PseudoCost, Self::Guided, Self::PseudoCost, Self::Locks];

    /// Whether to round up, and a score of which the least goes first.
    fn rate(self, state: &State, column: usize, fraction: f64, best: Option<f64>) -> (bool, f64) {
        let locks = |side| state.domain.propagator().uses(Signed::new(column, side)).len() as f64;
        let (up_locks, down_locks, cost) =
            (locks(Side::Lower), locks(Side::Upper), state.program.costs[column].float());
        let distance = |is_up: bool| if is_up { 1.0 - fraction } else { fraction };
        match self {
            Self::Largest => (true, distance(true)),
            Self::Locks => {
                let is_up = if up_locks == down_locks { fraction > 0.5 } else { up_locks > down_locks };
                (is_up, distance(is_up) - up_locks.max(down_locks).ln())
            }
            Self::VectorLength => {
                (cost >= 0.0, distance(cost >= 0.0) * (cost.abs() + 1e-6) / (up_locks + down_locks + 1.0))
            }
            Self::PseudoCost => {
                let [down, up] = state.pseudo_costs.gains(column, fraction).map(|gain| gain + 1e-6);
                let is_up = up < 2.0 * down;
                (is_up, if is_up { -down * fraction } else { -up * (1.0 - fraction) / 2.0 })
            }
            Self::Guided => {
                let is_up = best.unwrap_or(fraction) > 0.5;
                (is_up, distance(is_up))
            }
        }
    }
}

/// Dives from the present box, whose relaxation has been solved, for at most about `work`.
pub(super) fn run(state: &mut State, rule: Rule, work: u64) -> Result<(), Halt> {
    let (depth, end, best) = (state.domain.depth(), state.limits.work() + work, state.host.best_point());
    let (mut reversals, mut steps) = (0, 0);
    while state.relaxation.is_optimal && reversals < TUNING.reversals && state.limits.work() < end {
        let mut choices: Vec<(bool, f64, Literal)> = Vec::new();
        for (column, below) in state.relaxation.fractional() {
            let target = best.as_ref().map(|best| best[column].float() - below.float());
            let (is_up, score) = rule.rate(state, column, state.relaxation.values[column] - below.float(), target);
            let (lower, upper) = state.domain.range(column);
            let literal = if is_up { Literal::at_least(column, below + 1) } else { Literal::at_most(column, below) };
            choices.push((upper - lower > 1, score * (1.0 + 0.05 * state.random.f64()), literal));
        }
        state.limits.spend(60 * choices.len() as u64 + 3 * state.program.columns() as u64)?;
        choices.order_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let Some(&(_, _, first)) = choices.first() else {
            state.try_point(&state.relaxation.rounded())?;
            break;
        };
        // A dive that would not arrive in time takes several columns at once.
        steps += 1;
        let (left, pace) = (end.saturating_sub(state.limits.work()), (state.limits.work() + work - end) / steps);
        let count = if reversals > 0 {
            1
        } else {
            (choices.len() as u64 * pace / (4 * left + 1)).clamp(1, 1 + choices.len() as u64 / 8)
        };
        let batch: Vec<Literal> = choices.iter().take(count as usize).map(|choice| choice.2).collect();
        if !step(state, &batch, left)? {
            reversals += 1;
            if batch.len() == 1 && !step(state, &[!first], left)? {
                break;
            }
            if batch.len() > 1 {
                state.relaxation.estimate(&state.domain, left, state.limits)?;
            }
        }
    }
    state.domain.backtrack(depth);
    Ok(())
}

/// Takes the first decision and those of the others that propagation allows. Takes all back unless the relaxation holds.
fn step(state: &mut State, batch: &[Literal], work: u64) -> Result<bool, Halt> {
    let depth = state.domain.depth();
    for &literal in batch {
        let before = state.domain.depth();
        if let Err(failure) = state.domain.decide(literal) {
            state.learn(failure);
            state.domain.backtrack(before);
            if before == depth {
                break;
            }
        }
    }
    state.domain.spend(state.limits)?;
    let holds = state.domain.depth() > depth
        && state.relaxation.estimate(&state.domain, work, state.limits)? == Status::Optimal;
    if !holds {
        state.domain.backtrack(depth);
    }
    Ok(holds)
}
