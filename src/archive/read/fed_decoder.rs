//! The decoder that is fed, for callers that do their own input and output.

use super::Decoder;
use crate::archive::Options;
use crate::error::Result;
use std::io::{self, BufRead, Read};

/// Decodes an archive, or several joined, from pieces of any size. It never waits for input, so it
/// suits async code. Its memory is that of a [`Decoder`], plus what has been pushed and not pulled.
///
/// ```
/// let archive = huf::compress(b"sent in packets");
/// let (mut decoder, mut original) = (huf::FedDecoder::new(&huf::Options::new()), Vec::new());
/// for packet in archive.chunks(5) {
///     decoder.push(packet);
///     let mut buffer = [0; 4];
///     while let size @ 1.. = decoder.pull(&mut buffer)? {
///         original.extend_from_slice(&buffer[..size]);
///     }
/// }
/// assert!(decoder.is_complete());
/// assert_eq!(original, b"sent in packets");
/// # Ok::<(), huf::Error>(())
/// ```
#[derive(Debug)]
pub struct FedDecoder(Decoder<NotYet>);

/// The input after what was pushed, which never has anything.
#[derive(Debug)]
struct NotYet;

impl Read for NotYet {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::ErrorKind::WouldBlock.into())
    }
}

impl FedDecoder {
    /// With the threads, kernel, table, base and caps of `options`.
    pub fn new(options: &Options) -> FedDecoder {
        let mut decoder = Decoder::with_options(NotYet, options);
        decoder.blocks.frames.input.min_read = 0;
        FedDecoder(decoder)
    }

    /// Has it stop after one archive, and leave what follows [`unused`](FedDecoder::unused).
    ///
    /// ```
    /// let mut decoder = huf::FedDecoder::new(&huf::Options::new()).single_archive();
    /// decoder.push(&[&huf::compress(b"body")[..], b"trailer"].concat());
    /// assert_eq!(decoder.pull(&mut [0; 100])?, 4);
    /// assert!(decoder.is_complete());
    /// assert_eq!(decoder.unused(), b"trailer");
    /// # Ok::<(), huf::Error>(())
    /// ```
    #[must_use]
    pub fn single_archive(mut self) -> FedDecoder {
        self.0.blocks.frames.stops_after_frame = true;
        self
    }

    /// Takes more of the archive. Nothing is decoded until it is pulled.
    pub fn push(&mut self, bytes: &[u8]) {
        self.0.blocks.frames.input.push(bytes);
    }

    /// Fills the front of `buffer` with checked bytes, and gives their number. Unless `buffer` is
    /// empty, 0 means that nothing more can come of what was pushed. After an error, every later pull fails too.
    pub fn pull(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let size = match self.0.fill() {
            Ok(mut bytes) => bytes.read(buffer).unwrap_or(0),
            Err(error) if error.is_pause() => 0,
            Err(error) => return Err(error),
        };
        self.0.consume(size);
        Ok(size)
    }

    /// Whether the input may end here. Ask once a pull has given 0: if the input has ended and this is
    /// false, the archive was cut short.
    pub fn is_complete(&self) -> bool {
        let has_more = !self.0.blocks.frames.stops_after_frame && !self.unused().is_empty();
        !self.0.has_failed && self.0.blocks.is_after_frame() && !has_more
    }

    /// The pushed bytes that it has not yet used.
    pub fn unused(&self) -> &[u8] {
        self.0.blocks.frames.input.buffered()
    }
}
