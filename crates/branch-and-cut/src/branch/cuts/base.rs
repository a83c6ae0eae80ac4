//! A valid inequality with every variable counted from one of its bounds, as rounding needs it.

use int_rows::Word;

use super::point::{Cut, Point, Term};
use crate::branch::label::{self, Derivation};

/// `factor * z`, for an integer z from 0 to `range`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shifted {
    pub(super) variable: usize,
    pub(super) factor: i128,
    pub(super) range: i128,
    /// z at the point.
    pub(super) value: f64,
    /// z is the distance from the upper bound.
    pub(super) is_complemented: bool,
}

/// `sum of terms <= limit`.
#[derive(Clone, Debug)]
pub(super) struct Base {
    pub(super) terms: Vec<Shifted>,
    pub(super) limit: i128,
    /// The rows that were combined, if derivations were asked for.
    multiples: Vec<Term>,
}

impl Base {
    /// From `sign * terms <= 0`, with each variable counted from its nearer bound. `None` on overflow.
    pub(super) fn new(point: &mut Point, terms: &[Term], sign: i128) -> Option<Self> {
        // Each multiple of `row - activity = 0` has left its negative on the activity.
        let multiple = |&(variable, factor): &Term| Some((variable.checked_sub(point.columns())?, -sign * factor));
        let multiples = if point.keeps_derivations { terms.iter().filter_map(multiple).collect() } else { Vec::new() };
        let mut base = Self { terms: Vec::with_capacity(terms.len()), limit: 0, multiples };
        for &(variable, factor) in terms {
            let ((lower, upper), (above, below)) = (point.bounds[variable], point.distances(variable));
            let (is_complemented, factor) = (below < above, sign * factor);
            base.limit = base.limit.checked_sub(factor.checked_mul(if is_complemented { upper } else { lower })?)?;
            if lower < upper {
                let (factor, value) = if is_complemented { (-factor, below) } else { (factor, above) };
                base.terms.push(Shifted { variable, factor, range: upper - lower, value, is_complemented });
            }
        }
        point.work += 15 * terms.len() as u64 + 100;
        Some(base)
    }

    /// Counts a term from its other bound.
    pub(super) fn complement(&mut self, place: usize) -> Option<()> {
        let term = &mut self.terms[place];
        self.limit = self.limit.checked_sub(term.factor.checked_mul(term.range)?)?;
        (term.factor, term.value) = (-term.factor, term.range.float() - term.value);
        term.is_complemented = !term.is_complemented;
        Some(())
    }

    /// Takes out the terms that `is_dropped`, each at its least.
    pub(super) fn relax(&mut self, is_dropped: impl Fn(&Shifted) -> bool) -> Option<()> {
        for term in self.terms.extract_if(.., |term| is_dropped(term)) {
            self.limit = self.limit.checked_sub(term.factor.min(0).checked_mul(term.range)?)?;
        }
        Some(())
    }

    /// Multiplies both sides.
    pub(super) fn scale(&mut self, times: i128) -> Option<()> {
        let factors = self.terms.iter_mut().map(|term| &mut term.factor);
        for number in factors.chain(self.multiples.iter_mut().map(|term| &mut term.1)).chain([&mut self.limit]) {
            *number = number.checked_mul(times)?;
        }
        Some(())
    }

    /// The inequality by the names of its rows, if derivations were asked for.
    pub(super) fn named(&self, point: &Point) -> Option<label::Base> {
        point.keeps_derivations.then(|| label::Base {
            multiples: self.multiples.iter().map(|&(row, times)| (point.labels[row].name, times)).collect(),
            terms: self
                .terms
                .iter()
                .map(|term| (point.named(term.variable), term.factor, term.is_complemented))
                .collect(),
            limit: self.limit,
        })
    }

    /// The inequality as a cut, if it is one.
    pub(super) fn into_cut(self, point: &mut Point, derivation: Option<Derivation>) -> Option<Cut> {
        let (mut limit, mut terms) = (self.limit, Vec::with_capacity(self.terms.len()));
        for term in self.terms.into_iter().filter(|term| term.factor != 0) {
            let (lower, upper) = point.bounds[term.variable];
            let (factor, origin) =
                if term.is_complemented { (term.factor.checked_neg()?, upper) } else { (term.factor, lower) };
            limit = limit.checked_add(factor.checked_mul(origin)?)?;
            terms.push((term.variable, factor));
        }
        point.finish(&terms, limit, derivation)
    }
}
