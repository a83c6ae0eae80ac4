//! Times the `table` engine against a plain DP, and its kernel against a memory copy. Prints Markdown.

#[allow(dead_code, reason = "only the cost kernel is timed")]
#[path = "../src/table/kernel.rs"]
mod kernel;

use std::hint::black_box;
use std::time::Instant;

use knapsack::{Engine, Item, Knapsack, Limits, Sense};

const ITEMS: usize = 1_000;
const CAPACITY: usize = 1_000_000;
const REPEATS: usize = 5;

/// Seeded numbers in `1..=most`.
fn numbers(seed: u64, most: usize) -> impl Iterator<Item = usize> {
    let next = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    std::iter::successors(Some(seed), next).skip(1).map(move |state| 1 + (state >> 33) as usize % most)
}

fn median_seconds<T>(mut work: impl FnMut() -> T) -> (f64, T) {
    let mut runs: Vec<(f64, T)> = Vec::new();
    for _ in 0..REPEATS {
        let start = Instant::now();
        let result = black_box(work());
        runs.push((start.elapsed().as_secs_f64(), result));
    }
    runs.sort_by(|a, b| a.0.total_cmp(&b.0));
    runs.swap_remove(REPEATS / 2)
}

/// The textbook recurrence on the engine's cell type. It finds only the optimal value.
fn plain(items: &[(usize, i32)]) -> i32 {
    let mut table = vec![i32::MAX / 2; CAPACITY + 1];
    table[0] = 0;
    for &(weight, cost) in items {
        for cell in (weight..=CAPACITY).rev() {
            table[cell] = table[cell].min(table[cell - weight].wrapping_add(cost));
        }
    }
    table[CAPACITY]
}

fn peak_megabytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? / 1024)
}

fn compare_with_plain() {
    println!("{ITEMS} 0-1 items, capacity {CAPACITY}, median of {REPEATS}. Only the engine recovers the solution.\n");
    println!("| Weights up to | Plain scalar DP | `table`, 1 thread | Ratio | `table`, all threads | Ratio |");
    println!("|---:|---:|---:|---:|---:|---:|");
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread can start");
    for most in [4_000, 100_000] {
        let items: Vec<_> = numbers(1, most).zip(numbers(2, 1_000).map(|gain| -(gain as i32))).take(ITEMS).collect();
        let item = |&(weight, cost): &(usize, i32)| Item::new(weight.into(), cost.into(), Some(1.into()));
        let knapsack = Knapsack::new(items.iter().map(item).collect(), CAPACITY.into(), Sense::Minimise);
        let solve = || knapsack.solve(Engine::Table, &Limits::none()).expect("the knapsack is valid").objective;
        let (plain_seconds, optimum) = median_seconds(|| plain(black_box(&items)));
        print!("| {most} | {plain_seconds:.3} s |");
        for (seconds, objective) in [median_seconds(|| one_thread.install(solve)), median_seconds(solve)] {
            assert_eq!(objective, Some(optimum.into()));
            print!(" {seconds:.3} s | {:.1} |", plain_seconds / seconds);
        }
        println!();
    }
    if let Some(megabytes) = peak_megabytes() {
        println!("\nPeak memory of the process: {megabytes} MB.");
    }
}

/// The best of several placements, since some processors copy far more slowly where addresses nearly share low bits.
fn seconds_to_copy(table: &[i32], copies: usize) -> f64 {
    const CELLS_IN_A_PAGE: usize = 1024;
    let mut space = vec![1; table.len() + CELLS_IN_A_PAGE];
    let at_offset = |offset: usize| {
        let target = &mut space[offset..][..table.len()];
        median_seconds(|| (0..copies).for_each(|_| black_box(&mut *target).copy_from_slice(black_box(table)))).0
    };
    (0..CELLS_IN_A_PAGE).step_by(CELLS_IN_A_PAGE / 4).map(at_offset).fold(f64::INFINITY, f64::min)
}

fn compare_with_copy() {
    println!("\nThe kernel on 32-bit cells and one thread. An update counts as the 4 bytes that a copy would move.\n");
    println!("| Table | Weights | Cell updates a second | As bandwidth | Copy bandwidth | Share |");
    println!("|---:|---|---:|---:|---:|---:|");
    for (cells, pieces, small) in [(1_usize << 16, 8_192, true), (1 << 27, 32, true), (1 << 27, 4, false)] {
        let mut table: Vec<i32> = numbers(3, 1 << 20).take(cells).map(|cell| cell as i32).collect();
        let copies = pieces.max(32) / 32;
        let copy_seconds = seconds_to_copy(&table, copies);
        // Large weights keep pieces from sharing a sweep, and put source and target far apart.
        let weights = numbers(4, 4_000).map(|weight| if small { weight } else { weight + cells / 4 });
        let updates: Vec<_> =
            weights.take(pieces).map(|weight| kernel::Update { weight, cost: 1, end: cells }).collect();
        let (seconds, _) = median_seconds(|| kernel::apply(&mut table, &updates, &Limits::none()));
        let rate = updates.iter().map(|update| cells - update.weight).sum::<usize>() as f64 / seconds / 1e9;
        let bandwidth = (4 * cells * copies) as f64 / copy_seconds / 1e9;
        println!(
            "| {} | {} | {rate:.1} billion | {:.0} GB/s | {bandwidth:.0} GB/s | {:.0}% |",
            if cells < 1 << 18 { format!("{} KB", cells >> 8) } else { format!("{} MB", cells >> 18) },
            if small { "up to 4,000" } else { "a quarter of the table" },
            4.0 * rate,
            400.0 * rate / bandwidth,
        );
    }
}

fn main() {
    compare_with_plain();
    compare_with_copy();
}
