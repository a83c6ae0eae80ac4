//! Flags that `compare` and `batch` take only to pass on to the commands that they start.

use std::marker::PhantomData;

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches};
use serde::{Deserialize, Serialize};

/// The flags of `T` as the user gave them, checked but kept as text.
#[derive(Clone, Deserialize, Serialize)]
#[serde(transparent)]
pub(super) struct Forwarded<T> {
    flags: Vec<String>,
    #[serde(skip)]
    kind: PhantomData<T>,
}

impl<T: Args> Forwarded<T> {
    pub(super) fn flags(&self) -> &[String] {
        &self.flags
    }

    pub(super) fn parse(&self) -> Result<T, clap::Error> {
        T::from_arg_matches(&Self::alone().try_get_matches_from(&self.flags)?)
    }

    fn alone() -> Command {
        T::augment_args(Command::new("ilp2knap").no_binary_name(true))
    }
}

/// The long names of some flags.
pub(super) struct FlagNames(Vec<String>);

impl FlagNames {
    pub(super) fn of<T: Args>() -> Self {
        Self(Forwarded::<T>::alone().get_arguments().filter_map(|arg| Some(format!("--{}", arg.get_long()?))).collect())
    }

    /// Whether a flag as it was forwarded, such as `--sense=max`, is one of them.
    pub(super) fn has(&self, flag: &str) -> bool {
        self.0.iter().any(|name| flag.split('=').next() == Some(name))
    }
}

impl<T: Args> FromArgMatches for Forwarded<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Vec::new();
        for arg in Self::alone().get_arguments() {
            let id = arg.get_id().as_str();
            let (Some(long), Some(ValueSource::CommandLine)) = (arg.get_long(), matches.value_source(id)) else {
                continue;
            };
            if arg.get_action().takes_values() {
                let values = matches.get_raw(id).into_iter().flatten();
                flags.extend(values.map(|value| format!("--{long}={}", value.display())));
            } else {
                flags.push(format!("--{long}"));
            }
        }
        Ok(Self { flags, kind: PhantomData })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|updated| *self = updated)
    }
}

impl<T: Args> Args for Forwarded<T> {
    fn augment_args(command: Command) -> Command {
        T::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        T::augment_args_for_update(command)
    }
}
