//! A base: an earlier version of the input, which an archive may refer to instead of repeating it.

pub(crate) mod hits;
pub(crate) mod index;

use crate::error::{BaseFault, Refusal};
use crate::input::{ReadAt, read_around_bad_sectors};
use crate::wire::{Sink, Source};
use index::Index;
use std::any::Any;
use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use std::{fmt, io};

/// The bytes of a base, wherever they are kept.
pub(crate) trait Content: Any + Send + Sync {
    /// Fills `buffer` from `offset` on, and tells whether any byte is a filler for a lost one.
    fn fill(&self, buffer: &mut [u8], offset: u64, purpose: Purpose) -> Result<bool, BaseFault>;
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// The archive has checksums for the bytes.
    Decoding,
    /// Nothing else vouches for the bytes.
    Encoding,
    /// Lost bytes are no error, and become this filler.
    Recovering(u8),
}

impl Purpose {
    pub fn filler(self) -> Option<u8> {
        if let Purpose::Recovering(filler) = self { Some(filler) } else { None }
    }
}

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
    raw: Arc<Shared>,
    /// What the raw bytes decompress to, if they are an archive that has been [`Base::unpacked`].
    original: Option<Arc<Shared>>,
}

struct Shared {
    content: AssertUnwindSafe<Box<dyn Content>>,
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
        Base { raw: Shared::new(Plain { read_at, size }, Ok(size)), original: None }
    }

    pub(crate) fn with_original(self, content: impl Content, size: Result<u64, BaseFault>) -> Base {
        Base { original: Some(Shared::new(content, size)), ..self }
    }

    pub(crate) fn original(&self) -> Option<&dyn Content> {
        Some(&**self.original.as_ref()?.content)
    }

    /// The bytes as they were given.
    pub(crate) fn raw(&self) -> View<'_> {
        self.raw.view(self.raw.size.unwrap_or_default())
    }

    /// What to code an input against.
    pub(crate) fn for_input(&self) -> Result<View<'_>, BaseFault> {
        Ok(View { purpose: Purpose::Encoding, ..self.contents()? })
    }

    /// The original of an archive that is unpacked, or else the raw bytes.
    pub(crate) fn contents(&self) -> Result<View<'_>, BaseFault> {
        let shared = self.original.as_ref().unwrap_or(&self.raw);
        Ok(shared.view(shared.size?))
    }

    /// What a block may have been coded against, if its base had `size` bytes. The checksums in its
    /// parts then tell. huff 0.3 and 0.4 could use the raw bytes of an archive. A recovery `tries_any` size.
    pub(crate) fn candidates(&self, size: u64, tries_any: bool) -> impl Iterator<Item = View<'_>> {
        let both = self.original.iter().chain([&self.raw]);
        both.filter(move |it| tries_any || it.size.is_err() || it.size == Ok(size))
            .map(move |shared| shared.view(size))
    }
}

impl Shared {
    fn new(content: impl Content, size: Result<u64, BaseFault>) -> Arc<Shared> {
        let content = AssertUnwindSafe(Box::new(content) as _);
        Arc::new(Shared { content, size, index: OnceLock::new(), indexing: Mutex::new(()) })
    }

    fn view(&self, size: u64) -> View<'_> {
        View { contents: self, size, purpose: Purpose::Decoding, losses: None }
    }
}

struct Plain<R> {
    read_at: R,
    size: u64,
}

impl<R: ReadAt + Send + Sync + 'static> Content for Plain<R> {
    fn fill(
        &self,
        mut buffer: &mut [u8],
        mut offset: u64,
        purpose: Purpose,
    ) -> Result<bool, BaseFault> {
        let (Plain { read_at, size }, mut has_loss) = (self, false);
        while !buffer.is_empty() {
            let read = match purpose.filler() {
                None => read_at.read_at(buffer, offset),
                Some(filler) => {
                    read_around_bad_sectors(read_at, *size, buffer, offset, &mut |lost, _| {
                        lost.fill(filler);
                        has_loss = true;
                    })
                }
            };
            match read {
                Ok(0) => return Err(BaseFault::TOO_SHORT),
                Ok(got) => (buffer, offset) = (&mut buffer[got..], offset + got as u64),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(BaseFault::of(&error)),
            }
        }
        Ok(has_loss)
    }
}

/// The bytes that a block is coded against: a base's raw bytes, or its original.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    contents: &'a Shared,
    size: u64,
    pub purpose: Purpose,
    /// When recovering, how often bytes have been lost.
    pub losses: Option<&'a AtomicUsize>,
}

impl<'a> View<'a> {
    pub fn size(self) -> u64 {
        self.size
    }

    pub fn recovering(self, filler: u8, losses: &'a AtomicUsize) -> View<'a> {
        View { purpose: Purpose::Recovering(filler), losses: Some(losses), ..self }
    }

    /// Tells these bytes from those of any other view that is alive.
    pub fn id(self) -> usize {
        std::ptr::from_ref(self.contents).addr()
    }

    /// Fills `buffer` from `offset` on.
    pub fn read(self, buffer: &mut [u8], offset: u64) -> Result<(), BaseFault> {
        let has_loss = self.contents.content.fill(buffer, offset, self.purpose)?;
        self.losses.inspect(|it| _ = it.fetch_add(has_loss.into(), Relaxed));
        Ok(())
    }

    pub fn loss_count(self) -> usize {
        self.losses.map_or(0, |losses| losses.load(Relaxed))
    }

    /// Compares the checksum of bytes that were read with the archive's. After a loss it cannot match.
    pub fn expect_checksum(self, found: u32, expected: u64) -> Result<(), BaseFault> {
        let is_right = u64::from(found) == expected || self.loss_count() > 0;
        if is_right { Ok(()) } else { Err(BaseFault::Differs) }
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
        formatter.debug_struct("Base").field("size", &self.raw().size).finish_non_exhaustive()
    }
}

/// A body that needs a base starts with this byte, and then the base's size.
const NOTICE: u8 = 0x7f;

/// The most bytes that those take.
pub(crate) const MAX_NOTICE: usize = 10;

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
