//! What a file is, and ways to open one.

use std::fs::{File, Metadata, OpenOptions};
use std::io;
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt};
use std::path::Path;

use rustix::fs::{CWD, Mode, OFlags};

/// Equal for two names or descriptors of one file.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FileId(u64, u64);

pub fn file_id(metadata: &Metadata) -> FileId {
    // One disk can have several device nodes.
    if is_disk(metadata) {
        FileId(metadata.rdev(), 0)
    } else {
        FileId(metadata.dev(), metadata.ino())
    }
}

pub fn file_system_id(metadata: &Metadata) -> u64 {
    metadata.dev()
}

pub fn is_disk(metadata: &Metadata) -> bool {
    metadata.file_type().is_block_device()
}

pub fn is_pipe(metadata: &Metadata) -> bool {
    metadata.file_type().is_fifo()
}

pub fn link_count(metadata: &Metadata) -> u64 {
    metadata.nlink()
}

/// Whether the inode was written to in a way that a restored modification time would hide.
pub fn was_touched(before: &Metadata, now: &Metadata) -> bool {
    // Removing another hard link moves the change time too, and changes no data.
    (before.ctime(), before.ctime_nsec()) != (now.ctime(), now.ctime_nsec())
        && before.nlink() == now.nlink()
}

/// Opens for reading, neither following a symlink nor waiting for the writer of a FIFO.
pub fn open_without_following(path: &Path) -> io::Result<File> {
    let flags = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
    Ok(rustix::fs::open(path, flags, Mode::empty())?.into())
}

pub fn create_new(path: &Path, mode: u32) -> io::Result<File> {
    OpenOptions::new().write(true).create_new(true).mode(mode).open(path)
}

pub fn sync_folder(folder: &Path) -> io::Result<()> {
    let flags = OFlags::RDONLY | OFlags::DIRECTORY | OFlags::CLOEXEC;
    File::from(rustix::fs::openat(CWD, folder, flags, Mode::empty())?).sync_all()
}
