//! Equations that are combinations of other equations.
//!
//! In an assignment problem, the rows of the people add up to the rows of the tasks, so one of them can go.
//! Elimination modulo a prime suggests such combinations, and each is then checked in integers.

use int_rows::Sorting;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};
use rustc_hash::FxHashMap;

use super::Done;
use crate::numbers::Terms;
use crate::program::Program;

const PRIME: u64 = (1 << 61) - 1;
/// The work of one operation on an entry of a hash map.
const ENTRY_WORK: u64 = 12;

pub(super) fn reduce(program: &mut Program<'_>, end: u64) -> Done {
    let equations: Vec<_> = program.constraints().filter(|row| program.is_equation(*row)).collect();
    if equations.len() < 3 {
        return Ok(());
    }
    let mut columns = vec![vec![]; program.bounds.len()];
    for (place, row) in equations.iter().enumerate() {
        program.count(2 * program.rows[*row].terms.len());
        let residue = |factor: &BigInt| factor.mod_floor(&PRIME.into()).to_u64().unwrap_or_default();
        program.rows[*row].terms.iter().for_each(|(column, factor)| columns[*column].push((place, residue(factor))));
    }
    columns.order_by_key(Vec::len);
    let mut kernel = Kernel::new(equations.len());
    for column in columns.iter().filter(|column| !column.is_empty()) {
        program.limits.check()?;
        program.spend(ENTRY_WORK * kernel.annihilate(column));
        if kernel.size == 0 || program.work() > end {
            return Ok(());
        }
    }
    for (place, row) in equations.iter().enumerate() {
        let Some(from) = kernel.in_integers(place) else { continue };
        let from: Terms = from.into_iter().map(|(place, times)| (equations[place], times)).collect();
        // Where the sides do not add up as the terms do, this finds the model infeasible.
        let activity = program.activity(*row);
        program.derive(&from, |variable| variable == activity)?;
        program.drop_if_implied(*row, |_| Some(from.clone()));
    }
    Ok(())
}

fn times(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    plus(product as u64 & PRIME, (product >> 61) as u64)
}

fn plus(a: u64, b: u64) -> u64 {
    if a + b >= PRIME { a + b - PRIME } else { a + b }
}

/// The fraction that is congruent to `residue`, at the first remainder of Euclid's algorithm that is at most `most`.
fn fraction(residue: u64, most: i64) -> (i64, i64) {
    let ([mut earlier, mut last], [mut below_earlier, mut below]) = ([PRIME as i64, residue as i64], [0, 1]);
    while last > most {
        let quotient = earlier / last;
        (earlier, last) = (last, earlier - quotient * last);
        (below_earlier, below) = (below, below_earlier - quotient * below);
    }
    (last, below)
}

/// A basis of the combinations of equations in which the columns so far cancel. Vector `i` starts as equation `i`.
struct Kernel {
    /// By equation: the vectors that use it, and how often.
    uses: Vec<FxHashMap<usize, u64>>,
    /// By vector: the equations that it uses or has used. Empty once it has left the basis.
    supports: Vec<Vec<usize>>,
    size: usize,
}

impl Kernel {
    fn new(size: usize) -> Self {
        let uses = (0..size).map(|place| [(place, 1)].into_iter().collect()).collect();
        Self { uses, supports: (0..size).map(|place| vec![place]).collect(), size }
    }

    /// Gives up the sparsest vector in which this column does not cancel, to mend the others. Returns the work.
    fn annihilate(&mut self, column: &[(usize, u64)]) -> u64 {
        let (mut sums, mut work) = (FxHashMap::<usize, u64>::default(), 4);
        for (place, factor) in column {
            work += self.uses[*place].len();
            for (vector, value) in &self.uses[*place] {
                let sum = sums.entry(*vector).or_default();
                *sum = plus(*sum, times(*factor, *value));
            }
        }
        sums.retain(|_, sum| *sum != 0);
        let Some(pivot) = sums.keys().copied().min_by_key(|vector| (self.supports[*vector].len(), *vector)) else {
            return work as u64;
        };
        let inverse = fraction(sums.remove(&pivot).unwrap_or(1), 1).1.rem_euclid(PRIME as i64) as u64;
        for place in std::mem::take(&mut self.supports[pivot]) {
            let uses = &mut self.uses[place];
            let value = times(uses.remove(&pivot).unwrap_or(0), PRIME - inverse);
            for (vector, sum) in sums.iter().filter(|_| value != 0) {
                let entry = uses.entry(*vector).or_insert_with(|| {
                    self.supports[*vector].push(place);
                    0
                });
                *entry = plus(*entry, times(value, *sum));
            }
            work += sums.len() + 1;
        }
        self.size -= 1;
        work as u64
    }

    /// A vector of the basis, if its entries look like small fractions, times their common denominator.
    fn in_integers(&self, vector: usize) -> Option<Terms> {
        const MOST: i64 = 1 << 29;
        let entries = self.supports[vector].iter().map(|place| (*place, fraction(self.uses[*place][&vector], MOST)));
        let entries: Vec<_> = entries.filter(|(_, (above, _))| *above != 0).collect();
        let mut denominator = BigInt::one();
        for (_, (_, below)) in &entries {
            denominator = Some(denominator.lcm(&BigInt::from(*below))).filter(|multiple| multiple.bits() <= 64)?;
        }
        let whole = entries.iter().map(|(place, (above, below))| (*place, &denominator / below * above));
        (!entries.is_empty()).then(|| whole.collect())
    }
}
