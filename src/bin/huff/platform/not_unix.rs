//! What `unix` offers, as far as Windows has it: there are no modes, owners or signals.

use std::fs::{File, Metadata};
use std::io::{self, Read, Write};
use std::os::windows::io::AsHandle;
use std::path::Path;
use std::process;
use std::time::SystemTime;

use super::Acl;

/// Equal for two names of one file. Stable Rust gives no file index here, so an exact copy with
/// the same times counts as the same file, which errs towards refusing.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FileId(Option<SystemTime>, Option<SystemTime>, u64);

pub fn file_id(metadata: &Metadata) -> FileId {
    FileId(metadata.created().ok(), metadata.modified().ok(), metadata.len())
}

pub fn file_system_id(_metadata: &Metadata) -> u64 {
    0
}

pub fn is_disk(_metadata: &Metadata) -> bool {
    false
}

pub fn is_pipe(_metadata: &Metadata) -> bool {
    false
}

pub fn names_descriptor(_path: &Path) -> bool {
    false
}

pub fn copy_descriptor(_path: &Path) -> Option<io::Result<File>> {
    None
}

pub fn read_soon(mut file: &File, buffer: &mut [u8]) -> io::Result<usize> {
    file.read(buffer)
}

pub fn write_waiting(stream: &mut impl Write, bytes: &[u8]) -> io::Result<usize> {
    stream.write(bytes)
}

pub fn check_close(_file: &File) -> io::Result<()> {
    Ok(())
}

pub fn link_count(_metadata: &Metadata) -> u64 {
    1
}

pub fn was_touched(_before: &Metadata, _now: &Metadata) -> bool {
    false
}

pub fn unbuffered(stream: impl AsHandle) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}

pub fn open_without_following(path: &Path) -> io::Result<File> {
    File::open(path)
}

pub fn mode(_metadata: &Metadata) -> u32 {
    0o666
}

pub fn create_new(path: &Path, _mode: u32) -> io::Result<File> {
    File::create_new(path)
}

pub fn copy_access(
    source: &Metadata,
    _acl: Option<&Acl>,
    file: &File,
    _own: &Metadata,
) -> io::Result<()> {
    file.set_permissions(source.permissions())
}

pub fn copy_owner(_source: &Metadata, _file: &File, _own: &Metadata) {}

/// A folder cannot be opened for syncing; NTFS journals names by itself.
pub fn sync_folder(_folder: &Path) -> io::Result<()> {
    Ok(())
}

pub fn memory_limit() -> Option<u64> {
    None
}

pub fn survive_size_limit() {}

pub fn catch_fatal_signals(_then: fn()) -> io::Result<()> {
    Ok(())
}

pub struct Signal;

impl Signal {
    pub const BROKEN_PIPE: Self = Self;

    pub fn caught() -> Option<Self> {
        None
    }

    pub fn die(self) -> ! {
        process::exit(1)
    }
}
