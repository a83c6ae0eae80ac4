//! The numbers that steer the `lattice` engine.

run_limits::tuning! {
    /// These decide how soon an answer comes, never what it is. Work is in rough nanoseconds.
    struct Tuning as TUNING {
        /// Enumeration takes too long beyond about this many items, in a whole problem or in a sub-box.
        most_items: usize = 160,
        /// With longer bounds, windows come first: reduction is slow there, and an arbitrary solution worthless.
        vast_bits: u64 = 32,

        // Windows of objective values.

        /// The bits of the first window while no solution is known. A wider one holds more, and is slower to search.
        opening_bits: u64 = 10,
        /// After `n` empty windows, the next has `n^2` over this many bits. More keeps them narrow, and numerous.
        widening_divisor: u64 = 4,
        /// A window of this much work is followed by a descent, which delays the proof but gives a limit more to show.
        long_window_work: u64 = 1_000_000_000,
        /// The descent gets the window's work over this.
        descent_work_divisor: u64 = 4,
        /// Each of its steps asks for the gap over this. Smaller steps are easier, and more are needed.
        descent_step_divisor: u32 = 4,

        // Listing the solutions of the equations alone.

        /// It is tried only if a cost or a bound has more bits. With fewer, windows are quick enough.
        listing_long_bits: u64 = 60,
        /// The list must be expected to have at most `2^this` points. More tries it oftener, and in vain.
        listing_expected_bits: f64 = 10.0,
        /// It is given up at so many, since equations with structure have more solutions than their length suggests.
        most_listed: u64 = 50_000,

        // Sub-boxes of a wide face.

        /// The most rows. Each needs more free items.
        sub_box_rows: usize = 16,
        /// The least share of coefficients that are not 0. Sparser rows would have too few of the free items.
        sub_box_density: f64 = 0.5,
        /// By attempt, the bits by which points outnumber their sums. More make a hit likelier, and the search slower.
        surplus_bits: [f64; 4] = [12.0, 18.0, 24.0, 32.0],
        /// The face must have this many times the items of the sub-box, or it might as well be searched whole.
        least_shrinking: f64 = 1.5,
        /// A free item's most steps. With more, fewer items are free, but their sums spread wider.
        widest_range: f64 = 3.0,
        /// The most sweeps of coordinate descent. More centre the sub-box better.
        centring_sweeps: usize = 50,
        /// A row that keeps less of its length beside the earlier ones depends on them. The rest is rounding noise.
        least_independence: f64 = 1e-9,
    }
}
