//! Searches that are stopped again and again, against the same search in one go.

use std::collections::HashMap;
use std::fmt::Debug;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use num_bigint::BigInt;
use run_limits::{Checkpoint, Limits, Stop};

use crate::{Error, System};

#[derive(Default)]
struct Memory(Mutex<HashMap<String, String>>);

impl Checkpoint for Memory {
    fn load(&self, key: &str) -> Option<String> {
        self.0.lock().unwrap().get(key).cloned()
    }

    fn save(&self, key: &str, entry: Option<String>) {
        let mut entries = self.0.lock().unwrap();
        entries.remove(key);
        entries.extend(entry.map(|entry| (key.into(), entry)));
    }
}

/// Rows with coefficients below `range`, each of which is to have half its sum.
fn split(rows: u64, bounds: &[u64], range: u64) -> System {
    let mut system = System::new(bounds.iter().map(|&bound| bound.into()).collect());
    for row in 1..=rows {
        let factors =
            (1..=bounds.len() as u64).map(|at| ((1000 * row + at).pow(3) % 1_000_003).pow(3) % 999_983 % range);
        let total: u64 = factors.clone().zip(bounds).map(|(factor, bound)| factor * bound).sum();
        system.require(factors.map(BigInt::from).enumerate().collect(), (total / 2).into()).unwrap();
    }
    system
}

/// Three columns with many hyperplanes, too wide for a tree.
fn wide() -> System {
    let mut system = System::new(vec![60.into(); 3]);
    system.require(vec![(0, 3.into()), (1, 5.into()), (2, 7.into())], 450.into()).unwrap();
    system
}

/// Runs `search` with one in `parts` of the work that it needs until it ends, on one thread and on three. Checks that it
/// saved this `stage` on the way, and that the result is `expected`.
fn in_instalments<T: Debug + PartialEq + Sync>(
    (stage, parts): (&str, u64),
    expected: &T,
    search: impl Fn(&Limits) -> Result<T, Error> + Sync,
) {
    let run = || {
        let whole = Limits::none().with_work(u64::MAX);
        search(&whole).unwrap();
        let (memory, step, mut has_saved) = (Arc::new(Memory::default()), whole.work() / parts, false);
        for _ in 0..4 * parts {
            match search(&Limits::none().with_work(step).with_checkpoint(memory.clone())) {
                Ok(result) if has_saved => return assert_eq!(result, *expected),
                outcome => assert_eq!(outcome.err(), Some(Error::Limit(Stop::Work))),
            }
            has_saved |= memory.0.lock().unwrap().values().any(|entry| entry.contains(stage));
        }
        panic!("the search for {stage} makes no progress in steps of {step}");
    };
    for threads in [1, 3] {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(run);
    }
}

fn listed(system: &System, limits: &Limits) -> Result<Vec<Vec<BigInt>>, Error> {
    let points = Mutex::new(Vec::new());
    system.for_each(limits, |point| {
        points.lock().unwrap().push(point.to_vec());
        ControlFlow::Continue(())
    })?;
    let mut points = points.into_inner().unwrap();
    points.sort();
    Ok(points)
}

#[test]
fn a_resumed_search_lists_and_counts_every_solution_once() {
    for (system, stage) in
        [(split(6, &[1; 50], 43), "subtrees"), (split(4, &[1; 38], 29), "subtrees"), (wide(), "hyperplanes")]
    {
        let all = listed(&system, &Limits::none()).unwrap();
        assert!(all.len() > 100);
        in_instalments((stage, 2), &all, |limits| listed(&system, limits));
        let counted = |limits: &Limits| {
            let (count, outcome) = system.count(limits);
            assert!(count <= all.len() as u64);
            outcome.map(|()| count)
        };
        in_instalments((stage, 2), &(all.len() as u64), counted);
    }
}

#[test]
fn a_resumed_search_proves_that_there_is_no_solution() {
    let system = split(7, &[1; 56], 211);
    in_instalments(("subtrees", 2), &None, |limits| system.find(limits));
}

#[test]
fn runs_shorter_than_a_round_or_a_subtree_finish_the_search_together() {
    let system = split(8, &[1; 68], 311);
    in_instalments(("subtrees", 12), &None, |limits| system.find(limits));
}

#[test]
fn an_entry_serves_no_other_system() {
    let limits = Limits::none().with_checkpoint(Arc::new(Memory::default()));
    for range in [53, 59, 53] {
        let system = split(3, &[1; 26], range);
        assert_eq!(system.count(&limits), system.count(&Limits::none()));
    }
}
