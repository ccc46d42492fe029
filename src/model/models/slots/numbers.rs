//! Finding the numbers in text, 64 bytes at a time.
//!
//! A number is a run of digits, which single dots, colons and dashes may join, so that a decimal, a
//! date, a time or an IP address is one value. A minus before it belongs to it.

use crate::kernel::STEP;
use crate::kernel::lanes::{list_places, padded_step, places_of, places_where};

/// The room that [`find`] needs beyond two places for each number.
pub(super) const SLACK: usize = 2 * STEP;

/// Lists the start and end of each number in `text`, until `edges` is nearly full. Gives them, and
/// the size of the text that they are all the numbers of.
#[inline(always)]
pub(super) fn find<'a>(text: &[u8], edges: &'a mut [u32]) -> (&'a [[u32; 2]], usize) {
    let (mut count, mut after_digit, mut after_letter, mut after_number) = (0, 0, 0, 0);
    let mut size = text.len();
    for at in (0..text.len() / STEP + 1).map(|step| step * STEP) {
        if count + STEP > edges.len() {
            size = edges[count / 2 * 2 - 1] as usize;
            break;
        }
        let spare = &mut None;
        let step = padded_step(text, at, spare);
        let digits = places_where(step, |byte| byte.is_ascii_digit());
        let letters = places_where(step, |byte| byte.is_ascii_alphabetic());
        let is_digit_next = text.get(at + STEP).is_some_and(u8::is_ascii_digit);
        let signs = places_where(step, |byte| (byte == b'-') | (byte == b'.') | (byte == b':'));
        let joins = signs & (digits << 1 | after_digit);
        let minuses = places_of(b'-', step) & !(letters << 1 | after_letter);
        let numbers = digits | (joins | minuses) & (digits >> 1 | u64::from(is_digit_next) << 63);
        let changes = numbers ^ (numbers << 1 | after_number);
        count += list_places(changes, at as u32, &mut edges[count..]);
        (after_digit, after_letter, after_number) = (digits >> 63, letters >> 63, numbers >> 63);
    }
    (edges[..count].as_chunks().0, size)
}
