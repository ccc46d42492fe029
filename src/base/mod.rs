//! A base: an earlier version of the input, which an archive may refer to instead of repeating it.

pub(crate) mod hits;
pub(crate) mod index;

use crate::error::{BaseFault, Refusal};
use crate::wire::{Sink, Source};
use index::Index;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, OnceLock};
use std::{fmt, io};

/// Fills a buffer from an offset on.
type Fill = dyn Fn(&mut [u8], u64) -> Result<(), BaseFault> + Send + Sync;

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
pub struct Base {
    own: Contents,
    /// What the own bytes decompress to, if they are an archive that has been [`Base::unpacked`].
    original: Option<Contents>,
}

#[derive(Clone)]
struct Contents(Arc<AssertUnwindSafe<Shared>>);

struct Shared {
    fill: Box<Fill>,
    /// A damaged archive may not tell the size of its original.
    size: Result<u64, BaseFault>,
    index: OnceLock<Index>,
    /// Held while the index is built, so that one thread does it. A failure is not remembered.
    indexing: Mutex<()>,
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
        let fill = move |mut buffer: &mut [u8], mut offset: u64| {
            while !buffer.is_empty() {
                match read_at(buffer, offset) {
                    Ok(0) => return Err(BaseFault::TOO_SHORT),
                    Ok(got) => (buffer, offset) = (&mut buffer[got..], offset + got as u64),
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Err(error) => return Err(BaseFault::of(&error)),
                }
            }
            Ok(())
        };
        Base { own: Contents::new(Box::new(fill), Ok(size)), original: None }
    }

    pub(crate) fn with_original(self, fill: Box<Fill>, size: Result<u64, BaseFault>) -> Base {
        Base { original: Some(Contents::new(fill, size)), ..self }
    }

    /// The bytes as they were given.
    pub(crate) fn own(&self) -> View<'_> {
        View { contents: &self.own.0, size: self.own.0.size.unwrap_or_default() }
    }

    /// What to code an input against. An archive has more in common with another archive than with
    /// its original.
    pub(crate) fn for_input(&self, is_archive: bool) -> Result<View<'_>, BaseFault> {
        let contents = &self.original.as_ref().filter(|_| !is_archive).unwrap_or(&self.own).0;
        Ok(View { contents, size: contents.size? })
    }

    /// What a block may have been coded against, if its base had `size` bytes. The checksums in its
    /// parts then tell. A rescue `tries_any` size.
    pub(crate) fn candidates(&self, size: u64, tries_any: bool) -> impl Iterator<Item = View<'_>> {
        let both = self.original.iter().chain([&self.own]).map(|contents| &contents.0);
        both.filter(move |it| tries_any || it.size.is_err() || it.size == Ok(size))
            .map(move |contents| View { contents, size })
    }
}

impl Contents {
    fn new(fill: Box<Fill>, size: Result<u64, BaseFault>) -> Contents {
        let shared = Shared { fill, size, index: OnceLock::new(), indexing: Mutex::new(()) };
        Contents(Arc::new(AssertUnwindSafe(shared)))
    }
}

/// The bytes that a block is coded against: a base's own, or its original.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    contents: &'a Shared,
    size: u64,
}

impl<'a> View<'a> {
    pub fn size(self) -> u64 {
        self.size
    }

    /// Tells these bytes from those of any other view that is alive.
    pub fn id(self) -> usize {
        std::ptr::from_ref(self.contents).addr()
    }

    /// Fills `buffer` from `offset` on.
    pub fn read(self, buffer: &mut [u8], offset: u64) -> Result<(), BaseFault> {
        (self.contents.fill)(buffer, offset)
    }

    /// The first call that succeeds reads the whole base, on up to so many threads.
    pub fn index(self, kernel: crate::Kernel, threads: usize) -> Result<&'a Index, BaseFault> {
        let _turn = self.contents.indexing.lock();
        if let Some(index) = self.contents.index.get() {
            return Ok(index);
        }
        let index =
            Index::build(kernel, self.size, threads, |buffer, offset| self.read(buffer, offset))?;
        Ok(self.contents.index.get_or_init(|| index))
    }
}

impl fmt::Debug for Base {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Base").field("size", &self.own().size).finish_non_exhaustive()
    }
}

/// A body that needs a base starts with this byte, and then the base's size.
const NOTICE: u8 = 0x7f;

/// The most bytes that those take.
pub(crate) const LONGEST_NOTICE: usize = 10;

pub(crate) fn write_notice(base: View, out: &mut Sink) {
    out.put_byte(NOTICE);
    out.put_position(base.size());
}

/// The size of the base that a body of format 3 needs, if any. Leaves `body` at its first part.
pub(crate) fn read_notice(body: &mut Source) -> Result<Option<u64>, Refusal> {
    let Some(rest) = body.0.strip_prefix(&[NOTICE]) else { return Ok(None) };
    *body = Source(rest);
    Ok(Some(body.position()?))
}

/// Checks the checksum of bytes from the base against the one that the archive has.
pub(crate) fn expect_checksum(found: u32, expected: u64) -> Result<(), Refusal> {
    if u64::from(found) == expected { Ok(()) } else { Err(BaseFault::Differs.into()) }
}
