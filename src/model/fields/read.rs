//! Decoding a table.

use super::columns::ColumnReader;
use super::join::{Decoded, join};
use super::{MAX_CELLS, MAX_COLUMNS};
use crate::error::{Fault, Refusal};
use crate::model::general::PartReader;
use crate::wire::Source;

/// Decodes tables, keeping its buffers from one to the next.
#[derive(Debug, Default)]
pub(in crate::model) struct TableReader {
    columns: ColumnReader,
}

impl TableReader {
    /// Fills `out` with the part whose content is `source`, and shows those bytes to `visit` as
    /// they are done.
    pub fn read(
        &mut self,
        parts: &mut PartReader,
        mut source: Source,
        out: &mut [u8],
        visit: &mut dyn FnMut(&[u8]),
    ) -> Result<(), Refusal> {
        let (rows, count) = (source.count()?, source.count()?);
        Fault::Size.unless(
            count <= MAX_COLUMNS
                && (1..=MAX_CELLS.min(out.len())).contains(&rows.saturating_mul(count)),
        )?;
        self.columns.begin_table(out.len(), rows * count);
        let columns = (0..count).map(|_| self.columns.read(parts, &mut source, rows));
        let columns = columns.collect::<Result<Vec<_>, _>>()?;
        source.expect_end()?;
        let (pool, indices) = self.columns.decoded();
        Ok(join(parts.kernel, Decoded { rows, columns: &columns, pool, indices }, out, visit)?)
    }
}
