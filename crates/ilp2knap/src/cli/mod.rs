//! The program, for the binary and for the command that the Python package installs. It is no part of the library's
//! interface: it prints, exits, and takes over the process's signals and log.

mod job;

use std::ffi::OsString;
use std::io::Write;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{ArgAction, CommandFactory, Parser, Subcommand};
use command_base::args::ReadArgs;
use command_base::exit::Usage;
use command_base::{failure, output};
use log::LevelFilter;

use crate::{Limits, Model, Rational, ReadOptions, SolveOptions};

const EXAMPLES: &str = "\
Examples:
  ilp2knap solve model.mps                                  the proved optimum
  ilp2knap reduce model.mps -o knap.mps --record knap.json  the equation, for another solver
  ilp2knap lift knap.json knap.sol                          that solver's answer, for the model
  ilp2knap verify model.mps knap.mps knap.json              proof that the two are equivalent
  ilp2knap compare model.mps                                side by side with MIP solvers

Exit codes: 0 done or proved, 1 bad input or a failed check, 2 usage, 3 stopped at a limit.";

/// Folds an integer linear program into one knapsack equation and solves it exactly.
#[derive(Parser)]
#[command(name = "ilp2knap", version, after_help = EXAMPLES, max_term_width = 120)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Say what is chosen and why; twice for more
    #[arg(short, long, global = true, action = ArgAction::Count)]
    verbose: u8,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Job(Box<job::Command>),
    #[command(flatten)]
    Study(Box<study::Command>),
    /// Print a script that completes commands and flags in a shell
    #[command(after_help = "Example:\n  source <(ilp2knap completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs a command line, whose first word is the program's name.
pub fn main(words: impl IntoIterator<Item = OsString>) -> ExitCode {
    let words: Vec<_> = words.into_iter().collect();
    let cli = Cli::try_parse_from(&words).unwrap_or_else(|error| {
        if error.use_stderr() {
            failure::print_failure(&words, &complaint(&error));
        }
        error.exit()
    });
    start_log(cli.verbose);
    let run = AssertUnwindSafe(|| match cli.command {
        Command::Job(command) => command.run(),
        Command::Study(command) => command.run(best_values),
        Command::Completions { shell } => completions(shell),
    });
    let done = panic::catch_unwind(run).unwrap_or_else(|cause| {
        failure::print_failure(&words, "ilp2knap has crashed; standard error says where");
        panic::resume_unwind(cause)
    });
    done.unwrap_or_else(|error| {
        output::tell(format_args!("error: {error:#}"));
        failure::print_failure(&words, &format!("{error:#}"));
        ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
    })
}

/// What these reading flags, such as `--sense=max`, mean to the program. The error is its complaint.
pub fn read_options(flags: &[String]) -> Result<ReadOptions, String> {
    #[derive(Parser)]
    #[command(no_binary_name = true, disable_help_flag = true)]
    struct Flags {
        #[command(flatten)]
        reading: ReadArgs,
    }

    Flags::try_parse_from(flags).map(|flags| flags.reading.options()).map_err(|error| complaint(&error))
}

/// Says how to start another copy of this program, where the process's executable is an interpreter.
pub fn set_launcher(interpreter: OsString, arguments: Vec<OsString>) {
    study::set_launcher(interpreter, arguments);
}

/// Makes `path` the default of `--python`, unless it is empty. The first call counts.
pub fn set_default_python(path: PathBuf) {
    study::set_default_python(path);
}

fn best_values(model: &Model, limits: &Limits) -> Option<Vec<Rational>> {
    Some(crate::solve(model, &SolveOptions::default(), limits).ok()?.solution?.values)
}

/// The first paragraph of the message, on one line.
fn complaint(error: &clap::Error) -> String {
    let text = error.to_string();
    let complaint = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
    complaint.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn start_log(verbose: u8) {
    let level = match verbose {
        0 => LevelFilter::Warn,
        1 => LevelFilter::Info,
        2 => LevelFilter::Debug,
        _ => LevelFilter::Trace,
    };
    env_logger::Builder::new()
        .filter_level(level)
        // The LP library logs every pivot.
        .filter_module("microlp", LevelFilter::Off)
        .parse_default_env()
        .format(|out, record| writeln!(out, "{}: {}", record.level().as_str().to_lowercase(), record.args()))
        .init();
}

fn completions(shell: clap_complete::Shell) -> anyhow::Result<ExitCode> {
    // The generator panics on a failed write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "ilp2knap", &mut script);
    output::print_with(|out| out.write_all(&script))?;
    Ok(ExitCode::SUCCESS)
}
