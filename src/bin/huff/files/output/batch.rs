//! The last steps of an output, in the one safe order: sync, name, sync the folder, remove the
//! source. A sync takes far longer than coding a small file, so many files wait for theirs together.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};
use std::{fs, io, iter, mem};

use anyhow::{Context, Result, ensure};

use super::Draft;
use super::sync::{MAX_SYNC_THREADS, sync_each};
use crate::files::input::Source;
use crate::files::input::base::BaseFile;
use crate::platform::{self, FileId};
use crate::terminal::report::{self, Sizes};
use crate::terminal::text::printable;

/// Each waiting file holds a descriptor.
const MAX_FILES: usize = 1000;
/// The descriptors left for the syncs, the file at work, folders, signals and the standard library.
const SPARE_DESCRIPTORS: usize = MAX_SYNC_THREADS + 12;
/// `MAX_BYTES` and `MAX_WAIT` bound the work that an interruption undoes, and the room that `--rm`
/// has yet to free.
const MAX_BYTES: u64 = 64 << 20;
const MAX_WAIT: Duration = Duration::from_secs(1);

/// A complete output that is waiting for its name.
pub struct Finished {
    pub draft: Draft,
    pub source: Source,
    pub remove_source: bool,
    pub sizes: Sizes,
}

#[derive(Default)]
pub struct Batch<'a> {
    /// What the outputs were compressed against.
    base: Option<&'a BaseFile>,
    /// Whether a source was removed whose archive needs the base.
    has_dependents: bool,
    waiting: Vec<Finished>,
    bytes: u64,
    waits_since: Option<Instant>,
    max_files: usize,
    /// With `-f`, the outputs of this run: that of `a.HUF` must not replace that of `a.huf`.
    published: Option<HashSet<FileId>>,
}

impl<'a> Batch<'a> {
    /// `expected` is the most files that can come.
    pub fn new(expected: usize, may_replace: bool, base: Option<&'a BaseFile>) -> Self {
        let max_files = match expected {
            0 | 1 => 1,
            _ => free_descriptors(expected.min(MAX_FILES) + SPARE_DESCRIPTORS)
                .saturating_sub(SPARE_DESCRIPTORS),
        };
        Self { base, max_files, published: may_replace.then(HashSet::new), ..Self::default() }
    }

    pub fn add(&mut self, finished: Finished) {
        self.bytes += finished.sizes.written;
        self.waiting.push(finished);
        if self.waiting.len() >= self.max_files
            || self.bytes >= MAX_BYTES
            || self.waits_since.get_or_insert_with(Instant::now).elapsed() >= MAX_WAIT
        {
            self.commit();
        }
    }

    /// Does not keep finished files waiting for an input that may take long.
    pub fn commit_before(&mut self, next: &Source) {
        if !next.metadata.is_file() || next.metadata.len() >= MAX_BYTES {
            self.commit();
        }
    }

    /// Takes every waiting file through the last steps. One that fails is reported and left out.
    pub fn commit(&mut self) {
        let mut files = mem::take(&mut self.waiting);
        sync(&mut files);
        files.retain_mut(|file| report::check(self.publish(file)));

        files.retain(|file| file.remove_source);
        // A second sync, because naming a file changed its link count, which must be on disk too.
        sync(&mut files);
        let mut synced_folders = HashSet::new();
        for file in &files {
            let removed =
                sync_folder(&file.draft, &mut synced_folders).and_then(|()| self.remove(file));
            let name = &file.source.name;
            report::check(removed.with_context(|| format!("{name}: not removed")));
        }
        (self.bytes, self.waits_since) = (0, None);
    }

    /// Commits the last files, and warns if removed sources now depend on the base.
    pub fn finish(mut self) {
        self.commit();
        if let Some(base) = self.base.filter(|_| self.has_dependents) {
            warn_of_dependence("each new archive", base);
        }
    }

    /// The base may change while a finished file waits for its turn or for a sync.
    fn check_base(&self, source: &Source) -> Result<()> {
        self.base.map_or(Ok(()), |base| base.check_unchanged(source))
    }

    fn publish(&mut self, file: &mut Finished) -> Result<()> {
        self.check_base(&file.source)?;
        let (name, path) = (printable(&file.draft.path), file.draft.path.clone());
        let id = || platform::symlink_metadata(&path).map(|it| platform::file_id(&it));
        let ours = self.published.as_ref().filter(|_| file.draft.replaces);
        let is_ours = ours.is_some_and(|ours| id().is_ok_and(|id| ours.contains(&id)));
        let source = &file.source.name;
        ensure!(!is_ours, "{name}: was just written from another input, so {source} is left out");
        file.draft.publish()?;
        if let Some(published) = &mut self.published {
            // On FAT, writing or renaming a file can change its id.
            published.insert(id().with_context(|| name.clone())?);
        }
        report::wrote(source, &name, file.sizes);
        Ok(())
    }

    /// Removes a source, if its name still leads straight to the very file that was read.
    fn remove(&mut self, file: &Finished) -> Result<()> {
        let source = &file.source;
        self.check_base(source)?;
        let Some(path) = &source.path else { return Ok(()) };
        let now = platform::symlink_metadata(path)?;
        if now.is_symlink() {
            warn_kept(&source.name, "it is a symlink");
        } else if self.base.is_some_and(BaseFile::is_unnamed) {
            warn_kept(&source.name, "the base has been deleted");
        } else if !source.is_still(&now) {
            warn_kept(&source.name, "it changed after it was read");
        } else {
            platform::remove_file(path)?;
            // The archive of an empty file has no block that could refer to the base.
            self.has_dependents |= file.sizes.read > 0;
        }
        Ok(())
    }
}

/// For archives that have become the only copy, and need `base`.
pub fn warn_of_dependence(subject: &str, base: &BaseFile) {
    let (name, advice) = (base.name(), "keep that file unchanged, or the data is lost");
    if base.is_used.load(Relaxed) {
        warning!("{subject} now depends on the base {name}; {advice}");
    }
}

/// Says why `--rm` leaves a source where it is.
pub fn warn_kept(source: &str, reason: &str) {
    warning!("{source}: not removed, because {reason}");
}

/// Counts the free descriptors, up to `max`, by opening them: inherited ones use up the limit too.
fn free_descriptors(max: usize) -> usize {
    let copies = iter::from_fn(|| platform::unbuffered(io::stdin()).ok());
    copies.take(max).collect::<Vec<fs::File>>().len()
}

/// Syncs the files, and reports and drops those that fail.
fn sync(files: &mut Vec<Finished>) {
    let drafts: Vec<&Draft> = files.iter().map(|file| &file.draft).collect();
    let mut outcomes = sync_each(&drafts).into_iter();
    files.retain(|_| outcomes.next().is_some_and(report::check));
}

fn sync_folder(draft: &Draft, synced: &mut HashSet<PathBuf>) -> Result<()> {
    let folder = draft.folder();
    if !synced.contains(folder) {
        draft.sync_folder().context(format!("cannot sync the folder {}", printable(folder)))?;
        synced.insert(folder.to_owned());
    }
    Ok(())
}
