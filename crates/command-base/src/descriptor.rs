//! Paths such as `/dev/stderr`, which stand for a file that is open already.

#[cfg(not(unix))]
pub(super) use other::behind;
#[cfg(unix)]
pub(super) use unix::behind;

/// How to write to a file that is open already, without losing what it holds.
#[cfg_attr(not(unix), allow(dead_code, reason = "only Unix has paths for descriptors"))]
pub(super) enum Open {
    StandardOutput,
    Other(std::fs::File),
}

#[cfg(unix)]
mod unix {
    use std::fs::{self, File};
    use std::io;
    use std::os::fd::{AsFd, BorrowedFd, RawFd};
    use std::os::unix::fs::MetadataExt;
    use std::path::{Path, PathBuf};

    use super::Open;

    /// As many links as Linux follows.
    const MOST_LINKS: usize = 40;

    /// `None` unless `path`, which exists, names a descriptor or is where standard output or error goes.
    pub(crate) fn behind(path: &Path) -> io::Result<Option<Open>> {
        let target = fs::metadata(path)?;
        let leads_there = |descriptor: BorrowedFd<'_>| {
            let file = File::from(descriptor.try_clone_to_owned().ok()?);
            file.metadata()
                .is_ok_and(|found| (found.dev(), found.ino()) == (target.dev(), target.ino()))
                .then_some(file)
        };
        let number = number(path);
        if number != Some(2) && leads_there(io::stdout().as_fd()).is_some() {
            return Ok(Some(Open::StandardOutput));
        }
        let Some(number) = number else { return Ok(leads_there(io::stderr().as_fd()).map(Open::Other)) };
        // A copy of our descriptor shares its place in the file. That of another process can only be opened anew.
        let ours = fs::metadata(format!("/dev/fd/{number}")).ok().and_then(|_| leads_there(borrow(number)));
        Ok(Some(Open::Other(ours.map_or_else(|| File::options().append(true).open(path), Ok)?)))
    }

    #[allow(unsafe_code, reason = "the standard library has no safe way to a descriptor by its number")]
    fn borrow(open: RawFd) -> BorrowedFd<'static> {
        // SAFETY: the caller has just seen it open, and only copies it. No other thread closes files at this point.
        unsafe { BorrowedFd::borrow_raw(open) }
    }

    /// The N of the `/dev/fd/N` or `/proc/PID/fd/N` that `path` is, or that its links lead through.
    fn number(path: &Path) -> Option<RawFd> {
        let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
        std::iter::successors(std::path::absolute(path).ok(), follow).take(MOST_LINKS).find_map(|step| {
            let folder = fs::canonicalize(step.parent()?).ok()?;
            let is_table = folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"));
            step.file_name()?.to_str()?.parse().ok().filter(|_| is_table)
        })
    }
}

#[cfg(not(unix))]
mod other {
    pub(crate) fn behind(_path: &std::path::Path) -> std::io::Result<Option<super::Open>> {
        Ok(None)
    }
}
