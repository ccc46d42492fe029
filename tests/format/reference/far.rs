//! "Far copies".

use std::collections::VecDeque;

use super::base_copies::decode_base_copies;
use super::body::{Setting, decode_body};
use super::identity::split_identity;
use super::input::{Input, crc, signed};
use super::stream::decode_stream;
use super::{Refusal, Verdict, must};

pub const FAR: u8 = 0x7E;
const FROM_BASE: u8 = 0x7C;
pub const MAX_COPIES: usize = 524_288;
const LEAST_WEIGHT: usize = 1024;

/// The offset and the own bytes of each block that a frame holds, oldest first.
#[derive(Default)]
pub struct Held(VecDeque<(u64, Vec<u8>)>);

struct List {
    copies: usize,
    /// Each one's distance and CRC.
    references: Vec<(u64, u32)>,
    /// The gaps, lengths, choices and shifts.
    streams: [Vec<u8>; 4],
    crc: u32,
}

impl Held {
    /// Decodes a body, far or not, of the block at `offset`.
    pub fn decode(
        &mut self,
        body: &[u8],
        offset: u64,
        size: usize,
        setting: Setting,
    ) -> Verdict<Vec<u8>> {
        let (_, body) = split_identity(body, setting.version)?;
        if setting.version >= 5 && body.first() == Some(&FROM_BASE) {
            return decode_base_copies(&mut Input::new(&body[1..]), size, setting);
        }
        if setting.version < 4 || body.first() != Some(&FAR) {
            return decode_body(body, size, setting);
        }
        let mut input = Input::new(&body[1..]);
        let power = input.u8()?;
        must((10..=32).contains(&power), "the window is from 2^10 to 2^32")?;
        let own = own_bytes(&mut input, size, setting)?;
        let copied = size - own.len();
        let mut original = own.clone();
        if copied > 0 {
            let list = read_list(&mut input)?;
            let sources = self.sources(&list, offset, 1 << power)?;
            original = copy(&list, &sources, &own, copied)?;
            must(crc(&original) == list.crc, "the original matches its CRC")?;
        }
        self.hold(offset, own, 1 << power);
        Ok(original)
    }

    fn sources(&self, list: &List, offset: u64, window: u64) -> Verdict<Vec<&[u8]>> {
        let mut sources = Vec::new();
        for &(distance, expected) in &list.references {
            let source = self.0.iter().find(|(start, _)| start + distance == offset);
            let (_, own) = source.ok_or(Refusal::Rejected("a source is held"))?;
            must(crc(own) == expected, "a source matches its CRC")?;
            sources.push(&own[..]);
        }
        let weights: u64 = sources.iter().copied().map(weight).sum();
        must(weights <= window, "the sources fit in the window")?;
        Ok(sources)
    }

    fn hold(&mut self, offset: u64, own: Vec<u8>, window: u64) {
        if !own.is_empty() {
            self.0.push_back((offset, own));
        }
        while self.0.iter().map(|(_, own)| weight(own)).sum::<u64>() > window {
            self.0.pop_front();
        }
    }
}

/// Reads from *K* to the end of the own body, and leaves the list.
pub fn own_bytes(input: &mut Input, size: usize, setting: Setting) -> Verdict<Vec<u8>> {
    let copied = input.count()?;
    must(copied <= size, "the copies fit in the block")?;
    let list_size = input.count()?;
    must(copied > 0 || list_size == 0, "a block without copies has no list")?;
    must(list_size <= input.left(), "the list fits in the body")?;
    let own_body = input.take(input.left() - list_size)?;
    must(own_body.is_empty() == (copied == size), "only own bytes have an own body")?;
    decode_body(own_body, size - copied, setting)
}

fn weight(own: &[u8]) -> u64 {
    own.len().max(LEAST_WEIGHT) as u64
}

fn read_list(input: &mut Input) -> Verdict<List> {
    let (copies, count) = (input.count()?, input.count()?);
    must(copies <= MAX_COPIES, "the copies are within their limit")?;
    must((1..=copies).contains(&count), "the references are from 1 to the copies")?;
    let mut references = Vec::new();
    for _ in 0..count {
        let distance = input.base_position()?;
        must(distance >= 1, "a distance is at least 1")?;
        references.push((distance, input.u32()?));
    }
    let mut streams: [Vec<u8>; 4] = Default::default();
    for stream in &mut streams {
        let length = input.count()?;
        must(length <= 4 * copies, "a stream has at most 4 bytes for each copy")?;
        *stream = decode_stream(input, length, None)?;
    }
    let crc = input.u32()?;
    must(input.left() == 0, "the list has no byte left over")?;
    Ok(List { copies, references, streams, crc })
}

fn copy(list: &List, sources: &[&[u8]], own: &[u8], copied: usize) -> Verdict<Vec<u8>> {
    let mut streams = list.streams.each_ref().map(|stream| Input::new(stream));
    let [gaps, lengths, choices, shifts] = &mut streams;
    let (mut own, mut original) = (Input::new(own), Vec::new());
    let (mut cursors, mut current, mut left) = (vec![0; sources.len()], 0, copied);
    for _ in 0..list.copies {
        let gap = gaps.count()?;
        original.extend(own.take(gap)?);
        let (length, choice) = (lengths.count()?, choices.count()?);
        must((1..=left).contains(&length), "a length is from 1 to what is left to copy")?;
        left -= length;
        let mut shift = 0;
        if choice > 0 {
            must(choice <= sources.len(), "a choice names a reference")?;
            (current, shift) = (choice - 1, signed(shifts.count()?));
        }
        let start = cursors[current] + gap as i64 + shift;
        cursors[current] = start + length as i64;
        let is_inside = start >= 0 && cursors[current] <= sources[current].len() as i64;
        must(is_inside, "a copy lies inside its source")?;
        original.extend(&sources[current][start as usize..][..length]);
    }
    must(streams.iter().all(|stream| stream.left() == 0), "the counts are used up")?;
    must(left == 0, "the lengths add up to the bytes that are copies")?;
    original.extend(own.rest());
    Ok(original)
}
