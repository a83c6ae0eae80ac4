use std::fs::File;

use crate::lab::{Lab, Said, THIRDS, WIDE, outcomes};

#[test]
fn the_built_in_peer_needs_nothing_installed() {
    let lab = Lab::new();
    let entry = Said::by(lab.command("compare plan.lp --json --repeats 3").env("PATH", "")).json();
    assert_eq!(outcomes(&entry), ["ilp2knap optimal 17", "microlp optimal 17", "ilp2knap-alone optimal 17"]);
    assert!(entry["disagreement"].is_null());
    let ours = &entry["runs"][0];
    let mut samples: Vec<f64> = serde_json::from_value(ours["samples"].clone()).unwrap();
    samples.sort_by(f64::total_cmp);
    assert_eq!((samples.len(), ours["seconds"].as_f64()), (3, Some(samples[1])));
    let phases = ["read", "reduce", "solve"].map(|phase| ours["phases"][phase].as_f64().unwrap());
    assert!(phases.iter().sum::<f64>() <= samples[1] + 1e-4);
    assert_eq!(lab.path(".tmp").read_dir().unwrap().count(), 0);
}

#[test]
fn a_missing_solver_gets_a_line_on_how_to_install_it() {
    let said =
        Said::by(Lab::new().command("compare plan.lp --against highs,CBC,scip-exact,microlp").env("PATH", "")).ends(0);
    for expected in ["pip install highspy", "apt install coinor-cbc", "conda-forge", "microlp", "optimal"] {
        assert!(said.out.contains(expected), "{}", said.out);
    }
}

#[test]
fn a_solution_of_the_knapsack_is_lifted_to_the_value_of_the_model() {
    let entry = Lab::new().run("compare plan.lp --on-knapsack --only-peers --json").json();
    assert_eq!(outcomes(&entry), ["microlp optimal 17", "microlp-on-knapsack optimal 17"]);
}

#[test]
fn a_knapsack_with_long_numbers_is_skipped_with_the_reason() {
    let lab = Lab::new();
    let row = "100000000000000000001 x + 100000000000000000000 y + 300000000000000000007 z = 400000000000000000008";
    lab.write("long.lp", &format!("Minimize\n x\nSubject To\n {row}\nGeneral\n x y z\nEnd\n"));
    let entry = lab.run("compare long.lp --on-knapsack --only-peers --time-limit 1 --json").json();
    assert_eq!(entry["skipped"][0]["solver"], "microlp-on-knapsack");
    assert!(entry["skipped"][0]["reason"].as_str().unwrap().contains("21 digits"), "{entry}");
}

#[test]
fn microlp_is_skipped_and_not_wrong_where_the_optimum_is_beyond_32_bits() {
    let lab = Lab::new();
    let chain = "Minimize\n y\nSubject To\n y - 100000 x >= 0\n x >= 100000\nGeneral\n x y\nEnd\n";
    for (model, reason) in [(WIDE[1], "32 bits"), (chain, "clips integer columns at 2147483647")] {
        lab.write("wide.lp", model);
        let entry = lab.run("compare wide.lp --repeats 2 --json").json();
        assert!(entry["skipped"][0]["reason"].as_str().unwrap().contains(reason), "{entry}");
        assert!(entry["disagreement"].is_null() && outcomes(&entry).iter().all(|run| run.starts_with("ilp2knap")));
    }
    lab.write("wide.lp", WIDE[0]);
    assert_eq!(outcomes(&lab.run("compare wide.lp --only-peers --json").json()), ["microlp optimal 33333333"]);
}

#[test]
fn a_known_answer_may_have_a_trailing_remark() {
    let lab = Lab::new();
    lab.write("known.solu", "=opt= plan 17 # proved in 1998\n=inf= other (by parity)\n=best= coins 3\tsee 2017\n");
    assert_eq!(lab.run("compare plan.lp --solu known.solu --json").json()["known"], "=opt= 17");
}

#[test]
fn reading_flags_and_standard_input_reach_every_solver() {
    let lab = Lab::new();
    let entry =
        Said::by(lab.command("compare - --sense max --json").stdin(File::open(lab.path("coins.lp")).unwrap())).json();
    assert_eq!(outcomes(&entry), ["ilp2knap optimal 6", "microlp optimal 6", "ilp2knap-alone optimal 6"]);
}

#[test]
fn our_own_answer_is_marked_wrong_against_a_better_known_one() {
    let lab = Lab::new();
    lab.write("known.solu", "=opt= plan 18\n");
    let said = lab.run("compare plan.lp --solu known.solu").ends(1);
    assert!(
        said.out.contains("DISAGREEMENT: ilp2knap claimed optimal, but the known answer is `=opt= 18`"),
        "{}",
        said.out
    );
}

#[test]
fn a_peer_s_continuous_columns_are_made_exact_before_it_is_judged() {
    let lab = Lab::new();
    lab.write("thirds.lp", THIRDS);
    let expected = ["ilp2knap", "microlp", "ilp2knap-alone"].map(|solver| format!("{solver} optimal 5/3"));
    assert_eq!(outcomes(&lab.run("compare thirds.lp --json").json()), expected);
}

#[test]
fn a_model_that_cannot_be_compared_is_an_error() {
    let lab = Lab::new();
    let rows =
        "x + 3 flow + 2 heat + 7 fuel >= 2.5\n 5 flow - 3 heat + 2 fuel - x <= 1\n 2 flow + 7 heat - 4 fuel + x >= 3";
    lab.write("mixed.lp", &format!("Minimize\n x + flow + heat + fuel\nSubject To\n {rows}\nGeneral\n x\nEnd\n"));
    assert!(lab.run("compare mixed.lp").ends(1).err.contains("flow"));
    assert!(lab.run("compare mixed.lp --only-peers").ends(1).err.contains("pure integer"));
    for (model, cause) in [("mixed.lp", "flow"), ("absent.lp", "cannot read")] {
        let entry: serde_json::Value =
            serde_json::from_str(&lab.run(&format!("compare {model} --json")).ends(1).out).unwrap();
        assert!(entry["path"] == model && entry["error"].as_str().unwrap().contains(cause), "{entry}");
    }
    assert!(lab.run("compare absent.lp").ends(1).err.contains("absent.lp"));
    assert!(lab.run("compare plan.lp --against abacus").ends(2).err.contains("microlp"));
}
