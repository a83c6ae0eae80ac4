//! A bound from divisibility: the weight and gain of a solution lie in the lattice that the moves generate.
//!
//! If every item gains 10 more than it weighs, then gain less weight is a multiple of 10. Where the relaxation fills a
//! capacity of 590 and gains 647, no solution gains more than 640. The same argument rounds the capacity to a common
//! divisor of the weights, and the bound to one of the gains.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::moves::{Move, Relaxation};
use crate::sparse::tuning::TUNING;

type Vector = [BigInt; 2];

/// No solution that these moves reach from the break solution gains more. `None` if they show nothing.
///
/// The relaxation must be that of the knapsack's own row.
pub(super) fn most_gain<'a>(relaxation: &Relaxation, moves: impl Iterator<Item = &'a Move>) -> Option<i64> {
    let (gain, weight) = relaxation.ratio;
    let [period, shift, step] = hermite_form(moves).filter(|_| gain > 0)?;
    // A lattice of one dimension lies in one of two.
    let period = if period == 0 { i128::from(relaxation.row.most_load) + 1 } else { period };
    // A point is at (unused room * gain, sum of reduced costs), and the sum of the two is what it lacks of the bound.
    let place = |x: i128, y: i128| [BigInt::from(-x) * gain, BigInt::from(x) * gain - BigInt::from(y) * weight];
    let start = [BigInt::from(relaxation.room()) * gain, BigInt::ZERO];
    let least = least_sum(&start, reduced([place(period, 0), place(shift, step)]))?;
    Some(relaxation.sums.gain + ((&start[0] - least) / weight).to_i64()?)
}

/// The basis (period, 0) and (shift, step), in weight and gain. `None` if it has every point, or overflows.
fn hermite_form<'a>(moves: impl Iterator<Item = &'a Move>) -> Option<[i128; 3]> {
    let [mut period, mut shift, mut step] = [0_i128; 3];
    for a_move in moves {
        let (weight, gain) = (i128::from(a_move.sums.weight.abs()), i128::from(a_move.sums.gain.abs()));
        let level = if step != 0 && gain % step == 0 {
            weight.checked_sub((gain / step).checked_mul(shift)?)?
        } else {
            let found = step.extended_gcd(&gain);
            let level = (step / found.gcd * weight).checked_sub((gain / found.gcd).checked_mul(shift)?)?;
            (shift, step) = (found.x.checked_mul(shift)?.checked_add(found.y * weight)?, found.gcd);
            level
        };
        if level != 0 && (period == 0 || level % period != 0) {
            period = period.gcd(&level.checked_abs()?);
        }
        if period != 0 && !(0..period).contains(&shift) {
            shift = shift.rem_euclid(period);
        }
        if (period, step) == (1, 1) {
            return None;
        }
    }
    (step != 0).then_some([period, shift, step])
}

fn dot(a: &Vector, b: &Vector) -> BigInt {
    &a[0] * &b[0] + &a[1] * &b[1]
}

fn plus(a: &Vector, b: &Vector, times: &BigInt) -> Vector {
    [&a[0] + &b[0] * times, &a[1] + &b[1] * times]
}

/// Lagrange's reduction. The shortest vector comes first.
fn reduced([mut short, mut long]: [Vector; 2]) -> [Vector; 2] {
    loop {
        let length = dot(&short, &short);
        let nearest: BigInt = (dot(&short, &long) * 2_u32 + &length).div_floor(&(&length * 2_u32));
        long = plus(&long, &short, &-nearest);
        if dot(&long, &long) >= length {
            return [short, long];
        }
        std::mem::swap(&mut short, &mut long);
    }
}

/// The least sum of two non-negative coordinates, over `start` plus the lattice. `start` is such a point.
fn least_sum(start: &Vector, [along, across]: [Vector; 2]) -> Option<BigInt> {
    // Points of one line have the same height, and neighbouring lines are `spacing` apart.
    let mut normal = [-&along[1], along[0].clone()];
    if dot(&normal, &across).is_negative() {
        normal = normal.map(|entry| -entry);
    }
    let spacing = dot(&normal, &across);
    let below = plus(start, &across, &-dot(&normal, start).div_floor(&spacing));
    // The lines are taken outwards from the origin, while they cut the triangle of the better points.
    let mut lines = [(plus(&below, &across, &(-1).into()), BigInt::from(-1)), (below, BigInt::from(1))];
    let mut least = &start[0] + &start[1];
    for _ in 0..TUNING.most_lattice_lines {
        let mut has_cut = false;
        for (point, way) in &mut lines {
            let farthest = normal.iter().map(|entry| entry * &*way).max()?.max(BigInt::ZERO) * &least;
            if dot(&normal, point) * &*way <= farthest {
                least = least_on_line(point, &along).into_iter().fold(least, BigInt::min);
                (*point, has_cut) = (plus(point, &across, way), true);
            }
        }
        if !has_cut {
            return Some(least);
        }
    }
    None
}

/// The same over one line. The least is at an end, where a coordinate would next turn negative.
fn least_on_line(point: &Vector, along: &Vector) -> Option<BigInt> {
    let ends = (0..2)
        .filter(|&axis| !along[axis].is_zero())
        .map(|axis| plus(point, along, &(-point[axis].div_floor(&along[axis].abs()) * along[axis].signum())));
    ends.filter(|end| !end.iter().any(Signed::is_negative)).map(|[a, b]| a + b).min()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use test_systems::seeded;

    use super::super::moves::Row;
    use super::super::states::Sums;
    use super::*;

    fn bound(items: &[(i64, i64)], room: i64) -> Option<i64> {
        let sums = |&(weight, gain): &(i64, i64)| Sums { weight, gain, count: 0 };
        let moves: Vec<_> = items.iter().map(|item| Move { item: 0, sums: sums(item), copies: 1 }).collect();
        let (row, ratio) = (Row { surcharge: 0, most_load: room }, (items[0].1, items[0].0));
        most_gain(&Relaxation { row, point: Vec::new(), sums: Sums::default(), ratio }, moves.iter())
    }

    #[test]
    fn a_fixed_premium_and_a_common_divisor_both_lower_the_bound() {
        assert_eq!(bound(&[(100, 110), (101, 111)], 90), Some(90));
        assert_eq!(bound(&[(100, 100), (106, 106)], 91), Some(90));
        assert_eq!(bound(&[(100, 110), (101, 111), (102, 113)], 90), None);
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn the_bound_is_the_best_point_of_the_lattice(a in (1..14_i64, 1..14_i64), b in (1..14_i64, 1..14_i64), room in 0..14_i64) {
            let determinant = a.0 * b.1 - a.1 * b.0;
            prop_assume!(determinant.abs() > 1);
            let is_point = |x: i64, y: i64| (x * b.1 - y * b.0) % determinant == 0 && (a.0 * y - a.1 * x) % determinant == 0;
            let best = (0..=room).flat_map(|x| (0..=x * a.1 / a.0).filter(move |&y| is_point(x, y))).max();
            prop_assert_eq!(bound(&[a, b], room), best);
        }
    }
}
