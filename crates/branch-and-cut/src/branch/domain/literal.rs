//! A statement about one bound.

use std::fmt;
use std::ops::Not;

use int_rows::{Side, Signed};

/// `variable >= value`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::branch) struct Literal {
    pub(in crate::branch) variable: Signed,
    pub(in crate::branch) value: i64,
}

impl Literal {
    pub(in crate::branch) fn at_least(column: usize, value: i64) -> Self {
        Self { variable: Signed::new(column, Side::Lower), value }
    }

    pub(in crate::branch) fn at_most(column: usize, value: i64) -> Self {
        Self { variable: Signed::new(column, Side::Upper), value: -value }
    }

    /// Whether the lower bounds of the signed columns imply it.
    #[inline]
    pub(in crate::branch) fn is_true(self, lower: &[i64]) -> bool {
        lower[self.variable.index()] >= self.value
    }

    #[inline]
    pub(in crate::branch) fn is_false(self, lower: &[i64]) -> bool {
        (!self).is_true(lower)
    }

    pub(in crate::branch) fn holds_at(self, point: &[i64]) -> bool {
        self.sign() * point[self.variable.column()] >= self.value
    }

    /// The coefficient of the column in the signed column.
    pub(in crate::branch) fn sign(self) -> i64 {
        if self.variable.side() == Side::Lower { 1 } else { -1 }
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let relation = if self.sign() > 0 { ">=" } else { "<=" };
        write!(f, "(x{} {relation} {})", self.variable.column(), self.sign() * self.value)
    }
}

impl Not for Literal {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self { variable: !self.variable, value: 1 - self.value }
    }
}
