//! From arguments to open inputs, through folders for `-r`.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use walkdir::{DirEntry, WalkDir};

use super::{Input, Source};
use crate::files::names::{Suffix, is_standard_stream, without_foreign_suffix};
use crate::terminal::text::printable;
use crate::terminal::{progress, report};

pub const TAR_ADVICE: &str =
    "`tar --use-compress-program huff -cf ARCHIVE FILE...` for one archive";

/// What a run reads, which decides the files that it takes from a folder.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Originals,
    Archives,
    Both,
    /// Other compressors' files. One that is named on the command line may have any name.
    Foreign,
}

/// Gives the progress bar the size of all these inputs, if they are regular files.
pub fn expect_total(paths: &[PathBuf]) {
    let add = |total: u64, path: &PathBuf| {
        let metadata = Source::at(path).ok()?.metadata;
        total.checked_add(metadata.is_file().then_some(metadata.len())?)
    };
    progress::expect(|| paths.iter().try_fold(0, add));
}

/// Opens the inputs one at a time. With `recursive`, they are the regular files at or under each
/// path whose names are `wanted`. A failure is reported, and the other inputs go on.
pub fn for_each_input(
    paths: &[PathBuf],
    recursive: bool,
    wanted: Wanted,
    suffix: &Suffix,
    mut handle: impl FnMut(Input) -> Result<()>,
) {
    let mut take = |opened: Result<Input>| _ = report::check(opened.and_then(&mut handle));
    for path in paths {
        if recursive && !is_standard_stream(path) {
            walk(path, wanted, suffix, &mut take);
        } else {
            take(Input::open(path).map_err(|error| match path.is_dir() {
                true if wanted == Wanted::Originals => {
                    anyhow!("{error:#}; use -r to compress each file in it, or {TAR_ADVICE}")
                }
                true => anyhow!("{error:#}; use -r for the archives in it"),
                false => error,
            }));
        }
    }
}

fn walk(root: &Path, wanted: Wanted, suffix: &Suffix, mut take: impl FnMut(Result<Input>)) {
    let is_wanted = |entry: &DirEntry| match wanted {
        Wanted::Originals => !suffix.ends(entry.path()),
        Wanted::Archives => suffix.ends(entry.path()),
        Wanted::Both => true,
        Wanted::Foreign => entry.depth() == 0 || without_foreign_suffix(entry.path()).is_some(),
    };
    // Sorting reads a folder to its end first, so outputs written into it are never visited.
    let by_name = |a: &DirEntry, b: &DirEntry| a.path().as_os_str().cmp(b.path().as_os_str());
    for entry in WalkDir::new(root).follow_root_links(false).sort_by(by_name) {
        match entry {
            Ok(entry) if entry.file_type().is_file() && is_wanted(&entry) => {
                take(Input::open_found(entry.path()))
            }
            Ok(entry) if entry.depth() > 0 || entry.file_type().is_dir() => {}
            Ok(entry) if !entry.file_type().is_file() => {
                warning!("{}: skipped, as -r takes only folders and regular files", printable(root))
            }
            Ok(_) if suffix.ends(root) => {}
            Ok(_) => warning!("{}: skipped, as it does not end in {}", printable(root), suffix.0),
            Err(error) => {
                let name = printable(error.path().unwrap_or(root));
                let cause = error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
                take(Err(anyhow!("{name}: {cause}")));
            }
        }
    }
}
