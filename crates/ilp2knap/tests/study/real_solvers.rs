//! The adapters against the real solvers. `.ci/run` installs what they need.

use std::process::Command;

use serde_json::Value;

use crate::lab::{Lab, Said, THIRDS, WIDE, in_crate, outcomes};

/// `compare` with every solver: the pip packages and CBC, GLPK and exact SCIP, then HiGHS and SCIP as programs.
fn every_run(lab: &Lab, arguments: &str) -> Vec<Value> {
    let line = format!("compare {arguments} --only-peers --json --against");
    let packages = lab.run(&format!("{line} highs,scip,scip-exact,cpsat,cbc,glpk")).json();
    let programs = Said::by(&mut lab.command_with_programs(&format!("{line} highs,scip"), "programs")).json();
    for (entry, from_pip) in [(&packages, true), (&programs, false)] {
        assert_eq!(entry["skipped"], Value::Array(Vec::new()));
        let version = entry["settings"]["versions"]["highs"].as_str().unwrap();
        assert!(version.starts_with("1.") && version.contains("highspy") == from_pip, "{version}");
    }
    [packages, programs].iter().flat_map(|entry| entry["runs"].as_array().unwrap().clone()).collect()
}

fn generated(arguments: &[&str]) -> String {
    Said::by(Command::new(in_crate("../../scripts/generate.py")).args(arguments)).ends(0).out
}

#[track_caller]
fn all_answer(runs: &[Value], status: &str, objective: Option<&str>) {
    assert!(runs.len() >= 8);
    for run in runs {
        assert_eq!((run["status"].as_str(), run["objective"].as_str()), (Some(status), objective), "{run}");
    }
}

#[test]
#[cfg_attr(not(feature = "real-solvers"), ignore = "needs other programs")]
fn all_agree_on_a_maximum_with_a_constant_and_on_its_knapsack() {
    let runs = every_run(&Lab::new(), "plan.lp --on-knapsack");
    assert_eq!(runs.len(), 16);
    all_answer(&runs, "optimal", Some("17"));
}

#[test]
#[cfg_attr(not(feature = "real-solvers"), ignore = "needs other programs")]
fn all_take_two_threads_odd_names_a_range_a_free_column_and_a_slack() {
    let lab = Lab::new();
    let rows = "-7.5 <= x[1,2] - 2 é <= -2.5\n x[1,2] + é + 3 s = 2\n é <= 6";
    lab.write(
        "odd.lp",
        &format!("Minimize\n x[1,2] + s\nSubject To\n {rows}\nBounds\n x[1,2] free\nGeneral\n x[1,2] é\nEnd\n"),
    );
    all_answer(&every_run(&lab, "odd.lp --threads 2"), "optimal", Some("-4"));
}

#[test]
#[cfg_attr(not(feature = "real-solvers"), ignore = "needs other programs")]
fn all_report_infeasibility_of_the_relaxation_and_of_the_integers() {
    let lab = Lab::new();
    for side in ["-1", "3"] {
        lab.write("none.lp", &crate::lab::COINS.replace("12", side));
        all_answer(&every_run(&lab, "none.lp"), "infeasible", None);
    }
}

#[test]
#[cfg_attr(not(feature = "real-solvers"), ignore = "needs other programs")]
fn all_stop_at_the_limit_without_a_false_claim() {
    let lab = Lab::new();
    lab.write("split.mps", &generated(&["feasible-split", "--rows", "7"]));
    all_answer(&every_run(&lab, "split.mps --time-limit 0.2"), "limit", None);
}

#[test]
#[cfg_attr(not(feature = "real-solvers"), ignore = "needs other programs")]
fn a_value_of_ten_digits_comes_back_whole_from_cbc() {
    let lab = Lab::new();
    lab.write("big.lp", "Maximize\n x\nSubject To\n x + y <= 1234567891\nGeneral\n x y\nEnd\n");
    assert_eq!(outcomes(&lab.run("compare big.lp --against cbc --json").json())[1], "cbc optimal 1234567891");
}

#[test]
#[cfg_attr(not(feature = "real-solvers"), ignore = "needs other programs")]
fn an_optimum_that_holds_only_within_the_tolerance_of_scip_is_wrong() {
    let lab = Lab::new();
    let entry = Said::by(
        lab.command("compare --against scip --routes guided --json").arg(in_crate("../../instances/frobenius.mps")),
    )
    .json();
    assert_eq!(outcomes(&entry), ["ilp2knap infeasible", "scip wrong"]);
}

#[test]
#[cfg_attr(not(feature = "real-solvers"), ignore = "needs other programs")]
fn cpsat_searches_beyond_its_default_clip_and_says_which_setting_counts() {
    let lab = Lab::new();
    for (model, optimum) in WIDE.iter().zip(["33333333", "6666666667"]) {
        lab.write("wide.lp", model);
        let entry = lab.run("compare wide.lp --against cpsat --only-peers --json").json();
        assert_eq!(outcomes(&entry), [format!("cpsat optimal {optimum}")]);
        assert!(entry["runs"][0]["setting"].as_str().unwrap().ends_with(" on 1 core"), "{entry}");
    }
}

#[test]
#[cfg_attr(not(feature = "real-solvers"), ignore = "needs other programs")]
fn no_solver_is_wrong_for_rounding_a_continuous_column() {
    let lab = Lab::new();
    lab.write("thirds.lp", THIRDS);
    let entry = lab.run("compare thirds.lp --against all --json").json();
    assert!(outcomes(&entry).iter().all(|run| run.ends_with("optimal 5/3")), "{entry}");
    assert!(entry["skipped"].as_array().unwrap().iter().all(|skip| skip["solver"] == "cpsat"), "{entry}");
}

#[test]
#[cfg_attr(not(feature = "real-solvers"), ignore = "needs other programs")]
fn infeasible_or_unbounded_from_cpsat_is_not_a_limit() {
    let lab = Lab::new();
    lab.write("ray.lp", "Maximize\n x + z\nSubject To\n 2 x - 3 y >= 1\nGeneral\n x y z\nEnd\n");
    let entry = lab.run("compare ray.lp --against cpsat --only-peers --json").json();
    assert_eq!(outcomes(&entry), ["cpsat error"]);
    assert!(entry["runs"][0]["note"].as_str().unwrap().contains("infeasible or unbounded"), "{entry}");
}

/// Runs the adapter, and prints the modules loaded and the cores allowed at each reading of its clock.
const WATCH_CLOCK: &str = "import json, os, runpy, sys, time
seen, clock = [], time.perf_counter
def watched():
    seen.append([len(sys.modules), len(os.sched_getaffinity(0))])
    return clock()
time.perf_counter = watched
del sys.argv[0]
runpy.run_path(sys.argv[0], run_name='__main__')
print(json.dumps(seen))";

#[test]
#[cfg_attr(not(feature = "real-solvers"), ignore = "needs other programs")]
#[cfg(target_os = "linux")]
fn no_import_is_on_a_clock_and_extra_workers_get_no_extra_core() {
    let lab = Lab::new();
    lab.write("model.mps", &generated(&["multi-knapsack", "--rows", "2", "--columns", "5"]));
    for arguments in ["highs 60 1", "scip 60 1", "cpsat 60 1 8 1e7"] {
        let mut python = Command::new("python3");
        python.args(["-c", WATCH_CLOCK]).arg(in_crate("../study/src/peers/adapter.py"));
        let said = Said::by(python.args(arguments.split(' ')).current_dir(lab.path("."))).ends(0);
        let seen: Vec<[usize; 2]> = serde_json::from_str(said.out.lines().last().unwrap()).unwrap();
        assert!(seen.len() >= 2 && seen.iter().all(|now| *now == seen[0]), "{arguments}: {seen:?}");
        assert!(!arguments.starts_with("cpsat") || seen[0][1] == 1);
    }
}

#[test]
#[cfg_attr(not(feature = "real-solvers"), ignore = "needs other programs")]
fn highs_out_of_time_while_reading_is_at_its_limit() {
    let lab = Lab::new();
    lab.write("long.mps", &generated(&["multi-knapsack", "--rows", "10", "--columns", "1000"]));
    let line = "compare long.mps --against highs --only-peers --time-limit 0.0001 --json";
    for entry in [lab.run(line).json(), Said::by(&mut lab.command_with_programs(line, "programs")).json()] {
        assert_eq!(entry["runs"][0]["status"], "limit", "{entry}");
    }
}

#[test]
#[cfg_attr(not(feature = "real-solvers"), ignore = "needs other programs")]
fn exact_scip_gives_values_that_no_double_holds_and_is_skipped_from_1e20() {
    let lab = Lab::new();
    let line = "compare long.lp --against scip-exact --only-peers --on-knapsack --json";
    lab.write("long.lp", "Maximize\n x\nSubject To\n 3 x + 2 y <= 300000000000000003\nGeneral\n x y\nEnd\n");
    let expected = ["scip-exact", "scip-exact-on-knapsack"].map(|name| format!("{name} optimal 100000000000000001"));
    assert_eq!(outcomes(&lab.run(line).json()), expected);
    lab.write("long.lp", &crate::lab::COINS.replace("12", "100000000000000000001"));
    assert!(lab.run(line).json()["skipped"][0]["reason"].as_str().unwrap().contains("1e20"));
}
