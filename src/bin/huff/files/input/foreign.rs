//! Reading the files of gzip, zstd, xz and bzip2, each checked to its very end.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use bzip2::bufread::MultiBzDecoder;
use flate2::bufread::GzDecoder;
use huf::Error;
use lzma_rust2::XzReader;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

pub const BUFFER_SIZE: usize = 128 << 10;

#[derive(Clone, Copy, Debug)]
pub enum Format {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

/// What `--max-output` and `--memory` allow.
#[derive(Clone, Copy)]
pub struct Limits {
    pub max_output: u64,
    pub max_window: u64,
}

impl Format {
    /// The format of a file whose first four bytes are `start`.
    pub fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            [0xfd, b'7', b'z', b'X', ..] => Some(Self::Xz),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some(Self::Bzip2),
            _ => None,
        }
    }

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub fn decoder(self, reader: impl Read + Send + 'static, limits: Limits) -> Decoder {
        let input = BufReader::with_capacity(BUFFER_SIZE, Uninterrupted(reader));
        let inner: Box<dyn Read + Send> = match self {
            Self::Gzip => Box::new(GzipMembers(Some(GzDecoder::new(input)))),
            Self::Zstd => {
                Box::new(ZstdFrames { input, max_window: limits.max_window, frame: None, size: 0 })
            }
            Self::Xz => {
                // The reader counts its buffers too, and `--memory` may be just the window.
                let kibibytes = (limits.max_window >> 10) + 1024;
                Box::new(XzReader::new_mem_limit(input, true, kibibytes.try_into().unwrap_or(!0)))
            }
            Self::Bzip2 => Box::new(MultiBzDecoder::new(input)),
        };
        Decoder { format: self, inner, limit: limits.max_output, size: 0 }
    }
}

/// Reads the original. Its end comes only after every check has passed. Each error wraps one of the library's.
pub struct Decoder {
    format: Format,
    inner: Box<dyn Read + Send>,
    limit: u64,
    size: u64,
}

impl Read for Decoder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.inner.read(buffer).map_err(|cause| {
            let problem = match cause.kind() {
                ErrorKind::UnexpectedEof => "it is cut short, or junk follows it".to_owned(),
                ErrorKind::OutOfMemory => "its window needs more memory; raise --memory".to_owned(),
                _ => cause.to_string(),
            };
            let problem = format!("cannot be read as {}: {problem}", self.format.name());
            io::Error::other(Error::Read(io::Error::other(problem)))
        })?;
        self.size += length as u64;
        if self.size > self.limit {
            return Err(Error::TooLarge { limit: self.limit }.into());
        }
        Ok(length)
    }
}

/// The decoders cannot all go on after `Interrupted`, which a slow pipe gives.
struct Uninterrupted<R>(R);

impl<R: Read> Read for Uninterrupted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.0.read(buffer) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                outcome => return outcome,
            }
        }
    }
}

/// Unlike flate2's own reader of joined members, this allows final zeros, as gzip does for tar's sake.
struct GzipMembers<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for GzipMembers<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let length = member.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            let input = member.get_mut();
            if input.fill_buf()?.first() == Some(&0x1f) {
                self.0 = self.0.take().map(|member| GzDecoder::new(member.into_inner()));
            } else if input.bytes().find(|byte| !matches!(byte, Ok(0))).transpose()?.is_some() {
                return Err(io::Error::other("junk follows it"));
            } else {
                self.0 = None;
            }
        }
        Ok(0)
    }
}

/// ruzstd decodes a single frame, and checks neither its checksum nor its stated size.
struct ZstdFrames<R> {
    input: R,
    max_window: u64,
    frame: Option<FrameDecoder>,
    /// What the frame has given so far.
    size: u64,
}

impl<R: BufRead> ZstdFrames<R> {
    /// Starts the next frame, or passes over it if it is skippable.
    fn start_frame(&mut self) -> io::Result<()> {
        use FrameDecoderError::{ReadFrameHeaderError as Header, WindowSizeTooBig};
        let mut frame = FrameDecoder::new();
        frame.set_max_window_size(self.max_window);
        match frame.init(&mut self.input) {
            Ok(()) => (self.frame, self.size) = (Some(frame), 0),
            Err(Header(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                let mut content = self.input.by_ref().take(length.into());
                if io::copy(&mut content, &mut io::sink())? < length.into() {
                    return Err(ErrorKind::UnexpectedEof.into());
                }
            }
            Err(Header(_)) => return Err(ErrorKind::UnexpectedEof.into()),
            Err(WindowSizeTooBig { .. }) => return Err(ErrorKind::OutOfMemory.into()),
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }
}

impl<R: BufRead> Read for ZstdFrames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let Some(frame) = &mut self.frame else {
                if self.input.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.start_frame()?;
                continue;
            };
            if frame.can_collect() > 0 {
                return frame.read(buffer).inspect(|&length| self.size += length as u64);
            }
            if frame.is_finished() {
                let checksum = frame.get_checksum_from_data();
                if checksum.is_some() && checksum != frame.get_calculated_checksum()
                    || ![0, self.size].contains(&frame.content_size())
                {
                    return Err(io::Error::other("a frame does not match its checksum or size"));
                }
                self.frame = None;
            } else if let Err(error) =
                frame.decode_blocks(&mut self.input, BlockDecodingStrategy::UptoBlocks(1))
            {
                let is_cut = self.input.fill_buf()?.is_empty();
                let cut = || ErrorKind::UnexpectedEof.into();
                return Err(if is_cut { cut() } else { io::Error::other(error) });
            }
        }
    }
}
