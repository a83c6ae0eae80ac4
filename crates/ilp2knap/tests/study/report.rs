use crate::lab::Lab;

/// Results as the first release wrote them. Later releases must go on reading this file, so it never changes.
pub(crate) const FORMAT_1: &str = include_str!("results-format-1.jsonl");
/// Likewise, with both of our routes.
const FORMAT_2: &str = include_str!("results-format-2.jsonl");

pub(crate) fn lab_with_results() -> Lab {
    let lab = Lab::new();
    lab.write("r.jsonl", FORMAT_1);
    lab
}

#[test]
fn the_summary_counts_unsolved_and_wrong_runs_at_the_limit() {
    let said = lab_with_results().run("report r.jsonl").ends(0);
    let row =
        |solver| said.out.lines().find(|line| line.starts_with(solver)).unwrap().split_whitespace().collect::<Vec<_>>();
    // Ours took 0, 3 and 15 s: the cube root of 1 * 4 * 16, less 1. The peer took 1 s, and twice counts for 31 s.
    assert_eq!(
        row("ilp2knap"),
        ["ilp2knap", "with", "the", "folded", "rows", "0.1.0", "3", "3", "100%", "0", "0", "0", "3.00"]
    );
    assert_eq!(row("scip"), ["scip", "original", "model", "10.0.2", "3", "1", "33%", "1", "1", "0", "11.7"]);
    assert!(said.out.contains("DISAGREEMENTS:\n  =1+1: scip claimed optimal"), "{}", said.out);
    assert!(!said.out.contains('\u{1b}'));
}

#[test]
fn format_2_keeps_both_routes_their_guides_and_the_setting_of_a_peer() {
    let lab = Lab::new();
    lab.write("r.jsonl", FORMAT_2);
    let said = lab.run("report r.jsonl --csv r.csv").ends(0);
    let words = said.out.split_whitespace().collect::<Vec<_>>().join(" ");
    for expected in [
        "ilp2knap with the folded rows 0.1.0 2 2 100% 0 0 0 1.00 ilp2knap-alone written equation alone 0.1.0 2 1 50% 1 0 0 7.00",
        "ilp2knap-alone: guides recovered from the equation for 1 model; no guides for 1 model",
        "cpsat: 1 worker on 1 core for 1 model; 8 workers on 1 core for 1 model",
    ] {
        assert!(words.contains(expected), "{}", said.out);
    }
    assert!(lab.read("r.csv").contains(r#""written equation alone","recovered","""#));
}

#[test]
fn names_stay_text_in_the_csv_and_numbers_stay_numbers() {
    let lab = lab_with_results();
    lab.run("report r.jsonl --csv r.csv").ends(0);
    let rows: Vec<_> = csv::Reader::from_path(lab.path("r.csv")).unwrap().into_records().map(Result::unwrap).collect();
    let starts: Vec<_> = rows.iter().map(|row| row.iter().take(4).collect::<Vec<_>>().join("|")).collect();
    assert_eq!(starts.len(), 7);
    assert_eq!(starts[0], "<script>document.title='run'</script>|ilp2knap|optimal|-5");
    assert_eq!(starts[3], "'=1+1|scip|wrong|");
    assert_eq!(starts[5], "split, \"hard\"|ilp2knap|optimal|'-50/3");
}

#[test]
fn the_page_is_self_contained_and_names_stay_text() {
    let lab = lab_with_results();
    lab.run("report r.jsonl --html r.html").ends(0);
    let page = lab.read("r.html");
    assert_eq!((page.matches("<svg").count(), page.matches("<script").count()), (3, 1));
    assert!(page.contains("&lt;script&gt;document.title"));
    assert!(!page.replace("http://www.w3.org/2000/svg", "").contains("http") && !page.contains("src="));
}

#[test]
fn results_of_different_limits_come_with_a_caution() {
    let lab = lab_with_results();
    let rerun = FORMAT_1.lines().next().unwrap().replace("\"finished\":1", "\"finished\":2").replace("31.0", "40.0");
    lab.write("new.jsonl", &rerun);
    let said = lab.run("report new.jsonl r.jsonl").ends(0);
    assert!(said.out.starts_with("4 models; limit 31 s, 1 thread or limit 40 s"), "{}", said.out);
    assert!(said.out.contains("may not be comparable"));
}

#[test]
fn foreign_damaged_and_later_files_are_refused_by_line() {
    let lab = lab_with_results();
    for (ending, message) in
        [("{\"format\":3}", "format 3"), ("{\"format\":1}", "damaged"), ("name,time", "not a result")]
    {
        lab.write("bad.jsonl", &format!("{FORMAT_1}{ending}\n"));
        let said = lab.run("report bad.jsonl --html r.html").ends(1);
        assert!(said.err.contains("bad.jsonl, line 5") && said.err.contains(message), "{}", said.err);
    }
    assert!(!lab.path("r.html").exists());
    lab.run("report r.jsonl --csv ./r.jsonl").ends(1);
    lab.run("report r.jsonl --csv out --html out").ends(1);
    assert_eq!(lab.read("r.jsonl"), FORMAT_1);
}
