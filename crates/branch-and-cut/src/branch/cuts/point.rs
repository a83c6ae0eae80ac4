//! The point to be cut off, over the columns and the rows' activities.
//!
//! With n columns, *variable* `n + i` is the activity of row i. It is an integer too, since the rows are.

use std::rc::Rc;

use int_rows::{Interval, Row, Word, common_divisor};

use crate::branch::domain::Domain;
use crate::branch::label::{Derivation, Label, Labelled, Name, Variable};
use crate::branch::program::{LARGEST_MASS, Range, activity, mass};
use crate::branch::relaxation::Relaxation;
use crate::branch::restriction::tightened;
use crate::branch::tuning::TUNING;

/// No coefficient of a cut is larger.
const LARGEST_COEFFICIENT: i128 = 1 << 30;
/// Coefficients this many times smaller than the largest are relaxed away.
const DYNAMISM: i128 = 1 << 22;
/// The least distance by which a cut must pass the point.
pub(super) const LEAST_EFFICACY: f64 = 1e-4;

/// A multiple of a variable.
pub(super) type Term = (usize, i128);

/// An inequality with an upper side, and its distance from the point.
pub(in crate::branch) struct Cut {
    pub(in crate::branch) row: Row<i64>,
    pub(super) label: Label,
    pub(super) efficacy: f64,
    pub(super) norm: f64,
}

pub(super) struct Point<'a> {
    pub(super) rows: &'a [Row<i64>],
    pub(super) labels: &'a [Label],
    pub(super) keeps_derivations: bool,
    /// For the next cut.
    pub(super) next_name: Name,
    /// The root's box, over which all cuts hold.
    pub(super) column_bounds: Vec<Range>,
    /// By variable.
    pub(super) bounds: Vec<(i128, i128)>,
    pub(super) values: Vec<f64>,
    /// The length of a variable's terms, once it is written over the columns.
    pub(super) norms: Vec<f64>,
    /// By variable, and zero between uses.
    sums: Vec<i128>,
    pub(super) work: u64,
}

impl<'a> Point<'a> {
    pub(super) fn new(relaxation: &'a Relaxation, domain: &Domain, next_name: Name, keeps_derivations: bool) -> Self {
        let (rows, mut values) = (relaxation.rows(), relaxation.values.clone());
        let column_bounds: Vec<Range> = (0..values.len()).map(|column| domain.root_range(column)).collect();
        let mut bounds: Vec<_> = column_bounds.iter().map(|&(lower, upper)| (lower.into(), upper.into())).collect();
        let (mut norms, mut work) = (vec![1.0; values.len()], 10 * values.len() as u64);
        for row in rows {
            let ((least, most), sides) =
                (activity(&row.terms, &column_bounds), row.sides.map(|&side| i128::from(side)));
            bounds
                .push((sides.lower.map_or(least, |end| end.max(least)), sides.upper.map_or(most, |end| end.min(most))));
            values.push(row.terms.iter().map(|&(column, factor)| factor.float() * relaxation.values[column]).sum());
            norms.push(norm(&row.terms));
            work += 6 * row.terms.len() as u64 + 30;
        }
        let labels = relaxation.labels();
        Self {
            rows,
            labels,
            keeps_derivations,
            next_name,
            column_bounds,
            sums: vec![0; bounds.len()],
            bounds,
            values,
            norms,
            work,
        }
    }

    pub(super) fn columns(&self) -> usize {
        self.column_bounds.len()
    }

    pub(super) fn named(&self, variable: usize) -> Variable {
        let row = variable.checked_sub(self.columns());
        row.map_or(Variable::Column(variable), |row| Variable::Activity(self.labels[row].name))
    }

    /// The most terms that a cut may have unless its family is sparse by nature.
    pub(super) fn longest_cut(&self) -> usize {
        TUNING.cut_terms + self.columns() / 6
    }

    /// The distances of a variable from its lower and its upper bound.
    #[inline]
    pub(super) fn distances(&self, variable: usize) -> (f64, f64) {
        let ((lower, upper), value) = (self.bounds[variable], self.values[variable]);
        ((value - lower.float()).max(0.0), (upper.float() - value).max(0.0))
    }

    /// The distance from the nearer bound.
    #[inline]
    pub(super) fn slack(&self, variable: usize) -> f64 {
        let (above, below) = self.distances(variable);
        above.min(below)
    }

    /// `terms` plus multiples of the rows' equations `row - activity = 0`. `None` on overflow.
    pub(super) fn combine(&mut self, terms: &[Term], multiples: &[Term]) -> Option<Vec<Term>> {
        let (first, sums, mut touched, mut fits) = (self.columns(), &mut self.sums, Vec::new(), true);
        let mut add = |variable: usize, amount: Option<i128>| {
            if sums[variable] == 0 {
                touched.push(variable);
            }
            let sum = amount.and_then(|amount| amount.checked_add(sums[variable])).filter(|sum| *sum != i128::MIN);
            (sums[variable], fits) = (sum.unwrap_or(0), fits && sum.is_some());
        };
        terms.iter().for_each(|&(variable, factor)| add(variable, Some(factor)));
        for &(row, times) in multiples {
            self.rows[row].terms.iter().for_each(|&(column, factor)| add(column, times.checked_mul(factor.into())));
            add(first + row, times.checked_neg());
            self.work += 5 * self.rows[row].terms.len() as u64;
        }
        self.work += 12 * touched.len() as u64 + 100;
        let taken = touched.into_iter().map(|variable| (variable, std::mem::take(&mut sums[variable])));
        Some(taken.filter(|term| term.1 != 0).collect()).filter(|_| fits)
    }

    /// Writes `terms <= limit` over the columns, in short coefficients. `None` unless it still cuts the point off.
    pub(super) fn finish(&mut self, terms: &[Term], mut limit: i128, derivation: Option<Derivation>) -> Option<Cut> {
        let first = self.columns();
        let activities: Vec<Term> =
            terms.iter().filter_map(|term| Some((term.0.checked_sub(first)?, term.1))).collect();
        let mut terms = self.combine(terms, &activities)?;
        for (column, factor) in terms.extract_if(.., |term| self.bounds[term.0].0 == self.bounds[term.0].1) {
            limit = limit.checked_sub(factor.checked_mul(self.bounds[column].0)?)?;
        }
        let largest = terms.iter().map(|term| term.1.abs()).max()?;
        let common = common_divisor(terms.iter().map(|term| &term.1));
        let divisor = if largest / common <= LARGEST_COEFFICIENT { common } else { largest / LARGEST_COEFFICIENT + 1 };
        let mut short = Vec::with_capacity(terms.len());
        for (column, factor) in terms {
            // What rounding leaves of a coefficient is moved to the right, at the bound where it is least.
            let (above, below) = self.distances(column);
            let rounded = match (factor.abs() < largest / DYNAMISM, above <= below) {
                (true, _) => 0,
                (false, true) => factor.div_euclid(divisor),
                (false, false) => -(-factor).div_euclid(divisor),
            };
            let rest = factor.checked_sub(rounded.checked_mul(divisor)?)?;
            let (lower, upper) = self.bounds[column];
            limit = limit.checked_sub(rest.checked_mul(if rest > 0 { lower } else { upper })?)?;
            short.extend((rounded != 0).then_some((column, rounded as i64)));
        }
        short.sort_unstable();
        self.work += 70 * short.len() as u64 + 300;
        let limit = Some(limit.div_euclid(divisor)).filter(|limit| limit.float().abs() < LARGEST_MASS)?;
        (mass(&short, &self.column_bounds) < LARGEST_MASS).then_some(())?;
        let label = Label { name: self.next_name, derivation: derivation.map(Rc::new) };
        self.next_name += 1;
        self.rate((label, tightened(short, Interval::at_most(limit), &self.column_bounds)?)).ok()
    }

    /// The row as a cut, or back again if the point satisfies it.
    pub(super) fn rate(&mut self, (label, row): Labelled) -> Result<Cut, Labelled> {
        self.work += 2 * row.terms.len() as u64 + 20;
        let sum: f64 = row.terms.iter().map(|&(column, factor)| factor.float() * self.values[column]).sum();
        let violation = sum - row.sides.upper.map_or(f64::INFINITY, |upper| upper.float());
        let norm = if violation > 0.0 { norm(&row.terms) } else { 1.0 };
        if violation > LEAST_EFFICACY * norm {
            Ok(Cut { row, label, efficacy: violation / norm, norm })
        } else {
            Err((label, row))
        }
    }
}

fn norm(terms: &[(usize, i64)]) -> f64 {
    terms.iter().map(|term| term.1.float().powi(2)).sum::<f64>().sqrt().max(1.0)
}
