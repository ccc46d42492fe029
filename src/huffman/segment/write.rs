//! Choosing a segment's kind and layout, and writing it.

use super::{
    DISGUISE, ENGLISH, LAST, OWN_CODE, PIVOT, PREVIOUS_CODE, RUN, SHARED_TABLE, STORED,
    copy_shifted,
};
use crate::huffman::bits::BitWriter;
use crate::huffman::code::{self, Code};
use crate::huffman::counts::Histogram;
use crate::huffman::entropy::entropy;
use crate::huffman::table::Table;
use crate::huffman::{MAX_LENGTH, english, lengths, pivot, serial, used};
use crate::kernel::{Kernel, vectorized};
use crate::wire::Sink;
use std::ops::Range;

/// The pivot layout pads every node to a whole byte. That is worth it in a stream with so many bytes for each
/// symbol, within these lengths, and for a segment from this length on.
const PIVOT_BYTES_PER_SYMBOL: usize = 24;
const PIVOT_STREAM: [usize; 2] = [1 << 10, 4 << 10];
const PIVOT_SEGMENT: usize = 256;

/// In haste, a code must save 1/N of the bytes, since stored bytes are faster both ways.
const MIN_SAVING: usize = 512;

/// No byte is taken to be rarer than 1/N. It would get about the longest codeword
/// anyway, and this mostly spares the slow search for a code within the limit.
const RAREST: u32 = 3 << (MAX_LENGTH - 2);

/// The part of a stream that becomes one segment.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub range: Range<usize>,
    /// Whether it is known to be one byte repeated.
    pub is_run: bool,
}

/// Writes the segments of streams.
#[derive(Debug)]
pub(crate) struct StreamWriter {
    kernel: Kernel,
    table: Option<Table>,
    /// The lengths of the code being weighed, as they would be sent.
    description: Sink,
    scratch: Vec<u8>,
}

impl StreamWriter {
    pub fn new(kernel: Kernel, table: Option<Table>) -> StreamWriter {
        StreamWriter { kernel, table, description: Sink::default(), scratch: Vec::new() }
    }

    /// Writes `spans`, storing those that are not runs.
    pub fn store(&self, stream: &[u8], spans: &[Span], out: &mut Sink) {
        spans.iter().for_each(|span| put_uncoded(self.kernel, stream, span, out));
    }

    /// Writes `spans` in the way that is smallest for them together. `histogram` is of those that
    /// are not runs. It may be an estimate, but must miss no byte. In haste, time matters more
    /// than a few bytes.
    pub fn code(
        &mut self,
        stream: &[u8],
        spans: &[Span],
        histogram: &Histogram,
        is_hasty: bool,
        out: &mut Sink,
    ) {
        let (kernel, mut is_used) = (self.kernel, [0; 256]);
        let total = vectorized!(kernel, || {
            let flags = is_used.iter_mut().zip(&histogram.0);
            flags.for_each(|(flag, &count)| *flag = u8::from(count > 0));
            histogram.total()
        });
        let (mut list, mut count) = ([0; 256], 0);
        used::for_each(&is_used, |byte| (list[count % 256], count) = (byte, count + 1));
        if count <= 1 {
            let runs = spans.iter().map(|span| Span { is_run: true, ..span.clone() });
            return runs.for_each(|run| put_uncoded(kernel, stream, &run, out));
        }

        let cost = |lengths| vectorized!(kernel, || code::cost(lengths, histogram));
        let id = self.table.as_ref().map_or(0, Table::id).to_le_bytes();
        let shared = self.table.as_ref().map(|table| (SHARED_TABLE, &id[..], table.code()));
        let mut least = total as usize - if is_hasty { total as usize / MIN_SAVING } else { 0 };
        let mut best = None;
        for ready in [(ENGLISH, &[][..], english::code())].into_iter().chain(shared) {
            let size = ready.1.len() + cost(&ready.2.lengths);
            if size < least {
                (least, best) = (size, Some(ready));
            }
        }
        let (lengths, own);
        if may_beat(kernel, histogram, count, least) {
            let weight_of = |byte: u8| histogram.0[usize::from(byte)].max(total / RAREST).into();
            lengths = code::best_lengths(&list[..count], weight_of);
            self.description.truncate(0);
            lengths::write(kernel, &list[..count], &lengths, &mut self.description);
            if self.description.len() + cost(&lengths) < least {
                own = Code::new(lengths);
                best = Some((OWN_CODE, self.description.bytes(), &own));
            }
        }
        let Some((mut kind, mut preface, code)) = best else {
            return self.store(stream, spans, out);
        };

        let min_pivot = (PIVOT_BYTES_PER_SYMBOL * count).clamp(PIVOT_STREAM[0], PIVOT_STREAM[1]);
        for span in spans {
            let (start, symbols) = (out.len(), &stream[span.range.clone()]);
            if !span.is_run {
                let is_long =
                    (is_hasty || stream.len() >= min_pivot) && symbols.len() >= PIVOT_SEGMENT;
                put_header(if is_long { kind | PIVOT } else { kind }, stream, span, out);
                let header_end = out.len();
                out.put(preface);
                if is_long {
                    pivot::encode(self.kernel, code.tree(), symbols, &mut self.scratch, out);
                } else {
                    let most = symbols.len() * serial::MAX_BITS;
                    BitWriter::write_to(out, most, |bits| code.codewords().write(symbols, bits));
                }
                if out.len() - header_end < symbols.len() {
                    if kind == OWN_CODE {
                        (kind, preface) = (PREVIOUS_CODE, &[]);
                    }
                    continue;
                }
                out.truncate(start);
            }
            put_uncoded(self.kernel, stream, span, out);
        }
    }
}

/// Whether a code for that many `symbols`, with its lengths, could take under `size` bytes. In a short
/// stream, building the code takes most of the time. A long stream always gets one, with no estimate.
fn may_beat(kernel: Kernel, histogram: &Histogram, symbols: usize, size: usize) -> bool {
    // The least bits for sending the code lengths, beyond what `entropy` already adds for rare symbols.
    let lengths = symbols * if symbols > 128 { 1 } else { 3 };
    vectorized!(kernel, || {
        let total = histogram.total() as usize;
        let bits = || (entropy(histogram).bits_per_byte * total as f32) as usize + lengths;
        total > 64 * symbols || total > symbols * 3 / 2 + 2 && bits() < 8 * size
    })
}

fn put_uncoded(kernel: Kernel, stream: &[u8], span: &Span, out: &mut Sink) {
    let bytes = &stream[span.range.clone()];
    if span.is_run {
        put_header(RUN, stream, span, out);
        out.put_byte(bytes[0]);
    } else {
        put_header(STORED, stream, span, out);
        copy_shifted(kernel, bytes, DISGUISE, out.append(bytes.len()));
    }
}

fn put_header(kind: u8, stream: &[u8], span: &Span, out: &mut Sink) {
    if span.range.end == stream.len() {
        out.put_byte(kind | LAST);
    } else {
        out.put_byte(kind);
        out.put_count(span.range.len());
    }
}
