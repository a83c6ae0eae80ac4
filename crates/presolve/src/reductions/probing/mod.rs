//! Probing: trying both values of a binary, and propagating each.
//!
//! If one value fails, the column takes the other. A bound that both imply holds anyway. A column that both fix is a
//! function of the binary, and goes. And an inequality that has room to spare at one value can take it up: with
//! `x + y <= 1` in binaries, `x + y - 2 z <= 0` has one to spare at `z = 1`, and becomes `x + y - z <= 0`.
//!
//! Source: Savelsbergh, "Preprocessing and probing techniques for mixed integer programming problems" (1994).

mod prober;

use std::cmp::Reverse;

use ilp_model::record::{Inference, Step};
use int_rows::{Change, Reason, Side, Signed, Sorting, Word};
use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::Done;
use crate::error::Halt;
use crate::interval::towards;
use crate::program::{Affine, Bound, Program, Snapshot, WORD_BITS, just};
use prober::{Case, Prober, VISIT_WORK};

/// The slacks of longer rows are not probed.
const LONGEST_CLIQUE: usize = 3;
/// Probing ends once this share of its work has gone by without a gain.
const PATIENCE: f64 = 0.25;

pub(super) fn reduce(program: &mut Program<'_>, end: u64) -> Done {
    if program.has_open_column() || !(0..program.bounds.len()).any(|column| program.is_binary(column)) {
        return Ok(());
    }
    let snapshot = program.snapshot(true);
    if snapshot.fits_words(program) {
        probe_all::<i64>(program, snapshot, WORD_BITS, end)
    } else {
        probe_all::<BigInt>(program, snapshot, u64::MAX, end)
    }
}

fn probe_all<W: Word>(program: &mut Program<'_>, snapshot: Snapshot, word_bits: u64, end: u64) -> Done {
    let mut places: Vec<_> =
        (0..snapshot.columns.len()).filter(|place| program.is_binary(snapshot.columns[*place])).collect();
    // Later runs start elsewhere, in case the work does not reach all columns.
    places.order_by_key(|place| {
        (program.probes[snapshot.columns[*place]], Reverse(program.length(snapshot.columns[*place])))
    });
    let is_short = |row: &usize| program.rows[*row].terms.len() <= LONGEST_CLIQUE && !program.is_equation(*row);
    let rows = program.constraints().filter(is_short).collect();
    let mut prober = Prober::<W>::new(program, snapshot, word_bits);
    prober.settle(program)?;
    let work = end.saturating_sub(program.work());
    let visit_work = if word_bits == WORD_BITS { VISIT_WORK } else { 6 * VISIT_WORK };
    let mut series = |program: &mut Program<'_>, indices: Vec<usize>, work: u64, probe: Probe<W>| -> Done {
        let (end, mut last_gain) = (program.work() + work, program.work());
        for index in indices {
            if program.work() > end.min(last_gain + (work as f64 * PATIENCE) as u64) || prober.has_outgrown_words {
                break;
            }
            program.limits.check()?;
            let (steps, visits) = (program.steps.len(), prober.propagator.work());
            probe(&mut prober, program, index)?;
            program.spend(visit_work * (prober.propagator.work() - visits + 30));
            if program.steps.len() > steps {
                last_gain = program.work();
            }
        }
        Ok(())
    };
    series(program, places, work, Prober::probe)?;
    series(program, rows, work / 4, Prober::probe_slack)
}

type Probe<W> = fn(&mut Prober<W>, &mut Program<'_>, usize) -> Done;

impl<W: Word> Prober<W> {
    fn probe(&mut self, program: &mut Program<'_>, place: usize) -> Done {
        let column = self.snapshot.columns[place];
        if !program.is_binary(column) {
            return Ok(());
        }
        program.probes[column] = program.probes[column].saturating_add(1);
        let up = self.case(program, Signed::new(place, Side::Lower));
        if self.refute(program, &up)? {
            return Ok(());
        }
        let down = self.case(program, Signed::new(place, Side::Upper));
        if self.refute(program, &down)? || self.join(program, [&up, &down])? {
            return Ok(());
        }
        let case = if up.spare.is_empty() { down } else { up };
        self.strengthen(program, &case)
    }

    /// If a case fails, fixes its binary at the other value. True if so.
    fn refute(&mut self, program: &mut Program<'_>, case: &Case<W>) -> Result<bool, Halt> {
        let Some(chain) = self.refutation(program, case) else { return Ok(false) };
        let Change { variable, value, .. } = &case.trail[0];
        self.split(program, case, [chain, vec![]], vec![(!*variable, W::one() - value)], &[])?;
        Ok(true)
    }

    /// The slack of a clique is a binary too. If the row fails with all its terms at their least, it is an equation.
    fn probe_slack(&mut self, program: &mut Program<'_>, row: usize) -> Done {
        let Some(side) = program.only_binding_side(row) else { return Ok(()) };
        let inequality = self.places[row].and_then(|place| self.propagator.inequality_of(place, side));
        let Some(inequality) = inequality.filter(|index| self.propagator.slack(*index).is_some_and(One::is_one)) else {
            return Ok(());
        };
        let case = self.case_at_least_activity(inequality);
        let Some(mut chain) = self.refutation(program, &case) else { return Ok(()) };
        let assumptions = case.trail.iter().take_while(|change| change.reason == Reason::Decision);
        let assumptions: Vec<_> = assumptions.map(|change| self.snapshot.bound(change)).collect();
        chain.insert(0, program.inference(&just(row), &assumptions));
        let (variable, end) = (program.activity(row), program.finite(program.activity(row), side));
        let loose = Bound { variable, side, value: end - towards(side) };
        let tight = Bound { variable, side: side.opposite(), value: end.clone() };
        let (case, bounds) = (program.recorded_bound(&loose), vec![program.recorded_bound(&tight)]);
        program.steps.push(Step::Split { case, chains: [chain, vec![]], bounds, ties: vec![] });
        program.tighten(tight)?;
        self.reload(program, [row])
    }

    /// Adopts what both cases imply. True if there was anything.
    fn join(&mut self, program: &mut Program<'_>, [up, down]: [&Case<W>; 2]) -> Result<bool, Halt> {
        up.trail[1..].iter().for_each(|change| self.first[change.variable.index()] = Some(change.value.clone()));
        let (mut bounds, mut ties, mut goals) = (vec![], vec![], [vec![], vec![]]);
        let (binary, committed) =
            (self.snapshot.columns[up.trail[0].variable.column()], self.propagator.lower_bounds());
        for Change { variable, value, .. } in down.trail[1..].iter().rev() {
            let [own, opposite] = [*variable, !*variable].map(|signed| self.first[signed.index()].take());
            let is_at_far_end = |signed: Signed, value: &W| (value.clone() + &committed[(!signed).index()]).is_zero();
            if let Some(own) = own {
                bounds.push((*variable, own.min(value.clone())));
                goals.iter_mut().for_each(|goals| goals.push(*variable));
            } else if is_at_far_end(*variable, value) && opposite.is_some_and(|value| is_at_far_end(!*variable, &value))
            {
                let column = self.snapshot.columns[variable.column()];
                let [at_up, at_down] =
                    [variable.side(), variable.side().opposite()].map(|side| program.finite(column, side));
                let slope = at_up - at_down;
                let constant = at_down - &slope * program.finite(binary, Side::Lower);
                ties.push((column, Affine { terms: vec![(binary, slope)], constant }));
                goals[0].push(!*variable);
                goals[1].push(*variable);
            }
        }
        up.trail.iter().for_each(|change| self.first[change.variable.index()] = None);
        if bounds.is_empty() && ties.is_empty() {
            return Ok(false);
        }
        let [of_up, of_down] = goals;
        let chains = [self.chain(program, up, of_up), self.chain(program, down, of_down)];
        self.split(program, up, chains, bounds, &ties)?;
        Ok(true)
    }

    fn split(
        &mut self,
        program: &mut Program<'_>,
        case: &Case<W>,
        chains: [Vec<Inference>; 2],
        bounds: Vec<(Signed, W)>,
        ties: &[(usize, Affine)],
    ) -> Done {
        for (variable, value) in bounds {
            if self.propagator.raise(variable, value, Reason::Decision).is_err() {
                return Err(program.contradiction(self.snapshot.columns[variable.column()]));
            }
        }
        let bounds: Vec<_> = self.propagator.trail().iter().map(|change| self.snapshot.bound(change)).collect();
        self.propagator.commit();
        program.steps.push(Step::Split {
            case: program.recorded_bound(&self.snapshot.bound(&case.trail[0])),
            chains,
            bounds: bounds.iter().map(|bound| program.recorded_bound(bound)).collect(),
            ties: ties.iter().map(|(column, value)| value.defining(*column)).collect(),
        });
        bounds.into_iter().try_for_each(|bound| program.tighten(bound))?;
        let mut rows = vec![];
        for (column, value) in ties {
            rows.extend(program.entries(*column).map(|entry| entry.0));
            rows.extend((!program.costs[*column].is_zero()).then(|| program.objective_row()));
            program.eliminate(*column, value);
        }
        rows.sort_unstable();
        rows.dedup();
        self.reload(program, rows)
    }

    fn strengthen(&mut self, program: &mut Program<'_>, case: &Case<W>) -> Done {
        let (assumption, mut rows) = (self.snapshot.bound(&case.trail[0]), vec![]);
        for (index, room) in &case.spare {
            let (row, side) = (self.snapshot.row_of(&self.propagator, *index), self.propagator.inequality(*index).side);
            if row < program.objective_row() && program.may_rewrite(row) && program.only_binding_side(row) == Some(side)
            {
                let goals: Vec<_> = self.variables(*index).into_iter().map(|variable| !variable).collect();
                let chain = self.chain(program, case, goals);
                program.strengthen((row, side), &assumption, chain, room.clone());
                rows.push(row);
            }
        }
        if rows.is_empty() { Ok(()) } else { self.reload(program, rows) }
    }
}
