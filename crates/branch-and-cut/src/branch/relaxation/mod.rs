//! The linear relaxation at a node. Floats suggest a point and multipliers, and only a [`Proof`] prunes.

mod first_order;
mod proof;

use int_rows::{Interval, Row, Word};
use run_limits::{Limits, Stop};
use simplex::{Simplex, Status};

use super::domain::{Domain, Failure};
use super::label::{Label, Labelled};
use super::program::{Program, Range, mass};
pub(super) use first_order::FirstOrder;
pub(super) use proof::Proof;
use proof::Rows;

/// A value this near an integer is not worth branching on.
const INTEGRAL: f64 = 1e-6;
/// A smaller change in the objective may be no more than rounding and perturbation.
pub(super) const NOISE: f64 = 1e-4;
/// The work that a relaxation may take at a node, in case it stalls.
pub(super) const NODE_WORK: u64 = 5_000_000_000;

/// What the relaxation proved of a box.
pub(super) enum Verdict {
    Refuted(Failure),
    /// No point costs less.
    Bounded(i128),
}

pub(super) struct Relaxation {
    pub(super) simplex: Simplex,
    /// The program's rows, then the cuts.
    rows: Vec<Row<i64>>,
    /// By row.
    labels: Vec<Label>,
    first_cut: usize,
    /// The first cut that is not pinned.
    first_loose: usize,
    masses: Vec<f64>,
    /// By row: the rounds for which it has been slack.
    ages: Vec<u32>,
    costs: Vec<i64>,
    cost_mass: f64,
    root_bounds: Vec<Range>,
    /// The box that the simplex method has, by column.
    bounds: Vec<Range>,
    /// The last point, by column, and whether it was optimal.
    pub(super) values: Vec<f64>,
    pub(super) is_optimal: bool,
    /// The cost of that point.
    pub(super) objective: f64,
    pub(super) proof: Proof,
}

impl Relaxation {
    pub(super) fn new(program: &Program) -> Self {
        let interval = |&(lower, upper): &Range| Interval::between(lower.float(), upper.float());
        let bounds: Vec<_> = program.bounds.iter().map(interval).collect();
        let mut simplex =
            Simplex::new(&bounds, &program.rows.iter().map(|row| row.map(Word::float)).collect::<Vec<_>>());
        simplex.set_costs(program.costs.iter().map(Word::float).enumerate());
        let mut relaxation = Self {
            simplex,
            rows: Vec::new(),
            labels: Vec::new(),
            first_cut: program.rows.len(),
            first_loose: program.rows.len(),
            masses: Vec::new(),
            ages: Vec::new(),
            costs: program.costs.clone(),
            cost_mass: mass(&program.objective(), &program.bounds),
            root_bounds: program.bounds.clone(),
            bounds: program.bounds.clone(),
            values: program.bounds.iter().map(|range| range.0.float()).collect(),
            is_optimal: false,
            objective: f64::NEG_INFINITY,
            proof: Proof::default(),
        };
        let label = |name| Label { name, derivation: None };
        program.rows.iter().zip(0..).for_each(|(row, name)| relaxation.keep_row((label(name), row.clone())));
        program
            .cuts
            .iter()
            .zip(program.rows.len()..)
            .for_each(|(cut, name)| relaxation.add_cut((label(name), cut.clone())));
        relaxation
    }

    fn keep_row(&mut self, (label, row): Labelled) {
        let sides: f64 = [row.sides.lower, row.sides.upper].iter().flatten().map(|side| side.float().abs()).sum();
        self.masses.push(mass(&row.terms, &self.root_bounds) + sides + 1.0);
        self.ages.push(0);
        self.labels.push(label);
        self.rows.push(row);
    }

    pub(super) fn add_cut(&mut self, cut: Labelled) {
        self.simplex.add_row(&cut.1.map(Word::float));
        self.keep_row(cut);
    }

    /// The program's rows, then the cuts.
    pub(super) fn rows(&self) -> &[Row<i64>] {
        &self.rows
    }

    /// By row.
    pub(super) fn labels(&self) -> &[Label] {
        &self.labels
    }

    pub(super) fn cuts(&self) -> &[Row<i64>] {
        &self.rows[self.first_cut..]
    }

    /// Ages the slack cuts by a round, and takes out those older than `oldest`.
    pub(super) fn retire_cuts(&mut self, oldest: u32) -> Vec<Labelled> {
        for row in self.first_loose..self.rows.len() {
            self.ages[row] = if self.simplex.is_basic(self.costs.len() + row) { self.ages[row] + 1 } else { 0 };
        }
        self.take_older(oldest)
    }

    /// Takes out all cuts that are not pinned.
    pub(super) fn drop_cuts(&mut self) -> Vec<Labelled> {
        self.ages[self.first_loose..].fill(1);
        self.take_older(0)
    }

    /// Keeps the present cuts for good, since the bound that the tree starts from rests on them.
    pub(super) fn pin_cuts(&mut self) {
        self.first_loose = self.rows.len();
        self.ages.fill(0);
    }

    fn take_older(&mut self, oldest: u32) -> Vec<Labelled> {
        if self.ages.iter().all(|&age| age <= oldest) {
            return Vec::new();
        }
        self.simplex.retain_rows(|row| self.ages[row] <= oldest);
        fn take<T>(by_row: &mut Vec<T>, ages: &[u32], oldest: u32) -> Vec<T> {
            let mut ages = ages.iter();
            by_row.extract_if(.., |_| ages.next().is_some_and(|&age| age > oldest)).collect()
        }
        take(&mut self.masses, &self.ages, oldest);
        let retired =
            std::iter::zip(take(&mut self.labels, &self.ages, oldest), take(&mut self.rows, &self.ages, oldest));
        self.ages.retain(|&age| age <= oldest);
        retired.collect()
    }

    /// Solves in floats alone, for a heuristic or as the first step of [`Self::evaluate`].
    pub(super) fn estimate(&mut self, domain: &Domain, work: u64, limits: &Limits) -> Result<Status, Stop> {
        for (column, bounds) in self.bounds.iter_mut().enumerate() {
            if *bounds != domain.range(column) {
                *bounds = domain.range(column);
                self.simplex.set_bounds(column, bounds.0.float(), bounds.1.float());
            }
        }
        let status = self.simplex.solve_perturbed(rough_cutoff(domain), work, limits)?;
        self.read_point(status);
        Ok(status)
    }

    fn read_point(&mut self, status: Status) {
        self.is_optimal = status == Status::Optimal;
        if matches!(status, Status::CutOff | Status::Infeasible) {
            return;
        }
        self.objective = 0.0;
        for (column, value) in self.values.iter_mut().enumerate() {
            // Unlike `clamp`, this takes NaN to a bound.
            *value = self.simplex.value(column).max(self.bounds[column].0.float()).min(self.bounds[column].1.float());
            self.objective += *value * self.costs[column].float();
        }
        self.proof.work += 4 * self.values.len() as u64;
    }

    /// Solves over the domain's box, and proves what can be proved.
    pub(super) fn evaluate(&mut self, domain: &Domain, work: u64, limits: &Limits) -> Result<Verdict, Stop> {
        let mut status = self.estimate(domain, work, limits)?;
        // Each further attempt takes more care: no cutoff, then no perturbation, then finer multipliers.
        for attempt in 0..4 {
            self.prove(status, attempt == 3, domain);
            limits.spend(std::mem::take(&mut self.proof.work))?;
            if let Some(failure) = self.proof.refutation(domain) {
                domain.assert_empty("the relaxation's bound");
                return Ok(Verdict::Refuted(failure));
            }
            if status == Status::Unfinished || status == Status::Optimal && !self.is_proof_loose(domain) {
                break;
            }
            status = match (attempt, status) {
                (0, Status::CutOff) => self.simplex.solve_perturbed(f64::INFINITY, work, limits)?,
                (0 | 1, _) => self.simplex.solve(work, limits)?,
                _ => status,
            };
            self.read_point(status);
        }
        if !self.proof.has_costs() {
            self.prove(Status::Unfinished, false, domain);
        }
        Ok(Verdict::Bounded(self.proof.bound()))
    }

    /// What any multipliers on the rows prove of the domain's box.
    pub(super) fn bound_from(&self, multipliers: &[(usize, f64)], domain: &Domain) -> i128 {
        let (mut proof, Self { rows, masses, costs, cost_mass, .. }) = (Proof::default(), self);
        proof.set(multipliers, true, &Rows { rows, masses, costs, cost_mass: *cost_mass }, domain);
        proof.bound()
    }

    /// Whether the floats promise a bound that is better in a way that matters.
    fn is_proof_loose(&self, domain: &Domain) -> bool {
        let loss = self.objective - self.proof.rough_bound();
        let gap = domain.cutoff().map_or(f64::INFINITY, |cutoff| cutoff.float() - self.objective);
        // The floats are past the cutoff, so a closer proof would prune the box.
        let would_prune = loss > NOISE && gap < -INTEGRAL;
        // Costs are integers, so a third of a unit is likely to show in the bound. Below the root that matters only if
        // it is a hundredth of the gap.
        let would_show = loss > 0.3 && (loss > 0.01 * gap || domain.depth() == 0);
        would_prune || would_show
    }

    fn prove(&mut self, status: Status, is_fine: bool, domain: &Domain) {
        let rows = Rows { rows: &self.rows, masses: &self.masses, costs: &self.costs, cost_mass: self.cost_mass };
        let has_costs = status != Status::Infeasible;
        let floats = if has_costs { self.simplex.multipliers() } else { self.simplex.farkas_multipliers() };
        self.proof.set(&floats, has_costs, &rows, domain);
        if is_fine {
            // Basic columns should have no reduced cost, but for the one that a Farkas proof is about.
            let stuck = (!has_costs).then(|| self.simplex.stuck_variable());
            let residual =
                |at: usize| self.proof.reduced_costs.get(at).filter(|_| Some(at) != stuck).map_or(0.0, Word::float);
            let corrections = self.simplex.multipliers_for(residual);
            self.proof.correct(&corrections, &rows, domain);
        }
    }

    /// The columns whose value is no integer, each with the integer below it.
    pub(super) fn fractional(&self) -> Vec<(usize, i64)> {
        let is_fractional = |&column: &usize| {
            self.values.get(column).is_some_and(|&value| (value - nearest(value).float()).abs() > INTEGRAL)
        };
        let columns = self.simplex.basic_variables().filter(is_fractional);
        let below = |column: usize| (nearest(self.values[column] - 0.5)).min(self.bounds[column].1 - 1);
        let mut found: Vec<_> = columns.map(|column| (column, below(column).max(self.bounds[column].0))).collect();
        found.sort_unstable();
        found
    }

    /// Whether the last point still lies in the domain's box.
    pub(super) fn is_inside(&self, domain: &Domain) -> bool {
        self.values.iter().enumerate().all(|(column, &value)| {
            let (lower, upper) = domain.range(column);
            (lower, upper) == self.bounds[column]
                || (lower.float() - INTEGRAL..=upper.float() + INTEGRAL).contains(&value)
        })
    }

    /// The last point, rounded into its box.
    pub(super) fn rounded(&self) -> Vec<i64> {
        self.values
            .iter()
            .zip(&self.bounds)
            .map(|(&value, &(lower, upper))| nearest(value).clamp(lower, upper))
            .collect()
    }
}

/// The nearest integer, without a call to the library.
#[inline]
pub(super) fn nearest(value: f64) -> i64 {
    (value + 0.5_f64.copysign(value)) as i64
}

/// Where the perturbed objective is past the cutoff by more than perturbation explains, which moves each cost by up to a
/// millionth. It only says when to try a proof.
pub(super) fn rough_cutoff(domain: &Domain) -> f64 {
    domain.cutoff().map_or(f64::INFINITY, |cutoff| cutoff.float() + 0.02 + 4e-6 * cutoff.float().abs())
}
