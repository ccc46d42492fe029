//! "The catalogue".

use super::body::Setting;
use super::far::{FAR, Held};
use super::frame::{BODY_SLACK, Frame, MAX_ORIGINAL_IN_LATER_FULL};
use super::identity::split_identity;
use super::input::{Input, crc};
use super::tar::{Kind, Member, Members, scan};
use super::{Given, Refusal, Verdict, must};

pub const PIECE_MARKER: [u8; 4] = [0x89, 0x48, 0x63, 0x9C];
const MAX_BASE_ENTRIES: usize = 67_108_864;

pub struct Piece<'a> {
    /// Where its header is, from the start of the frame.
    pub position: u64,
    /// The size of its entries.
    pub size: usize,
    pub body: &'a [u8],
    pub is_intact: bool,
}

impl<'a> Piece<'a> {
    /// Reads the fields of `header` that follow the frame id, and the body from `input`.
    pub fn read(
        header: &mut Input,
        input: &mut Input<'a>,
        position: u64,
        previous: Option<&Piece>,
    ) -> Verdict<Piece<'a>> {
        let previous = previous.map_or(0, |piece| piece.position);
        must(header.integer(64)? == previous, "a piece has the position of the one before")?;
        let (size, body_size) = (header.u24()?, header.u24()?);
        must(size <= MAX_ORIGINAL_IN_LATER_FULL, "the entries are within the limit")?;
        must(body_size <= MAX_ORIGINAL_IN_LATER_FULL + BODY_SLACK, "the body is within the limit")?;
        must((size == 0) == (body_size == 0), "both sizes are 0, or neither")?;
        let body = input.take(body_size)?;
        Ok(Piece { position, size, body, is_intact: header.u32()? == crc(body) })
    }
}

/// A refusal means only that a reader must scan the tar for the other members.
pub fn read_catalogue(frames: &[Frame], base: Option<&[u8]>) -> Members {
    let mut valid = Vec::new();
    let verdict = read_pieces(frames, base, &mut valid);
    Members { valid, verdict }
}

fn read_pieces(frames: &[Frame], base: Option<&[u8]>, members: &mut Vec<Member>) -> Verdict<()> {
    let [frame] = frames else { return Err(Refusal::Rejected("the archive has one frame")) };
    must(frame.is_closed, "a piece closes the catalogue")?;
    let pieces = &frame.pieces[..frame.pieces.len() - 1];
    must(pieces.iter().all(|piece| !piece.body.is_empty()), "only the last piece has no body")?;
    let base = base.map(entries_of_base);
    let setting = Setting::of_body(5, Given { base: base.as_deref(), ..Given::default() });
    let mut end = 0;
    for piece in pieces {
        must(piece.is_intact, "a piece matches its CRC")?;
        let mut input = Input::new(piece.body);
        must(input.base_position()? == end, "a piece starts where the one before ends")?;
        let body = input.rest();
        must(!body.is_empty(), "a piece has entries")?;
        must(split_identity(body, 5)?.1[0] != FAR, "a piece has no window")?;
        let entries = Held::default().decode(body, 0, piece.size, setting)?;
        let mut entries = Input::new(&entries);
        while entries.left() > 0 {
            let member = read_entry(&mut entries, end)?;
            end = member.extent.end;
            members.push(member);
        }
    }
    Ok(())
}

fn read_entry(input: &mut Input, start: u64) -> Verdict<Member> {
    let number = input.base_position()?;
    must(number >= 4, "a member has at least 512 bytes")?;
    let end = (number / 4).checked_mul(512).and_then(|length| length.checked_add(start));
    let end = end.ok_or(Refusal::Rejected("a member ends within the limit on an original"))?;
    let name = read_name(input)?;
    let kind = match number % 4 {
        0 => Kind::Plain,
        1 => Kind::HardLink(read_name(input)?),
        2 => Kind::Global,
        _ => return Err(Refusal::Rejected("a member's kind is 0, 1 or 2")),
    };
    Ok(Member { name, kind, extent: start..end })
}

fn read_name(input: &mut Input) -> Verdict<Vec<u8>> {
    let mut name = Vec::new();
    loop {
        match input.u8()? {
            0 => return Ok(name),
            byte => name.push(byte),
        }
    }
}

fn entries_of_base(base: &[u8]) -> Vec<u8> {
    let mut entries = entries(&scan(base).valid);
    entries.truncate(MAX_BASE_ENTRIES);
    entries
}

fn entries(members: &[Member]) -> Vec<u8> {
    let mut entries = Vec::new();
    for Member { name, kind, extent } in members {
        let (kind, target) = match kind {
            Kind::Plain => (0, None),
            Kind::HardLink(target) => (1, Some(target)),
            Kind::Global => (2, None),
        };
        let mut number = (extent.end - extent.start) / 512 * 4 + kind;
        while number >= 0x80 {
            entries.push(number as u8 | 0x80);
            number >>= 7;
        }
        entries.push(number as u8);
        for name in [name].into_iter().chain(target) {
            entries.extend(name.iter().chain(&[0]));
        }
    }
    entries
}
