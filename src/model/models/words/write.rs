//! Encoding text as words.

use super::groups::{CLASSES, Groups, MAX_WIDTH, NEW_WORD, class_of};
use super::kinds::{KINDS, kind_of};
use super::vocabulary::Vocabulary;
use super::{BY_KIND, LENGTH, MAX_TOKENS, MAX_WORDS, NUMBER, ONE_STREAM, SPACED, Word};
use crate::huffman::bits::BitWriter;
use crate::kernel::vectorized;
use crate::model::interface::{Content, Encoding, End, Job, Plan, Scratch, nested};
use crate::model::lz::contexts::{keep_contexts_if_they_pay, write_by_context};
use crate::model::lz::{Alphabet, Dictionary, Matcher, Sequences};
use crate::wire::{Sink, scratch_of};
use std::hint::select_unpredictable;

/// Words lose to repeats if over the first share of the text is new words, and win under the second.
/// In between they lose if the new words have so many times the coded part's bytes, as in a sorted list.
const MAX_SPELLED: f32 = 0.25;
const SAFE_SPELLED: f32 = 0.1;
const MAX_SPELLED_TO_CODED: f32 = 1.25;

pub(super) struct Words {
    /// Whether to stop, and leave the rest to the rivals, where too much of the text is new words.
    pub may_stop: bool,
}

#[derive(Debug, Default)]
struct Buffers {
    vocabulary: Vocabulary,
    matcher: Matcher<NUMBER>,
    /// By a word's number: first how often it is a literal, and then its [`label`].
    labels: Vec<u32>,
    bytes: Vec<u8>,
    raw_bits: Sink,
}

/// How a literal names a word: its group's symbol in the low byte, and its raw bits above.
fn label(symbol: u8, raw: u32) -> u32 {
    u32::from(symbol) | raw << 8
}

impl Plan for Words {
    fn write(&self, job: &Job, scratch: &mut Scratch, coder: &mut Encoding, out: &mut Sink) -> End {
        let (buffers, mut done) = (scratch.get::<Buffers>(), job.range.start);
        while done < job.range.end {
            let size =
                buffers.vocabulary.number(coder.settings.kernel, &job.block[done..job.range.end]);
            let spelled: usize =
                buffers.vocabulary.words().map(|word| usize::from(word[LENGTH])).sum();
            let (start, share) = (out.len(), spelled as f32 / size as f32);
            if self.may_stop && share > MAX_SPELLED {
                break;
            }
            job.part(done..done + size, out, |out| buffers.write(coder, out));
            let is_list = spelled as f32 > MAX_SPELLED_TO_CODED * (out.len() - start) as f32;
            if self.may_stop && share > SAFE_SPELLED && is_list {
                out.truncate(start);
                break;
            }
            done += size;
        }
        done
    }
}

impl Buffers {
    fn write(&mut self, coder: &mut Encoding, out: &mut Sink) {
        let Buffers { vocabulary, matcher, labels, bytes, raw_bits } = self;
        let (tokens, words) = (vocabulary.numbers().len() / NUMBER, vocabulary.words().len());
        out.require(tokens <= MAX_TOKENS && words <= MAX_WORDS);
        out.put_count(tokens);
        out.put_count(words);
        write_spellings(vocabulary, bytes, coder, out);

        matcher.begin_block(tokens, Dictionary::default());
        let sequences =
            matcher.parse(coder.settings, vocabulary.numbers(), 0, Alphabet::Usual, &[]);
        let literals = sequences.literals().as_chunks().0;
        let labels = scratch_of(labels, 1 + words);
        labels.fill(0);
        literals.iter().for_each(|&number| labels[u32::from_le_bytes(number) as usize] += 1);
        let widths = write_groups(&mut labels[1..], bytes, coder, out);

        sequences.write_sizes(tokens, out);
        let symbols = scratch_of(bytes, literals.len());
        raw_bits.truncate(0);
        vectorized!(coder.settings.kernel, || label_literals(
            literals, labels, &widths, symbols, raw_bits
        ));
        let start = out.len();
        out.put_byte(ONE_STREAM);
        coder.stream(symbols, out);
        if coder.settings.effort.tries_contexts {
            let middle = out.len();
            out.put_byte(BY_KIND);
            let symbols = contexts(sequences, vocabulary).zip(symbols.iter().copied());
            write_by_context::<KINDS>(symbols, coder, out);
            keep_contexts_if_they_pay(out, start, middle);
        }
        out.put(raw_bits.bytes());
        sequences.write_matches(coder, out);
    }
}

fn write_spellings(
    vocabulary: &Vocabulary,
    bytes: &mut Vec<u8>,
    coder: &mut Encoding,
    out: &mut Sink,
) {
    let words = vocabulary.words();
    let (lengths, spellings) = scratch_of(bytes, 17 * words.len()).split_at_mut(words.len());
    let mut size = 0;
    for (length, word) in lengths.iter_mut().zip(words) {
        let is_spaced = word[usize::from(word[LENGTH] - 1) % word.len()] == b' ';
        *length = word[LENGTH] + if is_spaced { SPACED - 1 } else { 0 };
        spellings[size..size + word.len()].copy_from_slice(&word);
        size += usize::from(*length % SPACED);
    }
    nested::write(coder, lengths, Content::Symbols, out);
    nested::write(coder, &spellings[..size], Content::NoNumbers, out);
}

/// Turns each word's count into its label. Gives the raw bits for each symbol.
fn write_groups(
    labels: &mut [u32],
    bytes: &mut Vec<u8>,
    coder: &mut Encoding,
    out: &mut Sink,
) -> [u8; 256] {
    let classes = scratch_of(bytes, labels.len());
    // A word's first use is always a literal, since there is nothing for it to match.
    classes.iter_mut().zip(&*labels).for_each(|(class, &count)| *class = class_of(count - 1));
    let groups = Groups::suited_to(coder.settings.kernel, classes);
    coder.stream(classes, out);
    groups.write(out);
    let (mut places, mut widths) = ([0u32; CLASSES], [0; 256]);
    for (slot, &number) in labels.iter_mut().zip(&*classes) {
        let (class, place) = (groups.0[usize::from(number)], &mut places[usize::from(number)]);
        let symbol = class.first_symbol.wrapping_add((*place >> class.width) as u8);
        *slot = label(symbol, *place & ((1 << class.width) - 1));
        *place += 1;
    }
    for class in groups.0[1..].iter().filter(|class| class.words > 0) {
        widths[usize::from(class.first_symbol)..][..class.groups()].fill(class.width);
    }
    widths
}

/// For each literal, the kind of the token before it.
fn contexts(sequences: &Sequences<NUMBER>, vocabulary: &Vocabulary) -> impl Iterator<Item = usize> {
    let kind = |word: Word| kind_of(&word[..usize::from(word[LENGTH])]);
    let kinds: Vec<u8> = vocabulary.words().map(kind).collect();
    let numbers = vocabulary.numbers().as_chunks().0;
    sequences.runs().flat_map(|(run, _)| run).map(move |place| {
        numbers[..place].last().map_or(0, |&it| kinds[u32::from_le_bytes(it) as usize - 1].into())
    })
}

#[inline(always)]
fn label_literals(
    literals: &[[u8; NUMBER]],
    labels: &[u32],
    widths: &[u8; 256],
    symbols: &mut [u8],
    raw_bits: &mut Sink,
) {
    let mut next_new = 1;
    BitWriter::write_to(
        raw_bits,
        literals.len() * usize::from(widths.iter().copied().max().unwrap_or(MAX_WIDTH)),
        #[inline(always)]
        |bits| {
            for (symbol, &number) in symbols.iter_mut().zip(literals) {
                let number = u32::from_le_bytes(number);
                let is_new = number == next_new;
                let label =
                    select_unpredictable(is_new, label(NEW_WORD, 0), labels[number as usize]);
                next_new += u32::from(is_new);
                *symbol = label as u8;
                bits.put((label >> 8).into(), widths[usize::from(*symbol)].into());
            }
        },
    );
}
