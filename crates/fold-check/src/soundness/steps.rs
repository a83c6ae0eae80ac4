//! Each accepted step is held against the solutions before and after it.

use std::collections::{BTreeMap, BTreeSet};

use ilp_model::record::{Definition, Kept, Merge, Record, Side, Step};
use num_bigint::BigInt;

use super::guesses::Guesser;
use super::{Dice, Point, grid, integer, models, small};
use crate::form::Interval;
use crate::scaling::{System, scale};
use crate::steps::name;

/// No column is tried further from 0 than this.
const WINDOW: i64 = 30;

/// What a solution's columns decide.
#[derive(Debug, PartialEq)]
struct Outcome {
    /// The objective's variable, which is minimised.
    objective: i64,
    /// The activities from which continuous columns are computed.
    slacks: Vec<i64>,
}

/// The solutions of a system in the window, by their columns.
struct Solutions {
    /// As the knapsack would have them, which does not enforce the objective's bounds.
    all: BTreeMap<Point, Outcome>,
    /// Those that keep these bounds too. Later steps may give up any other.
    wanted: BTreeSet<Point>,
}

impl Solutions {
    fn of(system: &System) -> Self {
        let range = |own: &Interval| {
            own.end(Side::Lower).map_or(i64::MIN, small)..=own.end(Side::Upper).map_or(i64::MAX, small)
        };
        let ranges: Vec<_> = system.bounds.iter().map(range).collect();
        let (columns, objective) = (system.meanings.len(), system.objective_variable());
        let in_window = ranges[..columns].iter().map(|own| *own.start().max(&-WINDOW)..=*own.end().min(&WINDOW));
        let mut solutions = Self { all: BTreeMap::new(), wanted: BTreeSet::new() };
        for point in grid(in_window) {
            // Each row gives its own variable from those before it. That of a dropped row is fixed.
            let mut values = point.clone();
            for (row, own) in system.rows.iter().zip(&ranges[columns..]) {
                values.push(row.as_ref().map_or(*own.start(), |row| super::value(row, &values)));
            }
            if values[..objective].iter().zip(&ranges).all(|(value, own)| own.contains(value)) {
                solutions.wanted.extend(ranges[objective].contains(&values[objective]).then(|| point.clone()));
                let slacks = values[columns..].iter().zip(&system.has_slack).filter(|(_, has)| **has);
                let slacks = slacks.map(|(activity, _)| *activity).collect();
                solutions.all.insert(point, Outcome { objective: values[objective], slacks });
            }
        }
        solutions
    }

    fn best(&self) -> Option<i64> {
        self.wanted.iter().map(|point| self.all[point].objective).min()
    }
}

/// The columns before `step`, from those after it.
fn undone(step: &Step, after: &[i64]) -> Point {
    let mut before = after.to_vec();
    let mut define = |Definition { column, terms, constant }: &Definition| {
        before[*column] =
            small(constant) + terms.iter().map(|term| small(&term.times) * after[term.column]).sum::<i64>();
    };
    match step {
        Step::Split { ties, .. } => ties.iter().for_each(define),
        Step::Substitute { value, .. } | Step::Stride { value, .. } => define(value),
        Step::Merge(Merge { column, into, times, floor, cap }) => {
            let (times, mut share) = (small(times), small(cap));
            while after[*into] - times * share < small(floor) {
                share -= times.signum();
            }
            (before[*column], before[*into]) = (share, after[*into] - times * share);
        }
        _ => {}
    }
    before
}

/// Holds `step` to what a record with it would claim.
fn assert_kept(step: &Step, record: &Record, system: &System, before: &Solutions, after: &Solutions) {
    let case = || format!("{step:?} after {:?} in {:?}", record.steps, record.model);
    let mut lifted = BTreeSet::new();
    for (point, outcome) in &after.all {
        let point = undone(step, point);
        assert_eq!(before.all.get(&point), Some(outcome), "{point:?} is let in or changed by {}", case());
        assert!(lifted.insert(point), "a solution is doubled by {}", case());
    }
    let mut alone = record.clone();
    alone.steps = vec![step.clone()];
    match alone.kept() {
        Kept::All => {
            let wanted: BTreeSet<_> = after.wanted.iter().map(|point| undone(step, point)).collect();
            assert_eq!(wanted, before.wanted, "a solution is lost by {}", case());
        }
        Kept::Optimum => assert_eq!(after.best(), before.best(), "the optimum is lost by {}", case()),
        Kept::OptimumWithin(cutoff) => {
            let unit = &record.objective.unit;
            let is_within = |best: &i64| (&system.base + unit * integer(*best) - &cutoff) * unit <= integer(0);
            assert_eq!(after.best(), before.best().filter(is_within), "the cutoff is misplaced by {}", case());
        }
        other => panic!("{other:?} needs a test here"),
    }
}

/// The kinds of step that a record can hold. `Step` cannot be matched in full from here, but its parser lists them.
fn kinds() -> Vec<String> {
    let refusal = serde_json::from_str::<Step>("\"\"").unwrap_err().to_string();
    refusal.split_once("expected one of").unwrap().1.split('`').skip(1).step_by(2).map(String::from).collect()
}

#[test]
fn accepted_steps_of_every_kind_keep_what_they_claim() {
    let (mut dice, kinds) = (Dice::new(), kinds());
    // By kind: the accepted steps that changed a system with solutions.
    let mut tried: BTreeMap<_, _> = kinds.iter().map(|kind| (kind.as_str(), 0)).collect();
    for _ in 0..1500 {
        let mut record = models::varied(&mut dice);
        let mut system = scale(&record).unwrap();
        let mut before = Solutions::of(&system);
        for _ in 0..120 {
            let kind = &kinds[dice.below(kinds.len())];
            let step = Guesser { dice: &mut dice, system: &system, record: &record }.step(kind);
            let mut changed = system.clone();
            if changed.apply(&step, &record).is_err() || changed == system {
                continue;
            }
            let after = Solutions::of(&changed);
            assert_kept(&step, &record, &system, &before, &after);
            *tried.get_mut(name(&step)).unwrap() += usize::from(!before.wanted.is_empty());
            // Some steps stay, so that later ones meet tightened bounds, restated rows and eliminated columns.
            if dice.one_in(if matches!(step, Step::Bounds { .. }) { 3 } else { 12 }) {
                (system, before) = (changed, after);
                record.steps.push(step);
            }
        }
    }
    assert!(tried.len() >= 16 && tried.values().all(|count| *count >= 50), "{tried:?}");
}

#[test]
fn the_least_accepted_radius_keeps_an_optimum_of_a_model_with_rays() {
    let (mut dice, mut tried) = (Dice::new(), 0);
    for _ in 0..1000 {
        let record = models::open(&mut dice);
        let mut system = scale(&record).unwrap();
        for _ in 0..6 {
            let step = Guesser { dice: &mut dice, system: &system, record: &record }.step("bounds");
            _ = system.apply(&step, &record);
        }
        let enclose = |radius: i64| {
            let (step, mut changed) = (Step::Proximity { radius: radius.into() }, system.clone());
            changed.apply(&step, &record).ok().map(|()| (step, changed))
        };
        let Some((step, changed)) = (0..=WINDOW).find_map(enclose) else { continue };
        // Otherwise the optimum that is kept could lie outside the window.
        let window = Interval { lower: Some(BigInt::from(-WINDOW)), upper: Some(WINDOW.into()) };
        if changed.bounds[..changed.meanings.len()].iter().all(|own| own.is_within(&window)) {
            assert_kept(&step, &record, &system, &Solutions::of(&system), &Solutions::of(&changed));
            tried += 1;
        }
    }
    assert!(tried >= 50, "{tried}");
}

#[test]
fn accepted_periods_keep_an_optimum_of_a_model_with_rays() {
    let (mut dice, mut tried) = (Dice::new(), 0);
    let window = Interval { lower: Some(BigInt::from(-WINDOW)), upper: Some(WINDOW.into()) };
    for _ in 0..1000 {
        let mut record = models::open(&mut dice);
        // Mostly, the direction that keeps the first row also keeps the objective.
        let (model, times) = (&mut record.model, integer(dice.number(-1..=1)));
        for (column, factor) in &model.rows[0].terms {
            model.columns[*column].cost = factor * &times + integer(dice.slip());
        }
        let system = scale(&record).unwrap();
        for _ in 0..20 {
            let (step, mut changed) =
                (Guesser { dice: &mut dice, system: &system, record: &record }.step("wrap"), system.clone());
            if changed.apply(&step, &record).is_ok() && changed.bounds[..2].iter().all(|own| own.is_within(&window)) {
                assert_kept(&step, &record, &system, &Solutions::of(&system), &Solutions::of(&changed));
                tried += 1;
            }
        }
    }
    assert!(tried >= 50, "{tried}");
}

#[test]
fn a_record_with_a_ray_takes_no_cutoff() {
    let (mut record, step) = (models::open(&mut Dice::new()), Step::Cutoff { value: integer(-1) });
    assert_eq!(scale(&record).unwrap().apply(&step, &record), Ok(()));
    record.ray = Some(vec![integer(1); 2]);
    assert!(scale(&record).unwrap().apply(&step, &record).unwrap_err().contains("no objective"));
}
