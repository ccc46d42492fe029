//! All that huff knows of the tar format.

/// Headers and contents start at multiples of this many bytes.
const RECORD: usize = 512;

/// What every header has had since 1988, and its place there.
const MAGIC: &[u8] = b"ustar";
const MAGIC_PLACE: usize = 257;

/// Whether `bytes`, which start at `offset` in their file, have a tar header's magic at its place.
pub(crate) fn has_header(bytes: &[u8], offset: u64) -> bool {
    let first = ((MAGIC_PLACE as u64).wrapping_sub(offset) % RECORD as u64) as usize;
    (first..bytes.len()).step_by(RECORD).any(|place| bytes[place..].starts_with(MAGIC))
}
