//! The steps before folding.

mod cases;
mod columns;
#[cfg(test)]
mod falsified;
mod rows;
mod wrap;

use ilp_model::Rational;
use ilp_model::record::{Bound, Multiple, Record, Side, Step};
use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::form::{Consequences, Form, Interval, standing};
use crate::scaling::System;
use crate::{Checked, require};

pub(crate) fn name(step: &Step) -> &'static str {
    match step {
        Step::Bounds { .. } => "bounds",
        Step::Clip { .. } => "clip",
        Step::Drop { .. } => "drop",
        Step::Cutoff { .. } => "cutoff",
        Step::Incumbent { .. } => "incumbent",
        Step::Proximity { .. } => "proximity",
        Step::Split { .. } => "split",
        Step::Strengthen { .. } => "strengthen",
        Step::Substitute { .. } => "substitute",
        Step::Stride { .. } => "stride",
        Step::Add { .. } => "add",
        Step::Divide { .. } => "divide",
        Step::Shift { .. } => "shift",
        Step::Merge(_) => "merge",
        Step::Witness { .. } => "witness",
        Step::Wrap { .. } => "wrap",
        _ => "unknown",
    }
}

impl System {
    pub(crate) fn apply(&mut self, step: &Step, record: &Record) -> Checked {
        match step {
            Step::Bounds { from, bounds } => self.bound(from, bounds),
            Step::Clip { row, side } => self.clip(*row, *side),
            Step::Drop { row, lower, upper } => self.drop_row(*row, [(Side::Lower, lower), (Side::Upper, upper)]),
            Step::Cutoff { value } => self.cut_off(value, record),
            Step::Incumbent { values } => {
                self.cut_off(&record.model.check(values).map_err(|violation| violation.to_string())?, record)
            }
            Step::Proximity { radius } => self.enclose(radius),
            Step::Split { case, chains, bounds, ties } => self.split(case, chains, bounds, ties),
            Step::Strengthen { row, side, case, chain, by } => self.strengthen((*row, *side), case, chain, by),
            Step::Substitute { row, value } => self.substitute(*row, value),
            Step::Stride { row, value } => self.stride(*row, value),
            Step::Add { row, from } => self.add(*row, from),
            Step::Divide { row, by } => self.divide(*row, by),
            Step::Shift { bound, direction, chain } => self.shift(bound, direction, chain),
            Step::Merge(merge) => self.merge(merge),
            Step::Witness { point, bounds } => self.witness(point, bounds),
            Step::Wrap { periods, chain } => self.wrap(periods, chain),
            _ => Err("this release cannot check it".into()),
        }
    }

    /// The rows without the one that defines the objective, which the knapsack will not enforce.
    pub(crate) fn constraints(&self) -> &[Option<Form>] {
        &self.rows[..self.rows.len() - 1]
    }

    pub(crate) fn objective_variable(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(crate) fn require_bounds(&self, from: &[Multiple], bounds: &[Bound]) -> Checked {
        let form = Form::of(&self.rows, from)?;
        let consequences = Consequences::new(&form, &self.bounds);
        for Bound { variable, side, value } in bounds {
            let follows = consequences.imply(*variable, *side, value);
            require(follows, || format!("the bound {value} on variable {variable} does not follow"))?;
        }
        Ok(())
    }

    fn bound(&mut self, from: &[Multiple], bounds: &[Bound]) -> Checked {
        self.require_bounds(from, bounds)?;
        bounds.iter().for_each(|bound| self.bounds[bound.variable].tighten(bound.side, bound.value.clone()));
        Ok(())
    }

    /// The variable that is the activity of a row, and whether a continuous column is computed from it.
    fn activity(&self, row: usize) -> Checked<(usize, bool)> {
        standing(self.constraints(), row)?;
        Ok((self.meanings.len() + row, self.has_slack[row]))
    }

    fn drop_row(&mut self, row: usize, proofs: [(Side, &Vec<Multiple>); 2]) -> Checked {
        let (activity, is_read) = self.activity(row)?;
        for (side, from) in proofs {
            if let Some(value) = self.bounds[activity].end(side) {
                let form = Form::of(self.constraints(), from)?;
                let consequences = Consequences::new(&form, &self.bounds);
                require(consequences.imply(activity, side, value), || format!("row {row} is not redundant"))?;
            }
        }
        if self.bounds[activity].fixed().is_none() {
            require(!is_read, || "the row has a continuous slack".into())?;
            self.bounds[activity] = Interval::point(BigInt::zero());
        }
        self.rows[row] = None;
        Ok(())
    }

    fn cut_off(&mut self, value: &Rational, record: &Record) -> Checked {
        require(record.ray.is_none(), || "a record with a ray has no objective".into())?;
        let variable = self.objective_variable();
        let worst = ((value - &self.base) / &record.objective.unit).floor().to_integer();
        self.bounds[variable].tighten(Side::Upper, worst);
        Ok(())
    }

    /// A solution that meets the objective's lower bound is an optimum, so any bounds that it keeps will do.
    fn witness(&mut self, point: &[BigInt], bounds: &[Bound]) -> Checked {
        require(point.len() == self.meanings.len(), || "the point does not have one value for each column".into())?;
        let mut values = point.to_vec();
        for (row, own) in self.rows.iter().zip(&self.bounds[point.len()..]) {
            // A row names only its own variable and those before it.
            let sum = |row: &Form| {
                row.terms.iter().filter_map(|(v, a)| Some(a * values.get(*v)?)).sum::<BigInt>() + &row.constant
            };
            values.push(row.as_ref().map_or_else(|| own.lower.clone().unwrap_or_default(), sum));
        }
        let at: Vec<_> = values.into_iter().map(Interval::point).collect();
        let is_solution = at.iter().zip(&self.bounds).all(|(value, bounds)| value.is_within(bounds));
        require(is_solution, || "the point is no solution".into())?;
        let objective = self.objective_variable();
        require(at[objective].lower == self.bounds[objective].lower, || "the point is not proved optimal".into())?;
        for Bound { variable, side, value } in bounds {
            let holds = at[..objective].get(*variable).is_some_and(|at| at.keeps(*side, Some(value)));
            require(holds, || format!("the point breaks the bound {value} on variable {variable}"))?;
            self.bounds[*variable].tighten(*side, value.clone());
        }
        Ok(())
    }

    /// Some optimum is a basic solution plus less than one of each of at most `open` integer rays.
    fn enclose(&mut self, radius: &BigInt) -> Checked {
        let objective = self.objective_variable();
        require(self.bounds[objective].lower.is_some(), || "the objective has no proved bound".into())?;
        let is_open = |bound: &Interval| bound.lower.is_none() || bound.upper.is_none();
        let origin = |bound: &Interval| bound.lower.clone().or(bound.upper.clone()).unwrap_or_default();
        let at_origin: Vec<_> =
            self.bounds.iter().map(|b| if is_open(b) { Interval::point(origin(b)) } else { b.clone() }).collect();
        // Squares of Hadamard's bounds on the determinants, without and with the right-hand side.
        let (mut ray, mut basic) = (BigInt::one(), BigInt::one());
        for row in self.constraints().iter().flatten() {
            let norm: BigInt = row.terms.iter().filter(|(v, _)| is_open(&self.bounds[**v])).map(|(_, a)| a * a).sum();
            if !norm.is_zero() {
                let rest = row.greatest(&at_origin).max(row.negated().greatest(&at_origin)).unwrap_or_default();
                basic *= &norm + &rest * &rest;
                ray *= norm;
            }
        }
        let open = self.bounds[..objective].iter().filter(|bound| is_open(bound)).count();
        let least = basic.sqrt() + ray.sqrt() * open;
        require(*radius >= least, || format!("the radius is below the proved {least}"))?;
        for bound in self.bounds[..objective].iter_mut().filter(|bound| is_open(bound)) {
            let origin = origin(bound);
            bound.tighten(Side::Lower, &origin - radius);
            bound.tighten(Side::Upper, origin + radius);
        }
        Ok(())
    }
}
