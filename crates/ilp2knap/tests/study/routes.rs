//! Our two routes: with the folded rows, and from the written equation alone.

use crate::lab::{COINS, Lab, outcomes};

#[test]
fn the_table_names_both_routes_above_the_peers() {
    let said = Lab::new().run("compare plan.lp").ends(0);
    let rows: Vec<_> =
        said.out.lines().skip(3).take(3).map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    let starts = ["ilp2knap with the folded rows", "ilp2knap-alone written equation alone", "microlp original model"];
    assert!(
        rows.iter().zip(starts).all(|(row, start)| row.starts_with(start) && row.contains("optimal 17")),
        "{rows:?}"
    );
    assert!(Lab::new().run("compare plan.lp --no-guides").ends(0).out.contains("folded rows withheld"));
}

#[test]
fn the_equation_alone_is_charged_for_reducing_and_is_given_no_guides() {
    let entry = Lab::new().run("compare plan.lp --routes alone --order b --json").json();
    assert_eq!(outcomes(&entry), ["microlp optimal 17", "ilp2knap-alone optimal 17"]);
    let alone = &entry["runs"][1];
    let phases = ["read", "reduce", "solve"].map(|phase| alone["phases"][phase].as_f64().unwrap());
    assert!(phases.iter().all(|&time| time > 0.0) && phases.iter().sum::<f64>() < alone["seconds"].as_f64().unwrap());
    assert!(alone["guides"] == "recovered" || alone["guides"] == "absent", "{entry}");
}

#[test]
fn each_route_records_where_its_guides_came_from() {
    let entry = Lab::new().run("compare plan.lp --engine sparse --no-presolve --no-unfold --json").json();
    assert_eq!([&entry["runs"][0]["guides"], &entry["runs"][2]["guides"]], ["given", "absent"], "{entry}");
}

#[test]
fn both_routes_reach_every_verdict() {
    let lab = Lab::new();
    lab.write("none.lp", &COINS.replace("12", "3"));
    lab.write("ray.lp", "Maximize\n x\nSubject To\n 7 x - 11 y = 1\nGeneral\n x y\nEnd\n");
    lab.write("fixed.lp", "Minimize\n x\nSubject To\n x = 3\nGeneral\n x\nEnd\n");
    lab.run("batch none.lp ray.lp fixed.lp --routes guided,alone --out r.jsonl").ends(0);
    for (entry, verdict) in lab.entries("r.jsonl").iter().zip(["optimal 3", "infeasible", "unbounded"]) {
        let outcomes = outcomes(entry);
        assert!(outcomes[0].starts_with(&format!("ilp2knap {verdict}")), "{entry}");
        assert!(outcomes[1].starts_with(&format!("ilp2knap-alone {verdict}")), "{entry}");
    }
}

#[test]
fn a_batch_carries_both_routes_to_the_csv_and_the_page() {
    let lab = Lab::new();
    lab.run("batch plan.lp --against microlp --out r.jsonl --csv r.csv --html r.html").ends(0);
    assert_eq!(
        lab.sheet("r.csv", &["solver", "route"]),
        ["ilp2knap|with the folded rows", "microlp|original model", "ilp2knap-alone|written equation alone"]
    );
    let page = lab.read("r.html");
    assert!(page.contains("ilp2knap-alone</button><small>written equation alone"));
    assert!(page.contains("ilp2knap against microlp") && !page.contains("against ilp2knap-alone"));
}

#[test]
fn a_wrong_answer_from_the_equation_alone_fails_the_batch() {
    let lab = Lab::new();
    lab.write("known.solu", "=opt= plan 18\n");
    lab.run("batch plan.lp known.solu --routes alone --out r.jsonl").ends(1);
    assert_eq!(outcomes(&lab.entries("r.jsonl")[0]), ["ilp2knap-alone wrong 17"]);
}

#[test]
fn each_run_has_the_capacity_of_its_own_equation() {
    let lab = Lab::new();
    let rows = "17 a + 23 b + 31 c + 12 d + 9 e + 28 f <= 61\n 29 a + 11 b + 8 c + 33 d + 27 e + 14 f <= 63\n \
                13 a + 30 b + 19 c + 7 d + 26 e + 21 f <= 59";
    let costs = "15 a + 16 b + 17 c + 12 d + 14 e + 18 f";
    lab.write("three.lp", &format!("Maximize\n {costs}\nSubject To\n {rows}\nBinary\n a b c d e f\nEnd\n"));
    let bits = |line| lab.run(line).json()["capacity_bits"].as_f64().unwrap();
    let (quick, written) = (bits("solve three.lp --json"), bits("reduce three.lp -o k.mps --json"));
    let shown = |bits: f64| format!("{bits:.1}");
    assert_ne!(shown(quick), shown(written));

    let table = lab.run("compare three.lp --on-knapsack").ends(0).out;
    assert!(!table.lines().next().unwrap().contains("bits"));
    for (solver, bits) in [("ilp2knap ", quick), ("ilp2knap-alone ", written), ("microlp-on-knapsack ", written)] {
        assert!(table.lines().any(|row| row.starts_with(solver) && row.ends_with(&shown(bits))), "{table}");
    }
    lab.run("batch three.lp --on-knapsack --out r.jsonl --csv r.csv --html r.html").ends(0);
    let cells = lab.sheet("r.csv", &["capacity_bits"]);
    let cells: Vec<_> = cells.iter().map(|cell| cell.parse().ok().map(shown)).collect();
    assert_eq!(cells, [Some(quick), None, Some(written), Some(written)].map(|bits| bits.map(shown)));
    assert!(lab.page_rows("r.html")[0].ends_with(&[quick, written, written].map(shown).join("|")));
    assert_eq!(lab.entries("r.jsonl")[0]["maximises"], true);
}
