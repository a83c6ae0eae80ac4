//! Decimals that were printed from doubles, and the tolerance.

use ilp_model::{Format, Rational};
use mps_reader::{Options, Role, Rounding, parse_number};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::common::{read, read_with};
use crate::{LP, MPS, changed};

fn number(text: &str) -> Rational {
    parse_number(text).unwrap()
}

/// The value of `token` as a side, which both formats must agree on, and the warnings.
fn side(token: &str, options: &Options) -> (Rational, String) {
    let [lp, mps] = [LP, MPS].map(|text| read_with(changed(text, "15", token), options).unwrap());
    assert_eq!((&lp.model.rows, lp.warnings.len()), (&mps.model.rows, mps.warnings.len()));
    (lp.model.rows[0].upper.clone().unwrap(), lp.warnings.iter().map(|warning| warning.message.as_str()).collect())
}

#[test]
fn each_kind_of_long_decimal_has_its_value_and_its_warning() {
    for (token, value, warning) in [
        ("12.345700000000001", "12.3457", ""),
        ("-1.0000000000000001e-01", "-0.1", ""),
        ("28.999999999999996", "29", "--decimals exact"),
        ("0.30000000000000004", "0.3", "--decimals exact"),
        ("-12838.330000000002", "-12838.33", "--decimals exact"),
        ("1.0000000000000001", "1", "--decimals exact"),
        ("5.551115123125783e-17", "5.551115123125783e-17", "--tolerance"),
        ("5.55e-17", "5.55e-17", "--tolerance"),
        ("0.15166056320242455", "0.15166056320242455", "--tolerance"),
        ("1.000000000000002", "1.000000000000002", "--tolerance"),
        ("1.0000000000000001e-400", "1.0000000000000001e-400", "--tolerance"),
        // Integers, and decimals that are shorter or longer than a double prints.
        ("10000000000000001", "10000000000000001", ""),
        ("9007199254740993.0", "9007199254740993", ""),
        ("1.0000000000000001e16", "10000000000000001", ""),
        ("100000000000000010e-1", "10000000000000001", ""),
        ("12.3457000000001", "12.3457000000001", ""),
        ("12.3457000000000001", "12.3457000000000001", ""),
    ] {
        let (read, warnings) = side(token, &Options::default());
        assert_eq!(read, number(value), "{token}");
        assert!(warnings.contains(warning) && warnings.is_empty() == warning.is_empty(), "{token}: {warnings}");

        let mut exact = Options::default();
        exact.decimals_as_fractions = Some(false);
        assert_eq!(side(token, &exact), (number(token), String::new()));
        exact.decimals_as_doubles = Some(true);
        assert_eq!(side(token, &exact), (number(value), String::new()));
    }
}

#[test]
fn noise_in_a_cost_is_no_reason_for_a_tolerance() {
    for text in [LP, MPS] {
        assert_eq!(read(changed(text, "-3", "-0.15166056320242455")).unwrap().warnings, []);
    }
}

#[test]
fn a_tolerance_ends_the_doubt_about_a_float_in_a_row_but_not_in_a_bound() {
    let mut options = Options::default();
    options.tolerance = Some(number("1e-9"));
    let doubt = |role| options.read_float("5.55e-17", role).unwrap().1;
    assert_eq!([Role::Objective, Role::Row, Role::Bound].map(doubt), [None, None, Some(Rounding::Noise)]);
}

#[test]
fn a_noisy_bound_is_warned_of_despite_a_tolerance() {
    let lp = "Maximize\n x\nSubject To\nBounds\n x <= 2.9999999999998987\nGeneral\n x\nEnd\n";
    let mps = "ROWS\n N c\nCOLUMNS\n x c -1\nBOUNDS\n UI b x 2.9999999999998987\nENDATA\n";
    let mut options = Options::default();
    options.tolerance = Some(number("1e-9"));
    for text in [lp, mps] {
        let warnings = read_with(text, &options).unwrap().warnings;
        assert!(matches!(&warnings[..], [only] if only.message.contains("round it")), "{warnings:?}");
    }
}

#[test]
fn a_huge_float_opens_its_side_unless_one_side_faces_inwards() {
    for (lower, upper, open) in [
        ("-1e20", "1e+30", [true, true]),
        ("-9e19", "1e20", [false, true]),
        ("1e30", "1e30", [false, false]),
        ("-1e30", "-1e30", [false, false]),
    ] {
        assert_eq!(Options::default().infinite_sides(Some(lower), Some(upper)), open, "{lower}, {upper}");
    }
}

#[test]
fn a_tolerance_moves_each_side_out_and_leaves_the_bounds() {
    let mut options = Options::default();
    options.tolerance = Some(number("0.01"));
    let text = changed(LP, "<= 15", "<= 15\n x = -200\n x + 5.55e-17 y >= 0.5");
    let reading = read_with(&text, &options).unwrap();
    let sides: Vec<_> = reading.model.rows.iter().flat_map(|row| [row.lower.clone(), row.upper.clone()]).collect();
    assert_eq!(sides, ["", "15.15", "-202", "-198", "0.49", ""].map(parse_number));
    assert_eq!(reading.model.columns, read(&text).unwrap().model.columns);
    assert_eq!((reading.model.tolerance, reading.warnings), (options.tolerance.clone(), vec![]));
    options.tolerance = Some(number("-1"));
    assert!(read_with(&text, &options).unwrap_err().to_string().contains("negative"));
}

#[test]
fn a_model_that_we_wrote_keeps_its_long_decimals() {
    let mut model = read(MPS).unwrap().model;
    model.rows[0].upper = Some(number("28.999999999999996"));
    for format in [Format::Mps, Format::Lp] {
        let mut file = Vec::new();
        model.write(format, &mut file).unwrap();
        assert_eq!(read(file).unwrap().model, model);
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_short_decimal_survives_being_printed_with_17_digits(short in "-?[1-9]\\.[0-9]{0,14}e-?[0-9]") {
        let printed = format!("{:.16e}", short.parse::<f64>().unwrap());
        prop_assert_eq!(side(&printed, &Options::default()).0, number(&short));
    }

    #[test]
    fn a_float_has_the_value_of_its_digits_in_a_file(cents in -9999..9999i32, factor in 1..99i32, divisor in 1..9i32) {
        let digits = format!("{:?}", f64::from(cents) / 100.0 * f64::from(factor) / f64::from(divisor));
        let (value, warnings) = side(&digits, &Options::default());
        let (float, rounding) = Options::default().read_float(&digits, Role::Row).unwrap();
        prop_assert_eq!((float, rounding.is_none()), (value, warnings.is_empty()));
    }
}
