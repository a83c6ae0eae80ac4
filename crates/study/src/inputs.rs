//! The models of a batch: files, folders and list files, and one shard of them.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result};
use mps_reader::{COMPRESSED_EXTENSIONS, MODEL_EXTENSIONS};
use walkdir::WalkDir;

const LISTS: [&str; 4] = ["txt", "list", "lst", "test"];

#[derive(Default)]
pub(super) struct Inputs {
    /// Sorted, and each once.
    pub models: Vec<PathBuf>,
    pub solu_files: Vec<PathBuf>,
}

impl Inputs {
    pub(super) fn collect(paths: &[PathBuf]) -> Result<Self> {
        let mut inputs = Self::default();
        for path in paths {
            if path.is_dir() || !has_extension(path, &LISTS) {
                inputs.add(path);
                continue;
            }
            let list = std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
            let lines = list.trim_start_matches('\u{feff}').lines().map(str::trim);
            for line in lines.filter(|line| !line.is_empty() && !line.starts_with('#')) {
                let beside_list = path.parent().unwrap_or(Path::new("")).join(line);
                inputs.add(if beside_list.exists() { &beside_list } else { Path::new(line) });
            }
        }
        inputs.models.sort();
        let mut seen = HashSet::new();
        inputs.models.retain(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())));
        Ok(inputs)
    }

    /// A missing file is kept as a model, so that the results show it.
    fn add(&mut self, path: &Path) {
        if !path.is_dir() {
            let kind = if has_extension(path, &["solu"]) { &mut self.solu_files } else { &mut self.models };
            return kind.push(path.components().filter(|part| *part != Component::CurDir).collect());
        }
        let walk = WalkDir::new(path).follow_links(true).sort_by_file_name().into_iter();
        // Hidden files include the `._name.mps` that macOS leaves in archives.
        for found in walk.filter_entry(|found| found.depth() == 0 || found.file_name().as_encoded_bytes()[0] != b'.') {
            match found {
                Ok(found) if found.file_type().is_file() && is_wanted(found.path()) => self.add(found.path()),
                Ok(_) => {}
                Err(error) => log::warn!("{error}"),
            }
        }
    }
}

fn is_wanted(path: &Path) -> bool {
    has_extension(&without(path, COMPRESSED_EXTENSIONS), MODEL_EXTENSIONS) || has_extension(path, &["solu"])
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|wanted| found.eq_ignore_ascii_case(wanted)))
}

fn without(path: &Path, extensions: &[&str]) -> PathBuf {
    if has_extension(path, extensions) { path.with_extension("") } else { path.into() }
}

/// A model's name as `.solu` files have it: `p0033` for `miplib/p0033.mps.gz`.
pub(super) fn model_name(path: &Path) -> String {
    let stem = without(&without(path, COMPRESSED_EXTENSIONS), MODEL_EXTENSIONS);
    stem.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// Deals the models out in turn, since neighbours in a sorted set are often alike in difficulty.
pub(super) fn select((index, count): (usize, usize), models: Vec<PathBuf>) -> Vec<PathBuf> {
    models.into_iter().skip(index - 1).step_by(count).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_gives_every_format_under_every_compression() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["a.mps.gz", "b.lp.xz", "c.MPS.BZ2", "d.opb.zst", "e.opb", "f.tar.xz", "g.sol"] {
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        let models = Inputs::collect(&[folder.path().into()]).unwrap().models;
        assert_eq!(models.iter().map(|path| model_name(path)).collect::<Vec<_>>(), ["a", "b", "c", "d", "e"]);
    }
}
