//! Cutting planes: one separator a file, and the choice among what they find.
//!
//! Floats choose which rows to combine. The combination and its rounding are exact, so every cut holds for all integer
//! points of the root's box that are within the cutoff.

mod aggregation;
mod base;
mod cover;
mod gomory;
mod implications;
mod point;
mod rounding;
mod zero_half;

use int_rows::{Row, Word};
use run_limits::{Limits, Stop};

use super::domain::Domain;
use super::program::Program;
use super::relaxation::Relaxation;
use implications::Implications;
use point::{Cut, Point};

/// Of two cuts whose angle has a greater cosine, only the better is taken.
const PARALLEL: f64 = 0.8;
const MOST_POOLED: usize = 5000;
const TABLEAU_ROWS: usize = 100;

/// What a separator is given: the point, and the work that it may spend.
struct Round<'a, 'b> {
    point: Point<'a>,
    domain: &'b mut Domain,
    implications: &'b mut Implications,
    tableau: Vec<Vec<(usize, f64)>>,
    program_rows: usize,
    number: usize,
    work: u64,
}

/// A separator, and whether its cuts tend to be too dense to keep.
type Family = (fn(&mut Round, &mut Vec<Cut>), bool);

const FAMILIES: [Family; 4] = [
    (|round, cuts| gomory::separate(&mut round.point, &round.tableau, round.work, cuts), true),
    (|round, cuts| round.implications.separate(&mut round.point, round.domain, round.work, cuts), false),
    (|round, cuts| aggregation::separate(&mut round.point, round.program_rows, round.number, round.work, cuts), false),
    (|round, cuts| zero_half::separate(&mut round.point, TABLEAU_ROWS, round.work, cuts), true),
];

/// By family: the rounds in a row in which none of its cuts was chosen, and the rounds that it still sits out.
pub(super) type Rests = [(u32, u32); FAMILIES.len()];

pub(super) struct Separator {
    pub(super) implications: Implications,
    pub(super) rests: Rests,
    /// Cuts that are not in the relaxation now.
    pool: Vec<Row<i64>>,
    rounds: usize,
}

impl Separator {
    pub(super) fn new(program: &Program, rests: Rests, limits: &Limits) -> Self {
        Self {
            implications: Implications::new(program.columns(), limits.memory() / 8),
            rests,
            pool: Vec::new(),
            rounds: 0,
        }
    }

    /// Keeps cuts that have left the relaxation, in case they are violated again.
    pub(super) fn keep(&mut self, cuts: Vec<Row<i64>>) {
        self.pool.extend(cuts);
        self.pool.drain(..self.pool.len().saturating_sub(MOST_POOLED));
    }

    pub(super) fn bytes(&self) -> u64 {
        self.implications.bytes() + self.pool.iter().map(|cut| 16 * cut.terms.len() as u64).sum::<u64>()
    }

    /// Adds cuts off the relaxation's point, and returns how many.
    pub(super) fn separate(
        &mut self,
        program: &Program,
        relaxation: &mut Relaxation,
        domain: &mut Domain,
        limits: &Limits,
    ) -> Result<usize, Stop> {
        self.rounds += 1;
        let tableau = if self.rests[0].1 == 0 { gomory::tableau_rows(relaxation, TABLEAU_ROWS) } else { Vec::new() };
        let (point, implications) = (Point::new(relaxation, domain), &mut self.implications);
        let (program_rows, work) = (program.rows.len(), 500_000 + 100 * program.size());
        let mut round = Round { point, domain, implications, tableau, program_rows, number: self.rounds, work };
        let mut cuts: Vec<(Option<usize>, Cut)> = Vec::new();
        for row in std::mem::take(&mut self.pool) {
            round.point.rate(row).map_or_else(|row| self.pool.push(row), |cut| cuts.push((None, cut)));
        }
        for (family, (separate, is_dense)) in FAMILIES.into_iter().enumerate().filter(|pair| self.rests[pair.0].1 == 0)
        {
            let mut found = Vec::new();
            separate(&mut round, &mut found);
            found.iter().for_each(|cut| round.domain.debug_solution().check("a cut", |point| cut.row.holds(point)));
            found.retain(|cut| !is_dense || cut.row.terms.len() <= round.point.longest_cut());
            cuts.extend(found.into_iter().map(|cut| (Some(family), cut)));
            limits.spend(0)?;
        }
        let chosen = select(&mut round.point, cuts, 50 + program_rows / 2, 2000 + program.size() as usize / 4);
        for (family, (failures, rest)) in self.rests.iter_mut().enumerate() {
            (*failures, *rest) = match *rest {
                0 if chosen.iter().any(|cut| cut.0 == Some(family)) => (0, 0),
                0 => (*failures + 1, (1 << (*failures).min(4)) - 1),
                _ => (*failures, if chosen.is_empty() { 0 } else { *rest - 1 }),
            };
        }
        limits.spend(round.point.work)?;
        domain.spend(limits)?;
        let count = chosen.len();
        chosen.into_iter().for_each(|cut| relaxation.add_cut(cut.1));
        Ok(count)
    }
}

/// The deepest and sparsest cuts that are not nearly parallel, up to a number of rows and of terms.
fn select<T>(point: &mut Point, mut cuts: Vec<(T, Cut)>, most: usize, most_terms: usize) -> Vec<(T, Row<i64>)> {
    let score = |cut: &Cut| cut.efficacy / (10.0 + cut.row.terms.len() as f64).cbrt();
    cuts.sort_by(|a, b| score(&b.1).total_cmp(&score(&a.1)));
    let least = cuts.first().map_or(0.0, |best| 0.05 * best.1.efficacy.min(0.5));
    // By column: the chosen cuts that it stands in, and its share of their length.
    let mut uses: Vec<Vec<(usize, f64)>> = vec![Vec::new(); point.columns()];
    let (mut chosen, mut cosines, mut terms) = (Vec::new(), Vec::new(), 0);
    for (family, cut) in cuts.into_iter().filter(|cut| cut.1.efficacy >= least).take(10 * most) {
        cosines.clear();
        cosines.resize(chosen.len(), 0.0);
        for &(column, factor) in &cut.row.terms {
            uses[column].iter().for_each(|&(other, share)| cosines[other] += share * factor.float());
            point.work += 2 * uses[column].len() as u64 + 5;
        }
        if cosines.iter().all(|&cosine| cosine < PARALLEL * cut.norm) {
            cut.row
                .terms
                .iter()
                .for_each(|&(column, factor)| uses[column].push((chosen.len(), factor.float() / cut.norm)));
            terms += cut.row.terms.len();
            chosen.push((family, cut.row));
            if chosen.len() >= most || terms >= most_terms {
                break;
            }
        }
    }
    chosen
}
