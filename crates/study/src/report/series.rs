//! A solver in one set of settings: a row of the summary, a column of the page and a curve of a plot.

use std::sync::LazyLock;

use command_base::args::ReadArgs;
use command_base::fold_args::EngineArgs;

use crate::flags::FlagNames;
use crate::results::{Entry, KNAPSACK_SUFFIX, OURS, ROUTES, Run, Settings, Task};

static READING: LazyLock<FlagNames> = LazyLock::new(FlagNames::of::<ReadArgs>);
static SOLVING: LazyLock<FlagNames> = LazyLock::new(FlagNames::of::<EngineArgs>);

/// Holds only the settings that bear on the solver. Which others ran beside it makes no difference.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Series {
    pub solver: String,
    pub version: String,
    pub route: &'static str,
    /// Whether it only folds, so that its times compare with no solver's.
    pub only_folds: bool,
    /// The settings that bear on every solver, in words.
    conditions: Vec<String>,
    /// Those that bear on this one alone.
    own: Vec<String>,
}

impl Series {
    pub(super) fn new(solver: &str, settings: &Settings) -> Self {
        let version = settings.versions.get(solver).cloned().unwrap_or_default();
        let (route, only_folds) = (settings.route(solver), settings.task == Task::Reduce);
        let mut own = vec![version.clone()];
        own.extend(only_folds.then(|| route.into()));
        let flags = settings.flags.iter().filter(|flag| !READING.has(flag)).cloned();
        if ROUTES.contains(&solver) {
            own.extend(flags);
        } else if solver.ends_with(KNAPSACK_SUFFIX) {
            let folder = ROUTES.iter().find_map(|&route| settings.versions.get(route));
            own.extend(folder.map(|version| format!("{OURS} {version}")));
            own.extend(flags.filter(|flag| !SOLVING.has(flag)));
        }
        let conditions = [settings.limits(), reading_flags(settings)].concat();
        Self { solver: solver.into(), version, route, only_folds, conditions, own }
    }

    pub(super) fn is_ours(&self) -> bool {
        ROUTES.contains(&self.solver.as_str())
    }

    /// Whether it is the same solver in the same conditions. One that is not installed has no version to compare.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        self.solver == other.solver && self.conditions == other.conditions
    }

    /// The solver's name, with the settings that set it apart from `all`, such as `highs (limit 5 s)`.
    pub(super) fn label(&self, all: &[Self]) -> String {
        let namesakes = || all.iter().filter(|other| other.solver == self.solver);
        let own = self.own.iter().filter(|part| namesakes().any(|other| !other.own.contains(part)));
        let conditions = self.conditions.iter().filter(|part| all.iter().any(|other| !other.conditions.contains(part)));
        qualified(&self.solver, &own.chain(conditions).cloned().collect::<Vec<_>>())
    }
}

/// The flags that decide which model a file is read as.
pub(super) fn reading_flags(settings: &Settings) -> Vec<String> {
    settings.flags.iter().filter(|flag| READING.has(flag)).cloned().collect()
}

/// `name (first, second)`, or the bare name.
pub(super) fn qualified(name: &str, parts: &[String]) -> String {
    if parts.is_empty() { name.into() } else { format!("{name} ({})", parts.join(", ")) }
}

/// A run, with the entry that has its settings.
#[derive(Clone, Copy)]
pub(super) struct Placed<'a> {
    pub series: usize,
    pub entry: &'a Entry,
    pub run: &'a Run,
}
