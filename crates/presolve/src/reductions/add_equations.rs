//! Adding a multiple of an equation to a row that has most of its columns, so that terms cancel.
//!
//! With `x + y + z = 1`, the row `660 x + 675 y + 690 z >= 675` becomes `15 y + 30 z >= 15`. The relaxation stays the
//! same. Only equations with coefficients of 1 and -1 are used, so no number grows by much.

use ilp_model::record::{Multiple, Step};
use int_rows::Sorting;
use num_bigint::BigInt;
use num_traits::Zero;

use super::Done;
use crate::interval::Ends;
use crate::program::{Affine, Program};

pub(super) fn reduce(program: &mut Program<'_>, end: u64) -> Done {
    let mut equations: Vec<_> = program.constraints().filter(|row| program.is_equation(*row)).collect();
    equations.order_by_key(|row| program.rows[*row].terms.len());
    for equation in equations {
        program.limits.check()?;
        let terms = &program.rows[equation].terms;
        if terms.len() < 2 || terms.iter().any(|term| term.1.bits() != 1) {
            continue;
        }
        // A row that lacks at most one of the columns has one of any two.
        let mut columns: Vec<_> = terms.iter().map(|term| (program.length(term.0), term.0)).collect();
        columns.select_nth_unstable(1);
        let mut rows: Vec<_> =
            columns[..2].iter().flat_map(|(_, column)| program.entries(*column)).map(|entry| entry.0).collect();
        rows.order();
        rows.dedup();
        program.count(terms.len() + 2 * rows.len());
        let value = Affine { terms: terms.clone(), constant: -program.rows[equation].sides.origin() };
        for row in rows {
            if program.work() > end {
                return Ok(());
            }
            if row != equation
                && program.may_rewrite(row)
                && let Some(times) = best_multiple(program, row, &value)
            {
                program.add_to_row(row, &value, &times);
                program.steps.push(Step::Add { row, from: Multiple { row: equation, times } });
            }
        }
    }
    Ok(())
}

/// The multiple of `value = 0` that leaves the row the fewest bits, if it takes non-zeros away and adds no bits.
fn best_multiple(program: &Program<'_>, row: usize, value: &Affine) -> Option<BigInt> {
    let (mut cancelling, mut lacking) = (vec![], 0);
    for (column, sign) in &value.terms {
        program.count(2);
        match program.rows[row].coefficient(*column) {
            Some(factor) => cancelling.push(-factor * sign),
            None if lacking == 0 => lacking = 1,
            None => return None,
        }
    }
    cancelling.order();
    let runs: Vec<_> = cancelling.chunk_by(|a, b| a == b).filter(|run| run.len() > lacking).collect();
    let bits_after = |times: &BigInt| {
        let (mut activity, mut sides) = (program.activities[row].clone(), program.rows[row].sides.clone());
        program.count(4 * value.terms.len());
        for (column, sign) in &value.terms {
            let old = program.rows[row].coefficient(*column);
            old.into_iter().for_each(|old| activity.remove(old, &program.bounds[*column]));
            let new = sign * times + old.cloned().unwrap_or_default();
            if !new.is_zero() {
                activity.add(&new, &program.bounds[*column]);
            }
        }
        sides.translate(&-(&value.constant * times));
        activity.bits(&sides)
    };
    let candidates = [runs.iter().max_by_key(|run| run.len())?, runs.first()?, runs.last()?];
    let (bits, times) =
        candidates.map(|run| (bits_after(&run[0]), &run[0])).into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
    (bits <= program.activities[row].bits(&program.rows[row].sides)).then(|| times.clone())
}
