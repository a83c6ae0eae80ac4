//! The numbers that steer reduction and enumeration. Work is in rough nanoseconds.

run_limits::tuning! {
    /// No value here can change which solutions a search has, only their order and the time that it takes.
    struct Tuning as TUNING {
        // Taking equations in
        /// The changes of a bound that propagation may make. It can creep, and linear programs finish the job later.
        changes_per_variable: usize = 16,
        /// How far an equation outweighs the rows in one round. More saves rounds, but leaves fewer bits to steer.
        feed: f64 = (1 << 22) as f64,
        /// Rounds beyond one for each bit of the values, before exact arithmetic takes over at its far higher cost.
        spare_feed_rounds: u64 = 8,
        /// The rounds for many homogeneous equations at once, before they are taken in one at a time instead.
        joint_feed_rounds: usize = 8,
        /// The bits of an equation's first weight in exact arithmetic. More save rounds, but lengthen the numbers.
        first_exact_feed_bits: u64 = 32,
        /// From this rank on, plain elimination is tried first: it spares a reduction, but lengthens the rows.
        elimination_rank: usize = 128,
        /// Elimination may make entries this large. Larger ones slow the next reduction. It must stay below `2^52`.
        most_eliminated_entry: f64 = 1024.0,
        /// The origin is centred once it has more bits. Fewer centre it more often, in shorter numbers.
        origin_drift_bits: u64 = 60,
        /// Rounds of centring in floats, before it is left to exact arithmetic.
        base_centring_rounds: u64 = 4,
        /// One more round is allowed for each so many bits of the origin.
        bits_per_centring_round: u64 = 8,
        /// The least width of the box that sets the metric of `orthogonal`. More rounds that metric less.
        orthogonal_least_width: u32 = 8,

        // LLL and BKZ
        /// The Lovász constant while equations are taken in. Nearer to 1 gives shorter rows for more swaps.
        rough_delta: f64 = 0.75,
        /// The Lovász constant for a basis that will be enumerated.
        fine_delta: f64 = 0.99,
        /// The same within a BKZ tour, and the factor by which a new vector's square must beat the old one's.
        bkz_delta: f64 = 0.99,
        /// The Lovász constant in exact arithmetic, where a swap is dear, in tenths.
        exact_delta_tenths: u32 = 9,
        /// A Gram-Schmidt coefficient up to this counts as reduced. The excess over a half keeps floats from cycling.
        reduced_coefficient: f64 = 0.501,
        /// Swaps for each pair of rows before floats count as cycling. It is far more than 52 bits can need.
        swaps_per_pair: u64 = 2000,
        /// The largest BKZ block. Larger ones give better bases, in exponentially more time.
        most_block: usize = 64,
        /// Above this size a block's search also trusts the Gaussian heuristic, which is poor in few dimensions.
        gaussian_block: usize = 20,
        /// The multiple of the heuristic's squared length that is searched. More misses fewer vectors, more slowly.
        gaussian_slack: f64 = 1.2,
        /// The levels by which a block's linear pruning is loosened. More misses fewer vectors, more slowly.
        block_pruning_slack: usize = 2,
        /// The rows that scrambling adds to each row. More give a less related basis, which takes longer to reduce.
        scramble_mixes: usize = 2,
        /// The block of the tours behind `System::basis`. Larger gives shorter rows, more slowly.
        basis_block: usize = 8,

        // Fitting the box
        /// A variable with so many bits in its width gets two linear programs. Narrower ones seldom gain from them.
        wide_bits: u64 = 3,
        /// The basis is reduced again if a width falls below so many quarters. Higher fits closer, in more rounds.
        refit_quarters: u32 = 3,
        /// The linear programs omit smaller entries of an axis, which upset their scaling. More weakens their bounds.
        axis_noise: f64 = 1e-12,
        /// With closer hyperplanes a node has too many children for the tree, and the slower outer search branches.
        least_tree_spacing: f64 = 0.1,

        // When the complete pass runs
        /// It runs once it should cost at most this many times the work so far. Lower reduces and guesses for longer.
        patience_to_find: f64 = 4.0,
        /// The same to list or count, where no pruned pass can spare the complete one, so that it runs sooner.
        patience_to_list: f64 = 16.0,
        /// The same again, once the last doubling of the work has saved less than it cost.
        patience_when_stalled: f64 = 64.0,
        /// It is given up at this multiple of its estimate or the work so far, in the hope of a better basis.
        complete_overrun: f64 = 8.0,
        /// It runs at once when pruned passes have met this many solutions. Each is kept, so as to report it once.
        most_remembered: usize = 2000,

        // Estimating the complete pass
        /// The share of the work so far that an estimate may take, unless it is needed.
        sampling_share: f64 = 0.03,
        /// An estimate is needed once the pass is within this factor of running: the most that a few tours gain.
        likely_gain: f64 = 30.0,
        /// The fewest nodes a level in a sample. Fewer are quicker, but miss heavy subtrees more often.
        least_sample_width: f64 = 64.0,
        /// The most nodes a level in a sample.
        most_sample_width: f64 = 2048.0,
        /// An estimate that is not needed is still made if it can afford this width. Lower makes more of them.
        worthwhile_sample_width: f64 = 512.0,
        /// How strongly a sample may favour short nodes. Too much leaves the many long ones to chance.
        most_tilt: f64 = 0.35,

        // Rounds of reduction
        /// The block of the first round. Smaller is wasted on hard systems, and larger on easy ones.
        first_block: usize = 16,
        /// What the block grows by after cheap tours. More reaches strong reduction sooner, but may overshoot.
        block_step: usize = 6,
        /// Tours are cheap below this share of the work so far. Higher grows the block more often.
        cheap_tours_share: f64 = 0.25,
        /// From this work on, large blocks go to the dual basis alone, since the tree's size hangs on the last rows.
        dear_tours_work: f64 = 4e7,
        /// The largest block that the basis itself then gets.
        most_primal_block: usize = 34,
        /// Tours of this block that change nothing lead to a random basis. Lower discards bases that could improve.
        settled_block: usize = 40,
        /// Spacings within this share of one another count as unchanged. Higher takes small gains for none.
        same_spacing: f64 = 1e-6,

        // Pruned passes
        /// A pruned pass gets this multiple of the last tours' work. Higher finds sooner, and proves later.
        pass_to_find: f64 = 2.0,
        /// The same to list or count, where such a pass only brings the first solutions sooner.
        pass_to_list: f64 = 0.1,
        /// For that, the tours count as at least this share of the work so far, which keeps the rounds growing.
        least_round_share: f64 = 0.1,
        /// A pass of no more nodes a level is a beam search, which needs no plan but sorts every level.
        widest_beam: f64 = 256.0,
        /// The least width of a beam. A narrower one saves little and finds less.
        narrowest_beam: f64 = 8.0,
        /// A pass is given up at this multiple of its planned work. Higher lets a poor plan starve the tours.
        pruned_overrun: f64 = 3.0,
        /// A pass that takes less than this share of its work is planned again. Higher repeats more passes.
        pruned_shortfall: f64 = 0.25,
        /// The most plans for one pass. More come nearer to its work, but walk the same nodes again.
        most_plans: usize = 4,
        /// Damps the correction of a plan, since the true size grows faster than the planned one.
        correction_power: f64 = 0.7,
        /// The most by which one pass enlarges the next plan. Higher adapts sooner, but overshoots more.
        most_correction: f64 = 16.0,
        /// The least product of all corrections, so that a few overruns do not empty later passes.
        least_inflation: f64 = 0.01,
        /// The greatest such product, so that passes which no plan can fill do not raise it without end.
        most_inflation: f64 = 1e6,
        /// A pass is charged at least its planned work over this, so that a short one still lets the rounds grow.
        least_charge_divisor: f64 = 2.0,
        /// The steps of the squared radius that a plan tells apart. More give finer bounds, more slowly.
        plan_bins: usize = 128,
        /// The most steps that a plan lets one coordinate add. Longer strides are rare, and slow the planning.
        plan_longest_stride: usize = 40,
        /// The logarithm of the least chance of success that is planned for. Lower makes the bisection coarser.
        least_log_chance: f64 = -36.0,
        /// Each brings a plan nearer to its number of nodes, for one more pass over the levels.
        plan_bisections: usize = 8,

        // Certificates that a node misses the cube
        /// The positive trial weight on the next axis. Larger suits children far from the middle; smaller, near ones.
        probe_weight: f32 = 2.2,
        /// A variable is tested alone once the fixed axes hold this share of its square. Lower adds weak tests.
        face_decided_share: f64 = 0.95,
        /// It is tested only on axes with at least this entry for it. Smaller ones hardly bound the coordinate.
        least_face_slope: f64 = 0.05,
        /// Nor is it tested where `|a Q|_1` exceeds this. At 1, the test is the variable's own bound.
        loosest_face: f64 = 1.5,
        /// The most variables tested alone on one level. Each costs a pass over the nodes.
        most_faces: usize = 8,
        /// Gradient steps pay where solutions use less than this share of the squared radius: from bounds of about 3.
        gradient_fill: f64 = 0.6,
        /// The gradient steps at the root, which are paid once and inherited by all nodes.
        root_gradient_steps: usize = 10,
        /// The gradient steps at any other node. More prune more, each at the cost of some ten nodes.
        node_gradient_steps: usize = 2,
        /// The length of a gradient step. Longer ones get further, or overshoot.
        gradient_rate: f32 = 1.5,
        /// How far a new weight is measured from the middle of the node's siblings (1) rather than from zero (0).
        recentring: f32 = 0.5,
        /// A node gets a first step if `a . c / |y|_1` is at least this. Lower spends steps on nodes that survive.
        first_promise: f32 = 0.8,
        /// What that threshold rises by with each step, which drops the nodes that gain too slowly.
        promise_rise: f32 = 0.05,
        /// Where it stops rising.
        last_promise: f32 = 0.95,
        /// Above this ratio a node gets no step, as it should be pruned already. Nearer to 1, more of those survive.
        refuted_ratio: f32 = 1.02,

        // Batches and threads
        /// The nodes handled at once. More fill the vectors better, and the cache sooner.
        batch: usize = 128,
        /// Less work than this is not worth starting threads for.
        parallel_work: f64 = 2e6,
        /// The top of the tree is cut into a subtree for each so much work. Less evens out the threads' loads.
        subtree_work: f64 = 2e6,
        /// The fewest subtrees aimed for. More let the likeliest come first, but all levels above them are held.
        least_subtrees: f64 = 512.0,
        /// The most subtrees aimed for, which bounds the memory for those levels.
        most_subtrees: f64 = 8192.0,
        /// A thread takes subtrees of about this much work at once. More makes fuller batches, and less even loads.
        task_work: f64 = 1e7,
        /// Tasks are made smaller until each thread has this many, so that all finish at about the same time.
        tasks_per_thread: f64 = 32.0,

        // Limits and checkpoints
        /// The tree's work between looks at the limits. Less stops sooner, with more overhead.
        work_per_check: f64 = 2e5,
        /// The same in swaps of LLL.
        swaps_per_check: u64 = 1024,
        /// The same in nodes of a BKZ block's search.
        block_nodes_per_check: u64 = 1 << 16,
        /// The work between saves to a checkpoint. Less loses less, and writes more. Tests save far more often.
        saving_work: f64 = if cfg!(test) { 5e4 } else { 1e8 },
        /// Each so many subtrees and points in an entry add `saving_work` to that wait, as writing takes longer.
        records_per_saving_work: f64 = 1000.0,
        /// What the block shrinks by to halve a round that did not fit into one process.
        halving_block_step: usize = 3,
        /// The most halvings of a round. More suit shorter processes, but each takes a round to undo.
        most_halvings: u16 = 20,
    }
}

const _: () = assert!(TUNING.most_eliminated_entry < (1_u64 << 52) as f64 && TUNING.probe_weight > 0.0);
