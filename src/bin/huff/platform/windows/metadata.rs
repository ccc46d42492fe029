//! What a file is. The standard library's `Metadata` will not do here: it keeps a file's identity
//! to itself, and for a pipe or a device it fails or describes a regular file.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind};
use std::os::windows::fs::OpenOptionsExt;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::SystemTime;

pub const NULL_DEVICE: &str = "NUL";

const FILE_FLAG_OPEN_REPARSE_POINT: u32 = 0x0020_0000;
/// Without this a folder cannot be opened.
const FILE_FLAG_BACKUP_SEMANTICS: u32 = 0x0200_0000;

/// Equal for two names or handles of one file: its volume and its index. Pipes and devices have
/// no identity, so each gets no volume and a number that equals no other.
pub type FileId = (Option<u64>, u64);

#[derive(Clone)]
pub struct Metadata {
    id: FileId,
    links: u64,
    is_pipe: bool,
    /// `None` for a pipe or a device.
    stored: Option<fs::Metadata>,
}

impl Metadata {
    pub fn is_file(&self) -> bool {
        self.stored().is_ok_and(fs::Metadata::is_file)
    }

    pub fn is_dir(&self) -> bool {
        self.stored().is_ok_and(fs::Metadata::is_dir)
    }

    pub fn is_symlink(&self) -> bool {
        self.stored().is_ok_and(fs::Metadata::is_symlink)
    }

    pub fn len(&self) -> u64 {
        self.stored().map_or(0, fs::Metadata::len)
    }

    pub fn modified(&self) -> io::Result<SystemTime> {
        self.stored()?.modified()
    }

    pub(super) fn stored(&self) -> io::Result<&fs::Metadata> {
        self.stored.as_ref().ok_or(ErrorKind::Unsupported.into())
    }
}

pub fn metadata_of(file: &File) -> io::Result<Metadata> {
    let kind = winapi_util::file::typ(file)?;
    if !kind.is_disk() {
        return Ok(stream(kind.is_pipe()));
    }
    let found = winapi_util::file::information(file)?;
    Ok(Metadata {
        id: (Some(found.volume_serial_number()), found.file_index()),
        links: found.number_of_links(),
        is_pipe: false,
        stored: Some(file.metadata()?),
    })
}

fn stream(is_pipe: bool) -> Metadata {
    static STREAMS: AtomicU64 = AtomicU64::new(0);
    let id = (None, STREAMS.fetch_add(1, Ordering::Relaxed));
    Metadata { id, links: 1, is_pipe, stored: None }
}

pub fn metadata(path: &Path) -> io::Result<Metadata> {
    look_at(path, 0)
}

pub fn symlink_metadata(path: &Path) -> io::Result<Metadata> {
    look_at(path, FILE_FLAG_OPEN_REPARSE_POINT)
}

/// Asks for no access, which neither permissions nor another program's lock refuse.
fn look_at(path: &Path, flags: u32) -> io::Result<Metadata> {
    // Each open of a named pipe is a client to its server, which would get one that sends nothing.
    if names_pipe(path) {
        return Ok(stream(true));
    }
    let flags = flags | FILE_FLAG_BACKUP_SEMANTICS;
    metadata_of(&OpenOptions::new().access_mode(0).custom_flags(flags).open(path)?)
}

/// Whether `path` is `\\SERVER\pipe\NAME`, where the server may be `.` or `?`.
fn names_pipe(path: &Path) -> bool {
    let path = path.to_string_lossy().replace('/', r"\");
    let share = path.strip_prefix(r"\\").and_then(|rest| rest.split('\\').nth(1));
    share.is_some_and(|share| share.eq_ignore_ascii_case("pipe"))
}

pub fn file_id(metadata: &Metadata) -> FileId {
    metadata.id
}

pub fn is_disk(_metadata: &Metadata) -> bool {
    false
}

pub fn is_pipe(metadata: &Metadata) -> bool {
    metadata.is_pipe
}

pub fn link_count(metadata: &Metadata) -> u64 {
    metadata.links
}

pub fn was_touched(_before: &Metadata, _now: &Metadata) -> bool {
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    /// No server has these pipes, so opening one would fail.
    #[test]
    fn a_named_pipe_is_described_without_being_opened() {
        for name in [r"\\.\pipe\huff-none", "//./PIPE/huff-none", r"\\?\pipe\huff-none"] {
            assert!(is_pipe(&metadata(Path::new(name)).unwrap()), "{name}");
        }
        assert!(metadata(Path::new(r"pipe\huff-none")).is_err());
    }
}
