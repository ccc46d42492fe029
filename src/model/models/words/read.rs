//! Rebuilding text from words: the literals first, then the matches, then each token's bytes.

use super::groups::{Groups, NEW_WORD};
use super::kinds::kind_of;
use super::literals::{ByKind, Group, Lookup, after_raw_bits};
use super::tokens::{join_words, tag_word, word_handle};
use super::{BY_KIND, MAX_TOKENS, MAX_WORDS, NUMBER, ONE_STREAM, SPACED, Word};
use crate::error::{Fault, Refusal};
use crate::kernel::copies::WIDE;
use crate::kernel::lanes::{chunk_at, chunk_at_mut};
use crate::kernel::vectorized;
use crate::model::interface::{Decoding, Output, Share, nested};
use crate::model::lz::contexts::ContextReader;
use crate::model::lz::{self, Padded};
use crate::wire::{Source, scratch_of};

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

pub(crate) fn read(source: &mut Source, out: Output, coder: &mut Decoding) -> Result<(), Refusal> {
    let Output { block, start, visit, scratch } = out;
    let (buffers, out) = (scratch.get::<Buffers>(), &mut block[start..]);
    let (token_count, word_count) = (source.count()?, source.count()?);
    Fault::Size.unless(token_count <= MAX_TOKENS.min(out.len()))?;
    Fault::Size.unless((1..=MAX_WORDS.min(token_count)).contains(&word_count))?;
    let before = *source;
    let groups = buffers.read_vocabulary(source, word_count, out.len(), coder)?;
    coder.note(before, *source, || {
        let spelled =
            buffers.lengths[..word_count].iter().map(|&length| usize::from(length % SPACED));
        Share::new("vocabulary", spelled.sum(), word_count)
    });
    // The spellings are done with, and their buffer takes the streams of the matches.
    let Buffers { text, handles, symbols, literals, tokens, spellings: matches, .. } = buffers;

    let sizes = lz::Sizes::<NUMBER>::read(source, token_count)?;
    let (symbols, handles) = (scratch_of(symbols, sizes.literals), &mut handles[..2 * word_count]);
    let (tokens, mut done) = ((scratch_of(tokens, NUMBER * token_count), 0), Some(0));
    let join = |tokens: &[u8]| {
        let Some(start) = done else { return };
        done = join_words(tokens.as_chunks().0, text, out, start);
        visit(&out[start..done.unwrap_or(start)]);
    };
    let (before, share) = (*source, || Share::new("literal words", 0, sizes.literals));
    match source.byte()? {
        ONE_STREAM => {
            coder.streams.read(source, symbols)?;
            let literals = scratch_of(literals, NUMBER * sizes.literals + WIDE);
            let (raw_bits, words) = (source.0, literals.as_chunks_mut().0);
            *source =
                vectorized!(coder.kernel, || Lookup::new(symbols, raw_bits, &groups, handles)?
                    .all(symbols, words))?;
            coder.note(before, *source, share);
            sizes.replay(coder, source, matches, &mut Padded(literals), tokens, join)?;
        }
        BY_KIND => {
            handles.iter_mut().for_each(|handle| tag_word(handle, text, kind_of));
            let streams = ContextReader::read(coder, source, symbols)?;
            let lookup = Lookup::new(streams.symbols, source.0, &groups, handles)?;
            *source = after_raw_bits(streams.symbols, source.0, &groups)?;
            coder.note(before, *source, share);
            let literals = &mut ByKind { streams, lookup };
            sizes.replay(coder, source, matches, literals, tokens, join)?;
            literals.streams.finish()?;
        }
        number => return Err(Refusal::Unknown { feature: "predictor", number }),
    }
    Ok(Fault::Words.unless(done == Some(out.len()))?)
}

impl Buffers {
    /// Fills in the text and the handles, and gives the group of each symbol.
    fn read_vocabulary(
        &mut self,
        source: &mut Source,
        count: usize,
        original_size: usize,
        coder: &mut Decoding,
    ) -> Result<[Group; 256], Refusal> {
        let lengths = scratch_of(&mut self.lengths, count);
        nested::read(coder, source, lengths)?;
        let is_valid = |valid: bool, &length: &u8| valid & (1..2 * SPACED - 1).contains(&length);
        let size = lengths.iter().map(|&length| u32::from(length % SPACED)).sum::<u32>() as usize;
        Fault::Words.unless(lengths.iter().fold(true, is_valid) && size <= original_size)?;
        let spellings = scratch_of(&mut self.spellings, size + size_of::<Word>());
        nested::read(coder, source, &mut spellings[..size])?;
        let classes = scratch_of(&mut self.symbols, count);
        coder.streams.read(source, classes)?;
        let Groups(by_class) = Groups::read(coder.kernel, source, classes)?;

        let (mut groups, mut next_places, mut first) = ([Group::default(); 256], [0; 256], 0);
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
        for ((handle, &length), &class) in in_order.iter_mut().zip(&*lengths).zip(&*classes) {
            let (spelled, spaces) = (usize::from(length % SPACED), usize::from(length / SPACED));
            let word: &mut Word = chunk_at_mut(text, filled).ok_or(Fault::Words)?;
            *word = *chunk_at(spellings, taken).ok_or(Fault::Words)?;
            word[spelled] = b' ';
            *handle = word_handle(filled, spelled + spaces);
            (taken, filled) = (taken + spelled, filled + spelled + spaces);
            let place = &mut next_places[usize::from(class)];
            by_class[*place as usize] = *handle;
            *place += 1;
        }
        Ok(groups)
    }
}
