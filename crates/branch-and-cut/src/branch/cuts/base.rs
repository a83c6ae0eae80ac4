//! A valid inequality with every variable counted from one of its bounds, as rounding needs it.

use int_rows::Word;

use super::point::{Cut, Point, Term};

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
}

impl Base {
    /// From `sign * terms <= 0`, with each variable counted from its nearer bound. `None` on overflow.
    pub(super) fn new(point: &mut Point, terms: &[Term], sign: i128) -> Option<Self> {
        let mut base = Self { terms: Vec::with_capacity(terms.len()), limit: 0 };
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

    /// The inequality as a cut, if it is one.
    pub(super) fn into_cut(self, point: &mut Point) -> Option<Cut> {
        let (mut limit, mut terms) = (self.limit, Vec::with_capacity(self.terms.len()));
        for term in self.terms.into_iter().filter(|term| term.factor != 0) {
            let (lower, upper) = point.bounds[term.variable];
            let (factor, origin) =
                if term.is_complemented { (term.factor.checked_neg()?, upper) } else { (term.factor, lower) };
            limit = limit.checked_add(factor.checked_mul(origin)?)?;
            terms.push((term.variable, factor));
        }
        point.finish(&terms, limit)
    }
}
