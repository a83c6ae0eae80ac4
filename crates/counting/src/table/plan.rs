//! The shape of every table, which is known before any is filled.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use int_rows::Sorting;
use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};
use search_core::problem::system::{System, activity_bounds, finite_sides};

use super::order::{self, Column, Partial, Span};

/// The range of a row's activity has at most so many bits, so that sums of a few such numbers fit a word.
const MOST_BITS: u64 = 60;
/// A cell of the old table and one of the new.
const CELL_BYTES: u64 = 16;

/// One row's partial sum, in the old table and the new.
pub(super) struct Axis {
    /// The column's coefficient.
    pub(super) step: i64,
    /// Index 0 of the new table is this index of the old.
    pub(super) offset: i64,
    pub(super) length: i64,
    pub(super) old_length: i64,
    pub(super) old_stride: i64,
}

/// From one table to the next, by one column.
pub(super) struct Stage {
    pub(super) bound: i64,
    /// The longest first. Cells that differ by 1 on that axis are neighbours in the new table.
    pub(super) axes: Vec<Axis>,
    pub(super) cells: i64,
}

impl Stage {
    /// In rough nanoseconds, for the cells that share all indices but the first.
    pub(super) fn line_work(&self) -> u64 {
        40 + 15 * self.axes.len() as u64
    }
}

pub(super) struct Plan {
    pub(super) stages: Vec<Stage>,
    /// The choices for the columns in no row, or 0 if some row cannot hold.
    pub(super) factor: BigInt,
}

impl Plan {
    /// The cheapest of a few orders. `None` if none fits the memory.
    pub(super) fn new(system: &System<BigInt>, memory: u64) -> Option<Self> {
        let (mut rows, mut terms) = (Vec::new(), vec![Vec::new(); system.bounds.len()]);
        for row in &system.rows {
            let (least, most) = activity_bounds(row, &system.bounds);
            let (lower, upper) = finite_sides(row, &(least.clone(), most.clone()));
            if lower > upper {
                return Some(Self { stages: Vec::new(), factor: BigInt::zero() });
            } else if (&lower, &upper) == (&least, &most) {
                // Every point of the box satisfies the row.
                continue;
            } else if (&most - &least).bits() > MOST_BITS {
                return None;
            }
            for (column, factor) in &row.terms {
                terms[*column].push((rows.len(), factor.to_i64()?));
            }
            let needed = Span { least: (&lower - most).to_i64()?, most: (&upper - least).to_i64()? };
            let slack = (upper - lower).to_i64()?;
            rows.push(Partial { taken: Span::default(), needed, columns_left: row.terms.len(), slack });
        }
        let (mut columns, mut factor) = (Vec::new(), BigInt::one());
        for (terms, bound) in terms.into_iter().zip(&system.bounds) {
            match terms.is_empty() {
                true => factor *= bound + 1,
                false => columns.push(Column { terms, bound: bound.to_i64()? }),
            }
        }
        let plan = |order: Vec<usize>| {
            let mut builder = Builder { rows: rows.clone(), strides: BTreeMap::new(), stages: Vec::new(), memory };
            order.into_iter().try_for_each(|column| builder.take_with_slacks(&columns[column]))?;
            Some(Self { stages: builder.stages, factor: factor.clone() })
        };
        order::candidates(&columns, &rows).into_iter().filter_map(plan).min_by(|a, b| a.work().total_cmp(&b.work()))
    }

    /// Of the largest table.
    pub(super) fn cells(&self) -> usize {
        self.stages.iter().map(|stage| stage.cells as usize).fold(1, usize::max)
    }

    pub(super) fn bytes(&self) -> u64 {
        CELL_BYTES * self.cells() as u64
    }

    /// In rough nanoseconds, for one prime.
    pub(super) fn work(&self) -> f64 {
        let work = |stage: &Stage| stage.cells as f64 * (2.0 + stage.line_work() as f64 / stage.axes[0].length as f64);
        self.stages.iter().map(work).sum()
    }
}

struct Builder {
    rows: Vec<Partial>,
    /// In the last table, for each row that has more than one partial sum.
    strides: BTreeMap<usize, i64>,
    stages: Vec<Stage>,
    memory: u64,
}

impl Builder {
    /// Takes the column, and then the slack of each row that it was the last in.
    fn take_with_slacks(&mut self, column: &Column) -> Option<()> {
        self.take(column)?;
        for &(row, _) in &column.terms {
            if let Partial { columns_left: 0, slack: bound @ 1.., .. } = self.rows[row] {
                self.take(&Column { terms: vec![(row, 1)], bound })?;
            }
        }
        Some(())
    }

    /// Adds the stage for one column. `None` if its table does not fit the memory.
    fn take(&mut self, Column { terms, bound }: &Column) -> Option<()> {
        // The axes are the column's rows, and with a step of 0 the other open rows.
        let steps: BTreeMap<usize, i64> =
            self.strides.keys().map(|&row| (row, 0)).chain(terms.iter().copied()).collect();
        let mut axes = Vec::with_capacity(steps.len());
        for (row, step) in steps {
            let (old_least, old_length) = self.rows[row].range();
            if step != 0 {
                self.rows[row] = self.rows[row].after(step, *bound);
            }
            let ((least, length), old_stride) = (self.rows[row].range(), self.strides.remove(&row).unwrap_or(0));
            axes.push((row, Axis { step, offset: least - old_least, length, old_length, old_stride }));
        }
        axes.order_by_key(|(_, axis)| Reverse(axis.length));
        let mut cells = 1_i64;
        for (row, axis) in axes.iter().filter(|(_, axis)| axis.length > 1) {
            self.strides.insert(*row, cells);
            cells = cells.checked_mul(axis.length).filter(|&cells| cells as u64 <= self.memory / CELL_BYTES)?;
        }
        self.stages.push(Stage { bound: *bound, axes: axes.into_iter().map(|(_, axis)| axis).collect(), cells });
        Some(())
    }
}
