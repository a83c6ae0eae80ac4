//! Solving a knapsack that `reduce` wrote, by itself or with its record.

use serde_json::{Value, json};

use crate::workplace::{PLAN, Workplace};

fn reduced(instance: &str) -> Workplace {
    let place = Workplace::with(&[instance]);
    place.text(&format!("reduce {instance} --effort quick -o k.mps --record k.json"));
    place
}

#[test]
fn with_its_record_a_knapsack_is_answered_in_the_terms_of_its_model() {
    let place = reduced("production-plan.lp");
    let answer = place.json("solve k.mps --record k.json --engine sparse --solution plan.sol");
    let direct = place.json("solve production-plan.lp");
    for field in ["status", "objective", "bound", "solution", "rows", "columns"] {
        assert_eq!(answer[field], direct[field], "{field}");
    }
    assert_eq!((&answer["objective"], &answer["guides"]), (&json!("3297.8"), &json!("given")));
    assert!(place.read("plan.sol").starts_with("=obj= 3297.8\nchairs 25\n"));
}

#[test]
fn a_written_knapsack_reaches_the_engine_intact() {
    let place = Workplace::with(&["production-plan.lp"]);
    let written = place.json("reduce production-plan.lp --effort quick -o k.mps");
    let solved = place.json("solve k.mps");
    assert_eq!([&solved["items"], &solved["capacity"]], [&written["items"], &written["capacity"]]);
    assert_ne!(solved["guides"], "given");
}

#[test]
fn a_record_counts_only_if_it_keeps_every_solution() {
    let place = Workplace::new();
    place.text("reduce plan.lp -o k.mps --record k.json");
    assert_eq!(place.json("solve k.mps --record k.json --count")["count"], "22");
    place.text("reduce plan.lp -o k.mps --record k.json --cutoff 15");
    assert_eq!(place.json("solve k.mps --record k.json")["objective"], "16");
    place.run("solve k.mps --record k.json --count").fails(1, "does not keep every solution");
}

#[test]
fn a_record_of_another_knapsack_or_with_a_false_proof_is_refused() {
    let place = reduced("production-plan.lp");
    place.text("reduce plan.lp --record other.json");
    place.run("solve k.mps --record other.json").fails(1, "other.json: the record does not hold for this knapsack");

    // The knapsack still matches, but the rows of this model are not those that were folded.
    let mut record: Value = serde_json::from_str(&place.read("k.json")).unwrap();
    record["record"]["model"]["rows"][0]["terms"][0][1] = "1000".into();
    place.write("false.json", record.to_string());
    place.run("solve k.mps --record false.json").fails(1, "the record does not hold");

    place.run("solve k.mps --record k.json --solution k.json").fails(1, "is an input");
    for flag in ["--cutoff 3", "--sense max", "--tolerance 1e-9"] {
        place.run(&format!("solve k.mps --record k.json {flag}")).fails(2, "cannot be used with");
    }
    assert_eq!(place.run("solve k.mps --record k.json --time-limit 0 --json").json(3)["limit"], "time");
}

#[test]
fn the_output_says_where_the_guides_came_from() {
    let place = reduced("multi-knapsack.mps");
    let optimum = place.json("solve multi-knapsack.mps")["objective"].clone();
    let recovered = place.json("solve k.mps --record k.json --no-guides --threads 1");
    assert_eq!([&recovered["guides"], &recovered["objective"]], [&json!("recovered"), &optimum]);
    assert_eq!(recovered["used_guides"], false);
    assert!(place.text("solve k.mps --threads 1").contains("rows recovered from the equation"));

    place.write("two.lp", PLAN.replace("Bounds", " more: 7 x - 5 y <= 12\nBounds"));
    assert_eq!(place.json("solve two.lp --no-guides --no-unfold")["guides"], "absent");
    assert!(place.text("solve two.lp --no-guides --no-unfold --no-presolve").contains(", without guides"));
}
