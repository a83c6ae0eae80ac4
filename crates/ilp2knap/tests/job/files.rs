//! Nothing is lost or half-written.

use std::fs::File;

use crate::workplace::{Done, PLAN, Workplace};

#[test]
fn a_missing_input_is_named() {
    let place = Workplace::new();
    place.run("solve nowhere.mps").fails(1, "cannot read nowhere.mps");
    place.run("solve .").fails(1, "cannot read .");
}

#[test]
fn no_output_replaces_an_input() {
    let place = Workplace::new();
    place.text("reduce plan.lp --record k.json");
    for arguments in [
        "reduce plan.lp -o plan.lp",
        "reduce plan.lp --record ./plan.lp",
        "solve plan.lp --solution plan.lp",
        "lift k.json plan.lp -o k.json",
    ] {
        place.run(arguments).fails(1, "is an input");
    }
    place.run("reduce plan.lp -o k --record ./k").fails(2, "different files");
    assert_eq!((place.read("plan.lp").as_str(), place.files()), (PLAN, 2));
}

#[test]
fn a_name_that_promises_another_compressor_is_warned_of() {
    let place = Workplace::new();
    assert!(place.run("reduce plan.lp -o k.mps.xz").stderr.contains("k.mps.xz is written as plain text"));
    assert_eq!(place.run("reduce plan.lp -o k.mps.gz").stderr, "");
}

#[test]
fn an_ending_that_names_another_format_is_refused_before_the_model_is_read() {
    let place = Workplace::new();
    for name in ["k.opb", "K.OPB", "k.opb.gz", "k.opb.xz", "k.mps.nl", "k.wbo.bz2", "k.json"] {
        place.run(&format!("reduce missing.lp -o {name}")).fails(2, &format!("{name}: the ending ."));
    }
    assert_eq!(place.files(), 1);
    for (flags, first, is_warned) in [
        ("k.lp.xz", "\\Problem", false),
        ("k.opb.lp", "\\Problem", false),
        ("k.txt", "NAME", false),
        ("opb", "NAME", false),
        ("k.mps --format mps", "NAME", false),
        ("k.mps --format lp", "\\Problem", true),
        ("k.opb --format mps", "NAME", true),
    ] {
        let done = place.run(&format!("reduce plan.lp -o {flags}"));
        assert!(place.read(flags.split(' ').next().unwrap()).starts_with(first), "{flags}");
        assert_eq!(done.stderr.contains("names another format"), is_warned, "{flags}");
    }
}

#[test]
fn neither_file_is_written_if_one_cannot_be() {
    let place = Workplace::new();
    place.run("reduce plan.lp -o k.mps --record nowhere/k.json").fails(1, "cannot write nowhere/k.json");
    assert_eq!(place.files(), 1);
}

#[cfg(unix)]
#[test]
fn an_input_is_recognised_through_links_and_redirection() {
    let place = Workplace::new();
    std::os::unix::fs::symlink("plan.lp", place.path("link.lp")).unwrap();
    place.run("reduce plan.lp -o link.lp").fails(1, "is an input");
    let redirected = place.command("reduce - -o plan.lp").stdin(File::open(place.path("plan.lp")).unwrap()).output();
    Done::from(redirected.unwrap()).fails(1, "is an input");
    assert_eq!(place.read("plan.lp"), PLAN);
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_behind_a_descriptor_is_added_to() {
    let place = Workplace::new();
    std::os::unix::fs::symlink("/dev/fd/7", place.path("link")).unwrap();
    let shell = |script: String| {
        Done::from(place.program("sh", "-c").args([&script, env!("CARGO_BIN_EXE_ilp2knap")]).output().unwrap())
    };
    for (path, number) in [
        ("/dev/stderr", 2),
        ("/dev/stdout", 1),
        ("/dev/fd/1", 1),
        ("/proc/self/fd/7", 7),
        ("/proc/$$/fd/7", 7),
        ("link", 7),
        ("log", 2),
    ] {
        let solve = format!(r#""$0" solve plan.lp --solution {path}"#);
        let done = shell(format!("{{ echo before >&{number}; {solve}; echo after >&{number}; }} {number}>log"));
        assert_eq!(place.read("log"), "before\n=obj= 16\nx 4\ny 2\nafter\n", "{path}: {}", done.stderr);
    }
    shell(r#""$0" solve plan.lp --solution /dev/fd/7 7>>plan.lp"#.into()).fails(1, "is an input");
    shell(r#""$0" reduce plan.lp -o log --record /dev/fd/7 7>>log"#.into()).fails(2, "different files");
    shell(r#""$0" solve plan.lp --solution /dev/stdin <log"#.into()).fails(1, "cannot write /dev/stdin");
    assert!(place.read("log").starts_with("before\n"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_clear_error() {
    let place = Workplace::new();
    place.run("reduce plan.lp -o /dev/full --record k.json").fails(1, "cannot write /dev/full: No space left");
    assert_eq!(place.files(), 1);

    let unsaved = place.run("solve plan.lp --solution /dev/full");
    unsaved.fails(1, "No space left");
    assert!(unsaved.stdout.contains("objective  16"));

    let printed = place.command("solve plan.lp").stdout(File::create("/dev/full").unwrap()).output();
    Done::from(printed.unwrap()).fails(1, "cannot write to standard output");
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_midway_keeps_the_old_file() {
    let place = Workplace::with(&["multi-knapsack.mps"]);
    place.write("k.json", "old");
    let script = r#"ulimit -f 1; exec "$0" reduce multi-knapsack.mps --effort quick --record k.json"#;
    let done = place.program("sh", "-c").args([script, env!("CARGO_BIN_EXE_ilp2knap")]).output();
    Done::from(done.unwrap()).fails(1, "cannot write k.json: File too large");
    assert_eq!((place.read("k.json").as_str(), place.files()), ("old", 3));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let place = Workplace::new();
    for arguments in ["solve plan.lp", "solve plan.lp --all --json", "reduce plan.lp --explain", "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let done = Done::from(place.command(arguments).stdout(writer).output().unwrap());
        assert_eq!((done.code, done.stderr.as_str()), (Some(0), ""), "{arguments}");
    }
}
