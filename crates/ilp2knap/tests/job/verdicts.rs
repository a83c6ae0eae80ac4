//! What the output says about a verdict: what gave it, what was checked, what it rests on, or why there is none.

use serde_json::{Value, json};

use crate::workplace::{PLAN, Workplace};

const FIXED: &str = "max\n x + y\nst\n x + y = 4\n x - y = 2\ngen\n x y\nend";
const ODD: &str = "max\n x\nst\n 2 x - 4 y = 1\ngen\n x y\nend";
const ENDLESS: &str = "max\n x\nst\n x - y <= 1\ngen\n x y\nend";

#[test]
fn presolve_is_named_where_no_engine_searched() {
    let place = Workplace::new();
    for (model, engine) in [(FIXED, "presolve"), (ODD, "none")] {
        for flags in ["", "--engine branch", "--count", "--all", "--best 2", "--shard 1/1"] {
            let answer = place.pipe(model, &format!("solve - {flags} --json")).json(0);
            assert_eq!([&answer["engine"], &answer["answer_from"]], [engine, "presolve"], "{flags}");
            assert!(place.pipe(model, &format!("solve - {flags}")).stdout.contains("engine     presolve alone"));
        }
    }
    assert_eq!(place.run("solve plan.lp --time-limit 0 --json").json(3)["answer_from"], Value::Null);
    place.run("solve plan.lp --engine presolve").fails(2, "possible values");
}

#[test]
fn the_output_says_whether_the_rows_or_the_equation_were_searched() {
    let place = Workplace::with(&["production-plan.lp"]);
    for (flags, source, words) in [
        ("--engine branch", "rows", "branch, on the folded rows and not on the equation"),
        ("--engine dense", "rows", "dense, on the folded rows and not on the equation"),
        ("--engine sparse", "equation", "sparse, on the equation, guided by the folded rows"),
        ("--engine lattice --no-guides", "equation", "lattice, on the equation, without guides"),
    ] {
        assert_eq!(place.json(&format!("solve production-plan.lp {flags}"))["answer_from"], source);
        assert!(place.text(&format!("solve production-plan.lp {flags}")).contains(words), "{flags}");
    }
}

#[test]
fn a_rounded_decimal_is_named_beside_the_verdict() {
    let (place, thirds) = (Workplace::new(), "min\n x\nst\n 0.333333333 x = 1\ngen\n x\nend");
    for command in ["solve -", "solve - --count", "solve - --conflict", "reduce -", "reduce - --all-methods"] {
        let text = place.pipe(thirds, command).stdout;
        let beside = text.lines().skip_while(|line| !line.starts_with("status     infeasible")).nth(1).unwrap();
        assert!(beside.starts_with("caveat") && beside.contains("line 4") && beside.contains("--decimals fractions"));
        let answer = place.pipe(thirds, &format!("{command} --json")).json(0);
        assert_eq!(answer["caveats"], answer["warnings"]);
    }
    let noisy = PLAN.replace("<= 15", "+ 1e-17 z <= 15").replace(" x y\n", " x y z\n");
    assert!(place.pipe(&noisy, "solve -").stdout.contains("--tolerance"));
    // Other warnings are not repeated, and nor is this one without a verdict.
    assert_eq!(place.pipe(PLAN.trim_end_matches("End\n"), "solve - --json").json(0)["caveats"], json!([]));
    assert!(!place.pipe(&thirds.replace("= 1", "<= 1"), "reduce -").stdout.contains("caveat"));
    assert!(!place.pipe(thirds, "solve - --decimals fractions").stdout.contains("caveat"));
}

#[test]
fn with_json_a_failure_prints_one_object() {
    let place = Workplace::new();
    place.write("bad.lp", "max\n x\nst\n x <= <=\nend");
    place.write("mixed.lp", "max\n x + y\nst\n 2 x + 3 y <= 7\n 5 x + 2 y <= 9\n");
    for (arguments, code) in [
        ("solve bad.lp", 1),
        ("solve mixed.lp", 1),
        ("solve plan.lp --engine table --count", 1),
        ("solve plan.lp --engine fast", 2),
        ("solve plan.lp --solution -", 2),
        ("solve", 2),
        ("reduce missing.lp", 1),
        ("reduce plan.lp -o k.opb", 2),
        ("lift plan.lp plan.lp", 1),
        ("verify plan.lp plan.lp plan.lp", 1),
        ("merge plan.lp plan.lp", 1),
    ] {
        let done = place.run(&format!("{arguments} --json"));
        let object = done.json(code);
        assert!(object["status"] == "error" && object["error"] == object["reason"], "{arguments}: {object}");
        let first_words: String = object["reason"].as_str().unwrap().chars().take(20).collect();
        assert!(done.stderr.contains(&format!("error: {first_words}")), "{arguments}: {}", done.stderr);
        assert_eq!(place.run(&arguments.replace("--solution -", "--threads 0")).stdout, "");
    }
    assert!(place.run("solve mixed.lp --json").json(1)["warnings"][0].is_string());
    assert_eq!(place.run("solve -- --json").stdout, "");
}

#[cfg(target_os = "linux")]
#[test]
fn an_answer_whose_file_cannot_be_written_is_one_object_with_the_error() {
    let answer = Workplace::new().run("solve plan.lp --solution /dev/full --json").json(1);
    assert!(answer["objective"] == "16" && answer["error"].as_str().unwrap().contains("No space left"), "{answer}");
}

#[test]
fn the_check_says_what_it_has_covered() {
    let place = Workplace::new();
    let checked = |model: &str, flags: &str| {
        let checked = &place.pipe(model, &format!("solve - --check --json {flags}")).json(0)["checked"];
        ["records", "rays", "unproved"].map(|field| checked[field].as_u64().unwrap())
    };
    for flags in ["", "--cutoff 10", "--cutoff 99", "--count", "--all --cutoff 99", "--shard 1/2"] {
        assert_eq!(checked(PLAN, flags), [1, 0, 0], "{flags}");
    }
    assert_eq!(checked(ODD, ""), [1, 0, 0]);
    assert_eq!(checked(ENDLESS, "--count"), [1, 1, 0]);
    assert_eq!(checked(&ENDLESS.replace("max", "min"), "--count"), [1, 1, 0]);
    for (model, flags) in [(PLAN, "--best 5"), (&FIXED.replace("= 2", "= 1"), "--conflict")] {
        assert!(matches!(checked(model, flags), [(3..), 0, 0]), "{flags}");
    }
    assert!(place.text("solve plan.lp --check").contains("checked    1 record replayed exactly"));
    assert_eq!(place.json("solve plan.lp")["checked"], Value::Null);

    // With the cutoff as a row, the continuous columns are no longer a network.
    let mixed = "min\n 2 s + 3 t + 5 u + x\nst\n s - t + 2 x >= 7\n t - u + 3 x >= 11\n u - x >= 1\nbounds\n x <= 2\ngen\n x\nend";
    let answer = place.pipe(mixed, "solve - --check --cutoff -1 --json").json(0);
    assert_eq!((&answer["status"], &answer["checked"]["unproved"]), (&json!("infeasible"), &json!(1)));
}
