//! The bytes of a block that no far copy gives.

use crate::error::{Error, Result};
use crate::threads::lock;
use crate::wire::checksum;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, OnceLock};

#[derive(Debug)]
pub(crate) struct Own {
    /// Empty if they have been spilled.
    pub bytes: Vec<u8>,
    /// The file that has them instead, with their offset there and their number.
    spilled: Option<(Arc<Mutex<File>>, u64, usize)>,
    /// Whether some of the bytes are a filler for lost ones.
    pub is_partial: bool,
    checksum: OnceLock<u32>,
}

impl Own {
    pub fn new(bytes: Vec<u8>) -> Own {
        Own::decoded(bytes, None, false)
    }

    /// With the checksum that the body states, if it has one.
    pub fn decoded(bytes: Vec<u8>, checksum: Option<u32>, is_partial: bool) -> Own {
        let checksum = checksum.map(OnceLock::from).unwrap_or_default();
        Own { bytes, spilled: None, is_partial, checksum }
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

    /// Fills `out` with the bytes from `place` on, which must all exist.
    pub fn copy_to(&self, place: usize, out: &mut [u8]) -> Result<()> {
        let Some((file, offset, _)) = &self.spilled else {
            out.copy_from_slice(&self.bytes[place..place + out.len()]);
            return Ok(());
        };
        let mut file = lock(file);
        let sought = file.seek(SeekFrom::Start(offset + place as u64));
        sought.and_then(|_| file.read_exact(out)).map_err(Error::Read)
    }

    /// Writes the bytes at `offset` in `file`, and gives own bytes that take no memory.
    pub fn spill(&self, file: &Arc<Mutex<File>>, offset: u64) -> io::Result<Own> {
        let mut locked = lock(file);
        locked.seek(SeekFrom::Start(offset)).and_then(|_| locked.write_all(&self.bytes))?;
        let spilled = Some((Arc::clone(file), offset, self.len()));
        Ok(Own { spilled, ..Own::decoded(Vec::new(), Some(self.checksum()), self.is_partial) })
    }
}
