//! The standard streams. They always block, and no path stands for one.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::windows::io::AsHandle;
use std::path::Path;

/// A console shows bytes in its own code page, and UTF-8 only if `io::stdout` converts it.
pub const TERMINAL_TAKES_UTF8: bool = false;

pub fn unbuffered(stream: impl AsHandle) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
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
