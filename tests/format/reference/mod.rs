//! A slow decoder that follows `docs/format.md` line by line. It must use nothing of the library.

mod body;
mod casing;
mod code;
mod fields;
mod first_repeats;
mod frame;
mod input;
mod pivot;
mod planes;
mod repeats;
mod series;
mod stream;
mod table;
mod utf16;

pub use body::{Setting, decode_parts};
pub use frame::{Block, decode, decode_blocks};
pub use input::crc;
pub use table::{decode_message, read_table};

/// The length of each byte's codeword, or 0 if it has none.
pub type Lengths = [u8; 256];

/// Why an input is not accepted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// It breaks this rule.
    Rejected(&'static str),
    Unsupported,
    /// It needs the table with this id.
    NeedsTable(u32),
}

pub type Verdict<T> = Result<T, Refusal>;

fn must(holds: bool, rule: &'static str) -> Verdict<()> {
    if holds { Ok(()) } else { Err(Refusal::Rejected(rule)) }
}

fn supported(known: bool) -> Verdict<()> {
    if known { Ok(()) } else { Err(Refusal::Unsupported) }
}
