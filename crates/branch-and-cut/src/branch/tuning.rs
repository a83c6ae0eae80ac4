//! The tuning of `branch`.

run_limits::tuning! {
    /// What steers the search. No value here can change an answer. Work is counted in rough nanoseconds, and the size of
    /// a program is its terms, rows and columns together.
    struct Tuning as TUNING {
        // Before the root
        /// A smaller program gets no constructed solution, since its relaxation and a dive are as quick.
        large_size: u64 = 20_000,
        /// The construction gives up after so many passes over the program.
        construction_passes: u64 = 100,
        /// The search for symmetry, which most programs lack.
        symmetry_work: Work = Work { fixed: 2_000_000, per_size: 10_000, most: 200_000_000 },
        /// The search for a leader's orbit ends at this many columns that it could not reach.
        orbit_misses: usize = 3,
        /// A leader that fixes nothing only adds rows, which do more harm than good if they are more than this.
        longest_order: usize = 64,

        // The root
        /// The first try at the relaxation. If that is not enough, the methods that need none get a turn.
        first_relaxation_work: Work = Work { fixed: 1_000_000, per_size: 2000, most: u64::MAX },
        /// With so many rows a first-order method is among those. With fewer it would only delay the simplex method.
        first_order_rows: usize = 5000,
        /// Probing gets this much, and the work so far over `probing_divisor`.
        probing_work: u64 = 200_000,
        probing_divisor: u64 = 20,
        /// The first rounds of cuts in a whole search, and in a neighbourhood, which must stay cheap.
        rounds: usize = 50,
        neighbourhood_rounds: usize = 3,
        /// Those end after so many in a row that gain little.
        stalls: usize = 2,
        /// Little is less than this share of what all rounds have gained, plus this share of the gap.
        stall_share_of_gain: f64 = 0.02,
        stall_share_of_gap: f64 = 0.004,
        /// A cut leaves the relaxation after it has been slack for more rounds than this.
        cut_age: u32 = 3,
        /// Cutting resumes once all work has grown by this factor, and later if the last rounds were in vain.
        patience: u64 = 3,
        patience_in_vain: u64 = 5,
        /// Later cuts slow every node, so they stay only if they gain this share of the gap, plus this share of what the
        /// tree has gained by itself.
        later_share_of_gap: f64 = 0.03,
        later_share_of_tree: f64 = 0.3,

        // Restarts
        /// Each costs a new root.
        most_restarts: u32 = 20,
        /// The share of the columns that must be fixed for one: before the cuts, before the tree, and in the tree.
        restart_share_before_cuts: f64 = 0.4,
        restart_share_before_tree: f64 = 0.15,
        restart_share_in_tree: f64 = 0.3,
        /// That last share grows by the nodes searched over this, since a restart throws the tree away.
        old_tree: f64 = 50_000.0,
        /// So many of the first restarts may be made only to count the columns from the relaxation's point.
        recentrings: u32 = 3,
        /// The rounds of dual fixing in a restart or a neighbourhood. Each frees rows for the next, but ever fewer.
        dual_fixing_rounds: usize = 3,
        /// With long numbers, a box is shortened and searched afresh once the row at fault keeps so many more bits.
        reshortening_bits: u64 = 16,

        // Cuts
        /// What each family may spend in a round.
        separation_work: Work = Work { fixed: 500_000, per_size: 100, most: u64::MAX },
        /// Of two cuts whose angle has a greater cosine, only the better is taken.
        parallel: f64 = 0.8,
        /// A cut that is shallower than this share of the best one is not worth a row.
        least_share_of_efficacy: f64 = 0.05,
        /// A round adds at most so many cuts, and one for every two rows; and so many terms, and a quarter of the size.
        round_cuts: usize = 50,
        round_terms: usize = 2000,
        /// Dense cuts slow the factors. One may have so many terms, and one for every six columns.
        cut_terms: usize = 100,
        /// The cuts that are kept outside the relaxation, and tried in each round.
        most_pooled: usize = 5000,
        /// The rows of the tableau, and the sums modulo 2, that a round turns into cuts.
        tableau_rows: usize = 100,
        /// The most rows that are added up to cancel wide columns, apart from variable bounds.
        chain: usize = 8,
        /// The divisors that are tried on one inequality.
        divisors: usize = 8,
        /// The fractional literals among which cliques are sought, and the others by which one is extended.
        clique_vertices: usize = 1000,
        clique_extension: usize = 100,
        /// The implied bounds that are remembered from probing.
        most_implications: u64 = 8_000_000,
        /// The rows of the elimination for zero-half cuts, which takes cubic time.
        zero_half_rows: usize = 3000,

        // The tree
        /// A box is solved again at most so often while its own consequences move the point.
        resolves: usize = 4,
        /// The nogoods that the tree keeps. More prune more, and slow each propagation.
        nogoods: usize = 4000,
        /// Nogoods over at most so many decision levels are the last to be forgotten.
        few_levels: u32 = 3,
        /// Each conflict weighs this much more than the one before, in the activity of its columns.
        conflict_growth: f64 = 1.05,
        /// The bounds that one propagation may change, for each column. Wide bounds can creep for very long.
        changes_per_column: usize = 20,
        /// A plunge goes on while its bound has closed less than this share of the gap, and turns back at most so often.
        plunge_gap: f64 = 0.3,
        plunge_leaves: u64 = 30,
        /// Waiting nodes may take the memory limit over this.
        queue_divisor: u64 = 4,
        /// A pseudo-cost is trusted after so many observations. Until then, strong branching stands in.
        reliable: f64 = 4.0,
        /// Strong branching ends after so many columns that beat nothing.
        lookahead: usize = 8,
        /// It gets this much to begin with, and then half as much as the other solves.
        strong_branching_work: Work = Work { fixed: 0, per_size: 4000, most: 100_000_000 },
        /// Its iterations for each child: twice those of a node, within these ends.
        strong_branching_iterations: (u64, u64) = (15, 100),
        /// The upper child goes first unless it is further than this, since raising a column tends to imply more.
        up_first_distance: f64 = 0.7,

        // Heuristics
        /// Their shares of all work, without a solution and with one.
        dive_shares: [Share; 2] = [Share { least: 0.05, lucky: 0.3 }, Share { least: 0.02, lucky: 0.1 }],
        jump_shares: [Share; 2] = [Share { least: 0.03, lucky: 0.1 }, Share { least: 0.005, lucky: 0.03 }],
        neighbourhood_share: Share = Share { least: 0.02, lucky: 0.3 },
        /// The share of the clause search: to find a point, and to beat one.
        clause_shares: [f64; 2] = [0.4, 0.2],
        /// It gets less if its nogoods span more decision levels than this, since those seldom prune again.
        useful_levels: f64 = 12.0,
        /// What a run needs to be of use, besides its part of the work so far.
        dive_work: Work = Work { fixed: 0, per_size: 2000, most: u64::MAX },
        neighbourhood_work: Work = Work { fixed: 2_000_000, per_size: 1000, most: u64::MAX },
        jump_work: Work = Work { fixed: 0, per_size: 100, most: u64::MAX },
        clause_work: Work = Work { fixed: 0, per_size: 200, most: u64::MAX },
        /// A neighbourhood gets no more than this on top, since several small ones find more than one large.
        most_neighbourhood_work: u64 = 300_000_000,
        /// A dive ends at this many decisions that had to be reversed.
        reversals: usize = 10,
        /// Fixing a neighbourhood stops at this many columns that could not take their value.
        fixing_failures: usize = 30,
        /// The columns that are tried for each jump.
        jump_samples: usize = 20,
        /// The conflicts of the clause search's shortest run between restarts.
        restart_conflicts: u64 = 50,
        /// It decides columns of a wider range last, by halving.
        narrow_range: i64 = 32,
        /// The nogoods that it keeps, at first and at most.
        first_clause_nogoods: u64 = 4000,
        most_clause_nogoods: u64 = 50_000,
        /// Those and its trail may take the memory limit over this.
        clause_memory_divisor: u64 = 4,
    }
}

/// A budget that grows with the size of the program.
pub(crate) struct Work {
    fixed: u64,
    per_size: u64,
    most: u64,
}

impl Work {
    pub(super) fn at(&self, size: u64) -> u64 {
        (self.fixed + self.per_size * size).min(self.most)
    }
}

/// A heuristic's share of all work.
pub(crate) struct Share {
    least: f64,
    /// What it gets on top just after a success. That halves in four misses.
    lucky: f64,
}

impl Share {
    pub(super) fn after(&self, misses: u32) -> f64 {
        self.least + self.lucky / (1.0 + f64::from(misses) / 4.0)
    }
}
