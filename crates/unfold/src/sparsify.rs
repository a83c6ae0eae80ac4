//! A change of basis that makes equations sparse, so that each slack stands in one of them.
//!
//! Each step adds a multiple of one equation to another, or scales one. That can be undone, so it keeps the solutions.

use int_rows::{Sorting, columns, nearest};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};
use run_limits::{Limits, Stop};

use super::equation::{Equation, bits, less, primitive, work};
use super::tuning::TUNING;

/// Equations that span the same lattice with fewer terms. A term counts for the length of its item's bound.
pub(super) fn sparsify(equations: &[Equation], bounds: &[BigInt], limits: &Limits) -> Result<Vec<Equation>, Stop> {
    let mut best = descend(equations.to_vec(), bounds, limits)?;
    if let Some(eliminated) = eliminate_wide_items(best.clone(), bounds, limits)? {
        let size = |equations: &Vec<Equation>| -> u64 {
            equations.iter().flat_map(|equation| &equation.terms).map(|term| bounds[term.0].bits()).sum()
        };
        best = std::cmp::min_by_key(best, descend(eliminated, bounds, limits)?, size);
    }
    free_slacks(&mut best, bounds, limits)?;
    let is_falling = |equation: &Equation| {
        2 * equation.terms.iter().filter(|term| term.1.is_negative()).count() > equation.terms.len()
    };
    Ok(best
        .into_iter()
        .map(|equation| if is_falling(&equation) { equation.map(|number| -number) } else { equation })
        .collect())
}

/// Takes the slack of one inequality out of another, although that may bring more terms back.
fn free_slacks(equations: &mut [Equation], bounds: &[BigInt], limits: &Limits) -> Result<(), Stop> {
    limits.spend(equations.iter().map(|equation| work(&equation.terms)).sum())?;
    let columns = columns(equations, bounds.len());
    let has_slack = |equation: &Equation| {
        let widest = equation.terms.iter().map(|term| &bounds[term.0]).max();
        equation
            .terms
            .iter()
            .any(|(item, factor)| columns[*item].len() == 1 && factor.bits() == 1 && Some(&bounds[*item]) == widest)
    };
    let has_slack: Vec<_> = equations.iter().map(has_slack).collect();
    for (item, column) in columns.iter().enumerate() {
        // The widest item of an equation without a slack of its own becomes one, if it leaves the only other.
        let [first, second] = &column[..] else { continue };
        let ((source, unit), (target, factor)) = if has_slack[first.0] { (second, first) } else { (first, second) };
        let is_widest = equations[*source].terms.iter().all(|term| term.0 == item || bounds[term.0] < bounds[item]);
        if has_slack[*target] && !has_slack[*source] && unit.bits() == 1 && is_widest {
            limits.spend(2 * work(&equations[*target].terms))?;
            equations[*target] = less(&equations[*target], &(factor * unit), &equations[*source]);
        }
    }
    Ok(())
}

/// Shortens each equation by the others until none changes.
fn descend(mut equations: Vec<Equation>, bounds: &[BigInt], limits: &Limits) -> Result<Vec<Equation>, Stop> {
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for index in 0..equations.len() {
            let mut equation = std::mem::take(&mut equations[index]);
            has_changed |= shorten(&mut equation, &equations, bounds, limits)?;
            equations[index] = primitive(equation);
        }
    }
    Ok(equations)
}

/// Subtracts multiples of the others while that removes terms. True if it did.
pub(super) fn shorten(
    equation: &mut Equation,
    others: &[Equation],
    bounds: &[BigInt],
    limits: &Limits,
) -> Result<bool, Stop> {
    let mut has_changed = false;
    loop {
        limits.spend(30 * others.iter().map(|other| other.terms.len() as u64).sum::<u64>())?;
        let moves = others.iter().filter_map(|other| Some((best_multiple(equation, other, bounds)?, other)));
        let Some(((_, times), other)) = moves.max_by_key(|((gain, _), _)| *gain) else { return Ok(has_changed) };
        limits.spend(2 * work(&equation.terms))?;
        (*equation, has_changed) = (less(equation, &times, other), true);
    }
}

/// The multiple of `other` that cancels most of the equation without much lengthening its coefficients.
///
/// Before it comes its gain: the terms that it cancels less the *fill*, which is those that it brings in.
fn best_multiple(equation: &Equation, other: &Equation, bounds: &[BigInt]) -> Option<(u64, BigInt)> {
    let (mut fill, mut multiples) = (0, Vec::new());
    for (item, factor) in &other.terms {
        match equation.coefficient(*item) {
            None => fill += bounds[*item].bits(),
            Some(own) if own.bits() >= factor.bits() => multiples.push((own, factor, bounds[*item].bits())),
            Some(_) => {}
        }
    }
    if multiples.iter().map(|multiple| multiple.2).sum::<u64>() <= fill {
        return None;
    }
    let exact = |(own, factor, size): (&BigInt, &BigInt, u64)| own.is_multiple_of(factor).then(|| (own / factor, size));
    let mut multiples: Vec<_> = multiples.into_iter().filter_map(exact).collect();
    multiples.order();
    let room = (bits(&equation.terms) + TUNING.cancelling_growth_bits).checked_sub(bits(&other.terms))?;
    let groups = multiples.chunk_by(|a, b| a.0 == b.0).filter(|group| group[0].0.bits() <= room);
    let (cancelled, times) = groups.map(|group| (group.iter().map(|entry| entry.1).sum::<u64>(), &group[0].0)).max()?;
    (cancelled > fill).then(|| (cancelled - fill, times.clone()))
}

/// Gauss-Jordan elimination on the widest items, which undoes a mix of dense rows. `None` if it changes nothing.
fn eliminate_wide_items(
    mut equations: Vec<Equation>,
    bounds: &[BigInt],
    limits: &Limits,
) -> Result<Option<Vec<Equation>>, Stop> {
    let mut items: Vec<_> = (0..bounds.len()).filter(|&item| bounds[item].bits() > 1).collect();
    items.order_by(|&a, &b| bounds[b].cmp(&bounds[a]));
    let longest = |equations: &[Equation]| equations.iter().map(|equation| bits(&equation.terms)).max().unwrap_or(0);
    let (most_bits, mut settled, mut has_changed) = (longest(&equations) + TUNING.elimination_growth_bits, 0, false);
    for item in items.into_iter().take(equations.len()) {
        // Euclid's algorithm among the equations that have no item of their own yet.
        loop {
            limits.spend(20 * equations.len() as u64)?;
            let factors =
                (settled..equations.len()).filter_map(|row| Some((equations[row].coefficient(item)?.magnitude(), row)));
            let Some((_, pivot)) = factors.min() else { break };
            equations.swap(settled, pivot);
            let source = std::mem::take(&mut equations[settled]);
            let factor = source.coefficient(item).expect("the pivot is not 0");
            for equation in &mut equations {
                let Some(times) =
                    equation.coefficient(item).map(|own| nearest(own, factor)).filter(|times| !times.is_zero())
                else {
                    continue;
                };
                limits.spend(2 * work(&equation.terms))?;
                (*equation, has_changed) = (less(equation, &times, &source), true);
            }
            equations[settled] = source;
            if equations[settled + 1..].iter().all(|equation| equation.coefficient(item).is_none()) {
                settled += 1;
                break;
            }
        }
    }
    Ok((has_changed && longest(&equations) <= most_bits).then_some(equations))
}
