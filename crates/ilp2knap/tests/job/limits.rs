//! Time, memory and interrupts end each phase with the status `limit`.

use std::io::{BufRead, BufReader};

use serde_json::Value;

use crate::workplace::{Done, Workplace};

/// A market split of 14 rows with a slack in each. Solutions are easy to find, and an optimum is out of reach.
pub(crate) fn hard_model() -> String {
    let mut state = 1u64;
    let mut text = format!("min\n{}\nst\n", (0..14).map(|row| format!(" + s{row}")).collect::<String>());
    for row in 0..14 {
        let mut total = 0;
        for column in 0..130 {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            total += (state >> 33) % 100;
            text += &format!(" + {} x{column}", (state >> 33) % 100);
        }
        text += &format!(" + s{row} = {}\n", total / 2);
    }
    text + "bin\n" + &(0..130).map(|column| format!(" x{column}")).collect::<String>() + "\nend\n"
}

#[track_caller]
fn assert_stopped(done: &Done, limit: &str) -> Value {
    let answer = done.json(3);
    assert_eq!([&answer["status"], &answer["limit"]], ["limit", limit]);
    assert!(answer["advice"].is_string());
    answer
}

#[test]
fn a_time_limit_ends_the_search_with_a_bound() {
    let place = Workplace::new();
    place.write("hard.lp", hard_model());
    let answer = assert_stopped(&place.run("solve hard.lp --time-limit 1 --threads 1 --json"), "time");
    let number = |field: &str| answer[field].as_str().map(|value| value.parse::<i64>().unwrap());
    assert!(number("bound").unwrap() <= number("objective").unwrap_or(i64::MAX));
    assert_stopped(&place.run("solve hard.lp --count --time-limit 0.1 --json"), "time");
}

#[test]
fn a_long_run_logs_its_bound_without_a_terminal() {
    use std::io::{BufRead, BufReader};

    let place = Workplace::new();
    // No slack is negative, so in the model's terms the bound is at least this constant.
    place.write("hard.lp", hard_model().replacen("min\n", "min\n 7000000", 1));
    let mut child = place.command("solve hard.lp --time-limit 60 --threads 1 -v").spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    let line = log.find(|line| line.contains(" s: ") && line.contains(", bound "));
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(line.as_ref().is_some_and(|line| line.contains(", bound 700")), "{line:?}");
}

#[test]
fn a_limit_while_reading_writes_nothing_and_says_what_to_try() {
    let place = Workplace::new();
    for command in ["solve --solution k.sol", "solve --all", "reduce -o k.mps", "reduce --all-methods"] {
        assert_stopped(&place.run(&format!("{command} plan.lp --time-limit 0 --json")), "time");
        assert_stopped(&place.run(&format!("{command} plan.lp --memory-limit 20 --json")), "memory");
    }
    assert_eq!(place.files(), 1);
    assert!(place.run("solve plan.lp --time-limit 0").stdout.contains("try        a longer --time-limit"));
}

#[test]
fn a_time_limit_holds_while_standard_input_is_silent() {
    let mut child = Workplace::new().command("solve - --time-limit 0.1 --json").current_dir(".").spawn().unwrap();
    let _open = child.stdin.take();
    assert_stopped(&child.wait_with_output().unwrap().into(), "time");
}

#[test]
fn a_table_that_would_not_fit_is_not_allocated() {
    let place = Workplace::new();
    let row = "1000003 x + 2000003 y + 3000017 z = 900002300";
    let model = format!("min\n x - y\nst\n {row}\ngen\n x y z\nend");
    assert_stopped(&place.pipe(&model, "solve - --engine table --memory-limit 8M --json"), "memory");
}

#[test]
fn a_list_ends_where_its_solutions_would_not_fit() {
    let fixed: String = (0..200).map(|column| format!(" f{column} = 1\n")).collect();
    let model = format!("min\n x\nst\n x + y <= 60\nbounds\n{fixed}gen\n x y\nend");
    let place = Workplace::new();
    let listed = assert_stopped(&place.pipe(&model, "solve - --all --cap 9999 --memory-limit 8M --json"), "memory");
    let length = listed["solutions"].as_array().unwrap().len();
    assert!((1..61 * 62 / 2).contains(&length) && listed["count"].as_str() == Some(&length.to_string()), "{length}");
}

/// Its rows add some 33 bits each to the weights.
fn banded(rows: usize) -> String {
    let row = |row: usize| format!(" 1000003 x{row} + 2000003 x{} + 3000017 x{} <= 9000000000\n", row + 1, row + 2);
    let columns: String = (0..rows + 2).map(|column| format!(" x{column}")).collect();
    format!("max\n x0\nst\n{}gen\n{columns}\nend", (0..rows).map(row).collect::<String>())
}

#[test]
fn weights_too_large_for_memory_are_streamed_unless_a_method_must_hold_them() {
    let place = Workplace::new();
    place.write("plan.lp", banded(1000));
    let answer =
        assert_stopped(&place.run("reduce plan.lp -o k.mps --method radix --memory-limit 4M --json"), "memory");
    assert!(answer["reason"].as_str().unwrap().contains("would need about"), "{answer}");
    assert_eq!(place.files(), 1);
    place.text("reduce plan.lp -o k.mps --effort quick --memory-limit 4M");
    assert!(place.read("k.mps").len() > 8 << 20);
}

#[test]
fn the_size_of_a_file_of_gigabytes_is_told_before_it_is_written() {
    let place = Workplace::new();
    place.write("plan.lp", banded(12_000));
    let mut child =
        place.command("reduce plan.lp -o k.mps --effort quick --no-presolve --no-lp-bounds").spawn().unwrap();
    let mut line = String::new();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut line).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(line.contains("k.mps will take about 1.") && line.contains(" GB"), "{line}");
}

#[test]
fn a_time_limit_ends_the_choice_of_a_shards_bounds() {
    // Bounding these columns in fractions takes many minutes.
    let rows: String = (0..400).map(|at| format!(" x{} - 1e300 x{at} = 0\n", at + 1)).collect();
    let columns: String = (0..=400).map(|at| format!(" x{at}")).collect();
    let model = format!("min\n x0\nst\n{rows}bounds\n x0 = 1\ngen\n{columns}\nend");
    assert_stopped(&Workplace::new().pipe(&model, "solve - --shard 1/2 --time-limit 0.5 --json"), "time");
}

#[test]
fn a_list_that_a_limit_ends_has_as_many_solutions_as_it_says() {
    let fixed: String = (0..20_000).map(|column| format!(" f{column} = 1\n")).collect();
    let place = Workplace::new();
    place.write("wide.lp", format!("min\n x\nst\n x + y <= 300\nbounds\n{fixed}gen\n x y\nend"));
    let done = place.run("solve wide.lp --all --cap 40000 --memory-limit 100G --time-limit 1 --json");
    let listed = assert_stopped(&done, "time");
    let length = listed["solutions"].as_array().map_or(0, Vec::len);
    assert!(listed["extent"] == "partial" && listed["count"].as_str() == Some(&length.to_string()), "{length}");
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_the_search_with_a_report() {
    use std::io::{BufRead, BufReader};

    let place = Workplace::new();
    // The warning that End is missing shows that the program is under way.
    place.write("hard.lp", hard_model().trim_end_matches("end\n"));
    let mut child = place.command("solve hard.lp --time-limit 60 --json").spawn().unwrap();
    BufReader::new(child.stderr.take().unwrap()).read_line(&mut String::new()).unwrap();
    let sent = place.program("sh", "-c").arg(format!("kill -INT {}", child.id())).status().unwrap();
    assert!(sent.success());
    assert_stopped(&child.wait_with_output().unwrap().into(), "interrupt");
}
