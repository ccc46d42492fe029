//! Where the bytes of an archive go, summed over its blocks.

use super::Decompressor;
use super::block::BlockDecoder;
use super::window::FarWindow;
use crate::error::{At, Result};
use crate::far::{self, Split};
use crate::input::Stream;
use crate::model::Share;
use crate::wire::first_of;
use std::cmp::Reverse;
use std::collections::HashMap;
use std::io::Read;

/// Beyond so many shares of one model, new ones count as its other bytes. That bounds the memory.
const MAX_SHARES: usize = 1 << 14;

impl Decompressor {
    /// Decodes all of `input`, and gives where its bytes go: the whole archive, whose parts are the models,
    /// whose parts are their columns and the like. Blocks are summed.
    ///
    /// ```
    /// let archive = huf::compress(&b"again and ".repeat(1000));
    /// let whole = huf::Decompressor::new(&huf::Options::new()).break_down(&archive[..])?;
    /// assert_eq!(whole.parts.iter().map(|part| part.compressed_size).sum::<u64>(), archive.len() as u64);
    /// assert_eq!((&*whole.parts[0].name, whole.parts[0].original_size), ("repeats", 10_000));
    /// # Ok::<(), huf::Error>(())
    /// ```
    pub fn break_down(&mut self, input: impl Read) -> Result<Share> {
        let mut frames = self.options.frame_reader(Stream(input));
        let (mut decoder, mut window) =
            (BlockDecoder::new(&self.options), FarWindow::new(&self.options));
        let (mut buffer, mut original, mut sum) = (Vec::new(), Vec::new(), Sum::default());
        decoder.bodies.observe();
        while let Some(block) = frames.next_block()? {
            let body = frames.read_body(&block, &mut buffer)?;
            let out = first_of(&mut original, block.body.original_size);
            let far = decoder.decode(&block, body, out)?;
            window.complete(far.as_ref(), out, None)?;
            decoder.bodies.take_shares().into_iter().for_each(|share| sum.add(share));
            let Split { notice, own_body, .. } =
                far::split(body, block.version, out.len()).at(block.position)?;
            if notice.copied > 0 {
                let name = if far.is_some() { "copies" } else { "base" };
                sum.add(share(name, notice.copied as u64, (body.len() - own_body.len()) as u64));
            }
        }
        let beside = [("parity", frames.parity_bytes), ("catalogue", frames.catalogue_bytes)];
        beside.iter().filter(|it| it.1 > 0).for_each(|&(name, size)| sum.add(share(name, 0, size)));
        sum.total = share("archive", frames.tally.original_size, frames.input.position());
        Ok(sum.finish())
    }
}

fn share(name: &str, original_size: u64, compressed_size: u64) -> Share {
    Share { original_size, compressed_size, ..Share::new(name, 0, 0) }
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
            parts.push(share("headers", 0, rest));
        }
        parts.sort_by_key(|part| Reverse(part.compressed_size));
        Share { parts, ..self.total }
    }
}
