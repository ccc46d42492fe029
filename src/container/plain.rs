//! Telling data that never was an archive from an archive whose start is damaged.

use super::foreign;
use super::record::{self, Body, FRAME_HEADER, HEADER, MAGIC, MAX_COMPACT_HEADER};
use super::search::{Candidate, candidate, next_candidate};
use crate::error::{Error, Fault, Result};
use crate::input::{PeekReader, Stream};
use crate::version::Version;
use std::io::{Read, Write};

/// Wherever in an archive this many bytes are taken, they include a whole header.
const WINDOW: usize = HEADER + Version::LATEST.max_body() + HEADER;

/// Copies `input` to `output` unchanged, provided that it is no archive, not even a damaged one.
/// Use it on input that [`is_archive`](crate::is_archive) turns down, to do what `zcat -f` does.
///
/// It fails with the error for that damage if the input is cut inside the magic number, has a
/// mangled or damaged one, or has an intact header of a block anywhere. Only tar files and other
/// compressors' files may hold archives. The input is checked about 8 MiB at a time, so damage that
/// shows only later leaves the earlier bytes in `output`. An archive that has lost every header
/// cannot be recognised.
pub fn copy_plain(input: impl Read, mut output: impl Write) -> Result<()> {
    let mut input = PeekReader::new(Stream(input));
    let may_hold_archives = check_start(input.peek(WINDOW)?)?;
    loop {
        let window = input.peek(WINDOW)?;
        if !may_hold_archives && has_record(window) {
            return Err(Fault::Marker.at(0));
        }
        if window.len() < WINDOW {
            return output.write_all(window).map_err(Error::Write);
        }
        // The last bytes stay, because they may be the start of a header.
        output.write_all(&window[..WINDOW - HEADER]).map_err(Error::Write)?;
        input.consume(WINDOW - HEADER);
    }
}

/// Fails if `start` is what remains of the start of an archive. Otherwise it tells whether this is
/// a format that packs other files, and so may rightly have an archive inside.
fn check_start(start: &[u8]) -> Result<bool> {
    match foreign::identify(start) {
        Error::Empty => Ok(false),
        Error::Foreign { .. } if is_nearly_frame_header(start) || is_headless_compact(start) => {
            Err(Fault::Marker.at(0))
        }
        Error::Foreign { format } => Ok(format.is_some() || crate::tar::has_header(start, 0)),
        damage => Err(damage),
    }
}

/// Whether at most one of the five bytes is wrong, or only the first is missing. Text that starts
/// with `pH` and CR LF has two wrong.
fn is_nearly_frame_header(start: &[u8]) -> bool {
    [&MAGIC[..], &MAGIC[1..]].into_iter().any(|magic| {
        let in_magic = magic.iter().zip(start).filter(|(wanted, found)| wanted == found).count();
        let has_version =
            start.get(magic.len()).is_some_and(|&byte| record::version_and_form(byte).is_ok());
        in_magic + usize::from(has_version) >= FRAME_HEADER - 1
    })
}

/// Whether this would be an intact compact frame if its first five bytes, which may be wrong or
/// missing, were put right. Such a frame has no other header to be known by.
fn is_headless_compact(start: &[u8]) -> bool {
    let mut versions = (0..=u8::MAX).filter(|&byte| record::version_and_form(byte).is_ok());
    versions.any(|version| {
        (0..=FRAME_HEADER.min(start.len())).any(|skipped| {
            let rest = &start[skipped..];
            let sizes = &rest[..rest.len().min(MAX_COMPACT_HEADER)];
            Body::read_compact(&[&MAGIC[..], &[version], sizes].concat()).is_ok_and(
                |(body, size)| {
                    rest[size - FRAME_HEADER..]
                        .get(..body.size)
                        .is_some_and(|bytes| body.matches(bytes))
                },
            )
        })
    })
}

/// Whether a block, an end record, parity or a compact frame starts anywhere in `bytes`. A frame
/// header alone is too short to count.
fn has_record(mut bytes: &[u8]) -> bool {
    while let Some(at) = next_candidate(bytes, bytes.len()) {
        if !matches!(candidate(&bytes[at..]), Some(Candidate::FrameHeader)) {
            return true;
        }
        bytes = &bytes[at + 1..];
    }
    false
}
