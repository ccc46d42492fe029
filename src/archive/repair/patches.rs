//! Repairing one group of a stored archive in memory, so that decoding can go on.

use super::RepairReader;
use crate::error::Result;
use crate::input::Input;
use crate::parity::MAX_GROUP;
use std::collections::BTreeMap;
use std::io::Read;
use std::ops::Range;

/// When the patches take more bytes than this, the older ones are dropped, and made again if needed.
const MAX_SIZE: usize = 64 << 20;

/// The right bytes for the damaged places of an archive.
#[derive(Debug, Default)]
pub(in crate::archive) struct Patches {
    by_position: BTreeMap<u64, Vec<u8>>,
    /// The groups that they repair, each with its record.
    spans: Vec<Range<u64>>,
}

impl Patches {
    /// For the group or the record that has `position`. `None` if that is intact or beyond repair.
    pub fn around(input: impl Input, position: u64) -> Result<Option<Patches>> {
        let mut reader = RepairReader::new(input);
        reader.input.jump_to(position.saturating_sub(MAX_GROUP as u64));
        loop {
            let before = reader.repair.mended;
            if !reader.next_span()? {
                return Ok(None);
            }
            let (start, span) = (reader.input.position(), &reader.span);
            let record_start = start + span.kept as u64;
            let end = record_start + span.record.len() as u64;
            if position >= end {
                continue;
            }
            let bytes = reader.input.buffered();
            let patch = |it: &Range<usize>| (start + it.start as u64, bytes[it.clone()].to_vec());
            let mut by_position: BTreeMap<_, _> = span.damage.places.iter().map(patch).collect();
            // A patch cannot move what was appended after a cut.
            if span.replaced == span.record.len() || span.kept + span.replaced == bytes.len() {
                by_position.insert(record_start, span.record.clone());
            }
            let patches = Patches { by_position, spans: Vec::from_iter(Some(start..end)) };
            return Ok((reader.repair.mended > before).then_some(patches));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    pub fn cover(&self, position: u64) -> bool {
        self.spans.iter().any(|span| span.contains(&position))
    }

    pub fn add(&mut self, newer: Patches) {
        if self.by_position.values().map(Vec::len).sum::<usize>() > MAX_SIZE {
            *self = Patches::default();
        }
        self.by_position.extend(newer.by_position);
        self.spans.extend(newer.spans);
    }

    /// Reads from the patch at `position`. If there is none, the error says how many bytes come
    /// before the next one, at most those of `buffer`.
    pub fn read(&self, buffer: &mut [u8], position: u64) -> Result<usize, usize> {
        if let Some((start, bytes)) = self.by_position.range(..=position).next_back()
            && position - start < bytes.len() as u64
        {
            return Ok((&bytes[(position - start) as usize..]).read(buffer).unwrap_or(0));
        }
        let next = self.by_position.range(position..).next();
        Err(next.map_or(u64::MAX, |(start, _)| start - position).min(buffer.len() as u64) as usize)
    }
}
