//! `report` on several batches: runs are joined by model, solver and settings.

use serde_json::{Value, json};

use crate::lab::{Lab, Said};

/// An entry for the model `m` with a limit of 10 s, and runs as `solver status objective seconds`. `-` is no objective.
fn entry(finished: u32, runs: &[&str]) -> Value {
    let mut entry = json!({
        "format": 2, "name": "m", "path": "m.lp", "sha256": "aaaaaaaaaa", "finished": finished, "rows": 2, "columns": 3,
        "settings": {
            "task": "compare", "time_limit": 10, "threads": 1, "repeats": 1, "on_knapsack": false,
            "flags": [], "versions": {}
        },
        "runs": [], "skipped": [], "warnings": [],
    });
    for run in runs {
        let [solver, status, objective, seconds] = run.split(' ').collect::<Vec<_>>()[..] else { panic!("{run}") };
        entry["settings"]["versions"][solver] = "1".into();
        entry["runs"].as_array_mut().unwrap().push(json!({
            "solver": solver, "status": status, "objective": (objective != "-").then_some(objective),
            "seconds": seconds.parse::<f64>().unwrap(), "process_seconds": 0, "samples": [], "phases": {},
        }));
    }
    entry
}

/// `entry` with another value at a path such as `settings/threads`.
fn with(mut entry: Value, path: &str, value: Value) -> Value {
    *path.split('/').fold(&mut entry, |part, key| &mut part[key]) = value;
    entry
}

/// Reports on a file for each entry, and writes `r.csv` and `r.html`.
fn report(entries: &[Value]) -> (Lab, Said) {
    let (lab, mut line) = (Lab::new(), "report --csv r.csv --html r.html".to_owned());
    for (index, entry) in entries.iter().enumerate() {
        lab.write(&format!("{index}.jsonl"), &format!("{entry}\n"));
        line += &format!(" {index}.jsonl");
    }
    let said = lab.run(&line).ends(0);
    (lab, said)
}

/// The solver, models and mean of each row of the summary.
fn summary(said: &Said) -> Vec<String> {
    let row = |line: &str| {
        let cells: Vec<_> = line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).collect();
        [cells[0], cells[3], cells[9]].join("|")
    };
    said.out.lines().skip(3).take_while(|line| !line.is_empty()).map(row).collect()
}

#[test]
fn the_solvers_of_an_older_file_stay_and_a_repeated_one_counts_once() {
    let old = entry(1, &["ilp2knap optimal 7 1", "highs optimal 7 2"]);
    let new = with(entry(2, &["ilp2knap optimal 7 3", "scip optimal 7 4"]), "path", "moved/m.lp".into());
    for files in [[old.clone(), new.clone()], [new, old]] {
        let (lab, said) = report(&files);
        assert_eq!(summary(&said), ["ilp2knap|1|3.00", "highs|1|2.00", "scip|1|4.00"]);
        assert!(said.out.starts_with("1 model;") && !said.out.contains("comparable") && !said.out.contains("DISAGREE"));
        assert!(said.err.contains("left out 1 run,"), "{}", said.err);
        assert_eq!(lab.sheet("r.csv", &["solver", "seconds"]), ["highs|2", "ilp2knap|3", "scip|4"]);
        assert_eq!(lab.page_rows("r.html"), ["m|7|2|3|3.00|2.00|4.00"]);
    }
}

#[test]
fn each_setting_is_a_row_of_its_own_and_is_charged_its_own_limit() {
    let new = with(entry(2, &["highs limit - 61"]), "settings/time_limit", 60.into());
    let (lab, said) = report(&[entry(1, &["highs limit - 11", "cbc optimal 7 1"]), new]);
    assert_eq!(summary(&said), ["highs (limit 10 s)|1|10.0", "cbc (limit 10 s)|1|1.00", "highs (limit 60 s)|1|60.0"]);
    assert_eq!(lab.sheet("r.csv", &["solver", "time_limit"]), ["highs|10", "cbc|10", "highs|60"]);
    assert!(lab.read("r.html").contains(">highs (limit 60 s)</button>"));
}

#[test]
fn a_setting_parts_only_the_solvers_that_it_bears_on() {
    let runs = ["ilp2knap optimal 7 1", "cbc optimal 7 1", "cbc-on-knapsack optimal 7 1"];
    for (path, value, added) in [
        ("settings/task", json!("solve"), &[][..]),
        ("settings/versions/cbc", json!("2"), &["cbc (2)"]),
        ("settings/versions/ilp2knap", json!("2"), &["ilp2knap (2)", "cbc-on-knapsack (ilp2knap 2)"]),
        ("settings/flags", json!(["--engine=table"]), &["ilp2knap (--engine=table)"]),
        ("settings/flags", json!(["--order=b"]), &["ilp2knap (--order=b)", "cbc-on-knapsack (--order=b)"]),
        ("settings/threads", json!(2), &["ilp2knap (2 threads)", "cbc (2 threads)", "cbc-on-knapsack (2 threads)"]),
    ] {
        let rows = summary(&report(&[entry(1, &runs), with(entry(2, &runs), path, value)]).1);
        assert_eq!(rows.len(), 3 + added.len(), "{rows:?}");
        assert!(added.iter().all(|label| rows.contains(&format!("{label}|1|1.00"))), "{rows:?}");
    }
}

#[test]
fn another_content_or_reading_is_another_model() {
    let (old, new) = (entry(1, &["cbc optimal 7 1"]), entry(2, &["cbc optimal 9 2"]));
    let edited = with(new.clone(), "sha256", "bbbbbbbbbb".into());
    let (lab, said) = report(&[old.clone(), edited.clone()]);
    assert_eq!(lab.page_rows("r.html"), ["m (aaaaaaaa)|7|2|3|1.00", "m (bbbbbbbb)|9|2|3|2.00"]);
    assert!(!said.out.contains("DISAGREE"));

    let (lab, said) = report(&[old.clone(), with(new, "settings/flags", json!(["--sense=max"]))]);
    assert_eq!(lab.page_rows("r.html"), ["m|7|2|3|1.00|", "m (--sense=max)|9|2|3||2.00"]);
    assert_eq!(lab.sheet("r.csv", &["objective", "flags"]), ["7|", "9|'--sense=max"]);
    assert!(!said.out.contains("DISAGREE"));

    // Within one results file, it is the same model after an edit.
    lab.write("one.jsonl", &format!("{old}\n{edited}\n"));
    lab.run("report one.jsonl --html r.html").ends(0);
    assert_eq!(lab.page_rows("r.html"), ["m|9|2|3|2.00"]);
}

#[test]
fn answers_of_different_files_are_held_against_each_other() {
    for (one, other, maximises, expected) in [
        ("optimal 7", "optimal 7.5", None, "a says optimal 7, and b says optimal 7.5"),
        ("infeasible -", "limit 9", None, "a says infeasible, and b found a solution of value 9"),
        ("optimal 7", "unbounded -", None, "b says unbounded, and a says optimal 7"),
        ("optimal 7", "limit 9", Some(true), "a says optimal 7, and b found a solution of value 9"),
        ("optimal 7", "limit 9", Some(false), ""),
        ("optimal 7", "limit 9", None, ""),
        ("infeasible -", "limit -", None, ""),
    ] {
        let new = with(entry(2, &[&format!("b {other} 1")]), "maximises", json!(maximises));
        let (lab, said) = report(&[entry(1, &[&format!("a {one} 1")]), new]);
        assert_eq!(lab.sheet("r.csv", &["disagreement"]), [expected; 2]);
        assert_eq!(said.out.contains(&format!("DISAGREEMENTS:\n  m: {expected}")), !expected.is_empty());
        assert_eq!(lab.read("r.html").contains("class=\"disputed\""), !expected.is_empty());
    }
}

#[test]
fn a_disagreement_lasts_until_its_runs_are_replaced() {
    let old = with(entry(1, &["ilp2knap optimal 7 1", "cbc wrong - 1"]), "disagreement", "cbc lied".into());
    assert!(report(&[old.clone(), entry(2, &["ilp2knap optimal 7 1"])]).1.out.contains("m: cbc lied"));
    assert!(!report(&[old, entry(2, &["ilp2knap optimal 7 1", "cbc optimal 7 1"])]).1.out.contains("cbc lied"));
}

#[test]
fn an_error_or_a_skip_hides_no_run_and_lasts_until_its_solver_has_run() {
    let crashed = |finished| with(with(entry(finished, &["cbc limit - 1"]), "runs", json!([])), "error", "died".into());
    let (cbc, scip) = (entry(2, &["cbc optimal 7 1"]), entry(2, &["scip optimal 7 1"]));
    let unread = with(crashed(1), "sha256", Value::Null);
    let statuses = |entries: &[Value]| report(entries).0.sheet("r.csv", &["solver", "status"]);
    assert_eq!(statuses(&[crashed(1), cbc.clone()]), ["cbc|optimal"]);
    assert_eq!(statuses(&[unread, scip.clone()]), ["scip|optimal"]);
    assert_eq!(statuses(&[crashed(1), scip.clone()]), ["scip|optimal", "|error"]);
    assert_eq!(statuses(&[cbc.clone(), crashed(3)]), ["cbc|optimal", "|error"]);

    let skipping = with(scip, "skipped", json!([{"solver": "cbc", "reason": "not found"}]));
    assert!(report(&[skipping.clone(), skipping.clone()]).1.out.contains("cbc: skipped for 1 model"));
    assert!(!report(&[cbc, skipping]).1.out.contains("skipped"));
}

#[test]
fn a_fold_is_neither_an_answer_nor_the_fastest_solve() {
    let folded = with(entry(1, &["ilp2knap reduced - 1"]), "settings/task", "reduce".into());
    let (lab, said) = report(&[folded, entry(2, &["ilp2knap optimal 7 2"])]);
    assert_eq!(summary(&said), ["ilp2knap (folding only)|1|1.00", "ilp2knap|1|2.00"]);
    assert_eq!(lab.page_rows("r.html"), ["m|7|2|3|1.00|2.00"]);
    assert!(lab.read("r.html").contains("class=\"fastest\" data-number=\"2"));
}

#[test]
fn an_old_capacity_goes_only_to_the_run_that_it_is_known_to_be_of() {
    let old = |runs: &[&str]| with(entry(1, runs), "capacity_bits", 84.into());
    let killed = old(&["ilp2knap limit - 11", "ilp2knap-alone optimal 7 1"]);
    let mut both =
        old(&["ilp2knap optimal 7 1", "cbc optimal 7 1", "cbc-on-knapsack optimal 7 1", "ilp2knap-alone optimal 7 1"]);
    both["runs"][0]["engine"] = "presolve".into();
    for (entry, expected) in [
        (both, &["presolve|84", "|", "|", "|"][..]),
        (killed, &["|", "|"]),
        (old(&["cbc optimal 7 1", "ilp2knap-alone optimal 7 1"]), &["|", "|84"]),
    ] {
        assert_eq!(report(&[entry]).0.sheet("r.csv", &["engine", "capacity_bits"]), expected);
    }
}
