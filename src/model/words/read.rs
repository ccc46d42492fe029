//! Rebuilding text from words: the literals first, then the matches, then each token's bytes.

use super::groups::{CLASSES, Groups, NEW_WORD};
use super::{MAX_TOKENS, MAX_WORDS, NUMBER, SPACED, Word};
use crate::error::{Fault, Refusal};
use crate::huffman::bits::BitReader;
use crate::kernel::tokens::{join_words, word_handle};
use crate::model::shared::context::{Decoding, Output};
use crate::model::shared::scratch::Scratch;
use crate::model::shared::{lz, nested};
use crate::wire::{Source, scratch_of};
use std::hint::select_unpredictable;

#[derive(Debug, Default)]
struct Buffers {
    /// All the words, one after another.
    text: Vec<u8>,
    /// Where each word lies there: first ordered by class, and then again in the order of first use.
    handles: Vec<[u8; NUMBER]>,
    lengths: Vec<u8>,
    spellings: Vec<u8>,
    symbols: Vec<u8>,
    literals: Vec<u8>,
    tokens: Vec<u8>,
}

/// Where a symbol's words lie among the handles.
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
    let Buffers { text, handles, symbols, literals, tokens, .. } = buffers;

    let sizes = lz::Sizes::<NUMBER>::read(source, token_count)?;
    let literals = scratch_of(literals, NUMBER * sizes.literals + lz::SLACK);
    let coded = scratch_of(symbols, sizes.literals);
    cx.streams.read(source, coded)?;
    let raw_bits = source.0;
    *source = cx.kernel.vectorized(
        #[inline(always)]
        || {
            look_up_literals(
                coded,
                raw_bits,
                &groups,
                &handles[..2 * word_count],
                literals.as_chunks_mut().0,
            )
        },
    )?;

    let mut done = Some(0);
    let tokens = scratch_of(tokens, NUMBER * token_count);
    sizes.replay(
        cx,
        source,
        symbols,
        literals,
        (tokens, 0),
        #[inline(always)]
        |tokens| {
            let Some(start) = done else { return };
            done = join_words(tokens.as_chunks().0, text, out, start);
            visit(&out[start..done.unwrap_or(start)]);
        },
    )?;
    Ok(Fault::Words.unless(done == Some(out.len()))?)
}

impl Buffers {
    /// Fills in the text and the handles, and gives the group of each symbol.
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

        let (mut groups, mut next_places, mut first) = ([Group::default(); 256], [0; CLASSES], 0);
        for (number, class) in by_class.iter().enumerate() {
            next_places[number] = first;
            for group in 0..if number > 0 { class.groups() } else { 0 } {
                let (width, skipped) = (u32::from(class.width), (group as u32) << class.width);
                let (count, mask) = (class.words - skipped, (1u32 << width) - 1);
                groups[usize::from(class.first_symbol) + group] =
                    Group { first: first + skipped, count, width, mask };
            }
            first += class.words;
        }
        groups[usize::from(NEW_WORD)].count = 1;

        let text = scratch_of(&mut self.text, size + count + size_of::<Word>());
        let (by_class, in_order) = scratch_of(&mut self.handles, 2 * count).split_at_mut(count);
        let (mut taken, mut filled) = (0, 0);
        for (handle, &length) in in_order.iter_mut().zip(&*lengths) {
            let (spelled, spaces) = (usize::from(length % SPACED), usize::from(length / SPACED));
            text[filled..][..size_of::<Word>()]
                .copy_from_slice(&spellings[taken..][..size_of::<Word>()]);
            text[filled + spelled] = b' ';
            *handle = word_handle(filled, spelled + spaces);
            (taken, filled) = (taken + spelled, filled + spelled + spaces);
        }
        for (&handle, &class) in in_order.iter().zip(&*classes) {
            let place = &mut next_places[usize::from(class)];
            by_class[*place as usize] = handle;
            *place += 1;
        }
        Ok(groups)
    }
}

/// Finds the word that each symbol and its raw bits stand for. Gives what follows those bits.
#[inline(always)]
fn look_up_literals<'a>(
    symbols: &[u8],
    raw_bits: &'a [u8],
    groups: &[Group; 256],
    handles: &[[u8; NUMBER]],
    literals: &mut [[u8; NUMBER]],
) -> Result<Source<'a>, Fault> {
    let new_words = symbols.iter().map(|&symbol| u32::from(symbol == NEW_WORD)).sum::<u32>();
    Fault::Words.unless(new_words as usize == handles.len() / 2)?;
    let (mut bits, mut next_new) = (BitReader::new(raw_bits), new_words);
    let mut look_up = |symbol: u8, word: u64| {
        let Group { first, count, width, mask } = groups[usize::from(symbol)];
        let (place, is_new) = (word as u32 & mask, symbol == NEW_WORD);
        Fault::Words.unless(place < count)?;
        let handle = handles[select_unpredictable(is_new, next_new, first + place) as usize];
        next_new += u32::from(is_new);
        Ok::<_, Fault>((handle, width))
    };
    // One peek has the raw bits of two literals.
    let (pairs, last) = symbols.as_chunks::<2>();
    for (literals, pair) in literals.as_chunks_mut::<2>().0.iter_mut().zip(pairs) {
        let word = bits.peek();
        let (first, first_bits) = look_up(pair[0], word)?;
        let (second, second_bits) = look_up(pair[1], word >> first_bits)?;
        *literals = [first, second];
        bits.skip((first_bits + second_bits) as usize);
    }
    if let [symbol] = *last {
        let used;
        (literals[symbols.len() - 1], used) = look_up(symbol, bits.peek())?;
        bits.skip(used as usize);
    }
    bits.finish()
}
