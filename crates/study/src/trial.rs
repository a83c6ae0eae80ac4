//! All the runs on one model, from its file to its entry.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;
use std::time::SystemTime;

use anyhow::{Result, anyhow, ensure};
use command_base::digest;
use ilp_model::Sense;
use mps_reader::Reading;

use super::exchange::Solve;
use super::judge::{excuse, judge};
use super::plan::Plan;
use super::results::{ALONE, Entry, FORMAT, KNAPSACK_SUFFIX, ROUTES, Run, Skip, Status, Task};
use super::target::Target;
use super::{inputs, route, text};

/// An entry that says what is to be run, and holds no result yet.
pub(super) fn blank_entry(path: &Path, plan: &Plan, known: Option<&String>) -> Entry {
    let mut entry = Entry {
        format: FORMAT,
        name: inputs::model_name(path),
        path: path.to_string_lossy().into_owned(),
        settings: plan.settings.clone(),
        known: known.cloned(),
        skipped: plan.missing.clone(),
        ..Entry::default()
    };
    match sha256(path) {
        Ok(hash) => entry.sha256 = Some(hash),
        Err(error) => entry.error = Some(format!("cannot read {}: {error}", path.display())),
    }
    entry
}

fn sha256(path: &Path) -> Result<String> {
    ensure!(path.metadata()?.is_file(), "it is not a regular file");
    Ok(digest::of_stream(BufReader::new(File::open(path)?))?)
}

pub(super) fn now() -> f64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64()
}

/// Fills `entry` with the runs of `plan`, telling `announce` each solver's name before it starts.
pub(super) fn run(path: &Path, plan: &Plan, entry: &mut Entry, solve: Solve, announce: &dyn Fn(&str)) -> Result<()> {
    let (settings, repeats) = (&plan.settings, usize::from(plan.settings.repeats));
    // Ours run before this process reads the model, as a child's peak memory starts from its parent's.
    let mut ours = Vec::new();
    let routes = ROUTES.into_iter().filter(|&name| settings.versions.contains_key(name));
    for name in routes.flat_map(|name| std::iter::repeat_n(name, repeats)) {
        announce(name);
        let outcome = match (settings.task, name) {
            (Task::Reduce, _) => route::reduce(path, plan, &[])?,
            (_, ALONE) => route::alone(path, plan)?,
            _ => route::guided(path, plan)?,
        };
        entry.capacity_bits = entry.capacity_bits.or(outcome.run.capacity_bits);
        ours.push(outcome);
    }
    let Reading { model, warnings, .. } = plan.read(path)?;
    entry.warnings = warnings.iter().map(|warning| text::first_line(&warning.to_string())).collect();
    (entry.rows, entry.columns) = (Some(model.rows.len() as u64), Some(model.columns.len() as u64));
    entry.maximises = Some(model.sense == Sense::Maximise);
    let mut attempts: Vec<_> = ours.into_iter().map(|outcome| outcome.check(&model)).collect();

    let mut targets = Vec::new();
    if !plan.peers.is_empty() {
        targets.push(("", Target::original(&model, solve)));
        targets.extend(settings.on_knapsack.then(|| (KNAPSACK_SUFFIX, Target::knapsack(path, plan, solve))));
    }
    for (suffix, target) in &targets {
        for peer in &plan.peers {
            let solver = format!("{}{suffix}", peer.solver);
            announce(&solver);
            let target = target.as_ref().map_err(|reason| anyhow!("{reason:#}"));
            match target.and_then(|target| target.attempts(&solver, peer, &model, plan)) {
                Ok(made) => attempts.extend(made),
                Err(reason) => entry.skipped.push(Skip { solver, reason: format!("{reason:#}") }),
            }
        }
    }

    entry.skipped.extend(excuse(&mut attempts, model.sense, entry.known.as_deref()));
    entry.disagreement = judge(&mut attempts, model.sense, entry.known.as_deref()).map(|what| entry.explained(what));
    // Our own late answers were judged as they stood: a limit must not hide a false one.
    let runs: Vec<_> = attempts.into_iter().map(|attempt| attempt.run.within(settings.time_limit)).collect();
    entry.runs = runs.chunks(repeats).map(median).collect();
    // Programs that read format 1 find the peers right after the first run.
    entry.runs.sort_by_key(|run| run.solver == ALONE);
    Ok(())
}

/// The repeat of median time, where unsolved is slowest and the slower of two is taken; but a wrong one is never hidden.
fn median(repeats: &[Run]) -> Run {
    let mut ranked: Vec<_> = repeats.iter().collect();
    ranked.sort_by(|a, b| b.status.is_solved().cmp(&a.status.is_solved()).then(a.seconds.total_cmp(&b.seconds)));
    let chosen = repeats.iter().find(|run| run.status == Status::Wrong).unwrap_or(ranked[ranked.len() / 2]);
    Run { samples: repeats.iter().map(|run| run.seconds).collect(), ..chosen.clone() }
}

#[cfg(test)]
mod tests {
    use Status::{Error, Limit, Optimal, Wrong};

    use super::*;

    fn middle(repeats: &[(Status, f64)]) -> (Status, f64) {
        let run = |&(status, seconds)| Run { status, seconds, ..Run::default() }.within(10.0);
        let chosen = median(&repeats.iter().map(run).collect::<Vec<_>>());
        (chosen.status, chosen.seconds)
    }

    #[test]
    fn the_median_ranks_failures_last_and_never_hides_a_wrong_answer() {
        assert_eq!(middle(&[(Optimal, 9.0), (Optimal, 1.0), (Optimal, 2.0)]), (Optimal, 2.0));
        assert_eq!(middle(&[(Error, 0.1), (Optimal, 1.0), (Optimal, 2.0)]), (Optimal, 2.0));
        assert_eq!(middle(&[(Optimal, 1.0), (Optimal, 2.0), (Wrong, 3.0)]), (Wrong, 3.0));
    }

    #[test]
    fn an_answer_after_the_limit_is_a_limit() {
        assert_eq!(middle(&[(Optimal, 10.1)]), (Limit, 10.1));
    }
}
