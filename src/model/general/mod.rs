//! Parts in the models that suit any bytes: plain, planes and repeats. A block is made of them
//! wherever it holds no table, and so is each column of a table.

mod plan;
mod read;
mod write;

pub(super) use plan::{FarCopies, Plan};
pub(super) use read::PartReader;
pub(super) use write::{PartWriter, SLICE};
