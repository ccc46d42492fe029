//! Reading by offset, also from a disk with bad sectors.

use super::Input;
use crate::error::Error;
use crate::threads::lock;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Mutex;

/// The smallest sector of any disk.
const SECTOR: u64 = 512;

/// What an unreadable sector reads as. Zeros could pass for padding.
const UNREADABLE_BYTE: u8 = 0xa5;

/// The error numbers for bytes that the medium has lost: EIO, and the EBADMSG and EUCLEAN of a file
/// system's own checksums; on Windows, a CRC error, a missing sector, a read fault and a device error.
const MEDIUM_ERRORS: &[i32] = if cfg!(windows) { &[23, 27, 30, 1117] } else { &[5, 74, 117] };

pub(crate) trait ReadAt {
    /// As `FileExt::read_at` on Unix.
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize>;
}

impl<F: Fn(&mut [u8], u64) -> io::Result<usize>> ReadAt for F {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        self(buffer, offset)
    }
}

/// A seekable reader, with its position if that is known.
#[derive(Debug)]
pub(crate) struct Seeking<R>(Mutex<(R, Option<u64>)>);

impl<R: Seek> Seeking<R> {
    /// Also gives the reader's size.
    pub fn new(mut reader: R) -> Result<(Seeking<R>, u64), Error> {
        let size = reader.seek(SeekFrom::End(0)).map_err(Error::Read)?;
        Ok((Seeking(Mutex::new((reader, None))), size))
    }

    pub fn into_inner(self) -> R {
        self.0.into_inner().unwrap_or_else(|poison| poison.into_inner()).0
    }
}

impl<R: Read + Seek> ReadAt for Seeking<R> {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let (reader, position) = &mut *lock(&self.0);
        if position.take() != Some(offset) {
            reader.seek(SeekFrom::Start(offset))?;
        }
        reader.read(buffer).inspect(|&got| *position = Some(offset + got as u64))
    }
}

/// A stored archive. A sector that cannot be read gives wrong bytes, and so is damage like any other.
#[derive(Debug)]
pub(crate) struct Stored<R: ?Sized> {
    pub size: u64,
    last_unreadable: Mutex<Option<u64>>,
    pub reader: R,
}

impl<R> Stored<R> {
    pub fn new(reader: R, size: u64) -> Stored<R> {
        Stored { size, last_unreadable: Mutex::new(None), reader }
    }
}

impl<R: ReadAt + ?Sized> Stored<R> {
    /// The offset of the last sector that failed to read.
    pub fn last_unreadable(&self) -> Option<u64> {
        *lock(&self.last_unreadable)
    }
}

impl<R: ReadAt + ?Sized> Input for &Stored<R> {
    fn read_from(&mut self, buffer: &mut [u8], position: u64) -> io::Result<usize> {
        read_around_bad_sectors(&self.reader, self.size, buffer, position, &mut |lost, offset| {
            lost.fill(UNREADABLE_BYTE);
            *lock(&self.last_unreadable) = Some(offset);
        })
    }

    fn size(&self) -> Option<u64> {
        Some(self.size)
    }
}

/// As [`ReadAt::read_at`] on `size` bytes, but the part of `buffer` for each unreadable sector goes to
/// `lose`, with its offset. Bad sectors are found by halving, since each failed read can take seconds.
pub(crate) fn read_around_bad_sectors(
    reader: &(impl ReadAt + ?Sized),
    size: u64,
    buffer: &mut [u8],
    offset: u64,
    lose: &mut dyn FnMut(&mut [u8], u64),
) -> io::Result<usize> {
    match reader.read_at(buffer, offset) {
        Err(error)
            if size > 0 && error.raw_os_error().is_some_and(|it| MEDIUM_ERRORS.contains(&it)) => {}
        outcome => return outcome,
    }
    let length = size.saturating_sub(offset).min(buffer.len() as u64);
    let buffer = &mut buffer[..length as usize];
    let sectors = offset / SECTOR..(offset + length).div_ceil(SECTOR);
    if sectors.end - sectors.start <= 1 {
        if length > 0 {
            lose(buffer, offset);
        }
        return Ok(buffer.len());
    }
    let middle = sectors.start.midpoint(sectors.end) * SECTOR;
    let (front, back) = buffer.split_at_mut((middle - offset) as usize);
    match read_around_bad_sectors(reader, size, front, offset, lose)? {
        got if got < front.len() => Ok(got),
        got => Ok(got + read_around_bad_sectors(reader, size, back, middle, lose)?),
    }
}
