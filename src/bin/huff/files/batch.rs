//! The last steps of an output, in the one safe order: sync, name, sync the folder, remove the
//! source. A sync takes far longer than coding a small file, so many files share one.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fs, mem};

use anyhow::{Context, Result, anyhow, ensure};

use super::{Draft, Source};
use crate::platform::{self, FileId};
use crate::report::{Reporter, Sizes};
use crate::text::printable;

/// Each waiting file holds a descriptor.
const MOST_FILES: u64 = 1000;
/// These two bound the work that an interruption undoes, and the room that `--rm` has yet to free.
const MOST_BYTES: u64 = 64 << 20;
const LONGEST_WAIT: Duration = Duration::from_secs(1);
/// Up to this many files are synced one by one, rather than wait for other programs' writes too.
const FEW_FILES: usize = 8;

/// A complete output that is waiting for its name.
pub struct Finished {
    pub draft: Draft,
    pub source: Source,
    pub remove_source: bool,
    pub sizes: Sizes,
}

pub struct Batch<'a> {
    reporter: &'a Reporter,
    waiting: Vec<Finished>,
    bytes: u64,
    started: Instant,
    most_files: usize,
    /// The outputs of this run. `a.huf` and `a.HUF` must not take turns at being `a`.
    published: HashSet<FileId>,
}

impl<'a> Batch<'a> {
    pub fn new(reporter: &'a Reporter) -> Self {
        Self {
            reporter,
            waiting: Vec::new(),
            bytes: 0,
            started: Instant::now(),
            most_files: MOST_FILES.min(platform::open_file_limit() / 2) as usize,
            published: HashSet::new(),
        }
    }

    pub fn add(&mut self, finished: Finished) {
        self.bytes += finished.sizes.written;
        self.waiting.push(finished);
        if self.waiting.len() >= self.most_files
            || self.bytes >= MOST_BYTES
            || self.started.elapsed() >= LONGEST_WAIT
        {
            self.commit();
        }
    }

    /// Does not keep finished files waiting for an input that may take long.
    pub fn commit_before(&mut self, next: &Source) {
        if !next.metadata.is_file() || next.metadata.len() >= MOST_BYTES {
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
        // Again, because a file's count of links is part of what must outlast a power cut.
        sync(&mut files, reporter);
        let mut synced_folders = HashSet::new();
        for file in &files {
            let removed = sync_folder(file.draft.folder(), &mut synced_folders)
                .and_then(|()| remove(&file.source, reporter));
            let name = &file.source.name;
            reporter.check(removed.with_context(|| format!("{name}: not removed")));
        }
        self.bytes = 0;
        self.started = Instant::now();
    }

    fn publish(&mut self, file: &mut Finished) -> Result<()> {
        let draft = &mut file.draft;
        let name = printable(&draft.path);
        let is_ours = |existing| self.published.contains(&platform::file_id(&existing));
        ensure!(
            !(draft.replaces && fs::symlink_metadata(&draft.path).is_ok_and(is_ours)),
            "{name}: was just written from another input, so {} is left out",
            file.source.name
        );
        draft.publish()?;
        self.published.insert(platform::file_id(&draft.metadata));
        self.reporter.wrote(&file.source.name, &name, file.sizes);
        Ok(())
    }
}

/// Syncs the files, and reports and drops those that fail.
fn sync(files: &mut Vec<Finished>, reporter: &Reporter) {
    if files.len() > FEW_FILES {
        let mut file_systems = HashSet::new();
        for Finished { draft, .. } in files.iter() {
            if file_systems.insert(platform::file_system_id(&draft.metadata)) {
                platform::write_back_file_system(&draft.file);
            }
        }
    }
    files.retain(|file| reporter.check(file.draft.sync()));
}

fn sync_folder(folder: &Path, synced: &mut HashSet<PathBuf>) -> Result<()> {
    if !synced.contains(folder) {
        platform::sync_folder(folder)
            .map_err(|error| anyhow!("cannot sync the folder {}: {error}", printable(folder)))?;
        synced.insert(folder.to_owned());
    }
    Ok(())
}

/// Removes a source, if its name still leads straight to the very file that was read.
fn remove(source: &Source, reporter: &Reporter) -> Result<()> {
    let Some(path) = &source.path else { return Ok(()) };
    let now = fs::symlink_metadata(path)?;
    if now.is_symlink() {
        reporter.warn_kept(&source.name, "it is a symlink");
    } else if !source.is_still(&now) {
        reporter.warn_kept(&source.name, "it changed after it was read");
    } else {
        fs::remove_file(path)?;
    }
    Ok(())
}
