//! The models' numbers in the format, and sets of them.

/// The numbers have no gaps, so that they can index an array with a place for each row of the registry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Id {
    Bytes = 0,
    Planes = 1,
    FirstRepeats = 2,
    Repeats = 3,
    Fields = 4,
    Utf16 = 5,
    Words = 6,
    Slots = 7,
    MachineCode = 8,
    BaseCopies = 9,
    Deltas = 10,
    PredictedRepeats = 11,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Models(u128);

impl Models {
    pub const NONE: Models = Models(0);
    pub const ALL: Models = Models(u128::MAX);

    pub const fn with(self, more: &[Id]) -> Models {
        match *more {
            [] => self,
            [id, ref rest @ ..] => Models(self.0 | 1 << id as u8).with(rest),
        }
    }

    pub fn within(self, other: Models) -> Models {
        Models(self.0 & other.0)
    }

    pub fn has(self, id: Id) -> bool {
        self.0 >> id as u8 & 1 == 1
    }
}
