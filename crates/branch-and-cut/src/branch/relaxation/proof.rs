//! The exact bound that rounded multipliers give, in 128 bits.
//!
//! For integer multipliers y, the reduced costs are `d = scale * c - y A`. Every point that satisfies the rows has
//! `scale * c . x >= y . sides + d . x`, and the least of that over the box is the bound. The scale is chosen from the
//! masses of the rows, so that no sum should overflow. The masses are floats, so every step is checked too, and a
//! combination that overflows is given up.
//!
//! Source: Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear programming" (2004).

use int_rows::float::times_power_of_two;
use int_rows::{Row, Side, Signed, Word};
use num_integer::Integer;

use crate::branch::domain::{Domain, Failure, Literal};

/// No sum has more bits.
const SUM_BITS: f64 = 120.0;
/// The bits of the largest multiplier.
const MULTIPLIER_BITS: f64 = 61.0;

/// What a proof reads of the relaxation. Each mass bounds a sum of magnitudes over the box, sides included.
pub(super) struct Rows<'a> {
    pub(super) rows: &'a [Row<i64>],
    pub(super) masses: &'a [f64],
    pub(super) costs: &'a [i64],
    pub(super) cost_mass: f64,
}

#[derive(Clone, Default)]
pub(in crate::branch) struct Proof {
    /// A power of two, or 0 in a proof of infeasibility.
    scale: i128,
    multipliers: Vec<(usize, i128)>,
    /// By column.
    pub(super) reduced_costs: Vec<i128>,
    /// The bound, times the scale.
    least: i128,
    /// How many more bits the multipliers could have.
    spare_bits: i64,
    pub(super) work: u64,
}

impl Proof {
    /// Rounds the multipliers and evaluates them. Without `has_costs`, the aim is to prove infeasibility.
    pub(super) fn set(&mut self, floats: &[(usize, f64)], has_costs: bool, rows: &Rows, domain: &Domain) {
        let largest = floats.iter().fold(f64::from(has_costs), |most, entry| entry.1.abs().max(most));
        let mass = floats.iter().map(|&(row, value)| value.abs() * rows.masses[row]).sum::<f64>();
        let most_bits = SUM_BITS - (mass + if has_costs { rows.cost_mass } else { 0.0 } + largest).log2();
        let bits = (MULTIPLIER_BITS - largest.log2()).min(most_bits).floor();
        self.multipliers.clear();
        if bits.is_finite() && (bits >= 0.0 || !has_costs) {
            let round = |&(row, value): &(usize, f64)| (row, i128::from(times_power_of_two(value, bits as i64) as i64));
            self.multipliers.extend(floats.iter().map(round));
            (self.scale, self.spare_bits) = (if has_costs { 1 << bits as u32 } else { 0 }, (most_bits - bits) as i64);
        } else {
            (self.scale, self.spare_bits) = (i128::from(has_costs), 0);
        }
        self.evaluate(rows, domain);
    }

    /// Adds corrections, in units of the present multipliers, with as many more bits as there is room for.
    pub(super) fn correct(&mut self, corrections: &[(usize, f64)], rows: &Rows, domain: &Domain) {
        let mass = corrections.iter().map(|&(row, value)| value.abs() * rows.masses[row]).sum::<f64>();
        let bits = self.spare_bits.min((SUM_BITS - (mass + 1.0).log2()) as i64).min(50);
        if bits < 1 || !mass.is_finite() {
            return;
        }
        // Any multipliers give a valid bound, so these may saturate. The scale has at most 61 + 50 bits.
        let mut dense = vec![0_i128; rows.rows.len()];
        self.multipliers.iter().for_each(|&(row, times)| dense[row] = times.saturating_mul(1 << bits));
        for &(row, value) in corrections {
            dense[row] = dense[row].saturating_add(times_power_of_two(value, bits).round() as i128);
        }
        self.multipliers = dense.into_iter().enumerate().collect();
        (self.scale, self.spare_bits) = (self.scale << bits, 0);
        self.evaluate(rows, domain);
    }

    fn evaluate(&mut self, rows: &Rows, domain: &Domain) {
        if self.combine(rows, domain).is_none() {
            // Without multipliers this is the box's own bound, which the program's numbers keep within 128 bits.
            (self.scale, self.spare_bits) = (self.scale.min(1), 0);
            self.multipliers.clear();
            self.combine(rows, domain).expect("the cost of every point of the box fits");
        }
    }

    /// `None` if a sum overflows.
    fn combine(&mut self, Rows { rows, costs, .. }: &Rows, domain: &Domain) -> Option<()> {
        let side = |row: usize, times: i128| rows[row].sides.end(if times > 0 { Side::Lower } else { Side::Upper });
        self.multipliers.retain(|&(row, times)| times != 0 && side(row, times).is_some());
        // No cost is longer than all of them ored together, so one check covers every product with the scale.
        let longest = costs.iter().fold(0, |all, cost| all | cost.unsigned_abs());
        i128::from(longest).checked_mul(self.scale)?;
        self.reduced_costs.clear();
        let shift = self.scale.trailing_zeros();
        self.reduced_costs.extend(costs.iter().map(|&cost| i128::from(cost).checked_shl(shift).unwrap_or(0)));
        let mut least = 0_i128;
        for &(row, times) in &self.multipliers {
            least = least.checked_add(product(times, *side(row, times)?)?)?;
            for &(column, factor) in &rows[row].terms {
                self.reduced_costs[column] = self.reduced_costs[column].checked_sub(product(times, factor)?)?;
            }
            self.work += 3 * rows[row].terms.len() as u64 / 2 + 20;
        }
        for (column, &cost) in self.reduced_costs.iter().enumerate() {
            let (lower, upper) = domain.range(column);
            let end = if cost > 0 { lower } else { upper };
            if end != 0 {
                least = least.checked_add(product(cost, end)?)?;
            }
        }
        self.work += 4 * costs.len() as u64;
        self.least = least;
        Some(())
    }

    /// Whether this bounds the costs, rather than aims at infeasibility.
    pub(super) fn has_costs(&self) -> bool {
        self.scale > 0
    }

    /// No point of the box that satisfies the rows costs less.
    pub(super) fn bound(&self) -> i128 {
        Integer::div_ceil(&self.least, &self.scale.max(1))
    }

    /// The same before rounding up, roughly.
    pub(super) fn rough_bound(&self) -> f64 {
        self.least.float() / self.scale.max(1).float()
    }

    /// A column's reduced cost, roughly.
    pub(in crate::branch) fn reduced_cost(&self, column: usize) -> f64 {
        self.reduced_costs.get(column).map_or(0.0, |cost| cost.float() / self.scale.max(1).float())
    }

    /// How far the bound may rise before it passes the cutoff, times the scale. Negative if it has.
    fn gap(&self, cutoff: Option<i128>) -> Option<i128> {
        if self.scale == 0 {
            self.least.checked_neg()
        } else {
            cutoff?.checked_mul(self.scale)?.checked_sub(self.least)
        }
    }

    /// The columns with a reduced cost, each signed so that this is positive.
    fn terms(&self) -> impl Iterator<Item = (Signed, i128)> + '_ {
        let signed = |column, cost: i128| Signed::new(column, if cost > 0 { Side::Lower } else { Side::Upper });
        let costs = self.reduced_costs.iter().enumerate().filter(|term| *term.1 != 0);
        costs.map(move |(column, &cost)| (signed(column, cost), cost.saturating_abs()))
    }

    /// Why the box that was evaluated holds no point within the cutoff, if this proves so.
    pub(super) fn refutation(&self, domain: &Domain) -> Option<Failure> {
        let surplus = self.gap(domain.cutoff()).filter(|&gap| gap < 0).map(|gap| -(gap + 1))?;
        let terms = self.terms().filter(|term| domain.propagator().latest(term.0).is_some()).collect();
        Some(Failure::Sum { terms, surplus })
    }

    /// Reduced-cost fixing: the bounds that points within the cutoff satisfy. `lower` is the box that was evaluated.
    pub(in crate::branch) fn fixings(&self, lower: &[i64], cutoff: Option<i128>) -> Vec<Literal> {
        let Some(gap) = self.gap(cutoff) else { return Vec::new() };
        let limit = |(variable, cost): (Signed, i128)| {
            let (least, range) = (lower[variable.index()], -lower[(!variable).index()] - lower[variable.index()]);
            let cuts =
                range > 0 && (cost > gap || range > 1 && cost.checked_mul(range.into()).is_none_or(|rise| rise > gap));
            // Where it cuts, the steps are fewer than the range, so the new bound fits its word.
            let steps = || if cost > gap { -i64::from(gap < 0) } else { (gap / cost) as i64 };
            cuts.then(|| Literal { variable: !variable, value: -(least + steps()) })
        };
        self.terms().filter_map(limit).collect()
    }
}

/// `None` if it overflows. Two words multiply in one instruction, and cannot.
#[inline]
fn product(long: i128, short: i64) -> Option<i128> {
    i64::try_from(long).map_or_else(|_| long.checked_mul(short.into()), |word| Some(word.times(&short)))
}

#[cfg(test)]
mod tests {
    use int_rows::Interval;
    use search_core::DebugSolution;

    use super::*;
    use crate::branch::program::Program;

    #[test]
    fn a_combination_that_overflows_leaves_the_bound_of_the_box() {
        let rows = vec![Row::new([(0, 1 << 60), (1, 1 << 60)], Interval::at_least(1))];
        let program = Program { costs: vec![1, -1], bounds: vec![(0, 1 << 30); 2], rows, cuts: Vec::new() };
        // These masses are false, so the multiplier gets 61 bits and the sum would need 151.
        let rows = Rows { rows: &program.rows, masses: &[1.0], costs: &program.costs, cost_mass: 1.0 };
        let mut proof = Proof::default();
        proof.set(&[(0, 1.0)], true, &rows, &Domain::new(&program, DebugSolution::NONE));
        assert_eq!(proof.bound(), -1 << 30);
    }
}
