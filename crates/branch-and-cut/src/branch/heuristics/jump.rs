//! Feasibility jump: local search on the weighted violation of the rows.
//!
//! A column of a broken row jumps to the value that is best with all others where they are. Where no jump helps, the
//! broken rows gain weight. The cutoff is one more row, so the search goes on from each solution to a better one.
//!
//! Source: Luteberget and Sartor, "Feasibility Jump: an LP-free Lagrangian MIP heuristic" (2023).

use int_rows::{Interval, Word};
use search_core::Halt;

use crate::branch::program::Range;
use crate::branch::state::State;
use crate::branch::tuning::TUNING;

/// A row in floats, which only suggest.
struct Weighted {
    lower: f64,
    upper: f64,
    activity: f64,
    weight: f64,
    /// What the weight grows by: 1 over the row's largest coefficient.
    increment: f64,
    /// Its place in the list of broken rows.
    place: Option<usize>,
}

impl Weighted {
    fn violation(&self, activity: f64) -> f64 {
        let (below, above) = (self.lower - activity, activity - self.upper);
        let worse = if below > above { below } else { above };
        if worse > 0.0 { worse } else { 0.0 }
    }
}

pub(super) struct Jump {
    /// The program's, then the costs.
    rows: Vec<Weighted>,
    objective: Vec<(usize, i64)>,
    columns: Vec<Vec<(usize, f64)>>,
    point: Vec<i64>,
    broken: Vec<usize>,
    /// By column: the move from which it may jump again.
    tabu: Vec<u64>,
    moves: u64,
    /// A distance, and by how much the slope rises there.
    breakpoints: Vec<(f64, f64)>,
    work: u64,
}

impl Jump {
    pub(super) fn new(state: &State) -> Self {
        let (objective, mut columns) = (state.program.objective(), vec![Vec::new(); state.program.columns()]);
        let all = state.program.rows.iter().map(|row| (&row.terms, row.sides.map(Word::float)));
        let mut weighted = |index: usize, terms: &[(usize, i64)], sides: Interval<f64>| {
            terms.iter().for_each(|&(column, factor)| columns[column].push((index, factor.float())));
            let increment = 1.0 / terms.iter().map(|term| term.1.abs()).max().unwrap_or(1).float();
            let (lower, upper) = (sides.lower.unwrap_or(f64::NEG_INFINITY), sides.upper.unwrap_or(f64::INFINITY));
            Weighted { lower, upper, activity: 0.0, weight: increment, increment, place: None }
        };
        let rows = all
            .chain([(&objective, Interval::ALL)])
            .zip(0..)
            .map(|((terms, sides), index)| weighted(index, terms, sides))
            .collect();
        let (point, tabu) = (vec![0; columns.len()], vec![0; columns.len()]);
        let mut jump = Self {
            rows,
            objective,
            columns,
            point,
            broken: Vec::new(),
            tabu,
            moves: 0,
            breakpoints: Vec::new(),
            work: 0,
        };
        (0..jump.rows.len()).for_each(|row| jump.file(row));
        jump.go_to(&state.relaxation.rounded());
        jump
    }

    pub(super) fn run(&mut self, state: &mut State, work: u64) -> Result<(), Halt> {
        let (end, costs) = (state.limits.work() + work, self.rows.len() - 1);
        let bounds: Vec<Range> = (0..self.point.len()).map(|column| state.domain.root_range(column)).collect();
        let is_behind = state.domain.cutoff().is_some_and(|cutoff| cutoff.float() < self.rows[costs].upper);
        let start = state.host.best_point().filter(|_| is_behind).unwrap_or_else(|| self.point.clone());
        self.go_to(&start.iter().zip(&bounds).map(|(&value, range)| value.clamp(range.0, range.1)).collect::<Vec<_>>());
        while state.limits.work() < end && !state.is_done() {
            self.rows[costs].upper = state.domain.cutoff().map_or(f64::INFINITY, |cutoff| cutoff.float());
            self.file(costs);
            while !self.broken.is_empty() && self.work < 50_000 {
                self.step(state, &bounds);
            }
            state.limits.spend(std::mem::take(&mut self.work))?;
            if self.broken.is_empty() && !state.try_point(&self.point)? {
                break;
            }
        }
        Ok(())
    }

    fn go_to(&mut self, point: &[i64]) {
        point.iter().enumerate().for_each(|(column, &value)| self.set(column, value));
    }

    fn step(&mut self, state: &mut State, bounds: &[Range]) {
        let mut best = None::<(f64, usize, i64)>;
        for _ in 0..TUNING.jump_samples {
            let row = self.broken[state.random.usize(..self.broken.len())];
            let terms = state.program.rows.get(row).map_or(&self.objective, |row| &row.terms);
            let must_rise = self.rows[row].activity < self.rows[row].lower;
            let can_move = |&&(column, factor): &&(usize, i64)| {
                let end = if (factor > 0) == must_rise { bounds[column].1 } else { bounds[column].0 };
                self.point[column] != end && self.tabu[column] <= self.moves
            };
            let first = state.random.usize(..terms.len().max(1));
            let mut tried = terms[first.min(terms.len())..].iter().chain(terms).take(terms.len().min(40));
            self.work += 40;
            let Some(&(column, factor)) = tried.find(can_move) else { continue };
            let (gain, value) = self.best_jump(column, (factor > 0) == must_rise, bounds[column]);
            if best.is_none_or(|best| gain > best.0) {
                best = Some((gain, column, value));
            }
        }
        self.moves += 1;
        match best.filter(|best| best.0 > 0.0) {
            Some((_, column, value)) => {
                self.set(column, value);
                self.tabu[column] = self.moves + state.random.u64(1..6);
            }
            None => {
                self.broken.iter().for_each(|&row| self.rows[row].weight += self.rows[row].increment);
                self.work += 2 * self.broken.len() as u64;
            }
        }
    }

    /// The best value of a column in one direction, and what it takes off the weighted violation.
    fn best_jump(&mut self, column: usize, is_up: bool, (lower, upper): Range) -> (f64, i64) {
        let (sign, room) = if is_up { (1, upper - self.point[column]) } else { (-1, self.point[column] - lower) };
        let mut steps = 1;
        if room > 1 {
            // The violation is convex in the distance, so it is least where its slope turns.
            let mut slope = 0.0;
            self.breakpoints.clear();
            for &(row, factor) in &self.columns[column] {
                let (row, rate) = (&self.rows[row], factor * sign.float());
                let (near, far) = if rate > 0.0 { (row.lower, row.upper) } else { (row.upper, row.lower) };
                let (mended, broken) = ((near - row.activity) / rate, (far - row.activity) / rate);
                slope -= row.weight * rate.abs();
                self.breakpoints.extend([mended.ceil(), broken.floor()].map(|at| (at, row.weight * rate.abs())));
            }
            self.breakpoints.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            let turn = self.breakpoints.iter().find(|point| {
                slope += point.1;
                slope > -1e-9 * point.1
            });
            steps = turn.map_or(room, |point| point.0 as i64).clamp(1, room);
            self.work += 20 * self.breakpoints.len() as u64;
        }
        let gain = |&(row, factor): &(usize, f64)| {
            let row = &self.rows[row];
            row.weight * (row.violation(row.activity) - row.violation(row.activity + factor * (sign * steps).float()))
        };
        self.work += 3 * self.columns[column].len() as u64;
        (self.columns[column].iter().map(gain).sum(), self.point[column] + sign * steps)
    }

    fn set(&mut self, column: usize, value: i64) {
        let change = (value - std::mem::replace(&mut self.point[column], value)).float();
        for place in 0..if change == 0.0 { 0 } else { self.columns[column].len() } {
            let (row, factor) = self.columns[column][place];
            self.rows[row].activity += factor * change;
            self.file(row);
            self.work += 6;
        }
    }

    /// Keeps the list of broken rows true of this one.
    fn file(&mut self, index: usize) {
        let row = &mut self.rows[index];
        match (row.violation(row.activity) > 0.5, row.place) {
            (true, None) => {
                row.place = Some(self.broken.len());
                self.broken.push(index);
            }
            (false, Some(place)) => {
                row.place = None;
                self.broken.swap_remove(place);
                self.broken.get(place).inspect(|&&moved| self.rows[moved].place = Some(place));
            }
            _ => {}
        }
    }
}
