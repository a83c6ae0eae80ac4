//! Cuts from one tight row, and from short chains of rows that cancel wide columns.
//!
//! A wide column far from its bounds spoils rounding. It is cancelled by a variable bound such as `x <= 9 y` if one is
//! near, which gives flow covers, or else by another row, which gives the path inequalities of lot sizing.

use int_rows::Word;
use num_integer::Integer;

use super::base::Base;
use super::point::{Cut, Point, Term};
use super::{cover, rounding};
use crate::branch::tuning::TUNING;

/// A row is tight within this distance.
const TIGHT: f64 = 1e-3;

/// By wide column: the tight or two-term rows of the program that it stands in, with its coefficients.
struct Links {
    variable_bounds: Vec<Vec<(usize, i64)>>,
    rows: Vec<Vec<(usize, i64)>>,
}

impl Links {
    fn new(point: &Point, program_rows: usize) -> Self {
        let lists = vec![Vec::new(); point.columns()];
        let mut links = Self { variable_bounds: lists.clone(), rows: lists };
        let range = |column: usize| point.bounds[column].1 - point.bounds[column].0;
        for (index, row) in point.rows[..program_rows].iter().enumerate() {
            for &(column, factor) in row.terms.iter().filter(|term| range(term.0) > 1) {
                if row.terms.len() == 2 && row.terms.iter().any(|other| other.1.abs() > factor.abs()) {
                    links.variable_bounds[column].push((index, factor));
                } else if is_tight(point, index) {
                    links.rows[column].push((index, factor));
                }
            }
        }
        links
    }

    /// The variable bound that the column is nearest to, if that is no further than its own bounds.
    fn variable_bound(&self, point: &Point, column: usize) -> Option<(usize, i64)> {
        let distance = |&(row, factor): &(usize, i64)| point.slack(point.columns() + row) / factor.float().abs();
        let nearest = self.variable_bounds.get(column)?.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        (distance(nearest) <= point.slack(column) + 1e-9).then_some(*nearest)
    }
}

fn is_tight(point: &Point, row: usize) -> bool {
    point.slack(point.columns() + row) <= TIGHT * point.norms[point.columns() + row]
}

/// Adds to `terms` the multiples of rows that cancel the given columns. Each is a column, a row and its coefficient there.
fn cancel(point: &mut Point, terms: &[Term], by: &[(Term, (usize, i64))]) -> Option<Vec<Term>> {
    let mut scale: i128 = 1;
    for &((_, own), (_, other)) in by {
        let needed = i128::from(other).abs() / own.gcd(&other.into());
        scale = Some(scale.checked_mul(needed / scale.gcd(&needed))?).filter(|&scale| scale < 1 << 40)?;
    }
    let scaled = terms.iter().map(|&(variable, factor)| Some((variable, factor.checked_mul(scale)?)));
    let multiples =
        by.iter().map(|&((_, own), (row, other))| Some((row, own.checked_mul(-scale)? / i128::from(other))));
    point.combine(&scaled.collect::<Option<Vec<_>>>()?, &multiples.collect::<Option<Vec<_>>>()?)
}

fn separate_from(point: &mut Point, links: &Links, terms: &[Term], signs: &[i128], cuts: &mut Vec<Cut>) {
    for &sign in signs {
        // A column at 0 with a closed variable bound needs that bound only where its coefficient is positive.
        let bound = |&term: &Term| {
            let is_needed = point.slack(term.0) > 1e-6 || sign * term.1 > 0;
            links.variable_bound(point, term.0).filter(|_| is_needed).map(|bound| (term, bound))
        };
        let by: Vec<_> = terms.iter().filter_map(bound).collect();
        let substituted = (!by.is_empty()).then(|| cancel(point, terms, &by)).flatten();
        let Some(base) = Base::new(point, substituted.as_deref().unwrap_or(terms), sign) else { continue };
        cuts.extend(cover::separate(point, base.clone()));
        cuts.extend(rounding::separate(point, base));
    }
}

/// Starts from each tight row among the first `program_rows`, until `work` is spent. Each round begins elsewhere.
pub(super) fn separate(point: &mut Point, program_rows: usize, round: usize, work: u64, cuts: &mut Vec<Cut>) {
    let (links, end, columns) = (Links::new(point, program_rows), point.work + work, point.columns());
    for start in (0..program_rows).map(|row| (row + 7919 * round) % program_rows) {
        let row = &point.rows[start];
        point.work += 2 * row.terms.len() as u64 + 10;
        let is_unit =
            row.terms.iter().all(|&(at, factor)| factor.abs() == 1 && point.bounds[at].1 - point.bounds[at].0 <= 1);
        if is_unit || !is_tight(point, start) || row.terms.iter().all(|term| point.slack(term.0) < 1e-6) {
            continue;
        }
        let (above, below) = point.distances(columns + start);
        let signs: &[i128] = if row.sides.fixed().is_some() {
            &[1, -1]
        } else if below <= above {
            &[1]
        } else {
            &[-1]
        };
        let (mut chain, mut terms, mut signs) = (vec![start], point.combine(&[], &[(start, 1)]), signs);
        while let Some(present) = terms.take().filter(|_| chain.len() <= TUNING.chain) {
            let found = cuts.len();
            separate_from(point, &links, &present, signs, cuts);
            let link = |&term: &Term| {
                let is_inside = term.0 < columns && point.slack(term.0) > 1e-6;
                let is_open = is_inside && links.variable_bound(point, term.0).is_none();
                let rows = links.rows.get(term.0).filter(|_| is_open)?.iter().filter(|link| !chain.contains(&link.0));
                Some((term, *rows.min_by_key(|link| point.rows[link.0].terms.len())?))
            };
            let weight = |link: &(Term, _)| point.slack(link.0.0);
            let next = present.iter().filter_map(link).max_by(|a, b| weight(a).total_cmp(&weight(b)));
            if let Some(next) = next.filter(|_| cuts.len() == found) {
                chain.push(next.1.0);
                (terms, signs) = (cancel(point, &present, &[next]), &[1, -1]);
            }
        }
        if point.work > end {
            break;
        }
    }
}
