//! What only Linux offers.

mod cgroup;
#[allow(unsafe_code, reason = "an allocator cannot be written without it")]
mod huge_pages;

use std::fs::{File, Metadata};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::LazyLock;

use rustix::fs::{Advice, AtFlags, CWD, Mode, OFlags, RenameFlags, SeekFrom, XattrFlags};
use rustix::io::Errno;

pub use cgroup::cgroup_memory_limit;
pub use huge_pages::HugePages as Memory;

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

pub fn is_sparse(metadata: &Metadata) -> bool {
    metadata.is_file() && metadata.blocks() < metadata.len() / 512
}

/// The length of the hole at `offset`, or 0. It moves the file's position.
pub fn hole_size(file: &File, offset: u64) -> u64 {
    // The size comes first, so that data appended meanwhile is not taken for part of a last hole.
    let size = file.metadata().map_or(0, |now| now.len());
    match rustix::fs::seek(file, SeekFrom::Data(offset)) {
        Err(Errno::NXIO) => size.saturating_sub(offset),
        data => data.map_or(0, |data| data.saturating_sub(offset)),
    }
}

/// A POSIX access control list, as the kernel encodes it.
pub type Acl = Vec<u8>;

const ACL_NAME: &str = "system.posix_acl_access";

pub fn acl_of(file: &File) -> Option<Acl> {
    read_attribute(|buffer| rustix::fs::fgetxattr(file, ACL_NAME, buffer)).ok()
}

pub fn acl_at(path: &Path) -> Option<Acl> {
    read_attribute(|buffer| rustix::fs::getxattr(path, ACL_NAME, buffer)).ok()
}

fn read_attribute(get: impl Fn(&mut [u8]) -> Result<usize, Errno>) -> io::Result<Vec<u8>> {
    const MAX_SIZE: usize = 64 << 10;
    // Most files have none, which one byte is enough to learn.
    if let small @ (Ok(0) | Err(Errno::NODATA | Errno::NOTSUP)) = get(&mut [0]) {
        return Ok(small.map(|_| Vec::new())?);
    }
    let mut buffer = vec![0; MAX_SIZE];
    Ok(get(&mut buffer).map(|size| buffer[..size].to_vec())?)
}

/// Replaces the ACL that a new file may have got from its folder.
pub fn set_acl(file: &File, acl: Option<&Acl>) -> io::Result<()> {
    match acl {
        Some(bytes) => rustix::fs::fsetxattr(file, ACL_NAME, bytes, XattrFlags::empty())?,
        None if acl_of(file).is_some() => rustix::fs::fremovexattr(file, ACL_NAME)?,
        None => {}
    }
    Ok(())
}

/// Copies as many of the `user.*` extended attributes as it can, and gives the first error.
pub fn copy_user_attributes(from: &File, to: &File) -> io::Result<()> {
    let names = read_attribute(|buffer| rustix::fs::flistxattr(from, buffer)).unwrap_or_default();
    let copy = |name: &[u8]| {
        let value = read_attribute(|buffer| rustix::fs::fgetxattr(from, name, buffer))?;
        Ok(rustix::fs::fsetxattr(to, name, &value, XattrFlags::empty())?)
    };
    let wanted = names.split(|&byte| byte == 0).filter(|name| name.starts_with(b"user."));
    wanted.map(copy).fold(Ok(()), Result::and)
}
