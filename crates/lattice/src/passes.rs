//! Passes over the tree of one region, pruned or complete, that report no point twice.

use std::collections::HashSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use num_bigint::BigInt;

use crate::coset::Coset;
use crate::frame::Frame;
use crate::job::{Exit, Goal, Job, lock};
use crate::leaf::LeafTest;
use crate::pruning;
use crate::region::Region;
use crate::resume::{Bookmark, Done, Ledger, geometry};
use crate::tree::{CubeTest, Itinerary, Pruning, Subtrees, Tree, Walk, Walker};
use crate::tuning::TUNING;

/// Rough nanoseconds, for each variable, to build and report a solution's point.
const POINT_WORK: u64 = 100;

/// A basis and its tree.
pub(crate) struct Reduced {
    leaves: LeafTest,
    tree: Tree,
    /// By level, from the top.
    spacings: Vec<f64>,
    squared_distance: f64,
}

impl Reduced {
    /// `None` if the frame does not suit a tree.
    pub(crate) fn new(coset: &Coset, region: &Region, frame: &Frame) -> Option<Self> {
        let tree = Tree::new(frame)?;
        let spacings = (frame.across..frame.size()).map(|axis| frame.spacing(axis)).collect();
        let leaves = LeafTest::new(coset, region, frame);
        Some(Self { leaves, tree, spacings, squared_distance: frame.squared_distance() })
    }

    fn squared_radius(&self) -> f64 {
        self.tree.ball.last().copied().unwrap_or(0.0).into()
    }

    /// Whether the trees have the same spacings, but for rounding.
    pub(crate) fn has_profile_of(&self, other: &Self) -> bool {
        self.spacings.iter().zip(&other.spacings).all(|(own, other)| (own / other - 1.0).abs() < TUNING.same_spacing)
    }
}

pub(crate) struct Passes<'a> {
    region: &'a Region,
    job: &'a Job<'a>,
    bookmark: Option<&'a Bookmark<'a>>,
    /// The solutions that pruned passes have reported.
    met: Mutex<HashSet<Vec<BigInt>>>,
    /// The mean squared coordinate of an integer point of the cube: 1 if all variables are 0-1.
    fill: f64,
    /// The nodes to plan for each node that a pruned pass is to have.
    ///
    /// The plan takes coordinates to be spread evenly. But where solutions abound, the top levels just choose 0-1
    /// variables, and every child is as far from the middle as can be. Left uncorrected, such a pass is nearly empty.
    inflation: Mutex<f64>,
}

impl<'a> Passes<'a> {
    pub(crate) fn new(region: &'a Region, frame: &Frame, job: &'a Job<'a>, bookmark: Option<&'a Bookmark<'a>>) -> Self {
        let scales = region.scales();
        let squares = frame.variables.iter().map(|&variable| (1.0 + scales[variable]) / 3.0);
        let fill = squares.sum::<f64>() / frame.size() as f64;
        Self { region, job, bookmark, met: Mutex::default(), fill, inflation: Mutex::new(1.0) }
    }

    pub(crate) fn has_met_many(&self) -> bool {
        lock(&self.met).len() >= TUNING.most_remembered
    }

    /// The work of the complete pass, from a sample of `width` nodes a level, and the work of that sample.
    pub(crate) fn estimate(&self, basis: &Reduced, width: usize) -> Result<(f64, f64), Exit> {
        let walker = Walker::new(&basis.tree, self.safe_pruning(basis), self.job.limits, &|_| Ok(()));
        let squared_radius = self.fill * basis.squared_radius();
        // Below a node, the widest level has about `(radius^2 - norm)^(depth / 2)` nodes.
        let tilt = |level: usize, norm: f64| {
            let rest = (squared_radius - norm).max(1.0);
            let depth = pruning::widest_depth(&basis.spacings[level + 1..], rest.sqrt());
            ((depth + 2) as f64 / (2.0 * rest)).min(TUNING.most_tilt / self.fill)
        };
        walker.estimate(width, tilt)
    }

    /// Reports every solution that is neither met before nor `done`.
    ///
    /// With `most_work` it gives up after that much, or when it can remember no more solutions.
    pub(crate) fn complete(
        &self,
        basis: &Reduced,
        done: Done,
        expected_work: f64,
        most_work: Option<f64>,
    ) -> Result<Walk, Exit> {
        let (job, met, seen) = (self.job, lock(&self.met).clone(), AtomicU64::new(0));
        let ledger = self.bookmark.map(|mark| Ledger::new(mark, geometry(self.region, &basis.leaves.coset), done));
        let leaves = |leaf: &[f32]| {
            if !basis.leaves.is_solution(self.region, leaf) {
                return Ok(());
            }
            let point =
                (job.goal != Goal::Count || most_work.is_some()).then(|| self.point(basis, leaf)).transpose()?;
            ledger.iter().for_each(|ledger| ledger.note(leaf, point.as_ref().filter(|_| job.keeps_points()).cloned()));
            match point {
                Some(point) if most_work.is_some() => return self.remember(point),
                Some(point) if !met.contains(&point) => job.report(&point)?,
                Some(_) => {}
                // This pass sees all that were met again, so a count need only skip as many.
                None => job.count_more((seen.fetch_add(1, Ordering::Relaxed) >= met.len() as u64).into()),
            }
            Ok(())
        };
        let subtrees = ledger.as_ref().map(|ledger| ledger as &dyn Subtrees);
        let itinerary =
            Itinerary { name: "complete", expected_work, most_work: most_work.unwrap_or(f64::INFINITY), subtrees };
        walked(Walker::new(&basis.tree, self.safe_pruning(basis), job.limits, &leaves).exhaust(&itinerary))
    }

    fn point(&self, basis: &Reduced, leaf: &[f32]) -> Result<Vec<BigInt>, Exit> {
        self.job.limits.spend(POINT_WORK * self.region.len() as u64)?;
        Ok(basis.leaves.point(leaf))
    }

    /// Reports a solution unless it has been met before.
    fn remember(&self, point: Vec<BigInt>) -> Result<(), Exit> {
        let mut met = lock(&self.met);
        if met.len() >= TUNING.most_remembered {
            return Err(Exit::Crowded);
        }
        let is_new = met.insert(point.clone());
        drop(met);
        if is_new { self.job.report(&point) } else { Ok(()) }
    }

    /// One pass of about the given work through the likeliest nodes. Returns the work to charge for it.
    pub(crate) fn pruned(&self, basis: &Reduced, work: f64) -> Result<f64, Exit> {
        let leaves = |leaf: &[f32]| {
            if basis.leaves.is_solution(self.region, leaf) { self.remember(self.point(basis, leaf)?) } else { Ok(()) }
        };
        // A 0-1 point lies on the sphere, and the ball's other points are few. Otherwise they far outnumber the cube's.
        let cube = if self.fill < 1.0 { CubeTest::Quick } else { CubeTest::None };
        let nodes = work / cube.node_work(basis.tree.ball.len());
        let width = nodes / basis.spacings.len() as f64;
        let beam = || {
            let pruning = Pruning { bounds: &basis.tree.ball, cube };
            let walker = Walker::new(&basis.tree, pruning, self.job.limits, &leaves);
            walked(walker.beam(width.clamp(TUNING.narrowest_beam, TUNING.widest_beam) as usize)).map(|walk| walk.work)
        };
        if width <= TUNING.widest_beam {
            return beam();
        }
        let (mut spent, mut inflation) = (0.0, *lock(&self.inflation));
        for plan in 0..TUNING.most_plans {
            self.job.limits.spend(pruning::plan_work(basis.spacings.len()))?;
            let bounds = self.planned_bounds(basis, inflation * nodes);
            let itinerary = Itinerary {
                name: "pruned",
                expected_work: work,
                most_work: TUNING.pruned_overrun * work,
                subtrees: None,
            };
            let walker = Walker::new(&basis.tree, Pruning { bounds: &bounds, cube }, self.job.limits, &leaves);
            let walked = walked(walker.exhaust(&itinerary))?.work;
            // The true size grows faster than the planned one, so the correction is damped.
            let correction = (work / walked).powf(TUNING.correction_power).min(TUNING.most_correction);
            inflation = (inflation * correction).clamp(TUNING.least_inflation, TUNING.most_inflation);
            spent += walked;
            if walked >= TUNING.pruned_shortfall * work || self.has_met_many() {
                break;
            }
            // If every level chooses a 0-1 variable, no plan is loose enough. A beam needs none.
            spent += if plan == 0 { beam()? } else { 0.0 };
        }
        *lock(&self.inflation) = inflation;
        // A pass that falls far short of its plan must not keep the rounds from growing.
        Ok(spent.max(work / TUNING.least_charge_divisor))
    }

    /// The bounds, by axis, of the best pass that is planned to have so many nodes.
    fn planned_bounds(&self, basis: &Reduced, nodes: f64) -> Vec<f32> {
        let squared_radius = self.fill * (basis.squared_radius() - basis.squared_distance);
        let spacings: Vec<_> = basis.spacings.iter().map(|spacing| spacing / squared_radius.sqrt()).collect();
        let mut bounds = basis.tree.ball.clone();
        let levels = bounds.iter_mut().skip(basis.tree.ball.len() - spacings.len());
        for (bound, share) in levels.zip(pruning::plan(&spacings, nodes).shares).filter(|(_, share)| *share < 1.0) {
            *bound = (basis.squared_distance + share * squared_radius) as f32;
        }
        bounds
    }

    /// The pruning that loses no solution.
    fn safe_pruning<'b>(&self, basis: &'b Reduced) -> Pruning<'b> {
        let cube = if self.fill < TUNING.gradient_fill { CubeTest::Thorough } else { CubeTest::Quick };
        Pruning { bounds: &basis.tree.ball, cube }
    }
}

/// A pass that has met too many solutions is merely unfinished.
fn walked(outcome: Result<Walk, Exit>) -> Result<Walk, Exit> {
    match outcome {
        Err(Exit::Crowded) => Ok(Walk { work: 0.0, is_whole: false }),
        other => other,
    }
}
