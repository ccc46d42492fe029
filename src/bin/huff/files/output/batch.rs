//! The last steps of an output, in the one safe order: sync, name, sync the folder, remove the
//! source. A sync takes far longer than coding a small file, so many files wait for theirs together.

use std::collections::HashSet;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use std::{fs, io, iter, mem};

use anyhow::{Context, Result, anyhow, ensure};

use super::Draft;
use super::sync::{MAX_SYNC_THREADS, sync_each};
use crate::files::{BaseFile, Source};
use crate::platform::{self, FileId};
use crate::terminal::report::{Reporter, Sizes};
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

pub struct Batch<'a> {
    reporter: &'a Reporter,
    /// What the outputs were compressed against.
    base: Option<&'a BaseFile>,
    /// The archives that need the base and whose sources were removed.
    dependents: Vec<String>,
    waiting: Vec<Finished>,
    bytes: u64,
    started: Instant,
    max_files: usize,
    /// The outputs of this run. With `-f`, the output of `a.HUF` must not replace that of `a.huf`.
    published: HashSet<FileId>,
}

impl<'a> Batch<'a> {
    /// `expected` is the most files that can come.
    pub fn new(reporter: &'a Reporter, expected: usize, base: Option<&'a BaseFile>) -> Self {
        let max_files = match expected {
            0 | 1 => 1,
            _ => free_descriptors(expected.min(MAX_FILES) + SPARE_DESCRIPTORS)
                .saturating_sub(SPARE_DESCRIPTORS),
        };
        Self {
            reporter,
            base,
            dependents: Vec::new(),
            waiting: Vec::new(),
            bytes: 0,
            started: Instant::now(),
            max_files,
            published: HashSet::new(),
        }
    }

    pub fn add(&mut self, finished: Finished) {
        self.bytes += finished.sizes.written;
        self.waiting.push(finished);
        if self.waiting.len() >= self.max_files
            || self.bytes >= MAX_BYTES
            || self.started.elapsed() >= MAX_WAIT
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
        let reporter = self.reporter;
        let mut files = mem::take(&mut self.waiting);
        sync(&mut files, reporter);
        files.retain_mut(|file| reporter.check(self.publish(file)));

        files.retain(|file| file.remove_source);
        // A second sync, because naming a file changed its link count, which must be on disk too.
        sync(&mut files, reporter);
        let mut synced_folders = HashSet::new();
        for file in &files {
            let removed =
                sync_folder(&file.draft, &mut synced_folders).and_then(|()| self.remove(file));
            let name = &file.source.name;
            reporter.check(removed.with_context(|| format!("{name}: not removed")));
        }
        self.bytes = 0;
        self.started = Instant::now();
    }

    /// Commits the last files, and warns if removed sources now depend on the base.
    pub fn finish(mut self) {
        self.commit();
        let Some(base) = self.base else { return };
        let subject = match &self.dependents[..] {
            [] => return,
            [archive] => format!("{archive} now depends"),
            archives => format!("{} archives now depend", archives.len()),
        };
        self.reporter.warn(depends_on(&subject, base));
    }

    /// The base may change while a finished file waits for its turn or for a sync.
    fn check_base(&self, source: &Source) -> Result<()> {
        self.base.map_or(Ok(()), |base| base.check_unchanged(source))
    }

    fn publish(&mut self, file: &mut Finished) -> Result<()> {
        self.check_base(&file.source)?;
        let draft = &mut file.draft;
        let name = printable(&draft.path);
        let is_ours = |existing| self.published.contains(&platform::file_id(&existing));
        ensure!(
            !(draft.replaces && platform::symlink_metadata(&draft.path).is_ok_and(is_ours)),
            "{name}: was just written from another input, so {} is left out",
            file.source.name
        );
        draft.publish()?;
        // On FAT, writing or renaming a file can change its id.
        let written = platform::symlink_metadata(&draft.path).with_context(|| name.clone())?;
        self.published.insert(platform::file_id(&written));
        self.reporter.wrote(&file.source.name, &name, file.sizes);
        Ok(())
    }

    /// Removes a source, if its name still leads straight to the very file that was read.
    fn remove(&mut self, file: &Finished) -> Result<()> {
        let source = &file.source;
        self.check_base(source)?;
        let Some(path) = &source.path else { return Ok(()) };
        let now = platform::symlink_metadata(path)?;
        if now.is_symlink() {
            self.reporter.warn_kept(&source.name, "it is a symlink");
        } else if self.base.is_some_and(BaseFile::is_unnamed) {
            self.reporter.warn_kept(&source.name, "the base has been deleted");
        } else if !source.is_still(&now) {
            self.reporter.warn_kept(&source.name, "it changed after it was read");
        } else {
            platform::remove_file(path)?;
            // The archive of an empty file has no block that could refer to the base.
            if self.base.is_some() && file.sizes.read > 0 {
                self.dependents.push(printable(&file.draft.path));
            }
        }
        Ok(())
    }
}

/// The warning for archives that have become the only copy, and need `base`.
pub fn depends_on(subject: &str, base: &BaseFile) -> String {
    let base = &base.source().name;
    format!("{subject} on the base {base}; keep that file unchanged, or the data is lost")
}

/// Counts the free descriptors, up to `max`, by opening them: inherited ones use up the limit too.
fn free_descriptors(max: usize) -> usize {
    let copies = iter::from_fn(|| platform::unbuffered(io::stdin()).ok());
    copies.take(max).collect::<Vec<fs::File>>().len()
}

/// Syncs the files, and reports and drops those that fail.
fn sync(files: &mut Vec<Finished>, reporter: &Reporter) {
    let drafts: Vec<&Draft> = files.iter().map(|file| &file.draft).collect();
    let mut outcomes = sync_each(&drafts).into_iter();
    files.retain(|_| outcomes.next().is_some_and(|outcome| reporter.check(outcome)));
}

fn sync_folder(draft: &Draft, synced: &mut HashSet<PathBuf>) -> Result<()> {
    let folder = draft.folder();
    if !synced.contains(folder) {
        draft
            .sync_folder()
            .map_err(|error| anyhow!("cannot sync the folder {}: {error}", printable(folder)))?;
        synced.insert(folder.to_owned());
    }
    Ok(())
}
