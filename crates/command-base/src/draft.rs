//! Replacing a file whole, so that a failure or a kill leaves the old one or the new one.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use tempfile::NamedTempFile;

/// The new content of a file, on disk beside it. Dropping the draft removes it.
#[must_use]
pub struct Draft<'a> {
    target: &'a Path,
    file: NamedTempFile,
}

impl<'a> Draft<'a> {
    /// A draft with the permissions that `target` has or would get.
    pub fn new(target: &'a Path, write: impl FnOnce(&File) -> io::Result<()>) -> io::Result<Self> {
        let file =
            tempfile::Builder::new().prefix(".ilp2knap-").make_in(folder(target), |path| File::create_new(path))?;
        if let Ok(existing) = fs::metadata(target) {
            file.as_file().set_permissions(existing.permissions())?;
        }
        write(file.as_file())?;
        // Some file systems report a full disk only now.
        file.as_file().sync_all()?;
        Ok(Self { target, file })
    }

    /// Puts it in the target's place.
    pub fn commit(self) -> io::Result<()> {
        self.file.persist(self.target).map(drop).map_err(|failure| failure.error)
    }
}

pub(crate) fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
