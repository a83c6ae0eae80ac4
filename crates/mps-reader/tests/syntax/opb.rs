//! OPB files.

use ilp_model::Rational;
use mps_reader::{Options, Source};
use run_limits::Limits;

use crate::common::read;
use crate::{assert_refused, assert_same, changed};

const OPB: &str =
    "* #variable= 3 #constraint= 2\nmin: +4 x1 +2 ~x2 -3 x3 ;\n+1 x1 +1 x2 +1 x3 >= 2 ;\n+2 x1 +3 ~x2 = 2 ;\n";

#[test]
fn a_negated_literal_is_one_minus_its_variable() {
    let lp = "min\n 4 x1 - 2 x2 - 3 x3 + 2\nst\n x1 + x2 + x3 >= 2\n 2 x1 - 3 x2 = -1\nbin\n x1 x2 x3\nend";
    assert_eq!(read(OPB).unwrap().model, read(lp).unwrap().model);
}

#[test]
fn spellings_change_nothing() {
    assert_same(
        OPB,
        &[
            (" ;", ";"),
            (">= 2", ">=+2"),
            (">=", "≥"),
            (">= 2", "> 1"),
            (" >= 2", ">1.5"),
            (" = 2", "==2"),
            ("~", "¬"),
            (" ~", "~"),
            ("x2", "\"x2\""),
            (" x3 >=", "\"x3\">="),
            ("x1 +", "x1+"),
            ("+2 ~x2", "-2 x2+2"),
            ("= 2\nmin", "= 2 #equal= 1 intsize= 4\n*   Obj. scale  : 1\n*   Obj. offset : -0\nmin"),
            ("+4 x1", "4*x1"),
            ("-3 x3", "- 3 x3"),
            ("+2 ~x2", "-2 x2 +2"),
            ("+2 x1", "+1 x1\n* a remark; x4\n+2 x1 +1 ~x1 -1 x2 -1 ~x2"),
            (" ;\n", " ; * a remark\r\n"),
            ("* #variable= 3 #constraint= 2", "* no counts"),
        ],
    );
}

#[test]
fn the_objective_is_optional() {
    let model = read(changed(OPB, "min: +4 x1 +2 ~x2 -3 x3 ;\n", "")).unwrap().model;
    assert_eq!(model.rows, read(OPB).unwrap().model.rows);
    assert!(model.columns.iter().all(|column| column.cost == Default::default()));
}

#[test]
fn announced_variables_exist_even_in_no_row() {
    let model = read(changed(OPB, "= 3", "= 5")).unwrap().model;
    assert_eq!((model.columns.len(), model.columns[4].name.as_str()), (5, "x5"));
    assert_eq!(model.columns[4].upper, model.columns[0].upper);
    assert_refused(OPB, &[("= 3", "= 99999999999999", "memory limit")]);
}

#[test]
fn without_its_first_line_only_the_name_tells_opb_from_lp_solve() {
    let bare = OPB.split_once('\n').unwrap().1;
    assert!(read(bare).unwrap_err().to_string().contains("a name that ends in .opb"));
    let named = Source::read("a.OPB.xz", bare.as_bytes(), &Limits::none()).unwrap();
    assert_eq!(named.model(&Options::default(), &Limits::none()).unwrap().model, read(OPB).unwrap().model);
}

#[test]
fn faults_are_refused_at_their_line() {
    assert_refused(
        OPB,
        &[
            ("+1 x2", "+1 x2 x3", "line 3: the model has a product of variables"),
            ("+1 x2", "+1 x2*x3", "line 3: the model has a product of variables"),
            ("+2 x1", "[5] +2 x1", "line 4: the model has soft constraints"),
            (">= 2 ;", ">= 2", "line 4: expected `;`"),
            (">= 2", "2", "line 3: expected a variable"),
            (">= 2", "", "line 3: expected a coefficient, or a relation"),
            (">= 2", "=> 2", "line 3: expected a number, found `>`"),
            (" >= 2", "!= 2", "line 3: the model has a disequality (`!=`)"),
            (" >= 2", "≠2", "line 3: the model has a disequality (`≠`)"),
            ("min: +4 x1 +2 ~x2 -3 x3", "models: count", "line 2: `models:` is not read"),
            ("min: +4 x1 +2 ~x2 -3 x3", "project: x1", "line 2: `project:` is not read"),
            ("+1 x2", "+1 x2~x3", "line 3: the model has a product of variables"),
            ("+1 x2", "+1 ~~x2", "line 3: expected a variable"),
            ("+1 x2", "+1 \"x2", "line 3: expected a printable name between two quotes"),
            ("+1 x2", "+1 \"\"", "line 3: expected a printable name between two quotes"),
            ("+1 x2", "+1 x2-2", "line 3: `-` cannot stand there in the name `x2-2`"),
            ("+1 x2", "+1 +1 x2", "line 3: expected a variable"),
            (" = 2 ;\n", " =", "line 4: expected a number, found nothing"),
        ],
    );
}

#[test]
fn a_name_may_have_indices_and_in_quotes_anything() {
    let bare = ["x[1]", "x[1][2]_b", "x[a,-1]", "f(i+1,{j})", "y[a>=b]", "_1", "café", "a.b#1", "soft"];
    let quoted = ["a b", "1", "x2!", "; * >= ~", "x1-2"].map(|name| (name, format!("\"{name}\"")));
    for (name, written) in bare.map(|name| (name, name.to_owned())).into_iter().chain(quoted) {
        let reading = read(changed(OPB, "x2", &written)).unwrap();
        let mut expected = read(OPB).unwrap().model;
        expected.columns[1].name = name.into();
        assert_eq!((reading.model, reading.warnings), (expected, vec![]));
    }
}

#[test]
fn no_sign_or_stray_bracket_is_taken_into_a_name() {
    let signs =
        ('!'..='~').filter(|c| !c.is_alphanumeric() && !"_'".contains(*c)).chain("≤≥≠¬−×\u{200b}\u{7f}".chars());
    let ends = signs.map(String::from).chain(["[1", "[1)", "[1]]", "^2", "/2", ",x1", "-y"].map(String::from));
    for end in ends {
        for (from, to) in [("x3 ;", format!("x3{end} ;")), ("x3 >=", format!("x3{end} >="))] {
            // A second semicolon or relation is refused too, so nothing here is a model.
            assert!(read(changed(OPB, from, &to)).is_err(), "{to}");
        }
    }
}

#[test]
fn a_strict_row_keeps_exactly_the_points_that_satisfy_it() {
    // In hundredths.
    let numbers = [-250, -100, -4, 0, 30, 100, 125, 300];
    let decimal = |hundredths: i32| format!("{:+}", f64::from(hundredths) / 100.0);
    for (a, b) in numbers.into_iter().flat_map(|a| numbers.map(|b| (a, b))) {
        for (side, relation) in numbers.into_iter().flat_map(|side| [(side, ">"), (side, "<")]) {
            let text = format!("*\n{} x {} ~y {relation} {} ;", decimal(a), decimal(b), decimal(side));
            let model = read(&text).unwrap().model;
            for (x, y) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let sum = a * x + b * (1 - y);
                let holds = if relation == ">" { sum > side } else { sum < side };
                let point = [x, y].map(|value| Rational::from_integer(value.into()));
                assert_eq!(model.check(&point).is_ok(), holds, "{text} at {x}, {y}");
            }
        }
    }
}

#[test]
fn a_heading_that_disagrees_with_the_model_gets_a_warning() {
    for (from, to, cause) in [
        ("+2 x1 +3 ~x2 = 2 ;\n", "", "line 1: this line announces 2 constraints, but there are 1; the file may be cut"),
        ("#constraint= 2", "#constraint=1", "announces 1 constraints, but there are 2"),
        ("#constraint= 2", "#constraint= 2 #equal= 2", "announces 2 equations, but there are 1"),
        ("= 3", "= 2", "announces 2 variables, but 3 are used"),
        ("= 3", "= 5", "announces 5 variables, but 3 are used; the others up to x5 are added"),
        ("+1 x2", "+1 X2", "announces 3 variables, but 4 are used"),
        ("min:", "*   Obj. scale       : -1\nmin:", "line 2: SCIP's `Obj. scale` of `-1` is only a comment"),
        ("min:", "\n*   Obj. offset      : 2.5\nmin:", "line 3: SCIP's `Obj. offset` of `2.5` is only a comment"),
    ] {
        let warnings = read(changed(OPB, from, to)).unwrap().warnings;
        assert!(warnings.len() == 1 && warnings[0].to_string().contains(cause), "{warnings:?}");
    }
}
