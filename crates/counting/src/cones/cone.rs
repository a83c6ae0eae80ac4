//! Barvinok's signed decomposition of a cone into unimodular ones, made on its facets' normals.
//!
//! A cone is `W y >= W v` for an integer matrix `W` and an apex `v`, and its *index* is `|det W|`. Take an integer row
//! `w = α W` with every `|α[i]| <= 1/2`. Putting it in the place of row `i` multiplies the index by `α[i]`, and those
//! cones, each with the sign of its `α[i]`, add up to the first. What is left over holds whole lines, and counts as 0.
//!
//! For the normals (1, 0) and (1, 2), of index 2, `w = (1, 1)` is half their sum. It gives two cones of index 1.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use run_limits::{Limits, Stop};
use search_core::problem::dot;

use super::dictionary::{Dictionary, Form, eliminate, entry_work};
use super::limit::Term;
use crate::tuning::TUNING;

/// A cone with its sign in the decomposition. `W` itself is never needed.
#[derive(Clone)]
pub(super) struct Cone {
    is_negated: bool,
    index: BigInt,
    /// A basis of the lattice of all `index * α`, such as the rows of `index * W^-1`. It is empty at index 1.
    lattice: Vec<Vec<BigInt>>,
    /// The generic direction times `index * W^-1`.
    slopes: Vec<BigInt>,
    /// `W v`, times the index of the cone that was split first.
    apex: Vec<BigInt>,
}

impl Cone {
    /// The cone of the tight inequalities. The dictionary carries the direction, and then the coordinates.
    pub(super) fn at(dictionary: &Dictionary, forms: &[Form]) -> Self {
        let (index, carried) = (dictionary.determinant.clone(), &dictionary.carried);
        let coordinates = if index.is_one() { &[] } else { &carried[1..] };
        Self {
            is_negated: false,
            lattice: coordinates.iter().map(|form| form[1..].to_vec()).collect(),
            slopes: carried[0][1..].to_vec(),
            apex: dictionary.tight.iter().map(|&row| -&forms[row][0] * &index).collect(),
            index,
        }
    }

    /// Visits the generating function of each unimodular cone in the decomposition.
    pub(super) fn split(self, limits: &Limits, mut visit: impl FnMut(&Term) -> Result<(), Stop>) -> Result<(), Stop> {
        let (scale, mut pending) = (self.index.clone(), vec![self]);
        while let Some(mut cone) = pending.pop() {
            if cone.index.is_one() {
                // At index 1, `W y` runs through all integer vectors, so the cone's points start at `W v` rounded up.
                let corner: Vec<BigInt> = cone.apex.iter().map(|entry| entry.div_ceil(&scale)).collect();
                visit(&Term { is_negated: cone.is_negated, shift: dot(&cone.slopes, &corner), slopes: cone.slopes })?;
                continue;
            }
            let (short, dimension) = (cone.short_row(limits)?, cone.slopes.len());
            let height = dot(&short, &cone.apex) / &cone.index;
            // Where `α[i]` is 0, the cone would have dependent normals, and so whole lines.
            for place in (0..dimension).filter(|&place| !short[place].is_zero()) {
                pending.push(cone.with_row(&short, place, &height));
                limits.spend(
                    (dimension * (2 + pending[pending.len() - 1].lattice.len())) as u64 * entry_work(&cone.index),
                )?;
            }
        }
        Ok(())
    }

    /// `index * α` for a short `α` with a positive entry. With none, the cones would add up to all of space instead.
    fn short_row(&mut self, limits: &Limits) -> Result<Vec<BigInt>, Stop> {
        // Multiples of the index may be taken off any entry, since the rows of W are integer rows too.
        let mut short: Vec<BigInt> =
            if let Some(index) = self.index.to_i64().filter(|index| *index <= TUNING.small_index) {
                limits.spend(self.lattice.len().pow(2) as u64 * (40 + 2 * index as u64))?;
                let residue = |entry: &BigInt| (entry % index).to_i64().expect("a remainder is below its modulus");
                let rows: Vec<Vec<i64>> = self.lattice.iter().map(|row| row.iter().map(residue).collect()).collect();
                let multiples =
                    rows.iter().flat_map(|row| (1..=index / 2).map(|times| row.iter().map(move |entry| entry * times)));
                shortest(multiples, &index).into_iter().map(BigInt::from).collect()
            } else {
                self.lattice = lattice::reduced(std::mem::take(&mut self.lattice), limits)?;
                shortest(self.lattice.iter().map(|row| row.iter().cloned()), &self.index)
            };
        if !short.iter().any(Signed::is_positive) {
            short.iter_mut().for_each(|entry| *entry = -std::mem::take(entry));
        }
        Ok(short)
    }

    /// The cone that has the row `short * W / index` at `place`. That row times the apex is `height`.
    fn with_row(&self, short: &[BigInt], place: usize, height: &BigInt) -> Self {
        let is_negative = short[place].is_negative();
        let restate = |row: &Vec<BigInt>| {
            let mut row = row.clone();
            eliminate(&mut row, short, place, &self.index);
            if is_negative { row.into_iter().map(|entry| -entry).collect() } else { row }
        };
        let (index, mut apex) = (short[place].abs(), self.apex.clone());
        apex[place] = height.clone();
        let lattice = if index.is_one() { Vec::new() } else { self.lattice.iter().map(restate).collect() };
        Self { is_negated: self.is_negated != is_negative, index, lattice, slopes: restate(&self.slopes), apex }
    }
}

/// Among the rows, with each entry at its residue nearest to 0, the one with the least sum of sizes that is not 0.
fn shortest<N: Integer + Signed + Clone>(
    rows: impl Iterator<Item = impl Iterator<Item = N> + Clone>,
    index: &N,
) -> Vec<N> {
    let nearest = |entry: N| {
        let above = entry.mod_floor(index);
        if above.clone() + above.clone() > *index { above - index.clone() } else { above }
    };
    let sized = rows.map(|row| (row.clone().fold(N::zero(), |sum, entry| sum + nearest(entry).abs()), row));
    let best = sized.filter(|(size, _)| !size.is_zero()).min_by(|a, b| a.0.cmp(&b.0));
    best.expect("above index 1, some integer row is no integer combination of the normals").1.map(nearest).collect()
}
