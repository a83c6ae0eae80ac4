//! Fills one table from the last.
//!
//! `new[s]` is the sum of `old[s - k a]` for `k` from 0 to `u`. Where `s - a` is a cell of the new table too, that is
//! `new[s - a] + old[s] - old[s - (u + 1) a]`. Each line along `a` enters the table once, and only there is the whole
//! sum taken. Every axis is walked in the direction of `a`, so `s - a` comes first.

use std::ops::Range;

use num_integer::Integer;
use run_limits::{Limits, Stop};

use super::plan::{Axis, Stage};
use crate::moduli::Prime;
use crate::tuning::TUNING;

impl Axis {
    /// Those `k` among `copies` for which `s - k a` is in the old table on this axis, for some `s` in `indices`.
    fn admit(&self, copies: Range<i64>, indices: Range<i64>) -> Range<i64> {
        let (least, most) = (indices.start + self.offset - self.old_length + 1, indices.end - 1 + self.offset);
        let (least, most, size) = if self.step < 0 { (-most, -least, -self.step) } else { (least, most, self.step) };
        match size {
            0 if least <= 0 && 0 <= most => copies,
            0 => 0..0,
            _ => {
                copies.start.max(Integer::div_ceil(&least, &size))..copies.end.min(Integer::div_floor(&most, &size) + 1)
            }
        }
    }

    /// The index that is visited at `place`, among `length`, when the axis is walked in the direction of `a`.
    fn directed(&self, place: i64, length: i64) -> i64 {
        if self.step < 0 { length - 1 - place } else { place }
    }
}

/// The new cells that share all indices but the first. Positions that may lie outside a table are held in 128 bits.
struct Line<'a> {
    first: &'a Axis,
    /// The position of its first cell.
    start: i64,
    /// How far `a` leads in the new table, if `s - a` is on one of its lines.
    back: Option<i128>,
    /// The values of `k`, up to `u + 1`, for which `s - k a` is on a line of the old table.
    copies: Range<i64>,
    /// The position of that line for `k = 0`, and how far each copy leads.
    old_start: i128,
    old_back: i128,
}

impl<'a> Line<'a> {
    fn new(stage: &'a Stage, mut number: i64) -> Self {
        let (first, copies) = (&stage.axes[0], 0..stage.bound + 2);
        let mut line = Self { first, start: 0, back: Some(first.step.into()), copies, old_start: 0, old_back: 0 };
        let mut stride = first.length;
        for axis in &stage.axes[1..] {
            let index = axis.directed(number % axis.length, axis.length);
            line.start += index * stride;
            let is_inside = (0..axis.length).contains(&(index - axis.step));
            line.back = line.back.filter(|_| is_inside).map(|back| back + i128::from(axis.step * stride));
            line.copies = axis.admit(line.copies, index..index + 1);
            line.old_start += i128::from(index + axis.offset) * i128::from(axis.old_stride);
            line.old_back += i128::from(axis.step) * i128::from(axis.old_stride);
            (number, stride) = (number / axis.length, stride * axis.length);
        }
        line
    }

    /// Adds `old[s - copies a]` to the cells at `indices`, or subtracts it. Returns the work.
    ///
    /// A cell that the old table lacks is skipped: that sum is not reached, or leads to no solution.
    fn add(
        &self,
        (old, new): (&[u64], &mut [u64]),
        indices: &Range<i64>,
        copies: i64,
        subtracts: bool,
        prime: Prime,
    ) -> u64 {
        let Axis { step, offset, old_length, old_stride, .. } = *self.first;
        let shift = offset - copies * step;
        let (from, to) = (indices.start.max(-shift), indices.end.min(old_length - shift));
        if from >= to || !self.copies.contains(&copies) {
            return 0;
        }
        let source = self.old_start - i128::from(copies) * self.old_back + i128::from((from + shift) * old_stride);
        let (sums, terms) =
            (&mut new[(self.start + from) as usize..(self.start + to) as usize], &old[source as usize..]);
        if old_stride == 1 && sums.len() > TUNING.most_scalar_cells {
            prime.add_all(sums, terms, subtracts);
        } else {
            for (sum, &term) in sums.iter_mut().zip(terms.iter().step_by(old_stride.max(1) as usize)) {
                *sum = prime.add(*sum, if subtracts { prime.negate(term) } else { term });
            }
        }
        10 + (to - from) as u64
    }
}

/// Fills `new` from `old` by the stage's column.
pub(super) fn run(stage: &Stage, old: &[u64], new: &mut Vec<u64>, prime: Prime, limits: &Limits) -> Result<(), Stop> {
    new.clear();
    new.resize(stage.cells as usize, 0);
    let mut unspent = 0;
    let mut spend = |work: u64| {
        unspent += work;
        if unspent < TUNING.work_per_check { Ok(()) } else { limits.spend(std::mem::take(&mut unspent)) }
    };
    let first = &stage.axes[0];
    let blocks = (first.length - 1) / TUNING.block_cells + 1;
    for line in (0..stage.cells / first.length).map(|number| Line::new(stage, number)) {
        for start in (0..blocks).map(|place| TUNING.block_cells * first.directed(place, blocks)) {
            let end = first.length.min(start + TUNING.block_cells);
            let back = line.back.filter(|_| stage.bound > TUNING.short_window);
            // The cells whose `s - a` is in the new table slide the window. Those at the edges take the whole sum.
            let sliding = match back {
                Some(_) => first.step.clamp(start, end)..(first.length + first.step).clamp(start, end),
                None => start..start,
            };
            for edge in [start..sliding.start, sliding.end..end].into_iter().filter(|edge| !edge.is_empty()) {
                for copies in first.admit(line.copies.start..line.copies.end.min(stage.bound + 1), edge.clone()) {
                    spend(line.add((old, new), &edge, copies, false, prime))?;
                }
            }
            if let Some(back) = back.filter(|_| !sliding.is_empty()) {
                spend(line.add((old, new), &sliding, 0, false, prime))?;
                spend(line.add((old, new), &sliding, stage.bound + 1, true, prime))?;
                slide(
                    new,
                    (line.start + sliding.start) as usize..(line.start + sliding.end) as usize,
                    back as isize,
                    prime,
                );
            }
            spend(stage.line_work())?;
        }
    }
    limits.spend(unspent)
}

/// Adds to each cell in `range` the one that lies `back` before it, beginning at the end that is nearer to those.
fn slide(cells: &mut [u64], range: Range<usize>, back: isize, prime: Prime) {
    let distance = back.unsigned_abs();
    if distance >= range.len() {
        let source = range.start.strict_sub_signed(back);
        let [sums, terms] =
            cells.get_disjoint_mut([range.clone(), source..source + range.len()]).expect("they are apart");
        prime.add_all(sums, terms, false);
    } else if back > 0 {
        range.for_each(|at| cells[at] = prime.add(cells[at], cells[at - distance]));
    } else {
        range.rev().for_each(|at| cells[at] = prime.add(cells[at], cells[at + distance]));
    }
}
