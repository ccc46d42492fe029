//! Encoder faults made on purpose, to test what catches them. No release build has this file.
//!
//! A block asks for a fault by how it starts. Outside the unit tests that counts only with
//! `HUFF_INJECT_FAULTS` in the environment.

use crate::archive::Options;
use crate::model::Piece;
use crate::wire::Sink;

/// The body is well formed and matches its checksum, but holds other bytes.
pub(super) const WRONG_BYTES: &[u8] = b"fault: wrong bytes";
/// No reader accepts the body.
pub(super) const CUT_SHORT: &[u8] = b"fault: cut short";
/// A field is reported to have passed its limit.
pub(super) const PAST_LIMIT: &[u8] = b"fault: past a limit";
/// As [`PAST_LIMIT`], and the second try is cut short.
pub(super) const INCURABLE: &[u8] = b"fault: incurable";

fn asks_for(fault: &[u8], block: &[u8]) -> bool {
    block.starts_with(fault) && (cfg!(test) || std::env::var_os("HUFF_INJECT_FAULTS").is_some())
}

/// The body of `block` is what `out` has from `start` on.
pub(super) fn spoil_first_try(block: &[u8], start: usize, out: &mut Sink) {
    if asks_for(WRONG_BYTES, block) {
        out.truncate(start);
        Options::new()
            .plain_body_writer()
            .write(&mut Piece::new(&vec![0; block.len()], 0, false), out)
            .expect("there is no base to fail");
    }
    if asks_for(CUT_SHORT, block) {
        out.truncate(out.len() - 1);
    }
    out.require(!asks_for(PAST_LIMIT, block) && !asks_for(INCURABLE, block));
}

pub(super) fn spoil_second_try(block: &[u8], out: &mut Sink) {
    if asks_for(INCURABLE, block) {
        out.truncate(out.len() - 1);
    }
}
