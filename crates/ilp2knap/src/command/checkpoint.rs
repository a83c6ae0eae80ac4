//! `solve --checkpoint`: the file in which a search keeps its place.
//!
//! The file is replaced whole, so a kill at any moment leaves the old one or the new one.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::{Duration, Instant};
use std::{fs, thread};

use command_base::draft::Draft;
use serde::{Deserialize, Serialize};

use super::job::Job;
use super::shard::Shard;
use crate::{Error, digest};

const FORMAT: &str = "ilp2knap checkpoint";
const VERSION: u32 = 2;
/// The least time between two writes, and the least multiple of the time that a write takes.
const PAUSE: Duration = Duration::from_secs(1);
const PAUSE_TO_WRITE: u32 = 50;

/// A file that the searches of a [`Job`] write about once a second. Dropping it and the job writes it a last time.
#[derive(Debug)]
pub struct Checkpoint(Arc<Store>);

#[derive(Debug)]
struct Store {
    path: PathBuf,
    /// With whether they differ from the file's.
    contents: Mutex<(Contents, bool)>,
    /// Held while the file is written, so that an older state cannot replace a newer one.
    writing: Mutex<()>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Contents {
    format: String,
    version: u32,
    model: String,
    shard: Option<String>,
    /// By the digest of their key.
    entries: BTreeMap<String, String>,
    /// The digest of the entries. They are trusted, so damage must not pass.
    sha256: String,
}

/// The fields that every version has.
#[derive(Deserialize)]
struct Head {
    format: String,
    version: u32,
}

impl Job {
    /// Makes the job's searches keep their place in the file at `path`, and go on from there if it exists.
    ///
    /// Name the `shard` if the job is to run one. Any other file, or the checkpoint of another model or shard, is an
    /// error and is left as it is. `None` if a limit ended the reading of the model.
    pub fn checkpoint(&mut self, path: &Path, shard: Option<Shard>) -> Result<Option<Checkpoint>, Error> {
        let Some(model) = self.model().map(digest::of_model) else { return Ok(None) };
        let (format, shard) = (FORMAT.into(), shard.map(|shard| shard.to_string()));
        let fresh =
            Contents { format, version: VERSION, model, shard, entries: BTreeMap::new(), sha256: String::new() };
        let (path, contents) = match read(path, &fresh).map_err(|cause| fault(path, cause))? {
            // A link stays a link.
            Some(contents) => (fs::canonicalize(path).unwrap_or(path.into()), contents),
            None => (path.into(), fresh),
        };
        let store = Arc::new(Store { path, contents: Mutex::new((contents, true)), writing: Mutex::default() });
        store.write()?;
        let watched = Arc::downgrade(&store);
        let started = thread::Builder::new().spawn(move || keep_writing(&watched));
        started.map_err(|error| fault(&store.path, format!("cannot start a thread to write it: {error}")))?;
        self.limits = self.limits.clone().with_checkpoint(store.clone());
        Ok(Some(Checkpoint(store)))
    }
}

impl Checkpoint {
    /// Writes what the file lacks, now.
    pub fn write(&self) -> Result<(), Error> {
        self.0.write()
    }
}

fn fault(path: &Path, cause: String) -> Error {
    Error::Stored { file: path.display().to_string(), cause }
}

/// `None` if there is no such file, or an empty one.
fn read(path: &Path, wanted: &Contents) -> Result<Option<Contents>, String> {
    let bytes = match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        Ok(found) if !found.is_file() => return Err("a checkpoint must be an ordinary file".into()),
        _ => fs::read(path).map_err(|error| error.to_string())?,
    };
    if bytes.is_empty() {
        return Ok(None);
    }
    let foreign =
        |cause: String| format!("this is not a whole checkpoint ({cause}); choose another name, or remove it");
    let head: Head = serde_json::from_slice(&bytes).map_err(|error| foreign(error.to_string()))?;
    if head.format != FORMAT {
        return Err(foreign(format!("its format is {:?}", head.format)));
    } else if head.version > VERSION {
        return Err(format!("this checkpoint has version {}, which needs a later ilp2knap", head.version));
    }
    let found: Contents = serde_json::from_slice(&bytes).map_err(|error| foreign(error.to_string()))?;
    if found.sha256 != found.digest() {
        Err("this checkpoint is damaged: it does not match its checksum; remove it to start afresh".into())
    } else if found.model != wanted.model {
        Err("this is the checkpoint of another model; choose another name, or remove it".into())
    } else if found.shard != wanted.shard {
        let whose = found.shard.map_or("the whole model".into(), |shard| format!("shard {}", shard.escape_debug()));
        Err(format!("this is the checkpoint of {whose}; give each shard a file of its own"))
    } else {
        Ok(Some(Contents { version: VERSION, ..found }))
    }
}

/// Until the store is dropped. A failure is told once, and tried again each time.
fn keep_writing(store: &Weak<Store>) {
    let (mut pause, mut has_failed) = (PAUSE, false);
    loop {
        thread::sleep(pause);
        let (Some(store), start) = (store.upgrade(), Instant::now()) else { return };
        let failure = store.write().err();
        failure.iter().filter(|_| !has_failed).for_each(|error| log::warn!("{error}"));
        (pause, has_failed) = (PAUSE.max(PAUSE_TO_WRITE * start.elapsed()), failure.is_some());
    }
}

impl Contents {
    fn digest(&self) -> String {
        digest::of_text(&String::from_iter(self.entries.iter().flat_map(|(key, entry)| [key, "\n", entry, "\n"])))
    }
}

impl Store {
    fn contents(&self) -> MutexGuard<'_, (Contents, bool)> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self) -> Result<(), Error> {
        let _writing = self.writing.lock().unwrap_or_else(PoisonError::into_inner);
        let mut contents = {
            let (contents, has_changed) = &mut *self.contents();
            if !std::mem::take(has_changed) {
                return Ok(());
            }
            contents.clone()
        };
        contents.sha256 = contents.digest();
        self.replace_file(&contents).map_err(|error| {
            self.contents().1 = true;
            fault(&self.path, format!("cannot write the checkpoint: {error}"))
        })
    }

    fn replace_file(&self, contents: &Contents) -> io::Result<()> {
        let text = serde_json::to_string_pretty(contents)?;
        Draft::new(&self.path, |mut file| writeln!(file, "{text}"))?.commit()
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        // Only a caller of `Checkpoint::write` can be told of a failure.
        let _ = self.write();
    }
}

impl run_limits::Checkpoint for Store {
    fn load(&self, key: &str) -> Option<String> {
        let key = digest::of_text(key);
        self.contents().0.entries.get(&key).cloned()
    }

    fn save(&self, key: &str, entry: Option<String>) {
        let key = digest::of_text(key);
        let (contents, has_changed) = &mut *self.contents();
        *has_changed |= contents.entries.get(&key) != entry.as_ref();
        match entry {
            Some(entry) => contents.entries.insert(key, entry),
            None => contents.entries.remove(&key),
        };
    }
}
