//! "Frames".

use super::body::Setting;
use super::catalogue::{PIECE_MARKER, Piece};
use super::far::Held;
use super::identity::next_digest;
use super::input::{Input, crc};
use super::parity::Parity;
use super::{Given, Verdict, must, supported};

const MAGIC: [u8; 4] = [0x89, 0x48, 0x0D, 0x0A];
const BLOCK_MARKER: [u8; 4] = [0x89, 0x48, 0x62, 0x9C];
const END_MARKER: [u8; 4] = [0x89, 0x48, 0x65, 0x9C];
const MAX_ORIGINAL: usize = 1_048_576;
pub const MAX_ORIGINAL_IN_LATER_FULL: usize = 8_388_608;
pub const BODY_SLACK: usize = 64;
const MAX_ENTRIES: usize = 4096;

pub struct Block<'a> {
    pub version: u8,
    pub body: &'a [u8],
    pub original: Vec<u8>,
}

#[derive(Default)]
pub struct Frame<'a> {
    pub blocks: Vec<Block<'a>>,
    pub pieces: Vec<Piece<'a>>,
    /// Whether a piece with no body stands directly before the end record.
    pub is_closed: bool,
}

/// What the blocks so far fix of the end record.
#[derive(Default)]
struct Summary {
    frame_id: u32,
    original_size: u64,
    digest: u32,
    /// Each block's offset and position.
    places: Vec<(u64, u64)>,
}

pub fn decode(archive: &[u8], given: Given) -> Verdict<Vec<u8>> {
    Ok(decode_blocks(archive, given)?.into_iter().flat_map(|block| block.original).collect())
}

pub fn decode_blocks<'a>(archive: &'a [u8], given: Given) -> Verdict<Vec<Block<'a>>> {
    Ok(decode_frames(archive, given)?.into_iter().flat_map(|frame| frame.blocks).collect())
}

pub fn decode_frames<'a>(archive: &'a [u8], given: Given) -> Verdict<Vec<Frame<'a>>> {
    let mut input = Input::new(archive);
    let mut frames = Vec::new();
    loop {
        let start = input.position();
        must(input.take(4)? == MAGIC, "a frame starts with the magic number")?;
        let (version, is_compact) = input.flagged()?;
        supported((1..=5).contains(&version))?;
        let setting = Setting::of_body(version, given);
        if is_compact {
            let blocks = vec![compact_frame(&mut input, start, setting)?];
            frames.push(Frame { blocks, ..Frame::default() });
        } else {
            let parity = match version {
                4.. => Parity::announced(&mut input, start, given.checks_parity)?,
                _ => None,
            };
            frames.push(full_frame(&mut input, start, parity, setting, given.checks_parity)?);
        }
        padding(&mut input, archive)?;
        if input.left() == 0 {
            return Ok(frames);
        }
    }
}

fn padding(input: &mut Input, archive: &[u8]) -> Verdict<()> {
    let zeros = archive[input.position()..].iter().take_while(|&&byte| byte == 0).count();
    input.take(zeros)?;
    must(zeros < 1_048_576, "padding is shorter than the limit")?;
    must(zeros == 0 || input.position().is_multiple_of(512), "padding ends at a multiple of 512")
}

fn compact_frame<'a>(input: &mut Input<'a>, start: usize, setting: Setting) -> Verdict<Block<'a>> {
    let (size, body_size) = (input.varint()?, input.varint()?);
    must(size <= MAX_ORIGINAL, "the original size is within the limit")?;
    must(body_size <= MAX_ORIGINAL + BODY_SLACK, "the body size is within the limit")?;
    must((size == 0) == (body_size == 0), "both sizes are 0, or neither")?;
    let header_crc = crc(input.since(start));
    let check = input.u32()?;
    let body = input.take(body_size)?;
    must(check == header_crc ^ crc(body), "a compact frame matches its CRC")?;
    let original = Held::default().decode(body, 0, size, setting)?;
    Ok(Block { version: setting.version, body, original })
}

fn full_frame<'a>(
    input: &mut Input<'a>,
    start: usize,
    mut parity: Option<Parity>,
    setting: Setting,
    checks_pieces: bool,
) -> Verdict<Frame<'a>> {
    let (mut summary, mut held) = (Summary::default(), Held::default());
    let (mut blocks, mut pieces) = (Vec::new(), Vec::<Piece>::new());
    loop {
        if let Some(parity) = &mut parity {
            parity.inner_record(input)?;
        }
        let position = (input.position() - start) as u64;
        let header = input.take(26)?;
        must(input.u32()? == crc(header), "a header matches its CRC")?;
        let mut header = Input::new(header);
        let marker = header.take(4)?;
        if marker == END_MARKER {
            must(parity.is_some() || !blocks.is_empty(), "a full frame has a block or parity")?;
            end_record(&mut header, &summary)?;
            index(input, start, &summary.places)?;
            if let Some(parity) = &mut parity {
                parity.record(input, true)?;
            }
            let is_closed = pieces.last().is_some_and(|last| last.position + 30 == position);
            return Ok(Frame { blocks, pieces, is_closed });
        }
        if marker == PIECE_MARKER && setting.version >= 5 {
            must(!blocks.is_empty(), "a piece follows the first block")?;
            must(header.u32()? == summary.frame_id, "a piece has the frame id")?;
            let piece = Piece::read(&mut header, input, position, pieces.last())?;
            must(!checks_pieces || piece.is_intact, "a piece matches its CRC")?;
            pieces.push(piece);
            continue;
        }
        must(marker == BLOCK_MARKER, "a record starts with a marker")?;
        summary.places.push((summary.original_size, position));
        blocks.push(block(&mut header, input, &mut summary, &mut held, setting)?);
    }
}

fn block<'a>(
    header: &mut Input,
    input: &mut Input<'a>,
    summary: &mut Summary,
    held: &mut Held,
    setting: Setting,
) -> Verdict<Block<'a>> {
    let (frame_id, offset) = (header.u32()?, header.integer(64)?);
    let (size, body_size, body_crc) = (header.u24()?, header.u24()?, header.u32()?);
    if summary.places.len() == 1 {
        summary.frame_id = body_crc;
    }
    must(frame_id == summary.frame_id, "the frame id is the CRC of the first body")?;
    must(offset == summary.original_size, "the offset is the sum of the earlier sizes")?;
    let limit = if setting.version >= 2 { MAX_ORIGINAL_IN_LATER_FULL } else { MAX_ORIGINAL };
    must((1..=limit).contains(&size), "the original size is from 1 to the limit")?;
    must((1..=limit + BODY_SLACK).contains(&body_size), "the body size is from 1 to the limit")?;
    let body = input.take(body_size)?;
    must(crc(body) == body_crc, "a body matches its CRC")?;
    summary.original_size += size as u64;
    summary.digest = next_digest(summary.digest, body_crc);
    let original = held.decode(body, offset, size, setting)?;
    Ok(Block { version: setting.version, body, original })
}

fn end_record(header: &mut Input, summary: &Summary) -> Verdict<()> {
    must(header.u32()? == summary.frame_id, "the end record has the frame id")?;
    must(header.integer(64)? == summary.original_size, "the end record has the sum of sizes")?;
    must(header.integer(48)? == summary.places.len() as u64, "the end record counts the blocks")?;
    must(header.u32()? == summary.digest, "the end record has the digest")
}

fn index(input: &mut Input, frame_start: usize, places: &[(u64, u64)]) -> Verdict<()> {
    let entries = |stride: usize| places.iter().step_by(stride).skip(1);
    let mut stride = 2;
    while entries(stride).count() > MAX_ENTRIES {
        stride *= 2;
    }
    let start = input.position();
    for &place in entries(stride) {
        must((input.integer(64)?, input.integer(64)?) == place, "an entry gives its block")?;
    }
    must(input.integer(16)? == entries(stride).count() as u64, "the entries are counted")?;
    let frame_length = input.integer(64)?;
    let index_crc = crc(input.since(start));
    must(input.u32()? == index_crc, "the index matches its CRC")?;
    must(frame_length == input.since(frame_start).len() as u64, "the frame has its length")
}
