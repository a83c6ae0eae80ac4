//! Where a row of the relaxation comes from: its name, and for a cut how it was derived.

use std::fmt;
use std::rc::Rc;

use int_rows::Row;

use super::domain::Literal;

/// It stays the same while a cut leaves the relaxation and comes back, and others come and go around it. The rows of the
/// program have their indices as names, and cuts get later numbers as they are found. A restart begins afresh.
pub(super) type Name = usize;

pub(super) type Labelled = (Label, Row<i64>);

#[derive(Clone)]
pub(super) struct Label {
    pub(super) name: Name,
    /// For a cut, if derivations were asked for.
    pub(super) derivation: Option<Rc<Derivation>>,
}

/// Why a cut holds in the root's box. The cut is the result, over the columns and weakened until its numbers are short.
pub(super) enum Derivation {
    /// Mixed-integer rounding by this divisor.
    Rounding(Base, i128),
    /// A lifted cover of these variables.
    Cover(Base, Vec<Variable>),
    /// Propagation shows that no two of these hold together.
    Clique(Vec<Literal>),
    /// Propagation shows that the first implies the second.
    Implication(Literal, Literal),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Variable {
    Column(usize),
    Activity(Name),
}

/// `sum of factor * z <= limit`, where each z is the distance of a variable from one of its bounds.
pub(super) struct Base {
    /// It follows from the bounds and this combination of the equations `row - activity = 0`.
    pub(super) multiples: Vec<(Name, i128)>,
    /// Each variable, its factor, and whether z counts down from its upper bound.
    pub(super) terms: Vec<(Variable, i128, bool)>,
    pub(super) limit: i128,
}

impl fmt::Display for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rounding(base, divisor) => write!(f, "rounding by {divisor} of {base}"),
            Self::Cover(base, cover) => write!(f, "the cover {} of {base}", sum(cover.iter())),
            Self::Clique(literals) => write!(f, "the clique {} <= 1", sum(literals.iter())),
            Self::Implication(cause, effect) => write!(f, "{cause} implies {effect}"),
        }
    }
}

impl fmt::Display for Base {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let term = |(at, factor, is_down): &(Variable, i128, bool)| {
            format!("{factor} {}{at}", if *is_down { "~" } else { "" })
        };
        let multiples = self.multiples.iter().map(|(name, times)| format!("{times} r{name}"));
        write!(f, "{} <= {}, from {}", sum(self.terms.iter().map(term)), self.limit, sum(multiples))
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Column(column) => write!(f, "x{column}"),
            Self::Activity(name) => write!(f, "r{name}"),
        }
    }
}

fn sum(parts: impl Iterator<Item: ToString>) -> String {
    parts.map(|part| part.to_string()).collect::<Vec<_>>().join(" + ")
}
