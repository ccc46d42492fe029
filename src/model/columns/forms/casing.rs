//! A column's *casing*: the prefix and suffix that most values have, such as a JSON key and a comma,
//! and the *odd* values that do not fit and are sent whole. A value's *body* is what lies between.

use super::SAMPLE;
use crate::error::{Fault, Refusal};
use crate::kernel::lanes::{chunk_at, chunk_at_mut, equal_bytes};
use crate::model::columns::values::{Pool, Values, WIDE, copy};
use crate::model::interface::{Content, Decoding, Encoding, nested};
use crate::wire::{MAX_COUNT, Sink, Source, scratch_of};
use std::ops::Range;

#[derive(Default)]
struct Affix {
    bytes: [u8; WIDE],
    length: usize,
}

impl Affix {
    /// What nearly all of `sample` starts with, or ends with. It stops short of any part of a
    /// number, which would be no number without it.
    fn common_to(sample: &[&[u8]], is_suffix: bool) -> Affix {
        let (mut affix, mut agreeing) = (Affix::default(), sample.to_vec());
        let quorum = sample.len() - sample.len() / 16;
        for depth in 0..WIDE {
            let next = |value: &&[u8]| {
                let place = if is_suffix { value.len().wrapping_sub(depth + 1) } else { depth };
                value.get(place).copied()
            };
            let votes = |byte| agreeing.iter().filter(|value| next(value) == Some(byte)).count();
            let mut polls = agreeing.iter().take(3).filter_map(next).map(|it| (it, votes(it)));
            let Some((byte, votes)) = polls.find(|&(_, votes)| votes >= quorum) else {
                break;
            };
            if votes < agreeing.len() {
                agreeing.retain(|value| next(value) == Some(byte));
            }
            affix.bytes[depth] = byte;
            if !matches!(byte, b'0'..=b'9' | b'-' | b'.') {
                affix.length = depth + 1;
            }
        }
        if is_suffix {
            affix.bytes[..affix.length].reverse();
        }
        affix
    }

    fn get(&self) -> &[u8] {
        &self.bytes[..self.length]
    }

    #[inline(always)]
    fn is_at(&self, bytes: &[u8], at: usize) -> bool {
        match chunk_at(bytes, at) {
            Some(wide) => equal_bytes(wide, &self.bytes).trailing_ones() as usize >= self.length,
            None => bytes[at..].starts_with(self.get()),
        }
    }
}

#[derive(Default)]
pub(super) struct Affixes {
    prefix: Affix,
    suffix: Affix,
}

impl Affixes {
    pub fn of(values: Values) -> Affixes {
        if values.width.is_some() {
            return Affixes::default();
        }
        let mut sample: Vec<&[u8]> = values.picks(SAMPLE).map(|row| values.get(row)).collect();
        let prefix = Affix::common_to(&sample, false);
        sample
            .iter_mut()
            .for_each(|value| *value = value.strip_prefix(prefix.get()).unwrap_or(value));
        Affixes { prefix, suffix: Affix::common_to(&sample, true) }
    }

    /// Where the body of the value at `span` lies, if it has both affixes.
    #[inline(always)]
    pub fn body_in(&self, bytes: &[u8], span: Range<usize>) -> Option<Range<usize>> {
        let Affixes { prefix, suffix } = self;
        let is_regular = span.end - span.start >= prefix.length + suffix.length
            && (prefix.length == 0 || prefix.is_at(bytes, span.start))
            && suffix.is_at(bytes, span.end - suffix.length);
        is_regular.then(|| span.start + prefix.length..span.end - suffix.length)
    }

    pub fn body_of<'a>(&self, values: Values<'a>, row: usize) -> Option<&'a [u8]> {
        self.body_in(values.bytes, values.span(row)).map(|body| &values.bytes[body])
    }
}

/// The odd values among some.
#[derive(Debug, Default)]
pub(super) struct Odd {
    count: usize,
    /// For each, the number of regular values since the last, and its length.
    places: Sink,
    bytes: Sink,
}

impl Odd {
    /// Offers the place of each body to `take`. The values that have none, or that it declines,
    /// become the odd ones.
    #[inline(always)]
    pub fn sift(
        &mut self,
        values: Values,
        affixes: &Affixes,
        mut take: impl FnMut(Range<usize>) -> bool,
    ) {
        let (Affixes { prefix, suffix }, bytes, mut gap) = (affixes, values.bytes, 0);
        self.count = 0;
        self.places.truncate(0);
        self.bytes.truncate(0);
        self.bytes.put(prefix.get());
        self.bytes.put(suffix.get());
        for span in values.spans() {
            let is_regular = match affixes.body_in(bytes, span.clone()) {
                Some(body) => take(body),
                None => false,
            };
            gap += 1;
            if !is_regular {
                self.add(std::mem::take(&mut gap) - 1, &bytes[span]);
            }
        }
    }

    #[cold]
    fn add(&mut self, gap: usize, value: &[u8]) {
        self.count += 1;
        self.places.put_count(gap);
        self.places.put_count(value.len());
        self.bytes.put(value);
    }

    pub fn write(&self, affixes: &Affixes, coder: &mut Encoding, out: &mut Sink) {
        let (prefix, suffix) = (affixes.prefix.length, affixes.suffix.length);
        out.put(&[prefix as u8, suffix as u8]);
        out.put_count(self.count);
        if self.count > 0 {
            out.put_count(self.places.len());
            out.put_count(self.bytes.len() - prefix - suffix);
        }
        nested::write(coder, self.places.bytes(), Content::Unknown, out);
        nested::write(coder, self.bytes.bytes(), Content::Unknown, out);
    }
}

/// A decoded casing, which waits for the bodies.
pub(super) struct Casing<'a> {
    /// The number of bodies.
    pub regular: usize,
    odd: usize,
    places: Source<'a>,
    /// The prefix, the suffix, the odd values, and [`WIDE`] bytes of padding.
    bytes: &'a [u8],
    prefix: usize,
    suffix: usize,
}

impl<'a> Casing<'a> {
    pub fn read(
        coder: &mut Decoding,
        source: &mut Source,
        count: usize,
        pool: &Pool,
        scratch: &'a mut Vec<u8>,
    ) -> Result<Casing<'a>, Refusal> {
        let (prefix, suffix, odd) =
            (usize::from(source.byte()?), usize::from(source.byte()?), source.count()?);
        let (places, size) = if odd > 0 { (source.count()?, source.count()?) } else { (0, 0) };
        Fault::Size.unless(prefix.max(suffix) <= WIDE)?;
        Fault::Size.unless(odd <= count && places <= 2 * MAX_COUNT * odd && size <= pool.room())?;
        let size = prefix + suffix + size;
        let (places, bytes) = scratch_of(scratch, places + size + WIDE).split_at_mut(places);
        nested::read(coder, source, places)?;
        nested::read(coder, source, &mut bytes[..size])?;
        Ok(Casing { regular: count - odd, odd, places: Source(places), bytes, prefix, suffix })
    }

    /// Adds all the values to `pool`. `put_body` puts the next body at a place, and gives the place
    /// after it. The bodies take at most `most` bytes together.
    #[inline(always)]
    pub fn fill(
        mut self,
        pool: &mut Pool,
        most: usize,
        mut put_body: impl FnMut(&mut [u8], usize) -> Result<usize, Fault>,
    ) -> Result<(), Fault> {
        let Casing { bytes, prefix, suffix, .. } = self;
        let limit = pool.grow(most + self.regular * (prefix + suffix) + bytes.len());
        let (mut at, first) = (pool.end(), pool.edges.len());
        pool.edges.resize(first + self.regular + self.odd, 0);
        let (mut edges, out) = (&mut pool.edges[first..], &mut pool.bytes[..limit + Pool::SLACK]);
        let mut taken = prefix + suffix;
        let [front, back] =
            [0, prefix].map(|start| chunk_at(bytes, start).copied().unwrap_or([0; WIDE]));
        for odd_left in (0..=self.odd).rev() {
            let gap = if odd_left > 0 { self.places.count()? } else { edges.len() };
            Fault::Columns.unless(gap + odd_left <= edges.len())?;
            let regular;
            (regular, edges) = edges.split_at_mut(gap);
            for edge in regular {
                if prefix > 0 {
                    *chunk_at_mut(out, at).ok_or(Fault::Columns)? = front;
                }
                at = put_body(out, at + prefix)?;
                *chunk_at_mut(out, at).ok_or(Fault::Columns)? = back;
                at += suffix;
                *edge = at as u32;
            }
            Fault::Columns.unless(at <= limit)?;
            if let Some(edge) = edges.split_off_first_mut() {
                let length = self.places.count()?;
                Fault::Overrun.unless(taken + length + WIDE <= bytes.len())?;
                Fault::Columns.unless(at + length <= limit)?;
                at = copy(bytes, taken..taken + length, out, at);
                (*edge, taken) = (at as u32, taken + length);
            }
        }
        Fault::Leftover.unless(taken + WIDE == bytes.len())?;
        self.places.expect_end()
    }
}
