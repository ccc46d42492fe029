//! Syncing many files, each with its own outcome, while they share the waits for the disk.

use std::collections::HashSet;
use std::{panic, thread};

use anyhow::Result;

use super::Draft;
use crate::platform;

/// Up to this many files are synced one by one. Syncing their whole file system first would also
/// wait for other programs' writes.
const FEW_FILES: usize = 8;
/// Every sync flushes the disk's cache, but those that wait together share one flush.
pub const MAX_SYNC_THREADS: usize = 16;

/// The outcome for each draft, in order.
pub fn sync_each(drafts: &[&Draft]) -> Vec<Result<()>> {
    if drafts.len() <= FEW_FILES {
        return one_by_one(drafts);
    }
    let mut seen = HashSet::new();
    for draft in drafts.iter().filter(|it| seen.insert(platform::file_id(&it.metadata).0)) {
        // One pass writes all the data. Errors are left to each file's own sync.
        let _ = platform::sync_file_system(&draft.file);
    }
    // Threads take address space, which a limit may leave only for the coding.
    if platform::memory_limit().is_some() { one_by_one(drafts) } else { side_by_side(drafts) }
}

fn one_by_one(drafts: &[&Draft]) -> Vec<Result<()>> {
    drafts.iter().map(|draft| draft.sync()).collect()
}

fn side_by_side(drafts: &[&Draft]) -> Vec<Result<()>> {
    thread::scope(|scope| {
        let start =
            |share| (share, thread::Builder::new().spawn_scoped(scope, move || one_by_one(share)));
        let started: Vec<_> =
            drafts.chunks(drafts.len().div_ceil(MAX_SYNC_THREADS)).map(start).collect();
        let outcomes = started.into_iter().flat_map(|(share, thread)| match thread {
            Ok(thread) => thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause)),
            Err(_) => one_by_one(share),
        });
        outcomes.collect()
    })
}
