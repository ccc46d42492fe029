//! Turning sequences into streams.

use super::sequence::{
    LONG_MATCH, MANY_LITERALS, MAX_RAW_BITS, MIN_MATCH, Recent, Sequence, token,
};
use crate::huffman::bits::BitWriter;
use crate::kernel::Kernel;
use crate::model::boundaries::Segmenter;
use crate::wire::{Sink, first_of};

/// Short stretches of literals are copied as this many bytes, whatever their length.
const WIDE: usize = 16;

/// Adds the content of a part for `bytes`, which `sequences` cover but for some last literals.
pub(in crate::model) fn write(
    kernel: Kernel,
    segmenter: &mut Segmenter,
    bytes: &[u8],
    sequences: &[Sequence],
    scratch: &mut Vec<u8>,
    out: &mut Sink,
) {
    let count = sequences.len();
    let (tokens, rest) = first_of(scratch, 2 * count + bytes.len() + WIDE).split_at_mut(count);
    let (classes, literals) = rest.split_at_mut(count);
    let [mut more_literals, mut more_length, mut raw_bits] = <[Sink; 3]>::default();
    let (mut position, mut gathered) = (0, 0);
    kernel.vectorized(
        #[inline(always)]
        || {
            BitWriter::write_to(
                &mut raw_bits,
                count * MAX_RAW_BITS,
                #[inline(always)]
                |bits| {
                    let mut recent = Recent::START;
                    for ((sequence, slot), class) in
                        sequences.iter().zip(&mut *tokens).zip(&mut *classes)
                    {
                        let (run, length) = (sequence.literals as usize, sequence.length as usize);
                        match bytes.get(position..position + WIDE) {
                            Some(wide) if run <= WIDE => {
                                literals[gathered..gathered + WIDE].copy_from_slice(wide);
                            }
                            _ => literals[gathered..][..run]
                                .copy_from_slice(&bytes[position..][..run]),
                        }
                        gathered += run;
                        position += run + length;
                        *slot = token(run, length);
                        if let Some(more) = run.checked_sub(MANY_LITERALS) {
                            more_literals.put_varint(more);
                        }
                        if let Some(more) = length.checked_sub(MIN_MATCH + LONG_MATCH) {
                            more_length.put_varint(more);
                        }
                        let coded = recent.code(sequence.offset);
                        *class = coded.class;
                        bits.put(coded.raw.into(), coded.raw_bits);
                        recent = recent.after(sequence.offset);
                    }
                },
            );
        },
    );
    let literals = &mut literals[..gathered + bytes.len() - position];
    literals[gathered..].copy_from_slice(&bytes[position..]);

    for size in [literals.len(), count, more_literals.len(), more_length.len()] {
        out.put_varint(size);
    }
    for stream in [literals, tokens, classes, more_literals.bytes(), more_length.bytes()] {
        segmenter.write(stream, out);
    }
    out.put(raw_bits.bytes());
}
