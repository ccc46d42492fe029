//! A base: an earlier version of the input, which an archive may refer to instead of repeating it.

pub(crate) mod index;

use crate::error::{BaseFault, Refusal};
use crate::wire::{Sink, Source, checksum};
use index::Index;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, OnceLock};
use std::{fmt, io};

type ReadAt = dyn Fn(&mut [u8], u64) -> io::Result<usize> + Send + Sync;

/// An earlier version of the input, or anything that resembles it. An archive made with a base
/// stores only what differs, and needs the very same base to be read.
///
/// Clones share the data, and the index that compressing builds on first need.
///
/// ```
/// use huf::{Base, Compressor, Decompressor, Error, Options};
///
/// let old: Vec<u8> = (0..50_000u32).flat_map(|n| n.wrapping_pow(9).to_le_bytes()).collect();
/// let new = [b"a preface", &old[..]].concat();
/// let options = Options::new().base(Base::new(old));
///
/// let (mut archive, mut restored) = (Vec::new(), Vec::new());
/// Compressor::new(&options).compress(&new, &mut archive);
/// assert!(archive.len() < 200);
/// Decompressor::new(&options).decompress(&archive, &mut restored)?;
/// assert_eq!(restored, new);
/// assert!(matches!(huf::decompress(&archive), Err(Error::MissingBase { size: 200_000 })));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Base(Arc<AssertUnwindSafe<Shared>>);

struct Shared {
    read_at: Box<ReadAt>,
    size: u64,
    index: OnceLock<Result<Index, BaseFault>>,
}

impl Base {
    /// A base in memory.
    pub fn new(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Base {
        let size = bytes.as_ref().len() as u64;
        let read_at = move |buffer: &mut [u8], offset: u64| {
            io::Read::read(&mut bytes.as_ref().get(offset as usize..).unwrap_or_default(), buffer)
        };
        Base::stored(read_at, size)
    }

    /// A base of `size` bytes that is read as needed, such as a file. It must not change meanwhile.
    ///
    /// `read_at` reads into a buffer from an offset, as `FileExt::read_at` does on Unix.
    pub fn stored(
        read_at: impl Fn(&mut [u8], u64) -> io::Result<usize> + Send + Sync + 'static,
        size: u64,
    ) -> Base {
        let shared = Shared { read_at: Box::new(read_at), size, index: OnceLock::new() };
        Base(Arc::new(AssertUnwindSafe(shared)))
    }

    pub(crate) fn size(&self) -> u64 {
        self.0.size
    }

    /// Fills `buffer` from `offset` on.
    pub(crate) fn read(&self, mut buffer: &mut [u8], mut offset: u64) -> Result<(), BaseFault> {
        while !buffer.is_empty() {
            match (self.0.read_at)(buffer, offset) {
                Ok(0) => return Err(BaseFault::Unreadable(io::ErrorKind::UnexpectedEof, None)),
                Ok(got) => (buffer, offset) = (&mut buffer[got..], offset + got as u64),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => {
                    return Err(BaseFault::Unreadable(error.kind(), error.raw_os_error()));
                }
            }
        }
        Ok(())
    }

    /// The first call reads the whole base.
    pub(crate) fn index(&self, kernel: crate::Kernel) -> Result<&Index, BaseFault> {
        let build =
            || Index::build(kernel, self.size(), |buffer, offset| self.read(buffer, offset));
        self.0.index.get_or_init(build).as_ref().map_err(|&fault| fault)
    }
}

impl fmt::Debug for Base {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Base").field("size", &self.size()).finish_non_exhaustive()
    }
}

/// A body that needs a base starts with this byte, and then the base's size.
const NOTICE: u8 = 0x7f;

/// The most bytes that those take.
pub(crate) const LONGEST_NOTICE: usize = 10;

pub(crate) fn write_notice(base: &Base, out: &mut Sink) {
    out.put_byte(NOTICE);
    out.put_position(base.size());
}

/// The size of the base that a body of format 3 needs, if any. Leaves `body` at its first part.
pub(crate) fn read_notice(body: &mut Source) -> Result<Option<u64>, Refusal> {
    let Some(rest) = body.0.strip_prefix(&[NOTICE]) else { return Ok(None) };
    *body = Source(rest);
    Ok(Some(body.position()?))
}

/// Checks bytes from the base against the checksum that the archive has of them.
pub(crate) fn expect_checksum(bytes: &[u8], expected: u64) -> Result<(), Refusal> {
    if u64::from(checksum(bytes)) == expected { Ok(()) } else { Err(BaseFault::Differs.into()) }
}
