//! From rows over a box to inequalities over a lattice, with the same number of integer points.
//!
//! The solutions of `x + 2 w = 4` are `(4, 0) + y (-2, 1)`. So `x >= 0` becomes `2 - y >= 0`, and `w >= 0` becomes
//! `y >= 0`. A bound `w <= 2` then adds nothing, and goes.

use int_rows::{Interval, Row, common_divisor};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};
use run_limits::Limits;
use search_core::Halt;
use search_core::problem::system::{System, activity_bounds, finite_sides};

use super::dictionary::{Dictionary, Form};

/// Forms that are at least 0 on a bounded polytope. There are none for a single point, and `None` for no point.
pub(super) fn inequalities(system: &System<BigInt>, limits: &Limits) -> Result<Option<Vec<Form>>, Halt> {
    let bound = |(column, bound): (usize, &BigInt)| {
        Row::new([(column, BigInt::ONE)], Interval::between(BigInt::ZERO, bound.clone()))
    };
    let mut rows: Vec<_> = system.bounds.iter().enumerate().map(bound).collect();
    let mut equations = lattice::System::new(system.bounds.clone());
    for row in &system.rows {
        match finite_sides(row, &activity_bounds(row, &system.bounds)) {
            (lower, upper) if lower == upper => equations.require(row.terms.clone(), upper)?,
            _ => rows.push(row.clone()),
        }
    }
    let Some(basis) = equations.basis(limits)? else { return Ok(None) };
    let mut forms = Vec::new();
    for row in &rows {
        let activity: Form = [&basis.origin].into_iter().chain(&basis.rows).map(|point| row.activity(point)).collect();
        for (side, sign) in [(&row.sides.lower, 1), (&row.sides.upper, -1)] {
            let Some(side) = side else { continue };
            let mut form: Form = activity.iter().map(|entry| entry * sign).collect();
            form[0] -= side * sign;
            // At integer points the terms are a multiple of their divisor, so rounding the constant down loses none.
            // A form without terms holds everywhere or nowhere.
            let divisor = common_divisor(&form[1..]);
            if !divisor.is_zero() {
                forms.push(form.iter().map(|entry| entry.div_floor(&divisor)).collect());
            } else if form[0].is_negative() {
                return Ok(None);
            }
        }
    }
    if !forms.is_empty() && Dictionary::at_a_vertex(forms.clone(), Vec::new(), limits)?.is_none() {
        return Ok(None);
    }
    // An integer point that breaks an inequality does so by at least 1. If the others rule that out, it is not needed.
    for place in (0..forms.len()).rev() {
        let mut broken: Vec<Form> = forms.clone();
        broken[place].iter_mut().for_each(|entry| *entry = -std::mem::take(entry));
        broken[place][0] -= 1;
        if Dictionary::at_a_vertex(broken, Vec::new(), limits)?.is_none() {
            forms.remove(place);
        }
    }
    Ok(Some(forms))
}
