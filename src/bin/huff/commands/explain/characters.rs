//! Counting the characters of UTF-8 text that comes in pieces.

use std::collections::HashMap;
use std::io::{self, Write};

use huf::explain::{Error, Weights};

/// A byte that is no part of a character counts as itself.
#[derive(Default)]
pub struct Characters {
    counts: HashMap<Vec<u8>, u64>,
    /// Bytes that the next piece may complete.
    unfinished: Vec<u8>,
}

impl Characters {
    pub fn into_weights(mut self) -> Result<Weights, Error> {
        std::mem::take(&mut self.unfinished).chunks(1).for_each(|byte| self.count(byte));
        Weights::new(self.counts).map(Weights::of_characters)
    }

    fn count(&mut self, symbol: &[u8]) {
        match self.counts.get_mut(symbol) {
            Some(count) => *count += 1,
            None => _ = self.counts.insert(symbol.to_vec(), 1),
        }
    }
}

impl Write for Characters {
    fn write(&mut self, piece: &[u8]) -> io::Result<usize> {
        let bytes = [&std::mem::take(&mut self.unfinished), piece].concat();
        for chunk in bytes.utf8_chunks() {
            std::mem::take(&mut self.unfinished).chunks(1).for_each(|byte| self.count(byte));
            chunk
                .valid()
                .split_inclusive(|_| true)
                .for_each(|character| self.count(character.as_bytes()));
            self.unfinished.extend(chunk.invalid());
        }
        Ok(piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
