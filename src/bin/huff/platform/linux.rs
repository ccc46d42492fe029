//! What only Linux offers.

use std::fs::{self, File};
use std::io;
use std::os::fd::AsRawFd;
use std::path::Path;
use std::sync::LazyLock;

use rustix::fs::{Advice, AtFlags, CWD, Mode, OFlags, RenameFlags, XattrFlags};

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

/// Renames a file, unless the new name is taken.
pub fn rename_if_free(from: &Path, to: &Path) -> io::Result<()> {
    Ok(rustix::fs::renameat_with(CWD, from, CWD, to, RenameFlags::NOREPLACE)?)
}

/// Writes out everything on the file system that holds `file`. Success proves little: overlayfs,
/// FUSE and Linux before 5.8 report no failed write here.
pub fn sync_file_system(file: &File) -> io::Result<()> {
    Ok(rustix::fs::syncfs(file)?)
}

/// Sends what was written from `offset` on towards the disk, without waiting for it.
pub fn start_writeback(file: &File, offset: u64) {
    // On dirty pages this advice starts the write and leaves them cached.
    let _ = rustix::fs::fadvise(file, offset, None, Advice::DontNeed);
}

/// A POSIX access control list, as the kernel encodes it.
pub struct Acl(Vec<u8>);

const ACL_NAME: &str = "system.posix_acl_access";

pub fn acl_of(file: &File) -> Option<Acl> {
    read_acl(|buffer| rustix::fs::fgetxattr(file, ACL_NAME, buffer))
}

pub fn acl_at(path: &Path) -> Option<Acl> {
    read_acl(|buffer| rustix::fs::getxattr(path, ACL_NAME, buffer))
}

fn read_acl(get: impl Fn(&mut [u8]) -> rustix::io::Result<usize>) -> Option<Acl> {
    const LONGEST_ATTRIBUTE: usize = 64 << 10;
    // Most files have none, which an empty buffer is enough to learn.
    get(&mut []).ok()?;
    let mut buffer = vec![0; LONGEST_ATTRIBUTE];
    get(&mut buffer).ok().map(|size| Acl(buffer[..size].to_vec()))
}

/// Replaces the ACL that a new file may have got from its folder.
pub fn set_acl(file: &File, acl: Option<&Acl>) -> io::Result<()> {
    match acl {
        Some(Acl(bytes)) => rustix::fs::fsetxattr(file, ACL_NAME, bytes, XattrFlags::empty())?,
        None if acl_of(file).is_some() => rustix::fs::fremovexattr(file, ACL_NAME)?,
        None => {}
    }
    Ok(())
}

/// The signals that this process ignores, with signal 1 in the lowest bit.
pub fn ignored_signals() -> Option<u64> {
    let status = fs::read("/proc/self/status").ok()?;
    let status = String::from_utf8_lossy(&status);
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u64::from_str_radix(mask.trim(), 16).ok()
}
