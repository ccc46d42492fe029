//! Choosing a segment's kind and layout, and writing it.

use super::{
    DISGUISE, ENGLISH, LAST, OWN_CODE, PIVOT, PREVIOUS_CODE, RUN, SHARED_TABLE, STORED,
    copy_shifted,
};
use crate::huffman::bits::BitWriter;
use crate::huffman::code::{self, Code};
use crate::huffman::counts::Histogram;
use crate::huffman::table::Table;
use crate::huffman::{MAX_LENGTH, english, lengths, pivot, serial, used};
use crate::kernel::{Kernel, vectorized};
use crate::wire::Sink;
use std::ops::Range;

/// The pivot layout pads every node to a whole byte. That is worth it from these lengths on.
const PIVOT_STREAM: usize = 4 << 10;
const PIVOT_SEGMENT: usize = 256;

/// In haste, a code must save 1/N of the bytes, since stored bytes are faster both ways.
const LEAST_SAVING: usize = 512;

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
        let (total, is_used) = vectorized!(self.kernel, || {
            let mut is_used = [0; 256];
            is_used
                .iter_mut()
                .zip(&histogram.0)
                .for_each(|(flag, &count)| *flag = u8::from(count > 0));
            (histogram.total(), is_used)
        });
        let mut list = [0; 256];
        let bytes = used::bytes(&is_used, &mut list);
        if bytes.len() <= 1 {
            let runs = spans.iter().map(|span| Span { is_run: true, ..span.clone() });
            return runs.for_each(|run| put_uncoded(self.kernel, stream, &run, out));
        }
        let weight_of = |byte: u8| histogram.0[usize::from(byte)].max(total / RAREST).into();
        // A code costs most of a byte for each symbol, which only symbols that recur can pay for.
        let may_pay = total as usize > bytes.len() * 3 / 2 + 2;
        let own = may_pay.then(|| Code::new(code::best_lengths(bytes, weight_of)));
        self.description.truncate(0);
        if let Some(own) = &own {
            lengths::write(bytes, &own.lengths, &mut self.description);
        }
        let id = self.table.as_ref().map_or(0, Table::id).to_le_bytes();

        let candidates = [
            own.as_ref().map(|own| (OWN_CODE, self.description.bytes(), own)),
            Some((ENGLISH, &[][..], english::code())),
            self.table.as_ref().map(|table| (SHARED_TABLE, &id[..], table.code())),
        ];
        let cost = |&(_, preface, code): &(u8, &[u8], &Code)| {
            preface.len() + vectorized!(self.kernel, || code::cost(&code.lengths, histogram))
        };
        let stored = total as usize - if is_hasty { total as usize / LEAST_SAVING } else { 0 };
        let best = candidates.into_iter().flatten().map(|it| (cost(&it), it)).min_by_key(|it| it.0);
        let Some((_, (mut kind, mut preface, code))) = best.filter(|best| best.0 < stored) else {
            return self.store(stream, spans, out);
        };

        for span in spans {
            let (start, symbols) = (out.len(), &stream[span.range.clone()]);
            if !span.is_run {
                let is_long =
                    (is_hasty || stream.len() >= PIVOT_STREAM) && symbols.len() >= PIVOT_SEGMENT;
                put_header(if is_long { kind | PIVOT } else { kind }, stream, span, out);
                let header_end = out.len();
                out.put(preface);
                if is_long {
                    pivot::encode(self.kernel, code.tree(), symbols, &mut self.scratch, out);
                } else {
                    let most = serial::most_bits(symbols.len());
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
