//! Digits at fixed places, as in `09:41:07.250` or `00731`, as one integer.

use super::digits::digits_of;
use super::integers::{Bodies, MAX_BODY, MAX_DIGITS, Numeric};
use crate::error::Fault;
use crate::kernel::lanes::{chunk_at, equal_bytes, padded};
use crate::wire::{Sink, Source};
use std::ops::Range;

/// A template is a value like the others. Its last digits, up to 16, are the places that vary.
pub(super) struct Pattern {
    template: [u8; MAX_BODY],
    length: usize,
    places: Vec<u8>,
    /// All ones at those places.
    varying: [u8; MAX_BODY],
}

impl Pattern {
    fn new(value: &[u8]) -> Option<Pattern> {
        let (mut template, mut varying) = ([0; MAX_BODY], [0; MAX_BODY]);
        template.get_mut(..value.len())?.copy_from_slice(value);
        let mut places: Vec<u8> = (0..value.len() as u8)
            .filter(|&place| value[usize::from(place)].is_ascii_digit())
            .collect();
        places.drain(..places.len().saturating_sub(MAX_DIGITS));
        places.iter().for_each(|&place| varying[usize::from(place)] = 0xff);
        (!places.is_empty()).then_some(Pattern { template, length: value.len(), places, varying })
    }

    /// One that nearly all of `sample` fits, if plain decimals would not do.
    pub fn of(sample: &[&[u8]]) -> Option<Pattern> {
        let is_no_decimal = |body: &&[u8]| super::digits::value_of(body, 0..body.len()).is_none();
        let pattern = Pattern::new(sample.get(sample.len() / 2)?)?;
        let fitting = sample.iter().filter(|body| pattern.to_integer(body).is_some());
        (fitting.clone().count() >= sample.len() - sample.len() / 16
            && fitting.copied().any(|body| is_no_decimal(&body)))
        .then_some(pattern)
    }

    pub fn write(&self, out: &mut Sink) {
        out.put_byte(self.length as u8);
        out.put(&self.template[..self.length]);
    }

    pub fn read(source: &mut Source) -> Result<Pattern, Fault> {
        let length = source.byte()?;
        Pattern::new(source.take(length.into())?).ok_or(Fault::Size)
    }
}

impl Numeric for Pattern {
    #[inline(always)]
    fn to_integer_in(&self, bytes: &[u8], body: Range<usize>) -> Option<i64> {
        let front =
            chunk_at(bytes, body.start).copied().unwrap_or_else(|| padded(&bytes[body.start..]));
        let mut expected: [u8; MAX_BODY] = front;
        for ((byte, &fixed), &varies) in expected.iter_mut().zip(&self.template).zip(&self.varying)
        {
            *byte = (*byte).clamp(b'0', b'9') & varies | fixed & !varies;
        }
        let fits = equal_bytes(&front, &expected).trailing_ones() as usize >= self.length;
        let digit = |&place: &u8| i64::from(front[usize::from(place) % MAX_BODY] & 0x0f);
        (fits && body.len() == self.length)
            .then(|| self.places.iter().fold(0, |sum, place| 10 * sum + digit(place)))
    }

    fn longest(&self) -> usize {
        self.length
    }

    #[inline(always)]
    fn print(&self, integers: &[i64], bound: u64, bodies: &mut Bodies) {
        let (digits, rooms) = (&digits_of(integers, bound), &mut bodies.bytes[..integers.len()]);
        // Most digits of a time are the same all through a batch, and go into the template.
        let changes = digits.each_ref().map(|digits| {
            let words = digits[..integers.len()].iter().map(|&word| u64::from_le_bytes(word));
            words
                .fold(0, |changes, word| changes | word ^ u64::from_le_bytes(digits[0]))
                .to_le_bytes()
        });
        let places = self.places.iter().zip(MAX_DIGITS - self.places.len()..);
        let places =
            places.map(|(&place, digit)| (usize::from(place) % MAX_BODY, digit / 8 % 2, digit % 8));
        let mut template = self.template;
        places
            .clone()
            .for_each(|(place, half, digit)| template[place] = b'0' | digits[half][0][digit]);
        rooms.fill(template);
        for (place, half, digit) in places.filter(|&(_, half, digit)| changes[half][digit] != 0) {
            for (room, digits) in rooms.iter_mut().zip(&digits[half]) {
                room[place] = b'0' | digits[digit];
            }
        }
        bodies.lengths.fill(self.length as u8);
    }
}
