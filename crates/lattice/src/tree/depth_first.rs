//! The walk to every leaf: the top of the tree is cut into subtrees, which threads take in turn and walk depth first.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};

use rayon::prelude::*;

use super::pack::LANES;
use super::walk::{Walk, Walker};
use crate::job::Exit;
use crate::tuning::TUNING;

/// Knows which subtrees have been walked. Each goes by its *prefix*, the coefficients of the last rows, first row first.
pub(crate) trait Subtrees: Sync {
    /// Hears the length of the prefixes that threads will take, before any leaf is visited.
    fn begin(&self, depth: usize);
    fn walked(&self, prefix: &[f32]) -> Walked;
    /// Hears that every leaf of the `finished` subtrees has been visited, with this much work since the thread's last
    /// call. They lie within those that the thread has `taken`, and it has visited no other leaf there.
    fn finish(&self, taken: &[Vec<f32>], finished: &[Vec<f32>], work: f64);
}

/// How much of a subtree is finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Walked {
    Not,
    Partly,
    Wholly,
}

/// How a walk is to go.
pub(crate) struct Itinerary<'a> {
    /// What progress reports call the pass.
    pub(crate) name: &'a str,
    pub(crate) expected_work: f64,
    /// It is given up after this much.
    pub(crate) most_work: f64,
    pub(crate) subtrees: Option<&'a dyn Subtrees>,
}

/// When the threads of a walk should give up.
struct Budget {
    most_work: f64,
    /// The work that all threads have owned up to.
    work: AtomicU64,
    is_spent: AtomicBool,
}

/// The subtrees that one thread has taken: some children of the nodes at `axis`.
struct Task<'a> {
    axis: usize,
    children: Range<usize>,
    budget: &'a Budget,
    ledger: Option<&'a dyn Subtrees>,
    /// The thread's work when the ledger last heard from it.
    told_work: f64,
}

impl Walker<'_> {
    /// The memory that one walker may need, in bytes.
    pub(crate) fn memory(size: usize) -> u64 {
        (3 * size_of::<f32>()
            * (size + 2 * LANES)
            * (size * TUNING.least_subtrees as usize + 4 * TUNING.most_subtrees as usize)) as u64
    }

    /// Visits every leaf, likely subtrees first.
    pub(crate) fn exhaust(mut self, itinerary: &Itinerary<'_>) -> Result<Walk, Exit> {
        let Itinerary { name, expected_work, most_work, subtrees: ledger } = *itinerary;
        let axis = self.open_top(itinerary)?;
        let subtrees = self.levels[axis].children.count;
        let (threads, share) = self.deal(subtrees, expected_work);
        let next = AtomicUsize::new(0);
        let budget = Budget { most_work, work: AtomicU64::new(0), is_spent: AtomicBool::new(false) };
        let is_spent = || budget.is_spent.load(Ordering::Relaxed);
        let top_work = self.work;
        self.spend()?;
        let work_through = |mut walker: Self| {
            loop {
                let first = next.fetch_add(share, Ordering::Relaxed);
                if first >= subtrees || is_spent() {
                    return walker.spend().map(|()| walker.work - top_work);
                }
                let rank = walker.tree.size() - walker.tree.across;
                walker.limits.report(format_args!(
                    "lattice: {rank} dimensions, {name} pass, {first} of {subtrees} subtrees begun"
                ));
                let children = first..subtrees.min(first + share);
                let mut task =
                    Task { axis, children: children.clone(), budget: &budget, ledger, told_work: walker.work };
                let outcome = walker.descend(axis, children.clone(), &mut task, ledger);
                outcome.inspect_err(|_| budget.is_spent.store(true, Ordering::Relaxed))?;
                walker.tell_ledger(&mut task, axis, children.end);
            }
        };
        let work: Result<f64, Exit> =
            if threads == 1 { work_through(self) } else { vec![self; threads].into_par_iter().map(work_through).sum() };
        Ok(Walk { work: top_work + work?, is_whole: !is_spent() })
    }

    /// Lists the subtrees that remain to be walked, shortest first, as the children of the level that is returned.
    fn open_top(&mut self, itinerary: &Itinerary<'_>) -> Result<usize, Exit> {
        let (across, ledger) = (self.tree.across, itinerary.subtrees);
        let wanted =
            (itinerary.expected_work / TUNING.subtree_work).clamp(TUNING.least_subtrees, TUNING.most_subtrees) as usize;
        let mut axis = across;
        while axis + 1 < self.tree.size() && self.levels[axis].children.count < wanted {
            self.advance_all(axis)?;
            axis += 1;
        }
        if let Some(ledger) = ledger {
            ledger.begin(axis + 1 - across);
            self.skip_finished(axis, ledger);
        }
        self.keep_shortest(axis, usize::MAX);
        Ok(axis)
    }

    /// Drops the children of the nodes at `axis` whose subtrees are finished.
    fn skip_finished(&mut self, axis: usize, ledger: &dyn Subtrees) {
        let is_left = |child: &usize| ledger.walked(&self.path(axis, *child)) != Walked::Wholly;
        let left: Vec<_> = (0..self.levels[axis].children.count).filter(is_left).collect();
        self.levels[axis].children.keep(&left);
    }

    /// Tells the ledger that the task is finished up to the child `end` of the nodes at `axis`.
    ///
    /// Each level is walked in order, so at each level above, the children before the present nodes are finished too.
    fn tell_ledger(&self, task: &mut Task<'_>, axis: usize, end: usize) {
        // Once the budget is spent, subtrees are left without being walked.
        let Some(ledger) = task.ledger.filter(|_| !task.budget.is_spent.load(Ordering::Relaxed)) else { return };
        let finished_at = |level: usize| {
            let start = if level == task.axis { task.children.start } else { 0 };
            let end = if level == axis { end } else { self.levels[level + 1].nodes.start };
            (start..end).map(move |child| self.path(level, child))
        };
        let finished: Vec<_> = (task.axis..=axis).flat_map(finished_at).collect();
        let taken: Vec<_> = task.children.clone().map(|child| self.path(task.axis, child)).collect();
        ledger.finish(&taken, &finished, self.work - std::mem::replace(&mut task.told_work, self.work));
    }

    /// The number of threads, and of subtrees that each takes at once.
    fn deal(&self, subtrees: usize, expected_work: f64) -> (usize, usize) {
        if expected_work < TUNING.parallel_work {
            return (1, TUNING.batch);
        }
        let affordable = (self.limits.memory() / Self::memory(self.tree.size())).max(1) as usize;
        let threads = rayon::current_num_threads().min(affordable);
        let tasks = (expected_work / TUNING.task_work).max(TUNING.tasks_per_thread * threads as f64);
        (threads, (subtrees / tasks as usize).clamp(1, TUNING.batch))
    }

    /// Walks the subtrees of the given children of the nodes at `axis`, but for parts that `earlier` has as finished.
    fn descend(
        &mut self,
        axis: usize,
        children: Range<usize>,
        task: &mut Task<'_>,
        earlier: Option<&dyn Subtrees>,
    ) -> Result<(), Exit> {
        let (budget, before) = (task.budget, self.work);
        if axis + 1 == self.tree.size() {
            return self.visit_leaves(children);
        }
        if self.work - self.charged >= TUNING.work_per_check {
            let uncharged = self.work - std::mem::replace(&mut self.charged, self.work);
            if budget.work.fetch_add(uncharged as u64, Ordering::Relaxed) as f64 + uncharged > budget.most_work {
                budget.is_spent.store(true, Ordering::Relaxed);
            }
        }
        if budget.is_spent.load(Ordering::Relaxed) {
            return Ok(());
        }
        let earlier = earlier
            .filter(|ledger| children.clone().any(|child| ledger.walked(&self.path(axis, child)) == Walked::Partly));
        self.advance(axis, children)?;
        earlier.into_iter().for_each(|ledger| self.skip_finished(axis + 1, ledger));
        let count = self.levels[axis + 1].children.count;
        // Equal batches, so that none is left nearly empty.
        let batches = count.div_ceil(TUNING.batch);
        for batch in 1..=batches {
            let end = count * batch / batches;
            self.descend(axis + 1, count * (batch - 1) / batches..end, task, earlier)?;
            // One subtree can outlast a process, so a long one is saved in parts.
            if batch < batches && self.work - before >= TUNING.saving_work {
                self.tell_ledger(task, axis + 1, end);
            }
        }
        Ok(())
    }
}
