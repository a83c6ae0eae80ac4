//! Holds the claims on one model against each other and against its known answer. No solver is trusted, ours
//! included: a claim is wrong when a checked solution refutes it, or an answer from a `.solu` file that none refutes.

use std::cmp::Ordering;

use ilp_model::{Exact, Model, Rational, Sense};

use super::exchange::float;
use super::known::Known;
use super::peers::Domain;
use super::results::{KNAPSACK_SUFFIX, Run, Skip, Status};

/// A solution that passed the exact check.
pub(super) struct Checked {
    pub value: Rational,
    /// The largest absolute value of a column.
    pub magnitude: f64,
}

impl Checked {
    pub(super) fn new(model: &Model, point: &[Rational]) -> anyhow::Result<Self> {
        let magnitude = point.iter().map(|value| float(value).abs()).fold(0.0, f64::max);
        Ok(Self { value: model.check(point)?, magnitude })
    }
}

/// A run, with the value and magnitude of its solution if that passed the exact check.
#[derive(Clone)]
pub(super) struct Attempt {
    pub run: Run,
    pub value: Option<Rational>,
    pub magnitude: f64,
    /// What a peer searched.
    pub domain: Option<Domain>,
}

impl Attempt {
    /// Takes the result of checking the run's solution, if it gave one.
    pub(super) fn new(mut run: Run, check: Option<anyhow::Result<Checked>>) -> Self {
        match &check {
            Some(Ok(checked)) => run.objective = Some(Exact(&checked.value).to_string()),
            Some(Err(why)) => condemn(&mut run, &format!("its solution fails the exact check: {why}")),
            None if run.status == Status::Optimal => condemn(&mut run, "it gave no solution"),
            None => {}
        }
        let (value, magnitude) = check.and_then(Result::ok).map(|checked| (checked.value, checked.magnitude)).unzip();
        Self { run, value, magnitude: magnitude.unwrap_or(0.0), domain: None }
    }

    /// Of two settings of one solver, the better has the better solution, else a verdict, else the sooner one.
    pub(super) fn beats(&self, other: &Self, sense: Sense) -> bool {
        let rank = |attempt: &Self| {
            let status = attempt.run.status;
            let value = attempt.value.as_ref().map(|value| signed(value, sense));
            let seconds = if status.is_solved() { attempt.run.seconds } else { f64::INFINITY };
            (value.is_none(), value, seconds, status != Status::Limit)
        };
        rank(self) < rank(other)
    }

    fn is_refuted(&self, others: &[&Self], sense: Sense, known: Option<&str>) -> bool {
        // As bare solutions, the others make no claim of their own.
        let witness = |other: &&Self| Self { run: Run { status: Status::Limit, ..Run::default() }, ..(*other).clone() };
        let mut all: Vec<_> = [self.clone()].into_iter().chain(others.iter().map(witness)).collect();
        judge(&mut all, sense, known);
        all[0].run.status == Status::Wrong
    }
}

/// Less is better.
fn signed(value: &Rational, sense: Sense) -> Rational {
    if sense == Sense::Maximise { -value } else { value.clone() }
}

/// Removes each peer whose verdict fails only because of points that it cannot represent, and gives the reasons.
pub(super) fn excuse(attempts: &mut Vec<Attempt>, sense: Sense, known: Option<&str>) -> Vec<Skip> {
    let reason = |attempt: &Attempt| {
        let domain = attempt.domain.filter(|_| matches!(attempt.run.status, Status::Optimal | Status::Infeasible))?;
        let shortcoming = domain.shortcoming()?;
        let all: Vec<_> = attempts.iter().collect();
        // A magnitude in the model says nothing of one in the knapsack.
        let on_knapsack = |attempt: &Attempt| attempt.run.solver.ends_with(KNAPSACK_SUFFIX);
        let is_within = |other: &&Attempt| on_knapsack(other) == on_knapsack(attempt) && domain.holds(other.magnitude);
        let within: Vec<_> = attempts.iter().filter(is_within).collect();
        let is_unbounded = attempts.iter().any(|other| other.run.status == Status::Unbounded);
        let is_at_clip = domain.is_clipped && attempt.magnitude >= 0.99 * domain.largest;
        let fails = is_unbounded || is_at_clip || attempt.is_refuted(&all, sense, known);
        (fails && !attempt.is_refuted(&within, sense, None))
            .then(|| format!("it {shortcoming}, so its verdict `{}` is not one on this model", attempt.run.status))
    };
    let repeats = attempts.chunk_by(|one, other| one.run.solver == other.run.solver);
    let skip =
        |runs: &[Attempt]| Some(Skip { solver: runs[0].run.solver.clone(), reason: runs.iter().find_map(reason)? });
    let skips: Vec<_> = repeats.filter_map(skip).collect();
    attempts.retain(|attempt| skips.iter().all(|skip| skip.solver != attempt.run.solver));
    skips
}

fn condemn(run: &mut Run, why: &str) {
    let claim = if run.status == Status::Limit { "feasible".into() } else { run.status.to_string() };
    (run.status, run.note) = (Status::Wrong, Some(format!("claimed {claim}, but {why}")));
}

/// Marks false claims, and describes the disagreement if there is one.
pub(super) fn judge(attempts: &mut [Attempt], sense: Sense, known: Option<&str>) -> Option<String> {
    let found = attempts.iter().filter_map(|attempt| Some((attempt.value.clone()?, attempt.run.solver.clone())));
    let best = found.min_by_key(|(value, _)| signed(value, sense));
    let (written, mut known) = (known.unwrap_or_default(), known.and_then(Known::parse).unwrap_or(Known::Open));
    let against = |found: &Rational, value: &Rational, rounding: &Rational| match signed(&(found - value), sense) {
        excess if excess > *rounding => Ordering::Greater,
        excess if -&excess > *rounding => Ordering::Less,
        _ => Ordering::Equal,
    };

    let mut findings = Vec::new();
    if let Some((found, finder)) = &best {
        let witness = format!("{finder} found a solution of value {}", Exact(found));
        for Attempt { run, value, .. } in attempts.iter_mut() {
            if run.status == Status::Infeasible || (run.status == Status::Optimal && value.as_ref() != Some(found)) {
                condemn(run, &witness);
            }
        }
        let refuted = match &known {
            Known::Value { value, rounding, optimal: true } => against(found, value, rounding).is_lt(),
            other => matches!(other, Known::Infeasible),
        };
        if refuted {
            findings.push(format!("the known answer `{written}` is false: {witness}"));
            known = Known::Open;
        }
    }
    for Attempt { run, value: found, .. } in attempts.iter_mut() {
        let contradicted = match (run.status, &known, found) {
            (Status::Optimal, Known::Value { value, rounding, .. }, Some(found)) => {
                against(found, value, rounding).is_gt()
            }
            (Status::Optimal | Status::Infeasible, Known::Unbounded, _)
            | (Status::Infeasible, Known::Value { .. }, _)
            | (Status::Unbounded, Known::Infeasible | Known::Value { optimal: true, .. }, _) => true,
            _ => false,
        };
        if contradicted {
            condemn(run, &format!("the known answer is `{written}`"));
        }
    }

    let runs = || attempts.iter().map(|attempt| &attempt.run);
    let wrong = runs().filter(|run| run.status == Status::Wrong);
    findings.extend(wrong.map(|run| format!("{} {}", run.solver, run.note.as_deref().unwrap_or_default())));
    let unbounded = runs().find(|run| run.status == Status::Unbounded);
    let bounded = runs().find(|run| matches!(run.status, Status::Optimal | Status::Infeasible));
    if let (Some(one), Some(other)) = (unbounded, bounded) {
        findings.push(format!("{} says unbounded, and {} says {}", one.solver, other.solver, other.status));
    }
    findings.dedup();
    (!findings.is_empty()).then(|| findings.join("; "))
}

#[cfg(test)]
mod tests {
    use Status::{Infeasible, Limit, Optimal, Unbounded, Wrong};

    use super::*;

    /// Of a solver named for its value, whose solution is one column of that value.
    fn attempt(&(status, value): &(Status, &str)) -> Attempt {
        let checked = mps_reader::parse_number(value).map(|value| Checked { magnitude: float(&value).abs(), value });
        Attempt::new(Run { solver: value.into(), status, ..Run::default() }, checked.map(Ok))
    }

    #[test]
    fn a_clipped_peer_is_excused_only_by_what_lies_beyond_its_clip() {
        for (claim, other, known, excused) in [
            ((Optimal, "7"), (Optimal, "101"), None, true),
            ((Infeasible, ""), (Limit, "101"), None, true),
            ((Optimal, "7"), (Unbounded, ""), None, true),
            ((Optimal, "100"), (Limit, "0"), None, true),
            ((Optimal, "7"), (Limit, "0"), Some("=opt= 500"), true),
            ((Optimal, "7"), (Optimal, "8"), Some("=opt= 500"), false),
            ((Optimal, "7"), (Limit, "6"), None, false),
        ] {
            let domain = Some(Domain { largest: 100.0, is_clipped: true, is_rounded: false });
            let mut attempts = vec![Attempt { domain, ..attempt(&claim) }, attempt(&other)];
            let skips = excuse(&mut attempts, Sense::Maximise, known);
            assert_eq!((skips.len(), attempts.len()), if excused { (1, 1) } else { (0, 2) }, "{claim:?} {other:?}");
        }
    }

    #[test]
    fn the_better_setting_has_the_better_solution_then_a_verdict_then_the_shorter_time() {
        let ranked = [(Optimal, "3", 1.0), (Optimal, "3", 2.0), (Limit, "3", 0.5), (Limit, "4", 0.1), (Limit, "", 0.1)];
        let ranked = ranked.map(|(status, value, seconds)| {
            let untimed = attempt(&(status, value));
            Attempt { run: Run { seconds, ..untimed.run }, ..untimed }
        });
        for pair in ranked.windows(2) {
            assert!(pair[0].beats(&pair[1], Sense::Minimise) && !pair[1].beats(&pair[0], Sense::Minimise));
        }
    }

    /// The statuses after judging, and whether a disagreement is reported.
    fn after(claims: &[(Status, &str)], sense: Sense, known: Option<&str>) -> (Vec<Status>, bool) {
        let mut attempts: Vec<_> = claims.iter().map(attempt).collect();
        let disagreement = judge(&mut attempts, sense, known);
        (attempts.iter().map(|attempt| attempt.run.status).collect(), disagreement.is_some())
    }

    #[test]
    fn a_better_solution_refutes_optimal_and_infeasible_even_from_an_unfinished_run() {
        let claims = [(Optimal, "5"), (Infeasible, ""), (Limit, "4")];
        assert_eq!(after(&claims, Sense::Minimise, None), (vec![Wrong, Wrong, Limit], true));
        assert_eq!(after(&claims, Sense::Maximise, None), (vec![Optimal, Wrong, Limit], true));
    }

    #[test]
    fn optimal_without_a_solution_is_wrong() {
        assert_eq!(after(&[(Optimal, "")], Sense::Minimise, None), (vec![Wrong], true));
    }

    #[test]
    fn unbounded_against_optimal_is_a_disagreement_without_a_culprit() {
        assert_eq!(after(&[(Optimal, "1"), (Unbounded, "")], Sense::Minimise, None), (vec![Optimal, Unbounded], true));
    }

    #[test]
    fn a_known_answer_is_held_to_the_digits_that_it_has() {
        for (found, known, status, disputed) in [
            ("10000000001", "=opt= 10000000000", Wrong, true),
            ("-4783.7333916", "=opt= -4783.733392", Optimal, false),
            ("-4783.73", "=opt= -4783.733392", Wrong, true),
            ("1200012", "=opt= 1.20001e+06", Optimal, false),
            ("4", "=opt= 3.9999999999", Optimal, false),
            ("3", "=best= 4", Optimal, false),
            ("5", "=best= 4", Wrong, true),
            ("3", "=opt= 4", Optimal, true),
            ("3", "=inf=", Optimal, true),
            ("3", "=unbd=", Wrong, true),
        ] {
            assert_eq!(after(&[(Optimal, found)], Sense::Minimise, Some(known)), (vec![status], disputed), "{known}");
        }
        assert_eq!(after(&[(Infeasible, ""), (Unbounded, "")], Sense::Minimise, Some("=opt= 1")).0, [Wrong, Wrong]);
    }
}
