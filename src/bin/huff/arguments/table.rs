//! Reading the file named by `--table`.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result};
use huf::Table;

use crate::terminal::text::printable;

/// Loads a table that `huff train` wrote. The error names the file.
pub fn load(path: &Path) -> Result<Table> {
    read(path).with_context(|| printable(path))
}

fn read(path: &Path) -> Result<Table> {
    // One byte too many is enough to reject a longer file, however long it is.
    let mut bytes = Vec::new();
    File::open(path)?.take(Table::FILE_SIZE as u64 + 1).read_to_end(&mut bytes)?;
    Ok(Table::from_bytes(&bytes)?)
}
