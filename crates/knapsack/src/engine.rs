//! The engines by name.

use std::fmt;

/// A method of solving the equation. All give the same optimum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Shares the work among the engines by the equation's features.
    #[default]
    Auto,
    /// A table with a cell for every weight up to the capacity.
    Table,
    /// Only the residuals that are reached and that bounds cannot rule out.
    Sparse,
    /// Shortest paths over the residues of one weight. Falls back on `Auto` where those prove nothing.
    Residue,
    /// Basis reduction, then enumeration inside the box.
    Lattice,
    /// Branch and cut on the guides, with exact bounds.
    Branch,
    /// Branch and bound on a few dense guides, with a small tableau and safe bounds.
    Dense,
    /// Counts by generating functions. Falls back on `Auto` to optimise or list.
    Series,
    /// No engine: the equation left nothing to search. To ask for it is to ask for `Auto`.
    Presolve,
}

impl Engine {
    /// Every engine.
    pub const ALL: &[Self] =
        &[Self::Auto, Self::Table, Self::Sparse, Self::Residue, Self::Lattice, Self::Branch, Self::Dense, Self::Series];

    /// The name that [`FromStr`](std::str::FromStr) takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Table => "table",
            Self::Sparse => "sparse",
            Self::Residue => "residue",
            Self::Lattice => "lattice",
            Self::Branch => "branch",
            Self::Dense => "dense",
            Self::Series => "series",
            Self::Presolve => "presolve",
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
