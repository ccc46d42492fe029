//! Following the parity of a frame during a walk: where its records belong, and what they must hold.

use super::intake::Intake;
use super::record::FRAME_HEADER;
use crate::error::{Fault, Result};
use crate::parity::{self, LABEL, LARGEST_GROUP, Label, Shape, Turn};
use crate::wire::Sink;
use std::io::Read;

/// A record is passed this many bytes at a time.
const STRIDE: usize = 64 << 10;

#[derive(Debug, Default)]
pub(super) struct Protection {
    /// Whether records are compared with what their groups give, and not just passed.
    pub is_checked: bool,
    /// That of the first frame with parity.
    pub first_percent: Option<u8>,
    /// The percentage of this frame, and where its current group starts. Unknown if it has no
    /// parity, or was entered in the middle.
    group: Option<(u8, u64)>,
    /// Whether that group is the frame's first.
    is_first: bool,
    /// The bytes of the current record that are yet to be passed.
    left: usize,
    /// The whole record, if it is checked.
    expected: Sink,
}

impl Protection {
    /// Forgets the frame.
    pub fn leave(&mut self, intake: &mut Intake<impl Read>) {
        (self.group, self.left, intake.copy) = (None, 0, None);
    }

    pub fn is_announced(&self) -> bool {
        self.group.is_some()
    }

    pub fn left(&self) -> usize {
        self.left
    }

    /// Takes the announcement that follows `frame_header`.
    pub fn announce(&mut self, intake: &mut Intake<impl Read>, frame_header: &[u8]) -> Result<()> {
        let start = intake.position;
        let label = Label::read(intake.need(LABEL)?).map_err(|fault| fault.at(start))?;
        Fault::Parity.unless(label.shape.size == 0).map_err(|fault| fault.at(start))?;
        self.group = Some((label.shape.percent, start - FRAME_HEADER as u64));
        self.is_first = true;
        self.first_percent = self.first_percent.or(Some(label.shape.percent));
        intake.copy = self.is_checked.then(|| frame_header.to_vec());
        intake.take();
        Ok(())
    }

    /// Fails if the group would be too large once it reaches `end`.
    pub fn check_reach(&self, end: u64) -> std::result::Result<(), Fault> {
        Fault::Parity
            .unless(self.group.is_none_or(|(_, start)| end - start <= LARGEST_GROUP as u64))
    }

    /// Checks the first label of a record, which [`Protection::pass_record`] must then pass.
    pub fn begin_record(&mut self, intake: &mut Intake<impl Read>, is_last: bool) -> Result<()> {
        let start = intake.position;
        let Label { shape, number, .. } =
            Label::read(intake.need(LABEL)?).map_err(|fault| fault.at(start))?;
        let turn = Turn::of(std::mem::take(&mut self.is_first), is_last);
        let due = self.group.map_or(shape, |(percent, first)| Shape {
            size: (start - first) as usize,
            percent,
            turn,
        });
        Fault::Parity
            .unless(shape == due && shape.ends_frame() == is_last && shape.size > 0 && number == 0)
            .map_err(|fault| fault.at(start))?;
        self.left = shape.record_size();
        self.group =
            self.group.filter(|_| !is_last).map(|(percent, _)| (percent, start + self.left as u64));
        self.expected.truncate(0);
        if let Some(group) = &intake.copy {
            parity::write_record(group, shape.percent, turn, &mut self.expected);
        }
        Ok(())
    }

    pub fn pass_record(&mut self, intake: &mut Intake<impl Read>) -> Result<()> {
        while self.left > 0 {
            let start = intake.position;
            let bytes = intake.need(self.left.min(STRIDE))?;
            if let Some(done) = self.expected.len().checked_sub(self.left) {
                let expected = &self.expected.bytes()[done..][..bytes.len()];
                if bytes != expected {
                    let alike = bytes.iter().zip(expected).take_while(|(a, b)| a == b).count();
                    return Err(Fault::Parity.at(start + alike as u64));
                }
            }
            self.left -= bytes.len();
            intake.take();
            intake.copy.iter_mut().for_each(Vec::clear);
        }
        Ok(())
    }
}
