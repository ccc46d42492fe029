//! Decoding an input by its content: an archive, another compressor's file, or, with
//! `--pass-through`, a plain file that is copied as by `zcat -f`.

use std::io::{Read, Write};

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

/// Whether `input` starts like a file that huff decodes.
pub fn is_compressed(input: &Input) -> std::io::Result<bool> {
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
