//! Reading the file named by `--table`.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result};
use huf::Table;

use crate::terminal::text::printable;

/// Loads a table that `huff train` wrote. The error names the file.
pub fn load(path: &Path) -> Result<Table> {
    // One byte too many is enough to reject a longer file, however long it is.
    let (mut bytes, limit) = (Vec::new(), Table::FILE_SIZE as u64 + 1);
    let read = File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes));
    read.with_context(|| printable(path))?;
    Table::from_bytes(&bytes).with_context(|| printable(path))
}
