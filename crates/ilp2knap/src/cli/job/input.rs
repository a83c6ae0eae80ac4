//! Loading files and standard input, in a way that a limit can end even while a pipe is silent.

use std::fs::{self, File};
use std::io::{self, Cursor, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anyhow::Context;
use command_base::exit::Usage;
use command_base::output::is_standard;
use ilp2knap::Record;
use ilp2knap::command::Resources;
use mps_reader::{Error, Source};
use run_limits::{Limits, Stop};

const CHUNK: usize = 64 << 10;
const PATIENCE: Duration = Duration::from_millis(20);

/// What messages call the input.
pub(crate) fn name(path: &Path) -> String {
    if is_standard(path) { "standard input".into() } else { path.display().to_string() }
}

pub(crate) fn load(path: &Path, limits: &Limits) -> Result<Source, Error> {
    Source::read(name(path), open(path)?, limits)
}

pub(super) fn record(path: &Path, limits: &Limits) -> anyhow::Result<Record> {
    Ok(record_within(path, limits)??)
}

/// The inner error is the limit that ended the reading.
pub(super) fn record_within(path: &Path, limits: &Limits) -> anyhow::Result<Result<Record, Stop>> {
    match mps_reader::read_text(&name(path), open(path)?, limits) {
        Err(Error::Stopped(stop)) => Ok(Err(stop)),
        text => Ok(Ok(Record::from_json(text?.as_bytes()).with_context(|| name(path))?)),
    }
}

pub(super) fn open(path: &Path) -> Result<Box<dyn Read>, Error> {
    let found = fs::metadata(path).ok();
    let may_block = is_standard(path) || found.as_ref().is_some_and(|found| !found.is_file());
    if may_block {
        return Ok(Box::new(Pump::new(path)));
    }
    super::heap::prepare_for(found.map_or(0, |found| found.len()));
    Ok(Box::new(File::open(path).map_err(|source| Error::Io { file: name(path), source })?))
}

/// For the commands that only read and check.
pub(crate) fn default_limits() -> Limits {
    Resources::default().limits()
}

pub(super) fn ensure_one_standard(paths: &[&PathBuf]) -> Result<(), Usage> {
    match paths.iter().filter(|path| is_standard(path)).count() {
        ..=1 => Ok(()),
        _ => Err(Usage("only one input can be standard input".into())),
    }
}

/// Reads on another thread. While nothing arrives it returns `Interrupted`, at which the loader checks its limits.
struct Pump {
    chunks: Receiver<io::Result<Vec<u8>>>,
    current: Cursor<Vec<u8>>,
}

impl Pump {
    fn new(path: &Path) -> Self {
        let (sender, chunks) = mpsc::sync_channel(4);
        let path = path.to_owned();
        thread::spawn(move || {
            let pump = || {
                let mut input: Box<dyn Read> =
                    if is_standard(&path) { Box::new(io::stdin()) } else { Box::new(File::open(&path)?) };
                loop {
                    let mut chunk = Vec::with_capacity(CHUNK);
                    let count = input.by_ref().take(CHUNK as u64).read_to_end(&mut chunk)?;
                    if sender.send(Ok(chunk)).is_err() || count < CHUNK {
                        return Ok(());
                    }
                }
            };
            // If the receiver has gone, so has the need for the error.
            pump().or_else(|error| sender.send(Err(error)))
        });
        Self { chunks, current: Cursor::default() }
    }
}

impl Read for Pump {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if let count @ 1.. = self.current.read(buffer)? {
                return Ok(count);
            }
            match self.chunks.recv_timeout(PATIENCE) {
                Ok(chunk) => self.current = Cursor::new(chunk?),
                Err(RecvTimeoutError::Timeout) => return Err(ErrorKind::Interrupted.into()),
                Err(RecvTimeoutError::Disconnected) => return Ok(0),
            }
        }
    }
}
