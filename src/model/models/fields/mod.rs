//! The fields model: a table is cut into columns, and each column gets codes of its own, often
//! with whole values as their symbols.
//!
//! The encoder finds the [`shape`], [`split`]s the rows, and codes each column. The decoder knows
//! nothing of shapes. A value includes its separator, so it only has to [`join`] the values again,
//! and a wrong guess at the shape costs size but never a byte.

mod join;
mod read;
mod shape;
mod split;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use read::read;
pub(crate) use shape::detect;

/// The most columns in a table, and the most values in all of them together.
const MAX_COLUMNS: usize = 4096;
const MAX_CELLS: usize = 1 << 21;
