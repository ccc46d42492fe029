//! Giving each of many files its own sync, without waiting for the disk as many times.

use std::collections::HashSet;
use std::{panic, thread};

use anyhow::Result;

use super::Draft;
use crate::platform;

/// Up to this many files are synced one by one, rather than wait for other programs' writes too.
const FEW_FILES: usize = 8;
/// Every sync flushes the disk's cache, but those that wait together share one flush.
pub const MOST_AT_ONCE: usize = 16;

/// The outcome for each draft, in order.
pub fn sync_each(drafts: &[&Draft]) -> Vec<Result<()>> {
    if drafts.len() <= FEW_FILES {
        return one_by_one(drafts);
    }
    let mut file_systems = HashSet::new();
    for draft in drafts {
        if file_systems.insert(platform::file_system_id(&draft.metadata)) {
            // This only leaves each file's own sync little to do.
            let _ = platform::sync_file_system(&draft.file);
        }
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
            drafts.chunks(drafts.len().div_ceil(MOST_AT_ONCE)).map(start).collect();
        let outcomes = started.into_iter().flat_map(|(share, thread)| match thread {
            Ok(thread) => thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause)),
            Err(_) => one_by_one(share),
        });
        outcomes.collect()
    })
}
