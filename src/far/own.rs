//! The bytes of a block that no far copy gives.

use crate::error::{Error, Result};
use crate::input::ScratchFile;
use crate::wire::{checksum, scratch_of};
use std::io;
use std::sync::{Arc, OnceLock};

/// Spilled bytes that lie this close together are read at once: a system call costs as much as copying so many.
const MAX_SKIPPED: usize = 4 << 10;

#[derive(Debug)]
pub(crate) struct Own {
    /// Empty if they have been spilled.
    pub bytes: Vec<u8>,
    /// The file that has them instead, with their offset there and their number.
    spilled: Option<(Arc<ScratchFile>, u64, usize)>,
    /// Whether some of the bytes are a filler for lost ones.
    pub is_partial: bool,
    checksum: OnceLock<u32>,
}

/// So many bytes from `place` in a source, which go to `at` in the buffer that is being filled.
pub(super) struct Placed {
    pub at: usize,
    pub length: usize,
    pub source: usize,
    pub place: usize,
}

impl Own {
    /// With the checksum that the body states, if it has one.
    pub fn new(bytes: Vec<u8>, checksum: Option<u32>) -> Own {
        let checksum = checksum.map(OnceLock::from).unwrap_or_default();
        Own { bytes, spilled: None, is_partial: false, checksum }
    }

    pub fn len(&self) -> usize {
        self.spilled.as_ref().map_or(self.bytes.len(), |&(_, _, size)| size)
    }

    pub fn is_spilled(&self) -> bool {
        self.spilled.is_some()
    }

    /// Taken on first need, since many blocks are never a source.
    pub fn checksum(&self) -> u32 {
        *self.checksum.get_or_init(|| checksum(&self.bytes))
    }

    /// Makes `copies` of these bytes, which must all exist.
    pub(super) fn copy_to(&self, copies: &[Placed], out: &mut [u8]) -> Result<()> {
        let scatter = |copies: &[Placed], bytes: &[u8], first: usize, out: &mut [u8]| {
            for &Placed { at, length, place, .. } in copies {
                out[at..at + length].copy_from_slice(&bytes[place - first..][..length]);
            }
        };
        let Some((file, offset, _)) = &self.spilled else {
            scatter(copies, &self.bytes, 0, out);
            return Ok(());
        };
        let read =
            |bytes: &mut [u8], place| file.read(bytes, offset + place as u64).map_err(Error::Read);
        let mut buffer = Vec::new();
        for near in copies.chunk_by(|a, b| b.place.wrapping_sub(a.place + a.length) <= MAX_SKIPPED)
        {
            match near {
                [first, .., last] => {
                    let bytes = scratch_of(&mut buffer, last.place + last.length - first.place);
                    read(bytes, first.place)?;
                    scatter(near, bytes, first.place, out);
                }
                _ => read(&mut out[near[0].at..][..near[0].length], near[0].place)?,
            }
        }
        Ok(())
    }

    /// Writes the bytes at `offset` in `file`, and gives own bytes that take no memory.
    pub fn spill(&self, file: Arc<ScratchFile>, offset: u64) -> io::Result<Own> {
        file.write(&self.bytes, offset)?;
        let (spilled, checksum) = (Some((file, offset, self.len())), self.checksum().into());
        Ok(Own { bytes: Vec::new(), spilled, is_partial: self.is_partial, checksum })
    }
}
