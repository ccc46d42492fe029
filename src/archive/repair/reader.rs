//! An input that gives an archive with each group repaired, where its parity allows. All else passes as it is.

use super::labels::LabelScanner;
use super::{Repair, cut};
use crate::container::backward;
use crate::container::record::{FRAME_HEADER, HEADER, Header};
use crate::error::Result;
use crate::input::{Input, PeekReader};
use crate::parity::{self, Damage, LABEL, MAX_GROUP, Shape, Turn};
use crate::wire::Sink;
use std::io::{self, Read};

/// Attempts that fail may take in this many times the bytes scanned. Without a limit, forged labels
/// would have the same bytes summed over and over.
const MAX_WASTE: u64 = 16;

/// What becomes of the bytes at the front of the input: `kept` of them pass, with any damage undone,
/// and the next `replaced` give way to a `record` of parity that is made anew.
#[derive(Default)]
pub(super) struct Span {
    pub kept: usize,
    pub replaced: usize,
    pub record: Vec<u8>,
    pub damage: Damage,
}

pub(in crate::archive) struct RepairReader<I> {
    pub input: PeekReader<I>,
    labels: LabelScanner,
    pub(super) span: Span,
    /// How much of the span has been read.
    given: usize,
    /// The percentage of the current frame, if a record of it has been passed and more are to come.
    percent: Option<u8>,
    /// Whether the last record was cut short. Labels after it may then be strays or its own rest, and must
    /// not give a group that is mostly made anew from them.
    is_after_cut: bool,
    wasted_bytes: u64,
    pub repair: Repair,
}

impl<I: Input> RepairReader<I> {
    pub fn new(input: I) -> RepairReader<I> {
        RepairReader {
            input: PeekReader::new(input),
            labels: LabelScanner::default(),
            span: Span::default(),
            given: 0,
            percent: None,
            is_after_cut: false,
            wasted_bytes: 0,
            repair: Repair::default(),
        }
    }

    pub fn has_met_parity(&self) -> bool {
        self.labels.has_met_parity
    }

    /// Moves on to the next span, unless the input has ended.
    pub(super) fn next_span(&mut self) -> Result<bool> {
        let Span { kept, replaced, .. } = std::mem::take(&mut self.span);
        self.input.consume(kept + replaced);
        self.given = 0;
        let (start, known_until) = (self.input.position(), self.labels.scan(&mut self.input)?);
        if !self.restore_group()? {
            let end = self.labels.starts().next().map_or(known_until, |it| it.min(known_until));
            self.span.kept = (end - start) as usize;
        }
        Ok(self.span.kept > 0)
    }

    /// Tries the groups that seem to start at the front of the input, and makes a span of the first that works.
    fn restore_group(&mut self) -> Result<bool> {
        let mut labels = self.labels.take_at(self.input.position());
        let announced = labels.pop_if(|label| label.shape.size == 0).map(|it| it.shape.percent);
        let intact = match (self.percent.take(), announced) {
            (Some(percent), _) => self.intact_last_group(percent, Turn::Last)?,
            (_, Some(percent)) => self.intact_last_group(percent, Turn::Only)?,
            _ => None,
        };
        // An older version's record must not turn a whole frame back. Only its version byte has no checksum.
        let whole_frame = intact.filter(|shape| shape.turn == Turn::Only);
        for label in labels {
            let Shape { size, .. } = label.shape;
            let max_bytes = match whole_frame {
                _ if self.is_after_cut && whole_frame.is_none() => size / 8,
                Some(whole) if size < whole.size + whole.record_size() => 1,
                _ => usize::MAX,
            };
            if !self.may_try() {
                break;
            }
            let bytes = self.input.peek(size + label.shape.record_size())?;
            let (group, record) = bytes.split_at_mut(size);
            match parity::repair(group, record, &label, max_bytes) {
                Some(damage) => return self.replace_record(label.shape, damage).map(|()| true),
                None => self.wasted_bytes += (size + record.len()) as u64,
            }
        }
        let Some(shape) = intact else { return Ok(false) };
        let damage = Damage { shards: shape.packets(), ..Damage::default() };
        self.replace_record(shape, damage).map(|()| true)
    }

    fn may_try(&self) -> bool {
        self.wasted_bytes <= MAX_WASTE * self.labels.scanned_bytes
    }

    /// A frame's last group needs no label if it is intact, since its headers lead to the end record.
    fn intact_last_group(&mut self, percent: u8, turn: Turn) -> Result<Option<Shape>> {
        let (start, mut digest) = (self.input.position(), 0);
        let mut size = if turn == Turn::Only { FRAME_HEADER + LABEL } else { 0 };
        while size < MAX_GROUP && self.may_try() {
            let at = start + size as u64;
            match Header::read(self.input.peek_at(at, HEADER)?) {
                Ok(header @ (Header::Block(it) | Header::Catalogue(it))) => {
                    size += HEADER + it.body.size;
                    if !it.body.matches(self.input.peek_at(at + HEADER as u64, it.body.size)?) {
                        break;
                    } else if let Header::Block(_) = header {
                        digest = it.body.added_to(digest);
                    }
                }
                Ok(Header::End(end)) => {
                    let length = backward::frame_length(self.input.peek_at(at, end.record_size())?);
                    size += end.record_size();
                    let is_whole = length == Some(size as u64) && digest == end.digest;
                    if size <= MAX_GROUP && (is_whole || turn == Turn::Last && length.is_some()) {
                        return Ok(Some(Shape { size, percent, turn }));
                    }
                    break;
                }
                Err(_) => break,
            }
        }
        self.wasted_bytes += size as u64;
        Ok(None)
    }

    /// Makes the span for the group at the front of the input, which is intact by now.
    fn replace_record(&mut self, shape: Shape, damage: Damage) -> Result<()> {
        let position = self.input.position() + shape.size as u64;
        let bytes = self.input.peek(shape.size + shape.record_size() + cut::LOOKAHEAD)?;
        let ((group, found), mut record) = (bytes.split_at(shape.size), Sink::default());
        parity::write_record(group, shape.percent, shape.turn, &mut record);
        let record = record.into_vec();
        let replaced = cut::length_of_record(found, &record, shape, position, self.labels.starts());
        let alike = record.iter().zip(&found[..replaced]).filter(|(new, old)| new == old).count();

        let Repair { mended, lost_shards, spare_shards } = &mut self.repair;
        *mended += (damage.bytes + record.len() - alike) as u64;
        if damage.shards as u64 * *spare_shards >= *lost_shards * shape.packets() as u64 {
            (*lost_shards, *spare_shards) = (damage.shards as u64, shape.packets() as u64);
        }
        self.percent = (!shape.ends_frame()).then_some(shape.percent);
        self.is_after_cut = replaced < record.len();
        self.span = Span { kept: shape.size, replaced, record, damage };
        Ok(())
    }
}

impl<I: Input> Input for RepairReader<I> {
    fn read_from(&mut self, buffer: &mut [u8], _: u64) -> io::Result<usize> {
        if self.given == self.span.kept + self.span.record.len() && !self.next_span()? {
            return Ok(0);
        }
        let mut rest = match self.given.checked_sub(self.span.kept) {
            None => &self.input.buffered()[self.given..self.span.kept],
            Some(given) => &self.span.record[given..],
        };
        rest.read(buffer).inspect(|got| self.given += got)
    }
}
