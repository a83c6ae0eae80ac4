//! Each way in which real files differ gives its right value, warning or refusal.

use std::fs;

use ilp2knap::parse_number;

use crate::workplace::{Done, Workplace, in_crate};

fn solve(place: &Workplace, file: &str, flags: &str) -> Done {
    let mut command = place.command(&format!("solve --json --check {flags}"));
    command.arg(in_crate("tests/dialects").join(file)).output().unwrap().into()
}

#[test]
fn every_case_gives_its_expected_result() {
    let place = Workplace::new();
    let table = fs::read_to_string(in_crate("tests/dialects/expected.tsv")).unwrap();
    assert!(table.lines().count() > 150);
    for line in table.lines().skip(1) {
        let [file, status, objective, warn, reason] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let done = solve(&place, file, "");
        if status == "refused" {
            done.fails(1, &format!("{file}, line "));
            assert_eq!(done.json(1)["status"], "error");
            continue;
        }
        let answer = done.json(0);
        assert_eq!(answer["status"], status, "{file}: {reason}");
        assert_eq!(answer["checked"]["unproved"], 0, "{file}");
        assert_eq!(answer["objective"].as_str().and_then(parse_number), parse_number(objective), "{file}: {reason}");
        assert_eq!(answer["warnings"][0].is_string(), warn == "yes", "{file}: {reason}");
    }
}

#[test]
fn each_warning_names_a_flag_that_gives_the_other_reading() {
    let place = Workplace::new();
    for (file, flag, result) in [
        ("pulp-sense-comment.mps", "--sense max", "12"),
        ("marker-no-bounds.mps", "--marked-integers unbounded", "-21"),
        ("marker-lower-only.mps", "--marked-integers at-most-one", "-11"),
        ("decimal-thirds.mps", "--decimals fractions", "3"),
        ("decimal-thirds-equation.mps", "--decimals fractions", "3"),
        ("objective-constant.mps", "--objective-rhs as-written", "-9"),
        ("objname.mps", "--objective-row cost", "-16"),
        ("bound-negative-up.mps", "--negative-upper keep-zero", "infeasible"),
        ("infinity-1e20-unbounded.mps", "--huge-numbers finite", "-300000000000000000010"),
        ("bound-repeated.mps", "--repeated-bounds first", "-12"),
        ("several-rhs-sets-disjoint.mps", "--sets merged", "-16"),
        ("lp-binary-wide-bound.lp", "--binary-bounds as-written", "16"),
    ] {
        let warning = solve(&place, file, "").json(0)["warnings"][0].to_string();
        assert!(warning.contains(flag.trim_end_matches("cost")) && warning.contains(", line "), "{warning}");
        let answer = solve(&place, file, flag).json(0);
        assert_eq!(answer["objective"].as_str().or(answer["status"].as_str()), Some(result), "{file}");
        assert!(answer["warnings"][0].is_null(), "{file}");
    }
}
