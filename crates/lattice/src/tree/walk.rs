//! Steps through the tree in batches, a beam of the likeliest nodes, and a sample that estimates the tree's size.

use std::ops::Range;

use run_limits::Limits;

use super::Tree;
use super::certificates::Certificates;
use super::cube::{inherit_and_probe, probe};
use super::faces::confine;
use super::gradient::{inherit_weights, strengthen};
use super::level::{Level, expand, fill_nodes};
use super::pack::LANES;
use crate::job::Exit;
use crate::tuning::TUNING;

/// The products that building a leaf's point takes in a nanosecond.
const LEAF_TERMS: f64 = 8.0;

/// Takes the coefficients of a leaf, first row first. A leaf need not be a solution.
pub(crate) type Leaves<'a> = dyn Fn(&[f32]) -> Result<(), Exit> + Sync + 'a;

/// How hard to try to show that a node misses the cube.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CubeTest {
    None,
    /// By inherited certificates.
    Quick,
    /// With gradient steps as well.
    Thorough,
}

impl CubeTest {
    /// What a node costs before any gradient step, in rough nanoseconds, for `size` variables.
    pub(crate) fn node_work(self, size: usize) -> f64 {
        let packs = size.div_ceil(LANES) as f64;
        match self {
            Self::None => 2.0 + packs / 2.0,
            Self::Quick => 4.0 + 3.0 * packs,
            Self::Thorough => 14.0 + 5.0 * packs,
        }
    }
}

/// What is pruned.
#[derive(Clone, Copy)]
pub(crate) struct Pruning<'a> {
    /// For each axis, the largest squared length of the coordinates up to it.
    pub(crate) bounds: &'a [f32],
    pub(crate) cube: CubeTest,
}

/// One thread's place in the tree.
#[derive(Clone)]
pub(crate) struct Walker<'a> {
    pub(super) tree: &'a Tree,
    pruning: Pruning<'a>,
    pub(super) limits: &'a Limits,
    leaves: &'a Leaves<'a>,
    /// By axis.
    pub(super) levels: Vec<Level>,
    /// In rough nanoseconds, counted rather than timed so that runs repeat.
    pub(super) work: f64,
    /// How much of the work the limits know of.
    spent: f64,
    /// How much of the work the budget knows of.
    pub(super) charged: f64,
}

/// What a walk did.
pub(crate) struct Walk {
    pub(crate) work: f64,
    /// Whether it reached every leaf that the pruning allows.
    pub(crate) is_whole: bool,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(tree: &'a Tree, pruning: Pruning<'a>, limits: &'a Limits, leaves: &'a Leaves<'a>) -> Self {
        let mut levels = vec![Level::default(); tree.size()];
        let root = &mut levels[tree.across];
        root.nodes = 0..1;
        root.norms = vec![(0..tree.across).map(|axis| tree.start.get(0, axis).powi(2)).sum(); LANES];
        root.offsets = vec![tree.start.get(0, tree.across); LANES];
        root.coordinates = tree.start.clone();
        if pruning.cube != CubeTest::None {
            root.certificates = Certificates::at_root(tree, tree.across, root.norms[0]);
        }
        if pruning.cube == CubeTest::Thorough {
            strengthen(tree, tree.across, TUNING.root_gradient_steps, root);
        }
        if pruning.cube != CubeTest::None {
            probe(tree, tree.across, root);
        }
        let mut walker = Self { tree, pruning, limits, leaves, levels, work: 0.0, spent: 0.0, charged: 0.0 };
        walker.list_children(tree.across);
        walker
    }

    /// Visits the leaves below the `width` shortest nodes of each level.
    pub(crate) fn beam(mut self, width: usize) -> Result<Walk, Exit> {
        let last = self.tree.size() - 1;
        for axis in self.tree.across..last {
            self.keep_shortest(axis, width);
            self.advance_all(axis)?;
        }
        self.keep_shortest(last, width);
        self.visit_leaves(0..self.levels[last].children.count)?;
        self.spend()?;
        Ok(Walk { work: self.work, is_whole: false })
    }

    /// Estimates the work of [`Self::exhaust`] from about `width` nodes a level. Also returns the work done.
    ///
    /// Short nodes have most of the descendants, so a node is drawn with odds `exp(-tilt * norm)`, and then stands for
    /// the inverse of its chance. The tilt goes by the level, from the top, and the mean norm there.
    pub(crate) fn estimate(mut self, width: usize, tilt: impl Fn(usize, f64) -> f64) -> Result<(f64, f64), Exit> {
        let (mut total, mut weights) = (0.0, vec![1.0]);
        for axis in self.tree.across..self.tree.size() - 1 {
            let children = &mut self.levels[axis].children;
            weights = children.parents[..children.count].iter().map(|&parent| weights[parent as usize]).collect();
            if children.count > width {
                let mean = f64::from(children.norms[..children.count].iter().sum::<f32>()) / children.count as f64;
                let tilt = tilt(axis - self.tree.across, mean);
                let odds = |(weight, &norm): (&f64, &f32)| weight * (tilt * (mean - f64::from(norm))).exp();
                let odds: Vec<_> = weights.iter().zip(&children.norms).map(odds).collect();
                self.work += 10.0 * odds.len() as f64;
                let places = draw(&odds, width, &mut weights);
                children.keep(&places);
            }
            let before = self.work;
            self.advance_all(axis)?;
            total += (self.work - before) * weights.iter().sum::<f64>() / weights.len().max(1) as f64;
        }
        self.spend()?;
        Ok((total, self.work))
    }

    /// Keeps at most `count` children of the nodes at `axis`, the shortest first.
    pub(super) fn keep_shortest(&mut self, axis: usize, count: usize) {
        let children = &mut self.levels[axis].children;
        let key = |(place, norm): (usize, &f32)| u64::from(norm.to_bits()) << 32 | place as u64;
        let mut keys: Vec<_> = children.norms[..children.count].iter().enumerate().map(key).collect();
        self.work += 10.0 * keys.len() as f64;
        if count < keys.len() {
            keys.select_nth_unstable(count);
            keys.truncate(count);
        }
        keys.sort_unstable();
        children.keep(&Vec::from_iter(keys.into_iter().map(|key| key as u32 as usize)));
    }

    pub(super) fn advance_all(&mut self, axis: usize) -> Result<(), Exit> {
        self.advance(axis, 0..self.levels[axis].children.count)
    }

    /// Makes the given children of the nodes at `axis` the nodes of the next level, and lists their children.
    pub(super) fn advance(&mut self, axis: usize, children: Range<usize>) -> Result<(), Exit> {
        let (tree, cube) = (self.tree, self.pruning.cube);
        let (head, tail) = self.levels.split_at_mut(axis + 1);
        let (above, level) = (&head[axis], &mut tail[0]);
        self.work += children.len() as f64 * cube.node_work(tree.size());
        level.nodes = children;
        if level.nodes.is_empty() {
            level.children.count = 0;
            return Ok(());
        }
        fill_nodes(tree, axis, cube == CubeTest::Thorough, above, level);
        if cube == CubeTest::Quick {
            inherit_and_probe(tree, axis, above, level);
            confine(tree, axis + 1, level);
        } else if cube == CubeTest::Thorough {
            inherit_weights(tree, axis, above, level);
            let steps = strengthen(tree, axis + 1, TUNING.node_gradient_steps, level);
            probe(tree, axis + 1, level);
            self.work += steps as f64 * (20.0 + (tree.size() * (axis + LANES)) as f64 / 25.0);
        }
        self.list_children(axis + 1);
        self.spend_if_due()
    }

    fn spend_if_due(&mut self) -> Result<(), Exit> {
        if self.work - self.spent >= TUNING.work_per_check { self.spend() } else { Ok(()) }
    }

    /// Tells the limits of the work since the last call.
    pub(super) fn spend(&mut self) -> Result<(), Exit> {
        Ok(self.limits.spend((self.work - std::mem::replace(&mut self.spent, self.work)) as u64)?)
    }

    fn list_children(&mut self, axis: usize) {
        let (level, by_cube) = (&mut self.levels[axis], self.pruning.cube != CubeTest::None);
        expand(self.tree, axis, self.pruning.bounds[axis], by_cube, level);
    }

    /// Visits the given children of the last level.
    pub(super) fn visit_leaves(&mut self, leaves: Range<usize>) -> Result<(), Exit> {
        let size = self.tree.size();
        for leaf in leaves {
            self.work += (size * (size - self.tree.across + 2 * LANES)) as f64 / LEAF_TERMS;
            (self.leaves)(&self.path(size - 1, leaf))?;
            self.spend_if_due()?;
        }
        Ok(())
    }

    /// The coefficients that lead to a child of the nodes at `axis`, its own first.
    pub(super) fn path(&self, axis: usize, mut child: usize) -> Vec<f32> {
        let coefficient = |level: &Level| {
            let coefficient = level.children.coefficients[child];
            child = level.nodes.start + level.children.parents[child] as usize;
            coefficient
        };
        self.levels[self.tree.across..=axis].iter().rev().map(coefficient).collect()
    }
}

/// Systematic sampling of `count` draws by `odds`. Returns the places drawn, and leaves their unbiased `weights`.
fn draw(odds: &[f64], count: usize, weights: &mut Vec<f64>) -> Vec<usize> {
    let gap = odds.iter().sum::<f64>() / count as f64;
    let (mut places, mut drawn, mut position) = (Vec::new(), Vec::new(), 0.5);
    for (place, odds) in odds.iter().enumerate() {
        let chance = (odds / gap).min(1.0);
        position += chance;
        if position >= 1.0 {
            position -= 1.0;
            places.push(place);
            drawn.push(weights[place] / chance);
        }
    }
    *weights = drawn;
    places
}
