//! Sharing the effort among reduction, pruned passes that may find a solution early, and the complete pass.
//!
//! Each round makes one pruned pass and one pair of BKZ tours. The tours both shrink the tree and deal the next pass a
//! fresh one. The complete pass runs on the best basis so far, once it should cost no more than a few times the work
//! so far, or once more rounds no longer pay. Rounds grow geometrically, so a proof costs a bounded multiple of its
//! complete pass.
//!
//! A checkpoint keeps only whole rounds. So where a process has ended within its first round, the next makes them shorter.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::coset::Coset;
use crate::frame::{Frame, frame_work};
use crate::job::{Exit, Goal, Job};
use crate::passes::{Passes, Reduced};
use crate::region::Region;
use crate::resume::{Bookmark, Done, Stage, geometry};
use crate::tree::Walker;
use crate::tuning::TUNING;

/// Reports each point of the coset in the region once. False, with nothing reported, if the frame does not suit a tree.
///
/// `stage` is where an earlier process left off with this very coset.
pub(crate) fn enumerate(
    coset: &Coset,
    region: &Region,
    frame: &Frame,
    job: &Job<'_>,
    bookmark: Option<&Bookmark<'_>>,
    stage: Option<Stage>,
) -> Result<bool, Exit> {
    let Some(latest) = Reduced::new(coset, region, frame).map(Arc::new) else { return Ok(false) };
    job.limits.admit(Walker::memory(frame.size()))?;
    let passes = Passes::new(region, frame, job, bookmark);
    let forecast =
        Forecast { basis: Arc::clone(&latest), work: f64::INFINITY, sampling_rate: None, history: Vec::new() };
    let (spent, draft) = (coset.work, coset.clone());
    let mut rounds = Rounds {
        region,
        job,
        passes,
        draft,
        latest,
        block: TUNING.first_block,
        not_before: 0.0,
        spent,
        last_tours: spent,
        halvings: 0,
        forecast,
    };
    let save = |rounds: &Rounds<'_>, halvings: u16| {
        if let Some(bookmark) = bookmark.filter(|_| rounds.spent >= TUNING.saving_work) {
            bookmark.save(&geometry(region, &rounds.draft), &Stage::Rounds(rounds.numbers(halvings)));
        }
    };
    let mut resumed = None;
    match stage {
        Some(Stage::Rounds(numbers)) => {
            rounds.restore(&numbers);
            // This entry stays only if the process ends before its first round does.
            save(&rounds, rounds.halvings.saturating_add(1));
        }
        Some(Stage::Subtrees(done)) => resumed = job.replay(&done.tally).map(|()| Some(done))?,
        _ => {}
    }
    let mut has_played = false;
    loop {
        rounds.estimate()?;
        if (resumed.is_some() || rounds.is_ripe()) && rounds.complete(resumed.take().unwrap_or_default())? {
            return Ok(true);
        }
        if !rounds.passes.has_met_many() && !rounds.play()? {
            return Ok(true);
        }
        // A process that has time for two rounds has time for a longer one.
        if std::mem::replace(&mut has_played, true) {
            rounds.halvings = rounds.halvings.saturating_sub(1);
        }
        save(&rounds, rounds.halvings);
    }
}

/// The basis with the cheapest complete pass so far.
struct Forecast {
    basis: Arc<Reduced>,
    work: f64,
    /// The work of an estimate for each unit of its width, once there has been one.
    sampling_rate: Option<f64>,
    /// The work spent, and the forecast then.
    history: Vec<(f64, f64)>,
}

struct Rounds<'a> {
    region: &'a Region,
    job: &'a Job<'a>,
    passes: Passes<'a>,
    /// The basis under reduction, and the last state of it that suited a tree.
    draft: Coset,
    latest: Arc<Reduced>,
    block: usize,
    /// The complete pass waits until this much is spent.
    not_before: f64,
    spent: f64,
    last_tours: f64,
    /// How often a round is halved, so that it fits into one process.
    halvings: u16,
    forecast: Forecast,
}

impl Rounds<'_> {
    fn numbers(&self, halvings: u16) -> Vec<u64> {
        vec![self.block as u64, self.spent as u64, self.last_tours as u64, halvings.into()]
    }

    fn restore(&mut self, numbers: &[u64]) {
        if let &[block, spent, last_tours, ref halvings @ ..] = numbers {
            (self.block, self.spent, self.last_tours) = (block as usize, spent as f64, last_tours as f64);
            self.halvings = halvings.first().map_or(0, |&halvings| halvings.min(TUNING.most_halvings.into()) as u16);
        }
    }

    /// Estimates the complete pass on the latest basis, if that is cheap or may matter.
    fn estimate(&mut self) -> Result<(), Exit> {
        let forecast = &mut self.forecast;
        let affordable = forecast.sampling_rate.map_or(0.0, |rate| TUNING.sampling_share * self.spent / rate);
        let is_due = forecast.work.is_infinite()
            || forecast.work <= TUNING.likely_gain * TUNING.patience_to_find * self.spent
            || affordable >= TUNING.worthwhile_sample_width;
        if is_due || self.job.goal != Goal::One && affordable >= TUNING.least_sample_width {
            let width = affordable.clamp(TUNING.least_sample_width, TUNING.most_sample_width);
            let (estimate, sampling) = self.passes.estimate(&self.latest, width as usize)?;
            forecast.sampling_rate = Some(sampling / width);
            if estimate <= forecast.work {
                (forecast.basis, forecast.work) = (Arc::clone(&self.latest), estimate);
            }
            self.spent += sampling;
            forecast.history.push((self.spent, forecast.work));
        }
        let (rank, block, spent, whole) = (self.draft.rank(), self.block, self.spent, forecast.work);
        log::debug!("lattice: rank {rank}, block {block}, work {spent:.1e}, complete pass {whole:.1e}");
        Ok(())
    }

    /// Whether it is time for the complete pass.
    fn is_ripe(&self) -> bool {
        let (Forecast { work, history, .. }, spent) = (&self.forecast, self.spent);
        let earlier = history.iter().rfind(|(then, _)| *then <= spent / 2.0);
        let has_stalled = earlier.is_some_and(|(then, forecast)| forecast - work < spent - then);
        let patience = match self.job.goal {
            Goal::One => TUNING.patience_to_find,
            _ if has_stalled => TUNING.patience_when_stalled,
            _ => TUNING.patience_to_list,
        };
        self.passes.has_met_many() || spent >= self.not_before && *work <= patience * spent
    }

    /// False if the complete pass was given up.
    fn complete(&mut self, done: Done) -> Result<bool, Exit> {
        let forecast = &mut self.forecast;
        // Another basis would report again what is not remembered, and lose the work of earlier processes.
        let is_bound = self.job.goal != Goal::One && self.passes.has_met_many() || !done.prefixes.is_empty();
        let most_work = (!is_bound).then(|| TUNING.complete_overrun * forecast.work.max(self.spent));
        let walk = self.passes.complete(&forecast.basis, done, forecast.work, most_work)?;
        log::debug!("lattice: the complete pass took {:.1e}", walk.work);
        self.spent += walk.work;
        if !self.passes.has_met_many() {
            self.not_before = self.spent + walk.work / TUNING.patience_to_find;
            (forecast.work, forecast.history) = (f64::INFINITY, Vec::new());
        }
        Ok(walk.is_whole)
    }

    /// One round. False if its basis shows that the region has no solution.
    fn play(&mut self) -> Result<bool, Exit> {
        let (limits, rank) = (self.job.limits, self.draft.rank());
        let block = self
            .block
            .saturating_sub(TUNING.halving_block_step * usize::from(self.halvings))
            .max(self.block.min(TUNING.first_block));
        limits.report(format_args!("lattice: {rank} dimensions, reducing with blocks of {block}"));
        let eagerness = if self.job.goal == Goal::One { TUNING.pass_to_find } else { TUNING.pass_to_list };
        let pass_work =
            eagerness * self.last_tours.max(TUNING.least_round_share * self.spent) / f64::from(self.halvings).exp2();
        let has_ended = AtomicBool::new(false);
        let pass =
            || self.passes.pruned(&self.latest, pass_work).inspect_err(|_| has_ended.store(true, Ordering::Relaxed));
        let primal_block =
            if self.last_tours < TUNING.dear_tours_work { block } else { block.min(TUNING.most_primal_block) };
        self.draft.work = 0.0;
        let mut tours = || self.draft.improve([primal_block, block], self.region, limits, &has_ended);
        let (passed, toured) =
            if pass_work < TUNING.parallel_work { (Ok(pass()?), tours()) } else { rayon::join(pass, tours) };
        self.spent += passed?;
        toured?;
        self.last_tours = self.draft.work;
        if self.halvings == 0 && self.last_tours < TUNING.cheap_tours_share * self.spent {
            self.block = (block + TUNING.block_step).min(rank);
        }
        self.spent += self.last_tours;
        limits.spend(frame_work(self.region.len()))?;
        let Some(frame) = Frame::new(&self.draft, self.region) else { return Ok(true) };
        if let Some(reduced) = Reduced::new(&self.draft, self.region, &frame) {
            // Tours that leave the basis as it was will never do more, so the next round starts from another.
            if reduced.has_profile_of(&self.latest) && block >= rank.min(TUNING.settled_block) {
                self.draft.randomise(self.spent as u64, self.region, limits)?;
                self.spent += self.draft.work - self.last_tours;
                self.block = TUNING.first_block + TUNING.block_step;
            }
            self.latest = Arc::new(reduced);
        }
        Ok(!frame.is_empty())
    }
}
