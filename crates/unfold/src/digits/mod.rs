//! Rows read off a long equation one at a time, as its top or bottom digit.
//!
//! Folds are undone from the last to the first. So the rows that a tight fold leaned on are known when its turn comes.

mod echelon;
mod moduli;
mod multipliers;
mod parity;
mod rounding;
mod screen;
mod split;

use int_rows::Sorting;
use int_rows::float::{log2, nearest};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use run_limits::{Limits, Stop};

use self::echelon::Echelon;
use self::multipliers::Digit;
use self::rounding::{FloatRow, Rounding, float_row};
use self::screen::Screen;
use self::split::{Split, Verdict, unknown};
use super::equation::{Equation, bits, may_split, primitive, total, work};
use super::outcome::{Effort, Outcome, within};
use super::polytope::{Domain, Polytope};
use super::sparsify::{shorten, sparsify};
use super::tuning::TUNING;

/// Bounds in floats are cut off here, so that sums of their multiples stay finite. Those floats only suggest.
const MOST_FLOAT_BOUND: f64 = 1e150;

/// Splits the last of the equations for as long as it can. Whatever ends it, they keep their solutions in the box.
///
/// A `seed` other than 0 shuffles the pivots.
pub(super) fn unfold(
    equations: &mut Vec<Equation>,
    bounds: &[BigInt],
    effort: Effort,
    seed: usize,
    limits: &Limits,
) -> Result<Outcome, Stop> {
    // A budget without an end, so that `limits.work()` counts from here.
    let limits = &limits.clone().with_work(u64::MAX);
    let Some((long, known)) = equations.split_last() else { return Ok(Outcome::Stuck) };
    let mut reader = Reader {
        bounds,
        float_bounds: bounds.iter().map(|bound| nearest(bound).min(MOST_FLOAT_BOUND)).collect(),
        domains: Domain::from_zero(bounds),
        echelon: Echelon::new(bounds, seed),
        float_rows: known.iter().filter_map(|row| float_row(row, bounds.len())).collect(),
    };
    let mut long = long.clone();
    known.iter().for_each(|row| reader.echelon.count(row));
    for row in known {
        reader.echelon.add(row.clone(), &long, limits)?;
        long = reader.echelon.reduce(long, limits)?;
    }
    let (mut outcome, mut digit) = (Outcome::Stuck, Digit::Top);
    loop {
        long = primitive(long);
        // The equations combine to `0 = total`.
        if long.terms.is_empty() && !total(&long).is_zero() {
            return Ok(Outcome::Infeasible);
        }
        if !may_split(&long.terms, bounds) {
            return Ok(outcome);
        }
        let count = equations.len() - 1;
        limits.report(format_args!("unfolding: {count} rows found, {} bits left", bits(&long.terms)));
        let allowed = if effort == Effort::Quick {
            TUNING.quick_digit_work
                + TUNING.quick_digit_passes * work(&long.terms)
                + limits.work() / TUNING.quick_digit_divisor
        } else {
            u64::MAX
        };
        let verdict = within(allowed, limits, |limits| reader.split(&equations[..count], &long, &mut digit, limits))?;
        let [mut row, rest] = match verdict.unwrap_or(Verdict::Open) {
            Verdict::Proved(parts) => parts.map(primitive),
            Verdict::Infeasible => return Ok(Outcome::Infeasible),
            Verdict::Open => return Ok(outcome),
        };
        // The digit is itself a fold. The caller chooses which half to go on with.
        if bits(&row.terms) > TUNING.row_bits && may_split(&row.terms, bounds) {
            let halves = sparsify(&[row, rest], bounds, limits)?;
            equations.splice(count.., halves);
            return Ok(Outcome::Progress);
        }
        // The two parts are equivalent to the long equation, and stay so as multiples of known rows are taken off them.
        shorten(&mut row, &equations[..count], bounds, limits)?;
        reader.float_rows.extend(float_row(&row, bounds.len()));
        reader.echelon.count(&row);
        reader.echelon.add(row.clone(), &rest, limits)?;
        long = reader.echelon.reduce(rest, limits)?;
        log::trace!(
            "unfold: a {digit:?} digit of {} terms and {} bits; {} bits left",
            row.terms.len(),
            bits(&row.terms),
            bits(&long.terms)
        );
        equations.splice(count.., [row, long.clone()]);
        outcome = Outcome::Progress;
    }
}

/// What lasts from one digit to the next: the box and the rows known so far, each in the forms that are needed.
struct Reader<'a> {
    bounds: &'a [BigInt],
    float_bounds: Vec<f64>,
    domains: Vec<Domain>,
    echelon: Echelon<'a>,
    float_rows: Vec<FloatRow>,
}

/// The search for one digit. Roundings only suggest rows, so one that is passed over costs no solution.
struct Stage<'a> {
    reader: &'a Reader<'a>,
    limits: &'a Limits,
    known: &'a [Equation],
    long: &'a Equation,
    /// Made when the box alone first fails to give a proof.
    screen: Option<Screen<'a>>,
}

impl Reader<'_> {
    /// Tries the kind of `digit` that the last fold had, and leaves there the kind that this one has.
    fn split(&self, known: &[Equation], long: &Equation, digit: &mut Digit, limits: &Limits) -> Result<Verdict, Stop> {
        let mut stage = Stage { reader: self, limits, known, long, screen: None };
        let mut kinds = Vec::new();
        // First the plain roundings of each kind.
        for kind in digit.followers() {
            let mut roundings = Vec::new();
            for multipliers in kind.multipliers(&long.terms, self.bounds, limits)? {
                limits.spend(work(&long.terms) * (2 + multipliers.numerators.len() as u64) / 3)?;
                roundings.extend(Rounding::all(long, self.bounds.len(), &multipliers));
            }
            self.rank(&mut roundings, kind);
            *digit = kind;
            if let Some(verdict) = stage.first_of(&roundings, TUNING.first_trials)? {
                return Ok(verdict);
            }
            kinds.push((kind, roundings));
        }
        // Then those with multiples of known rows added.
        for (kind, roundings) in &mut kinds {
            *digit = *kind;
            self.descend(roundings, limits)?;
            if *kind == Digit::Top {
                let floors: Vec<_> = roundings.iter().filter_map(|rounding| stage.by_sign(rounding)).collect();
                roundings.extend(floors);
            }
            self.rank(roundings, *kind);
            if let Some(verdict) = stage.first_of(roundings, TUNING.second_trials)? {
                return Ok(verdict);
            }
            if let Some(half) = roundings.iter().find(|rounding| rounding.multiplier.modulus == 2.into())
                && let Some(verdict) = stage.first_half(half)?
            {
                return Ok(verdict);
            }
        }
        // Last, those with single items rounded the other way, bottom digits first.
        kinds.order_by_key(|(kind, _)| *kind != Digit::Bottom);
        for (kind, roundings) in &kinds {
            *digit = *kind;
            for rounding in roundings.iter().take(TUNING.corrected_roundings) {
                if let Some(verdict) = stage.correct(rounding, *kind)? {
                    return Ok(verdict);
                }
            }
        }
        Ok(Verdict::Open)
    }

    /// The narrowest first. A small top unit or a large bottom one takes several rows at once, so it counts against.
    fn rank(&self, roundings: &mut Vec<Rounding>, kind: Digit) {
        let per_bit = if kind == Digit::Top { TUNING.top_score_per_bit } else { TUNING.bottom_score_per_bit };
        let score =
            |rounding: &Rounding| rounding.width(&self.float_bounds) + per_bit * log2(&rounding.multiplier.modulus);
        let mut scored: Vec<_> = roundings.drain(..).map(|rounding| (score(&rounding), rounding)).collect();
        scored.order_by(|a, b| a.0.total_cmp(&b.0));
        roundings.extend(scored.into_iter().map(|entry| entry.1));
    }

    /// Adds the roundings that known rows improve.
    fn descend(&self, roundings: &mut Vec<Rounding>, limits: &Limits) -> Result<(), Stop> {
        let terms: usize = self.float_rows.iter().map(Vec::len).sum();
        for index in 0..roundings.len() {
            limits.spend(30 * terms as u64)?;
            let mut other = roundings[index].clone();
            if other.descend(&self.float_rows, &self.float_bounds) {
                roundings.push(other);
            }
        }
        Ok(())
    }
}

impl Stage<'_> {
    fn may_pass(&self, rounding: &Rounding) -> bool {
        self.screen.as_ref().is_none_or(|screen| screen.may_pass(rounding))
    }

    /// The first verdict from the roundings that the screen lets through, of which at most `trials` get a proof.
    fn first_of(&mut self, roundings: &[Rounding], mut trials: usize) -> Result<Option<Verdict>, Stop> {
        for rounding in roundings {
            if trials > 0 && self.may_pass(rounding) {
                trials -= 1;
                if let Some(verdict) = self.attempt(rounding)? {
                    return Ok(Some(verdict));
                }
            }
        }
        Ok(None)
    }

    /// The same for the rounding of half the equation, with halves of known rows added.
    fn first_half(&mut self, half: &Rounding) -> Result<Option<Verdict>, Stop> {
        let Reader { float_rows, float_bounds, .. } = self.reader;
        let limits = self.limits;
        let each: usize = float_rows.iter().map(|row| 300 + 8 * row.len()).sum();
        let mut trials = 0;
        // The first is `half` itself.
        for rounding in parity::halves(half, float_rows, float_bounds).take(TUNING.parity_roundings).skip(1) {
            limits.spend((each + (10 + 2 * trials) * float_bounds.len()) as u64)?;
            if trials < TUNING.parity_trials && self.may_pass(&rounding) {
                trials += 1;
                if let Some(verdict) = self.attempt(&rounding)? {
                    return Ok(Some(verdict));
                }
            }
        }
        Ok(None)
    }

    /// Rounds towards 0, as suits a top digit whose lower digits have the same sign.
    fn by_sign(&self, rounding: &Rounding) -> Option<Rounding> {
        rounding.towards(TUNING.least_error_by_sign, |item| self.long.coefficient(item).is_none_or(Signed::is_positive))
    }

    /// Tries to round some items the other way. Modulo 2, for one, the signs of a row are not known.
    fn correct(&mut self, rounding: &Rounding, kind: Digit) -> Result<Option<Verdict>, Stop> {
        let Some(screen) = &self.screen else { return Ok(None) };
        // A guess: errors are positive for the items that are mostly low at the vertices, and negative for the others.
        let by_vertices = rounding.towards(TUNING.least_error_by_vertices, |item| screen.is_low(item));
        let centres = [rounding].into_iter().chain(&by_vertices).filter(|_| kind != Digit::Top);
        let neighbours: Vec<_> = centres.flat_map(|centre| screen.neighbours(centre, TUNING.neighbours)).collect();
        let mut corrected = by_vertices.as_ref().unwrap_or(rounding).clone();
        let others = Vec::from_iter(by_vertices.into_iter().chain(self.by_sign(rounding)).chain(neighbours));
        if let Some(verdict) = self.first_of(&others, TUNING.corrections)? {
            return Ok(Some(verdict));
        }
        for _ in 0..if kind == Digit::Top { TUNING.top_corrections } else { TUNING.corrections } {
            let Some(screen) = &self.screen else { break };
            if !screen.repair(&mut corrected, self.limits)? {
                break;
            }
            if let Some(verdict) = self.attempt(&corrected)? {
                return Ok(Some(verdict));
            }
        }
        Ok(None)
    }

    /// `None` unless the rounded row is new, and is proved constant or impossible.
    fn attempt(&mut self, rounding: &Rounding) -> Result<Option<Verdict>, Stop> {
        let Reader { float_bounds, domains, .. } = self.reader;
        let limits = self.limits;
        let mut split = None;
        if rounding.width(float_bounds) < TUNING.box_width {
            let Some(new) = self.split(rounding)? else { return Ok(None) };
            match new.in_box(domains) {
                Verdict::Open => split = Some(new),
                verdict => return Ok(Some(verdict)),
            }
        }
        let mut screen = match self.screen.take() {
            Some(screen) => screen,
            None => Screen::new(
                Polytope::new(self.known.iter().chain([self.long]).cloned().collect(), domains, limits)?,
                float_bounds,
            ),
        };
        let mut verdict = Verdict::Open;
        if screen.passes(rounding, limits)?
            && let Some(split) = if split.is_some() { split } else { self.split(rounding)? }
        {
            verdict = split.prove(&mut screen.polytope, self.known, limits)?;
            log::trace!(
                "unfold: {}/{} passes the screen, proved: {}",
                rounding.multiplier.numerator,
                rounding.multiplier.modulus,
                !matches!(verdict, Verdict::Open)
            );
        }
        self.screen = Some(screen);
        Ok((!matches!(verdict, Verdict::Open)).then_some(verdict))
    }

    /// `None` if the rounded row says nothing new.
    fn split(&self, rounding: &Rounding) -> Result<Option<Split>, Stop> {
        let Reader { bounds, echelon, .. } = self.reader;
        let limits = self.limits;
        limits.spend(6 * work(&self.long.terms))?;
        let row = echelon.reduce(unknown(rounding.integers(self.long)), limits)?;
        let split = Split::new(self.long, &row, &rounding.multiplier, bounds, limits)?;
        Ok(split.is_new(echelon, limits)?.then_some(split))
    }
}
