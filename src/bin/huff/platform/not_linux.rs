//! The answers of a system that lacks what `linux` offers. Every caller has another way.

pub use std::alloc::System as Memory;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

pub fn create_unnamed(_folder: &Path, _mode: u32) -> Option<File> {
    None
}

pub fn link_unnamed(_file: &File, _path: &Path) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

pub fn rename_if_free(_from: &Path, _to: &Path) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

pub fn sync_file_system(_file: &File) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

pub fn start_writeback(_file: &File, _offset: u64) {}

pub fn cgroup_memory_limit() -> Option<u64> {
    None
}

pub fn is_sparse(_metadata: &super::Metadata) -> bool {
    false
}

pub fn hole_size(_file: &File, _offset: u64) -> u64 {
    0
}

#[derive(PartialEq)]
pub enum Acl {}

pub fn acl_of(_file: &File) -> Option<Acl> {
    None
}

pub fn acl_at(_path: &Path) -> Option<Acl> {
    None
}

#[cfg(unix)]
pub fn set_acl(_file: &File, _acl: Option<&Acl>) -> io::Result<()> {
    Ok(())
}

pub fn copy_user_attributes(_from: &File, _to: &File) -> io::Result<()> {
    Ok(())
}
