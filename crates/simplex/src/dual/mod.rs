//! The linear program, its basis, and the ways to change and read them.

mod iterate;
mod phases;
mod ratio_test;
mod readings;
mod start;

use int_rows::{Interval, Row};

use crate::factor::Factor;
use crate::matrix::{Matrix, power_of_two, retain_rows};
use crate::vector::{Entry, Vector};
use ratio_test::Breakpoint;

const PRIMAL_TOLERANCE: f64 = 1e-7;
const DUAL_TOLERANCE: f64 = 1e-9;
/// No scaled cost is larger, so that its rounding error stays below the tolerance.
const LARGEST_COST: f64 = 1e5;

/// How a solve ended, as far as floats can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The basis is optimal.
    Optimal,
    /// No point satisfies the rows. See [`Simplex::farkas_multipliers`].
    Infeasible,
    /// No multipliers bound the objective: the program is unbounded, or else infeasible.
    Unbounded,
    /// The objective has passed the cutoff.
    CutOff,
    /// The budget of work is spent, or the numbers are beyond floats.
    Unfinished,
}

/// Where a variable stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Basic,
    AtLower,
    AtUpper,
    /// Non-basic at 0, without bounds.
    Free,
    /// Its bounds meet. A fixed column's reduced cost is not kept up to date.
    Fixed,
}

/// A basis to start from again, even after rows have been added or removed.
#[derive(Clone, Debug)]
pub struct Basis {
    /// Each basic variable with its steepest-edge weight. An activity goes by its row's name, and not by its place.
    basic: Vec<(u32, f32)>,
    /// Rows of this name or a later one were added afterwards.
    next_name: u32,
}

impl Basis {
    /// The memory that it holds.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.basic[..])
    }
}

/// What pricing reads of a basic variable.
#[derive(Clone, Copy, Debug)]
struct Basic {
    variable: usize,
    value: f64,
    lower: f64,
    upper: f64,
    /// The squared length of its row of the inverse basis.
    weight: f64,
}

/// All that an iteration changes, apart from the factors.
#[derive(Clone, Debug, Default)]
struct Iterate {
    /// By variable. The costs are perturbed, and only non-basic variables have their value here.
    states: Vec<State>,
    costs: Vec<f64>,
    reduced_costs: Vec<f64>,
    values: Vec<f64>,
    places: Vec<u32>,
    /// By pivot row.
    basis: Vec<Basic>,
    objective: f64,
}

impl Iterate {
    fn copy_from(&mut self, other: &Self) {
        self.states.clone_from(&other.states);
        self.costs.clone_from(&other.costs);
        self.reduced_costs.clone_from(&other.reduced_costs);
        self.values.clone_from(&other.values);
        self.places.clone_from(&other.places);
        self.basis.clone_from(&other.basis);
        self.objective = other.objective;
    }
}

/// Buffers of one iteration.
#[derive(Clone, Debug, Default)]
struct Scratch {
    inverse_row: Vector,
    column: Vector,
    other: Vector,
    /// By column, and zero between uses.
    sums: Vec<f64>,
    pivot_row: Vec<Entry>,
    breakpoints: Vec<Breakpoint>,
    saved: Iterate,
}

/// Minimises `costs . x` over ranged rows and a box, in floats. Every solve starts from the last basis.
///
/// With n columns, *variable* `n + i` is the activity of row i. Work is counted in rough nanoseconds.
#[derive(Clone, Debug)]
pub struct Simplex {
    matrix: Matrix,
    factor: Factor,
    /// By row, rising: the number of columns and of rows added before it. Removing rows changes no name.
    names: Vec<u32>,
    next_name: u32,
    /// By variable, scaled.
    true_costs: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    /// The caller's objective for a scaled one of 1.
    cost_scale: f64,
    now: Iterate,
    scratch: Scratch,
    /// The columns that are not fixed, and their entries in all.
    movable: (Vec<u32>, usize),
    primal_tolerance: f64,
    /// The factors do not match the basis, or the reduced costs the costs.
    needs_factors: bool,
    needs_duals: bool,
    /// Iterations since the costs were last true, if they are not now.
    perturbed_for: Option<u64>,
    /// A coefficient is not finite.
    is_broken: bool,
    /// The place of the basic variable that no pivot could mend, and whether it lies below its bounds.
    stuck: (usize, bool),
    /// By variable, unscaled: the last improving ray.
    ray: Vec<f64>,
    iterations: u64,
    work: u64,
    /// The part of the work that limits have been charged with.
    spent: u64,
}

fn ends(interval: &Interval<f64>) -> (f64, f64) {
    (interval.lower.unwrap_or(f64::NEG_INFINITY), interval.upper.unwrap_or(f64::INFINITY))
}

impl Simplex {
    /// A program with costs of 0, at the basis of all activities.
    pub fn new(bounds: &[Interval<f64>], rows: &[Row<f64>]) -> Self {
        let zeros = vec![0.0; bounds.len()];
        let now = Iterate {
            states: vec![State::AtLower; bounds.len()],
            costs: zeros.clone(),
            reduced_costs: zeros.clone(),
            values: zeros.clone(),
            places: vec![0; bounds.len()],
            ..Iterate::default()
        };
        let mut simplex = Self {
            matrix: Matrix::scaled_for(rows, bounds.len()),
            factor: Factor::default(),
            names: Vec::new(),
            next_name: bounds.len() as u32,
            true_costs: zeros.clone(),
            lower: zeros.clone(),
            upper: zeros.clone(),
            cost_scale: 1.0,
            now,
            scratch: Scratch { sums: zeros, ..Scratch::default() },
            movable: (Vec::new(), 0),
            primal_tolerance: PRIMAL_TOLERANCE,
            needs_factors: true,
            needs_duals: true,
            perturbed_for: None,
            is_broken: false,
            stuck: (0, false),
            ray: Vec::new(),
            iterations: 0,
            work: 0,
            spent: 0,
        };
        for (column, (lower, upper)) in bounds.iter().map(ends).enumerate() {
            simplex.set_bounds(column, lower, upper);
        }
        rows.iter().for_each(|row| simplex.add_row(row));
        simplex
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.matrix.columns.len()
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.matrix.rows.len()
    }

    /// Replaces the objective. Columns not named cost 0.
    pub fn set_costs(&mut self, costs: impl IntoIterator<Item = (usize, f64)>) {
        self.true_costs.fill(0.0);
        let (mut largest, mut logarithms, mut count) = (0.0_f64, 0.0, 0.0);
        for (column, cost) in costs.into_iter().filter(|term| term.1 != 0.0 && term.1.is_finite()) {
            let cost = cost * self.matrix.scales[column];
            self.true_costs[column] = cost;
            (largest, logarithms, count) = (largest.max(cost.abs()), logarithms + cost.abs().log2(), count + 1.0);
        }
        self.cost_scale = power_of_two((logarithms / count).exp2().max(largest / LARGEST_COST));
        self.true_costs.iter_mut().for_each(|cost| *cost /= self.cost_scale);
        self.restore_costs();
    }

    fn restore_costs(&mut self) {
        self.now.costs.clone_from(&self.true_costs);
        (self.needs_duals, self.perturbed_for) = (true, None);
    }

    /// Replaces the bounds of a column, or the sides of a row by its variable. What is not finite is no bound.
    #[inline]
    pub fn set_bounds(&mut self, variable: usize, lower: f64, upper: f64) {
        let scale = self.matrix.scales[variable];
        let (lower, upper) = if scale > 0.0 { (lower / scale, upper / scale) } else { (upper / scale, lower / scale) };
        self.lower[variable] = if lower.is_finite() { lower } else { f64::NEG_INFINITY };
        self.upper[variable] = if upper.is_finite() { upper } else { f64::INFINITY };
    }

    /// Adds a row, whose activity joins the basis.
    pub fn add_row(&mut self, row: &Row<f64>) {
        let variable = self.lower.len();
        self.is_broken |= row.terms.iter().any(|term| !term.1.is_finite());
        self.matrix.push(&row.terms);
        self.names.push(self.next_name);
        self.next_name += 1;
        let now = &mut self.now;
        for list in [&mut self.true_costs, &mut self.lower, &mut self.upper, &mut now.costs, &mut now.reduced_costs] {
            list.push(0.0);
        }
        now.values.push(0.0);
        now.states.push(State::Basic);
        now.places.push(now.basis.len() as u32);
        now.basis.push(Basic { variable, value: 0.0, lower: 0.0, upper: 0.0, weight: 1.0 });
        let (lower, upper) = ends(&row.sides);
        self.set_bounds(variable, lower, upper);
        self.needs_factors = true;
        self.work += 20 * row.terms.len() as u64 + 100;
    }

    /// Removes the rows that `keep` refuses. The basis survives if their activities are basic.
    pub fn retain_rows(&mut self, keep: impl Fn(usize) -> bool) {
        let mut next = 0..;
        let new_index: Vec<Option<u32>> = (0..self.rows()).map(|row| keep(row).then(|| next.next())?).collect();
        let (first, now) = (self.columns(), &mut self.now);
        now.basis.retain_mut(|basic| match basic.variable.checked_sub(first) {
            Some(row) => new_index[row].map(|new| basic.variable = first + new as usize).is_some(),
            None => true,
        });
        for list in [&mut self.true_costs, &mut self.lower, &mut self.upper, &mut now.costs, &mut now.reduced_costs] {
            retain_rows(list, first, &new_index);
        }
        retain_rows(&mut now.values, first, &new_index);
        retain_rows(&mut now.states, first, &new_index);
        retain_rows(&mut now.places, first, &new_index);
        retain_rows(&mut self.names, 0, &new_index);
        self.matrix.renumber(&new_index);
        self.work += 3 * self.matrix.rows.iter().map(Vec::len).sum::<usize>() as u64;
        self.needs_factors = true;
    }

    /// The present basis.
    pub fn basis(&self) -> Basis {
        let name =
            |variable: usize| variable.checked_sub(self.columns()).map_or(variable as u32, |row| self.names[row]);
        let basic = self.now.basis.iter().map(|basic| (name(basic.variable), basic.weight as f32));
        Basis { basic: basic.collect(), next_name: self.next_name }
    }

    /// Starts the next solve from `basis`. Rows added since then have basic activities. For each tight row that was
    /// removed, the factorisation drops some variable.
    pub fn set_basis(&mut self, basis: &Basis) {
        let (now, names, first) = (&mut self.now, &self.names, self.matrix.columns.len());
        for old in now.basis.drain(..) {
            now.states[old.variable] = State::AtLower;
        }
        let variable = |name: u32| match (name as usize).checked_sub(first) {
            // Until a row is removed, each is at the place of its name.
            Some(row) if names.get(row) != Some(&name) => names.binary_search(&name).ok().map(|row| first + row),
            _ => Some(name as usize),
        };
        let kept = basis.basic.iter().filter_map(|&(name, weight)| Some((variable(name)?, f64::from(weight))));
        let added = (names.partition_point(|&name| name < basis.next_name)..names.len()).map(|row| (first + row, 1.0));
        for (variable, weight) in kept.chain(added) {
            now.states[variable] = State::Basic;
            now.basis.push(Basic { variable, value: 0.0, lower: 0.0, upper: 0.0, weight });
        }
        self.needs_factors = true;
    }
}
