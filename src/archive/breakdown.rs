//! Where the bytes of an archive go, summed over its blocks.

use super::Options;
use super::block_reader::{BlockReader, Sources};
use crate::container::walker::{Step, Walker};
use crate::error::Result;
use crate::far;
use crate::model::Share;
use crate::wire::first_of;
use std::cmp::Reverse;
use std::collections::HashMap;
use std::io::Read;

/// Beyond so many shares of one model, new ones count as its other bytes. That bounds the memory.
const MOST_SHARES: usize = 1 << 14;

pub(super) fn break_down(options: &Options, input: impl Read) -> Result<Share> {
    let (mut walker, mut reader, mut sources) =
        (Walker::new(input), BlockReader::new(options), Sources::new());
    let (mut buffer, mut original, mut sum) = (Vec::new(), Vec::new(), Sum::default());
    reader.bodies.observe();
    loop {
        let (start, is_in_parity) = (walker.position(), walker.is_in_parity());
        match walker.step(0)? {
            Step::Block(block) => {
                options.check_output(block.original.end)?;
                let body = walker.read_body(&block, &mut buffer)?;
                let out = first_of(&mut original, block.body.original_size);
                let pending = reader.read(&block, body, out)?;
                reader.bodies.take_shares().into_iter().for_each(|share| sum.add(share));
                if let Some(pending) = pending {
                    sources.complete(&block, pending, out, &mut reader, None)?;
                }
                if let Ok(split) = far::split(body, block.version, out.len())
                    && split.copied > 0
                {
                    let compressed_size = (body.len() - split.own_body.len()) as u64;
                    sum.add(Share { compressed_size, ..Share::new("copies", split.copied, 0) });
                }
            }
            Step::Passed if is_in_parity => sum.add(Share {
                compressed_size: walker.position() - start,
                ..Share::new("parity", 0, 0)
            }),
            Step::Passed => {}
            Step::End => break,
        }
    }
    sum.total = Share {
        original_size: walker.original(),
        compressed_size: walker.position(),
        ..Share::new("archive", 0, 0)
    };
    Ok(sum.finish())
}

/// A share, while others like it are added. Parts are alike in their name, number and context.
#[derive(Default)]
struct Sum {
    total: Share,
    parts: Vec<Sum>,
    places: HashMap<(String, Option<u32>, Vec<u8>), usize>,
}

impl Sum {
    fn add(&mut self, mut part: Share) {
        let key = (part.name.clone(), part.number, part.context.clone());
        if self.parts.len() == MOST_SHARES && !self.places.contains_key(&key) {
            return;
        }
        let inner = std::mem::take(&mut part.parts);
        let place = *self.places.entry(key).or_insert(self.parts.len());
        if let Some(Sum { total, .. }) = self.parts.get_mut(place) {
            total.original_size += part.original_size;
            total.compressed_size += part.compressed_size;
            total.values += part.values;
        } else {
            self.parts.push(Sum { total: part, ..Sum::default() });
        }
        inner.into_iter().for_each(|inner| self.parts[place].add(inner));
    }

    /// Numbers the slots, gives the bytes that no part has to the headers, and sorts.
    fn finish(self) -> Share {
        let mut parts: Vec<Share> = self.parts.into_iter().map(Sum::finish).collect();
        let slots = parts.iter_mut().filter(|part| part.name == "slot");
        slots.zip(1..).for_each(|(slot, number)| slot.number = Some(number));
        let rest =
            self.total.compressed_size - parts.iter().map(|part| part.compressed_size).sum::<u64>();
        if rest > 0 && (!parts.is_empty() || self.total.name == "archive") {
            parts.push(Share { compressed_size: rest, ..Share::new("headers", 0, 0) });
        }
        parts.sort_by_key(|part| Reverse(part.compressed_size));
        Share { parts, ..self.total }
    }
}
