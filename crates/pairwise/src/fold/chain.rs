//! An equation with the folds that made it, and the proof of one more fold.

use std::collections::HashMap;
use std::sync::Arc;

use ilp_model::record::{Digit, Exclusion, Fold, Multiple};
use int_rows::float::log2;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::conditions::Range;
use crate::error::Halt;
use crate::numbers::{Two, coefficient, content, dot, negated, two};
use crate::zonotope::{Generators, Zonotope};
use crate::{Equation, Method};

/// What an explanation says of a fold.
#[derive(Clone, Debug)]
pub(crate) struct Note {
    pub(crate) method: Method,
    pub(crate) range: Range,
    /// Of the capacity so far.
    pub(crate) bits: f64,
    /// What the fold added to [`Chain::factor_bits`].
    added_bits: f64,
}

/// `form . deviations <= greatest` wherever the rows in `helpers` hold within the box.
pub(super) struct HalfPlane {
    pub(super) form: Two,
    pub(super) greatest: BigInt,
    pub(super) helpers: Vec<Multiple>,
}

/// Multipliers with their proof.
pub(super) struct Step {
    pub(super) t: Two,
    /// For `q >= 1` and for `q <= -1`.
    pub(super) proofs: [Exclusion; 2],
    pub(super) method: Method,
    pub(super) range: Range,
}

#[derive(Clone, Default)]
pub(crate) struct Chain {
    /// The index under which the record knows it.
    pub(super) row: usize,
    pub(crate) equation: Equation,
    /// How far the equation can be off within the box, below and above.
    pub(crate) violations: Two,
    /// Shared among the branches of a search.
    pub(super) history: Vec<Arc<(Fold, Note)>>,
    /// The carry group, if the equation has one.
    pub(crate) carry: Vec<Digit>,
}

impl Chain {
    pub(crate) fn new(row: usize, equation: Equation, bounds: &[BigInt]) -> Self {
        Self { row, violations: equation.violations(bounds), equation, history: vec![], carry: vec![] }
    }

    /// Whether it is a row of the model, and no result of folding.
    pub(super) fn is_row(&self) -> bool {
        self.history.is_empty() && self.carry.is_empty()
    }

    pub(super) fn bits(&self) -> f64 {
        log2(self.capacity())
    }

    /// The bits that folding it in closed form adds to another equation.
    pub(super) fn factor_bits(&self) -> f64 {
        let longer = (&self.violations[0]).max(&self.violations[1]);
        log2(&(longer.min(&(self.capacity() * 2)) + 1))
    }

    /// What each row added when it was folded in, but for those that began a chain.
    pub(super) fn bits_by_row(&self) -> HashMap<usize, f64> {
        let mut bits: HashMap<_, _> = self.history.iter().map(|entry| (entry.0.second, entry.1.added_bits)).collect();
        self.history.iter().for_each(|entry| _ = bits.remove(&entry.0.first));
        bits
    }

    pub(super) fn capacity(&self) -> &BigInt {
        (&self.violations[0]).min(&self.violations[1])
    }

    pub(crate) fn take_history(&mut self) -> impl Iterator<Item = (Fold, Note)> {
        std::mem::take(&mut self.history).into_iter().map(Arc::unwrap_or_clone)
    }

    pub(super) fn folded(mut self, second: &Self, step: Step, bounds: &[BigInt]) -> Self {
        self.equation = self.equation.folded(&second.equation, &step.t);
        self.note_fold(second, step, self.equation.violations(bounds));
        self
    }

    /// All of a fold but the equation itself, which has these `violations`.
    pub(super) fn note_fold(&mut self, second: &Self, step: Step, violations: Two) {
        let before = self.factor_bits();
        self.violations = violations;
        let Step { t: [t1, t2], proofs: [above, below], method, range } = step;
        let fold = Fold { first: self.row, second: second.row, t1, t2, above, below };
        let note = Note { method, range, bits: self.bits(), added_bits: self.factor_bits() - before };
        self.history.extend(second.history.iter().cloned().chain([Arc::new((fold, note))]));
        self.carry.extend_from_slice(&second.carry);
    }

    /// The deviations of the two equations over the box. Items that the second lacks merge into one generator.
    pub(super) fn deviations(&self, second: &Self, bounds: &[BigInt]) -> Generators {
        let mut base = [-&self.violations[0], -&second.equation.total];
        let mut merged = &self.violations[0] + &self.violations[1];
        let mut generators = Vec::with_capacity(second.equation.terms.len() + 1);
        for (item, factor) in &second.equation.terms {
            let own = coefficient(&self.equation.terms, *item).map_or_else(BigInt::zero, |own| own * &bounds[*item]);
            if own.is_negative() {
                base[0] -= &own;
                merged += &own;
            } else {
                merged -= &own;
            }
            generators.push([own, factor * &bounds[*item]]);
        }
        generators.push([merged, BigInt::zero()]);
        Generators { base, generators }
    }

    /// The polygon of [`Self::deviations`], which holds the origin unless the model is infeasible.
    pub(super) fn polygon(deviations: &Generators) -> Result<Zonotope, Halt> {
        let polygon = deviations.polygon();
        match polygon.separate(&two(0, 0)) {
            None => Ok(polygon),
            Some(_) => Err(Halt::Infeasible("the rows contradict each other within the bounds".into())),
        }
    }

    /// The proof that combines the two equations by `form`.
    pub(super) fn exclusion(&self, second: &Self, form: Two, counted: bool) -> Exclusion {
        let parts = [self.row, second.row].into_iter().zip(form).filter(|(_, times)| !times.is_zero());
        Exclusion { from: parts.map(|(row, times)| Multiple { row, times }).collect(), counted }
    }

    /// Theorem 2.1: proofs that the first false deviation on either side is outside the polygon, or a half-plane.
    pub(super) fn exact_step(&self, second: &Self, polygon: &Zonotope, planes: &[HalfPlane], t: Two) -> Option<Step> {
        let exclude = |point: Two| {
            let Some(form) = polygon.separate(&point) else {
                let plane = planes.iter().find(|plane| dot(&plane.form, &point) > plane.greatest)?;
                let mut proof = self.exclusion(second, plane.form.clone(), false);
                proof.from.extend_from_slice(&plane.helpers);
                return Some((proof, [plane.greatest.clone(), dot(&plane.form, &point)], true));
            };
            let divisor = content(&form);
            let form = form.map(|part| part / &divisor);
            let [_, greatest] = polygon.support(&form);
            let ratio = [greatest, dot(&form, &point)];
            Some((self.exclusion(second, form, false), ratio, false))
        };
        let false_deviation = [t[1].clone(), -&t[0]];
        let (below, above) = (exclude(negated(&false_deviation))?, exclude(false_deviation)?);
        let method = if above.2 || below.2 { Method::Tight } else { Method::Theorem21 };
        Some(Step { range: range_of_ratios(&t, &[above.1, below.1]), t, proofs: [above.0, below.0], method })
    }
}

/// `c`, `L` and `U` for `q <= ratios[0]` and `-q <= ratios[1]`, each a fraction. Since `S = -(t . c) q`, any `c` will do.
pub(super) fn range_of_ratios(t: &Two, ratios: &[Two; 2]) -> Range {
    let axis = usize::from(t[0].magnitude() <= t[1].magnitude());
    let mut c = two(0, 0);
    c[axis] = t[axis].signum();
    let [fall, rise] = ratios.each_ref().map(|[above, below]| (t[axis].abs() * above).div_floor(below));
    Range { c, lower: -fall, upper: rise }
}
