//! Breaking the symmetry among identical bins, machines and colours.
//!
//! If symmetries take a column, the *leader*, to each of some others, then some optimum has the leader at least as
//! large as all of those. The symmetries that leave the leader in place remain, and give the next leader. With three
//! identical bins, the first item goes in bin 1, and the second in bin 1 or 2.
//!
//! Source: Salvagnin, "Symmetry breaking inequalities from the Schreier-Sims table" (2018).

mod colouring;

use int_rows::{Interval, Row, Word};
use run_limits::{Limits, Stop};
use rustc_hash::FxHashMap;
use search_core::DebugSolution;

use super::domain::{Domain, Literal};
use super::program::{Program, Range};
use crate::branch::tuning::TUNING;
use colouring::{Colouring, cells};

/// Rows and bounds that keep an optimum.
pub(super) struct Breaking {
    pub(super) rows: Vec<Row<i64>>,
    pub(super) bounds: Vec<Range>,
    /// Its image that is kept.
    pub(super) debug_solution: DebugSolution<i64>,
}

/// The columns that a leader can be taken to, each with the column and the symmetry by which it was reached.
struct Orbit {
    symmetries: Vec<Vec<usize>>,
    members: Vec<usize>,
    reached_by: FxHashMap<usize, Option<(usize, usize)>>,
}

impl Orbit {
    fn add(&mut self, symmetry: Vec<usize>) {
        self.symmetries.push(symmetry);
        let mut next = 0;
        while let Some(&from) = self.members.get(next) {
            for (index, symmetry) in self.symmetries.iter().enumerate() {
                self.reached_by.entry(symmetry[from]).or_insert_with(|| {
                    self.members.push(symmetry[from]);
                    Some((from, index))
                });
            }
            next += 1;
        }
    }

    /// The image of a point in which the leader is the largest.
    fn representative(&self, point: &[i64]) -> Option<Vec<i64>> {
        let (mut column, mut point) = (*self.members.iter().max_by_key(|&&member| point[member])?, point.to_vec());
        while let Some((from, index)) = self.reached_by[&column] {
            (column, point) = (from, self.symmetries[index].iter().map(|&image| point[image]).collect());
        }
        Some(point)
    }
}

/// `None` if no symmetry turns up within `work`.
pub(super) fn find(
    program: &Program,
    mut debug_solution: DebugSolution<i64>,
    work: u64,
    limits: &Limits,
) -> Result<Option<Breaking>, Stop> {
    let mut colouring = Colouring::new(program);
    let (mut colours, mut leaders) = (colouring.first(), Vec::<usize>::new());
    let (mut domain, mut rows, mut spent, mut is_broken) = (None, Vec::new(), 0, false);
    while colouring.work < work {
        limits.spend(colouring.work - std::mem::replace(&mut spent, colouring.work))?;
        let cells = cells(&colours);
        if cells.len() == colours.len() {
            break;
        }
        let domain = domain.get_or_insert_with(|| Domain::new(program, DebugSolution::NONE));
        colouring.work += 10 * program.size() + 50 * colours.len() as u64;
        let Some(leader) = choose_leader(program, domain, &colours, &cells) else { break };
        let next = colouring.singled_out(&colours, leader);
        let mut orbit =
            Orbit { symmetries: Vec::new(), members: vec![leader], reached_by: [(leader, None)].into_iter().collect() };
        let mut misses = 0;
        for &other in &cells[&colours[leader]] {
            if !orbit.reached_by.contains_key(&other) && misses < TUNING.orbit_misses && colouring.work < work {
                let image = colouring.singled_out(&colours, other);
                match colouring.matching(next.clone(), image, work) {
                    Some(symmetry) if leaders.iter().all(|&earlier| symmetry[earlier] == earlier) => {
                        orbit.add(symmetry)
                    }
                    _ => misses += 1,
                }
                limits.spend(colouring.work - std::mem::replace(&mut spent, colouring.work))?;
            }
        }
        debug_solution = debug_solution.and_then(|point| orbit.representative(point));
        is_broken |= orbit.members.len() > 1;
        order(domain, leader, &orbit.members[1..], &mut rows);
        colours = next;
        leaders.push(leader);
        if !domain.settle_root(TUNING.nogoods) {
            // The search finds that out again, and says so.
            break;
        }
    }
    limits.spend(colouring.work - spent)?;
    Ok(domain.filter(|_| is_broken).map(|domain| Breaking { rows, bounds: domain.ranges(), debug_solution }))
}

/// Requires `leader >= follower`. A 0-1 follower that the leader excludes is then 0.
fn order(domain: &mut Domain, leader: usize, followers: &[usize], rows: &mut Vec<Row<i64>>) {
    let (lower, upper) = domain.range(leader);
    let implied = (upper == lower + 1).then(|| domain.implications(Literal::at_least(leader, upper))).flatten();
    let mut implied = implied.unwrap_or_default();
    implied.sort_unstable();
    for &follower in followers {
        let excluded = Literal::at_most(follower, lower);
        if implied.binary_search(&excluded).is_ok() {
            domain.add_fact(excluded, "breaking symmetry");
        } else {
            let row = Row::new([(leader, 1), (follower, -1)], Interval::at_least(0));
            domain.add_row(&row);
            rows.push(row);
        }
    }
}

/// Best is a column in a choice of at most one among its look-alikes, with few other options left, and heavy in its rows.
fn choose_leader(
    program: &Program,
    domain: &Domain,
    colours: &[u64],
    cells: &FxHashMap<u64, Vec<usize>>,
) -> Option<usize> {
    let (mut options, mut weights) = (vec![usize::MAX; colours.len()], vec![0.0; colours.len()]);
    let mut alike: FxHashMap<u64, usize> = FxHashMap::default();
    for row in &program.rows {
        let largest = row.terms.iter().map(|term| term.1.abs()).max().unwrap_or(1).float();
        row.terms.iter().for_each(|&(column, factor)| weights[column] += factor.float().abs() / largest);
        let is_choice = row.terms.iter().all(|term| term.1 == 1) && row.sides.upper == Some(1)
            || row.terms.iter().all(|term| term.1 == -1) && row.sides.lower == Some(-1);
        let open = || row.terms.iter().map(|term| term.0).filter(|&column| is_choice && !domain.is_fixed(column));
        alike.clear();
        open().for_each(|column| *alike.entry(colours[column]).or_default() += 1);
        let count = open().count() + usize::from(row.sides.fixed().is_none());
        for column in open().filter(|&column| alike[&colours[column]] > 1) {
            options[column] = options[column].min(count - alike[&colours[column]]);
        }
    }
    let size = |column: usize| cells[&colours[column]].len();
    let candidates = (0..colours.len()).filter(|&column| {
        !domain.is_fixed(column)
            && size(column) > 1
            && (options[column] < usize::MAX || size(column) <= TUNING.longest_order)
    });

    candidates.min_by(|&a, &b| {
        options[a].cmp(&options[b]).then(weights[b].total_cmp(&weights[a])).then(size(b).cmp(&size(a)))
    })
}
