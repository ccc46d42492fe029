//! Decoding an input by its content: an archive, another compressor's file, or, with
//! `--pass-through`, a plain file that is copied as by `zcat -f`.

use std::ffi::OsString;
use std::io::{self, Read, Write};

use huf::{Decompressor, Error};

use crate::files::{Format, Input, Reader, References};
use crate::terminal::report::Reporter;

/// Enough for the magic number of any format that the library can name.
const MAX_MAGIC_SIZE: usize = 16;

/// Decompresses all of `input`, which `reader` reads, and gives the size of the original.
pub fn decompress(
    input: &Input,
    reader: Reader,
    decompressor: &mut Decompressor,
    references: &References,
    output: impl Write + Send,
) -> huf::Result<u64> {
    let totals = match (input.format().map_err(Error::Read)?, input.stored_size()) {
        (Some(format), _) => return format.decoder(reader, references.limits).copy_to(output),
        (None, Some(size)) => {
            decompressor.decompress_at(|buffer, at| reader.read_at(buffer, at), size, output)
        }
        (None, None) => decompressor.decompress_stream(reader, output),
    };
    Ok(totals?.original_size)
}

/// Reads the original of `input`, which `reader` reads.
pub fn original(
    input: &Input,
    reader: Reader,
    references: &References,
) -> huf::Result<Box<dyn Read + Send>> {
    let options = references.options.clone().max_output(references.limits.max_output);
    Ok(match input.format().map_err(Error::Read)? {
        Some(format) => Box::new(format.decoder(reader, references.limits)),
        None => Box::new(huf::Decoder::with_options(reader, &options.threads(1))),
    })
}

/// Writes a tar of some members of `input`. A hard link's target comes before it, so a pipe is first saved
/// to a temporary file.
pub fn members(
    input: &Input,
    mut reader: Reader,
    decompressor: &mut Decompressor,
    names: &[OsString],
    output: impl Write,
) -> huf::Result<()> {
    let names = Vec::from_iter(names.iter().map(|name| name.as_encoded_bytes()));
    if input.is_seekable() {
        return decompressor.extract_members(reader, &names, output);
    }
    let saved =
        tempfile::tempfile().and_then(|mut file| io::copy(&mut reader, &mut file).map(|_| file));
    let failure = |error| {
        Error::Read(io::Error::other(format!("cannot be saved in a temporary file: {error}")))
    };
    decompressor.extract_members(saved.map_err(failure)?, &names, output)
}

/// Whether `input` starts like a file that huff decodes.
pub fn is_compressed(input: &Input) -> io::Result<bool> {
    input.peek(4).map(|start| huf::is_archive(&start) || Format::of(&start).is_some())
}

/// Copies `input`, which `reader` reads, provided that it never was an archive.
pub fn copy(
    input: &Input,
    reader: Reader,
    reporter: &Reporter,
    output: impl Write,
) -> huf::Result<()> {
    let start = input.peek(MAX_MAGIC_SIZE).map_err(Error::Read)?;
    if let Err(Error::Foreign { format: Some(format) }) = huf::decompress(&start) {
        reporter.warn(format_args!(
            "{}: copied as it is, though its magic number is that of {format}",
            input.source.name
        ));
    }
    huf::copy_plain(reader, output)
}
