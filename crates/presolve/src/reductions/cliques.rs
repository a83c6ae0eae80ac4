//! Merging cliques: rows that allow at most one of some binaries, or of their complements.
//!
//! `x + y <= 1`, `y + z <= 1` and `x + z <= 1` become `x + y + z <= 1`. A clique takes in, greedily, the literals that
//! conflict with all of its own, as far as that lets it replace other rows.

use std::cmp::Reverse;

use int_rows::{Side, Signed as Literal, Sorting};
use num_bigint::BigInt;
use num_traits::One;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Done;
use crate::interval::{signed, towards};
use crate::program::{Bound, Program, just};

/// The work of visiting one literal of a clique.
const VISIT_WORK: u64 = 5;

/// A side of a row that at most one literal can be true in. A literal is true at the end that it is not the bound of.
struct Clique {
    row: usize,
    side: Side,
    literals: Vec<Literal>,
}

/// The cliques, and for each literal those that it stands in.
struct Table {
    cliques: Vec<Clique>,
    cliques_of: Vec<Vec<usize>>,
}

pub(super) fn reduce(program: &mut Program<'_>, end: u64) -> Done {
    let mut table = Table::new(program);
    let mut marks = vec![0; table.cliques_of.len()];
    for index in 0..table.cliques.len() {
        program.limits.check()?;
        if program.work() > end {
            break;
        }
        let Clique { row, side, .. } = table.cliques[index];
        if !program.stands(row) {
            continue;
        }
        let may_grow = program.may_rewrite(row) && program.only_binding_side(row) == Some(side);
        let mut added = if may_grow { table.extension(program, index, &mut marks, end) } else { vec![] };
        let covered = table.covered(program, index, &added);
        let needed: FxHashSet<_> = covered.iter().flat_map(|other| &table.cliques[*other].literals).collect();
        added.retain(|literal| needed.contains(literal));
        added.into_iter().for_each(|literal| table.take_in(program, index, literal));
        for other in covered.into_iter().map(|other| &table.cliques[other]) {
            let difference = vec![(other.row, BigInt::one()), (row, -towards(side) * towards(other.side))];
            program.drop_if_implied(other.row, |_| Some(difference.clone()));
        }
    }
    Ok(())
}

/// The bound that makes a literal false.
fn falsity(program: &Program<'_>, literal: Literal) -> Bound {
    let value = program.finite(literal.column(), literal.side()).clone();
    Bound { variable: literal.column(), side: literal.side().opposite(), value }
}

impl Table {
    /// The longest cliques come first.
    fn new(program: &Program<'_>) -> Self {
        let mut cliques = vec![];
        for (row, side) in program.constraints().flat_map(|row| Side::BOTH.map(|side| (row, side))) {
            let (terms, far) = (&program.rows[row].terms, program.activities[row].extreme(side.opposite()));
            let allows_one = far.is_some_and(|far| program.rows[row].sides.end(side) == Some(&(far + towards(side))));
            program.count(2 + if allows_one { terms.len() } else { 0 });
            if allows_one
                && terms.len() > 1
                && terms.iter().all(|(column, a)| a.bits() == 1 && program.is_binary(*column))
            {
                let literals =
                    terms.iter().map(|(column, factor)| Literal::new(*column, signed(side.opposite(), factor)));
                cliques.push(Clique { row, side, literals: literals.collect() });
            }
        }
        cliques.order_by_key(|clique| Reverse(clique.literals.len()));
        let mut cliques_of = vec![vec![]; if cliques.is_empty() { 0 } else { 2 * program.bounds.len() }];
        for (index, clique) in cliques.iter().enumerate() {
            clique.literals.iter().for_each(|literal| cliques_of[literal.index()].push(index));
        }
        Self { cliques, cliques_of }
    }

    fn standing<'a>(&'a self, program: &'a Program<'_>, literal: Literal) -> impl Iterator<Item = (usize, &'a Clique)> {
        let cliques = self.cliques_of[literal.index()].iter().map(|index| (*index, &self.cliques[*index]));
        cliques.filter(|(_, clique)| program.stands(clique.row))
    }

    /// Keeps the candidates that conflict with `literal`.
    fn keep_neighbours(
        &self,
        program: &Program<'_>,
        literal: Literal,
        candidates: &mut Vec<Literal>,
        marks: &mut [u32],
    ) {
        candidates.iter().for_each(|candidate| marks[candidate.index()] = 0);
        for (_, clique) in self.standing(program, literal) {
            program.spend(VISIT_WORK * (4 + clique.literals.len() as u64));
            clique.literals.iter().for_each(|other| marks[other.index()] = 1);
        }
        candidates.retain(|candidate| marks[candidate.index()] == 1 && candidate.column() != literal.column());
    }

    /// Literals that conflict with the clique's and with each other.
    fn extension(&self, program: &Program<'_>, index: usize, marks: &mut [u32], end: u64) -> Vec<Literal> {
        let mut literals = self.cliques[index].literals.clone();
        literals.order_by_key(|literal| self.cliques_of[literal.index()].len());
        let others = self.standing(program, literals[0]).filter(|(other, _)| *other != index);
        let mut candidates: Vec<_> = others.flat_map(|(_, clique)| &clique.literals).copied().collect();
        program.count(candidates.len() + literals.len());
        candidates.order_by_key(|literal| (self.cliques_of[literal.index()].len(), *literal));
        candidates.dedup();
        candidates.retain(|literal| program.rows[self.cliques[index].row].coefficient(literal.column()).is_none());
        for literal in &literals[1..] {
            if candidates.is_empty() || program.work() > end {
                return vec![];
            }
            self.keep_neighbours(program, *literal, &mut candidates, marks);
        }
        let mut added = vec![];
        while let Some(literal) = candidates.pop().filter(|_| program.work() <= end) {
            added.push(literal);
            self.keep_neighbours(program, literal, &mut candidates, marks);
        }
        added
    }

    /// The inequalities all of whose literals are the clique's or among those `added`.
    fn covered(&self, program: &Program<'_>, index: usize, added: &[Literal]) -> Vec<usize> {
        let mut shared = FxHashMap::<usize, usize>::default();
        for literal in self.cliques[index].literals.iter().chain(added) {
            program.count(self.cliques_of[literal.index()].len());
            self.standing(program, *literal).for_each(|(other, _)| *shared.entry(other).or_default() += 1);
        }
        let is_covered = |(other, count): &(usize, usize)| {
            let Clique { row, side, literals } = &self.cliques[*other];
            *row != self.cliques[index].row
                && *count == literals.len()
                && program.only_binding_side(*row) == Some(*side)
        };
        let mut covered: Vec<_> = shared.into_iter().filter(is_covered).map(|(other, _)| other).collect();
        covered.sort_unstable();
        covered
    }

    /// While `literal` is true, the clique's own are all false, so its row has room for it.
    fn take_in(&mut self, program: &mut Program<'_>, index: usize, literal: Literal) {
        let mut open: FxHashSet<_> = self.cliques[index].literals.iter().copied().collect();
        let mut chain = vec![];
        for (_, clique) in self.standing(program, literal) {
            program.count(clique.literals.len());
            let falsified = clique.literals.iter().filter(|other| open.remove(other));
            let bounds: Vec<_> = falsified.map(|other| falsity(program, *other)).collect();
            chain.extend((!bounds.is_empty()).then(|| program.inference(&just(clique.row), &bounds)));
        }
        assert!(open.is_empty(), "the literal was chosen for its conflicts with the whole clique");
        let Clique { row, side, .. } = self.cliques[index];
        program.strengthen((row, side), &falsity(program, !literal), chain, BigInt::one());
        self.cliques[index].literals.push(literal);
        self.cliques_of[literal.index()].push(index);
    }
}
