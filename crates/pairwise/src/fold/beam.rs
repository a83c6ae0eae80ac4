//! A beam search for the order of the rows, since the fold that is smallest now need not end smallest.

use std::cmp::Reverse;
use std::collections::HashSet;

use int_rows::Sorting;
use int_rows::float::log2;

use super::chain::Chain;
use super::folder::{Block, Folder};
use super::tight::{self, Care, Measure};
use crate::error::Halt;
use crate::numbers::coefficient;

/// What trying a pair costs apart from its terms, in units of one term.
const PAIR_WORK: f64 = 25.0;
/// The beam has at most one branch for so much work.
const BRANCH_WORK: f64 = 4000.0;

/// Some rows folded, in one branch of a beam search.
#[derive(Clone)]
struct Branch {
    chain: Chain,
    is_folded: Vec<bool>,
    last: usize,
    /// The bits that the folded rows would cost as digits.
    credit: f64,
}

impl Folder<'_> {
    /// Keeps the few best partial chains, judged by their bits less what their rows would cost as digits.
    pub(super) fn beam(&self, block: &Block<'_>, measure: Measure, work: f64) -> Result<Chain, Halt> {
        let (rows, count) = (block.rows, block.rows.len());
        let bits = |size: &num_bigint::BigInt| log2(&(size + 1));
        let digit: Vec<_> = rows.iter().map(|row| bits(&Measure::Radix.size(&row.violations)[0])).collect();
        let words = 1.0 + digit.iter().sum::<f64>() / 1000.0;
        let one_pass: f64 = rows.iter().map(|row| (row.equation.terms.len() as f64 + PAIR_WORK) * words).sum();
        let tries = work / one_pass;
        let width = (tries / count as f64 * 2.0).clamp(1.0, work / BRANCH_WORK + 1.0) as usize;
        let choices = (tries / width as f64).max(1.0) as usize * 2;

        let mut starts: Vec<_> =
            (0..count).map(|row| (bits(&measure.size(&rows[row].violations)[0]) - digit[row], row)).collect();
        starts.order_by(|a, b| a.0.total_cmp(&b.0));
        let start = |(_, row): &(f64, usize)| {
            let is_folded = (0..count).map(|other| other == *row).collect();
            Branch { chain: rows[*row].clone(), is_folded, last: *row, credit: digit[*row] }
        };
        let mut branches: Vec<_> = starts.iter().take(2 * width).map(start).collect();
        for folded in 1..count {
            self.limits.report(format_args!("ordering row {} of {count}", folded + 1));
            let measure = block.measure_at(folded, measure);
            let mut options = vec![];
            for branch in &branches {
                for row in candidates(branch, rows, choices) {
                    self.limits.check()?;
                    let found = tight::multipliers(
                        &branch.chain.deviations(&rows[row], self.bounds),
                        &[],
                        measure,
                        Care::Rough,
                    );
                    options.push((bits(&found.size[0]) - branch.credit - digit[row], branch, row));
                }
            }
            options.order_by(|a, b| a.0.total_cmp(&b.0));
            let (mut seen, mut next) = (HashSet::new(), vec![]);
            for (_, branch, row) in options {
                let mut is_folded = branch.is_folded.clone();
                is_folded[row] = true;
                if next.len() < width && seen.insert((is_folded.clone(), row)) {
                    let step = self.tight_step(&branch.chain, &rows[row], &[], measure)?;
                    let chain = branch.chain.clone().folded(&rows[row], step, self.bounds);
                    next.push(Branch { chain, is_folded, last: row, credit: branch.credit + digit[row] });
                }
            }
            branches = next;
        }
        Ok(branches
            .into_iter()
            .map(|branch| branch.chain)
            .min_by_key(|chain| block.goal.size(&chain.violations))
            .unwrap_or_default())
    }
}

/// At most `most` rows that are not yet folded, by the share of their items that the last folded row has too.
fn candidates(branch: &Branch, rows: &[Chain], most: usize) -> Vec<usize> {
    let mut left: Vec<_> = (0..rows.len()).filter(|row| !branch.is_folded[*row]).collect();
    if left.len() > most {
        let last = &rows[branch.last].equation.terms;
        left.order_by_cached_key(|row| {
            let terms = &rows[*row].equation.terms;
            let shared = terms.iter().filter(|term| coefficient(last, term.0).is_some()).count();
            Reverse(1000 * shared / terms.len().max(1))
        });
        left.truncate(most);
    }
    left
}
