//! Literals in a stream for each context, so that each context has a Huffman code of its own.
//!
//! A literal's context may depend on the match before it, so the decoder takes them one at a time.

use crate::error::{Fault, Refusal};
use crate::model::interface::{Decoding, Encoding};
use crate::wire::{Sink, Source};

/// Contexts slow the decoder, so they must save 1/N of the size.
const MIN_SAVING: usize = 100;

/// Sorts `symbols`, each with its context, into `N` streams. Adds the length of each, and then the streams.
pub(crate) fn write_by_context<const N: usize>(
    symbols: impl Iterator<Item = (usize, u8)>,
    coder: &mut Encoding,
    out: &mut Sink,
) {
    let mut streams = [const { Vec::new() }; N];
    symbols.for_each(|(context, symbol)| streams[context % N].push(symbol));
    streams.iter().for_each(|stream| out.put_count(stream.len()));
    streams.iter().for_each(|stream| coder.stream(stream, out));
}

/// `out` has bytes without contexts from `start` to `middle`, and the same with contexts from there on.
pub(crate) fn keep_contexts_if_they_pay(out: &mut Sink, start: usize, middle: usize) {
    let plain = middle - start;
    match out.len() - middle < plain - plain / MIN_SAVING {
        true => out.remove(start..middle),
        false => out.truncate(middle),
    }
}

pub(crate) struct ContextReader<'a, const N: usize> {
    /// The streams, one after another.
    pub symbols: &'a [u8],
    places: [u32; N],
    ends: [u32; N],
}

impl<'a, const N: usize> ContextReader<'a, N> {
    /// Decodes the streams, which must together fill `symbols`.
    pub fn read(
        coder: &mut Decoding,
        source: &mut Source,
        symbols: &'a mut [u8],
    ) -> Result<ContextReader<'a, N>, Refusal> {
        let (mut places, mut ends, mut total) = ([0; N], [0; N], 0);
        for (place, end) in places.iter_mut().zip(&mut ends) {
            *place = total as u32;
            total += source.count()?;
            Fault::Size.unless(total <= symbols.len())?;
            *end = total as u32;
        }
        Fault::Size.unless(total == symbols.len())?;
        for (&place, &end) in places.iter().zip(&ends) {
            coder.streams.read(source, &mut symbols[place as usize..end as usize])?;
        }
        Ok(ContextReader { symbols, places, ends })
    }

    /// A stream that has run out gives any symbol, and [`ContextReader::finish`] then fails.
    #[inline(always)]
    pub fn next(&mut self, context: usize) -> u8 {
        let place = &mut self.places[context % N];
        *place += 1;
        self.symbols.get(*place as usize - 1).copied().unwrap_or(0)
    }

    pub fn finish(&self) -> Result<(), Fault> {
        Fault::MatchLength.unless(self.places == self.ends)
    }
}
