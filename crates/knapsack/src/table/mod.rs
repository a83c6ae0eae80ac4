//! The `table` engine: dynamic programming over every weight up to the capacity.
//!
//! A cell holds the least cost of its weight, and an item lowers it to the cell one item lighter plus its cost. For 0-1
//! items of weights 2, 3 and 5 that cost 1, 1 and 3, the first two put 2 in cell 5, and the third cannot beat that.
//!
//! Each item is split into 0-1 pieces of 1, 2, 4, ... copies. Two tables, one for each half of the pieces, show how the
//! halves share the capacity; each half is then solved for its share in the same way. That recovers the solution in
//! twice the time of one table and in O(capacity) memory.
//!
//! Sources: Bellman, "Dynamic Programming" (1957); Pferschy, "Dynamic programming revisited" (1999), for the halves.

mod halves;
mod kernel;

use int_rows::Sorting;
use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};
use run_limits::{Limits, Stop};
use search_core::problem::Problem;
use search_core::{Halt, Incumbent, Solver};

use self::halves::{Costs, HalfTable, Piece, Reached, largest_cell};
use self::kernel::TUNING;

/// No machine holds a table this long, and sums of such weights stay within a word.
const LARGEST_CAPACITY: usize = usize::MAX >> 16;

/// The pieces by rising weight, and the narrowest cell for them.
struct Layout {
    pieces: Vec<Piece>,
    capacity: usize,
    cell_bits: u64,
}

impl Layout {
    fn new(problem: &Problem) -> Option<Self> {
        let capacity = problem.capacity.to_usize().filter(|&capacity| capacity <= LARGEST_CAPACITY)?;
        let mut pieces = Vec::new();
        for item in 0..problem.len() {
            let (weight, mut left) = (problem.weights[item].to_usize()?, problem.bounds[item].to_usize()?);
            let mut copies = 1;
            while left > 0 {
                copies = left.min(copies);
                pieces.push(Piece { item, copies, weight: weight * copies, cost: &problem.costs[item] * copies });
                left -= copies;
                copies *= 2;
            }
        }
        pieces.order_by_key(|piece| piece.weight);
        let cell_bits = match largest_cell(&pieces).bits() + 1 {
            _ if !problem.has_objective() => 1,
            bits @ ..=128 => bits.next_power_of_two().max(16),
            bits => bits + 512,
        };
        Some(Self { pieces, capacity, cell_bits })
    }

    /// The size of both tables.
    fn bytes(&self) -> u64 {
        (self.capacity as u64 / 4 + 1).saturating_mul(self.cell_bits)
    }
}

/// A rough forecast of the running time, or `None` if the tables do not fit.
pub(crate) fn seconds(problem: &Problem, limits: &Limits) -> Option<f64> {
    const BYTES_PER_SECOND: f64 = 3e10;
    /// Allocating and scanning a table costs as much as this many pieces.
    const OVERHEAD: usize = 40;
    let layout = Layout::new(problem).filter(|layout| limits.admit(layout.bytes()).is_ok())?;
    let slowness = if layout.cell_bits > 64 { kernel::LONG_CELL_SLOWNESS as f64 } else { 1.0 };
    Some(slowness * layout.bytes() as f64 * (layout.pieces.len() + OVERHEAD) as f64 / BYTES_PER_SECOND)
}

pub(crate) struct Table;

impl Solver for Table {
    fn reads_guides(&self) -> bool {
        false
    }

    fn optimise(&self, problem: &Problem, incumbent: &Incumbent, limits: &Limits) -> Result<(), Halt> {
        let layout = Layout::new(problem).ok_or(Stop::Memory)?;
        limits.admit(layout.bytes())?;
        let Layout { pieces, capacity, cell_bits } = layout;
        limits.report(format_args!("table: {} pieces over {capacity} cells of {cell_bits} bits", pieces.len()));
        let taken = match cell_bits {
            1 => choose::<Reached>(pieces, capacity, limits),
            16 => choose::<Costs<i16>>(pieces, capacity, limits),
            32 => choose::<Costs<i32>>(pieces, capacity, limits),
            64 => choose::<Costs<i64>>(pieces, capacity, limits),
            128 => choose::<Costs<i128>>(pieces, capacity, limits),
            _ => choose::<Costs<BigInt>>(pieces, capacity, limits),
        }?;
        let Some(taken) = taken else { return Ok(()) };
        let mut values = vec![BigInt::zero(); problem.len()];
        for piece in taken {
            values[piece.item] += piece.copies;
        }
        if incumbent.offer(&values) {
            Ok(())
        } else {
            Err(Halt::Unsuited("its solution failed the exact check".into()))
        }
    }
}

/// The cheapest pieces that weigh exactly `target`.
fn choose<T: HalfTable>(mut pieces: Vec<Piece>, target: usize, limits: &Limits) -> Result<Option<Vec<Piece>>, Stop> {
    pieces.retain(|piece| piece.weight <= target);
    let total = pieces.iter().fold(0_usize, |total, piece| total.saturating_add(piece.weight));
    if total <= target || pieces.len() == 1 {
        return Ok((total == target).then_some(pieces));
    }
    let parallel = pieces.len().saturating_mul(target) > TUNING.parallel_updates;
    // Alternate pieces make halves of equal work.
    let [left, right] = [0, 1].map(|first| pieces.iter().skip(first).step_by(2).cloned().collect::<Vec<_>>());
    let share = {
        let (mine, theirs) = join(parallel, || T::fill(&left, target, limits), || T::fill(&right, target, limits));
        mine?.share(&theirs?, target, limits)?
    };
    let Some(share) = share else { return Ok(None) };
    let (left, right) =
        join(parallel, || choose::<T>(left, share, limits), || choose::<T>(right, target - share, limits));
    Ok(left?.zip(right?).map(|(left, right)| [left, right].concat()))
}

fn join<R: Send>(parallel: bool, first: impl FnOnce() -> R + Send, second: impl FnOnce() -> R + Send) -> (R, R) {
    if parallel { rayon::join(first, second) } else { (first(), second()) }
}
