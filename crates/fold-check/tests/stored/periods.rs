//! The step `wrap`, as version 3 first wrote it, for a timetable of three events without upper bounds.

use ilp_model::record::Kept;
use serde_json::Value;

use super::{altered, indices, read, refused, refused_without, verdict};

const WRAP: &str = include_str!("../version-3/wrap.json");

#[test]
fn a_stored_wrap_verifies_and_is_written_back_unchanged() {
    assert_eq!(verdict(&read(WRAP)), Ok(Kept::Optimum));
    let mut written = vec![];
    read(WRAP).write_json(&mut written).unwrap();
    assert_eq!(String::from_utf8(written).unwrap().trim(), WRAP.trim());
}

#[test]
fn a_false_period_is_refused() {
    let refusal = |cause| format!("step 4 (wrap): {cause}");
    refused(WRAP, "/steps/3/wrap/periods/0/direction/0/column", 0, &refusal("a period changes the objective"));
    refused(WRAP, "/steps/3/wrap/periods/0/column", 3, &refusal("a period leaves the window"));
    refused(WRAP, "/steps/3/wrap/periods/0/column", 5, &refusal("a period does not move"));
    refused(WRAP, "/steps/3/wrap/periods/0/from", "11", &refusal("the bound"));
    refused_without(WRAP, "/steps/3/wrap/periods/2", &refusal("the bound"));
    refused(WRAP, "/steps/3/wrap/chain", Value::Array(vec![]), &refusal("the periods can take variable 3 past"));
    for path in indices(&serde_json::from_str::<Value>(WRAP).unwrap()["record"]["steps"][3], "/steps/3".into()) {
        assert!(verdict(&altered(WRAP, &path, Some(usize::MAX.into()))).is_err(), "{path}");
    }
}
