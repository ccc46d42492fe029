//! Restoring a damaged archive from its parity.

mod cut;
mod labels;
mod patches;
mod reader;

pub(super) use patches::Patches;
pub(super) use reader::RepairReader;

use crate::container::FrameReader;
use crate::error::{Error, Result};
use crate::input::{Input, Stored, Stream};
use std::io::{self, BufWriter, Read, Write};

/// What [`repair`] put right, and how close that came to the limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// The bytes that were wrong or cut off. 0 means that the archive was intact.
    pub mended: u64,
    /// Parity covers about 32 MiB at a time, in shards of up to 4 KiB. This many were lost where the
    /// damage came closest to the limit.
    pub lost_shards: u64,
    /// The most that could have been lost there.
    pub spare_shards: u64,
}

/// Writes the archive in `input` to `output` as it was made, undoing damage with its
/// [parity](crate::Options::parity). It needs no table or base, and takes bounded memory.
///
/// The result is checked as it is written. After an error, such as [`Error::NoParity`] or
/// [`Error::BeyondRepair`], discard `output`. The exception is [`Error::TrailingData`]: `output` then has the
/// repaired archive, and after it the junk as it was. Bytes that were inserted or removed cannot be repaired.
///
/// ```
/// let mut archive = Vec::new();
/// huf::Compressor::new(&huf::Options::new().parity(3)).compress(b"the only copy", &mut archive);
/// let mut damaged = archive.clone();
/// damaged[..20].fill(0);
///
/// let mut repaired = Vec::new();
/// assert!(huf::repair(&damaged[..], &mut repaired)?.mended > 0);
/// assert_eq!(repaired, archive);
/// # Ok::<(), huf::Error>(())
/// ```
pub fn repair(input: impl Read, output: impl Write) -> Result<Repair> {
    repair_input(Stream(input), output)
}

/// As [`repair`], for a file: a sector that the disk cannot read counts as damage, and not as an error.
/// `read_at` and `size` are as for [`compress_at`](crate::Compressor::compress_at).
pub fn repair_at(
    read_at: impl Fn(&mut [u8], u64) -> io::Result<usize>,
    size: u64,
    output: impl Write,
) -> Result<Repair> {
    let stored = Stored::new(read_at, size);
    repair_input(&stored, output).map_err(|error| match error {
        // Unreadable bytes cannot be kept as they were.
        Error::TrailingData { offset } if stored.last_unreadable() >= Some(offset) => {
            Error::BeyondRepair { offset }
        }
        error => error,
    })
}

fn repair_input(input: impl Input, output: impl Write) -> Result<Repair> {
    let output = BufWriter::new(output);
    let mut frames =
        FrameReader::new(Tee { reader: RepairReader::new(input), output, failure: None });
    // The container's own checksums judge the result, so that nothing rests on the parity alone.
    let mut body = Vec::new();
    let mut checked =
        frames.read_to_end(|frames, block| frames.read_body(block, &mut body).map(drop)).map(drop);
    let mut tee = frames.input.input;
    if let Err(Error::TrailingData { .. }) = checked {
        checked = tee.copy_rest().and(checked);
    }
    if let Some(error) = tee.failure {
        return Err(Error::Write(error));
    }
    let has_parity = tee.reader.has_met_parity();
    match checked {
        Err(error @ (Error::Read(_) | Error::Unsupported { .. })) => Err(error),
        Ok(()) | Err(Error::TrailingData { .. }) if has_parity => {
            tee.output.flush().map_err(Error::Write).and(checked).map(|()| tee.reader.repair)
        }
        Err(Error::Corrupt { offset, .. } | Error::Truncated { offset }) if has_parity => {
            Err(Error::BeyondRepair { offset })
        }
        Err(_) if has_parity => Err(Error::BeyondRepair { offset: 0 }),
        Err(error @ (Error::Empty | Error::Foreign { .. } | Error::Mangled { .. })) => Err(error),
        _ => Err(Error::NoParity),
    }
}

/// Writes out all that is read from it.
struct Tee<I, W> {
    reader: RepairReader<I>,
    output: W,
    failure: Option<io::Error>,
}

impl<I: Input, W: Write> Tee<I, W> {
    fn copy_rest(&mut self) -> Result<()> {
        let mut buffer = vec![0; 64 << 10];
        while self.read_from(&mut buffer, 0).map_err(Error::Read)? > 0 {}
        Ok(())
    }
}

impl<I: Input, W: Write> Input for Tee<I, W> {
    fn read_from(&mut self, buffer: &mut [u8], position: u64) -> io::Result<usize> {
        let got = self.reader.read_from(buffer, position)?;
        self.failure = self.failure.take().or_else(|| self.output.write_all(&buffer[..got]).err());
        if self.failure.is_some() { Err(io::ErrorKind::Other.into()) } else { Ok(got) }
    }
}
