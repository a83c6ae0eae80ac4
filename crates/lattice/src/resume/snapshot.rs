//! The state of one region's search, and its text in a checkpoint.
//!
//! All of it is exact. A finished subtree is named by integer coefficients in the saved basis, so it means the same set
//! of points on any processor, however that rounds.

use std::collections::BTreeSet;
use std::fmt::{Display, Write};
use std::str::FromStr;

use num_bigint::BigInt;

use crate::coset::Coset;
use crate::job::Tally;
use crate::region::Region;

/// The coefficients of the last rows, first row first.
pub(crate) type Prefix = Vec<BigInt>;

#[derive(Clone, Debug)]
pub(crate) struct Snapshot {
    pub(crate) region: Region,
    pub(crate) coset: Coset,
    pub(crate) stage: Stage,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    /// Nothing is proved yet. The numbers are the schedule's.
    Rounds(Vec<u64>),
    /// The complete pass.
    Subtrees(Done),
    /// Branching on the last row. The prefixes are the ends of an interval, all of which is done.
    Hyperplanes(Done),
}

/// Parts of the coset that have been searched, and all their solutions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Done {
    /// None extends another.
    pub(crate) prefixes: BTreeSet<Prefix>,
    pub(crate) tally: Tally,
}

/// The box, the origin and the basis: rows of numbers, in three sections.
pub(crate) fn geometry(region: &Region, coset: &Coset) -> String {
    let basis: Vec<_> = (0..coset.rank()).map(|row| coset.row(row)).collect();
    [section([&region.lower, &region.upper]), section([coset.origin()]), section(basis)].join("|")
}

impl Stage {
    /// The text of a snapshot, given its [`geometry`].
    pub(crate) fn text(&self, geometry: &str) -> String {
        let (name, done) = match self {
            Self::Rounds(numbers) => return format!("{geometry}|rounds|{}", section([numbers])),
            Self::Subtrees(done) => ("subtrees", done),
            Self::Hyperplanes(done) => ("hyperplanes", done),
        };
        let Done { prefixes, tally } = done;
        format!("{geometry}|{name}|{}|{}|{}", section(prefixes), tally.count, section(&tally.points))
    }
}

impl Snapshot {
    /// `None` unless the text is that of a snapshot of `size` variables.
    pub(crate) fn parse(text: &str, size: usize) -> Option<Self> {
        let points = |text: &str| rows::<BigInt>(text).filter(|rows| rows.iter().all(|row| row.len() == size));
        let [bounds, origin, basis, name, rest @ ..] = &text.split('|').collect::<Vec<_>>()[..] else { return None };
        let [lower, upper] = points(bounds)?.try_into().ok()?;
        let coset = Coset::from_exact(points(origin)?.pop()?, points(basis)?);
        let done = || {
            let [prefixes, count, found] = rest else { return None };
            let tally = Tally { count: count.parse().ok()?, points: points(found)? };
            let prefixes: BTreeSet<Prefix> = rows(prefixes)?.into_iter().collect();
            prefixes.iter().all(|prefix| (1..=coset.rank()).contains(&prefix.len())).then_some(Done { prefixes, tally })
        };
        let stage = match *name {
            "rounds" => Stage::Rounds(rows(rest.first()?)?.pop()?),
            "subtrees" => Stage::Subtrees(done()?),
            "hyperplanes" => Stage::Hyperplanes(done()?),
            _ => return None,
        };
        Some(Self { region: Region { lower, upper }, coset, stage })
    }
}

fn section<T: Display>(rows: impl IntoIterator<Item = impl AsRef<[T]>>) -> String {
    let mut text = String::new();
    for row in rows {
        // Writing to a string cannot fail.
        row.as_ref().iter().for_each(|number| _ = write!(text, "{number} "));
        text.push(';');
    }
    text
}

fn rows<T: FromStr>(section: &str) -> Option<Vec<Vec<T>>> {
    section
        .split_terminator(';')
        .map(|row| row.split_whitespace().map(|number| number.parse().ok()).collect())
        .collect()
}
