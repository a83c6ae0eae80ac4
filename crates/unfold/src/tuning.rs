//! The numbers that steer unfolding. Work is in rough nanoseconds.

run_limits::tuning! {
    /// No value here can change the solutions of the rows, only how many rows are found and how soon.
    struct Tuning as TUNING {
        // Which equations are tried
        /// A capacity below about this power of the number of items is not tried. Lower tries more plain knapsacks.
        least_capacity_power: u64 = 2,
        /// A longer capacity, with costs and no guides, gives unfolding a larger share at the engines' expense.
        pressing_capacity_bits: u64 = 64,
        /// So does a guide with longer coefficients.
        pressing_guide_bits: u64 = 32,
        /// An equation with longer coefficients is taken for a fold. Lower spends more work on true rows.
        row_bits: u64 = 16,
        /// So is one that is longer than the median equation by this many bits, or twice as long.
        surplus_bits: u64 = 3,
        /// With fewer equations the median may itself be a fold, so all are tried.
        least_rows_for_median: usize = 4,
        /// When so many of the longest folds have no digit, the shorter ones are given up.
        most_folds: usize = 6,

        // Budgets
        /// The most work for one search. More recovers more rows, while the engines wait for their guides.
        work: u64 = 4_000_000_000,
        /// A search that runs out gets its work over this on top, to make the rows that it has sparse.
        last_sparsify_divisor: u64 = 4,
        /// What a quick search gives one digit. More leaves less to the thorough search, but fails more slowly.
        quick_digit_work: u64 = 40_000_000,
        /// The passes over the equation that it allows on top, so that long equations get their chance.
        quick_digit_passes: u64 = 60,
        /// It also allows the work so far over this, so that a run of successes is not given up lightly.
        quick_digit_divisor: u64 = 2,
        /// The choices of pivots with which a thorough search reads a fold. Each may cost as much as the first.
        pivot_seeds: usize = 4,
        /// The most for a basis reduction and the search after it. More reaches more items, and leaves digits less.
        reduction_work: u64 = 1_500_000_000,
        /// The most for that search, after which the rows that it has proved are taken.
        hyperplane_work: u64 = 700_000_000,
        /// The most for one linear program. One that is cut short gives a weaker bound.
        program_work: u64 = 200_000_000,

        // Proofs
        /// The linear programs omit smaller scaled coefficients. Higher is more stable, but weakens their bounds.
        negligible: f64 = 1e-10,
        /// The bits after the point that a multiplier keeps. More give tighter bounds, in longer numbers.
        multiplier_bits: i32 = 56,
        /// A value this near to an end of its range over the relaxation is worth refuting. Higher tries more in vain.
        border: f64 = 1e-5,
        /// A refutation goes on while each round takes so many bits off the objective's range. Lower persists longer.
        round_bits: u64 = 8,
        /// The rounds that it gets beyond those which use up that range, each for one more linear program.
        spare_rounds: u64 = 4,
        /// The changes of a bound that propagation may make. More refute more, but it can creep.
        changes_per_item: usize = 8,
        /// A row with more possible values is given up. Three allow the true one and a borderline one on either side.
        most_values: usize = 3,
        /// Rounding errors that vary by less are first tried against the box alone, which may spare a linear program.
        box_width: f64 = 2.5,

        // Multipliers for a digit
        /// The most bits of a top digit whose unit is one weight. More admit units that floats cannot rank.
        top_bits: u64 = 44,
        /// The weights that are ranked as that unit, each for a pass over the equation in floats.
        top_units_ranked: usize = 200,
        /// The best of those that are rounded, each for a pass in big integers.
        top_units_kept: usize = 12,
        /// Every fraction with a denominator up to this is tried for a bottom digit. Their number grows as its square.
        small_moduli: u32 = 12,
        /// The weights looked at for each of the `bottom_units`, since only those prime to the modulus will do.
        weights_per_unit: usize = 4,
        /// The items tried as the one with coefficient 1 in a bottom digit, each for a modular inverse and a rounding.
        bottom_units: usize = 3,
        /// The moduli tried as the multiplier of a long half, each for a search of the other half's moduli.
        half_moduli: usize = 8,

        // Moduli from common divisors
        /// Divisors are sought among so many of the widest items. More find more, for a gcd each.
        likely_slacks: usize = 48,
        /// The same among items of all sizes.
        divisor_sample: usize = 24,
        /// So many of the least weights are each compared with all of those.
        divisor_starts: usize = 3,
        /// The least divisors of each start that are tried in any case, each for a few roundings.
        kept_per_start: usize = 2,
        /// The neighbours in size whose divisor is taken together. Fewer share more by chance; more span several rows.
        neighbour_run: usize = 3,
        /// A longer common divisor is taken for a multiplier. Lower admits more that weights share by chance.
        chance_bits: u64 = 16,
        /// So many of the least divisors are ranked by the weights that they divide, each for a pass over all.
        moduli_ranked: usize = 96,
        /// The best of those that are tried, each for a few roundings.
        moduli_kept: usize = 24,

        // Choosing among roundings
        /// Added to a top rounding's width for each bit of its unit. A small unit takes several rows at once.
        top_score_per_bit: f64 = -0.75,
        /// The same for other roundings, where it is a large modulus that takes several rows at once.
        bottom_score_per_bit: f64 = 0.05,
        /// The roundings of each kind of digit that get a proof at first. More delay the other kinds.
        first_trials: usize = 2,
        /// The same once known rows have been added to improve the roundings. Each may cost linear programs.
        second_trials: usize = 8,
        /// The roundings modulo 2 that are looked at, each for a pass over the known rows.
        parity_roundings: usize = 200,
        /// How many of those get a proof.
        parity_trials: usize = 24,

        // Improving a rounding by known rows
        /// The most sweeps over the known rows. More get closer to integers, for a pass over all rows each.
        descent_sweeps: usize = 4,
        /// The entries looked at for each of the `descent_multiples`, since not every entry can be made whole.
        entries_per_multiple: usize = 4,
        /// The multiples of a row that a sweep compares, each for a pass over the row.
        descent_multiples: usize = 3,
        /// An entry with no larger error counts as whole already. Lower wastes multiples on rounding noise.
        whole_error: f64 = 1e-6,
        /// A multiple must take more than this off the width. Lower keeps sweeping for trifles.
        least_descent_gain: f64 = 1e-3,

        // Rounding single items the other way
        /// So many of the best roundings of each kind are corrected, as the last and dearest resort.
        corrected_roundings: usize = 3,
        /// The corrections of one rounding that get a proof: so many guesses, and then so many by tabu search.
        corrections: usize = 16,
        /// Those by tabu search for a top digit, whose signs are less in doubt.
        top_corrections: usize = 4,
        /// The guesses that differ from a rounding in one item. More crowd out other guesses.
        neighbours: usize = 8,
        /// Rounding towards 0 spares items with smaller errors, which lower digits of the other sign may have caused.
        least_error_by_sign: f64 = 0.01,
        /// Rounding by where items lie at the vertices spares those with smaller errors. Lower changes more of them.
        least_error_by_vertices: f64 = 0.3,
        /// The tabu search spares items with smaller errors. Lower gives it more moves to compare.
        least_tabu_error: f64 = 0.1,
        /// What it counts for widening the errors over the box. Lower fits the few known vertices more blindly.
        widening_penalty: f64 = 0.2,
        /// Its most moves, each for a pass over items and vertices.
        tabu_moves: usize = 24,
        /// An item is not rounded back within so many moves. More escape cycles, but bar good moves.
        tabu_tenure: usize = 4,

        // Pivots of the echelon form
        /// The terms that may be visited to choose one pivot. More leave shorter numbers, more slowly.
        pivot_trial_terms: usize = 400,
        /// The pivots that may be tried however long the row is.
        least_pivot_trials: usize = 4,
        /// The penalty for leaving a coefficient of the rare sign. Higher prefers one sign to short numbers.
        odd_sign_bits: f64 = 4.0,
        /// A sign is rare if fewer than one in so many terms have it. Higher penalises it in fewer equations.
        odd_sign_rarity: usize = 5,
        /// The bonus for each bit of the pivot's bound. Higher prefers likely slacks to short numbers.
        pivot_bound_bonus: f64 = 2.0,
        /// A row that is so many bits longer than an equation is taken for another fold, and not subtracted from it.
        echelon_growth_bits: u64 = 12,

        // Carry groups
        /// An equation with fewer terms is not tried as a carry group, and is left to the other ways.
        least_group_terms: usize = 16,
        /// The weights in which a group's modulus is sought. More miss it less often, for more long divisions.
        group_sample: usize = 8,
        /// The largest sum of an item's coefficients that is tried for each of them. More find denser groups.
        most_group_uses: u32 = 24,

        // Hyperplanes of a reduced basis
        /// Hyperplanes that lie closer in the cube `[-1, 1]^n` are not searched. Lower means more choices for each.
        least_spacing: f64 = 1.5,
        /// Below this, a sharp drop in spacing also ends the search. Higher may stop among steps that break rows.
        wide_spacing: f64 = 3.0,
        /// The factor that makes a drop sharp. Higher may go on into steps that keep the rows.
        spacing_drop: f64 = 1.4,
        /// The most choices kept at one depth. More get through harder stretches, for two linear programs each.
        most_choices: usize = 12,

        // Making rows sparse
        /// The bits by which a subtracted multiple may exceed an equation. More trade short numbers for few terms.
        cancelling_growth_bits: u64 = 2,
        /// The same for the result of eliminating the widest items.
        elimination_growth_bits: u64 = 8,
    }
}
