//! A slow decoder that follows `docs/format.md` line by line. It must use nothing of the library.

mod base_copies;
mod body;
mod by_context;
mod casing;
mod catalogue;
mod code;
mod deltas;
mod dictionary;
mod erasure;
mod far;
mod fields;
mod first_repeats;
mod frame;
mod identity;
mod input;
mod machine_code;
mod parity;
mod pivot;
mod planes;
mod predicted;
mod repeats;
mod sequences;
mod series;
mod slots;
mod stream;
mod table;
mod tar;
mod utf16;
mod words;

pub use body::{Setting, decode_without_crc};
pub use catalogue::read_catalogue;
pub use frame::{Block, decode, decode_blocks, decode_frames};
pub use identity::{identity, split_identity};
pub use input::crc;
pub use parity::{Group, Sizes};
pub use predicted::repeats_predictor;
pub use table::{decode_message, read_table};
pub use tar::{Kind, Member, Members, scan, scan_from};
pub use words::words_predictor;

/// The length of each byte's codeword, or 0 if it has none.
pub type Lengths = [u8; 256];

/// What a decoder may be given besides the archive.
#[derive(Clone, Copy, Default)]
pub struct Given<'a> {
    pub table: Option<&'a Lengths>,
    pub base: Option<&'a [u8]>,
    /// Whether to check the bytes of parity and of a catalogue that a decoder may skip.
    pub checks_parity: bool,
}

/// Why an input is not accepted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// It breaks this rule.
    Rejected(&'static str),
    Unsupported,
    /// It needs the table with this id.
    NeedsTable(u32),
    /// It needs a base of this size.
    NeedsBase(u64),
    /// The base has the right size, but other bytes.
    ChangedBase,
}

pub type Verdict<T> = Result<T, Refusal>;

fn must(holds: bool, rule: &'static str) -> Verdict<()> {
    if holds { Ok(()) } else { Err(Refusal::Rejected(rule)) }
}

fn supported(known: bool) -> Verdict<()> {
    if known { Ok(()) } else { Err(Refusal::Unsupported) }
}
