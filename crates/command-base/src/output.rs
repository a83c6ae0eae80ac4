//! Output that never replaces an input, and ends quietly at a closed pipe. It is whole or absent, unless it goes to a
//! stream and is too long to hold.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use flate2::Compression;
use flate2::write::GzEncoder;

use super::descriptor::{self, Open};
use super::draft::{Draft, folder};

const BUFFER: usize = 64 << 10;
const MOST_HELD: usize = 64 << 20;

/// Whether `path` stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Writes to standard output.
pub fn print(text: impl Display) -> Result<()> {
    print_with(|out| write!(out, "{text}"))
}

/// Lets `write` write to standard output.
pub fn print_with(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    unless_closed(buffered(io::stdout().lock(), write)).context("cannot write to standard output")
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub fn tell(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

fn unless_closed(written: io::Result<()>) -> io::Result<()> {
    written.or_else(|error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}

fn buffered(out: impl Write, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER, out);
    write(&mut out)?;
    out.flush()
}

/// What goes to a stream cannot be taken back, so it is held until it is whole, unless it is too long for that.
fn streamed(out: impl Write, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(MOST_HELD, out);
    let written = write(&mut Unflushed(&mut out)).and_then(|()| out.flush());
    // Dropping it would send what it holds.
    let _unsent = out.into_parts();
    unless_closed(written)
}

struct Unflushed<W>(W);

impl<W: Write> Write for Unflushed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A place for output, checked before the work that fills it.
pub struct Destination {
    given: PathBuf,
    kind: Kind,
}

enum Kind {
    Standard,
    /// A device or a pipe, which cannot be replaced.
    Stream,
    /// A file behind a descriptor, such as a log. It is added to, since replacing it would lose what it holds.
    Open(File),
    /// The path, with links followed.
    File(PathBuf),
}

/// Output that is complete but not yet in its place.
#[must_use]
pub struct Staged<'a> {
    destination: &'a Destination,
    file: Option<Draft<'a>>,
}

impl Destination {
    /// Refuses a path that is one of `inputs` under any name, or that cannot be written. `-` is standard output.
    pub fn new(path: &Path, inputs: &[impl AsRef<Path>]) -> Result<Self> {
        let kind = Self::classify(path).with_context(|| format!("cannot write {}", path.display()))?;
        if path.is_file() && !is_standard(path) && inputs.iter().any(|input| same_file(input.as_ref(), path)) {
            bail!("{} is an input, and is not written over; choose another name", path.display());
        }
        let is_only_read = |extension: &&str| {
            *extension != "gz" && path.extension().is_some_and(|end| end.eq_ignore_ascii_case(extension))
        };
        if ilp_model::COMPRESSED.iter().any(is_only_read) {
            log::warn!("{} is written as plain text; only a name that ends in .gz is compressed", path.display());
        }
        Ok(Self { given: path.into(), kind })
    }

    fn classify(path: &Path) -> io::Result<Kind> {
        if is_standard(path) || path == Path::new("/dev/stdout") {
            return Ok(Kind::Standard);
        }
        let target = match fs::metadata(path) {
            Ok(found) if found.is_dir() => return Err(ErrorKind::IsADirectory.into()),
            Ok(found) if !found.is_file() => return Ok(Kind::Stream),
            Ok(found) => match descriptor::behind(path)? {
                Some(Open::StandardOutput) => return Ok(Kind::Standard),
                Some(Open::Other(file)) => return Ok(Kind::Open(file)),
                None if found.permissions().readonly() => return Err(ErrorKind::PermissionDenied.into()),
                None => fs::canonicalize(path)?,
            },
            Err(error) if error.kind() == ErrorKind::NotFound => {
                fs::canonicalize(folder(path))?.join(path.file_name().ok_or(error)?)
            }
            Err(error) => return Err(error),
        };
        tempfile::tempfile_in(folder(&target))?;
        Ok(Kind::File(target))
    }

    /// Whether it is standard output.
    pub fn is_standard(&self) -> bool {
        matches!(self.kind, Kind::Standard)
    }

    /// Whether what is written cannot be taken back.
    pub fn is_stream(&self) -> bool {
        !matches!(self.kind, Kind::File(_))
    }

    /// As the user gave it.
    pub fn path(&self) -> &Path {
        &self.given
    }

    /// Whether writing to both would lose or mix their content.
    pub fn collides_with(&self, other: &Self) -> bool {
        match (&self.kind, &other.kind) {
            (Kind::Standard, Kind::Standard) => true,
            (Kind::File(first), Kind::File(second)) => first == second,
            (Kind::Open(_), _) | (_, Kind::Open(_)) => same_file(&self.given, &other.given),
            _ => false,
        }
    }

    /// Writes the whole file, or leaves what was there; a stream may get a long one in part. A name that ends in `.gz` is compressed.
    pub fn write(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.stage(write)?.commit()
    }

    /// The first half of [`Self::write`], so that several files can appear together or not at all.
    pub fn stage(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<Staged<'_>> {
        let file = match &self.kind {
            Kind::File(target) => {
                super::signals::survive_file_size_limit();
                Draft::new(target, |file| self.encode(file, write)).map(Some)
            }
            Kind::Standard => {
                streamed(io::stdout().lock(), write).context("cannot write to standard output")?;
                Ok(None)
            }
            Kind::Stream => {
                File::create(&self.given).and_then(|out| streamed(out, |out| self.encode(out, write))).map(|()| None)
            }
            Kind::Open(file) => streamed(file, |out| self.encode(out, write)).map(|()| None),
        };
        Ok(Staged { destination: self, file: file.with_context(|| format!("cannot write {}", self.given.display()))? })
    }

    fn encode(&self, out: impl Write, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        if !self.given.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
            return buffered(out, write);
        }
        let mut encoder = GzEncoder::new(out, Compression::default());
        buffered(&mut encoder, write)?;
        encoder.try_finish()
    }
}

impl Staged<'_> {
    /// Puts the output in its place.
    pub fn commit(self) -> Result<()> {
        let placed = self.file.map_or(Ok(()), Draft::commit);
        placed.with_context(|| format!("cannot write {}", self.destination.given.display()))
    }
}

#[cfg(unix)]
fn same_file(input: &Path, output: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;

    let identity = |path: &Path| fs::metadata(path).ok().map(|found| (found.dev(), found.ino()));
    let input = identity(if is_standard(input) { Path::new("/dev/stdin") } else { input });
    input.is_some() && input == identity(output)
}

#[cfg(not(unix))]
fn same_file(input: &Path, output: &Path) -> bool {
    matches!((fs::canonicalize(input), fs::canonicalize(output)), (Ok(input), Ok(output)) if input == output)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stream_gets_nothing_of_a_failed_write_unless_that_is_too_long_to_hold() {
        for (length, sent) in [(10, 0), (MOST_HELD + 1, MOST_HELD + 1)] {
            let mut stream = Vec::new();
            let failed = streamed(&mut stream, |out| {
                out.write_all(&vec![b'x'; length]).and_then(|()| out.flush())?;
                Err(ErrorKind::TimedOut.into())
            });
            assert!(failed.is_err() && stream.len() == sent);
        }
    }

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("knapsack.mps");
        fs::write(&path, "old").unwrap();
        let failed = Destination::new(&path, &["model.mps"]).unwrap().write(|out| {
            out.write_all(&vec![b'x'; 2 * BUFFER])?;
            Err(ErrorKind::StorageFull.into())
        });
        assert!(failed.unwrap_err().to_string().starts_with("cannot write"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
