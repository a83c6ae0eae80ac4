//! The numbers that steer the `series` engine. Work is in rough nanoseconds.

run_limits::tuning! {
    /// No value here can change a count, only whether it is attempted and how long it takes.
    struct Tuning as TUNING {
        // Threads
        /// Less work than this, over all primes, is not worth starting threads for.
        parallel_work: f64 = 2e7,
        /// Threads are added while they fit the memory limit over this. Higher leaves more to other engines.
        thread_memory_divisor: u64 = 2,

        // The table
        /// The greedy order is left out if terms times columns exceed this. It may shrink tables, but delays the plan.
        most_greedy_visits: usize = 1_000_000,
        /// The cells that are filled at a time. More have less overhead, until they outgrow the cache.
        block_cells: i64 = 1 << 12,
        /// Up to this bound of a column, summing all its copies is as cheap as sliding the window.
        short_window: i64 = 2,
        /// Longer runs of cells are added in vectors, which costs a call to choose the instruction set.
        most_scalar_cells: usize = 8,
        /// The work between looks at the limits. Less stops sooner, with more overhead.
        work_per_check: u64 = 1 << 16,

        // Halving
        /// A bound's factor is multiplied out up to about this many times the total weight: longer, but fewer, runs.
        short_factor_ratio: usize = 4,
        /// Halving is given up if the other factors' product has more terms, since each takes a run of its own.
        most_runs: usize = 1 << 12,

        // Cones
        /// Cones are not tried on more columns, where the vertices are too many in all but trivial cases.
        most_cone_columns: usize = 64,
        /// The same for rows.
        most_cone_rows: usize = 128,
        /// Up to this index of a cone, every multiple of each row is tried. Beyond it, LLL is cheaper.
        small_index: i64 = 64,
        /// The vertices between reports of progress. Fewer keep it fresher, with more overhead.
        vertices_per_report: usize = 256,
    }
}
