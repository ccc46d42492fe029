//! Decoding a table.

use super::join::{Decoded, join};
use super::{MAX_CELLS, MAX_COLUMNS};
use crate::error::{Fault, Refusal};
use crate::model::columns::ColumnReader;
use crate::model::interface::{Decoding, Output, Scratch};
use crate::wire::Source;

pub(crate) fn read(
    source: &mut Source,
    Output { block, start, visit }: Output,
    scratch: &mut Scratch,
    coder: &mut Decoding,
) -> Result<(), Refusal> {
    let (rows, count, out) = (source.count()?, source.count()?, &mut block[start..]);
    let cells = rows.saturating_mul(count);
    Fault::Size.unless(count <= MAX_COLUMNS && (1..=MAX_CELLS.min(out.len())).contains(&cells))?;
    let reader = scratch.get::<ColumnReader>();
    reader.begin_table(out.len(), cells, 0);
    let columns = (0..count).map(|_| reader.read(coder, source, rows));
    let columns = columns.collect::<Result<Vec<_>, _>>()?;
    source.expect_end()?;
    let (pool, indices) = reader.decoded();
    Ok(join(coder.kernel, Decoded { rows, columns: &columns, pool, indices }, out, visit)?)
}
