//! Decoding a table.

use super::join::{Decoded, join};
use super::{MAX_CELLS, MAX_COLUMNS};
use crate::error::{Fault, Refusal};
use crate::model::columns::ColumnReader;
use crate::model::interface::{Decoding, Output};
use crate::wire::Source;

pub(crate) fn read(source: &mut Source, out: Output, coder: &mut Decoding) -> Result<(), Refusal> {
    let Output { block, start, visit, scratch } = out;
    let (rows, count, out) = (source.count()?, source.count()?, &mut block[start..]);
    let cells = rows.saturating_mul(count);
    Fault::Size.unless(count <= MAX_COLUMNS && (1..=MAX_CELLS.min(out.len())).contains(&cells))?;
    let reader = scratch.get::<ColumnReader>();
    reader.begin_table(out.len(), cells, 0);
    let columns = (0..count).map(|_| {
        let before = *source;
        reader
            .read(coder, source, rows)
            .inspect(|column| coder.note(before, *source, || reader.share("column", column, rows)))
    });
    let columns = columns.collect::<Result<Vec<_>, _>>()?;
    source.expect_end()?;
    if let Some(observer) = coder.observer {
        let row: Vec<&[u8]> = columns.iter().map(|column| reader.value(column, rows / 2)).collect();
        let mut shares = observer.0.borrow_mut();
        let first = shares.len() - count;
        shares[first..]
            .iter_mut()
            .zip(numbers_in_file(&row))
            .for_each(|(share, number)| share.number = Some(number));
    }
    let (pool, indices) = reader.decoded();
    Ok(join(coder.kernel, Decoded { rows, columns: &columns, pool, indices }, out, visit)?)
}

/// The number of each column, as a person would count it. In text, a column that hardly changes is
/// coded with the next, so the separators in a `row` are counted.
fn numbers_in_file(row: &[&[u8]]) -> impl Iterator<Item = u32> {
    let is_text = matches!(row.last(), Some([.., b'\n' | b'\r']));
    let separator = row[0].last().copied().filter(|_| is_text);
    row.iter().scan(0, move |number, value| {
        let body = &value[..value.len().saturating_sub(1)];
        let unquoted = body.split(|&byte| byte == b'"').step_by(2).flatten();
        *number += 1 + unquoted.filter(|&&byte| Some(byte) == separator).count() as u32;
        Some(*number)
    })
}
