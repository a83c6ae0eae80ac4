//! What one pass of dynamic programming is asked, and what it finds.

use int_rows::Word;
use int_rows::float::{LowerBound, UpperBound};
use search_core::DebugSolution;
use search_core::problem::system::System;

pub(crate) struct Pass<'a, W> {
    /// Only solutions of at most this cost are sought.
    pub(crate) cutoff: W,
    /// The most states that a layer may keep.
    pub(crate) width: usize,
    /// If there is one, it is within the cutoff.
    pub(crate) debug_solution: &'a DebugSolution<W>,
}

pub(crate) struct Passed<W> {
    /// The cheapest solution among the states kept.
    pub(crate) best: Option<Vec<W>>,
    /// The lowest bound of a state that was dropped for the width, in the unit of the costs. `None` makes the pass a proof.
    pub(crate) lowest_dropped: Option<LowerBound>,
    pub(crate) states: usize,
}

impl<W> Default for Passed<W> {
    fn default() -> Self {
        Self { best: None, lowest_dropped: None, states: 0 }
    }
}

impl<W: Word> Passed<W> {
    /// The point at which the pieces, each some copies of an item, are taken as decided.
    pub(crate) fn point(system: &System<W>, pieces: &[(usize, W)], decisions: &[bool]) -> Vec<W> {
        let mut point = vec![W::zero(); system.bounds.len()];
        for ((item, copies), _) in pieces.iter().zip(decisions).filter(|(_, taken)| **taken) {
            point[*item] += copies;
        }
        point
    }
}

/// Beam selection: keeps, of some bounds in their order, the `width` lowest within a cutoff.
pub(crate) struct Beam {
    cutoff: UpperBound,
    /// The lowest bound that is dropped for the width, if any is.
    threshold: Option<LowerBound>,
    /// Ties are thinned evenly, since neighbours are alike.
    share_of_ties: f64,
    owed: f64,
}

impl Beam {
    pub(crate) fn new(
        bounds: impl ExactSizeIterator<Item = LowerBound>,
        cutoff: UpperBound,
        width: usize,
        lowest_dropped: &mut Option<LowerBound>,
    ) -> Self {
        let mut beam = Self { cutoff, threshold: None, share_of_ties: 1.0, owed: 0.5 };
        if bounds.len() > width {
            let mut bounds: Vec<LowerBound> = bounds.filter(|bound| !bound.is_above(cutoff)).collect();
            if bounds.len() > width {
                let threshold = *bounds.select_nth_unstable(width).1;
                let ties = |bounds: &[LowerBound]| bounds.iter().filter(|&&bound| bound == threshold).count() as f64;
                (beam.threshold, beam.share_of_ties) = (Some(threshold), ties(&bounds[..width]) / ties(&bounds));
                *lowest_dropped = Some(lowest_dropped.map_or(threshold, |lowest| lowest.min(threshold)));
            }
        }
        beam
    }

    pub(crate) fn keeps(&mut self, bound: LowerBound) -> bool {
        let Some(threshold) = self.threshold else { return !bound.is_above(self.cutoff) };
        if bound != threshold {
            return bound < threshold;
        }
        self.owed += self.share_of_ties;
        let is_kept = self.owed >= 1.0;
        self.owed -= f64::from(is_kept);
        is_kept
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Which bounds are kept, and the lowest that is dropped for the width.
    fn select<const N: usize>(bounds: [f64; N], cutoff: f64, width: usize) -> ([bool; N], Option<LowerBound>) {
        let (bounds, mut lowest) = (bounds.map(LowerBound::new), None);
        let mut beam = Beam::new(bounds.into_iter(), UpperBound::new(cutoff), width, &mut lowest);
        (bounds.map(|bound| beam.keeps(bound)), lowest)
    }

    #[test]
    fn dropping_states_above_the_cutoff_is_no_truncation() {
        assert_eq!(select([3.0, 9.0, 5.0], 5.0, 2), ([true, false, true], None));
        assert_eq!(select([3.0, 4.0, 5.0], 5.0, 2), ([true, true, false], Some(LowerBound::new(5.0))));
    }

    #[test]
    fn a_bound_that_overflowed_is_kept_or_else_counts_as_a_truncation() {
        assert_eq!(select([f64::NAN, f64::INFINITY], 0.0, 2), ([true; 2], None));
        assert_eq!(select([f64::NAN, f64::INFINITY], 0.0, 1), ([true, false], Some(LowerBound::NONE)));
    }
}
