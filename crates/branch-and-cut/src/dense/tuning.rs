//! The numbers that steer the `dense` engine. Work is in rough nanoseconds, and costs are scaled to at most 1 an item.

run_limits::tuning! {
    /// No value here can change the optimum, only how soon it is found and proved.
    struct Tuning as TUNING {
        // The program
        /// A row or objective whose numbers differ by so many bits is declined: floats would miss the short ones.
        spread_bits: u64 = 40,
        /// Power iterations that choose each item's sign in the count. More cost a pass over the matrix each.
        sign_iterations: usize = 3,

        // Scouts: the heuristic passes before the proof
        /// The scaled reduced cost up to which the first scout leaves a column open. Lower is quicker but finds less.
        first_price: f64 = 1.0 / 512.0,
        /// The largest share of the gap that a scout lets a column use. Nearer to 1, it costs as much as the proof.
        last_share: f64 = 0.3,
        /// A scout is cheap below this work plus `cheap_first_passes`. Higher hurries through more of the scouts.
        cheap_work: u64 = 200_000,
        /// The multiple of the first pass's work in that threshold, which scales it with the size of the program.
        cheap_first_passes: u64 = 10,
        /// The factor on the price after a cheap scout. Higher means fewer scouts, each further beyond the last.
        cheap_price_growth: f64 = 2.0,
        /// The same after any other scout, where overshooting is dear.
        price_growth: f64 = 1.4,
        /// Scouts end once one finds nothing in less than this percentage of the last one's work. Higher ends sooner.
        stalled_work_percent: u64 = 150,

        // The pool and the dives
        /// A branch goes to the pool after waiting for the work so far over this. Higher is closer to best-first.
        patience_divisor: u64 = 50,
        /// The least such wait, since each box from the pool needs a new tableau.
        least_patience: u64 = 100_000,
        /// The longest such wait, so that the bound keeps rising and other threads get boxes.
        most_patience: u64 = 20_000_000,
        /// Other threads join after this much work. Sooner, starting them would outweigh a small search.
        work_alone: u64 = 2_000_000,
        /// While the pool is larger, dives keep their branches: less memory, but a bound that rises more slowly.
        most_pool_bytes: u64 = 64 << 20,
        /// The same holds while the pool exceeds the memory limit over this.
        pool_memory_divisor: u64 = 4,
        /// The work between two looks at the limits and the incumbent. Less reacts sooner, with more overhead.
        work_per_check: u64 = 50_000,

        // The simplex method
        /// How far a basic variable may lie outside its range. Less chases rounding noise; more weakens bounds.
        feasibility_tolerance: f32 = 5e-5,
        /// Smaller entries are never pivots. Lower keeps more candidates, but magnifies rounding errors.
        smallest_pivot: f32 = 2e-5,
        /// Added to reduced costs in ratios, so that the largest pivot wins a tie. More distorts the ratio test.
        cost_perturbation: f32 = 1e-6,
        /// After so many bound flips, a ratio test sorts the columns once instead of sweeping them for each flip.
        flips_before_sorting: u64 = 8,
        /// Pivots before a node counts as cycling and is halved blindly. Fewer give up on sound solves too.
        base_pivots: usize = 50,
        /// The further pivots for each eight rows.
        pivots_per_vector: usize = 40,
        /// How far the tableau's cost must pass the cutoff before a proof is tried. Less makes more tries fail.
        proof_leeway: f64 = 1e-4,
        /// A dual step that is to refute a node aims at this many gaps. Longer steps widen the rounding margin.
        overshoot_factor: f32 = 2.0,
        /// The scaled cost that it aims for beyond that, to clear the margin where the gap is tiny.
        overshoot_cost: f32 = 0.1,

        // Branching
        /// A value this near to an integer is not branched on. Less branches on noise; more halves boxes blindly.
        integrality_tolerance: f32 = 1e-3,
        /// The share of the gap added to an item's reduced cost. Higher keeps the cheapest columns from dominating.
        item_damping: f32 = 0.1,
        /// The same for a logical variable.
        logical_damping: f32 = 0.08,
        /// Added to the gap, so that the estimates still tell variables apart where it is 0.
        gap_perturbation: f32 = 1e-6,
        /// How fast a subtree is taken to shrink as rounding uses up the gap. Higher favours two even children.
        subtree_steepness: f32 = 2.5,

        // Meeting in the middle
        /// On fewer columns, a tree ends sooner than an index is built.
        fewest_meeting_columns: usize = 20,
        /// Each further inner flip doubles the index and spares queries. At most 16, as sets are numbered in `u16`.
        most_inner_flips: usize = 15,
        /// A thread's index may take the memory limit over this. Higher means fewer inner flips if memory is short.
        index_memory_divisor: u64 = 16,
        /// A node that would take more is branched on first. Higher delays the looks at limits and incumbent.
        most_meeting_work: f64 = 5e6,
        /// A tree is forecast to take `tree_work * sets^tree_power`, if `sets` of flips fit the gap.
        tree_work: f64 = 200.0,
        /// Raising this or `tree_work` sends more nodes to meeting in the middle.
        tree_power: f64 = 0.67,
        /// The steps of the gap by which those sets are counted. More give a better forecast, more slowly.
        gap_steps: usize = 32,
        /// The standard deviations of a lane's sums that the index's levels span. Wider is coarser in the middle.
        level_span: f32 = 4.5,
        /// A search is given up at this multiple of its forecast. Higher finishes more, and wastes more on the rest.
        meeting_overrun: u64 = 4,
        /// After the `k`th overrun, this times `k^2` nodes are left to branching. Higher distrusts forecasts longer.
        overrun_pause: u64 = 100,
    }
}
