//! Theorem 2.1 over the box and the rows not yet folded.
//!
//! Those rows still hold at any solution of the final equation, so a false solution must satisfy them too. Each
//! combination of them with the two equations gives a half-plane, which takes a piece off the polygon of deviations.
//! If `x + y <= 1` is still to come, the deviation of `x + y + z = 1` is at most 1, and not 2.
//!
//! Linear programs suggest the combinations, and the half-planes are evaluated exactly.

use ilp_model::record::Multiple;
use int_rows::Sorting;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use run_limits::Stop;

use super::chain::{Chain, HalfPlane};
use super::folder::{Block, Folder};
use super::relaxation::{Multipliers, Relaxation, Scaled};
use super::tight::{self, Care, Measure};
use crate::Equation;
use crate::error::Halt;
use crate::numbers::{Two, add_product, cross, two};
use crate::zonotope::Generators;

/// The work of one term of an exact combination, in rough nanoseconds.
const EXACT_TERM_WORK: u64 = 100;
/// What a program costs at least, and for each of its terms.
pub(super) const PROGRAM_WORK: f64 = 2e4;
const PROGRAM_TERM_WORK: f64 = 60.0;
/// So many terms of rows outside the block are kept at hand.
const MOST_OUTSIDE_TERMS: usize = 20_000;

/// Where the polygon is trimmed. Its top and bottom always are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Probe {
    /// Next to the multipliers that are best over the box.
    Near,
    /// Also at both ends of the two lines nearest the origin.
    Widely,
}

/// A row of the model that is not yet folded.
pub(super) struct Helper<'a> {
    chain: &'a Chain,
    scaled: Scaled,
}

impl Folder<'_> {
    fn helper<'c>(&self, chain: &'c Chain) -> Helper<'c> {
        Helper { chain, scaled: Scaled::new(&chain.equation, self.bounds, |item| self.is_singleton[item]) }
    }

    /// The standing rows outside the block that have the most items in common with it.
    pub(super) fn outside_helpers<'c>(&self, block: &Block<'c>) -> Vec<Helper<'c>> {
        let mut is_inside = vec![false; self.bounds.len()];
        block.rows.iter().flat_map(|row| &row.equation.terms).for_each(|(item, _)| is_inside[*item] = true);
        let mut ranked = block.standing.to_vec();
        ranked.order_by_cached_key(|row| {
            let terms = &row.equation.terms;
            std::cmp::Reverse(1000 * terms.iter().filter(|term| is_inside[term.0]).count() / terms.len().max(1))
        });
        let mut terms = 0;
        let fits = |row: &&Chain| {
            terms += row.equation.terms.len();
            terms <= MOST_OUTSIDE_TERMS
        };
        ranked.into_iter().take_while(fits).map(|row| self.helper(row)).collect()
    }

    /// Folds a block in the order of `rows`, and says how much of `work` that took.
    pub(super) fn fold_by_projection(
        &self,
        block: &Block<'_>,
        (rows, outside): (&[&Chain], &[Helper<'_>]),
        (measure, probe): (Measure, Probe),
        work: f64,
    ) -> Result<(Chain, f64), Halt> {
        let inside: Vec<_> = rows.iter().map(|row| self.helper(row)).collect();
        let programs = if probe == Probe::Near { 4 } else { 8 };
        let (mut chain, mut spent, mut weights) = (rows[0].clone(), 0.0, vec![0.0; self.bounds.len()]);
        for (index, next) in rows.iter().enumerate().skip(1) {
            self.limits.report(format_args!("folding over the rows not yet folded: {} to go", rows.len() - index));
            let (measure, mut planes) = (block.measure_at(index, measure), vec![]);
            // Programs shrink as rows are folded, so each may take twice the average of what is left.
            let allowed = 2.0 * (work - spent) / ((rows.len() - index) * programs) as f64;
            if allowed > PROGRAM_WORK {
                let deviations = chain.deviations(next, self.bounds);
                let mut projection = Projection::new(self, [&chain, next], &deviations);
                let later = inside[index + 1..].iter().chain(outside);
                spent += projection.choose_helpers(later, (allowed / PROGRAM_TERM_WORK) as usize, &mut weights) as f64;
                if !projection.helpers.is_empty() {
                    let t = tight::multipliers(&deviations, &[], measure, Care::Rough).t;
                    spent += projection.find(&t, probe, allowed as u64, &mut planes)? as f64;
                }
            }
            let step = self.tight_step(&chain, next, &planes, measure)?;
            chain = chain.folded(next, step, self.bounds);
        }
        Ok((chain, spent))
    }
}

/// One fold, in coordinates where `x` is the deviation of a long equation and `y` that of a short one.
struct Projection<'a> {
    folder: &'a Folder<'a>,
    /// The two as combinations of the equations being folded.
    frame: [Two; 2],
    equations: [Equation; 2],
    scaled: [Scaled; 2],
    helpers: Vec<&'a Helper<'a>>,
}

impl<'a> Projection<'a> {
    fn new(folder: &'a Folder<'a>, [first, second]: [&Chain; 2], deviations: &Generators) -> Self {
        let frame = tight::reduced_frame(deviations);
        let equations = frame.each_ref().map(|times| first.equation.clone().combined(&second.equation, times));
        let scaled = equations.each_ref().map(|equation| Scaled::new(equation, folder.bounds, |_| false));
        Self { folder, frame, equations, scaled, helpers: vec![] }
    }

    /// Takes those that have the most in common with the two equations, up to so many terms, and returns the work.
    /// `weights` is zero before and after.
    fn choose_helpers(&mut self, all: impl Iterator<Item = &'a Helper<'a>>, most: usize, weights: &mut [f64]) -> u64 {
        let own_terms = || self.scaled.iter().flat_map(|scaled| &scaled.row.terms);
        own_terms().for_each(|(item, factor)| weights[*item] += factor.abs());
        let mut work = EXACT_TERM_WORK * self.equations[0].terms.len() as u64;
        let overlap = |helper: &'a Helper<'a>| {
            let terms = &helper.scaled.row.terms;
            work += 2 * terms.len() as u64 + 30;
            (terms.iter().map(|(item, _)| weights[*item]).sum::<f64>() / (terms.len() as f64).sqrt().max(1.0), helper)
        };
        let mut ranked: Vec<_> = all.map(overlap).collect();
        own_terms().for_each(|(item, _)| weights[*item] = 0.0);
        ranked.order_by(|a, b| b.0.total_cmp(&a.0));
        if ranked.first().is_some_and(|(overlap, _)| *overlap > 0.0) {
            let mut terms = self.scaled[1].row.terms.len();
            let fits = |helper: &&Helper<'_>| {
                terms += helper.scaled.row.terms.len() + 4;
                terms <= most
            };
            self.helpers = ranked.into_iter().map(|(_, helper)| helper).take_while(fits).collect();
        }
        work
    }

    /// Adds half-planes near `t`, which is best over the box, with some work `allowed` to each. Returns the work.
    fn find(&self, t: &Two, probe: Probe, allowed: u64, planes: &mut Vec<HalfPlane>) -> Result<u64, Stop> {
        let [x, y] = self.frame.each_ref().map(|axis| cross(axis, t));
        let mut ends = vec![(y.abs(), x.is_positive() == y.is_positive())];
        if probe == Probe::Widely {
            ends.extend([true, false].map(|from_above| (BigInt::one(), from_above)));
            ends.order();
            ends.dedup();
        }
        // A height bounds `y`. A line bounds `x` where `y` is given.
        let lines = ends.into_iter().flat_map(|(y, above)| [(Some(-&y), !above), (Some(y), above)]);
        let rows = [&self.scaled[1]].into_iter().chain(self.helpers.iter().map(|helper| &helper.scaled));
        let (mut relaxation, mut work) = (Relaxation::new(rows.collect()), 0);
        for (line, from_above) in [(None, true), (None, false)].into_iter().chain(lines) {
            let axis = usize::from(line.is_none());
            relaxation.set_first_deviation(line.as_ref());
            let found = relaxation.bound(&self.scaled[axis], from_above, allowed, self.folder.limits)?;
            planes.extend(self.half_plane(axis, found, &mut work));
        }
        Ok(work + relaxation.work())
    }

    /// Any multipliers give a valid half-plane. `None` if they use no helper, and so add nothing to the box.
    fn half_plane(&self, axis: usize, found: Multipliers, work: &mut u64) -> Option<HalfPlane> {
        let (mut of_pair, mut helpers, mut parts) = (two(0, 0), vec![], vec![]);
        of_pair[axis] = found.of_objective;
        for (row, times) in found.of_rows {
            match row.checked_sub(1) {
                Some(helper) => {
                    parts.push(&self.helpers[helper].chain.equation);
                    helpers.push(Multiple { row: self.helpers[helper].chain.row, times });
                }
                None => of_pair[1] += times,
            }
        }
        helpers.first()?;
        let all = of_pair.iter().chain(helpers.iter().map(|helper| &helper.times));
        let twos = all.filter_map(BigInt::trailing_zeros).min()?;
        of_pair.iter_mut().chain(helpers.iter_mut().map(|helper| &mut helper.times)).for_each(|times| *times >>= twos);
        let parts = parts.into_iter().zip(helpers.iter().map(|helper| &helper.times));
        let parts: Vec<_> = self.equations.iter().zip(&of_pair).filter(|part| !part.1.is_zero()).chain(parts).collect();
        *work += EXACT_TERM_WORK * parts.iter().map(|part| part.0.terms.len() as u64).sum::<u64>();
        let mut greatest = -parts.iter().map(|(equation, times)| &equation.total * *times).sum::<BigInt>();
        let terms = int_rows::combine(parts.iter().map(|(equation, times)| (&equation.terms[..], *times)));
        for (item, factor) in terms.iter().filter(|term| term.1.is_positive()) {
            add_product(&mut greatest, factor, &self.folder.bounds[*item]);
        }
        let form = [0, 1].map(|part| &of_pair[0] * &self.frame[0][part] + &of_pair[1] * &self.frame[1][part]);
        Some(HalfPlane { form, greatest, helpers })
    }
}
