//! Cutting text into tokens, and joining them again.
//!
//! A token is a run of letters with the one space or underscore after it, a CJK character, or a run
//! of anything else. Digits count as letters, so that a hash is a few long tokens and not many short
//! ones. So do bytes over 127, which suits any language and encoding, but for 255: other models use
//! that as a mark.

use crate::kernel::lanes::{chunk_at, chunk_at_mut, list_many_places, padded_step, places_where};
use crate::kernel::{Kernel, STEP, vectorized};

/// A longer run is cut from its front, so that equal runs give equal tokens wherever they lie.
pub(super) const MAX_TOKEN: usize = 15;

/// A bit for each byte of a step.
#[derive(Clone, Copy, Default)]
struct Classes {
    letters: u64,
    /// Without the signs that end a word.
    others: u64,
    /// The first bytes of Chinese and Japanese characters and punctuation in UTF-8.
    wide: u64,
    starts: u64,
}

pub(super) struct Tokenizer<'a> {
    text: &'a [u8],
    position: usize,
    last: Classes,
}

impl Tokenizer<'_> {
    pub fn new(text: &[u8]) -> Tokenizer<'_> {
        Tokenizer { text, position: 0, last: Classes { starts: u64::MAX, ..Classes::default() } }
    }

    /// Goes on by `size` bytes, a multiple of [`STEP`]. Lists the places there at which a token
    /// ends, and gives their number. `ends` needs a place for each byte, and a step more.
    pub fn cut(&mut self, kernel: Kernel, size: usize, ends: &mut [u32]) -> usize {
        vectorized!(kernel, || {
            // The loop's state is declared in here, where it can stay in registers.
            let Tokenizer { text, position, mut last } = *self;
            let (mut count, mut at, end) = (0, position, (position + size).min(text.len() + 1));
            while at < end {
                let is_continuing_next =
                    || text.get(at + STEP).is_some_and(|&next| is_continuing(next));
                last = classify(padded_step(text, at, &mut None), is_continuing_next, last);
                let mut starts = last.starts & !u64::from(at == 0);
                if text.len() - at < STEP {
                    std::hint::cold_path();
                    let last_end = 1 << (text.len() - at);
                    starts = starts & (last_end - 1) | last_end;
                }
                count += list_many_places(starts, at as u32, &mut ends[count..]);
                at += STEP;
            }
            (self.position, self.last) = (position + size, last);
            count
        })
    }
}

/// Whether it is a later byte of a character in UTF-8.
#[inline(always)]
fn is_continuing(byte: u8) -> bool {
    (byte as i8) < -64
}

#[inline(always)]
fn classify(step: &[u8; STEP], is_continuing_next: impl Fn() -> bool, last: Classes) -> Classes {
    let after = |now: u64, before: u64, by: u32| now << by | before >> (u64::BITS - by);
    let letters =
        places_where(step, |byte| byte.is_ascii_alphanumeric() | (0x80..0xff).contains(&byte));
    let mut wide = places_where(step, |byte| byte >= 0x80);
    if wide != 0 {
        // In an 8-bit code page those first bytes are common letters, but seldom come before such a byte.
        let continuing =
            places_where(step, is_continuing) >> 1 | u64::from(is_continuing_next()) << 63;
        wide =
            places_where(step, |byte| (0xe3..=0xe9).contains(&byte) | (byte == 0xef)) & continuing;
    }
    let after_letter = after(letters, last.letters, 1);
    let word_ends = places_where(step, |byte| (byte == b' ') | (byte == b'_')) & after_letter;
    let others = !(letters | word_ends);
    let mut starts = letters & (!after_letter | wide | after(wide, last.wide, 3))
        | others & !after(others, last.others, 1);

    // Each start covers itself and the next 14 places. The first place left bare starts a token.
    let reach = last.starts.leading_zeros().min(MAX_TOKEN as u32 - 1);
    let carried = (1 << (MAX_TOKEN as u32 - 1 - reach)) - 1;
    let mut bare = !([1, 2, 4, 7].into_iter().fold(starts, |bits, by| bits | bits << by) | carried);
    let mut start_first = |bare: u64| {
        let first = bare & bare.wrapping_neg();
        starts |= first;
        bare & !first.wrapping_mul((1 << MAX_TOKEN) - 1)
    };
    // Up to two long runs in a step are too common for a branch.
    bare = start_first(bare);
    bare = start_first(bare);
    while bare != 0 {
        bare = start_first(bare);
    }
    Classes { letters, others, wide, starts }
}

/// Says where a word lies in the text of a vocabulary. Four bits are left for a tag.
#[inline(always)]
pub(super) fn word_handle(start: usize, length: usize) -> [u8; 4] {
    ((start << 8 | length) as u32).to_le_bytes()
}

/// Gives a handle the tag, under 16, that `tag` makes of its word.
pub(super) fn tag_word(handle: &mut [u8; 4], vocabulary: &[u8], tag: impl Fn(&[u8]) -> u8) {
    let start = u32::from_le_bytes(*handle) as usize >> 8;
    handle[0] |= tag(&vocabulary[start..][..usize::from(handle[0] % 16)]) << 4;
}

#[inline(always)]
pub(super) fn tag_of(handle: [u8; 4]) -> u8 {
    handle[0] >> 4
}

/// Puts the words that `handles` name at `at`, one after another, and gives the place after them. It
/// fails if they do not fit. `vocabulary` has 16 bytes from the start of every word.
#[inline(never)]
pub(super) fn join_words(
    handles: &[[u8; 4]],
    vocabulary: &[u8],
    out: &mut [u8],
    mut at: usize,
) -> Option<usize> {
    let word_of = |handle: &[u8; 4]| {
        let handle = u32::from_le_bytes(*handle) as usize;
        Some((chunk_at::<16>(vocabulary, handle >> 8)?, handle % 16))
    };
    let mut rest = handles;
    // 16 bytes are copied for each word, and the next one mends the excess.
    while let Some((eight, later)) = rest.split_first_chunk::<8>()
        && let Some(room) = chunk_at_mut::<{ 8 * 16 }>(out, at)
    {
        let mut filled = 0;
        for handle in eight {
            let (word, length) = word_of(handle)?;
            room[filled..filled + 16].copy_from_slice(word);
            filled += length;
        }
        (rest, at) = (later, at + filled);
    }
    for handle in rest {
        let (word, length) = word_of(handle)?;
        out.get_mut(at..at + length)?.copy_from_slice(&word[..length]);
        at += length;
    }
    Some(at)
}
