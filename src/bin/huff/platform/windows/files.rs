//! Opening, naming and syncing files. There are no modes: a new file gets its folder's access.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom};
use std::path::Path;

use super::{Metadata, link_count, symlink_metadata};
use crate::platform::Acl;

/// This does follow: the flag that would not also hides the content of deduplicated and cloud files.
pub fn open_without_following(path: &Path) -> io::Result<File> {
    File::open(path)
}

pub fn create_new(path: &Path, _mode: u32) -> io::Result<File> {
    File::create_new(path)
}

pub fn mode(_metadata: &Metadata) -> u32 {
    0o666
}

pub fn owner_and_group(_metadata: &Metadata) -> (u32, u32) {
    (0, 0)
}

pub fn copy_access(
    _: &Metadata,
    _: Option<&Acl>,
    _: u32,
    _: &File,
    _: &Metadata,
) -> io::Result<()> {
    Ok(())
}

/// Copies attributes such as hidden and read-only. They come last, like an owner, because a
/// read-only file could not lose its temporary name.
pub fn copy_owner(source: &Metadata, file: &File, _own: &Metadata) {
    let _ = source.stored().and_then(|source| file.set_permissions(source.permissions()));
}

pub fn remove_file(path: &Path) -> io::Result<()> {
    despite_read_only(path, || fs::remove_file(path))
}

pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    despite_read_only(to, || fs::rename(from, to))
}

/// Here a read-only file keeps its name too. One with other names is left so, since they share
/// the attribute.
fn despite_read_only(path: &Path, unlink: impl Fn() -> io::Result<()>) -> io::Result<()> {
    let Err(refusal) = unlink() else { return Ok(()) };
    let found = symlink_metadata(path).ok().filter(|it| it.is_file() && link_count(it) == 1);
    let before = found.and_then(|found| found.stored().ok().map(fs::Metadata::permissions));
    let Some(before) = before.filter(fs::Permissions::readonly) else { return Err(refusal) };
    let mut writable = before.clone();
    #[allow(clippy::permissions_set_readonly_false, reason = "on Windows it grants no access")]
    writable.set_readonly(false);
    fs::set_permissions(path, writable)?;
    unlink().inspect_err(|_| drop(fs::set_permissions(path, before)))
}

pub fn sync_file(file: &File) -> io::Result<()> {
    file.sync_all()
}

/// NTFS journals changes of names in order, so a source cannot go before its output has come.
pub fn sync_folder(_folder: &Path) -> io::Result<()> {
    Ok(())
}

/// A file name without an ending of `count` bytes. Safe Rust can cut a name that is not valid
/// Unicode only at its last dot.
pub fn without_last_bytes(name: &OsStr, count: usize) -> Option<&OsStr> {
    let length = name.len().checked_sub(count)?;
    match name.to_str() {
        Some(text) => text.get(..length).map(OsStr::new),
        None => Path::new(name).file_stem().filter(|stem| stem.len() == length),
    }
}

/// Puts the file's position back, which `seek_read` moves.
pub fn read_at(mut file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    let position = file.stream_position()?;
    let outcome = std::os::windows::fs::FileExt::seek_read(file, buffer, offset);
    file.seek(SeekFrom::Start(position)).and(outcome)
}
