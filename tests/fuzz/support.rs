//! What the targets that decode share. Above all, the checksums of a mutated archive are mended, so
//! that the mutation reaches what lies behind them.

use crc_fast::crc32_iscsi as crc;
use huf::{Base, Options};

/// A cap on the output, and the base that the fixtures need.
pub fn options() -> Options {
    let base = include_bytes!("../fixtures/good-base.bin");
    Options::new().max_output(4 << 20).base(Base::new(base.to_vec()))
}

/// Mends every record that the sizes lead to, and stops where they lead nowhere.
pub fn mended(archive: &[u8]) -> Vec<u8> {
    let mut archive = archive.to_vec();
    let (mut at, mut frame) = (0, Frame::default());
    while let Some(size) = archive.get_mut(at..).and_then(|rest| mend_record(rest, &mut frame)) {
        at += size;
    }
    archive
}

#[derive(Default)]
struct Frame {
    id: Option<u32>,
    digest: u32,
}

fn put(bytes: &mut [u8], at: usize, value: u32) -> Option<()> {
    bytes.get_mut(at..at + 4).map(|field| field.copy_from_slice(&value.to_le_bytes()))
}

fn int(bytes: &[u8]) -> usize {
    bytes.iter().rev().fold(0, |value, &byte| value << 8 | usize::from(byte))
}

/// Gives the size of the record at the front of `bytes`.
fn mend_record(bytes: &mut [u8], frame: &mut Frame) -> Option<usize> {
    let (size, sum) = match bytes.get(..5)? {
        [0x89, b'H', b'\r', b'\n', 0x80..=0xff] => return mend_compact(bytes),
        [0x89, b'H', b'\r', b'\n', _] => {
            *frame = Frame::default();
            return Some(5);
        }
        [0x89, b'H', b'p', ..] => {
            put(bytes, 26, crc(bytes.get(..26)?))?;
            let next = bytes[30..].windows(2).position(|pair| pair == b"\x89H");
            return Some(30 + next?);
        }
        [0x89, b'H', b'b', ..] => {
            let size = 30 + int(bytes.get(19..22)?);
            let sum = crc(bytes.get(30..size)?);
            frame.id.get_or_insert(sum);
            frame.digest = crc([frame.digest, sum].map(u32::to_le_bytes).as_flattened());
            (size, sum)
        }
        [0x89, b'H', b'c', ..] => {
            let size = 30 + int(bytes.get(19..22)?);
            (size, crc(bytes.get(30..size)?))
        }
        [0x89, b'H', b'e', ..] => {
            let footer_end = 30 + int(bytes.get(16..22)?).saturating_sub(1) / 2 * 16 + 10;
            put(bytes, footer_end, crc(bytes.get(30..footer_end)?))?;
            (footer_end + 4, frame.digest)
        }
        _ => return None,
    };
    put(bytes, 4, frame.id.unwrap_or(0))?;
    put(bytes, 22, sum)?;
    put(bytes, 26, crc(&bytes[..26]))?;
    Some(size)
}

fn mend_compact(bytes: &mut [u8]) -> Option<usize> {
    let mut sizes = bytes[5..].split_inclusive(|&byte| byte < 0x80);
    let (original, body) = (sizes.next()?, sizes.next().filter(|varint| varint.len() <= 3)?);
    let field = 5 + original.len() + body.len();
    let size =
        field + 4 + body.iter().rev().fold(0, |size, &byte| size << 7 | usize::from(byte & 0x7f));
    put(bytes, field, crc(bytes.get(field + 4..size)?) ^ crc(&bytes[..field]))?;
    Some(size)
}
