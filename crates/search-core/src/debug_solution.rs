//! A known optimum that tests pass through every step that prunes, so that they fail at the step that loses it.
//!
//! The idea is the debug solution of SCIP and HiGHS.

/// A solution that the search must not lose. Outside tests there is none, and every check is free.
#[derive(Clone, Debug)]
pub struct DebugSolution<W>(Option<Vec<W>>);

impl<W> DebugSolution<W> {
    /// No solution, so that every check passes.
    pub const NONE: Self = Self(None);

    /// Guards `values`, if there are any.
    pub fn new(values: Option<Vec<W>>) -> Self {
        Self(values)
    }

    /// The solution, if there is one.
    pub fn values(&self) -> Option<&[W]> {
        self.0.as_deref()
    }

    /// Panics, naming `step`, unless `is_kept` holds of the solution.
    #[track_caller]
    pub fn check(&self, step: &str, is_kept: impl FnOnce(&[W]) -> bool) {
        assert!(self.values().is_none_or(is_kept), "the debug solution was lost by {step}");
    }

    /// The solution in other terms, or none where `convert` finds it outside the part that is searched.
    pub fn and_then<V>(&self, convert: impl FnOnce(&[W]) -> Option<Vec<V>>) -> DebugSolution<V> {
        DebugSolution(self.values().and_then(convert))
    }

    /// Follows a step that keeps some optimum, but not each one.
    pub fn set(&mut self, column: usize, value: W) {
        if let Some(values) = &mut self.0 {
            values[column] = value;
        }
    }
}
