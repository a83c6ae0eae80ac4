use crate::lab::{COINS, Lab, PLAN, Said, in_crate, outcomes};

#[test]
fn every_sample_model_gives_its_recorded_optimum() {
    let lab = Lab::new();
    let mut command = lab.command("batch --out r.jsonl --jobs 2 --html r.html");
    Said::by(command.arg(in_crate("../../instances"))).ends(0);
    let entries = lab.entries("r.jsonl");
    let optima = std::fs::read_to_string(in_crate("../../instances/optima.solu")).unwrap();
    assert_eq!(entries.len(), optima.lines().count());
    for entry in entries {
        let known = entry["known"].as_str().unwrap().replace("=opt=", "optimal").replace("=inf=", "infeasible");
        assert_eq!(outcomes(&entry), [format!("ilp2knap {known}")], "{entry}");
        assert!(lab.read("r.html").contains(entry["name"].as_str().unwrap()));
    }
}

#[test]
fn an_entry_holds_its_format_settings_versions_memory_and_hash() {
    let lab = Lab::new();
    lab.run("batch coins.lp --out r.jsonl --against microlp --time-limit 30 --engine table --memory-limit 1M").ends(0);
    let entry = &lab.entries("r.jsonl")[0];
    assert_eq!((&entry["format"], &entry["settings"]["time_limit"]), (&2.into(), &30.0.into()));
    assert_eq!(entry["settings"]["flags"], serde_json::json!(["--engine=table", "--memory-limit=1048576"]));
    assert_eq!(entry["runs"][0]["engine"], "table");
    assert_eq!(entry["settings"]["versions"]["ilp2knap"], env!("CARGO_PKG_VERSION"));
    assert_eq!(entry["sha256"], "bd986bb369737ad39f112b9cdbcae05f97643838484b5410a5a51e5f6845e12a");
    assert_eq!(entry["runs"][1]["peak_memory"].as_u64().is_some_and(|bytes| bytes > 500_000), cfg!(unix));
}

#[test]
fn only_new_content_and_new_settings_are_run_again() {
    let lab = Lab::new();
    lab.run("batch . --out r.jsonl").ends(0);
    assert!(
        lab.run("batch plan.lp ./coins.lp --out r.jsonl --jobs 2").ends(0).err.contains("2 of 2 models are already")
    );
    assert_eq!(lab.names("r.jsonl"), ["coins", "plan"]);
    lab.write("coins.lp", &COINS.replace("12", "15"));
    lab.run("batch . --out r.jsonl").ends(0);
    assert_eq!(lab.names("r.jsonl")[2..], ["coins"]);
    lab.run("batch . --out r.jsonl --time-limit 59").ends(0);
    assert_eq!(lab.names("r.jsonl")[3..], ["coins", "plan"]);
    lab.write("known.solu", "=opt= plan 17\n=unkn= coins\n");
    lab.run("batch . --out r.jsonl --time-limit 59").ends(0);
    assert_eq!(lab.names("r.jsonl")[5..], ["plan"]);
    assert!(lab.run("report r.jsonl").ends(0).out.starts_with("2 models; limit 59 s, 1 thread or limit 60 s"));
}

#[test]
fn a_batch_resumes_from_results_of_format_1() {
    let lab = Lab::new();
    lab.run("batch coins.lp --out new.jsonl").ends(0);
    let old = lab.read("new.jsonl").replace("\"format\":2", "\"format\":1");
    let old = crate::report::FORMAT_1.to_owned()
        + &old.replace("\"guides\":", "\"ignored\":").replace("\"setting\":null,", "");
    lab.write("r.jsonl", &old);
    assert!(lab.run("batch coins.lp plan.lp --out r.jsonl").ends(0).err.contains("1 of 2 models are already"));
    assert!(lab.read("r.jsonl").starts_with(&old));
    assert!(lab.run("report r.jsonl").ends(0).out.starts_with("6 models"));
}

#[test]
fn a_bad_or_missing_file_costs_only_its_own_row() {
    let lab = Lab::new();
    lab.write("set/broken.mps", "ROWS\n N cost\nCOLUMNS\n x cost one\nENDATA\n");
    lab.write("set/more/PLAN.LP", PLAN);
    lab.write("set/list.txt", "# some models\r\nbroken.mps\r\n\r\nmore\r\ngone.mps\r\ncoins.lp\r\n");
    let said = lab.run("batch set/list.txt --out r.jsonl").ends(0);
    assert_eq!(lab.names("r.jsonl"), ["coins", "gone", "broken", "PLAN"]);
    let runs: Vec<_> = lab.entries("r.jsonl").iter().map(|entry| outcomes(entry).concat()).collect();
    assert_eq!(runs, ["ilp2knap optimal 3", "", "", "ilp2knap optimal 17"]);
    assert!(said.out.contains("cannot read gone.mps") && said.out.contains("broken.mps, line 4"), "{}", said.out);
}

#[test]
fn shards_split_the_set_whatever_the_order_of_arguments_and_report_merges_them() {
    let lab = Lab::new();
    lab.write("extra.lp", COINS);
    lab.run("batch plan.lp extra.lp coins.lp --task reduce --shard 1/2 --out 1.jsonl").ends(0);
    lab.run("batch extra.lp . --task reduce --shard 2/2 --out 2.jsonl").ends(0);
    lab.run("batch . --task reduce --shard 4/4 --out empty.jsonl --html empty.html").ends(0);
    assert_eq!([lab.names("1.jsonl").join(" "), lab.names("2.jsonl").join(" ")], ["coins plan", "extra"]);
    assert_eq!(outcomes(&lab.entries("2.jsonl")[0]), ["ilp2knap reduced"]);
    assert!(lab.run("report 1.jsonl 2.jsonl empty.jsonl").ends(0).out.starts_with("3 models"));
}

#[test]
fn mistakes_are_refused_before_any_work_and_no_file_is_harmed() {
    let lab = Lab::new();
    lab.write("bad.solu", "=opt= plan 17\n=opt= coins three\n");
    for (line, code, message) in [
        ("batch coins.lp --out plan.lp", 1, "not a result"),
        ("batch plan.lp --out plan.lp", 1, "plan.lp"),
        ("batch plan.lp --out r.jsonl --html plan.lp", 1, "is an input"),
        ("batch plan.lp --out r.jsonl --csv r.jsonl", 1, "is an input"),
        ("batch plan.lp --out r.jsonl --solu bad.solu", 1, "bad.solu, line 2"),
        ("batch nowhere --out r.jsonl", 1, "found no model in nowhere"),
        ("batch plan.lp --out r.jsonl --cutoff 3", 2, "use it with solve"),
        ("batch plan.lp --out r.jsonl --time-limit inf", 2, "up to 1e9"),
        ("batch plan.lp --out r.jsonl --task reduce --routes alone", 2, "no --routes"),
        ("batch plan.lp --out r.jsonl --shard 0/2", 2, "from 1 to N"),
        ("batch plan.lp --out r.jsonl --task solve --against cbc", 2, "--task compare"),
    ] {
        assert!(lab.run(line).ends(code).err.contains(message), "{line}");
    }
    assert_eq!((lab.read("plan.lp").as_str(), lab.read("r.jsonl").as_str()), (PLAN, ""));
}
