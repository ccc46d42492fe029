//! Random lengths, most of them at or next to a limit of the format or of the encoder.

use fastrand::Rng;

pub const MIB: usize = 1 << 20;

/// One of `limits`, or a little more or less.
pub fn near(limits: &[usize], rng: &mut Rng) -> usize {
    let reach = [0, 1, 3, 70][rng.usize(..4)];
    limits[rng.usize(..limits.len())].saturating_add_signed(rng.isize(-reach..=reach)).max(1)
}

/// Up to `2^bits`, with each order of magnitude as likely as any other.
pub fn spread(bits: u32, rng: &mut Rng) -> usize {
    let most = 1 << rng.u32(..=bits);
    rng.usize(most / 2..most) + 1
}

/// Around where a byte, two bytes of a varint or 16 bits run out, or a chunk or a segment ends.
pub fn short(rng: &mut Rng) -> usize {
    match rng.u8(..4) {
        0 => spread(20, rng),
        _ => near(&[128, 256, 8 << 10, 16 << 10, 32 << 10, 64 << 10, 128 << 10, 256 << 10], rng),
    }
}

/// Around a slice, the largest varint or a block.
pub fn long(rng: &mut Rng) -> usize {
    let limit = near(&[MIB, 2 * MIB, 2 * MIB, 2 * MIB, 4 * MIB, 8 * MIB], rng);
    // The encoder may cut a piece's ends off, so some must pass the limit by more than a little.
    if rng.bool() { limit } else { limit + rng.usize(..64 << 10) }
}

pub fn block_size(rng: &mut Rng) -> usize {
    let size = match rng.bool() {
        true => near(&[64 << 10, MIB, 2 * MIB, 4 * MIB, 8 * MIB], rng),
        false => rng.usize(4096..8 * MIB),
    };
    size.min(huf::Options::MAX_BLOCK_SIZE)
}
