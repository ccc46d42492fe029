//! Comparing what would be written with what is there, without writing it.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use huf::Decompressor;

use super::{Direction, Job, Plan, decode};
use crate::files::input::Input;
use crate::platform;

impl Job<'_> {
    /// Whether an earlier run of `-r` made `output`: the times agree, and the archive is intact and
    /// decodes to the original. With `--rm` it is reported as existing all the same.
    pub(super) fn is_done(&self, input: &Input, output: &Path) -> Option<bool> {
        let Plan { recursive, force, remove, parity, direction, .. } = *self.plan;
        if !recursive || force || remove || self.plan.output.is_some() {
            return None;
        }
        platform::symlink_metadata(output).ok().filter(platform::Metadata::is_file)?;
        let existing = &Input::open_found(output).ok()?;
        let (archive, mut original): (_, Box<dyn Read + Send>) = match direction {
            Direction::Compress => (existing, Box::new(input.file())),
            Direction::Convert => {
                (existing, decode::original(input.format().ok()?, input.file(), self.references))
            }
            _ => (input, Box::new(existing.file())),
        };
        let options = self.references.options.clone().check_parity(true);
        let mut compare = || {
            Decompressor::new(&options).decompress_stream(archive.file(), Comparison(&mut original))
        };
        Some(
            existing.source.metadata.modified().ok() == input.source.metadata.modified().ok()
                && compare().is_ok()
                && original.read(&mut [0]).ok()? == 0
                && (parity.is_none() || huf::list(File::open(output).ok()?).ok()?.parity >= parity),
        )
    }
}

/// A writer that fails at the first bytes that differ from a reader's, or that pass its end.
pub struct Comparison<R>(pub R);

impl<R: Read> Write for Comparison<R> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut expected = vec![0; bytes.len().min(256 << 10)];
        let got = self.0.read(&mut expected)?;
        if expected[..got] == bytes[..got] { Ok(got) } else { Err(io::ErrorKind::Other.into()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
