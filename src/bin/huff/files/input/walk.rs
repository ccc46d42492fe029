//! From arguments to open inputs, through folders for `-r`.

use std::iter;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use walkdir::{DirEntry, WalkDir};

use crate::files::{Input, Suffix, is_standard_stream, without_foreign_suffix};
use crate::terminal::report::Reporter;
use crate::terminal::text::{printable, quoted};

type Inputs<'a> = Box<dyn Iterator<Item = Result<Input>> + 'a>;

/// What a run reads, which decides the files that it takes from a folder.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Originals,
    Archives,
    Both,
    /// Other compressors' files. One that is named on the command line may have any name.
    Foreign,
}

/// Opens the inputs one at a time. With `recursive`, they are the regular files at or under each
/// path whose names are `wanted`.
pub fn inputs<'a>(
    paths: &'a [PathBuf],
    recursive: bool,
    wanted: Wanted,
    suffix: &'a Suffix,
    reporter: &'a Reporter,
) -> impl Iterator<Item = Result<Input>> + 'a {
    paths.iter().flat_map(move |path| -> Inputs<'a> {
        if recursive && !is_standard_stream(path) {
            Box::new(walk(path, wanted, suffix, reporter))
        } else {
            Box::new(iter::once(Input::open(path).map_err(|error| match path.is_dir() {
                true => anyhow!("{error:#}; {}", advice_for_folder(path, wanted)),
                false => error,
            })))
        }
    })
}

fn advice_for_folder(folder: &Path, wanted: Wanted) -> String {
    if wanted != Wanted::Originals {
        return "use -r for the archives in it".to_owned();
    }
    let archive = match folder.file_name() {
        Some(name) => folder.with_file_name(name).with_added_extension("tar.huf"),
        None => folder.join("../archive.tar.huf"),
    };
    let tar = tar_command(&archive, &[folder]);
    format!("use -r to compress each file in it, or `{tar}` for one archive")
}

/// The command that packs `inputs` into one archive.
pub fn tar_command(archive: &Path, inputs: &[&Path]) -> String {
    // tar would take `-a` for a flag, and `a:b` for a file on another machine.
    let plain = |path: &Path| match path.to_string_lossy() {
        name if name.starts_with('-') || name.contains(':') => quoted(Path::new(".").join(path)),
        _ => quoted(path),
    };
    let inputs: Vec<String> = inputs.iter().map(|input| plain(input)).collect();
    format!("tar --use-compress-program huff -cf {} {}", plain(archive), inputs.join(" "))
}

fn walk<'a>(
    root: &'a Path,
    wanted: Wanted,
    suffix: &'a Suffix,
    reporter: &'a Reporter,
) -> impl Iterator<Item = Result<Input>> + 'a {
    // Sorting reads a folder to its end first, so outputs written into it are never visited.
    let entries = WalkDir::new(root).follow_root_links(false).sort_by_file_name();
    let is_wanted = move |entry: &DirEntry| match wanted {
        Wanted::Originals => !suffix.ends(entry.path()),
        Wanted::Archives => suffix.ends(entry.path()),
        Wanted::Both => true,
        Wanted::Foreign => entry.depth() == 0 || without_foreign_suffix(entry.path()).is_some(),
    };
    entries.into_iter().filter_map(move |entry| match entry {
        Ok(entry) if entry.file_type().is_file() && is_wanted(&entry) => {
            Some(Input::open_found(entry.path()))
        }
        Ok(entry) => {
            warn_if_named(&entry, suffix, reporter);
            None
        }
        Err(error) => {
            let name = printable(error.path().unwrap_or(root));
            let cause = error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
            Some(Err(anyhow!("{name}: {cause}")))
        }
    })
}

/// Warns if a skipped entry was named on the command line, unless it is an archive already.
fn warn_if_named(entry: &DirEntry, suffix: &Suffix, reporter: &Reporter) {
    if entry.depth() > 0 || entry.file_type().is_dir() {
        return;
    }
    let name = printable(entry.path());
    if !entry.file_type().is_file() {
        reporter.warn(format_args!("{name}: skipped, as -r takes only folders and regular files"));
    } else if !suffix.ends(entry.path()) {
        reporter.warn(format_args!("{name}: skipped, as it does not end in {suffix}"));
    }
}
