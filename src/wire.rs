//! Bytes going out and coming in: the format's integers, its checksum, and reusable buffers.

use crate::error::Fault;
use crc_fast::{CrcAlgorithm, Digest};
use std::ops::Range;

/// The longest varint. Its 21 bits hold any size inside a slice of 1 MiB.
pub(crate) const MAX_VARINT: usize = 3;

/// The longest count, which is a varint for the larger sizes inside a table.
pub(crate) const MAX_COUNT: usize = 4;

/// The longest position, which is a varint for an offset in a base.
const MAX_POSITION: usize = 9;

/// CRC-32C.
pub(crate) fn checksum(bytes: &[u8]) -> u32 {
    if prefers_crc_instruction() { crc32c::crc32c(bytes) } else { crc_fast::crc32_iscsi(bytes) }
}

/// x86-64-v2 has an instruction for this checksum, but `crc_fast` takes it only together with
/// carry-less multiplication. Virtual machines may hide that, and it is slow on AMD's CPUs before
/// AVX-512, which are the only ones with SSE4a. ARM is alike: a Raspberry Pi 4 has CRC but no AES.
fn prefers_crc_instruction() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("sse4.2")
        && (!is_x86_feature_detected!("pclmulqdq")
            || is_x86_feature_detected!("sse4a") && !is_x86_feature_detected!("avx512f"));
    #[cfg(target_arch = "aarch64")]
    return std::arch::is_aarch64_feature_detected!("crc")
        && !std::arch::is_aarch64_feature_detected!("aes");
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    false
}

/// The [`checksum`] of some bytes whose own is `sum`, and of `bytes` after them.
pub(crate) fn checksum_after(sum: u32, bytes: &[u8]) -> u32 {
    if prefers_crc_instruction() {
        return crc32c::crc32c_append(sum, bytes);
    }
    let mut digest = Digest::new_with_init_state(CrcAlgorithm::Crc32Iscsi, (!sum).into());
    digest.update(bytes);
    digest.finalize() as u32
}

/// The first `len` items of `buffer`, which grows if it must and otherwise keeps its old content.
pub(crate) fn first_of<T: Copy + Default>(buffer: &mut Vec<T>, len: usize) -> &mut [T] {
    if buffer.capacity() == 0 {
        // Fresh zeroed memory costs nothing until it is touched.
        *buffer = vec![T::default(); len];
    } else if buffer.len() < len {
        buffer.resize(len, T::default());
    }
    &mut buffer[..len]
}

/// As [`first_of`], for a buffer whose content is of no account. Growing it touches no memory.
pub(crate) fn scratch_of<T: Copy + Default>(buffer: &mut Vec<T>, len: usize) -> &mut [T] {
    if buffer.len() < len {
        // The old buffer is freed first, so that the new one can take its place.
        let least = std::mem::take(buffer).len() * 5 / 4;
        *buffer = vec![T::default(); len.max(least)];
    }
    &mut buffer[..len]
}

const CACHE_LINE: usize = 64;

/// As [`first_of`], but starting on a cache line, which wide stores are much faster for.
pub(crate) fn aligned(buffer: &mut Vec<u8>, len: usize) -> &mut [u8] {
    let bytes = first_of(buffer, len + CACHE_LINE);
    let skip = bytes.as_ptr().addr().wrapping_neg() % CACHE_LINE;
    &mut bytes[skip..skip + len]
}

/// A growing output whose spare room stays initialised, so that reusing it costs no clearing.
#[derive(Debug, Default)]
pub(crate) struct Sink {
    buffer: Vec<u8>,
    len: usize,
    broke_limit: bool,
}

impl Sink {
    /// An empty sink that writes over the old content of `buffer`.
    pub fn reusing(buffer: Vec<u8>) -> Sink {
        Sink { buffer, ..Sink::default() }
    }

    pub fn into_vec(mut self) -> Vec<u8> {
        self.buffer.truncate(self.len);
        self.buffer
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn bytes(&self) -> &[u8] {
        &self.buffer[..self.len]
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.buffer[..self.len]
    }

    /// `len` bytes of any content after the end. [`Sink::advance`] makes them part of the output.
    pub fn room(&mut self, len: usize) -> &mut [u8] {
        &mut first_of(&mut self.buffer, self.len + len)[self.len..]
    }

    pub fn advance(&mut self, len: usize) {
        self.len += len;
    }

    /// Adds `len` bytes for the caller to fill in, now or later.
    pub fn append(&mut self, len: usize) -> &mut [u8] {
        self.len += len;
        &mut first_of(&mut self.buffer, self.len)[self.len - len..]
    }

    /// Makes room for `len` bytes that start on a cache line, and gives their place.
    pub fn align(&mut self, len: usize) -> usize {
        self.len += self.room(len + CACHE_LINE).as_ptr().addr().wrapping_neg() % CACHE_LINE;
        self.len
    }

    pub fn remove(&mut self, range: Range<usize>) {
        if !range.is_empty() {
            self.buffer.copy_within(range.end..self.len, range.start);
            self.len -= range.len();
        }
    }

    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// Of two rivals, one from `first` to `second` and one from there on, keeps the shorter.
    pub fn keep_shorter(&mut self, first: usize, second: usize) {
        if self.len - second < second - first {
            self.remove(first..second);
        } else {
            self.len = second;
        }
    }

    pub fn put(&mut self, bytes: &[u8]) {
        self.append(bytes.len()).copy_from_slice(bytes);
    }

    pub fn put_byte(&mut self, byte: u8) {
        self.append(1)[0] = byte;
    }

    /// Notes whether a field that is being written keeps to its limit in the format.
    pub fn require(&mut self, is_within_limit: bool) {
        self.broke_limit |= !is_within_limit;
    }

    /// Whether a field has passed its limit since the last call. No reader would accept it.
    pub fn take_broke_limit(&mut self) -> bool {
        std::mem::take(&mut self.broke_limit)
    }

    /// A little-endian integer of `size` bytes.
    pub fn put_int(&mut self, value: u64, size: usize) {
        let start = self.len;
        self.append(size);
        self.set_int(start, value, size);
    }

    /// Fills in an integer for which room was left at `start`.
    pub fn set_int(&mut self, start: usize, value: u64, size: usize) {
        self.require(value.unbounded_shr(8 * size as u32) == 0);
        self.bytes_mut()[start..start + size].copy_from_slice(&value.to_le_bytes()[..size]);
    }

    pub fn put_varint(&mut self, value: usize) {
        self.put_groups_of_seven(value as u64, MAX_VARINT);
    }

    pub fn put_count(&mut self, value: usize) {
        self.put_groups_of_seven(value as u64, MAX_COUNT);
    }

    pub fn put_position(&mut self, value: u64) {
        self.put_groups_of_seven(value, MAX_POSITION);
    }

    pub fn put_groups_of_seven(&mut self, mut value: u64, most: usize) {
        self.require(value >> (7 * most) == 0);
        while value >= 0x80 {
            self.put_byte(value as u8 | 0x80);
            value >>= 7;
        }
        self.put_byte(value as u8);
    }

    /// Adds the checksum of everything from `start` on.
    pub fn put_checksum_from(&mut self, start: usize) {
        self.put_int(checksum(&self.bytes()[start..]).into(), 4);
    }
}

/// Untrusted bytes, read from the front.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Source<'a>(pub &'a [u8]);

impl<'a> Source<'a> {
    pub fn take(&mut self, len: usize) -> Result<&'a [u8], Fault> {
        self.0.split_off(..len).ok_or(Fault::Overrun)
    }

    pub fn take_rest(&mut self) -> Source<'a> {
        Source(std::mem::take(&mut self.0))
    }

    pub fn byte(&mut self) -> Result<u8, Fault> {
        Ok(self.take(1)?[0])
    }

    /// A little-endian integer of `size` bytes.
    pub fn int(&mut self, size: usize) -> Result<u64, Fault> {
        self.take(size).map(little_endian)
    }

    pub fn varint(&mut self) -> Result<usize, Fault> {
        Ok(self.groups_of_seven(MAX_VARINT)? as usize)
    }

    pub fn count(&mut self) -> Result<usize, Fault> {
        Ok(self.groups_of_seven(MAX_COUNT)? as usize)
    }

    pub fn position(&mut self) -> Result<u64, Fault> {
        self.groups_of_seven(MAX_POSITION)
    }

    #[inline]
    pub fn groups_of_seven(&mut self, most: usize) -> Result<u64, Fault> {
        let mut value = 0;
        for group in 0..most {
            let byte = self.byte()?;
            value |= u64::from(byte & 0x7f) << (7 * group);
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(Fault::Size)
    }

    pub fn expect_end(&self) -> Result<(), Fault> {
        Fault::Leftover.unless(self.0.is_empty())
    }
}

/// The value of up to eight bytes.
pub(crate) fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

/// What precedes the checksum that ends `bytes`, if the checksum matches.
pub(crate) fn checked(bytes: &[u8]) -> Result<&[u8], Fault> {
    match bytes.split_last_chunk() {
        Some((covered, &sum)) if checksum(covered) == u32::from_le_bytes(sum) => Ok(covered),
        _ => Err(Fault::Checksum),
    }
}
