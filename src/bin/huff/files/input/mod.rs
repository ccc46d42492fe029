//! An open input, and what it looked like when it was opened.

pub mod base;
pub mod chain;
pub mod foreign;
pub mod references;
pub mod repairs;
pub mod walk;

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Context, Result, ensure};

use super::output::out_of_memory;
use super::{Format, STANDARD_STREAM, is_standard_stream};
use crate::platform::{self, Acl, Metadata};
use crate::terminal::progress::Progress;
use crate::terminal::text::{printable, quoted};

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

    /// Whether `now` describes the same file with the same content.
    pub fn is_still(&self, now: &Metadata) -> bool {
        let before = &self.metadata;
        platform::file_id(before) == platform::file_id(now)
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

/// The size of all these inputs, if they are regular files.
pub fn total_size(paths: &[PathBuf]) -> Option<u64> {
    paths.iter().try_fold(0, |total: u64, path| {
        let metadata = Source::at(path).ok()?.metadata;
        total.checked_add(metadata.is_file().then_some(metadata.len())?)
    })
}

pub struct Input {
    pub source: Source,
    pub(super) file: Arc<File>,
    front: Arc<Mutex<Front>>,
}

/// The first bytes that were read from an input that cannot be read again.
#[derive(Default)]
struct Front {
    bytes: Vec<u8>,
    /// Those that were only peeked at, and are the next to be read.
    unread: VecDeque<u8>,
}

const FRONT_SIZE: usize = 64;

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
        let file = file.with_context(|| name.clone())?;
        let metadata = platform::metadata_of(&file).with_context(|| name.clone())?;
        ensure!(!metadata.is_dir(), "{name}: is a folder");
        out_of_memory::note_input(&name);
        let acl = platform::acl_of(&file);
        let source = Source { name, role: "input", path: path.map(Path::to_owned), metadata, acl };
        Ok(Self { source, file: Arc::new(file), front: Arc::default() })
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

    /// Up to `size` of the next bytes, which are left to be read. An unreadable sector gives none,
    /// since parity may yet make up for it.
    pub fn peek(&self, size: usize) -> io::Result<Vec<u8>> {
        let (mut file, mut start) = (self.file(), Vec::new());
        if self.source.is_stored() {
            start.resize(size, 0);
            let read = file.stream_position().and_then(|at| file.read_at(&mut start, at));
            start.truncate(read.unwrap_or(0));
        } else {
            file.take(size as u64).read_to_end(&mut start)?;
            let mut front = self.front.lock().unwrap_or_else(PoisonError::into_inner);
            start.iter().rev().for_each(|&byte| front.unread.push_front(byte));
        }
        Ok(start)
    }

    /// The other compressor that wrote it, if any. Ask before reading.
    pub fn format(&self) -> io::Result<Option<Format>> {
        self.peek(4).map(|start| Format::of(&start))
    }

    /// Whether offsets in the file are offsets in the input. Stdin may be partly read already.
    pub fn is_seekable(&self) -> bool {
        self.source.is_stored() && self.file().stream_position().is_ok_and(|position| position == 0)
    }

    /// The size of an input that [is seekable](Input::is_seekable).
    pub fn stored_size(&self) -> Option<u64> {
        let (mut file, metadata) = (self.file(), &self.source.metadata);
        // The metadata of a disk gives no size.
        let mut measure =
            || file.seek(SeekFrom::End(0)).and_then(|size| file.rewind().map(|()| size));
        self.is_seekable()
            .then(|| if metadata.is_file() { Ok(metadata.len()) } else { measure() })?
            .ok()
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

    /// The size of a file that is large enough for threads to read it by offset. Files in /proc
    /// may not allow that, but report a size of 0.
    pub fn shared_size(&self) -> Option<u64> {
        const SHARED_FROM: u64 = 256 << 10;
        let size = self.source.metadata.len();
        (size >= SHARED_FROM && self.source.is_named_file() && self.is_seekable()).then_some(size)
    }

    /// Whether it is an archive with parity, as far as its two ends show.
    pub fn has_parity(&self) -> bool {
        const TAIL_SIZE: u64 = 64 << 10;
        if !self.source.is_stored() {
            return self.front.lock().is_ok_and(|front| huf::has_parity(&front.bytes));
        }
        let shows_at = |offset, size| {
            let mut bytes = vec![0; size];
            platform::read_at(&self.file, &mut bytes, offset)
                .is_ok_and(|got| huf::has_parity(&bytes[..got]))
        };
        let tail = self.source.metadata.len().saturating_sub(TAIL_SIZE);
        shows_at(0, FRONT_SIZE)
            || huf::list(self.file())
                .map_or_else(|_| shows_at(tail, TAIL_SIZE as usize), |it| it.parity.is_some())
    }

    pub fn file(&self) -> Reader {
        let front = (!self.source.is_stored()).then(|| Arc::clone(&self.front));
        Reader { file: Arc::clone(&self.file), front, progress: None, skips_holes: false }
    }

    /// As [`file`](Input::file), but counts the bytes towards the progress bar, and reads no holes.
    pub fn reader(&self, progress: &Arc<Progress>) -> Reader {
        progress.start(&self.source.name);
        let skips_holes = platform::is_sparse(&self.source.metadata);
        Reader { progress: Some(Arc::clone(progress)), skips_holes, ..self.file() }
    }
}

/// Reads an input with no buffer in between. A pipe with no data gives `Interrupted` now and then,
/// which lets the library stop waiting for it once a write has failed.
pub struct Reader {
    file: Arc<File>,
    /// Only for an input that is not stored.
    front: Option<Arc<Mutex<Front>>>,
    progress: Option<Arc<Progress>>,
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

    /// Counts `length` bytes towards the progress bar, and gives that number back.
    fn counted(&self, length: usize) -> usize {
        if let Some(progress) = &self.progress {
            progress.advance(length as u64);
        }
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
        let Some(front) = &self.front else {
            return self.file.read(buffer).map(|length| self.counted(length));
        };
        let mut front = front.lock().unwrap_or_else(PoisonError::into_inner);
        if !front.unread.is_empty() {
            return front.unread.read(buffer).map(|length| self.counted(length));
        }
        let length = platform::read_soon(&self.file, buffer)?;
        let room = FRONT_SIZE - front.bytes.len();
        front.bytes.extend(&buffer[..length.min(room)]);
        Ok(self.counted(length))
    }
}

impl Seek for Reader {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.file.seek(target)
    }
}
