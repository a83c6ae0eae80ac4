//! The values that options take, and their names.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigInt;
use num_traits::Zero;

/// A text that names no choice.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected {expected}")]
pub struct ParseError {
    expected: String,
}

/// Defines an enum whose variants have names, with `ALL`, `name`, `Display` and `FromStr`.
macro_rules! named {
    ($(#[$doc:meta])* $choice:ident { $($(#[$variant_doc:meta])* $variant:ident = $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $choice {
            $($(#[$variant_doc])* $variant,)*
        }

        impl $choice {
            /// Every choice.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name that `FromStr` reads.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }

        impl fmt::Display for $choice {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }

        impl FromStr for $choice {
            type Err = ParseError;

            fn from_str(text: &str) -> Result<Self, ParseError> {
                let found = Self::ALL.iter().find(|choice| choice.name().eq_ignore_ascii_case(text));
                found.copied().ok_or_else(|| ParseError { expected: format!("one of {}", [$($name),*].join(", ")) })
            }
        }
    };
}

named! {
    /// A rule for the multipliers of each fold. They are chosen for a small capacity, and may be large themselves.
    Method {
        /// The least capacity of several rules and row orders, and of carry groups. At [`Effort::Quick`], Theorems 2.1
        /// and 4.1 in closed form, on a tree.
        Best = "best",
        /// Theorem 2.1, exact over the box and the rows not yet folded.
        Tight = "tight",
        /// At each fold, the least capacity found under any of the paper's closed-form theorems.
        Theorems = "theorems",
        /// Theorem 2.1, exact over the box.
        Theorem21 = "theorem-2.1",
        /// Theorem 3.1, for positive rows.
        Theorem31 = "theorem-3.1",
        /// Theorem 3.2, for positive rows.
        Theorem32 = "theorem-3.2",
        /// Theorem 3.3, for one positive row.
        Theorem33 = "theorem-3.3",
        /// Corollary 3.1, which for one right-hand side is Theorem 3.3.
        Corollary31 = "corollary-3.1",
        /// Theorem 4.1, for any bounded rows.
        Theorem41 = "theorem-4.1",
        /// Theorem 5.1, which adds a count of items to Theorem 4.1.
        Theorem51 = "theorem-5.1",
        /// Glover 1975, Theorem 1.
        Glover = "glover",
        /// Greenberg 1988, Theorem 2.
        Greenberg = "greenberg",
        /// Elimam and Elmaghraby 1985, Corollary 2.
        ElimamCorollary2 = "elimam-corollary-2",
        /// Elimam and Elmaghraby 1985, Theorem 4.
        ElimamTheorem4 = "elimam-theorem-4",
        /// Babayev and Mardanov 1994, Theorem 2.2.
        BabayevMardanov = "babayev-mardanov",
        /// The classical rule: each row is one digit, wider than its largest deviation.
        Radix = "radix",
    }
}

impl Method {
    /// Whether [`Options::c`](crate::Options::c) applies.
    pub fn takes_c(self) -> bool {
        matches!(self, Self::Theorems | Self::Theorem31 | Self::Theorem32 | Self::Theorem41 | Self::Theorem51)
    }
}

named! {
    /// How much work is spent on a small capacity. Work is counted, not timed.
    Effort {
        /// Linear programs in proportion to the model's size and no search, on the calling thread.
        Quick = "quick",
        /// Linear programs and a search, within a few seconds.
        Normal = "normal",
        /// Ten times the work of `Normal`.
        High = "high",
    }
}

impl Effort {
    /// The work allowed, as a multiple of the normal.
    pub(crate) fn factor(self) -> f64 {
        if self == Self::High { 10.0 } else { 1.0 }
    }
}

named! {
    /// A solver of linear programs. What either suggests is checked exactly.
    Lp {
        /// The sparse dual simplex method of the `simplex` crate, with warm starts.
        Simplex = "simplex",
        /// `good_lp` with its `minilp` back end.
        Minilp = "minilp",
    }
}

/// The paper's free parameter c. It applies to equations signed so that their right-hand sides are not negative.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum C {
    /// The two right-hand sides; written `b`.
    B,
    /// The sum of each row's coefficients; written `sums`.
    Sums,
    /// The same two integers at every fold; written `2,2`.
    Given([BigInt; 2]),
}

impl FromStr for C {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let given = || {
            let (first, second) = text.split_once(',')?;
            let c: [BigInt; 2] = [first.trim().parse().ok()?, second.trim().parse().ok()?];
            (!c.iter().all(Zero::is_zero)).then_some(Self::Given(c))
        };
        match text {
            "b" => Ok(Self::B),
            "sums" => Ok(Self::Sums),
            _ => given().ok_or(ParseError { expected: "b, sums, or two integers such as 2,2, not both 0".into() }),
        }
    }
}

/// The order in which rows are folded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// Searched by `best` and `tight`, and the model's for other methods. Many rows are folded in blocks.
    Auto,
    /// The named rows first, then the others as in the model. Written `file` if none is named, else `a,b,c`.
    Rows(Vec<String>),
}

impl FromStr for Order {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        match text {
            "" => Err(ParseError { expected: "auto, file, or row names separated by commas".into() }),
            "auto" => Ok(Self::Auto),
            "file" => Ok(Self::Rows(vec![])),
            _ => Ok(Self::Rows(text.split(',').map(String::from).collect())),
        }
    }
}
