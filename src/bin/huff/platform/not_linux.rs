//! The answers of a system that lacks what `linux` offers. Every caller has another way.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

pub fn create_unnamed(_folder: &Path, _mode: u32) -> Option<File> {
    None
}

pub fn link_unnamed(_file: &File, _path: &Path) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

pub fn write_back_file_system(_file: &File) {}

pub fn start_writeback(_file: &File, _offset: u64) {}

pub fn grow_pipe(_pipe: &File) {}

#[cfg(unix)]
pub fn ignored_signals() -> Option<u64> {
    None
}
