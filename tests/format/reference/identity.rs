//! "Identities".

use super::frame::Frame;
use super::input::{Input, crc};
use super::{Verdict, must};

const IDENTITY: u8 = 0x7D;

pub fn identity(frames: &[Frame]) -> u64 {
    let of_frame = |frame: &Frame| {
        let bodies = frame.blocks.iter().filter(|block| !block.body.is_empty());
        let crcs: Vec<u32> = bodies.map(|block| crc(block.body)).collect();
        let digest = crcs.iter().copied().fold(0, next_digest);
        u64::from(crcs.first().copied().unwrap_or(0)) << 32 | u64::from(digest)
    };
    frames.iter().map(of_frame).fold(0, |sum: u64, it| sum.wrapping_mul(3).wrapping_add(it))
}

pub fn next_digest(digest: u32, body_crc: u32) -> u32 {
    crc(&[digest.to_le_bytes(), body_crc.to_le_bytes()].concat())
}

/// The identity that a body starts with, if any, and the rest.
pub fn split_identity(body: &[u8], version: u8) -> Verdict<(Option<u64>, &[u8])> {
    if version < 5 || body.first() != Some(&IDENTITY) {
        return Ok((None, body));
    }
    let mut input = Input::new(&body[1..]);
    let identity = input.integer(64)?;
    must(input.left() > 0, "a body follows an identity")?;
    Ok((Some(identity), input.rest()))
}
