//! A base, with any chain of bases under it. Archives refer to these files, which must therefore stay as they are.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use anyhow::{Result, anyhow, ensure};

use super::repairs::RepairNotice;
use super::{Input, Source};
use crate::files::names::is_standard_stream;
use crate::platform;

const NOT_SEEKABLE: &str =
    "cannot be the base, which must be a seekable file or disk; save it to a file and name that";

pub struct BaseFile {
    pub path: PathBuf,
    pub input: Input,
    pub size: u64,
    /// Its own base.
    pub lower: Option<Arc<BaseFile>>,
    pub for_library: huf::Base,
    pub repairs: RepairNotice,
    /// Whether an archive of this run has taken bytes from it.
    pub is_used: AtomicBool,
}

impl BaseFile {
    /// `options` are for reading it, if it is an archive.
    pub fn open(path: &Path, lower: Option<Arc<BaseFile>>, options: &huf::Options) -> Result<Self> {
        ensure!(!is_standard_stream(path), "stdin: {NOT_SEEKABLE}");
        // Opening a FIFO would wait for its writer, so the kind of file is checked first.
        let unusable = |error: anyhow::Error| anyhow!("{error:#}, so it cannot be the base");
        let found = Source::at(path).map_err(unusable)?;
        let name = &found.name;
        ensure!(!found.metadata.is_dir(), "{name}: is a folder, so it cannot be the base");
        let is_null = path.as_os_str().eq_ignore_ascii_case(platform::NULL_DEVICE);
        ensure!(found.is_stored() || is_null, "{name}: {NOT_SEEKABLE}");
        let mut input = Input::open(path).map_err(unusable)?;
        input.source.role = "base";
        let (size, repairs) = (input.size.unwrap_or(0), RepairNotice::default());
        let (reader, is_used) = (input.file(), false.into());
        let base = huf::Base::stored(move |buffer, offset| reader.read_at(buffer, offset), size);
        let options = repairs.attach(options.clone()).scratch_file(tempfile::tempfile);
        let for_library = base
            .unpacked(&lower.iter().fold(options, |it, lower| it.base(lower.for_library.clone())));
        Ok(Self { path: path.to_owned(), input, size, lower, for_library, repairs, is_used })
    }

    /// This base and all under it, the nearest first.
    pub fn links(&self) -> impl Iterator<Item = &BaseFile> {
        std::iter::successors(Some(self), |link| link.lower.as_deref())
    }

    pub fn name(&self) -> &str {
        &self.input.source.name
    }

    /// Whether it will be gone when huff ends, like a deleted file that is still open. An empty
    /// base never is, since any empty file can stand in for it.
    pub fn is_unnamed(&self) -> bool {
        self.links().any(|link| link.size > 0 && !has_name(&link.path))
    }

    /// Whether `other` is this very file or one under it, by any name.
    pub fn is(&self, other: &Source) -> bool {
        self.links().any(|link| link.input.source.id() == other.id())
    }

    /// Fails if the base was written to, replaced or removed since it was opened, because an
    /// archive of `input` might then match no file that exists.
    pub fn check_unchanged(&self, input: &Source) -> Result<()> {
        let change =
            format_args!("{}: the base changed while {} was compressed", self.name(), input.name);
        ensure!(!self.has_changed(), "{change}; try again when nothing writes to it");
        Ok(())
    }

    pub fn has_changed(&self) -> bool {
        let is_still = |it: &BaseFile| {
            platform::metadata(&it.path).is_ok_and(|now| it.input.source.is_still(&now))
        };
        self.links().any(|link| link.size > 0 && !is_still(link))
    }
}

/// Whether `path` leads to a file or a disk that some folder still lists. `/dev/fd/7` may not.
pub fn has_name(path: &Path) -> bool {
    let is_stored = |now: &platform::Metadata| now.is_file() || platform::is_disk(now);
    platform::metadata(path).is_ok_and(|now| is_stored(&now) && platform::link_count(&now) > 0)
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
