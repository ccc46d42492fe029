//! Following the parity of a frame while it is read: where its records belong, and what they must hold.

use super::record::{FRAME_HEADER, frame_header};
use crate::error::{At, Fault, Result};
use crate::input::{Input, PeekReader};
use crate::parity::{self, LABEL, Label, MAX_GROUP, Shape, Turn};
use crate::version::Version;
use crate::wire::Sink;

#[derive(Debug, Default)]
pub(crate) struct ParityChecker {
    /// Whether every byte of a record is checked, and not just its first and last labels. That goes for a
    /// catalogue too. No body of a frame with parity may then be skipped.
    pub checks_all: bool,
    /// Unknown if the frame has no parity, or was entered in the middle.
    group: Option<Group>,
}

#[derive(Clone, Copy, Debug)]
struct Group {
    start: u64,
    percent: u8,
    is_first: bool,
}

impl ParityChecker {
    pub fn leave_frame(&mut self, input: &mut PeekReader<impl Input>) {
        (self.group, input.consumed) = (None, None);
    }

    pub fn is_announced(&self) -> bool {
        self.group.is_some()
    }

    /// Passes the announcement that follows the frame header, and gives its percentage.
    pub fn pass_announcement(
        &mut self,
        input: &mut PeekReader<impl Input>,
        version: Version,
    ) -> Result<u8> {
        let start = input.position();
        let Label { shape, .. } = Label::read(input.need(LABEL)?).at(start)?;
        Fault::Parity.unless(shape.size == 0).at(start)?;
        let (start, percent) = (start - FRAME_HEADER as u64, shape.percent);
        self.group = Some(Group { start, percent, is_first: true });
        input.consumed = self.checks_all.then(|| frame_header(version).to_vec());
        input.consume(LABEL);
        Ok(percent)
    }

    /// Fails if the group would be too large once it reaches `end`.
    pub fn check_size(&self, end: u64) -> Result<(), Fault> {
        Fault::Parity.unless(self.group.is_none_or(|group| end - group.start <= MAX_GROUP as u64))
    }

    pub fn pass_record(&mut self, input: &mut PeekReader<impl Input>, is_last: bool) -> Result<()> {
        let start = input.position();
        let first = Label::read(input.need(LABEL)?).at(start)?;
        let shape = self.group.map_or(first.shape, |group| Shape {
            size: (start - group.start) as usize,
            percent: group.percent,
            turn: Turn::of(group.is_first, is_last),
        });
        let is_due = first.shape == shape && shape.ends_frame() == is_last && shape.size > 0;
        Fault::Parity.unless(is_due && first.number == 0).at(start)?;

        // If the last record was cut short, the bytes that it claims may be other archives. After
        // any other record, the next header shows that nothing is missing.
        let closing = &input.need(shape.record_size())?[shape.closing()..];
        if is_last && Label::read(closing) != Ok(first.closing()) {
            return Err(Fault::Parity.at(start + shape.closing() as u64));
        }
        if let Some(group) = &input.consumed {
            let mut expected = Sink::default();
            parity::write_record(group, shape.percent, shape.turn, &mut expected);
            let (expected, found) = (expected.bytes(), input.buffered());
            if !found.starts_with(expected) {
                let alike = found.iter().zip(expected).take_while(|(a, b)| a == b).count();
                return Err(Fault::Parity.at(start + alike as u64));
            }
        }
        input.consume(shape.record_size());
        input.consumed.iter_mut().for_each(Vec::clear);
        let next = |group| Group { start: input.position(), is_first: false, ..group };
        self.group = self.group.filter(|_| !is_last).map(next);
        Ok(())
    }
}
