//! Colour refinement, and the search for a symmetry that takes one column to another.
//!
//! Columns start with a colour for their cost and bounds. Each round mixes in the colours of the rows, and those the
//! colours of their columns. Hashes only suggest: every permutation is checked against the program.
//!
//! Source: Darga, Sakallah and Markov, "Faster symmetry discovery using sparsity of symmetries" (2008).

use std::hash::BuildHasher;

use int_rows::Row;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::branch::program::Program;

/// The nanoseconds that a round takes for each term.
const TERM_WORK: u64 = 5;

fn mix(first: u64, second: u64) -> u64 {
    let mixed = (first ^ second.wrapping_mul(0x9e37_79b9_7f4a_7c15)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    (mixed ^ mixed >> 31).wrapping_mul(0x94d0_49bb_1331_11eb) ^ mixed >> 17
}

pub(super) struct Colouring<'a> {
    program: &'a Program,
    rows: FxHashSet<&'a Row<i64>>,
    pub(super) work: u64,
}

/// The columns of each colour.
pub(super) fn cells(colours: &[u64]) -> FxHashMap<u64, Vec<usize>> {
    let mut cells: FxHashMap<u64, Vec<usize>> = FxHashMap::default();
    colours.iter().enumerate().for_each(|(column, &colour)| cells.entry(colour).or_default().push(column));
    cells
}

impl<'a> Colouring<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        Self { program, rows: FxHashSet::default(), work: 0 }
    }

    /// The colours that no symmetry can change.
    pub(super) fn first(&mut self) -> Vec<u64> {
        let own = self.program.costs.iter().zip(&self.program.bounds).map(|own| FxBuildHasher.hash_one(own));
        self.refined(own.collect())
    }

    /// The colours that no symmetry can change if it leaves `column` in place.
    pub(super) fn singled_out(&mut self, colours: &[u64], column: usize) -> Vec<u64> {
        let mut colours = colours.to_vec();
        colours[column] = mix(colours[column], 1);
        self.refined(colours)
    }

    fn refined(&mut self, mut colours: Vec<u64>) -> Vec<u64> {
        let count = |colours: &[u64]| colours.iter().collect::<FxHashSet<_>>().len();
        let mut known = count(&colours);
        while known < colours.len() {
            let mut next: Vec<u64> = colours.iter().map(|&colour| mix(colour, 2)).collect();
            for Row { terms, sides } in &self.program.rows {
                let seen = terms.iter().map(|&(column, factor)| mix(colours[column], factor as u64));
                // Hashes are meant to wrap.
                let row = seen.fold(FxBuildHasher.hash_one(sides), u64::wrapping_add);
                terms.iter().for_each(|&(at, factor)| next[at] = next[at].wrapping_add(mix(row, factor as u64)));
            }
            self.work += TERM_WORK * self.program.size() + 20 * next.len() as u64;
            colours = next;
            if std::mem::replace(&mut known, count(&colours)) >= known {
                break;
            }
        }
        colours
    }

    /// A symmetry that takes each column to one that has its `left` colour on the `right`, if a greedy search finds it.
    pub(super) fn matching(&mut self, mut left: Vec<u64>, mut right: Vec<u64>, end: u64) -> Option<Vec<usize>> {
        while self.work < end {
            let moved = || (0..left.len()).filter(|&column| left[column] != right[column]);
            let mut images: FxHashMap<u64, Vec<usize>> = FxHashMap::default();
            moved().for_each(|column| images.entry(right[column]).or_default().push(column));
            self.work += 10 * left.len() as u64;
            let (mut permutation, mut open): (Vec<usize>, _) = ((0..left.len()).collect(), None);
            for column in moved() {
                let choices = images.get(&left[column])?;
                // A swap is the likeliest to leave the rest alone.
                permutation[column] =
                    *choices.iter().find(|&&image| left[image] == right[column]).unwrap_or(&choices[0]);
                open = open.or((choices.len() > 1).then_some(column));
            }
            let Some(column) = open else { return self.is_symmetry(&permutation).then_some(permutation) };
            (left, right) = (self.singled_out(&left, column), self.singled_out(&right, permutation[column]));
        }
        None
    }

    fn is_symmetry(&mut self, permutation: &[usize]) -> bool {
        let Program { costs, bounds, rows, .. } = self.program;
        if self.rows.is_empty() {
            self.rows.extend(rows);
        }
        self.work += 2 * TERM_WORK * self.program.size();
        let mut is_taken = vec![false; permutation.len()];
        let fits = |(from, &to): (usize, &usize)| {
            !std::mem::replace(&mut is_taken[to], true) && costs[from] == costs[to] && bounds[from] == bounds[to]
        };
        let image =
            |row: &Row<i64>| Row::new(row.terms.iter().map(|&(at, factor)| (permutation[at], factor)), row.sides);
        let mut touched = rows.iter().filter(|row| row.terms.iter().any(|term| permutation[term.0] != term.0));
        permutation.iter().enumerate().all(fits) && touched.all(|row| self.rows.contains(&image(row)))
    }
}
