//! What can go wrong.

use std::io;

/// The result of this crate's fallible functions.
pub type Result<T> = std::result::Result<T, Error>;

/// Why an operation failed. Offsets count bytes from the start of the archive.
///
/// [`Encoder`](crate::Encoder) and the decoders return it inside an [`io::Error`], from which
/// [`io::Error::downcast`] takes it out again.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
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
    /// The input is something else.
    #[error("not a .huf archive: {}", match .format {
        Some(format) => format!("the magic number at offset 0 is that of {format}"),
        None => "no magic number at offset 0".to_owned(),
    })]
    Foreign {
        /// The compressed format that it seems to be in.
        format: Option<&'static str>,
    },
    /// The input was an archive until something took it for text.
    #[error("a .huf archive mangled by a text-mode transfer or redirect: at offset 0, {change}")]
    Mangled {
        /// What the magic number shows.
        change: &'static str,
    },
    /// The input ends inside a frame.
    #[error("truncated: the archive ends too soon, at offset {offset}")]
    Truncated {
        /// Where it ends.
        offset: u64,
    },
    /// The input breaks a rule of the format.
    #[error("corrupt at offset {offset}: {fault}")]
    Corrupt {
        /// Where the faulty record starts.
        offset: u64,
        /// The rule.
        fault: Fault,
    },
    /// Something that is not a frame follows a whole frame.
    #[error("junk after the end of the archive, at offset {offset}")]
    TrailingData {
        /// Where the junk starts.
        offset: u64,
    },
    /// The input uses something that a later release added.
    #[error("needs a newer huff: {feature} {number} at offset {offset} is unknown to this one")]
    Unsupported {
        /// Where the record that uses it starts.
        offset: u64,
        /// What sort of thing it is.
        feature: &'static str,
        /// Its number in the format.
        number: u8,
    },
    /// The archive was written with a shared table, and none was given.
    #[error("needs the shared table {id:08x}, and no table was given")]
    MissingTable {
        /// The [`id`](crate::Table::id) of that table.
        id: u32,
    },
    /// The archive was written with another shared table than the one given.
    #[error("wrong table: needs the shared table {needed:08x}, but was given {given:08x}")]
    WrongTable {
        /// The [`id`](crate::Table::id) that the archive names.
        needed: u32,
        /// The id of the table given.
        given: u32,
    },
    /// The archive was written with a [`Base`](crate::Base), and none was given.
    #[error("needs its base, of {size} bytes, and no base was given")]
    MissingBase {
        /// The size of that base.
        size: u64,
    },
    /// The base given is not the one that the archive was written with, or has changed since.
    #[error("wrong base: {}", match .needed_size {
        Some(size) => format!("the archive was made with one of {size} bytes"),
        None => "its content differs from that of the one the archive was made with".to_owned(),
    })]
    WrongBase {
        /// The size that the base must have, if it has another.
        needed_size: Option<u64>,
    },
    /// Reading the base failed.
    #[error("cannot read the base: {0}")]
    ReadBase(io::Error),
    /// The base is an archive, and the part of its original that is needed cannot be had.
    #[error("the base is an archive that {reason}{}", .offset.map_or(String::new(), |it| format!(", at offset {it}")))]
    #[non_exhaustive]
    BadBase {
        /// Such as "is damaged" or "needs a base of its own".
        reason: &'static str,
        /// Where in the base the cause lies, if it has a place.
        offset: Option<u64>,
        /// Which archive of a chain it is: the number of bases under it.
        depth: usize,
    },
    /// The bytes given as a table file are not one.
    #[error("not a usable code table: {reason}")]
    BadTable {
        /// What is wrong with them.
        reason: &'static str,
    },
    /// The bytes given as a bare message do not end on a codeword and the stop bit.
    #[error("not a whole message under this table")]
    BadMessage,
    /// The output would not fit the caller's cap.
    #[error("the output is larger than the limit of {limit} bytes")]
    TooLarge {
        /// The cap.
        limit: u64,
    },
    /// The archive's [window](crate::Options::long) has filled up to the caller's
    /// [limit](crate::Options::max_window), and the input cannot be read again.
    #[error("needs a window of {needed} bytes, and the memory limit leaves room for {limit}")]
    WindowTooLarge {
        /// The window that the archive states.
        needed: u64,
        /// The limit.
        limit: u64,
    },
    /// [`repair`](crate::repair) found no parity.
    #[error("has no parity to repair it with")]
    NoParity,
    /// [`repair`](crate::repair) found damage that the parity does not make up for.
    #[error("the damage at offset {offset} is more than the parity can repair")]
    BeyondRepair {
        /// Where the first record that stays faulty starts.
        offset: u64,
    },
    /// The original is no tar, or stops being one.
    #[error("{}", match .offset {
        0 => "does not hold a tar".to_owned(),
        _ => format!("holds a tar that is cut short or has no valid header, at its offset {offset}"),
    })]
    BadTar {
        /// Where in the original the faulty member starts.
        offset: u64,
    },
    /// The tar has no member of that name.
    #[error("has no member named {}", String::from_utf8_lossy(.name))]
    NoSuchMember {
        /// The name that was asked for.
        name: Vec<u8>,
    },
    /// A range starts after the end of the original.
    #[error("offset {offset} is past the end of the original, which has {size} bytes")]
    PastEnd {
        /// The start of the range.
        offset: u64,
        /// The size of the original.
        size: u64,
    },
    /// No kernel of that name runs on this CPU.
    #[error("this CPU has no kernel {name:?}; it runs {available}")]
    NoSuchKernel {
        /// The name asked for.
        name: String,
        /// The names of those that do run.
        available: String,
    },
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

    pub(crate) fn is_of_base(&self) -> bool {
        matches!(
            self,
            Error::MissingBase { .. }
                | Error::WrongBase { .. }
                | Error::ReadBase(_)
                | Error::BadBase { .. }
        )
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

impl Refusal {
    pub(crate) fn at(self, offset: u64) -> Error {
        match self {
            Refusal::Fault(fault) => fault.at(offset),
            Refusal::Unknown { feature, number } => Error::Unsupported { offset, feature, number },
            Refusal::Table { needed, given: None } => Error::MissingTable { id: needed },
            Refusal::Table { needed, given: Some(given) } => Error::WrongTable { needed, given },
            Refusal::Base(fault) => fault.into(),
        }
    }
}

impl Fault {
    pub(crate) fn at(self, offset: u64) -> Error {
        Error::Corrupt { offset, fault: self }
    }

    /// Fails with this fault unless `holds`.
    pub(crate) fn unless(self, holds: bool) -> std::result::Result<(), Fault> {
        if holds { Ok(()) } else { Err(self) }
    }
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Refusal {
        Refusal::Fault(fault)
    }
}
