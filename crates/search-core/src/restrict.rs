//! Rows within a smaller box: dual fixing, the removal of fixed columns, and coefficient tightening.
//!
//! For `5 x + 2 y + 2 z <= 7` over 0-1 columns, the activity can exceed the side by 2 at most. So any one column at 0
//! satisfies the row, which becomes `x + y + z <= 2`.
//!
//! A box is the least and the greatest value of each column. The caller sees to it that `W::Sum` holds each activity.
//!
//! Source: Savelsbergh, "Preprocessing and probing techniques for mixed integer programming problems" (1994).

use int_rows::{Interval, Row, Side, Word, common_divisor};
use num_integer::Integer;
use num_traits::Zero;

/// The least and the greatest sum of some terms over a box.
pub fn activity<'a, W: Word + 'a>(terms: impl Iterator<Item = (usize, &'a W)>, bounds: &[(W, W)]) -> (W::Sum, W::Sum) {
    terms.fold((W::Sum::zero(), W::Sum::zero()), |(least, most), (column, factor)| {
        let (lower, upper) = &bounds[column];
        let (low, high) = if factor.is_negative() { (upper, lower) } else { (lower, upper) };
        (least + factor.times(low), most + factor.times(high))
    })
}

/// The sides that some activity from `least` to `most` breaks. `None` if all break the same one.
fn live_sides<S: Ord>(Interval { lower, upper }: Interval<S>, (least, most): &(S, S)) -> Option<Interval<S>> {
    let is_possible = lower.iter().all(|lower| lower <= most) && upper.iter().all(|upper| upper >= least);
    is_possible.then(|| Interval { lower: lower.filter(|side| side > least), upper: upper.filter(|side| side < most) })
}

/// One round of dual fixing, which tells `on_fix` of each column. Whether it fixed any; `None` if a row cannot hold.
///
/// A side that can fail *locks* its columns against moving towards it. A column with no lock on the way to its cheap
/// end is fixed there: in any solution that move breaks no row and adds no cost, so an optimum is kept.
pub fn fix_unlocked<W: Word>(
    rows: &[Row<W>],
    costs: &[W],
    bounds: &mut [(W, W)],
    mut on_fix: impl FnMut(usize, &W),
) -> Option<bool> {
    let mut is_locked = vec![[false; 2]; bounds.len()];
    for Row { terms, sides } in rows {
        let activity = activity(terms.iter().map(|(column, factor)| (*column, factor)), bounds);
        let sides = live_sides(sides.map(|side| W::Sum::from(side.clone())), &activity)?;
        if sides == Interval::ALL {
            continue;
        }
        for (column, factor) in terms {
            is_locked[*column][usize::from(factor.is_negative())] |= sides.lower.is_some();
            is_locked[*column][usize::from(factor.is_positive())] |= sides.upper.is_some();
        }
    }
    let mut has_fixed = false;
    for (column, (lower, upper)) in bounds.iter_mut().enumerate().filter(|(_, (lower, upper))| lower < upper) {
        match is_locked[column] {
            [false, _] if !costs[column].is_negative() => upper.clone_from(lower),
            [_, false] if !costs[column].is_positive() => lower.clone_from(upper),
            _ => continue,
        }
        on_fix(column, lower);
        has_fixed = true;
    }
    Some(has_fixed)
}

/// The row with its coefficients tightened and divided by their common divisor. It has the same integer points in the
/// box. `None` if `narrow`, which takes a side back to a word, refuses one.
pub fn tightened<W: Word>(
    terms: Vec<(usize, W)>,
    sides: Interval<W::Sum>,
    bounds: &[(W, W)],
    narrow: impl Fn(W::Sum) -> Option<W>,
) -> Option<Row<W>> {
    let activity = activity(terms.iter().map(|(column, factor)| (*column, factor)), bounds);
    tightened_within(terms, sides, activity, bounds, narrow)
}

/// [`tightened`], where the least and greatest activity are known.
fn tightened_within<W: Word>(
    mut terms: Vec<(usize, W)>,
    mut sides: Interval<W::Sum>,
    (least, most): (W::Sum, W::Sum),
    bounds: &[(W, W)],
    narrow: impl Fn(W::Sum) -> Option<W>,
) -> Option<Row<W>> {
    // The *excess* of a row with one side is the most that it can be broken by. One beyond the word cuts nothing.
    let one_side = match (&mut sides.lower, &mut sides.upper) {
        (Some(end), None) => W::from_sum(end.clone() - least).map(|excess| (Side::Lower, end, excess)),
        (None, Some(end)) => W::from_sum(most - &*end).map(|excess| (Side::Upper, end, excess)),
        _ => None,
    };
    if let Some((side, end, excess)) = one_side.filter(|(.., excess)| excess.is_positive()) {
        // A longer coefficient is cut to the excess. With its column at the worst end, the side moves as far as the
        // activity does. One step from there, the row holds whatever the others are, both before and after.
        for (column, factor) in terms.iter_mut().filter(|(_, factor)| factor.abs() > excess) {
            let (cut, (lower, upper)) = (factor.signum() * &excess, &bounds[*column]);
            let worst = if factor.is_positive() == (side == Side::Upper) { upper } else { lower };
            *end -= (factor.clone() - &cut).times(worst);
            *factor = cut;
        }
    }
    // Every activity is a multiple of the divisor, so rounding the sides inwards loses no point.
    let divisor = common_divisor(terms.iter().map(|term| &term.1)).max(W::one());
    terms.iter_mut().for_each(|term| term.1 /= &divisor);
    let divisor = W::Sum::from(divisor);
    let lower = sides.lower.map_or(Some(None), |lower| narrow(lower.div_ceil(&divisor)).map(Some))?;
    let upper = sides.upper.map_or(Some(None), |upper| narrow(upper.div_floor(&divisor)).map(Some))?;
    Some(Row { terms, sides: Interval { lower, upper } })
}

/// The columns that can still vary in a box, numbered afresh and counted from a point of that box.
pub struct OpenColumns<W> {
    /// The old index of each.
    pub columns: Vec<usize>,
    /// Their box, counted from `origin`.
    pub bounds: Vec<(W, W)>,
    /// By old index: the point where every open column is 0.
    pub origin: Vec<W>,
    /// By old index: the new one.
    places: Vec<Option<usize>>,
}

/// What is left of a row over the [`OpenColumns`].
pub enum RestrictedRow<W> {
    /// The sides that can fail, with the terms [`tightened`].
    Open(Row<W>),
    /// Every point of the box satisfies it.
    Redundant,
    /// No integer point of the box does.
    Infeasible,
    /// A side would outgrow its word.
    TooLarge,
}

impl<W: Word> OpenColumns<W> {
    /// The origin is the point of the box nearest to `centre`, or else its lowest.
    pub fn new(bounds: &[(W, W)], centre: Option<&[W]>) -> Self {
        let (mut columns, mut open_bounds) = (Vec::new(), Vec::new());
        let (mut origin, mut places) = (Vec::with_capacity(bounds.len()), vec![None; bounds.len()]);
        for (column, (lower, upper)) in bounds.iter().enumerate() {
            let start = centre.map_or(lower, |centre| (&centre[column]).clamp(lower, upper));
            if lower < upper {
                places[column] = Some(columns.len());
                columns.push(column);
                open_bounds.push((lower.clone() - start, upper.clone() - start));
            }
            origin.push(start.clone());
        }
        Self { columns, bounds: open_bounds, origin, places }
    }

    /// A row over the old columns, as one over these. `narrow` takes a side back to a word, if it may be that large.
    pub fn restrict(&self, row: &Row<W>, narrow: impl Fn(W::Sum) -> Option<W>) -> RestrictedRow<W> {
        let terms = row.terms.iter().filter_map(|(column, factor)| Some((self.places[*column]?, factor)));
        let (at_origin, activity) = (row.activity(&self.origin), activity(terms.clone(), &self.bounds));
        let sides = match live_sides(row.sides.map(|side| W::Sum::from(side.clone()) - &at_origin), &activity) {
            None => return RestrictedRow::Infeasible,
            Some(Interval { lower: None, upper: None }) => return RestrictedRow::Redundant,
            Some(sides) => sides,
        };
        let terms = terms.map(|(column, factor)| (column, factor.clone())).collect();
        match tightened_within(terms, sides, activity, &self.bounds, narrow) {
            Some(row) if row.sides.upper.is_some() && row.sides.lower > row.sides.upper => RestrictedRow::Infeasible,
            Some(row) => RestrictedRow::Open(row),
            None => RestrictedRow::TooLarge,
        }
    }
}
