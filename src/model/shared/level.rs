//! Compression levels.

/// How hard the encoder tries, from 1 to 9. The decoder needs no level.
///
/// | level | adds | suits |
/// | --- | --- | --- |
/// | 1 | plain Huffman coding | the greatest speed |
/// | 2 | adaptive codes, number planes | model weights, audio, images, sensor data |
/// | 3 | repeats, and a code for each column of a table | anything, fast |
/// | 4, the default | words, columns for the numbers in logs, machine code | anything |
/// | 5 to 9 | an ever deeper search for repeats | what is kept or sent many times |
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(u8);

impl Level {
    /// Level 1.
    pub const FAST: Level = Level(1);
    /// Level 4.
    pub const DEFAULT: Level = Level(4);
    /// Level 9.
    pub const BEST: Level = Level(9);

    /// The level of that number, if it is from 1 to 9.
    pub const fn new(number: u8) -> Option<Level> {
        if matches!(number, 1..=9) { Some(Level(number)) } else { None }
    }

    /// The level's number.
    pub const fn get(self) -> u8 {
        self.0
    }
}

impl Default for Level {
    fn default() -> Level {
        Level::DEFAULT
    }
}
