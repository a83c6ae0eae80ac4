//! Between the exact model and floating-point solvers: the file that all of them read alike, and their points back.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use ilp_model::record::Record;
use ilp_model::{Column, Format, Model, Rational, Row, Sense};
use mps_reader::{Options, Source};
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive};
use run_limits::Limits;

/// A value this near an integer stands for it. Solvers use 1e-5 or less.
const INTEGRALITY: f64 = 1e-4;

/// For finding the continuous columns of a peer's solution, which is not part of its time.
const COMPLETION_TIME: Duration = Duration::from_secs(30);

/// A double holds every integer of this many digits, and HiGHS refuses longer ones.
pub(super) const MOST_DIGITS: usize = 15;

/// The exact solver: the values of the best solution that it finds within the limits.
pub type Solve = fn(&Model, &Limits) -> Option<Vec<Rational>>;

/// A model as MPS text that means the same to every solver: plain names, a minimisation, and no constant.
pub(super) struct PlainModel {
    pub mps: Vec<u8>,
    pub columns: usize,
}

impl PlainModel {
    pub(super) fn new(model: &Model) -> Result<Self> {
        let mut plain = Model::default();
        let mut scale = decimal_scale(model.columns.iter().map(|column| &column.cost));
        if model.sense == Sense::Maximise {
            scale = -scale;
        }
        for (index, column) in model.columns.iter().enumerate() {
            let mut copy = Column::integer(column_name(index));
            (copy.cost, copy.integer) = (&column.cost * &scale, column.integer);
            copy.lower = column.lower.as_ref().map(|bound| if column.integer { bound.ceil() } else { bound.clone() });
            copy.upper = column.upper.as_ref().map(|bound| if column.integer { bound.floor() } else { bound.clone() });
            // Some solvers refuse crossed bounds; as a row they are plainly infeasible to all.
            if let Some(upper) = copy.upper.take_if(|upper| copy.lower.as_ref().is_some_and(|lower| lower > upper)) {
                plain.rows.push(Row::new(format!("crossed{index}"), vec![(index, Rational::one())], None, Some(upper)));
            }
            plain.columns.push(copy);
        }
        for (index, row) in model.rows.iter().enumerate() {
            let scale = decimal_scale(row.terms.iter().map(|term| &term.1).chain(&row.lower).chain(&row.upper));
            let scaled = |number: &Rational| if scale.is_one() { number.clone() } else { number * &scale };
            let terms = row.terms.iter().map(|(column, factor)| (*column, scaled(factor))).collect();
            let (lower, upper) = (row.lower.as_ref().map(scaled), row.upper.as_ref().map(scaled));
            plain.rows.push(Row::new(format!("r{}", index + 1), terms, lower, upper));
        }
        let mut mps = Vec::new();
        plain.write(Format::Mps, &mut mps).context("the model cannot be written for other solvers")?;
        Ok(Self { mps, columns: model.columns.len() })
    }
}

pub(super) fn column_name(index: usize) -> String {
    format!("x{}", index + 1)
}

/// The least factor that gives all of `numbers` a decimal form. It is 1 unless decimals were read as fractions.
fn decimal_scale<'a>(numbers: impl Iterator<Item = &'a Rational>) -> Rational {
    numbers.filter(|number| !number.is_integer()).fold(Rational::one(), |scale, number| {
        let scaled = number * &scale * BigInt::from(10).pow(number.denom().bits() as u32);
        scale * scaled.denom()
    })
}

/// Reads a model that ilp2knap wrote.
pub(super) fn read_own(path: &Path) -> Result<Model> {
    let limits = Limits::none();
    Ok(Source::open(path, &limits)?.model(&Options::default(), &limits)?.model)
}

pub(super) fn float(number: &Rational) -> f64 {
    number.to_f64().unwrap_or(f64::NAN)
}

/// The digits of the longest integer in the rows, bounds and costs.
pub(super) fn longest_number(model: &Model) -> usize {
    let in_rows =
        model.rows.iter().flat_map(|row| row.terms.iter().map(|term| &term.1).chain(&row.lower).chain(&row.upper));
    let in_columns =
        model.columns.iter().flat_map(|column| column.upper.iter().chain(&column.lower).chain([&column.cost]));
    in_rows.chain(in_columns).map(|number| number.to_integer().abs()).max().unwrap_or_default().to_string().len()
}

/// The exact point that a solver's values stand for. Integers are rounded, and continuous columns get their best
/// exact values for those integers.
pub(super) fn exact_point(model: &Model, values: &[Rational], solve: Solve) -> Result<Vec<Rational>> {
    if values.len() != model.columns.len() {
        bail!("it has {} values for {} columns", values.len(), model.columns.len());
    }
    let exact = |(column, value): (&Column, &Rational)| match (&column.lower, value.round()) {
        (Some(only), _) if !column.integer && !is_continuous(column) => only.clone(),
        (_, nearest) if float(&(value - &nearest)).abs() <= INTEGRALITY => nearest,
        _ => value.clone(),
    };
    let point: Vec<_> = model.columns.iter().zip(values).map(exact).collect();
    Ok(completed(model, &point, solve).unwrap_or(point))
}

/// The optimum over the continuous columns with the others held at `point`; none if there is none or no such column.
fn completed(model: &Model, point: &[Rational], solve: Solve) -> Option<Vec<Rational>> {
    model.columns.iter().find(|column| is_continuous(column))?;
    let mut rest = model.clone();
    for (column, value) in rest.columns.iter_mut().zip(point).filter(|(column, _)| column.integer) {
        (column.lower, column.upper) = (Some(value.clone()), Some(value.clone()));
    }
    solve(&rest, &Limits::none().with_time(COMPLETION_TIME))
}

/// The solution of the record's model for an exact point of its knapsack.
pub(super) fn lift(record: &Record, point: &[Rational]) -> Result<pairwise::Lifted> {
    ensure!(point.iter().all(Rational::is_integer), "an item of the knapsack is not an integer");
    Ok(pairwise::lift(record, &Vec::from_iter(point.iter().map(Rational::to_integer)))?)
}

/// Whether the column is neither integer nor fixed.
pub(super) fn is_continuous(column: &Column) -> bool {
    !column.integer && (column.lower.is_none() || column.lower != column.upper)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn model(text: &str, options: &Options) -> Model {
        let limits = Limits::none();
        Source::read("a.lp", text.as_bytes(), &limits).unwrap().model(options, &limits).unwrap().model
    }

    #[test]
    fn float_noise_is_forgiven_but_a_fraction_is_not() {
        let model = model("min\n s\nst\n 2 x + 3 s = 9\ngeneral\n x\nend\n", &Options::default());
        let solve_for_s: Solve = |model, _| {
            let x = model.columns[1].upper.clone()?;
            Some(vec![(-&x * BigInt::from(2) + BigInt::from(9)) / BigInt::from(3), x])
        };
        let check = |values: [f64; 2]| {
            let values = values.map(|value| Rational::from_float(value).unwrap());
            model.check(&exact_point(&model, &values, solve_for_s).unwrap()).map(|cost| cost.to_string())
        };
        assert_eq!(check([0.333_333_3, 4.000_000_1]).as_deref(), Ok("1/3"));
        assert!(check([0.0, 4.5]).is_err());
    }

    #[test]
    fn peers_get_a_minimisation_with_thirds_scaled_away() {
        let mut options = Options::default();
        options.decimals_as_fractions = Some(true);
        let text = "max\n 2.5 a + 7\nst\n 0.333333333333 a <= 1.5\nbounds\n a <= 9.5\ngeneral\n a\nend\n";
        let written = String::from_utf8(PlainModel::new(&model(text, &options)).unwrap().mps).unwrap();
        let expected = "min\n -2.5 x1\nst\n r1: x1 <= 4.5\nbounds\n x1 <= 9\ngeneral\n x1\nend\n";
        let [written, expected] = [&written, expected].map(|text| model(text, &Options::default()));
        assert_eq!(
            (written.sense, written.constant, written.columns, written.rows),
            (expected.sense, expected.constant, expected.columns, expected.rows)
        );
    }
}
