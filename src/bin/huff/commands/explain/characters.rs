//! Counting the characters of UTF-8 text.

use std::collections::HashMap;
use std::io::{self, Read};

const PIECE_SIZE: u64 = 128 << 10;

/// The characters of `bytes`, and any other byte by itself.
pub fn split(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.utf8_chunks().flat_map(|chunk| {
        let valid = chunk.valid().split_inclusive(|_| true).map(str::as_bytes);
        valid.chain(chunk.invalid().chunks(1))
    })
}

pub fn count(mut input: impl Read) -> io::Result<HashMap<Vec<u8>, u64>> {
    let (mut counts, mut piece) = (HashMap::new(), Vec::new());
    loop {
        let is_last =
            input.by_ref().take(PIECE_SIZE).read_to_end(&mut piece)? < PIECE_SIZE as usize;
        // The next piece may complete a character.
        let unfinished =
            piece.utf8_chunks().last().filter(|_| !is_last).map_or(0, |it| it.invalid().len());
        for character in split(piece.drain(..piece.len() - unfinished).as_slice()) {
            match counts.get_mut(character) {
                Some(count) => *count += 1,
                None => _ = counts.insert(character.to_vec(), 1),
            }
        }
        if is_last {
            return Ok(counts);
        }
    }
}
