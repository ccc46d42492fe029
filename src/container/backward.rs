//! Finding frames from the end of a file, without reading their blocks.
//!
//! Whatever does not add up gives `None`. Reading forwards then says what is wrong, and where.

use super::index::{Entry, MAX_ENTRIES};
use super::padding;
use super::record::{
    self, Body, COMPACT_LIMITS, EndHeader, FOOTER, FRAME_HEADER, HEADER, Header, INDEX_ENTRY,
    MAGIC, MAX_COMPACT_HEADER,
};
use crate::error::Result;
use crate::input::Input;
use crate::parity::{LABEL, Label};
use crate::version::Version;
use crate::wire::{Source, checked, little_endian};
use crate::{base, far};
use std::ops::{Range, RangeInclusive};

/// What the notices at the front of a body ask for.
#[derive(Clone, Copy, Debug, Default)]
#[allow(missing_docs, reason = "only the command uses it")]
pub struct Needs {
    pub window: Option<u64>,
    pub base_size: Option<u64>,
    pub base_identity: Option<u64>,
}

impl Needs {
    /// Only the front of the body has to be there.
    pub(crate) fn of(version: Option<Version>, body: &[u8]) -> Needs {
        let Some(version) = version.filter(|&version| version >= Version::Third) else {
            return Needs::default();
        };
        let body = &mut Source(body);
        let notice = far::Notice::read(body, version).unwrap_or_default();
        // A block that is all far copies has only their list left, which may start like a notice.
        let has_own_bytes = body.0.len() != notice.list_size;
        let older = base::read_notice(body).ok().flatten().filter(|_| has_own_bytes);
        Needs {
            window: notice.window().map(|size| size.bytes()),
            base_size: notice.base_size().or(older),
            base_identity: notice.base_identity,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Frame {
    /// What its first block needs.
    pub needs: Needs,
    /// Its percentage of parity.
    pub parity: Option<u8>,
    /// Its place in the archive.
    pub extent: Range<u64>,
    pub original_size: u64,
    pub blocks: u64,
    /// What it adds to the identity of its archive.
    pub identity: u64,
    /// Where the last piece of its catalogue starts in it, if the catalogue is closed.
    pub catalogue: Option<u64>,
    /// Unknown if the start of the frame is damaged.
    pub version: Option<Version>,
    /// Its id, and the blocks that reading can start at, unless it is compact.
    pub index: Option<(u32, Vec<Entry>)>,
}

/// The frame that ends at `end`, or whose padding does.
pub(crate) fn frame_before(input: &mut impl Input, end: u64) -> Result<Option<Frame>> {
    // The first of the zeros may be the frame's own. In a footer, its length is not all zeros.
    let earliest = earliest_padding(input, end)?;
    for end in earliest..=end.min(earliest + FOOTER as u64) {
        if let Some(frame) = full_frame_before(input, end)? {
            return Ok(Some(frame));
        }
    }
    compact_frame_before(input, earliest..=end)
}

/// Where the longest padding that could end at `end` starts.
fn earliest_padding(input: &mut impl Input, end: u64) -> Result<u64> {
    let (mut start, limit) = (end, end.saturating_sub(padding::MAX_SIZE as u64));
    while start > limit && start.is_multiple_of(padding::UNIT as u64) {
        let bytes = read_before(input, start, padding::UNIT)?;
        let zeros = bytes.iter().rev().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            break;
        }
        start -= zeros as u64;
    }
    Ok(start.max(limit))
}

/// The length that `bytes` give their frame, if they are one end record that matches its checksums.
pub(crate) fn frame_length(bytes: &[u8]) -> Option<u64> {
    read_end_record(bytes).map(|(_, _, length)| length)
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

fn full_frame_before(input: &mut impl Input, end: u64) -> Result<Option<Frame>> {
    let closing = Label::read(&read_before(input, end, LABEL)?).ok();
    let Some(label) = closing.filter(|it| it.shape.ends_frame() && it.number == it.shape.packets())
    else {
        return indexed_before(input, end);
    };
    let frame = indexed_before(input, end.saturating_sub(label.shape.record_size() as u64))?;
    let parity = Some(label.shape.percent);
    Ok(frame.map(|frame| Frame { extent: frame.extent.start..end, parity, ..frame }))
}

/// The frame whose end record ends at `end`.
fn indexed_before(input: &mut impl Input, end: u64) -> Result<Option<Frame>> {
    let footer = read_before(input, end, FOOTER)?;
    let [entries, length] =
        [0..2, 2..10].map(|field| footer.get(field).map_or(u64::MAX, little_endian));
    if entries > MAX_ENTRIES || length > end {
        return Ok(None);
    }
    let record = read_before(input, end, HEADER + entries as usize * INDEX_ENTRY + FOOTER)?;
    let Some((header, mut index, length)) = read_end_record(&record) else { return Ok(None) };
    let Some(start) = end.checked_sub(length) else { return Ok(None) };

    let EndHeader { frame_id, original_size, blocks, .. } = header;
    let in_order = |a: &Entry, b: &Entry| a.offset < b.offset && a.position < b.position;
    let limits =
        Entry { offset: original_size, position: length.saturating_sub(record.len() as u64) };
    let is_possible = (0..=limits.position / HEADER as u64).contains(&blocks)
        && (blocks..=blocks.saturating_mul(Version::LATEST.max_block() as u64))
            .contains(&original_size)
        && index.iter().chain([&limits]).is_sorted_by(|a, b| in_order(a, b));
    if !is_possible {
        return Ok(None);
    }
    const FRONT: usize = FRAME_HEADER + LABEL + HEADER + far::MAX_NOTICE + base::MAX_NOTICE;
    let size = length.min(FRONT as u64);
    let front = read_before(input, start + size, size as usize)?;
    let has_parity = front.get(FRAME_HEADER..).is_some_and(|bytes| Label::read(bytes).is_ok());
    let first = FRAME_HEADER + if has_parity { LABEL } else { 0 };
    // A damaged start spoils only the first block, but an intact one must be this frame's.
    let byte = front.strip_prefix(&MAGIC).and_then(<[u8]>::first);
    let Ok(version) = byte.map(|&byte| Version::numbered(byte)).transpose() else {
        return Ok(None);
    };
    let is_first =
        front.get(first..).and_then(|bytes| Header::read(bytes).ok()).map(|read| match read {
            Header::Block(first) => first.frame_id == frame_id && first.offset == 0,
            Header::Catalogue(_) => false,
            Header::End(end) => end == header && has_parity,
        });
    if is_first == Some(false) || blocks == 0 && !has_parity {
        return Ok(None);
    }
    if version.is_none() {
        index.insert(0, Entry { offset: 0, position: first as u64 });
    }
    let catalogue = match Header::read(&read_before(input, end - record.len() as u64, HEADER)?) {
        Ok(Header::Catalogue(it)) if it.frame_id == frame_id && it.body.size == 0 => {
            Some(it.offset)
        }
        _ => None,
    };
    Ok(Some(Frame {
        needs: Needs::of(version, front.get(first + HEADER..).unwrap_or_default()),
        parity: None,
        extent: start..end,
        original_size,
        blocks,
        identity: header.identity(),
        catalogue,
        version,
        index: Some((frame_id, index)),
    }))
}

/// A compact frame has no footer, but it is short, and its header says which of `ends` it has.
fn compact_frame_before(
    input: &mut impl Input,
    ends: RangeInclusive<u64>,
) -> Result<Option<Frame>> {
    let (end, zeros) = (*ends.end(), (ends.end() - ends.start()) as usize);
    let mut searched = 0;
    while searched < MAX_COMPACT_HEADER + COMPACT_LIMITS.max_body() + zeros {
        let window = read_before(input, end, 4 * searched.max(16))?;
        if window.len() <= searched {
            break;
        }
        for at in (0..window.len() - searched).rev().filter(|&at| window[at] == MAGIC[0]) {
            let start = end - (window.len() - at) as u64;
            if let Ok((body, header_size)) = Body::read_compact(&window[at..])
                && let extent = (start..start + (header_size + body.size) as u64)
                && ends.contains(&extent.end)
            {
                let version =
                    record::version_and_form(window[at + MAGIC.len()]).ok().map(|it| it.0);
                let (bytes, original_size) =
                    (&window[at + header_size..][..body.size], body.original_size as u64);
                return Ok(body.matches(bytes).then(|| Frame {
                    needs: Needs::of(version, bytes),
                    extent,
                    original_size,
                    blocks: original_size.min(1),
                    identity: body.identity(),
                    version,
                    ..Frame::default()
                }));
            }
        }
        searched = window.len();
    }
    Ok(None)
}

/// The `size` bytes before `end`, or as many as there are. None at all if the input has shrunk.
fn read_before(input: &mut impl Input, end: u64, size: usize) -> Result<Vec<u8>> {
    let start = end.saturating_sub(size as u64);
    let (mut bytes, mut filled) = (vec![0; (end - start) as usize], 0);
    input.fill(&mut bytes, start, &mut filled)?;
    if filled < bytes.len() {
        bytes.clear();
    }
    Ok(bytes)
}
