//! Small models that other programs wrote, each of which once gave a wrong answer or a refusal.

use std::fs;

use ilp2knap::parse_number;

use crate::workplace::{Workplace, in_crate};

fn with_reports() -> Workplace {
    let place = Workplace::new();
    for file in fs::read_dir(in_crate("tests/reports")).unwrap().map(Result::unwrap) {
        place.write(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap());
    }
    place
}

#[test]
fn every_report_gives_its_right_value() {
    let place = with_reports();
    let table = place.read("expected.tsv");
    assert!(table.lines().count() > 10);
    for line in table.lines().skip(1) {
        let [file, status, objective, warn, flags, reason] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let answer = place.json(&format!("solve {file} {flags}"));
        assert_eq!(answer["status"], status, "{file}: {reason}");
        assert_eq!(answer["objective"].as_str().and_then(parse_number), parse_number(objective), "{file}: {reason}");
        assert_eq!(answer["warnings"][0].is_string(), warn == "yes", "{file}: {reason}");
    }
}

#[test]
fn a_disequality_is_refused_by_name() {
    with_reports().run("solve not-equal.opb").fails(1, "line 3: the model has a disequality (`!=`)");
}

#[test]
fn a_pseudo_boolean_solver_s_log_is_a_start_and_can_be_lifted() {
    let place = with_reports();
    for (values, verdict) in [("x1 x2 -x3", "accepted"), ("-x1 x2 x3", "rejected")] {
        place.write("start.log", format!("c a solver\ns SATISFIABLE\nv {values}\n"));
        assert_eq!(place.json("solve pseudo-boolean.opb --start start.log")["start"], verdict);
    }

    place.write("one.opb", "*\nmin: +1 x1 +1 x2 +1 x3 ;\n+3 x1 +4 x2 +7 x3 = 7 ;\n");
    place.text("reduce one.opb --no-presolve --no-lp-bounds -o k.mps --record k.json");
    place.write("k.log", "o 1\ns OPTIMUM FOUND\nv -x1 -x2 x3\n");
    assert_eq!(place.json("lift k.json k.log")["objective"], "1");
}

#[test]
fn exact_decimals_stay_literal() {
    let place = with_reports();
    assert_eq!(place.json("solve pyomo-decimal.mps --decimals exact")["objective"], "2");
    assert_eq!(place.json("solve noise-rhs-inequality.lp --decimals exact")["objective"], "28");
    let chosen = place.json("solve noise-rhs-inequality.lp --decimals doubles");
    assert!(chosen["objective"] == "29" && chosen["warnings"][0].is_null());
}

#[test]
fn a_record_of_the_first_release_verifies_and_lifts_by_its_literal_decimals() {
    let place = with_reports();
    let verify = "verify pyomo-decimal.mps pyomo-decimal-0.1.mps pyomo-decimal-0.1.json";
    let verdict = place.json(verify);
    assert!(verdict["status"] == "verified" && verdict["warnings"][0].to_string().contains("--decimals exact"));
    place.run(&format!("{verify} --decimals doubles")).fails(1, "a different model");

    place.text("solve pyomo-decimal-0.1.mps --solution k.sol");
    assert_eq!(place.json("lift pyomo-decimal-0.1.json k.sol")["objective"], "2");
}

#[test]
fn a_stored_record_keeps_its_tolerance() {
    let verdict = with_reports().json("verify normalised-weights.lp widened.mps widened-version-2.json");
    assert!(verdict["status"] == "verified" && verdict["tolerance"] == "0.000000001");
}

#[test]
fn every_command_says_that_a_tolerance_was_used() {
    let place = with_reports();
    assert!(place.text("solve noise-1e-17.lp --tolerance 1e-9").contains("moved out by 0.000000001 * max(1, |side|)"));
    let verify = "verify noise-1e-17.lp k.mps k.json";
    for command in ["reduce noise-1e-17.lp --tolerance 1e-9 -o k.mps --record k.json", verify] {
        assert_eq!(place.json(command)["tolerance"], "0.000000001", "{command}");
    }
    assert!(place.json(verify)["warnings"][0].to_string().contains("made with `--tolerance 0.000000001`"));
    assert!(place.json(&format!("{verify} --tolerance 1e-9"))["warnings"][0].is_null());
    for other in ["0", "1e-6"] {
        place.run(&format!("{verify} --tolerance {other}")).fails(1, "a different model");
    }
    place.text("solve k.mps --solution k.sol");
    let lifted = place.json("lift k.json k.sol");
    assert!(lifted["objective"] == "8" && lifted["tolerance"] == "0.000000001");
    place.run("solve plan.lp --tolerance -1").fails(2, "from 0 up");
}
