//! The flags for time, memory and threads.

use std::num::NonZeroUsize;
use std::time::Duration;

use command_base::args::{parse_seconds, parse_size, parse_threads};
use ilp2knap::command::Resources;

#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Limits")]
pub(crate) struct LimitArgs {
    /// Stop after this many seconds, reading included
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    pub(crate) time_limit: Option<Duration>,
    /// Working memory, such as 500M or 4G [default: half of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub(crate) memory_limit: Option<u64>,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = parse_threads)]
    pub(crate) threads: Option<NonZeroUsize>,
}

impl LimitArgs {
    pub(super) fn resources(&self) -> Resources {
        let mut resources = Resources::default();
        (resources.time, resources.memory, resources.threads) = (self.time_limit, self.memory_limit, self.threads);
        resources
    }
}
