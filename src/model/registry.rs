//! The registry: a row for each model.

use super::id::{Id, Models};
use super::interface::{Bid, Read, Scratch, Survey};
use super::models::{
    base_copies, bytes, deltas, fields, machine_code, planes, repeats, slots, utf16, words,
};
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
    pub id: Id,
    /// The first version of the format that has the model.
    pub since: Version,
    /// The models that its inner parts may have.
    pub holds: Models,
    pub listed: Listed,
    /// A general model bids slice by slice, before the block's size is settled, and also for another
    /// model's symbols. Cutting its range costs little.
    pub is_general: bool,
    /// The share that it saves of a long copy, if the source is within its reach.
    pub finds_copies: f32,
    /// Whether it refers to a base, which gains so much that the cost of its cuts does not matter.
    pub uses_base: bool,
    pub detect: fn(&Survey, &mut Scratch) -> Vec<Bid>,
    pub read: Read,
}

impl Row {
    /// Whether its parts lose the matches that cross their ends.
    pub fn cuts(&self) -> bool {
        !self.is_general && !self.uses_base
    }
}

const GENERAL: Models = Models::NONE.with(&[
    Id::Bytes,
    Id::Planes,
    Id::FirstRepeats,
    Id::Repeats,
    Id::PredictedRepeats,
]);

pub(super) const BYTES: Row = Row {
    id: Id::Bytes,
    since: Version::First,
    holds: Models::NONE,
    listed: Listed::As(Model::Bytes),
    is_general: true,
    finds_copies: 0.0,
    uses_base: false,
    detect: bytes::detect,
    read: bytes::read,
};

const REPEATS: Row = Row {
    id: Id::Repeats,
    since: Version::Second,
    listed: Listed::As(Model::Repeats),
    finds_copies: 1.0,
    detect: repeats::detect,
    read: repeats::read,
    ..BYTES
};

/// What the models that transform their input and hand it back to the contest have in common.
const TRANSFORM: Row = Row { since: Version::Third, holds: GENERAL, is_general: false, ..REPEATS };

const BASE_COPIES: Row = Row {
    id: Id::BaseCopies,
    listed: Listed::As(Model::Base),
    uses_base: true,
    detect: base_copies::detect,
    read: base_copies::read,
    ..TRANSFORM
};

/// In the order of bidding: each model challenges those above it. `levels.rs` says which ones bid.
pub(super) const ROWS: &[Row] = &[
    BYTES,
    Row {
        id: Id::Planes,
        listed: Listed::As(Model::Planes),
        detect: planes::detect,
        read: planes::read,
        ..BYTES
    },
    Row {
        id: Id::Deltas,
        listed: Listed::As(Model::Deltas),
        is_general: true,
        finds_copies: 0.0,
        uses_base: true,
        detect: deltas::detect,
        read: deltas::read,
        ..TRANSFORM
    },
    REPEATS,
    Row { detect: base_copies::detect_certain, ..BASE_COPIES },
    Row {
        id: Id::MachineCode,
        listed: Listed::As(Model::Code),
        // A copy of code at another place gets other addresses.
        finds_copies: 0.7,
        detect: machine_code::detect,
        read: machine_code::read,
        ..TRANSFORM
    },
    Row {
        id: Id::Words,
        listed: Listed::As(Model::Words),
        detect: words::detect,
        read: words::read,
        ..TRANSFORM
    },
    Row {
        id: Id::Fields,
        since: Version::Second,
        holds: GENERAL.with(&[Id::Words]),
        listed: Listed::As(Model::Fields),
        // Columns find copies in their indices, but not in the raw bits of their numbers.
        finds_copies: 0.75,
        detect: fields::detect,
        read: fields::read,
        ..TRANSFORM
    },
    Row {
        id: Id::Slots,
        holds: GENERAL.with(&[Id::Words]),
        listed: Listed::As(Model::Slots),
        // The numbers in a copy go to columns, which miss a few.
        finds_copies: 0.97,
        detect: slots::detect,
        read: slots::read,
        ..TRANSFORM
    },
    Row {
        id: Id::Utf16,
        since: Version::Second,
        holds: GENERAL.with(&[Id::Fields, Id::Words, Id::Slots]),
        listed: Listed::Inside(utf16::narrow_size),
        detect: utf16::detect,
        read: utf16::read,
        ..TRANSFORM
    },
    BASE_COPIES,
    // These two never bid. `FirstRepeats` is only read, and repeats write `PredictedRepeats` themselves.
    Row { id: Id::FirstRepeats, since: Version::First, read: repeats::first::read, ..REPEATS },
    Row {
        id: Id::PredictedRepeats,
        since: Version::Third,
        read: repeats::predicted::read,
        ..REPEATS
    },
];

/// The models that a version of the format has.
pub(super) fn known_to(version: Version) -> Models {
    let known = ROWS.iter().filter(|row| row.since <= version);
    known.fold(Models::NONE, |models, row| models.with(&[row.id]))
}

/// The row of a model that an archive names, if the model may stand among the `allowed`.
pub(super) fn look_up(
    number: u8,
    version: Version,
    allowed: Models,
) -> Result<&'static Row, Refusal> {
    let row = ROWS.iter().find(|row| row.id as u8 == number && row.since <= version);
    let row = row.ok_or(Refusal::Unknown { feature: "model", number })?;
    Fault::Nesting.unless(allowed.has(row.id))?;
    Ok(row)
}
