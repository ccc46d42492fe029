//! Finding frames from the end of a file, without reading their blocks.
//!
//! Whatever does not add up gives `None`. A walk forwards then says what is wrong, and where.

use super::ledger::{Entry, MAX_ENTRIES};
use super::record::{
    self, Body, EndHeader, FOOTER, FRAME_HEADER, HEADER, Header, INDEX_ENTRY,
    LONGEST_COMPACT_HEADER, MAGIC,
};
use super::{MAX_BLOCK, MAX_BODY};
use crate::error::{Error, Result};
use crate::wire::{Source, checked, little_endian, read_up_to};
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

#[derive(Clone, Debug)]
pub(crate) struct Frame {
    /// Its place in the archive.
    pub extent: Range<u64>,
    pub original_size: u64,
    pub blocks: u64,
    /// The end header and index, unless it is compact.
    pub end: Option<(EndHeader, Vec<Entry>)>,
}

/// The frame that ends at `end`.
pub(crate) fn frame_before(input: &mut (impl Read + Seek), end: u64) -> Result<Option<Frame>> {
    match full_frame_before(input, end)? {
        None => compact_frame_before(input, end),
        frame => Ok(frame),
    }
}

/// Whether `bytes` are one end record that matches its checksums.
pub(crate) fn is_end_record(bytes: &[u8]) -> bool {
    read_end_record(bytes).is_some()
}

/// The header, the index and the frame's length.
fn read_end_record(bytes: &[u8]) -> Option<(EndHeader, Vec<Entry>, u64)> {
    let Ok(Header::End(header)) = Header::read(bytes) else { return None };
    let mut rest = Source(checked(&bytes[HEADER..]).ok()?);
    let entry = |_| Some(Entry { offset: rest.int(8).ok()?, position: rest.int(8).ok()? });
    let index: Vec<Entry> = (0..header.entries()).map(entry).collect::<Option<_>>()?;
    let (entries, length) = (rest.int(2).ok()?, rest.int(8).ok()?);
    (rest.0.is_empty() && entries == index.len() as u64).then_some((header, index, length))
}

fn full_frame_before(input: &mut (impl Read + Seek), end: u64) -> Result<Option<Frame>> {
    let footer = read_before(input, end, FOOTER)?;
    let [entries, length] =
        [0..2, 2..10].map(|field| footer.get(field).map_or(u64::MAX, little_endian));
    if entries > MAX_ENTRIES || length > end {
        return Ok(None);
    }
    let record = read_before(input, end, HEADER + entries as usize * INDEX_ENTRY + FOOTER)?;
    let Some((header, index, length)) = read_end_record(&record) else { return Ok(None) };
    let Some(start) = end.checked_sub(length) else { return Ok(None) };

    let EndHeader { original_size, blocks, .. } = header;
    let in_order = |a: &Entry, b: &Entry| a.offset < b.offset && a.position < b.position;
    let limits =
        Entry { offset: original_size, position: length.saturating_sub(record.len() as u64) };
    let is_possible = (1..=limits.position / HEADER as u64).contains(&blocks)
        && (blocks..=blocks.saturating_mul(MAX_BLOCK as u64)).contains(&original_size)
        && index.iter().chain([&limits]).is_sorted_by(|a, b| in_order(a, b));
    if !is_possible {
        return Ok(None);
    }
    let front = read_before(input, start + (FRAME_HEADER + HEADER) as u64, FRAME_HEADER + HEADER)?;
    let is_its_start = front.starts_with(&MAGIC)
        && front.get(MAGIC.len()).is_some_and(|&version| record::is_compact(version) == Ok(false))
        && matches!(Header::read(&front[FRAME_HEADER..]),
            Ok(Header::Block(first)) if first.frame_id == header.frame_id && first.offset == 0);
    let frame = Frame { extent: start..end, original_size, blocks, end: Some((header, index)) };
    Ok(is_its_start.then_some(frame))
}

/// A compact frame has no footer, but it is short, and its header says where it ends.
fn compact_frame_before(input: &mut (impl Read + Seek), end: u64) -> Result<Option<Frame>> {
    let mut searched = 0;
    while searched < LONGEST_COMPACT_HEADER + MAX_BODY {
        let window = read_before(input, end, 4 * searched.max(16))?;
        if window.len() <= searched {
            break;
        }
        for at in (0..window.len() - searched).rev().filter(|&at| window[at] == MAGIC[0]) {
            if let Ok((body, header_size)) = Body::read_compact(&window[at..])
                && at + header_size + body.size == window.len()
            {
                let extent = end - (window.len() - at) as u64..end;
                let original_size = body.original_size as u64;
                let frame =
                    Frame { extent, original_size, blocks: original_size.min(1), end: None };
                return Ok(body.matches(&window[at + header_size..]).then_some(frame));
            }
        }
        searched = window.len();
    }
    Ok(None)
}

/// The `size` bytes before `end`, or as many as there are. None at all if the input has shrunk.
fn read_before(input: &mut (impl Read + Seek), end: u64, size: usize) -> Result<Vec<u8>> {
    let start = end.saturating_sub(size as u64);
    let mut bytes = vec![0; (end - start) as usize];
    input.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
    if read_up_to(input, &mut bytes)? < bytes.len() {
        bytes.clear();
    }
    Ok(bytes)
}
