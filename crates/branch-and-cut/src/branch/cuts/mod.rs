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

use int_rows::{Sorting, Word};
use run_limits::{Limits, Stop};

use super::domain::Domain;
use super::label::{Labelled, Name};
use super::program::Program;
use super::relaxation::Relaxation;
use crate::branch::tuning::TUNING;
use implications::Implications;
use point::{Cut, Point};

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

struct Family {
    separate: fn(&mut Round, &mut Vec<Cut>),
    /// Whether its cuts tend to be too dense to keep.
    is_dense: bool,
}

const GOMORY: usize = 0;
const FAMILIES: [Family; 4] = [
    Family {
        separate: |round, cuts| gomory::separate(&mut round.point, &round.tableau, round.work, cuts),
        is_dense: true,
    },
    Family {
        separate: |round, cuts| round.implications.separate(&mut round.point, round.domain, round.work, cuts),
        is_dense: false,
    },
    Family {
        separate: |round, cuts| {
            aggregation::separate(&mut round.point, round.program_rows, round.number, round.work, cuts)
        },
        is_dense: false,
    },
    Family {
        separate: |round, cuts| zero_half::separate(&mut round.point, TUNING.tableau_rows, round.work, cuts),
        is_dense: true,
    },
];

/// How a family has fared. One whose cuts are not chosen sits out 0, 1, 3, 7 and then 15 rounds.
#[derive(Clone, Copy, Default)]
pub(super) struct Backoff {
    /// The rounds in a row in which it ran, and none of its cuts was chosen.
    failures: u32,
    rounds_off: u32,
}

impl Backoff {
    fn is_on(self) -> bool {
        self.rounds_off == 0
    }

    /// After a round without any cut, every family is tried again.
    fn follow(&mut self, was_chosen: bool, is_round_empty: bool) {
        *self = match self.rounds_off {
            0 if was_chosen => Self::default(),
            0 => Self { failures: self.failures + 1, rounds_off: (1 << self.failures.min(4)) - 1 },
            left => Self { rounds_off: if is_round_empty { 0 } else { left - 1 }, ..*self },
        };
    }
}

/// By family.
pub(super) type Backoffs = [Backoff; FAMILIES.len()];

pub(super) struct Separator {
    pub(super) implications: Implications,
    pub(super) backoffs: Backoffs,
    /// Cuts that are not in the relaxation now.
    pool: Vec<Labelled>,
    next_name: Name,
    /// Whether each cut keeps its derivation. The most verbose log asks for that.
    pub(super) keeps_derivations: bool,
    rounds: usize,
}

impl Separator {
    pub(super) fn new(program: &Program, backoffs: Backoffs, limits: &Limits) -> Self {
        Self {
            implications: Implications::new(program.columns(), limits.memory() / 8),
            backoffs,
            pool: Vec::new(),
            next_name: program.rows.len() + program.cuts.len(),
            keeps_derivations: log::log_enabled!(log::Level::Trace),
            rounds: 0,
        }
    }

    /// Keeps cuts that have left the relaxation, in case they are violated again.
    pub(super) fn keep(&mut self, cuts: Vec<Labelled>) {
        self.pool.extend(cuts);
        self.pool.drain(..self.pool.len().saturating_sub(TUNING.most_pooled));
    }

    pub(super) fn bytes(&self) -> u64 {
        self.implications.bytes() + self.pool.iter().map(|cut| 16 * cut.1.terms.len() as u64).sum::<u64>()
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
        let tableau = if self.backoffs[GOMORY].is_on() {
            gomory::tableau_rows(relaxation, TUNING.tableau_rows)
        } else {
            Vec::new()
        };
        let (point, implications) =
            (Point::new(relaxation, domain, self.next_name, self.keeps_derivations), &mut self.implications);
        let (program_rows, work) = (program.rows.len(), TUNING.separation_work.at(program.size()));
        let mut round = Round { point, domain, implications, tableau, program_rows, number: self.rounds, work };
        let mut cuts: Vec<(Option<usize>, Cut)> = Vec::new();
        for row in std::mem::take(&mut self.pool) {
            round.point.rate(row).map_or_else(|row| self.pool.push(row), |cut| cuts.push((None, cut)));
        }
        for (family, Family { separate, is_dense }) in
            FAMILIES.into_iter().enumerate().filter(|pair| self.backoffs[pair.0].is_on())
        {
            let mut found = Vec::new();
            separate(&mut round, &mut found);
            found.iter().for_each(|cut| round.domain.debug_solution().check("a cut", |point| cut.row.holds(point)));
            found.retain(|cut| !is_dense || cut.row.terms.len() <= round.point.longest_cut());
            cuts.extend(found.into_iter().map(|cut| (Some(family), cut)));
            limits.spend(0)?;
        }
        let chosen = select(
            &mut round.point,
            cuts,
            TUNING.round_cuts + program_rows / 2,
            TUNING.round_terms + program.size() as usize / 4,
        );
        for (family, backoff) in self.backoffs.iter_mut().enumerate() {
            backoff.follow(chosen.iter().any(|cut| cut.0 == Some(family)), chosen.is_empty());
        }
        self.next_name = round.point.next_name;
        limits.spend(round.point.work)?;
        domain.spend(limits)?;
        let count = chosen.len();
        for (_, cut) in chosen {
            cut.0.derivation.iter().for_each(|derivation| log::trace!("branch: cut r{} is {derivation}", cut.0.name));
            relaxation.add_cut(cut);
        }
        Ok(count)
    }
}

/// The deepest and sparsest cuts that are not nearly parallel, up to a number of rows and of terms.
fn select<T>(point: &mut Point, mut cuts: Vec<(T, Cut)>, most: usize, most_terms: usize) -> Vec<(T, Labelled)> {
    let score = |cut: &Cut| cut.efficacy / (10.0 + cut.row.terms.len() as f64).cbrt();
    cuts.order_by(|a, b| score(&b.1).total_cmp(&score(&a.1)));
    let least = cuts.first().map_or(0.0, |best| TUNING.least_share_of_efficacy * best.1.efficacy.min(0.5));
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
        if cosines.iter().all(|&cosine| cosine < TUNING.parallel * cut.norm) {
            cut.row
                .terms
                .iter()
                .for_each(|&(column, factor)| uses[column].push((chosen.len(), factor.float() / cut.norm)));
            terms += cut.row.terms.len();
            chosen.push((family, (cut.label, cut.row)));
            if chosen.len() >= most || terms >= most_terms {
                break;
            }
        }
    }
    chosen
}
