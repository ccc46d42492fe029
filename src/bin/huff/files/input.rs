//! An open input, and what it looked like when it was opened.

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};

use super::is_standard_stream;
use crate::platform;
use crate::progress::Progress;
use crate::text::printable;

/// Where an input came from. It outlives the descriptor, to check the file before `--rm`.
pub struct Source {
    /// The name to show.
    pub name: String,
    /// `None` for stdin.
    pub path: Option<PathBuf>,
    /// As it was before the first read.
    pub metadata: Metadata,
}

impl Source {
    /// Describes what an argument names without opening it, which for a FIFO would be a visit.
    pub fn at(path: &Path) -> Result<Self> {
        if is_standard_stream(path) {
            return Ok(Input::open(path)?.source);
        }
        let name = printable(path);
        let metadata = fs::metadata(path).with_context(|| name.clone())?;
        Ok(Self { name, path: Some(path.to_owned()), metadata })
    }

    /// Whether `now` describes the same file with the same content.
    pub fn is_still(&self, now: &Metadata) -> bool {
        let before = &self.metadata;
        platform::file_id(before) == platform::file_id(now)
            && before.len() == now.len()
            && before.modified().ok() == now.modified().ok()
            && !platform::was_touched(before, now)
    }

    /// Whether it is a regular file given by name, whose mode, owner and time carry over.
    pub fn is_named_file(&self) -> bool {
        self.path.is_some() && self.metadata.is_file()
    }
}

pub struct Input {
    pub source: Source,
    file: Arc<File>,
}

impl Input {
    /// Opens what an argument names: a file, a FIFO, a device, or `-` for stdin.
    pub fn open(path: &Path) -> Result<Self> {
        if is_standard_stream(path) {
            Self::new(platform::unbuffered(io::stdin()), None)
        } else {
            Self::new(File::open(path), Some(path))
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
        let metadata = file.metadata().with_context(|| name.clone())?;
        ensure!(!metadata.is_dir(), "{name}: is a folder");
        if platform::is_pipe(&metadata) {
            platform::grow_pipe(&file);
        }
        let source = Source { name, path: path.map(Path::to_owned), metadata };
        Ok(Self { source, file: Arc::new(file) })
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

    /// Whether offsets in the file are offsets in the input. Stdin may be partly read already.
    pub fn is_seekable(&self) -> bool {
        let metadata = &self.source.metadata;
        (metadata.is_file() || platform::is_disk(metadata))
            && self.file().stream_position().is_ok_and(|position| position == 0)
    }

    /// Whether a regular file was written to, replaced or removed since it was opened.
    pub fn has_changed(&self) -> bool {
        let now = || self.source.path.as_ref().map_or_else(|| self.file.metadata(), fs::metadata);
        self.source.metadata.is_file() && !now().is_ok_and(|now| self.source.is_still(&now))
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn reader(&self, progress: &Arc<Progress>) -> Reader {
        progress.start(&self.source.name);
        Reader { file: Arc::clone(&self.file), progress: Arc::clone(progress) }
    }
}

/// Reads an input with no buffer in between, counting the bytes towards the progress bar.
pub struct Reader {
    file: Arc<File>,
    progress: Arc<Progress>,
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.file.read(buffer)?;
        self.progress.advance(length as u64);
        Ok(length)
    }
}

impl Seek for Reader {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.file.seek(target)
    }
}
