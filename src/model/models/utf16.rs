//! Text in UTF-16, as spreadsheets and Windows save it. It is narrowed to UTF-8, where the other
//! models find its rows and repeats as they do in any text.
//!
//! Each 16-bit unit is narrowed by itself, half of a surrogate pair too, so any bytes come back.

use crate::error::{Fault, Refusal};
use crate::model::interface::{
    Bid, Confidence, Content, Decoding, Encoding, End, Input, Job, Kind, Output, Plan, Scratch,
    Survey,
};
use crate::model::probe::sampler::windows;
use crate::wire::{Sink, Source, scratch_of};

/// The most bytes that a unit becomes, and that a whole text may.
const MAX_UNIT_SIZE: usize = 3;
const MAX_NARROW_SIZE: usize = 8 << 20;

/// This many code units are converted at once if all are ASCII.
const RUN: usize = 32;

/// A shorter block would save less than the part costs.
const MIN_TEXT_SIZE: usize = 256;

/// The code units that a probe reads, and the most bytes between probes. There are at least three.
const PROBE: usize = 2 << 10;
const SPACING: usize = 256 << 10;

/// In any script, at least one code unit in this many is a space, a digit, a separator or the like.
const ASCII_SHARE: usize = 8;

#[derive(Clone, Copy, Debug)]
enum Order {
    LittleEndian,
    BigEndian,
}

const ORDERS: [Order; 2] = [Order::LittleEndian, Order::BigEndian];

impl Order {
    fn unit(self, pair: [u8; 2]) -> u16 {
        u16::from_le_bytes(pair).rotate_left(8 * self as u32)
    }

    fn pair(self, unit: u16) -> [u8; 2] {
        unit.rotate_left(8 * self as u32).to_le_bytes()
    }

    /// Arrays of small numbers differ from text in having control characters, or no line ends.
    fn reads_as_text(self, pairs: &[[u8; 2]]) -> bool {
        let units = || pairs.iter().map(|&pair| self.unit(pair));
        let is_line_end = |unit: u16| unit == b'\n'.into() || unit == b'\r'.into();
        units().take(4 * RUN).fold(false, |any, unit| any | (unit < 0x80))
            && units().all(|unit| unit >= b' '.into() || unit == b'\t'.into() || is_line_end(unit))
            && units().any(is_line_end)
            && units().filter(|&unit| unit < 0x80).count() >= pairs.len() / ASCII_SHARE
    }
}

/// Bids only for a range that seems to be UTF-16 throughout.
pub(crate) fn detect(survey: &Survey, _: &mut Scratch) -> Vec<Bid> {
    let bid = |(order, is_wide)| {
        // Where most characters grow to three bytes, repeats may do better on the units.
        let confidence = if is_wide { Confidence::Doubtful } else { Confidence::Certain };
        let end = survey.range.end - survey.range.len() % 2;
        Bid::new(survey.range.start..end, Kind::Text, confidence, order)
    };
    Vec::from_iter(guess(&survey.block[survey.range.clone()]).map(bid))
}

/// The byte order, and whether over a quarter of the characters take three bytes in UTF-8.
fn guess(bytes: &[u8]) -> Option<(Order, bool)> {
    let (pairs, _) = bytes.as_chunks();
    let count = bytes.len().div_ceil(SPACING).max(3);
    let probes = || windows(0..pairs.len(), count, PROBE).map(|window| &pairs[window]);
    let fits = |order: &Order| probes().all(|probe| order.reads_as_text(probe));
    let order = ORDERS.into_iter().find(|order| bytes.len() >= MIN_TEXT_SIZE && fits(order))?;
    let middle = probes().nth(count / 2)?;
    let wide = middle.iter().filter(|&&pair| order.unit(pair) >= 0x800).count();
    Some((order, wide > middle.len() / 4))
}

impl Plan for Order {
    fn write(&self, job: &Job, scratch: &mut Scratch, coder: &mut Encoding, out: &mut Sink) -> End {
        let (pairs, _) = job.bytes().as_chunks();
        let narrow = narrow(*self, pairs, scratch_of(scratch.get(), MAX_UNIT_SIZE * pairs.len()));
        if !(1..=MAX_NARROW_SIZE).contains(&narrow.len()) {
            return job.range.start;
        }
        let end = job.range.start + 2 * pairs.len();
        job.part(job.range.start..end, out, |out| {
            out.put_byte(*self as u8);
            out.put_count(narrow.len());
            coder.parts(Input::of(narrow, Content::Unknown), out);
        });
        end
    }

    fn whole_records(&self, bytes: &[u8]) -> usize {
        bytes.len() / 2 * 2
    }
}

pub(crate) fn read(source: &mut Source, out: Output, coder: &mut Decoding) -> Result<(), Refusal> {
    let (scratch, out) = (out.scratch, &mut out.block[out.start..]);
    let (order, size) = read_head(source, out.len())?;
    let narrow = scratch_of(scratch.get(), size);
    coder.parts(source.take_rest(), narrow, 0)?;
    Ok(widen(order, narrow, out)?)
}

/// Reads up to the inner parts of a part of `size` bytes, and gives their size.
pub(crate) fn narrow_size(source: &mut Source, size: usize) -> Result<usize, Refusal> {
    Ok(read_head(source, size)?.1)
}

fn read_head(source: &mut Source, size: usize) -> Result<(Order, usize), Refusal> {
    let number = source.byte()?;
    let unknown = Refusal::Unknown { feature: "text encoding", number };
    let order = *ORDERS.get(usize::from(number)).ok_or(unknown)?;
    let (narrow_size, most) = (source.count()?, MAX_NARROW_SIZE.min(size / 2 * MAX_UNIT_SIZE));
    Fault::Size.unless(size.is_multiple_of(2) && (1..=most).contains(&narrow_size))?;
    Ok((order, narrow_size))
}

fn narrow<'a>(order: Order, pairs: &[[u8; 2]], out: &'a mut [u8]) -> &'a [u8] {
    let mut done = 0;
    for run in pairs.chunks(RUN) {
        let units = run.iter().map(|&pair| order.unit(pair));
        if units.clone().fold(0, |all, unit| all | unit) < 0x80 {
            out[done..].iter_mut().zip(units).for_each(|(byte, unit)| *byte = unit as u8);
            done += run.len();
            continue;
        }
        for unit in units {
            let [low, middle] = [unit, unit >> 6].map(|bits| 0x80 | bits as u8 & 0x3f);
            let (bytes, length) = match unit {
                ..0x80 => ([unit as u8, 0, 0], 1),
                0x80..0x800 => ([0xc0 | middle, low, 0], 2),
                _ => ([0xe0 | (unit >> 12) as u8, middle, low], 3),
            };
            out[done..done + MAX_UNIT_SIZE].copy_from_slice(&bytes);
            done += length;
        }
    }
    &out[..done]
}

/// Fills `out` with the units of `narrow`.
fn widen(order: Order, mut narrow: &[u8], out: &mut [u8]) -> Result<(), Fault> {
    for run in out.as_chunks_mut().0.chunks_mut(RUN) {
        if let Some((ascii, rest)) = narrow.split_at_checked(run.len())
            && ascii.is_ascii()
        {
            let pairs = ascii.iter().map(|&byte| order.pair(byte.into()));
            run.iter_mut().zip(pairs).for_each(|(place, pair)| *place = pair);
            narrow = rest;
            continue;
        }
        for place in run {
            let unit;
            (unit, narrow) = first_unit(narrow).ok_or(Fault::Characters)?;
            *place = order.pair(unit);
        }
    }
    Fault::Characters.unless(narrow.is_empty())
}

/// Also gives the bytes after it.
fn first_unit(narrow: &[u8]) -> Option<(u16, &[u8])> {
    let append = |high: u16, byte: u8| high << 6 | u16::from(byte & 0x3f);
    Some(match *narrow {
        [only @ ..0x80, ref rest @ ..] => (only.into(), rest),
        [high @ 0xc0..0xe0, low @ 0x80..0xc0, ref rest @ ..] => {
            (append((high & 0x1f).into(), low), rest)
        }
        [high @ 0xe0..0xf0, middle @ 0x80..0xc0, low @ 0x80..0xc0, ref rest @ ..] => {
            (append(append((high & 0x0f).into(), middle), low), rest)
        }
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_units_come_back_and_whole_characters_narrow_to_utf8() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (order, size) in ORDERS.into_iter().flat_map(|order| (0..200).map(move |n| (order, n)))
        {
            let unit =
                |_| if rng.u8(..40) == 0 { rng.u16(..) >> rng.u8(..10) } else { rng.u16(..128) };
            let units: Vec<u16> = (0..size).map(unit).collect();
            let pairs: Vec<[u8; 2]> = units.iter().map(|&unit| order.pair(unit)).collect();
            let (mut buffer, mut wide) = (vec![0; MAX_UNIT_SIZE * size], vec![0; 2 * size]);
            let narrow = narrow(order, &pairs, &mut buffer);
            widen(order, narrow, &mut wide).unwrap();
            assert_eq!(wide, pairs.as_flattened());
            let text: Option<String> =
                units.iter().map(|&unit| char::from_u32(unit.into())).collect();
            assert!(text.is_none_or(|text| text.as_bytes() == narrow));
        }
    }

    #[test]
    fn small_numbers_are_no_text() {
        let is_text = |unit: fn(u16) -> u16| {
            let bytes: Vec<u8> = (0..9000).map(unit).flat_map(u16::to_le_bytes).collect();
            guess(&bytes).is_some()
        };
        assert!(is_text(|place| [0x431, 0x4e2d, 32, 97, 10][usize::from(place % 5)]));
        assert!(!is_text(|place| place % 200));
        assert!(!is_text(|place| 40 + place % 200));
    }
}
