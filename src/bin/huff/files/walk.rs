//! From arguments to open inputs, through folders for `-r`.

use std::iter;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use walkdir::{DirEntry, WalkDir};

use super::{Input, has_suffix, is_standard_stream};
use crate::terminal::report::Reporter;
use crate::terminal::text::printable;

type Inputs<'a> = Box<dyn Iterator<Item = Result<Input>> + 'a>;

/// Opens the inputs one at a time. With `recursive`, they are the regular files at or under each
/// path whose names are `wanted`.
pub fn inputs<'a>(
    paths: &'a [PathBuf],
    recursive: bool,
    wanted: fn(&Path) -> bool,
    reporter: &'a Reporter,
) -> impl Iterator<Item = Result<Input>> + 'a {
    paths.iter().flat_map(move |path| -> Inputs<'a> {
        if recursive && !is_standard_stream(path) {
            Box::new(walk(path, wanted, reporter))
        } else {
            Box::new(iter::once(Input::open(path).map_err(|error| match path.is_dir() {
                true => anyhow!("{error:#}; use -r for the files in it"),
                false => error,
            })))
        }
    })
}

fn walk<'a>(
    root: &'a Path,
    wanted: fn(&Path) -> bool,
    reporter: &'a Reporter,
) -> impl Iterator<Item = Result<Input>> + 'a {
    // Sorting reads a folder to its end first, so outputs written into it are never visited.
    let entries = WalkDir::new(root).follow_root_links(false).sort_by_file_name();
    entries.into_iter().filter_map(move |entry| match entry {
        Ok(entry) if entry.file_type().is_file() && wanted(entry.path()) => {
            Some(Input::open_found(entry.path()))
        }
        Ok(entry) => {
            warn_if_named(&entry, reporter);
            None
        }
        Err(error) => {
            let name = printable(error.path().unwrap_or(root));
            let cause = error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
            Some(Err(anyhow!("{name}: {cause}")))
        }
    })
}

/// Passing over an argument in silence would look like success, unless it is an archive already.
fn warn_if_named(entry: &DirEntry, reporter: &Reporter) {
    if entry.depth() > 0 || entry.file_type().is_dir() {
        return;
    }
    let name = printable(entry.path());
    if !entry.file_type().is_file() {
        reporter.warn(format_args!("{name}: skipped, as -r takes only folders and regular files"));
    } else if !has_suffix(entry.path()) {
        reporter.warn(format_args!("{name}: skipped, as it does not end in .huf"));
    }
}
