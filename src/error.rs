//! What can go wrong.

use std::io;

/// The result of this crate's fallible functions.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation failed. Offsets count bytes from the start of the archive.
///
/// [`Encoder`](crate::Encoder) and the decoders return it inside an [`io::Error`], from which
/// [`io::Error::downcast`] takes it out again.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum Error {
    /// Reading the input failed.
    #[error(transparent)]
    Read(io::Error),
    /// Writing the output failed.
    #[error(transparent)]
    Write(io::Error),
    /// The input has no bytes at all. Even the archive of nothing has some.
    #[error("empty, so not a .huf archive")]
    Empty,
    /// The input is something else, which seems to be in the compressed `format`.
    #[error("not a .huf archive: {}", match .format {
        Some(format) => format!("the magic number at offset 0 is that of {format}"),
        None => "no magic number at offset 0".to_owned(),
    })]
    Foreign { format: Option<&'static str> },
    /// The input was an archive until something took it for text, as its magic number shows.
    #[error("a .huf archive mangled by a text-mode transfer or redirect: at offset 0, {change}")]
    Mangled { change: &'static str },
    /// The input ends at `offset`, inside a frame.
    #[error("truncated: the archive ends too soon, at offset {offset}")]
    Truncated { offset: u64 },
    /// The record that starts at `offset` breaks a rule of the format.
    #[error("corrupt at offset {offset}: {fault}")]
    Corrupt { offset: u64, fault: Fault },
    /// Something that is not a frame follows a whole frame.
    #[error("junk after the end of the archive, at offset {offset}")]
    TrailingData { offset: u64 },
    /// The record that starts at `offset` uses something that a later release added, which has this `number` in the format.
    #[error("needs a newer huff: {feature} {number} at offset {offset} is unknown to this one")]
    Unsupported { offset: u64, feature: &'static str, number: u8 },
    /// The archive was written with the shared table that has this [`id`](crate::Table::id), and none was given.
    #[error("needs the shared table {id:08x}, and no table was given")]
    MissingTable { id: u32 },
    /// The archive was written with another shared table than the one given. Both fields are an [`id`](crate::Table::id).
    #[error("wrong table: needs the shared table {needed:08x}, but was given {given:08x}")]
    WrongTable { needed: u32, given: u32 },
    /// The archive was written with a [`Base`](crate::Base) of this `size`, and none was given.
    #[error("needs its base, of {size} bytes, and no base was given")]
    MissingBase { size: u64 },
    /// The base given is not the one that the archive was written with, or has changed since.
    /// `needed_size` is set if it has the wrong size.
    #[error("wrong base: {}", match .needed_size {
        Some(size) => format!("the archive was made with one of {size} bytes"),
        None => "its content differs from that of the one the archive was made with".to_owned(),
    })]
    WrongBase { needed_size: Option<u64> },
    /// Reading the base failed.
    #[error("cannot read the base: {0}")]
    ReadBase(io::Error),
    /// The base is an archive, and the part of its original that is needed cannot be had. The `reason` is one such
    /// as "is damaged", and any `offset` is in that archive. In a chain, it is the one with `depth` bases under it.
    #[error("the base is an archive that {reason}{}", .offset.map_or(String::new(), |it| format!(", at offset {it}")))]
    #[non_exhaustive]
    BadBase { reason: &'static str, offset: Option<u64>, depth: usize },
    /// The bytes given as a table file are not one.
    #[error("not a usable code table: {reason}")]
    BadTable { reason: &'static str },
    /// The bytes given as a bare message do not end on a codeword and the stop bit.
    #[error("not a whole message under this table")]
    BadMessage,
    /// The output would not fit the caller's cap.
    #[error("the output is larger than the limit of {limit} bytes")]
    TooLarge { limit: u64 },
    /// The archive's [window](crate::Options::long) has filled up to the caller's
    /// [limit](crate::Options::max_window), and the input cannot be read again.
    #[error("needs a window of {needed} bytes, and the memory limit leaves room for {limit}")]
    WindowTooLarge { needed: u64, limit: u64 },
    /// [`repair`](crate::repair) found no parity.
    #[error("has no parity to repair it with")]
    NoParity,
    /// [`repair`](crate::repair) found damage that the parity does not make up for, first in the record at `offset`.
    #[error("the damage at offset {offset} is more than the parity can repair")]
    BeyondRepair { offset: u64 },
    /// The original is no tar, or stops being one at the member that starts at `offset` of the original.
    #[error("{}", match .offset {
        0 => "does not hold a tar".to_owned(),
        _ => format!("holds a tar that is cut short or has no valid header, at its offset {offset}"),
    })]
    BadTar { offset: u64 },
    /// The tar has no member of that name.
    #[error("has no member named {}", String::from_utf8_lossy(.name))]
    NoSuchMember { name: Vec<u8> },
    /// A range starts after the end of the original.
    #[error("offset {offset} is past the end of the original, which has {size} bytes")]
    PastEnd { offset: u64, size: u64 },
    /// No kernel of that name runs on this CPU.
    #[error("this CPU has no kernel {name:?}; it runs {available}")]
    NoSuchKernel { name: String, available: String },
    /// Parity failed [its check](crate::Options::verify), or a block did, even with the plainest
    /// model. The fault is in this library or in the machine, not in the input.
    #[error(
        "a block could not be written so that it reads back; this is a fault in huff or in this \
         machine's memory, so please report it"
    )]
    Unverified,
    /// [`Options::cancel_if`](crate::Options::cancel_if) said to stop.
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    /// Whether the input has nothing for now, and may be asked again.
    pub(crate) fn is_pause(&self) -> bool {
        matches!(self, Error::Read(error) if matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut))
    }

    /// Whether the input may be a damaged archive, so that
    /// [`Decompressor::recover`](crate::Decompressor::recover) is worth a try.
    pub fn is_damage(&self) -> bool {
        matches!(
            self,
            Error::Truncated { .. }
                | Error::Corrupt { .. }
                | Error::TrailingData { .. }
                | Error::Foreign { format: None }
        )
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> io::Error {
        match error {
            Error::Read(error) | Error::Write(error) => error,
            Error::Truncated { .. } => io::Error::new(io::ErrorKind::UnexpectedEof, error),
            _ => io::Error::new(io::ErrorKind::InvalidData, error),
        }
    }
}

/// The rule of the format that a corrupt archive breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message describes it")]
pub enum Fault {
    #[error("no block or end record starts here")]
    Marker,
    #[error("the record does not match its checksum")]
    Checksum,
    #[error("the decoded block does not match its checksum")]
    ContentChecksum,
    #[error("a block is missing, doubled or out of order")]
    Order,
    #[error("the end record or its index disagrees with the blocks")]
    EndRecord,
    #[error("a size or count is outside its limits")]
    Size,
    #[error("the coded data ends too soon")]
    Overrun,
    #[error("bits or bytes are left over after the coded data")]
    Leftover,
    #[error("the code lengths are not those of a complete prefix code")]
    CodeTable,
    #[error("a match reaches back before the start of its data")]
    MatchOffset,
    #[error("the matches and literals do not add up to the stated size")]
    MatchLength,
    #[error("a part lies inside one that cannot hold it")]
    Nesting,
    #[error("the columns of a table do not make up its rows")]
    Columns,
    #[error("the characters of a text are malformed, or do not make up its size")]
    Characters,
    #[error("the vocabulary is malformed, or its words do not make up the text")]
    Words,
    #[error("the values of the slots do not fit their text")]
    Slots,
    #[error("a part names bytes outside its base")]
    BaseRange,
    #[error("a far copy lies outside its block or its source")]
    FarCopy,
    #[error("the source of a far copy is damaged, or is not in the window")]
    FarSource,
    #[error("the parity is missing or misplaced, or does not match the bytes before it")]
    Parity,
    #[error("a piece of the catalogue is malformed or misplaced")]
    Catalogue,
    #[error("the disk cannot read this sector (Input/output error)")]
    Unreadable,
}

/// Why a record was refused, from code that does not know where in the archive the record lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    Fault(Fault),
    Unknown { feature: &'static str, number: u8 },
    Table { needed: u32, given: Option<u32> },
    Base(BaseFault),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BaseFault {
    /// Each with the size that is needed.
    Missing(u64),
    OtherSize(u64),
    Differs,
    /// With the system's error number, if there was one.
    Unreadable(io::ErrorKind, Option<i32>),
    /// See [`Error::BadBase`].
    Archive(&'static str, Option<u64>, usize),
}

impl BaseFault {
    pub const TOO_SHORT: BaseFault = BaseFault::Unreadable(io::ErrorKind::UnexpectedEof, None);

    pub fn of(error: &io::Error) -> BaseFault {
        BaseFault::Unreadable(error.kind(), error.raw_os_error())
    }
}

impl From<BaseFault> for Error {
    fn from(fault: BaseFault) -> Error {
        match fault {
            BaseFault::Missing(size) => Error::MissingBase { size },
            BaseFault::OtherSize(size) => Error::WrongBase { needed_size: Some(size) },
            BaseFault::Archive(reason, offset, depth) => Error::BadBase { reason, offset, depth },
            BaseFault::Differs => Error::WrongBase { needed_size: None },
            BaseFault::Unreadable(kind, number) => {
                Error::ReadBase(number.map_or(kind.into(), io::Error::from_raw_os_error))
            }
        }
    }
}

impl From<BaseFault> for Refusal {
    fn from(fault: BaseFault) -> Refusal {
        Refusal::Base(fault)
    }
}

/// Gives a refusal the offset of its record.
pub(crate) trait At<T> {
    fn at(self, offset: u64) -> Result<T>;
}

impl<T, E: Into<Refusal>> At<T> for Result<T, E> {
    fn at(self, offset: u64) -> Result<T> {
        self.map_err(|refusal| match refusal.into() {
            Refusal::Fault(fault) => fault.at(offset),
            Refusal::Unknown { feature, number } => Error::Unsupported { offset, feature, number },
            Refusal::Table { needed, given: None } => Error::MissingTable { id: needed },
            Refusal::Table { needed, given: Some(given) } => Error::WrongTable { needed, given },
            Refusal::Base(fault) => fault.into(),
        })
    }
}

impl Fault {
    pub(crate) fn at(self, offset: u64) -> Error {
        Error::Corrupt { offset, fault: self }
    }

    /// Fails with this fault unless `holds`.
    pub(crate) fn unless(self, holds: bool) -> Result<(), Fault> {
        if holds { Ok(()) } else { Err(self) }
    }
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Refusal {
        Refusal::Fault(fault)
    }
}
