//! Random steps and folds, most of them false: whichever the checker accepts must keep what it claims to keep.
//!
//! The truth comes from trying every point of a tiny box.

mod folds;
mod guesses;
mod models;
mod steps;

use std::ops::RangeInclusive;

use ilp_model::Rational;
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use crate::form::Form;

type Point = Vec<i64>;

/// Seeded random choices.
struct Dice(TestRunner);

impl Dice {
    fn new() -> Self {
        Self(TestRunner::deterministic())
    }

    fn draw<T>(&mut self, strategy: &impl Strategy<Value = T>) -> T {
        strategy.new_tree(&mut self.0).unwrap().current()
    }

    fn number(&mut self, range: RangeInclusive<i64>) -> i64 {
        self.draw(&range)
    }

    fn below(&mut self, count: usize) -> usize {
        self.draw(&(0..count))
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// Mostly 0, else 1 or -1.
    fn slip(&mut self) -> i64 {
        self.pick(&[-1, 0, 0, 0, 0, 0, 0, 1])
    }
}

fn integer(value: i64) -> Rational {
    Rational::from_integer(value.into())
}

fn small(number: &BigInt) -> i64 {
    number.to_i64().unwrap()
}

/// Variables that the point lacks count as 0.
fn value(form: &Form, point: &[i64]) -> i64 {
    form.terms.iter().filter_map(|(v, factor)| Some(small(factor) * point.get(*v)?)).sum::<i64>()
        + small(&form.constant)
}

/// Every point with a coordinate from each range.
fn grid(ranges: impl Iterator<Item = RangeInclusive<i64>>) -> Vec<Point> {
    ranges.fold(vec![vec![]], |points, range| {
        points.iter().flat_map(|point| range.clone().map(move |value| [&point[..], &[value]].concat())).collect()
    })
}
