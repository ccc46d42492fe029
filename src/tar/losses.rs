//! Naming the members that a recovery has lost, by the headers that it saved and by any catalogue.

use super::{Member, Parser, RECORD};
use std::collections::BTreeMap;
use std::ops::Range;

/// The most members that are named, and the most bytes of their names.
const MAX_MEMBERS: usize = 1 << 16;
const MAX_NAMES: usize = 16 << 20;

#[derive(Default)]
pub(crate) struct LostMembers {
    parser: Parser,
    last_member: Member,
    /// The end of the bytes that were last saved.
    saved_end: u64,
    /// Once a header has been lost: the records of zeros that have stood in the place of one since the last member.
    false_ends: Option<Vec<Range<u64>>>,
    /// By their offsets.
    names: BTreeMap<u64, Vec<u8>>,
    names_size: usize,
}

impl LostMembers {
    /// Takes the next bytes that were saved. A gap before them has cut into the last member, or lies after it.
    ///
    /// Gives the records of zeros that tar, searching for a header after a lost one, would take for the end.
    pub fn follow(&mut self, bytes: &[u8], offset: u64) -> Vec<Range<u64>> {
        let mut false_ends = Vec::new();
        if offset < self.saved_end {
            return false_ends;
        }
        self.lose_up_to(offset);
        self.saved_end = offset + bytes.len() as u64;
        // After a gap or a record that is no header, the next record is tried.
        while self.parser.position < self.saved_end {
            if self.parser.position < offset {
                self.false_ends.get_or_insert_default();
            }
            if self.parser.position < offset || self.parser.is_done() {
                self.parser =
                    Parser::at(self.parser.position.max(offset).next_multiple_of(RECORD as u64));
            }
            self.parser.feed(bytes, offset, &mut |member| {
                self.last_member = member;
                false_ends.extend(self.false_ends.iter_mut().flat_map(|ends| ends.drain(..)));
            });
            if let Some(ends) = self.false_ends.as_mut().filter(|it| it.len() < MAX_MEMBERS)
                && self.parser.is_at_zeros()
            {
                let (start, end) = (self.parser.position - RECORD as u64, self.parser.position);
                let joined = ends.pop_if(|last| last.end == start);
                ends.push(joined.map_or(start, |last| last.start)..end);
            }
        }
        false_ends
    }

    /// Notes that the bytes from the last saved ones up to `end` are lost.
    pub fn lose_up_to(&mut self, end: u64) {
        let member = std::mem::take(&mut self.last_member);
        self.add_if_in(&member, &[self.saved_end..end; 1]);
        self.last_member = member;
    }

    /// Names `member` if it overlaps one of the `lost` ranges, which are in order.
    pub fn add_if_in(&mut self, member: &Member, lost: &[Range<u64>]) {
        let Range { start, end } = member.extent;
        let next = lost.get(lost.partition_point(|range| range.end <= start));
        let has_room = self.names.len() < MAX_MEMBERS && self.names_size < MAX_NAMES;
        if next.is_some_and(|range| range.start < end.min(range.end))
            && has_room
            && !member.is_global
        {
            self.names_size += member.name.len();
            self.names.insert(start, member.name.clone());
        }
    }

    pub fn into_names(self) -> Vec<Vec<u8>> {
        self.names.into_values().collect()
    }
}
