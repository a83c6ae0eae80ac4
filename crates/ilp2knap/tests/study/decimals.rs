//! The reader's warning about a rounded number, repeated beside the disagreement that it may explain.

use crate::lab::Lab;

/// With thirds, x = 3 is optimal. As written there is no solution.
const THIRDS: &str = "Minimize\n x\nSubject To\n 0.333333333 x + 0.333333333 y = 1\n y = 0\nGeneral\n x y\nEnd\n";
const CAUSE: &str = "; a possible cause is thirds.lp, line 4: `0.333333333` is read as written";

fn lab() -> Lab {
    let lab = Lab::new();
    lab.write("thirds.lp", THIRDS);
    lab.write("known.solu", "=opt= thirds 3\n");
    lab
}

#[test]
fn a_clash_with_the_known_answer_names_the_decimal_in_every_form_of_report() {
    let lab = lab();
    let batch = lab.run("batch thirds.lp known.solu --out r.jsonl").ends(1);
    let expected = format!("ilp2knap claimed infeasible, but the known answer is `=opt= 3`{CAUSE}");
    assert!(batch.out.contains(&expected) && batch.out.contains("--decimals fractions"), "{}", batch.out);

    // Earlier releases stored the warning, but not beside the disagreement.
    let mut old = lab.entries("r.jsonl").remove(0);
    old["disagreement"] = expected.replace(CAUSE, "").into();
    lab.write("old.jsonl", &old.to_string());
    for results in ["r.jsonl", "old.jsonl", "old.jsonl r.jsonl"] {
        let said = lab.run(&format!("report {results} --html r.html --csv r.csv")).ends(0);
        for text in [said.out, lab.read("r.html"), lab.read("r.csv")] {
            assert!(text.contains(&expected) && text.matches(CAUSE).count() == 1, "{text}");
        }
    }
    assert!(!lab.run("batch thirds.lp known.solu --decimals fractions --out r.jsonl").ends(0).out.contains("cause"));
}

#[cfg(unix)]
#[test]
fn a_clash_with_a_peer_names_the_decimal() {
    let lab = lab();
    lab.write("thirds.lp", &THIRDS.replace("y = 0", "777 y = 0"));
    let mut command = lab.command_with_programs("compare thirds.lp --against scip", "mock");
    let said = crate::lab::Said::by(command.env("MOCK", "x1 3")).ends(0);
    let alarm = said.out.lines().last().unwrap();
    assert!(alarm.starts_with("DISAGREEMENT: scip claimed optimal") && alarm.contains(CAUSE), "{}", said.out);
}

#[test]
fn it_is_not_repeated_without_a_clash_and_no_other_warning_is_taken_for_it() {
    let lab = lab();
    assert!(!lab.run("batch thirds.lp --out a.jsonl").ends(0).out.contains("0.333"));
    lab.write("thirds.lp", "Minimize\n x\nSubject To\n x >= 4\nBounds\n x <= 1e30\nGeneral\n x\nEnd\n");
    let said = lab.run("batch thirds.lp known.solu --out b.jsonl").ends(1);
    assert!(said.err.contains("1e30") && said.out.contains("DISAGREEMENTS") && !said.out.contains("1e30"));
}
