//! The registry: a row for each model. A new model needs only its own folder and a row here.

use super::shared::bid::{Bid, Survey};
use super::shared::context::Read;
use super::shared::part::{Models, PLAIN};
use super::shared::scratch::Scratch;
use super::{base, bytes, code, fields, planes, repeats, slots, utf16, words};
use crate::error::{Fault, Refusal};
use crate::version::Version;
use crate::wire::Source;
use std::fmt;

/// A way to turn bytes into streams for the Huffman coder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Model {
    /// The bytes as they are.
    Bytes,
    /// Numbers, with a stream for each byte position.
    Planes,
    /// LZ77 matches and the literals between them.
    Repeats,
    /// Rows of text or binary records, with a code for each column.
    Fields,
    /// Text, with LZ77 matches over whole words and a code whose symbols are words.
    Words,
    /// Text whose numbers have been taken out into columns.
    Slots,
    /// Machine code, with its relative addresses made absolute.
    Code,
    /// LZ77 matches that may reach into the [`Base`](crate::Base).
    Base,
    /// Numbers as deltas from those of the [`Base`](crate::Base).
    Deltas,
}

impl fmt::Display for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(&format!("{self:?}").to_lowercase())
    }
}

/// What a listing shows for a part.
pub(super) enum Listed {
    As(Model),
    /// The models of its inner parts. The function reads up to those, and gives their size.
    Inside(fn(&mut Source, usize) -> Result<usize, Refusal>),
}

pub(super) struct Row {
    /// In the format.
    pub number: u8,
    pub since: Version,
    /// The models that its inner parts may have.
    pub holds: Models,
    pub listed: Listed,
    /// The lowest level that writes it.
    pub level: u8,
    /// Whether it bids slice by slice, before the block's size is settled, and for streams of symbols
    /// too. Cutting such a bid's range costs little.
    pub is_general: bool,
    /// Whether it finds long copies anywhere in its block.
    pub finds_copies: bool,
    pub detect: fn(&Survey, &mut Scratch) -> Vec<Bid>,
    pub read: Read,
}

const GENERAL: Models = Models::of(&[0, 1, 2, 3, 11]);
const GENERAL_OR_WORDS: Models = Models::of(&[0, 1, 2, 3, 6, 11]);

pub(super) const BYTES: Row = Row {
    number: PLAIN,
    since: Version::First,
    holds: Models::of(&[]),
    listed: Listed::As(Model::Bytes),
    level: 1,
    is_general: true,
    finds_copies: false,
    detect: bytes::detect,
    read: bytes::read,
};

/// In the order of bidding: each model challenges those above it.
pub(super) static ROWS: &[Row] = &[
    BYTES,
    Row {
        number: 1,
        listed: Listed::As(Model::Planes),
        level: 2,
        detect: planes::detect,
        read: planes::read,
        ..BYTES
    },
    Row {
        number: 10,
        since: Version::Third,
        holds: GENERAL,
        listed: Listed::As(Model::Deltas),
        level: 3,
        detect: base::deltas::detect,
        read: base::deltas::read,
        ..BYTES
    },
    // Format 1's repeats, which no level writes.
    Row {
        number: 2,
        listed: Listed::As(Model::Repeats),
        level: u8::MAX,
        read: repeats::first::read,
        ..BYTES
    },
    Row {
        number: 3,
        since: Version::Second,
        listed: Listed::As(Model::Repeats),
        level: 3,
        finds_copies: true,
        detect: repeats::detect,
        read: repeats::read,
        ..BYTES
    },
    // Repeats with contexts. It makes no bid: the row above writes it where it is smaller.
    Row {
        number: 11,
        since: Version::Third,
        listed: Listed::As(Model::Repeats),
        level: u8::MAX,
        read: repeats::predicted::read,
        ..BYTES
    },
    Row {
        number: 8,
        since: Version::Third,
        holds: GENERAL,
        listed: Listed::As(Model::Code),
        level: 4,
        is_general: false,
        finds_copies: true,
        detect: code::detect,
        read: code::read,
    },
    Row {
        number: 6,
        since: Version::Third,
        holds: GENERAL,
        listed: Listed::As(Model::Words),
        level: 4,
        is_general: false,
        finds_copies: true,
        detect: words::detect,
        read: words::read,
    },
    Row {
        number: 7,
        since: Version::Third,
        holds: GENERAL_OR_WORDS,
        listed: Listed::As(Model::Slots),
        level: 4,
        is_general: false,
        finds_copies: true,
        detect: slots::detect,
        read: slots::read,
    },
    Row {
        number: 4,
        since: Version::Second,
        holds: GENERAL_OR_WORDS,
        listed: Listed::As(Model::Fields),
        level: 3,
        is_general: false,
        finds_copies: false,
        detect: fields::detect,
        read: fields::read,
    },
    Row {
        number: 5,
        since: Version::Second,
        holds: Models::of(&[0, 1, 2, 3, 4, 6, 7, 11]),
        listed: Listed::Inside(utf16::narrow_size),
        level: 3,
        is_general: false,
        finds_copies: true,
        detect: utf16::detect,
        read: utf16::read,
    },
    Row {
        number: 9,
        since: Version::Third,
        holds: GENERAL,
        listed: Listed::As(Model::Base),
        level: 3,
        is_general: false,
        finds_copies: true,
        detect: base::dictionary::detect,
        read: base::dictionary::read,
    },
];

/// The row of a model that an archive names, if the model may stand among the `allowed`.
pub(super) fn look_up(
    number: u8,
    version: Version,
    allowed: Models,
) -> Result<&'static Row, Refusal> {
    let row = ROWS.iter().find(|row| row.number == number && row.since <= version);
    let row = row.ok_or(Refusal::Unknown { feature: "model", number })?;
    Fault::Nesting.unless(allowed.has(number))?;
    Ok(row)
}
