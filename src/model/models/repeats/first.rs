//! The repeats of format version 1, which are still read but no longer written.

use crate::error::{Fault, Refusal};
use crate::huffman::bits::BitReader;
use crate::model::interface::{Decoding, Output};
use crate::model::lz::read::{copy_literals, copy_match, next_offset};
use crate::model::lz::sequence::{LITERAL_BITS, LONG_MATCH, MANY_LITERALS, Recent, min_match};
use crate::wire::{MAX_VARINT, Source, first_of};

const MIN_MATCH: usize = min_match(1);

pub(crate) fn read(source: &mut Source, out: Output, coder: &mut Decoding) -> Result<(), Refusal> {
    let (scratch, out) = (out.scratch, &mut out.block[out.start..]);
    let (literals, count) = (source.varint()?, source.varint()?);
    let (more_literals, more_length) = (source.varint()?, source.varint()?);
    Fault::Size.unless(literals + count * MIN_MATCH <= out.len())?;
    Fault::Size.unless(more_literals.max(more_length) <= count * MAX_VARINT)?;

    let sizes = [literals, count, count, more_literals, more_length];
    let mut rest = first_of(scratch.get(), sizes.iter().sum());
    let mut decoded = [&[][..]; 5];
    for (size, decoded) in sizes.into_iter().zip(&mut decoded) {
        let stream;
        (stream, rest) = rest.split_at_mut(size);
        coder.streams.read(source, stream)?;
        *decoded = stream;
    }
    *source = replay(decoded, source.0, out)?;
    Ok(())
}

/// Carries out the sequences, and gives what follows the raw bits.
fn replay<'a>(
    streams: [&[u8]; 5],
    raw_bits: &'a [u8],
    out: &mut [u8],
) -> Result<Source<'a>, Fault> {
    let [mut literals, tokens, classes, more_literals, more_length] = streams;
    let (mut more_literals, mut more_length) = (Source(more_literals), Source(more_length));
    let (mut bits, mut recent, mut position) = (BitReader::new(raw_bits), Recent::START, 0);
    for (&token, &class) in tokens.iter().zip(classes) {
        let offset = next_offset(class, &mut bits, &mut recent) as usize;
        let mut run = usize::from(token) & MANY_LITERALS;
        if run == MANY_LITERALS {
            run += more_literals.varint()?;
        }
        copy_literals(literals, run, &mut out[position..])?;
        literals = &literals[run..];
        position += run;

        let mut length = MIN_MATCH + usize::from(token >> LITERAL_BITS);
        if length == MIN_MATCH + LONG_MATCH {
            length += more_length.varint()?;
        }
        let from = position.checked_sub(offset).ok_or(Fault::MatchOffset)?;
        copy_match(&mut out[from..], offset, length)?;
        position += length;
    }
    Fault::MatchLength.unless(literals.len() == out.len() - position)?;
    out[position..].copy_from_slice(literals);
    more_literals.expect_end()?;
    more_length.expect_end()?;
    bits.finish()
}
