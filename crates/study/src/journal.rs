//! Results files: one JSON line for each entry, only ever appended to, and readable after a kill in mid-write.

use std::collections::HashSet;
use std::fs::{File, TryLockError};
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use serde::Deserialize;

use super::results::{Entry, FORMAT};

const OPENING: &[u8] = b"{\"format\":";

/// A results file open for appending, locked against other batches.
pub(super) struct Journal {
    file: File,
    path: PathBuf,
}

impl Journal {
    /// Opens or creates the file, removes a half-written last line, and returns the entries that it holds.
    pub(super) fn open(path: &Path) -> Result<(Self, Vec<Entry>)> {
        let cannot = || format!("cannot write results to {}", path.display());
        // Not in append mode, in which Windows refuses to shorten a file.
        let mut file =
            File::options().read(true).write(true).create(true).truncate(false).open(path).with_context(cannot)?;
        if !file.metadata()?.is_file() {
            bail!("{}: it is not a regular file, so a batch could not resume from it", cannot());
        }
        // Some network file systems have no locks; only a lock held by another stops us.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            bail!("another batch is writing {}; give each shard its own --out", path.display());
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).with_context(cannot)?;
        let (entries, whole) = parse(&bytes, path)?;
        file.set_len(whole as u64).with_context(cannot)?;
        file.seek(SeekFrom::End(0)).with_context(cannot)?;
        if whole > 0 && bytes[whole - 1] != b'\n' {
            file.write_all(b"\n").with_context(cannot)?;
        }
        Ok((Self { file, path: path.into() }, entries))
    }

    pub(super) fn append(&mut self, entry: &Entry) -> Result<()> {
        let line = serde_json::to_string(entry)? + "\n";
        let written = self.file.write_all(line.as_bytes()).and_then(|()| self.file.sync_data());
        written.with_context(|| format!("cannot write results to {}", self.path.display()))
    }
}

pub(super) fn read(path: &Path) -> Result<Vec<Entry>> {
    let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(parse(&bytes, path)?.0)
}

/// The entries, and the length of the file without a half-written end.
fn parse(bytes: &[u8], path: &Path) -> Result<(Vec<Entry>, usize)> {
    #[derive(Deserialize)]
    struct Header {
        format: u32,
    }

    let (mut entries, mut whole) = (Vec::new(), bytes.len());
    for (index, raw) in bytes.split_inclusive(|&byte| byte == b'\n').enumerate() {
        let place = || format!("{}, line {}", path.display(), index + 1);
        let line = raw.trim_ascii();
        if line.is_empty() {
            continue;
        }
        match serde_json::from_slice(line) {
            Ok(Header { format: 1..=FORMAT }) => {
                let entry = serde_json::from_slice(line).map(Entry::completed);
                entries.push(entry.with_context(|| format!("{}: this result is damaged", place()))?);
            }
            Ok(Header { format }) => {
                bail!("{}: this result has format {format}, and this ilp2knap reads formats up to {FORMAT}", place())
            }
            Err(_) if is_cut_short(line) => {
                log::warn!("{}: left out a half-written result", place());
                if !raw.ends_with(b"\n") {
                    whole -= raw.len();
                }
            }
            Err(_) => bail!("{}: this is not a result of `ilp2knap batch`", place()),
        }
    }
    Ok((entries, whole))
}

/// A power cut can leave zero bytes where the rest of a line should be.
fn is_cut_short(line: &[u8]) -> bool {
    let written = &line[..line.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
    written.starts_with(OPENING) || OPENING.starts_with(written)
}

/// The last entry for each model, by name. A model is the same at the same path, or with the same name and content.
pub(super) fn latest(entries: Vec<Entry>) -> Vec<Entry> {
    let (mut paths, mut contents) = (HashSet::new(), HashSet::new());
    let mut is_new = |entry: &Entry| {
        let new_content = entry.sha256.clone().is_none_or(|hash| contents.insert((entry.name.clone(), hash)));
        paths.insert(entry.path.clone()) && new_content
    };
    let mut kept: Vec<_> = entries.into_iter().rev().filter(|entry| is_new(entry)).collect();
    kept.sort_by(|a, b| (&a.name, &a.path).cmp(&(&b.name, &b.path)));
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    fn entry(name: &str, path: &str, hash: &str) -> Entry {
        Entry { format: FORMAT, name: name.into(), path: path.into(), sha256: Some(hash.into()), ..Entry::default() }
    }

    #[test]
    fn a_write_cut_at_any_byte_costs_only_its_own_line() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("results.jsonl");
        let line = serde_json::to_string(&entry("café", "a", "1")).unwrap();
        for (cut, padding) in (0..=line.len()).map(|cut| (cut, 0)).chain([(0, 9), (4, 9), (30, 9)]) {
            std::fs::write(&path, [line.as_bytes(), b"\n", &line.as_bytes()[..cut], &vec![0; padding]].concat())
                .unwrap();
            let (mut journal, entries) = Journal::open(&path).unwrap();
            let kept = if cut == line.len() { 2 } else { 1 };
            assert_eq!(entries.len(), kept);
            journal.append(&entries[0]).unwrap();
            assert_eq!(std::fs::read_to_string(&path).unwrap(), format!("{line}\n").repeat(kept + 1));
            journal.file.unlock().unwrap();
        }
    }

    #[test]
    fn the_handle_is_not_append_only_since_windows_could_not_shorten_it() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let (mut journal, _) = Journal::open(file.path()).unwrap();
        journal.append(&entry("a", "a", "1")).unwrap();
        journal.file.rewind().unwrap();
        journal.file.write_all(b"[").unwrap();
        assert_eq!(journal.file.stream_position().unwrap(), 1);
    }

    #[test]
    fn a_second_batch_cannot_open_the_same_file() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let _first = Journal::open(file.path()).unwrap();
        assert!(Journal::open(file.path()).err().unwrap().to_string().contains("another batch"));
    }

    #[test]
    fn an_edited_or_moved_model_keeps_only_its_last_entry() {
        let entries = [("a", "x/a", "1"), ("b", "x/b", "2"), ("a", "x/a", "3"), ("b", "y/b", "2"), ("b", "z/b", "4")];
        let kept = latest(entries.iter().map(|(name, path, hash)| entry(name, path, hash)).collect());
        let kept: Vec<_> = kept.iter().map(|entry| (entry.path.as_str(), entry.sha256.as_deref().unwrap())).collect();
        assert_eq!(kept, [("x/a", "3"), ("y/b", "2"), ("z/b", "4")]);
    }
}
