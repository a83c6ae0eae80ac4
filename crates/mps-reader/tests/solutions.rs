//! Solution files as the solvers wrote them for one knapsack, whose optimum is (4, 0, 2, 123456789), and one of zeros
//! and ones in the style of the pseudo-Boolean competitions.

use mps_reader::{Claim, Error, SolutionFile, Source};
use run_limits::Limits;

const COLUMNS: [&str; 4] = ["x1", "x2", "a_rather_long_name", "x4"];

fn fixture(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/solutions/{name}.sol", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn read(text: &str) -> Result<SolutionFile, Error> {
    Source::read("k.sol", text.as_bytes(), &Limits::none())?.solution(&COLUMNS, &Limits::none())
}

fn values(file: &SolutionFile) -> Vec<String> {
    file.values.iter().map(ToString::to_string).collect()
}

#[test]
fn files_with_every_digit_give_the_optimum() {
    for name in ["glpk-raw", "glpk-relaxation-raw", "highs-raw", "highs-sparse", "scip"] {
        for text in [fixture(name), format!("\u{feff}{}", fixture(name).replace('\n', " \r\n"))] {
            let file = read(&text).unwrap();
            assert_eq!(values(&file), ["4", "0", "2", "123456789"], "{name}");
            assert_eq!(file.objective.unwrap().to_string(), "-123456805", "{name}");
            assert!(file.claim.has_values() && file.warnings.is_empty(), "{name}");
        }
    }
}

#[test]
fn files_without_a_status_give_their_values_and_claim_no_optimum() {
    for (name, last) in [("highs-old", "123456789"), ("highs-old-relaxation", "123456789"), ("cbc-csv", "123456790")] {
        let file = read(&fixture(name)).unwrap();
        assert_eq!(values(&file), ["4", "0", "2", last], "{name}");
        assert_eq!((file.claim, file.objective), (Claim::Feasible, None), "{name}");
        let cut_short = fixture(name).lines().filter(|line| !line.contains("23456")).collect::<Vec<_>>().join("\n");
        assert!(read(&cut_short).unwrap_err().to_string().contains("expected 4 columns, found 3"), "{name}");
    }
    assert_eq!(read(&fixture("cbc-csv-infeasible")).unwrap().claim, Claim::NoSolution);
    assert_eq!(read(&fixture("highs-old").replace("T Primal", "F Primal")).unwrap().claim, Claim::NoSolution);
    let saved_again = "\"name\";\"solution\"\r\n\"x1\";4\r\nx2;0\r\n;\r\na_rather_long_name;2\r\nx4;\"7\"\r\n";
    assert_eq!(values(&read(saved_again).unwrap()), ["4", "0", "2", "7"]);
    let with_tabs = fixture("cbc-csv").replace('\n', ",\n").replace(',', "\t");
    assert_eq!(values(&read(&with_tabs).unwrap())[..3], ["4", "0", "2"]);
}

#[test]
fn files_that_print_few_digits_are_read_with_a_warning() {
    let cbc = ["cbc", "cbc-with-rows"].map(|name| (name, "123456790"));
    let others = ["glpk-report", "glpk-relaxation-report", "highs-pretty"].map(|name| (name, "123457000"));
    for (name, printed) in cbc.into_iter().chain(others) {
        let file = read(&fixture(name)).unwrap();
        assert_eq!(values(&file), ["4", "0", "2", printed], "{name}");
        assert_eq!(file.claim, Claim::Optimal, "{name}");
        assert!(file.warnings[0].message.contains("lost digits"), "{name}");
    }
}

#[test]
fn a_verdict_of_infeasible_is_not_taken_for_a_solution() {
    for name in ["cbc", "glpk-report", "glpk-raw", "highs-raw", "highs-pretty"] {
        assert_eq!(read(&fixture(&format!("{name}-infeasible"))).unwrap().claim, Claim::Infeasible, "{name}");
    }
    assert_eq!(read("solution status: infeasible\nno solution available\n").unwrap().claim, Claim::Infeasible);
    assert_eq!(read("=infeas=\n").unwrap().claim, Claim::Infeasible);
}

#[test]
fn a_solver_that_stopped_early_has_a_solution_only_if_it_says_so() {
    let stopped = |status: &str| read(&format!("{status} - objective value 3\n 0 x1 1 0\n")).unwrap().claim;
    assert_eq!(stopped("Stopped on time"), Claim::Feasible);
    assert_eq!(stopped("Stopped on time (no integer solution - continuous used)"), Claim::NoSolution);
}

#[test]
fn plain_files_may_have_comments_and_fractions() {
    let file = read("# Objective value = 2.5\n# a remark\nx2\t50/3\nx1 1e-9\n").unwrap();
    assert_eq!(values(&file), ["1/1000000000", "50/3", "0", "0"]);
}

const COMPETITION: &str = include_str!("solutions/competition.sol");

#[test]
fn the_v_lines_of_a_pseudo_boolean_solver_give_its_last_solution() {
    for text in [
        COMPETITION.into(),
        COMPETITION.replace("c a solver", "c Problem: a.opb\nA banner\nd TIME 3"),
        COMPETITION.replace("o 9", "v -x1 x2 a_rather_long_name\nv -x4\no 9"),
        COMPETITION.replace("\nv -a", "\nc between\nv ~a").replace("x4", "x4 0"),
        COMPETITION.replace("x2", "\"x2\"").replace(' ', " \t").replace('\n', "\r\n"),
    ] {
        let file = read(&text).unwrap();
        assert_eq!(values(&file), ["1", "0", "0", "1"], "{text}");
        assert_eq!((file.claim, file.objective.unwrap().to_string()), (Claim::Optimal, "-3".into()), "{text}");
        assert!(file.warnings.is_empty(), "{text}");
    }
    let cut_short = read(&COMPETITION[..COMPETITION.find("v -a").unwrap()]).unwrap();
    assert_eq!(values(&cut_short), ["1", "0", "0", "0"]);
    assert!(cut_short.warnings[0].message.contains("give 2 of 4 columns"));
}

#[test]
fn the_s_line_gives_the_claim() {
    for status in ["s SATISFIABLE", "s UNKNOWN", ""] {
        assert_eq!(read(&COMPETITION.replace("s OPTIMUM FOUND", status)).unwrap().claim, Claim::Feasible, "{status}");
    }
    assert_eq!(read("c\ns UNSATISFIABLE\n").unwrap().claim, Claim::Infeasible);
    for text in ["o 4\ns UNKNOWN\n", "s UNSUPPORTED\n"] {
        assert_eq!(read(text).unwrap().claim, Claim::NoSolution, "{text}");
    }
}

#[test]
fn columns_named_like_the_competition_s_lines_keep_their_values() {
    let (columns, limits) = (["s", "v", "o", "1", "a b"], Limits::none());
    let read =
        |text: &str| Source::read("k.sol", text.as_bytes(), &limits).unwrap().solution(&columns, &limits).unwrap();
    assert_eq!(values(&read("s 2\nv 1\no 3\n")), ["2", "1", "3", "0", "0"]);
    assert_eq!(values(&read("v -s v -o -1 \"a b\"\n")), ["0", "1", "0", "0", "1"]);
}

#[test]
fn faults_are_named() {
    let raw = fixture("glpk-raw");
    for (text, cause) in [
        ("=obj= 1\ny 1\n", "line 2: there is no column `y`"),
        ("x1 1\nx1 2\n", "line 2: this column already has a value"),
        ("x1 1,5\n", "not a comma"),
        ("x1 1/0\n", "expected a number"),
        ("x1\n", "expected a number, found nothing"),
        ("s SATISFIABLE\nv x1 -y\n", "line 2: there is no column `y`"),
        ("s SATISFIABLE\nv x1 -x1\n", "line 2: this column already has a value"),
        ("s SATISFIABLE\nv x1\nv -x1\n", "line 3: this column already has a value"),
        ("s SATISFIABLE\n", "expected `v` lines"),
        ("s SOLVED\nv x1\n", "line 1: expected OPTIMUM FOUND, SATISFIABLE"),
        ("s UNSATISFIABLE\ns SATISFIABLE\nv x1\n", "line 2: this is a second `s` line"),
        ("\n", "the file is empty"),
        ("# only this\n", "expected an objective value or a column's value"),
        (&raw[..raw.find("j 4").unwrap()], "expected 4 columns, found 3"),
        (&raw.replace("mip 1 4", "mip 1 5"), "expected 4 columns, found `5`"),
    ] {
        let message = read(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
