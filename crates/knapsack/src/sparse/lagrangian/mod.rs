//! Lower bounds from multipliers on the rows, and the simplex that suggests those.

pub(super) mod reduced_costs;
pub(super) mod relaxation;
pub(super) mod simplex;
pub(super) mod unit;
pub(super) mod vectors;
