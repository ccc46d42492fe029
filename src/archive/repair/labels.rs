//! Scanning ahead through a damaged archive for the labels of its parity, which tell where the groups lie.
//!
//! A sector may hold labels of another archive, so each group that they name is only a candidate.

use crate::container::record::FRAME_HEADER;
use crate::container::scanner::{Find, Scanner};
use crate::error::Result;
use crate::input::{Input, PeekReader};
use crate::parity::{Label, MAX_GROUP, Shape};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The furthest that a label can lie from the start of its group.
const MAX_DISTANCE: u64 = 2 * MAX_GROUP as u64 + (1 << 20);

/// Bytes that belong to no group are held back until there are so many, since a few sectors of them
/// may have landed on the start of one.
const STRIDE: u64 = 4 << 20;

/// A record with so many intact labels is too long to be a stray sector, and ends the scan.
const TRUSTED_LABELS: usize = 32;

/// Only forged labels name so many groups at a time.
const MAX_GROUPS: usize = 1 << 19;

#[derive(Default)]
pub(super) struct LabelScanner {
    scanner: Scanner,
    /// One label of each group and the number of them, by the group's start, shape and checksum.
    groups: BTreeMap<(u64, Reverse<Shape>, u32), (Label, usize)>,
    pub has_met_parity: bool,
    pub scanned_bytes: u64,
    is_in_group: bool,
    /// Where the last damage ends, the last intact record after which no group was open, and the
    /// last trusted record.
    damage_end: u64,
    settled_end: u64,
    trusted_end: u64,
}

impl LabelScanner {
    /// Scans until any group that starts at the position of `input` is known. Gives the position
    /// before which no unknown group starts.
    pub fn scan(&mut self, input: &mut PeekReader<impl Input>) -> Result<u64> {
        let start = input.position();
        self.scanner.position = self.scanner.position.max(start);
        while self.starts().next().is_some_and(|first| first < start) {
            self.groups.pop_first();
        }
        loop {
            if self.trusted_end > start {
                return Ok(self.trusted_end);
            }
            if self.damage_end <= start && self.settled_end >= start + STRIDE {
                return Ok(self.settled_end);
            }
            let position = self.scanner.position;
            if position >= start + MAX_DISTANCE + STRIDE || self.groups.len() >= MAX_GROUPS {
                return Ok(position.min(start + STRIDE));
            }
            let Some((_, find)) = self.scanner.next(input)? else { return Ok(position) };
            let end = self.scanner.position;
            self.scanned_bytes += end - position;
            match find {
                Find::Parity(label) => self.add(label, position..end, start),
                Find::FrameHeader => self.is_in_group = false,
                Find::Junk(_)
                | Find::Block { bytes: None, .. }
                | Find::End { frame_length: None, .. } => self.damage_end = end,
                Find::Block { header: Some(_), .. } | Find::Catalogue(..) | Find::End { .. }
                    if self.is_in_group => {}
                _ => self.settled_end = end,
            }
        }
    }

    fn add(&mut self, label: Label, packet: std::ops::Range<u64>, earliest: u64) {
        (self.has_met_parity, self.is_in_group) = (true, true);
        let start = match label.shape.size {
            0 => packet.start.checked_sub(FRAME_HEADER as u64),
            _ => label.group_start(packet.start),
        };
        let Some(start) = start.filter(|&start| start >= earliest) else { return };
        let key = (start, Reverse(label.shape), label.group_checksum);
        let (_, count) = self.groups.entry(key).or_insert((label, 0));
        *count += 1;
        if label == label.closing() {
            self.settled_end = packet.end;
            if *count >= TRUSTED_LABELS {
                self.trusted_end = packet.end;
            }
        }
    }

    /// Where the known groups start, in order.
    pub fn starts(&self) -> impl Iterator<Item = u64> {
        self.groups.keys().map(|&(start, ..)| start)
    }

    /// Takes a label for each group that starts at `start`, the largest group first. An announcement comes last.
    pub fn take_at(&mut self, start: u64) -> Vec<Label> {
        let next = || Some(self.groups.first_entry().filter(|it| it.key().0 == start)?.remove().0);
        std::iter::from_fn(next).collect()
    }
}
