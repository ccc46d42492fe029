//! Rebuilding text from words: the literals first, then the matches, then each token's bytes.

use super::groups::{CLASSES, Groups, NEW_WORD};
use super::{LENGTH, MAX_TOKENS, MAX_WORDS, NUMBER, SPACED, Word};
use crate::error::{Fault, Refusal};
use crate::huffman::bits::BitReader;
use crate::kernel::tokens::join_words;
use crate::model::shared::context::{Decoding, Output};
use crate::model::shared::scratch::Scratch;
use crate::model::shared::{lz, nested};
use crate::wire::{Source, scratch_of};
use std::hint::select_unpredictable;

#[derive(Debug, Default)]
struct Buffers {
    /// By *rank*, which orders the words by class. The common ones then share cache lines.
    words: Vec<Word>,
    /// The rank of each word in the order of first use, and one more.
    ranks: Vec<u32>,
    lengths: Vec<u8>,
    spellings: Vec<u8>,
    symbols: Vec<u8>,
    literals: Vec<u8>,
    tokens: Vec<u8>,
}

/// The ranks of a symbol's words.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
struct Group {
    first: u32,
    count: u32,
    width: u32,
    mask: u32,
}

pub(in crate::model) fn read(
    source: &mut Source,
    Output { block, start, visit }: Output,
    scratch: &mut Scratch,
    cx: &mut Decoding,
) -> Result<(), Refusal> {
    let (buffers, out) = (scratch.get::<Buffers>(), &mut block[start..]);
    let (token_count, word_count) = (source.count()?, source.count()?);
    Fault::Size.unless(token_count <= MAX_TOKENS.min(out.len()))?;
    Fault::Size.unless((1..=MAX_WORDS.min(token_count)).contains(&word_count))?;
    let groups = buffers.read_vocabulary(source, word_count, out.len(), cx)?;
    let Buffers { words, ranks, symbols, literals, tokens, .. } = buffers;

    let sizes = lz::Sizes::<NUMBER>::read(source, token_count)?;
    let literals = scratch_of(literals, NUMBER * sizes.literals + lz::SLACK);
    let coded = scratch_of(symbols, sizes.literals);
    cx.streams.read(source, coded)?;
    let raw_bits = source.0;
    *source = cx.kernel.vectorized(
        #[inline(always)]
        || {
            rank_literals(
                coded,
                raw_bits,
                &groups,
                &ranks[..=word_count],
                literals.as_chunks_mut().0,
            )
        },
    )?;

    let (words, mut done) = (&words[..word_count], Some(0));
    let tokens = scratch_of(tokens, NUMBER * token_count);
    sizes.replay(
        cx,
        source,
        symbols,
        literals,
        (tokens, 0),
        #[inline(always)]
        |tokens| {
            done = done.and_then(|start| {
                let end = join_words(tokens.as_chunks().0, words, out, start)?;
                visit(&out[start..end]);
                Some(end)
            });
        },
    )?;
    Ok(Fault::Words.unless(done == Some(out.len()))?)
}

impl Buffers {
    /// Fills in the words and their ranks, and gives the group of each symbol.
    fn read_vocabulary(
        &mut self,
        source: &mut Source,
        count: usize,
        original_size: usize,
        cx: &mut Decoding,
    ) -> Result<[Group; 256], Refusal> {
        let lengths = scratch_of(&mut self.lengths, count);
        nested::read(cx, source, lengths)?;
        let is_valid = |valid: bool, &length: &u8| valid & (1..2 * SPACED - 1).contains(&length);
        let size = lengths.iter().map(|&length| u32::from(length % SPACED)).sum::<u32>() as usize;
        Fault::Words.unless(lengths.iter().fold(true, is_valid) && size <= original_size)?;
        let spellings = scratch_of(&mut self.spellings, size + size_of::<Word>());
        nested::read(cx, source, &mut spellings[..size])?;
        let classes = scratch_of(&mut self.symbols, count);
        cx.streams.read(source, classes)?;
        let Groups(by_class) = Groups::read(source, classes)?;

        let (mut groups, mut next_ranks, mut first) = ([Group::default(); 256], [0; CLASSES], 0);
        for (number, class) in by_class.iter().enumerate() {
            next_ranks[number] = first;
            for group in 0..if number > 0 { class.groups() } else { 0 } {
                let (width, skipped) = (u32::from(class.width), (group as u32) << class.width);
                let (count, mask) = (class.words - skipped, (1u32 << width) - 1);
                groups[usize::from(class.first_symbol) + group] =
                    Group { first: first + skipped, count, width, mask };
            }
            first += class.words;
        }
        groups[usize::from(NEW_WORD)].count = 1;

        let (words, mut taken) = (scratch_of(&mut self.words, count), 0);
        let ranks = scratch_of(&mut self.ranks, count + 1);
        for ((rank, &length), &class) in ranks.iter_mut().zip(&*lengths).zip(&*classes) {
            *rank = next_ranks[usize::from(class)];
            next_ranks[usize::from(class)] += 1;
            let (word, spelled) = (&mut words[*rank as usize], usize::from(length % SPACED));
            word.copy_from_slice(&spellings[taken..taken + size_of::<Word>()]);
            word[spelled] = b' ';
            word[LENGTH] = length % SPACED + length / SPACED;
            taken += spelled;
        }
        Ok(groups)
    }
}

/// Finds the rank that each symbol and its raw bits stand for. Gives what follows those bits.
#[inline(always)]
fn rank_literals<'a>(
    symbols: &[u8],
    raw_bits: &'a [u8],
    groups: &[Group; 256],
    ranks: &[u32],
    literals: &mut [[u8; NUMBER]],
) -> Result<Source<'a>, Fault> {
    let new_words = symbols.iter().map(|&symbol| u32::from(symbol == NEW_WORD)).sum::<u32>();
    Fault::Words.unless(new_words as usize == ranks.len() - 1)?;
    let (mut bits, mut next_new, mut is_valid) = (BitReader::new(raw_bits), 0, true);
    for (literal, &symbol) in literals.iter_mut().zip(symbols) {
        let Group { first, count, width, mask } = groups[usize::from(symbol)];
        let place = bits.peek() as u32 & mask;
        bits.skip(width as usize);
        is_valid &= place < count;
        let is_new = symbol == NEW_WORD;
        *literal = select_unpredictable(is_new, ranks[next_new], first + place).to_le_bytes();
        next_new += usize::from(is_new);
    }
    Fault::Words.unless(is_valid)?;
    bits.finish()
}
