//! Reliability branching: pseudo-costs choose the column, and a few trial pivots stand in where they are still few.
//!
//! Source: Achterberg, Koch and Martin, "Branching rules revisited" (2005).

use int_rows::{Sorting, Word};

use crate::branch::pseudo_costs::directions;
use crate::branch::relaxation::rough_cutoff;
use crate::branch::state::State;
use crate::branch::tuning::TUNING;

/// `column <= below` or `column > below`.
pub(super) struct Split {
    pub(super) column: usize,
    pub(super) below: i64,
    /// For the two children, down and up: how far the point moves, and the expected gain.
    pub(super) distances: [f64; 2],
    pub(super) gains: [f64; 2],
    /// What rounding the other columns is expected to cost.
    pub(super) rest: f64,
}

impl Split {
    /// A split that the relaxation says nothing about, except on which side its rounded point lies.
    pub(super) fn blind(column: usize, below: i64, point: &[i64]) -> Self {
        let distances = if point[column] <= below { [0.0, 1.0] } else { [1.0, 0.0] };
        Self { column, below, distances, gains: [0.0; 2], rest: 0.0 }
    }
}

/// Chooses among the fractional columns, if there are any. Trials may take `work`, and `iterations` each.
pub(super) fn choose(state: &mut State, work: u64, iterations: usize) -> Option<Split> {
    let State { relaxation, domain, pseudo_costs: costs, host, .. } = state;
    let mut columns = if relaxation.is_optimal { relaxation.fractional() } else { Vec::new() };
    columns.retain(|&(column, below)| {
        (domain.range(column).0..domain.range(column).1).contains(&below) && !host.is_coarse(column)
    });
    let activities = domain.activities();
    let mean_activity = columns.iter().map(|pair| activities[pair.0]).sum::<f64>() / columns.len() as f64;
    let conflicts = |column: usize| activities[column] / (activities[column] + mean_activity).max(f64::MIN_POSITIVE);
    let rated = |&(column, below): &(usize, i64)| {
        let fraction = (relaxation.values[column] - below.float()).clamp(0.0, 1.0);
        let (distances, gains) = ([fraction, 1.0 - fraction], costs.gains(column, fraction));
        let score = costs.score(column, gains, conflicts(column)) + 1e-6 * fraction.min(1.0 - fraction);
        (score, Split { column, below, distances, gains, rest: 0.0 })
    };
    let mut splits: Vec<(f64, Split)> = columns.iter().map(rated).collect();
    splits.order_by(|a, b| b.0.total_cmp(&a.0));
    let total: f64 = splits.iter().map(|(_, split)| split.gains[0].min(split.gains[1])).sum();

    let (simplex, cutoff) = (&mut relaxation.simplex, rough_cutoff(domain));
    let (end, objective) = (simplex.work().saturating_add(work), simplex.objective());
    let (mut best, mut idle) = (None::<(f64, Split)>, 0);
    for (mut score, mut split) in splits {
        let Split { column, below, distances, .. } = split;
        if costs.observations(column) < TUNING.reliable
            && idle < TUNING.lookahead
            && simplex.work() < end
            && columns.len() > 1
        {
            let (lower, upper) = domain.range(column);
            for (child, (lower, upper)) in [(lower, below), (below + 1, upper)].into_iter().enumerate() {
                let reached = simplex.probe(column, (lower.float(), upper.float()), cutoff, iterations);
                costs.note_gain(directions(column)[child], reached - objective, distances[child]);
                if reached > cutoff || reached.is_infinite() {
                    // That child will most likely be refuted at once, so this is a fixing more than a split.
                    split.gains[child] = f64::INFINITY;
                    return Some(split);
                }
                split.gains[child] = (reached - objective).max(0.0);
            }
            score = costs.score(column, split.gains, conflicts(column));
            idle += 1;
        } else if costs.observations(column) == 0.0 && best.is_some() {
            continue;
        }
        if best.as_ref().is_none_or(|best| score > best.0) {
            (best, idle) = (Some((score, split)), 0);
        }
    }
    let with_rest =
        |(_, split): (f64, Split)| Split { rest: (total - split.gains[0].min(split.gains[1])).max(0.0), ..split };
    best.map(with_rest)
}

/// For a point that only looks integral, or a relaxation that failed. `None` if the box is one point.
pub(super) fn without_guidance(State { program, relaxation, domain, .. }: &State) -> Option<Split> {
    let point = relaxation.rounded();
    let broken = program.rows.iter().filter(|row| !row.holds(&point)).flat_map(|row| &row.terms);
    let error = |&&(column, factor): &&(usize, i64)| {
        ((relaxation.values[column] - point[column].float()).abs() + 1e-12) * factor.float().abs()
    };
    let culprit = broken.filter(|term| !domain.is_fixed(term.0)).max_by(|a, b| error(a).total_cmp(&error(b)));
    let widest = || (0..point.len()).max_by_key(|&column| domain.range(column).1 - domain.range(column).0);
    let column = culprit.map(|term| term.0).or_else(widest).filter(|&column| !domain.is_fixed(column))?;
    let ((lower, upper), error) = (domain.range(column), relaxation.values[column] - point[column].float());
    let is_off = relaxation.is_optimal && error != 0.0;
    let below = if is_off { point[column] - i64::from(error < 0.0) } else { lower + (upper - lower) / 2 };
    Some(Split::blind(column, below.clamp(lower, upper - 1), &point))
}
