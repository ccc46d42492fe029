//! The zeros that may follow a frame. tar adds them to fill its last record, as on tape.

/// Padding ends on a multiple of this, counted from the start of the archive.
pub(crate) const UNIT: usize = 512;

pub(super) const MAX_SIZE: usize = (1 << 20) - 1;

/// The bytes from `position` up to the first place after it where padding could end.
pub(super) fn to_next_end(position: u64) -> usize {
    UNIT - (position % UNIT as u64) as usize
}

/// Whether `bytes`, which follow a frame that ends at `position`, begin as padding would.
pub(crate) fn begins(bytes: &[u8], position: u64) -> bool {
    bytes.get(..to_next_end(position)).is_some_and(|first| first.iter().all(|&byte| byte == 0))
}

/// How many of those bytes are padding. A run of zeros is padding as a whole, or not at all.
pub(crate) fn length(bytes: &[u8], position: u64) -> usize {
    let zeros = bytes.iter().take(MAX_SIZE + 1).take_while(|&&byte| byte == 0).count();
    let is_padding = zeros <= MAX_SIZE && (position + zeros as u64).is_multiple_of(UNIT as u64);
    if is_padding { zeros } else { 0 }
}
