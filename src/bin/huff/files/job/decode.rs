//! Decoding an input by its content: an archive, another compressor's file, or, with
//! `--pass-through`, a plain file that is copied as by `zcat -f`.

use std::ffi::OsString;
use std::io::{self, BufReader, Read, Write};

use anyhow::{Context, Result};
use huf::{Decompressor, Error};

use crate::files::input::foreign::{BUFFER_SIZE, Format};
use crate::files::input::references::References;
use crate::files::input::{Input, Reader};

/// Enough for the magic number of any format that the library can name.
const MAX_MAGIC_SIZE: usize = 16;

/// Decompresses all of `input`, which is an archive unless it has another `format`, and gives the size of the original.
pub fn decompress(
    input: &Input,
    format: Option<Format>,
    decompressor: &mut Decompressor,
    references: &References,
    mut output: impl Write + Send,
) -> huf::Result<u64> {
    let reader = input.reader();
    let totals = match (format, input.size) {
        (Some(format), _) => {
            let mut original =
                BufReader::with_capacity(BUFFER_SIZE, format.decoder(reader, references.limits));
            return io::copy(&mut original, &mut output)
                .map_err(|it| it.downcast().unwrap_or_else(Error::Write));
        }
        (None, Some(size)) => {
            decompressor.decompress_at(|buffer, at| reader.read_at(buffer, at), size, output)
        }
        (None, None) => decompressor.decompress_stream(reader, output),
    };
    Ok(totals?.original_size)
}

/// Reads the original of an archive, or of a file in another `format`.
pub fn original(
    format: Option<Format>,
    reader: Reader,
    references: &References,
) -> Box<dyn Read + Send> {
    let options = references.options.clone().max_output(references.limits.max_output);
    match format {
        Some(format) => Box::new(format.decoder(reader, references.limits)),
        None => Box::new(huf::Decoder::with_options(reader, &options.threads(1))),
    }
}

/// Writes a tar of some members of `input`. A hard link's target comes before it, so a pipe is first saved
/// to a temporary file.
pub fn members(
    input: &Input,
    decompressor: &mut Decompressor,
    names: &[OsString],
    output: impl Write,
) -> Result<()> {
    let names = Vec::from_iter(names.iter().map(|name| name.as_encoded_bytes()));
    if input.size.is_some() {
        return Ok(decompressor.extract_members(input.reader(), &names, output)?);
    }
    let save = |mut file| io::copy(&mut input.reader(), &mut file).map(|_| file);
    let failure = || format!("{}: cannot be saved in a temporary file", input.source.name);
    let saved = tempfile::tempfile().and_then(save).with_context(failure)?;
    Ok(decompressor.extract_members(saved, &names, output)?)
}

/// Copies `input`, provided that it never was an archive.
pub fn copy(input: &Input, output: impl Write) -> Result<()> {
    let (name, start) = (&input.source.name, input.peek(MAX_MAGIC_SIZE)?);
    if let Err(Error::Foreign { format: Some(format) }) = huf::decompress(&start) {
        warning!("{name}: copied as it is, though its magic number is that of {format}");
    }
    Ok(huf::copy_plain(input.reader(), output)?)
}
