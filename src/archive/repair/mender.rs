//! A reader that gives an archive with each group mended, where its parity allows. All else passes as it is.

use super::lookahead::Lookahead;
use super::scout::Scout;
use super::{Repair, cut};

use crate::container::record::{FRAME_HEADER, HEADER, Header};
use crate::parity::{self, Damage, LABEL, LARGEST_GROUP, Label, Shape, Turn};
use crate::wire::Sink;
use std::io::{self, Read};
use std::ops::Range;

/// The furthest that a label can lie from the start of its group.
const REACH: u64 = 2 * LARGEST_GROUP as u64 + (1 << 20);

/// Where no label is found, the scout goes so much further, and so much is then let through.
const STRIDE: u64 = 4 << 20;

/// Only forged labels come to so many groups within reach.
const MOST_GROUPS: usize = 1 << 19;

pub(in crate::archive) struct Mender<R> {
    input: Lookahead<R>,
    scout: Scout,
    /// What is to be given next: these bytes of the input, and then the rest of `record`.
    ready: Range<u64>,
    record: io::Cursor<Vec<u8>>,
    /// Where the input goes on after those, and so where a group would start.
    settled: u64,
    /// The percentage of the current frame, if a record of it has been passed and more are to come.
    percent: Option<u8>,
    pub repair: Repair,
    /// The start of the first group that could not be mended.
    pub failed_at: Option<u64>,
}

impl<R: Read> Mender<R> {
    pub fn new(input: R) -> Mender<R> {
        Mender {
            input: Lookahead::new(input),
            scout: Scout::default(),
            ready: 0..0,
            record: io::Cursor::default(),
            settled: 0,
            percent: None,
            repair: Repair::default(),
            failed_at: None,
        }
    }

    pub fn has_met_parity(&self) -> bool {
        self.scout.has_met_parity
    }

    /// Settles some more of the input, unless it has ended.
    fn advance(&mut self) -> io::Result<bool> {
        let start = self.settled;
        self.input.forget_before(start);
        self.ready = start..start;
        self.scout.position = self.scout.position.max(start);
        self.scout.groups = self.scout.groups.split_off(&start);
        let mut has_more = true;
        while has_more
            && self.scout.plain_until <= start
            && !self.scout.groups.contains_key(&start)
            && self.scout.position < start + REACH + STRIDE
            && self.scout.groups.len() < MOST_GROUPS
        {
            has_more = self.scout.step(&mut self.input, start)?;
        }
        let percent = self.percent.take();
        let next_group = self.scout.groups.first_key_value().map(|(&first, _)| first);
        if self.scout.plain_until > start {
            self.let_through(self.scout.plain_until);
        } else if let Some(label) = self.scout.groups.remove(&start) {
            self.restore(label.shape, Some(label))?;
        } else if let Some(shape) =
            self.unlabelled_group(percent, next_group.unwrap_or(u64::MAX))?
        {
            self.restore(shape, None)?;
        } else {
            self.let_through(next_group.unwrap_or(if has_more {
                start + STRIDE
            } else {
                self.scout.position
            }));
        }
        Ok(self.settled > start)
    }

    fn let_through(&mut self, end: u64) {
        (self.ready, self.settled) = (self.settled..end, end);
    }

    /// A frame's last group needs no label to be found, if its headers lead to an end record before `limit`.
    fn unlabelled_group(
        &mut self,
        mut percent: Option<u8>,
        limit: u64,
    ) -> io::Result<Option<Shape>> {
        let (start, mut at) = (self.settled, self.settled);
        let limit = limit.min(start + LARGEST_GROUP as u64);
        let turn = Turn::of(percent.is_none(), true);
        if percent.is_none() {
            at += (FRAME_HEADER + LABEL) as u64;
            percent = Label::read(self.input.get(at - LABEL as u64..at)?)
                .ok()
                .map(|label| label.shape.percent);
        }
        while let Some(percent) = percent.filter(|_| at < limit) {
            match Header::read(self.input.get(at..at + HEADER as u64)?) {
                Ok(Header::Block(block)) => at += (HEADER + block.body.size) as u64,
                Ok(Header::End(header)) => {
                    let end = at + header.record_size() as u64;
                    let is_there = end <= limit && !self.input.get(end - 1..end)?.is_empty();
                    return Ok(is_there.then_some(Shape {
                        size: (end - start) as usize,
                        percent,
                        turn,
                    }));
                }
                Err(_) => break,
            }
        }
        Ok(None)
    }

    /// Mends the group that comes next, and makes its record anew.
    fn restore(&mut self, shape: Shape, label: Option<Label>) -> io::Result<()> {
        let (start, middle) = (self.settled, self.settled + shape.size as u64);
        let bytes =
            self.input.get(start..middle + (shape.record_size() + cut::LOOKAHEAD) as u64)?;
        let (group, rest) = bytes.split_at_mut(shape.size);
        let record = &rest[..cut::length_of_record(rest, shape)];
        let end = middle + record.len() as u64;
        self.percent = (!shape.ends_frame()).then_some(shape.percent);
        let damage = match label {
            Some(label) => parity::mend(group, record, &label),
            None => Some(Damage { bytes: 0, shards: shape.packets() }),
        };
        let Some(damage) = damage else {
            self.failed_at = self.failed_at.or(Some(start));
            self.let_through(end);
            return Ok(());
        };
        let mut new = Sink::default();
        parity::write_record(group, shape.percent, shape.turn, &mut new);
        let alike = new.bytes().iter().zip(record).filter(|(new, old)| new == old).count();
        let Repair { mended, lost_shards, spare_shards } = &mut self.repair;
        *mended += (damage.bytes + new.len() - alike) as u64;
        if damage.shards as u64 * *spare_shards >= *lost_shards * shape.packets() as u64 {
            (*lost_shards, *spare_shards) = (damage.shards as u64, shape.packets() as u64);
        }
        (self.ready, self.record, self.settled) =
            (start..middle, io::Cursor::new(new.into_vec()), end);
        Ok(())
    }
}

impl<R: Read> Read for Mender<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let got = (&*self.input.get(self.ready.clone())?).read(buffer)?;
            self.ready.start += got as u64;
            let got = if got > 0 { got } else { self.record.read(buffer)? };
            if got > 0 || buffer.is_empty() || !self.advance()? {
                return Ok(got);
            }
        }
    }
}
