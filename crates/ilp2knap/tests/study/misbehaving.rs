//! A peer that lies, hangs or crashes, played by the programs in `mock/`, and batches that are killed.

use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::lab::{COINS, Lab, Said, outcomes};

const BATCH: &str = "batch . --against scip --routes guided --time-limit 500 --out r.jsonl";

fn mocked(lab: &Lab, line: &str, behaviour: &str) -> Command {
    let mut command = lab.command_with_programs(line, "mock");
    command.env("MOCK", behaviour).env("MOCK_PID", lab.path("pid"));
    command
}

fn eventually(what: &str, holds: impl Fn() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(60), "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[cfg(target_os = "linux")]
fn await_end_of_peer(lab: &Lab) {
    let stat = format!("/proc/{}/stat", lab.read("pid").trim());
    eventually("the peer ended", || std::fs::read_to_string(&stat).ok().is_none_or(|line| line.contains(") Z")));
}

#[cfg(not(target_os = "linux"))]
fn await_end_of_peer(_: &Lab) {}

/// A batch that has finished `coins` and hangs in `plan`.
fn hanging_batch(lab: &Lab) -> Child {
    let batch = mocked(lab, BATCH, "hang").stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    eventually("the peer hung", || lab.path("pid").exists() && lab.read("r.jsonl").ends_with('\n'));
    batch
}

#[test]
fn false_claims_are_marked_wrong_and_the_true_one_stands() {
    let lab = Lab::new();
    for (behaviour, expected, note) in [
        ("x1 4.0000001\nx2 2", "scip optimal 17", ""),
        ("x1 5\nx2 1", "scip wrong", "row b does not hold"),
        ("x1 4.5", "scip wrong", "column x is not an integer"),
        ("x1 5", "scip wrong 16", "ilp2knap found a solution of value 17"),
        ("infeasible", "scip wrong", "claimed infeasible"),
        ("silent", "scip error", "ended without an answer"),
    ] {
        let entry =
            Said::by(&mut mocked(&lab, "compare plan.lp --against scip --routes guided --json", behaviour)).json();
        assert_eq!(outcomes(&entry), ["ilp2knap optimal 17", expected]);
        assert!(entry["runs"][1]["note"].as_str().unwrap_or_default().contains(note), "{entry}");
        assert_eq!(entry["disagreement"].is_string(), expected.contains("wrong"));
    }
}

#[test]
fn a_peer_that_ignores_its_limit_is_ended() {
    let lab = Lab::new();
    let line = "compare plan.lp --against scip --only-peers --time-limit 0.5 --json";
    assert_eq!(outcomes(&Said::by(&mut mocked(&lab, line, "hang")).json()), ["scip limit"]);
    await_end_of_peer(&lab);
}

#[test]
fn what_a_peer_says_at_its_limit_is_no_verdict_and_its_solution_is_kept() {
    let lab = Lab::new();
    lab.write("known.solu", "=opt= plan 17\n");
    let line = "compare plan.lp --against cbc,glpk,highs --only-peers --solu known.solu --time-limit 0.1 --json";
    let entry = Said::by(&mut mocked(&lab, line, "")).json();
    assert_eq!(outcomes(&entry), ["cbc limit", "glpk limit 16", "highs limit"]);
    assert!(entry["disagreement"].is_null());
}

#[test]
fn a_scip_without_the_exact_mode_is_not_taken_for_exact_scip() {
    let entry = Said::by(&mut mocked(&Lab::new(), "compare plan.lp --against scip-exact --json", "")).json();
    assert_eq!(entry["skipped"][0]["solver"], "scip-exact");
}

#[test]
fn a_crashed_worker_costs_only_its_own_row() {
    let lab = Lab::new();
    lab.write("then.lp", COINS);
    Said::by(&mut mocked(&lab, BATCH, "crash-worker")).ends(0);
    let entries = lab.entries("r.jsonl");
    assert!(entries[1]["error"].as_str().unwrap().contains("SIGKILL"));
    assert_eq!(outcomes(&entries[2]), ["ilp2knap optimal 3", "scip limit"]);
    assert_eq!(lab.path(".tmp").read_dir().unwrap().count(), 0);
}

#[test]
fn a_batch_killed_in_mid_write_leaves_no_process_and_resumes() {
    let lab = Lab::new();
    let mut batch = hanging_batch(&lab);
    batch.kill().unwrap();
    batch.wait().unwrap();
    await_end_of_peer(&lab);
    let first = lab.read("r.jsonl");
    lab.write("r.jsonl", &(first.clone() + &first[..50]));
    Said::by(&mut mocked(&lab, BATCH, "")).ends(0);
    assert!(lab.read("r.jsonl").starts_with(&first));
    assert_eq!(lab.names("r.jsonl"), ["coins", "plan"]);

    Said::by(mocked(&lab, BATCH, "").env("MOCK_VERSION", "0.0.2")).ends(0);
    assert_eq!(lab.names("r.jsonl").len(), 4, "a new version of a solver is a new setting");
}

#[test]
fn a_worker_that_a_scheduler_signals_with_its_batch_leaves_no_result() {
    let lab = Lab::new();
    let mut batch = hanging_batch(&lab);
    let worker = lab.read("pid.parent");
    Said::by(Command::new("sh").args(["-c", &format!("kill {} {}", worker.trim(), batch.id())])).ends(0);
    assert_eq!(batch.wait().unwrap().code(), Some(3));
    assert_eq!(lab.names("r.jsonl"), ["coins"]);
    await_end_of_peer(&lab);
}

#[test]
fn ctrl_c_keeps_no_unfinished_result_and_cleans_up() {
    crate::interruptible::hear_ctrl_c();
    let lab = Lab::new();
    let mut batch = hanging_batch(&lab);
    Said::by(Command::new("sh").args(["-c", &format!("kill -INT {}", batch.id())])).ends(0);
    assert_eq!(batch.wait().unwrap().code(), Some(3));
    await_end_of_peer(&lab);
    assert_eq!(lab.names("r.jsonl"), ["coins"]);
    assert_eq!(lab.path(".tmp").read_dir().unwrap().count(), 0);
}
