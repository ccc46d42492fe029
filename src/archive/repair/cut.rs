//! Telling a parity record that was cut short from one that is damaged. Anything may have been appended
//! after a cut, and must not be overwritten as damage.

use crate::container::padding;
use crate::container::record::{HEADER, MAGIC};
use crate::container::search::{Candidate, candidate, next_candidate};
use crate::parity::{LABEL, Shape, is_intact_packet};

/// How many bytes after a record are needed to judge what follows it.
pub(super) const LOOKAHEAD: usize = padding::UNIT + HEADER;

/// How many bytes at the front of `found` are the record, whose right bytes are `expected`. They lie
/// at `position` in the archive, and labels show other groups to start at `group_starts`, in order.
pub(super) fn length_of_record(
    found: &[u8],
    expected: &[u8],
    shape: Shape,
    position: u64,
    group_starts: impl Iterator<Item = u64>,
) -> usize {
    let has_label = |&at: &usize| found.get(at..at + LABEL) == Some(&expected[at..at + LABEL]);
    let labels = (0..=shape.packets()).map(|number| number * shape.packet_size());
    let last_label = labels.rev().find(has_label).unwrap_or(0);
    let alike = found[last_label..].iter().zip(&expected[last_label..]);
    let matched = last_label + alike.take_while(|(a, b)| a == b).count();

    // The first bytes of an appended archive may match the record by chance.
    let earliest = matched.saturating_sub(MAGIC.len());
    let places = group_starts.filter_map(|start| start.checked_sub(position + earliest as u64));
    let next_group = places.map(|place| earliest + place as usize).next();
    let next_header = next_header(found, last_label, earliest);
    let next = next_group.into_iter().chain(next_header).min();
    if let Some(at) = next.filter(|&at| at < expected.len()) {
        return at.min(matched);
    }
    let is_in_place = found.get(expected.len()..).is_some_and(|rest| {
        rest.is_empty()
            || next == Some(expected.len())
            || padding::begins(rest, position + expected.len() as u64)
            || !shape.ends_frame()
    });
    if is_in_place { expected.len() } else { matched }
}

/// The first place from `earliest` on where a frame, a block or an end record seems to start. The
/// search begins at the packet `at`.
fn next_header(bytes: &[u8], mut at: usize, earliest: usize) -> Option<usize> {
    loop {
        at += next_candidate(&bytes[at..], bytes.len())?;
        match candidate(&bytes[at..]) {
            // The parity of a tiny group can repeat that group's headers.
            Some(Candidate::Parity(label)) if is_intact_packet(&label, &bytes[at..]) => {
                at = bytes.len().min(at + label.packet_size())
            }
            Some(Candidate::Parity(_)) => at += 1,
            _ if at < earliest => at += 1,
            _ => return Some(at),
        }
    }
}
