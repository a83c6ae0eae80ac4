//! The files that `reduce` writes: the knapsack and its record.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use command_base::args::one_of;
use command_base::exit::Usage;
use command_base::output::Destination;
use ilp2knap::{Format, Limits, Reduction, Stop};

const GIGABYTE: f64 = 1e9;

#[derive(clap::Args)]
pub(super) struct FileArgs {
    /// Write the knapsack here; - for standard output
    #[arg(short, long, value_name = "KNAPSACK")]
    output: Option<PathBuf>,
    /// The knapsack's format [default: by its name, else mps]
    #[arg(long, requires = "output", value_parser = one_of([("mps", Format::Mps), ("lp", Format::Lp)]))]
    format: Option<Format>,
    /// Write the record of every step here; lift and verify need it
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,
}

pub(super) struct Files {
    pub(super) knapsack: Option<Destination>,
    record: Option<Destination>,
    format: Format,
}

impl Files {
    pub(super) fn new(args: &FileArgs, model: &Path, json: bool) -> Result<Self> {
        let open = |path: &Option<PathBuf>| path.as_deref().map(|path| Destination::new(path, &[model])).transpose();
        let format = args.output.as_deref().map(|path| format(path, args.format)).transpose()?.unwrap_or_default();
        let files = Self { knapsack: open(&args.output)?, record: open(&args.record)?, format };
        if let (Some(knapsack), Some(record)) = (&files.knapsack, &files.record) {
            ensure!(!knapsack.collides_with(record), Usage("the knapsack and the record need different files".into()));
        }
        let shared = json && files.all().any(Destination::is_standard);
        ensure!(!shared, Usage("--json and a file cannot share standard output".into()));
        Ok(files)
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Destination> {
        self.knapsack.iter().chain(&self.record)
    }

    /// What to say before the writing begins, if it will fill much of a disk.
    pub(super) fn notice(&self, reduction: &Reduction) -> Option<String> {
        let names: Vec<_> = self.all().map(|file| file.path().display().to_string()).collect();
        let each = reduction.file_bytes() as f64 / GIGABYTE;
        let (names, is_large) = (names.join(" and "), each * names.len() as f64 > 1.0);
        let share = if self.all().count() > 1 { " each" } else { "" };
        is_large.then(|| format!("{names} will take about {each:.1} GB{share}, before any compression; Ctrl-C stops"))
    }

    /// Writes both files or neither. The inner error is a limit reached on the way.
    pub(super) fn write(&self, reduction: &Reduction, limits: &Limits) -> Result<Result<(), Stop>> {
        let stage = || -> Result<_> {
            let record =
                self.record.iter().map(|file| file.stage(|out| reduction.write_record(Watched::new(out, limits))));
            let knapsack = (self.knapsack.iter())
                .map(|file| file.stage(|out| reduction.write_knapsack(self.format, Watched::new(out, limits))));
            // Standard output cannot be taken back, so it goes last.
            if self.record.as_ref().is_some_and(Destination::is_standard) {
                knapsack.chain(record).collect()
            } else {
                record.chain(knapsack).collect::<Result<Vec<_>>>()
            }
        };
        match stage() {
            Ok(staged) => staged.into_iter().try_for_each(|file| file.commit())?,
            Err(error) => return limits.check().map_or_else(|stop| Ok(Err(stop)), |()| Err(error)),
        }
        Ok(Ok(()))
    }
}

/// The format that was `asked` for, or else the one that the name announces.
fn format(path: &Path, asked: Option<Format>) -> Result<Format, Usage> {
    let (name, announced) = (path.display(), Format::to_write(path));
    let Some(asked) = asked else {
        return announced.map(Option::unwrap_or_default).map_err(|ending| Usage(format!("{name}: {ending}")));
    };
    if !announced.is_ok_and(|announced| announced.is_none_or(|announced| announced == asked)) {
        log::warn!("{name} is written as --format says, though its ending names another format");
    }
    Ok(asked)
}

/// A writer that fails once a limit is reached.
struct Watched<'a> {
    out: &'a mut dyn Write,
    limits: &'a Limits,
    unchecked: usize,
}

impl<'a> Watched<'a> {
    const CHECK_EVERY: usize = 64 << 10;

    fn new(out: &'a mut dyn Write, limits: &'a Limits) -> Self {
        Self { out, limits, unchecked: 0 }
    }
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.unchecked += bytes.len();
        if self.unchecked > Self::CHECK_EVERY {
            self.unchecked = 0;
            self.limits.check().map_err(io::Error::other)?;
        }
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
