//! Every engine goes on from the best solution and the bound in a checkpoint.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use knapsack::{Engine, Item, Knapsack, Limits, Sense, Status};
use run_limits::Checkpoint;

#[derive(Default)]
struct Memory(Mutex<HashMap<String, Option<String>>>);

impl Checkpoint for Memory {
    fn load(&self, key: &str) -> Option<String> {
        self.0.lock().unwrap().get(key)?.clone()
    }

    fn save(&self, key: &str, entry: Option<String>) {
        self.0.lock().unwrap().insert(key.into(), entry);
    }
}

#[test]
fn runs_that_are_each_too_short_reach_the_optimum_together_and_never_lose_ground() {
    let item = |at: u64| Item::new((at.pow(7) % 9973 + 1000).into(), (at.pow(5) % 997).into(), Some(2.into()));
    let knapsack = Knapsack::new((11..27).map(item).collect(), 77_777.into(), Sense::Minimise);
    let optimum = knapsack.solve(Engine::Table, &Limits::none()).unwrap().objective;
    let whole = Limits::none().with_work(u64::MAX);
    assert_eq!(knapsack.solve(Engine::Lattice, &whole).unwrap().objective, optimum);

    let memory = Arc::new(Memory::default());
    let run =
        || knapsack.solve(Engine::Lattice, &Limits::none().with_work(whole.work() / 2).with_checkpoint(memory.clone()));
    let answers: Vec<_> = (0..12).map(|_| run().unwrap()).collect();
    assert!(matches!(answers[0].status, Status::Limit(_)));
    assert!(answers.is_sorted_by_key(|answer| &answer.bound));
    assert_eq!((answers[11].status, &answers[11].objective), (Status::Optimal, &optimum));
}
