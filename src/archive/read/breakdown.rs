//! Where the bytes of an archive go, summed over its blocks.

use super::block::BlockDecoder;
use super::window::FarWindow;
use crate::archive::Options;
use crate::error::Result;
use crate::far;
use crate::input::Stream;
use crate::model::Share;
use crate::wire::first_of;
use std::cmp::Reverse;
use std::collections::HashMap;
use std::io::Read;

/// Beyond so many shares of one model, new ones count as its other bytes. That bounds the memory.
const MAX_SHARES: usize = 1 << 14;

pub(super) fn break_down(options: &Options, input: impl Read) -> Result<Share> {
    let mut frames = options.frame_reader(Stream(input));
    let (mut decoder, mut window) = (BlockDecoder::new(options), FarWindow::new(options));
    let (mut buffer, mut original, mut sum) = (Vec::new(), Vec::new(), Sum::default());
    let share = |name, original_size, compressed_size| Share {
        original_size,
        compressed_size,
        ..Share::new(name, 0, 0)
    };
    decoder.bodies.observe();
    while let Some(block) = frames.next_block()? {
        let body = frames.read_body(&block, &mut buffer)?;
        let out = first_of(&mut original, block.body.original_size);
        let far = decoder.decode(&block, body, out)?;
        window.complete(far.as_ref(), out, &mut decoder, None)?;
        decoder.bodies.take_shares().into_iter().for_each(|share| sum.add(share));
        if let Ok(split) = far::split(body, block.version, out.len())
            && split.notice.copied > 0
        {
            let list_size = body.len() - split.own_body.len();
            sum.add(share(
                if split.notice.window().is_some() { "copies" } else { "base" },
                split.notice.copied as u64,
                list_size as u64,
            ));
        }
    }
    let beside_blocks =
        [("parity", frames.tally.parity_bytes), ("catalogue", frames.tally.catalogue_bytes)];
    beside_blocks
        .into_iter()
        .filter(|it| it.1 > 0)
        .for_each(|(name, size)| sum.add(share(name, 0, size)));
    sum.total = share("archive", frames.tally.original, frames.input.position());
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
        if self.parts.len() == MAX_SHARES && !self.places.contains_key(&key) {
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
