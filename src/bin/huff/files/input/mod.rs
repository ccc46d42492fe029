//! An open input, and what it looked like when it was opened.

pub mod base;
pub mod blame;
pub mod chain;
pub mod foreign;
pub mod references;
mod repairs;
pub mod walk;

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Context, Result, ensure};

use super::names::{STANDARD_STREAM, is_standard_stream};
use crate::platform::{self, Acl, FileId, Metadata};
use crate::terminal::text::{printable, quoted};
use crate::terminal::{progress, stderr};
use foreign::Format;

/// Where an input came from. It outlives the descriptor, to check the file before `--rm`.
pub struct Source {
    /// The name to show.
    pub name: String,
    /// What a message calls it: "input" or "base".
    pub role: &'static str,
    /// `None` for stdin.
    pub path: Option<PathBuf>,
    /// As it was before the first read.
    pub metadata: Metadata,
    pub acl: Option<Acl>,
}

impl Source {
    /// Describes what an argument names without opening it, since opening a FIFO wakes its writer.
    pub fn at(path: &Path) -> Result<Self> {
        if is_standard_stream(path) {
            return Ok(Input::open(path)?.source);
        }
        let name = printable(path);
        let metadata = platform::metadata(path).with_context(|| name.clone())?;
        let acl = platform::acl_at(path);
        Ok(Self { name, role: "input", path: Some(path.to_owned()), metadata, acl })
    }

    pub fn id(&self) -> FileId {
        platform::file_id(&self.metadata)
    }

    /// Whether `now` describes the same file with the same content.
    pub fn is_still(&self, now: &Metadata) -> bool {
        let before = &self.metadata;
        self.id() == platform::file_id(now)
            && before.len() == now.len()
            && before.modified().ok() == now.modified().ok()
            && !platform::was_touched(before, now)
    }

    /// Whether it is a regular file or a disk, and so never waits for another program.
    pub fn is_stored(&self) -> bool {
        self.metadata.is_file() || platform::is_disk(&self.metadata)
    }

    /// Whether its permissions let everyone read it. Those of a pipe say nothing about its data.
    pub fn is_public(&self) -> bool {
        !self.is_stored() || platform::mode(&self.metadata) & 0o044 == 0o044 && self.acl.is_none()
    }

    /// Whether it is a regular file given by name, whose mode, owner and time carry over.
    pub fn is_named_file(&self) -> bool {
        self.path.is_some() && self.metadata.is_file()
    }
}

pub struct Input {
    pub source: Source,
    pub(super) file: Arc<File>,
    /// Where the input starts in a stored file. Stdin may be partly read already.
    start: Option<u64>,
    /// The size of a stored input that starts at 0, which can therefore be read by offset.
    pub size: Option<u64>,
    /// What was only peeked at in an input that is not stored, and is the next to be read.
    unread: Arc<Mutex<VecDeque<u8>>>,
}

impl Input {
    /// Opens what an argument names: a file, a FIFO, a device, or `-` for stdin.
    pub fn open(path: &Path) -> Result<Self> {
        if is_standard_stream(path) {
            Self::new(platform::unbuffered(io::stdin()), None)
        } else {
            // A socket, or another user's pipe, can be inherited but not opened.
            let inherited =
                |error| platform::copy_descriptor(path).and_then(Result::ok).ok_or(error);
            Self::new(File::open(path).or_else(inherited), Some(path))
        }
    }

    /// Opens a regular file found in a folder, which may have been swapped since it was listed.
    pub fn open_found(path: &Path) -> Result<Self> {
        let input = Self::new(platform::open_without_following(path), Some(path))?;
        let Source { name, metadata, .. } = &input.source;
        ensure!(metadata.is_file(), "{name}: is no longer a regular file");
        Ok(input)
    }

    fn new(file: io::Result<File>, path: Option<&Path>) -> Result<Self> {
        let name = path.map_or_else(|| "stdin".to_owned(), printable);
        let mut file = file.with_context(|| name.clone())?;
        let metadata = platform::metadata_of(&file).with_context(|| name.clone())?;
        ensure!(!metadata.is_dir(), "{name}: is a folder");
        stderr::note_input(&name);
        let acl = platform::acl_of(&file);
        let source = Source { name, role: "input", path: path.map(Path::to_owned), metadata, acl };
        let start = source.is_stored().then(|| file.stream_position().ok()).flatten();
        let size = match start {
            Some(0) if source.metadata.is_file() => Some(source.metadata.len()),
            // The metadata of a disk gives no size.
            Some(0) => {
                file.seek(SeekFrom::End(0)).and_then(|size| file.rewind().map(|()| size)).ok()
            }
            _ => None,
        };
        Ok(Self { source, file: Arc::new(file), start, size, unread: Arc::default() })
    }

    /// Nobody types an archive, so waiting for one would look like a hang.
    pub fn refuse_terminal(&self, advice: &str) -> Result<()> {
        ensure!(
            self.source.metadata.is_file() || !self.file.is_terminal(),
            "{}: compressed data is not read from a terminal; {advice}",
            self.source.name
        );
        Ok(())
    }

    /// Up to `size` of the first bytes, which are left to be read. Ask before reading. An unreadable
    /// sector gives none, since parity may yet make up for it.
    pub fn peek(&self, size: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        if let Some(start) = self.start {
            bytes.resize(size, 0);
            let length = self.file().read_at(&mut bytes, start).unwrap_or(0);
            bytes.truncate(length);
        } else {
            self.file()
                .take(size as u64)
                .read_to_end(&mut bytes)
                .context(self.source.name.clone())?;
            let mut unread = self.unread.lock().unwrap_or_else(PoisonError::into_inner);
            bytes.iter().rev().for_each(|&byte| unread.push_front(byte));
        }
        Ok(bytes)
    }

    /// The other compressor that wrote it, if any.
    pub fn format(&self) -> Result<Option<Format>> {
        self.peek(4).map(|start| Format::of(&start))
    }

    pub fn is_archive(&self) -> Result<bool> {
        self.peek(4).map(|start| huf::is_archive(&start))
    }

    /// Whether it starts like a file that huff decodes.
    pub fn is_compressed(&self) -> Result<bool> {
        Ok(self.is_archive()? || self.format()?.is_some())
    }

    /// How to name it on a command line.
    pub fn argument(&self) -> String {
        self.source.path.as_ref().map_or(STANDARD_STREAM.to_owned(), quoted)
    }

    /// Whether a regular file was written to, replaced or removed since it was opened.
    pub fn has_changed(&self) -> bool {
        let now = || match &self.source.path {
            Some(path) => platform::metadata(path),
            None => platform::metadata_of(&self.file),
        };
        self.source.metadata.is_file() && !now().is_ok_and(|now| self.source.is_still(&now))
    }

    /// Whether the open file was written to without growing, so that what was read may mix two
    /// versions. A file that grew is taken for a log, of which a true prefix was read.
    pub fn was_overwritten(&self) -> bool {
        let before = &self.source.metadata;
        platform::metadata_of(&self.file).is_ok_and(|now| {
            now.len() <= before.len() && now.modified().ok() != before.modified().ok()
        })
    }

    pub fn file(&self) -> Reader {
        let unread = self.start.is_none().then(|| Arc::clone(&self.unread));
        Reader { file: Arc::clone(&self.file), unread, is_counted: false, skips_holes: false }
    }

    /// As [`file`](Input::file), but counts the bytes towards the progress bar, and reads no holes.
    pub fn reader(&self) -> Reader {
        progress::start_input(&self.source.name);
        let skips_holes = platform::is_sparse(&self.source.metadata);
        Reader { is_counted: true, skips_holes, ..self.file() }
    }
}

/// Reads an input with no buffer in between. A pipe with no data gives `Interrupted` now and then,
/// which lets the library stop waiting for it once a write has failed.
pub struct Reader {
    file: Arc<File>,
    /// Only for an input that is not stored.
    unread: Option<Arc<Mutex<VecDeque<u8>>>>,
    is_counted: bool,
    /// Looking for a hole moves the file's position, even in `read_at`.
    skips_holes: bool,
}

impl Reader {
    pub fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let hole = if self.skips_holes { platform::hole_size(&self.file, offset) } else { 0 };
        let (zeros, rest) = buffer.split_at_mut(hole.min(buffer.len() as u64) as usize);
        zeros.fill(0);
        let length = platform::read_at(&self.file, rest, offset + zeros.len() as u64)?;
        Ok(self.counted(zeros.len() + length))
    }

    fn counted(&self, length: usize) -> usize {
        self.is_counted.then(|| progress::advance(length as u64));
        length
    }
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.skips_holes {
            let offset = self.stream_position()?;
            let outcome = self.read_at(buffer, offset);
            self.seek(SeekFrom::Start(offset + *outcome.as_ref().unwrap_or(&0) as u64))?;
            return outcome;
        }
        let length = match self.unread.as_ref().and_then(|it| it.lock().ok()) {
            Some(unread) if unread.is_empty() => platform::read_soon(&self.file, buffer)?,
            Some(mut unread) => unread.read(buffer)?,
            None => self.file.read(buffer)?,
        };
        Ok(self.counted(length))
    }
}

impl Seek for Reader {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.file.seek(target)
    }
}
