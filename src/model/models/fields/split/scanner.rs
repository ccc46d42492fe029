//! Finding the separators and line ends in text, 64 bytes at a time.
//!
//! Telling the inside of quotes by a running XOR is from G. Langdale and D. Lemire, "Parsing
//! Gigabytes of JSON per Second" (2019).

use crate::kernel::STEP;
use crate::kernel::lanes::{padded_step, places_of};

/// A quoted value that goes on further than this after a line end is taken for a stray quote.
const MAX_QUOTE_LENGTH: usize = 8 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dialect {
    /// A line end here makes each line a value, and a row of several lines.
    pub separator: u8,
    pub line_end: u8,
    /// Whether separators and line ends between double quotes are part of the value.
    pub is_quoted: bool,
}

/// A bit for each byte of a step.
pub(crate) struct Marks {
    pub start: usize,
    /// The bytes that end a value, and those among them that end a line.
    pub cuts: u64,
    pub line_ends: u64,
}

#[derive(Clone, Copy)]
pub(crate) struct Scanner<'a> {
    bytes: &'a [u8],
    dialect: Dialect,
    position: usize,
    /// All ones if the last step ended inside quotes.
    inside: u64,
    /// The last quote that was seen to close a value of several lines.
    closing: usize,
    /// 1 if the last step ended with a space or a line end.
    after_blank: u64,
}

impl Scanner<'_> {
    pub fn new(bytes: &[u8], dialect: Dialect) -> Scanner<'_> {
        Scanner { bytes, dialect, position: 0, inside: 0, closing: 0, after_blank: 1 }
    }

    /// A stray quote, or a start in mid-value, would turn the rest of the table inside out. So a
    /// line end stays inside quotes only if they look like the two ends of a value. Gives the new
    /// `inside` and `closing`. It works on a copy, so that the scanner can stay in registers.
    #[cold]
    fn mend(mut self, mut inside: u64, mut line_ends: u64) -> (u64, usize) {
        while line_ends & inside != 0 {
            let bit = (line_ends & inside).trailing_zeros();
            line_ends &= !1 << bit;
            let place = self.position + bit as usize;
            if place >= self.closing {
                match self.closing_quote(place).filter(|_| self.opens_a_value(place)) {
                    Some(closing) => self.closing = closing,
                    None => inside ^= !0 << bit,
                }
            }
        }
        (inside, self.closing)
    }

    /// Whether the quote that is open at `place` stands at the start of a value.
    fn opens_a_value(&self, place: usize) -> bool {
        let mut before = self.bytes[..place].iter().copied().rev().take(MAX_QUOTE_LENGTH);
        while before.any(|byte| byte == b'"') {
            match before.next() {
                Some(b'"') => {}
                byte => {
                    return byte
                        .is_none_or(|byte| [self.dialect.separator, b'\r', b'\n'].contains(&byte));
                }
            }
        }
        false
    }

    fn closing_quote(&self, mut place: usize) -> Option<usize> {
        let bytes = &self.bytes[..self.bytes.len().min(place + MAX_QUOTE_LENGTH)];
        loop {
            place += bytes.get(place..)?.iter().position(|&byte| byte == b'"')?;
            match *bytes.get(place + 1)? {
                b'"' => place += 2,
                next => {
                    return [self.dialect.separator, b'\r', b'\n'].contains(&next).then_some(place);
                }
            }
        }
    }
}

impl Iterator for Scanner<'_> {
    type Item = Marks;

    #[inline(always)]
    fn next(&mut self) -> Option<Marks> {
        let (start, spare) = (self.position, &mut None);
        if start > self.bytes.len() {
            return None;
        }
        let step = padded_step(self.bytes, start, spare);
        let line_ends = places_of(self.dialect.line_end, step);
        let mut separators = places_of(self.dialect.separator, step);
        if self.dialect.separator == b' ' {
            // Spaces that line columns up belong to the value after them.
            let blanks = separators | line_ends;
            separators &= !(blanks << 1 | self.after_blank);
            self.after_blank = blanks >> 63;
        }
        let mut inside = 0;
        let quotes = if self.dialect.is_quoted { places_of(b'"', step) } else { 0 };
        if quotes | self.inside != 0 {
            let running_xor = |bits: u64, shift| bits ^ bits << shift;
            inside = [1, 2, 4, 8, 16, 32].into_iter().fold(quotes, running_xor) ^ self.inside;
            if inside & line_ends != 0 {
                (inside, self.closing) = self.mend(inside, line_ends);
            }
            self.inside = (inside >> 63).wrapping_neg();
        }
        self.position += STEP;
        Some(Marks {
            start,
            cuts: (separators | line_ends) & !inside,
            line_ends: line_ends & !inside,
        })
    }
}
