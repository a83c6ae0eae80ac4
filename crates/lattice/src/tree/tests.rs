//! The vector kernels and their margin against plain enumeration.

use std::sync::Mutex;

use int_rows::Row;
use num_bigint::BigInt;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use run_limits::Limits;
use vectorise::levels;

use super::{CubeTest, Itinerary, Pruning, Tree, Walker};
use crate::coset::Coset;
use crate::frame::Frame;
use crate::matrix::dot;
use crate::region::Region;

/// More than one pack of variables.
const SIZE: usize = 19;

fn big(numbers: &[i32]) -> Vec<BigInt> {
    numbers.iter().map(|&number| number.into()).collect()
}

/// The points with the same row sums as `point`, in a basis that is reduced for the box.
fn coset_through(point: &[i32], rows: &[Vec<i32>], region: &Region) -> Coset {
    let mut coset = Coset::all_integers(point.len());
    for row in rows {
        let total = row.iter().zip(point).map(|(factor, value)| BigInt::from(*factor) * value).sum();
        let equation = Row::equation(big(row).into_iter().enumerate(), total);
        assert_eq!(coset.impose(&equation, region, &Limits::none()), Ok(true));
    }
    assert_eq!(coset.reduce(region, &Limits::none()), Ok(true));
    coset
}

/// The same points within the bounds, in order, by trying them all.
fn plain_solutions(point: &[i32], rows: &[Vec<i32>], bounds: &[i32]) -> Vec<Vec<BigInt>> {
    let sum = |row: &[i32], values: &[i32]| row.iter().zip(values).map(|(factor, value)| factor * value).sum::<i32>();
    let totals: Vec<_> = rows.iter().map(|row| sum(row, point)).collect();
    let (mut values, mut all) = (vec![0; bounds.len()], Vec::new());
    loop {
        if rows.iter().zip(&totals).all(|(row, &total)| sum(row, &values) == total) {
            all.push(big(&values));
        }
        let Some(last) = (0..bounds.len()).rfind(|&at| values[at] < bounds[at]) else { return all };
        values[last] += 1;
        values[last + 1..].fill(0);
    }
}

/// The coefficients of every leaf, with the point that they give.
fn leaves(coset: &Coset, tree: &Tree, cube: CubeTest) -> Vec<(Vec<BigInt>, Vec<f32>)> {
    let (found, limits, bounds) = (Mutex::new(Vec::new()), Limits::none(), tree.ball.clone());
    let keep = |leaf: &[f32]| {
        let coefficients: Vec<_> = leaf.iter().map(|&coefficient| coefficient as i32).collect();
        found.lock().unwrap().push((coset.point(&big(&coefficients)), leaf.to_vec()));
        Ok(())
    };
    let walk = Walker::new(tree, Pruning { bounds: &bounds, cube }, &limits, &keep).exhaust(&Itinerary {
        name: "test",
        expected_work: 0.0,
        most_work: f64::INFINITY,
        subtrees: None,
    });
    assert!(walk.unwrap().is_whole);
    found.into_inner().unwrap()
}

/// Bounds, a point within them, and rows. Most variables are 0-1, so that solutions touch the cuts.
fn system() -> impl Strategy<Value = (Vec<i32>, Vec<i32>, Vec<Vec<i32>>)> {
    (select(&[1, 2, 4][..]), vec(0..60, SIZE), vec(vec(-9..25, SIZE), 2)).prop_map(|(first, values, rows)| {
        let bounds: Vec<_> = (0..SIZE).map(|at| if at == 0 { first } else { 1 }).collect();
        let point = values.iter().zip(&bounds).map(|(value, bound)| value % (bound + 1)).collect();
        (bounds, point, rows)
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 8, rng_seed: RngSeed::Fixed(1994), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn all_pruning_keeps_every_solution_on_every_instruction_set((bounds, point, rows) in system()) {
        let (region, all) = (Region::from_zero(big(&bounds)), plain_solutions(&point, &rows, &bounds));
        for level in levels() {
            vectorise::force(Some(level));
            let coset = coset_through(&point, &rows, &region);
            let tree = Tree::new(&Frame::new(&coset, &region).unwrap()).unwrap();
            for cube in [CubeTest::None, CubeTest::Quick, CubeTest::Thorough] {
                let points = leaves(&coset, &tree, cube).into_iter().map(|(point, _)| point);
                let mut solutions: Vec<_> = points.filter(|point| region.contains(point)).collect();
                solutions.sort();
                prop_assert_eq!(&solutions, &all, "{:?} on {:?}", cube, level);
            }
        }
    }

    #[test]
    fn the_error_in_a_solutions_coordinates_is_well_within_the_margin((bounds, point, rows) in system()) {
        let region = Region::from_zero(big(&bounds));
        let coset = coset_through(&point, &rows, &region);
        let frame = Frame::new(&coset, &region).unwrap();
        let tree = Tree::new(&frame).unwrap();
        for (point, leaf) in leaves(&coset, &tree, CubeTest::Quick).iter().filter(|(point, _)| region.contains(point)) {
            let error = |axis: usize| {
                let steps = leaf.iter().rev().zip(frame.across..).map(|(times, row)| times * tree.steps.get(row, axis));
                let computed = steps.fold(tree.start.get(0, axis), |sum, step| sum + step);
                f64::from(computed) - dot(&frame.axes[axis], &region.to_cube(point))
            };
            for last in 0..SIZE {
                let distance = (0..=last).map(|axis| error(axis).powi(2)).sum::<f64>().sqrt();
                prop_assert!(10.0 * distance < tree.margins[last].into());
            }
        }
    }
}

#[test]
fn cube_tests_spare_most_leaves_of_the_ball() {
    let region = Region::from_zero(big(&[4; 10]));
    let rows = [vec![31, 7, 58, 44, 13, 91, 26, 65, 3, 80], vec![12, 77, 5, 39, 94, 21, 60, 8, 53, 46]];
    let coset = coset_through(&[2, 1, 3, 0, 4, 2, 2, 1, 3, 2], &rows, &region);
    let tree = Tree::new(&Frame::new(&coset, &region).unwrap()).unwrap();
    let [ball, quick, thorough] =
        [CubeTest::None, CubeTest::Quick, CubeTest::Thorough].map(|cube| leaves(&coset, &tree, cube).len());
    assert!(4 * quick.max(thorough) < ball, "{ball}, {quick}, {thorough}");
}

#[test]
fn a_box_too_wide_for_single_precision_gets_no_tree() {
    let region = Region::from_zero(big(&[100_000_000; 3]));
    let coset = coset_through(&[50_000_000; 3], &[vec![6, 10, 15]], &region);
    assert!(Tree::new(&Frame::new(&coset, &region).unwrap()).is_none());
}

#[test]
fn a_basis_too_skew_for_double_precision_gets_no_frame() {
    // Reduced for one box, and seen in another whose sides differ by far more than 53 bits.
    let coset = coset_through(&[1; 3], &[vec![1009, 2203, 3517]], &Region::from_zero(big(&[5; 3])));
    let vast = BigInt::from(1) << 200_u32;
    assert!(Frame::new(&coset, &Region::from_zero(vec![5.into(), vast.clone(), vast])).is_none());
}
