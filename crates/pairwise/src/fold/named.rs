//! Folds by one condition of the literature, in a given order.

use num_traits::Signed;

use super::chain::{Chain, Step};
use super::closed_form::radix;
use super::folder::Folder;
use super::tight::Measure;
use crate::conditions::{self, Condition, Pair, Range, Unmet};
use crate::error::Halt;
use crate::numbers::{Two, negated, two};
use crate::{C, Error, Method};

const THEOREMS: [Method; 5] =
    [Method::Theorem31, Method::Theorem32, Method::Theorem33, Method::Theorem41, Method::Theorem51];

impl Folder<'_> {
    /// `folds_made` before these are counted in a refusal.
    pub(super) fn fold_in_order(
        &self,
        rows: Vec<Chain>,
        method: Method,
        c: Option<&C>,
        folds_made: usize,
    ) -> Result<Chain, Halt> {
        let (count, mut rows) = (rows.len(), rows.into_iter());
        let mut chain = rows.next().unwrap_or_default();
        for (index, next) in rows.enumerate() {
            self.limits.check()?;
            self.limits.report(format_args!("folding row {} of {count}", index + 2));
            let step = match method {
                Method::Radix => radix([&chain, &next], 0, method),
                Method::Theorem21 => self.tight_step(&chain, &next, &[], Measure::Capacity)?,
                _ => self.by_condition(&chain, &next, method, c, folds_made + index + 1)?,
            };
            chain = chain.folded(&next, step, self.bounds);
        }
        Ok(chain)
    }

    fn by_condition(
        &self,
        first: &Chain,
        second: &Chain,
        method: Method,
        c: Option<&C>,
        fold: usize,
    ) -> Result<Step, Halt> {
        let polygon = Chain::polygon(&first.deviations(second, self.bounds))?;
        let mut pair = Pair::of(&first.equation, &second.equation, self.bounds);
        let signs = pair.b.each_ref().map(|b| if b.is_negative() { -1 } else { 1 });
        let signed = |parts: &Two| [&parts[0] * signs[0], &parts[1] * signs[1]];
        pair.transform(|column| *column = signed(column));

        let (mut best, mut unmet) = (None, None);
        for method in if method == Method::Theorems { &THEOREMS[..] } else { std::slice::from_ref(&method) } {
            for c in choices_of_c(&pair, *method, c) {
                self.limits.check()?;
                let found = condition(&pair, *method, &c).and_then(|condition| {
                    let (size, t) = condition.smallest_with_size(&pair).ok_or(Unmet::NoMultipliers)?;
                    Ok((size, t, *method, condition.range().cloned()))
                });
                match found {
                    Ok(found) => best = best.into_iter().chain([found]).min_by(|a, b| a.0.cmp(&b.0)),
                    Err(hypothesis) => unmet = unmet.or(Some(hypothesis)),
                }
            }
        }
        let Some((_, t, method, range)) = best else {
            // The rows of a part have no names. They are folded by `best`, which only skips a method that fails.
            let name = |chain: &Chain| self.model.rows.get(chain.row).map(|row| row.name.clone()).unwrap_or_default();
            let [first, second] = [first, second].map(name);
            let hypothesis = unmet.unwrap_or(Unmet::NoMultipliers);
            return Err(Error::Hypothesis { method, fold, first, second, hypothesis }.into());
        };

        // Back to the equations' own signs, under which S changes sign if just one of them does.
        let t = signed(&t);
        let range = range.map(|Range { c, lower, upper }| {
            let (lower, upper) = if signs[0] == signs[1] { (lower, upper) } else { (-upper, -lower) };
            Range { c: signed(&c), lower, upper }
        });
        Ok(match (first.exact_step(second, &polygon, &[], t.clone()), range) {
            (Some(step), range) => Step { method, range: range.unwrap_or(step.range), ..step },
            (None, range) => {
                // Only a count of items proves more than the polygon does. A false solution has -S = (t . c) q.
                let range = range.expect("a condition without a range follows from the polygon");
                let minus_s = [range.c[1].clone(), -&range.c[0]];
                let proofs = [minus_s.clone(), negated(&minus_s)].map(|form| first.exclusion(second, form, true));
                Step { t, proofs, method, range }
            }
        })
    }
}

fn choices_of_c(pair: &Pair, method: Method, c: Option<&C>) -> Vec<Two> {
    match c {
        _ if !method.takes_c() => vec![pair.b.clone()],
        Some(C::B) => vec![pair.b.clone()],
        Some(C::Sums) => vec![pair.row_sums()],
        Some(C::Given(c)) => vec![c.clone()],
        None => vec![two(0, 1), two(1, 0), pair.b.clone(), pair.row_sums(), two(1, 1)],
    }
}

fn condition(pair: &Pair, method: Method, c: &Two) -> Result<Condition, Unmet> {
    match method {
        Method::Theorem31 => conditions::theorem_3_1(pair, c),
        Method::Theorem32 => conditions::theorem_3_2(pair, c),
        Method::Theorem33 | Method::Corollary31 if pair.is_positive(1) => conditions::theorem_3_3(pair),
        Method::Theorem33 | Method::Corollary31 => {
            let mut swapped = pair.clone();
            swapped.transform(|column| column.reverse());
            conditions::theorem_3_3(&swapped).map(Condition::swapped).map_err(|_| Unmet::OneRowPositive)
        }
        Method::Theorem51 => conditions::theorem_5_1(pair, c),
        Method::Glover => conditions::glover(pair),
        Method::Greenberg => conditions::greenberg(pair),
        Method::ElimamCorollary2 => conditions::elimam_corollary_2(pair),
        Method::ElimamTheorem4 => conditions::elimam_theorem_4(pair),
        Method::BabayevMardanov => conditions::babayev_mardanov(pair),
        _ => conditions::theorem_4_1(pair, c),
    }
}
