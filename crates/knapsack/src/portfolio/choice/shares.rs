//! How much of the work each engine gets under `Auto`, by the kind of equation.
//!
//! Shares are relative, and times are seconds of counted work. `after` delays an engine, which spares models that
//! another ends at once. `fading(trial, late)` lowers its share to `late` once it has worked for `trial`, which suits
//! an engine that ends soon or not at all. Each rule says why it leans as it does; the exact figures are only tuned.

use branch_and_cut::Dense;
use run_limits::Limits;
use search_core::problem::Problem;
use search_core::problem::features::Features;
use search_core::problem::guide::Guide;

use crate::portfolio::claim::Claim;
use crate::{lattice_engine, residue, table};

/// The share of an engine that is unlikely to suit.
const LONG_SHOT: f64 = 0.02;
/// The seconds in which a lattice ends most of the searches that suit it. Where it is favoured, it has them alone.
const HEAD_START: f64 = 0.008;
/// An engine that is foreseen to need fewer seconds goes first.
const INSTANT: f64 = 0.000_25;
/// The share of an engine whose time can be foreseen, once the others have had a quarter as long. They may end
/// far sooner, and if not, it is sure to end.
const FORESEEN: f64 = 8.0;
/// Its share once it has had so many times its forecast.
const OVERRUN: f64 = 3.0;
const OVERRUN_SHARE: f64 = 0.5;
/// The most items for a lattice.
const LATTICE_ITEMS: usize = lattice_engine::TUNING.most_items;
/// Each equation takes a dimension away, so a system of equations may have more.
const LATTICE_ITEMS_IN_EQUATIONS: usize = 300;
/// A count may have a lattice with so many items, if most of them are slacks.
const MOST_COUNTED_ITEMS: usize = 2000;
/// So few items are enumerated in milliseconds, whatever their weights.
const FEW_ITEMS: usize = 16;
/// With more items, setting an engine up takes a good part of a second.
const VERY_MANY_ITEMS: usize = 50_000;
/// With more rows, too many are open at once for states to merge.
const FEW_ROWS: usize = 64;
/// Rows are dense if more than this share of their coefficients are not 0.
const DENSE: f64 = 0.4;
/// Ranges are wide if they have more bits than this on average.
const WIDE_BITS: f64 = 6.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    FewItems,
    ManyItems,
    SparseEquations,
    Inequalities,
    DenseEquationsWithCosts,
    DenseEquations,
}

impl Kind {
    fn of(problem: &Problem, features: &Features) -> Self {
        let most_items = if features.is_mostly_equations { LATTICE_ITEMS_IN_EQUATIONS } else { LATTICE_ITEMS };
        if problem.len() > most_items {
            Self::ManyItems
        } else if features.is_needle() {
            if features.has_costs { Self::DenseEquationsWithCosts } else { Self::DenseEquations }
        } else if features.dimension <= FEW_ITEMS {
            Self::FewItems
        } else if features.is_mostly_equations {
            Self::SparseEquations
        } else {
            Self::Inequalities
        }
    }

    fn reason(self) -> &'static str {
        match self {
            Self::FewItems => "there are few items, so any engine may be quickest",
            Self::ManyItems => "there are too many items for a lattice",
            Self::SparseEquations => "sparse equations may let states merge, and suit a lattice if they do not",
            Self::Inequalities => "the rows are sparse or have slack, so bounds and merging should prune",
            Self::DenseEquationsWithCosts => "dense equations favour a lattice, but costs may prune",
            Self::DenseEquations => "dense equations and no costs to prune by favour a lattice",
        }
    }
}

/// The guides. Dynamic programming wins while few rows are open at once, and branching where they are many and sparse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Rows {
    One,
    Dense,
    FewSparse,
    ManySparse,
}

impl Rows {
    fn of(problem: &Problem, features: &Features) -> Self {
        match problem.guides.len() {
            0 | 1 => Self::One,
            2..=FEW_ROWS if features.density > DENSE => Self::Dense,
            2..=FEW_ROWS => Self::FewSparse,
            _ => Self::ManySparse,
        }
    }
}

/// Whether the guides are those of a multi-knapsack, perhaps with demands or choices: they are few, and a quarter or
/// more of them are dense inequalities.
fn is_multi_knapsack(problem: &Problem, features: &Features) -> bool {
    let is_dense = |guide: &&Guide| guide.row.terms.len() as f64 > DENSE * features.dimension as f64;
    let dense = problem.guides.iter().filter(is_dense).filter(|guide| guide.row.sides.fixed().is_none()).count();
    let rows = problem.guides.len();
    let suits = dense >= 2 && 4 * dense >= rows && features.has_costs && !features.is_needle();
    suits && Dense::takes(problem)
}

/// Whether a lattice, or meeting in the middle, may get a share of a problem of this size.
pub(super) fn may_read_weights(items: usize, slacks: usize, rows: usize, is_optimising: bool) -> bool {
    let counts_few = !is_optimising && items - slacks <= LATTICE_ITEMS && items <= MOST_COUNTED_ITEMS;
    items <= LATTICE_ITEMS_IN_EQUATIONS || is_optimising && rows <= lattice_engine::TUNING.sub_box_rows || counts_few
}

/// What the rules below go by.
pub(super) struct Outlook<'a> {
    problem: &'a Problem,
    limits: &'a Limits,
    kind: Kind,
    rows: Rows,
    /// Whether the relaxation cannot tell most items apart, so that a lattice may find an optimum among those.
    has_ties: bool,
    /// Whether items range over many values. Dynamic programming needs a layer for each bit.
    is_wide: bool,
    /// Whether to optimise a multi-knapsack whose ranges are not wide.
    suits_dense: bool,
    /// Whether to count or list, with strict equations and few enough items besides the slacks for a lattice.
    counts_under_equations: bool,
    is_optimising: bool,
}

impl<'a> Outlook<'a> {
    pub(super) fn to_optimise(problem: &'a Problem, limits: &'a Limits) -> Self {
        Self::new(problem, limits, true)
    }

    pub(super) fn to_enumerate(problem: &'a Problem, limits: &'a Limits) -> Self {
        Self::new(problem, limits, false)
    }

    fn new(problem: &'a Problem, limits: &'a Limits, is_optimising: bool) -> Self {
        let features = Features::new(problem);
        let kind = Kind::of(problem, &features);
        log::info!("auto: {features}");
        log::info!("auto: {}", kind.reason());
        let has_ties = is_optimising && problem.len() > FEW_ITEMS && lattice_engine::suits_ties(problem);
        if has_ties {
            log::info!("auto: the relaxation cannot tell most items apart, so lattice goes first");
        }
        let is_wide = features.box_bits > WIDE_BITS * features.dimension as f64;
        let suits_dense = is_optimising && !is_wide && is_multi_knapsack(problem, &features);
        if suits_dense {
            log::info!("auto: a few dense inequalities favour a small tableau");
        }
        Self {
            problem,
            limits,
            kind,
            rows: Rows::of(problem, &features),
            has_ties,
            is_wide,
            suits_dense,
            counts_under_equations: !is_optimising && features.strict_bits > 0.0 && features.dimension <= LATTICE_ITEMS,
            is_optimising,
        }
    }

    /// How long the other engines wait for the lattice.
    fn head_start(&self) -> f64 {
        let is_dense = matches!(self.kind, Kind::DenseEquations | Kind::DenseEquationsWithCosts);
        if self.has_ties || is_dense && self.problem.len() <= FEW_ITEMS { HEAD_START } else { 0.0 }
    }

    /// The claim of an engine that only optimises, and that `forecast` gives the seconds of.
    fn foreseen(&self, forecast: fn(&Problem, &Limits) -> Option<f64>) -> Option<Claim> {
        let seconds = self.is_optimising.then(|| forecast(self.problem, self.limits))??;
        // A short forecast need not wait out the whole of the lattice's head start.
        let delay = if seconds < INSTANT { 0.0 } else { self.head_start().min(2.0 * seconds) + seconds / 4.0 };
        // One that outlasts its forecast is no longer foreseen.
        Some(Claim::share(FORESEEN).after(delay).fading(OVERRUN * seconds.max(INSTANT), OVERRUN_SHARE))
    }
}

pub(super) fn sparse(outlook: &Outlook) -> Option<Claim> {
    let claim = match (outlook.kind, outlook.rows) {
        // States do not merge, so only costs can prune them.
        (Kind::DenseEquations, _) => Claim::share(LONG_SHOT),
        (Kind::DenseEquationsWithCosts, _) => Claim::share(0.4),
        // Where states merge, a count ends soon or outgrows the memory.
        (Kind::SparseEquations, _) if !outlook.is_optimising => Claim::share(1.0).fading(0.1, 0.2),
        // Under inequalities or with few items, remembered counts spare most visits.
        _ if !outlook.is_optimising => Claim::share(1.0),
        // Its copies of so large a model would only delay the first solution, and take memory from `branch`.
        (_, Rows::ManySparse) if outlook.problem.len() > VERY_MANY_ITEMS => return None,
        // `dense` goes first, but merges no states and is slow where costs nearly tie.
        _ if outlook.suits_dense => {
            return Some(Claim::share(0.5).fading(0.01, 0.05).after(outlook.head_start() + 0.002));
        }
        // Each bit of a range takes a layer, where a lattice or a branch takes the range whole.
        (Kind::FewItems, _) if outlook.is_wide => Claim::share(0.5).fading(0.01, 0.1),
        // If states merge under such equations, that shows within milliseconds. If not, they suit the lattice.
        (Kind::SparseEquations, Rows::Dense) => Claim::share(1.0).fading(0.005, 0.3),
        (Kind::SparseEquations, _) if !outlook.problem.has_objective() => Claim::share(1.0).fading(0.005, 0.2),
        // Cuts gain little here, so this is the main engine.
        (_, Rows::One | Rows::Dense) => Claim::share(1.0),
        // Few rows are open at once, so it leads, until the states prove too many and `branch` takes over.
        (_, Rows::FewSparse) if !outlook.is_wide => Claim::share(2.0).fading(0.25, 0.25),
        // Many open rows or wide ranges make too many states, unless the model is easy.
        (_, Rows::FewSparse | Rows::ManySparse) => Claim::share(1.0).fading(0.01, 0.05),
    };
    Some(claim.after(outlook.head_start()))
}

pub(super) fn lattice(outlook: &Outlook) -> Option<Claim> {
    Some(match (outlook.kind, outlook.rows) {
        // A sub-box may hold an optimum, but a miss proves nothing.
        (Kind::ManyItems | Kind::Inequalities, _) if outlook.has_ties => Claim::share(0.5),
        // A count must see the whole box, and there the lattice does best whenever equations cut that down.
        (Kind::ManyItems | Kind::Inequalities, _) if outlook.counts_under_equations => {
            Claim::share(2.0).after(0.003).fading(1.0, 1.0)
        }
        // Enumeration is exponential in the items.
        (Kind::ManyItems, _) => return None,
        // Slacks leave the lattice dense in the box. Only over wide ranges may a reduced basis still branch better.
        (Kind::Inequalities, _) if outlook.is_wide => Claim::share(0.2).fading(0.05, 0.05),
        (Kind::Inequalities, _) => Claim::share(LONG_SHOT),
        // Bounds cannot tell the items apart, so the other engines have little to prune by.
        (Kind::SparseEquations, _) if outlook.has_ties => Claim::share(4.0),
        // Sparse rows suit `branch` too, so the lattice leads only for a trial, once merging has had its chance.
        (Kind::SparseEquations, Rows::FewSparse | Rows::ManySparse) if outlook.is_optimising => {
            if outlook.problem.has_objective() {
                // Costs take it a search for each window, while they let the others prune: the trial is short.
                Claim::share(2.0).after(0.003).fading(0.02, 0.1)
            } else {
                // One search settles it, and the others have no bound to prune by: the trial is long.
                Claim::share(4.0).after(0.003).fading(0.5, 0.5)
            }
        }
        // With dense rows, one row or a count, `branch` is no rival, so the lead lasts.
        (Kind::SparseEquations, _) => Claim::share(4.0).after(0.003),
        // These suit it best. The rules of the others make room.
        (Kind::FewItems | Kind::DenseEquationsWithCosts | Kind::DenseEquations, _) => Claim::share(1.0),
    })
}

pub(super) fn branch(outlook: &Outlook) -> Option<Claim> {
    let share = match (outlook.kind, outlook.rows) {
        // Its claim on a count is in `enumerating`.
        _ if !outlook.is_optimising => return None,
        // Dynamic programming has stronger methods for one row.
        (_, Rows::One) => return None,
        // The relaxation stays feasible until nearly all is fixed, and there are no costs to prune by.
        (Kind::DenseEquations, _) => LONG_SHOT / 2.0,
        // Any engine may be quickest, and this one has the most to set up.
        (Kind::FewItems, _) => 0.5,
        // Cuts and conflicts gain little on dense rows, and its nodes cost more than those of the others.
        (_, Rows::Dense) if !outlook.is_wide => LONG_SHOT,
        // `dense` leads, but cuts may pay on the sparse rows beside the dense ones.
        _ if outlook.suits_dense => 0.1,
        // Sparse rows and wide ranges are what it is for.
        _ => 1.0,
    };
    // Dynamic programming ends most small models before branching has set up: the more so, the fewer and denser the
    // rows, but not over wide ranges.
    let delay = if outlook.rows == Rows::ManySparse {
        0.001
    } else if outlook.rows == Rows::FewSparse {
        0.004
    } else {
        0.01
    };
    Some(Claim::share(share).after(outlook.head_start() + if outlook.is_wide { 0.0 } else { delay }))
}

pub(super) fn dense(outlook: &Outlook) -> Option<Claim> {
    // Multi-knapsacks are what it is for. The rules of the others make room.
    if outlook.suits_dense {
        return Some(Claim::share(1.0).after(outlook.head_start()));
    }
    // Its nodes are so cheap that it often ends small assignment and packing models before cuts would pay.
    let has_rows = matches!(outlook.rows, Rows::Dense | Rows::FewSparse);
    // Inequalities over wide ranges, as in a product mix, pass for strict equations because the columns' spread dwarfs
    // any slack. Their solutions are no needles.
    let is_product_mix = outlook.is_wide && outlook.problem.guides.iter().all(|guide| guide.slack.is_some());
    let is_needle = matches!(outlook.kind, Kind::DenseEquations | Kind::DenseEquationsWithCosts) && !is_product_mix;
    let may_suit = outlook.is_optimising && has_rows && !is_needle && outlook.problem.has_objective();
    (may_suit && Dense::takes(outlook.problem))
        .then(|| Claim::share(1.0).after(outlook.head_start() + 0.003).fading(0.02, 0.1))
}

pub(super) fn table(outlook: &Outlook) -> Option<Claim> {
    outlook.foreseen(table::seconds)
}

pub(super) fn residue(outlook: &Outlook) -> Option<Claim> {
    outlook.foreseen(residue::seconds)
}
