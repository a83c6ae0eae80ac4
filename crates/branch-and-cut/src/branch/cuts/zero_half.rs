//! Zero-half cuts: a sum of rows whose coefficients are even and whose side is odd can be halved and rounded down.
//!
//! `x + y <= 1`, `y + z <= 1` and `x + z <= 1` add up to `2 (x + y + z) <= 3`, so `x + y + z <= 1`. Odd coefficients
//! may remain on variables at their bounds. Gaussian elimination modulo 2 removes the others, the furthest first.
//!
//! Source: Koster, Zymolka and Kutschka, "Algorithms to separate {0, 1/2}-Chvátal-Gomory cuts" (2009).

use int_rows::Sorting;

use super::base::Base;
use super::point::{Cut, Point, Term};
use super::rounding;
use crate::branch::tuning::TUNING;

/// A sum cuts the point off only while its odd variables are less than 1 from their bounds in all.
const MOST_SLACK: f64 = 0.98;

/// A sum of rows modulo 2. Its bits are the interior columns, and then the rows.
struct Sum {
    bits: Vec<u64>,
    is_odd: bool,
    is_pivot: bool,
    /// That of its first row, which guides the choice of pivots.
    slack: f64,
}

impl Sum {
    fn has(&self, bit: usize) -> bool {
        self.bits[bit / 64] >> (bit % 64) & 1 == 1
    }

    fn ones(&self) -> impl Iterator<Item = usize> + '_ {
        self.bits.iter().enumerate().flat_map(|(index, &word)| {
            let words = std::iter::successors(Some(word), |word| Some(word & word.wrapping_sub(1)));
            words.take_while(|&word| word != 0).map(move |word| 64 * index + word.trailing_zeros() as usize)
        })
    }
}

pub(super) fn separate(point: &mut Point, count: usize, work: u64, cuts: &mut Vec<Cut>) {
    let (first, end) = (point.columns(), point.work + work);
    let mut variables: Vec<usize> = (0..first).filter(|&column| point.slack(column) > 1e-6).collect();
    variables.order_by(|&a, &b| point.slack(b).total_cmp(&point.slack(a)));
    let interior = variables.len();
    let mut bit_of = vec![None; first];
    variables.iter().enumerate().for_each(|(bit, &column)| bit_of[column] = Some(bit));
    let is_useful = |&row: &usize| {
        point.slack(first + row) < MOST_SLACK
            && point.norms[first + row] < 1e5
            && point.rows[row].terms.iter().any(|term| bit_of[term.0].is_some())
    };
    variables.extend((0..point.rows.len()).filter(is_useful).take(TUNING.zero_half_rows).map(|row| first + row));
    let slacks: Vec<f64> = variables.iter().map(|&variable| point.slack(variable)).collect();

    let is_odd_bound = |variable: usize| {
        let ((lower, upper), (above, below)) = (point.bounds[variable], point.distances(variable));
        (if below < above { upper } else { lower }) & 1 == 1
    };
    let sum_of = |bit: usize| {
        let (bits, is_odd) = (vec![0; variables.len().div_ceil(64)], is_odd_bound(variables[bit]));
        let mut sum = Sum { bits, is_odd, is_pivot: false, slack: slacks[bit] };
        let odd = || point.rows[variables[bit] - first].terms.iter().filter(|term| term.1 & 1 == 1);
        odd().for_each(|term| sum.is_odd ^= is_odd_bound(term.0));
        odd().filter_map(|term| bit_of[term.0]).chain([bit]).for_each(|bit| sum.bits[bit / 64] ^= 1 << (bit % 64));
        sum
    };
    let mut sums: Vec<Sum> = (interior..variables.len()).map(sum_of).collect();
    point.work += 10 * point.rows.iter().map(|row| row.terms.len() as u64).sum::<u64>();

    let mut found: Vec<(f64, Vec<Term>)> = Vec::new();
    let mut note = |sum: &Sum| {
        let slack =
            sum.ones().try_fold(0.0, |slack, bit| Some(slack + slacks[bit]).filter(|&slack| slack < MOST_SLACK));
        if let Some(slack) = slack.filter(|_| sum.is_odd && found.len() < 20 * count) {
            let rows: Vec<Term> =
                sum.ones().filter(|&bit| bit >= interior).map(|bit| (variables[bit] - first, 1)).collect();
            found.push(((1.0 - slack) / (rows.len() as f64).sqrt(), rows));
        }
    };
    sums.iter().for_each(&mut note);
    for bit in 0..interior {
        let holders: Vec<usize> = (0..sums.len()).filter(|&index| sums[index].has(bit)).collect();
        let size = |index: usize| sums[index].bits.iter().map(|word| word.count_ones()).sum::<u32>();
        let free = holders.iter().copied().filter(|&index| !sums[index].is_pivot);
        let Some(pivot) = free.min_by_key(|&index| ((sums[index].slack * 100.0) as u32, size(index))) else { continue };
        sums[pivot].is_pivot = true;
        let (bits, is_odd) = (sums[pivot].bits.clone(), sums[pivot].is_odd);
        for &index in holders.iter().filter(|&&index| index != pivot) {
            sums[index].bits.iter_mut().zip(&bits).for_each(|(word, other)| *word ^= other);
            sums[index].is_odd ^= is_odd;
            if sums[index].is_odd {
                note(&sums[index]);
            }
        }
        point.work += (2 * sums.len() + holders.len() * (2 * bits.len() + 40)) as u64;
        if point.work > end {
            break;
        }
    }
    found.order_by(|a, b| b.0.total_cmp(&a.0).then_with(|| a.1.cmp(&b.1)));
    found.dedup_by(|a, b| a.1 == b.1);
    for (_, rows) in found.iter().take(count) {
        // Each row is taken with the sign of its tight side, so that its slack drops out in rounding.
        let sign = |row: usize| if point.distances(first + row).1 <= point.distances(first + row).0 { 1 } else { -1 };
        let rows: Vec<Term> = rows.iter().map(|&(row, _)| (row, sign(row))).collect();
        let base = point.combine(&[], &rows).and_then(|terms| Base::new(point, &terms, 1));
        cuts.extend(base.and_then(|base| rounding::round(point, base, 2)));
        if point.work > end + work {
            break;
        }
    }
}
