//! `--pass-through`: copying an input that is no archive, as `zcat -f` does.

use std::io::{Read, Seek, Write};

use huf::{Decompressor, Error};

use crate::files::{Input, Reader};
use crate::terminal::report::Reporter;

/// The bytes after the first four that other compressors' magic numbers can take.
const MAGIC_REST: u64 = 12;

/// Decompresses `input`, which `reader` reads, or copies it if it never was an archive.
pub fn decompress_or_copy(
    input: &Input,
    mut reader: Reader,
    decompressor: &mut Decompressor,
    reporter: &Reporter,
    output: impl Write + Send,
) -> huf::Result<()> {
    let is_seekable = input.is_seekable();
    let mut start = Vec::new();
    input.file().take(4).read_to_end(&mut start).map_err(Error::Read)?;
    if !huf::is_archive(&start) {
        input.file().take(MAGIC_REST).read_to_end(&mut start).map_err(Error::Read)?;
        if let Err(Error::Foreign { format: Some(format) }) = huf::decompress(&start) {
            reporter.warn(format_args!(
                "{}: copied as it is, though its magic number is that of {format}",
                input.source.name
            ));
        }
    }
    if is_seekable {
        reader.rewind().map_err(Error::Read)?;
    } else {
        reader.counted(start.len());
    }
    let taken: &[u8] = if is_seekable { &[] } else { &start };
    match huf::is_archive(&start) {
        true if is_seekable => reader.decompress(input, decompressor, output).map(drop),
        true => decompressor.decompress_stream(taken.chain(reader), output).map(drop),
        false => huf::copy_plain(taken.chain(reader), output),
    }
}
