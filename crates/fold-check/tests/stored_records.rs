//! Records that version 1 wrote must verify in every later release, and must not once a field is altered.
//!
//! Between them the files have every kind of step and proof. Never regenerate them.

#[path = "stored/continuous.rs"]
mod continuous;
#[path = "stored/periods.rs"]
mod periods;
#[path = "stored/presolve.rs"]
mod presolve;

use ilp_model::record::{Kept, Record, RecordError};
use ilp_model::{Column, Model, Rational, Row, Sense};
use num_bigint::BigInt;
use serde_json::{Value, json};

const CUTOFF: &str = include_str!("version-1/cutoff.json");
const PROXIMITY: &str = include_str!("version-1/proximity.json");
const RAY: &str = include_str!("version-1/ray.json");
const COUNTED: &str = include_str!("version-1/counted.json");
const TIGHT: &str = include_str!("version-1/tight.json");

fn read(text: &str) -> Record {
    Record::from_json(text.as_bytes()).unwrap()
}

fn number(value: i64) -> Rational {
    Rational::from_integer(value.into())
}

/// The knapsack that a record states.
fn knapsack(record: &Record) -> Model {
    let exact = |value: &BigInt| Rational::from(value.clone());
    let mut model = Model::default();
    for item in &record.items {
        let mut column = Column::integer(&item.name);
        (column.cost, column.upper) = (exact(&item.cost), Some(exact(&item.bound)));
        model.columns.push(column);
    }
    let weights = record.items.iter().map(|item| exact(&item.weight)).enumerate().collect();
    model.rows.push(Row::new("fold", weights, Some(exact(&record.capacity)), Some(exact(&record.capacity))));
    model
}

/// Verifies a record against its own model and knapsack, so that only the proof can be at fault.
fn verdict(record: &Record) -> Result<Kept, String> {
    fold_check::verify(&record.model, &knapsack(record), record).map_err(|refusal| refusal.to_string())
}

/// Sets the field at `path`, or removes that entry of a list if `value` is `None`.
fn altered(text: &str, path: &str, value: Option<Value>) -> Record {
    let mut stored: Value = serde_json::from_str(text).unwrap();
    let record = &mut stored["record"];
    match (value, path.rsplit_once('/').unwrap()) {
        (Some(value), _) => assert_ne!(std::mem::replace(record.pointer_mut(path).unwrap(), value.clone()), value),
        (None, (list, index)) => {
            record.pointer_mut(list).unwrap().as_array_mut().unwrap().remove(index.parse().unwrap());
        }
    }
    read(&stored.to_string())
}

#[track_caller]
fn refused(text: &str, path: &str, value: impl Into<Value>, refusal: &str) {
    let found = verdict(&altered(text, path, Some(value.into()))).unwrap_err();
    assert!(found.starts_with(refusal), "{found}");
}

#[track_caller]
fn refused_without(text: &str, path: &str, refusal: &str) {
    let found = verdict(&altered(text, path, None)).unwrap_err();
    assert!(found.starts_with(refusal), "{found}");
}

#[test]
fn stored_records_verify_and_are_written_back_unchanged() {
    let claims = [
        (CUTOFF, Kept::OptimumWithin(number(15))),
        (PROXIMITY, Kept::Optimum),
        (RAY, Kept::Feasibility),
        (COUNTED, Kept::All),
        (TIGHT, Kept::All),
    ];
    for (text, kept) in claims {
        assert_eq!(verdict(&read(text)), Ok(kept));
        let mut written = vec![];
        read(text).write_json(&mut written).unwrap();
        assert_eq!(String::from_utf8(written).unwrap().trim(), text.trim().replacen(":1,", ":2,", 1));
    }
}

#[test]
fn a_later_version_or_a_broken_file_is_not_read() {
    let fault = |from, to| Record::from_json(CUTOFF.replacen(from, to, 1).as_bytes()).unwrap_err();
    assert_eq!(fault("\"version\":1", "\"version\":4"), RecordError::Version(4));
    for (from, to) in [("\"5/2\"", "\"5/0\""), ("\"6657\"", "6657"), ("\"clip\"", "\"guess\""), ("]}}\n", "")] {
        assert!(matches!(fault(from, to), RecordError::Syntax(cause) if cause.contains("line 1")), "{to}");
    }
}

#[test]
fn the_record_of_another_model_is_refused() {
    let (record, mut model) = (read(TIGHT), read(TIGHT).model);
    model.columns[0].cost += number(1);
    assert_eq!(fold_check::verify(&model, &knapsack(&record), &record).unwrap_err().step, "model");
}

#[test]
fn a_false_scaling_is_refused() {
    refused(CUTOFF, "/scales/0", "1", "scaling: row wood is not scaled to integers");
    refused(CUTOFF, "/scales/1", "-1", "scaling: row paint has a scale that is not positive");
    refused_without(CUTOFF, "/scales/3", "scaling: there is not one scale");
    refused(CUTOFF, "/objective/unit", "1/8", "scaling: the objective's unit has the wrong sign");
    refused(CUTOFF, "/objective/unit", "-1/4", "scaling: the objective is not scaled");
    refused(CUTOFF, "/model/rows/0/upper", "12", "scaling: row wood has the continuous column spare");
    refused(CUTOFF, "/model/rows/0/terms/3/1", "0", "scaling: column spare is continuous");
}

#[test]
fn a_bound_too_tight_is_refused() {
    let refusal = "step 2 (bounds): the bound";
    refused(CUTOFF, "/steps/1/bounds/bounds/0/value", "7", refusal);
    refused(CUTOFF, "/steps/1/bounds/bounds/0/side", "lower", refusal);
    refused(CUTOFF, "/steps/1/bounds/bounds/0/variable", 3, refusal);
    refused(CUTOFF, "/steps/1/bounds/from/0/times", "0", refusal);
    refused(CUTOFF, "/steps/1/bounds/from/0/row", 1, refusal);
    refused(CUTOFF, "/steps/9/bounds/from/1/times", "1", "step 10 (bounds)");
}

#[test]
fn a_row_left_out_is_refused() {
    refused(CUTOFF, "/steps/7/drop/row", 1, "step 8 (drop): row 1 is not redundant");
    refused(CUTOFF, "/steps/7/drop/upper", json!([]), "step 8 (drop): row 3 is not redundant");
    refused_without(TIGHT, "/folds/1", "folds: rows 0 and 1 are never folded");
    refused(CUTOFF, "/steps/8/bounds/from/0/row", 3, "step 9 (bounds): row 3 cannot be used");
}

#[test]
fn a_row_cannot_be_dropped_by_the_objective_which_the_knapsack_does_not_enforce() {
    refused(CUTOFF, "/steps/7/drop/upper/0/row", 4, "step 8 (drop): row 4 cannot be used");
}

#[test]
fn a_false_clip_is_refused() {
    refused(CUTOFF, "/steps/6/clip/side", "upper", "step 7 (clip): both sides bind");
    refused(CUTOFF, "/steps/6/clip/row", 0, "step 7 (clip): the row has a continuous slack");
    refused(CUTOFF, "/steps/6/clip/row", 3, "step 7 (clip): the side does not bind");
}

#[test]
fn false_grounds_for_keeping_only_an_optimum_are_refused() {
    refused(PROXIMITY, "/steps/1/incumbent/values/0", "3", "step 2 (incumbent): row first does not hold");
    refused(PROXIMITY, "/steps/1/incumbent/values/0", "5", "step 3 (bounds)");
    refused_without(PROXIMITY, "/steps/1", "step 2 (bounds)");
    refused(PROXIMITY, "/steps/13/proximity/radius", "2", "step 14 (proximity): the radius is below");
    refused_without(RAY, "/steps/2", "step 3 (proximity): the objective has no proved bound");
    refused_without(RAY, "/steps/3", "bounds: variable 0 is unbounded");
}

#[test]
fn a_cutoff_is_part_of_the_claim() {
    let stricter = altered(CUTOFF, "/steps/0/cutoff/value", Some("16".into()));
    assert_eq!(verdict(&stricter), Ok(Kept::OptimumWithin(number(16))));
    refused(PROXIMITY, "/steps/1", json!({"cutoff": {"value": "25"}}), "step 3 (bounds)");
}

#[test]
fn a_false_ray_is_refused() {
    refused(RAY, "/ray/0", "0", "ray: the ray does not improve");
    refused(RAY, "/ray/0", "1/2", "ray: column w");
    refused(RAY, "/ray/1", "1", "ray: row coins");
    refused_without(RAY, "/ray/3", "ray: the ray does not have one entry");
    refused(RAY, "/ray", Value::Null, "step 3 (bounds)");
}

#[test]
fn a_multiplier_too_small_is_refused() {
    refused(CUTOFF, "/folds/0/t1", "9", "fold 1: the multipliers are too small");
    refused(CUTOFF, "/folds/1/t2", "-257", "fold 2: the multipliers are too small");
    refused(COUNTED, "/folds/0/t1", "4", "fold 1: the multipliers are too small");
}

#[test]
fn multipliers_that_are_not_coprime_are_refused() {
    refused(CUTOFF, "/folds/1/t2", "-260", "fold 2: the multipliers are not coprime");
}

#[test]
fn a_false_proof_of_a_fold_is_refused() {
    let refusal = "fold 1: the multipliers are too small";
    refused(CUTOFF, "/folds/0/above/from", json!([]), refusal);
    refused(CUTOFF, "/folds/0/below/from/0/times", "1", refusal);
    refused_without(TIGHT, "/folds/0/below/from/2", refusal);
    refused(COUNTED, "/folds/0/below/counted", false, refusal);
    refused(TIGHT, "/folds/1/above/from/1/row", 2, "fold 2: row 2 cannot be used");
    refused(TIGHT, "/folds/0/second", 0, "fold 1: a row is folded with itself");
    refused(CUTOFF, "/folds/0/above/from/1/row", 4, "fold 1: row 4 cannot be used");
}

#[test]
fn an_altered_equation_is_refused() {
    refused(CUTOFF, "/capacity", "6658", "equation");
    refused(CUTOFF, "/items/1/weight", "1233", "equation");
    refused(CUTOFF, "/items/1/weight", "-1234", "equation: x2 has a negative weight");
    refused(CUTOFF, "/items/1/from", "upper", "equation");
    refused(CUTOFF, "/items/1/bound", "4", "items: x2 has the wrong bound");
    refused(CUTOFF, "/items/1/variable", 0, "items: x2 stands for no variable of its own");
    refused_without(CUTOFF, "/items/6", "items: variable 7 has no item");
}

#[test]
fn a_changed_cost_is_refused() {
    refused(CUTOFF, "/items/1/cost", "-25", "objective: x2 should cost -24");
    refused(CUTOFF, "/objective/offset", "25", "objective: the offset should be 49/2");
    refused(TIGHT, "/model/columns/1/cost", "3", "objective: x2 should cost 3");
}

#[test]
fn a_false_way_back_is_refused() {
    refused(CUTOFF, "/columns/1/offset", "0", "lifting: column b");
    refused(CUTOFF, "/columns/4/factor", "1", "lifting: column spare");
    refused(CUTOFF, "/columns/2/item", 1, "lifting: column c");
    refused_without(CUTOFF, "/columns/4", "lifting: there is not one entry");
}

#[test]
fn a_written_knapsack_that_differs_from_the_record_is_refused() {
    let changes: [fn(&mut Model); 11] = [
        |model| model.columns[1].cost += number(1),
        |model| model.columns[1].upper = None,
        |model| model.columns[1].lower = Some(number(1)),
        |model| model.columns[1].integer = false,
        |model| model.columns[1].name = "x3".into(),
        |model| model.columns.push(Column::integer("extra")),
        |model| model.rows[0].terms[1].1 += number(1),
        |model| model.rows[0].lower = None,
        |model| model.rows.push(model.rows[0].clone()),
        |model| model.sense = Sense::Maximise,
        |model| model.constant = number(1),
    ];
    let record = read(CUTOFF);
    for (index, change) in changes.into_iter().enumerate() {
        let mut written = knapsack(&record);
        change(&mut written);
        assert_eq!(fold_check::verify(&record.model, &written, &record).unwrap_err().step, "knapsack", "{index}");
    }
}

/// The paths of all indices in a record.
fn indices(value: &Value, path: String) -> Vec<String> {
    match value {
        Value::Number(_) => vec![path],
        Value::Array(list) => list.iter().enumerate().flat_map(|(at, v)| indices(v, format!("{path}/{at}"))).collect(),
        Value::Object(map) => map.iter().flat_map(|(key, v)| indices(v, format!("{path}/{key}"))).collect(),
        _ => vec![],
    }
}

#[test]
fn an_index_out_of_range_is_refused_wherever_it_stands() {
    for text in [CUTOFF, PROXIMITY, RAY, COUNTED, TIGHT] {
        let paths = indices(&serde_json::from_str::<Value>(text).unwrap()["record"], String::new());
        assert!(paths.len() > 10);
        for path in paths {
            assert!(verdict(&altered(text, &path, Some(usize::MAX.into()))).is_err(), "{path}");
        }
    }
}
