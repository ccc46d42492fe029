//! What a file is, and ways to open one.

use std::ffi::OsStr;
use std::fs::{File, OpenOptions};
pub use std::fs::{Metadata, metadata, remove_file, rename, symlink_metadata};
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt};
use std::path::Path;

use rustix::fs::{Mode, OFlags};
use rustix::io::{Errno, retry_on_intr};

pub const NULL_DEVICE: &str = "/dev/null";

pub fn metadata_of(file: &File) -> io::Result<Metadata> {
    file.metadata()
}

/// Equal for two names or descriptors of one file: its file system and its inode.
pub type FileId = (u64, u64);

pub fn file_id(metadata: &Metadata) -> FileId {
    // One disk can have several device nodes.
    if is_disk(metadata) { (metadata.rdev(), 0) } else { (metadata.dev(), metadata.ino()) }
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

/// On macOS `sync_all` is `F_FULLFSYNC`, which file systems such as SMB lack. Any other failure
/// stands, since a second sync may not report it again.
pub fn sync_file(file: &File) -> io::Result<()> {
    const LACKING: [Errno; 4] = [Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOTTY, Errno::INVAL];
    match file.sync_all() {
        Err(error) if Errno::from_io_error(&error).is_some_and(|code| LACKING.contains(&code)) => {}
        outcome => return outcome,
    }
    match retry_on_intr(|| rustix::fs::fsync(file)) {
        // The standard library knows this number only where it equals `EOPNOTSUPP`.
        Err(Errno::NOTSUP) => Err(ErrorKind::Unsupported.into()),
        outcome => Ok(outcome?),
    }
}

pub fn sync_folder(folder: &Path) -> io::Result<()> {
    let flags = OFlags::RDONLY | OFlags::DIRECTORY | OFlags::CLOEXEC;
    sync_file(&rustix::fs::open(folder, flags, Mode::empty())?.into())
}

/// A file name without an ending of `count` bytes.
pub fn without_last_bytes(name: &OsStr, count: usize) -> Option<&OsStr> {
    Some(OsStr::from_bytes(&name.as_bytes()[..name.len().checked_sub(count)?]))
}

pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::unix::fs::FileExt::read_at(file, buffer, offset)
}
