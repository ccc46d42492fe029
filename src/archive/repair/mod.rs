//! Restoring a damaged archive from its parity.

mod cut;
mod lookahead;
mod mender;
mod scout;

pub(super) use mender::Mender;

use crate::container::walker::Walker;
use crate::error::{Error, Result};
use std::io::{self, BufWriter, Read, Write};

/// What [`repair`] mended, and how close that came to the limit.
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

/// Writes the archive in `input` to `output` as it was made, mending damage by its
/// [parity](crate::Options::parity). It needs no table or base, and takes bounded memory.
///
/// The result is checked as it is written. After an error, such as [`Error::NoParity`] or
/// [`Error::BeyondRepair`], discard `output`. Bytes that were inserted or removed cannot be mended.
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
    let tee = Tee { mender: Mender::new(input), output: BufWriter::new(output), failure: None };
    let mut walker = Walker::new(tee);
    let checked = check(&mut walker);
    let Tee { mender, mut output, failure } = walker.into_input();
    if let Some(error) = failure {
        return Err(Error::Write(error));
    }
    match (checked, mender.failed_at) {
        (Err(error @ Error::Read(_)), _) => Err(error),
        (_, Some(offset)) => Err(Error::BeyondRepair { offset }),
        (Ok(()), None) if mender.has_met_parity() => {
            output.flush().map(|()| mender.repair).map_err(Error::Write)
        }
        (
            Err(
                Error::Corrupt { offset, .. }
                | Error::Truncated { offset }
                | Error::TrailingData { offset },
            ),
            None,
        ) if mender.has_met_parity() => Err(Error::BeyondRepair { offset }),
        (Err(Error::Foreign { .. }), None) if mender.has_met_parity() => {
            Err(Error::BeyondRepair { offset: 0 })
        }
        (
            Ok(())
            | Err(Error::Corrupt { .. } | Error::Truncated { .. } | Error::TrailingData { .. }),
            None,
        ) => Err(Error::NoParity),
        (Err(error), None) => Err(error),
    }
}

/// The container's own checksums judge the result, so that nothing rests on the parity alone.
fn check(walker: &mut Walker<impl Read>) -> Result<()> {
    let mut body = Vec::new();
    while let Some(block) = walker.next_block()? {
        walker.read_body(&block, &mut body)?;
    }
    Ok(())
}

/// Writes out all that is read from it.
struct Tee<R, W> {
    mender: Mender<R>,
    output: W,
    failure: Option<io::Error>,
}

impl<R: Read, W: Write> Read for Tee<R, W> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let got = self.mender.read(buffer)?;
        self.failure = self.output.write_all(&buffer[..got]).err();
        if self.failure.is_some() { Err(io::ErrorKind::Other.into()) } else { Ok(got) }
    }
}
