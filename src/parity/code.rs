//! The erasure code, from `reed-solomon-simd`.
//!
//! It is always that crate's "high rate" form, which is the one that the format specifies. The code
//! treats each 64 bytes of a shard apart, so shards go through it in stripes that stay in the cache.

use reed_solomon_simd::engine::DefaultEngine;
use reed_solomon_simd::rate::{HighRateDecoder, HighRateEncoder, RateDecoder, RateEncoder};

/// The bytes of each shard that are coded at once. Wider stripes take more memory, and speed up
/// only the decoder.
const ENCODED_STRIPE: usize = 256;
const DECODED_STRIPE: usize = 1024;

const SUPPORTED: &str = "a shape's counts and sizes are within the code's limits";

/// Gives `count` parity shards for `data`, whose last shard is filled up with zeros.
pub(super) fn encode(data: &[u8], shard_size: usize, count: usize) -> Vec<u8> {
    let (width, shards) =
        (stripe_width(shard_size, ENCODED_STRIPE), data.len().div_ceil(shard_size));
    let mut encoder =
        HighRateEncoder::new(shards, count, width, DefaultEngine::new(), None).expect(SUPPORTED);
    let (whole, last) = with_last_filled(data, shard_size);
    let mut parity = vec![0; count * shard_size];
    for start in (0..shard_size).step_by(width) {
        for shard in whole.chunks(shard_size).chain([&last[..]]) {
            encoder.add_original_shard(&shard[start..start + width]).expect(SUPPORTED);
        }
        let coded = encoder.encode().expect(SUPPORTED);
        for (shard, stripe) in parity.chunks_mut(shard_size).zip(coded.recovery_iter()) {
            shard[start..start + width].copy_from_slice(stripe);
        }
    }
    parity
}

/// Rewrites the shards of `data` that are `lost`, if enough of the `parity` shards are there.
pub(super) fn restore(
    data: &mut [u8],
    shard_size: usize,
    lost: &[bool],
    parity: &[Option<&[u8]>],
) -> Option<()> {
    let width = stripe_width(shard_size, DECODED_STRIPE);
    let mut decoder =
        HighRateDecoder::new(lost.len(), parity.len(), width, DefaultEngine::new(), None).ok()?;
    for start in (0..shard_size).step_by(width) {
        let (whole, last) = with_last_filled(data, shard_size);
        let shards = whole.chunks(shard_size).chain([&last[..]]).enumerate();
        for (number, shard) in shards.filter(|&(number, _)| !lost[number]) {
            decoder.add_original_shard(number, &shard[start..start + width]).ok()?;
        }
        for (number, shard) in parity.iter().enumerate() {
            if let Some(shard) = shard {
                decoder.add_recovery_shard(number, &shard[start..start + width]).ok()?;
            }
        }
        for (number, stripe) in decoder.decode().ok()?.restored_original_iter() {
            let room = data.get_mut(number * shard_size + start..).unwrap_or_default();
            let size = room.len().min(width);
            room[..size].copy_from_slice(&stripe[..size]);
        }
    }
    Some(())
}

fn stripe_width(shard_size: usize, stripe: usize) -> usize {
    if shard_size.is_multiple_of(stripe) { stripe } else { shard_size }
}

/// All the shards but the last, and that one at its full size.
fn with_last_filled(data: &[u8], shard_size: usize) -> (&[u8], Vec<u8>) {
    let (whole, last) = data.split_at((data.len() - 1) / shard_size * shard_size);
    (whole, [last, &vec![0; shard_size - last.len()]].concat())
}
