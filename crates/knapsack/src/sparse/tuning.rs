//! The numbers that steer the `sparse` engine.

run_limits::tuning! {
    /// These decide how soon an answer comes, never what it is. Work is in rough nanoseconds.
    struct Tuning as TUNING {
        // Passes.

        /// The items that the first cutoff leaves open. More save passes, and make the first one dearer.
        first_open_items: usize = 12,
        /// A smaller reduced cost counts as 0 when open items are counted. It is the relaxation's noise.
        least_reduced_cost: f64 = 1e-6,
        /// The states that a layer of the first pass may keep. More find a better solution, later.
        first_width: usize = 64,
        /// The factor on the width after a truncated pass. A larger one repeats less work, and overshoots more.
        width_growth: usize = 4,
        /// A pass with more states is costly. Below that, heuristics would cost more than the passes they save.
        costly_states: usize = 10_000,
        /// The bits by which the gap grows after a pass without states. More skip such passes, and overshoot more.
        empty_widening: usize = 2,
        /// Work that changes by at most one part in so many is flat: a wider gap costs nothing.
        flat_work_parts: usize = 50,
        /// The factor on the gap's growth in bits while the work is flat. The trade is that of `empty_widening`.
        flat_speed_up: usize = 4,
        /// Costly work that rises by at most one part in so many is slow to rise, so fewer and longer steps pay.
        slow_work_parts: usize = 4,
        /// The factor on the gap's growth in bits while that lasts.
        slow_speed_up: usize = 2,
        /// A beam search opens this many times the items of the pass before it. More reach farther, less thoroughly.
        beam_opening: usize = 4,
        /// Its width is that pass's over this. A narrower one delays the proof less, and finds less.
        beam_narrowing: usize = 16,
        /// Rounds of propagation and dual fixing, and bound changes for each item in one. More only let bounds creep.
        core_rounds: usize = 8,

        // The relaxation at the root.

        /// The simplex may go through the terms so many times for each row. More give a closer bound, later.
        root_sweeps_per_row: u64 = 50,
        /// It is allowed so many more rows than it has, so that a small one is not cut short.
        root_spare_rows: u64 = 10,
        /// Multiples of the costs' range at which a Farkas ray is tried. Large ones gain more, but so does the margin.
        farkas_scales: [f64; 3] = [1.0, 1e4, 1e8],

        // Layers over several rows.

        /// The states that one thread bounds in a row. Longer runs reuse multipliers better, and share out worse.
        chunk_states: usize = 1 << 14,
        /// The simplex's work that each state pays for. More gives closer bounds, and slower layers.
        simplex_work_per_state: usize = 100,
        /// The same for each open row of the state.
        simplex_work_per_row: usize = 8,
        /// A solve that rules out its state earns this many times its work, so the simplex runs more where it prunes.
        simplex_reward: f64 = 1.5,
        /// Sampled states lie this power of the layer's size apart. Closer ones choose the item better, and cost more.
        sample_spacing_power: f64 = 0.8,
        /// The least such distance, so that a small layer is not solved whole.
        least_sample_spacing: f64 = 4.0,
        /// A search is taken to grow as this power of its gap. A higher one favours items that use gap both ways.
        growth_power: i32 = 6,
        /// A value farther than this from both choices is fractional. Less is the simplex's noise.
        least_fraction: f64 = 1e-6,
        /// The least share of the gap that moving a fractional item is taken to use. More favours such items.
        least_gap_share: f64 = 0.05,
        /// A lower share shows a degenerate basis, whose price for the move says nothing.
        degenerate_below: f64 = 1e-4,
        /// The share that is assumed then. More favours items without a price over those with a low one.
        degenerate_gap_share: f64 = 0.15,
        /// Scores at which one choice fails and the other is free. A wider range saves samples, but keeps stale ones.
        forced_scores: std::ops::Range<f64> = 0.999..1.02,

        // The classical knapsack.

        /// It needs more items than this. With fewer, passes take no time either, and do better on wide ranges.
        classical_items: usize = 32,
        /// The work of the opening, for each item. More settles more knapsacks there, and delays the other engines.
        opening_work: u64 = 20_000,
        /// The work for each item before solutions are shared in mid-search, which takes an exact check of each.
        share_after_work: u64 = 2_000,
        /// If the heaviest item fits fewer times, a knapsack is *coarse*: passes, with heavy items first, do better.
        coarse_copies: i64 = 4,
        /// The states at which a core leaves a coarse knapsack to passes. More let it finish what it has begun.
        most_coarse_core_states: usize = 1 << 11,
        /// The same for any other knapsack.
        most_core_states: usize = 1 << 22,
        /// While steps give no new state, the old ones are pruned once in so many. Each time takes a scan.
        pruning_period: usize = 8,
        /// The first pairing waits for its own work over this. Sooner finds an exact fill earlier, from fewer states.
        first_pairing_divisor: u64 = 4,
        /// Each later one waits for at least the core's work so far over this. The trade is the same.
        pairing_divisor: u64 = 2,
        /// The divisibility bound gives up after so many lattice lines. A reduced basis needs only a few.
        most_lattice_lines: usize = 64,
        /// The work for each item before the split on the count is tried. Sooner wastes its set-up on easy knapsacks.
        split_after_work: u64 = 100,
        /// A core's work is taken to grow as this power of its gap. A higher one gives the split more.
        split_gap_power: i32 = 2,
        /// The split gets at most this many times the work of the plain core, which may still end first.
        most_split_share: f64 = 16.0,
        /// The surcharge is chosen on so many moves to each side of the break item. More choose better, and slower.
        surcharge_moves: usize = 400,
        /// The most rounds of that choice, each of which sorts those moves.
        surcharge_rounds: usize = 30,
        /// It ends once a round gains no more than this, which is little beside whole gains.
        surcharge_tolerance: f64 = 0.01,
        /// The step-off takes only lighter items, since its table has a cell for each weight up to the heaviest.
        step_off_heaviest: i64 = 1 << 23,
        /// It gives up beyond this weight, and so leaves time for the core. Its places have 32 bits.
        step_off_farthest: i64 = 1 << 27,
        /// With fewer items, a pass costs less than the cardinality bound that might spare it.
        cardinality_items: usize = 24,

        // Meeting in the middle with costs.

        /// The pieces of both halves together. With more, a list is too long unless nearly all its weights coincide.
        most_halves_pieces: u64 = 200,
        /// The states of one half. Longer lists take more time than bounds and lattices are likely to.
        most_half_states: usize = 1 << 24,
        /// A row is long if a coefficient has more bits. Others reach few weights, so passes merge their states.
        long_row_bits: u64 = 32,

        // Meeting in the middle without costs.

        /// Slacks must have less than this share of the other items' bits, since it goes through their values too.
        meeting_slack_share: f64 = 0.5,
        /// The most sums of a quarter. More take on uneven boxes, in more memory. Their numbers have 32 bits.
        most_quarter_sums: u64 = 1 << 20,
        /// A quarter's sums in each residue class. More save scans of the quarters, and make the index larger.
        sums_per_class: usize = 8,
        /// The slots for each pair in the index. More make a miss cheaper, and take more of the cache.
        slots_per_pair: usize = 16,
        /// The most pairs in the index. Fewer take less memory, and more scans. Their places have 32 bits.
        most_indexed_pairs: u64 = 1 << 24,
        /// With fewer pairs, threads cost more than they save.
        parallel_pairs: u64 = 1 << 20,

        // Counting.

        /// The most bytes for remembered counts. More save repeats, but are slow to give back at a limit.
        walk_memory: u64 = 1 << 28,
    }
}

const _: () = assert!(TUNING.step_off_farthest + TUNING.step_off_heaviest < 1 << 32);
