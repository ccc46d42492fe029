//! Finding the word that each literal's symbol and raw bits stand for.

use super::NUMBER;
use super::groups::NEW_WORD;
use super::kinds::KINDS;
use super::tokens::tag_of;
use crate::error::Fault;
use crate::huffman::bits::BitReader;
use crate::kernel::lanes::count_of;
use crate::model::lz::Literals;
use crate::model::lz::contexts::ContextReader;
use crate::wire::Source;
use std::hint::select_unpredictable;
use std::ops::Range;

type Handle = [u8; NUMBER];

/// Where a symbol's words lie among the handles.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
pub(super) struct Group {
    pub first: u32,
    pub count: u32,
    pub width: u32,
    pub mask: u32,
}

pub(super) struct Lookup<'a, 'source> {
    groups: &'a [Group; 256],
    /// Every word twice: first ordered by class, and then in the order of first use.
    handles: &'a [Handle],
    bits: BitReader<'source>,
    next_new: u32,
}

impl<'a, 'source> Lookup<'a, 'source> {
    /// For the literals that have these `symbols`, in any order.
    #[inline(always)]
    pub fn new(
        symbols: &[u8],
        raw_bits: &'source [u8],
        groups: &'a [Group; 256],
        handles: &'a [Handle],
    ) -> Result<Lookup<'a, 'source>, Fault> {
        let new_words = count_of(NEW_WORD, symbols) as u32;
        Fault::Words.unless(new_words as usize == handles.len() / 2)?;
        Ok(Lookup { groups, handles, bits: BitReader::new(raw_bits), next_new: new_words })
    }

    /// The word for a symbol, with raw bits from the low end of `raw`, and the number of those.
    #[inline(always)]
    fn word(&mut self, symbol: u8, raw: u64) -> Result<(Handle, usize), Fault> {
        let Group { first, count, width, mask } = self.groups[usize::from(symbol)];
        let (place, is_new) = (raw as u32 & mask, symbol == NEW_WORD);
        Fault::Words.unless(place < count)?;
        let index = select_unpredictable(is_new, self.next_new, first + place);
        self.next_new += u32::from(is_new);
        Ok((*self.handles.get(index as usize).ok_or(Fault::Words)?, width as usize))
    }

    #[inline(always)]
    fn next_word(&mut self, symbol: u8) -> Result<Handle, Fault> {
        let (handle, used) = self.word(symbol, self.bits.peek())?;
        self.bits.skip(used);
        Ok(handle)
    }

    /// Looks up all the symbols in order, and gives what follows their raw bits.
    #[inline(always)]
    pub fn all(mut self, symbols: &[u8], words: &mut [Handle]) -> Result<Source<'source>, Fault> {
        // One peek has the raw bits of two literals.
        let (pairs, last) = symbols.as_chunks::<2>();
        for (words, pair) in words.as_chunks_mut::<2>().0.iter_mut().zip(pairs) {
            let raw = self.bits.peek();
            let (first, first_bits) = self.word(pair[0], raw)?;
            let (second, second_bits) = self.word(pair[1], raw >> first_bits)?;
            *words = [first, second];
            self.bits.skip(first_bits + second_bits);
        }
        if let [symbol] = *last {
            words[symbols.len() - 1] = self.next_word(symbol)?;
        }
        self.bits.finish()
    }
}

/// Checks that each of `symbols` has a group, and gives what follows their raw bits.
pub(super) fn after_raw_bits<'a>(
    symbols: &[u8],
    raw_bits: &'a [u8],
    groups: &[Group; 256],
) -> Result<Source<'a>, Fault> {
    let mut bits = BitReader::new(raw_bits);
    for group in symbols.iter().map(|&symbol| &groups[usize::from(symbol)]) {
        Fault::Words.unless(group.count > 0)?;
        bits.skip(group.width as usize);
    }
    bits.finish()
}

/// Literals whose symbols are in a stream for each kind of token before them.
pub(super) struct ByKind<'a> {
    pub streams: ContextReader<'a, KINDS>,
    pub lookup: Lookup<'a, 'a>,
}

impl Literals<NUMBER> for ByKind<'_> {
    #[inline(always)]
    fn fill(
        &mut self,
        tokens: &mut [u8],
        run: Range<usize>,
        _: usize,
        _: usize,
    ) -> Result<(), Fault> {
        let mut kind = tokens[..run.start].last_chunk().map_or(0, |&handle| tag_of(handle));
        for token in tokens[run].as_chunks_mut().0 {
            *token = self.lookup.next_word(self.streams.next(kind.into()))?;
            kind = tag_of(*token);
        }
        Ok(())
    }
}
