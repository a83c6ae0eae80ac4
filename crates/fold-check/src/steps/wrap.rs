//! The step that takes whole periods off every solution.

use ilp_model::record::{Inference, Period};
use num_traits::Signed;

use crate::form::Interval;
use crate::scaling::System;
use crate::{Checked, require};

impl System {
    /// Without the bounds of the variables that the periods move, any solution can be moved by whole periods into each
    /// window in turn, at the same cost. The chain then holds for it, and shows that it keeps those bounds after all.
    pub(crate) fn wrap(&mut self, periods: &[Period], chain: &[Inference]) -> Checked {
        let moves = periods.iter().map(|period| self.moves(&period.direction)).collect::<Checked<Vec<_>>>()?;
        let before = self.bounds.clone();
        for variable in moves.iter().flat_map(|moves| moves.terms.keys()) {
            require(*variable != self.objective_variable(), || "a period changes the objective".into())?;
            self.bounds[*variable] = Interval { lower: None, upper: None };
        }
        for (Period { column, from, .. }, moves) in periods.iter().zip(&moves) {
            let is_free = |variable: &usize| self.bounds[*variable].lower.is_none();
            require(moves.terms.keys().all(is_free), || "a period leaves the window of an earlier one".into())?;
            let step = moves.terms.get(column).ok_or_else(|| format!("a period does not move variable {column}"))?;
            self.bounds[*column] = Interval { lower: Some(from.clone()), upper: Some(from + step.abs() - 1) };
        }
        chain.iter().try_for_each(|link| self.bound(&link.from, &link.bounds))?;
        match self.bounds.iter().zip(&before).position(|(now, before)| !now.is_within(before)) {
            Some(variable) => Err(format!("the periods can take variable {variable} past a bound")),
            None => Ok(()),
        }
    }
}
