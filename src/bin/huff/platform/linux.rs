//! What only Linux offers.

use std::fs::{self, File};
use std::io;
use std::os::fd::AsRawFd;
use std::path::Path;
use std::sync::LazyLock;

use rustix::fs::{Advice, AtFlags, CWD, Mode, OFlags};

/// Creates a file in `folder` that has no name, and so vanishes however the process ends.
/// Gives `None` where that fails: not every file system can do it.
pub fn create_unnamed(folder: &Path, mode: u32) -> Option<File> {
    static CAN_NAME_LATER: LazyLock<bool> = LazyLock::new(|| Path::new("/proc/self/fd").is_dir());
    if !*CAN_NAME_LATER {
        return None;
    }
    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    rustix::fs::openat(CWD, folder, flags, Mode::from_raw_mode(mode)).ok().map(File::from)
}

/// Gives a file from [`create_unnamed`] a name, unless that name is taken.
pub fn link_unnamed(file: &File, path: &Path) -> io::Result<()> {
    // The direct way is quicker, but kernels before 6.10 keep it for root.
    let linked = rustix::fs::linkat(file, "", CWD, path, AtFlags::EMPTY_PATH).or_else(|_| {
        let descriptor = format!("/proc/self/fd/{}", file.as_raw_fd());
        rustix::fs::linkat(CWD, descriptor, CWD, path, AtFlags::SYMLINK_FOLLOW)
    });
    Ok(linked?)
}

/// Writes out every file on the file system that holds `file`, which leaves their own syncs little
/// to do. It proves nothing: overlayfs, FUSE and Linux before 5.8 report no failed write here.
pub fn write_back_file_system(file: &File) {
    let _ = rustix::fs::syncfs(file);
}

/// Sends what was written from `offset` on towards the disk, without waiting for it.
pub fn start_writeback(file: &File, offset: u64) {
    // On dirty pages this advice starts the write and leaves them cached.
    let _ = rustix::fs::fadvise(file, offset, None, Advice::DontNeed);
}

/// Lets a pipe hold a whole block, where the system's limits allow.
pub fn grow_pipe(pipe: &File) {
    const BLOCK: usize = 1 << 20;
    if rustix::pipe::fcntl_getpipe_size(pipe).is_ok_and(|size| size < BLOCK) {
        let _ = rustix::pipe::fcntl_setpipe_size(pipe, BLOCK);
    }
}

/// The signals that this process ignores, with signal 1 in the lowest bit.
pub fn ignored_signals() -> Option<u64> {
    let status = fs::read("/proc/self/status").ok()?;
    let status = String::from_utf8_lossy(&status);
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u64::from_str_radix(mask.trim(), 16).ok()
}
