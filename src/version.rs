//! The versions of the format, and the limits of each.

use crate::error::Refusal;

/// How much longer than the largest block a body may be.
const SLACK: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Version {
    First = 1,
    /// It allows all that the first does, and also larger blocks and more models.
    Second = 2,
    /// It adds words, slots, machine code and a base.
    Third = 3,
    /// It adds far copies and parity.
    Fourth = 4,
    /// It adds the catalogue of a tar, far copies from a base, and the identity of a base.
    Fifth = 5,
}

impl Version {
    /// The one that the encoder writes.
    pub const LATEST: Version = Version::Fifth;

    pub fn numbered(number: u8) -> Result<Version, Refusal> {
        let all =
            [Version::First, Version::Second, Version::Third, Version::Fourth, Version::Fifth];
        let unknown = Refusal::Unknown { feature: "format version", number };
        all.into_iter().find(|&version| version as u8 == number).ok_or(unknown)
    }

    /// The most original bytes in a block.
    pub const fn max_block(self) -> usize {
        match self {
            Version::First => 1 << 20,
            _ => 8 << 20,
        }
    }

    /// The longest body.
    pub const fn max_body(self) -> usize {
        self.max_block() + SLACK
    }
}
