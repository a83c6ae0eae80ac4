//! A true step of each kind on a tiny model, and the same step or model with one thing made false.

use ilp_model::record::{Objective, Record, Step};
use ilp_model::{Column, Model, Rational, Row};
use serde_json::{Value, json};

use crate::scaling::scale;

const OPEN: i64 = i64::MAX;

/// Columns are `[cost, lower, upper]`, and rows `[coefficients.., lower, upper]`. The last step is the one on trial.
struct Trial(Value);

fn trial(columns: &[[i64; 3]], rows: &[&[i64]], steps: Value) -> Trial {
    let trial = Trial(json!({"columns": columns, "rows": rows, "steps": steps}));
    assert_eq!(trial.verdict(), Ok(()));
    trial
}

impl Trial {
    fn verdict(&self) -> Result<(), String> {
        let numbers = |key: &str| serde_json::from_value::<Vec<Vec<i64>>>(self.0[key].clone()).unwrap();
        let number = |value: i64| Rational::from_integer(value.into());
        let end = |value: i64| (value != OPEN).then(|| number(value));
        let mut model = Model::default();
        for own in numbers("columns") {
            let mut column = Column::integer("");
            (column.cost, column.lower, column.upper) = (number(own[0]), end(own[1]), end(own[2]));
            model.columns.push(column);
        }
        for own in numbers("rows") {
            let (factors, sides) = own.split_at(model.columns.len());
            model.rows.push(Row::new(
                "",
                factors.iter().copied().map(number).enumerate().collect(),
                end(sides[0]),
                end(sides[1]),
            ));
        }
        let scales = vec![number(1); model.rows.len()];
        let record = Record::new(model, scales, Objective { unit: number(1), offset: number(0) });
        let mut system = scale(&record)?;
        let steps: Vec<Step> = serde_json::from_value(self.0["steps"].clone()).unwrap();
        steps.iter().try_for_each(|step| system.apply(step, &record))
    }

    /// Changing the value at `path` must bring a refusal with these words.
    #[track_caller]
    fn refuses(&self, path: &str, value: impl Into<Value>, words: &str) -> &Self {
        let mut changed = Self(self.0.clone());
        *changed.0.pointer_mut(path).unwrap() = value.into();
        let cause = changed.verdict().unwrap_err();
        assert!(cause.contains(words), "{cause}");
        self
    }
}

fn bound(variable: usize, side: &str, value: i64) -> Value {
    json!({"variable": variable, "side": side, "value": value.to_string()})
}

fn link(row: usize, bound: Value) -> Value {
    json!({"from": [{"row": row, "times": "1"}], "bounds": [bound]})
}

fn terms(terms: &[(usize, i64)]) -> Value {
    terms.iter().map(|(column, times)| json!({"column": column, "times": times.to_string()})).collect()
}

fn definition(column: usize, of: &[(usize, i64)], constant: i64) -> Value {
    json!({"column": column, "terms": terms(of), "constant": constant.to_string()})
}

const BINARY: [i64; 3] = [0, 0, 1];

#[test]
fn a_split_needs_its_bounds_in_both_cases() {
    // y >= x and y >= 1 - x.
    let chains = json!([[link(0, bound(1, "lower", 1))], [link(1, bound(1, "lower", 1))]]);
    let step = json!([{"split": {"case": bound(0, "lower", 1), "chains": chains, "bounds": [bound(1, "lower", 1)], "ties": []}}]);
    trial(&[BINARY, [0, 0, 3]], &[&[-1, 1, 0, OPEN], &[1, 1, 1, OPEN]], step)
        .refuses("/steps/0/split/bounds/0/value", "2", "both cases")
        .refuses("/steps/0/split/chains/0", json!([]), "both cases")
        .refuses("/steps/0/split/chains/1", json!([]), "both cases")
        .refuses("/steps/0/split/case/variable", 4, "cannot be used")
        .refuses("/rows/1/2", 0, "does not follow");
}

#[test]
fn a_tie_needs_its_value_in_both_cases_and_within_its_bounds() {
    let chains = json!([[link(0, bound(1, "upper", 0))], [link(1, bound(1, "lower", 1))]]);
    let tie = definition(1, &[(0, -1)], 1);
    let step = json!([{"split": {"case": bound(0, "lower", 1), "chains": chains, "bounds": [], "ties": [tie]}}]);
    let trial = trial(&[BINARY; 2], &[&[1, 1, OPEN, 1], &[1, 2, 1, OPEN]], step);
    trial
        .refuses("/steps/0/split/ties/0/constant", "0", "its value")
        .refuses("/steps/0/split/chains/1", json!([]), "its value")
        .refuses("/steps/0/split/ties/0", definition(1, &[(1, 1)], 0), "tied itself")
        .refuses("/steps/0/split/ties", json!([tie, tie]), "tied twice")
        .refuses("/columns/1/2", 0, "can pass its bounds");
}

#[test]
fn a_row_takes_up_no_more_room_than_it_has() {
    // x excludes z, so x + y - 2 z <= 0 has one to spare at z = 1.
    let chain = json!([link(1, bound(0, "upper", 0))]);
    let step =
        json!([{"strengthen": {"row": 0, "side": "upper", "case": bound(2, "lower", 1), "chain": chain, "by": "1"}}]);
    trial(&[BINARY; 3], &[&[1, 1, -2, OPEN, 0], &[1, 0, 1, OPEN, 1]], step)
        .refuses("/steps/0/strengthen/by", "2", "that much room")
        .refuses("/steps/0/strengthen/by", "-1", "not made stronger")
        .refuses("/steps/0/strengthen/chain", json!([]), "that much room")
        .refuses("/steps/0/strengthen/side", "lower", "no such side")
        .refuses("/steps/0/strengthen/case/value", "2", "two values")
        .refuses("/columns/2/1", -1, "two values")
        .refuses("/rows/0/3", -1, "both sides bind");
}

#[test]
fn a_substitution_must_be_its_equation() {
    let step = json!([{"substitute": {"row": 0, "value": definition(0, &[(1, 2)], 3)}}]);
    trial(&[[0, 0, 9]; 2], &[&[1, -2, 3, 3]], step)
        .refuses("/steps/0/substitute/value/constant", "4", "that value")
        .refuses("/steps/0/substitute/value/terms/0/times", "1", "that value")
        .refuses("/steps/0/substitute/value/terms/0/column", 0, "by itself")
        .refuses("/steps/0/substitute/value/column", 2, "not an integer column")
        .refuses("/steps/0/substitute/row", 1, "cannot be used")
        .refuses("/rows/0/0", 2, "that value")
        .refuses("/rows/0/3", 4, "no equation");
}

#[test]
fn a_stride_must_be_forced_by_its_equation() {
    let step = json!([{"stride": {"row": 0, "value": definition(0, &[(0, 3)], 2)}}]);
    trial(&[[0, 0, 9]; 3], &[&[2, 3, 6, 7, 7]], step)
        .refuses("/steps/0/stride/value/constant", "1", "other values")
        .refuses("/steps/0/stride/value/terms/0/times", "6", "other values")
        .refuses("/steps/0/stride/value/terms/0/times", "0", "positive multiple")
        .refuses("/rows/0", json!([3, 3, 6, 9, 9]), "other values")
        .refuses("/rows/0/4", 8, "no equation");
}

#[test]
fn only_another_equation_is_added_to_a_row() {
    let step = json!([{"add": {"row": 0, "from": {"row": 1, "times": "-5"}}}]);
    trial(&[BINARY; 2], &[&[5, 7, 6, OPEN], &[1, 1, 1, 1]], step)
        .refuses("/steps/0/add/row", 1, "to itself")
        .refuses("/steps/0/add/row", 2, "cannot be used")
        .refuses("/steps/0/add/from/row", 2, "cannot be used")
        .refuses("/rows/1/2", 0, "no equation");
}

#[test]
fn a_division_may_drop_only_remainders_that_never_decide() {
    trial(&[BINARY; 4], &[&[15, 15, 7, 3, OPEN, 26]], json!([{"divide": {"row": 0, "by": "15"}}]))
        .refuses("/steps/0/divide/by", "8", "can decide")
        .refuses("/steps/0/divide/by", "0", "not positive")
        .refuses("/rows/0/5", 24, "can decide")
        .refuses("/rows/0/4", 8, "can decide")
        .refuses("/columns/3/2", OPEN, "no bound");
}

#[test]
fn a_shift_must_lead_to_solutions_no_worse() {
    // x is cheaper than y, and x + y <= 1 leaves it room.
    let (direction, chain) = (terms(&[(0, 1), (1, -1)]), json!([link(0, bound(0, "upper", 1))]));
    let step = json!([{"shift": {"bound": bound(1, "upper", 0), "direction": direction, "chain": chain}}]);
    trial(&[[2, 0, 1], [3, 0, 1]], &[&[1, 1, OPEN, 1], &[2, 1, 1, OPEN]], step)
        .refuses("/columns/0/0", 4, "is worse")
        .refuses("/rows/1/1", 3, "variable 3 past a bound")
        .refuses("/rows/0/3", 2, "does not follow")
        .refuses("/steps/0/shift/chain", json!([]), "variable 0 past a bound")
        .refuses("/steps/0/shift/bound/value", "-1", "does not follow")
        .refuses("/steps/0/shift/bound/side", "lower", "does not lead")
        .refuses("/steps/0/shift/direction", json!([]), "does not lead")
        .refuses("/steps/0/shift/direction/0/column", 2, "not an integer column");
}

#[test]
fn merged_columns_must_be_parallel_and_leave_no_gap() {
    let step = json!([{"merge": {"column": 1, "into": 0, "times": "3", "floor": "0", "cap": "4"}}]);
    trial(&[[1, 0, 2], [3, 0, 4]], &[&[2, 6, OPEN, 11]], step)
        .refuses("/columns/1/0", 2, "not that multiple")
        .refuses("/rows/0/1", 5, "not that multiple")
        .refuses("/columns/0/2", 1, "skips values")
        .refuses("/steps/0/merge/floor", "1", "not the columns' bounds")
        .refuses("/steps/0/merge/cap", "5", "not the columns' bounds")
        .refuses("/steps/0/merge/into", 1, "two columns");
}

#[test]
fn a_witness_must_be_a_solution_that_meets_the_bound() {
    let steps = json!([{"bounds": link(1, bound(3, "lower", 0))}, {"witness": {"point": ["0", "3"], "bounds": [bound(1, "upper", 3)]}}]);
    trial(&[[1, 0, OPEN], [0, 0, OPEN]], &[&[1, 1, 3, OPEN]], steps)
        .refuses("/steps/1/witness/point/1", "2", "no solution")
        .refuses("/steps/1/witness/point/0", "1", "not proved optimal")
        .refuses("/steps/1/witness/point", json!(["0"]), "one value for each")
        .refuses("/steps/1/witness/bounds/0/value", "2", "breaks the bound")
        .refuses("/steps/0/bounds/bounds", json!([]), "not proved optimal");
}

#[test]
fn a_radius_must_cover_a_basic_solution_and_a_ray_for_each_open_variable() {
    // Hadamard's bound for 3 x - 4 y = 0 is 5, with or without the right-hand side.
    let steps = json!([{"bounds": link(1, bound(3, "lower", 0))}, {"proximity": {"radius": "15"}}]);
    trial(&[[1, 0, OPEN], [0, 0, OPEN]], &[&[3, -4, 0, 0]], steps)
        .refuses("/steps/1/proximity/radius", "14", "below the proved 15")
        .refuses("/rows/0", json!([3, -4, 12, 12]), "below the proved 23")
        .refuses("/steps/0/bounds/bounds", json!([]), "no proved bound");
}
