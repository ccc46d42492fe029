//! The file named by `--base`, which archives refer to and which must therefore stay as it is.

use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::{Input, Source, is_standard_stream};
use crate::platform;

const NOT_SEEKABLE: &str =
    "cannot be the base, which must be a seekable file or disk; save it to a file and name that";

pub struct BaseFile {
    pub path: PathBuf,
    input: Input,
    size: u64,
}

impl BaseFile {
    pub fn open(path: &Path) -> Result<Self> {
        ensure!(!is_standard_stream(path), "stdin: {NOT_SEEKABLE}");
        // Opening a FIFO would wait for its writer, so the kind of file is checked first.
        let found = Source::at(path)?;
        let name = &found.name;
        ensure!(!found.metadata.is_dir(), "{name}: is a folder, so it cannot be the base");
        ensure!(found.is_stored(), "{name}: {NOT_SEEKABLE}");
        let mut input = Input::open(path)?;
        input.source.role = "base";
        let size = match input.source.metadata.is_file() {
            true => input.source.metadata.len(),
            // The metadata of a disk gives no size.
            false => input.file().seek(SeekFrom::End(0)).with_context(|| name.clone())?,
        };
        Ok(Self { path: path.to_owned(), input, size })
    }

    pub fn source(&self) -> &Source {
        &self.input.source
    }

    pub fn for_library(&self) -> huf::Base {
        let reader = self.input.file();
        huf::Base::stored(move |buffer, offset| reader.read_at(buffer, offset), self.size)
    }

    /// Whether `other` is this very file, under any name.
    pub fn is(&self, other: &Source) -> bool {
        platform::file_id(&self.source().metadata) == platform::file_id(&other.metadata)
    }

    /// Fails if the base was written to, replaced or removed since it was opened, because an
    /// archive of `input` might then match no file that exists.
    pub fn check_unchanged(&self, input: &Source) -> Result<()> {
        ensure!(
            !self.has_changed(),
            "{}: the base changed while {} was compressed; try again when nothing writes to it",
            self.source().name,
            input.name
        );
        Ok(())
    }

    fn has_changed(&self) -> bool {
        !platform::metadata(&self.path).is_ok_and(|now| self.source().is_still(&now))
    }
}

/// A writer that fails once the base has changed. A stream cannot be taken back, so this keeps it
/// from getting blocks that nobody could decode, or an end that would make it look whole.
pub struct WhileUnchanged<'a, W> {
    pub base: Option<&'a BaseFile>,
    pub writer: W,
}

impl<W: Write> Write for WhileUnchanged<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.base.is_some_and(BaseFile::has_changed) {
            return Err(io::Error::other("the base changed"));
        }
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
