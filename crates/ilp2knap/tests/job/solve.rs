//! `solve`, and the commands that only print.

use std::fs;

use ilp2knap::parse_number;
use serde_json::json;

use crate::workplace::{PLAN, Workplace, in_crate};

#[test]
fn every_instance_gives_its_recorded_optimum() {
    let place = Workplace::new();
    for line in fs::read_to_string(in_crate("../../instances/optima.solu")).unwrap().lines() {
        let words: Vec<_> = line.split_whitespace().collect();
        let paths = ["mps", "lp"].map(|extension| in_crate(&format!("../../instances/{}.{extension}", words[1])));
        let path = paths.iter().find(|path| path.exists()).unwrap();
        let answer = place.pipe(&fs::read_to_string(path).unwrap(), "solve - --json --check").json(0);
        assert_eq!(answer["checked"], json!({"records": 1, "rays": 0, "unproved": 0}), "{line}");
        assert_eq!(answer["status"], if words[0] == "=inf=" { "infeasible" } else { "optimal" }, "{line}");
        assert_eq!(answer["objective"].as_str().and_then(parse_number), words.get(2).copied().and_then(parse_number));
    }
}

#[test]
fn the_summary_tells_each_phase_and_the_columns_by_name() {
    let text = Workplace::new().text("solve plan.lp");
    let labels: Vec<_> = text.lines().filter_map(|line| line.split_whitespace().next()).collect();
    assert_eq!(
        labels,
        ["model", "folded", "capacity", "keeps", "engine", "status", "objective", "time", "solution", "x", "y"]
    );
    assert!(text.contains("objective  16\n") && text.ends_with("  x  4\n  y  2\n"), "{text}");
}

#[test]
fn json_has_exact_numbers_as_strings() {
    let answer = Workplace::new().pipe(&PLAN.replace("3 x + 2 y", "0.3 x + 0.2 y + 7"), "solve - --json").json(0);
    assert_eq!((&answer["objective"], &answer["bound"]), (&json!("8.6"), &json!("8.6")));
    assert_eq!(answer["solution"], json!({"x": "4", "y": "2"}));
    assert_eq!((&answer["rows"], &answer["columns"], &answer["warnings"]), (&json!(1), &json!(2), &json!([])));
    assert!(["read", "reduce", "solve", "total"].iter().all(|phase| answer["seconds"][phase].is_f64()));
}

#[test]
fn every_engine_agrees_with_and_without_guides() {
    let place = Workplace::with(&["paper-example-5-1.mps"]);
    for engine in ["auto", "table", "sparse", "residue", "lattice"] {
        assert_eq!(place.json(&format!("solve paper-example-5-1.mps --engine {engine}"))["objective"], "9");
        let unguided = place.json(&format!("solve paper-example-5-1.mps --engine {engine} --no-guides"));
        assert_eq!((&unguided["objective"], &unguided["used_guides"]), (&json!("9"), &json!(false)));
    }
}

#[test]
fn the_solution_file_is_in_miplib_format() {
    let place = Workplace::new();
    place.text("solve plan.lp --solution plan.sol");
    assert_eq!(place.read("plan.sol"), "=obj= 16\nx 4\ny 2\n");
    assert_eq!(place.text("solve plan.lp --solution -"), "=obj= 16\nx 4\ny 2\n");
    assert_eq!(place.pipe(&PLAN.replace("<= 15", "= 1"), "solve - --solution -").stdout, "=infeas=\n");
}

#[test]
fn a_cutoff_keeps_an_optimum_that_reaches_it_and_no_other() {
    let place = Workplace::new();
    for (flags, optimum) in [
        ("--cutoff 16", Some("16")),
        ("--cutoff 3.5", Some("16")),
        ("--cutoff 16.5", None),
        ("--sense min --cutoff 0", Some("0")),
        ("--sense min --cutoff -1", None),
    ] {
        let answer = place.json(&format!("solve plan.lp {flags}"));
        assert_eq!(answer["objective"].as_str(), optimum, "{flags}");
        assert_eq!(answer["status"], if optimum.is_some() { "optimal" } else { "infeasible" }, "{flags}");
    }
}

#[test]
fn an_unbounded_model_comes_with_a_point_and_a_ray() {
    let answer = Workplace::new().pipe("max\n x\nst\n 2 x - 3 y = 1\ngen\n x y\nend", "solve - --json").json(0);
    let value = |field: &str, name: &str| answer[field][name].as_str().map_or(0, |value| value.parse::<i64>().unwrap());
    assert_eq!((&answer["status"], &answer["objective"]), (&json!("unbounded"), &json!(null)));
    assert_eq!(2 * value("solution", "x") - 3 * value("solution", "y"), 1);
    assert!(value("ray", "x") > 0 && 2 * value("ray", "x") == 3 * value("ray", "y"));
}

#[test]
fn the_papers_examples_have_three_and_eight_solutions() {
    let place = Workplace::with(&["paper-example-5.mps", "paper-example-5-1.mps"]);
    for (file, count) in [("paper-example-5.mps", 3), ("paper-example-5-1.mps", 8), ("plan.lp", 22)] {
        assert_eq!(place.json(&format!("solve {file} --count"))["count"], count.to_string());
        let listed = place.json(&format!("solve {file} --all"));
        assert_eq!((listed["solutions"].as_array().unwrap().len(), &listed["extent"]), (count, &json!("complete")));
    }
}

#[test]
fn a_list_says_when_it_is_capped() {
    let place = Workplace::new();
    let listed = place.json("solve plan.lp --all --cap 5");
    assert_eq!((listed["solutions"].as_array().unwrap().len(), &listed["extent"]), (5, &json!("capped")));
    let text = place.text("solve plan.lp --all --cap 22");
    assert!(text.contains("solutions  22\n") && text.ends_with("  objective 16: x = 4, y = 2\n"), "{text}");
}

#[test]
fn a_model_with_unbounded_columns_has_no_solution_or_infinitely_many() {
    let place = Workplace::new();
    let covering = "min\n x + y + 5\nst\n 2 x + 3 y >= 7\ngen\n x y\nend";
    assert_eq!(place.pipe(covering, "solve - --json").json(0)["objective"], "8");
    let counted = place.pipe(covering, "solve - --count --json").json(0);
    assert_eq!((&counted["extent"], &counted["count"]), (&json!("infinite"), &json!(null)));
    let listed = &place.pipe(covering, "solve - --all --json").json(0)["solutions"][0];
    let number = |value: &serde_json::Value| value.as_str().map_or(0, |value| value.parse::<i64>().unwrap());
    let (x, y) = (number(&listed["solution"]["x"]), number(&listed["solution"]["y"]));
    assert!(2 * x + 3 * y >= 7 && number(&listed["objective"]) == x + y + 5, "{listed}");

    // Nothing bounds the columns, and x is both even and odd.
    let parity = "max\n x\nst\n x - 2 y = 0\n x - 2 z = 1\ngen\n x y z\nend";
    let counted = place.pipe(parity, "solve - --count --json").json(0);
    assert_eq!([&counted["status"], &counted["extent"], &counted["count"]], ["infeasible", "complete", "0"]);
}

#[test]
fn verbose_says_why_on_standard_error() {
    let place = Workplace::with(&["market-split.mps"]);
    assert_eq!(place.run("solve market-split.mps").stderr, "");
    let done = place.run("solve market-split.mps -v --json");
    assert!(done.stderr.contains(done.json(0)["engine"].as_str().unwrap()), "{}", done.stderr);
}

#[test]
fn usage_errors_exit_with_two() {
    let place = Workplace::new();
    for (arguments, cause) in [
        ("", "Usage"),
        ("solve", "<MODEL>"),
        ("solve plan.lp --engine fast", "possible values"),
        ("solve plan.lp --memory-limit lots", "such as 500M"),
        ("solve plan.lp --threads 0", "from 1 to"),
        ("solve plan.lp --json --solution -", "share standard output"),
        ("reduce plan.lp --order nowhere", "no such row"),
        ("lift - -", "only one input"),
    ] {
        place.run(arguments).fails(2, cause);
    }
}

#[test]
fn help_has_examples_and_completions_know_the_flags() {
    let place = Workplace::new();
    for command in ["", "solve", "reduce", "lift", "verify"] {
        assert!(place.text(&format!("{command} --help")).contains(&format!("\n  ilp2knap {command}")));
    }
    assert!(place.text("completions bash").contains("--time-limit"));
}
