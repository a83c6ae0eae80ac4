//! What a command does around its work: interrupts, progress, warnings and the final report.

use std::fmt::Display;
use std::path::Path;
use std::process::ExitCode;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use anyhow::Result;
use command_base::args::ReadArgs;
use command_base::exit::{STOPPED, Usage};
use command_base::{failure, output, signals};
use ilp2knap::command::{Job, Report};
use ilp2knap::{Error, Limits, Stop};

use super::input;
use super::limit_args::LimitArgs;
use super::progress::Progress;
use crate::grace::Grace;

/// A second interrupt ends the process at once, unless it comes so soon that it is the same one delivered twice.
const SAME_INTERRUPT_MILLIS: u64 = 500;
const INTERRUPTED_TWICE: i32 = 130;

pub(super) struct Run {
    pub(super) limits: Limits,
    progress: Option<Progress>,
}

impl Run {
    /// Sets up the limits, and reads the model under them.
    pub(super) fn start(args: &LimitArgs, model: &Path, reading: &ReadArgs) -> Result<(Self, Job)> {
        let resources = args.resources();
        let mut limits = resources.limits();
        resources.install_globally()?;
        stop_on_interrupt(&limits, Instant::now());
        let progress = Progress::start("reading");
        if let Some(progress) = &progress {
            let news = progress.news.clone();
            limits = limits.with_progress(move |line| news.tell_activity(line));
        }
        let mut job = Job::read(&input::name(model), input::open(model)?, &reading.options(), limits.clone())?;
        if let Some(progress) = &progress {
            let news = progress.news.clone();
            job = job.watched(move |standing| news.tell_standing(standing));
        }
        let run = Self { limits, progress };
        run.tell_warnings(job.warnings());
        run.limits.report(format_args!("folding"));
        Ok((run, job))
    }

    pub(super) fn tell_warnings(&self, warnings: &[String]) {
        let tell = || warnings.iter().for_each(tell_warning);
        match &self.progress {
            Some(progress) => progress.suspend(tell),
            None => tell(),
        }
    }

    /// Call this or [`Self::end`] before anything is written to standard output.
    pub(super) fn hide_progress(&mut self) {
        self.progress = None;
    }

    pub(super) fn end(mut self) {
        self.hide_progress();
    }
}

pub(super) fn tell_warning(warning: impl Display) {
    output::tell(format_args!("warning: {warning}"));
    failure::note_warning(warning.to_string());
}

/// Tells `warning` at once, and keeps it for the JSON.
pub(super) fn warn(report: &mut Report, warning: impl Display) {
    tell_warning(&warning);
    report.warn(warning);
}

/// Makes the report that of a limit, which has kept the solution from being written to `place`.
pub(super) fn abandon(report: &mut Report, stop: Stop, place: impl Display, job: &Job) {
    report.abandon(stop, &job.limits);
    warn(report, format_args!("{stop}, so the solution's long values are not written to {place}"));
}

/// Writes out the digits that the JSON will have, or else leaves out the solution.
pub(super) fn prepare_json(report: &mut Report, job: &Job, grace: &mut Grace) {
    if let Err(stop) = report.put_into_words(grace) {
        abandon(report, stop, "the JSON", job);
    }
}

/// As [`finish`], for a command that has a result although some of its work has failed. The JSON has both.
pub(super) fn finish_despite(
    done: Result<()>,
    report: &mut Report,
    json: bool,
    output_is_taken: bool,
) -> Result<ExitCode> {
    if let Err(error) = &done {
        report.field("error", format!("{error:#}"));
    }
    let code = finish(report, json, output_is_taken)?;
    done.map(|()| code)
}

/// Prints the report. It goes to standard error if a file has taken standard output.
pub(super) fn finish(report: &Report, json: bool, output_is_taken: bool) -> Result<ExitCode> {
    if json {
        failure::note_printed();
        output::print_with(|out| {
            serde_json::to_writer(&mut *out, report)?;
            writeln!(out)
        })?;
    } else if output_is_taken {
        output::tell(report.to_string().trim_end());
    } else {
        output::print(report)?;
    }
    Ok(if report.is_stopped() { ExitCode::from(STOPPED) } else { ExitCode::SUCCESS })
}

fn stop_on_interrupt(limits: &Limits, start: Instant) {
    static RUN: OnceLock<(Limits, Instant)> = OnceLock::new();
    /// Milliseconds from the start to the first interrupt.
    static FIRST: AtomicU64 = AtomicU64::new(u64::MAX);

    RUN.get_or_init(|| (limits.clone(), start));
    signals::on_interrupt(|| {
        let Some((limits, start)) = RUN.get() else { return };
        limits.interrupt();
        let now = start.elapsed().as_millis() as u64;
        if now.saturating_sub(FIRST.fetch_min(now, Ordering::Relaxed)) > SAME_INTERRUPT_MILLIS {
            signals::exit_at_once(INTERRUPTED_TWICE);
        }
    });
}

/// Puts the model's name before an error that is about the model.
pub(super) fn about(path: &Path, error: Error) -> anyhow::Error {
    match error {
        Error::Options(clash) | Error::Reduce(pairwise::Error::Options(clash)) => Usage(clash).into(),
        other => anyhow::Error::new(other).context(input::name(path)),
    }
}
