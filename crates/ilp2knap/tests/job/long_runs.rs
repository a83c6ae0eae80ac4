//! Shards, merging and checkpoints.

use std::fs;
use std::time::Duration;

use serde_json::{Value, json};

use crate::workplace::{PLAN, Workplace, in_crate};

/// Runs every shard, and returns their files.
fn shards(place: &Workplace, arguments: &str, count: usize) -> String {
    let run = |index| {
        place.write(&format!("{index}.json"), place.text(&format!("solve {arguments} --shard {index}/{count} --json")));
        format!("{index}.json")
    };
    (1..=count).map(run).collect::<Vec<_>>().join(" ")
}

/// A market split, as an LP file.
fn split(rows: u64, columns: u64, range: u64) -> String {
    let row = |row: u64| {
        let factors = (1..=columns).map(|at| ((1000 * row + at).pow(3) % 1_000_003).pow(3) % 999_983 % range);
        let terms: Vec<_> = factors.clone().zip(0..).map(|(factor, at)| format!("{factor} x{at}")).collect();
        format!(" r{row}: {} = {}\n", terms.join(" + "), factors.sum::<u64>() / 2)
    };
    let names: Vec<_> = (0..columns).map(|at| format!("x{at}")).collect();
    format!(
        "Minimize\n obj: 0 x0\nSubject To\n{}Binary\n {}\nEnd\n",
        String::from_iter((1..=rows).map(row)),
        names.join(" ")
    )
}

#[test]
fn shards_part_the_solutions_whatever_their_number() {
    let place = Workplace::new();
    let whole = place.json("solve plan.lp --all");
    // The last is more than the box has points.
    for count in [1, 2, 3, 7, 33] {
        let merged = place.json(&format!("merge plan.lp {}", shards(&place, "plan.lp --all", count)));
        assert_eq!((&merged["count"], &merged["extent"]), (&json!("22"), &json!("complete")));
        assert_eq!(merged["solutions"], whole["solutions"]);
    }
    let merged = place.json(&format!("merge plan.lp {}", shards(&place, "plan.lp --count --cutoff 13", 3)));
    assert_eq!(merged["count"], place.json("solve plan.lp --count --cutoff 13")["count"]);
}

#[test]
fn merged_shards_have_the_verdict_of_the_whole_model() {
    let place = Workplace::with(&["change-making.lp", "production-plan.lp", "market-split.mps"]);
    place.write("odd.lp", PLAN.replace("2 x + 3 y <= 15", "5 x + 7 y = 23"));
    place.write("endless.lp", PLAN.replace("2 x + 3 y", "2 x - 3 y").replace(" y <= 5\n", ""));
    for model in ["plan.lp", "odd.lp", "endless.lp", "change-making.lp", "production-plan.lp", "market-split.mps"] {
        let whole = place.json(&format!("solve {model}"));
        let merged = place.json(&format!("merge {model} {}", shards(&place, model, 3)));
        assert_eq!((&merged["status"], &merged["objective"]), (&whole["status"], &whole["objective"]), "{model}");
    }
}

#[test]
fn a_proof_needs_every_shard() {
    let place = Workplace::new();
    place.write("odd.lp", PLAN.replace("2 x + 3 y <= 15", "5 x + 7 y = 23"));
    for model in ["plan.lp", "odd.lp"] {
        let alone = place.json(&format!("solve {model} --shard 1/2 --solution part.sol"));
        assert_eq!((&alone["status"], &alone["bound"]), (&json!("partial"), &Value::Null));
        assert!(!place.read("part.sol").contains("infeas"));
        shards(&place, model, 2);
        let merged = place.run(&format!("merge {model} 2.json --json")).json(3);
        assert_eq!((&merged["status"], &merged["shards"]["wanting"]), (&json!("limit"), &json!([1])));
    }
    assert_eq!(place.json("solve odd.lp --count --shard 1/2")["extent"], "shard");
}

#[test]
fn merge_refuses_results_that_do_not_belong_together() {
    let place = Workplace::new();
    place.write("other.lp", PLAN.replace("15", "14"));
    place.write("count.json", place.text("solve plan.lp --count --shard 2/2 --json"));
    place.write("third.json", place.text("solve plan.lp --shard 2/3 --json"));
    place.write("whole.json", place.text("solve plan.lp --json"));
    place.write("empty.json", "");
    shards(&place, "plan.lp", 2);
    place.write("false.json", place.read("2.json").replace(r#""x":"4""#, r#""x":"9""#));
    for (files, cause) in [
        ("plan.lp 1.json 1.json", "shard 1/2 is given twice"),
        ("other.lp 1.json 2.json", "1.json: this is the result for another model"),
        ("plan.lp 1.json count.json", "count.json: its number of shards, question or cutoff"),
        ("plan.lp 1.json third.json", "third.json: its number of shards, question or cutoff"),
        ("plan.lp whole.json", "no field `shard`"),
        ("plan.lp 1.json empty.json", "empty.json: this is not what"),
        ("plan.lp 1.json false.json", "its solution is false"),
    ] {
        place.run(&format!("merge {files}")).fails(1, cause);
    }
}

#[test]
fn a_count_that_is_killed_goes_on_from_its_checkpoint() {
    let place = Workplace::new();
    place.write("split.lp", split(7, 60, 53));
    let arguments = "solve split.lp --count --engine lattice --threads 1 --checkpoint c.json";
    let mut child = place.command(arguments).spawn().unwrap();
    while child.try_wait().unwrap().is_none()
        && !fs::read_to_string(place.path("c.json")).is_ok_and(|text| text.contains("subtrees"))
    {
        std::thread::sleep(Duration::from_millis(20));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    let resumed = place.run(&format!("{arguments} --json -v"));
    assert!(resumed.stderr.contains("going on from the checkpoint"), "{}", resumed.stderr);
    assert_eq!(resumed.json(0)["count"], place.json("solve split.lp --count")["count"]);
}

#[test]
fn a_checkpoint_that_is_not_the_models_own_is_refused_and_kept() {
    let place = Workplace::new();
    place.write("other.lp", PLAN.replace("15", "14"));
    assert_eq!(place.json("solve plan.lp --checkpoint c.json")["objective"], "16");
    assert_eq!(place.json("solve plan.lp --checkpoint c.json")["objective"], "16");
    let written = place.read("c.json");
    place.write("damaged.json", written.replace(r#""entries": {"#, r#""entries": {"a": "1","#).replace(",}", "}"));
    place.write("later.json", written.replace(r#""version": 2"#, r#""version": 3"#));
    for (arguments, cause) in [
        ("other.lp --checkpoint c.json", "the checkpoint of another model"),
        ("plan.lp --shard 1/2 --checkpoint c.json", "the checkpoint of the whole model"),
        ("plan.lp --checkpoint damaged.json", "does not match its checksum"),
        ("plan.lp --checkpoint later.json", "needs a later ilp2knap"),
        ("plan.lp --checkpoint other.lp", "other.lp: this is not a whole checkpoint"),
        ("plan.lp --checkpoint missing/c.json", "cannot write missing/c.json"),
    ] {
        place.run(&format!("solve {arguments}")).fails(1, cause);
    }
    place.run("solve plan.lp --checkpoint c.json --solution c.json").fails(2, "a file of its own");
    assert_eq!((place.read("c.json"), place.read("other.lp")), (written, PLAN.replace("15", "14")));
}

#[test]
fn checkpoints_and_shard_results_of_version_1_still_open() {
    let (place, stored) = (Workplace::new(), in_crate("tests/job/long-runs-1"));
    for file in fs::read_dir(&stored).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), place.path(file.file_name().to_str().unwrap())).unwrap();
    }
    assert_eq!(place.json("merge plan.lp shard-1.json shard-2.json")["objective"], "16");
    // A new shard still has the share that an old one left to it.
    let old: Value = serde_json::from_str(&place.read("shard-1.json")).unwrap();
    assert_eq!(place.json("solve plan.lp --shard 1/2")["solution"], old["solution"]);
    place.write("split.lp", split(7, 60, 53));
    let resumed = place.run("solve split.lp --count --engine lattice --checkpoint split.checkpoint --json -v");
    assert!(resumed.stderr.contains("going on from the checkpoint"), "{}", resumed.stderr);
    assert_eq!(resumed.json(0)["count"], "112");
}

#[test]
fn a_checkpoint_of_version_2_still_opens() {
    let place = Workplace::new();
    fs::copy(in_crate("tests/job/long-runs-2/split.checkpoint"), place.path("split.checkpoint")).unwrap();
    place.write("split.lp", split(7, 60, 53));
    let resumed = place.run("solve split.lp --count --engine lattice --checkpoint split.checkpoint --json -v");
    assert!(resumed.stderr.contains("going on from the checkpoint"), "{}", resumed.stderr);
    assert_eq!(resumed.json(0)["count"], "112");
}

#[test]
#[cfg_attr(not(feature = "real-solvers"), ignore = "needs other programs")]
fn the_parallel_recipe_runs_every_shard_with_a_checkpoint() {
    let place = Workplace::new();
    place.write("it's $HOME; too.lp", PLAN);
    let mut recipe = place.program(in_crate("../../scripts/parallel-solve.sh").to_str().unwrap(), "3 out");
    recipe.args(["it's $HOME; too.lp", "--count"]).env("ILP2KNAP", env!("CARGO_BIN_EXE_ilp2knap"));
    assert!(recipe.output().unwrap().status.success() && place.path("out/shard-2.checkpoint").exists());
    assert_eq!(place.json("merge plan.lp out/shard-1.json out/shard-2.json out/shard-3.json")["count"], "22");
}

#[test]
#[cfg(unix)]
fn a_checkpoint_keeps_its_permissions() {
    use std::os::unix::fs::PermissionsExt;

    let place = Workplace::new();
    place.write("private", "");
    // No umask gives a new file this mode.
    fs::set_permissions(place.path("private"), fs::Permissions::from_mode(0o700)).unwrap();
    place.text("solve plan.lp --checkpoint private");
    assert!(place.read("private").contains("ilp2knap checkpoint"));
    assert_eq!(fs::metadata(place.path("private")).unwrap().permissions().mode() & 0o777, 0o700);
}
