//! Signals to the program and to the scripts that run it.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::CommandExt;
use std::process::Child;

use crate::limits::hard_model;
use crate::workplace::{Done, PLAN, Workplace, in_crate};

const PROGRAM: &str = env!("CARGO_BIN_EXE_ilp2knap");

fn send(place: &Workplace, signal: &str, target: &str) {
    assert!(place.program("sh", "-c").arg(format!("kill -s {signal} -- {target}")).status().unwrap().success());
}

/// Waits until the child has written a line with these words to standard error.
fn await_line(child: &mut Child, words: &str) {
    let mut lines = BufReader::new(child.stderr.as_mut().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().contains(words)), "{words}");
}

#[test]
fn an_ignored_ctrl_c_stays_ignored() {
    let place = Workplace::new();
    // The warning that End is missing shows that the program is under way. It then waits for its start.
    place.write("plan.lp", PLAN.trim_end_matches("End\n"));
    let script = r#"trap '' INT; exec "$0" solve plan.lp --start - --json"#;
    let mut child = place.program("sh", "-c").args([script, PROGRAM]).spawn().unwrap();
    await_line(&mut child, "warning");
    send(&place, "INT", &child.id().to_string());
    child.stdin.take().unwrap().write_all(b"x 1\n").unwrap();
    assert_eq!(Done::from(child.wait_with_output().unwrap()).json(0)["objective"], "16");
}

#[test]
fn the_slurm_recipe_keeps_its_result_at_a_request_to_terminate() {
    // Slurm signals every process at its time limit, and `scancel --batch` only the shell.
    for group in ["-", ""] {
        let place = Workplace::new();
        place.write("hard.lp", hard_model().trim_end_matches("end\n"));
        let script = in_crate("../../scripts/slurm-solve.sh");
        let mut task = place.program(script.to_str().unwrap(), "out hard.lp --time-limit 60");
        task.envs(["COUNT", "MIN", "MAX", "ID"].map(|name| (format!("SLURM_ARRAY_TASK_{name}"), "1")));
        let mut child = task.env("ILP2KNAP", PROGRAM).process_group(0).spawn().unwrap();
        await_line(&mut child, "warning");
        send(&place, "TERM", &format!("{group}{}", child.id()));
        assert_eq!(child.wait().unwrap().code(), Some(3));
        assert!(place.read("out/shard-1.json").contains(r#""limit":"interrupt""#));
        assert_eq!(place.run("merge hard.lp out/shard-1.json --json").json(3)["shards"]["finished"], 0);
        assert!(!place.path("out/shard-1.draft").exists());
    }
}

#[test]
fn the_slurm_recipe_keeps_a_finished_shard_when_a_later_run_is_stopped() {
    let place = Workplace::new();
    place.write("plan.lp", PLAN);
    // The stand-in gives the real result first, and then the same as if stopped at a limit, perhaps for another question.
    let stand_in = format!("#!/bin/sh\n'{PROGRAM}' \"$@\" | sed \"$CHANGE\"\nexit $CODE\n");
    place.write("stand-in", stand_in);
    assert!(place.program("chmod", "+x stand-in").status().unwrap().success());
    let run = |change: &str, code: &str| {
        let mut task = place.program(in_crate("../../scripts/slurm-solve.sh").to_str().unwrap(), "out plan.lp");
        task.envs(["COUNT", "MIN", "MAX", "ID"].map(|name| (format!("SLURM_ARRAY_TASK_{name}"), "1")));
        task.envs([("ILP2KNAP", "./stand-in"), ("CHANGE", change), ("CODE", code)]).output().unwrap();
        place.read("out/shard-1.json")
    };
    let (finished, stopped) = (run("", "0"), r#"s/"status":"optimal"/"status":"limit"/g"#);
    assert_eq!(run(stopped, "3"), finished);
    assert!(
        run(&format!("{stopped};s/\"question\":\"optimum/\"question\":\"count/"), "3").contains(r#""status":"limit""#)
    );
}

#[test]
fn ctrl_c_ends_the_writing_of_long_values_and_leaves_nothing_half_written() {
    // The least solution has 400 values of up to 120,000 digits, which take seconds to write.
    let rows: String = (0..400).rev().map(|at| format!(" x{} - 1e300 x{at} = 0\n", at + 1)).collect();
    let columns: String = (0..=400).map(|at| format!(" x{at}")).collect();
    let place = Workplace::new();
    place.write("chain.lp", format!("min\n x0\nst\n{rows}bounds\n x0 = 1\ngen\n{columns}\nend"));
    place.write("old.sol", "old");
    let interrupted = |flags: &str| {
        let mut child = place.command(&format!("solve chain.lp -v --time-limit 60 {flags}")).spawn().unwrap();
        await_line(&mut child, "nothing to search");
        send(&place, "INT", &child.id().to_string());
        Done::from(child.wait_with_output().unwrap())
    };
    for flags in ["", "--solution old.sol", "--best 1", "--all", "--shard 1/1"] {
        let answer = interrupted(&format!("{flags} --json")).json(3);
        assert_eq!([&answer["status"], &answer["limit"]], ["limit", "interrupt"], "{flags}");
        assert!(answer["solution"].is_null() && answer["solutions"][0].is_null(), "{flags}");
        assert!(answer["shard"].is_null() || answer["shard"]["status"] == "limit");
    }
    let to_stream = interrupted("--solution -");
    assert_eq!((to_stream.code, to_stream.stdout.as_str()), (Some(3), ""));
    assert_eq!((place.read("old.sol").as_str(), place.files()), ("old", 3));
    // The summary needs no long digits.
    assert!(place.text("solve chain.lp").contains("  about 10^120000;"));
}
